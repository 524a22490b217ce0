//! Source text to a typed tree with spans. Knows nothing of mutants.

pub mod ast;
mod diagnostic;
mod encoding;
pub mod limits;
mod source;

pub use diagnostic::{Diagnostic, Severity};
pub use source::{Edit, SourceError, SourceFile, Span};
