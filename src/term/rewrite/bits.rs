//! Rules for bitwise operators, shifts and casts.

use crate::ir::BinaryOp;
use crate::term::{Op, Range, Sort, Term, Terms};

impl Terms {
    pub(super) fn rewrite_bitwise(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        let sort = self[a].sort;
        let [a, b] = self.ordered(a, b);
        let are_disjoint = self[a].maybe_ones & self[b].maybe_ones == 0;
        let covers_a = self.value(b).is_some_and(|mask| self[a].maybe_ones & !(mask as u64) == 0);
        let sum = self.polynomial(sort, &[1, 1], 0, &[a, b]);
        let are_complements = sum.parts.is_empty() && sum.constant == -1;
        match op {
            BinaryOp::And if are_disjoint => {
                rule!("x & y ≡ 0, if ones(x) & ones(y) = 0", self.constant(sort, 0))
            }
            BinaryOp::And if are_complements => rule!("x & ~x ≡ 0", self.constant(sort, 0)),
            _ if are_disjoint => {
                rule!("x | y ≡ x ^ y ≡ x + y, if ones(x) & ones(y) = 0", self.term_of(sort, &sum))
            }
            _ if are_complements => rule!("x | ~x ≡ x ^ ~x ≡ -1", self.term_of(sort, &sum)),
            BinaryOp::Xor if a == b => rule!("x ^ x ≡ 0", self.constant(sort, 0)),
            _ if a == b => rule!("x & x ≡ x | x ≡ x", a),
            BinaryOp::And if covers_a => rule!("x & c ≡ x, if c has all of ones(x)", a),
            BinaryOp::Or if covers_a => rule!("x | c ≡ c, if c has all of ones(x)", b),
            BinaryOp::Xor if covers_a => {
                rule!("x ^ c ≡ c - x, if c has all of ones(x)", self.binary(BinaryOp::Sub, b, a))
            }
            _ => self
                .absorb(op, a, b)
                .or_else(|| self.absorb(op, b, a))
                .unwrap_or_else(|| self.verbatim(Op::Binary(op), sort, &[a, b])),
        }
    }

    /// `nested op other`, where `nested` has the same operator.
    fn absorb(&mut self, op: BinaryOp, nested: Term, other: Term) -> Option<Term> {
        if self[nested].op != Op::Binary(op) {
            return None;
        }
        let (x, y) = (self[nested].args[0], self[nested].args[1]);
        if other == x || other == y {
            let rest = if other == x { y } else { x };
            return Some(match op {
                BinaryOp::Xor => rule!("(x ^ y) ^ y ≡ x", rest),
                _ => rule!("(x & y) & y ≡ x & y, and so for |", nested),
            });
        }
        self.value(y).and(self.value(other))?;
        let mask = self.binary(op, y, other);
        rule!("(x & c) & d ≡ x & (c & d), and so for | and ^", Some(self.binary(op, x, mask)))
    }

    pub(super) fn rewrite_shift(&mut self, op: BinaryOp, a: Term, count: Term) -> Term {
        let sort = self[a].sort;
        let op = match op {
            BinaryOp::Ushr if self[a].range.lo >= 0 => {
                rule!("x >>> y ≡ x >> y, if lo(x) >= 0", BinaryOp::Shr)
            }
            op => op,
        };
        let Some(count) = self.value(count) else {
            return self
                .split_on_constants(op, a, count)
                .unwrap_or_else(|| self.verbatim(Op::Binary(op), sort, &[a, count]));
        };
        let last_bit = i64::from(sort.bits()) - 1;
        // Java uses only the low bits of a count.
        let count = count & last_bit;
        let earlier = (self[a].op == Op::Binary(op)).then(|| self.value(self[a].args[1])).flatten();
        match (op, earlier) {
            _ if count == 0 => rule!("x << 0 ≡ x >> 0 ≡ x >>> 0 ≡ x", a),
            (BinaryOp::Shl, _) => rule!("x << c ≡ x * 2^c", self.scale(a, 1 << count, 0)),
            (BinaryOp::Shr, Some(earlier)) => {
                rule!("(x >> c) >> d ≡ x >> min(c + d, width - 1)", {
                    let total = self.int((count + (earlier & last_bit)).min(last_bit));
                    self.binary(op, self[a].args[0], total)
                })
            }
            _ => {
                let count = self.int(count);
                self.verbatim(Op::Binary(op), sort, &[a, count])
            }
        }
    }

    pub(super) fn rewrite_cast(&mut self, bits: u32, signed: bool, sort: Sort, a: Term) -> Term {
        let fits = self[a].range.within(Range::of_bits(bits, signed));
        match self[a].op {
            _ if fits && self[a].sort == sort => rule!("(T) x ≡ x, if T holds the range of x", a),
            Op::Cast { bits: inner, .. } if inner >= bits => rule!(
                "(T) (U) x ≡ (T) x, if U is no narrower than T",
                self.build(Op::Cast { bits, signed }, sort, &[self[a].args[0]])
            ),
            _ => self.verbatim(Op::Cast { bits, signed }, sort, &[a]),
        }
    }
}
