//! Source text to a syntax tree with spans, and javac's flow checks. Knows nothing of mutants.

pub mod ast;
mod charset;
mod diagnostic;
mod difference;
mod encoding;
pub mod flow;
mod lexer;
pub mod limits;
mod parser;
mod renaming;
mod source;

pub use charset::Charset;
pub use diagnostic::{Diagnostic, Severity};
pub use difference::difference;
pub use lexer::{Spelling, continues_word, tokens};
pub use parser::{is_fragment, parse, parse_expression, parse_member, parse_statements};
pub use renaming::with_names_of;
pub use source::{Edit, SourceError, SourceFile, Span};

/// Runs a test with the stack that the product gives its own threads.
#[cfg(test)]
pub fn on_large_stack(test: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 20).spawn_scoped(scope, test).unwrap();
    });
}
