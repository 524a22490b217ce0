//! A mutant's time and size limits, and the reason that is given when one is reached.

use super::{SIZE_LIMIT, Task};
use crate::detect::evidence::Inconclusive;
use crate::detect::{Judgement, obstacles};
use crate::solver::{self, Answer};

/// How large one mutant's models may be. Under a limit, MINION gets only the questions that the
/// presolver has an answer to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModelSize {
    /// For the quick pass.
    Small,
    /// For code that only a JVM can run, whose larger models hardly ever decide anything.
    Medium,
    #[default]
    Any,
}

impl ModelSize {
    /// In one model.
    pub fn most_terms(self) -> usize {
        match self {
            ModelSize::Small => 3_000,
            ModelSize::Medium => 25_000,
            ModelSize::Any => SIZE_LIMIT,
        }
    }

    /// The presolver's steps, on all the models of a mutant.
    fn most_work(self) -> usize {
        match self {
            ModelSize::Small => 150_000,
            ModelSize::Medium => 2_000_000,
            ModelSize::Any => usize::MAX,
        }
    }
}

impl Task<'_> {
    pub(super) fn size_limit(&self) -> usize {
        self.model_size.most_terms()
    }

    /// How much more the presolver may do.
    pub fn work_left(&self) -> usize {
        self.model_size.most_work().saturating_sub(self.presolver_work())
    }

    /// For a mutant of which no whole method has been modelled.
    pub fn left_open(&self) -> Inconclusive {
        let stuck = self.log.borrow().stuck.clone();
        let stuck = stuck.map(|what| format!("; trial runs stopped at {what}")).unwrap_or_default();
        Inconclusive::Unknown(format!("the quick steps found no test and no proof{stuck}"))
    }

    pub fn is_late(&self) -> bool {
        let is_late = solver::must_stop(self.deadline);
        self.log.borrow_mut().timed_out |= is_late;
        is_late
    }

    /// Most of the time is left, so more can be tried and what is known still be confirmed.
    pub fn has_time_to_spare(&self) -> bool {
        let has_time = !solver::must_stop(self.deadline - self.settings().time_limit() / 2);
        self.log.borrow_mut().timed_out |= !has_time;
        has_time
    }

    /// Why a solver broke down, if one did. Nothing more is asked of it about this mutant.
    pub fn failure(&self) -> Option<String> {
        self.log.borrow().failure.clone()
    }

    pub fn was_cut_short(&self, judgement: &Judgement) -> bool {
        self.failure().is_some() || !judgement.verdict.is_decided() && self.log.borrow().timed_out
    }

    pub fn out_of_time(&self) -> Inconclusive {
        let seconds = self.settings().time_limit().as_secs_f64();
        self.past_limit(&format!("no answer within the time limit of {seconds} s"))
    }

    /// A limit that was reached, with what lay behind it.
    fn past_limit(&self, limit: &str) -> Inconclusive {
        let entries = self.subject.entries(self.mutant.program());
        let stuck = self.log.borrow().stuck.clone();
        let causes = obstacles::describe(self.mutant.program(), &entries, stuck);
        Inconclusive::Unknown(
            causes.into_iter().fold(limit.to_owned(), |all, next| all + "; " + &next),
        )
    }

    pub fn too_large(&self, nd: u32) -> Inconclusive {
        match self.is_late() {
            true => self.out_of_time(),
            false => self.past_limit(&format!(
                "at nd={nd} the model passes the size limit of {} terms",
                self.size_limit()
            )),
        }
    }

    /// For an answer that is neither a solution nor a refutation.
    pub fn inconclusive(&self, answer: Answer) -> Inconclusive {
        match answer {
            Answer::Failed(_) | Answer::TooWide => Inconclusive::Unknown(answer.to_string()),
            Answer::GaveUp(_) => self.past_limit(&answer.to_string()),
            Answer::TimedOut if !self.is_late() => {
                self.past_limit("the solver ran out of time within its share of the time limit")
            }
            Answer::TimedOut | Answer::NoSolution | Answer::Solution(_) => self.out_of_time(),
        }
    }
}
