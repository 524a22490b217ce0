//! Judges a list of candidates: pass by pass, and in each pass a group at a time on each worker.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::digest::{Hasher, hex};
use super::groups::{batches, groups};
use super::journal::Judged;
use super::models::Models;
use super::reuse::Reuse;
use super::worker::{Job, Outcome, Worker};
use super::{Candidate, Error, Folder, Project, ResolvedTarget, Shard, interrupt};
use crate::detect::{Judge, Lead, Pass, Settings, Verdict};
use crate::jvm::{self, Stage};
use crate::report::record::{Finding, Record, Report, Run, Summary};

const OUT_OF_BUDGET: &str = "the run's --budget was used up before its turn";

/// What to judge, and how.
pub struct Plan<'a> {
    pub project: &'a Project,
    pub resolved: &'a ResolvedTarget,
    pub settings: Settings,
    pub jvm: jvm::Options,
    pub shard: Option<Shard>,
    /// Where to keep the models.
    pub models: Option<PathBuf>,
    /// When to stop judging, whatever is left.
    pub end: Option<Instant>,
}

pub struct Finished {
    pub report: Report,
    /// How many results came from an earlier run in the same folder.
    pub reused: usize,
    /// How many mutants were still open when the run had to end.
    pub left: usize,
    /// How many are open, and have not had the full effort.
    pub spared: usize,
}

/// How far a run is.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub pass: Pass,
    /// Of this pass's mutants.
    pub done: usize,
    pub total: usize,
    /// Of all that have a verdict so far.
    pub verdicts: Summary,
}

/// What is known of one candidate of this shard.
#[derive(Default)]
struct Slot {
    judged: Option<Judged>,
    is_new: bool,
    is_left: bool,
}

/// What the workers fill in.
struct Ledger {
    slots: Vec<Slot>,
    progress: Progress,
}

impl Plan<'_> {
    /// The results are in the candidates' order. A folder's journal is read, and filled as the
    /// run goes. Call it on the workers.
    pub fn run(
        &self,
        candidates: Vec<Candidate>,
        mut folder: Option<&mut Folder>,
        on_progress: &(dyn Fn(Progress) + Sync),
    ) -> Result<Finished, Error> {
        self.resolved.check_assumption(self.project, &candidates)?;
        let passes = Pass::all(&self.settings, candidates.len());
        let changes: Vec<_> = candidates.iter().map(|candidate| &candidate.change).collect();
        let shares_a_jvm = passes.contains(&Pass::Cheap) && self.jvm.mode != jvm::Mode::Off;
        let mut groups = if shares_a_jvm { groups(&changes) } else { batches(changes.into_iter()) };
        if let Some(shard) = self.shard {
            groups = shard.share(groups);
        }
        let mut ledger = Ledger::new(candidates.len());
        interrupt::deferred(|| {
            let sources = self.project.sources().collect();
            let stage = Stage::new(&self.jvm, sources, self.project.program(), self.end);
            interrupt::check()?;
            let stage = stage.map_err(|cause| Error::SolverUnavailable(cause.to_string()))?;
            let open = |folder| Reuse::open(folder, self, &stage);
            let reuse = folder.as_deref_mut().map(open).transpose()?;
            let judge = Judge::new(self.settings.clone());
            let models = self.models.as_ref().map(|root| Models::open(root, &candidates));
            let worker = Worker {
                plan: self,
                judge: judge.map_err(|cause| Error::SolverUnavailable(cause.to_string()))?,
                stage: &stage,
                reuse: reuse.as_ref(),
                models: models.transpose()?,
            };
            for &pass in passes {
                let work = ledger.start(pass, &groups, &candidates);
                let ledger = Mutex::new(&mut ledger);
                // The bridge hands out groups one at a time, so a slow one holds up no others.
                work.iter().par_bridge().try_for_each(|(positions, jobs)| {
                    let outcomes = worker.judge(pass, jobs)?;
                    let mut ledger = ledger.lock().unwrap_or_else(PoisonError::into_inner);
                    positions.iter().zip(outcomes).for_each(|(&at, it)| ledger.enter(at, it));
                    on_progress(ledger.progress);
                    Ok::<_, Error>(())
                })?;
            }
            drop(worker);
            // The entries that a run did not get to are not stale.
            let reuse = reuse.filter(|_| !self.is_over());
            reuse.zip(folder).map_or(Ok(()), |(reuse, folder)| reuse.close(folder))
        })?;
        let count = |test: fn(&Slot) -> bool| ledger.slots.iter().filter(|it| test(it)).count();
        let reused = count(|slot| slot.judged.is_some() && !slot.is_new);
        let left = count(|slot| slot.is_left && !slot.is_decided());
        let open =
            count(|slot| slot.judged.is_some() && slot.lead().is_some() && !slot.is_decided());
        let spared = if passes.contains(&Pass::Full) { 0 } else { open };
        let findings = ledger.slots.into_iter().map(Slot::finding).collect();
        Ok(Finished { report: self.report(candidates, findings), reused, left, spared })
    }

    pub(super) fn is_over(&self) -> bool {
        self.end.is_some_and(|end| Instant::now() >= end)
    }

    /// Another shard's candidates have no finding.
    fn report(&self, candidates: Vec<Candidate>, findings: Vec<Option<Finding>>) -> Report {
        let mut id = Hasher::default();
        id.add((env!("CARGO_PKG_VERSION"), &self.settings, &self.resolved.target));
        id.add(self.project.digest());
        candidates.iter().for_each(|candidate| _ = id.add(candidate.digest()));
        let positions = (0..findings.len()).filter(|&at| findings[at].is_some());
        let shard = self.shard.map(|shard| shard.record(positions.collect()));
        let run = Run { id: hex(id.finish()), mutants: candidates.len(), shard, tally: None };
        let results = candidates.into_iter().zip(findings).filter_map(|(candidate, finding)| {
            Some(Record { change: candidate.change, finding: finding? })
        });
        let warnings = self.project.warnings.iter().map(Error::to_string).collect();
        Report::new(run, results.collect(), warnings)
    }
}

impl Ledger {
    fn new(candidates: usize) -> Ledger {
        let verdicts = Summary::default();
        Ledger {
            slots: (0..candidates).map(|_| Slot::default()).collect(),
            progress: Progress { pass: Pass::Cheap, done: 0, total: 0, verdicts },
        }
    }

    /// The pass's units of work, each as positions and their jobs. The full pass takes a batch at
    /// a time, which spreads it evenly over the workers.
    fn start<'a>(
        &mut self,
        pass: Pass,
        groups: &[Vec<usize>],
        candidates: &'a [Candidate],
    ) -> Vec<(Vec<usize>, Vec<Job<'a>>)> {
        let job = |&at: &usize| {
            let lead = self.slots[at].lead().filter(|&lead| pass.takes(lead))?;
            Some((at, (&candidates[at], lead)))
        };
        let mut work: Vec<(Vec<usize>, Vec<Job>)> = Vec::new();
        for group in groups {
            let open: Vec<_> = group.iter().filter_map(job).collect();
            let parts = match pass {
                Pass::Cheap | Pass::Quick => vec![Vec::from_iter(0..open.len())],
                Pass::Full => batches(open.iter().map(|(_, (candidate, _))| &candidate.change)),
            };
            work.extend(
                parts
                    .into_iter()
                    .filter(|part| !part.is_empty())
                    .map(|part| part.into_iter().map(|at| open[at]).unzip()),
            );
        }
        let total = work.iter().map(|(positions, _)| positions.len()).sum();
        self.progress = Progress { pass, done: 0, total, ..self.progress };
        work
    }

    fn enter(&mut self, at: usize, outcome: Outcome) {
        let (slot, Progress { done, verdicts, .. }) = (&mut self.slots[at], &mut self.progress);
        *done += 1;
        slot.is_new |= matches!(outcome, Outcome::New(_));
        let (Outcome::New(judged) | Outcome::Reused(judged)) = outcome else {
            return slot.is_left = true;
        };
        // A search for a plainer test that ran out of time does not undo the kill.
        if judged.finding.verdict.is_decided() || !slot.is_decided() {
            *verdicts.count_mut(judged.finding.verdict) += 1;
            if let Some(earlier) = slot.judged.replace(judged) {
                *verdicts.count_mut(earlier.finding.verdict) -= 1;
            }
        }
    }
}

impl Slot {
    /// `None` if no pass can do more.
    fn lead(&self) -> Option<Lead> {
        let lead = self.judged.as_ref().map_or(Some(Lead::None), |judged| judged.lead);
        lead.filter(|_| !self.is_left)
    }

    fn is_decided(&self) -> bool {
        self.judged.as_ref().is_some_and(|judged| judged.finding.verdict.is_decided())
    }

    fn finding(self) -> Option<Finding> {
        if !self.is_left || self.is_decided() {
            return self.judged.map(|judged| judged.finding);
        }
        let so_far = self.judged.and_then(|judged| judged.finding.reason);
        let so_far = so_far.map(|reason| format!("; so far, {reason}")).unwrap_or_default();
        Some(Finding::because(Verdict::Unknown, format!("{OUT_OF_BUDGET}{so_far}")))
    }
}
