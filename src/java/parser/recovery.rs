//! Passes over a member that cannot be parsed, so that it does not cost the file.

use rustc_hash::FxHashSet;

use super::input::{Fault, Tokens, identifier};
use super::types::modifiers;
use crate::java::ast::{Ident, Member, MemberKind, Skipped};

/// Consumes at least one token. The braces of the input must balance.
pub fn skip_member(input: Tokens<'_>, failure: nom::Err<Fault>) -> (Tokens<'_>, Member) {
    let diagnostic = input.diagnose(failure);
    let rest = after_member(input);
    let mut seen = FxHashSet::default();
    let names = input.until(rest).iter().filter_map(|token| token.identifier());
    let mentions = names.filter(|&name| seen.insert(name)).cloned().collect();
    let kind = MemberKind::Skipped(Skipped { name: declared_name(input), mentions, diagnostic });
    (rest, Member { kind, span: input.span_until(rest), expression_count: 0 })
}

/// A member ends with a `;`, or with a `}` that no more of an expression follows.
fn after_member(mut input: Tokens<'_>) -> Tokens<'_> {
    loop {
        let symbol = input.symbol();
        input = input.after_group().unwrap_or(input.skip(1));
        let next = input.symbol();
        let continues = next.starts_with(|c: char| c.is_ascii_punctuation())
            && !matches!(next, "{" | "@" | "<");
        if symbol == ";" || symbol == "{" && !continues || next == "}" || input.is_at_end() {
            return input;
        }
    }
}

/// The last name before the member's parameters, value or body, or the first after `class`.
fn declared_name(input: Tokens) -> Option<Ident> {
    let mut rest = modifiers(input).map_or(input, |(rest, _)| rest);
    let mut name = None;
    while !matches!(rest.symbol(), "(" | "=" | ";" | "{" | "}" | "extends" | "implements")
        && !rest.is_at_end()
    {
        if rest.token(0).identifier().is_some() {
            name = identifier(rest).ok().map(|(_, name)| name);
        }
        rest = rest.after_group().unwrap_or(rest.skip(1));
    }
    name
}
