//! Random terms, and the check that rewriting, ranges and known bits keep their meaning.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::ir::{BinaryOp, Comparison};
use crate::term::{Evaluator, Meaning, Op, Range, Sort, Symbol, SymbolId, Term, Terms, Valuation};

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

#[test]
fn normal_forms_ranges_and_known_bits_keep_the_value() {
    for seed in 0..6000 {
        let mut generator = Generator::new(seed, &mixed_inputs());
        let sort = [Sort::Bool, Sort::Int, Sort::Long][seed as usize % 3];
        let root = generator.term(sort, 4);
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
