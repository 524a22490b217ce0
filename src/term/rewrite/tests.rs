//! Random terms, and the check that rewriting, ranges and known bits keep their meaning.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::ir::{BinaryOp, Comparison, Literal, Type, arith};
use crate::term::{
    Evaluator, Meaning, Op, Range, Sort, Symbol, SymbolId, Term, Terms, Valuation, real,
};

pub const OPERATORS: [BinaryOp; 11] = {
    use BinaryOp::*;
    [Add, Sub, Mul, Div, Rem, And, Or, Xor, Shl, Shr, Ushr]
};
pub const COMPARISONS: [Comparison; 6] = {
    use Comparison::*;
    [Eq, Ne, Lt, Le, Gt, Ge]
};

/// Makes terms with no rewriting, and reuses them often so that rules about equal operands fire.
pub struct Generator {
    pub terms: Terms,
    pub inputs: Vec<(SymbolId, Term)>,
    pub rng: Rng,
    made: Vec<Term>,
}

impl Generator {
    /// `ranges` gives the range of each input, as far as its sort holds it.
    pub fn new(seed: u64, ranges: &[(Sort, Range)]) -> Generator {
        let mut terms = Terms::default();
        let inputs = ranges.iter().enumerate().map(|(n, &(sort, range))| {
            let name = format!("v{n}");
            let symbol = Symbol { name: name.clone(), sort, range, meaning: Meaning::Input };
            let symbol = terms.declare(&name, || symbol);
            (symbol, terms.verbatim(Op::Apply(symbol), sort, &[]))
        });
        let inputs: Vec<_> = inputs.collect();
        let made = inputs.iter().map(|&(_, term)| term).collect();
        Generator { terms, inputs, rng: Rng::with_seed(seed), made }
    }

    pub fn value_in(&mut self, range: Range) -> i64 {
        let power = 1i64.wrapping_shl(self.rng.u32(0..64));
        let value = match self.rng.u8(0..8) {
            0 => range.lo.saturating_add(self.rng.i64(0..2)),
            1 => range.hi.saturating_sub(self.rng.i64(0..2)),
            2 => power.wrapping_sub(self.rng.i64(0..2)),
            3 => power.wrapping_neg(),
            4 => self.rng.i64(range.lo..=range.hi),
            5 => self.rng.i64(-40..40),
            _ => self.rng.i64(-2..=2),
        };
        if range.contains(value) { value } else { self.rng.i64(range.lo..=range.hi) }
    }

    pub fn valuation(&mut self) -> Valuation {
        let mut valuation = Valuation::default();
        for (symbol, term) in self.inputs.clone() {
            valuation.set(symbol, &[], self.value_in(self.terms[term].range));
        }
        valuation
    }

    pub fn term(&mut self, sort: Sort, depth: u32) -> Term {
        if depth == 0 || self.rng.u8(0..6) == 0 {
            let earlier = self.made.iter().copied().filter(|&term| self.terms[term].sort == sort);
            let earlier: Vec<Term> = earlier.collect();
            return match self.rng.choice(earlier) {
                Some(term) if self.rng.u8(0..3) > 0 => term,
                _ => {
                    let value = self.value_in(sort.range());
                    self.terms.constant(sort, value)
                }
            };
        }
        let number = if self.rng.u8(0..4) == 0 { Sort::Long } else { Sort::Int };
        let (op, sorts) = match (sort, self.rng.u8(0..10)) {
            (_, 0) => (Op::Ite, vec![Sort::Bool, sort, sort]),
            (Sort::Bool, 1 | 2) => (Op::Not, vec![sort]),
            (Sort::Bool, 3 | 4) => (Op::And, vec![sort, sort]),
            (Sort::Bool, 5) => (Op::Compare(COMPARISONS[self.rng.usize(0..2)]), vec![sort, sort]),
            (Sort::Bool, _) => (Op::Compare(COMPARISONS[self.rng.usize(0..6)]), vec![number; 2]),
            (Sort::Long, 1) => (Op::Cast { bits: 32, signed: true }, vec![Sort::Int]),
            (_, 1) => {
                let (bits, signed) =
                    [(8, true), (16, true), (16, false), (32, true)][self.rng.usize(0..4)];
                (Op::Cast { bits, signed }, vec![number])
            }
            (_, 2) => {
                let constant = -self.rng.i64(0..2);
                (Op::Sum { coefficients: [-1].into_iter().collect(), constant }, vec![sort])
            }
            _ => {
                let op = OPERATORS[self.rng.usize(0..OPERATORS.len())];
                let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr);
                (Op::Binary(op), vec![sort, if is_shift { Sort::Int } else { sort }])
            }
        };
        let args: Vec<Term> = sorts.into_iter().map(|sort| self.term(sort, depth - 1)).collect();
        let term = self.terms.verbatim(op, sort, &args);
        self.made.push(term);
        term
    }
}

pub fn mixed_inputs() -> Vec<(Sort, Range)> {
    let full = |sort: Sort| (sort, sort.range());
    let narrow = [(0, 255), (-128, 127), (1, 4), (0, i32::MAX.into())];
    let mut inputs = [Sort::Bool, Sort::Bool, Sort::Int, Sort::Int, Sort::Long].map(full).to_vec();
    inputs.extend(narrow.map(|(lo, hi)| (Sort::Int, Range::new(lo, hi))));
    inputs
}

thread_local! {
    static FIRINGS: RefCell<FxHashMap<&'static str, usize>> = RefCell::default();
}

pub(super) fn record_firing(identity: &'static str) {
    FIRINGS.with_borrow_mut(|firings| *firings.entry(identity).or_default() += 1);
}

/// The identity of each rule, from the sources, so that a new rule needs no entry in a list.
fn identities() -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/term/rewrite");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut identities = Vec::new();
    for path in paths.filter(|path| !path.ends_with("tests.rs")) {
        let text = std::fs::read_to_string(path).unwrap();
        let code: String = text.lines().filter(|line| !line.trim().starts_with("//")).collect();
        let rules = code.split("rule!(").skip(1);
        identities.extend(rules.map(|rule| rule.split('"').nth(1).unwrap().to_owned()));
    }
    identities
}

impl Generator {
    /// An operation on two terms that share their parts, or on a term and a small constant. Many
    /// rules need such a shape, which independent operands seldom have.
    fn related(&mut self, sort: Sort, parts: &[Term], depth: u32) -> Term {
        if depth == 0 {
            let leaves = parts.iter().filter(|&&part| self.terms[part].sort == sort);
            return self.rng.choice(Vec::from_iter(leaves.copied())).unwrap();
        }
        let op = match (sort, self.rng.u8(0..6)) {
            (Sort::Bool, 0) => Op::Compare(Comparison::Eq),
            (Sort::Bool, _) => Op::And,
            _ => Op::Binary(OPERATORS[self.rng.usize(0..OPERATORS.len())]),
        };
        let operands = if op == Op::And { Sort::Bool } else { Sort::Int };
        let args = [depth - 1, self.rng.u32(0..depth)].map(|depth| {
            let operand = self.related(operands, parts, depth);
            match operands {
                Sort::Bool if self.rng.bool() => self.terms.verbatim(Op::Not, operands, &[operand]),
                Sort::Int if self.rng.u8(0..8) == 0 => {
                    let complement =
                        Op::Sum { coefficients: [-1].into_iter().collect(), constant: -1 };
                    self.terms.verbatim(complement, operands, &[operand])
                }
                _ => operand,
            }
        });
        self.terms.verbatim(op, sort, &args)
    }

    fn with_shared_parts(&mut self, sort: Sort) -> Term {
        let sorts = [Sort::Bool, Sort::Bool, Sort::Int, Sort::Int];
        let mut parts = sorts.map(|sort| self.term(sort, 1)).to_vec();
        parts.push(self.terms.int(self.rng.i64(-4..=4)));
        self.related(sort, &parts, 3)
    }
}

/// Checks each part of `root` against its normal form, its range and its known bits.
fn check_normal_form(generator: &mut Generator, root: Term, seed: u64) {
    let mut normal = FxHashMap::default();
    generator.terms.normalise(root, &mut normal);
    for _ in 0..12 {
        let valuation = generator.valuation();
        let terms = &generator.terms;
        let mut evaluator = Evaluator::new(terms, &valuation);
        for (&given, &rewritten) in &normal {
            let value = evaluator.value(given);
            let shown = || format!("{} => {}", terms.show(given, 6), terms.show(rewritten, 6));
            assert_eq!(value, evaluator.value(rewritten), "seed {seed}: {}", shown());
            for node in [&terms[given], &terms[rewritten]] {
                assert!(node.range.contains(value), "seed {seed}: range of {}", shown());
                assert_eq!(value as u64 & !node.maybe_ones, 0, "seed {seed}: {}", shown());
            }
        }
    }
}

/// Checks one floating-point operation on an input and a constant, in either order.
fn check_floating_point(seed: u64) {
    let ty = [Type::Float, Type::Double][seed as usize % 2].clone();
    let (sort, range) = (real::sort_of(&ty), real::range_of(&ty));
    let mut generator = Generator::new(seed, &[(sort, range)]);
    let (symbol, input) = generator.inputs[0];
    let rank = |value| real::encode(&arith::convert(&Literal::Double(value), &ty)).unwrap();
    let special = [0.0, -0.0, 1.0, -1.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN].map(rank);
    let constant = generator.terms.constant(sort, generator.rng.choice(special).unwrap());
    let mut operands = [input, constant];
    generator.rng.shuffle(&mut operands);
    let op = OPERATORS[generator.rng.usize(0..5)];
    let rewritten = real::binary(&mut generator.terms, op, &ty, operands[0], operands[1]);
    for value in special.into_iter().chain([generator.value_in(range)]) {
        let mut valuation = Valuation::default();
        valuation.set(symbol, &[], value);
        let mut evaluator = Evaluator::new(&generator.terms, &valuation);
        let [a, b] = operands.map(|operand| real::decode(evaluator.value(operand), &ty));
        // An evaluator leaves a function uninterpreted, so an operation that stays is folded.
        let node = &generator.terms[rewritten];
        let args: Vec<i64> = node.args.iter().map(|&arg| evaluator.value(arg)).collect();
        let found = generator.terms.fold(&node.op, sort, &args);
        let found = real::decode(found.unwrap_or_else(|| evaluator.value(rewritten)), &ty);
        assert_eq!(found, arith::binary(op, &a, &b), "{a:?} {op:?} {b:?}");
    }
}

#[test]
fn every_rule_fires_and_keeps_the_value_the_range_and_the_known_bits() {
    FIRINGS.take();
    for seed in 0..6000 {
        let mut generator = Generator::new(seed, &mixed_inputs());
        let root = generator.term([Sort::Bool, Sort::Int, Sort::Long][seed as usize % 3], 4);
        check_normal_form(&mut generator, root, seed);
        let root = generator.with_shared_parts([Sort::Bool, Sort::Int][seed as usize % 2]);
        check_normal_form(&mut generator, root, seed);
        check_floating_point(seed);
    }
    let (firings, identities) = (FIRINGS.take(), identities());
    let idle =
        Vec::from_iter(identities.iter().filter(|rule| !firings.contains_key(rule.as_str())));
    assert!(idle.is_empty(), "no random term has the shape of these rules: {idle:#?}");
    assert_eq!(
        firings.len(),
        identities.len(),
        "two rules have one identity, or one was not found"
    );
    println!("{} rules; firings: {:#?}", identities.len(), BTreeMap::from_iter(firings));
}

#[test]
fn algebra_that_minion_lacks_is_one_term() {
    use BinaryOp::*;
    let mut generator = Generator::new(0, &[(Sort::Int, Sort::Int.range()); 2]);
    let (x, y) = (generator.inputs[0].1, generator.inputs[1].1);
    let terms = &mut generator.terms;
    assert_eq!(terms.binary(Add, x, y), terms.binary(Add, y, x));
    let (sum, difference) = (terms.binary(Add, x, y), terms.binary(Sub, x, y));
    let (xx, yy) = (terms.binary(Mul, x, x), terms.binary(Mul, y, y));
    assert_eq!(terms.binary(Mul, sum, difference), terms.binary(Sub, xx, yy));
    let [minus_one, eight, byte] = [-1, 8, 255].map(|value| terms.int(value));
    assert_eq!(terms.binary(Mul, sum, minus_one), terms.binary(Div, sum, minus_one));
    let (high, low) = (terms.binary(Shl, x, eight), terms.binary(And, y, byte));
    assert_eq!(terms.binary(Or, high, low), terms.binary(Xor, high, low));
    assert_eq!(terms.compare_with(Comparison::Gt, x, 4), terms.compare_with(Comparison::Ge, x, 5));
}

#[test]
fn a_long_sum_stays_nested_and_keeps_its_value() {
    let mut generator = Generator::new(0, &[(Sort::Int, Sort::Int.range()); 1000]);
    let (valuation, terms) = (generator.valuation(), &mut generator.terms);
    let inputs = generator.inputs.iter().map(|&(_, input)| input);
    let total =
        inputs.clone().reduce(|sum, input| terms.binary(BinaryOp::Add, sum, input)).unwrap();
    let mut evaluator = Evaluator::new(terms, &valuation);
    let expected = Sort::Int.wrap(inputs.map(|input| evaluator.value(input)).sum());
    assert_eq!(evaluator.value(total), expected);
    assert!(terms[total].args.len() < 500);
}
