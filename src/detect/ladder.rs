//! The search at one entry: both programs unrolled ever deeper, over the whole range of every
//! input for as long as the solver copes, and over a domain after that.

use std::ops::ControlFlow::Continue;

use super::case::{Case, Doubt, Evidence, SIZE_LIMIT, Site};
use super::prover::{Argument, Proof, Prover};
use super::strategy::{Step, finish};
use super::{Bounds, Judgement, Verdict, domain};
use crate::ir::MethodId;
use crate::lower::term::Term;
use crate::lower::{Context, InputLimits, Loops, Options, Run, TooLarge};
use crate::solver::{Answer, Effort, Finding, Query};

/// Iterations that are certain to happen, as in `for (i = 0; i < 32; i++)`, cost no depth.
pub const FREE_ITERATIONS: u32 = 300;
/// Past the first rung a verdict exists, and a larger model is unlikely to improve on it.
const LATER_SIZE_LIMIT: usize = 25_000;

pub struct Ladder {
    pub entry: MethodId,
    next: Option<Rung>,
    is_first: bool,
    is_proved: bool,
    /// The highest rung with no difference, and the solver's word for that if it has been asked.
    reached: Option<(Rung, Option<Evidence>)>,
    doubt: Option<Doubt>,
}

#[derive(Clone, Copy)]
pub struct Rung {
    pub nd: u32,
    pub is_limited: bool,
}

/// Both programs at one rung.
pub struct Unrolled<'a> {
    pub cx: Context<'a>,
    pub runs: [Run; 2],
    site: Site,
    nd: u32,
    limits: Option<InputLimits>,
    /// The input is one that Java and the user's assumption allow.
    allowed: Term,
    /// The assumption itself cannot be evaluated within this depth.
    undecided: Term,
}

impl Ladder {
    pub fn new(case: &Case, entry: MethodId) -> Ladder {
        let next = Some(Rung { nd: case.settings().depths().0, is_limited: false });
        Ladder { entry, next, is_first: true, is_proved: false, reached: None, doubt: None }
    }

    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    pub fn can_climb(&self, case: &Case) -> bool {
        self.next.is_some() && case.has_time_to_spare() && case.failure().is_none()
    }

    pub fn climb(&mut self, case: &Case, prover: &mut Prover) -> Step {
        let Some(rung) = self.next.take() else { return Continue(()) };
        let is_first = std::mem::replace(&mut self.is_first, false);
        let size_limit = if self.reached.is_none() { SIZE_LIMIT } else { LATER_SIZE_LIMIT };
        let Ok(mut pair) = Unrolled::new(case, Site::Entry(self.entry), rung, size_limit) else {
            if self.reached.is_none() {
                self.doubt.get_or_insert(case.too_large(rung.nd));
                self.next =
                    (rung.nd > 1 && case.settings().nd.is_none()).then_some(Rung { nd: 1, ..rung });
            }
            return Continue(());
        };
        let differ = pair.differ(
            case,
            if is_first || self.reached.is_none() { Effort::Normal } else { Effort::Brief },
        );
        let escape = pair.escape(case);
        let escapes = case.sketch(&mut pair.cx.terms, &escape.goals());
        let may_be_proof = !rung.is_limited && !matches!(escapes, Finding::Candidate(_));
        let must_ask = may_be_proof || is_first && case.settings().solver_only;
        // A rung that proves nothing is put to the solver only if it turns out to be the last.
        let sketch = (!must_ask).then(|| case.sketch(&mut pair.cx.terms, &differ.goals()));
        let evidence = match sketch {
            Some(Finding::Closed) => None,
            Some(Finding::Open) if self.reached.is_some() && rung.nd > 4 => return Continue(()),
            _ => match case.decide(&mut pair.cx.terms, &differ) {
                (Answer::NoSolution, evidence) => Some(evidence),
                (Answer::Solution(solution), evidence) => {
                    return match case.confirm(&mut pair.cx, &differ, &solution, evidence) {
                        Ok(kill) => finish(Some(kill)),
                        Err(doubt) => self.step_down(rung, doubt),
                    };
                }
                (answer, _) => {
                    // A stock MINION cannot hold a whole `int`, but the interpreter can.
                    if let (Answer::GaveUp(_), Finding::Candidate(found)) =
                        (&answer, case.sketch(&mut pair.cx.terms, &differ.goals()))
                    {
                        finish(case.confirm(&mut pair.cx, &differ, &found, Evidence::TRIAL).ok())?;
                    }
                    return self.step_down(rung, case.doubt(answer));
                }
            },
        };
        if let Some(same) = evidence.clone().filter(|_| may_be_proof)
            && let Some(complete) = case.refute(&mut pair.cx.terms, &escape)
        {
            self.is_proved = true;
            prover.record(Site::Entry(self.entry), pair.proof(complete.and(same)));
            return Continue(());
        }
        finish(pair.find_endless(case))?;
        if let Some(construct) = pair.reachable_construct(case) {
            self.doubt = Some(Doubt::Unsupported(construct));
        }
        self.reached = Some((rung, evidence));
        let (last, has_loops) = (
            case.settings().depths().1,
            pair.runs.iter().any(|run| !pair.cx.terms.is_false(run.exceeded)),
        );
        let deeper = Rung { nd: rung.nd.saturating_mul(2).clamp(1, last.max(1)), ..rung };
        self.next =
            (has_loops && rung.nd < last && !matches!(escapes, Finding::Closed)).then_some(deeper);
        Continue(())
    }

    /// The rung could not be settled: tries it again over a domain, unless that was already so.
    fn step_down(&mut self, rung: Rung, doubt: Doubt) -> Step {
        let is_unsupported = matches!(doubt, Doubt::Unsupported(_));
        if is_unsupported || self.reached.is_none() {
            self.doubt = Some(doubt);
        }
        // A result over the whole range says more than a deeper one over a domain.
        let is_worthwhile = !rung.is_limited && !is_unsupported && self.reached.is_none();
        self.next = is_worthwhile.then_some(Rung { is_limited: true, ..rung });
        Continue(())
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
    let both_finish = [pair.allowed, pair.runs[0].finished, pair.runs[1].finished];
    if matches!(case.sketch(&mut pair.cx.terms, &both_finish), Finding::Closed) {
        return Err(vacuous(rung.nd));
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

pub fn vacuous(nd: u32) -> Doubt {
    Doubt::Unknown(format!(
        "no allowed input lets both programs finish within the bounds (nd={nd}), so the search says nothing"
    ))
}

impl<'a> Unrolled<'a> {
    pub fn new(
        case: &'a Case,
        site: Site,
        rung: Rung,
        size_limit: usize,
    ) -> Result<Self, TooLarge> {
        let attempt = |free, size_limit| {
            let options = case.options(Loops::Unroll { nd: rung.nd, free }, size_limit);
            Unrolled::with(case, site, rung, options)
        };
        attempt(FREE_ITERATIONS, size_limit.min(2 * LATER_SIZE_LIMIT))
            .or_else(|TooLarge| attempt(0, size_limit))
    }

    pub fn with(
        case: &'a Case,
        site: Site,
        rung: Rung,
        options: Options,
    ) -> Result<Self, TooLarge> {
        let limits = rung.is_limited.then(|| {
            // The paper's inputs are the same at every depth.
            let depth = if case.settings().paper { case.settings().depths().1 } else { rung.nd };
            domain::limits(case.settings(), case.programs(), site.method(), depth)
        });
        let mut cx = case.context(site, limits);
        let runs = cx.run_both(options)?;
        let [allowed, undecided] = cx.allowed(case.assumption(site), options)?;
        Ok(Unrolled { cx, runs, site, nd: rung.nd, limits, allowed, undecided })
    }

    pub fn allowed(&self) -> Term {
        self.allowed
    }

    pub fn bounds(&self) -> Bounds {
        domain::bounds(&self.cx, self.limits, self.nd)
    }

    fn question(&self, case: &Case, suffix: &str, meaning: &str, effort: Effort) -> Query {
        let scope = match self.site {
            Site::Entry(_) if self.limits.is_some() && effort != Effort::Paper => ".domain",
            Site::Entry(_) => "",
            Site::Anywhere(_) => ".alone",
        };
        let tag = format!("nd{}{scope}{suffix}", self.nd);
        let inputs = match self.limits {
            Some(InputLimits { domain, .. }) => format!("inputs in {}..{}", domain.lo, domain.hi),
            None => "inputs over their whole types".to_owned(),
        };
        case.query(self.site, tag, &format!("{meaning}\nnd={}, {inputs}.", self.nd), effort)
    }

    pub fn differ(&mut self, case: &Case, effort: Effort) -> Query {
        let differ = self.cx.outputs_differ(&self.runs);
        let meaning = "A solution is an input on which both finish and their outputs differ: a test that kills the mutant.";
        let finish = self.cx.terms.and(self.runs[0].finished, self.runs[1].finished);
        self.question(case, "", meaning, effort)
            .with("The input is allowed", self.allowed)
            .with("Both programs finish", finish)
            .with("Some output differs", differ)
    }

    /// With no solution, the unrolling is complete.
    pub fn escape(&mut self, case: &Case) -> Query {
        let dropped = [0, 1].map(|side| self.cx.dropped(&self.runs[side]));
        let either = self.cx.terms.any(dropped);
        let allowed = self.cx.terms.and(self.allowed, either);
        let meaning = "A solution is an input that needs more iterations, or reaches code that has no model.\nNo solution means that the unrolling is complete.";
        let escapes = self.cx.terms.or(allowed, self.undecided);
        self.question(case, ".flags", meaning, Effort::Brief)
            .with("A run leaves the model", escapes)
    }

    pub fn proof(&self, evidence: Evidence) -> Proof {
        Proof::new(&self.cx, &self.runs, Argument::Unrolling { nd: self.nd }, evidence)
    }

    /// Looks for an input on which one side finishes in half the iterations that the other is
    /// known to need. The paper's algorithm blocks such inputs, and so misses endless mutants.
    fn find_endless(&mut self, case: &Case) -> Option<Judgement> {
        if self.runs.iter().all(|run| self.cx.terms.is_false(run.exceeded)) {
            return None;
        }
        let loops = Loops::Unroll { nd: self.nd / 2, free: FREE_ITERATIONS };
        let short = self.cx.run_both(case.options(loops, 3 * LATER_SIZE_LIMIT)).ok()?;
        let meaning = "A solution is an input on which one side finishes early and the other goes on, perhaps for ever.";
        [(0, 1), (1, 0)].into_iter().find_map(|(ends, goes_on)| {
            let query = self
                .question(case, ".endless", meaning, Effort::Brief)
                .with("The input is allowed", self.allowed)
                .with("One side finishes", short[ends].finished)
                .with("The other needs more iterations", self.runs[goes_on].exceeded);
            let Finding::Candidate(candidate) = case.sketch(&mut self.cx.terms, &query.goals())
            else {
                return None;
            };
            case.confirm(&mut self.cx, &query, &candidate, Evidence::TRIAL).ok()?;
            let (Answer::Solution(solution), evidence) = case.ask(&mut self.cx.terms, &query)
            else {
                return None;
            };
            let confirm = |found| case.confirm(&mut self.cx, &query, found, evidence.clone()).ok();
            [&solution, &candidate].into_iter().find_map(confirm)
        })
    }

    /// Something with no model that an allowed input may reach.
    pub fn reachable_construct(&mut self, case: &Case) -> Option<String> {
        let mut blocked = self.runs.iter().flat_map(|run| &run.blocked);
        let mut is_reachable = |condition| {
            !matches!(case.sketch(&mut self.cx.terms, &[self.allowed, condition]), Finding::Closed)
        };
        blocked
            .find(|(condition, _)| is_reachable(*condition))
            .map(|(_, construct)| construct.clone())
    }
}
