//! Expressions with operators, by precedence climbing.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt};
use nom::multi::{many0, separated_list0};
use nom::sequence::{delimited, preceded, terminated};

use super::declaration::parameter;
use super::input::{Parsed, Tokens, identifier, nested, refuse, symbol};
use super::pattern::pattern;
use super::primary::postfix;
use super::statement::{SwitchForm, block, switch};
use super::types::ty;
use crate::java::Span;
use crate::java::ast::*;
use crate::java::lexer::TokenKind;

pub fn expression(input: Tokens<'_>) -> Parsed<'_, Expr> {
    nested(input, |input| if starts_lambda(input) { lambda(input) } else { assignment(input) })
}

pub fn parenthesized(input: Tokens<'_>) -> Parsed<'_, Expr> {
    delimited(symbol("("), expression, symbol(")")).parse(input)
}

pub fn arguments(input: Tokens<'_>) -> Parsed<'_, Vec<Expr>> {
    preceded(symbol("("), cut(terminated(separated_list0(symbol(","), expression), symbol(")"))))
        .parse(input)
}

/// An expression, or the elements of an array.
pub fn initializer(input: Tokens<'_>) -> Parsed<'_, Expr> {
    if input.symbol() != "{" {
        return expression(input);
    }
    let elements = separated_list0(symbol(","), |input| nested(input, initializer));
    let (rest, elements) =
        cut(terminated(elements, (opt(symbol(",")), symbol("}")))).parse(input.skip(1))?;
    rest.expression(input.token(0).span.start, ExprKind::ArrayLiteral(elements))
}

fn assignment(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let (rest, target) = conditional(input)?;
    let (after, spelled, op_span) = operator(rest);
    let op = match spelled.strip_suffix('=').map(|op| (op, binary_op(op))) {
        Some(("", _)) => None,
        Some((_, Some(op))) if !op.is_comparison() => Some(op),
        _ => return Ok((rest, target)),
    };
    let (after, target) = variable(after, target)?;
    let (rest, value) = expression.map(Box::new).parse(after)?;
    rest.expression(target.span.start, ExprKind::Assign { op, op_span, target, value })
}

/// Checks that an expression can be assigned to.
pub fn variable(input: Tokens<'_>, expr: Expr) -> Parsed<'_, Box<Expr>> {
    match expr.without_parentheses().kind {
        ExprKind::Name(_) | ExprKind::Field { .. } | ExprKind::Index { .. } => {
            Ok((input, Box::new(expr)))
        }
        _ => refuse(expr.span, "only a variable, a field or an array element can be assigned"),
    }
}

pub fn conditional(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let (rest, condition) = binary(input, Precedence::Conditional)?;
    if rest.symbol() != "?" {
        return Ok((rest, condition));
    }
    let last = |input| {
        nested(input, |input| if starts_lambda(input) { lambda(input) } else { conditional(input) })
    };
    let (rest, (then, _, otherwise)) =
        (expression.map(Box::new), symbol(":"), last.map(Box::new)).parse(rest.skip(1))?;
    rest.expression(
        condition.span.start,
        ExprKind::Conditional { condition: Box::new(condition), then, otherwise },
    )
}

/// An expression whose operators all bind more tightly than `above`.
fn binary(input: Tokens<'_>, above: Precedence) -> Parsed<'_, Expr> {
    let (mut rest, mut left) = unary(input)?;
    let start = left.span.start;
    loop {
        let (after, spelled, op_span) = operator(rest);
        (rest, left) = match binary_op(spelled) {
            Some(op) if op.precedence() > above => {
                let (after, right) = binary(after, op.precedence())?;
                after.expression(
                    start,
                    ExprKind::Binary { op, op_span, left: Box::new(left), right: Box::new(right) },
                )?
            }
            None if spelled == "instanceof" && Precedence::Relational > above => {
                let (after, pattern) = pattern.map(Box::new).parse(after)?;
                after
                    .expression(start, ExprKind::InstanceOf { operand: Box::new(left), pattern })?
            }
            _ => return Ok((rest, left)),
        };
    }
}

/// The next symbol, with the pieces of a right shift joined.
fn operator(input: Tokens<'_>) -> (Tokens<'_>, &'static str, Span) {
    let joined = |at: usize| match input.token(at - 1).span.end == input.token(at).span.start {
        true => input.token(at).symbol(),
        false => "",
    };
    let (spelled, length) = match input.symbol() {
        ">" => match (joined(1), joined(2)) {
            (">", ">") => (">>>", 3),
            (">", ">=") => (">>>=", 3),
            (">", _) => (">>", 2),
            (">=", _) => (">>=", 2),
            _ => (">", 1),
        },
        single => (single, 1),
    };
    (input.skip(length), spelled, input.span_until(input.skip(length)))
}

fn binary_op(spelled: &str) -> Option<BinaryOp> {
    use BinaryOp::*;
    if matches!(spelled, "" | ")" | ";" | ",") {
        return None;
    }
    [
        Add, Sub, Mul, Div, Rem, Eq, Ne, Lt, Le, Gt, Ge, And, Or, BitAnd, BitXor, BitOr, Shl, Shr,
        Ushr,
    ]
    .into_iter()
    .find(|op| op.symbol() == spelled)
}

fn unary(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let after = input.skip(1);
    let prefixed = |op| {
        let (rest, operand) = match (&after.token(0).kind, op) {
            (TokenKind::Magnitude(least), UnaryOp::Minus) => after
                .skip(1)
                .expression(after.token(0).span.start, ExprKind::Literal(least.clone()))?,
            _ => nested(after, unary)?,
        };
        Ok((rest, ExprKind::Unary { op, operand: Box::new(operand) }))
    };
    let stepped = |op| {
        let (rest, operand) = nested(after, unary)?;
        variable(rest, operand).map(|(rest, operand)| (rest, ExprKind::Step { op, operand }))
    };
    let (rest, kind) = match input.symbol() {
        "+" => prefixed(UnaryOp::Plus)?,
        "-" => prefixed(UnaryOp::Minus)?,
        "!" => prefixed(UnaryOp::Not)?,
        "~" => prefixed(UnaryOp::Complement)?,
        "++" => stepped(StepOp::PreIncrement)?,
        "--" => stepped(StepOp::PreDecrement)?,
        "switch" => switch(after, SwitchForm::Expression)
            .map(|(rest, switch)| (rest, ExprKind::Switch(switch)))?,
        "(" => {
            let Some((rest, (ty, bounds))) = cast_type(input) else { return postfix(input) };
            let (rest, operand) = nested(rest, if starts_lambda(rest) { lambda } else { unary })?;
            (rest, ExprKind::Cast { ty, bounds: bounds.into(), operand: Box::new(operand) })
        }
        _ => return postfix(input),
    };
    rest.expression(input.token(0).span.start, kind)
}

/// The types of the cast that starts here, if one does. `(a) - b` is none, but `(int) - b` is.
fn cast_type(input: Tokens<'_>) -> Option<(Tokens<'_>, (TypeRef, Vec<TypeRef>))> {
    let after = input.after_group()?;
    let operand_follows = match after.token(0).kind {
        TokenKind::Symbol("+" | "-" | "++" | "--") => input.token(1).is_primitive(),
        TokenKind::Symbol(next) => {
            after.token(0).is_primitive()
                || matches!(next, "(" | "!" | "~" | "this" | "super" | "new" | "switch" | "void")
        }
        TokenKind::End => false,
        _ => true,
    };
    let mut in_parentheses =
        delimited(symbol("("), (ty, many0(preceded(symbol("&"), ty))), symbol(")"));
    operand_follows.then(|| in_parentheses.parse(input).ok())?
}

fn starts_lambda(input: Tokens) -> bool {
    let after_parameters = match input.symbol() {
        "(" => input.after_group(),
        _ => input.token(0).identifier().map(|_| input.skip(1)),
    };
    after_parameters.is_some_and(|rest| rest.symbol() == "->" && !rest.is_at_case_arrow())
}

fn lambda(input: Tokens<'_>) -> Parsed<'_, Expr> {
    let untyped = || {
        identifier.map(|name| Parameter {
            modifiers: Modifiers::default(),
            ty: TypeRef { kind: TypeKind::Inferred, span: Span::at(name.span.start) },
            name,
            is_variadic: false,
        })
    };
    let list = delimited(
        symbol("("),
        separated_list0(symbol(","), alt((parameter, untyped()))),
        symbol(")"),
    );
    let body = alt((block.map(LambdaBody::Block), expression.map(Box::new).map(LambdaBody::Expr)));
    let (rest, (parameters, _, body)) =
        (alt((untyped().map(|only| vec![only]), list)), symbol("->"), body).parse(input)?;
    rest.expression(input.token(0).span.start, ExprKind::Lambda { parameters, body })
}
