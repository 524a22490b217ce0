//! A report for a person at a terminal: what needs attention, then the counts.
//!
//! Colours are always written; the output stream removes them where they are not wanted.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use serde_json::Value;

use super::briefing;
use super::record::{Change, Finding, Record, Report, Summary, WitnessRecord};
use crate::detect::Verdict;
use crate::interpreter::Assertions;

/// A run of up to this many of eqmut's own mutants is listed in full.
const SMALL_RUN: usize = 100;
const CODE_WIDTH: usize = 60;
const VALUE_WIDTH: usize = 160;
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// A large run, and the triage of another tool's, show only what to do.
    Brief,
    All,
}

pub fn write(report: &Report, listing: Listing, out: &mut dyn Write) -> io::Result<()> {
    let is_small = report.results.len() <= SMALL_RUN && report.run.tally.is_none();
    let mut hidden = 0;
    if listing == Listing::All || is_small {
        let mut files = report.results.chunk_by(|a, b| a.change.file == b.change.file);
        files.try_for_each(|file| write_file(file, out))?;
    } else {
        hidden = report.results.len() - briefing::write(report, out)?;
    }
    if let Some(shard) = &report.run.shard {
        write!(out, "shard {}/{}: ", shard.index, shard.count)?;
    }
    writeln!(out, "{}", counts(report.summary))?;
    let duplicates = report.results.iter().filter(|r| r.finding.duplicate_of.is_some()).count();
    if duplicates > 0 {
        writeln!(out, "{duplicates} proved to be the same as another mutant")?;
    }
    let accepted = report.results.iter().filter(|r| r.change.accepted.is_some()).count();
    if accepted > 0 {
        writeln!(out, "{accepted} accepted")?;
    }
    if let Some(score) = &report.score {
        writeln!(out, "{}", printable(&score.to_string()))?;
    }
    if hidden > 0 {
        writeln!(out, "{DIM}{hidden} not shown; --all lists every mutant{DIM:#}")?;
    }
    Ok(())
}

/// Mutants that have not been judged, one a line.
pub fn write_changes(changes: &[&Change], out: &mut dyn Write) -> io::Result<()> {
    for change @ Change { file, line, column, id, .. } in changes {
        writeln!(out, "{}:{line}:{column}  {id:8}  {}", printable(file), edit(change))?;
    }
    writeln!(out, "{BOLD}{}{BOLD:#}", mutants(changes.len()))
}

fn write_file(shown: &[Record], out: &mut dyn Write) -> io::Result<()> {
    let place = |change: &Change| format!("{}:{}", change.line, change.column);
    let widest = |text: &dyn Fn(&Change) -> String| {
        shown.iter().map(|record| text(&record.change).chars().count()).max().unwrap_or(0)
    };
    let (place_width, id_width) = (widest(&place), widest(&|change| printable(&change.id)));
    if let Some(first) = shown.first() {
        let (file, total) = (printable(&first.change.file), mutants(shown.len()));
        writeln!(out, "{BOLD}{file}{BOLD:#} {DIM}({total}){DIM:#}")?;
    }
    for Record { change, finding } in shown {
        let (verdict, style) = (finding.verdict, style(finding.verdict));
        let (place, id, edit) = (place(change), printable(&change.id), edit(change));
        writeln!(
            out,
            "  {place:>place_width$}  {id:id_width$}  {style}{verdict:11}{style:#}  {edit}"
        )?;
        let accepted = change.accepted.iter().map(|reason| format!("accepted: {reason}"));
        for line in evidence(finding).into_iter().chain(accepted) {
            writeln!(out, "{:indent$}{}", "", printable(&line), indent = place_width + 6)?;
        }
    }
    writeln!(out)
}

/// `i < a  =>  i <= a`, on one line and safe to print.
pub fn edit(change: &Change) -> String {
    let code = |text: &str| match text.split_whitespace().collect::<Vec<_>>().join(" ") {
        text if text.is_empty() => "(nothing)".to_owned(),
        text => printable(&shorten(text, CODE_WIDTH)),
    };
    format!("{}  =>  {}", code(&change.original), code(&change.replacement))
}

/// The lines that back a verdict. They may hold source text.
pub fn evidence(finding: &Finding) -> Vec<String> {
    let mut lines = Vec::new();
    lines.extend(finding.witness.as_ref().map(witness));
    lines.extend(finding.reason.clone());
    lines.extend(finding.bounds.map(|bounds| format!("no difference for {bounds}")));
    if let (Some(last), Some(first)) = (lines.last_mut(), &finding.duplicate_of) {
        last.push_str(&format!(" (same as {first})"));
    }
    lines.extend(finding.assumes.iter().flatten().map(|sentence| format!("assumes: {sentence}")));
    lines
}

/// `mult(a = 1, b = 2) returns 2; the mutant returns 4 [result]`
pub fn witness(witness: &WitnessRecord) -> String {
    let WitnessRecord { entry, args, fields, original, mutant, shows, assertions, steps, test } =
        witness;
    let assignment = |(name, value): (&String, &Value)| format!("{name} = {}", literal(value));
    let args: Vec<_> = entry.parameters.iter().zip(args).map(assignment).collect();
    let mut call = format!("{}({})", entry.method, args.join(", "));
    if !fields.is_empty() {
        let fields: Vec<_> = fields.iter().map(assignment).collect();
        call += &format!(" with {}", fields.join(", "));
    }
    // A sequence of calls is told by its test.
    if test.is_some() {
        let code = steps.iter().flatten().flat_map(|step| step.lines()).map(str::trim);
        call = format!("`{}` The original", code.collect::<Vec<_>>().join(" "));
    }
    match assertions {
        Some(Assertions::On) => call += " under -ea",
        Some(Assertions::Off) => call += " under -da",
        None => {}
    }
    let shows = shows.map_or(String::new(), |shows| format!(" [{}]", shows.name()));
    format!(
        "{call} {}; the mutant {}{shows}",
        contrast(original, mutant),
        contrast(mutant, original)
    )
}

/// The parts of an outcome that the other one lacks.
fn contrast(outcome: &Value, other: &Value) -> String {
    let Some(parts) = outcome.as_object() else { return literal(outcome) };
    // An exception's class says enough, unless it is the other's too.
    let is_told = |key: &str| key == "exception" && outcome.get("throws") != other.get("throws");
    let differing =
        parts.iter().filter(|(key, value)| other.get(key) != Some(value) && !is_told(key));
    let phrases: Vec<_> = differing.map(|(key, value)| phrase(key, value)).collect();
    if phrases.is_empty() { "does not".to_owned() } else { phrases.join(" and ") }
}

fn phrase(key: &str, value: &Value) -> String {
    match (key, value) {
        ("throws", Value::String(class)) => {
            format!("throws {}", class.trim_start_matches("java.lang."))
        }
        ("exception", Value::Object(parts)) => match parts.get("message") {
            Some(message) if parts.len() == 1 => {
                format!("throws with the message {}", literal(message))
            }
            _ => format!("throws with {}", literal(value)),
        },
        ("running", _) => "never ends".to_owned(),
        ("stuck", _) => "goes on".to_owned(),
        ("returns" | "exits" | "prints" | "calls", _) => format!("{key} {}", literal(value)),
        _ => format!("leaves {key} {}", literal(value)),
    }
}

fn literal(value: &Value) -> String {
    shorten(value.to_string(), VALUE_WIDTH)
}

/// It keeps both ends, since a long change often has its point at the last.
fn shorten(text: String, width: usize) -> String {
    let starts: Vec<_> = text.char_indices().map(|(at, _)| at).collect();
    if starts.len() <= width {
        return text;
    }
    format!(
        "{}...{}",
        &text[..starts[width - width / 3]],
        &text[starts[starts.len() - width / 3]..]
    )
}

/// `62 mutants: 50 killable, 12 equivalent`
fn counts(summary: Summary) -> String {
    let present = Verdict::ALL.into_iter().filter(|&verdict| summary.count(verdict) > 0);
    let counts: Vec<_> = present
        .map(|verdict| format!("{0}{1} {verdict}{0:#}", style(verdict), summary.count(verdict)))
        .collect();
    let colon = if counts.is_empty() { "" } else { ": " };
    format!("{BOLD}{}{BOLD:#}{colon}{}", mutants(summary.total()), counts.join(", "))
}

/// `1 mutant`, `2 mutants`
pub fn mutants(count: usize) -> String {
    format!("{count} mutant{}", if count == 1 { "" } else { "s" })
}

pub fn style(verdict: Verdict) -> Style {
    let colour = match verdict {
        Verdict::Killable | Verdict::Diverges => AnsiColor::Green,
        Verdict::Equivalent => AnsiColor::Cyan,
        Verdict::Bounded => AnsiColor::Yellow,
        Verdict::Unknown | Verdict::Unsupported => AnsiColor::Magenta,
    };
    colour.on_default()
}

/// One line of text with every character that a terminal would obey spelled out.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    safe
}

/// Control characters, line separators, and the marks that reorder the text around them.
pub fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::record::samples::{record, report};

    fn coloured(results: Vec<Record>, listing: Listing) -> String {
        let mut bytes = Vec::new();
        write(&report(results), listing, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    fn plain(results: Vec<Record>, listing: Listing) -> String {
        anstream::adapter::strip_str(&coloured(results, listing)).to_string()
    }

    #[test]
    fn a_small_run_shows_each_verdict_with_its_evidence() {
        let text = plain(Verdict::ALL.map(|v| record("ROR_1", v)).into(), Listing::Brief);
        for expected in [
            "5:16  ROR_1  killable     i < a  =>  i <= a",
            "mult(a = 1, b = 2) returns 2; the mutant returns 4 [result]",
            "assumes: Nobody overrides `g`.",
            "why it is equivalent",
            "no difference for inputs in -8..8, nd 5",
            "6 mutants: 1 killable, 1 diverges, 1 equivalent, 1 bounded, 1 unknown, 1 unsupported",
        ] {
            assert!(text.contains(expected), "{expected} is not in {text}");
        }
    }

    #[test]
    fn a_large_run_shows_what_needs_attention() {
        let mut results = vec![record("ROR_1", Verdict::Killable); 400];
        results.extend(vec![record("SDL_1", Verdict::Unsupported); 50]);
        results.push(record("AOIS_1", Verdict::Equivalent));
        let brief = plain(results.clone(), Listing::Brief);
        let count = |id| brief.matches(id).count();
        assert_eq!([count("ROR_1"), count("SDL_1"), count("AOIS_1")], [3, 3, 1]);
        assert!(brief.starts_with("1 test to add, which kills 400 mutants\n"), "{brief}");
        for part in
            ["1 mutant that no test can kill", "  50: why it is unsupported", "444 not shown"]
        {
            assert!(brief.contains(part), "{brief}");
        }
        assert_eq!(plain(results, Listing::All).matches("ROR_1").count(), 400);
    }

    #[test]
    fn source_text_cannot_control_the_terminal() {
        let hostile = "\u{1b}]0;x\u{7}\u{9b}\u{202e}";
        let mut mutant = record(hostile, Verdict::Unsupported);
        mutant.change.file = hostile.into();
        mutant.change.original = hostile.into();
        mutant.finding.reason = Some(hostile.into());
        let text = coloured(vec![mutant], Listing::All);
        assert!(!text.contains("\u{1b}]") && !text.contains(['\u{7}', '\u{9b}', '\u{202e}']));
    }
}
