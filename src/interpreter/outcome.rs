//! What a run shows, as plain data.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Datum, Input};
use crate::ir::{ClassName, FieldId, MethodId};

/// An input that tells a mutant from its original, with what each does on it.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub entry: MethodId,
    pub input: Input,
    pub original: Outcome,
    pub mutant: Outcome,
    /// How the JVM must treat `assert` for the two to do this, if that matters.
    pub assertions: Option<Assertions>,
}

/// Whether `assert` statements run. Maven and Gradle turn them on for tests.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Assertions {
    #[default]
    On,
    Off,
}

/// What differs between a mutant and its original. Where several things do, it is the first of
/// these, so `Message` means that nothing else differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Shows {
    /// What is returned, or whether the call ends.
    Result,
    /// Whether something is thrown, or its class, cause or fields.
    Exception,
    /// An argument or a field, after the call.
    State,
    /// What is printed.
    Output,
    /// The calls to the test's own objects, or to unseen code.
    Calls,
    /// The message of an exception.
    Message,
}

impl Shows {
    /// As it is written in reports.
    pub fn name(self) -> &'static str {
        match self {
            Shows::Result => "result",
            Shows::Exception => "exception",
            Shows::State => "state",
            Shows::Output => "output",
            Shows::Calls => "calls",
            Shows::Message => "message",
        }
    }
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

/// All the behaviour of one run.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub end: End,
    /// What `End::Throws` throws.
    pub exception: Option<Datum>,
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
    /// For people, with the class that the method was looked up in.
    pub name: String,
    /// Its plain name. A call through a supertype is the same call.
    pub method: Arc<str>,
    /// The receiver is first.
    pub args: Vec<Datum>,
}
