//! Decides whether a mutant of a Java method is equivalent.

// Data flows one way: each module uses only those above it.
mod java;

mod ir;

mod mutate;

mod exec;

mod lower;

mod solver;

mod detect;

mod import;

mod report;

#[doc(hidden)]
pub mod cli;

#[cfg(test)]
mod fuzz;
