//! Another tool's mutation score, corrected by the mutants proved equivalent.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::record::{Change, Record};
use crate::detect::Verdict;

/// The counts of a whole report, also of the entries that were not judged.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Tally {
    pub tool: String,
    pub mutants: usize,
    /// How many the tool's tests detected; absent if the report does not say.
    pub detected: Option<usize>,
    /// How many the report calls equivalent already. They are not among the detected.
    pub marked_equivalent: usize,
    /// Only in the first shard: the entries that no shard judges, for the reports of `merge`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unjudged: Vec<Change>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Correction {
    #[serde(flatten)]
    pub tally: Tally,
    /// The undetected mutants that no test can kill.
    pub equivalent: usize,
    /// `detected / mutants`
    pub uncorrected: Option<f64>,
    /// `detected / (mutants - equivalent)`
    pub corrected: Option<f64>,
}

impl Correction {
    pub fn new(tally: Tally, results: &[Record]) -> Correction {
        let proved = results.iter().filter(|record| is_proved_survivor(record)).count();
        let equivalent = proved.saturating_add(tally.marked_equivalent);
        let share = |of: usize| {
            tally.detected.filter(|_| of > 0).map(|detected| detected as f64 / of as f64)
        };
        let (uncorrected, corrected) =
            (share(tally.mutants), share(tally.mutants.saturating_sub(equivalent)));
        Correction { tally, equivalent, uncorrected, corrected }
    }
}

/// Whether a mutant is proved equivalent, and its tool neither detected nor marked it.
pub fn is_proved_survivor(Record { change, finding }: &Record) -> bool {
    let status = change.imported.as_ref().and_then(|imported| imported.status.as_deref());
    finding.verdict == Verdict::Equivalent && status.is_none_or(is_undetected)
}

/// Of PIT's statuses.
pub fn is_undetected(status: &str) -> bool {
    matches!(status, "SURVIVED" | "NO_COVERAGE" | "NOT_STARTED" | "STARTED")
}

impl fmt::Display for Correction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Tally { tool, mutants, detected, .. }, equivalent) = (&self.tally, self.equivalent);
        let rest = mutants.saturating_sub(equivalent);
        let percent = |share: Option<f64>| {
            share.map(|share| format!(" = {:.1}%", share * 100.0)).unwrap_or_default()
        };
        match detected {
            Some(detected) => write!(
                f,
                "mutation score {detected}/{mutants}{}; corrected for {equivalent} equivalent: {detected}/{rest}{}",
                percent(self.uncorrected),
                percent(self.corrected)
            ),
            None => write!(
                f,
                "corrected for {equivalent} equivalent, {tool}'s score is out of {rest}, not {mutants}"
            ),
        }
    }
}
