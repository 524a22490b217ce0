//! What eqmut says about one mutant.

use std::path::PathBuf;

use crate::interpreter::Witness;
use crate::symbolic::Assumptions;

/// A verdict with its evidence.
#[derive(Clone, Debug)]
pub struct Judgement {
    pub verdict: Verdict,
    pub decided_by: Option<DecidedBy>,
    pub reason: Option<String>,
    /// What an `equivalent` takes on trust.
    pub assumes: Assumptions,
    pub bounds: Option<Bounds>,
    /// The kept model whose answer the verdict rests on; of several, the last.
    pub model: Option<PathBuf>,
    pub witness: Option<Witness>,
    /// Mutants with the same fingerprint are proved to behave alike.
    pub fingerprint: Option<u128>,
    /// The time limit or a failing solver shaped the verdict, so another run may do better.
    pub cut_short: bool,
}

impl Judgement {
    pub(super) fn new(verdict: Verdict, reason: Option<String>) -> Judgement {
        let (decided_by, bounds, model, witness, fingerprint) = Default::default();
        Judgement {
            verdict,
            decided_by,
            reason,
            assumes: Assumptions::new(),
            bounds,
            model,
            witness,
            fingerprint,
            cut_short: false,
        }
    }
}

/// Whether a test can kill a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Verdict {
    /// Some input gives different behaviour.
    Killable,
    /// On some input one side ends and the other does not.
    Diverges,
    /// Proved the same for every input and every number of iterations.
    Equivalent,
    /// No difference inside the stated bounds.
    Bounded,
    /// Time or a size limit ran out, or the solver failed.
    Unknown,
    /// The answer depends on a construct that eqmut does not model.
    Unsupported,
}

impl Verdict {
    /// Whether it has a witness or a proof, so that no further work could change it.
    pub(crate) fn is_decided(self) -> bool {
        matches!(self, Verdict::Killable | Verdict::Diverges | Verdict::Equivalent)
    }
}

/// What a `bounded` verdict covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The range of every integer input.
    pub domain: (i64, i64),
    /// The longest input array or string, if there are any.
    pub array_length: Option<u32>,
    /// The most iterations of each loop, and the deepest recursion.
    pub nd: u32,
}

/// The step that settled a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecidedBy {
    /// A trial input, or the witness of another mutant of the same line.
    Trial,
    /// A sequence of calls that was found and run on a JVM.
    Jvm,
    /// Both programs have the same normal form.
    Rewriting,
    Minion,
    Z3,
}
