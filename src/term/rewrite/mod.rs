//! Builds terms in a normal form, so that code that means the same often is the same term.
//!
//! Each rule stands in a `rule!` under its identity, which holds for all operand values with
//! Java's wrap-around. In an identity, `x`, `y` and `z` are any terms, `p`, `q` and `r` are boolean
//! terms, and `c` and `d` are constants. `lo(x)` and `hi(x)` are the ends of a term's range, and
//! `ones(x)` the bits that may be 1. Division is total, as in [`arith`].
//!
//! [`arith`]: crate::ir::arith
//!
//! `tests.rs` checks the rules on random terms, and fails if one of them never fires.

/// `rule!("x ^ x ≡ 0", result)` is `result`. A test build also records that the rule has fired.
macro_rules! rule {
    ($identity:literal, $result:expr $(,)?) => {{
        #[cfg(test)]
        $crate::term::rewrite::tests::record_firing($identity);
        $result
    }};
}

mod bits;
mod compare;
mod floating;
mod logic;
mod polynomial;
#[cfg(test)]
pub mod tests;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Args, Op, Sort, SymbolId, Term, Terms, real};
use crate::ir::{BinaryOp, Comparison};

/// An operation on choices among constants becomes a choice among at most this many results.
const MOST_CONSTANT_LEAVES: u32 = 32;

impl Terms {
    /// The normal form of an operation on terms in normal form.
    pub fn build(&mut self, op: Op, sort: Sort, args: &[Term]) -> Term {
        let values: Option<SmallVec<[i64; 3]>> = args.iter().map(|&a| self.value(a)).collect();
        if let Some(value) = values.and_then(|values| self.fold(&op, sort, &values)) {
            return rule!("c op d ≡ its value", self.constant(sort, value));
        }
        if let Some(choice) = self.push_into_constants(&op, sort, args) {
            return choice;
        }
        let term = match op {
            Op::Named(_) => args[0],
            Op::Not => self.not(args[0]),
            Op::And => self.and(args[0], args[1]),
            Op::Ite => self.ite(args[0], args[1], args[2]),
            Op::Compare(comparison) => self.rewrite_comparison(comparison, args[0], args[1]),
            Op::Sum { coefficients, constant } => {
                self.rewrite_sum(sort, &coefficients, constant, args)
            }
            Op::Binary(operator) => self.rewrite_binary(operator, args[0], args[1]),
            Op::Cast { bits, signed } => self.rewrite_cast(bits, signed, sort, args[0]),
            Op::Apply(symbol) => self.rewrite_application(symbol, args),
            Op::Const(_) => self.verbatim(op, sort, args),
        };
        match self[term].range {
            range if range.lo == range.hi && self.value(term).is_none() => {
                rule!("x ≡ lo(x), if lo(x) = hi(x)", self.constant(sort, range.lo))
            }
            _ => term,
        }
    }

    /// The value of an operation on constants, if it can be computed.
    pub fn fold(&self, op: &Op, sort: Sort, values: &[i64]) -> Option<i64> {
        match op {
            Op::Apply(symbol) => real::compute(&self.symbol(*symbol).meaning, values),
            _ => op.compute(sort, values),
        }
    }

    fn rewrite_binary(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        let sort = self[a].sort;
        match op {
            BinaryOp::Add => self.rewrite_sum(sort, &[1, 1], 0, &[a, b]),
            BinaryOp::Sub => self.rewrite_sum(sort, &[1, -1], 0, &[a, b]),
            BinaryOp::Mul => self.rewrite_product(a, b),
            BinaryOp::Div => self.rewrite_quotient(a, b),
            BinaryOp::Rem => self.rewrite_remainder(a, b),
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => self.rewrite_bitwise(op, a, b),
            BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr => self.rewrite_shift(op, a, b),
        }
    }

    /// A choice among constants stays one, so that the solver needs no arithmetic for it.
    fn push_into_constants(&mut self, op: &Op, sort: Sort, args: &[Term]) -> Option<Term> {
        if matches!(op, Op::Ite | Op::Not | Op::And) {
            return None;
        }
        let leaves =
            args.iter().fold(1u32, |n, &a| n.saturating_mul(self[a].constant_leaves.into()));
        if !(2..=MOST_CONSTANT_LEAVES).contains(&leaves) {
            return None;
        }
        let at = args.iter().position(|&arg| self[arg].op == Op::Ite)?;
        let choice = self[args[at]].args.clone();
        let [then, otherwise] = [choice[1], choice[2]].map(|branch| {
            let mut args = Args::from_slice(args);
            args[at] = branch;
            self.build(op.clone(), sort, &args)
        });
        rule!("f(p ? c : d) ≡ p ? f(c) : f(d)", Some(self.ite(choice[0], then, otherwise)))
    }

    /// The normal form of any term, with its SSA names taken out.
    pub fn normalise(&mut self, term: Term, done: &mut FxHashMap<Term, Term>) -> Term {
        if let Some(&normal) = done.get(&term) {
            return normal;
        }
        let (op, sort) = (self[term].op.clone(), self[term].sort);
        let args: Args = self[term].args.clone().iter().map(|&a| self.normalise(a, done)).collect();
        let normal = self.build(op, sort, &args);
        done.insert(term, normal);
        normal
    }

    pub fn apply(&mut self, symbol: SymbolId, args: &[Term]) -> Term {
        self.build(Op::Apply(symbol), self.symbol(symbol).sort, args)
    }

    pub fn binary(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        self.build(Op::Binary(op), self[a].sort, &[a, b])
    }

    /// `factor × term + constant`.
    pub fn scale(&mut self, term: Term, factor: i64, constant: i64) -> Term {
        let sum = Op::Sum { coefficients: SmallVec::from_slice(&[factor]), constant };
        self.build(sum, self[term].sort, &[term])
    }

    pub fn compare(&mut self, op: Comparison, a: Term, b: Term) -> Term {
        self.build(Op::Compare(op), Sort::Bool, &[a, b])
    }

    pub fn compare_with(&mut self, op: Comparison, a: Term, value: i64) -> Term {
        let b = self.constant(self[a].sort, value);
        self.compare(op, a, b)
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        self.compare(Comparison::Eq, a, b)
    }

    pub fn differ(&mut self, a: Term, b: Term) -> Term {
        self.compare(Comparison::Ne, a, b)
    }

    /// A boolean as 0 or 1; any other term as it is.
    pub fn as_number(&mut self, term: Term) -> Term {
        if self[term].sort != Sort::Bool {
            return term;
        }
        let (one, zero) = (self.int(1), self.int(0));
        self.ite(term, one, zero)
    }

    /// Operands in the order that the normal form gives those of a commutative operation.
    pub fn ordered(&self, a: Term, b: Term) -> [Term; 2] {
        if self.rank(a) <= self.rank(b) { [a, b] } else { [b, a] }
    }

    /// Constants come last.
    fn rank(&self, term: Term) -> (bool, u128) {
        (self.value(term).is_some(), self[term].hash)
    }
}
