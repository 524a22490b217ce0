//! Runs the core language: trial inputs, witness replay and the step budget.

mod input;

pub use input::*;
