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
            BinaryOp::And if are_disjoint || are_complements => self.constant(sort, 0),
            _ if are_disjoint || are_complements => self.term_of(sort, &sum),
            BinaryOp::Xor if a == b => self.constant(sort, 0),
            _ if a == b => a,
            BinaryOp::And if covers_a => a,
            BinaryOp::Or if covers_a => b,
            BinaryOp::Xor if covers_a => self.binary(BinaryOp::Sub, b, a),
            _ => self
                .absorb(op, a, b)
                .or_else(|| self.absorb(op, b, a))
                .unwrap_or_else(|| self.verbatim(Op::Binary(op), sort, &[a, b])),
        }
    }

    /// `(x op y) op y`, and `(x op 1) op 2`.
    fn absorb(&mut self, op: BinaryOp, nested: Term, other: Term) -> Option<Term> {
        if self[nested].op != Op::Binary(op) {
            return None;
        }
        let (x, y) = (self[nested].args[0], self[nested].args[1]);
        if other == x || other == y {
            let rest = if other == x { y } else { x };
            return Some(if op == BinaryOp::Xor { rest } else { nested });
        }
        self.value(y).and(self.value(other))?;
        let mask = self.binary(op, y, other);
        Some(self.binary(op, x, mask))
    }

    pub(super) fn rewrite_shift(&mut self, op: BinaryOp, a: Term, count: Term) -> Term {
        let sort = self[a].sort;
        let op = if op == BinaryOp::Ushr && self[a].range.lo >= 0 { BinaryOp::Shr } else { op };
        let Some(count) = self.value(count) else {
            return self
                .split_on_constants(op, a, count)
                .unwrap_or_else(|| self.verbatim(Op::Binary(op), sort, &[a, count]));
        };
        let last_bit = i64::from(sort.bits()) - 1;
        let count = count & last_bit;
        let earlier = (self[a].op == Op::Binary(op)).then(|| self.value(self[a].args[1])).flatten();
        match (op, earlier) {
            _ if count == 0 => a,
            (BinaryOp::Shl, _) => self.scale(a, 1 << count, 0),
            (BinaryOp::Shr, Some(earlier)) => {
                let total = self.int((count + (earlier & last_bit)).min(last_bit));
                self.binary(op, self[a].args[0], total)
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
            _ if fits && self[a].sort == sort => a,
            Op::Cast { bits: inner, .. } if inner >= bits => {
                self.build(Op::Cast { bits, signed }, sort, &[self[a].args[0]])
            }
            _ => self.verbatim(Op::Cast { bits, signed }, sort, &[a]),
        }
    }
}
