//! Whether javac would accept a change. Where that depends on code that is not given, it is refused.

use rustc_hash::FxHashSet;

use super::exceptions::Handlers;
use super::operators::Change;
use super::site::Code;
use crate::ir::Type;
use crate::java::ast::*;
use crate::java::flow::Objections;
use crate::java::{Edit, Span};
use crate::workspace::Workspace;

/// What is known of one member, to compare its changed versions with.
pub struct Validator<'a> {
    workspace: &'a Workspace,
    file: usize,
    class: &'a Class,
    original: Code<'a>,
    objections: Objections,
    handlers: Handlers,
}

impl<'a> Validator<'a> {
    pub fn new(
        workspace: &'a Workspace,
        file: usize,
        class: &'a Class,
        original: Code<'a>,
    ) -> Validator<'a> {
        let (objections, handlers) = (objections(original, class), Handlers::of(original));
        Validator { workspace, file, class, original, objections, handlers }
    }

    pub fn accepts(&self, Change { edit, is_safe }: &Change) -> bool {
        *is_safe
            || self.workspace.edited_facts(self.file, edit).is_ok_and(|(member, facts)| {
                // None of the checks reads the text.
                let changed = Code { member: &member, facts: &facts, ..self.original };
                facts.errors.len() <= self.original.facts.errors.len()
                    && objections(changed, self.class).beyond(&self.objections).is_none()
                    && self.handlers.are_still_needed(changed, edit)
                    && has_distinct_labels(changed)
                    && new_types_fit(self.original, changed, edit)
            })
    }
}

fn objections(code: Code, class: &Class) -> Objections {
    Objections::to(code.member, class, &|expr| code.truth(expr))
}

fn has_distinct_labels(code: Code) -> bool {
    let mut are_distinct = true;
    Node::Member(code.member).walk(&mut |node| {
        if let Node::Stmt(Stmt { kind: StmtKind::Switch(switch), .. })
        | Node::Expr(Expr { kind: ExprKind::Switch(switch), .. }) = node
        {
            let labels = switch.cases.iter().flat_map(|case| &case.labels);
            let mut seen = FxHashSet::default();
            are_distinct &= labels
                .filter_map(|label| code.fact(label)?.constant.as_ref())
                .all(|value| seen.insert(format!("{value:?}")));
        }
        are_distinct
    });
    are_distinct
}

/// Follows a change of type outwards, and refuses it where typing could not check it.
fn new_types_fit(original: Code, changed: Code, edit: &Edit) -> bool {
    let old_path = path(original.member, edit.span);
    let Some((&Node::Expr(replaced), old_around)) =
        old_path.split_last().filter(|(last, _)| last.span() == edit.span)
    else {
        return true;
    };
    let inserted = edit.resized(edit.span);
    let mut replacement = None;
    Node::Member(changed.member).walk(&mut |node| {
        if let (Node::Expr(expr), None) = (node, replacement) {
            replacement = inserted.contains(expr.span).then_some(expr);
        }
        replacement.is_none() && node.span().end > inserted.start
    });
    let Some(replacement) = replacement else { return true };
    // Only a lambda whose body is a statement can have an interface with no result.
    let is_body =
        matches!(old_around.last(), Some(Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. })));
    if is_body && replaced.is_statement() != replacement.is_statement() {
        return false;
    }
    let (mut old, mut new) = (original.ty(replaced), changed.ty(replacement));
    if old == Type::Unknown || new == Type::Unknown {
        return keeps_unknown_type(replaced, replacement);
    }
    let new_path = path(changed.member, replacement.span);
    for (depth, (&old_node, &new_node)) in old_around.iter().zip(&new_path).enumerate().rev() {
        if old == new {
            break;
        }
        if !checks_its_parts(changed, new_node, &new_path[..depth]) {
            return false;
        }
        let (Node::Expr(old_expr), Node::Expr(new_expr)) = (old_node, new_node) else { break };
        (old, new) = (original.ty(old_expr), changed.ty(new_expr));
    }
    true
}

/// Whether the form of two expressions alone shows that one can stand for the other.
fn keeps_unknown_type(old: &Expr, new: &Expr) -> bool {
    match (&old.kind, &new.kind) {
        (
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. }
            | ExprKind::Unary { .. }
            | ExprKind::Step { .. },
            _,
        ) => true,
        (ExprKind::Binary { .. }, _) => false,
        (ExprKind::Assign { op: Some(op), .. }, _) => {
            matches!(op, BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor)
        }
        _ => true,
    }
}

/// Whether typing knows what a node demands of the expressions in it.
fn checks_its_parts(code: Code, node: Node, around: &[Node]) -> bool {
    match node {
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Call { .. } | ExprKind::New(_) | ExprKind::ConstructorCall { .. } => {
                code.fact(expr).is_some_and(|fact| fact.has_checked_arguments)
            }
            ExprKind::Lambda { .. } => false,
            _ => code.ty(expr) != Type::Unknown,
        },
        Node::Stmt(statement) => match &statement.kind {
            StmtKind::Variables(variables) => {
                !variables.declarators.iter().any(|d| matches!(d.ty.kind, TypeKind::Inferred))
            }
            StmtKind::Return(_) => !around.iter().any(|outer| matches!(outer, Node::Expr(_))),
            StmtKind::Yield(_) => false,
            _ => true,
        },
        Node::Member(_) => true,
    }
}

/// The nodes that contain a span, outermost first.
fn path(member: &Member, span: Span) -> Vec<Node<'_>> {
    let mut path = Vec::new();
    Node::Member(member).walk(&mut |node| {
        let contains = node.span().contains(span);
        path.extend(contains.then_some(node));
        contains
    });
    path
}
