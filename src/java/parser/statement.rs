//! Blocks and statements.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt, peek};
use nom::multi::{many_till, many0, separated_list0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};

use super::declaration::{Placement, class, declarators, parameter, starts_class};
use super::expression::{expression, parenthesized};
use super::input::{Fault, Parsed, Tokens, identifier, nested, refuse, spanned, symbol};
use super::pattern::{Label, label, starts_pattern};
use super::types::{modifiers, ty, variable_type};
use crate::java::ast::*;

pub fn block(input: Tokens<'_>) -> Parsed<'_, Block> {
    spanned(preceded(symbol("{"), cut(many_till(block_statement, symbol("}")))))
        .map(|((statements, _), span)| Block { statements, span })
        .parse(input)
}

/// A statement or a declaration.
pub fn block_statement(input: Tokens<'_>) -> Parsed<'_, Stmt> {
    let (after_modifiers, _) = modifiers(input)?;
    if input.is_at_end() {
        input.expected("`}`")
    } else if starts_class(after_modifiers) {
        located(
            (|input| class(input, Placement::Local)).map(|class| StmtKind::Class(Box::new(class))),
        )(input)
    } else if starts_variables(input) {
        located(terminated(variables, symbol(";")))(input)
    } else {
        statement(input)
    }
}

fn statement(input: Tokens<'_>) -> Parsed<'_, Stmt> {
    nested(input, located(statement_kind))
}

fn located<'a>(
    kind: impl Parser<Tokens<'a>, Output = StmtKind, Error = Fault>,
) -> impl FnMut(Tokens<'a>) -> Parsed<'a, Stmt> {
    let mut parser = spanned(kind).map(|(kind, span)| Stmt { kind, span });
    move |input| parser.parse(input)
}

fn body(input: Tokens<'_>) -> Parsed<'_, Box<Stmt>> {
    statement.map(Box::new).parse(input)
}

fn statement_kind(input: Tokens<'_>) -> Parsed<'_, StmtKind> {
    let rest = input.skip(1);
    match input.symbol() {
        ";" => Ok((rest, StmtKind::Empty)),
        "{" => block.map(StmtKind::Block).parse(input),
        "if" => (parenthesized, body, opt(preceded(symbol("else"), cut(body))))
            .map(|(condition, then, otherwise)| StmtKind::If { condition, then, otherwise })
            .parse(rest),
        "while" => (parenthesized, body)
            .map(|(condition, body)| StmtKind::While { condition, body })
            .parse(rest),
        "for" => for_statement(rest),
        "switch" => switch(rest, SwitchForm::Statement)
            .map(|(rest, switch)| (rest, StmtKind::Switch(switch))),
        "try" => try_statement(input),
        "synchronized" => (parenthesized, block)
            .map(|(lock, body)| StmtKind::Synchronized { lock, body })
            .parse(rest),
        _ if input.token(0).identifier().is_some() && rest.symbol() == ":" => {
            (identifier, symbol(":"), body)
                .map(|(label, _, body)| StmtKind::Labelled { label, body })
                .parse(input)
        }
        _ => terminated(simple_statement, symbol(";")).parse(input),
    }
}

/// A statement that ends with a `;`, without it.
fn simple_statement(input: Tokens<'_>) -> Parsed<'_, StmtKind> {
    let rest = input.skip(1);
    match input.symbol() {
        "do" => (body, symbol("while"), parenthesized)
            .map(|(body, _, condition)| StmtKind::Do { body, condition })
            .parse(rest),
        "break" => opt(identifier).map(StmtKind::Break).parse(rest),
        "continue" => opt(identifier).map(StmtKind::Continue).parse(rest),
        "return" => opt(expression).map(StmtKind::Return).parse(rest),
        "throw" => expression.map(StmtKind::Throw).parse(rest),
        "assert" => (expression, opt(preceded(symbol(":"), expression.map(Box::new))))
            .map(|(condition, message)| StmtKind::Assert { condition, message })
            .parse(rest),
        _ if starts_yield(input) => expression.map(StmtKind::Yield).parse(rest),
        _ => statement_expression.map(StmtKind::Expr).parse(input),
    }
}

/// `yield` is also a fine name for a variable, and before Java 14 for a method.
fn starts_yield(input: Tokens) -> bool {
    input.token(0).is_word("yield")
        && match input.token(1).symbol() {
            "++" | "--" => input.token(2).symbol() != ";",
            "(" => input.token(2).symbol() != ")" || input.token(3).symbol() == "->",
            "." | "[" | ":" | ">" => false,
            next => !next.ends_with('='),
        }
}

fn statement_expression(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let (rest, expr) = expression(input)?;
    match expr.is_statement() {
        true => Ok((rest, expr)),
        false if matches!(rest.symbol(), ";" | "," | ")") => {
            refuse(expr.span, "this expression is not a statement")
        }
        false => rest.expected("an operator or `;`"),
    }
}

fn starts_variables(input: Tokens) -> bool {
    matches!(input.symbol(), "final" | "@")
        || input.token(0).is_primitive() && !matches!(input.token(1).symbol(), "." | "[")
        || !starts_yield(input) && (ty, identifier).parse(input).is_ok()
}

fn variables(input: Tokens<'_>) -> Parsed<'_, StmtKind> {
    let (rest, (modifiers, ty)) = (modifiers, variable_type).parse(input)?;
    let (rest, declarators) = declarators(rest, &ty)?;
    Ok((rest, StmtKind::Variables(Variables { modifiers, declarators })))
}

fn for_statement(input: Tokens<'_>) -> Parsed<'_, StmtKind> {
    let (header, _) = symbol("(")(input)?;
    if let Ok((rest, variable)) = terminated(parameter.map(Box::new), symbol(":")).parse(header) {
        let (rest, (iterable, _, body)) = (expression, symbol(")"), body).parse(rest)?;
        return Ok((rest, StmtKind::ForEach { variable, iterable, body }));
    }
    let (rest, init) = match starts_variables(header) {
        true => located(variables).map(|declaration| vec![declaration]).parse(header)?,
        false => separated_list0(symbol(","), located(statement_expression.map(StmtKind::Expr)))
            .parse(header)?,
    };
    let condition = delimited(symbol(";"), opt(expression), symbol(";"));
    let update = terminated(separated_list0(symbol(","), statement_expression), symbol(")"));
    let (rest, (condition, update, body)) = (condition, update, body).parse(rest)?;
    Ok((rest, StmtKind::For { init, condition, update, body }))
}

fn try_statement(input: Tokens<'_>) -> Parsed<'_, StmtKind> {
    let resource = |input| match starts_variables(input) {
        true => variables(input),
        false => expression.map(StmtKind::Expr).parse(input),
    };
    let resources = delimited(
        symbol("("),
        separated_list1(symbol(";"), located(resource)),
        (opt(symbol(";")), symbol(")")),
    );
    let caught = delimited(
        symbol("("),
        (modifiers, separated_list1(symbol("|"), ty), identifier),
        symbol(")"),
    );
    let catch = preceded(symbol("catch"), cut((caught, block)))
        .map(|((modifiers, types, name), body)| Catch { modifiers, types, name, body });
    let finally = preceded(symbol("finally"), cut(block));
    let (rest, (keyword, resources, body, catches, finally)) =
        (symbol("try"), opt(resources), block, many0(catch), opt(finally)).parse(input)?;
    if resources.is_none() && catches.is_empty() && finally.is_none() {
        return refuse(keyword, "this `try` has no `catch`, `finally` or resource");
    }
    Ok((
        rest,
        StmtKind::Try(Try { resources: resources.unwrap_or_default(), body, catches, finally }),
    ))
}

#[derive(Clone, Copy, PartialEq)]
pub enum SwitchForm {
    Statement,
    Expression,
}

/// What follows the word `switch`.
pub fn switch(input: Tokens<'_>, form: SwitchForm) -> Parsed<'_, Switch> {
    (parenthesized, symbol("{"), many_till(|input| case(input, form), symbol("}")))
        .map(|(value, _, (cases, _))| Switch { value: Box::new(value), cases })
        .parse(input)
}

fn case(input: Tokens<'_>, form: SwitchForm) -> Parsed<'_, Case> {
    let mut all = Label::default();
    let mut rest = input;
    let is_arrow = loop {
        let (after, Label { constants, patterns, guard, is_default }) = label(rest)?;
        all.constants.extend(constants);
        (all.patterns, all.guard, all.is_default) = (patterns, guard, all.is_default || is_default);
        (rest, _) = alt((symbol("->"), symbol(":"))).parse(after)?;
        let goes_on =
            rest.symbol() == "default" || rest.symbol() == "case" && !starts_pattern(rest.skip(1));
        if after.symbol() == "->" || !all.patterns.is_empty() || !goes_on {
            break after.symbol() == "->";
        }
    };
    let (rest, body) = if !is_arrow {
        let next = peek(alt((symbol("case"), symbol("default"), symbol("}"))));
        many_till(block_statement, next).map(|(body, _)| body).parse(rest)?
    } else if form == SwitchForm::Expression && !matches!(rest.symbol(), "{" | "throw") {
        located(terminated(expression, symbol(";")).map(StmtKind::Yield))
            .map(|only| vec![only])
            .parse(rest)?
    } else {
        statement.map(|only| vec![only]).parse(rest)?
    };
    let Label { constants: labels, patterns, guard, is_default } = all;
    let guard = guard.map(Box::new);
    Ok((
        rest,
        Case { labels, patterns, guard, is_default, is_arrow, body, span: input.span_until(rest) },
    ))
}
