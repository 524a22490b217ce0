//! Where javac puts the instruction that a piece of source compiles to.

use std::cmp::Reverse;

use super::GENERATED;
use crate::import::Entry;
use crate::import::classes::{ClassSource, Owner};
use crate::java::ast::*;
use crate::java::{Edit, Span};
use crate::mutate::site::Site;

/// An instruction that the entries of one kind could mean.
pub struct Instruction {
    pub position: Position,
    /// The code whose lines it may carry.
    pub lines: Span,
    pub span: Span,
    pub change: Result<Edit, &'static str>,
    /// It is in a `finally` block, of which the compiler makes several copies.
    pub is_copied: bool,
    /// The compiler puts it elsewhere than the source suggests, as it does an initialiser.
    pub is_moved: bool,
    /// It belongs to a for-each loop itself.
    pub is_loop_control: bool,
}

/// Sorts as javac emits code.
type Position = [(u32, Reverse<u32>); 2];

impl Instruction {
    pub fn at(
        site: Site,
        owner: &Owner,
        class: &ClassSource,
        change: Result<Edit, &'static str>,
    ) -> Instruction {
        let span = site.node.span();
        let is_copied = site.ancestors.iter().rev().take_while(|node| !starts_method(node)).any(|node| {
            matches!(node, Node::Stmt(Stmt { kind: StmtKind::Try(Try { finally: Some(block), .. }), .. }) if block.span.contains(span))
        });
        let is_constructor = |member: &Member| {
            matches!(member.kind, MemberKind::Method(Method { result: None, .. }))
        };
        let is_shared = matches!(owner, Owner::Initializer { is_static: false })
            && class.members.iter().filter(|declared| is_constructor(declared.member)).count() > 1;
        let is_loop_control = change == Err(GENERATED)
            && matches!(
                site.parent(),
                Some(Node::Stmt(Stmt { kind: StmtKind::ForEach { .. }, .. }))
            );
        Instruction {
            position: position(site),
            lines: lines(site),
            span,
            change: if is_shared {
                Err("it changes an initialiser for only one of several constructors")
            } else {
                change
            },
            is_copied,
            is_moved: matches!(owner, Owner::Initializer { .. }),
            is_loop_control,
        }
    }

    /// The jumps and calls that close the resources of a `try`, on its first line and at the end
    /// of its body, if the entry may be one of them.
    pub fn closing(site: Site, entry: &Entry) -> Vec<Instruction> {
        let Node::Stmt(Stmt { kind: StmtKind::Try(parts), span }) = site.node else {
            return Vec::new();
        };
        let is_call =
            ["::close", "::addSuppressed"].iter().any(|name| entry.description.ends_with(name));
        let is_jump =
            entry.operator == "NegateConditionals" || entry.description.contains("equality check");
        let generated = |at| Instruction {
            position: position(site),
            lines: Span::at(at),
            span: Span { end: parts.body.span.start, ..*span },
            change: Err(GENERATED),
            is_copied: false,
            is_moved: true,
            is_loop_control: false,
        };
        let applies = !parts.resources.is_empty() && (is_call || is_jump);
        [span.start, parts.body.span.end].into_iter().filter(|_| applies).map(generated).collect()
    }
}

pub fn starts_method(node: &Node) -> bool {
    matches!(node, Node::Member(_) | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }))
}

/// An instruction carries the line of its statement or of any part of its expression.
fn lines(site: Site) -> Span {
    let mut around = site.enclosing().map(|(outer, _)| outer);
    if let Some(lambda) = around.find(|outer| matches!(outer.kind, ExprKind::Lambda { .. })) {
        return lambda.span;
    }
    let whole = site.enclosing().last().map_or(site.node.span(), |(outer, _)| outer.span);
    match (site.node, site.ancestors.iter().rfind(|node| !matches!(node, Node::Expr(_)))) {
        (Node::Expr(_), Some(Node::Stmt(Stmt { kind: StmtKind::Do { body, .. }, span }))) => {
            Span { start: body.span.end, ..*span }
        }
        (Node::Expr(_), Some(statement)) => statement.span().to(whole),
        _ => whole,
    }
}

/// Each node after its parts, and a `for` update after the body.
fn position(site: Site) -> Position {
    let span = site.node.span();
    let after_body = site.ancestors.iter().find_map(|node| match node {
        Node::Stmt(Stmt { kind: StmtKind::For { update, .. }, span: whole })
            if update.iter().any(|expr| expr.span.contains(span)) =>
        {
            Some(*whole)
        }
        _ => None,
    });
    // Of two nodes that end together, the inner one, which starts later, comes first.
    [after_body.unwrap_or(span), span].map(|span| (span.end, Reverse(span.start)))
}

/// Whether it is a part of a constant expression, which the compiler replaces by its value.
pub fn is_folded(site: Site) -> bool {
    site.enclosing().any(|(outer, _)| site.code.is_constant(outer))
}
