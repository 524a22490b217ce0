//! One mutant's way through the tactics of one pass.

use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

use super::evidence::Evidence;
use super::step::{Step, finish};
use super::task::{ModelSize, Task};
use super::{DecidedBy, Judgement, Lead, Tactic, Verdict, fingerprint, local, models, paper};
use crate::interpreter::{Input, Witness};
use crate::ir::{Entries, MethodId, Type};
use crate::jvm::Depth;
use crate::trials;

pub struct Inquiry<'a> {
    task: Task<'a>,
    entries: Entries,
    time_left: Duration,
    has_tried_inputs: bool,
    is_sent_to_jvm: bool,
    settled: Option<Judgement>,
    awkward: Option<AwkwardKill>,
    /// The private state that a witness needed.
    private: Option<String>,
    /// What the whole-method models came to.
    modelled: Option<Judgement>,
    /// What the last search on a JVM came to.
    searched: Option<Searched>,
}

/// A kill that stands unless a JVM finds a plainer test.
struct AwkwardKill {
    judgement: Judgement,
    /// Its test may throw before it starts, so it is dropped if a JVM finds no test at all.
    is_unconfirmed: bool,
}

/// What the mutants of one source line share.
#[derive(Default)]
pub struct WitnessPool(Vec<(MethodId, Input)>);

/// What a test needs to show a witness of the interpreter's.
#[derive(Clone, Debug, PartialEq)]
pub enum Access {
    /// Nothing that a JVM could spare it.
    Plain,
    /// Something that a test may do, but that a sequence of calls could do better: a mock, or
    /// reflection on an injected or static field.
    Awkward,
    /// A constructor that may throw, for all the interpreter can tell.
    Unconfirmed,
    /// Private state, which this describes.
    Private(String),
}

pub type AccessOf<'f> = &'f dyn Fn(&Witness) -> Access;

#[derive(Clone, Debug, PartialEq)]
pub enum Searched {
    Killed,
    Diverged,
    /// Why not, and whether time or a failure ended the search, so that another might do better.
    Nothing {
        reason: String,
        was_cut_short: bool,
        /// The code compiled, and the JVM lasted.
        has_run: bool,
    },
    /// There is no JVM.
    NotRun,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(task: Task<'a>, lead: Lead) -> Self {
        let (settled, awkward, private, modelled, searched) = Default::default();
        Inquiry {
            entries: task.subject.judged_at(task.mutant.program()),
            time_left: task.settings().time_limit(),
            has_tried_inputs: lead == Lead::RunsAlike,
            is_sent_to_jvm: false,
            task,
            settled,
            awkward,
            private,
            modelled,
            searched,
        }
    }

    /// Whether a tactic may tell more than is known.
    pub fn wants(&self, tactic: Tactic) -> bool {
        let (task, is_killed) = (&self.task, self.awkward.is_some());
        let has_witness = is_killed || self.private.is_some();
        let is_solver_only = task.settings().solver_only;
        match tactic {
            _ if self.settled.is_some() => false,
            Tactic::TryInputs => !self.has_tried_inputs && models::tries_inputs(task),
            Tactic::ModelBriefly => is_solver_only && !task.settings().proofs_first,
            Tactic::ProveNearChange(_) => !is_killed,
            // They let private fields hold anything, so they would only find the witness again.
            Tactic::ModelMethods => !has_witness,
            Tactic::SearchOnJvm(depth) => {
                let is_beyond_models = depth == Depth::Last
                    && self.modelled.as_ref().is_some_and(|it| it.verdict != Verdict::Bounded)
                    && task.failure().is_none();
                // The interpreter makes few kinds of objects, and a JVM is cheaper than a model.
                let may_vary_objects = task.model_size == ModelSize::Small
                    && self.searched.is_none()
                    && self.takes_objects();
                has_witness
                    || may_vary_objects
                    || self.is_sent_to_jvm
                    || !is_solver_only && (task.was_stuck() || is_beyond_models)
            }
            Tactic::FollowPaper => true,
        }
    }

    fn takes_objects(&self) -> bool {
        let program = self.task.programs()[0];
        let is_object =
            |ty: &Type| ty.is_reference() && ty.element().is_none_or(Type::is_reference);
        let mut entries = self.entries.methods.iter().map(|&entry| program.method(entry));
        entries.any(|it| it.has_receiver() || it.arguments().iter().any(|it| is_object(&it.ty)))
    }

    /// For any tactic but the search on a JVM. It stops at `end`, if its own time lasts longer.
    pub fn apply(
        &mut self,
        tactic: Tactic,
        pool: &mut WitnessPool,
        access: AccessOf,
        end: Option<Instant>,
    ) {
        let start = Instant::now();
        self.task.deadline = end.into_iter().fold(start + self.time_left, Instant::min);
        let step = match tactic {
            Tactic::TryInputs => {
                self.has_tried_inputs = true;
                let step =
                    models::run_trials(&self.task, &self.entries.methods, trials::Effort::Quick);
                self.admit(step, access)
            }
            Tactic::ModelBriefly => {
                let step = models::solve_briefly(&self.task, &self.entries);
                self.admit(step, access)
            }
            Tactic::ProveNearChange(extent) => finish(local::prove(&self.task, extent)),
            Tactic::ModelMethods => self.model_methods(pool, access),
            Tactic::FollowPaper => finish(Some(paper::judge(&self.task))),
            Tactic::SearchOnJvm(_) => Continue(()),
        };
        // This notes whether time ran out, which a later look at the clock could not tell.
        self.task.is_late();
        self.time_left = self.time_left.saturating_sub(start.elapsed());
        self.settled = step.break_value().map(|judgement| *judgement);
    }

    fn model_methods(&mut self, pool: &mut WitnessPool, access: AccessOf) -> Step {
        for (entry, input) in &pool.0 {
            if models::tries_inputs(&self.task) && self.entries.methods.contains(entry) {
                let replay = self.task.replay(*entry, input);
                self.admit(finish(Evidence::TRIAL.for_witness(replay)), access)?;
            }
        }
        if !self.wants(Tactic::ModelMethods) {
            return Continue(());
        }
        let has_been_searched = matches!(self.searched, Some(Searched::Nothing { .. }));
        let is_quick = self.task.model_size == ModelSize::Small;
        if has_been_searched && !is_quick && self.task.was_stuck() {
            self.task.model_size = ModelSize::Medium;
        }
        let fuzzes = models::tries_inputs(&self.task) && !(is_quick && has_been_searched);
        match models::solve(&self.task, &self.entries, fuzzes) {
            Continue(open) => self.modelled = Some(open),
            Break(judgement) => {
                let is_hard_won = judgement.decided_by != Some(DecidedBy::Trial);
                let witness = judgement.witness.as_ref().filter(|_| is_hard_won);
                pool.0.extend(witness.map(|witness| (witness.entry, witness.input.clone())));
                self.admit(Break(judgement), access)?;
            }
        }
        Continue(())
    }

    /// Lets a step settle the mutant, unless a plain test cannot show its witness.
    fn admit(&mut self, step: Step, access: AccessOf) -> Step {
        let Break(judgement) = step else { return Continue(()) };
        let Some(witness) = &judgement.witness else { return Break(judgement) };
        match access(witness) {
            Access::Plain => return Break(judgement),
            access @ (Access::Awkward | Access::Unconfirmed) => {
                self.task.note_hint(&witness.input);
                let is_unconfirmed = access == Access::Unconfirmed;
                self.awkward.get_or_insert(AwkwardKill { judgement: *judgement, is_unconfirmed });
            }
            Access::Private(state) => {
                self.task.note_hint(&witness.input);
                self.private.get_or_insert(state);
            }
        }
        Continue(())
    }

    /// For a mutant whose neighbours all needed a JVM.
    pub fn send_to_jvm(&mut self) {
        self.is_sent_to_jvm = true;
    }

    /// Inputs whose values a JVM should try.
    pub fn hints(&self) -> Vec<Input> {
        self.task.hints()
    }

    pub fn note_search(&mut self, searched: Searched) {
        let verdict = match self.searched.insert(searched) {
            Searched::Killed => Verdict::Killable,
            Searched::Diverged => Verdict::Diverges,
            Searched::Nothing { .. } | Searched::NotRun => return,
        };
        let decided_by = Some(DecidedBy::Jvm);
        self.settled = Some(Judgement { decided_by, ..Judgement::new(verdict, None) });
    }

    /// The verdict so far, and a lead if a later pass may improve on it.
    pub fn conclude(mut self) -> (Judgement, Option<Lead>) {
        let (mut judgement, lead) = match self.settled.take() {
            Some(judgement) => (judgement, None),
            None => self.open(),
        };
        let task = &mut self.task;
        log::debug!("the presolver took {} steps", task.presolver_work());
        judgement.cut_short |= task.was_cut_short(&judgement);
        if !task.settings().paper && judgement.verdict != Verdict::Equivalent {
            task.deadline = Instant::now() + task.settings().time_limit();
            judgement.fingerprint = fingerprint::of(task);
        }
        (judgement, lead)
    }

    fn open(&mut self) -> (Judgement, Option<Lead>) {
        let was_in_vain = matches!(self.searched, Some(Searched::Nothing { has_run: true, .. }));
        if self.awkward.take_if(|kill| kill.is_unconfirmed && was_in_vain).is_some() {
            let reason = "the only difference found needs a constructor that eqmut cannot run";
            self.private = Some(reason.into());
        }
        let lead = match self.searched {
            Some(Searched::NotRun) if self.awkward.is_some() => None,
            _ if self.awkward.is_some() || self.private.is_some() => Some(Lead::LacksPlainTest),
            _ if self.task.was_stuck() => Some(Lead::Stuck),
            _ => Some(Lead::RunsAlike),
        };
        let private =
            self.private.take().map(|state| Judgement::new(Verdict::Unknown, Some(state)));
        let awkward = self.awkward.take().map(|kill| kill.judgement);
        let known = awkward.or(private).or(self.modelled.take());
        let mut judgement = known.unwrap_or_else(|| self.task.left_open().into());
        if let Some(Searched::Nothing { reason, was_cut_short, .. }) = &self.searched {
            judgement.cut_short = *was_cut_short;
            if let Some(own) = &mut judgement.reason {
                *own += &format!("; on a JVM, {reason}");
            }
        }
        (judgement, lead)
    }
}
