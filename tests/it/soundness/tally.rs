//! What a campaign has checked.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Default)]
pub struct Tally {
    pub programs: u64,
    pub mutants: u64,
    /// By flags and verdict.
    pub verdicts: BTreeMap<(&'static str, String), u64>,
    pub witnesses: u64,
    pub proofs: u64,
    /// The proofs that were tried on every input.
    pub exhausted: u64,
    pub inputs: u64,
    /// MINION's answers for the proofs, and those that Z3 gave too within its time.
    pub queries: u64,
    pub confirmed_queries: u64,
    /// Each false verdict, after its program's seed.
    pub faults: Vec<(u64, String)>,
}

impl Tally {
    pub fn add(&mut self, batch: Tally) {
        self.mutants += batch.mutants;
        self.witnesses += batch.witnesses;
        self.proofs += batch.proofs;
        self.exhausted += batch.exhausted;
        self.inputs += batch.inputs;
        self.queries += batch.queries;
        self.confirmed_queries += batch.confirmed_queries;
        self.faults.extend(batch.faults);
        for (key, count) in batch.verdicts {
            *self.verdicts.entry(key).or_default() += count;
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for ((flags, verdict), count) in &self.verdicts {
            writeln!(f, "{count:>8}  {verdict:<12} {flags}")?;
        }
        writeln!(f, "{} witnesses replayed on a JVM", self.witnesses)?;
        writeln!(
            f,
            "{} `equivalent` verdicts tried on {} JVM inputs, {} of them on every input",
            self.proofs, self.inputs, self.exhausted
        )?;
        writeln!(
            f,
            "{} of their {} queries confirmed by Z3",
            self.confirmed_queries, self.queries
        )?;
        write!(f, "{} mutants of {} programs ", self.mutants, self.programs)
    }
}
