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
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Instant;

use super::case::{Case, Doubt, Evidence};
use super::ladder::Ladder;
use super::prover::Prover;
use super::testing::Testing;
use super::{DecidedBy, Judgement, Tester, Verdict, WitnessPool, local};
use crate::ir::{Entries, MethodId};
use crate::trials::Effort;

/// A step either settles the mutant or lets the next one try.
pub type Step = ControlFlow<Box<Judgement>>;

pub fn judge(case: &mut Case, pool: &mut WitnessPool, tester: &mut dyn Tester) -> Judgement {
    let Break(judgement) = settle(case, pool, Testing::new(tester));
    let is_hard_won = judgement.decided_by != Some(DecidedBy::Trial);
    if let Some(witness) = judgement.witness.as_ref().filter(|_| is_hard_won) {
        pool.0.push((witness.entry, witness.input.clone()));
    }
    *judgement
}

fn settle(
    case: &mut Case,
    pool: &WitnessPool,
    mut testing: Testing,
) -> ControlFlow<Box<Judgement>, Infallible> {
    let entries = case.subject.judged_at(case.mutant.program());
    if tries_inputs(case) {
        testing.admit(case, attack(case, &entries.methods, Effort::Quick))?;
        for (entry, input) in pool.0.iter().filter(|(entry, _)| entries.methods.contains(entry)) {
            testing.admit(case, finish(Evidence::TRIAL.for_witness(case.replay(*entry, input))))?;
        }
    }
    finish(local::prove(case))?;
    if testing.is_jvm_of_use(case) {
        let start = Instant::now();
        testing.search(case, Effort::Quick)?;
        case.deadline += start.elapsed();
    }
    let mut ladders: Vec<Ladder> =
        entries.methods.iter().map(|&entry| Ladder::new(case, entry)).collect();
    // The whole-method models let private fields hold anything, so they would only find it again.
    if !testing.holds_private_witness() {
        testing.admit(case, solve(case, &entries, &mut ladders))?;
    }
    let results = ladders.into_iter().filter(|_| !testing.holds_private_witness());
    let open = unsettled(case, &entries, results.filter_map(|ladder| ladder.conclude(case)));
    let is_beyond_models = open.verdict != Verdict::Bounded
        && !case.settings().solver_only
        && case.failure().is_none();
    if testing.is_jvm_of_use(case) || is_beyond_models {
        testing.search(case, Effort::Thorough)?;
    }
    Break(Box::new(testing.unsettled(open)))
}

fn tries_inputs(case: &Case) -> bool {
    !case.settings().solver_only && case.mutant.program().changed().next().is_some()
}

/// The steps that model whole methods.
fn solve(case: &Case, entries: &Entries, ladders: &mut [Ladder]) -> Step {
    let mut prover = Prover::new(case, entries);
    for ladder in ladders.iter_mut() {
        ladder.climb(case, &mut prover)?;
    }
    finish(prover.conclude())?;
    if tries_inputs(case) {
        let open = entries.methods.iter().copied().filter(|&entry| !prover.has_proved(entry));
        attack(case, &open.collect::<Vec<_>>(), Effort::Thorough)?;
    }
    for ladder in ladders.iter_mut() {
        while !prover.has_proved(ladder.entry) && ladder.can_climb(case) {
            ladder.climb(case, &mut prover)?;
        }
    }
    finish(prover.conclude())
}

pub fn finish(judgement: Option<Judgement>) -> Step {
    judgement.map_or(Continue(()), |judgement| Break(Box::new(judgement)))
}

/// A kill at any entry is better than a divergence at an earlier one.
fn attack(case: &Case, entries: &[MethodId], effort: Effort) -> Step {
    let mut diverges = None;
    for &entry in entries.iter().take_while(|_| !case.is_late()) {
        let trials = case.subject.trials(entry, case.settings().seed);
        let attack = trials.attack(case.subject.original(), &case.mutant, effort, case.deadline);
        case.note_stuck(attack.stuck);
        match attack.witness.and_then(|replay| Evidence::TRIAL.for_witness(replay)) {
            Some(kill) if kill.verdict == Verdict::Killable => return finish(Some(kill)),
            other => diverges = diverges.or(other),
        }
    }
    finish(diverges)
}

/// The weakest of the entries' results, where none has a witness.
pub fn unsettled(
    case: &Case,
    entries: &Entries,
    results: impl Iterator<Item = Judgement>,
) -> Judgement {
    let weakest = results.reduce(|a, b| match (a.bounds, b.bounds) {
        (Some(first), Some(second)) => Judgement { bounds: Some(first.meet(second)), ..b },
        _ if a.verdict >= b.verdict => a,
        _ => b,
    });
    let changed = case.mutant.program().changed().map(|id| case.mutant.program().method(id));
    let method = changed.max_by_key(|method| method.is_private);
    let place = method
        .map_or(String::new(), |m| format!("`{}` at {}:{}", m.name, m.source.path, m.at.line));
    match (weakest, case.failure()) {
        (_, Some(failure)) => Doubt::Unknown(failure).into(),
        (Some(weakest), _) if entries.complete || weakest.verdict != Verdict::Bounded => weakest,
        _ if case.is_late() => case.out_of_time().into(),
        _ if entries.methods.is_empty() => Doubt::Unsupported(format!(
            "the private method {place} has no caller that eqmut can see"
        ))
        .into(),
        _ => {
            Doubt::Unsupported(format!("{place} may also be run by code that eqmut cannot follow"))
                .into()
        }
    }
}
