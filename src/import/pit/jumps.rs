//! Conditional jumps: their boundary, negation, removal and relation.

use super::bytecode::{Compiled, Detail};
use super::effects::{is_constant_special, is_inert, operand, parent_site};
use super::generated::PATTERN;
use super::instruction::{Compiler, Prediction, Role};
use super::mutator::JumpChange;
use super::operation::Operation;
use super::switches::switch_around;
use super::{Changes, Target};
use crate::ir::{self, Type};
use crate::java::Edit;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::rewrite::binary_text;
use crate::mutate::site::Site;

/// Whether a comparison holds when its left side is less than, equal to and greater than its right.
type Table = [bool; 3];

const TABLES: [(BinaryOp, Table); 6] = [
    (Lt, [true, false, false]),
    (Le, [true, true, false]),
    (Eq, [false, true, false]),
    (Ne, [true, false, true]),
    (Ge, [false, true, true]),
    (Gt, [false, false, true]),
];

/// The jump that follows the evaluation of the site.
pub fn predict(site: Site) -> Vec<Prediction> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let jump = |is_order, role| {
        vec![Prediction::new(Operation::Jump { is_order: Some(is_order), relation: None }, role)]
    };
    match &expr.kind {
        _ if site.code.is_constant(expr) => Vec::new(),
        ExprKind::Parenthesized(_)
        | ExprKind::Unary { op: UnaryOp::Not, .. }
        | ExprKind::Binary { op: And | Or, .. }
        | ExprKind::Conditional { .. } => Vec::new(),
        ExprKind::InstanceOf { pattern, .. } if pattern.is_more_than_a_type() => {
            jump(false, Role::Generated(PATTERN))
        }
        ExprKind::Binary { op, .. } if op.is_comparison() => {
            jump(!matches!(op, Eq | Ne), Role::Own)
        }
        _ if is_condition(site) => jump(false, Role::Own),
        _ => Vec::new(),
    }
}

pub fn change(target: Target, change: JumpChange) -> Changes {
    let (site, Node::Expr(tested)) = (target.site, target.site.node) else { return Ok(Vec::new()) };
    Ok(match change {
        JumpChange::Boundary => {
            let moved =
                comparison(tested).map(|(op, ..)| table(op)).map(|[lt, eq, gt]| [lt, !eq, gt]);
            Vec::from_iter(moved.and_then(|moved| site.with_operator(operator(moved))))
        }
        JumpChange::Negate => vec![negated(site, tested)],
        // PIT's "replaced with false" means that the jump is always taken, whatever the source says.
        JumpChange::Remove { is_taken } => {
            let relation = match target.compiled {
                Some(Compiled { operation: Operation::Jump { relation, .. }, .. }) => *relation,
                _ => None,
            };
            let directions = directions(target, tested, relation).into_iter();
            directions.map(|taken_when| fixed(site, tested, taken_when == is_taken)).collect()
        }
        JumpChange::Relation { old, new } if table(old).map(|holds| !holds) == table(new) => {
            vec![negated(site, tested)]
        }
        JumpChange::Relation { old, new } => return related(target, tested, old, new),
    })
}

fn table(op: BinaryOp) -> Table {
    TABLES.into_iter().find(|(own, _)| *own == op).map(|(_, table)| table).unwrap_or_default()
}

fn operator(table: Table) -> Option<BinaryOp> {
    TABLES.into_iter().find(|(_, own)| *own == table).map(|(op, _)| op)
}

fn comparison(expr: &Expr) -> Option<(BinaryOp, &Expr, &Expr)> {
    match &expr.kind {
        ExprKind::Binary { op, left, right, .. } if op.is_comparison() => Some((*op, left, right)),
        _ => None,
    }
}

fn is_integral(site: Site, sides: [&Expr; 2]) -> bool {
    sides.iter().all(|side| site.code.unboxed(side).range().is_some())
}

pub fn negated(site: Site, tested: &Expr) -> Edit {
    // With a NaN, `a >= b` is not the negation of `a < b`.
    let opposite = comparison(tested)
        .filter(|&(op, left, right)| matches!(op, Eq | Ne) || is_integral(site, [left, right]))
        .and_then(|(op, ..)| site.with_operator(operator(table(op).map(|holds| !holds))));
    opposite.unwrap_or_else(|| site.prefix("!", tested))
}

/// A condition that is still evaluated, but has one value.
pub fn fixed(site: Site, tested: &Expr, value: bool) -> Edit {
    if !is_constant_special(site) && site.code.ty(tested) == Type::Boolean && is_inert(site, tested)
    {
        return site.replace(&value.to_string(), Precedence::Primary);
    }
    let op = if value { Or } else { And };
    let evaluated = operand(site, tested, op.precedence());
    site.replace(&format!("({evaluated} {} {value})", op.symbol()), Precedence::Primary)
}

/// A boolean expression that now gives these values where it gave false and true.
pub fn mapped(site: Site, tested: &Expr, values: [bool; 2]) -> Edit {
    match values {
        [false, true] => {
            let same = format!("{} ? true : false", operand(site, tested, Precedence::Or));
            site.replace(&same, Precedence::Conditional)
        }
        [true, false] => negated(site, tested),
        [value, _] => fixed(site, tested, value),
    }
}

/// The jump is now taken under the comparison `new`, and no longer under `old`.
fn related(target: Target, tested: &Expr, old: BinaryOp, new: BinaryOp) -> Changes {
    let site = target.site;
    let Some((op, left, right)) = comparison(tested) else {
        // A boolean is 0 or 1, and is compared with 0.
        let [_, on_false, on_true] = table(new).map(|is_taken| is_taken == (old == Ne));
        return Ok(vec![mapped(site, tested, [on_false, on_true])]);
    };
    let types = [left, right].map(|side| site.code.unboxed(side));
    let are_objects = [left, right].iter().all(|side| site.code.ty(side).is_reference());
    if are_objects && matches!(op, Eq | Ne) || types.contains(&Type::Null) {
        return Ok(Vec::new());
    }
    let is_boolean = types.contains(&Type::Boolean);
    if is_boolean && [left, right].iter().any(|side| site.code.is_constant(side)) {
        return Err("it changes a comparison with a boolean constant, which compilers rewrite");
    }
    // Eclipse's compiler turns `0 < a` into `a > 0`.
    let is_zero = site.code.fact(left).is_some_and(|it| it.constant == Some(ir::Literal::Int(0)));
    let is_narrow = types[1] != Type::Long && is_integral(site, [left, right]);
    let swaps = match target.compiled {
        _ if !matches!(op, Eq | Ne) => vec![matches!(op, Lt | Ge) != matches!(old, Lt | Ge)],
        _ if !is_zero || !is_narrow => vec![false],
        Some(compiled) => vec![matches!(compiled.detail, Detail::AgainstZero)],
        None => target.compilers.iter().map(|&it| it == Compiler::Eclipse).collect(),
    };
    let taken_when = table(op)[1] == table(old)[1];
    let change = |is_swapped: bool| {
        let mut holds = table(new).map(|is_taken| is_taken == taken_when);
        if is_swapped {
            holds.reverse();
        }
        let with_nan = holds[if matches!(op, Lt | Le) { 2 } else { 0 }];
        let other = operator(holds)?;
        if is_boolean {
            let number = |side| format!("({} ? 1 : 0)", operand(site, side, Precedence::Or));
            let text = format!("{} {} {}", number(left), other.symbol(), number(right));
            Some(site.replace(&text, other.precedence()))
        } else if are_objects && matches!(other, Eq | Ne) {
            // Two boxes would be compared as objects.
            let (left, right) =
                (operand(site, left, Precedence::Postfix), site.code.text(right.span));
            let sign = if other == Eq || with_nan { other.symbol() } else { return None };
            Some(site.replace(&format!("+{left} {sign} {right}"), other.precedence()))
        } else if !with_nan || other == Ne || is_integral(site, [left, right]) {
            site.with_operator(Some(other))
        } else {
            let opposite = binary_text(site.code.source, tested, operator(holds.map(|it| !it))?)?;
            Some(site.replace(&format!("!({opposite})"), Precedence::Prefix))
        }
    };
    Ok(swaps.into_iter().filter_map(change).collect())
}

/// The values of the tested expression on which its jump may be the one that is taken. The
/// instruction's own comparison, if it is known, settles that.
fn directions(target: Target, tested: &Expr, relation: Option<BinaryOp>) -> Vec<bool> {
    let site = target.site;
    match (relation, comparison(tested)) {
        (Some(relation), None) => return vec![relation == Ne],
        (Some(relation), Some((op, left, right)))
            if [left, right].iter().all(|side| site.code.truth(side).is_none()) =>
        {
            return vec![table(op)[1] == table(relation)[1]];
        }
        _ => {}
    }
    // A name from a class that is not given may be a constant, which javac too would fold away.
    let mut is_unseen = false;
    let whole = site.enclosing().last().map_or(site.node, |(outer, _)| Node::Expr(outer));
    whole.walk(&mut |node| {
        if let Node::Expr(Expr { kind: ExprKind::Conditional { condition, .. }, .. }) = node {
            is_unseen |= site.code.ty(condition) == Type::Unknown;
        }
        true
    });
    let compilers = target.compilers.iter().copied().chain(is_unseen.then_some(Compiler::Eclipse));
    let jump_values = compilers.flat_map(|compiler| jump_values(site, compiler));
    jump_values.map(|sense| sense.unwrap_or(false)).collect()
}

/// Whether the site is compiled to jumps, and leaves no value.
pub fn is_condition(site: Site) -> bool {
    jump_values(site, Compiler::Javac)[0].is_some()
}

/// If the site is compiled as a condition: the value on which its last jump is taken. There are
/// several where the compiler has a choice. Never empty.
fn jump_values(site: Site, compiler: Compiler) -> Vec<Option<bool>> {
    let Some(outer) = parent_site(site) else { return vec![None] };
    let (span, is_eclipse) = (site.node.span(), compiler == Compiler::Eclipse);
    let of_outer = || jump_values(outer, compiler);
    // `for_value` is the sense if the value of the expression around is wanted.
    let as_condition = |negates: bool, for_value: bool| {
        let own = |sense: Option<bool>| Some(sense.map_or(for_value, |sense| sense != negates));
        of_outer().into_iter().map(own).collect()
    };
    if is_guard(site) {
        return vec![Some(false), Some(true)];
    }
    let sense = match outer.node {
        Node::Stmt(statement) => match &statement.kind {
            StmtKind::If { then, .. } => Some(is_eclipse && is_empty(then)),
            StmtKind::While { body, .. } => Some(is_eclipse && may_repeat(body)),
            StmtKind::For { condition: Some(condition), body, .. } if condition.span == span => {
                Some(is_eclipse && may_repeat(body))
            }
            StmtKind::Do { .. } => Some(true),
            StmtKind::Assert { condition, .. } if condition.span == span => Some(true),
            _ => None,
        },
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Parenthesized(_) => return of_outer(),
            ExprKind::Unary { op: UnaryOp::Not, .. } => return as_condition(true, !is_eclipse),
            ExprKind::Binary { op: op @ (And | Or), left, right, .. } if left.span == span => {
                match site.code.truth(right).filter(|_| is_eclipse) {
                    Some(value) if value == (*op == And) => return as_condition(false, false),
                    Some(_) => return vec![Some(false), Some(true)],
                    None => Some(*op == Or),
                }
            }
            ExprKind::Binary { op: op @ (And | Or), .. } => {
                return as_condition(false, is_eclipse && *op == Or);
            }
            ExprKind::Conditional { condition, .. } if condition.span == span => Some(false),
            // javac leaves the first branch by a jump on false, unless it folds the `?:` away.
            ExprKind::Conditional { condition, then, .. } => {
                let jumps_on_false =
                    then.span == span && !is_eclipse && !site.code.is_constant(condition);
                let own = |sense: Option<bool>| sense.map(|sense| sense && !jumps_on_false);
                return of_outer().into_iter().map(own).collect();
            }
            _ => None,
        },
        Node::Member(_) => None,
    };
    vec![sense]
}

fn is_guard(site: Site) -> bool {
    let mut guards =
        switch_around(site).into_iter().flat_map(|it| &it.cases).flat_map(|case| &case.guard);
    guards.any(|guard| guard.span == site.node.span())
}

fn is_empty(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Block(block) => block.statements.is_empty(),
        kind => matches!(kind, StmtKind::Empty),
    }
}

/// Eclipse's compiler leaves the test of a loop in front if its body never leads back to it.
pub fn may_repeat(body: &Stmt) -> bool {
    let mut continues = false;
    Node::Stmt(body).walk(&mut |node| {
        continues |= matches!(node, Node::Stmt(Stmt { kind: StmtKind::Continue(_), .. }));
        true
    });
    continues || completes(body)
}

fn completes(statement: &Stmt) -> bool {
    match &statement.kind {
        StmtKind::Break(_) | StmtKind::Return(_) | StmtKind::Throw(_) => false,
        StmtKind::Block(block) => block.statements.last().is_none_or(completes),
        StmtKind::If { then, otherwise: Some(otherwise), .. } => {
            completes(then) || completes(otherwise)
        }
        _ => true,
    }
}
