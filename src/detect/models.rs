//! The steps that model whole methods.
//!
//! 1. Both programs unrolled a little, over the whole range of every input.
//! 2. Proofs: at the changed method alone, and by induction.
//! 3. A longer search by trial.
//! 4. Deeper unrolling, with a smaller domain if need be.

use std::ops::ControlFlow::{self, Break, Continue};

use super::deepening::Deepening;
use super::evidence::{Evidence, Inconclusive};
use super::prover::Prover;
use super::step::{Step, finish};
use super::task::{ModelSize, Site, Task};
use super::unrolled::{Bound, Found, Unrolled};
use super::{Judgement, Verdict};
use crate::ir::{Entries, MethodId};
use crate::solver::{self, Presolved};
use crate::trials::Effort;

/// With more entries, or a model that is not small, a proof near the change is the cheaper start.
const MOST_BRIEF_ENTRIES: usize = 2;

/// Goes on with what can be said of a mutant that is not settled. Step 3 is taken if it `fuzzes`.
pub fn solve(
    task: &Task,
    entries: &Entries,
    fuzzes: bool,
) -> ControlFlow<Box<Judgement>, Judgement> {
    let mut searches: Vec<Deepening> =
        entries.methods.iter().map(|&entry| Deepening::new(task, entry)).collect();
    settle(task, entries, &mut searches, fuzzes)?;
    let results = searches.into_iter().filter_map(|search| search.conclude(task));
    Continue(unsettled(task, entries, results))
}

/// Unrolls once, and asks the solver only where the presolver has a test or a whole proof.
pub fn solve_briefly(task: &Task, entries: &Entries) -> Step {
    let (mut prover, bound) =
        (Prover::new(task, entries), Bound::whole(task.settings().depths().0));
    for &entry in entries.methods.iter().take(MOST_BRIEF_ENTRIES) {
        let site = Site::Entry(entry);
        let Ok(mut pair) = Unrolled::new(task, site, bound, ModelSize::Small.most_terms()) else {
            break;
        };
        let (mut differ, escape) = (pair.differ(task, solver::Effort::Brief), pair.escape(task));
        let is_complete = escape.goals().iter().any(|&goal| pair.cx.terms.is_false(goal));
        match task.presolve_briefly(&mut pair.cx.terms, &differ.goals()) {
            Presolved::Candidate(found) => differ.candidate = Some(found),
            Presolved::Unsat if is_complete => {}
            Presolved::Unsat | Presolved::Unknown => continue,
        }
        match pair.search(task, &differ) {
            Ok(Found::Kill(kill)) => return Break(kill),
            Ok(Found::Nothing(same)) if is_complete => prover.record(site, pair.proof(same)),
            Ok(Found::Nothing(_)) | Err(_) => {}
        }
    }
    let mut open = entries.methods.iter().filter(|&&entry| !prover.has_proved(entry));
    let is_proved = !entries.methods.is_empty() && open.next().is_none();
    finish(is_proved.then(|| prover.conclude()).flatten())
}

pub fn tries_inputs(task: &Task) -> bool {
    !task.settings().solver_only && task.mutant.program().changed().next().is_some()
}

fn settle(task: &Task, entries: &Entries, searches: &mut [Deepening], fuzzes: bool) -> Step {
    let mut prover = Prover::new(task, entries);
    for search in searches.iter_mut() {
        search.deepen(task, &mut prover)?;
    }
    finish(prover.conclude())?;
    if fuzzes {
        let open = entries.methods.iter().copied().filter(|&entry| !prover.has_proved(entry));
        run_trials(task, &open.collect::<Vec<_>>(), Effort::Thorough)?;
    }
    for search in searches.iter_mut() {
        while !prover.has_proved(search.entry) && search.can_deepen(task) {
            search.deepen(task, &mut prover)?;
        }
    }
    finish(prover.conclude())
}

/// A kill at any entry is better than a divergence at an earlier one.
pub fn run_trials(task: &Task, entries: &[MethodId], effort: Effort) -> Step {
    let mut diverges = None;
    for &entry in entries.iter().take_while(|_| !task.is_late()) {
        let trials = task.subject.trials(entry, task.settings().seed);
        let found =
            trials.find_witness(task.subject.original(), &task.mutant, effort, task.deadline);
        task.note_stuck(found.stuck);
        match found.witness.and_then(|replay| Evidence::TRIAL.for_witness(replay)) {
            Some(kill) if kill.verdict == Verdict::Killable => return finish(Some(kill)),
            other => diverges = diverges.or(other),
        }
    }
    finish(diverges)
}

/// The weakest of the entries' results, where none has a witness.
pub fn unsettled(
    task: &Task,
    entries: &Entries,
    results: impl Iterator<Item = Judgement>,
) -> Judgement {
    let weakest = results.reduce(|a, b| match (a.bounds, b.bounds) {
        (Some(first), Some(second)) => Judgement { bounds: Some(first.meet(second)), ..b },
        _ if a.verdict >= b.verdict => a,
        _ => b,
    });
    let changed = task.mutant.program().changed().map(|id| task.mutant.program().method(id));
    let method = changed.max_by_key(|method| method.is_private);
    let place = method
        .map_or(String::new(), |m| format!("`{}` at {}:{}", m.name, m.source.path, m.at.line));
    match (weakest, task.failure()) {
        (_, Some(failure)) => Inconclusive::Unknown(failure).into(),
        (Some(weakest), _) if entries.complete || weakest.verdict != Verdict::Bounded => weakest,
        _ if task.is_late() => task.out_of_time().into(),
        _ if entries.methods.is_empty() => Inconclusive::Unsupported(format!(
            "the private method {place} has no caller that eqmut can see"
        ))
        .into(),
        _ => Inconclusive::Unsupported(format!(
            "{place} may also be run by code that eqmut cannot follow"
        ))
        .into(),
    }
}
