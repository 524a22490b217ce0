//! What a campaign for classes has checked.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Default)]
pub struct Tally {
    pub programs: u64,
    pub mutants: u64,
    /// By the way of judging and the verdict.
    pub verdicts: BTreeMap<(&'static str, String), u64>,
    pub proofs: u64,
    pub proofs_by_invariant: u64,
    pub proofs_by_hidden_field: u64,
    pub proofs_by_contract: u64,
    /// On the mutants' side, in the sequences that checked the proofs.
    pub calls: u64,
    /// Those whose tests were run.
    pub kills: u64,
    pub kills_without_test: u64,
    /// Those that meet the step rule, but end before their tests' time limit.
    pub divergences_that_end: u64,
    /// Of `kills`, those that the sequences find too. It shows what a false proof would face.
    pub kills_found_again: u64,
    /// Each false verdict, after its program's seed.
    pub faults: Vec<(u64, String)>,
}

impl Tally {
    pub fn add(&mut self, batch: Tally) {
        self.mutants += batch.mutants;
        self.proofs += batch.proofs;
        self.proofs_by_invariant += batch.proofs_by_invariant;
        self.proofs_by_hidden_field += batch.proofs_by_hidden_field;
        self.proofs_by_contract += batch.proofs_by_contract;
        self.calls += batch.calls;
        self.kills += batch.kills;
        self.kills_without_test += batch.kills_without_test;
        self.divergences_that_end += batch.divergences_that_end;
        self.kills_found_again += batch.kills_found_again;
        for (key, count) in batch.verdicts {
            *self.verdicts.entry(key).or_default() += count;
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for ((way, verdict), count) in &self.verdicts {
            writeln!(f, "{count:>8}  {verdict:<12} {way}")?;
        }
        writeln!(f, "{} `equivalent` verdicts tried with {} calls", self.proofs, self.calls)?;
        writeln!(
            f,
            "{} of them rest on a class invariant, {} on a field that never shows, {} on a contract",
            self.proofs_by_invariant, self.proofs_by_hidden_field, self.proofs_by_contract
        )?;
        writeln!(
            f,
            "{} kills confirmed by their tests, of which the sequences find {}; {} have no test",
            self.kills, self.kills_found_again, self.kills_without_test
        )?;
        writeln!(f, "{} meet the step rule, but end in time to pass", self.divergences_that_end)?;
        write!(f, "{} mutants of {} programs ", self.mutants, self.programs)
    }
}
