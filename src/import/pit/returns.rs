//! The mutators of returned values.

use super::descriptor::primitive_result;
use super::effects::{fresh_name, is_inert};
use super::instruction::starts_method;
use super::{Changes, Mutant};
use crate::java::Edit;
use crate::java::ast::*;
use crate::mutate::rewrite::{edit, parenthesized};
use crate::mutate::site::Site;

/// The true, false, primitive, empty and null returns: a constant replaces the value, which is
/// still evaluated.
pub fn replace(site: Site, mutant: &Mutant) -> Changes {
    let Some(value) = returned(site) else { return Vec::new() };
    let result = primitive_result(&mutant.descriptor);
    let change = constant(mutant).map(|constant| {
        let may_unbox = result.is_some() && !site.code.ty(value).is_primitive();
        match is_inert(site, value) && !may_unbox {
            true => site.replace(constant, Precedence::Prefix),
            false => with_value(site, result, "unused", |_| format!("return {constant};")),
        }
    });
    vec![change.ok_or("its description names no value that eqmut knows")]
}

/// The old mutator, whose new value depends on the old one.
pub fn alter(site: Site, mutant: &Mutant) -> Changes {
    let Some(value) = returned(site) else { return Vec::new() };
    let result = primitive_result(&mutant.descriptor);
    let operand =
        |precedence| parenthesized(site.code.text(value.span), value.precedence() < precedence);
    vec![Ok(match result {
        Some(Primitive::Boolean) => site.prefix("!", value),
        Some(Primitive::Int) => site.replace(
            &format!("{} == 0 ? 1 : 0", operand(Precedence::Relational)),
            Precedence::Conditional,
        ),
        Some(narrow @ (Primitive::Byte | Primitive::Short | Primitive::Char)) => site.replace(
            &format!("({}) ({} == 0 ? 1 : 0)", narrow.keyword(), operand(Precedence::Relational)),
            Precedence::Prefix,
        ),
        Some(Primitive::Long) => {
            site.replace(&format!("{} + 1L", operand(Precedence::Additive)), Precedence::Additive)
        }
        // A NaN counts as 0.
        Some(Primitive::Float | Primitive::Double) => {
            with_value(site, result, "returned", |name| {
                format!("return -(({name} == {name} ? {name} : 0) + 1);")
            })
        }
        None if matches!(
            value.without_parentheses().kind,
            ExprKind::Literal(Literal::String(_))
        ) =>
        {
            site.replace("null", Precedence::Primary)
        }
        None if is_in_guarded_try(site) => {
            return vec![Err(
                "it throws at the return itself, where no `catch` of the source applies",
            )];
        }
        None => with_value(site, result, "returned", |name| {
            format!("if ({name} == null) throw new RuntimeException(); return null;")
        }),
    })]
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
fn with_value(
    site: Site,
    result: Option<Primitive>,
    stem: &str,
    rest: impl Fn(&str) -> String,
) -> Edit {
    let (name, value) = (fresh_name(site, stem), site.code.text(site.node.span()));
    let block = format!(
        "{{ {} {name} = {value}; {} }}",
        result.map_or("Object", Primitive::keyword),
        rest(&name)
    );
    let statement = site.parent().filter(|parent| matches!(parent, Node::Stmt(_)));
    edit(site.code.source, statement.unwrap_or(site.node).span(), &block)
}

fn is_in_guarded_try(site: Site) -> bool {
    site.ancestors.iter().rev().take_while(|node| !starts_method(node)).any(|node| match node {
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
