//! Names and types: an index of the given classes, and a typed tree for each method.
//!
//! Most programs use classes that are not given. What comes from those has an unknown type until
//! its context settles one, and nothing is guessed that could change a program's meaning.

mod check;
mod declare;
mod facts;
mod index;
mod jdk;
mod openness;
mod overriding;
mod scope;
pub mod tree;
mod ty;
mod unlisted;
mod view;

pub use check::tokens;
pub use facts::{Fact, Facts, Origin};
pub use index::*;
pub use ty::{Bindings, Ty};
pub use view::{Edited, View};
