//! A bytecode mutant still evaluates what it ignores, so its source must too, unless that does nothing.

use crate::ir::Type;
use crate::java::ast::*;
use crate::mutate::site::Site;

/// Whether evaluating an expression can neither throw nor change anything.
pub fn is_inert(site: Site, expr: &Expr) -> bool {
    let code = site.code;
    let plain = |operand: &Expr| {
        (code.ty(operand).is_primitive() || code.ty(operand).is_string()) && is_inert(site, operand)
    };
    code.is_constant(expr)
        || match &expr.kind {
            ExprKind::Literal(_)
            | ExprKind::Name(_)
            | ExprKind::This(_)
            | ExprKind::Super(_)
            | ExprKind::Lambda { .. } => true,
            ExprKind::Parenthesized(inner) => is_inert(site, inner),
            ExprKind::Field { target, .. } | ExprKind::MethodRef { target, .. } => {
                is_class_or_this(site, target)
            }
            ExprKind::Unary { operand, .. } => plain(operand),
            ExprKind::Binary { op: BinaryOp::Div | BinaryOp::Rem, .. } => false,
            ExprKind::Binary { op: BinaryOp::Eq | BinaryOp::Ne, left, right, .. }
                if [left, right].iter().any(|side| code.ty(side) == Type::Null) =>
            {
                is_inert(site, left) && is_inert(site, right)
            }
            ExprKind::Binary { left, right, .. } => plain(left) && plain(right),
            _ => false,
        }
}

pub fn is_class_or_this(site: Site, expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::This(_) | ExprKind::Super(_) | ExprKind::Type(_) => true,
        ExprKind::Name(_) | ExprKind::Field { .. } => site.code.fact(expr).is_none(),
        _ => false,
    }
}

/// A name for a new local, which the member does not use.
pub fn fresh_name(site: Site, stem: &str) -> String {
    let text = site.code.text(site.code.member.span);
    let mut name = stem.to_owned();
    while text.contains(&name) {
        name.push('_');
    }
    name
}
