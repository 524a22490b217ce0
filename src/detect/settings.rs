//! What the user can choose about how mutants are judged.

use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct Settings {
    /// Follow the paper's algorithm step for step.
    pub paper: bool,
    /// With `paper`: its model alone, with nothing that helps the solver.
    pub plain: bool,
    /// The first nesting depth; each mode has its own default.
    pub nd: Option<u32>,
    /// The last nesting depth; each mode has its own default.
    pub nd_max: Option<u32>,
    /// The inputs' range in a bounded search; chosen from the program's constants if absent.
    pub domain: Option<(i64, i64)>,
    /// For one mutant; each mode has its own default.
    pub timeout: Option<Duration>,
    /// If absent, it depends on the number of mutants.
    pub effort: Option<Effort>,
    /// How many infeasible inputs the paper's step 9 blocks one by one.
    pub blocking_rounds: u32,
    /// Each gets what those before it leave open.
    pub solvers: Vec<SolverKind>,
    /// No trial runs and no reuse of witnesses.
    pub solver_only: bool,
    /// With `solver_only`: no witness comes before the proofs near the change.
    pub proofs_first: bool,
    /// Each kept MINION model gets a twin in SMT-LIB.
    pub keeps_smtlib: bool,
    /// Another MINION, by path or by name on `PATH`.
    pub minion: Option<PathBuf>,
    /// An `eqmut` executable whose `minion` command is the bundled solver; this process if absent.
    pub eqmut: Option<PathBuf>,
    pub seed: u64,
    /// Every field that can change is an input and an output, as in the paper.
    pub reflection: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SolverKind {
    Minion,
    Z3,
}

/// How much is spent on a mutant that the cheap steps leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Effort {
    Quick,
    Full,
}

/// With more mutants than this, the full effort would take hours.
pub const MOST_FOR_FULL_EFFORT: usize = 2_000;

impl Default for Settings {
    fn default() -> Self {
        Settings {
            paper: false,
            plain: false,
            nd: None,
            nd_max: None,
            domain: None,
            timeout: None,
            effort: None,
            blocking_rounds: 3,
            solvers: vec![SolverKind::Minion],
            solver_only: false,
            proofs_first: false,
            keeps_smtlib: false,
            minion: None,
            eqmut: None,
            seed: 0,
            reflection: false,
        }
    }
}

impl Settings {
    /// The first and the last nesting depth. A `long` that is shifted away takes 64 iterations.
    pub(super) fn depths(&self) -> (u32, u32) {
        let last = self.nd_max.unwrap_or(self.nd.unwrap_or(0).max(if self.paper { 5 } else { 64 }));
        (self.nd.unwrap_or(2).min(last), last)
    }

    pub(super) fn effort_for(&self, mutants: usize) -> Effort {
        let by_size = if mutants > MOST_FOR_FULL_EFFORT { Effort::Quick } else { Effort::Full };
        self.effort.unwrap_or(by_size)
    }

    pub fn time_limit(&self) -> Duration {
        // The clock cannot count to just any time.
        const LONGEST: Duration = Duration::from_secs(1 << 30);
        self.timeout.unwrap_or(Duration::from_secs(if self.paper { 300 } else { 10 })).min(LONGEST)
    }
}
