//! A `catch` of a checked exception needs something in its `try` that can throw it (JLS 11.2.3).

use super::site::Code;
use crate::ir::Type;
use crate::java::Edit;
use crate::java::ast::*;

/// The classes that any `try` may catch, apart from those named `...Error`.
const ALWAYS_CATCHABLE: [&str; 18] = [
    "Throwable",
    "Exception",
    "RuntimeException",
    "ArithmeticException",
    "ArrayIndexOutOfBoundsException",
    "ArrayStoreException",
    "ClassCastException",
    "ConcurrentModificationException",
    "IllegalArgumentException",
    "IllegalStateException",
    "IndexOutOfBoundsException",
    "NegativeArraySizeException",
    "NoSuchElementException",
    "NullPointerException",
    "NumberFormatException",
    "SecurityException",
    "StringIndexOutOfBoundsException",
    "UnsupportedOperationException",
];

/// Each class that a member catches and that may be a checked exception.
pub struct Handlers(Vec<Handler>);

struct Handler {
    /// Where the class is named.
    at: u32,
    /// The `try` is seen to throw this very class.
    is_thrown: bool,
    /// How many other calls and `throw` statements in the `try` might throw it.
    possible_throwers: usize,
}

impl Handlers {
    pub fn of(code: Code) -> Handlers {
        let mut handlers = Vec::new();
        Node::Member(code.member).walk(&mut |node| {
            if let Node::Stmt(Stmt { kind: StmtKind::Try(parts), .. }) = node {
                let caught = parts.catches.iter().flat_map(|catch| &catch.types);
                handlers.extend(caught.filter_map(|ty| Handler::of(code, parts, ty)));
            }
            true
        });
        Handlers(handlers)
    }

    pub fn are_still_needed(&self, changed: Code, edit: &Edit) -> bool {
        let moved = |at: u32| if at < edit.span.start { at } else { edit.moved(at) };
        self.0.is_empty()
            || Handlers::of(changed).0.iter().filter(|new| !new.is_thrown).all(|new| {
                let old = self.0.iter().rfind(|old| moved(old.at) == new.at);
                old.is_none_or(|old| {
                    !old.is_thrown && old.possible_throwers == new.possible_throwers
                })
            })
    }
}

impl Handler {
    fn of(code: Code, parts: &Try, caught: &TypeRef) -> Option<Handler> {
        let TypeKind::Named(segments) = &caught.kind else { return None };
        let class = &*segments.last()?.name.name;
        if ALWAYS_CATCHABLE.contains(&class) || class.ends_with("Error") {
            return None;
        }
        let mut handler = Handler { at: caught.span.start, is_thrown: false, possible_throwers: 0 };
        for statement in parts.resources.iter().chain(&parts.body.statements) {
            handler.search(code, Node::Stmt(statement), class, false);
        }
        Some(handler)
    }

    /// `is_guarded` says that an inner `try` may catch what the node throws.
    fn search(&mut self, code: Code, node: Node, class: &str, is_guarded: bool) {
        let thrown = match node {
            Node::Member(_) | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) => return,
            Node::Stmt(Stmt { kind: StmtKind::Throw(value), .. }) => Some(vec![code.ty(value)]),
            Node::Expr(call @ Expr { kind: ExprKind::Call { .. } | ExprKind::New(_), .. }) => {
                code.fact(call).and_then(|fact| fact.throws.clone())
            }
            _ => Some(Vec::new()),
        };
        let is_caught = |ty: &Type| matches!(ty, Type::Class(name) if name.rsplit(['.', '$']).next() == Some(class));
        match thrown {
            Some(types) if !is_guarded && types.iter().any(is_caught) => self.is_thrown = true,
            Some(types) if types.is_empty() => {}
            _ => self.possible_throwers += 1,
        }
        let is_guarded =
            is_guarded || matches!(node, Node::Stmt(Stmt { kind: StmtKind::Try(_), .. }));
        node.children(&mut |child| self.search(code, child, class, is_guarded));
    }
}
