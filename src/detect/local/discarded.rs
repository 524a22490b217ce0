//! Proves a change to what a private method returns, where every caller discards that.

use super::{Proof, align, is_ordinary};
use crate::detect::evidence::Evidence;
use crate::detect::invariants::privacy;
use crate::detect::task::Task;
use crate::ir::{Loop, MethodId, Stmt, StmtKind};

/// An expression has no effect and never throws, so one that is returned matters only as a value.
pub fn prove(task: &Task, id: MethodId) -> Option<Proof> {
    let [program, mutant] = task.programs();
    let (ours, theirs) = (program.method(id), mutant.method(id));
    if !task.subject.has_only_seen_calls(id) || !is_ordinary(ours) || !is_ordinary(theirs) {
        return None;
    }
    let calls = privacy::calls_of(program, id);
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
        match &mut stmt.kind {
            StmtKind::Return(result) => *result = None,
            StmtKind::If { then: first, otherwise: second, .. }
            | StmtKind::Loop(Loop { test: first, body: second, .. }) => {
                erase_results(first);
                erase_results(second);
            }
            StmtKind::Switch { arms, .. } => {
                arms.iter_mut().for_each(|arm| erase_results(&mut arm.body));
            }
            StmtKind::Labelled { body, .. } => erase_results(body),
            StmtKind::Try { body, catches, finally } => {
                erase_results(body);
                catches.iter_mut().for_each(|catch| erase_results(&mut catch.body));
                erase_results(finally);
            }
            _ => {}
        }
    }
}
