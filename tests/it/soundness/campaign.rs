//! Hands out generated programs to workers, and keeps the faults that they find.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Mutex;

use super::examiner::Examiner;
use super::shrink::shrink;
use super::subject::Subject;
use super::tally::Tally;
use crate::jvm::generator;

pub struct Campaign {
    pub eqmut: PathBuf,
    /// The value of `--operators`.
    pub operators: String,
    pub first_seed: u64,
    /// It stops at the first batch after this many.
    pub mutants: u64,
    pub most_faults: usize,
    /// The programs that share one run of eqmut, and one of javac.
    pub batch: u64,
    pub workers: usize,
    /// Where each faulty pair is saved.
    pub faults: PathBuf,
}

impl Campaign {
    pub fn run(&self) -> Tally {
        let total = Mutex::new(Tally::default());
        let next_batch = || {
            let mut total = total.lock().unwrap();
            let first = self.first_seed + total.programs;
            (total.mutants < self.mutants && total.faults.len() < self.most_faults).then(|| {
                total.programs += self.batch;
                first..first + self.batch
            })
        };
        std::thread::scope(|scope| {
            for _ in 0..self.workers {
                scope.spawn(|| {
                    let mut examiner = Examiner::new(self.eqmut.clone());
                    while let Some(seeds) = next_batch() {
                        let tally = self.run_batch(&mut examiner, seeds);
                        let mut total = total.lock().unwrap();
                        total.add(tally);
                        eprintln!(
                            "{} mutants, {} false verdicts",
                            total.mutants,
                            total.faults.len()
                        );
                    }
                });
            }
        });
        total.into_inner().unwrap()
    }

    fn run_batch(&self, examiner: &mut Examiner, seeds: Range<u64>) -> Tally {
        let generate = |seed| Subject::new(format!("P{seed}"), generator::class(seed));
        let faults = examiner.examine_all(seeds.map(generate).collect(), &self.operators);
        let mut tally = std::mem::take(&mut examiner.tally);
        for (n, fault) in faults.iter().enumerate() {
            // The faults of one batch mostly have one cause, and shrinking takes a minute.
            let fault = if n == 0 { &shrink(examiner, fault.clone()) } else { fault };
            let seed = fault.subject.class[1..].parse().unwrap();
            tally.faults.push((seed, fault.save(&self.faults)));
        }
        examiner.tally = Tally::default();
        tally
    }
}
