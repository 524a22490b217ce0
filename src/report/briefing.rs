//! The agenda as text, with which the report of a project opens.

use std::io::{self, Write};

use anstyle::Style;

use super::agenda::Agenda;
use super::record::{Record, Report};
use super::text::{self, printable};

const MAX_TESTS: usize = 10;
const MAX_PROOFS: usize = 50;
const MAX_CAUSES: usize = 10;
/// Of the mutants that a test kills, and of those with one cause.
const EXAMPLES: usize = 3;
const TITLE: Style = Style::new().bold().underline();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();

/// Says how many mutants it has shown.
pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<usize> {
    let (agenda, mut shown) = (Agenda::of(report), 0);
    if !agenda.tests.is_empty() {
        writeln!(out, "{TITLE}{}{TITLE:#}\n", agenda.tests_title())?;
    }
    for test in agenda.tests.iter().take(MAX_TESTS) {
        for record in test.kills.iter().take(EXAMPLES) {
            shown += write_mutant(record, "  ", out)?;
        }
        write_rest(test.kills.len(), EXAMPLES, "  ", out)?;
        for line in test.code.iter().flat_map(|statement| statement.lines()) {
            writeln!(out, "      {BOLD}{}{BOLD:#}", printable(line))?;
        }
        writeln!(out)?;
    }
    write_rest(agenda.tests.len(), MAX_TESTS, "  ", out)?;
    if agenda.tests.len() > MAX_TESTS {
        writeln!(out)?;
    }

    if !agenda.proofs.is_empty() {
        writeln!(out, "{TITLE}{}{TITLE:#}\n", agenda.proofs_title())?;
        for record in agenda.proofs.iter().take(MAX_PROOFS) {
            shown += write_with_evidence(record, "  ", out)?;
        }
        write_rest(agenda.proofs.len(), MAX_PROOFS, "  ", out)?;
        writeln!(out)?;
    }

    if !agenda.open.is_empty() {
        writeln!(out, "{TITLE}{}{TITLE:#}\n", agenda.open_title())?;
        for cause in agenda.open.iter().take(MAX_CAUSES) {
            writeln!(out, "  {BOLD}{}: {}{BOLD:#}", cause.records.len(), printable(&cause.name))?;
            for record in cause.records.iter().take(EXAMPLES) {
                shown += write_with_evidence(record, "    ", out)?;
            }
            write_rest(cause.records.len(), EXAMPLES, "    ", out)?;
        }
        write_rest(agenda.open.len(), MAX_CAUSES, "  ", out)?;
        writeln!(out)?;
    }
    Ok(shown)
}

fn write_mutant(record: &Record, indent: &str, out: &mut dyn Write) -> io::Result<usize> {
    let Record { change, finding } = record;
    let (place, style) = (format!("{}:{}", change.file, change.line), text::style(finding.verdict));
    let (place, id, edit) = (printable(&place), printable(&change.id), text::edit(change));
    writeln!(
        out,
        "{indent}{place}  {DIM}{id}{DIM:#}  {style}{}{style:#}  {edit}",
        finding.verdict
    )?;
    Ok(1)
}

fn write_with_evidence(record: &Record, indent: &str, out: &mut dyn Write) -> io::Result<usize> {
    let shown = write_mutant(record, indent, out)?;
    for line in text::evidence(&record.finding) {
        writeln!(out, "{indent}    {}", printable(&line))?;
    }
    Ok(shown)
}

fn write_rest(count: usize, shown: usize, indent: &str, out: &mut dyn Write) -> io::Result<()> {
    match count.saturating_sub(shown) {
        0 => Ok(()),
        rest => writeln!(out, "{indent}{DIM}and {rest} more{DIM:#}"),
    }
}
