//! `eqmut merge`

use std::path::{Path, PathBuf};

use super::args::OutputArgs;
use super::{Status, finish};
use crate::batch::{self, Error};
use crate::java::SourceFile;
use crate::report::json;
use crate::report::record::{Record, Report};
use crate::report::sources::split_line;

const EXAMPLES: &str = "\
Example:
  eqmut check src --shard 0/2 --format json > 0.json
  eqmut check src --shard 1/2 --format json > 1.json
  eqmut merge 0.json 1.json";

/// Join the results of all shards of one run
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Merge {
    /// Each shard's JSON results, or its --out folder
    #[arg(required = true, value_name = "RESULTS.json")]
    results: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
}

impl Merge {
    pub fn run(self) -> Result<Status, Error> {
        let parts = self.results.into_iter().map(read).collect::<Result<_, _>>()?;
        let report = batch::merge(parts)?;
        let folder = finish::open_folder(&self.output)?;
        let sources = if folder.is_some() { unchanged_sources(&report) } else { Vec::new() };
        finish::finish(&report, finish::Origin::Merge(&sources), folder, &self.output)
    }
}

/// The results' files that are at hand, and in which each change is still at its place.
fn unchanged_sources(report: &Report) -> Vec<SourceFile> {
    let read = |records: &[Record]| {
        let path = Path::new(&records.first()?.change.file);
        let source =
            Some(path).filter(|path| path.is_file()).and_then(|p| SourceFile::read(p).ok())?;
        let is_in_place = |Record { change, .. }: &Record| {
            let (_, rest) = split_line(&source, change.line, change.column);
            // A change's text may have its layout and comments removed, so one word must do.
            rest.chars()
                .zip(change.original.chars().take_while(|c| !c.is_whitespace()))
                .all(|(a, b)| a == b)
                && change.end_line <= source.line_count()
        };
        records.iter().all(is_in_place).then_some(source)
    };
    report.results.chunk_by(|a, b| a.change.file == b.change.file).filter_map(read).collect()
}

fn read(path: PathBuf) -> Result<(PathBuf, Report), Error> {
    let path = if path.is_dir() { path.join(finish::RESULTS) } else { path };
    let bytes = std::fs::read(&path).map_err(Error::file("read", &path))?;
    match json::read(&bytes) {
        Ok(report) => Ok((path, report)),
        Err(cause) => Err(Error::Input(format!("{}: {cause}", path.display()))),
    }
}
