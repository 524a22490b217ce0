//! The typed tree: names are resolved and conversions are written out, but expressions still have
//! their effects.

use super::Ty;
use crate::ir::library::Function;
use crate::ir::{
    BinaryOp, ClassName, Comparison, Dispatch, FieldId, Label, Literal, Local, LocalId, MethodId,
    Type, UnaryOp, Unseen,
};
use crate::java::ast::Name;
use crate::java::{SourceFile, Span};

/// The code of one method.
pub struct Body<'a> {
    pub locals: Vec<Local>,
    pub parameter_count: usize,
    /// A constructor or `<clinit>` is put together from several members.
    pub parts: Vec<Part<'a>>,
    /// The locals that can be named after the last statement.
    pub visible: Vec<LocalId>,
    pub notes: Notes,
    /// Those inside other closures too.
    pub closures: Vec<Closure<'a>>,
}

/// The body of a lambda, or of a local or anonymous class's method.
pub struct Closure<'a> {
    pub id: MethodId,
    /// `None` for `void`.
    pub returns: Option<Type>,
    pub body: Body<'a>,
}

pub struct Part<'a> {
    pub source: &'a SourceFile,
    pub span: Span,
    pub statements: Vec<Stmt>,
    /// It is a field's initialiser or an initialiser block.
    pub is_initializer: bool,
}

/// What checking found out besides the tree.
#[derive(Clone, Debug, Default)]
pub struct Notes {
    /// Where javac would reject the code, and why.
    pub errors: Vec<(Span, String)>,
    /// The constant fields whose values stand in the tree.
    pub folded: Vec<FieldId>,
    pub hidden: Hidden,
    /// What the tree leaves out, though a change of it may matter: a description and the tokens.
    pub left_out: Vec<(&'static str, String)>,
}

/// The names used by code that the tree does not show.
#[derive(Clone, Debug, Default)]
pub struct Hidden {
    /// Methods by their names, and constructors by their classes' simple names.
    pub called: Vec<Name>,
    pub read: Vec<Name>,
    pub written: Vec<Name>,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    Declare(LocalId, Expr),
    Evaluate(Expr),
    If {
        condition: Expr,
        then: Vec<Stmt>,
        otherwise: Vec<Stmt>,
    },
    Loop {
        tests_first: bool,
        condition: Expr,
        body: Vec<Stmt>,
    },
    /// Runs the body for each element of an array, which is the body's [`ExprKind::Current`].
    Each {
        array: Expr,
        body: Vec<Stmt>,
    },
    /// On an `int` or a `String`.
    Switch {
        value: Expr,
        arms: Vec<Arm>,
    },
    Labelled(Label, Vec<Stmt>),
    Break(Label),
    Return(Option<Expr>),
    Throw(Expr),
    Try {
        body: Vec<Stmt>,
        catches: Vec<Catch>,
        finally: Vec<Stmt>,
    },
    Unsupported {
        construct: String,
        tokens: String,
    },
}

pub struct Arm {
    pub keys: Vec<Literal>,
    pub is_default: bool,
    pub body: Vec<Stmt>,
}

pub struct Catch {
    pub classes: Vec<ClassName>,
    pub exception: LocalId,
    pub body: Vec<Stmt>,
}

pub struct Expr {
    pub ty: Ty,
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    /// A constant expression's value, or `null`.
    Literal(Literal),
    Read(Variable),
    /// In a compound assignment, `value` starts with [`ExprKind::Current`].
    Assign {
        target: Variable,
        value: Box<Expr>,
        form: Assignment,
    },
    /// The old value of the innermost compound assignment's variable.
    Current,
    Length(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// `&&` for `And`, and `||` for `Or`.
    ShortCircuit(BinaryOp, Box<Expr>, Box<Expr>),
    Concatenate(Box<Expr>, Box<Expr>),
    Choose {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Convert(Conversion, Box<Expr>),
    InstanceOf {
        value: Box<Expr>,
        ty: Type,
        binding: Option<LocalId>,
    },
    Ordinal(Box<Expr>),
    /// A receiver is the first argument.
    Call(Callee, Vec<Expr>),
    /// Makes an object of the expression's class, and runs the constructor on it.
    New(Callee, Vec<Expr>),
    NewArray(Vec<Expr>),
    ArrayLiteral(Vec<Expr>),
    /// Runs the statements, and then has the expression's value.
    After(Vec<Stmt>, Box<Expr>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assignment {
    Simple,
    Compound,
    /// Compound, and its value is the old one.
    Postfix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Conversion {
    Primitive,
    Box,
    Unbox,
    /// To a supertype: only the static type changes.
    Widen,
    Cast,
    /// From the erasure of a generic member's type to its type here. javac checks this cast only
    /// where the context needs it.
    Unerase,
    /// Throws on null, and changes nothing.
    NonNull,
}

pub enum Variable {
    Local(LocalId),
    Static(FieldId),
    Field(Box<Expr>, FieldId),
    Element {
        array: Box<Expr>,
        index: Box<Expr>,
    },
    /// A field or element that cannot be seen, by its name and what it is reached from.
    Unseen(String, Vec<Expr>),
}

pub enum Callee {
    Given(MethodId, Dispatch),
    Library(&'static Function),
    /// The translation adds the types of the arguments and of the result to `detail`.
    Unseen(Unseen),
    /// Unseen code that is called through an object. If it is static, the object may be null.
    MaybeStatic(Unseen),
}

impl Expr {
    pub fn new(ty: impl Into<Ty>, kind: ExprKind, span: Span) -> Expr {
        Expr { ty: ty.into(), kind, span }
    }

    pub fn literal(value: Literal, ty: impl Into<Ty>, span: Span) -> Expr {
        Expr::new(ty, ExprKind::Literal(value), span)
    }

    pub fn int(value: i32, span: Span) -> Expr {
        Expr::literal(Literal::Int(value), Type::Int, span)
    }

    pub fn null(span: Span) -> Expr {
        Expr::literal(Literal::Null, Type::Null, span)
    }

    pub fn unseen(code: Unseen, args: Vec<Expr>, ty: impl Into<Ty>, span: Span) -> Expr {
        Expr::new(ty, ExprKind::Call(Callee::Unseen(code), args), span)
    }

    /// An operation that no test can observe, and whose meaning cannot be seen.
    pub fn opaque(name: &str, args: Vec<Expr>, ty: impl Into<Ty>, span: Span) -> Expr {
        Expr::unseen(Unseen::other(name), args, ty, span)
    }

    pub fn converted(self, how: Conversion, ty: impl Into<Ty>) -> Expr {
        let span = self.span;
        Expr::new(ty, ExprKind::Convert(how, Box::new(self)), span)
    }

    pub fn non_null(self) -> Expr {
        let ty = self.ty.clone();
        self.converted(Conversion::NonNull, ty)
    }

    /// With a statement, if there is one, that runs first.
    pub fn after(self, before: Option<Stmt>) -> Expr {
        let Some(before) = before else { return self };
        let (ty, span) = (self.ty.clone(), self.span);
        Expr::new(ty, ExprKind::After(vec![before], Box::new(self)), span)
    }

    /// The value, if this is a constant expression.
    pub fn constant(&self) -> Option<&Literal> {
        match &self.kind {
            ExprKind::Literal(Literal::Null) => None,
            ExprKind::Literal(value) => Some(value),
            _ => None,
        }
    }

    pub fn statement(self) -> Stmt {
        Stmt { span: self.span, kind: StmtKind::Evaluate(self) }
    }

    /// The statement `target = self;`.
    pub fn stored_in(self, target: Variable) -> Stmt {
        let (ty, span) = (self.ty.clone(), self.span);
        let assign = ExprKind::Assign { target, value: Box::new(self), form: Assignment::Simple };
        Expr::new(ty, assign, span).statement()
    }
}

impl Hidden {
    pub fn extend(&mut self, other: &Hidden) {
        self.called.extend_from_slice(&other.called);
        self.read.extend_from_slice(&other.read);
        self.written.extend_from_slice(&other.written);
    }
}
