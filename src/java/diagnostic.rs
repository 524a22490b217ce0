//! A message about a place in a file.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::{SourceFile, Span};

/// It displays as `file:line:column: message`; [`Diagnostic::render`] adds the source line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub message: String,
    pub path: PathBuf,
    pub span: Span,
    pub line: u32,
    pub column: u32,
    excerpt: Box<Excerpt>,
}

/// The part of the source line to show, and the bytes of it to underline.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    text: String,
    marked: Range<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// The most characters shown on each side of the place.
const CONTEXT: usize = 120;

impl Diagnostic {
    pub fn new(file: &SourceFile, span: Span, message: impl Into<String>) -> Diagnostic {
        let (line, column) = file.line_column(span.start);
        let whole = file.line_span(line).unwrap_or_default();
        let before = file.slice(Span { start: whole.start, end: span.start.min(whole.end) });
        let after = file.slice(Span { start: span.start, end: whole.end });
        let before = &before[before.char_indices().nth_back(CONTEXT).map_or(0, |(at, _)| at)..];
        let after = &after[..after.char_indices().nth(CONTEXT).map_or(after.len(), |(at, _)| at)];
        let marked = before.len()..before.len() + file.slice(span).len().min(after.len());
        let excerpt = Box::new(Excerpt { text: [before, after].concat(), marked });
        Diagnostic { message: message.into(), path: file.path.clone(), span, line, column, excerpt }
    }

    /// Several lines, as a compiler prints them, with terminal colours if `styled`.
    pub fn render(&self, severity: Severity, styled: bool) -> String {
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let snippet = Snippet::source(&self.excerpt.text)
            .path(self.path.to_string_lossy())
            .line_start(self.line as usize)
            .annotation(AnnotationKind::Primary.span(self.excerpt.marked.clone()));
        let renderer = if styled { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[level.primary_title(&self.message).element(snippet)])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.path.display(), self.line, self.column, self.message)
    }
}

impl std::error::Error for Diagnostic {}
