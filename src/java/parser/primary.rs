//! Literals, names and `new`, and what may follow them: fields, calls, indexes, `++` and `::`.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{opt, peek};
use nom::multi::many0;
use nom::sequence::{delimited, preceded};

use super::declaration::anonymous_body;
use super::expression::{arguments, expression, initializer, parenthesized, variable};
use super::input::{Parsed, Tokens, identifier, refuse, symbol};
use super::types::{annotations, array_of, dimensions, element_type, ty, type_arguments};
use crate::java::ast::*;
use crate::java::lexer::TokenKind;

pub fn postfix(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let start = input.token(0).span.start;
    let (rest, kind) = primary(input)?;
    let (mut rest, mut expr) = rest.expression(start, kind)?;
    loop {
        let (after, kind) = match rest.symbol() {
            "." => selection(rest.skip(1), Some(expr))?,
            "[" => {
                let (after, index) = bracketed(rest)?;
                (after, ExprKind::Index { array: Box::new(expr), index: Box::new(index) })
            }
            "::" => {
                let new = symbol("new").map(|span| Ident { name: "new".into(), span });
                let (after, name) =
                    preceded(opt(type_arguments), alt((new, identifier))).parse(rest.skip(1))?;
                (after, ExprKind::MethodRef { target: Box::new(expr), name })
            }
            spelled @ ("++" | "--") => {
                let op =
                    if spelled == "++" { StepOp::PostIncrement } else { StepOp::PostDecrement };
                let (after, operand) = variable(rest.skip(1), expr)?;
                (after, ExprKind::Step { op, operand })
            }
            _ => return Ok((rest, expr)),
        };
        (rest, expr) = after.expression(start, kind)?;
    }
}

fn bracketed(input: Tokens<'_>) -> Parsed<'_, Expr> {
    delimited(symbol("["), expression, symbol("]")).parse(input)
}

fn primary(input: Tokens<'_>) -> Parsed<'_, ExprKind> {
    let token = input.token(0);
    match &token.kind {
        TokenKind::Literal(literal) => Ok((input.skip(1), ExprKind::Literal(literal.clone()))),
        TokenKind::Magnitude(_) => refuse(token.span, "this number does not fit its type"),
        TokenKind::Symbol("(") => {
            parenthesized.map(Box::new).map(ExprKind::Parenthesized).parse(input)
        }
        _ if starts_type(input) => {
            let (rest, ty) = ty(input)?;
            match rest.symbol() {
                "::" => Ok((rest, ExprKind::Type(ty))),
                _ => (symbol("."), symbol("class"))
                    .parse(rest)
                    .map(|(rest, _)| (rest, ExprKind::ClassLiteral(ty))),
            }
        }
        TokenKind::Identifier(_) | TokenKind::Symbol("this" | "super" | "new") => {
            selection(input, None)
        }
        TokenKind::Symbol("<") if input.after_group().is_some() => selection(input, None),
        _ => input.expected("an expression"),
    }
}

/// Whether the type of a class literal, or a method reference's target that is no name, is next.
fn starts_type(input: Tokens) -> bool {
    if input.token(0).is_primitive() || input.symbol() == "void" {
        return matches!(input.token(1).symbol(), "." | "[");
    }
    let (mut rest, mut is_generic) = (input, false);
    while rest.token(0).identifier().is_some() {
        rest = rest.skip(1);
        if let Some(after) = rest.after_group().filter(|_| rest.symbol() == "<") {
            (rest, is_generic) = (after, true);
        }
        match (rest.symbol(), rest.token(1).symbol()) {
            (".", "class") | ("[", "]") => return true,
            ("::", _) => return is_generic,
            (".", _) => rest = rest.skip(1),
            _ => return false,
        }
    }
    false
}

/// What may stand alone or after a dot: a name, a call, `this`, `super` or `new`.
fn selection(input: Tokens<'_>, target: Option<Expr>) -> Parsed<'_, ExprKind> {
    if input.symbol() == "new" {
        return creation(input.skip(1), target);
    }
    let target = target.map(Box::new);
    let (input, type_arguments) =
        if input.symbol() == "<" { type_arguments(input)? } else { (input, Vec::new()) };
    let after = input.skip(1);
    match (input.symbol(), after.symbol()) {
        (keyword @ ("this" | "super"), "(") => {
            let (rest, arguments) = arguments(after)?;
            Ok((
                rest,
                ExprKind::ConstructorCall {
                    is_super: keyword == "super",
                    outer: target,
                    type_arguments: type_arguments.into(),
                    arguments,
                },
            ))
        }
        ("this", _) => Ok((after, ExprKind::This(target))),
        ("super", "." | "::") => Ok((after, ExprKind::Super(target))),
        ("super", _) => after.expected("`.`"),
        (_, "(") => {
            let (rest, (name, arguments)) = (identifier, arguments).parse(input)?;
            let type_arguments = type_arguments.into();
            Ok((rest, ExprKind::Call { target, type_arguments, name, arguments }))
        }
        _ => {
            let (rest, name) = identifier(input)?;
            match target {
                Some(target) => Ok((rest, ExprKind::Field { target, name })),
                None => Ok((rest, ExprKind::Name(name))),
            }
        }
    }
}

/// What follows the word `new`.
fn creation(input: Tokens<'_>, outer: Option<Expr>) -> Parsed<'_, ExprKind> {
    let (rest, (type_arguments, ty)) =
        (opt(type_arguments).map(Option::unwrap_or_default), element_type).parse(input)?;
    if !matches!(rest.symbol(), "[" | "@") {
        let (rest, (arguments, body)) = (arguments, opt(anonymous_body)).parse(rest)?;
        let new = New { outer, type_arguments, ty, arguments, body };
        return Ok((rest, ExprKind::New(Box::new(new))));
    }
    let (rest, lengths) = many0(preceded(annotations, bracketed)).parse(rest)?;
    let (rest, ty) = array_of(rest, ty, lengths.len())?;
    let (rest, ty) = dimensions(rest, ty)?;
    let (rest, elements) = match lengths.is_empty() {
        true => preceded(peek(symbol("{")), initializer).map(Box::new).map(Some).parse(rest)?,
        false => (rest, None),
    };
    Ok((rest, ExprKind::NewArray { ty, lengths, elements }))
}
