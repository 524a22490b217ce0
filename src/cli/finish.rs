//! What becomes of a report: the `--out` folder, standard output and the exit status.

use std::io::{self, Write};

use super::args::{Format, OutputArgs};
use super::{Status, terminal};
use crate::batch::{Error, Folder, Project, interrupt};
use crate::java::SourceFile;
use crate::report::record::{Change, Report};
use crate::report::{csv, html, json, stryker, text};

pub const RESULTS: &str = "results.json";
const HTML: &str = "report.html";
const STRYKER: &str = "stryker.json";

/// What the reports in the `--out` folder show beside the results.
pub struct Origin<'a> {
    pub sources: Vec<&'a SourceFile>,
    /// The entries of another tool's report that were not judged.
    pub unjudged: &'a [Change],
}

impl<'a> Origin<'a> {
    pub fn of(project: &'a Project) -> Origin<'a> {
        Origin { sources: project.sources().collect(), unjudged: &[] }
    }
}

/// Opens `--out`. It comes before the work, so that a folder that will not do costs no time.
pub fn open_folder(output: &OutputArgs) -> Result<Option<Folder>, Error> {
    let Some(path) = &output.out else { return Ok(None) };
    let mut folder = Folder::open(path)?;
    for name in [RESULTS, HTML, STRYKER] {
        folder.claim(name)?;
    }
    Ok(Some(folder))
}

pub fn finish(
    report: &Report,
    origin: Origin,
    folder: Option<Folder>,
    output: &OutputArgs,
) -> Result<Status, Error> {
    finish_with(report, origin, folder, output, |out| match output.format {
        Format::Text => text::write(report, output.listing(), out),
        Format::Json => json::write(report, out),
        Format::Csv => csv::write(report, out),
    })
}

/// For a command that prints something other than the report.
pub fn finish_with(
    report: &Report,
    origin: Origin,
    folder: Option<Folder>,
    output: &OutputArgs,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<Status, Error> {
    // The folder comes first, since a pager may hold standard output for long; but the results
    // are printed even if it fails.
    let kept = folder.map_or(Ok(()), |mut folder| {
        interrupt::deferred(|| write_folder(report, origin, &mut folder))
    });
    interrupt::check()?;
    terminal::print(content)?;
    kept?;
    let mut new = report.results.iter().filter(|record| record.change.accepted.is_none());
    let fails = new.any(|record| output.fail_on.contains(&record.finding.verdict));
    Ok(if fails { Status::FailOn } else { Status::Finished })
}

fn write_folder(report: &Report, origin: Origin, folder: &mut Folder) -> Result<(), Error> {
    let Origin { sources, unjudged } = origin;
    folder.write(RESULTS, |out| json::write(report, out))?;
    folder.write(HTML, |out| html::write(report, &sources, out))?;
    folder.write(STRYKER, |out| stryker::write(report, unjudged, &sources, out))
}
