//! Decides each mutant: the paper's algorithm, the default strategy and loop proofs.

mod convert;
mod deepening;
mod domain;
mod evidence;
mod explain;
mod fingerprint;
mod induction;
mod invariants;
mod local;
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
mod tester;
mod testing;
mod unrolled;
mod verdict;

use std::path::Path;

use crate::interpreter::Input;
use crate::ir::{MethodId, Program};
use crate::solver::{Minion, Solver, SolverUnavailable, Z3};
use task::Task;

pub use convert::{Stage, convert};
pub use settings::*;
pub use subject::Subject;
pub use tester::{Access, Searched, Tester};
pub use verdict::*;

/// Judges mutants. It holds no state between them, so threads can share one.
pub struct Judge {
    settings: Settings,
    solvers: Vec<(SolverKind, Solver)>,
}

/// The inputs that a solver found for earlier mutants of the same source line.
#[derive(Default)]
pub struct WitnessPool(Vec<(MethodId, Input)>);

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
    pub fn judge(
        &self,
        subject: &Subject,
        mutant: Program,
        model_stem: Option<&Path>,
        pool: &mut WitnessPool,
        tester: &mut dyn Tester,
    ) -> Judgement {
        let mut task = Task::new(&self.settings, &self.solvers, subject, mutant, model_stem);
        let mut judgement = if self.settings.paper {
            paper::judge(&task)
        } else {
            strategy::judge(&mut task, pool, tester)
        };
        log::debug!("the presolver took {} steps", task.presolver_work());
        judgement.cut_short |= task.was_cut_short(&judgement);
        if !self.settings.paper && judgement.verdict != Verdict::Equivalent {
            judgement.fingerprint = fingerprint::of(&task);
        }
        judgement
    }
}
