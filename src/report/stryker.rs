//! A report in the JSON of Stryker's mutation-testing-report-schema, for its viewers and dashboards.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::record::{Change, Finding, Report};
use super::sources::{by_path, split_line};
use super::text;
use crate::detect::Verdict;
use crate::java::SourceFile;

/// `unjudged` is the rest of another tool's report, without which the viewer's score is wrong.
pub fn write(
    report: &Report,
    unjudged: &[Change],
    sources: &[&SourceFile],
    out: &mut dyn Write,
) -> io::Result<()> {
    let judged = report.results.iter().map(|record| (&record.change, Some(&record.finding)));
    let mut by_file = BTreeMap::<&str, Vec<_>>::new();
    for (change, finding) in judged.chain(unjudged.iter().map(|change| (change, None))) {
        by_file.entry(&change.file).or_default().push((change, finding));
    }
    // Stryker's ids are unique in the report, and ours only in their class.
    let mut ids = 1..;
    let (sources, mut files) = (by_path(sources), Map::new());
    let missing = SourceFile::new("", "// The source was not given.");
    for (path, entries) in by_file {
        let source = sources.get(path).copied().unwrap_or(&missing);
        let mutants = (entries.into_iter().zip(&mut ids))
            .map(|((change, finding), id)| mutant(id, change, finding, source));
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

fn mutant(id: usize, change: &Change, finding: Option<&Finding>, source: &SourceFile) -> Value {
    // The viewer is JavaScript, so its columns count UTF-16 units.
    let position = |line: u32, column| {
        // A stale report may name a line that the source lacks.
        let line = line.clamp(1, source.line_count());
        let (before, _) = split_line(source, line, column);
        json!({"line": line, "column": before.encode_utf16().count() + 1})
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
        "status": status(change, finding.map(|finding| finding.verdict)),
        "statusReason": finding.map_or_else(
            || "not judged by eqmut".to_owned(),
            |finding| format!("{}: {}", finding.verdict, text::evidence(finding).join("; ")),
        ),
    })
}

/// What happened under the tests: another tool's if it ran any, else the generated ones.
fn status(change: &Change, verdict: Option<Verdict>) -> &'static str {
    let tested = change.imported.as_ref().and_then(|imported| imported.status.as_deref());
    match (verdict, tested) {
        (_, Some("KILLED")) => "Killed",
        (_, Some("TIMED_OUT")) => "Timeout",
        (_, Some("NON_VIABLE")) => "CompileError",
        (_, Some("RUN_ERROR" | "MEMORY_ERROR")) => "RuntimeError",
        (Some(Verdict::Equivalent), _) | (_, Some("EQUIVALENT")) => "Ignored",
        (_, Some("SURVIVED")) => "Survived",
        (_, Some("NO_COVERAGE")) => "NoCoverage",
        (_, Some(_)) | (None, None) => "Pending",
        (Some(Verdict::Killable), None) => "Killed",
        (Some(Verdict::Diverges), None) => "Timeout",
        (Some(Verdict::Bounded | Verdict::Unknown | Verdict::Unsupported), None) => "Survived",
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::record::samples::{record, report};
    use crate::report::record::{Imported, Record};

    fn mutants(results: Vec<Record>, text: &str) -> Vec<Value> {
        let mut bytes = Vec::new();
        write(&report(results), &[], &[&SourceFile::new("Mult.java", text)], &mut bytes).unwrap();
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
