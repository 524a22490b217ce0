//! What a verdict rests on, or why a step has none.

use std::path::PathBuf;

use super::{DecidedBy, Judgement, Verdict};
use crate::interpreter::Replay;

/// Who answered a question, and in which kept model.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub decided_by: DecidedBy,
    pub model: Option<PathBuf>,
}

/// Why a search has no verdict.
#[derive(Clone, Debug)]
pub enum Inconclusive {
    Unsupported(String),
    Unknown(String),
}

impl Evidence {
    pub const TRIAL: Evidence = Evidence { decided_by: DecidedBy::Trial, model: None };
    pub const REWRITING: Evidence = Evidence { decided_by: DecidedBy::Rewriting, model: None };

    /// For a result that rests on both.
    pub fn and(self, later: Evidence) -> Evidence {
        if later.decided_by == DecidedBy::Rewriting { self } else { later }
    }

    pub fn for_verdict(self, verdict: Verdict, reason: Option<String>) -> Judgement {
        Judgement {
            decided_by: Some(self.decided_by),
            model: self.model,
            ..Judgement::new(verdict, reason)
        }
    }

    /// `None` unless the replay shows a difference.
    pub fn for_witness(self, replay: Replay) -> Option<Judgement> {
        let (verdict, witness) = match replay {
            Replay::Killed(witness) => (Verdict::Killable, witness),
            Replay::Diverged(witness) => (Verdict::Diverges, witness),
            Replay::Same | Replay::Stuck(_) | Replay::TooLong => return None,
        };
        Some(Judgement { witness: Some(*witness), ..self.for_verdict(verdict, None) })
    }
}

impl From<Inconclusive> for Judgement {
    fn from(inconclusive: Inconclusive) -> Judgement {
        match inconclusive {
            Inconclusive::Unsupported(construct) => {
                Judgement::new(Verdict::Unsupported, Some(construct))
            }
            Inconclusive::Unknown(reason) => Judgement::new(Verdict::Unknown, Some(reason)),
        }
    }
}
