//! The search at one entry: both programs unrolled ever deeper, over the whole range of every
//! input for as long as the solver copes, and over a domain after that.

use std::ops::ControlFlow::{Break, Continue};

use super::case::{Case, Doubt, Evidence, SIZE_LIMIT, Site};
use super::prover::Prover;
use super::strategy::{Step, finish};
use super::unrolled::{Found, LATER_SIZE_LIMIT, Rung, Unrolled, change_is_unreached, vacuous};
use super::{Judgement, Verdict};
use crate::ir::MethodId;
use crate::solver::{Answer, Effort, Presolved};
use crate::symbolic::TooLarge;

/// Once a mutant has cost the presolver this much work, a `bounded` is not deepened.
const MOST_WORK: usize = 10_000_000;

pub struct Ladder {
    pub entry: MethodId,
    next: Option<Rung>,
    is_first: bool,
    is_proved: bool,
    has_tried_huge: bool,
    /// A deeper rung has failed already.
    has_stepped_back: bool,
    /// The highest rung with no difference, and the solver's word for that if it has been asked.
    reached: Option<(Rung, Option<Evidence>)>,
    doubt: Option<Doubt>,
}

impl Ladder {
    pub fn new(case: &Case, entry: MethodId) -> Ladder {
        let next = Some(Rung::whole(case.settings().depths().0));
        Ladder {
            entry,
            next,
            is_first: true,
            is_proved: false,
            has_tried_huge: false,
            has_stepped_back: false,
            reached: None,
            doubt: None,
        }
    }

    pub fn can_climb(&self, case: &Case) -> bool {
        let is_worthwhile = self.reached.is_none() || case.spent() < MOST_WORK;
        self.next.is_some() && is_worthwhile && case.has_time_to_spare() && case.failure().is_none()
    }

    pub fn climb(&mut self, case: &Case, prover: &mut Prover) -> Step {
        let Some(rung) = self.next.take() else { return Continue(()) };
        let size_limit = if self.reached.is_none() { SIZE_LIMIT } else { LATER_SIZE_LIMIT };
        let Ok(mut pair) = Unrolled::new(case, Site::Entry(self.entry), rung, size_limit) else {
            self.step_down(case, Rung { is_limited: true, ..rung }, case.too_large(rung.nd));
            return Continue(());
        };
        let escape = pair.escape(case);
        let escapes = case.presolve(&mut pair.cx.terms, &escape.goals());
        let is_complete = matches!(escapes, Presolved::Unsat);
        let differ = pair.differ(case, if is_complete { Effort::Normal } else { Effort::Brief });
        let may_be_proof =
            !rung.is_limited && !rung.is_undisturbed && !matches!(escapes, Presolved::Candidate(_));
        let is_first = std::mem::replace(&mut self.is_first, false);
        // A rung that proves nothing is put to the solver only if it turns out to be the last.
        let must_ask = may_be_proof || is_first && case.settings().solver_only;
        let evidence = match (!must_ask).then(|| case.presolve(&mut pair.cx.terms, &differ.goals()))
        {
            Some(Presolved::Unsat) => None,
            Some(Presolved::Unknown) if self.reached.is_some() => return Continue(()),
            _ => match pair.search(case, &differ) {
                Ok(Found::Nothing(evidence)) => Some(evidence),
                Ok(Found::Kill(kill)) => return Break(kill),
                // The solution may need an override or a thread. Another may do without.
                Err(doubt @ Doubt::Unsupported(_))
                    if !rung.is_undisturbed && pair.may_be_disturbed() =>
                {
                    self.doubt = Some(doubt);
                    self.next = Some(Rung { is_undisturbed: true, ..rung });
                    return Continue(());
                }
                Err(doubt) => {
                    self.step_down(case, rung, doubt);
                    return Continue(());
                }
            },
        };
        if let Some(same) = evidence.clone().filter(|_| may_be_proof)
            && let Some(complete) = case.refute_presolved(&mut pair.cx.terms, &escape)
        {
            self.is_proved = true;
            prover.record(Site::Entry(self.entry), pair.proof(complete.and(same)));
            return Continue(());
        }
        // Once only, and after the proofs have had their turn, since each try is a long run.
        let tries_huge = !is_first && !std::mem::replace(&mut self.has_tried_huge, true);
        finish(pair.find_endless(case, tries_huge))?;
        if let Some(construct) = pair.reachable_construct(case) {
            self.doubt = Some(Doubt::Unsupported(construct));
        }
        self.reached = Some((rung, evidence));
        let last = case.settings().depths().1;
        let has_loops = pair.runs.iter().any(|run| !pair.cx.terms.is_false(run.exceeded));
        let deeper = Rung { nd: rung.nd.saturating_mul(2).clamp(1, last.max(1)), ..rung };
        self.next = (has_loops && !is_complete && rung.nd < last && !self.has_stepped_back)
            .then_some(deeper);
        Continue(())
    }

    /// The rung could not be settled. With no result so far, a domain is tried, and then one
    /// iteration; a result over whole types says more than a deeper one over a domain.
    fn step_down(&mut self, case: &Case, rung: Rung, doubt: Doubt) {
        let is_unsupported = matches!(doubt, Doubt::Unsupported(_));
        if !rung.is_undisturbed && (is_unsupported || self.reached.is_none()) {
            self.doubt = Some(doubt);
        }
        self.has_stepped_back = rung.is_limited;
        self.next = match rung {
            _ if is_unsupported || self.reached.is_some() => None,
            Rung { is_limited: false, .. } => Some(Rung { is_limited: true, ..rung }),
            Rung { nd: 2.., .. } if case.settings().nd.is_none() => Some(Rung { nd: 1, ..rung }),
            Rung { .. } => None,
        };
    }

    /// What can be said without a witness. `None` if this entry is proved.
    pub fn conclude(self, case: &Case) -> Option<Judgement> {
        let (rung, evidence) = match (self.reached, self.doubt) {
            _ if self.is_proved => return None,
            (_, Some(doubt @ Doubt::Unsupported(_))) | (None, Some(doubt)) => {
                return Some(doubt.into());
            }
            (None, None) => return Some(case.out_of_time().into()),
            (Some(reached), _) => reached,
        };
        Some(bounded(case, self.entry, rung, evidence).unwrap_or_else(Judgement::from))
    }
}

fn bounded(
    case: &Case,
    entry: MethodId,
    rung: Rung,
    evidence: Option<Evidence>,
) -> Result<Judgement, Doubt> {
    let pair = Unrolled::new(case, Site::Entry(entry), rung, SIZE_LIMIT);
    let mut pair = pair.map_err(|TooLarge| case.too_large(rung.nd))?;
    let both_finish = [pair.allowed(), pair.runs[0].finished, pair.runs[1].finished];
    if matches!(case.presolve(&mut pair.cx.terms, &both_finish), Presolved::Unsat) {
        return Err(vacuous(rung.nd));
    }
    let reaches = pair.cx.terms.any(pair.runs.iter().flat_map(|run| run.reaches_change.clone()));
    let goals = [&both_finish[..], &[reaches]].concat();
    // A change of what initialisation leaves is there from the start.
    if !case.changes_initialisation()
        && matches!(case.presolve(&mut pair.cx.terms, &goals), Presolved::Unsat)
    {
        return Err(change_is_unreached(rung.nd));
    }
    let evidence = match evidence {
        Some(evidence) => evidence,
        None => {
            let differ = pair.differ(case, Effort::Normal);
            match case.decide(&mut pair.cx.terms, &differ) {
                (Answer::NoSolution, evidence) => evidence,
                (answer, _) => return Err(case.doubt(answer)),
            }
        }
    };
    Ok(Judgement { bounds: Some(pair.bounds()), ..evidence.for_verdict(Verdict::Bounded, None) })
}
