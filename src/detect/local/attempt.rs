//! One survey of a method, and the regions that are tried from it.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use super::certificate::Certificate;
use super::inference::{Exhausted, Goal, Inference, Outcome, Patience};
use super::regions::Region;
use super::scope::ProofScope;
use super::surveyed::{Role, SurveyedMethod};
use super::{Proof, reason};
use crate::detect::task::Task;
use crate::ir::{BinaryOp, FieldId, MethodId};
use crate::solver::Effort;
use crate::symbolic::{Assumption, Assumptions, CompareOptions, Focus, compares_identities};
use crate::term::{Op, Term, Terms};

/// A larger difference is not worth the solver's time unless the presolver has settled it.
const MOST_BITWISE_TERMS: usize = 60;

pub struct Attempt<'a, 'p> {
    inference: Inference<'a, 'p>,
    foci: Vec<Focus<'a>>,
    /// Those of the survey, without any of a comparison that came to nothing.
    assumptions: Assumptions,
    compares_identities: OnceCell<bool>,
}

/// Goals that the presolver takes to hold, and that between them prove a region.
pub struct ProofOutline {
    goals: Vec<Goal>,
    focus: usize,
    effort: Effort,
    /// The fields in which the two sides may differ.
    hidden: Vec<FieldId>,
}

/// What a comparison that failed may be tried with next.
#[derive(Default)]
struct NextTries {
    has_more_inside: bool,
    private_writes: BTreeSet<FieldId>,
}

impl<'a, 'p> Attempt<'a, 'p> {
    pub fn new(
        scope: &'a ProofScope<'p>,
        method: MethodId,
        regions: &[Region<'a>],
        patience: Patience,
    ) -> Option<Self> {
        let foci: Vec<Focus> = regions.iter().map(|region| region.focus).collect();
        foci.first()?;
        let survey = SurveyedMethod::new(scope, 0, method, Role::Changed, &foci)?;
        let assumptions = survey.cx.assumptions.clone();
        let mut inference = Inference::new(scope, true);
        inference.patience = patience;
        inference.add(survey);
        Some(Attempt { inference, foci, assumptions, compares_identities: OnceCell::new() })
    }

    /// Whether the survey took anything on trust.
    pub fn has_assumptions(&self) -> bool {
        !self.assumptions.is_empty()
    }

    /// Whether an attempt that trusts public methods would know more.
    pub fn has_lacked_trust(&self) -> bool {
        self.inference.lacks_trust || self.inference.scope.summaries.has_lacked_trust()
    }

    pub fn region(&mut self, region: &Region) -> Result<Option<ProofOutline>, Exhausted> {
        let (nothing, mut next_tries) = (BTreeSet::new(), NextTries::default());
        let mut found = self.compare(region, false, &nothing, &mut next_tries)?;
        let looks_inside = next_tries.has_more_inside;
        if found.is_none() && looks_inside {
            found = self.compare(region, true, &nothing, &mut next_tries)?;
        }
        let task = self.inference.scope.task;
        if found.is_some() || task.settings().reflection {
            return Ok(found);
        }
        let hidden = self.inference.scope.fields_that_never_show(&next_tries.private_writes);
        match hidden.is_disjoint(&next_tries.private_writes) {
            true => Ok(None),
            false => self.compare(region, looks_inside, &hidden, &mut next_tries),
        }
    }

    fn compare(
        &mut self,
        region: &Region,
        looks_inside: bool,
        ignored: &BTreeSet<FieldId>,
        next_tries: &mut NextTries,
    ) -> Result<Option<ProofOutline>, Exhausted> {
        let scope = self.inference.scope;
        let (task, survey) = (scope.task, &mut self.inference.surveys[0]);
        let (live, is_under_handler) = (&region.live, region.is_under_handler);
        let (follows_change, deadline) = (region.is_in_caller, task.deadline);
        let manner = CompareOptions {
            live,
            is_under_handler,
            looks_inside,
            follows_change,
            ignored,
            deadline,
        };
        let focus = self.foci.iter().position(|&focus| focus == region.focus).ok_or(Exhausted)?;
        survey.cx.assumptions.clone_from(&self.assumptions);
        let (mut goals, mut is_about_bits) = (Vec::new(), true);
        for (position, start) in survey.points(focus) {
            let difference = survey.cx.compare(&scope.summaries, &start, &region.passages, manner);
            let difference = difference.ok_or(Exhausted)?;
            next_tries.has_more_inside |= difference.has_more_inside;
            next_tries.private_writes.extend(difference.private_writes);
            let (terms, mut differs) = (&mut survey.cx.terms, difference.holds);
            if !terms.is_false(difference.computes_values)
                && *self
                    .compares_identities
                    .get_or_init(|| may_tell_values_apart(task, survey.method))
            {
                differs = terms.or(differs, difference.computes_values);
            }
            is_about_bits &= is_small_and_bitwise(terms, differs);
            let broken = terms.and(start.reached, differs);
            goals.push(Goal { survey: 0, position, broken });
        }
        let mut effort = Effort::Normal;
        for goal in &goals {
            match self.inference.establish(*goal)? {
                Outcome::Holds => {}
                Outcome::Open if is_about_bits && region.is_expression() => effort = Effort::Brief,
                Outcome::Open | Outcome::Fails(_) => return Ok(None),
            }
        }
        let hidden = ignored.intersection(&next_tries.private_writes).copied().collect();
        Ok(Some(ProofOutline { goals, focus, effort, hidden }))
    }

    /// Has the solver confirm the latest outline.
    pub fn certify(&mut self, region: &Region, outline: &ProofOutline) -> Option<Proof> {
        let ProofOutline { goals, focus, effort, hidden } = outline;
        // A proof that exists is worth the work that finds the fewest assumptions.
        self.inference.patience = Patience::Long;
        let Certificate { evidence, grounds, mut assumptions } =
            self.inference.certify(goals, &reason::title(region), *effort)?;
        let classes = hidden.iter().map(|&field| &self.inference.scope.program.field(field).class);
        assumptions.extend(classes.map(Assumption::no_reflection));
        let reason = match region.is_in_caller {
            true => String::new(),
            false => reason::of(&mut self.inference, region, *focus, &grounds, hidden),
        };
        Some(Proof { evidence, reason, assumptions })
    }
}

/// A comparison knows strings and boxes by value, which is too little for later code with `==`.
fn may_tell_values_apart(task: &Task, method: MethodId) -> bool {
    let mutant = task.mutant.program();
    compares_identities(mutant, &[task.subject.entries(mutant), vec![method]].concat())
}

/// The presolver knows little about bits, but the solver can spell them out.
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
