//! Runs the core language: trial inputs, witness replay and the step budget.

mod baseline;
mod bytecode;
mod compile;
mod difference;
mod endless;
mod executable;
mod footprint;
mod heap;
mod initialise;
mod input;
mod json;
mod limits;
mod load;
mod machine;
mod native;
mod outcome;
mod privacy;
mod replay;
mod runner;
mod snapshot;
mod standing;
mod start;
#[cfg(test)]
mod tests;
mod trials;
mod world;

pub use baseline::Baseline;
pub use endless::{LEAST_STEPS, RATIO};
pub use executable::Executable;
pub use input::*;
pub use load::is_builder;
pub use native::evaluate;
pub use outcome::*;
pub use privacy::getters;
pub use replay::replay;
pub use snapshot::differ;
pub use trials::{Trials, is_possible, shrink};
