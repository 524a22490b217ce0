//! The core language, and the translation into it: the one place where Java's rules live.
//!
//! The interpreter and the encoder both consume it, so each checks the other.

pub mod arith;
mod call_graph;
pub(crate) mod callbacks;
mod code;
mod hierarchy;
pub mod library;
mod liveness;
pub mod print;
mod program;
mod rename;
#[cfg(test)]
mod tests;
mod translate;
mod types;
pub mod typing;
mod unseen;
#[cfg(test)]
mod well_formed;
mod workspace;

pub use call_graph::{CallGraph, Entries};
pub use code::*;
pub use liveness::{Live, Locals};
pub use program::*;
pub use rename::Name;
pub use types::*;
pub use unseen::*;
pub use workspace::Workspace;
