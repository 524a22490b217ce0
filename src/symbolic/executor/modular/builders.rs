//! The string builders whose capacity nobody can ask for.

use crate::ir::library::Effect;
use crate::ir::{Check, Expr, ExprKind, LocalId, Locals, Method, Place, StmtKind, walk};

/// Whether a method does nothing with the builder in a local but to read and change its text.
pub(super) fn stays_inside(method: &Method, builder: LocalId) -> bool {
    let mut holders = Locals::from([builder]);
    loop {
        let (known, mut stays) = (holders.len(), true);
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            let is_held = |expr: &Expr| matches!(expr.kind, ExprKind::Read(Place::Local(id)) if holders.contains(&id));
            let mut uses = 0;
            stmt.walk_expressions(&mut |expr| uses += usize::from(is_held(expr)));
            let (harmless, copy) = match &stmt.kind {
                StmtKind::Assign { place: Place::Local(copy), value, .. } => {
                    (Some(value), Some(*copy))
                }
                StmtKind::Check(Check::NonNull(value)) => (Some(value), None),
                StmtKind::Library { target, function, args } => match function.effect {
                    Effect::ReadsBuilder => (args.first(), None),
                    Effect::WritesBuilder => (args.first(), *target),
                    _ => (None, None),
                },
                _ => (None, None),
            };
            let is_harmless = harmless.is_some_and(is_held);
            stays &= uses == usize::from(is_harmless);
            holders.extend(copy.filter(|_| is_harmless));
        });
        if !stays || holders.len() == known {
            return stays;
        }
    }
}
