//! What an instruction does, as far as a mutator cares. A report's entry, a class file and the
//! source each tell a part of it, and `None` stands for what one of them does not tell.

use crate::ir::Type;
use crate::java::ast::BinaryOp;

#[derive(Clone, Debug, PartialEq)]
pub enum Operation {
    /// A conditional jump. `is_order` tells `<`, `<=`, `>` and `>=` from tests of equality.
    Jump {
        is_order: Option<bool>,
        /// The comparison under which it is taken.
        relation: Option<BinaryOp>,
    },
    /// It is one of the operators.
    Arithmetic {
        operators: Vec<BinaryOp>,
        ty: Option<Type>,
    },
    Negation,
    /// An `iinc`.
    Increment(Option<i32>),
    Constant(Option<f64>),
    /// Of a primitive value.
    Read(Storage),
    /// Of the instance field of this name.
    Write(String),
    Call(Callee),
    Switch,
    Return,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Storage {
    Local(Option<Type>),
    Field(String),
    Element(Option<Type>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Callee {
    /// The class's name without its package and outer classes.
    pub owner: Option<String>,
    pub name: String,
    /// It is a method reference, and no call.
    pub is_reference: Option<bool>,
}

impl Operation {
    /// Whether both can describe one instruction.
    pub fn agrees_with(&self, other: &Operation) -> bool {
        use Operation::*;
        match (self, other) {
            (Jump { is_order, relation }, Jump { is_order: order, relation: other }) => {
                agree(is_order, order) && agree(relation, other)
            }
            (Arithmetic { operators, ty }, Arithmetic { operators: others, ty: other }) => {
                operators.iter().any(|op| others.contains(op)) && agree(ty, other)
            }
            // A description has a `float` with only as many digits as tell it from the next.
            (Constant(Some(one)), Constant(Some(other))) => {
                *one as f32 == *other as f32 || one.is_nan() && other.is_nan()
            }
            (Constant(_), Constant(_)) => true,
            (Increment(one), Increment(other)) => agree(one, other),
            (Read(Storage::Local(one)), Read(Storage::Local(other)))
            | (Read(Storage::Element(one)), Read(Storage::Element(other))) => agree(one, other),
            (Call(one), Call(other)) => {
                one.name == other.name
                    && agree(&one.owner, &other.owner)
                    && agree(&one.is_reference, &other.is_reference)
            }
            _ => self == other,
        }
    }

    pub fn jump(relation: BinaryOp) -> Operation {
        let is_order = !matches!(relation, BinaryOp::Eq | BinaryOp::Ne);
        Operation::Jump { is_order: Some(is_order), relation: Some(relation) }
    }

    /// The owner may be qualified, in the JVM's way or in Java's.
    pub fn call(owner: Option<&str>, name: &str) -> Operation {
        Operation::Call(Callee::new(owner, name, Some(false)))
    }
}

impl Callee {
    pub fn new(owner: Option<&str>, name: &str, is_reference: Option<bool>) -> Callee {
        // The compiler puts a number before the name of a local class; an anonymous one has no more.
        let simple = |name: &str| {
            let last = name.rsplit(['/', '.', '$']).next().unwrap_or(name);
            last.trim_start_matches(|c: char| c.is_ascii_digit()).to_owned()
        };
        Callee { owner: owner.map(simple), name: name.into(), is_reference }
    }
}

fn agree<T: PartialEq>(one: &Option<T>, other: &Option<T>) -> bool {
    one.is_none() || other.is_none() || one == other
}

/// The type that the JVM computes a primitive type in.
pub fn stack_type(ty: &Type) -> Option<Type> {
    match ty {
        Type::Long | Type::Float | Type::Double => Some(ty.clone()),
        _ => ty.is_primitive().then_some(Type::Int),
    }
}
