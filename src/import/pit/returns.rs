//! Returns of a value.

use super::constants::is_jumps;
use super::effects::{effects, fresh_name, is_inert};
use super::instruction::{Prediction, WhyAbsent, within_method};
use super::operation::Operation;
use super::{Changes, Mutant, descriptor};
use crate::ir::Type;
use crate::java::Edit;
use crate::java::ast::*;
use crate::mutate::rewrite::{edit, parenthesized};
use crate::mutate::site::Site;

pub fn predict(site: Site) -> Vec<Prediction> {
    let Some(value) = returned(site) else { return Vec::new() };
    // Eclipse's compiler returns each outcome of a condition on its own. PIT makes no mutant that
    // returns the same constant, so the one that is left changes the whole.
    let second = is_jumps(value.without_parentheses()).then_some(Some(WhyAbsent::Eclipse));
    let doubts = [None].into_iter().chain(second);
    doubts.map(|why_absent| Prediction::own(Operation::Return).maybe_absent(why_absent)).collect()
}

/// The true, false, primitive, empty and null returns: a constant replaces the value, which is
/// still evaluated.
pub fn replace(site: Site, mutant: &Mutant) -> Changes {
    let Some(value) = returned(site) else { return Ok(Vec::new()) };
    let result = descriptor::result(mutant).filter(Type::is_primitive);
    let change = constant(mutant).map(|constant| {
        let may_unbox = result.is_some() && !site.code.ty(value).is_primitive();
        match is_inert(site, value) && !may_unbox {
            true => site.replace(constant, Precedence::Prefix),
            false => with_value(site, result.clone(), "unused", |_| format!("return {constant};")),
        }
    });
    Ok(vec![change.ok_or("its description names no value that eqmut knows")?])
}

/// The old mutator, whose new value depends on the old one.
pub fn alter(site: Site, mutant: &Mutant) -> Changes {
    let Some(value) = returned(site) else { return Ok(Vec::new()) };
    let result = descriptor::result(mutant).filter(Type::is_primitive);
    let operand =
        |precedence| parenthesized(site.code.text(value.span), value.precedence() < precedence);
    Ok(vec![match result {
        Some(Type::Boolean) => site.prefix("!", value),
        Some(Type::Int) => site.replace(
            &format!("{} == 0 ? 1 : 0", operand(Precedence::Relational)),
            Precedence::Conditional,
        ),
        Some(ref narrow @ (Type::Byte | Type::Short | Type::Char)) => site.replace(
            &format!("({}) ({} == 0 ? 1 : 0)", narrow, operand(Precedence::Relational)),
            Precedence::Prefix,
        ),
        Some(Type::Long) => {
            site.replace(&format!("{} + 1L", operand(Precedence::Additive)), Precedence::Additive)
        }
        // A NaN counts as 0.
        Some(Type::Float | Type::Double) => with_value(site, result, "returned", |name| {
            format!("return -(({name} == {name} ? {name} : 0) + 1);")
        }),
        _ if matches!(value.without_parentheses().kind, ExprKind::Literal(Literal::String(_))) => {
            site.replace("null", Precedence::Primary)
        }
        _ if is_in_guarded_try(site) => {
            return Err("it throws at the return itself, where no `catch` of the source applies");
        }
        _ => with_value(site, result, "returned", |name| {
            format!("if ({name} == null) throw new RuntimeException(); return null;")
        }),
    }])
}

/// The site's expression, if a method or a lambda returns it.
fn returned<'a>(site: Site<'a, '_>) -> Option<&'a Expr> {
    match (site.node, site.parent()?) {
        (
            Node::Expr(value),
            Node::Stmt(Stmt { kind: StmtKind::Return(_), .. })
            | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }),
        ) => Some(value),
        _ => None,
    }
}

/// Replaces the return by a block that puts the value into a local, and goes on with `rest`.
fn with_value(site: Site, result: Option<Type>, stem: &str, rest: impl Fn(&str) -> String) -> Edit {
    let name = fresh_name(site, stem);
    let value = match site.node {
        // A lambda or a method reference cannot initialise an `Object`, and is never null.
        Node::Expr(value)
            if matches!(
                value.without_parentheses().kind,
                ExprKind::Lambda { .. } | ExprKind::MethodRef { .. }
            ) =>
        {
            effects(site, value).pop().unwrap_or_else(|| "new Object()".into())
        }
        _ => site.code.text(site.node.span()).into(),
    };
    let block = format!(
        "{{ {} {name} = {value}; {} }}",
        result.map_or("Object".into(), |ty| ty.to_string()),
        rest(&name)
    );
    let statement = site.parent().filter(|parent| matches!(parent, Node::Stmt(_)));
    edit(site.code.source, statement.unwrap_or(site.node).span(), &block)
}

fn is_in_guarded_try(site: Site) -> bool {
    within_method(site).any(|node| match node {
        Node::Stmt(Stmt { kind: StmtKind::Try(parts), .. }) => {
            parts.body.span.contains(site.node.span())
                && !(parts.catches.is_empty() && parts.resources.is_empty())
        }
        _ => false,
    })
}

/// The Java text of the value in `replaced ... with VALUE for Class::method`.
fn constant(mutant: &Mutant) -> Option<&'static str> {
    let named =
        mutant.entry.description.split_once(" with ").and_then(|(_, rest)| rest.split(' ').next());
    let result = mutant.descriptor.rsplit([')', '/']).next().unwrap_or_default();
    Some(match (&*mutant.entry.operator, named.unwrap_or_default(), result) {
        ("BooleanTrueReturnVals", ..) => "true",
        ("BooleanFalseReturnVals", ..) => "false",
        ("NullReturnVals", ..) => "null",
        ("PrimitiveReturns", ..) | (_, _, "Integer;") => "0",
        (_, _, "Short;") => "(short) 0",
        (_, _, "Character;") => "(char) 0",
        (_, _, "Long;") => "0L",
        (_, _, "Float;") => "0.0f",
        (_, _, "Double;") => "0.0",
        (_, _, "String;") => "\"\"",
        (_, "Collections.emptyList", _) => "java.util.Collections.emptyList()",
        (_, "Collections.emptySet", _) => "java.util.Collections.emptySet()",
        (_, "Collections.emptyMap", _) => "java.util.Collections.emptyMap()",
        (_, "Optional.empty", _) => "java.util.Optional.empty()",
        (_, "Stream.empty", _) => "java.util.stream.Stream.empty()",
        _ => return None,
    })
}
