//! AORB, AORS, AOIU, AOIS, AODU and AODS.

use super::*;
use crate::java::Span;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::StepOp;
use crate::java::ast::StepOp::*;
use crate::java::ast::{Stmt, StmtKind};
use crate::typing::Origin;

const STEPS: [StepOp; 4] = [PreIncrement, PreDecrement, PostIncrement, PostDecrement];

pub fn replace_binary(site: Site, expr: &Expr) -> Vec<Change> {
    match expr.kind {
        ExprKind::Binary { op, .. } if op != Add || is_numeric(&site.code.ty(expr)) => {
            swap_within(site, expr, &[Mul, Div, Rem, Add, Sub])
        }
        _ => Vec::new(),
    }
}

pub fn replace_step(site: Site, expr: &Expr) -> Vec<Change> {
    let ExprKind::Step { op, operand, .. } = &expr.kind else { return Vec::new() };
    let opposite = if op.is_increment() { PostDecrement } else { PostIncrement };
    let is_used = innermost_operation(site).is_some();
    let others =
        STEPS.into_iter().filter(|other| if is_used { other != op } else { *other == opposite });
    others.map(|other| Change { edit: site.step(other, operand), is_safe: true }).collect()
}

pub fn insert_minus(site: Site, expr: &Expr) -> Vec<Change> {
    let is_variable = |expr: &Expr| {
        matches!(expr.without_parentheses().kind, ExprKind::Name(_) | ExprKind::Field { .. })
    };
    let enters = |(outer, part): (&Expr, Span)| match &outer.kind {
        ExprKind::Binary { op: Add | Sub | Rem, left, .. } => part == left.span,
        ExprKind::Binary { op: Mul | Div, left, right, .. } => {
            part == left.span || !(is_variable(left) && is_variable(right))
        }
        ExprKind::Binary { op, .. } => op.is_comparison(),
        _ => true,
    };
    let applies =
        is_numeric_variable(site, expr) && !is_under_unary(site) && site.enclosing().all(enters);
    Vec::from_iter(applies.then(|| insert_prefix(site, "-", expr)))
}

pub fn insert_step(site: Site, expr: &Expr) -> Vec<Change> {
    let is_writable = matches!(
        site.code.fact(expr).and_then(|fact| fact.variable.as_ref()),
        Some(Origin::Local { is_final: false, .. } | Origin::Field { is_final: false, .. })
    );
    if !is_writable || !is_numeric_variable(site, expr) || is_under_unary(site) {
        return Vec::new();
    }
    let takes_prefix =
        innermost_operation(site).is_some_and(|outer| !has_operation_before(outer, expr.span));
    let is_safe = !may_capture(site);
    let forms = STEPS.into_iter().filter(|op| takes_prefix || !op.is_prefix());
    forms.map(|op| Change { edit: site.step(op, expr), is_safe }).collect()
}

pub fn delete_sign(site: Site, expr: &Expr) -> Vec<Change> {
    let enters = |(outer, part): (&Expr, Span)| match &outer.kind {
        ExprKind::Binary { op, left, .. } => matches!(op, Add | Sub | Rem) && part == left.span,
        _ => true,
    };
    let mut changes = delete_unary(site, expr, &[UnaryOp::Plus, UnaryOp::Minus]);
    changes.retain(|_| site.enclosing().all(enters));
    changes
}

pub fn delete_step(site: Site, expr: &Expr) -> Vec<Change> {
    let ExprKind::Step { operand, .. } = &expr.kind else { return Vec::new() };
    let in_header = site.ancestors.iter().any(|ancestor| {
        matches!(ancestor, Node::Stmt(Stmt { kind: StmtKind::For { body, .. }, .. }) if !body.span.contains(expr.span))
    });
    checked((!in_header).then(|| site.keep_only(operand)))
}

/// Whether the member has a lambda, a class or a guard, in which a local must be effectively final.
fn may_capture(site: Site) -> bool {
    let mut found = false;
    Node::Member(site.code.member).children(&mut |child| {
        child.walk(&mut |node| {
            found |= match node {
                Node::Member(_) | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) => true,
                Node::Stmt(Stmt { kind: StmtKind::Switch(switch), .. })
                | Node::Expr(Expr { kind: ExprKind::Switch(switch), .. }) => {
                    switch.cases.iter().any(|case| case.guard.is_some())
                }
                Node::Stmt(_) | Node::Expr(_) => false,
            };
            !found
        });
    });
    found
}

/// The nearest binary expression or assignment around the site.
fn innermost_operation<'a>(site: Site<'a, '_>) -> Option<&'a Expr> {
    site.enclosing().map(|(outer, _)| outer).find(|outer| is_operation(outer))
}

fn is_operation(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Binary { .. } | ExprKind::Assign { .. })
}

/// Whether a nested operation ends before `place`. muJava then forgets that it is inside `outer`.
fn has_operation_before(outer: &Expr, place: Span) -> bool {
    let first = match &outer.kind {
        ExprKind::Assign { value, .. } => value,
        _ => outer,
    };
    let mut found = false;
    Node::Expr(first).walk(&mut |node| {
        let Node::Expr(inner) = node else { return false };
        found |= is_operation(inner) && inner.span.end <= place.start;
        !found && inner.span.start < place.start && !matches!(inner.kind, ExprKind::Unary { .. })
    });
    found
}
