//! The order of the steps: the cheapest that could settle a mutant comes first, and every mutant
//! has had the cheap ones before any gets the dear ones.

use serde::{Deserialize, Serialize};

use super::local::{Extent, Patience};
use super::{Effort, Settings};
use crate::jvm::Depth;

/// One sweep over the mutants that are still open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Steps that take milliseconds, and whose work the mutants of a method share.
    Cheap,
    /// For what the interpreter can run: a short search on a JVM, and small whole-method models.
    Quick,
    /// Everything, for up to the time limit.
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tactic {
    /// The interpreter, on the inputs that are stored for each entry method.
    TryInputs,
    /// One small unrolling, which under `--solver-only` stands in for the trials.
    ModelBriefly,
    /// Proofs at the change itself, and by class invariants.
    ProveNearChange(Extent),
    /// Unrolling, induction and a longer search by trial.
    ModelMethods,
    SearchOnJvm(Depth),
    FollowPaper,
}

/// What an earlier pass has learnt about a mutant that it left open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Lead {
    /// Nothing.
    None,
    /// The interpreter ran it, and saw no difference.
    RunsAlike,
    /// The interpreter could not run it.
    Stuck,
    /// The interpreter has a witness, but no plain test for it.
    LacksPlainTest,
}

impl Pass {
    /// Those of a run with this many mutants, all shards together.
    pub fn all(settings: &Settings, mutants: usize) -> &'static [Pass] {
        match settings.effort_for(mutants) {
            _ if settings.paper || settings.solver_only => &[Pass::Full],
            Effort::Quick => &[Pass::Cheap, Pass::Quick],
            Effort::Full => &[Pass::Cheap, Pass::Full],
        }
    }

    /// A JVM's short searches come before the proofs, since most mutants can be killed, and most of
    /// those by the test of another.
    pub fn tactics(self, settings: &Settings) -> &'static [Tactic] {
        use Tactic::*;
        match self {
            _ if settings.paper => &[FollowPaper],
            Pass::Cheap => &[
                TryInputs,
                SearchOnJvm(Depth::First),
                // For those that went straight to the JVM.
                TryInputs,
                ProveNearChange(Extent::Statement),
                SearchOnJvm(Depth::Second),
                ProveNearChange(Extent::Class(Patience::Short)),
            ],
            Pass::Quick => &[SearchOnJvm(Depth::Second), ModelMethods, SearchOnJvm(Depth::Second)],
            Pass::Full => &[
                TryInputs,
                ModelBriefly,
                ProveNearChange(Extent::Class(Patience::Long)),
                SearchOnJvm(Depth::BeforeModels),
                ModelMethods,
                SearchOnJvm(Depth::Last),
            ],
        }
    }

    /// A model would only find again the witness that there is, and could not show what stopped
    /// the interpreter.
    pub fn takes(self, lead: Lead) -> bool {
        self != Pass::Quick || lead == Lead::RunsAlike
    }
}
