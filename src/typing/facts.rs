//! What the mutation operators need to know about each expression of a member.

use crate::ir::{Literal, Type};
use crate::java::Span;
use crate::java::ast::Expr;

#[derive(Clone, Debug, Default)]
pub struct Facts {
    /// By `ExprId`.
    pub(super) expressions: Vec<Option<Fact>>,
    /// Type errors. Definite assignment, reachability and writes to finals are not checked.
    pub errors: Vec<(Span, String)>,
}

#[derive(Clone, Debug)]
pub struct Fact {
    /// Before any conversion. The class `void` for a call with no result.
    pub ty: Type,
    pub constant: Option<Literal>,
    /// For a name or a field access.
    pub variable: Option<Origin>,
    /// For a call whose method is known: the exceptions that it declares.
    pub throws: Option<Vec<Type>>,
    /// For a call: its arguments are known to fit the method.
    pub has_checked_arguments: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// `declaration` is the span of its name there.
    Local {
        declaration: Span,
        is_final: bool,
    },
    Field {
        is_final: bool,
        is_static: bool,
    },
    Unseen,
}

impl Facts {
    /// `None` for the name of a class or a package, and in a statement with a type error.
    pub fn of(&self, expr: &Expr) -> Option<&Fact> {
        self.expressions.get(expr.id.index())?.as_ref()
    }
}
