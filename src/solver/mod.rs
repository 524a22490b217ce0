//! Terms to solver input, and the solver's answer back.

mod child;
mod flat;
mod kept;
mod minion;
mod native;
mod presolve;
mod process;
mod server;
mod smt;
mod system;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::term::{Term, Terms, Valuation};

pub use child::run_to_end;
pub use kept::remove_if_kept;
pub use minion::{Minion, minion_model, presolve};
pub use native::tie_to_this_process;
pub use presolve::Presolved;
pub use server::run_bundled_minion;
pub use smt::{Z3, keep_for_checking, smtlib};
pub use system::{kill_group, limit_file_size, memory_cap};

/// A question for a solver: can all of these be true at once?
#[derive(Clone)]
pub struct Query {
    /// What a solution means, for the model's header.
    pub meaning: String,
    /// Tells its kept model from the others of one mutant: `nd2`, `loop5.step`.
    pub tag: String,
    /// Each condition, under a heading.
    pub conditions: Vec<(String, Term)>,
    /// Terms to define, and to print if they are flags, even if no condition needs them.
    pub listed: Vec<Term>,
    pub printed: Vec<Term>,
    /// The presolver's candidate, if the caller has it already.
    pub candidate: Option<Valuation>,
    pub effort: Effort,
    pub deadline: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The answer would be welcome, but there are other ways on.
    Brief,
    Normal,
    /// MINION gets the whole model, whatever the lemmas already show, and all the time there is.
    Paper,
    /// The same, with no help from the presolver. MINION searches on the inputs.
    Plain,
}

impl Effort {
    fn follows_paper(self) -> bool {
        matches!(self, Effort::Paper | Effort::Plain)
    }
}

pub enum Answer {
    NoSolution,
    Solution(Valuation),
    /// The question is too hard for this solver, whatever the machine's speed.
    GaveUp(String),
    /// Its numbers are too large for a MINION built without 64-bit domains.
    TooWide,
    TimedOut,
    /// The solver broke down.
    Failed(String),
}

impl std::fmt::Display for Answer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Answer::NoSolution => "no solution",
            Answer::Solution(_) => "a solution",
            Answer::TooWide => "this MINION has no 64-bit domains",
            Answer::TimedOut => "nothing in time",
            Answer::GaveUp(reason) | Answer::Failed(reason) => reason,
        })
    }
}

/// An answer, with the file in which its model was kept.
pub struct Reply {
    pub answer: Answer,
    pub model: Option<PathBuf>,
    /// What the model was told about floating point and JDK functions, beyond the query.
    function_facts: Vec<Term>,
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Reply {
        Reply { answer, model: None, function_facts: Vec::new() }
    }
}

pub enum Solver {
    Minion(Minion),
    Z3(Z3),
}

/// A solver's program cannot be found or started.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct SolverUnavailable(String);

impl Solver {
    /// With `keep`, the model and the solver's output are kept at that path plus an extension.
    pub fn solve(&self, terms: &mut Terms, query: &Query, keep: Option<&Path>) -> Reply {
        match self {
            Solver::Minion(minion) => minion.solve(terms, query, keep),
            Solver::Z3(z3) => z3.solve(terms, query, keep),
        }
    }
}

impl Query {
    pub fn new(meaning: impl Into<String>, effort: Effort, deadline: Instant) -> Query {
        let (tag, conditions, listed, printed, candidate) = Default::default();
        Query {
            meaning: meaning.into(),
            tag,
            conditions,
            listed,
            printed,
            candidate,
            effort,
            deadline,
        }
    }

    pub fn with(mut self, heading: &str, condition: Term) -> Query {
        self.conditions.push((heading.to_owned(), condition));
        self
    }

    pub fn goals(&self) -> Vec<Term> {
        self.conditions.iter().map(|&(_, condition)| condition).collect()
    }
}

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Ends every running solver, and makes every later question time out at once.
pub fn interrupt() {
    IS_INTERRUPTED.store(true, Ordering::Relaxed);
}

/// The deadline has passed, or the run is being interrupted.
pub fn must_stop(deadline: Instant) -> bool {
    IS_INTERRUPTED.load(Ordering::Relaxed) || Instant::now() >= deadline
}

/// Source text made safe for a comment that ends at the line's end.
pub fn one_line(text: &str) -> String {
    const LONGEST: usize = 400;
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    let mut line: String =
        text.chars().take(LONGEST).map(|c| if is_break(c) { ' ' } else { c }).collect();
    if text.chars().nth(LONGEST).is_some() {
        line += "...";
    }
    line
}
