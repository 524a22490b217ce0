//! Hands out generated programs to workers, and keeps the faults that they find.

use std::path::PathBuf;
use std::sync::Mutex;

use super::examiner::Examiner;
use super::grammar;
use super::tally::Tally;

pub struct Campaign {
    pub eqmut: PathBuf,
    pub first_seed: u64,
    /// It stops at the first batch after this many.
    pub mutants: u64,
    pub most_faults: usize,
    /// The programs that share one JVM of eqmut's, and one of JUnit's.
    pub batch: u64,
    /// One shard of this many is also judged with a JVM, and its tests are run.
    pub tested_share: Option<u64>,
    pub workers: usize,
    /// Where each faulty pair is saved.
    pub faults: PathBuf,
}

impl Campaign {
    pub fn run(&self) -> Tally {
        let total = Mutex::new(Tally::default());
        std::thread::scope(|scope| {
            for _ in 0..self.workers {
                scope.spawn(|| self.work(&total));
            }
        });
        total.into_inner().unwrap()
    }

    fn work(&self, total: &Mutex<Tally>) {
        let mut examiner = Examiner::new(self.eqmut.clone());
        while let Some(first) = self.next_batch(total) {
            let seeds = first..first + self.batch;
            let programs = seeds.map(|seed| (seed, grammar::program(seed))).collect();
            let faults = examiner.examine(&programs, self.tested_share);
            let mut total = total.lock().unwrap();
            total.add(std::mem::take(&mut examiner.tally));
            total.faults.extend(faults.iter().map(|fault| fault.save(&programs, &self.faults)));
            eprintln!("{} mutants, {} false verdicts", total.mutants, total.faults.len());
        }
    }

    /// Its first seed.
    fn next_batch(&self, total: &Mutex<Tally>) -> Option<u64> {
        let mut total = total.lock().unwrap();
        (total.mutants < self.mutants && total.faults.len() < self.most_faults).then(|| {
            total.programs += self.batch;
            self.first_seed + total.programs - self.batch
        })
    }
}
