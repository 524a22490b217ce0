//! The mutators of conditional jumps: boundary, negation and removal.

use super::effects::is_inert;
use super::{Changes, GENERATED, Mutant};
use crate::ir::Type;
use crate::java::ast::BinaryOp::*;
use crate::java::ast::*;
use crate::mutate::rewrite::parenthesized;
use crate::mutate::site::Site;

/// A conditional jump on the value of an expression.
struct Jump<'a> {
    /// `None` for a jump that the compiler adds of its own.
    tested: Option<&'a Expr>,
    /// It is one of `<`, `<=`, `>` and `>=`, and no test of equality or of a boolean.
    is_order: bool,
    /// The value on which it jumps.
    taken_when: bool,
}

pub fn move_boundary(site: Site, _: &Mutant) -> Changes {
    let change = |jump: Jump| {
        let other = match jump.tested.map(|tested| &tested.kind) {
            Some(ExprKind::Binary { op: Lt, .. }) => Le,
            Some(ExprKind::Binary { op: Le, .. }) => Lt,
            Some(ExprKind::Binary { op: Gt, .. }) => Ge,
            Some(ExprKind::Binary { op: Ge, .. }) => Gt,
            _ => return Err(GENERATED),
        };
        site.with_operator(Some(other)).ok_or(GENERATED)
    };
    jumps(site).into_iter().filter(|jump| jump.is_order).map(change).collect()
}

pub fn negate(site: Site, _: &Mutant) -> Changes {
    let change = |jump: Jump| {
        let tested = jump.tested.ok_or(GENERATED)?;
        let is_integral = |side: &Expr| site.code.unboxed(side).range().is_some();
        let opposite = match &tested.kind {
            ExprKind::Binary { op: Eq, .. } => Some(Ne),
            ExprKind::Binary { op: Ne, .. } => Some(Eq),
            // With a NaN, `a >= b` is not the negation of `a < b`.
            ExprKind::Binary { op, left, right, .. } if is_integral(left) && is_integral(right) => {
                [(Lt, Ge), (Le, Gt), (Gt, Le), (Ge, Lt)]
                    .into_iter()
                    .find(|(own, _)| own == op)
                    .map(|(_, other)| other)
            }
            _ => None,
        };
        Ok(opposite
            .and_then(|op| site.with_operator(Some(op)))
            .unwrap_or_else(|| site.prefix("!", tested)))
    };
    jumps(site).into_iter().map(change).collect()
}

/// PIT's "replaced with false" means that the jump is always taken, whatever the source says.
pub fn remove(site: Site, mutant: &Mutant) -> Changes {
    let description = &mutant.entry.description;
    let (is_order, is_taken) =
        (description.contains("comparison check"), description.ends_with("false"));
    let change = |jump: Jump| {
        let (tested, value) = (jump.tested.ok_or(GENERATED)?, jump.taken_when == is_taken);
        // A constant there could make statements unreachable, which javac rejects.
        let in_loop_header = matches!(
            site.statement(),
            Some(StmtKind::While { .. } | StmtKind::Do { .. } | StmtKind::For { .. })
        );
        if !in_loop_header && site.code.ty(tested) == Type::Boolean && is_inert(site, tested) {
            return Ok(site.replace(&value.to_string(), Precedence::Primary));
        }
        let op = if value { Or } else { And };
        let evaluated =
            parenthesized(site.code.text(tested.span), tested.precedence() < op.precedence());
        Ok(site.replace(&format!("({evaluated} {} {value})", op.symbol()), Precedence::Primary))
    };
    let is_described = description.starts_with("removed conditional");
    jumps(site)
        .into_iter()
        .filter(|jump| is_described && jump.is_order == is_order)
        .map(change)
        .collect()
}

/// The jumps that follow the evaluation of the site.
fn jumps<'a>(site: Site<'a, '_>) -> Vec<Jump<'a>> {
    let Node::Expr(expr) = site.node else { return Vec::new() };
    let generated = |is_order| Jump { tested: None, is_order, taken_when: false };
    let sense = sense(site);
    let own = match &expr.kind {
        _ if site.code.is_constant(expr) => None,
        ExprKind::Parenthesized(_)
        | ExprKind::Unary { op: UnaryOp::Not, .. }
        | ExprKind::Binary { op: And | Or, .. }
        | ExprKind::Conditional { .. } => None,
        ExprKind::InstanceOf { binding: Some(_), .. } => Some(generated(false)),
        ExprKind::Binary { op, .. } if op.is_comparison() => Some(Jump {
            tested: Some(expr),
            is_order: !matches!(op, Eq | Ne),
            taken_when: sense.unwrap_or(false),
        }),
        _ => sense.map(|taken_when| Jump { tested: Some(expr), is_order: false, taken_when }),
    };
    let on_strings = |switch: &Switch| {
        let is_string = |label: &&Expr| site.code.ty(label).is_string();
        let count = if switch.value.span == expr.span {
            switch.cases.iter().flat_map(|case| &case.labels).filter(is_string).count()
        } else {
            0
        };
        (0..count).map(|_| generated(false)).collect()
    };
    let added = match site.parent() {
        Some(Node::Stmt(statement)) => match &statement.kind {
            StmtKind::ForEach { .. } => {
                vec![generated(!matches!(site.code.ty(expr), Type::Class(_)))]
            }
            StmtKind::Switch(switch) => on_strings(switch),
            // It is also tested whether assertions are enabled, at some point around its own jumps.
            StmtKind::Assert { .. } => vec![generated(false)],
            _ => Vec::new(),
        },
        Some(Node::Expr(Expr { kind: ExprKind::Switch(switch), .. })) => on_strings(switch),
        _ => Vec::new(),
    };
    let in_assertion = matches!(site.statement(), Some(StmtKind::Assert { .. }));
    let own = own.map(|jump| Jump { tested: jump.tested.filter(|_| !in_assertion), ..jump });
    own.into_iter().chain(added).collect()
}

/// If javac compiles the site as a condition: the value on which its last jump is taken.
fn sense(site: Site) -> Option<bool> {
    let (&parent, ancestors) = site.ancestors.split_last()?;
    let span = site.node.span();
    let of_parent = || sense(Site { node: parent, ancestors, ..site });
    match parent {
        Node::Stmt(statement) => match &statement.kind {
            StmtKind::If { .. } | StmtKind::While { .. } => Some(false),
            StmtKind::For { condition: Some(condition), .. } if condition.span == span => {
                Some(false)
            }
            StmtKind::Do { .. } => Some(true),
            StmtKind::Assert { condition, .. } if condition.span == span => Some(true),
            _ => None,
        },
        // A condition whose value is wanted jumps when it is false.
        Node::Expr(expr) => match &expr.kind {
            ExprKind::Parenthesized(_) => of_parent(),
            ExprKind::Unary { op: UnaryOp::Not, .. } => Some(!of_parent().unwrap_or(false)),
            ExprKind::Binary { op: op @ (And | Or), left, .. } if left.span == span => {
                Some(*op == Or)
            }
            ExprKind::Binary { op: And | Or, .. } => Some(of_parent().unwrap_or(false)),
            ExprKind::Conditional { condition, .. } if condition.span == span => Some(false),
            ExprKind::Conditional { then, .. } => {
                of_parent().map(|sense| sense && then.span != span)
            }
            _ => None,
        },
        Node::Member(_) => None,
    }
}
