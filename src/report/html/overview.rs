//! The counts of each package, and of each class in it.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::{Text, anchor, open_if, present};
use crate::report::record::{Record, Report, Summary};

/// With more classes than this, the packages start folded.
const FEW_CLASSES: usize = 30;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut packages = BTreeMap::<&str, BTreeMap<&str, Vec<&Record>>>::new();
    for record in &report.results {
        let name = &record.change.class;
        let (package, class) = name.rsplit_once('.').unwrap_or(("(default package)", name));
        packages.entry(package).or_default().entry(class).or_default().push(record);
    }
    let is_open = packages.values().map(BTreeMap::len).sum::<usize>() <= FEW_CLASSES;
    write!(
        out,
        "<section id=\"overview\"><h2>By package and class</h2><div class=\"row\"><span></span>"
    )?;
    for (verdict, _) in present(report.summary) {
        write!(out, "<b class=\"{verdict}\">{verdict}</b>")?;
    }
    writeln!(out, "</div>")?;
    for (package, classes) in &packages {
        write!(
            out,
            "<details class=\"package\"{}><summary class=\"row\"><span>{}</span>",
            open_if(is_open),
            Text(package)
        )?;
        write_counts(Summary::of(classes.values().flatten().copied()), report.summary, out)?;
        writeln!(out, "</summary>")?;
        for (class, records) in classes {
            write!(
                out,
                "<div class=\"row\"><span><a href=\"#{}\">{}</a></span>",
                Text(&anchor(records[0])),
                Text(class)
            )?;
            write_counts(Summary::of(records.iter().copied()), report.summary, out)?;
            writeln!(out, "</div>")?;
        }
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</section>")
}

fn write_counts(own: Summary, total: Summary, out: &mut dyn Write) -> io::Result<()> {
    present(total).try_for_each(|(verdict, _)| match own.count(verdict) {
        0 => write!(out, "<b class=\"{verdict}\"></b>"),
        count => write!(out, "<b class=\"{verdict}\">{count}</b>"),
    })
}
