//! What a run shows, as plain data.

use super::{Datum, Input};
use crate::ir::{ClassName, FieldId, MethodId};

/// An input that tells a mutant from its original, with what each does on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub entry: MethodId,
    pub input: Input,
    pub original: Outcome,
    pub mutant: Outcome,
}

/// What one input shows about a pair of programs.
#[derive(Clone, Debug, PartialEq)]
pub enum Replay {
    Same,
    Killed(Box<Witness>),
    /// One side ends and the other does not.
    Diverged(Box<Witness>),
    /// A side reached something that the interpreter cannot run exactly: what, and where.
    Stuck(String),
    /// Neither side ended, or one ran too long to tell.
    TooLong,
}

/// What a search for a witness found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attack {
    /// `Killed` or `Diverged`.
    pub witness: Option<Replay>,
    /// Why some input could not be run to its end.
    pub stuck: Option<String>,
    /// The deadline did not cut the search short.
    pub finished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The entry's stored inputs.
    Quick,
    /// A search for new inputs, guided by both programs.
    Thorough,
}

/// All the behaviour of one run.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub end: End,
    /// The final contents of each argument that changed, by position.
    pub args: Vec<(usize, Datum)>,
    /// The final value of each static field, or field of `this`, that changed.
    pub fields: Vec<(FieldId, Datum)>,
    pub printed: Vec<u16>,
    /// The calls to unseen code, in order.
    pub calls: Vec<UnseenCall>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum End {
    /// `None` from a `void` method. A fragment returns an array of its outputs.
    Returns(Option<Datum>),
    Throws(ClassName),
    Exits(i32),
    /// It repeats a state, or is still running far longer than the other side.
    Running,
    /// It stopped at something that the interpreter cannot run exactly: what, and where.
    Stuck(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct UnseenCall {
    pub name: String,
    /// The receiver is first.
    pub args: Vec<Datum>,
}
