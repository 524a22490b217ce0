//! The default mode: the cheapest step that could settle a mutant comes first.
//!
//! 1. Stored trial inputs, and witnesses found for the same line.
//! 2. Proofs at the change itself, and by class invariants.
//! 3. A short search on a JVM, if the interpreter was stuck or needed private state.
//! 4. Both programs unrolled a little, over the whole range of every input.
//! 5. Proofs: at the changed method alone, and by induction.
//! 6. A longer search by trial.
//! 7. Deeper unrolling, with a smaller domain if need be.
//! 8. A longer search on a JVM, with the values that the solver found.

use std::convert::Infallible;
use std::ops::ControlFlow::{self, Break};
use std::time::Instant;

use super::deepening::Deepening;
use super::evidence::{Evidence, Inconclusive};
use super::prover::Prover;
use super::step::{Step, finish};
use super::task::Task;
use super::testing::Testing;
use super::{DecidedBy, Judgement, Tester, Verdict, WitnessPool, local};
use crate::ir::{Entries, MethodId};
use crate::trials::Effort;

pub fn judge(task: &mut Task, pool: &mut WitnessPool, tester: &mut dyn Tester) -> Judgement {
    let Break(judgement) = settle(task, pool, Testing::new(tester));
    let is_hard_won = judgement.decided_by != Some(DecidedBy::Trial);
    if let Some(witness) = judgement.witness.as_ref().filter(|_| is_hard_won) {
        pool.0.push((witness.entry, witness.input.clone()));
    }
    *judgement
}

fn settle(
    task: &mut Task,
    pool: &WitnessPool,
    mut testing: Testing,
) -> ControlFlow<Box<Judgement>, Infallible> {
    let entries = task.subject.judged_at(task.mutant.program());
    if tries_inputs(task) {
        testing.admit(task, run_trials(task, &entries.methods, Effort::Quick))?;
        for (entry, input) in pool.0.iter().filter(|(entry, _)| entries.methods.contains(entry)) {
            testing.admit(task, finish(Evidence::TRIAL.for_witness(task.replay(*entry, input))))?;
        }
    }
    finish(local::prove(task))?;
    if testing.is_jvm_of_use(task) {
        let start = Instant::now();
        testing.search(task, Effort::Quick)?;
        task.deadline += start.elapsed();
    }
    let mut searches: Vec<Deepening> =
        entries.methods.iter().map(|&entry| Deepening::new(task, entry)).collect();
    // The whole-method models let private fields hold anything, so they would only find it again.
    if !testing.holds_private_witness() {
        testing.admit(task, solve(task, &entries, &mut searches))?;
    }
    let results = searches.into_iter().filter(|_| !testing.holds_private_witness());
    let open = unsettled(task, &entries, results.filter_map(|search| search.conclude(task)));
    let is_beyond_models = open.verdict != Verdict::Bounded
        && !task.settings().solver_only
        && task.failure().is_none();
    if testing.is_jvm_of_use(task) || is_beyond_models {
        testing.search(task, Effort::Thorough)?;
    }
    Break(Box::new(testing.unsettled(open)))
}

fn tries_inputs(task: &Task) -> bool {
    !task.settings().solver_only && task.mutant.program().changed().next().is_some()
}

/// The steps that model whole methods.
fn solve(task: &Task, entries: &Entries, searches: &mut [Deepening]) -> Step {
    let mut prover = Prover::new(task, entries);
    for search in searches.iter_mut() {
        search.deepen(task, &mut prover)?;
    }
    finish(prover.conclude())?;
    if tries_inputs(task) {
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
fn run_trials(task: &Task, entries: &[MethodId], effort: Effort) -> Step {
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
