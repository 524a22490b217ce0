//! Rules for comparisons. They leave only `==` and `<`.

use super::polynomial::Polynomial;
use crate::ir::Comparison;
use crate::term::{Op, Sort, Term, Terms};

impl Terms {
    pub(super) fn rewrite_comparison(&mut self, op: Comparison, a: Term, b: Term) -> Term {
        let (comparison, is_negated) = match op {
            Comparison::Eq => (self.rewrite_equal(a, b), false),
            Comparison::Ne => rule!("x != y ≡ !(x == y)", (self.rewrite_equal(a, b), true)),
            Comparison::Lt => (self.rewrite_less(a, b), false),
            Comparison::Ge => rule!("x >= y ≡ !(x < y)", (self.rewrite_less(a, b), true)),
            Comparison::Gt => rule!("x > y ≡ y < x", (self.rewrite_less(b, a), false)),
            Comparison::Le => rule!("x <= y ≡ !(y < x)", (self.rewrite_less(b, a), true)),
        };
        if is_negated { self.not(comparison) } else { comparison }
    }

    fn rewrite_less(&mut self, a: Term, b: Term) -> Term {
        let (left, right) = (self[a].range, self[b].range);
        match (self.value(a), self.value(b)) {
            _ if a == b => rule!("x < x ≡ false", self.bool(false)),
            _ if left.lo >= right.hi => rule!("x < y ≡ false, if lo(x) >= hi(y)", self.bool(false)),
            _ if left.hi < right.lo => rule!("x < y ≡ true, if hi(x) < lo(y)", self.bool(true)),
            // The constant goes to the right, so that `x > 4` and `x >= 5` are one term.
            (Some(value), _) => rule!("c < x ≡ !(x < c + 1)", {
                let at_most = self.compare_with(Comparison::Lt, b, value + 1);
                self.not(at_most)
            }),
            (_, Some(value)) if value - 1 == left.lo => {
                rule!("x < lo(x) + 1 ≡ x == lo(x)", self.compare_with(Comparison::Eq, a, left.lo))
            }
            (_, Some(value)) if value == left.hi => {
                rule!("x < hi(x) ≡ x != hi(x)", self.differ(a, b))
            }
            _ => self.verbatim(Op::Compare(Comparison::Lt), Sort::Bool, &[a, b]),
        }
    }

    fn rewrite_equal(&mut self, a: Term, b: Term) -> Term {
        let sort = self[a].sort;
        if a == b {
            return rule!("x == x ≡ true", self.bool(true));
        }
        if self[a].range.intersect(self[b].range).is_none() {
            return rule!("x == y ≡ false, if their ranges are disjoint", self.bool(false));
        }
        if sort == Sort::Bool {
            return self.rewrite_iff(a, b);
        }
        let [a, b] = self.ordered(a, b);
        if self.value(b).is_some_and(|value| value as u64 & !self[a].maybe_ones != 0) {
            return rule!("x == c ≡ false, if c has a bit outside ones(x)", self.bool(false));
        }
        // Adding the same to both sides keeps equality, wrapped or not: cancel what they share.
        let mut difference = self.polynomial(sort, &[1, -1], 0, &[a, b]);
        let Some(&(_, first)) = difference.parts.first() else {
            return rule!("x + c == x + d ≡ c == d", self.bool(difference.constant == 0));
        };
        if first < 0 {
            difference = self.polynomial(sort, &[-1, 1], 0, &[a, b]);
        }
        let (mut left, mut right) = (Polynomial::default(), Polynomial::default());
        right.constant = sort.wrap(difference.constant.wrapping_neg());
        for (term, coefficient) in difference.parts {
            match coefficient > 0 {
                true => left.parts.push((term, coefficient)),
                false => right.parts.push((term, sort.wrap(coefficient.wrapping_neg()))),
            }
        }
        let (left, right) = (self.term_of(sort, &left), self.term_of(sort, &right));
        if self[left].range.intersect(self[right].range).is_none() {
            return rule!(
                "x + z == y + z ≡ false, if the ranges of x and y are disjoint",
                self.bool(false)
            );
        }
        let operands = self.ordered(left, right);
        rule!(
            "x + z == y + z ≡ x == y",
            self.verbatim(Op::Compare(Comparison::Eq), Sort::Bool, &operands)
        )
    }

    fn rewrite_iff(&mut self, a: Term, b: Term) -> Term {
        let [a, b] = self.ordered(a, b);
        if let Some(value) = self.value(b) {
            return match value {
                0 => rule!("p == false ≡ !p", self.not(a)),
                _ => rule!("p == true ≡ p", a),
            };
        }
        for (negation, other) in [(a, b), (b, a)] {
            if self[negation].op == Op::Not {
                return rule!("!p == q ≡ p != q", self.differ(self[negation].args[0], other));
            }
        }
        self.verbatim(Op::Compare(Comparison::Eq), Sort::Bool, &[a, b])
    }
}
