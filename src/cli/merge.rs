//! `eqmut merge`

use std::collections::BTreeMap;
use std::mem::take;
use std::path::{Path, PathBuf};

use super::args::{OutputArgs, ReadingArgs};
use super::{Status, finish, tests_folder};
use crate::batch::{self, Error, Remade};
use crate::interpreter::Executable;
use crate::java::{Charset, SourceFile};
use crate::report::json;
use crate::report::record::{Change, Report};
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
    #[command(flatten)]
    reading: ReadingArgs,
}

impl Merge {
    pub fn run(self) -> Result<Status, Error> {
        let mut parts = self.results.into_iter().map(read).collect::<Result<Vec<_>, _>>()?;
        let tallies = parts.iter_mut().filter_map(|(_, part)| part.run.tally.as_mut());
        let unjudged: Vec<_> = tallies.flat_map(|tally| take(&mut tally.unjudged)).collect();
        let shards = parts.iter_mut().filter_map(|(_, part)| part.run.shard.as_mut());
        let recipes = shards.filter_map(|shard| shard.recipe.take()).collect();
        let report = batch::merge(parts)?;
        let mut folder = finish::open_folder(&self.output)?;
        let has_witnesses = report.results.iter().any(|record| record.finding.witness.is_some());
        if let Some(folder) = folder.as_mut().filter(|_| has_witnesses) {
            match Remade::of(recipes, self.reading.encoding) {
                Ok(remade) => {
                    let original = Executable::new(remade.project.program().clone());
                    let mutant = |position| remade.mutant(position);
                    tests_folder::write(&original, &mutant, &report, remade.style, folder)?;
                }
                Err(cause) => log::warn!("no tests are written: {cause}"),
            }
        }
        let sources = if folder.is_some() {
            unchanged_sources(&report, &unjudged, self.reading.encoding)
        } else {
            Vec::new()
        };
        finish::finish(
            &report,
            finish::Origin { sources: sources.iter().collect(), unjudged: &unjudged },
            folder,
            &self.output,
        )
    }
}

/// The results' files that are at hand, and in which each change is still at its place.
fn unchanged_sources(
    report: &Report,
    unjudged: &[Change],
    encoding: Option<Charset>,
) -> Vec<SourceFile> {
    let mut files = BTreeMap::<&str, Vec<&Change>>::new();
    for change in report.results.iter().map(|record| &record.change).chain(unjudged) {
        files.entry(&change.file).or_default().push(change);
    }
    let read = |(path, changes): (&str, Vec<&Change>)| {
        let path = Some(Path::new(path)).filter(|path| path.is_file())?;
        let source = SourceFile::read_as(path, encoding).ok()?;
        let is_in_place = |change: &&Change| {
            let (_, rest) = split_line(&source, change.line, change.column);
            // A change's text may have its layout and comments removed, so one word must do.
            rest.chars()
                .zip(change.original.chars().take_while(|c| !c.is_whitespace()))
                .all(|(a, b)| a == b)
                && change.end_line <= source.line_count()
        };
        changes.iter().all(is_in_place).then_some(source)
    };
    files.into_iter().filter_map(read).collect()
}

fn read(path: PathBuf) -> Result<(PathBuf, Report), Error> {
    let path = if path.is_dir() { path.join(finish::RESULTS) } else { path };
    let bytes = std::fs::read(&path).map_err(Error::file("read", &path))?;
    match json::read(&bytes) {
        Ok(report) => Ok((path, report)),
        Err(cause) => Err(Error::Input(format!("{}: {cause}", path.display()))),
    }
}
