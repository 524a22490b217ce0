//! Proves a change to what a private method returns, where every caller discards that.

use super::{Proof, align, is_ordinary};
use crate::detect::evidence::Evidence;
use crate::detect::task::Task;
use crate::ir::{MethodId, Stmt, StmtKind};

/// An expression has no effect and never throws, so one that is returned matters only as a value.
/// Nothing but `calls` may run the method.
pub fn prove(task: &Task, id: MethodId, calls: &[(MethodId, &Stmt)]) -> Option<Proof> {
    let [program, mutant] = task.programs();
    let (ours, theirs) = (program.method(id), mutant.method(id));
    if !is_ordinary(ours) || !is_ordinary(theirs) {
        return None;
    }
    let discards = |call: &Stmt| matches!(call.kind, StmtKind::Call { target: None, .. });
    if calls.is_empty() || !calls.iter().all(|(_, call)| discards(call)) {
        return None;
    }
    let mut bodies = [ours.body.clone()?, align::aligned(ours, theirs)?.body?];
    bodies.iter_mut().for_each(|body| erase_results(body));
    (bodies[0] == bodies[1]).then(|| Proof {
        evidence: Evidence::REWRITING,
        reason: format!("no caller of `{}` uses its result", program.signature(id)),
        assumptions: Default::default(),
    })
}

fn erase_results(block: &mut [Stmt]) {
    for stmt in block {
        if let StmtKind::Return(result) = &mut stmt.kind {
            *result = None;
        }
        stmt.blocks_mut().into_iter().for_each(|inner| erase_results(inner));
    }
}
