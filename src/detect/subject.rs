//! The original program, with all that its mutants share.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::invariants::memo::Memo;
use crate::interpreter::Executable;
use crate::ir::{CallGraph, Entries, Method, MethodId, MethodKind, Program, callbacks};
use crate::trials::Trials;

/// Mutants come method by method, so the trials of the entries used last are the ones to keep.
const KEPT_TRIALS: usize = 64;

/// Filled outside the lock, so that one entry's trials hold up no other's.
type TrialsSlot = Arc<OnceLock<Arc<Trials>>>;

type MethodSet = FxHashSet<MethodId>;

pub struct Subject {
    original: Executable,
    calls: CallGraph,
    entry: Option<MethodId>,
    assumptions: FxHashMap<MethodId, Method>,
    trials: Mutex<Vec<(MethodId, TrialsSlot)>>,
    run_by_initialisers: OnceLock<(MethodSet, MethodSet)>,
    under_handlers: OnceLock<MethodSet>,
    pub(super) memo: Memo,
}

impl Subject {
    /// With `entry`, every mutant is judged there. An assumption is a boolean method with its
    /// entry's parameters.
    pub fn new(
        original: Program,
        entry: Option<MethodId>,
        assumptions: FxHashMap<MethodId, Method>,
    ) -> Subject {
        let (calls, trials, run_by_initialisers) =
            (CallGraph::of(&original), Mutex::default(), OnceLock::new());
        Subject {
            original: Executable::new(original),
            calls,
            entry,
            assumptions,
            trials,
            run_by_initialisers,
            under_handlers: OnceLock::new(),
            memo: Memo::default(),
        }
    }

    pub fn original(&self) -> &Executable {
        &self.original
    }

    pub fn assumption(&self, entry: MethodId) -> Option<&Method> {
        self.assumptions.get(&entry)
    }

    /// Whether every mutant is judged at one method, whatever else may run the change.
    pub(super) fn has_one_entry(&self) -> bool {
        self.entry.is_some()
    }

    /// Whether a method runs only where a statement of the program calls it.
    pub(super) fn has_only_seen_calls(&self, method: MethodId) -> bool {
        self.entry != Some(method) && self.calls.has_only_seen_calls(method)
    }

    /// Where a mutant is judged.
    pub fn entries(&self, mutant: &Program) -> Vec<MethodId> {
        self.judged_at(mutant).methods
    }

    pub(super) fn judged_at(&self, mutant: &Program) -> Entries {
        match self.entry {
            Some(entry) => Entries { methods: vec![entry], complete: !mutant.changes_a_closure() },
            None => self.ways_in(mutant, mutant.changed()),
        }
    }

    /// The methods that are not private, and through which other code reaches these.
    pub(super) fn ways_in(
        &self,
        mutant: &Program,
        methods: impl Iterator<Item = MethodId>,
    ) -> Entries {
        let mut all = Entries { methods: Vec::new(), complete: true };
        for method in methods {
            if self.original.program().declares(method) {
                let own = self.calls.entries(method);
                all.methods.extend(own.methods);
                all.complete &= own.complete;
            } else {
                // Only changed code can call a new private method, but any other may override.
                all.complete &= mutant.method(method).is_private;
            }
        }
        all.methods.sort();
        all.methods.dedup();
        all
    }

    pub(super) fn trials(&self, entry: MethodId, seed: u64) -> Arc<Trials> {
        let slot = {
            let mut recent = self.trials.lock().unwrap_or_else(PoisonError::into_inner);
            let known =
                recent.iter().position(|(id, _)| *id == entry).map(|at| recent.remove(at).1);
            let slot = known.unwrap_or_default();
            recent.insert(0, (entry, slot.clone()));
            recent.truncate(KEPT_TRIALS);
            slot
        };
        slot.get_or_init(|| {
            Arc::new(Trials::new(&self.original, entry, self.assumption(entry), seed))
        })
        .clone()
    }

    /// Whether a caller may catch what a method throws, and look at more than its class.
    pub(super) fn is_under_handler(&self, method: MethodId) -> bool {
        let program = self.original.program();
        let find = || {
            let callbacks = callbacks::called_under_handlers(program, self.entry);
            &CallGraph::under_handlers(program) | &CallGraph::reachable_from(program, callbacks)
        };
        self.under_handlers.get_or_init(find).contains(&method)
    }

    /// Whether a method may run before the fields have their initial values.
    pub(super) fn may_run_early(&self, method: MethodId) -> bool {
        let (by_static, by_constructors) = self.run_by_initialisers();
        let has_this = self.original.program().method(method).kind == MethodKind::Instance;
        by_static.contains(&method) || has_this && by_constructors.contains(&method)
    }

    pub(super) fn is_run_by_static_initialisers(&self, method: MethodId) -> bool {
        self.run_by_initialisers().0.contains(&method)
    }

    pub(super) fn is_run_by_initialisers(&self, method: MethodId) -> bool {
        let (by_static, by_constructors) = self.run_by_initialisers();
        by_static.contains(&method) || by_constructors.contains(&method)
    }

    fn run_by_initialisers(&self) -> &(MethodSet, MethodSet) {
        let program = self.original.program();
        let all = |kind: MethodKind| {
            program.methods().filter(move |(_, method)| method.kind == kind).map(|(id, _)| id)
        };
        self.run_by_initialisers.get_or_init(|| {
            let statics =
                all(MethodKind::StaticInitializer).chain(callbacks::called_early(program));
            (
                CallGraph::reachable_from(program, statics),
                CallGraph::reachable_from(program, all(MethodKind::Constructor)),
            )
        })
    }
}
