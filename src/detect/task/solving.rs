//! Puts a mutant's queries to the presolver and the solvers, and names the models that are kept.

use std::path::PathBuf;
use std::time::Instant;

use super::{ModelSize, Site, Task};
use crate::detect::evidence::Evidence;
use crate::detect::{DecidedBy, SolverKind};
use crate::solver::{self, Answer, Effort, Minion, Presolved, Query};
use crate::term::{Term, Terms};

const BRIEF_WORK: usize = 50_000;

impl Task<'_> {
    /// A question about a method, which `meaning` goes on to put.
    pub fn query(&self, site: Site, tag: String, meaning: &str, effort: Effort) -> Query {
        let (program, method) = (self.programs()[0], site.method());
        let name = format!("{}.{}", program.method(method).class, program.signature(method));
        Query {
            tag,
            ..Query::new(format!("{name}, original and mutant.\n{meaning}"), effort, self.deadline)
        }
    }

    /// Hands a query to each solver in turn, until one answers it.
    pub fn ask(&self, terms: &mut Terms, query: &Query) -> (Answer, Evidence) {
        if let Some(failure) = self.failure() {
            return (Answer::Failed(failure), Evidence::REWRITING);
        }
        let mut query = query.clone();
        if self.model_size != ModelSize::Any && query.candidate.is_none() {
            match self.presolve(terms, &query.goals()) {
                Presolved::Unsat => {}
                Presolved::Candidate(found) => query.candidate = Some(found),
                Presolved::Unknown => {
                    let reason = "the model passes the presolver's work limit";
                    return (Answer::GaveUp(reason.to_owned()), Evidence::REWRITING);
                }
            }
        }
        let (tag, keep) = (query.tag.clone(), self.model_path(&query.tag));
        let mut result = (Answer::GaveUp("no solver was chosen".to_owned()), Evidence::REWRITING);
        for (n, (kind, solver)) in self.solvers.iter().enumerate() {
            let (now, waiting) = (Instant::now(), (self.solvers.len() - n) as u32);
            query.deadline = now + self.deadline.saturating_duration_since(now) / waiting;
            let reply = solver.solve(terms, &query, keep.as_deref());
            let decided_by =
                if *kind == SolverKind::Z3 { DecidedBy::Z3 } else { DecidedBy::Minion };
            log::debug!("{tag}: {decided_by:?} says {} after {:.1?}", reply.answer, now.elapsed());
            let reply = match &keep {
                Some(stem) if self.settings().keeps_smtlib && *kind == SolverKind::Minion => {
                    solver::keep_for_checking(terms, &query, reply, stem)
                }
                _ => reply,
            };
            result = (reply.answer, Evidence { decided_by, model: reply.model });
            if matches!(result.0, Answer::NoSolution | Answer::Solution(_)) {
                break;
            }
        }
        let mut log = self.log.borrow_mut();
        match &result.0 {
            Answer::TimedOut => log.timed_out = true,
            Answer::Failed(failure) => log.failure = Some(failure.clone()),
            Answer::NoSolution | Answer::Solution(_) | Answer::GaveUp(_) | Answer::TooWide => {}
        }
        result
    }

    fn model_path(&self, tag: &str) -> Option<PathBuf> {
        let mut name = self.model_stem?.as_os_str().to_owned();
        let tags = &mut self.log.borrow_mut().tags;
        tags.push(tag.to_owned());
        match tags.iter().filter(|used| *used == tag).count() {
            1 => name.push(format!(".{tag}")),
            n => name.push(format!(".{tag}.{n}")),
        }
        Some(name.into())
    }

    /// As `ask`, but a query that rewriting has made false needs no solver, unless the user wants
    /// one asked about every mutant.
    pub fn decide(&self, terms: &mut Terms, query: &Query) -> (Answer, Evidence) {
        match !self.settings().solver_only && is_plainly_false(terms, query) {
            true => (Answer::NoSolution, Evidence::REWRITING),
            false => self.ask(terms, query),
        }
    }

    /// Shows that a query has no solution, if that can be done.
    pub fn refute(&self, terms: &mut Terms, query: &Query) -> Option<Evidence> {
        match self.presolve(terms, &query.goals()) {
            Presolved::Candidate(_) => None,
            Presolved::Unsat | Presolved::Unknown => self.refute_presolved(terms, query),
        }
    }

    /// The same, for a query for which the presolver has found no candidate.
    pub fn refute_presolved(&self, terms: &mut Terms, query: &Query) -> Option<Evidence> {
        if is_plainly_false(terms, query) {
            return Some(Evidence::REWRITING);
        }
        let (answer, evidence) = self.ask(terms, query);
        matches!(answer, Answer::NoSolution).then_some(evidence)
    }

    pub fn presolve(&self, terms: &mut Terms, goals: &[Term]) -> Presolved {
        if goals.iter().any(|&goal| terms.is_false(goal)) {
            return Presolved::Unsat;
        }
        let (presolved, work) = match self.work_left() {
            0 => return Presolved::Unknown,
            usize::MAX => solver::presolve(terms, goals, self.deadline),
            left => Minion::presolve_within(terms, goals, left, self.deadline),
        };
        self.log.borrow_mut().work += work;
        presolved
    }

    /// For a first look, whose work does not count against the later ones.
    pub fn presolve_briefly(&self, terms: &mut Terms, goals: &[Term]) -> Presolved {
        Minion::presolve_within(terms, goals, BRIEF_WORK, self.deadline).0
    }

    /// The presolver's work so far. Unlike time, it is the same on every run.
    pub fn presolver_work(&self) -> usize {
        self.log.borrow().work
    }
}

fn is_plainly_false(terms: &mut Terms, query: &Query) -> bool {
    let all = terms.all(query.goals());
    terms.is_false(all)
}
