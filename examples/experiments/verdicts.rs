//! The groups of verdicts that the tables count.

use eqmut::Verdict;

pub fn has_witness(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Killable | Verdict::Diverges)
}

/// The paper's algorithm returns `true`.
pub fn found_no_difference(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Equivalent | Verdict::Bounded)
}

pub fn is_open(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Unknown | Verdict::Unsupported)
}

pub fn is_decided(verdict: Verdict) -> bool {
    has_witness(verdict) || verdict == Verdict::Equivalent
}
