//! Judges a list of candidates, a batch at a time on each worker.
//!
//! A batch is mutants of one source line. It is the unit of parallel work, of sharding and of
//! resuming, and shares nothing with another, so no result depends on how a run was split up.

use std::path::{Path, PathBuf};

use rayon::iter::{ParallelBridge, ParallelIterator};

use super::digest::{Hasher, hex};
use super::models::Models;
use super::reuse::Reuse;
use super::tester::MutantTester;
use super::workers::contain;
use super::{
    Candidate, Error, Folder, Mutation, Project, ResolvedTarget, Shard, finding, imported,
    interrupt,
};
use crate::detect::{Judge, Settings, Verdict, WitnessPool};
use crate::import::groups;
use crate::jvm::{self, Lease, Stage};
use crate::report::record::{Change, Finding, Record, Report, Run};

/// What to judge, and how.
pub struct Plan<'a> {
    pub project: &'a Project,
    pub resolved: &'a ResolvedTarget,
    pub settings: Settings,
    pub jvm: jvm::Options,
    pub shard: Option<Shard>,
    /// Where to keep the models.
    pub models: Option<PathBuf>,
}

pub struct Finished {
    pub report: Report,
    /// How many results came from an earlier run in the same folder.
    pub reused: usize,
}

/// Told how many more mutants are done, and how many there are in all.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

impl Plan<'_> {
    /// The results are in the candidates' order. A folder's journal is read, and filled as the
    /// run goes. Call it on the workers.
    pub fn run(
        &self,
        candidates: Vec<Candidate>,
        mut folder: Option<&mut Folder>,
        progress: Progress,
    ) -> Result<Finished, Error> {
        self.resolved.check_assumption(self.project, &candidates)?;
        let mut batches = batches(&candidates);
        if let Some(shard) = self.shard {
            batches = shard.share(batches);
        }
        let total = batches.iter().map(Vec::len).sum();

        let outcomes = interrupt::deferred(|| {
            let stage = Stage::new(&self.jvm, self.project.sources().collect());
            let stage = stage.map_err(|cause| Error::SolverUnavailable(cause.to_string()))?;
            let open = |folder| {
                Reuse::open(folder, self.project, self.resolved, &self.settings, &self.jvm)
            };
            let reuse = folder.as_deref_mut().map(open).transpose()?;
            let worker = Worker::new(self, &stage, &candidates, reuse.as_ref())?;
            // The bridge hands out batches one at a time, so a slow one holds up no others.
            let outcomes = batches.iter().par_bridge().map(|positions| {
                let batch: Vec<_> = positions.iter().map(|&at| &candidates[at]).collect();
                Ok((positions, worker.batch(&batch, &|done| progress(done, total))?))
            });
            let outcomes = outcomes.collect::<Result<Vec<_>, Error>>()?;
            drop(worker);
            reuse.zip(folder).map_or(Ok(()), |(reuse, folder)| reuse.close(folder))?;
            Ok(outcomes)
        })?;

        let mut findings = vec![None; candidates.len()];
        let mut reused = 0;
        for (positions, outcome) in outcomes {
            reused += if outcome.is_reused { positions.len() } else { 0 };
            for (&at, finding) in positions.iter().zip(outcome.findings) {
                findings[at] = Some(finding);
            }
        }
        Ok(Finished { report: self.report(candidates, findings), reused })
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

/// The positions of each batch's candidates. A line with very many mutants is split evenly, so
/// that it can be spread over workers and shards.
fn batches(candidates: &[Candidate]) -> Vec<Vec<usize>> {
    const MAX_BATCH: usize = 32;
    let split = |line: &Vec<usize>| {
        let size = line.len().div_ceil(line.len().div_ceil(MAX_BATCH));
        line.chunks(size).map(<[_]>::to_vec).collect::<Vec<_>>()
    };
    let lines = candidates.iter().map(|Candidate { change, .. }| (&change.file, change.line));
    groups(lines).iter().flat_map(split).collect()
}

/// What all workers share.
struct Worker<'a> {
    plan: &'a Plan<'a>,
    judge: Judge,
    stage: &'a Stage<'a>,
    reuse: Option<&'a Reuse<'a>>,
    models: Option<Models<'a>>,
}

/// What the mutants of one batch share.
struct Shared<'a> {
    witnesses: WitnessPool,
    jvm: Lease<'a>,
    has_asked_for_jvm: bool,
}

struct Outcome {
    findings: Vec<Finding>,
    is_reused: bool,
}

impl<'a> Worker<'a> {
    fn new(
        plan: &'a Plan<'a>,
        stage: &'a Stage<'a>,
        candidates: &'a [Candidate],
        reuse: Option<&'a Reuse<'a>>,
    ) -> Result<Worker<'a>, Error> {
        let judge = Judge::new(plan.settings.clone());
        let judge = judge.map_err(|cause| Error::SolverUnavailable(cause.to_string()))?;
        let models = plan.models.as_ref().map(|root| Models::open(root, candidates)).transpose()?;
        Ok(Worker { plan, judge, stage, reuse, models })
    }

    fn batch(&self, batch: &[&Candidate], progress: &dyn Fn(usize)) -> Result<Outcome, Error> {
        interrupt::check()?;
        let models = self.models.as_ref();
        let stems: Vec<_> = batch.iter().map(|it| Some(models?.stem(&it.change))).collect();
        let keyed = self.reuse.map(|reuse| (reuse, reuse.key(batch, stems.clone())));
        if let Some(findings) = keyed.as_ref().and_then(|(reuse, key)| reuse.find(key)) {
            progress(findings.len());
            return Ok(Outcome { findings, is_reused: true });
        }
        let mut shared = Shared {
            witnesses: WitnessPool::default(),
            jvm: self.stage.lease(),
            has_asked_for_jvm: false,
        };
        let mut findings = Vec::new();
        let mut is_final = true;
        for (candidate, stem) in batch.iter().zip(&stems) {
            let Change { file, line, id, .. } = &candidate.change;
            log::info!("{file}:{line}: judging {id}");
            models.map_or(Ok(()), |models| models.remove_earlier(&candidate.change))?;
            let judged = contain(|| self.mutant(candidate, stem.as_deref(), &mut shared));
            // A judgement that an interrupt cut short means nothing.
            interrupt::check()?;
            let (finding, may_be_kept) =
                judged.unwrap_or_else(|panic| (Finding::because(Verdict::Unknown, panic), false));
            log::info!("{file}:{line}: {id} is {}", finding.verdict);
            is_final &= may_be_kept;
            findings.push(finding);
            progress(1);
        }
        if let Some((reuse, key)) = keyed.filter(|_| is_final) {
            reuse.keep(&key, &findings, shared.has_asked_for_jvm)?;
        }
        Ok(Outcome { findings, is_reused: false })
    }

    /// The finding, and whether judging again would give the same.
    fn mutant(
        &self,
        candidate: &Candidate,
        model_stem: Option<&Path>,
        shared: &mut Shared<'a>,
    ) -> (Finding, bool) {
        let Plan { project, resolved, settings, .. } = self.plan;
        if let Mutation::OneOf(choices) = &candidate.mutation {
            // The first choice is the one shown, so its models are those kept.
            let stems = std::iter::once(model_stem).chain(std::iter::repeat(None));
            let (findings, are_final): (Vec<_>, Vec<_>) = choices
                .iter()
                .zip(stems)
                .map(|(choice, stem)| self.mutant(choice, stem, shared))
                .unzip();
            return (imported::agreed(choices, findings), !are_final.contains(&false));
        }
        match candidate.program(project) {
            Ok(mutant) => {
                let Shared { witnesses, jvm, has_asked_for_jvm } = shared;
                let mut tester = MutantTester::new(project, resolved, settings, candidate, jvm);
                let judgement =
                    self.judge.judge(&resolved.subject, mutant, model_stem, witnesses, &mut tester);
                *has_asked_for_jvm |= tester.has_asked_for_jvm();
                let is_final = !judgement.cut_short;
                let finding =
                    finding::of(judgement, resolved.subject.original(), settings.reflection);
                (Finding { witness: finding.witness.or(tester.witness), ..finding }, is_final)
            }
            Err(finding) => (*finding, true),
        }
    }
}
