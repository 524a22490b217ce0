//! A score for a person, as JSON, and as CSV.

use std::io::{self, Write};

use serde::Serialize;

use super::{Problem, Score, Survivor, ratio};
use crate::detect::Verdict;
use crate::report::csv::write_table;
use crate::report::record::Report;
use crate::report::text::{Listing, edit, evidence, mutants, printable};

/// How many entries of one list a brief listing shows.
const BRIEF: usize = 30;

pub fn write_text(
    score: &Score,
    report: &Report,
    listing: Listing,
    out: &mut dyn Write,
) -> io::Result<()> {
    let problems = |problems: &[Problem]| {
        problems.iter().map(|Problem { test, problem }| format!("{test} {problem}")).collect()
    };
    write_list("Failing tests, which kill nothing", problems(&score.failing), listing, out)?;
    write_list("Skipped tests", problems(&score.skipped), listing, out)?;
    let survivors = score.survivors.iter().map(|survivor| describe(survivor, report));
    write_list("Survivors", survivors.collect(), listing, out)?;
    if score.new_test_count > 0 {
        writeln!(out, "New tests (--write-tests FILE saves the suite with them):")?;
        let lines = score.new_tests.split(['\r', '\n']).filter(|line| !line.is_empty());
        for line in lines {
            writeln!(out, "{}", line.split('\t').map(printable).collect::<Vec<_>>().join("\t"))?;
        }
        writeln!(out)?;
    }
    write_figures(score, out)
}

fn write_list(
    title: &str,
    entries: Vec<String>,
    listing: Listing,
    out: &mut dyn Write,
) -> io::Result<()> {
    if entries.is_empty() {
        return Ok(());
    }
    let shown = if listing == Listing::All { entries.len() } else { BRIEF };
    writeln!(out, "{title}:")?;
    entries.iter().take(shown).try_for_each(|entry| writeln!(out, "  {}", printable(entry)))?;
    if entries.len() > shown {
        writeln!(out, "  and {} more; --all lists them", entries.len() - shown)?;
    }
    writeln!(out)
}

fn describe(survivor: &Survivor, report: &Report) -> String {
    let record = &report.results[survivor.result];
    let remedy = match (survivor.new_test, &survivor.obstacle) {
        (Some(number), _) => format!("new test {number} kills it"),
        (None, Some(obstacle)) => format!("no test, since {obstacle}"),
        (None, None) => format!("{}: {}", survivor.verdict, evidence(&record.finding).join("; ")),
    };
    format!("line {}  {}  {}  ({remedy})", record.change.line, survivor.id, edit(&record.change))
}

fn write_figures(score: &Score, out: &mut dyn Write) -> io::Result<()> {
    let Score { tests, mutants: all, killed, equivalent, .. } = *score;
    let (failing, skipped) = (score.failing.len(), score.skipped.len());
    let surviving = |verdict| score.survivors.iter().filter(|it| it.verdict == verdict).count();
    let passing = tests - failing - skipped;
    write!(out, "{}: {passing} of {tests} tests pass", printable(&score.method))?;
    for (count, word) in [(failing, "failing"), (skipped, "skipped")] {
        if count > 0 {
            write!(out, ", {count} {word}")?;
        }
    }
    let survivors = score.survivors.len();
    writeln!(
        out,
        "\n{}: {killed} killed, {equivalent} equivalent, {survivors} surviving",
        mutants(all)
    )?;
    writeln!(out, "uncorrected score  {killed} / {all} = {}", figure(score.uncorrected))?;
    writeln!(
        out,
        "mutation score     {killed} / ({all} - {equivalent}) = {}",
        figure(score.corrected)
    )?;

    let [bounded, unknown, unsupported] =
        [Verdict::Bounded, Verdict::Unknown, Verdict::Unsupported].map(surviving);
    write!(
        out,
        "{bounded} bounded, {unknown} unknown and {unsupported} unsupported survivors count as not equivalent"
    )?;
    match bounded + unknown + unsupported {
        0 => writeln!(out),
        open => {
            let best = figure(ratio(killed, all - equivalent - open));
            writeln!(out, "; if all were equivalent, the score would be {best}")
        }
    }
}

/// Rounded down, so that only a perfect score shows as 1.
fn figure(ratio: f64) -> String {
    format!("{:.3}", (ratio * 1000.0 + 1e-9).floor() / 1000.0)
}

/// The report's JSON, with `score` added.
pub fn write_json(score: &Score, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    #[derive(Serialize)]
    struct Scored<'a> {
        #[serde(flatten)]
        report: &'a Report,
        score: &'a Score,
    }
    crate::report::json::write_value(&Scored { report, score }, out)
}

/// One row a mutant.
pub fn write_csv(score: &Score, report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.results.iter().enumerate().map(|(place, record)| {
        let found = score.survivors.binary_search_by_key(&place, |survivor| survivor.result);
        let (status, new_test) = match found {
            Ok(at) => ("survived", score.survivors[at].new_test),
            Err(_) if record.finding.verdict == Verdict::Equivalent => ("equivalent", None),
            Err(_) => ("killed", None),
        };
        let change = &record.change;
        [
            change.id.clone(),
            change.line.to_string(),
            change.original.clone(),
            change.replacement.clone(),
            record.finding.verdict.to_string(),
            status.to_owned(),
            new_test.map(|number| number.to_string()).unwrap_or_default(),
        ]
    });
    write_table(
        ["id", "line", "original", "replacement", "verdict", "status", "new_test"],
        rows,
        out,
    )
}
