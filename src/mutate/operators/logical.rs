//! SOR, LOR, LOI and ASRS.

use super::*;
use crate::java::ast::BinaryOp::*;

const SHIFTS: [BinaryOp; 3] = [Shr, Shl, Ushr];
const BITWISE: [BinaryOp; 3] = [BitAnd, BitOr, BitXor];

pub fn replace_shift(site: Site, expr: &Expr) -> Vec<Change> {
    match expr.kind {
        ExprKind::Binary { .. } => swap_within(site, expr, &SHIFTS),
        _ => Vec::new(),
    }
}

pub fn replace_bitwise(site: Site, expr: &Expr) -> Vec<Change> {
    match &expr.kind {
        ExprKind::Binary { left, right, .. }
            if [left, right].iter().any(|side| is_numeric(&site.code.unboxed(side))) =>
        {
            swap_within(site, expr, &BITWISE)
        }
        _ => Vec::new(),
    }
}

pub fn insert_complement(site: Site, expr: &Expr) -> Vec<Change> {
    let is_integral = variable_type(site, expr).is_some_and(|ty| ty.range().is_some());
    let mut around = site.enclosing().map(|(outer, _)| &outer.kind);
    let user = around.find(|outer| !matches!(outer, ExprKind::Parenthesized(_)));
    let is_stepped = matches!(user, Some(ExprKind::Step { .. }));
    Vec::from_iter((is_integral && !is_stepped).then(|| insert_prefix(site, "~", expr)))
}

pub fn replace_assignment(site: Site, expr: &Expr) -> Vec<Change> {
    match &expr.kind {
        ExprKind::Assign { op: Some(Add), target, .. }
            if !is_numeric(&site.code.unboxed(target)) =>
        {
            Vec::new()
        }
        ExprKind::Assign { .. } => {
            let families: [&[BinaryOp]; 3] = [&[Add, Div, Mul, Sub, Rem], &BITWISE, &SHIFTS];
            families.into_iter().flat_map(|family| swap_within(site, expr, family)).collect()
        }
        _ => Vec::new(),
    }
}
