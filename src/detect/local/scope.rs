//! How much of the program an attempt at a proof takes in.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::surveyed::Role;
use crate::detect::invariants::guesses::{Guesses, Topic};
use crate::detect::invariants::memo::Memo;
use crate::detect::invariants::privacy;
use crate::detect::task::{Site, Task};
use crate::ir::{ClassName, FieldId, MethodId, MethodKind, Program, StmtKind, walk};
use crate::symbolic::{Baselines, Context, Summaries, Trust};

pub struct ProofScope<'p> {
    pub task: &'p Task<'p>,
    /// The original.
    pub program: &'p Program,
    pub summaries: Summaries<'p>,
    /// How many statements around the change are followed. With none, nothing is guessed.
    pub reach: usize,
}

impl<'p> ProofScope<'p> {
    pub fn new(task: &'p Task<'p>, reach: usize, trust: Trust) -> Self {
        let program = task.programs()[0];
        let summaries = Summaries::new(program, trust);
        ProofScope { task, program, summaries, reach }
    }

    pub fn memo(&self) -> &'p Memo {
        &self.task.subject.memo
    }

    pub fn guesses(&self, topic: &Topic) -> Arc<Guesses> {
        self.memo().guesses.get_or(topic, || topic.guesses(self.program))
    }

    /// The fields that never show, of each class that has one among these.
    pub fn fields_that_never_show(&self, among: &BTreeSet<FieldId>) -> BTreeSet<FieldId> {
        let classes: BTreeSet<_> = among.iter().map(|&id| &self.program.field(id).class).collect();
        let has_some = |class: &&ClassName| {
            let find = || privacy::fields_that_never_show([self.program; 2], class);
            !self.memo().hidden_fields.get_or(class, find).is_disjoint(among)
        };
        let classes = classes.into_iter().filter(has_some);
        classes.flat_map(|it| privacy::fields_that_never_show(self.task.programs(), it)).collect()
    }

    /// Without `has_mutant`, nothing in the context depends on the mutant.
    pub fn context(&self, method: MethodId, has_mutant: bool) -> Context<'p> {
        let subject = self.task.subject;
        if has_mutant {
            return self.task.context(Site::Anywhere(method), None);
        }
        let baselines = Baselines { values: [subject.original().baseline(); 2], may_differ: false };
        let baselines = (!subject.may_run_early(method)).then_some(baselines);
        Context::new([self.program; 2], baselines, method, None)
    }

    /// Whether a method runs only where a statement of the program calls it.
    pub fn has_only_seen_calls(&self, id: MethodId) -> bool {
        let (method, subject) = (self.program.method(id), self.task.subject);
        // An enum constant with a body calls a constructor without naming it.
        let is_of_enum = method.kind == MethodKind::Constructor
            && self.program.class(&method.class).is_some_and(|it| it.enum_constants.is_some());
        !is_of_enum && subject.has_only_seen_calls(id)
    }

    /// The methods that between them must show a topic's guesses.
    pub fn responsible(&self, topic: &Topic) -> Vec<(MethodId, Role)> {
        let (methods, role) = match topic {
            &Topic::Result(method) => ([method].into(), Role::Callee),
            &Topic::Arguments(method) => (self.callers(method), Role::CallerOf(method)),
            Topic::Fields(_) | Topic::Statics(_) => {
                (self.field_writers(topic), Role::FieldWriter(topic.clone()))
            }
        };
        methods.into_iter().map(|method| (method, role.clone())).collect()
    }

    fn callers(&self, method: MethodId) -> BTreeSet<MethodId> {
        privacy::calls_of(self.program, method).into_iter().map(|(caller, _)| caller).collect()
    }

    /// A class's constructors, and the methods that write its private fields. A small private one is
    /// followed wherever it is called, so its callers stand for it.
    fn field_writers(&self, topic: &Topic) -> BTreeSet<MethodId> {
        let (fields, mut pending) = (topic.fields(self.program), Vec::new());
        let methods =
            topic.class().into_iter().flat_map(|it| privacy::neighbours(self.program, it));
        for (id, method) in methods {
            let mut keeps = method.kind == MethodKind::Constructor
                && *topic == Topic::Fields(method.class.clone());
            walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
                if let StmtKind::Assign { place, .. } = &stmt.kind {
                    keeps |= place.field().is_some_and(|field| fields.contains(&field));
                }
            });
            pending.extend(keeps.then_some(id));
        }
        let (mut field_writers, mut seen) = (BTreeSet::new(), BTreeSet::new());
        while let Some(id) = pending.pop() {
            if !(self.summaries.is_small(id) && self.has_only_seen_calls(id)) {
                field_writers.insert(id);
            } else if seen.insert(id) {
                pending.extend(self.callers(id));
            }
        }
        field_writers
    }
}
