//! What each operator does at a site. Whether javac accepts the result is decided elsewhere.

mod arithmetic;
mod conditional;
mod deletion;
mod logical;

use super::Operator;
use super::site::{Code, Site, is_numeric};
use crate::ir::Type;
use crate::java::Edit;
use crate::java::ast::{BinaryOp, Expr, ExprKind, Node, UnaryOp};

pub struct Change {
    pub edit: Edit,
    /// It changes no type, no constant and no path through the code, so it needs no check.
    pub is_safe: bool,
}

pub fn changes(code: Code, operators: &[Operator]) -> Vec<(Operator, Change)> {
    let mut found = Vec::new();
    code.visit(&mut |site| {
        for &operator in Operator::ALL.iter().filter(|operator| operators.contains(operator)) {
            let is_new = |change: &Change| change.edit.replacement != code.text(change.edit.span);
            found.extend(
                changes_at(site, operator)
                    .into_iter()
                    .filter(is_new)
                    .map(|change| (operator, change)),
            );
        }
    });
    found
}

fn changes_at(site: Site, operator: Operator) -> Vec<Change> {
    let expr = match site.node {
        Node::Expr(expr) => expr,
        Node::Stmt(statement) if operator == Operator::Sdl => {
            return deletion::statement(site, statement);
        }
        Node::Stmt(_) | Node::Member(_) => return Vec::new(),
    };
    match operator {
        Operator::Aorb => arithmetic::replace_binary(site, expr),
        Operator::Aors => arithmetic::replace_step(site, expr),
        Operator::Aoiu => arithmetic::insert_minus(site, expr),
        Operator::Aois => arithmetic::insert_step(site, expr),
        Operator::Aodu => arithmetic::delete_sign(site, expr),
        Operator::Aods => arithmetic::delete_step(site, expr),
        Operator::Ror => conditional::replace_comparison(site, expr),
        Operator::Cor => conditional::replace_connective(site, expr),
        Operator::Cod => delete_unary(site, expr, &[UnaryOp::Not]),
        Operator::Coi => conditional::insert_not(site, expr),
        Operator::Sor => logical::replace_shift(site, expr),
        Operator::Lor => logical::replace_bitwise(site, expr),
        Operator::Loi => logical::insert_complement(site, expr),
        Operator::Lod => delete_unary(site, expr, &[UnaryOp::Complement]),
        Operator::Asrs => logical::replace_assignment(site, expr),
        Operator::Sdl => deletion::condition(site),
        Operator::Vdl => deletion::variable(site, expr),
        Operator::Cdl => deletion::constant(site, expr),
        Operator::Odl => deletion::operator(site, expr),
    }
}

/// Changes that javac might reject.
fn checked(edits: impl IntoIterator<Item = Edit>) -> Vec<Change> {
    edits.into_iter().map(|edit| Change { edit, is_safe: false }).collect()
}

/// Puts `-`, `~` or `!` before an expression.
fn insert_prefix(site: Site, operator: &str, expr: &Expr) -> Change {
    let is_promoted = matches!(site.code.ty(expr), Type::Byte | Type::Short | Type::Char);
    let branches = matches!(expr.kind, ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. });
    let is_stepped = site.enclosing().any(|(outer, _)| matches!(outer.kind, ExprKind::Step { .. }));
    Change {
        edit: site.prefix(operator, expr),
        is_safe: !is_promoted && !branches && !is_stepped && !site.code.is_constant(expr),
    }
}

/// Replaces the operator of a binary expression or an assignment by each other one of `family`,
/// if it is in it. All of a family take and give the same types.
fn swap_within(site: Site, expr: &Expr, family: &[BinaryOp]) -> Vec<Change> {
    let (ExprKind::Binary { op, .. } | ExprKind::Assign { op: Some(op), .. }) = &expr.kind else {
        return Vec::new();
    };
    let others = family.iter().filter(|&other| other != op && family.contains(op));
    let edits = others.filter_map(|&other| site.with_operator(Some(other)));
    edits.map(|edit| Change { edit, is_safe: !site.code.is_constant(expr) }).collect()
}

fn delete_unary(site: Site, expr: &Expr, ops: &[UnaryOp]) -> Vec<Change> {
    match &expr.kind {
        ExprKind::Unary { op, operand, .. } if ops.contains(op) => {
            checked([site.keep_only(operand)])
        }
        _ => Vec::new(),
    }
}

/// The type of a variable or a field that stands outside any assignment's target.
fn variable_type(site: Site, expr: &Expr) -> Option<Type> {
    let is_variable = matches!(expr.kind, ExprKind::Name(_) | ExprKind::Field { .. });
    let is_target = |(outer, part): (&Expr, _)| matches!(&outer.kind, ExprKind::Assign { target, .. } if target.span == part);
    (is_variable && !site.enclosing().any(is_target)).then(|| site.code.ty(expr))
}

fn is_numeric_variable(site: Site, expr: &Expr) -> bool {
    variable_type(site, expr).is_some_and(|ty| is_numeric(&ty))
}

fn is_under_unary(site: Site) -> bool {
    site.enclosing()
        .any(|(outer, _)| matches!(outer.kind, ExprKind::Unary { .. } | ExprKind::Step { .. }))
}
