//! Who calls whom, and so where a mutant is judged.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Catch, Dispatch, MethodId, Program, Stmt, StmtKind, walk};

/// The callers of each private method of an original program.
#[derive(Debug)]
pub struct CallGraph {
    /// Has a key for each private method, and for no other.
    callers: FxHashMap<MethodId, Vec<MethodId>>,
    hidden_uses: FxHashSet<MethodId>,
    method_count: usize,
}

/// The methods at which a change of one method is judged.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entries {
    /// In order of declaration.
    pub methods: Vec<MethodId>,
    /// False if the method may also run in a way that the core language does not show.
    pub complete: bool,
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let private = program.methods().filter(|(_, method)| method.is_private);
        let mut callers: FxHashMap<_, _> = private.map(|(id, _)| (id, Vec::new())).collect();
        for (caller, method) in program.methods() {
            let body = method.body.as_deref().unwrap_or_default();
            // A test reaches a closure through the method that makes it.
            for callee in calls(body).into_iter().map(|(callee, _)| callee).chain(closures(body)) {
                if let Some(known) = callers.get_mut(&callee)
                    && known.last() != Some(&caller)
                {
                    known.push(caller);
                }
            }
        }
        let hidden_uses = program.declarations.hidden_uses.clone();
        CallGraph { callers, hidden_uses, method_count: program.declarations.methods.len() }
    }

    /// The method itself if it is not private, else each method that is not and reaches it
    /// through private ones. A method that only a mutant has needs none: its callers changed too.
    pub fn entries(&self, method: MethodId) -> Entries {
        let mut entries = Entries { methods: Vec::new(), complete: true };
        if method.0 as usize >= self.method_count {
            return entries;
        }
        let mut seen = FxHashSet::from_iter([method]);
        let mut pending = vec![method];
        while let Some(id) = pending.pop() {
            match self.callers.get(&id) {
                None => entries.methods.push(id),
                Some(callers) => {
                    entries.complete &= !callers.is_empty() && !self.hidden_uses.contains(&id);
                    pending.extend(callers.iter().filter(|caller| seen.insert(**caller)));
                }
            }
        }
        entries.methods.sort();
        entries.complete &= !entries.methods.is_empty();
        entries
    }

    /// Whether a method is private, has callers, and runs in no other way.
    pub fn has_only_seen_calls(&self, method: MethodId) -> bool {
        self.callers.get(&method).is_some_and(|callers| !callers.is_empty())
            && !self.hidden_uses.contains(&method)
    }

    /// `entry` and each method that it may call, in order of declaration.
    pub fn reachable(program: &Program, entry: MethodId) -> Vec<MethodId> {
        let mut methods = Vec::from_iter(CallGraph::reachable_from(program, [entry]));
        methods.sort();
        methods
    }

    /// These methods, and each that they may call.
    pub fn reachable_from(
        program: &Program,
        starts: impl IntoIterator<Item = MethodId>,
    ) -> FxHashSet<MethodId> {
        let mut pending = Vec::from_iter(starts);
        let mut seen = FxHashSet::from_iter(pending.iter().copied());
        while let Some(id) = pending.pop() {
            let body = program.method(id).body.as_deref().unwrap_or_default();
            pending.extend(targets(program, body).filter(|target| seen.insert(*target)));
        }
        seen
    }

    pub fn is_recursive(program: &Program, method: MethodId) -> bool {
        let body = program.method(method).body.as_deref().unwrap_or_default();
        CallGraph::reachable_from(program, targets(program, body)).contains(&method)
    }

    /// The methods whose exceptions may reach a `catch` that uses the exception itself.
    pub fn under_handlers(program: &Program) -> FxHashSet<MethodId> {
        let mut starts = Vec::new();
        for (_, method) in program.methods() {
            walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
                if let StmtKind::Try { body, catches, .. } = &stmt.kind
                    && catches.iter().any(Catch::uses_exception)
                {
                    starts.extend(targets(program, body));
                }
            });
        }
        CallGraph::reachable_from(program, starts)
    }
}

/// The methods that the calls in a block may run.
pub(super) fn targets(program: &Program, block: &[Stmt]) -> impl Iterator<Item = MethodId> {
    calls(block).into_iter().flat_map(|(callee, dispatch)| {
        let overriders = match dispatch {
            Dispatch::Direct => &[],
            Dispatch::Virtual => program.overriders(callee),
        };
        std::iter::once(callee).chain(overriders.iter().copied())
    })
}

fn calls(block: &[Stmt]) -> Vec<(MethodId, Dispatch)> {
    let mut calls = Vec::new();
    walk(block, &mut |stmt| {
        if let StmtKind::Call { method, dispatch, .. } = stmt.kind {
            calls.push((method, dispatch));
        }
    });
    calls
}

fn closures(block: &[Stmt]) -> Vec<MethodId> {
    let mut methods = Vec::new();
    walk(block, &mut |stmt| {
        if let StmtKind::Unseen { code, .. } = &stmt.kind {
            methods.extend(code.closure_methods());
        }
    });
    methods
}
