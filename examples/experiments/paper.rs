//! Table 1 of the paper: one row a program, measured apart so that make can schedule them.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use eqmut::Verdict;
use serde::{Deserialize, Serialize};

use crate::binary::{Eqmut, Run};
use crate::table::{Table, cells};
use crate::{files, verdicts};

const TCAS_MEAN: &str = "TCAS mean";

/// Table 1 as published: lines, mutants, and detected equivalent mutants. It elides most of TCAS.
const PUBLISHED: [(&str, [&str; 3]); 17] = [
    ("tcas01", ["125", "231", "137"]),
    ("tcas02", ["125", "231", "139"]),
    ("tcas03", ["125", "231", "149"]),
    ("tcas04", ["125", "231", "142"]),
    ("tcas25", ["125", "-", "-"]),
    ("tcas41", ["125", "229", "119"]),
    (TCAS_MEAN, ["125", "226", "137"]),
    ("C432Order", ["382", "2038", "1341"]),
    ("ArrayOperations", ["101", "496", "11"]),
    ("BubbleSort", ["18", "62", "9"]),
    ("CalculateRectArea", ["14", "18", "2"]),
    ("CalculateRectPerimeter", ["13", "21", "4"]),
    ("CoffeeMachine", ["43", "91", "0"]),
    ("FindEvenOrOddNumber", ["15", "34", "3"]),
    ("FindLargestSmallestNumber", ["19", "41", "13"]),
    ("GcdATC", ["35", "95", "29"]),
    ("NumberFactorial", ["19", "38", "12"]),
];

#[derive(Args)]
pub struct RowArguments {
    source: PathBuf,
    /// The row's file, which is named after its subject
    out: PathBuf,
    /// Seconds for one mutant
    #[arg(long, default_value = "300")]
    timeout: String,
    /// Further flags for the run of the paper's algorithm
    #[arg(last = true)]
    flags: Vec<String>,
}

#[derive(Args)]
pub struct TableArguments {
    rows: Vec<PathBuf>,
    /// The folder for the Markdown and the CSV
    #[arg(long)]
    out: PathBuf,
}

/// Counts are real numbers, so that a mean is a row too.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
struct Row {
    lines: f64,
    mutants: f64,
    /// The paper's algorithm returned `true`.
    detected: f64,
    /// It ran out of time, or met something that it cannot model.
    open: f64,
    seconds: f64,
    // What the default mode says about the detected ones.
    proved: f64,
    killable: f64,
    diverging: f64,
}

pub fn measure_row(eqmut: &Eqmut, arguments: &RowArguments) -> Result<()> {
    let RowArguments { source, out, timeout, flags } = arguments;
    // One job, since make runs a row on each core.
    let common = ["--operators", "paper", "--jobs", "1"];
    let setup = ["--paper", "--nd", "2", "--nd-max", "5", "--timeout", timeout];
    let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
    let paper = eqmut.check(&[source], &[&common[..], &setup, &flags].concat())?;
    let default = eqmut.check(&[source], &common)?;
    let row = Row::of(files::read(source)?.lines().count(), &paper, &default);
    eprintln!("{}: {} mutants in {:.1} s", source.display(), row.mutants, row.seconds);
    files::replace(out, &serde_json::to_string_pretty(&row)?)
}

pub fn write_table(arguments: &TableArguments) -> Result<()> {
    let mut rows = Vec::new();
    for path in &arguments.rows {
        let row: Row = serde_json::from_str(&files::read(path)?)
            .with_context(|| format!("{} is not a row", path.display()))?;
        rows.push((path.file_stem().unwrap_or_default().to_string_lossy(), row));
    }
    let (tcas, others): (Vec<_>, Vec<_>) =
        rows.iter().partition(|(subject, _)| subject.starts_with("tcas"));

    let mut table = Table::new(cells![
        "Class",
        "LOC",
        "Mutants",
        "Detected",
        "Unknown",
        "Seconds",
        "Paper's LOC",
        "Paper's mutants",
        "Paper's detected",
        "Proved",
        "Killable",
        "Never end",
        "Still open",
    ]);
    tcas.iter().for_each(|(subject, row)| table.push(row.cells(subject)));
    if tcas.len() > 1 {
        let rows: Vec<&Row> = tcas.iter().map(|(_, row)| row).collect();
        table.push(Row::mean(&rows).cells(TCAS_MEAN));
    }
    others.iter().for_each(|(subject, row)| table.push(row.cells(subject)));
    table.publish(&arguments.out, "table1")
}

impl Row {
    fn of(lines: usize, paper: &Run, default: &Run) -> Row {
        let truth: HashMap<&str, Verdict> =
            default.results.iter().map(|result| (result.id.as_str(), result.verdict)).collect();
        let detected =
            paper.results.iter().filter(|result| verdicts::found_no_difference(result.verdict));
        let in_truth = |verdict| {
            detected.clone().filter(|result| truth.get(&*result.id) == Some(&verdict)).count()
        };
        Row {
            lines: lines as f64,
            mutants: paper.results.len() as f64,
            detected: paper.count(verdicts::found_no_difference) as f64,
            open: paper.count(verdicts::is_open) as f64,
            seconds: paper.cost.seconds,
            proved: in_truth(Verdict::Equivalent) as f64,
            killable: in_truth(Verdict::Killable) as f64,
            diverging: in_truth(Verdict::Diverges) as f64,
        }
    }

    fn mean(rows: &[&Row]) -> Row {
        let mean =
            |of: fn(&Row) -> f64| rows.iter().map(|row| of(row)).sum::<f64>() / rows.len() as f64;
        Row {
            lines: mean(|row| row.lines),
            mutants: mean(|row| row.mutants),
            detected: mean(|row| row.detected),
            open: mean(|row| row.open),
            seconds: mean(|row| row.seconds),
            proved: mean(|row| row.proved),
            killable: mean(|row| row.killable),
            diverging: mean(|row| row.diverging),
        }
    }

    fn cells(&self, subject: &str) -> Vec<String> {
        let published = PUBLISHED.iter().find(|(name, _)| *name == subject);
        let [lines, mutants, detected] = published.map_or([""; 3], |(_, figures)| *figures);
        let tenths = |value: f64| (value * 10.0).round().abs() / 10.0;
        cells![
            subject,
            tenths(self.lines),
            tenths(self.mutants),
            tenths(self.detected),
            tenths(self.open),
            format!("{:.1}", self.seconds),
            lines,
            mutants,
            detected,
            tenths(self.proved),
            tenths(self.killable),
            tenths(self.diverging),
            tenths(self.detected - self.proved - self.killable - self.diverging),
        ]
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::cost::Cost;

    fn run(verdicts: &[&str]) -> Run {
        let result = |(id, verdict): (usize, &&str)| {
            let json = json!({"id": id.to_string(), "replacement": "", "verdict": verdict});
            serde_json::from_value(json).unwrap()
        };
        Run {
            results: verdicts.iter().enumerate().map(result).collect(),
            cost: Cost { seconds: 2.0, ..Cost::default() },
        }
    }

    #[test]
    fn only_the_detected_mutants_are_split_by_the_default_verdict() {
        let paper = run(&["killable", "bounded", "bounded", "equivalent", "bounded", "unknown"]);
        let default =
            run(&["killable", "killable", "diverges", "equivalent", "bounded", "equivalent"]);
        assert_eq!(
            Row::of(35, &paper, &default).cells("GcdATC").join(" "),
            "GcdATC 35 6 4 1 2.0 35 95 29 1 1 1 1"
        );
    }
}
