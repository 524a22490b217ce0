//! Runs the core language on concrete values, and compares what two programs do on one input.
//!
//! It never guesses. A run that reaches something which it cannot do exactly is *stuck*, and shows
//! only what it did until then.

mod baseline;
pub mod bytecode;
pub mod compile;
mod difference;
pub mod endless;
mod executable;
pub mod footprint;
pub mod heap;
mod initialise;
mod input;
mod json;
pub mod limits;
pub mod load;
pub mod machine;
pub mod native;
mod outcome;
mod privacy;
pub mod rank;
pub mod replay;
mod rounding;
pub mod runner;
pub mod snapshot;
mod start;
#[cfg(test)]
mod tests;
mod world;

pub use baseline::Baseline;
pub use endless::{LEAST_STEPS, RATIO};
pub use executable::Executable;
pub use initialise::Construction;
pub use input::*;
pub use load::is_builder;
pub use native::evaluate;
pub use outcome::*;
pub use privacy::getters;
pub use replay::replay;
pub use snapshot::differ;
