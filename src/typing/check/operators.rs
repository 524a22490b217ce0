//! Unary and binary operators, and the folding of constant expressions (JLS 15.15 to 15.24).

use super::conversions::{erased, to_primitive};
use super::*;
use crate::ir::{BinaryOp, Comparison, Type, UnaryOp, arith};

impl Checker<'_> {
    pub(super) fn unary(&self, op: ast::UnaryOp, operand: Expr, span: Span) -> Checked<Expr> {
        let number = operand.ty.erased.numeric().map(|ty| ty.promoted_with(&Type::Int));
        let (operand, op) = match (op, number) {
            (ast::UnaryOp::Not, _) => (self.convert(operand, &Type::Boolean.into())?, UnaryOp::Not),
            _ if operand.ty.is_unknown() => {
                return Ok(unknown_operator(op.symbol(), vec![operand], Ty::UNKNOWN, span));
            }
            (ast::UnaryOp::Plus, Some(ty)) => {
                return Ok(Expr { span, ..to_primitive(operand, &ty) });
            }
            (ast::UnaryOp::Minus, Some(ty)) => (to_primitive(operand, &ty), UnaryOp::Negate),
            (ast::UnaryOp::Complement, Some(ty @ (Type::Int | Type::Long))) => {
                (to_primitive(operand, &ty), UnaryOp::Not)
            }
            _ => {
                return error(span, format!("`{}` cannot take {}", op.symbol(), operand.ty.erased));
            }
        };
        Ok(match operand.constant() {
            Some(value) => Expr::literal(arith::unary(op, value), operand.ty, span),
            None => Expr::new(operand.ty.clone(), ExprKind::Unary(op, Box::new(operand)), span),
        })
    }

    pub(super) fn binary(
        &self,
        op: ast::BinaryOp,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Checked<Expr> {
        use ast::BinaryOp as Written;
        let (first, second) = (left.ty.erased.clone(), right.ty.erased.clone());
        let is_boolean = [&first, &second].iter().any(|ty| ty.primitive() == Some(Type::Boolean));
        let core = match operator(op) {
            Operator::Compare(op) => return self.compare(op, left, right, span),
            Operator::Binary(core) => core,
        };
        match op {
            Written::Add if first.is_string() || second.is_string() => {
                return Ok(concatenation(left, right, span));
            }
            Written::And | Written::Or => {
                let [left, right] = self.both(left, right, &Type::Boolean)?;
                if left.constant().is_some() && right.constant().is_some() {
                    return Ok(arithmetic(core, left, right, span));
                }
                let kind = ExprKind::ShortCircuit(core, Box::new(left), Box::new(right));
                return Ok(Expr::new(Type::Boolean, kind, span));
            }
            Written::BitAnd | Written::BitOr | Written::BitXor if is_boolean => {
                let [left, right] = self.both(left, right, &Type::Boolean)?;
                return Ok(arithmetic(core, left, right, span));
            }
            _ if first == Type::Unknown || second == Type::Unknown => {
                return Ok(unknown_operator(op.symbol(), vec![left, right], Ty::UNKNOWN, span));
            }
            _ => {}
        }
        let is_shift = matches!(core, BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr);
        let needs_integers =
            is_shift || matches!(core, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor);
        let number = |ty: &Type| ty.numeric().filter(|ty| !needs_integers || ty.range().is_some());
        let (Some(one), Some(other)) = (number(&first), number(&second)) else {
            return error(span, format!("`{}` cannot take {first} and {second}", op.symbol()));
        };
        let ty = one.promoted_with(if is_shift { &Type::Int } else { &other });
        let right = to_primitive(right, if is_shift { &Type::Int } else { &ty });
        Ok(arithmetic(core, to_primitive(left, &ty), right, span))
    }

    pub(super) fn compare(
        &self,
        op: Comparison,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Checked<Expr> {
        let (first, second) = (left.ty.erased.clone(), right.ty.erased.clone());
        let is_equality = matches!(op, Comparison::Eq | Comparison::Ne);
        let has_primitive = first.is_primitive() || second.is_primitive();
        // No number or boolean can be compared with such a reference.
        let excludes_primitives = |ty: &Type| {
            let holds = |primitive: Type| {
                primitive.boxed().and_then(|boxed| self.index.is_subtype(&boxed, ty))
            };
            ty.is_reference() && ty.unboxed().is_none() && holds(Type::Int) == Some(false)
        };
        let [left, right] = match (first.primitive(), second.primitive()) {
            _ if is_equality && (first == Type::Boolean || second == Type::Boolean) => {
                [self.cast(left, &Type::Boolean.into())?, self.cast(right, &Type::Boolean.into())?]
            }
            (Some(one), Some(other)) if has_primitive || !is_equality => {
                self.both(left, right, &one.promoted_with(&other))?
            }
            _ if is_equality && first.is_reference() && second.is_reference() => {
                [left, right].map(erased)
            }
            _ if is_equality
                && (excludes_primitives(&first) || excludes_primitives(&second))
                && !has_primitive =>
            {
                self.both(left, right, &Ty::object().erased)?
            }
            _ if first == Type::Unknown || second == Type::Unknown => {
                return Ok(unknown_operator(
                    op.symbol(),
                    vec![left, right],
                    Type::Boolean.into(),
                    span,
                ));
            }
            _ if is_equality && !excludes_primitives(&first) && !excludes_primitives(&second) => {
                return unsupported(span, "a comparison of a number with an object");
            }
            _ => return error(span, format!("cannot compare {first} with {second}")),
        };
        Ok(match (left.constant(), right.constant()) {
            (Some(left), Some(right)) => Expr::literal(
                Literal::Boolean(arith::compare(op, left, right)),
                Type::Boolean,
                span,
            ),
            _ => Expr::new(
                Type::Boolean,
                ExprKind::Compare(op, Box::new(left), Box::new(right)),
                span,
            ),
        })
    }

    fn both(&self, left: Expr, right: Expr, ty: &Type) -> Checked<[Expr; 2]> {
        let ty = ty.clone().into();
        Ok([self.convert(left, &ty)?, self.convert(right, &ty)?])
    }
}

enum Operator {
    Binary(BinaryOp),
    Compare(Comparison),
}

fn operator(written: ast::BinaryOp) -> Operator {
    use Operator::{Binary, Compare};
    use ast::BinaryOp as Written;
    match written {
        Written::Mul => Binary(BinaryOp::Mul),
        Written::Div => Binary(BinaryOp::Div),
        Written::Rem => Binary(BinaryOp::Rem),
        Written::Add => Binary(BinaryOp::Add),
        Written::Sub => Binary(BinaryOp::Sub),
        Written::Shl => Binary(BinaryOp::Shl),
        Written::Shr => Binary(BinaryOp::Shr),
        Written::Ushr => Binary(BinaryOp::Ushr),
        Written::BitAnd | Written::And => Binary(BinaryOp::And),
        Written::BitOr | Written::Or => Binary(BinaryOp::Or),
        Written::BitXor => Binary(BinaryOp::Xor),
        Written::Lt => Compare(Comparison::Lt),
        Written::Le => Compare(Comparison::Le),
        Written::Gt => Compare(Comparison::Gt),
        Written::Ge => Compare(Comparison::Ge),
        Written::Eq => Compare(Comparison::Eq),
        Written::Ne => Compare(Comparison::Ne),
    }
}

fn unknown_operator(symbol: &str, operands: Vec<Expr>, ty: Ty, span: Span) -> Expr {
    Expr::opaque(&format!("{symbol} on a value of unknown type"), operands, ty, span)
}

/// The operands are promoted.
fn arithmetic(op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
    let divides = matches!(op, BinaryOp::Div | BinaryOp::Rem);
    match (left.constant(), right.constant()) {
        (_, Some(Literal::Int(0) | Literal::Long(0))) if divides => {}
        (Some(one), Some(other)) => {
            return Expr::literal(arith::binary(op, one, other), left.ty, span);
        }
        _ => {}
    }
    Expr::new(left.ty.clone(), ExprKind::Binary(op, Box::new(left), Box::new(right)), span)
}

/// The longest string that a class file can hold as a constant.
const MAX_CONSTANT_LENGTH: usize = 65_535;

fn concatenation(left: Expr, right: Expr, span: Span) -> Expr {
    match (constant_text(&left), constant_text(&right)) {
        (Some(one), Some(other)) if one.len() + other.len() <= MAX_CONSTANT_LENGTH => {
            Expr::literal(Literal::String([one, other].concat().into()), Type::string(), span)
        }
        _ => {
            // javac casts a generic member's value here only if it is a string.
            let keeps = |operand: &Expr| operand.ty.erased.is_string() || operand.ty.is_unknown();
            let [left, right] =
                [left, right].map(|it| Box::new(if keeps(&it) { it } else { erased(it) }));
            Expr::new(Type::string(), ExprKind::Concatenate(left, right), span)
        }
    }
}

/// A floating-point constant is left to the interpreter, which knows Java's way to print one.
fn constant_text(value: &Expr) -> Option<Vec<u16>> {
    let text = match value.constant()? {
        Literal::String(units) => return Some(units.to_vec()),
        Literal::Int(unit) if value.ty.erased == Type::Char => return Some(vec![*unit as u16]),
        Literal::Boolean(value) => value.to_string(),
        Literal::Int(value) => value.to_string(),
        Literal::Long(value) => value.to_string(),
        Literal::Float(_) | Literal::Double(_) | Literal::Null => return None,
    };
    Some(text.encode_utf16().collect())
}
