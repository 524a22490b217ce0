//! Where two versions of a file differ.

use super::lexer::{Token, TokenKind, tokenize};
use super::{Edit, SourceFile, Span};

/// The shortest run of the original's tokens that covers every difference, with the changed
/// file's text for it. Layout, comments and the name of the first class do not count. Equal files
/// give an empty edit at the start.
pub fn difference(original: &SourceFile, changed: &SourceFile) -> Edit {
    let (old, new) = (tokenize(original, original.span()), tokenize(changed, changed.span()));
    let renaming = class_name(&old).zip(class_name(&new));
    let same = |(a, b): &(&Token, &Token)| match (&a.kind, &b.kind) {
        (TokenKind::Identifier(_), TokenKind::Identifier(_)) => {
            a.kind == b.kind || Some((&a.kind, &b.kind)) == renaming
        }
        _ => original.slice(a.span) == changed.slice(b.span),
    };
    let start = old.iter().zip(&new).take_while(same).count();
    let (old_rest, new_rest) = (&old[start..], &new[start..]);
    if old_rest.is_empty() && new_rest.is_empty() {
        return Edit { span: Span::at(0), replacement: String::new() };
    }
    let common_end = old_rest.iter().rev().zip(new_rest.iter().rev()).take_while(same).count();
    let differing = |rest: &[Token]| match &rest[..rest.len() - common_end] {
        [] => rest.first().map_or(Span::at(0), |next| Span::at(next.span.start)),
        [only] => only.span,
        [first, .., last] => first.span.to(last.span),
    };
    Edit { span: differing(old_rest), replacement: changed.slice(differing(new_rest)).to_owned() }
}

fn class_name(tokens: &[Token]) -> Option<&TokenKind> {
    let declares = |pair: &&[Token]| {
        let is_keyword = matches!(pair[0].symbol(), "class" | "interface" | "enum");
        (is_keyword || pair[0].is_word("record")) && pair[1].identifier().is_some()
    };
    tokens.windows(2).find(declares).map(|pair| &pair[1].kind)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_code_counts() {
        let original = SourceFile::new("A.java", "class A { A() { x = a < b ? 1 : c; } }");
        for (changed, from, to) in [
            ("class B {\n B() { /* m */ x = a<=b ? 1 : c; } }", "<", "<="),
            ("class A { A() { x = a > b ? 2 : c; } }", "< b ? 1", "> b ? 2"),
            ("class A { A() { x = a < b ? 1 : c++; } }", "", "++"),
            ("class A { A() { } }", "x = a < b ? 1 : c;", ""),
            ("class B { B() { x = a < b ? 1 : c; } }", "", ""),
        ] {
            let edit = difference(&original, &SourceFile::new("B.java", changed));
            assert_eq!((original.slice(edit.span), edit.replacement.as_str()), (from, to));
        }
    }
}
