//! One mutant being judged: the two programs, and what the steps of a strategy share.

mod initialisation;
mod limits;
mod replay;
mod solving;

use std::cell::RefCell;
use std::path::Path;
use std::time::Instant;

use super::{Settings, SolverKind, Subject};
use crate::interpreter::{Executable, Input};
use crate::ir::{Method, MethodId, Program};
use crate::solver::Solver;
use crate::symbolic::{Baselines, Context, InputLimits, Loops, RunOptions, Side};

pub use limits::ModelSize;

/// The most terms in one model.
pub const SIZE_LIMIT: usize = 200_000;

pub struct Task<'a> {
    settings: &'a Settings,
    solvers: &'a [(SolverKind, Solver)],
    pub subject: &'a Subject,
    pub mutant: Executable,
    pub deadline: Instant,
    pub model_size: ModelSize,
    model_stem: Option<&'a Path>,
    log: RefCell<Log>,
}

/// What the steps so far have met.
#[derive(Default)]
struct Log {
    /// Those of the models kept so far.
    tags: Vec<String>,
    /// The presolver's.
    work: usize,
    timed_out: bool,
    failure: Option<String>,
    /// What first stopped a trial run.
    stuck: Option<String>,
    /// Inputs that came close to being a witness.
    hints: Vec<Input>,
}

/// A method at which the two programs are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// Where the mutant is judged, under the user's assumption.
    Entry(MethodId),
    /// For all inputs, so that the result holds for every caller.
    Anywhere(MethodId),
}

impl Site {
    pub fn method(self) -> MethodId {
        match self {
            Site::Entry(method) | Site::Anywhere(method) => method,
        }
    }
}

impl<'a> Task<'a> {
    pub fn new(
        settings: &'a Settings,
        solvers: &'a [(SolverKind, Solver)],
        subject: &'a Subject,
        mutant: Program,
        model_stem: Option<&'a Path>,
    ) -> Self {
        let (mutant, deadline) =
            (subject.original().mutant(mutant), Instant::now() + settings.time_limit());
        let (model_size, log) = Default::default();
        Task { settings, solvers, subject, mutant, deadline, model_size, model_stem, log }
    }

    pub fn settings(&self) -> &Settings {
        self.settings
    }

    pub fn programs(&self) -> [&Program; 2] {
        [self.subject.original().program(), self.mutant.program()]
    }

    pub fn context(&self, site: Site, limits: Option<InputLimits>) -> Context<'_> {
        let values = [self.subject.original().baseline(), self.mutant.baseline()];
        let baselines = Baselines { values, may_differ: self.changes_initialisation() };
        let may_run_early =
            matches!(site, Site::Anywhere(method) if self.subject.may_run_early(method));
        Context::new(self.programs(), (!may_run_early).then_some(baselines), site.method(), limits)
    }

    pub fn options<'o>(&self, loops: Loops<'o>, size_limit: usize) -> RunOptions<'o> {
        let size_limit = size_limit.min(self.size_limit());
        RunOptions { side: Side::Original, loops, size_limit, deadline: self.deadline, watch: None }
    }

    pub fn assumption(&self, site: Site) -> Option<&Method> {
        match site {
            Site::Entry(entry) => self.subject.assumption(entry),
            Site::Anywhere(_) => None,
        }
    }
}
