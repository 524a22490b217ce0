//! Decides whether a mutant of a Java method is equivalent.
//!
//! [`check`] makes and judges all mutants of a class, and [`compare`] judges one pair. Each result
//! is a [`Record`], with the fields of the command line's JSON.
//!
//! ```no_run
#![doc = include_str!("../examples/library.rs")]
//! ```

// Data flows one way: each module uses only those above it.
mod jdk;

mod classpath;

mod java;

mod ir;

mod typing;

mod translate;

mod workspace;

mod mutate;

mod interpreter;

mod trials;

mod term;

mod symbolic;

mod solver;

mod jvm;

mod detect;

mod import;

mod report;

mod score;

mod batch;

#[doc(hidden)]
pub mod cli;

#[cfg(test)]
mod fuzz;

mod api;

pub use api::{Options, Solver, check, compare};
pub use batch::Error;
pub use detect::Verdict;
pub use interpreter::{Assertions, Shows};
pub use java::Diagnostic;
pub use report::record::{
    BoundsRecord, Change, EntryRecord, Finding, Imported, Record, TestRecord, WitnessRecord,
};
