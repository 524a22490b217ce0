//! Decides each mutant: the paper's algorithm, the default strategy and loop proofs.

mod convert;
mod deepening;
mod domain;
mod evidence;
mod explain;
mod fingerprint;
mod induction;
mod inquiry;
mod invariants;
mod local;
mod models;
mod obstacles;
mod paper;
mod proof;
mod prover;
mod reentry;
mod settings;
mod step;
mod strategy;
mod subject;
mod task;
mod unrolled;
mod verdict;

use std::path::Path;

use crate::ir::Program;
use crate::solver::{Minion, Solver, SolverUnavailable, Z3};
use task::{ModelSize, Task};

pub use convert::{Stage, convert};
pub use inquiry::{Access, Inquiry, Searched, WitnessPool};
pub use settings::*;
pub use strategy::{Lead, Pass, Tactic};
pub use subject::Subject;
pub use verdict::*;

/// Judges mutants. It holds no state between them, so threads can share one.
pub struct Judge {
    settings: Settings,
    solvers: Vec<(SolverKind, Solver)>,
}

impl Judge {
    pub fn new(settings: Settings) -> Result<Judge, SolverUnavailable> {
        let solvers = settings.solvers.iter().map(|&kind| {
            let solver = match (kind, &settings.minion) {
                (SolverKind::Minion, Some(program)) => Solver::Minion(Minion::find(program)?),
                (SolverKind::Minion, None) => {
                    Solver::Minion(Minion::bundled(settings.eqmut.as_deref())?)
                }
                (SolverKind::Z3, _) => Solver::Z3(Z3::find()?),
            };
            Ok((kind, solver))
        });
        Ok(Judge { solvers: solvers.collect::<Result<_, _>>()?, settings })
    }

    /// With `model_stem`, every model is kept at that path plus a tag, such as `.nd2.minion`.
    pub fn inquiry<'a>(
        &'a self,
        subject: &'a Subject,
        mutant: Program,
        model_stem: Option<&'a Path>,
        pass: Pass,
        lead: Lead,
    ) -> Inquiry<'a> {
        let mut task = Task::new(&self.settings, &self.solvers, subject, mutant, model_stem);
        task.model_size = if pass == Pass::Quick { ModelSize::Small } else { ModelSize::Any };
        Inquiry::new(task, lead)
    }
}
