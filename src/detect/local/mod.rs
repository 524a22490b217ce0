//! Proofs from the inside out: the changed expression first, then ever more of the code after it.
//!
//! Until a run first leaves a region otherwise than the original does, it is a run of the original.
//! So whatever is true of the original at the region's start may be assumed, and if both versions
//! of the region then leave all that is still read the same, no run ever differs.

mod align;
mod attempt;
mod certificate;
mod discarded;
mod inference;
mod reason;
mod regions;
mod scope;
mod surveyed;

use super::evidence::Evidence;
use super::invariants::privacy;
use super::task::Task;
use super::{Judgement, Verdict};
use crate::ir::{Method, MethodId, MethodKind, StmtKind, walk};
use crate::symbolic::{Assumptions, Trust};
use attempt::Attempt;
use inference::Exhausted;
pub use inference::Patience;
use regions::{Region, regions};
use scope::ProofScope;
use surveyed::REACH;

/// How many of the smallest regions are first tried with no more context than the conditions
/// around them.
const FIRST_REGIONS: usize = 2;
/// Tried once a proof is known to exist.
const SHORTER_REACHES: [usize; 3] = [2, 8, 32];
/// A private method with more calls than this is not proved at each of them.
const MOST_CALLS: usize = 12;

/// How much of the program a proof may look at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// The smallest regions, and the conditions around them. It takes about a millisecond.
    Statement,
    /// The whole method, its callers, and class invariants.
    Class(Patience),
}

/// `equivalent`, if each changed method can be proved near its change.
pub fn prove(task: &Task, extent: Extent) -> Option<Judgement> {
    let [original, mutant] = task.programs();
    // Summaries are of the original, so the mutant may name nothing else.
    if !original.shares_declarations(mutant) || !mutant.changed().all(|id| original.declares(id)) {
        return None;
    }
    let proof = Proof::all(mutant.changed().map(|method| prove_method(task, method, extent)))
        .or_else(|| prove_at_calls(task, extent))?;
    let judgement = proof.evidence.for_verdict(Verdict::Equivalent, Some(proof.reason));
    Some(Judgement { assumes: proof.assumptions, ..judgement })
}

struct Proof {
    evidence: Evidence,
    reason: String,
    assumptions: Assumptions,
}

impl Proof {
    /// `None` unless there are some, and none is missing. The reason is that of the first.
    fn all(proofs: impl Iterator<Item = Option<Proof>>) -> Option<Proof> {
        proofs.collect::<Option<Vec<Proof>>>()?.into_iter().reduce(|mut all, next| {
            all.evidence = all.evidence.and(next.evidence);
            all.assumptions.extend(next.assumptions);
            all
        })
    }
}

fn prove_method(task: &Task, id: MethodId, extent: Extent) -> Option<Proof> {
    let [ours, theirs] = task.programs().map(|program| program.method(id));
    if !is_ordinary(ours) || !is_ordinary(theirs) {
        return None;
    }
    let theirs = align::aligned(ours, theirs)?;
    prove_some(task, id, &regions([ours, &theirs], None, task.subject.is_under_handler(id)), extent)
}

/// A private method may differ in a way that none of its callers lets through.
fn prove_at_calls(task: &Task, extent: Extent) -> Option<Proof> {
    let &[changed] = &Vec::from_iter(task.mutant.program().changed())[..] else { return None };
    let scope = ProofScope::new(task, 0, Trust::Nothing);
    if extent == Extent::Statement || !scope.has_only_seen_calls(changed) {
        return None;
    }
    let calls = privacy::calls_of(scope.program, changed);
    if let Some(proof) = discarded::prove(task, changed, &calls) {
        return Some(proof);
    }
    if !scope.summaries.is_small(changed) || calls.len() > MOST_CALLS {
        return None;
    }
    let proof = Proof::all(calls.into_iter().map(|(id, call)| {
        let caller = Some(scope.program.method(id)).filter(|caller| is_ordinary(caller))?;
        prove_some(
            task,
            id,
            &regions([caller; 2], Some(call), task.subject.is_under_handler(id)),
            extent,
        )
    }))?;
    let reason =
        format!("no caller of `{}` lets the difference show", scope.program.signature(changed));
    Some(Proof { reason, ..proof })
}

/// Proves one of the regions around a change, with as little context as will do.
fn prove_some(task: &Task, id: MethodId, regions: &[Region], extent: Extent) -> Option<Proof> {
    let first = &regions[..regions.len().min(FIRST_REGIONS)];
    let patience = if let Extent::Class(patience) = extent { patience } else { Patience::Short };
    let attempt = |regions, reach, trust| {
        attempt(&ProofScope::new(task, reach, trust), id, regions, patience)
    };
    let nearest = attempt(first, 0, Trust::Nothing);
    if extent == Extent::Statement {
        return nearest.ok();
    }
    match nearest.or_else(|_| attempt(regions, REACH, Trust::Nothing)) {
        Err(Failure::LacksTrust) => attempt(regions, REACH, Trust::PublicMethods).ok(),
        proof => proof.ok(),
    }
}

enum Failure {
    /// More would be known if public methods were trusted.
    LacksTrust,
    Other,
}

fn attempt(
    scope: &ProofScope,
    id: MethodId,
    regions: &[Region],
    patience: Patience,
) -> Result<Proof, Failure> {
    let mut survey = Attempt::new(scope, id, regions, patience).ok_or(Failure::Other)?;
    for region in regions {
        let Some(outline) = survey.region(region).map_err(|Exhausted| Failure::Other)? else {
            continue;
        };
        // A survey assumes what any statement in its reach needs, so a shorter one assumes less.
        let shorter =
            SHORTER_REACHES.iter().filter(|_| scope.reach == REACH && survey.has_assumptions());
        let mut shorter =
            shorter.map(|&reach| ProofScope::new(scope.task, reach, scope.summaries.trust()));
        let proof = shorter.find_map(|scope| {
            attempt(&scope, id, std::slice::from_ref(region), Patience::Long).ok()
        });
        if let Some(proof) = proof.or_else(|| survey.certify(region, &outline)) {
            return Ok(proof);
        }
    }
    Err(if survey.has_lacked_trust() { Failure::LacksTrust } else { Failure::Other })
}

/// Two statements with no translation look alike whatever they do. A fragment's locals are outputs.
fn is_ordinary(method: &Method) -> bool {
    let mut is_ordinary = !matches!(method.kind, MethodKind::Fragment { .. });
    walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
        is_ordinary &= !matches!(stmt.kind, StmtKind::Unsupported { .. });
    });
    is_ordinary
}
