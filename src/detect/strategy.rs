//! The default mode: the cheapest step that could settle a mutant comes first.
//!
//! 1. Stored trial inputs, and witnesses found for the same line.
//! 2. Both programs unrolled a little, over the whole range of every input.
//! 3. Proofs: at the changed method alone, and by induction.
//! 4. A longer search by trial.
//! 5. Deeper unrolling, with a smaller domain if need be.

use std::ops::ControlFlow::{self, Break, Continue};

use super::case::{Case, Doubt, Evidence};
use super::ladder::Ladder;
use super::prover::Prover;
use super::{DecidedBy, Judgement, Verdict, WitnessPool, local};
use crate::exec::Effort;
use crate::ir::{Entries, MethodId};

/// A step either settles the mutant or lets the next one try.
pub type Step = ControlFlow<Box<Judgement>>;

pub fn judge(case: &Case, pool: &mut WitnessPool) -> Judgement {
    let entries = case.subject.judged_at(case.mutant.program());
    let mut ladders: Vec<Ladder> =
        entries.methods.iter().map(|&entry| Ladder::new(case, entry)).collect();
    let Break(judgement) = settle(case, &entries, &mut ladders, pool) else {
        return unsettled(
            case,
            &entries,
            ladders.into_iter().filter_map(|ladder| ladder.conclude(case)),
        );
    };
    if let Some(witness) =
        judgement.witness.as_ref().filter(|_| judgement.decided_by != Some(DecidedBy::Trial))
    {
        pool.0.push((witness.entry, witness.input.clone()));
    }
    *judgement
}

fn settle(case: &Case, entries: &Entries, ladders: &mut [Ladder], pool: &WitnessPool) -> Step {
    let tries_inputs =
        !case.settings().solver_only && case.mutant.program().changed().next().is_some();
    finish(local::prove(case))?;
    if tries_inputs {
        attack(case, &entries.methods, Effort::Quick)?;
        for (entry, input) in pool.0.iter().filter(|(entry, _)| entries.methods.contains(entry)) {
            finish(Evidence::TRIAL.for_witness(case.replay(*entry, input)))?;
        }
    }
    let mut prover = Prover::new(case, entries);
    for ladder in ladders.iter_mut() {
        ladder.climb(case, &mut prover)?;
    }
    finish(prover.conclude())?;
    if tries_inputs {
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
