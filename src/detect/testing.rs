//! The steps that bear on tests: holding back a witness that a plain test cannot show, and the
//! search on a JVM.

use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

use super::step::{Step, finish};
use super::task::Task;
use super::{Access, DecidedBy, Judgement, Searched, Tester, Verdict};
use crate::trials::Effort;

pub struct Testing<'a> {
    tester: &'a mut dyn Tester,
    /// The private state that a witness needed.
    private: Option<String>,
    /// What the last search on a JVM came to.
    searched: Option<Searched>,
    time_spent: Duration,
}

impl<'a> Testing<'a> {
    pub fn new(tester: &'a mut dyn Tester) -> Self {
        Testing { tester, private: None, searched: None, time_spent: Duration::ZERO }
    }

    /// Lets a step settle the mutant, unless its witness needs private state. For a witness whose
    /// test would be awkward, a JVM first gets a chance to find a better one.
    pub fn admit(&mut self, task: &Task, step: Step) -> Step {
        let Break(judgement) = step else { return Continue(()) };
        let Some(witness) = &judgement.witness else { return Break(judgement) };
        match self.tester.access(witness) {
            Access::Plain => Break(judgement),
            Access::Awkward => {
                task.note_hint(&witness.input);
                self.search(task, Effort::Quick)?;
                self.search(task, Effort::Thorough)?;
                Break(judgement)
            }
            Access::Private(state) => {
                task.note_hint(&witness.input);
                self.private.get_or_insert(state);
                Continue(())
            }
        }
    }

    pub fn holds_private_witness(&self) -> bool {
        self.private.is_some()
    }

    /// Whether a JVM may find what the interpreter has not.
    pub fn is_jvm_of_use(&self, task: &Task) -> bool {
        self.private.is_some() || task.was_stuck() && !task.settings().solver_only
    }

    /// The JVM has the time limit once more, for all its searches. Starting it does not count.
    pub fn search(&mut self, task: &Task, effort: Effort) -> Step {
        if let Some(answer) = self.tester.prepare() {
            self.searched = Some(answer);
            return Continue(());
        }
        let time = task.settings().time_limit().saturating_sub(self.time_spent);
        let start = Instant::now();
        let searched = self.tester.search(effort, time, &task.hints());
        self.time_spent += start.elapsed();
        let verdict = match self.searched.insert(searched) {
            Searched::Killed => Verdict::Killable,
            Searched::Diverged => Verdict::Diverges,
            Searched::Nothing { .. } | Searched::NotRun => return Continue(()),
        };
        finish(Some(Judgement {
            decided_by: Some(DecidedBy::Jvm),
            ..Judgement::new(verdict, None)
        }))
    }

    /// The verdict where nothing has settled the mutant, given what the other steps came to.
    pub fn unsettled(self, open: Judgement) -> Judgement {
        let mut judgement = match self.private {
            Some(state) => Judgement::new(Verdict::Unknown, Some(state)),
            None => open,
        };
        if let Some(Searched::Nothing { reason, was_cut_short }) = self.searched {
            judgement.cut_short = was_cut_short;
            if let Some(own) = &mut judgement.reason {
                *own += &format!("; on a JVM, {reason}");
            }
        }
        judgement
    }
}
