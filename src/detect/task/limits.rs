//! A mutant's time and size limits, and the reason that is given when one is reached.

use super::{SIZE_LIMIT, Task};
use crate::detect::evidence::Inconclusive;
use crate::detect::{Judgement, Verdict, obstacles};
use crate::solver::{self, Answer};

impl Task<'_> {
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
        let is_settled = matches!(
            judgement.verdict,
            Verdict::Killable | Verdict::Diverges | Verdict::Equivalent
        );
        self.failure().is_some() || !is_settled && (self.is_late() || self.log.borrow().timed_out)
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
                "at nd={nd} the model passes the size limit of {SIZE_LIMIT} terms"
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
