//! A test suite's mutation score, corrected for equivalent mutants, and the tests that it lacks.

mod document;
mod number;
mod observe;
pub mod output;
mod shape;
mod suite;
mod table;
mod value;

use rayon::prelude::*;
use serde::Serialize;

use crate::detect::Verdict;
use crate::interpreter::{End, Executable, Replay, Witness, replay};
use crate::ir::{Method, MethodId, Program};
use crate::java::SourceFile;
use crate::report::cover::{Killable, Medium};
use crate::report::record::{Record, Report};
pub use shape::Columns;
pub use suite::Suite;
use suite::{Observed, TestCase};

/// The steps that the original gets for one test.
const STEPS: u64 = 100_000_000;

/// What the mutants of a report are scored against.
pub struct Scoring<'a> {
    pub original: &'a Executable,
    pub entry: MethodId,
    pub assumption: Option<&'a Method>,
    pub suite: &'a Suite,
    /// Whether a test sees private fields.
    pub reflection: bool,
    /// Makes the mutant at a place in the report.
    pub mutant: &'a (dyn Fn(usize) -> Option<Program> + Sync),
}

#[derive(Serialize)]
pub struct Score {
    pub method: String,
    pub tests: usize,
    /// Tests whose expectation the original does not meet. They kill nothing.
    pub failing: Vec<Problem>,
    /// Tests that break the assumption, or that the original does not finish. They kill nothing.
    pub skipped: Vec<Problem>,
    pub mutants: usize,
    pub killed: usize,
    pub equivalent: usize,
    /// killed / mutants
    pub uncorrected: f64,
    /// killed / (mutants - equivalent)
    pub corrected: f64,
    /// The mutants that are neither killed nor proved equivalent.
    pub survivors: Vec<Survivor>,
    /// In the test file's own format.
    pub new_tests: String,
    #[serde(skip)]
    pub new_test_count: usize,
    /// The test file with the new tests.
    #[serde(skip)]
    pub completed: SourceFile,
}

#[derive(Serialize)]
pub struct Problem {
    pub test: String,
    pub problem: String,
}

#[derive(Serialize)]
pub struct Survivor {
    /// Its place among the report's results.
    pub result: usize,
    pub id: String,
    pub verdict: Verdict,
    /// Which new test kills it, from 1.
    pub new_test: Option<usize>,
    /// Why a mutant with a witness has no new test.
    pub obstacle: Option<String>,
}

impl Scoring<'_> {
    pub fn score(&self, report: &Report) -> Score {
        let (mut passing, mut failing, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
        let trials: Vec<Trial> =
            self.suite.cases.par_iter().map(|case| self.try_case(case)).collect();
        for (case, trial) in self.suite.cases.iter().zip(trials) {
            let about = |problem| Problem { test: case.place.clone(), problem };
            match trial {
                Trial::Passes => passing.push(case),
                Trial::Fails(problem) => failing.push(about(problem)),
                Trial::Skipped(problem) => skipped.push(about(problem)),
            }
        }
        let survives = |&(place, record): &(usize, &Record)| {
            record.finding.verdict != Verdict::Equivalent && !self.is_killed(place, &passing)
        };
        let records: Vec<_> = report.results.par_iter().enumerate().filter(survives).collect();
        let (mutants, equivalent) = (report.results.len(), report.summary.equivalent);
        let killed = mutants - equivalent - records.len();
        let (survivors, new_cases) = self.complete(records);
        let (new_tests, completed) = self.suite.extend(&new_cases);
        Score {
            method: self.suite.shape.method.clone(),
            tests: self.suite.cases.len(),
            failing,
            skipped,
            mutants,
            killed,
            equivalent,
            uncorrected: ratio(killed, mutants),
            corrected: ratio(killed, mutants - equivalent),
            survivors,
            new_tests,
            new_test_count: new_cases.len(),
            completed,
        }
    }

    fn try_case(&self, TestCase { input, expected, .. }: &TestCase) -> Trial {
        if self.assumption.is_some_and(|it| !self.original.satisfies(it, self.entry, input)) {
            return Trial::Skipped("does not satisfy --assume".into());
        }
        let outcome = self.original.run(self.entry, input, STEPS);
        match &outcome.end {
            End::Running => Trial::Skipped(format!("has not ended after {STEPS} steps")),
            End::Stuck(what) => Trial::Skipped(format!("reaches what eqmut cannot run: {what}")),
            End::Returns(_) | End::Throws(_) | End::Exits(_) => {
                let shape = &self.suite.shape;
                let observed =
                    Observed::of(self.original.program(), self.entry, shape, input, &outcome);
                observed.contradiction(shape, expected).map_or(Trial::Passes, Trial::Fails)
            }
        }
    }

    /// By a distinguishing test case, in the paper's sense: any output may show the difference.
    fn is_killed(&self, place: usize, cases: &[&TestCase]) -> bool {
        let Some(mutant) = (self.mutant)(place) else { return false };
        let mutant = self.original.mutant(mutant);
        cases.iter().any(|case| match replay(self.original, &mutant, self.entry, &case.input) {
            Replay::Killed(witness) => self.see(*witness).is_some(),
            Replay::Diverged(_) => true,
            Replay::Same | Replay::Stuck(_) | Replay::TooLong => false,
        })
    }

    fn see(&self, witness: Witness) -> Option<Witness> {
        witness.visible(self.original.program(), self.reflection)
    }

    /// The survivors, and a few new cases that kill those with a witness.
    fn complete(&self, records: Vec<(usize, &Record)>) -> (Vec<Survivor>, Vec<Observed>) {
        let killable = Killable { original: self.original, records, mutant: self.mutant };
        let cover = killable.cover(&TestFile(self));
        let survivor = |&(result, record): &(usize, &Record)| {
            let is_this = |other: &Record| std::ptr::eq(other, record);
            let killer =
                cover.tests.iter().position(|test| test.kills.iter().any(|kill| is_this(kill.0)));
            Survivor {
                result,
                id: record.change.id.clone(),
                verdict: record.finding.verdict,
                new_test: killer.map(|index| index + 1),
                obstacle: cover
                    .left
                    .iter()
                    .find(|left| is_this(left.0))
                    .map(|(_, why)| why.clone()),
            }
        };
        let case = |(_, witness): &(_, Witness)| {
            let Witness { input, original, .. } = witness;
            Observed::of(self.original.program(), self.entry, &self.suite.shape, input, original)
        };
        let cases = cover.tests.iter().filter_map(|test| test.kills.first().map(case));
        (killable.records.iter().map(survivor).collect(), cases.collect())
    }
}

enum Trial {
    Passes,
    Fails(String),
    Skipped(String),
}

/// With nothing to kill, nothing is missing.
fn ratio(killed: usize, mutants: usize) -> f64 {
    if mutants == 0 { 1.0 } else { killed as f64 / mutants as f64 }
}

/// A test file holds any input, and the interpreter sees any difference that a test may.
struct TestFile<'a>(&'a Scoring<'a>);

impl Medium for TestFile<'_> {
    fn can_give(&self, _: &Witness) -> Result<(), String> {
        Ok(())
    }

    fn see(&self, witness: Witness) -> Result<Witness, String> {
        match &witness.original.end {
            End::Running => Err("the original never ends on its witness".into()),
            End::Stuck(what) => Err(format!("eqmut cannot run {what}")),
            End::Returns(_) | End::Throws(_) | End::Exits(_) => {
                self.0.see(witness).ok_or("only private fields differ".into())
            }
        }
    }
}
