//! Arithmetic instructions: operators, increments and negations.

use super::effects::{cast, is_constant_special, is_inert, is_value_unused, only_effects, operand};
use super::instruction::{Prediction, WhyAbsent};
use super::mutator::ArithmeticChange;
use super::operation::{Operation, stack_type};
use super::update::{UNSURE_SIGN, Update};
use super::{Changes, Target};
use crate::ir::Type;
use crate::java::Edit;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::site::Site;

const UNKNOWN_TYPE: &str = "the type of an operand is not known; give --classpath";

pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let operator = |op, operands: &[&Expr]| {
        let is_unsure = Update::at(site).is_some_and(|update| update.has_unsure_sign());
        let operators = if is_unsure { vec![Add, Sub] } else { vec![op] };
        let is_arithmetic = !operands.iter().any(|it| site.code.unboxed(it).is_reference());
        let ty = operand_type(site, op, operands).as_ref().and_then(stack_type);
        is_arithmetic.then(|| Prediction::own(Operation::Arithmetic { operators, ty }))
    };
    let found = match (&expr.kind, Update::at(site)) {
        _ if site.code.is_constant(expr) => None,
        (_, Some(update)) => {
            if let Some(amount) = update.iinc() {
                return vec![Prediction::own(Operation::Increment(Some(amount)))];
            }
            let operands = Vec::from_iter([update.variable].into_iter().chain(update.amount));
            // A constant of a class that is not given may have any value.
            let adds_unseen = update.is_of_int_local()
                && matches!(update.op, Add | Sub)
                && update.amount.is_some_and(|amount| site.code.ty(amount) == Type::Unknown);
            let increment = Prediction::own(Operation::Increment(None));
            let increment =
                adds_unseen.then(|| increment.maybe_absent(Some(WhyAbsent::UnknownType)));
            return operator(update.op, &operands).into_iter().chain(increment).collect();
        }
        (ExprKind::Binary { op, left, right, .. }, _)
            if !op.is_comparison() && !matches!(op, And | Or) =>
        {
            operator(*op, &[left, right])
        }
        // `~a` is compiled as `a ^ -1`.
        (ExprKind::Unary { op: UnaryOp::Complement, operand }, _) => operator(BitXor, &[operand]),
        (ExprKind::Unary { op: UnaryOp::Minus, .. }, _) => {
            Some(Prediction::own(Operation::Negation))
        }
        _ => None,
    };
    Vec::from_iter(found)
}

/// The type that the operands are promoted to.
fn operand_type(site: Site, op: BinaryOp, operands: &[&Expr]) -> Option<Type> {
    let promoted = if matches!(op, Shl | Shr | Ushr) { &operands[..1] } else { operands };
    let types: Vec<Type> = promoted.iter().map(|operand| site.code.unboxed(operand)).collect();
    let by_rank = [Type::Double, Type::Boolean, Type::Unknown, Type::Float, Type::Long];
    let widest = by_rank.into_iter().find(|ty| types.contains(ty)).unwrap_or(Type::Int);
    Some(widest).filter(Type::is_primitive)
}

pub fn change(target: Target, change: ArithmeticChange) -> Changes {
    let (site, Node::Expr(expr)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    let edit = match (&expr.kind, Update::at(site), change) {
        (_, Some(update), _) => Some(change_update(target, &update, change)?),
        (ExprKind::Unary { operand: inner, .. }, _, ArithmeticChange::Operator(op)) => {
            let inner = operand(site, inner, Precedence::Prefix);
            Some(site.replace(&format!("({inner} {} -1)", op.symbol()), Precedence::Primary))
        }
        (_, _, ArithmeticChange::Operator(op)) => site.with_operator(Some(op)),
        (ExprKind::Binary { op, left, right, .. }, ..) => {
            let ty = operand_type(site, *op, &[left, right]).ok_or(UNKNOWN_TYPE)?;
            let keeps_first = change == ArithmeticChange::FirstOperand;
            let (kept, dropped) = if keeps_first { (left, right) } else { (right, left) };
            let is_simple = is_inert(site, dropped)
                && site.code.ty(dropped).is_primitive()
                && !(site.code.is_constant(kept) && is_constant_special(site));
            Some(if is_simple {
                site.replace(&cast(site, kept, &ty), Precedence::Prefix)
            } else {
                let sides = [left, right].map(|side| site.code.text(side.span));
                site.replace(&one_of(&ty, sides, keeps_first), Precedence::Primary)
            })
        }
        _ => None,
    };
    Ok(Vec::from_iter(edit))
}

/// Evaluates both, and gives one.
fn one_of(ty: &Type, [first, second]: [&str; 2], keeps_first: bool) -> String {
    format!("(new {ty}[] {{{first}, {second}}})[{}]", usize::from(!keeps_first))
}

fn change_update(
    target: Target,
    update: &Update,
    change: ArithmeticChange,
) -> Result<Edit, &'static str> {
    let (site, is_unused) = (target.site, is_value_unused(target));
    let (op, amount) = (update.op, update.amount_text());
    if update.has_unsure_sign() {
        let is_swap = matches!(change, ArithmeticChange::Operator(Add | Sub));
        return opposite(site).filter(|_| is_swap).ok_or(UNSURE_SIGN);
    }
    let ArithmeticChange::Operator(other) = change else {
        let operands = Vec::from_iter([update.variable].into_iter().chain(update.amount));
        let ty = operand_type(site, op, &operands).ok_or(UNKNOWN_TYPE)?;
        let keeps_first = change == ArithmeticChange::FirstOperand;
        return update
            .assigning(&one_of(&ty, [update.variable_text(), &amount], keeps_first), is_unused);
    };
    let plain = match (op, other) {
        (Add, Sub) | (Sub, Add) => opposite(site),
        _ if update.amount.is_some() => site.with_operator(Some(other)),
        _ => None,
    };
    plain.map_or_else(|| update.with(other, &amount, is_unused), Ok)
}

pub fn invert_increment(site: Site) -> Changes {
    Ok(Vec::from_iter(opposite(site)))
}

pub fn remove_increment(target: Target) -> Changes {
    let site = target.site;
    let edit = |update: Update| match is_value_unused(target) {
        true => only_effects(site, &[], false),
        false => site.keep_only(update.variable),
    };
    Ok(Vec::from_iter(Update::at(site).map(edit)))
}

pub fn remove_negation(site: Site) -> Changes {
    let Node::Expr(expr @ Expr { kind: ExprKind::Unary { operand, .. }, .. }) = site.node else {
        return Ok(Vec::new());
    };
    let keeps_type =
        site.code.ty(operand) == site.code.ty(expr) && site.code.ty(expr) != Type::Unknown;
    // `+a` unboxes and promotes as `-a` did.
    Ok(vec![if keeps_type { site.keep_only(operand) } else { site.prefix("+", operand) }])
}

/// Swaps `++` with `--`, or `+=` with `-=`.
fn opposite(site: Site) -> Option<Edit> {
    let Node::Expr(expr) = site.node else { return None };
    match &expr.kind {
        ExprKind::Step { op, operand, .. } => {
            let other = match op {
                StepOp::PreIncrement => StepOp::PreDecrement,
                StepOp::PreDecrement => StepOp::PreIncrement,
                StepOp::PostIncrement => StepOp::PostDecrement,
                StepOp::PostDecrement => StepOp::PostIncrement,
            };
            Some(site.step(other, operand))
        }
        ExprKind::Assign { op, .. } => {
            site.with_operator(Some(if *op == Some(Add) { Sub } else { Add }))
        }
        _ => None,
    }
}
