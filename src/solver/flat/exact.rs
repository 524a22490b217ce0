//! Defines the variables that the encoder left open, so that the model has Java's exact meaning.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Encoder, IntId, Linear, Lit};
use crate::ir::{BinaryOp, Comparison};
use crate::term::{Op, Range, Term, Terms};

/// The most pairs of calls of one function that are told to agree.
const MOST_PAIRS: usize = 20_000;

impl Encoder<'_> {
    /// Returns false if the model would grow too large.
    pub fn make_exact(&mut self) -> bool {
        let mut bits = FxHashMap::default();
        let mut calls: BTreeMap<_, Vec<Term>> = BTreeMap::new();
        let (mut next, mut pairs) = (0, 0);
        while next < self.model.ints.len() {
            let id = IntId(next as u32);
            next += 1;
            let Some(&term) = self.opaque.get(&id) else { continue };
            match self.terms[term].op {
                Op::Binary(op) => self.at_line_of(term, |encoder| {
                    let value = encoder.operation(op, term, &mut bits);
                    encoder.model.define(id, Lit::TRUE, Linear::from(id).equals(value));
                }),
                Op::Apply(symbol) => {
                    let earlier = calls.entry(symbol).or_default();
                    for &other in earlier.iter() {
                        let agree = congruence(self.terms, term, other);
                        if !self.terms.is_true(agree) {
                            self.require(agree);
                            pairs += 1;
                        }
                    }
                    earlier.push(term);
                }
                _ => {}
            }
            if pairs > MOST_PAIRS {
                return false;
            }
        }
        true
    }

    fn operation(
        &mut self,
        op: BinaryOp,
        term: Term,
        bits: &mut FxHashMap<(Term, u32), Vec<IntId>>,
    ) -> Linear {
        let (a, b, sort) =
            (self.terms[term].args[0], self.terms[term].args[1], self.terms[term].sort);
        let target = Range::of_bits(sort.bits(), true);
        match op {
            BinaryOp::Mul => {
                let (a, b) = (self.value(a), self.value(b));
                let product = self.product(a, b);
                self.wrap(product, target)
            }
            BinaryOp::Div | BinaryOp::Rem => {
                let value = self.divide_by_variable(op == BinaryOp::Div, [a, b]);
                self.wrap(value, target)
            }
            BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr => {
                // One shift by a constant for each bit of the count that Java looks at.
                let shifted = (0..sort.bits().ilog2()).fold(a, |value, bit| {
                    let distance = self.terms.int(1 << bit);
                    let selected = self.terms.binary(BinaryOp::And, b, distance);
                    let is_set = self.terms.compare_with(Comparison::Ne, selected, 0);
                    let moved = self.terms.binary(op, value, distance);
                    self.terms.ite(is_set, moved, value)
                });
                self.value(shifted)
            }
            // The encoder has written the other operators with `&` and sums.
            _ => {
                let width =
                    self.terms[a].range.signed_bits().max(self.terms[b].range.signed_bits());
                let [left, right] = [a, b].map(|operand| {
                    bits.entry((operand, width))
                        .or_insert_with(|| self.bits_of(operand, width))
                        .clone()
                });
                let both = left.into_iter().zip(right).map(|(x, y)| self.model.multiply(x, y));
                from_bits(&both.collect::<Vec<_>>())
            }
        }
    }

    fn bits_of(&mut self, term: Term, width: u32) -> Vec<IntId> {
        let value = self.value(term);
        let bits: Vec<IntId> = (0..width).map(|_| self.model.add_int("bit", 0, 1)).collect();
        self.model.define(bits[0], Lit::TRUE, from_bits(&bits).equals(value));
        bits
    }

    fn product(&mut self, a: Linear, b: Linear) -> Linear {
        let [a, b] = [a, b].map(|factor| self.variable(factor));
        self.model.multiply(a, b).into()
    }

    /// `|a| = q × |b| + r`. Magnitudes make it truncate, and let MINION's `product` work
    /// backwards. A zero divisor gives 0 and `a`, so a branch not taken removes no input.
    fn divide_by_variable(&mut self, is_quotient: bool, operands: [Term; 2]) -> Linear {
        let [(a_is_negative, dividend), (b_is_negative, divisor)] = operands.map(|operand| {
            let value = self.value(operand);
            let (lo, hi) = self.model.range(&value);
            let is_negative = self.model.atom(value.clone().at_most(-1));
            let id = self.model.add_int("magnitude", 0, lo.abs().max(hi.abs()));
            self.model.define(id, is_negative, Linear::from(id).equals(value.clone() * -1));
            self.model.define(id, !is_negative, Linear::from(id).equals(value));
            (is_negative, id)
        });
        let greatest = self.model.int(dividend).hi;
        let [quotient, remainder] =
            ["quotient", "remainder"].map(|role| self.model.add_int(role, 0, greatest));
        // Propagation works a quotient out, unless its product has to be written in digits.
        let is_wide = greatest.saturating_mul(self.model.int(divisor).hi) > 1 << 58;
        self.model.ints[quotient.index()].is_searched = is_wide;
        self.divisions.push((quotient, operands));
        let multiple = self.product(quotient.into(), divisor.into());
        let is_zero = self.model.atom(Linear::from(divisor).at_most(0));
        self.model.define(remainder, Lit::TRUE, (multiple + remainder).equals(dividend));
        self.model.define(remainder, !is_zero, (Linear::from(remainder) + 1).at_most(divisor));
        self.model.define(quotient, is_zero, Linear::from(quotient).equals(0));
        let (is_negative, magnitude) = match is_quotient {
            true => (self.model.xor(a_is_negative, b_is_negative), Linear::from(quotient)),
            false => (a_is_negative, Linear::from(remainder)),
        };
        self.choice(is_negative, magnitude.clone() * -1, magnitude)
    }
}

/// Two's complement, lowest bit first.
fn from_bits(bits: &[IntId]) -> Linear {
    bits.iter().enumerate().fold(Linear::default(), |sum, (n, &bit)| {
        sum + Linear::from(bit) * (if n + 1 == bits.len() { -1 } else { 1 } << n)
    })
}

/// Two uses of one operation agree if their operands do.
pub fn congruence(terms: &mut Terms, a: Term, b: Term) -> Term {
    let operands = terms[a].args.clone().into_iter().zip(terms[b].args.clone());
    let equalities: Vec<Term> = operands.map(|(x, y)| terms.equal(x, y)).collect();
    let same_operands = terms.all(equalities);
    if terms.is_false(same_operands) {
        return terms.bool(true);
    }
    let same_result = terms.equal(a, b);
    terms.implies(same_operands, same_result)
}
