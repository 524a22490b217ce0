//! The top of the page: the tests to add, the proofs, and what is open.

use std::io::{self, Write};

use super::{Text, anchor, open_if};
use crate::import::groups;
use crate::report::agenda::{Agenda, TestToAdd, place};
use crate::report::record::Record;
use crate::report::text;

/// A longer list starts folded, class by class, so that the browser lays out only what is asked for.
const SHORT_LIST: usize = 12;

pub fn write(agenda: &Agenda, out: &mut dyn Write) -> io::Result<()> {
    if !agenda.tests.is_empty() {
        writeln!(out, "<section id=\"tests\"><h2>{}</h2>", agenda.tests_title())?;
        let write_test = |test: &TestToAdd, out: &mut dyn Write| {
            write!(out, "<div class=\"item\">")?;
            test.kills.iter().try_for_each(|record| write_link(record, out))?;
            writeln!(out, "<pre>{}</pre></div>", Text(&test.code.join("\n")))
        };
        write_by_class(&agenda.tests, TestToAdd::class, write_test, out)?;
        writeln!(out, "</section>")?;
    }
    let write_reasoned = |record: &&Record, out: &mut dyn Write| {
        write!(out, "<div class=\"item\">")?;
        write_link(record, out)?;
        let evidence = text::evidence(&record.finding);
        evidence.iter().try_for_each(|line| write!(out, "<p>{}</p>", Text(line)))?;
        writeln!(out, "</div>")
    };
    if !agenda.proofs.is_empty() {
        writeln!(out, "<section id=\"proofs\"><h2>{}</h2>", agenda.proofs_title())?;
        write_by_class(&agenda.proofs, |record| &record.change.class, write_reasoned, out)?;
        writeln!(out, "</section>")?;
    }
    if !agenda.open.is_empty() {
        writeln!(out, "<section id=\"open\"><h2>{}</h2>", agenda.open_title())?;
        for cause in &agenda.open {
            write_summary(&cause.name, cause.records.len(), false, out)?;
            cause.records.iter().try_for_each(|record| write_reasoned(record, out))?;
            writeln!(out, "</details>")?;
        }
        writeln!(out, "</section>")?;
    }
    Ok(())
}

fn write_by_class<T>(
    items: &[T],
    class: impl Fn(&T) -> &str,
    write_item: impl Fn(&T, &mut dyn Write) -> io::Result<()>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut seen = 0;
    for own in groups(items.iter().map(&class)) {
        seen += own.len();
        write_summary(class(&items[own[0]]), own.len(), seen <= SHORT_LIST, out)?;
        own.into_iter().try_for_each(|at| write_item(&items[at], out))?;
        writeln!(out, "</details>")?;
    }
    Ok(())
}

fn write_summary(name: &str, count: usize, is_open: bool, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "<details class=\"group\"{}>", open_if(is_open))?;
    writeln!(out, "<summary>{} <span class=\"count\">{count}</span></summary>", Text(name))
}

fn write_link(record: &Record, out: &mut dyn Write) -> io::Result<()> {
    let (place, edit) = (place(&record.change), text::edit(&record.change));
    write!(
        out,
        "<div><a href=\"#{}\">{}</a> <code>{}</code></div>",
        Text(&anchor(record)),
        Text(&place),
        Text(&edit)
    )
}
