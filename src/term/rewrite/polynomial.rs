//! Rules for arithmetic: sums and products as polynomials modulo 2^n, and division.

use smallvec::SmallVec;

use crate::ir::BinaryOp;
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
                    let scaled = coefficients.iter().map(|c| c.wrapping_mul(factor));
                    sum.parts.extend(self[arg].args.iter().copied().zip(scaled));
                    *constant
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
                kept.1 = kept.1.wrapping_add(next.1);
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
            ([], constant) => self.constant(sort, constant),
            (&[(only, 1)], 0) => only,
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
            return self.rewrite_sum(sort, &[factor], 0, &[a]);
        }
        // x / y * y = x - x % y
        for (quotient, divisor) in [(a, b), (b, a)] {
            if self[quotient].op == Op::Binary(BinaryOp::Div) && self[quotient].args[1] == divisor {
                let dividend = self[quotient].args[0];
                let remainder = self.binary(BinaryOp::Rem, dividend, divisor);
                return self.binary(BinaryOp::Sub, dividend, remainder);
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
        self.rewrite_sum(sort, &coefficients, left.constant.wrapping_mul(right.constant), &args)
    }

    /// `x * (c ? 1 : -1)` is `c ? x : -x`, which needs no general product or quotient.
    pub(super) fn split_on_constants(&mut self, op: BinaryOp, a: Term, b: Term) -> Option<Term> {
        let is_small_choice = |term: Term| (2..=4).contains(&self[term].constant_leaves);
        let (other, choice) = match (is_small_choice(a), is_small_choice(b)) {
            (_, true) => (a, b),
            (true, _) if op == BinaryOp::Mul => (b, a),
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
                true => pending.extend(&self[term].args),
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
            Some(0) => b,
            Some(1) => a,
            Some(-1) => self.scale(a, -1, 0),
            Some(divisor) if divisor < 0 && divisor != sort.range().lo => {
                let positive = self.constant(sort, -divisor);
                let quotient = self.binary(BinaryOp::Div, a, positive);
                self.scale(quotient, -1, 0)
            }
            Some(divisor) if self[a].range.lo >= 0 && divisor > 0 && divisor.count_ones() == 1 => {
                let count = self.int(divisor.trailing_zeros().into());
                self.binary(BinaryOp::Shr, a, count)
            }
            None if a == b => {
                let is_zero = self.compare_with(crate::ir::Comparison::Eq, a, 0);
                let [zero, one] = [0, 1].map(|value| self.constant(sort, value));
                self.ite(is_zero, zero, one)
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
            Some(0) => a,
            _ if a == b => self.constant(sort, 0),
            _ if self[a].range.within(Range::new(1 - least_divisor, least_divisor - 1)) => a,
            Some(divisor) if divisor < 0 && divisor != sort.range().lo => {
                let positive = self.constant(sort, -divisor);
                self.binary(BinaryOp::Rem, a, positive)
            }
            Some(divisor) if self[a].range.lo >= 0 && divisor > 0 && divisor.count_ones() == 1 => {
                let mask = self.constant(sort, divisor - 1);
                self.binary(BinaryOp::And, a, mask)
            }
            // (x % b) % b = x % b
            _ if self[a].op == Op::Binary(BinaryOp::Rem) && self[a].args[1] == b => a,
            _ => self
                .split_on_constants(BinaryOp::Rem, a, b)
                .unwrap_or_else(|| self.verbatim(Op::Binary(BinaryOp::Rem), sort, &[a, b])),
        }
    }
}
