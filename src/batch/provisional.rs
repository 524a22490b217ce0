//! A judge that only runs trial inputs, so that the commands work before `detect` has its own.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::detect::{Bounds, DecidedBy, Settings, Verdict};
use crate::exec::{Effort, Executable, Replay, Trials, Witness};
use crate::ir::{CallGraph, Method, MethodId, Program};

pub struct Subject {
    original: Executable,
    calls: CallGraph,
    entry: Option<MethodId>,
    assumptions: FxHashMap<MethodId, Method>,
}

impl Subject {
    pub fn new(
        program: Program,
        entry: Option<MethodId>,
        assumptions: FxHashMap<MethodId, Method>,
    ) -> Subject {
        Subject {
            calls: CallGraph::of(&program),
            original: Executable::new(program),
            entry,
            assumptions,
        }
    }

    pub fn original(&self) -> &Executable {
        &self.original
    }

    pub fn entries(&self, mutant: &Program) -> Vec<MethodId> {
        match self.entry {
            Some(entry) => vec![entry],
            None => mutant.changed().flat_map(|id| self.calls.entries(id).methods).collect(),
        }
    }

    pub fn assumption(&self, entry: MethodId) -> Option<&Method> {
        self.assumptions.get(&entry)
    }
}

#[derive(Default)]
pub struct WitnessPool;

pub struct Judgement {
    pub verdict: Verdict,
    pub decided_by: Option<DecidedBy>,
    pub reason: Option<String>,
    pub bounds: Option<Bounds>,
    pub model: Option<PathBuf>,
    pub witness: Option<Witness>,
    pub fingerprint: Option<u128>,
    pub cut_short: bool,
}

pub struct Judge(Settings);

impl Judge {
    pub fn new(settings: Settings) -> Result<Judge, String> {
        Ok(Judge(settings))
    }

    pub fn judge(
        &self,
        subject: &Subject,
        mutant: Program,
        _: Option<&Path>,
        _: &mut WitnessPool,
    ) -> Judgement {
        let deadline = Instant::now() + self.0.timeout.unwrap_or(Duration::from_secs(10));
        let (entries, original) = (subject.entries(&mutant), &subject.original);
        let mutant = original.mutant(mutant);
        let kill = entries.into_iter().find_map(|entry| {
            let trials = Trials::new(original, entry, subject.assumption(entry), self.0.seed);
            trials.attack(original, &mutant, Effort::Quick, deadline).witness
        });
        let (verdict, witness) = match kill {
            Some(Replay::Killed(witness)) => (Verdict::Killable, Some(*witness)),
            Some(Replay::Diverged(witness)) => (Verdict::Diverges, Some(*witness)),
            _ => (Verdict::Unknown, None),
        };
        Judgement {
            verdict,
            decided_by: witness.is_some().then_some(DecidedBy::Trial),
            reason: witness
                .is_none()
                .then(|| "no trial input kills it, and no solver was asked".into()),
            bounds: None,
            model: None,
            witness,
            fingerprint: None,
            cut_short: Instant::now() > deadline,
        }
    }
}

pub enum Stage {
    Unrolled,
    Ssa,
    Constraints,
    Minion,
    Smtlib,
}

pub fn convert(_: &Subject, _: MethodId, _: u32, _: Stage, _: &Settings) -> Result<String, String> {
    Err("this build cannot convert yet".into())
}

pub fn interrupt() {}
