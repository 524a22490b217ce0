//! A loop in a survey: one iteration, from a state in which all that it may change is unknown.

use std::collections::BTreeSet;

use super::{Focus, SurveyNote};
use crate::ir::{Loop, Stmt};
use crate::symbolic::executor::cuts::local_slots;
use crate::symbolic::executor::modular::summary::Effects;
use crate::symbolic::executor::modular::{Outline, Summaries};
use crate::symbolic::executor::{CutLoop, Executor, Slot, State};
use crate::symbolic::heap::{Cell, Heap};

impl<'a> Executor<'a, '_> {
    /// One iteration, from a state in which all that the loop may change is unknown.
    pub(super) fn cut_at_start(
        &mut self,
        summaries: &Summaries,
        stmt: &'a Stmt,
        repeat: &'a Loop,
        entry: State,
    ) -> Option<State> {
        let own = std::slice::from_ref(stmt);
        let effects = summaries.effects(own);
        let is_private = |cell: &Cell| matches!(*cell, Cell::Field(field) if self.program.field(field).is_private);
        let yields = effects.is_unbounded || effects.cells.iter().any(is_private);
        if yields {
            self.note_at(SurveyNote::Yields, &entry);
        }
        let (index, earlier_terms) = (self.progress().loops.len(), self.cx.terms.size());
        let cut = self.havoc(own, &effects, entry);
        let head = cut.head.clone();
        self.progress().loops.push((cut, earlier_terms));
        self.progress().notes.push(SurveyNote::LoopStarts(index));
        if yields {
            self.note_at(SurveyNote::Resumes, &head);
        }
        let (start, head_heap) = (Some(head.clone()), head.heap);
        let tested = if repeat.tests_first { start } else { self.block(&repeat.body, start) };
        tested.iter().for_each(|state| self.note_focus(Focus::Test(stmt), state));
        let tested = self.block(&repeat.test, tested);
        let (mut next, mut end) = (None, None);
        if let Some(state) = tested {
            self.note_touches(stmt, &state);
            let condition = self.expression(&repeat.condition, &state)?;
            (next, end) = self.fork(state, condition);
        }
        if repeat.tests_first {
            next = self.block(&repeat.body, next);
        }
        if let Some(next) = next {
            if yields {
                self.note_at(SurveyNote::Yields, &next);
            }
            self.progress().exceeds_summary |= !self.stays_within(&effects, head_heap, next.heap);
            let repeats = self.paths.term(next.path);
            let (cut, _) = &mut self.progress().loops[index];
            (cut.repeats, cut.next) = (repeats, next);
        }
        self.progress().notes.push(SurveyNote::LoopRepeats(index));
        end
    }

    fn havoc(&mut self, block: &[Stmt], effects: &Effects, entry: State) -> CutLoop {
        let (mut head, locals) = (entry.clone(), local_slots(self.method()));
        let mut changes: BTreeSet<Slot> = effects.cells.iter().copied().map(Slot::Cell).collect();
        // A local with no value yet is assigned before it is read, in every iteration.
        for id in Outline::of(&[block]).assigned {
            if let Some(value) = &mut head.locals[id.0 as usize] {
                let local = self.method().local(id);
                *value =
                    self.cx.unknown_of(&format!("{}_at_{}", local.name, self.at.line), &local.ty);
                changes.insert(locals[id.0 as usize].0.clone());
            }
        }
        head.world = self.cx.unknown_world();
        head.heap = self.cx.apply_effects(head.heap, effects, head.world);
        CutLoop {
            key: String::new(),
            line: self.at.line,
            enters: self.paths.term(entry.path),
            repeats: self.cx.terms.bool(false),
            condition: self.cx.terms.bool(true),
            entry,
            next: head.clone(),
            head,
            locals,
            changes,
            symbols: Vec::new(),
        }
    }

    /// Checks the executor against the summary: a loop ran unseen code only if its summary says so.
    fn stays_within(&self, effects: &Effects, from: Heap, to: Heap) -> bool {
        effects.is_unbounded || !self.cx.heaps.changes_between(from, to).1
    }
}
