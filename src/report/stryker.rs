//! A report in the JSON of Stryker's mutation-testing-report-schema, for its viewers and dashboards.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::record::{Record, Report};
use super::sources::{FileResults, by_file, split_line};
use super::text;
use crate::detect::Verdict;
use crate::java::SourceFile;

pub fn write(report: &Report, sources: &[&SourceFile], out: &mut dyn Write) -> io::Result<()> {
    // Stryker's ids are unique in the report, and ours only in their class.
    let mut ids = 1..;
    let mut files = Map::new();
    for FileResults { path, source, records } in by_file(report, sources) {
        // The schema has no place for a mutant without a source.
        let Some(source) = source else { continue };
        let mutants = records.iter().zip(&mut ids).map(|(record, id)| mutant(id, record, source));
        let lines: Vec<_> = (1..=source.line_count()).map(|line| source.line_text(line)).collect();
        let file = json!({
            "language": "java",
            "source": lines.join("\n"),
            "mutants": mutants.collect::<Value>(),
        });
        files.insert(path.into(), file);
    }
    let report = json!({
        "schemaVersion": "2",
        "thresholds": {"high": 80, "low": 60},
        "framework": {"name": "eqmut", "version": env!("CARGO_PKG_VERSION")},
        "files": files,
    });
    serde_json::to_writer(&mut *out, &report)?;
    writeln!(out)
}

fn mutant(id: usize, record: &Record, source: &SourceFile) -> Value {
    let Record { change, finding } = record;
    // The viewer is JavaScript, so its columns count UTF-16 units.
    let position = |line: u32, column| {
        let (before, _) = split_line(source, line, column);
        json!({"line": line.max(1), "column": before.encode_utf16().count() + 1})
    };
    json!({
        "id": id.to_string(),
        "mutatorName": change.operator.as_deref().unwrap_or(&change.id),
        "description": format!("{} in {}", change.id, change.method),
        "replacement": change.replacement,
        "location": {
            "start": position(change.line, change.column),
            "end": position(change.end_line, change.end_column),
        },
        "status": status(record),
        "statusReason": format!("{}: {}", finding.verdict, text::evidence(finding).join("; ")),
    })
}

/// What happened under the tests: another tool's if it ran any, else the generated ones.
fn status(record: &Record) -> &'static str {
    let tested = record.change.imported.as_ref().and_then(|imported| imported.status.as_deref());
    match (record.finding.verdict, tested) {
        (Verdict::Equivalent, _) => "Ignored",
        (_, Some("SURVIVED")) => "Survived",
        (_, Some("NO_COVERAGE")) => "NoCoverage",
        (_, Some("KILLED")) => "Killed",
        (_, Some("TIMED_OUT")) => "Timeout",
        (Verdict::Killable, _) => "Killed",
        (Verdict::Diverges, _) => "Timeout",
        (Verdict::Bounded | Verdict::Unknown | Verdict::Unsupported, _) => "Survived",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::record::Imported;
    use crate::report::record::samples::{record, report};

    fn mutants(results: Vec<Record>, text: &str) -> Vec<Value> {
        let mut bytes = Vec::new();
        write(&report(results), &[&SourceFile::new("Mult.java", text)], &mut bytes).unwrap();
        let json: Value = serde_json::from_slice(&bytes).unwrap();
        json["files"]["Mult.java"]["mutants"].as_array().unwrap().clone()
    }

    #[test]
    fn only_a_proof_leaves_the_score_and_a_survivor_stays_one() {
        let mut results = Vec::from(Verdict::ALL.map(|verdict| record("ROR_1", verdict)));
        results.push(record("ROR_1", Verdict::Killable));
        results[6].change.imported =
            Some(Imported { status: Some("SURVIVED".into()), ..Imported::default() });
        let statuses: Vec<_> = mutants(results, "").iter().map(|m| m["status"].clone()).collect();
        assert_eq!(
            statuses,
            ["Killed", "Timeout", "Ignored", "Survived", "Survived", "Survived", "Survived"]
        );
    }

    #[test]
    fn columns_count_utf16_units() {
        let text = "\r\r\r\r/* 😀 */ while (i < a) {";
        assert_eq!(
            mutants(vec![record("ROR_1", Verdict::Killable)], text)[0]["location"],
            json!({"start": {"line": 5, "column": 17}, "end": {"line": 5, "column": 22}})
        );
    }
}
