//! The result of one step of a strategy.

use std::ops::ControlFlow::{self, Break, Continue};

use super::Judgement;

/// A step either settles the mutant or lets the next one try.
pub type Step = ControlFlow<Box<Judgement>>;

pub fn finish(judgement: Option<Judgement>) -> Step {
    judgement.map_or(Continue(()), |judgement| Break(Box::new(judgement)))
}
