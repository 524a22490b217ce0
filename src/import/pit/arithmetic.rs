//! The mutators of arithmetic instructions: math, increments and negations.

use super::{Changes, GENERATED, Mutant};
use crate::ir::typing::Origin;
use crate::ir::{self, Type};
use crate::java::Edit;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::rewrite::parenthesized;
use crate::mutate::site::Site;

/// Each operator, what it becomes, and how PIT's description ends.
const REPLACEMENTS: [(BinaryOp, BinaryOp, &str); 11] = [
    (Add, Sub, "addition with subtraction"),
    (Sub, Add, "subtraction with addition"),
    (Mul, Div, "multiplication with division"),
    (Div, Mul, "division with multiplication"),
    (Rem, Mul, "modulus with multiplication"),
    (BitAnd, BitOr, "Replaced bitwise AND with OR"),
    (BitOr, BitAnd, "Replaced bitwise OR with AND"),
    (BitXor, BitAnd, "Replaced XOR with AND"),
    (Shl, Shr, "Replaced Shift Left with Shift Right"),
    (Shr, Shl, "Replaced Shift Right with Shift Left"),
    (Ushr, Shl, "Replaced Unsigned Shift Right with Shift Left"),
];

pub fn replace_operator(site: Site, mutant: &Mutant) -> Changes {
    let description = &mutant.entry.description;
    let described = REPLACEMENTS.into_iter().find(|(_, _, words)| description.ends_with(words));
    let (Node::Expr(expr), Some((wanted, other, _))) = (site.node, described) else {
        return Vec::new();
    };
    let has_type = |operands: &[&Expr]| {
        let types: Vec<Type> = operands.iter().map(|operand| site.code.unboxed(operand)).collect();
        let widest = [(Type::Double, "double"), (Type::Float, "float"), (Type::Long, "long")]
            .into_iter()
            .find(|(ty, _)| types.contains(ty));
        let names_type = matches!(wanted, Add | Sub | Mul | Div | Rem);
        !types.iter().any(Type::is_reference)
            && (!names_type
                || types.contains(&Type::Unknown)
                || description.contains(widest.map_or("integer", |(_, word)| word)))
    };
    let edit = match (&expr.kind, local_increment(site, expr)) {
        _ if site.code.is_constant(expr) => None,
        (_, Some(increment)) if increment.is_one_instruction => None,
        // javac adds or subtracts the magnitude, whichever way the source is written.
        (_, Some(increment)) => {
            let compiled = if increment.amount >= 0 { Add } else { Sub };
            opposite(site, expr).filter(|_| compiled == wanted && description.contains("integer"))
        }
        (ExprKind::Step { op, operand, .. }, _) => opposite(site, expr).filter(|_| {
            wanted == if op.is_increment() { Add } else { Sub } && has_type(&[operand])
        }),
        (
            ExprKind::Binary { op, left, right, .. }
            | ExprKind::Assign { op: Some(op), target: left, value: right, .. },
            _,
        ) if *op == wanted && has_type(&[left, right]) => site.with_operator(Some(other)),
        // `~a` is compiled as `a ^ -1`.
        (ExprKind::Unary { op: UnaryOp::Complement, operand, .. }, _) if wanted == BitXor => {
            Some(site.replace(
                &parenthesized(&format!("{} & -1", site.code.text(operand.span)), true),
                Precedence::Primary,
            ))
        }
        _ => None,
    };
    edit.into_iter().map(Ok).collect()
}

pub fn invert_increment(site: Site, mutant: &Mutant) -> Changes {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let is_described = |amount: i32| {
        mutant.entry.description.starts_with(&format!("Changed increment from {amount} to"))
    };
    let own = local_increment(site, expr)
        .filter(|increment| increment.is_one_instruction && is_described(increment.amount));
    // A constant of a class that is not given may have any value.
    let adds_unseen = matches!(
        &expr.kind,
        ExprKind::Assign { op: Some(Add | Sub), target, value, .. }
            if site.code.ty(value) == Type::Unknown && narrow_local(site, target) == Some(Type::Int)
    );
    let is_iterated =
        matches!(site.parent(), Some(Node::Stmt(Stmt { kind: StmtKind::ForEach { .. }, .. })));
    let counts_index =
        is_iterated && is_described(1) && !matches!(site.code.ty(expr), Type::Class(_));
    opposite(site, expr)
        .filter(|_| own.is_some() || adds_unseen)
        .into_iter()
        .map(Ok)
        .chain(counts_index.then_some(Err(GENERATED)))
        .collect()
}

pub fn remove_negation(site: Site, _: &Mutant) -> Changes {
    match site.node {
        // `+a` unboxes and promotes as `-a` did.
        Node::Expr(
            expr @ Expr { kind: ExprKind::Unary { op: UnaryOp::Minus, operand, .. }, .. },
        ) if !site.code.is_constant(expr) => {
            let keeps_type =
                site.code.ty(operand) == site.code.ty(expr) && site.code.ty(expr) != Type::Unknown;
            vec![Ok(if keeps_type { site.keep_only(operand) } else { site.prefix("+", operand) })]
        }
        _ => Vec::new(),
    }
}

/// A constant added to a local that is no wider than `int`.
struct Increment {
    amount: i32,
    /// It is an `iinc`.
    is_one_instruction: bool,
}

fn local_increment(site: Site, expr: &Expr) -> Option<Increment> {
    let (target, amount) = match &expr.kind {
        ExprKind::Step { op, operand, .. } => (operand, if op.is_increment() { 1 } else { -1 }),
        ExprKind::Assign { op: Some(op @ (Add | Sub)), target, value, .. } => {
            let Some(ir::Literal::Int(amount)) = site.code.fact(value)?.constant else {
                return None;
            };
            (target, if *op == Add { amount } else { amount.wrapping_neg() })
        }
        _ => return None,
    };
    let is_one_instruction =
        narrow_local(site, target)? == Type::Int && i16::try_from(amount).is_ok();
    Some(Increment { amount, is_one_instruction })
}

/// The type of a local that is an integer no wider than `int`.
fn narrow_local(site: Site, target: &Expr) -> Option<Type> {
    let fact = site.code.fact(target.without_parentheses())?;
    let is_narrow = fact.ty.range().is_some() && fact.ty != Type::Long;
    (is_narrow && matches!(fact.variable, Some(Origin::Local { .. }))).then(|| fact.ty.clone())
}

/// Swaps `++` with `--`, or `+=` with `-=`.
fn opposite(site: Site, expr: &Expr) -> Option<Edit> {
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
