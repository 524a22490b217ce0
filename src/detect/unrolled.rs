//! Both programs unrolled to one depth, and the questions that can be asked about them.

use super::evidence::{Evidence, Inconclusive};
use super::proof::{Argument, Proof};
use super::task::{Site, Task};
use super::{Bounds, Judgement, domain};
use crate::ir::CallGraph;
use crate::solver::{Answer, Effort, Presolved, Query};
use crate::symbolic::{Context, InputLimits, Loops, Run, RunOptions, TooLarge};
use crate::term::{Term, Valuation};

/// Iterations that are certain to happen, as in `for (i = 0; i < 32; i++)`, cost no depth.
pub const FREE_ITERATIONS: u32 = 300;
/// After the first unrolling a verdict exists, and a larger model is unlikely to improve on it.
pub const LATER_SIZE_LIMIT: usize = 25_000;

/// Both programs unrolled to one bound.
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

/// A depth, and whether the inputs keep to a domain.
#[derive(Clone, Copy)]
pub struct Bound {
    pub nd: u32,
    pub has_domain: bool,
    /// No test overrides a method, and no other thread runs, so a solution can be replayed.
    pub is_undisturbed: bool,
}

impl Bound {
    /// Over whole types, as a proof needs.
    pub fn whole(nd: u32) -> Bound {
        Bound { nd, has_domain: false, is_undisturbed: false }
    }
}

pub enum Found {
    Nothing(Evidence),
    Kill(Box<Judgement>),
}

impl<'a> Unrolled<'a> {
    pub fn new(
        task: &'a Task,
        site: Site,
        bound: Bound,
        size_limit: usize,
    ) -> Result<Self, TooLarge> {
        let attempt = |free, size_limit| {
            let options = task.options(Loops::Unroll { nd: bound.nd, free }, size_limit);
            Unrolled::with(task, site, bound, options)
        };
        attempt(FREE_ITERATIONS, size_limit.min(2 * LATER_SIZE_LIMIT))
            .or_else(|TooLarge| attempt(0, size_limit))
    }

    pub fn with(
        task: &'a Task,
        site: Site,
        bound: Bound,
        options: RunOptions,
    ) -> Result<Self, TooLarge> {
        let limits = bound.has_domain.then(|| {
            // The paper's inputs are the same at every depth.
            let depth = if task.settings().paper { task.settings().depths().1 } else { bound.nd };
            domain::limits(task.settings(), task.programs(), site.method(), depth)
        });
        let mut cx = task.context(site, limits);
        cx.shows_exceptions =
            matches!(site, Site::Anywhere(method) if task.subject.is_under_handler(method));
        cx.is_undisturbed = bound.is_undisturbed;
        let runs = cx.run_both(options)?;
        let [allowed, undecided] = cx.allowed(task.assumption(site), options)?;
        Ok(Unrolled { cx, runs, site, nd: bound.nd, limits, allowed, undecided })
    }

    pub fn allowed(&self) -> Term {
        self.allowed
    }

    pub fn may_be_disturbed(&self) -> bool {
        self.runs.iter().any(|run| run.abstracted.may_be_disturbed)
    }

    pub fn bounds(&self) -> Bounds {
        domain::bounds(&self.cx, self.limits, self.nd)
    }

    fn question(&self, task: &Task, suffix: &str, meaning: &str, effort: Effort) -> Query {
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
        task.query(self.site, tag, &format!("{meaning}\nnd={}, {inputs}.", self.nd), effort)
    }

    pub fn differ(&mut self, task: &Task, effort: Effort) -> Query {
        let differ = self.cx.outputs_differ(&self.runs);
        let meaning = "A solution is an input on which both finish and their outputs differ: a test that kills the mutant.";
        let finish = self.cx.terms.and(self.runs[0].finished, self.runs[1].finished);
        self.question(task, "", meaning, effort)
            .with("The input is allowed", self.allowed)
            .with("Both programs finish", finish)
            .with("Some output differs", differ)
    }

    /// Asks whether the two differ, and replays a solution.
    pub fn search(&mut self, task: &Task, differ: &Query) -> Result<Found, Inconclusive> {
        let (answer, evidence) = task.decide(&mut self.cx.terms, differ);
        let kill = match answer {
            Answer::NoSolution => return Ok(Found::Nothing(evidence)),
            Answer::Solution(solution) => {
                task.confirm(&mut self.cx, differ, &solution, evidence)?
            }
            // A stock MINION cannot hold a whole `int`, but the interpreter can.
            Answer::TooWide => match task.presolve(&mut self.cx.terms, &differ.goals()) {
                Presolved::Candidate(found) => {
                    task.confirm(&mut self.cx, differ, &found, Evidence::TRIAL)?
                }
                Presolved::Unsat | Presolved::Unknown => return Err(task.inconclusive(answer)),
            },
            Answer::GaveUp(_) | Answer::TimedOut | Answer::Failed(_) => {
                return Err(task.inconclusive(answer));
            }
        };
        Ok(Found::Kill(Box::new(kill)))
    }

    /// With no solution, the unrolling is complete.
    pub fn escape(&mut self, task: &Task) -> Query {
        let dropped = [0, 1].map(|side| self.cx.dropped(&self.runs[side]));
        let either = self.cx.terms.any(dropped);
        let allowed = self.cx.terms.and(self.allowed, either);
        let meaning = "A solution is an input that needs more iterations, or reaches code that has no model.\nNo solution means that the unrolling is complete.";
        let escapes = self.cx.terms.or(allowed, self.undecided);
        self.question(task, ".flags", meaning, Effort::Brief)
            .with("A run leaves the model", escapes)
    }

    pub fn proof(&self, evidence: Evidence) -> Proof {
        Proof::new(&self.cx, &self.runs, Argument::Unrolling { nd: self.nd }, evidence)
    }

    /// Looks for an input on which one side finishes in half the iterations that the other is
    /// known to need. The paper's algorithm blocks such inputs, and so misses endless mutants.
    /// With `tries_huge`, if the other side then ends too, each argument is made huge in turn.
    pub fn find_endless(&mut self, task: &Task, tries_huge: bool) -> Option<Judgement> {
        if self.runs.iter().all(|run| self.cx.terms.is_false(run.exceeded)) {
            return None;
        }
        let loops = Loops::Unroll { nd: self.nd / 2, free: FREE_ITERATIONS };
        let short = self.cx.run_both(task.options(loops, 3 * LATER_SIZE_LIMIT)).ok()?;
        let meaning = "A solution is an input on which one side finishes early and the other goes on, perhaps for ever.";
        [(0, 1), (1, 0)].into_iter().find_map(|(ends, goes_on)| {
            let query = self
                .question(task, ".endless", meaning, Effort::Brief)
                .with("The input is allowed", self.allowed)
                .with("One side finishes", short[ends].finished)
                .with("The other needs more iterations", self.runs[goes_on].exceeded);
            let candidate = self.candidate(task, &query)?;
            self.follow_up(task, &query, &candidate).or_else(|| {
                let huge = if tries_huge { self.cx.huge_arguments() } else { Vec::new() };
                huge.into_iter().find_map(|is_huge| {
                    let query = query.clone().with("One argument is huge", is_huge);
                    let candidate = self.candidate(task, &query)?;
                    self.follow_up(task, &query, &candidate)
                })
            })
        })
    }

    fn candidate(&mut self, task: &Task, query: &Query) -> Option<Valuation> {
        match task.presolve(&mut self.cx.terms, &query.goals()) {
            Presolved::Candidate(candidate) => Some(candidate),
            Presolved::Unsat | Presolved::Unknown => None,
        }
    }

    /// Puts a query to the solver, if its candidate is a witness.
    fn follow_up(
        &mut self,
        task: &Task,
        query: &Query,
        candidate: &Valuation,
    ) -> Option<Judgement> {
        task.confirm(&mut self.cx, query, candidate, Evidence::TRIAL).ok()?;
        let (Answer::Solution(solution), evidence) = task.ask(&mut self.cx.terms, query) else {
            return None;
        };
        let confirm = |found| task.confirm(&mut self.cx, query, found, evidence.clone()).ok();
        [&solution, candidate].into_iter().find_map(confirm)
    }

    /// A changed method that the unrolling does not show, but that a call in it may run.
    fn hidden_change(&self, task: &Task) -> Option<String> {
        let (program, entry) = (task.mutant.program(), self.site.method());
        let abstracted = self.runs[0].abstracted.union(&self.runs[1].abstracted);
        let is_hidden = |&id: &_| {
            let method = program.method(id);
            id != entry && abstracted.virtual_calls && method.has_receiver() && !method.is_private
                || (abstracted.unseen || abstracted.virtual_calls)
                    && !CallGraph::reachable(program, entry).contains(&id)
        };
        let method = program.method(program.changed().find(is_hidden)?);
        let place = format!("{}:{}", method.source.path, method.at.line);
        Some(format!("`{}` at {place} may be run by a call that eqmut cannot follow", method.name))
    }

    /// Something with no model that an allowed input may reach.
    pub fn reachable_construct(&mut self, task: &Task) -> Option<String> {
        if let Some(hidden) = self.hidden_change(task) {
            return Some(hidden);
        }
        let mut blocked = self.runs.iter().flat_map(|run| &run.blocked);
        let mut is_reachable = |condition| {
            !matches!(
                task.presolve(&mut self.cx.terms, &[self.allowed, condition]),
                Presolved::Unsat
            )
        };
        blocked
            .find(|(condition, _)| is_reachable(*condition))
            .map(|(_, construct)| construct.clone())
    }
}

pub fn change_is_unreached(nd: u32) -> Inconclusive {
    Inconclusive::Unknown(format!(
        "no run that finishes within the bounds (nd={nd}) reaches the change, so the search says nothing"
    ))
}

pub fn vacuous(nd: u32) -> Inconclusive {
    Inconclusive::Unknown(format!(
        "no allowed input lets both programs finish within the bounds (nd={nd}), so the search says nothing"
    ))
}
