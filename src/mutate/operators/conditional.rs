//! ROR, COR and COI.

use super::*;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::Precedence;

pub fn replace_comparison(site: Site, expr: &Expr) -> Vec<Change> {
    let ExprKind::Binary { op, left, right, .. } = &expr.kind else { return Vec::new() };
    // `==` on two boxes compares references, and on a number and an `Object` unboxes by a cast.
    let against_number = |one, other| {
        let other = site.code.unboxed(other);
        is_numeric(&site.code.ty(one)) && (is_numeric(&other) || other == Type::Unknown)
    };
    match op {
        Eq | Ne if !against_number(left, right) && !against_number(right, left) => {
            swap_within(site, expr, &[Eq, Ne])
        }
        _ if op.is_comparison() => {
            let mut changes = swap_within(site, expr, &[Gt, Ge, Lt, Le, Eq, Ne]);
            // Only `<` and its kind compare an `Integer` with a `Long`.
            if !site.code.ty(left).is_primitive() && !site.code.ty(right).is_primitive() {
                let is_comparable = site.code.ty(left) == site.code.ty(right)
                    && site.code.ty(left) != Type::Unknown;
                changes.truncate(if is_comparable { changes.len() } else { 3 });
            }
            changes.extend(checked(
                ["true", "false"].map(|value| site.replace(value, Precedence::Primary)),
            ));
            changes
        }
        _ => Vec::new(),
    }
}

pub fn replace_connective(site: Site, expr: &Expr) -> Vec<Change> {
    let others = match expr.kind {
        _ if site.code.ty(expr) != Type::Boolean => return Vec::new(),
        ExprKind::Binary { op: And | BitAnd, .. } => [Or, BitXor],
        ExprKind::Binary { op: Or | BitOr, .. } => [And, BitXor],
        ExprKind::Binary { op: BitXor, .. } => [And, Or],
        _ => return Vec::new(),
    };
    checked(others.into_iter().filter_map(|other| site.with_operator(Some(other))))
}

pub fn insert_not(site: Site, expr: &Expr) -> Vec<Change> {
    let ty = match expr.kind {
        ExprKind::Binary { .. } => Some(site.code.ty(expr)),
        _ => variable_type(site, expr),
    };
    let applies = ty == Some(Type::Boolean) && !is_under_unary(site);
    Vec::from_iter(applies.then(|| insert_prefix(site, "!", expr)))
}
