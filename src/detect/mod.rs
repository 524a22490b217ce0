//! Decides each mutant: the paper's algorithm, the default strategy and loop proofs.

mod settings;
mod verdict;

pub use settings::*;
pub use verdict::*;

pub use crate::batch::provisional::{Judge, Judgement, Stage, Subject, WitnessPool, convert};
