//! How long a constructor keeps its object to itself.

use super::Summaries;
use crate::ir::{
    Dispatch, Expr, ExprKind, LocalId, Method, MethodKind, Place, Program, Stmt, StmtKind, walk,
};

/// Superclasses' constructors are looked into this far.
const MOST_DEPTH: usize = 16;

/// How many statements a constructor runs before other code can get at `this`.
pub(super) fn private_statements(
    program: &Program,
    summaries: &Summaries,
    constructor: &Method,
) -> usize {
    let body = constructor.body.as_deref().unwrap_or_default();
    let delegation = body.iter().position(|stmt| delegates(program, constructor, stmt));
    let leaks = |stmt: &Stmt| leaks(program, summaries, std::slice::from_ref(stmt), 0);
    delegation.map(|at| at + 1).or_else(|| body.iter().position(leaks)).unwrap_or(body.len())
}

/// Whether every constructor of a class starts with zeroed fields. Since Java 25 one of it, or of a
/// subclass, may assign a field before it calls `this(...)` or `super(...)`.
pub fn starts_zeroed(program: &Program, class: &str) -> bool {
    let is_below = |name: &str| program.superclasses(name).any(|above| *above.name == *class);
    let family = program.classes().filter(|other| is_below(&other.name));
    family.flat_map(|class| &class.methods).map(|&id| program.method(id)).all(|method| {
        let body = method.body.as_deref().unwrap_or_default();
        let hands_on = |stmt: &Stmt| {
            matches!(&stmt.kind, StmtKind::Call { method, args, .. }
                if program.method(*method).kind == MethodKind::Constructor
                    && is_below(&program.method(*method).class)
                    && is_this(&args[0]))
        };
        let mut is_zeroed = true;
        walk(&body[..body.iter().position(hands_on).unwrap_or(0)], &mut |stmt| {
            is_zeroed &= !matches!(&stmt.kind, StmtKind::Assign { place: Place::Field(of, field), .. }
                if is_this(of) && !program.field(*field).is_outer);
        });
        is_zeroed
    })
}

/// Whether a statement of a constructor is its `this(...)`.
pub(super) fn delegates(program: &Program, constructor: &Method, stmt: &Stmt) -> bool {
    let StmtKind::Call { method, args, .. } = &stmt.kind else { return false };
    let callee = program.method(*method);
    [constructor, callee].iter().all(|method| method.kind == MethodKind::Constructor)
        && callee.class == constructor.class
        && is_this(&args[0])
}

/// Whether `this` is used for anything but to reach its fields, here or in code that is called on it.
fn leaks(program: &Program, summaries: &Summaries, block: &[Stmt], depth: usize) -> bool {
    let mut leaks_here = depth > MOST_DEPTH;
    walk(block, &mut |stmt| {
        let is_own_field = |place: &Place| matches!(place, Place::Field(of, _) if is_this(of));
        let (mut uses, mut harmless) = (0, 0);
        stmt.walk_expressions(&mut |expr| {
            uses += usize::from(is_this(expr));
            harmless += usize::from(matches!(&expr.kind, ExprKind::Read(at) if is_own_field(at)));
        });
        harmless += usize::from(match &stmt.kind {
            StmtKind::Assign { place, .. } => is_own_field(place),
            StmtKind::Call { method, dispatch: dispatch @ Dispatch::Direct, args, .. }
                if !leaks_here && args.first().is_some_and(is_this) =>
            {
                let callee = program.method(*method);
                let is_seen = callee.kind == MethodKind::Constructor
                    || callee.has_receiver() && summaries.follows(*method, *dispatch);
                let body = callee.body.as_deref().filter(|_| is_seen);
                body.is_some_and(|body| !leaks(program, summaries, body, depth + 1))
            }
            _ => false,
        });
        leaks_here |= uses > harmless || matches!(stmt.kind, StmtKind::Unsupported { .. });
    });
    leaks_here
}

fn is_this(expr: &Expr) -> bool {
    expr.kind == ExprKind::Read(Place::Local(LocalId(0)))
}
