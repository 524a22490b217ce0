//! Statements.

use super::{
    Class, Expr, ExprKind, Ident, Literal, Modifiers, Parameter, Pattern, TypeRef, Variables,
};
use crate::java::Span;

#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Stmt>,
    /// With the braces.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    /// With its `;`, except in the header of a `for` or a `try`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    Empty,
    Block(Block),
    Variables(Variables),
    Class(Box<Class>),
    Expr(Expr),
    If {
        condition: Expr,
        then: Box<Stmt>,
        otherwise: Option<Box<Stmt>>,
    },
    While {
        condition: Expr,
        body: Box<Stmt>,
    },
    Do {
        body: Box<Stmt>,
        condition: Expr,
    },
    /// `init` is one `Variables`, or any number of `Expr`.
    For {
        init: Vec<Stmt>,
        condition: Option<Expr>,
        update: Vec<Expr>,
        body: Box<Stmt>,
    },
    ForEach {
        variable: Box<Parameter>,
        iterable: Expr,
        body: Box<Stmt>,
    },
    Switch(Switch),
    Labelled {
        label: Ident,
        body: Box<Stmt>,
    },
    Break(Option<Ident>),
    Continue(Option<Ident>),
    Return(Option<Expr>),
    Yield(Expr),
    Throw(Expr),
    Try(Try),
    Synchronized {
        lock: Expr,
        body: Block,
    },
    Assert {
        condition: Expr,
        message: Option<Box<Expr>>,
    },
}

/// A `switch` statement or expression.
#[derive(Clone, Debug)]
pub struct Switch {
    pub value: Box<Expr>,
    pub cases: Vec<Case>,
}

/// Labels that follow one another, and their statements: `case 1, 2: case 3: default: ...`.
/// A label with patterns has a `Case` to itself.
#[derive(Clone, Debug)]
pub struct Case {
    /// Constants, and `null`.
    pub labels: Vec<Expr>,
    pub patterns: Vec<Pattern>,
    pub guard: Option<Box<Expr>>,
    pub is_default: bool,
    /// Written with `->`, so it has one statement and does not fall through. In a `switch`
    /// expression, the statement of `-> value;` is a `Yield`.
    pub is_arrow: bool,
    pub body: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Try {
    /// Each is a `Variables` or an `Expr`.
    pub resources: Vec<Stmt>,
    pub body: Block,
    pub catches: Vec<Catch>,
    pub finally: Option<Block>,
}

#[derive(Clone, Debug)]
pub struct Catch {
    pub modifiers: Modifiers,
    pub types: Vec<TypeRef>,
    pub name: Ident,
    pub body: Block,
}

/// The constructor that `this(...)` or `super(...)` calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ConstructorCall {
    This,
    Super,
}

impl Stmt {
    pub fn constructor_call(&self) -> Option<ConstructorCall> {
        match &self.kind {
            StmtKind::Expr(Expr { kind: ExprKind::ConstructorCall { is_super, .. }, .. }) => {
                Some(if *is_super { ConstructorCall::Super } else { ConstructorCall::This })
            }
            _ => None,
        }
    }
}

impl Switch {
    /// Whether it has a pattern or `null` for a label, so that javac demands a case for every value.
    pub fn is_enhanced(&self) -> bool {
        self.cases.iter().any(|case| !case.patterns.is_empty() || case.has_null())
    }

    pub fn has_default(&self) -> bool {
        self.cases.iter().any(|case| case.is_default)
    }

    /// As a statement: one of its cases always runs.
    pub fn is_exhaustive(&self) -> bool {
        self.has_default() || self.is_enhanced()
    }
}

impl Case {
    pub fn has_null(&self) -> bool {
        self.labels.iter().any(|label| matches!(label.kind, ExprKind::Literal(Literal::Null)))
    }
}
