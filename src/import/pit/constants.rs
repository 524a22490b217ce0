//! The constants that instructions load, written or implied.

use super::bytecode::Detail;
use super::effects::{
    is_value_unused, operand, parent_site, precedence_of, value_after, with_parentheses,
};
use super::instruction::{Moment, Prediction, Role, WhyAbsent};
use super::operation::Operation;
use super::update::{UNSURE_SIGN, Update};
use super::{Changes, Target, descriptor, jumps};
use crate::ir::{self, Type};
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::site::Site;
use crate::typing::Origin;

const NO_SUCH_VALUE: &str = "it gives a variable a value that its type does not have in Java";

pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let implied =
        |value| vec![Prediction::new(Operation::Constant(Some(value)), Role::ImpliedOperand)];
    if let Some(constant) = site.code.fact(expr).and_then(|fact| fact.constant.as_ref()) {
        let value = number(constant).filter(|&value| is_loaded(site, expr, value));
        return Vec::from_iter(
            value.map(|value| Prediction::own(Operation::Constant(Some(value)))),
        );
    }
    match (&expr.kind, Update::at(site)) {
        (_, Some(update)) if update.has_unsure_sign() => {
            vec![Prediction::new(Operation::Constant(None), Role::Generated(UNSURE_SIGN))]
        }
        (_, Some(update)) if update.iinc().is_none() && update.amount.is_none() => implied(1.0),
        (ExprKind::Unary { op: UnaryOp::Complement, .. }, _) => implied(-1.0),
        // A name from a class that is not given may be a constant.
        (ExprKind::Name(name) | ExprKind::Field { name, .. }, _)
            if site.code.fact(expr).is_some_and(|fact| fact.variable == Some(Origin::Unseen)) =>
        {
            let why_absent =
                name.name.chars().any(char::is_lowercase).then_some(WhyAbsent::UnknownType);
            vec![Prediction::own(Operation::Constant(None)).maybe_absent(why_absent)]
        }
        _ => Vec::new(),
    }
}

/// A condition whose value is wanted ends in `1; goto; 0`.
pub fn predict_outcomes(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    if !is_jumps(expr) || site.code.is_constant(expr) || jumps::is_condition(site) {
        return Vec::new();
    }
    let outcome = |value: bool| {
        Prediction::new(Operation::Constant(Some(u8::from(value).into())), Role::Outcome(value))
            .at(Moment::After(expr.span))
    };
    vec![outcome(true), outcome(false)]
}

pub fn is_jumps(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Binary { op, .. } => op.is_comparison() || matches!(op, And | Or),
        ExprKind::Unary { op, .. } => *op == UnaryOp::Not,
        ExprKind::InstanceOf { pattern, .. } => pattern.is_more_than_a_type(),
        _ => false,
    }
}

fn number(constant: &ir::Literal) -> Option<f64> {
    Some(match *constant {
        ir::Literal::Boolean(value) => u8::from(value).into(),
        ir::Literal::Int(value) => value.into(),
        ir::Literal::Long(value) => value as f64,
        ir::Literal::Float(value) => value.into(),
        ir::Literal::Double(value) => value,
        ir::Literal::String(_) | ir::Literal::Null => return None,
    })
}

/// A constant condition, an increment's amount and the 0 of `a < 0` are part of other instructions.
fn is_loaded(site: Site, expr: &Expr, value: f64) -> bool {
    let Some(outer) = parent_site(site).filter(|_| !jumps::is_condition(site)) else {
        return false;
    };
    match outer.node {
        Node::Expr(Expr { kind: ExprKind::Binary { op, left, right, .. }, .. }) => {
            let is_narrow =
                |side| super::operation::stack_type(&site.code.unboxed(side)) == Some(Type::Int);
            !(op.is_comparison()
                && value == 0.0
                && right.span == expr.span
                && is_narrow(left)
                && is_narrow(right))
        }
        _ => Update::at(outer)
            .is_none_or(|update| update.iinc().is_none() && !update.has_unsure_sign()),
    }
}

pub fn change(target: Target, old: &str, new: &str) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    let whole = whole_number(new);
    let edit = match (target.role, Update::at(site), &expr.kind) {
        (Role::Outcome(outcome), ..) => {
            let mut values = [false, true];
            values[usize::from(outcome)] = truth(target, whole?)?;
            jumps::mapped(site, expr, values)
        }
        (Role::ImpliedOperand, Some(update), _) => {
            update.with(update.op, &whole?.to_string(), is_value_unused(target))?
        }
        (Role::ImpliedOperand, _, ExprKind::Unary { operand: inner, .. }) => {
            let inner = operand(site, inner, Precedence::Prefix);
            site.replace(&format!("{inner} ^ {}", whole?), Precedence::BitXor)
        }
        _ => match (site.code.ty(expr), target.compiled.map(|compiled| &compiled.detail)) {
            (Type::Unknown, Some(Detail::Constant(ty))) if *ty != Type::Int => {
                let text = literal(target, ty, old, new)?;
                site.replace(&text, precedence_of(&text))
            }
            // The old name stays in a dead branch, so that the expression keeps its unknown type.
            (Type::Unknown, _) => value_after(site, &[], &i32_of(whole?)?.to_string(), true),
            (ty, _) => {
                let text = literal(target, &ty, old, new)?;
                site.replace(&text, precedence_of(&text))
            }
        },
    };
    Ok(vec![edit])
}

/// `3` or `3.0`: the compiler converts a constant to the type that it is used as.
fn whole_number(text: &str) -> Result<i64, &'static str> {
    let of_float = || {
        let value: f64 = text.parse().ok()?;
        (value as i64 as f64 == value).then_some(value as i64)
    };
    text.parse().ok().or_else(of_float).ok_or(NO_SUCH_VALUE)
}

fn i32_of(value: i64) -> Result<i32, &'static str> {
    value.try_into().or(Err(NO_SUCH_VALUE))
}

fn literal(target: Target, ty: &Type, old: &str, new: &str) -> Result<String, &'static str> {
    let floating = |class: &str, suffix: &str| match new {
        "NaN" => format!("{class}.NaN"),
        "Infinity" => format!("{class}.POSITIVE_INFINITY"),
        "-Infinity" => format!("{class}.NEGATIVE_INFINITY"),
        _ if new.contains('.') => format!("{new}{suffix}"),
        _ => format!("{new}.0{suffix}"),
    };
    // Printed as a `float`, a value has no more digits than a `float` needs.
    let is_float = |text: &str| {
        let reprinted = text.parse::<f32>().ok().and_then(|it| it.to_string().parse::<f64>().ok());
        reprinted == text.parse().ok() || text == "NaN"
    };
    Ok(match ty {
        Type::Float if is_float(old) && is_float(new) => floating("Float", "f"),
        Type::Float | Type::Double => floating("Double", ""),
        Type::Boolean => truth(target, whole_number(new)?)?.to_string(),
        Type::Long => format!("{}L", whole_number(new)?),
        _ => {
            let value = i32_of(whole_number(new)?)?;
            let fits = ty.range().is_some_and(|(low, high)| (low..=high).contains(&value.into()));
            match ty {
                Type::Int => value.to_string(),
                _ if fits => format!("({ty}) {value}"),
                _ if is_promoted(target.site) => value.to_string(),
                _ => return Err(NO_SUCH_VALUE),
            }
        }
    })
}

/// Whether the site's value is used as an `int` at least, so that its own range does not matter.
pub fn is_promoted(site: Site) -> bool {
    match with_parentheses(site).parent() {
        Some(Node::Expr(outer)) => match &outer.kind {
            ExprKind::Binary { .. } => site.code.ty(outer).is_primitive(),
            ExprKind::Unary { .. } | ExprKind::Index { .. } => true,
            _ => false,
        },
        _ => false,
    }
}

/// What an `int` at the site means as a boolean. A jump asks whether it is 0, but a return and a
/// write to a field or an element keep only its lowest bit.
pub fn truth(target: Target, value: i64) -> Result<bool, &'static str> {
    let site = with_parentheses(target.site);
    if matches!(value, 0 | 1) || jumps::is_condition(site) {
        return Ok(value != 0);
    }
    let outer = parent_site(site).ok_or(NO_SUCH_VALUE)?;
    let keeps_one_bit = match outer.node {
        Node::Stmt(Stmt { kind: StmtKind::Return(_), .. })
        | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) => {
            descriptor::result(target.mutant) == Some(Type::Boolean)
        }
        Node::Expr(Expr { kind: ExprKind::Conditional { .. }, .. }) => {
            return truth(Target { site: outer, ..target }, value);
        }
        Node::Expr(Expr { kind: ExprKind::Assign { op: None, target: variable, .. }, .. }) => {
            is_value_unused(Target { site: outer, ..target })
                && site.code.fact(variable).is_some_and(|fact| {
                    fact.ty == Type::Boolean && !matches!(fact.variable, Some(Origin::Local { .. }))
                })
        }
        Node::Member(_) => super::calls::declared_type(site)
            .is_some_and(|ty| super::effects::primitive(ty).is_some()),
        _ => false,
    };
    if keeps_one_bit { Ok(value & 1 == 1) } else { Err(NO_SUCH_VALUE) }
}
