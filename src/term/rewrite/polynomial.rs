//! Rules for arithmetic: sums and products as polynomials modulo 2^n, and division.

use smallvec::SmallVec;

use crate::ir::{BinaryOp, Comparison};
use crate::term::{Args, Op, Range, Sort, Term, Terms};

/// A product of sums is multiplied out if that gives at most this many monomials.
const MOST_MONOMIALS: usize = 16;
/// Squaring in a loop doubles the degree each time, so long monomials stay nested.
const MOST_FACTORS: usize = 8;
/// Each `+` copies the sum before it, so a longer sum than this stays nested.
const MOST_PARTS: usize = 400;

/// `constant + Σ coefficient × term`, where no term is a constant or a short sum.
#[derive(Clone, Default)]
pub(super) struct Polynomial {
    pub parts: SmallVec<[(Term, i64); 4]>,
    pub constant: i64,
}

impl Terms {
    pub(super) fn rewrite_sum(
        &mut self,
        sort: Sort,
        coefficients: &[i64],
        constant: i64,
        args: &[Term],
    ) -> Term {
        let sum = self.polynomial(sort, coefficients, constant, args);
        self.term_of(sort, &sum)
    }

    /// A sum with its inner sums spread out and its like terms collected, in normal order.
    pub(super) fn polynomial(
        &self,
        sort: Sort,
        coefficients: &[i64],
        constant: i64,
        args: &[Term],
    ) -> Polynomial {
        let mut sum = Polynomial { constant, ..Polynomial::default() };
        for (&factor, &arg) in coefficients.iter().zip(args) {
            let inner_constant = match &self[arg].op {
                Op::Const(value) => *value,
                Op::Sum { coefficients, constant } if coefficients.len() <= MOST_PARTS => {
                    rule!("c * (x + y) ≡ c * x + c * y", {
                        let scaled = coefficients.iter().map(|c| c.wrapping_mul(factor));
                        sum.parts.extend(self[arg].args.iter().copied().zip(scaled));
                        *constant
                    })
                }
                _ => {
                    sum.parts.push((arg, factor));
                    0
                }
            };
            sum.constant = sum.constant.wrapping_add(inner_constant.wrapping_mul(factor));
        }
        sum.parts.sort_by_key(|&(term, _)| self[term].hash);
        sum.parts.dedup_by(|next, kept| {
            let is_like = next.0 == kept.0;
            if is_like {
                kept.1 = rule!("c * x + d * x ≡ (c + d) * x", kept.1.wrapping_add(next.1));
            }
            is_like
        });
        sum.parts.retain(|(_, coefficient)| {
            *coefficient = sort.wrap(*coefficient);
            *coefficient != 0
        });
        sum.constant = sort.wrap(sum.constant);
        sum
    }

    pub(super) fn term_of(&mut self, sort: Sort, sum: &Polynomial) -> Term {
        match (&sum.parts[..], sum.constant) {
            ([], constant) => rule!("0 * x + c ≡ c", self.constant(sort, constant)),
            (&[(only, 1)], 0) => rule!("1 * x + 0 ≡ x", only),
            (parts, constant) => {
                let args: Args = parts.iter().map(|&(term, _)| term).collect();
                let coefficients = parts.iter().map(|&(_, coefficient)| coefficient).collect();
                self.verbatim(Op::Sum { coefficients, constant }, sort, &args)
            }
        }
    }

    pub(super) fn rewrite_product(&mut self, a: Term, b: Term) -> Term {
        let sort = self[a].sort;
        let [a, b] = self.ordered(a, b);
        if let Some(factor) = self.value(b) {
            return rule!("x * c ≡ c * x + 0", self.rewrite_sum(sort, &[factor], 0, &[a]));
        }
        for (quotient, divisor) in [(a, b), (b, a)] {
            if self[quotient].op == Op::Binary(BinaryOp::Div) && self[quotient].args[1] == divisor {
                let dividend = self[quotient].args[0];
                let remainder = self.binary(BinaryOp::Rem, dividend, divisor);
                return rule!(
                    "x / y * y ≡ x - x % y",
                    self.binary(BinaryOp::Sub, dividend, remainder)
                );
            }
        }
        if let Some(choice) = self.split_on_constants(BinaryOp::Mul, a, b) {
            return choice;
        }
        let [left, right] = [a, b].map(|factor| self.polynomial(sort, &[1], 0, &[factor]));
        if (left.parts.len() + 1) * (right.parts.len() + 1) > MOST_MONOMIALS {
            return self.verbatim(Op::Binary(BinaryOp::Mul), sort, &[a, b]);
        }
        let (mut coefficients, mut args) = (Vec::new(), Vec::new());
        for &(x, c) in &left.parts {
            for &(y, d) in &right.parts {
                coefficients.push(c.wrapping_mul(d));
                args.push(self.monomial(x, y));
            }
        }
        for (sum, factor) in [(&left, right.constant), (&right, left.constant)] {
            coefficients.extend(sum.parts.iter().map(|(_, c)| c.wrapping_mul(factor)));
            args.extend(sum.parts.iter().map(|&(term, _)| term));
        }
        let constant = left.constant.wrapping_mul(right.constant);
        rule!("(x + y) * z ≡ x * z + y * z", self.rewrite_sum(sort, &coefficients, constant, &args))
    }

    /// With a constant operand in each branch, a product, quotient or shift is linear.
    pub(super) fn split_on_constants(&mut self, op: BinaryOp, a: Term, b: Term) -> Option<Term> {
        let is_small_choice = |term: Term| (2..=4).contains(&self[term].constant_leaves);
        let (other, choice) = match (is_small_choice(a), is_small_choice(b)) {
            (_, true) => rule!("x op (p ? c : d) ≡ p ? x op c : x op d", (a, b)),
            (true, _) if op == BinaryOp::Mul => {
                rule!("(p ? c : d) * x ≡ p ? x * c : x * d", (b, a))
            }
            _ => return None,
        };
        let choice = self[choice].args.clone();
        let [then, otherwise] = [choice[1], choice[2]].map(|value| self.binary(op, other, value));
        Some(self.ite(choice[0], then, otherwise))
    }

    /// The product of two monomials, as a chain of its factors in normal order.
    fn monomial(&mut self, x: Term, y: Term) -> Term {
        let (multiply, sort) = (Op::Binary(BinaryOp::Mul), self[x].sort);
        let (mut factors, mut pending) = (Vec::new(), vec![x, y]);
        while let Some(term) = pending.pop() {
            if factors.len() + pending.len() >= MOST_FACTORS {
                return self.verbatim(multiply, sort, &self.ordered(x, y));
            }
            match self[term].op == multiply {
                true => rule!("x * (y * z) ≡ (x * y) * z", pending.extend(&self[term].args)),
                false => factors.push(term),
            }
        }
        factors.sort_by_key(|&factor| self[factor].hash);
        let chain =
            factors.into_iter().reduce(|p, f| self.verbatim(multiply.clone(), sort, &[p, f]));
        chain.unwrap_or(x)
    }

    pub(super) fn rewrite_quotient(&mut self, a: Term, b: Term) -> Term {
        let sort = self[a].sort;
        match self.value(b) {
            Some(0) => rule!("x / 0 ≡ 0", b),
            Some(1) => rule!("x / 1 ≡ x", a),
            Some(-1) => rule!("x / -1 ≡ -x", self.scale(a, -1, 0)),
            Some(divisor) if divisor < 0 && divisor != sort.range().lo => {
                let positive = self.constant(sort, -divisor);
                let quotient = self.binary(BinaryOp::Div, a, positive);
                rule!("x / -c ≡ -(x / c), if c > 0", self.scale(quotient, -1, 0))
            }
            Some(divisor) if self[a].range.lo >= 0 && divisor > 0 && divisor.count_ones() == 1 => {
                let count = self.int(divisor.trailing_zeros().into());
                rule!("x / 2^c ≡ x >> c, if lo(x) >= 0", self.binary(BinaryOp::Shr, a, count))
            }
            None if a == b => {
                let is_zero = self.compare_with(Comparison::Eq, a, 0);
                let [zero, one] = [0, 1].map(|value| self.constant(sort, value));
                rule!("x / x ≡ x == 0 ? 0 : 1", self.ite(is_zero, zero, one))
            }
            _ => self
                .split_on_constants(BinaryOp::Div, a, b)
                .unwrap_or_else(|| self.verbatim(Op::Binary(BinaryOp::Div), sort, &[a, b])),
        }
    }

    pub(super) fn rewrite_remainder(&mut self, a: Term, b: Term) -> Term {
        let sort = self[a].sort;
        let least_divisor = self[b].range.nearest_zero().saturating_abs();
        match self.value(b) {
            Some(0) => rule!("x % 0 ≡ x", a),
            _ if a == b => rule!("x % x ≡ 0", self.constant(sort, 0)),
            _ if self[a].range.within(Range::new(1 - least_divisor, least_divisor - 1)) => {
                rule!("x % y ≡ x, if |x| < |y| over their ranges", a)
            }
            Some(divisor) if divisor < 0 && divisor != sort.range().lo => {
                let positive = self.constant(sort, -divisor);
                rule!("x % -c ≡ x % c, if c > 0", self.binary(BinaryOp::Rem, a, positive))
            }
            Some(divisor) if self[a].range.lo >= 0 && divisor > 0 && divisor.count_ones() == 1 => {
                let mask = self.constant(sort, divisor - 1);
                rule!("x % 2^c ≡ x & (2^c - 1), if lo(x) >= 0", self.binary(BinaryOp::And, a, mask))
            }
            _ if self[a].op == Op::Binary(BinaryOp::Rem) && self[a].args[1] == b => {
                rule!("x % y % y ≡ x % y", a)
            }
            _ => self
                .split_on_constants(BinaryOp::Rem, a, b)
                .unwrap_or_else(|| self.verbatim(Op::Binary(BinaryOp::Rem), sort, &[a, b])),
        }
    }
}
