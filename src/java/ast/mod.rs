//! The syntax tree of Java 25. Every node has a span, and parentheses are kept.

mod declaration;
mod expression;
mod pattern;
mod statement;
mod types;
mod walk;

use std::sync::Arc;

pub use declaration::*;
pub use expression::*;
pub use pattern::*;
pub use statement::*;
pub use types::*;
pub use walk::Node;

use super::Span;

/// An identifier, with its Unicode escapes resolved.
pub type Name = Arc<str>;

#[derive(Clone, Debug)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}
