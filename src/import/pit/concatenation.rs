//! The `StringBuilder` calls that `+` on strings compiles to for Java 8 and older.

use super::effects::{effects, operand, parent_site, value_after, with_parentheses};
use super::instruction::{Moment, Prediction, Role, WhyAbsent};
use super::mutator::CallChange;
use super::operation::Operation;
use super::{Changes, Target};
use crate::ir::Type;
use crate::java::Span;
use crate::java::ast::*;
use crate::mutate::site::Site;

const BUILDER: Option<&str> = Some("StringBuilder");
const OF_ASSIGNMENT: &str = "it changes a call that the compiler generates for `+=` on a string";

pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let Some(pieces) = pieces(site, expr) else { return Vec::new() };
    let span =
        |piece: &Vec<&Expr>| Span { start: piece[0].span.start, ..piece[piece.len() - 1].span };
    let appends = pieces.iter().map(|piece| ("append", Moment::After(span(piece))));
    let calls = [("<init>", Moment::Before(expr.span))].into_iter().chain(appends);
    let calls = calls.chain([("toString", Moment::After(expr.span))]);
    let is_assignment = matches!(expr.kind, ExprKind::Assign { .. });
    let call = |(number, (name, moment))| {
        let role = if is_assignment {
            Role::Generated(OF_ASSIGNMENT)
        } else {
            Role::Concatenation(number)
        };
        Prediction::new(Operation::call(BUILDER, name), role)
            .at(moment)
            .maybe_absent(Some(WhyAbsent::Concatenation))
    };
    // Newer compilers turn each object into a string before they join them.
    let objects =
        pieces.iter().filter(|piece| !site.code.unboxed(piece[0]).is_primitive_or_string());
    let conversion = |piece: &Vec<&Expr>| {
        let role = Role::Stringifying(piece[0].span);
        Prediction::new(Operation::call(Some("String"), "valueOf"), role)
            .at(Moment::After(span(piece)))
            .maybe_absent(Some(WhyAbsent::UnknownType))
    };
    objects.map(conversion).chain(calls.enumerate().map(call)).collect()
}

fn operands<'a>(site: Site, expr: &'a Expr) -> Option<[&'a Expr; 2]> {
    match &expr.kind {
        ExprKind::Binary { op: BinaryOp::Add, left, right, .. }
        | ExprKind::Assign { op: Some(BinaryOp::Add), target: left, value: right, .. }
            if site.code.ty(expr).is_string() && !site.code.is_constant(expr) =>
        {
            Some([left, right])
        }
        _ => None,
    }
}

/// What each `append` is given, if the site is a whole concatenation. javac joins string literals
/// that follow one another.
fn pieces<'a>(site: Site, expr: &'a Expr) -> Option<Vec<Vec<&'a Expr>>> {
    fn flatten<'a>(site: Site, expr: &'a Expr, found: &mut Vec<&'a Expr>) {
        let inner = expr.without_parentheses();
        match operands(site, inner).filter(|_| matches!(inner.kind, ExprKind::Binary { .. })) {
            Some(sides) => sides.into_iter().for_each(|side| flatten(site, side, found)),
            None => found.push(expr),
        }
    }
    let sides = operands(site, expr)?;
    let outer = parent_site(with_parentheses(site))?;
    let is_part = matches!(outer.node, Node::Expr(outer) if operands(site, outer).is_some());
    if is_part && matches!(expr.kind, ExprKind::Binary { .. }) {
        return None;
    }
    let mut found = Vec::new();
    sides.into_iter().for_each(|side| flatten(site, side, &mut found));
    let is_literal = |expr: &Expr| matches!(expr.kind, ExprKind::Literal(Literal::String(_)));
    Some(found.chunk_by(|a, b| is_literal(a) && is_literal(b)).map(<[_]>::to_vec).collect())
}

/// Spells the chain out, with its call of this number changed.
pub fn change(target: Target, number: usize, change: &CallChange) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    let pieces = pieces(site, expr).unwrap_or_default();
    let text = |piece: &Vec<&Expr>| {
        let parts = piece.iter().map(|part| operand(site, part, Precedence::Multiplicative));
        let text = parts.collect::<Vec<_>>().join(" + ");
        // `append` has overloads for arrays and sequences, which `+` does not use.
        match site.code.ty(piece[0]) {
            ty if ty.is_primitive_or_string() => text,
            Type::Unknown => format!("\"\" + {text}"),
            _ => format!("(Object) ({text})"),
        }
    };
    let nothing = |ty: &str, evaluated: &str| {
        format!("(new Object[] {{{evaluated}}} == null ? null : ({ty}) null)")
    };
    let mut chain =
        if number == 0 { "((StringBuilder) null)" } else { "new StringBuilder()" }.to_owned();
    for (own, piece) in (1..).zip(&pieces) {
        chain = match change {
            _ if own != number => format!("{chain}.append({})", text(piece)),
            CallChange::Receiver => {
                format!(
                    "((StringBuilder) (new Object[] {{{chain}, {}}})[0])",
                    site.code.text(piece[0].span)
                )
            }
            _ => nothing("StringBuilder", &format!("{chain}, {}", site.code.text(piece[0].span))),
        };
    }
    let whole =
        if number > pieces.len() { nothing("String", &chain) } else { chain + ".toString()" };
    Ok(vec![site.replace(&whole, Precedence::Primary)])
}

/// The text of an operand is now null, and the operand's `toString` is not called.
pub fn remove_stringifying(site: Site, operand: Span) -> Changes {
    let mut edits = Vec::new();
    site.code.visit(&mut |part| {
        if let Node::Expr(expr) = part.node
            && expr.span == operand
        {
            edits.push(value_after(part, &effects(part, expr), "(String) null", false));
        }
    });
    Ok(edits)
}
