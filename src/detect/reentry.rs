//! Whether given code may call an entry from behind unseen code.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::ir::{CallGraph, Method, MethodId, MethodKind, StmtKind, walk};

/// Whether unseen code may run given code that calls an entry, perhaps against its assumption.
pub fn may_break_assumption(subject: &Subject, entry: MethodId) -> bool {
    let program = subject.original().program();
    if subject.assumption(entry).is_none() {
        return false;
    }
    let mut named = FxHashSet::default();
    for (_, method) in program.methods() {
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            if let StmtKind::Unseen { code, .. } = &stmt.kind {
                named.extend(code.given_names(program));
            }
        });
    }
    let is_callback = |&(id, method): &(MethodId, &Method)| {
        named.contains(method.name.as_str())
            || method.kind == MethodKind::Constructor && named.contains("new")
            || method.is_private && !subject.ways_in(program, [id].into_iter()).complete
            || method.kind == MethodKind::Instance && !method.is_private && id != entry
    };
    let callbacks = program.methods().filter(is_callback).map(|(id, _)| id);
    CallGraph::reachable_from(program, callbacks).contains(&entry)
}
