//! Bounded model checking at one entry, by iterative deepening: both programs are unrolled ever
//! deeper, over the whole range of every input while the solver copes, and then over a domain.

use std::ops::ControlFlow::{Break, Continue};

use super::evidence::{Evidence, Inconclusive};
use super::prover::Prover;
use super::step::{Step, finish};
use super::task::{SIZE_LIMIT, Site, Task};
use super::unrolled::{Bound, Found, LATER_SIZE_LIMIT, Unrolled, change_is_unreached, vacuous};
use super::{Judgement, Verdict};
use crate::ir::MethodId;
use crate::solver::{Answer, Effort, Presolved};
use crate::symbolic::TooLarge;

/// Once a mutant has cost the presolver this much work, a `bounded` is not deepened.
const MOST_WORK: usize = 10_000_000;

pub struct Deepening {
    pub entry: MethodId,
    next: Option<Bound>,
    is_first: bool,
    is_proved: bool,
    has_tried_huge: bool,
    /// A deeper unrolling has failed already, so none is tried again.
    has_fallen_back: bool,
    /// The deepest bound with no difference, with the solver's confirmation if it has been asked.
    reached: Option<(Bound, Option<Evidence>)>,
    inconclusive: Option<Inconclusive>,
}

impl Deepening {
    pub fn new(task: &Task, entry: MethodId) -> Deepening {
        let next = Some(Bound::whole(task.settings().depths().0));
        Deepening {
            entry,
            next,
            is_first: true,
            is_proved: false,
            has_tried_huge: false,
            has_fallen_back: false,
            reached: None,
            inconclusive: None,
        }
    }

    pub fn can_deepen(&self, task: &Task) -> bool {
        let is_worthwhile = self.reached.is_none() || task.presolver_work() < MOST_WORK;
        self.next.is_some() && is_worthwhile && task.has_time_to_spare() && task.failure().is_none()
    }

    pub fn deepen(&mut self, task: &Task, prover: &mut Prover) -> Step {
        let Some(bound) = self.next.take() else { return Continue(()) };
        let size_limit = if self.reached.is_none() { SIZE_LIMIT } else { LATER_SIZE_LIMIT };
        let Ok(mut pair) = Unrolled::new(task, Site::Entry(self.entry), bound, size_limit) else {
            self.fall_back(task, Bound { has_domain: true, ..bound }, task.too_large(bound.nd));
            return Continue(());
        };
        let escape = pair.escape(task);
        let escapes = task.presolve(&mut pair.cx.terms, &escape.goals());
        let is_complete = matches!(escapes, Presolved::Unsat);
        let differ = pair.differ(task, if is_complete { Effort::Normal } else { Effort::Brief });
        let may_be_proof = !bound.has_domain
            && !bound.is_undisturbed
            && !matches!(escapes, Presolved::Candidate(_));
        let is_first = std::mem::replace(&mut self.is_first, false);
        // A bound that proves nothing is put to the solver only if it turns out to be the last.
        let must_ask = may_be_proof || is_first && task.settings().solver_only;
        let evidence = match (!must_ask).then(|| task.presolve(&mut pair.cx.terms, &differ.goals()))
        {
            Some(Presolved::Unsat) => None,
            Some(Presolved::Unknown) if self.reached.is_some() => return Continue(()),
            _ => match pair.search(task, &differ) {
                Ok(Found::Nothing(evidence)) => Some(evidence),
                Ok(Found::Kill(kill)) => return Break(kill),
                // The solution may need an override or a thread. Another may do without.
                Err(inconclusive @ Inconclusive::Unsupported(_))
                    if !bound.is_undisturbed && pair.may_be_disturbed() =>
                {
                    self.inconclusive = Some(inconclusive);
                    self.next = Some(Bound { is_undisturbed: true, ..bound });
                    return Continue(());
                }
                Err(inconclusive) => {
                    self.fall_back(task, bound, inconclusive);
                    return Continue(());
                }
            },
        };
        if let Some(same) = evidence.clone().filter(|_| may_be_proof)
            && let Some(complete) = task.refute_presolved(&mut pair.cx.terms, &escape)
        {
            self.is_proved = true;
            prover.record(Site::Entry(self.entry), pair.proof(complete.and(same)));
            return Continue(());
        }
        // Once only, and after the proofs have had their turn, since each try is a long run.
        let tries_huge = !is_first && !std::mem::replace(&mut self.has_tried_huge, true);
        finish(pair.find_endless(task, tries_huge))?;
        if let Some(construct) = pair.reachable_construct(task) {
            self.inconclusive = Some(Inconclusive::Unsupported(construct));
        }
        self.reached = Some((bound, evidence));
        let last = task.settings().depths().1;
        let has_loops = pair.runs.iter().any(|run| !pair.cx.terms.is_false(run.exceeded));
        let deeper = Bound { nd: bound.nd.saturating_mul(2).clamp(1, last.max(1)), ..bound };
        self.next = (has_loops && !is_complete && bound.nd < last && !self.has_fallen_back)
            .then_some(deeper);
        Continue(())
    }

    /// The bound could not be settled. With no result so far, a domain is tried, and then one
    /// iteration; a result over whole types says more than a deeper one over a domain.
    fn fall_back(&mut self, task: &Task, bound: Bound, inconclusive: Inconclusive) {
        let is_unsupported = matches!(inconclusive, Inconclusive::Unsupported(_));
        if !bound.is_undisturbed && (is_unsupported || self.reached.is_none()) {
            self.inconclusive = Some(inconclusive);
        }
        self.has_fallen_back = bound.has_domain;
        self.next = match bound {
            _ if is_unsupported || self.reached.is_some() => None,
            Bound { has_domain: false, .. } => Some(Bound { has_domain: true, ..bound }),
            Bound { nd: 2.., .. } if task.settings().nd.is_none() => Some(Bound { nd: 1, ..bound }),
            Bound { .. } => None,
        };
    }

    /// What can be said without a witness. `None` if this entry is proved.
    pub fn conclude(self, task: &Task) -> Option<Judgement> {
        let (bound, evidence) = match (self.reached, self.inconclusive) {
            _ if self.is_proved => return None,
            (_, Some(inconclusive @ Inconclusive::Unsupported(_))) | (None, Some(inconclusive)) => {
                return Some(inconclusive.into());
            }
            (None, None) => return Some(task.out_of_time().into()),
            (Some(reached), _) => reached,
        };
        Some(bounded(task, self.entry, bound, evidence).unwrap_or_else(Judgement::from))
    }
}

fn bounded(
    task: &Task,
    entry: MethodId,
    bound: Bound,
    evidence: Option<Evidence>,
) -> Result<Judgement, Inconclusive> {
    let pair = Unrolled::new(task, Site::Entry(entry), bound, SIZE_LIMIT);
    let mut pair = pair.map_err(|TooLarge| task.too_large(bound.nd))?;
    let both_finish = [pair.allowed(), pair.runs[0].finished, pair.runs[1].finished];
    if matches!(task.presolve(&mut pair.cx.terms, &both_finish), Presolved::Unsat) {
        return Err(vacuous(bound.nd));
    }
    let reaches = pair.cx.terms.any(pair.runs.iter().flat_map(|run| run.reaches_change.clone()));
    let goals = [&both_finish[..], &[reaches]].concat();
    // A change of what initialisation leaves is there from the start.
    if !task.changes_initialisation()
        && matches!(task.presolve(&mut pair.cx.terms, &goals), Presolved::Unsat)
    {
        return Err(change_is_unreached(bound.nd));
    }
    let evidence = match evidence {
        Some(evidence) => evidence,
        None => {
            let differ = pair.differ(task, Effort::Normal);
            match task.decide(&mut pair.cx.terms, &differ) {
                (Answer::NoSolution, evidence) => evidence,
                (answer, _) => return Err(task.inconclusive(answer)),
            }
        }
    };
    Ok(Judgement { bounds: Some(pair.bounds()), ..evidence.for_verdict(Verdict::Bounded, None) })
}
