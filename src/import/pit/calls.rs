//! The mutator that removes a call of a `void` method.

use super::effects::{fresh_name, is_class_or_this, is_inert};
use super::{Changes, Mutant};
use crate::ir::Type;
use crate::java::ast::*;
use crate::mutate::rewrite::edit;
use crate::mutate::site::Site;

/// The receiver and the arguments are still evaluated, but the receiver may now be null.
pub fn remove(site: Site, mutant: &Mutant) -> Changes {
    let Node::Expr(call @ Expr { kind: ExprKind::Call { target, name, arguments, .. }, .. }) =
        site.node
    else {
        return Vec::new();
    };
    let (code, ty) = (site.code, site.code.ty(call));
    let is_described =
        mutant.entry.description.rsplit_once("::").is_some_and(|(_, called)| *called == *name.name);
    let replaced = match site.parent() {
        _ if !is_described || !matches!(ty, Type::Void | Type::Unknown) => return Vec::new(),
        Some(Node::Stmt(Stmt { kind: StmtKind::Expr(_), span }))
            if code.text(*span).ends_with(';') =>
        {
            Some(*span)
        }
        Some(Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. })) => Some(call.span),
        Some(Node::Stmt(Stmt { kind: StmtKind::Expr(_) | StmtKind::For { .. }, .. })) => None,
        _ => return Vec::new(),
    };
    let prints = matches!(&*name.name, "print" | "println");
    if !prints && arguments.iter().any(|argument| code.ty(argument).unboxed().is_some()) {
        return vec![Err("the removed call has an argument that may still be unboxed")];
    }
    let operands = target
        .as_deref()
        .filter(|target| !is_class_or_this(site, target))
        .into_iter()
        .chain(arguments);
    let stem = fresh_name(site, "unused");
    let evaluate = |(number, operand): (usize, &Expr)| {
        format!("Object {stem}{} = {}; ", number + 1, code.text(operand.span))
    };
    let kept: String =
        operands.filter(|operand| !is_inert(site, operand)).enumerate().map(evaluate).collect();
    let deletion = site.delete().filter(|_| kept.is_empty());
    let block = || replaced.map(|span| edit(code.source, span, &format!("{{ {kept}}}")));
    vec![
        deletion
            .or_else(block)
            .ok_or("the removed call has arguments with effects, in the header of a `for`"),
    ]
}
