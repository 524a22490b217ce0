//! Patterns, and the labels of a `switch`.

use nom::Parser;
use nom::combinator::opt;
use nom::multi::{separated_list0, separated_list1};
use nom::sequence::{delimited, preceded};

use super::expression::{conditional, expression};
use super::input::{Parsed, Tokens, before_case_arrow, identifier, nested, symbol, word};
use super::types::{modifiers, ty, variable_type};
use crate::java::Span;
use crate::java::ast::*;

/// What stands between `case` or `default` and the `:` or `->`.
#[derive(Default)]
pub struct Label {
    pub constants: Vec<Expr>,
    pub patterns: Vec<Pattern>,
    pub guard: Option<Expr>,
    pub is_default: bool,
}

/// A pattern, or the bare type after `instanceof`.
pub fn pattern(input: Tokens<'_>) -> Parsed<'_, Pattern> {
    let (rest, (ty, kind)) = if input.token(0).is_word("_") {
        let ty = TypeRef { kind: TypeKind::Inferred, span: Span::at(input.token(0).span.start) };
        (input.skip(1), (ty, PatternKind::Variable(None)))
    } else {
        (preceded(modifiers, variable_type), pattern_kind).parse(input)?
    };
    Ok((rest, Pattern { ty, kind, span: input.span_until(rest) }))
}

/// What follows a pattern's type.
fn pattern_kind(input: Tokens<'_>) -> Parsed<'_, PatternKind> {
    if input.symbol() == "(" {
        let components = separated_list0(symbol(","), |input| nested(input, pattern));
        return delimited(symbol("("), components, symbol(")"))
            .map(PatternKind::Record)
            .parse(input);
    }
    let named = |name: Option<Ident>| PatternKind::Variable(name.filter(|name| &*name.name != "_"));
    opt(identifier).map(named).parse(input)
}

pub fn label(input: Tokens<'_>) -> Parsed<'_, Label> {
    if input.symbol() == "default" {
        return Ok((input.skip(1), Label { is_default: true, ..Label::default() }));
    }
    let (rest, _) = symbol("case")(input)?;
    before_case_arrow(rest, |rest| {
        if starts_pattern(rest) {
            let (rest, (patterns, guard)) =
                (separated_list1(symbol(","), pattern), opt(word("when"))).parse(rest)?;
            let (rest, guard) = match guard {
                Some(()) => expression.map(Some).parse(rest)?,
                None => (rest, None),
            };
            return Ok((rest, Label { patterns, guard, ..Label::default() }));
        }
        let with_default = opt((symbol(","), symbol("default")));
        (separated_list1(symbol(","), conditional), with_default)
            .map(|(constants, default)| Label {
                constants,
                is_default: default.is_some(),
                ..Label::default()
            })
            .parse(rest)
    })
}

/// No constant expression is a type and a name, or a type and a `(`.
pub fn starts_pattern(input: Tokens) -> bool {
    matches!(input.symbol(), "final" | "@")
        || ty(input)
            .is_ok_and(|(rest, _)| rest.symbol() == "(" || rest.token(0).identifier().is_some())
}
