//! Writes to instance fields, which the member variable mutator removes.

use super::effects::{
    self, effects, effects_as, is_value_unused, only_effects, operand, value_after, zero,
};
use super::instruction::Prediction;
use super::operation::Operation;
use super::update::Update;
use super::{Changes, Target};
use crate::ir::Type;
use crate::java::Edit;
use crate::java::ast::*;
use crate::mutate::site::Site;
use crate::typing::Origin;

pub fn predict(site: Site) -> Vec<Prediction> {
    let name = initialised(site).map(|(_, declarator)| &declarator.name).into_iter();
    let assigned = assigned(site).and_then(|variable| {
        let origin = site.code.fact(variable)?.variable?;
        let is_instance_field =
            matches!(origin, Origin::Field { is_static: false, .. } | Origin::Unseen);
        match &variable.kind {
            ExprKind::Name(name) | ExprKind::Field { name, .. } if is_instance_field => Some(name),
            _ => None,
        }
    });
    let write = |name: &Ident| Prediction::own(Operation::Write(name.name.to_string()));
    assigned.into_iter().chain(name).map(write).collect()
}

/// The instance field whose initial value the site is.
fn initialised<'a>(site: Site<'a, '_>) -> Option<(&'a Variables, &'a Declarator)> {
    let Node::Member(Member { kind: MemberKind::Field(fields), .. }) = site.parent()? else {
        return None;
    };
    let is_value =
        |it: &&Declarator| it.value.as_ref().is_some_and(|value| value.span == site.node.span());
    let declarator = fields.declarators.iter().find(is_value)?;
    (!fields.modifiers.has(Modifier::Static)).then_some((fields, declarator))
}

fn assigned<'a>(site: Site<'a, '_>) -> Option<&'a Expr> {
    match site.node {
        Node::Expr(Expr {
            kind: ExprKind::Assign { target, .. } | ExprKind::Step { operand: target, .. },
            ..
        }) => Some(target.without_parentheses()),
        _ => None,
    }
}

pub fn remove(target: Target) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    let is_named =
        |name: &Ident| target.mutant.entry.description.ends_with(&format!(" {}", name.name));
    if let Some((fields, declarator)) = initialised(site).filter(|(_, it)| is_named(&it.name)) {
        return Ok(vec![remove_initial(site, expr, fields, declarator)]);
    }
    let Some(variable) = assigned(site) else { return Ok(Vec::new()) };
    let (ty, is_unused) = (site.code.ty(variable), is_value_unused(target));
    let edit = match (&expr.kind, Update::at(site)) {
        (_, Some(update)) => {
            let (op, amount) = (update.op, update.amount_text());
            let new = format!("{} {} {amount}", update.variable_text(), op.symbol());
            let is_inert = ty.is_primitive()
                && effects::is_inert(site, variable)
                && !matches!(op, BinaryOp::Div | BinaryOp::Rem)
                && update.amount.is_none_or(|amount| effects_as(site, amount, &ty).is_empty());
            if is_unused {
                only_effects(site, &Vec::from_iter((!is_inert).then_some(new)), false)
            } else if !ty.is_primitive() {
                return Err(
                    "it removes the write of `++` or `+=` on an object whose value is used",
                );
            } else if update.is_postfix {
                site.keep_only(variable)
            } else {
                site.replace(&format!("({ty}) ({new})"), Precedence::Prefix)
            }
        }
        (ExprKind::Assign { value, .. }, None) => {
            let origin = site.code.fact(variable).and_then(|fact| fact.variable);
            let is_final = matches!(origin, Some(Origin::Field { is_final: true, .. }));
            let mut kept = match &variable.kind {
                ExprKind::Field { target, .. } => effects(site, target),
                _ => Vec::new(),
            };
            if !is_unused && is_final {
                return Err("it removes the write of a final field whose value is used");
            } else if !is_unused {
                // The assignment stays in a dead branch, so that the expression keeps its type.
                let value = operand(site, value, Precedence::Prefix);
                value_after(
                    site,
                    &kept,
                    &if ty.is_primitive() { format!("({ty}) {value}") } else { value },
                    true,
                )
            } else if is_final {
                // A final field must be assigned, so it gets the value that it has anyway.
                let ancestors = [site.ancestors, &[site.node]].concat();
                let at_value = Site { node: Node::Expr(value), ancestors: &ancestors, ..site };
                value_after(at_value, &effects_as(site, value, &ty), zero(&ty), false)
            } else {
                kept.extend(effects_as(site, value, &ty));
                only_effects(site, &kept, false)
            }
        }
        _ => return Ok(Vec::new()),
    };
    Ok(vec![edit])
}

fn remove_initial(site: Site, value: &Expr, fields: &Variables, declarator: &Declarator) -> Edit {
    let is_final = fields.modifiers.has(Modifier::Final);
    let ty = effects::primitive(&declarator.ty).unwrap_or(Type::Unknown);
    let may_be_constant =
        ty.is_primitive() || declarator.ty.simple_name().is_some_and(|name| &*name == "String");
    if is_final && may_be_constant && site.code.is_constant(value) {
        // javac has inlined the constant at every read, so the missing write changes nothing.
        return site.replace(&format!("({})", site.code.text(value.span)), Precedence::Primary);
    }
    // A superclass's constructor may have set it already.
    let unchanged = format!("this.{}", declarator.name.name);
    value_after(
        site,
        &effects_as(site, value, &ty),
        if is_final { zero(&ty) } else { &unchanged },
        false,
    )
}
