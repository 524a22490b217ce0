//! SDL, VDL, CDL and ODL.

use super::*;
use crate::java::ast::{Case, Precedence, Primitive, Stmt, StmtKind, TypeKind};
use crate::mutate::rewrite::edit;

pub fn statement(site: Site, statement: &Stmt) -> Vec<Change> {
    let source = site.code.source;
    let parts = match &statement.kind {
        StmtKind::Empty
        | StmtKind::Block(_)
        | StmtKind::Variables(_)
        | StmtKind::Class(_)
        | StmtKind::Try(_)
        | StmtKind::Yield(_)
        | StmtKind::Expr(Expr { kind: ExprKind::ConstructorCall { .. }, .. }) => return Vec::new(),
        StmtKind::Return(value) => {
            let default = value.as_ref().and(default_result(site));
            return checked(
                default.map(|value| edit(source, statement.span, &format!("return {value};"))),
            );
        }
        StmtKind::For { condition, update, .. } => {
            let update =
                update.first().zip(update.last()).map(|(first, last)| first.span.to(last.span));
            condition.iter().map(|condition| condition.span).chain(update).collect()
        }
        StmtKind::Switch(switch) => {
            // A switch on patterns must still cover every value.
            let is_spare = |case: &&Case| {
                !switch.is_enhanced()
                    || case.guard.is_some()
                    || switch.has_default() && !case.is_default
            };
            switch.cases.iter().filter(is_spare).map(|case| case.span).collect()
        }
        _ => Vec::new(),
    };
    // A labelled statement goes with its label, and the start of a `for` stays.
    let stands_alone = match site.parent() {
        Some(Node::Stmt(Stmt { kind: StmtKind::Labelled { .. }, .. })) => false,
        Some(Node::Stmt(Stmt { kind: StmtKind::For { body, .. }, .. })) => {
            body.span == statement.span
        }
        _ => true,
    };
    let whole = site.delete().filter(|_| stands_alone);
    checked(whole.into_iter().chain(parts.into_iter().map(|part| edit(source, part, ""))))
}

fn default_result(site: Site) -> Option<&'static str> {
    Some(match site.method()?.result.as_ref()?.kind {
        TypeKind::Primitive(Primitive::Boolean) => "false",
        TypeKind::Primitive(_) => "0",
        _ => "null",
    })
}

/// Sets the condition of an `if`, a `while` or a `do` to `true`.
pub fn condition(site: Site) -> Vec<Change> {
    let Some(Node::Stmt(statement)) = site.parent() else { return Vec::new() };
    let is_condition = matches!(
        statement.kind,
        StmtKind::If { .. } | StmtKind::While { .. } | StmtKind::Do { .. }
    );
    checked(is_condition.then(|| site.replace("true", Precedence::Primary)))
}

pub fn variable(site: Site, expr: &Expr) -> Vec<Change> {
    let is_variable =
        |operand: &Expr| matches!(operand.kind, ExprKind::Name(_) | ExprKind::Index { .. });
    match &expr.kind {
        ExprKind::Step { operand, .. } if is_variable(operand.without_parentheses()) => {
            checked(site.delete())
        }
        _ => drop_operands(site, expr, is_variable),
    }
}

pub fn constant(site: Site, expr: &Expr) -> Vec<Change> {
    drop_operands(site, expr, |operand| matches!(operand.kind, ExprKind::Literal(_)))
}

pub fn operator(site: Site, expr: &Expr) -> Vec<Change> {
    match &expr.kind {
        ExprKind::Binary { left, right, .. } => {
            checked([site.keep_only(left), site.keep_only(right)])
        }
        ExprKind::Unary { operand, .. } | ExprKind::Step { operand, .. } => {
            checked([site.keep_only(operand)])
        }
        ExprKind::Assign { op: Some(_), .. } => checked(site.with_operator(None)),
        _ => Vec::new(),
    }
}

/// Drops each operand of a binary expression that is of some kind.
fn drop_operands(site: Site, expr: &Expr, is_dropped: impl Fn(&Expr) -> bool) -> Vec<Change> {
    let ExprKind::Binary { left, right, .. } = &expr.kind else { return Vec::new() };
    let choices = [(left, right), (right, left)].into_iter();
    checked(
        choices
            .filter(|(dropped, _)| is_dropped(dropped.without_parentheses()))
            .map(|(_, kept)| site.keep_only(kept)),
    )
}
