//! Proofs from the inside out: the changed expression first, then ever more of the code after it.
//!
//! Until a run first leaves a region otherwise than the original does, it is a run of the original.
//! So whatever is true of the original at the region's start may be assumed, and if both versions
//! of the region then leave all that is still read the same, no run ever differs.

mod align;
mod certificate;
mod guesses;
mod inference;
mod privacy;
mod reason;
mod regions;
mod scope;
mod sheet;

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::case::{Case, Evidence};
use super::{Judgement, Verdict};
use crate::ir::{BinaryOp, FieldId, Method, MethodId, MethodKind, StmtKind, walk};
use crate::lower::term::{Op, Term, Terms};
use crate::lower::{Assumption, Assumptions, Focus, Manner, Trust, compares_identities};
use crate::solver::Effort;
use inference::{Exhausted, Goal, Inference, Outcome};
use regions::Region;
use scope::Scope;
use sheet::{REACH, Role, Sheet};

pub use inference::Hints;

/// How many of the smallest regions are first tried with no more context than the conditions
/// around them.
const FIRST_REGIONS: usize = 2;
/// A larger difference is not worth the solver's time unless a sketch has settled it.
const MOST_BITWISE_TERMS: usize = 60;

/// `equivalent`, if each changed method can be proved near its change.
pub fn prove(case: &Case) -> Option<Judgement> {
    let [original, mutant] = case.programs();
    // Summaries are of the original, so the mutant may name nothing else.
    if !original.shares_declarations(mutant) || !mutant.changed().all(|id| original.declares(id)) {
        return None;
    }
    let proofs = mutant.changed().map(|method| prove_method(case, method));
    let proof = proofs.collect::<Option<Vec<Proof>>>()?.into_iter().reduce(|mut all, next| {
        all.evidence = all.evidence.and(next.evidence);
        all.assumptions.extend(next.assumptions);
        all
    })?;
    let judgement = proof.evidence.for_verdict(Verdict::Equivalent, Some(proof.reason));
    Some(Judgement { assumes: proof.assumptions, ..judgement })
}

struct Proof {
    evidence: Evidence,
    reason: String,
    assumptions: Assumptions,
}

fn prove_method(case: &Case, id: MethodId) -> Option<Proof> {
    let [ours, theirs] = case.programs().map(|program| program.method(id));
    if !is_ordinary(ours) || !is_ordinary(theirs) {
        return None;
    }
    let theirs = align::aligned(ours, theirs)?;
    let regions = regions::regions([ours, &theirs], case.subject.is_under_handler(id));
    let first = &regions[..regions.len().min(FIRST_REGIONS)];
    let mut lacks_trust = false;
    let mut attempt = |regions: &[Region], reach, trust| {
        if regions.is_empty() || trust == Trust::PublicMethods && !lacks_trust {
            return None;
        }
        let scope = Scope::new(case, reach, trust);
        let mut attempt = Attempt::new(&scope, id, regions)?;
        let proof = regions.iter().map(|region| attempt.region(region)).find_map(Result::transpose);
        log::debug!("near the change, within {reach} statements: {} steps", attempt.inference.work);
        let is_exhausted = reach > 0 && matches!(proof, Some(Err(Exhausted)));
        lacks_trust =
            !is_exhausted && (attempt.inference.lacks_trust || scope.summaries.has_lacked_trust());
        proof?.ok()
    };
    attempt(first, 0, Trust::Nothing)
        .or_else(|| attempt(&regions, REACH, Trust::Nothing))
        .or_else(|| attempt(&regions, REACH, Trust::PublicMethods))
}

/// Two statements with no translation look alike whatever they do. A fragment's locals are outputs.
fn is_ordinary(method: &Method) -> bool {
    let mut is_ordinary = !matches!(method.kind, MethodKind::Fragment { .. });
    walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
        is_ordinary &= !matches!(stmt.kind, StmtKind::Unsupported { .. });
    });
    is_ordinary
}

/// One survey of the changed method, and the regions that are tried from it.
struct Attempt<'a, 'p> {
    inference: Inference<'a, 'p>,
    foci: Vec<Focus<'a>>,
    /// Those of the survey, without any of a comparison that came to nothing.
    assumptions: Assumptions,
    compares_identities: OnceCell<bool>,
}

/// What a comparison that failed may be tried with next.
#[derive(Default)]
struct Leads {
    has_more_inside: bool,
    private_writes: BTreeSet<FieldId>,
}

impl<'a, 'p> Attempt<'a, 'p> {
    fn new(scope: &'a Scope<'p>, method: MethodId, regions: &[Region<'a>]) -> Option<Self> {
        let foci: Vec<Focus> = regions.iter().map(|region| region.focus).collect();
        let sheet = Sheet::new(scope, 0, method, Role::Changed, &foci)?;
        let assumptions = sheet.cx.assumptions.clone();
        let mut inference = Inference::new(scope, Some(&scope.case.subject.hints));
        inference.add(sheet);
        Some(Attempt { inference, foci, assumptions, compares_identities: OnceCell::new() })
    }

    fn region(&mut self, region: &Region) -> Result<Option<Proof>, Exhausted> {
        let (nothing, mut leads) = (BTreeSet::new(), Leads::default());
        let mut proof = self.compare(region, false, &nothing, &mut leads)?;
        let looks_inside = leads.has_more_inside;
        if proof.is_none() && looks_inside {
            proof = self.compare(region, true, &nothing, &mut leads)?;
        }
        let case = self.inference.scope.case;
        if proof.is_some() || case.settings().reflection {
            return Ok(proof);
        }
        let class_of = |&field: &FieldId| &case.programs()[0].field(field).class;
        let classes: BTreeSet<_> = leads.private_writes.iter().map(class_of).collect();
        let hidden =
            classes.into_iter().flat_map(|it| privacy::fields_that_never_show(case.programs(), it));
        let hidden: BTreeSet<FieldId> = hidden.collect();
        match hidden.is_disjoint(&leads.private_writes) {
            true => Ok(None),
            false => self.compare(region, looks_inside, &hidden, &mut leads),
        }
    }

    fn compare(
        &mut self,
        region: &Region,
        looks_inside: bool,
        ignored: &BTreeSet<FieldId>,
        leads: &mut Leads,
    ) -> Result<Option<Proof>, Exhausted> {
        let scope = self.inference.scope;
        let (case, sheet) = (scope.case, &mut self.inference.sheets[0]);
        let (live, is_under_handler) = (&region.live, region.is_under_handler);
        let manner =
            Manner { live, is_under_handler, looks_inside, ignored, deadline: case.deadline };
        let focus = self.foci.iter().position(|&focus| focus == region.focus).ok_or(Exhausted)?;
        sheet.cx.assumptions.clone_from(&self.assumptions);
        let (mut goals, mut is_about_bits) = (Vec::new(), true);
        for (position, start) in sheet.points(focus) {
            let difference = sheet.cx.compare(&scope.summaries, &start, &region.passages, manner);
            let difference = difference.ok_or(Exhausted)?;
            leads.has_more_inside |= difference.has_more_inside;
            leads.private_writes.extend(difference.private_writes);
            let (terms, mut differs) = (&mut sheet.cx.terms, difference.holds);
            if !terms.is_false(difference.computes_values)
                && *self
                    .compares_identities
                    .get_or_init(|| may_tell_values_apart(case, sheet.method))
            {
                differs = terms.or(differs, difference.computes_values);
            }
            is_about_bits &= is_small_and_bitwise(terms, differs);
            let broken = terms.and(start.reached, differs);
            goals.push(Goal { sheet: 0, position, broken });
        }
        let mut effort = Effort::Normal;
        for goal in &goals {
            match self.inference.establish(*goal)? {
                Outcome::Holds => {}
                Outcome::Open if is_about_bits && region.is_expression() => effort = Effort::Brief,
                Outcome::Open | Outcome::Fails(_) => return Ok(None),
            }
        }
        let Some(mut certificate) = self.inference.certify(&goals, &reason::title(region), effort)
        else {
            return Ok(None);
        };
        let hidden: Vec<FieldId> = ignored.intersection(&leads.private_writes).copied().collect();
        let classes = hidden.iter().map(|&field| &scope.program.field(field).class);
        certificate.assumptions.extend(classes.map(Assumption::no_reflection));
        let reason = reason::of(&mut self.inference, region, focus, &certificate.grounds, &hidden);
        Ok(Some(Proof {
            evidence: certificate.evidence,
            reason,
            assumptions: certificate.assumptions,
        }))
    }
}

/// A comparison knows strings and boxes by value, which is too little for later code with `==`.
fn may_tell_values_apart(case: &Case, method: MethodId) -> bool {
    let mutant = case.mutant.program();
    compares_identities(mutant, &[case.subject.entries(mutant), vec![method]].concat())
}

/// A sketch knows little about bits, but the solver can spell them out.
fn is_small_and_bitwise(terms: &Terms, term: Term) -> bool {
    use BinaryOp::*;
    let cone = terms.cone([term]);
    let has = |ops: &[BinaryOp]| {
        cone.iter().any(|&it| matches!(&terms[it].op, Op::Binary(op) if ops.contains(op)))
    };
    cone.len() <= MOST_BITWISE_TERMS
        && has(&[And, Or, Xor, Shl, Shr, Ushr])
        && !has(&[Mul, Div, Rem])
}
