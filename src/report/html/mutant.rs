//! One mutant on the page: its diff, its evidence and its model.

use std::fs::File;
use std::io::{self, Read, Write};

use super::{Text, anchor, meaning};
use crate::java::SourceFile;
use crate::report::record::{Change, Record};
use crate::report::sources::split_line;
use crate::report::text;

/// How much of one model, and of all models together, goes into a page that has to stay quick.
const MODEL_BYTES: u64 = 128 << 10;
const ALL_MODELS_BYTES: u64 = 24 << 20;
/// Characters on each side of a change. A very long line is not repeated for each of its mutants.
const CONTEXT: usize = 120;

pub fn write(
    record: &Record,
    source: Option<&SourceFile>,
    models: &mut Models,
    out: &mut dyn Write,
) -> io::Result<()> {
    let verdict = record.finding.verdict;
    write!(
        out,
        "<details class=\"mutant {verdict}\"><summary><span class=\"chip\">{verdict}</span>\
         <span class=\"id\">{}</span><code>{}</code></summary>",
        Text(&record.change.id),
        Text(&text::edit(&record.change)),
    )?;
    write!(out, "<pre id=\"{}\">", Text(&anchor(record)))?;
    write_diff(&record.change, source, out)?;
    write_evidence(record, out)?;
    if let Some(path) = &record.finding.model {
        let model = models.read(path).unwrap_or_else(|cause| format!("(cannot read it: {cause})"));
        write!(
            out,
            "<details class=\"model\"><summary>Model <code>{}</code></summary>",
            Text(path)
        )?;
        write!(out, "<pre>{}</pre></details>", Text(&model))?;
    }
    writeln!(out, "</details>")
}

fn write_diff(change: &Change, source: Option<&SourceFile>, out: &mut dyn Write) -> io::Result<()> {
    let (before, after) = source.map_or(("", ""), |source| {
        let (before, _) = split_line(source, change.line, change.column);
        let (_, after) = split_line(source, change.end_line, change.end_column);
        (before.trim_start(), after)
    });
    let start = before.char_indices().nth_back(CONTEXT).map_or(0, |(offset, _)| offset);
    let end = after.char_indices().nth(CONTEXT).map_or(after.len(), |(offset, _)| offset);
    let (before, after) = (Text(&before[start..]), Text(&after[..end]));
    write!(
        out,
        "<span class=\"before\">- {before}<del>{}</del>{after}</span>\
         <span class=\"after\">+ {before}<ins>{}</ins>{after}</span></pre>",
        Text(&change.original),
        Text(&change.replacement),
    )
}

fn write_evidence(Record { change, finding }: &Record, out: &mut dyn Write) -> io::Result<()> {
    let reported = change.imported.as_ref().map(|imported| {
        let said = [&imported.status, &imported.description].map(Option::as_deref);
        format!("{}: {}", imported.tool, said.into_iter().flatten().collect::<Vec<_>>().join(", "))
    });
    let facts = [
        ("Verdict", Some(meaning(finding.verdict).to_owned())),
        ("Witness", finding.witness.as_ref().map(text::witness)),
        ("Reason", finding.reason.clone()),
        ("Assumes", finding.assumes.as_ref().map(|all| all.join(" ")).filter(|it| !it.is_empty())),
        ("Bounds", finding.bounds.map(|bounds| bounds.to_string())),
        ("Same as", finding.duplicate_of.clone()),
        ("Decided by", finding.decided_by.clone()),
        ("Method", Some(change.method.clone())),
        ("Reported by", reported),
        ("Accepted", change.accepted.clone()),
    ];
    write!(out, "<dl>")?;
    for (name, value) in facts {
        if let Some(value) = value {
            write!(out, "<dt>{name}<dd>{}", Text(&value))?;
        }
    }
    write!(out, "</dl>")
}

/// Reads kept models until the page has enough of them.
#[derive(Default)]
pub struct Models {
    bytes_read: u64,
}

impl Models {
    fn read(&mut self, path: &str) -> io::Result<String> {
        let room = MODEL_BYTES.min(ALL_MODELS_BYTES - self.bytes_read);
        let file = File::open(path)?;
        let is_cut = file.metadata()?.len() > room;
        let mut bytes = Vec::new();
        self.bytes_read += file.take(room).read_to_end(&mut bytes)? as u64;
        let note =
            if is_cut { "\n(cut to keep this page small; the file has the rest)" } else { "" };
        Ok(String::from_utf8_lossy(&bytes).into_owned() + note)
    }
}
