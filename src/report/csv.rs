//! A report as CSV, one row a mutant, safe to open in a spreadsheet.

use std::io::{self, Write};

use serde_json::Value;

use super::record::{Change, Finding, Record, Report};
use super::text::is_unprintable;

type Column<T> = (&'static str, fn(&T) -> Option<String>);

const CHANGE_COLUMNS: [Column<Change>; 9] = [
    ("id", |c| Some(c.id.clone())),
    ("file", |c| Some(c.file.clone())),
    ("class", |c| Some(c.class.clone())),
    ("method", |c| Some(c.method.clone())),
    ("line", |c| Some(c.line.to_string())),
    ("column", |c| Some(c.column.to_string())),
    ("operator", |c| c.operator.clone()),
    ("original", |c| Some(c.original.clone())),
    ("replacement", |c| Some(c.replacement.clone())),
];

const FINDING_COLUMNS: [Column<Finding>; 13] = [
    ("verdict", |f| Some(f.verdict.to_string())),
    ("decided_by", |f| f.decided_by.clone()),
    ("reason", |f| f.reason.clone()),
    ("bounds", |f| f.bounds.map(|bounds| bounds.to_string())),
    ("model", |f| f.model.clone()),
    ("duplicate_of", |f| f.duplicate_of.clone()),
    ("entry", |f| Some(f.witness.as_ref()?.entry.signature.clone())),
    ("args", |f| Some(Value::from(f.witness.as_ref()?.args.clone()).to_string())),
    ("fields", |f| Some(Value::from(f.witness.as_ref()?.fields.clone()).to_string())),
    ("original_outcome", |f| Some(f.witness.as_ref()?.original.to_string())),
    ("mutant_outcome", |f| Some(f.witness.as_ref()?.mutant.to_string())),
    ("shows", |f| Some(f.witness.as_ref()?.shows?.name().to_owned())),
    ("assumes", |f| Some(f.assumes.as_ref()?.join(" "))),
];

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.results.iter().map(|Record { change, finding }| {
        cells(&CHANGE_COLUMNS, change).chain(cells(&FINDING_COLUMNS, finding))
    });
    write_table(names(&CHANGE_COLUMNS).chain(names(&FINDING_COLUMNS)), rows, out)
}

/// Mutants that have not been judged.
pub fn write_changes(changes: &[&Change], out: &mut dyn Write) -> io::Result<()> {
    write_table(names(&CHANGE_COLUMNS), changes.iter().map(|c| cells(&CHANGE_COLUMNS, c)), out)
}

fn names<T>(columns: &[Column<T>]) -> impl Iterator<Item = &str> {
    columns.iter().map(|&(name, _)| name)
}

fn cells<T>(columns: &[Column<T>], row: &T) -> impl Iterator<Item = String> {
    columns.iter().map(|(_, value)| value(row).unwrap_or_default())
}

/// Writes any table whose cells may hold source text.
pub fn write_table<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = impl IntoIterator<Item = String>>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(header).map_err(io_error)?;
    for row in rows {
        writer.write_record(row.into_iter().map(|text| cell(&text))).map_err(io_error)?;
    }
    writer.flush()
}

/// Keeps the error's kind, by which a closed pipe is told from a failure.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

/// A spreadsheet would run `-a` or `=1` as a formula; after a `'` it is text.
fn cell(text: &str) -> String {
    let mut cell = String::new();
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        cell.push('\'');
    }
    for c in text.replace("\r\n", "\n").chars() {
        match c {
            '\r' => cell.push('\n'),
            '\n' | '\t' => cell.push(c),
            _ if is_unprintable(c) => cell.extend(c.escape_unicode()),
            _ => cell.push(c),
        }
    }
    cell
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::detect::Verdict;
    use crate::report::record::samples::{record, report};

    #[test]
    fn source_text_stays_text() {
        let cases = [
            ("=1", "'=1"),
            ("++i", "'++i"),
            ("-a", "'-a"),
            ("@A", "'@A"),
            ("\t-a", "'\t-a"),
            ("a - \"b\",\r\nc", "a - \"b\",\nc"),
            ("\u{1b}[2J", "\\u{1b}[2J"),
        ];
        for (source, expected) in cases {
            let mut mutant = record("AOIU_1", Verdict::Killable);
            mutant.change.replacement = source.into();
            let mut bytes = Vec::new();
            write(&report(vec![mutant]), &mut bytes).unwrap();
            let row = csv::Reader::from_reader(&bytes[..]).records().next().unwrap().unwrap();
            assert_eq!((&row[8], &row[16]), (expected, "[1,2]"));
        }
    }
}
