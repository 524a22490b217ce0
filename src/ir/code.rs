//! Statements and expressions of the core language.
//!
//! An [`Expr`] has no effect and never throws, so it may be evaluated at any time, twice, or not
//! at all. Every effect is a [`Stmt`], in Java's order of evaluation, and every exception of the
//! JVM's own is an explicit [`Check`].

use super::library::Function;
use super::{ClassName, FieldId, Literal, MethodId, Type, Unseen};

pub type Block = Vec<Stmt>;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub at: Position,
}

/// The same code, wherever it stands.
impl PartialEq for Stmt {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// A place in the method's file. Both count from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    /// The value has the place's type. `declares` marks a local's declaration, for printing.
    Assign {
        place: Place,
        value: Expr,
        declares: bool,
    },
    Check(Check),
    If {
        condition: Expr,
        then: Block,
        otherwise: Block,
    },
    /// Jumps to the arm with the `int` value among its keys, else to the default arm, else past
    /// the end. An arm falls through into the next.
    Switch {
        value: Expr,
        arms: Vec<Arm>,
    },
    Loop(Loop),
    /// A block that [`StmtKind::Break`] can leave. Java's `break` leaves one around the loop, and
    /// `continue` one around the loop's body, before the `for` update.
    Labelled {
        label: Label,
        body: Block,
    },
    Break(Label),
    Return(Option<Expr>),
    /// Throws a reference that is not null.
    Throw(Expr),
    Try {
        body: Block,
        catches: Vec<Catch>,
        finally: Block,
    },
    /// A zeroed array of type `ty`, with one length, not negative, for each dimension given.
    NewArray {
        target: LocalId,
        ty: Type,
        lengths: Vec<Expr>,
    },
    /// A zeroed object of a given class or a known `Throwable`. Its constructor is called next.
    NewObject {
        target: LocalId,
        class: ClassName,
    },
    /// Calls given code. A receiver is the first argument, and is not null.
    Call {
        target: Option<LocalId>,
        method: MethodId,
        dispatch: Dispatch,
        args: Vec<Expr>,
    },
    /// Calls a JDK method that the interpreter runs. A receiver is as for `Call`.
    Library {
        target: Option<LocalId>,
        function: &'static Function,
        args: Vec<Expr>,
    },
    /// Runs code that eqmut cannot see, which may throw and change whatever it can reach.
    Unseen {
        target: Option<LocalId>,
        code: Unseen,
        args: Vec<Expr>,
    },
    /// Java that has no translation. It blocks a verdict only where it is reached.
    Unsupported {
        construct: String,
    },
}

/// `while (true) { test; if (!condition) break; body }`, entered at `body` for a `do` loop.
#[derive(Clone, Debug, PartialEq)]
pub struct Loop {
    pub tests_first: bool,
    /// The effects of evaluating the condition.
    pub test: Block,
    pub condition: Expr,
    /// The body, then the `for` update.
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub keys: Vec<i32>,
    pub is_default: bool,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    pub classes: Vec<ClassName>,
    pub exception: LocalId,
    pub body: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dispatch {
    Direct,
    /// A given class or a test may override the method: see `Program::dispatch`.
    Virtual,
}

/// Throws the JVM's own exception unless the condition holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Check {
    NonNull(Expr),
    /// An `int` or `long` divisor.
    NonZero(Expr),
    /// The index lies within the array, which is not null.
    Index {
        array: Expr,
        index: Expr,
    },
    /// An array length is not negative.
    Size(Expr),
    /// The reference is null or an instance of the type.
    Cast(Expr, Type),
    /// The reference is null or fits the array's element type at run time.
    Store {
        array: Expr,
        value: Expr,
    },
}

impl Check {
    /// The class of the exception thrown.
    pub fn exception(&self) -> &'static str {
        match self {
            Check::NonNull(_) => "java.lang.NullPointerException",
            Check::NonZero(_) => "java.lang.ArithmeticException",
            Check::Index { .. } => "java.lang.ArrayIndexOutOfBoundsException",
            Check::Size(_) => "java.lang.NegativeArraySizeException",
            Check::Cast(..) => "java.lang.ClassCastException",
            Check::Store { .. } => "java.lang.ArrayStoreException",
        }
    }
}

/// Somewhere that holds a value. The checks that guard it come before its use.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Local(LocalId),
    Static(FieldId),
    Field(Box<Expr>, FieldId),
    Element { array: Box<Expr>, index: Box<Expr> },
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub ty: Type,
    pub kind: ExprKind,
}

/// Operands are already promoted: `byte`, `short` and `char` count as `int`, with or without a
/// `Convert`, and the result of arithmetic is `int`, `long`, `float` or `double`.
#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Literal(Literal),
    Read(Place),
    Length(Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// Both operands have the result's type, but for a shift count, which is an `int`.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Both operands are numbers of one type, or, for `Eq` and `Ne`, booleans or references.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// A primitive conversion to the expression's type.
    Convert(Box<Expr>),
    Choose {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    InstanceOf(Box<Expr>, Type),
    /// `Integer.valueOf` and its like, by the expression's type.
    Box(Box<Expr>),
    /// The value in a box that is not null.
    Unbox(Box<Expr>),
    /// The ordinal of an enum constant that is not null.
    Ordinal(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    /// `!` on a boolean, `~` on an integer.
    Not,
}

/// On booleans, `And` and `Or` also stand for `&&` and `||` whose right side has no effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Ushr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

/// An index into [`Method::locals`](super::Method::locals).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LocalId(pub u32);

/// Unique in its method.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

impl Stmt {
    /// The blocks directly inside this statement, in source order.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StmtKind::If { then, otherwise, .. } => vec![then, otherwise],
            StmtKind::Switch { arms, .. } => arms.iter().map(|arm| &arm.body).collect(),
            StmtKind::Loop(Loop { test, body, .. }) => vec![test, body],
            StmtKind::Labelled { body, .. } => vec![body],
            StmtKind::Try { body, catches, finally } => std::iter::once(body)
                .chain(catches.iter().map(|catch| &catch.body))
                .chain([finally])
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Block> {
        match &mut self.kind {
            StmtKind::If { then, otherwise, .. } => vec![then, otherwise],
            StmtKind::Switch { arms, .. } => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            StmtKind::Loop(Loop { test, body, .. }) => vec![test, body],
            StmtKind::Labelled { body, .. } => vec![body],
            StmtKind::Try { body, catches, finally } => std::iter::once(body)
                .chain(catches.iter_mut().map(|catch| &mut catch.body))
                .chain([finally])
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Visits each of [`Stmt::expressions`], and every expression inside those.
    pub fn walk_expressions<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        self.expressions().into_iter().for_each(|expr| expr.walk(visit));
    }

    /// The expressions of this statement itself, not of its blocks.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StmtKind::Assign { place, value, .. } => [place.operands(), vec![value]].concat(),
            StmtKind::Check(Check::Index { array, index: other })
            | StmtKind::Check(Check::Store { array, value: other }) => vec![array, other],
            StmtKind::Check(
                Check::NonNull(only)
                | Check::NonZero(only)
                | Check::Size(only)
                | Check::Cast(only, _),
            )
            | StmtKind::If { condition: only, .. }
            | StmtKind::Switch { value: only, .. }
            | StmtKind::Loop(Loop { condition: only, .. })
            | StmtKind::Return(Some(only))
            | StmtKind::Throw(only) => vec![only],
            StmtKind::NewArray { lengths: args, .. }
            | StmtKind::Call { args, .. }
            | StmtKind::Library { args, .. }
            | StmtKind::Unseen { args, .. } => args.iter().collect(),
            StmtKind::Labelled { .. }
            | StmtKind::Break(_)
            | StmtKind::Return(None)
            | StmtKind::Try { .. }
            | StmtKind::NewObject { .. }
            | StmtKind::Unsupported { .. } => Vec::new(),
        }
    }
}

/// Visits every statement of a block, outer ones first.
pub fn walk<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
    for stmt in block {
        visit(stmt);
        for inner in stmt.blocks() {
            walk(inner, visit);
        }
    }
}

impl Catch {
    pub fn uses_exception(&self) -> bool {
        let (exception, mut is_used) = (ExprKind::Read(Place::Local(self.exception)), false);
        walk(&self.body, &mut |stmt| {
            is_used |= matches!(stmt.kind, StmtKind::Unsupported { .. });
            stmt.walk_expressions(&mut |expr| is_used |= expr.kind == exception);
        });
        is_used
    }
}

impl Place {
    pub fn field(&self) -> Option<FieldId> {
        match self {
            Place::Static(field) | Place::Field(_, field) => Some(*field),
            Place::Local(_) | Place::Element { .. } => None,
        }
    }

    fn operands(&self) -> Vec<&Expr> {
        match self {
            Place::Local(_) | Place::Static(_) => Vec::new(),
            Place::Field(object, _) => vec![object],
            Place::Element { array, index } => vec![array, index],
        }
    }
}

impl Expr {
    /// Visits this expression and every one inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Read(place) => place.operands().into_iter().for_each(|e| e.walk(visit)),
            ExprKind::Length(only)
            | ExprKind::Unary(_, only)
            | ExprKind::Convert(only)
            | ExprKind::InstanceOf(only, _)
            | ExprKind::Box(only)
            | ExprKind::Unbox(only)
            | ExprKind::Ordinal(only) => only.walk(visit),
            ExprKind::Binary(_, left, right) | ExprKind::Compare(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            ExprKind::Choose { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|e| e.walk(visit));
            }
        }
    }
}
