//! Proofs for any number of iterations: the two programs go through their loops in lockstep.
//!
//! Each loop is cut at the start of its body. If both sides enter it together and in equal
//! states, and one iteration from any equal state that meets the invariants leaves them equal and
//! makes the same decision to go on, then they stay together for as long as the loop runs.

pub mod candidates;
mod obligations;
mod recursion;
mod unpaired;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::DecidedBy;
use super::evidence::Evidence;
use super::proof::{Argument, Proof};
use super::task::{SIZE_LIMIT, Site, Task};
use crate::ir::{CallGraph, Method, MethodId};
use crate::solver::{Answer, Effort, Presolved};
use crate::symbolic::{
    Context, LoopBoundary, LoopPlan, Loops, Overrun, Run, RunOptions, Sharing, Side, Slot,
};
use crate::term::{Evaluator, Term};
use obligations::{Claim, Obligation, Obligations};
use unpaired::IterationLimit;

pub use recursion::prove_with_helpers;

/// A plan settles in a few rounds; this only guards against one that does not.
const MOST_ROUNDS: usize = 40;
/// How many loops are tried with one side's first iteration set apart.
const MOST_PEELED: usize = 3;
/// Once a mutant has cost the presolver this much work, no more is spent on induction.
const MOST_WORK: usize = 7_000_000;

pub fn prove(task: &Task, site: Site) -> Option<Proof> {
    prove_under(task, site, &assumed(task, site)).or_else(|| prove_with_helpers(task, site))
}

/// The user's assumption, as a precondition.
fn assumed(task: &Task, site: Site) -> Vec<(MethodId, Method)> {
    Vec::from_iter(task.assumption(site).map(|test| (site.method(), test.clone())))
}

/// The site's method may assume its own precondition, and each recursive call must meet its callee's.
fn prove_under(task: &Task, site: Site, preconditions: &[(MethodId, Method)]) -> Option<Proof> {
    let mut attempt = Attempt::new(task, site, preconditions);
    let mut plain = LoopPlan::default();
    let runs = attempt.settle(&mut plain)?;
    let is_recursive = runs.iter().any(|run| !run.abstracted.recursive.is_empty());
    let keys: BTreeSet<String> =
        runs.iter().flat_map(|run| &run.cuts).map(|cut| cut.key.clone()).collect();
    let mut plans = Vec::new();
    if is_recursive {
        plans.push((LoopPlan { inlines_base_cases: true, ..plain.clone() }, true));
    }
    if !keys.is_empty() {
        plans.push((plain.clone(), true));
        let overruns = [Overrun::OneIteration, Overrun::ToTheEnd];
        let followers =
            overruns.into_iter().flat_map(|overrun| Side::BOTH.map(|side| (side, overrun)));
        plans.extend(
            followers
                .map(|follower| (LoopPlan { follower: Some(follower), ..plain.clone() }, true)),
        );
        let peeled = keys
            .iter()
            .take(MOST_PEELED)
            .flat_map(|key| Side::BOTH.map(|side| (side, key.clone())));
        plans.extend(
            peeled.map(|peeled| (LoopPlan { peeled: Some(peeled), ..plain.clone() }, true)),
        );
        plans.push((LoopPlan { unpaired: keys, ..plain.clone() }, true));
    }
    if plans.is_empty() {
        return None;
    }
    std::iter::once((plain, false))
        .chain(plans)
        .find_map(|(plan, infers)| attempt.follow(plan, infers))
}

/// Runs the programs of `sides` until the plan carries all that their loops change.
pub fn settle(
    cx: &mut Context,
    plan: &mut LoopPlan,
    sides: [Side; 2],
    options: RunOptions,
    preconditions: &[(MethodId, Method)],
) -> Option<[Run; 2]> {
    for _ in 0..MOST_ROUNDS {
        let runs = cx.settle(|cx| {
            let mut run = |side, leader: &[_]| {
                cx.run(RunOptions {
                    side,
                    loops: Loops::Cut { plan, leader, preconditions },
                    ..options
                })
            };
            let [first, second] = if plan.follower.is_some_and(|(side, _)| side == sides[0]) {
                [sides[1], sides[0]]
            } else {
                sides
            };
            let leader = run(first, &[])?;
            let other = if first == second { leader.clone() } else { run(second, &leader.cuts)? };
            Ok(if first == sides[0] { [leader, other] } else { [other, leader] })
        });
        let runs = runs.ok()?;
        if !carry_changes(plan, &runs) && !mark_unpaired_loops(plan, &runs) {
            return Some(runs);
        }
    }
    None
}

fn carry_changes(plan: &mut LoopPlan, runs: &[Run; 2]) -> bool {
    let mut has_grown = false;
    for cut in runs.iter().flat_map(|run| &run.cuts) {
        let carried = plan.carried.entry(cut.key.clone()).or_default();
        for slot in &cut.changes {
            has_grown |= !carried.contains_key(slot);
            carried.entry(slot.clone()).or_insert(Sharing::Shared);
        }
    }
    has_grown
}

/// Marks each loop that the other side lacks, and every loop inside one, to run alone and not in
/// lockstep. Says whether it marked any.
fn mark_unpaired_loops(plan: &mut LoopPlan, runs: &[Run; 2]) -> bool {
    let known = plan.unpaired.len();
    for (run, other) in [(&runs[0], &runs[1]), (&runs[1], &runs[0])] {
        let mut open: Vec<&String> = Vec::new();
        for &boundary in &run.loop_boundaries {
            let LoopBoundary::Enter(index) = boundary else {
                open.pop();
                continue;
            };
            let key = &run.cuts[index].key;
            let is_inside_unpaired =
                open.last().is_some_and(|&outer| plan.unpaired.contains(outer));
            if is_inside_unpaired || !other.cuts.iter().any(|cut| cut.key == *key) {
                plan.unpaired.insert(key.clone());
            }
            open.push(key);
        }
    }
    plan.unpaired.len() > known
}

struct Attempt<'a> {
    task: &'a Task<'a>,
    site: Site,
    preconditions: &'a [(MethodId, Method)],
    cx: Context<'a>,
}

/// Why the obligations do not hold as they stand.
enum Unproved {
    /// These parts of loops' states are not equal on both sides after all.
    Unequal(Vec<(String, Slot)>),
    Hopeless,
}

impl<'a> Attempt<'a> {
    fn new(task: &'a Task, site: Site, preconditions: &'a [(MethodId, Method)]) -> Self {
        let (mut cx, method) = (task.context(site, None), site.method());
        // A proof at an entry is also what its own recursive calls rest on.
        cx.shows_exceptions = task.subject.is_under_handler(method)
            && (matches!(site, Site::Anywhere(_))
                || CallGraph::is_recursive(task.programs()[0], method));
        Attempt { task, site, preconditions, cx }
    }

    /// Every input that the method's own precondition does not clearly rule out.
    fn allowed(&mut self) -> Option<Term> {
        let own = self.preconditions.iter().find(|(method, _)| *method == self.site.method());
        let options = self.task.options(Loops::Unroll { nd: 2, free: 0 }, SIZE_LIMIT);
        let allowed = self.cx.allowed(own.map(|(_, test)| test), options).ok()?;
        Some(self.cx.terms.any(allowed))
    }

    fn settle(&mut self, plan: &mut LoopPlan) -> Option<[Run; 2]> {
        let options = self.task.options(Loops::Unroll { nd: 0, free: 0 }, SIZE_LIMIT);
        settle(&mut self.cx, plan, Side::BOTH, options, self.preconditions)
    }

    fn follow(&mut self, mut plan: LoopPlan, infers: bool) -> Option<Proof> {
        let mut refuted = FxHashSet::default();
        for _ in 0..MOST_ROUNDS {
            let runs = self.settle(&mut plan).filter(|_| !self.task.is_late())?;
            let allowed = self.allowed()?;
            let iteration_limit =
                IterationLimit::of(&runs, &plan, matches!(self.site, Site::Entry(_)));
            let mut obligations =
                Obligations::of(&mut self.cx, &runs, &plan, allowed, infers, iteration_limit)?;
            obligations.forget(&refuted);
            match self.drop_unprovable(&mut obligations, &mut refuted) {
                Ok(()) => return self.certify(&obligations, &runs),
                Err(Unproved::Hopeless) => {
                    log::debug!(
                        "no induction with follower {:?}, peeled {:?}, unpaired {:?}",
                        plan.follower,
                        plan.peeled,
                        plan.unpaired
                    );
                    return None;
                }
                Err(Unproved::Unequal(slots)) => {
                    for (key, slot) in slots {
                        plan.carried.get_mut(&key)?.insert(slot, Sharing::Separate);
                    }
                }
            }
        }
        None
    }

    /// The Houdini algorithm: drops guessed invariants until the rest follow from each other.
    fn drop_unprovable(
        &mut self,
        obligations: &mut Obligations,
        refuted: &mut FxHashSet<Term>,
    ) -> Result<(), Unproved> {
        let (count, mut index, mut passed) = (obligations.list.len(), 0, 0);
        while passed < count {
            let failed = self.failing_claims(obligations, &obligations.list[index])?;
            if failed.is_empty() {
                (index, passed) = ((index + 1) % count, passed + 1);
                continue;
            }
            let mut unequal = Vec::new();
            for claim in failed {
                match claim {
                    Claim::Essential => return Err(Unproved::Hopeless),
                    Claim::Equal(key, slot) => unequal.push((key, slot)),
                    Claim::Guess(guess) => drop(refuted.insert(guess)),
                }
            }
            obligations.forget(refuted);
            if !unequal.is_empty() {
                let is_vital =
                    unequal.iter().any(|(_, slot)| matches!(slot, Slot::World | Slot::Reachable));
                return Err(if is_vital { Unproved::Hopeless } else { Unproved::Unequal(unequal) });
            }
            passed = 0;
        }
        if obligations.has_measures() { Ok(()) } else { Err(Unproved::Hopeless) }
    }

    /// Some claims of an obligation that do not hold; none only if all seem to.
    fn failing_claims(
        &mut self,
        all: &Obligations,
        obligation: &Obligation,
    ) -> Result<Vec<Claim>, Unproved> {
        let given = all.given(&mut self.cx.terms, obligation);
        let broken = self.cx.terms.any(obligation.claims.iter().map(|&(_, broken)| broken));
        if let Presolved::Candidate(state) = match self.presolve(given, broken)? {
            Presolved::Unsat => return Ok(Vec::new()),
            presolved => presolved,
        } {
            let mut evaluator = Evaluator::new(&self.cx.terms, &state);
            let failed = obligation.claims.iter().filter(|&&(_, broken)| evaluator.holds(broken));
            let failed: Vec<Claim> = failed.map(|(claim, _)| claim.clone()).collect();
            if !failed.is_empty() {
                return Ok(failed);
            }
        }
        // Too hard at once. What the proof cannot do without is left to the solver.
        let mut failed = Vec::new();
        for (claim, broken) in &obligation.claims {
            let fails = match self.presolve(given, *broken)? {
                Presolved::Unsat => false,
                Presolved::Candidate(_) => true,
                Presolved::Unknown => matches!(claim, Claim::Guess(_)),
            };
            failed.extend(fails.then(|| claim.clone()));
        }
        Ok(failed)
    }

    fn presolve(&mut self, given: Term, broken: Term) -> Result<Presolved, Unproved> {
        match self.task.presolver_work() > MOST_WORK || self.task.is_late() {
            true => Err(Unproved::Hopeless),
            false => Ok(self.task.presolve(&mut self.cx.terms, &[given, broken])),
        }
    }

    /// Has the solver confirm every obligation.
    fn certify(&mut self, obligations: &Obligations, runs: &[Run; 2]) -> Option<Proof> {
        let mut evidence = Evidence::REWRITING;
        for obligation in &obligations.list {
            let terms = &mut self.cx.terms;
            let broken = terms.any(obligation.claims.iter().map(|&(_, broken)| broken));
            let meaning = format!(
                "One obligation of a proof by induction: {}.\nA solution is a state in which it fails.",
                obligation.title
            );
            let query = self
                .task
                .query(self.site, obligation.tag.clone(), &meaning, Effort::Normal)
                .with(
                    "The input is allowed, and the invariants of the loops entered so far hold",
                    obligations.given(terms, obligation),
                )
                .with("The obligation fails", broken);
            let is_last = std::ptr::eq(obligation, obligations.list.last()?);
            let must_ask = is_last && evidence.decided_by == DecidedBy::Rewriting;
            let (Answer::NoSolution, found) = (match must_ask {
                true => self.task.decide(terms, &query),
                false => (Answer::NoSolution, self.task.refute(terms, &query)?),
            }) else {
                return None;
            };
            evidence = evidence.and(found);
        }
        let lines: BTreeSet<u32> = runs[0].cuts.iter().map(|cut| cut.line).collect();
        let is_recursive = !runs[0].abstracted.recursive.is_empty();
        let argument = Argument::Induction { lines: lines.into_iter().collect(), is_recursive };
        Some(Proof::new(&self.cx, runs, argument, evidence))
    }
}
