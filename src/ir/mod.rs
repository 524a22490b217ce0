//! The core language: a small, typed Java in which every effect and every check is a statement.
//!
//! The interpreter and the symbolic executor both consume it, so each checks the other. *Given*
//! code is that of the source files; all other code is *unseen*.

pub mod arith;
mod call_graph;
pub mod callbacks;
mod code;
pub mod hierarchy;
pub mod library;
mod liveness;
pub mod print;
mod program;
mod rename;
mod types;
mod unseen;
#[cfg(test)]
pub mod well_formed;

pub use call_graph::{CallGraph, Entries};
pub use code::*;
pub use liveness::{Live, Locals};
pub use program::*;
pub use rename::Name;
pub use types::*;
pub use unseen::*;
