//! The type checker: an index of the given classes, and a typed tree for each method.
//!
//! Most programs use classes that are not given. What comes from one with no class file has an
//! unknown type until its context settles one, and nothing is guessed that could change a program's
//! meaning.

mod check;
mod closure_slots;
mod compiled;
mod declare;
mod facts;
mod index;
mod jdk;
mod lineage;
mod lombok;
mod openness;
mod overriding;
mod scope;
mod slots;
pub mod tree;
mod ty;
mod unlisted;
mod variables;
mod view;

pub use check::tokens;
use closure_slots::closure_bodies;
pub use compiled::Compiled;
pub use facts::{Fact, Facts, Origin};
pub use index::*;
pub use ty::{Bindings, Ty};
use variables::Signature;
pub use view::{Edited, View};
