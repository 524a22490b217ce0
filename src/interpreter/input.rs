//! The inputs of one call, as plain data.

use crate::ir::{ClassName, FieldId, Type};

/// The arguments and fields that an entry method starts with.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Input {
    /// Without `this`.
    pub args: Vec<Datum>,
    /// Static fields and fields of `this`. One that is not listed keeps its initial value.
    pub fields: Vec<(FieldId, Datum)>,
}

/// A value. Its place's declared type says which kind of integer, box or array it is.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Null,
    Boolean(bool),
    Integer(i64),
    /// A `float` is held exactly.
    Real(f64),
    /// A `String`, or the text of a builder.
    Text(Vec<u16>),
    Array(Vec<Datum>),
    /// An object of a given class. A field that is not listed keeps its initial value.
    Object {
        class: ClassName,
        fields: Vec<(FieldId, Datum)>,
    },
    Enum {
        class: ClassName,
        ordinal: usize,
    },
    /// A value whose type is narrower than its place's, such as an `Integer` in an `Object`.
    Typed(Type, Box<Datum>),
    /// Some object of a type that eqmut cannot see.
    Mock,
    /// The same array or object as one that comes earlier: `this`, the arguments, the fields.
    Alias(Root),
    /// A `Throwable` that a run has made. It is never an input.
    Exception(Box<Exception>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Exception {
    pub class: ClassName,
    pub message: Message,
    pub cause: Datum,
    pub fields: Vec<(FieldId, Datum)>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Message {
    Absent,
    /// The program wrote it, so it is behaviour.
    Written(Vec<u16>),
    /// The JVM or the JDK wrote it, and another release may word it otherwise.
    OfTheJdk,
    /// As where the class overrides `getMessage`.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Root {
    This,
    Arg(usize),
    Field(FieldId),
}
