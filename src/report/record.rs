//! The JSON that eqmut prints and reads back. Every other report is made from it.
//!
//! It holds no time and nothing about the machine, so the same run always gives the same bytes.

use std::collections::hash_map::Entry as Slot;
use std::fmt;
use std::str::FromStr;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, Value};

use super::correction::{Correction, Tally};
use crate::detect::Verdict;
use crate::interpreter::{Assertions, Shows};

/// Raised when a field is removed or changes its meaning, not when one is added.
pub const SCHEMA: u32 = 1;

/// The results of one run, or of one shard of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Report {
    pub schema: u32,
    pub run: Run,
    pub results: Vec<Record>,
    pub summary: Summary,
    /// Only after `triage`, and not in a shard.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub score: Option<Correction>,
    /// The files and members that were left out, and why.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

/// Which run a report belongs to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Run {
    /// A hash of eqmut's version, the sources, the mutants and the flags that bear on verdicts.
    pub id: String,
    /// How many results the whole run has.
    pub mutants: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardRecord>,
    /// The counts of the report that was triaged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tally: Option<Tally>,
}

/// The part of a run that one report holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ShardRecord {
    /// From 0.
    pub index: usize,
    pub count: usize,
    /// For each result, its place in the whole run.
    pub positions: Vec<usize>,
    /// The results of the first release lack it, and so do those of a bare list of statements.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub recipe: Option<Recipe>,
}

/// What `merge` needs to write the tests that a whole run would.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recipe {
    pub sources: Vec<String>,
    /// A hash of their paths and texts.
    pub digest: String,
    pub class_path: Vec<String>,
    pub junit: u8,
    pub reflection: bool,
    /// Of the mutants whose witnesses the interpreter found.
    pub edits: Vec<EditRecord>,
}

/// The mutant at a position of the whole run, as bytes to replace in one of the sources.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EditRecord {
    pub position: usize,
    pub file: usize,
    pub start: u32,
    pub end: u32,
    pub replacement: String,
}

/// One mutant and its verdict.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    #[serde(flatten)]
    pub change: Change,
    #[serde(flatten)]
    pub finding: Finding,
}

/// Where a mutant is, and what it changes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Change {
    /// Unique in its class.
    pub id: String,
    /// As it was given on the command line.
    pub file: String,
    /// The qualified name, with `$` before a nested class.
    pub class: String,
    pub method: String,
    /// Lines and columns count characters from 1.
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    /// Exclusive.
    pub end_column: u32,
    /// Absent for `compare`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub operator: Option<String>,
    pub original: String,
    pub replacement: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub imported: Option<Imported>,
    /// The reason that the project's file of accepted mutants gives for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub accepted: Option<String>,
}

/// What the tool that made a mutant said about it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Imported {
    pub tool: String,
    /// Such as PIT's `SURVIVED`.
    pub status: Option<String>,
    pub description: Option<String>,
    /// Each change that the entry may be, if the report does not settle which.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub candidates: Vec<Alternative>,
}

/// One of several changes that a report's entry may be.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Alternative {
    pub line: u32,
    pub column: u32,
    pub original: String,
    pub replacement: String,
}

impl Alternative {
    pub fn of(change: &Change) -> Alternative {
        let Change { line, column, original, replacement, .. } = change.clone();
        Alternative { line, column, original, replacement }
    }
}

/// A verdict and its evidence.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    pub verdict: Verdict,
    /// `trial`, `jvm`, `rewriting`, `minion` or `z3`.
    pub decided_by: Option<String>,
    pub reason: Option<String>,
    /// What an `equivalent` takes on trust, in sentences. Other verdicts lack it, and so do the
    /// results of the first release.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assumes: Option<Vec<String>>,
    pub bounds: Option<BoundsRecord>,
    /// The path of the kept model that settled the verdict.
    pub model: Option<String>,
    pub witness: Option<WitnessRecord>,
    /// Mutants with equal fingerprints are proved to behave alike.
    pub fingerprint: Option<String>,
    /// The id of the first such mutant of the same class.
    pub duplicate_of: Option<String>,
}

/// What a `bounded` verdict covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BoundsRecord {
    /// The least and the greatest integer input.
    pub domain: (i64, i64),
    pub array_length: Option<u32>,
    pub nd: u32,
}

/// An input that tells a mutant from its original, and what each does with it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WitnessRecord {
    pub entry: EntryRecord,
    pub args: Vec<Value>,
    /// Initial values, by name.
    pub fields: Map<String, Value>,
    pub original: Value,
    pub mutant: Value,
    /// What differs. The results of the first release lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shows: Option<Shows>,
    /// Whether `assert` statements must be on or off, if that matters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub assertions: Option<Assertions>,
    /// The Java statements of its test; none if no test can be written. The results of the first
    /// release lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub steps: Option<Vec<String>>,
    /// What else that test needs, if a JVM found it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub test: Option<TestRecord>,
}

/// All of a test but its statements.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TestRecord {
    /// The top-level class under test, in whose package the test must be.
    pub class: String,
    pub name: String,
    /// What the test method declares, if anything.
    pub throws: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub imports: Vec<String>,
    /// Those that are not JUnit's.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub static_imports: Vec<String>,
    /// The names of JUnit's assertions that it uses.
    pub assertions: Vec<String>,
    /// Members of the test's class, and statements to run before and after the test.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub fields: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub helpers: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub before: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub after: Vec<String>,
    /// The classes whose static state it leaves changed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub changes_statics_of: Vec<String>,
    /// The classes whose static state it needs as a fresh JVM has it.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub needs_untouched_statics_of: Vec<String>,
}

/// The method that a witness is given to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct EntryRecord {
    pub class: String,
    pub method: String,
    /// Picks the method among its overloads.
    pub signature: String,
    /// The names of the arguments.
    pub parameters: Vec<String>,
}

/// How many results have each verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Summary {
    pub killable: usize,
    pub diverges: usize,
    pub equivalent: usize,
    pub bounded: usize,
    pub unknown: usize,
    pub unsupported: usize,
}

impl Report {
    /// Counts the verdicts and marks the duplicates.
    pub fn new(run: Run, mut results: Vec<Record>, warnings: Vec<String>) -> Report {
        mark_duplicates(&mut results);
        let summary = Summary::of(&results);
        let tally = run.tally.clone().filter(|_| run.shard.is_none());
        let score = tally.map(|tally| Correction::new(tally, &results));
        Report { schema: SCHEMA, run, results, summary, score, warnings }
    }
}

fn mark_duplicates(results: &mut [Record]) {
    let mut first_ids = FxHashMap::default();
    for Record { change, finding } in results {
        finding.duplicate_of = finding.fingerprint.as_ref().and_then(|fingerprint| match first_ids
            .entry((&change.file, &change.class, fingerprint.clone()))
        {
            Slot::Occupied(first) => Some(String::clone(first.get())),
            Slot::Vacant(slot) => {
                slot.insert(change.id.clone());
                None
            }
        });
    }
}

impl Finding {
    /// A verdict whose only evidence is a reason.
    pub fn because(verdict: Verdict, reason: impl Into<String>) -> Finding {
        Finding {
            verdict,
            decided_by: None,
            reason: Some(reason.into()),
            assumes: None,
            bounds: None,
            model: None,
            witness: None,
            fingerprint: None,
            duplicate_of: None,
        }
    }
}

impl Summary {
    pub fn of<'a>(results: impl IntoIterator<Item = &'a Record>) -> Summary {
        let mut summary = Summary::default();
        for record in results {
            *summary.count_mut(record.finding.verdict) += 1;
        }
        summary
    }

    pub fn count(mut self, verdict: Verdict) -> usize {
        *self.count_mut(verdict)
    }

    pub fn total(self) -> usize {
        Verdict::ALL.into_iter().map(|verdict| self.count(verdict)).sum()
    }

    pub(crate) fn count_mut(&mut self, verdict: Verdict) -> &mut usize {
        match verdict {
            Verdict::Killable => &mut self.killable,
            Verdict::Diverges => &mut self.diverges,
            Verdict::Equivalent => &mut self.equivalent,
            Verdict::Bounded => &mut self.bounded,
            Verdict::Unknown => &mut self.unknown,
            Verdict::Unsupported => &mut self.unsupported,
        }
    }
}

impl fmt::Display for BoundsRecord {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (low, high) = self.domain;
        write!(f, "inputs in {low}..{high}, nd {}", self.nd)?;
        self.array_length.map_or(Ok(()), |length| write!(f, ", lengths up to {length}"))
    }
}

impl Verdict {
    /// Every verdict, in the order of reports.
    pub const ALL: [Verdict; 6] = [
        Verdict::Killable,
        Verdict::Diverges,
        Verdict::Equivalent,
        Verdict::Bounded,
        Verdict::Unknown,
        Verdict::Unsupported,
    ];

    /// As it is written in reports and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Killable => "killable",
            Verdict::Diverges => "diverges",
            Verdict::Equivalent => "equivalent",
            Verdict::Bounded => "bounded",
            Verdict::Unknown => "unknown",
            Verdict::Unsupported => "unsupported",
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Verdict {
    type Err = String;

    fn from_str(name: &str) -> Result<Verdict, String> {
        Verdict::ALL.into_iter().find(|verdict| verdict.name() == name).ok_or_else(|| {
            format!(
                "`{name}` is none of the verdicts {}",
                Verdict::ALL.map(Verdict::name).join(", ")
            )
        })
    }
}

impl Serialize for Verdict {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Verdict {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Verdict, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

/// Records for the tests of reports.
#[cfg(test)]
pub mod samples {
    use serde_json::json;

    use super::*;

    /// A mutant of `Mult.mult` with the evidence that its verdict needs.
    pub fn record(id: &str, verdict: Verdict) -> Record {
        let change = Change {
            id: id.into(),
            file: "Mult.java".into(),
            class: "Mult".into(),
            method: "mult".into(),
            line: 5,
            column: 16,
            end_line: 5,
            end_column: 21,
            operator: id.split('_').next().map(String::from),
            original: "i < a".into(),
            replacement: "i <= a".into(),
            imported: None,
            accepted: None,
        };
        let mut finding = Finding::because(verdict, format!("why it is {verdict}"));
        match verdict {
            Verdict::Killable | Verdict::Diverges => {
                finding.reason = None;
                finding.witness = Some(witness());
            }
            Verdict::Bounded => {
                finding.bounds = Some(BoundsRecord { domain: (-8, 8), array_length: None, nd: 5 });
            }
            Verdict::Equivalent => finding.assumes = Some(vec!["Nobody overrides `g`.".into()]),
            Verdict::Unknown | Verdict::Unsupported => {}
        }
        Record { change, finding }
    }

    pub fn report(results: Vec<Record>) -> Report {
        let run = Run { id: "0123".into(), mutants: results.len(), shard: None, tally: None };
        Report::new(run, results, Vec::new())
    }

    fn witness() -> WitnessRecord {
        WitnessRecord {
            entry: EntryRecord {
                class: "Mult".into(),
                method: "mult".into(),
                signature: "mult(int,int)".into(),
                parameters: vec!["a".into(), "b".into()],
            },
            args: vec![json!(1), json!(2)],
            fields: Map::new(),
            original: json!({"returns": 2}),
            mutant: json!({"returns": 4}),
            shows: Some(Shows::Result),
            assertions: None,
            steps: Some(vec!["assertEquals(2, Mult.mult(1, 2));".into()]),
            test: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::samples::{record, report};
    use super::*;

    #[test]
    fn a_duplicate_names_the_first_mutant_of_its_own_class() {
        let mut results = ["A_1", "A_2", "A_3", "A_4"].map(|id| record(id, Verdict::Killable));
        for result in &mut results[..3] {
            result.finding.fingerprint = Some("f".into());
        }
        results[1].change.class = "Other".into();
        let report = report(results.into());
        let marks: Vec<_> =
            report.results.iter().map(|r| r.finding.duplicate_of.as_deref()).collect();
        assert_eq!(marks, [None, None, Some("A_1"), None]);
    }
}
