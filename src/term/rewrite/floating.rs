//! The rules that IEEE 754 keeps for every operand, NaN and `-0.0` included.

use crate::ir::{BinaryOp, Literal, arith};
use crate::term::{Meaning, Op, SymbolId, Term, Terms, real};

impl Terms {
    /// Floating-point arithmetic is the application of a symbol. No other symbol has rules.
    pub(super) fn rewrite_application(&mut self, symbol: SymbolId, args: &[Term]) -> Term {
        let sort = self.symbol(symbol).sort;
        let Meaning::RealOperator(op, ty) = self.symbol(symbol).meaning.clone() else {
            return self.verbatim(Op::Apply(symbol), sort, args);
        };
        let [a, b] = match op {
            BinaryOp::Add | BinaryOp::Mul => {
                rule!(
                    "x + y ≡ y + x and x * y ≡ y * x, in floating point",
                    self.ordered(args[0], args[1])
                )
            }
            _ => [args[0], args[1]],
        };
        let rank = |value: f64| real::encode(&arith::convert(&Literal::Double(value), &ty));
        match (op, self.value(b)) {
            (BinaryOp::Mul, b) if b == rank(1.0) => rule!("x * 1.0 ≡ x", a),
            (BinaryOp::Div, b) if b == rank(1.0) => rule!("x / 1.0 ≡ x", a),
            (BinaryOp::Mul, b) if b == rank(-1.0) => rule!("x * -1.0 ≡ -x", real::negate(self, a)),
            (BinaryOp::Div, b) if b == rank(-1.0) => rule!("x / -1.0 ≡ -x", real::negate(self, a)),
            (BinaryOp::Add, b) if b == rank(-0.0) => rule!("x + -0.0 ≡ x", a),
            (BinaryOp::Sub, b) if b == rank(0.0) => rule!("x - 0.0 ≡ x", a),
            _ => self.verbatim(Op::Apply(symbol), sort, &[a, b]),
        }
    }
}
