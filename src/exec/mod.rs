//! Runs the core language: trial inputs, witness replay and the step budget.

mod input;
mod outcome;

pub use input::*;
pub use outcome::*;
