//! Expressions and their operators.

use std::sync::Arc;

use super::{Block, Ident, Member, Parameter, Pattern, Switch, TypeRef};
use crate::java::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub id: ExprId,
    pub kind: ExprKind,
    pub span: Span,
}

/// An index into side tables, unique within the [`Member`] of a top-level or nested class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    /// A variable or a field; as a `target`, also a class or the start of a package's name.
    Name(Ident),
    /// `this` or `Outer.this`.
    This(Option<Box<Expr>>),
    /// `super` or `Outer.super`; only as a `target`.
    Super(Option<Box<Expr>>),
    Parenthesized(Box<Expr>),
    /// Any `a.b`: a field, an array's length, or a part of a qualified name.
    Field {
        target: Box<Expr>,
        name: Ident,
    },
    Index {
        array: Box<Expr>,
        index: Box<Expr>,
    },
    Call {
        target: Option<Box<Expr>>,
        type_arguments: Box<[TypeRef]>,
        name: Ident,
        arguments: Vec<Expr>,
    },
    /// `this(...)`, `super(...)` or `outer.super(...)`, as an expression statement.
    ConstructorCall {
        is_super: bool,
        outer: Option<Box<Expr>>,
        type_arguments: Box<[TypeRef]>,
        arguments: Vec<Expr>,
    },
    New(Box<New>),
    /// `new int[2][]` has the type `int[][]` and one length; `new int[] {1}` has none, and
    /// an `ArrayLiteral` for its elements.
    NewArray {
        ty: TypeRef,
        lengths: Vec<Expr>,
        elements: Option<Box<Expr>>,
    },
    /// `{1, 2}`, which takes its type from where it stands.
    ArrayLiteral(Vec<Expr>),
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    /// `++` or `--`.
    Step {
        op: StepOp,
        operand: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        op_span: Span,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// `op` is that of a compound assignment.
    Assign {
        op: Option<BinaryOp>,
        op_span: Span,
        target: Box<Expr>,
        value: Box<Expr>,
    },
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Cast {
        ty: TypeRef,
        /// The later types of an intersection, `(A & B & C)`.
        bounds: Box<[TypeRef]>,
        operand: Box<Expr>,
    },
    InstanceOf {
        operand: Box<Expr>,
        pattern: Box<Pattern>,
    },
    Switch(Switch),
    Lambda {
        parameters: Vec<Parameter>,
        body: LambdaBody,
    },
    /// The name is `new` for a constructor.
    MethodRef {
        target: Box<Expr>,
        name: Ident,
    },
    /// A method reference's target that cannot be read as a name: `int[]` or `List<T>`.
    Type(TypeRef),
    ClassLiteral(TypeRef),
}

#[derive(Clone, Debug)]
pub struct New {
    /// The `a` of `a.new B()`.
    pub outer: Option<Expr>,
    /// The constructor's own, as in `new <T>B()`.
    pub type_arguments: Vec<TypeRef>,
    pub ty: TypeRef,
    pub arguments: Vec<Expr>,
    /// The members of an anonymous class.
    pub body: Option<Vec<Member>>,
}

#[derive(Clone, Debug)]
pub enum LambdaBody {
    Expr(Box<Expr>),
    Block(Block),
}

/// A literal's value. The `2147483648` of `-2147483648` is `i32::MIN`, and likewise for `long`.
#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Boolean(bool),
    Char(u16),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    /// UTF-16 code units.
    String(Arc<[u16]>),
    Null,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StepOp {
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Mul,
    Div,
    Rem,
    Add,
    Sub,
    Shl,
    Shr,
    Ushr,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    BitAnd,
    BitXor,
    BitOr,
    And,
    Or,
}

/// How tightly a form of expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    Assignment,
    Conditional,
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Relational,
    Shift,
    Additive,
    Multiplicative,
    Prefix,
    Postfix,
    Primary,
}

impl ExprId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Expr {
    pub fn without_parentheses(&self) -> &Expr {
        match &self.kind {
            ExprKind::Parenthesized(inner) => inner.without_parentheses(),
            _ => self,
        }
    }

    pub fn precedence(&self) -> Precedence {
        match &self.kind {
            ExprKind::Assign { .. } | ExprKind::Lambda { .. } => Precedence::Assignment,
            ExprKind::Conditional { .. } => Precedence::Conditional,
            ExprKind::Binary { op, .. } => op.precedence(),
            ExprKind::InstanceOf { .. } => Precedence::Relational,
            ExprKind::Step { op, .. } if !op.is_prefix() => Precedence::Postfix,
            ExprKind::Step { .. }
            | ExprKind::Unary { .. }
            | ExprKind::Cast { .. }
            | ExprKind::Switch(_) => Precedence::Prefix,
            _ => Precedence::Primary,
        }
    }

    /// Whether Java allows it to stand as a statement.
    pub fn is_statement(&self) -> bool {
        use ExprKind::*;
        matches!(
            self.kind,
            Assign { .. } | Step { .. } | Call { .. } | ConstructorCall { .. } | New(_)
        )
    }
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            UnaryOp::Plus => "+",
            UnaryOp::Minus => "-",
            UnaryOp::Not => "!",
            UnaryOp::Complement => "~",
        }
    }
}

impl StepOp {
    pub fn is_prefix(self) -> bool {
        matches!(self, StepOp::PreIncrement | StepOp::PreDecrement)
    }

    pub fn is_increment(self) -> bool {
        matches!(self, StepOp::PreIncrement | StepOp::PostIncrement)
    }

    pub fn symbol(self) -> &'static str {
        if self.is_increment() { "++" } else { "--" }
    }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Mul => "*",
            BinaryOp::Div => "/",
            BinaryOp::Rem => "%",
            BinaryOp::Add => "+",
            BinaryOp::Sub => "-",
            BinaryOp::Shl => "<<",
            BinaryOp::Shr => ">>",
            BinaryOp::Ushr => ">>>",
            BinaryOp::Lt => "<",
            BinaryOp::Le => "<=",
            BinaryOp::Gt => ">",
            BinaryOp::Ge => ">=",
            BinaryOp::Eq => "==",
            BinaryOp::Ne => "!=",
            BinaryOp::BitAnd => "&",
            BinaryOp::BitXor => "^",
            BinaryOp::BitOr => "|",
            BinaryOp::And => "&&",
            BinaryOp::Or => "||",
        }
    }

    pub fn precedence(self) -> Precedence {
        use BinaryOp::*;
        match self {
            Mul | Div | Rem => Precedence::Multiplicative,
            Add | Sub => Precedence::Additive,
            Shl | Shr | Ushr => Precedence::Shift,
            Lt | Le | Gt | Ge => Precedence::Relational,
            Eq | Ne => Precedence::Equality,
            BitAnd => Precedence::BitAnd,
            BitXor => Precedence::BitXor,
            BitOr => Precedence::BitOr,
            And => Precedence::And,
            Or => Precedence::Or,
        }
    }

    pub fn is_comparison(self) -> bool {
        matches!(self.precedence(), Precedence::Relational | Precedence::Equality)
    }
}
