//! Takes one group of mutants through one pass.

use std::path::{Path, PathBuf};

use super::access::access;
use super::groups::batches;
use super::journal::Judged;
use super::models::Models;
use super::reuse::{Key, Reuse};
use super::searching::Searching;
use super::workers::contain;
use super::{Candidate, Error, Plan, finding, imported, interrupt};
use crate::detect::{Inquiry, Judge, Lead, Pass, Tactic, Verdict, WitnessPool};
use crate::jvm::{Depth, Stage};
use crate::report::record::{Change, Finding, WitnessRecord};

/// Once so many of a method's mutants in a row have needed a JVM, the rest go there before the
/// interpreter has seen them.
const IN_A_ROW_FOR_JVM: usize = 3;

/// What all workers share.
pub struct Worker<'a> {
    pub plan: &'a Plan<'a>,
    pub judge: Judge,
    pub stage: &'a Stage<'a>,
    pub reuse: Option<&'a Reuse<'a>>,
    pub models: Option<Models<'a>>,
}

/// A mutant to judge, and what the earlier passes have learnt.
pub type Job<'a> = (&'a Candidate, Lead);

pub enum Outcome {
    New(Judged),
    Reused(Judged),
    /// The run's budget was used up first.
    Left,
}

/// The mutants of one source line.
struct Batch<'a> {
    /// Their places in the group.
    places: Vec<usize>,
    jobs: Vec<Job<'a>>,
    stems: Vec<Option<PathBuf>>,
    key: Option<Key>,
}

/// One change that a candidate may be.
struct Member<'a> {
    batch: usize,
    choice: &'a Candidate,
    state: State<'a>,
    has_asked_for_jvm: bool,
    /// The JVM's.
    witness: Option<WitnessRecord>,
}

enum State<'a> {
    Open(Box<Inquiry<'a>>),
    /// There is no program to judge.
    Given(Box<Finding>),
    Panicked(String),
}

impl<'a> Worker<'a> {
    /// The outcomes are in the order of the jobs.
    pub fn judge(&self, pass: Pass, jobs: &[Job<'a>]) -> Result<Vec<Outcome>, Error> {
        interrupt::check()?;
        let mut outcomes: Vec<_> = jobs.iter().map(|_| Outcome::Left).collect();
        if self.plan.is_over() {
            return Ok(outcomes);
        }
        let batches = batches(jobs.iter().map(|(candidate, _)| &candidate.change));
        let batches = batches.into_iter().map(|places| self.batch(pass, jobs, places));
        let kept = |batch: Batch<'a>| {
            let entry = self.reuse.zip(batch.key.as_ref()).and_then(|(reuse, key)| reuse.find(key));
            (batch, entry)
        };
        let batches: Vec<_> = batches.map(kept).collect();
        let is_whole = batches.iter().all(|(_, entry)| entry.is_some());
        let mut new = Vec::new();
        for (batch, entry) in batches {
            // On a JVM the batches of a group help each other, so one alone might end otherwise.
            match entry.filter(|entry| is_whole || entry.whole_program.is_none()) {
                Some(entry) => batch.place(entry.judged().map(Outcome::Reused), &mut outcomes),
                None => new.push(batch),
            }
        }
        let mut members = self.members(pass, &new)?;
        self.pursue(pass, &mut members, new.len())?;
        let is_over = self.plan.is_over();
        let mut members = members.into_iter();
        for batch in &new {
            batch.place(self.conclude(batch, &mut members, is_over)?, &mut outcomes);
        }
        Ok(outcomes)
    }

    fn batch(&self, pass: Pass, group: &[Job<'a>], places: Vec<usize>) -> Batch<'a> {
        let jobs: Vec<Job> = places.iter().map(|&at| group[at]).collect();
        let stem = |(candidate, _): &Job<'a>| Some(self.models.as_ref()?.stem(&candidate.change));
        let stems: Vec<_> = jobs.iter().map(stem).collect();
        let key = self.reuse.map(|reuse| reuse.key(pass, &jobs, stems.clone()));
        Batch { places, jobs, stems, key }
    }

    fn members<'b>(&'b self, pass: Pass, new: &'b [Batch<'a>]) -> Result<Vec<Member<'b>>, Error> {
        let mut members = Vec::new();
        for (number, batch) in new.iter().enumerate() {
            for (&(candidate, lead), stem) in batch.jobs.iter().zip(&batch.stems) {
                if let Some(models) = &self.models {
                    models.remove_earlier(&candidate.change)?;
                }
                // The first choice is the one shown, so its models are those kept.
                let stems = std::iter::once(stem.as_deref()).chain(std::iter::repeat(None));
                members.extend(candidate.choices().iter().zip(stems).map(|(choice, stem)| {
                    Member {
                        batch: number,
                        choice,
                        state: self.start(pass, choice, lead, stem),
                        has_asked_for_jvm: false,
                        witness: None,
                    }
                }));
            }
        }
        Ok(members)
    }

    fn start<'b>(
        &'b self,
        pass: Pass,
        choice: &Candidate,
        lead: Lead,
        stem: Option<&'b Path>,
    ) -> State<'b> {
        let Plan { project, resolved, .. } = self.plan;
        let start = || match choice.program(project) {
            Ok(mutant) => {
                State::Open(self.judge.inquiry(&resolved.subject, mutant, stem, pass, lead).into())
            }
            Err(finding) => State::Given(finding),
        };
        contain(start).unwrap_or_else(State::Panicked)
    }

    /// Each tactic goes over all the members before the next, so that a JVM gets many at once.
    fn pursue(&self, pass: Pass, members: &mut [Member], batches: usize) -> Result<(), Error> {
        let mut pools: Vec<WitnessPool> = (0..batches).map(|_| WitnessPool::default()).collect();
        let mut searching = Searching::new(self.plan, self.stage);
        for (turn, &tactic) in pass.tactics(&self.plan.settings).iter().enumerate() {
            if let Tactic::SearchOnJvm(depth) = tactic {
                search(&mut searching, members, depth);
                // A judgement that an interrupt cut short means nothing.
                interrupt::check()?;
                continue;
            }
            let may_send_ahead = (pass, turn) == (Pass::Cheap, 0);
            for method in
                members.chunk_by_mut(|a, b| a.choice.change.method == b.choice.change.method)
            {
                let mut in_a_row = 0;
                for member in method.iter_mut().take_while(|_| !self.plan.is_over()) {
                    let State::Open(inquiry) = &mut member.state else { continue };
                    if may_send_ahead && in_a_row >= IN_A_ROW_FOR_JVM {
                        inquiry.send_to_jvm();
                        continue;
                    }
                    self.apply(tactic, member, &mut pools[member.batch]);
                    interrupt::check()?;
                    in_a_row =
                        if member.wanting_jvm(Depth::First).is_some() { in_a_row + 1 } else { 0 };
                }
            }
        }
        Ok(())
    }

    fn apply(&self, tactic: Tactic, member: &mut Member, pool: &mut WitnessPool) {
        let State::Open(inquiry) = &mut member.state else { return };
        if inquiry.wants(tactic) {
            let Change { file, line, id, .. } = &member.choice.change;
            log::info!("{file}:{line}: judging {id}: {tactic:?}");
            let access = |witness: &_| access(self.plan, witness);
            if let Err(panic) = contain(|| inquiry.apply(tactic, pool, &access, self.plan.end)) {
                member.state = State::Panicked(panic);
            }
        }
    }

    /// Takes the batch's own members from the front, and keeps the batch if judging it again would
    /// give the same.
    fn conclude<'b>(
        &self,
        batch: &Batch,
        members: &mut impl Iterator<Item = Member<'b>>,
        is_over: bool,
    ) -> Result<Vec<Outcome>, Error> {
        let (mut all, mut is_final, mut has_asked_for_jvm) = (Vec::new(), !is_over, false);
        for (candidate, _) in &batch.jobs {
            let mut each = Vec::new();
            for member in members.take(candidate.choices().len()) {
                has_asked_for_jvm |= member.has_asked_for_jvm;
                let (judged, is_cut_short) = self.judged(member);
                is_final &= !is_cut_short;
                each.push(judged);
            }
            let judged = imported::agreed(candidate.choices(), each);
            let Change { file, line, id, .. } = &candidate.change;
            log::info!("{file}:{line}: {id} is {}", judged.finding.verdict);
            all.push(judged);
        }
        if let Some((reuse, key)) = self.reuse.zip(batch.key.as_ref()).filter(|_| is_final) {
            reuse.keep(key, &all, has_asked_for_jvm)?;
        }
        let outcome = |judged: Judged| match is_over && !judged.finding.verdict.is_decided() {
            true => Outcome::Left,
            false => Outcome::New(judged),
        };
        Ok(all.into_iter().map(outcome).collect())
    }

    /// Also tells whether time or a failure shaped the verdict.
    fn judged(&self, Member { state, witness, .. }: Member) -> (Judged, bool) {
        let Plan { resolved, settings, .. } = self.plan;
        let panicked = |panic| (Finding::because(Verdict::Unknown, panic).into(), true);
        match state {
            State::Open(inquiry) => contain(|| {
                let (judgement, lead) = inquiry.conclude();
                let is_cut_short = judgement.cut_short;
                let own = finding::of(judgement, resolved.subject.original(), settings.reflection);
                let finding = Finding { witness: own.witness.or(witness), ..own };
                (Judged { finding, lead }, is_cut_short)
            })
            .unwrap_or_else(panicked),
            State::Given(finding) => ((*finding).into(), false),
            State::Panicked(panic) => panicked(panic),
        }
    }
}

fn search(searching: &mut Searching, members: &mut [Member], depth: Depth) {
    let wanted = members
        .iter()
        .enumerate()
        .filter_map(|(at, member)| Some((at, member.choice, member.wanting_jvm(depth)?.hints())));
    for (at, searched, witness) in searching.search(wanted.collect(), depth) {
        let member = &mut members[at];
        (member.has_asked_for_jvm, member.witness) = (true, witness);
        if let State::Open(inquiry) = &mut member.state {
            inquiry.note_search(searched);
        }
    }
}

impl Member<'_> {
    fn wanting_jvm(&self, depth: Depth) -> Option<&Inquiry<'_>> {
        let State::Open(inquiry) = &self.state else { return None };
        Some(&**inquiry).filter(|inquiry| inquiry.wants(Tactic::SearchOnJvm(depth)))
    }
}

impl Batch<'_> {
    fn place(&self, own: impl IntoIterator<Item = Outcome>, all: &mut [Outcome]) {
        self.places.iter().zip(own).for_each(|(&at, outcome)| all[at] = outcome);
    }
}
