//! Terms to a flat model. What is not linear stays a free variable until `make_exact`.

use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::{Gate, IntId, Linear, Lit, Model};
use crate::ir::{BinaryOp, Comparison};
use crate::term::{Op, Range, Sort, Term, Terms};

/// A part of a sum that may be larger than this is wrapped by itself.
const LARGE: i128 = 1 << 100;
/// A larger factor multiplies a variable, not a whole sum.
const LARGE_FACTOR: i64 = 1 << 20;
/// A mask with more runs of ones is left to the bit-level encoding.
const MOST_RUNS: u32 = 4;

pub struct Encoder<'t> {
    pub terms: &'t mut Terms,
    pub model: Model,
    /// The term of each variable that stands for a function or a hard operation.
    pub opaque: FxHashMap<IntId, Term>,
    /// The terms of the model's roots.
    pub required: Vec<Term>,
    /// The boolean inputs.
    pub free_bools: Vec<(Term, Lit)>,
    /// For each division by a variable: the magnitude of its quotient, and its two operands.
    pub divisions: Vec<(IntId, [Term; 2])>,
    lits: FxHashMap<Term, Lit>,
    values: FxHashMap<Term, Linear>,
    floors: FxHashMap<(Linear, u32), Linear>,
    quotients: FxHashMap<(Linear, i128), [Linear; 2]>,
    /// How many more comparisons may be moved inside a choice.
    lifts: usize,
}

impl<'t> Encoder<'t> {
    pub fn new(terms: &'t mut Terms, lifts: usize) -> Self {
        Encoder {
            terms,
            model: Model::default(),
            opaque: FxHashMap::default(),
            required: Vec::new(),
            free_bools: Vec::new(),
            divisions: Vec::new(),
            lits: FxHashMap::default(),
            values: FxHashMap::default(),
            floors: FxHashMap::default(),
            quotients: FxHashMap::default(),
            lifts,
        }
    }

    pub fn stop_lifting(&mut self) {
        self.lifts = 0;
    }

    pub fn require(&mut self, term: Term) {
        let lit = self.lit(term);
        self.required.push(term);
        self.model.roots.push(lit);
    }

    /// Gives a term its variables, whatever its sort.
    pub fn include(&mut self, term: Term) {
        match self.terms[term].sort {
            Sort::Bool => drop(self.lit(term)),
            Sort::Int | Sort::Long => drop(self.value(term)),
        }
    }

    /// Runs `encode` with the term's source line as that of all new terms and variables.
    pub(super) fn at_line_of<T>(&mut self, term: Term, encode: impl FnOnce(&mut Self) -> T) -> T {
        let origin = self.terms[term].origin;
        let outer =
            (std::mem::replace(&mut self.model.origin, origin), self.terms.set_origin(origin));
        let result = encode(self);
        self.model.origin = outer.0;
        self.terms.set_origin(outer.1);
        result
    }

    pub fn lit(&mut self, term: Term) -> Lit {
        if let Some(&lit) = self.lits.get(&term) {
            return lit;
        }
        let first_new = self.model.bools.len();
        let lit = self.at_line_of(term, |encoder| encoder.encode_bool(term));
        if lit.var() >= first_new && self.model.bools[lit.var()].term.is_none() {
            let stands_for = if lit.is_positive() { term } else { self.terms.not(term) };
            self.model.bools[lit.var()].term = Some(stands_for);
        }
        self.lits.insert(term, lit);
        lit
    }

    fn encode_bool(&mut self, term: Term) -> Lit {
        let (op, args) = (self.terms[term].op.clone(), self.terms[term].args.clone());
        if let (Op::Compare(op), Sort::Int | Sort::Long) = (&op, self.sort_of_first(term)) {
            return self.comparison(*op, args[0], args[1]);
        }
        let lits: Vec<Lit> = args.iter().map(|&arg| self.lit(arg)).collect();
        match op {
            Op::Const(value) => Lit::TRUE.is(value != 0),
            Op::Named(_) => self.model.add_bool(Gate::And(Lit::TRUE, lits[0])),
            Op::Not => !lits[0],
            Op::And => self.model.and(lits[0], lits[1]),
            Op::Ite => self.model.ite(lits[0], lits[1], lits[2]),
            Op::Compare(op) => self.model.xor(lits[0], lits[1]).is(op == Comparison::Ne),
            Op::Apply(_) | Op::Sum { .. } | Op::Binary(_) | Op::Cast { .. } => {
                let lit = self.model.add_bool(Gate::Free);
                self.free_bools.push((term, lit));
                lit
            }
        }
    }

    fn sort_of_first(&self, term: Term) -> Sort {
        self.terms[term].args.first().map_or(Sort::Bool, |&arg| self.terms[arg].sort)
    }

    /// `(c ? x : y) < z` becomes `c ? x < z : y < z`. Only values that the program computes are
    /// then compared, and the rest is boolean, which suits MINION and keeps the lemmas few.
    fn comparison(&mut self, op: Comparison, a: Term, b: Term) -> Lit {
        let choice = [a, b].into_iter().filter(|&side| self.terms[side].op == Op::Ite).max();
        if let Some(choice) = choice.filter(|_| self.lifts > 0) {
            self.lifts -= 1;
            let holds = self.terms[choice].args[0];
            let [then, otherwise] = [holds, self.terms.not(holds)].map(|fact| {
                let [a, b] = [a, b].map(|side| self.terms.given(side, fact));
                let comparison = self.terms.compare(op, a, b);
                self.lit(comparison)
            });
            let condition = self.lit(holds);
            return self.model.ite(condition, then, otherwise);
        }
        let (a, b) = (self.value(a), self.value(b));
        match op {
            Comparison::Eq => self.model.atom(a.equals(b)),
            Comparison::Ne => !self.model.atom(a.equals(b)),
            Comparison::Le => self.model.atom(a.at_most(b)),
            Comparison::Gt => !self.model.atom(a.at_most(b)),
            Comparison::Ge => self.model.atom(a.at_least(b)),
            Comparison::Lt => !self.model.atom(a.at_least(b)),
        }
    }

    pub fn value(&mut self, term: Term) -> Linear {
        if let Some(value) = self.values.get(&term) {
            return value.clone();
        }
        let first_new = self.model.ints.len();
        let value = self.at_line_of(term, |encoder| encoder.encode_number(term, first_new));
        if let Some(id) = value.as_variable().filter(|id| id.index() >= first_new) {
            self.model.ints[id.index()].term.get_or_insert(term);
        }
        self.values.insert(term, value.clone());
        value
    }

    /// The value of a term that has been encoded.
    pub fn known_value(&self, term: Term) -> Option<&Linear> {
        self.values.get(&term)
    }

    fn encode_number(&mut self, term: Term, first_new: usize) -> Linear {
        let node = &self.terms[term];
        let (op, args, range) = (node.op.clone(), node.args.clone(), node.range);
        let wraps_at = Range::of_bits(node.sort.bits(), true);
        match op {
            Op::Const(value) => i128::from(value).into(),
            Op::Named(_) => {
                let value = self.value(args[0]);
                let is_plain = !matches!(self.terms[args[0]].op, Op::Named(_) | Op::Apply(_));
                let own = value.as_variable().filter(|id| is_plain && id.index() >= first_new);
                let own = own.filter(|&id| self.model.int(id).term == Some(args[0]));
                let id = own.unwrap_or_else(|| self.copy(value, range));
                self.model.ints[id.index()].term = Some(term);
                id.into()
            }
            Op::Ite => {
                let (condition, then, otherwise) =
                    (self.lit(args[0]), self.value(args[1]), self.value(args[2]));
                self.choice(condition, then, otherwise)
            }
            Op::Sum { coefficients, constant } => {
                self.sum(&coefficients, constant, &args, wraps_at)
            }
            Op::Cast { bits, signed } => {
                let value = self.value(args[0]);
                self.wrap(value, Range::of_bits(bits, signed))
            }
            Op::Binary(op) => self
                .linear_binary(op, args[0], args[1], wraps_at)
                .unwrap_or_else(|| self.leave_open(term)),
            Op::Apply(_) | Op::Not | Op::And | Op::Compare(_) => self.leave_open(term),
        }
    }

    fn leave_open(&mut self, term: Term) -> Linear {
        for arg in self.terms[term].args.clone() {
            self.value(arg);
        }
        let node = &self.terms[term];
        let id = self.model.add_int("value", node.range.lo.into(), node.range.hi.into());
        self.model.ints[id.index()].is_searched = matches!(node.op, Op::Apply(_));
        self.opaque.insert(id, term);
        id.into()
    }

    /// A new variable that equals a value known to lie in a range.
    fn copy(&mut self, value: Linear, range: Range) -> IntId {
        let id = self.model.add_int("value", range.lo.into(), range.hi.into());
        self.model.define(id, Lit::TRUE, Linear::from(id).equals(value));
        id
    }

    pub(super) fn variable(&mut self, value: Linear) -> IntId {
        value.as_variable().unwrap_or_else(|| {
            let (lo, hi) = self.model.range(&value);
            let id = self.model.add_int("value", lo, hi);
            self.model.define(id, Lit::TRUE, Linear::from(id).equals(value));
            id
        })
    }

    pub(super) fn choice(&mut self, condition: Lit, then: Linear, otherwise: Linear) -> Linear {
        if condition.var() == Lit::TRUE.var() {
            return if condition == Lit::TRUE { then } else { otherwise };
        }
        let (a, b) = (self.model.range(&then), self.model.range(&otherwise));
        let id = self.model.add_int("choice", a.0.min(b.0), a.1.max(b.1));
        self.model.define(id, condition, Linear::from(id).equals(then));
        self.model.define(id, !condition, Linear::from(id).equals(otherwise));
        id.into()
    }

    fn sum(&mut self, coefficients: &[i64], constant: i64, args: &[Term], target: Range) -> Linear {
        let mut sum = Linear::from(i128::from(constant));
        for (&coefficient, &arg) in coefficients.iter().zip(args) {
            let mut part = self.value(arg);
            let is_large = coefficient.unsigned_abs() > LARGE_FACTOR.unsigned_abs();
            if is_large && !part.parts.is_empty() || self.model.magnitude(&part) > LARGE {
                part = self.variable(part).into();
            }
            part = part * coefficient.into();
            if self.model.magnitude(&part) > LARGE {
                part = self.wrap(part, target);
            }
            sum = sum + part;
        }
        self.wrap(sum, target)
    }

    /// The value of `target`'s range that is congruent to this one modulo the range's size.
    pub(super) fn wrap(&mut self, value: Linear, target: Range) -> Linear {
        let (least, size) =
            (i128::from(target.lo), i128::from(target.hi) - i128::from(target.lo) + 1);
        let (lo, hi) = self.model.range(&value);
        let [fewest, most] = [lo, hi].map(|end| Integer::div_floor(&(end - least), &size));
        if fewest == most {
            return value - fewest * size;
        }
        let id = self.model.add_int("wrapped", least, target.hi.into());
        if most - fewest > 3 {
            let carry = self.model.add_int("carry", fewest, most);
            self.model.define(id, Lit::TRUE, value.equals(Linear::from(carry) * size + id));
            return id.into();
        }
        // A few cases are booleans, which leaves arithmetic that has only small factors.
        for carry in fewest..=most {
            let shifted = value.clone() - carry * size;
            let from_least = self.model.atom(shifted.clone().at_least(least));
            let to_greatest = self.model.atom(shifted.clone().at_most(i128::from(target.hi)));
            let guard = self.model.and(from_least, to_greatest);
            self.model.define(id, guard, Linear::from(id).equals(shifted));
        }
        id.into()
    }

    /// `None` for an operation that is not linear.
    fn linear_binary(&mut self, op: BinaryOp, a: Term, b: Term, target: Range) -> Option<Linear> {
        let bits = self.terms[a].sort.bits();
        let constant = |term: Term| {
            let range = self.terms[term].range;
            (range.lo == range.hi).then_some(range.lo)
        };
        let is_commutative =
            matches!(op, BinaryOp::Mul | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor);
        let (a, b) = if is_commutative && constant(a).is_some() { (b, a) } else { (a, b) };
        let right = constant(b);
        let count = right.map(|count| count as u32 & (bits - 1));
        Some(match op {
            BinaryOp::Add => self.sum(&[1, 1], 0, &[a, b], target),
            BinaryOp::Sub => self.sum(&[1, -1], 0, &[a, b], target),
            BinaryOp::Mul => self.sum(&[right?], 0, &[a], target),
            BinaryOp::Shl => self.sum(&[1 << count?], 0, &[a], target),
            BinaryOp::Div | BinaryOp::Rem => {
                let (divisor, dividend) = (i128::from(right?), self.value(a));
                let [quotient, remainder] = self.divide(dividend, divisor.abs());
                if op == BinaryOp::Rem {
                    remainder
                } else {
                    self.wrap(quotient * divisor.signum(), target)
                }
            }
            BinaryOp::Shr | BinaryOp::Ushr => {
                let (count, value) = (count?, self.value(a));
                let shifted = self.floor(value.clone(), count);
                if op == BinaryOp::Shr || count == 0 {
                    return Some(shifted);
                }
                let id = self.model.add_int("shifted", 0, (1 << (bits - count)) - 1);
                let is_negative = self.model.atom(value.at_most(-1));
                let filled = shifted.clone() + (1i128 << (bits - count));
                self.model.define(id, is_negative, Linear::from(id).equals(filled));
                self.model.define(id, !is_negative, Linear::from(id).equals(shifted));
                id.into()
            }
            BinaryOp::And => {
                let mask = right.filter(|mask| (mask & !(mask << 1)).count_ones() <= MOST_RUNS)?;
                let value = self.value(a);
                let masked = self.mask(value, mask);
                let whole = self.terms.verbatim(Op::Binary(op), self.terms[a].sort, &[a, b]);
                self.copy(masked, self.terms[whole].range).into()
            }
            // a | b = a + b - (a & b) and a ^ b = a + b - 2 (a & b), with no wrap-around.
            BinaryOp::Or | BinaryOp::Xor => {
                let sort = self.terms[a].sort;
                let [both, whole] = [BinaryOp::And, op]
                    .map(|op| self.terms.verbatim(Op::Binary(op), sort, &[a, b]));
                let twice = if op == BinaryOp::Xor { 2 } else { 1 };
                let value = self.value(a) + self.value(b) - self.value(both) * twice;
                self.copy(value, self.terms[whole].range).into()
            }
        })
    }

    /// Java's quotient and remainder by a constant that is not negative. MINION's own `div`
    /// rounds down, and has no solution for a zero divisor even in a branch that is not taken.
    fn divide(&mut self, dividend: Linear, divisor: i128) -> [Linear; 2] {
        match divisor {
            0 => return [0.into(), dividend],
            1 => return [dividend, 0.into()],
            _ => {}
        }
        if let Some(known) = self.quotients.get(&(dividend.clone(), divisor)) {
            return known.clone();
        }
        let (lo, hi) = self.model.range(&dividend);
        let quotient = self.model.add_int("quotient", lo / divisor, hi / divisor);
        let remainder =
            self.model.add_int("remainder", lo.clamp(1 - divisor, 0), hi.clamp(0, divisor - 1));
        let is_negative = self.model.atom(dividend.clone().at_most(-1));
        let sum = Linear::from(quotient) * divisor + remainder;
        self.model.define(quotient, Lit::TRUE, dividend.clone().equals(sum));
        self.model.define(remainder, is_negative, Linear::from(remainder).at_most(0));
        self.model.define(remainder, !is_negative, Linear::from(remainder).at_least(0));
        self.model.link(remainder, quotient);
        let result = [quotient.into(), remainder.into()];
        self.quotients.insert((dividend, divisor), result.clone());
        result
    }

    /// `value >> count`.
    fn floor(&mut self, value: Linear, count: u32) -> Linear {
        let (lo, hi) = self.model.range(&value);
        if count == 0 || lo >> count == hi >> count {
            return if count == 0 { value } else { (lo >> count).into() };
        }
        if let Some(known) = self.floors.get(&(value.clone(), count)) {
            return known.clone();
        }
        let id = self.model.add_int("high_bits", lo >> count, hi >> count);
        // As an equation it propagates even when it is written in digits; two bounds would not.
        let low_bits = self.model.add_int("low_bits", 0, (1i128 << count) - 1);
        let sum = Linear::from(id) * (1 << count) + low_bits;
        self.model.define(id, Lit::TRUE, value.clone().equals(sum));
        self.floors.insert((value, count), id.into());
        id.into()
    }

    /// Each run of ones keeps the bits from its start up, less those from its end up.
    fn mask(&mut self, value: Linear, mask: i64) -> Linear {
        let edges = (0..64).filter(|&bit| (mask ^ (mask << 1)) >> bit & 1 == 1);
        edges.fold(Linear::default(), |sum, bit| {
            let sign = if mask >> bit & 1 == 1 { 1 } else { -1 };
            sum + self.floor(value.clone(), bit) * (sign << bit)
        })
    }
}
