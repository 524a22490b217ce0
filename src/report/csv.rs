//! A report as CSV, one row a mutant, safe to open in a spreadsheet.

use std::io::{self, Write};

use serde_json::Value;

use super::record::{Record, Report};
use super::text::is_unprintable;

type Column = (&'static str, fn(&Record) -> Option<String>);

const COLUMNS: [Column; 20] = [
    ("id", |r| Some(r.change.id.clone())),
    ("file", |r| Some(r.change.file.clone())),
    ("class", |r| Some(r.change.class.clone())),
    ("method", |r| Some(r.change.method.clone())),
    ("line", |r| Some(r.change.line.to_string())),
    ("column", |r| Some(r.change.column.to_string())),
    ("operator", |r| r.change.operator.clone()),
    ("original", |r| Some(r.change.original.clone())),
    ("replacement", |r| Some(r.change.replacement.clone())),
    ("verdict", |r| Some(r.finding.verdict.to_string())),
    ("decided_by", |r| r.finding.decided_by.clone()),
    ("reason", |r| r.finding.reason.clone()),
    ("bounds", |r| r.finding.bounds.map(|bounds| bounds.to_string())),
    ("model", |r| r.finding.model.clone()),
    ("duplicate_of", |r| r.finding.duplicate_of.clone()),
    ("entry", |r| Some(r.finding.witness.as_ref()?.entry.signature.clone())),
    ("args", |r| Some(Value::from(r.finding.witness.as_ref()?.args.clone()).to_string())),
    ("fields", |r| Some(Value::from(r.finding.witness.as_ref()?.fields.clone()).to_string())),
    ("original_outcome", |r| Some(r.finding.witness.as_ref()?.original.to_string())),
    ("mutant_outcome", |r| Some(r.finding.witness.as_ref()?.mutant.to_string())),
];

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let rows = report.results.iter();
    let rows = rows.map(|record| COLUMNS.map(|(_, value)| value(record).unwrap_or_default()));
    write_table(COLUMNS.map(|(name, _)| name), rows, out)
}

/// Writes any table whose cells may hold source text.
pub fn write_table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(header).map_err(io_error)?;
    for row in rows {
        writer.write_record(row.map(|text| cell(&text))).map_err(io_error)?;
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
