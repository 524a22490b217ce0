//! What the judge needs to know about tests: whether one can be written for a witness, and whether
//! a JVM finds one.

use std::time::Duration;

use crate::interpreter::{Input, Witness};
use crate::trials::Effort;

pub trait Tester {
    fn access(&self, witness: &Witness) -> Access;

    /// Gets the JVM ready for this mutant. Gives the answer if no search can follow.
    fn prepare(&mut self) -> Option<Searched>;

    /// Searches on a JVM. The values of `hints` are worth trying. A witness stays with the tester.
    fn search(&mut self, effort: Effort, time: Duration, hints: &[Input]) -> Searched;
}

/// What a test needs to show a witness of the interpreter's.
#[derive(Clone, Debug, PartialEq)]
pub enum Access {
    /// Nothing that a JVM could spare it.
    Plain,
    /// Something that a test may do, but that a sequence of calls could do better: a mock, or
    /// reflection on an injected or static field.
    Awkward,
    /// Private state, which this describes.
    Private(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Searched {
    Killed,
    Diverged,
    /// Why not, and whether time or a failure ended the search, so that another might do better.
    Nothing {
        reason: String,
        was_cut_short: bool,
    },
    /// There is no JVM.
    NotRun,
}
