//! Whether the change bears on what static initialisers and constructors leave behind.

use super::Task;
use crate::ir::{CallGraph, Method, MethodId, MethodKind};

impl Task<'_> {
    pub fn changes_initialisation(&self) -> bool {
        self.mutant.program().changed().any(|method| self.subject.is_run_by_initialisers(method))
    }

    pub fn reaches_change(&self, method: MethodId) -> bool {
        let mutant = self.mutant.program();
        let reached = CallGraph::reachable(mutant, method);
        mutant.changed().any(|changed| reached.contains(&changed))
    }

    /// Whether the change may show while a class is initialised, where a method's code has no sign
    /// of it: before the method starts, or at a first use that is harmless in the original.
    pub fn may_show_in_initialisation(&self, method: MethodId) -> bool {
        let program = self.mutant.program();
        if !program.changed().any(|changed| self.subject.is_run_by_static_initialisers(changed)) {
            return false;
        }
        let [original, mutant] = [self.subject.original().baseline(), self.mutant.baseline()];
        let shows_before = program
            .superclasses(&program.method(method).class)
            .any(|class| !original.is_harmless(&class.name) || !mutant.is_harmless(&class.name));
        let turns_harmful = |(id, method): (MethodId, &Method)| {
            method.kind == MethodKind::StaticInitializer
                && self.reaches_change(id)
                && original.is_harmless(&method.class)
                && !mutant.is_harmless(&method.class)
        };
        shows_before || self.subject.has_one_entry() && program.methods().any(turns_harmful)
    }
}
