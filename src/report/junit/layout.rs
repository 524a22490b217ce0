//! Indents Java source, and breaks its long lines.

use crate::java::{self, SourceFile};

const LINE_WIDTH: usize = 100;

/// A member of the test class.
pub fn indented(member: &str) -> String {
    let indent = |line: &str| if line.is_empty() { "\n".into() } else { format!("    {line}\n") };
    member.lines().map(indent).collect()
}

/// A comment's words in lines that start with `prefix`.
pub fn wrap(prefix: &str, text: &str) -> String {
    fill(text.split_inclusive(' '), prefix, prefix)
}

/// A long statement is broken after its commas. One that has lines of its own keeps them.
pub fn statement(code: &str) -> String {
    if code.is_empty() || code.contains('\n') {
        return if code.is_empty() { "\n".into() } else { indented(&indented(code)) };
    }
    let file = SourceFile::new("", code);
    let commas = java::tokens(&file, file.span()).into_iter().map(|token| token.range());
    let ends = commas.filter(|token| code[token.start..].starts_with(", ")).map(|it| it.end + 1);
    let mut start = 0;
    let pieces = ends.chain([code.len()]).map(|end| &code[std::mem::replace(&mut start, end)..end]);
    fill(pieces, &" ".repeat(8), &" ".repeat(16))
}

fn fill<'a>(pieces: impl Iterator<Item = &'a str>, first: &str, later: &str) -> String {
    let (mut text, mut line) = (String::new(), first.to_owned());
    for (index, piece) in pieces.enumerate() {
        if index > 0 && line.len() + piece.trim_end().len() > LINE_WIDTH {
            text += &format!("{}\n", line.trim_end());
            line = later.to_owned();
        }
        line += piece;
    }
    format!("{text}{line}\n")
}
