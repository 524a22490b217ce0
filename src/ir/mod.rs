//! The core language, and the translation into it: the one place where Java's rules live.
//!
//! The interpreter and the encoder both consume it, so each checks the other.

pub mod arith;
mod code;
pub mod library;
mod program;
mod types;

pub use code::*;
pub use program::*;
pub use types::*;
