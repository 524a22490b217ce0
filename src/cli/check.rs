//! `eqmut check`

use std::path::PathBuf;

use super::args::{FragmentArgs, JudgingArgs, ReadingArgs, SelectionArgs};
use super::{Status, judging};
use crate::batch::{Error, Project, ResolvedTarget};

const EXAMPLES: &str = "\
Examples:
  eqmut check Mult.java
  eqmut check Mult.java --paper --operators paper --domain -5..5
  eqmut check src/main/java --out eqmut-out
  eqmut check src --method Tariff.price --assume 'km >= 0'
  git diff main | eqmut check src --in-diff - --fail-on equivalent";

/// Make the mutants of files or folders, and judge each
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Check {
    /// Java files, and folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    pub judging: JudgingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    fragment: FragmentArgs,
}

impl Check {
    pub fn run(self) -> Result<Status, Error> {
        let mut project = Project::load(
            &self.paths,
            self.reading.encoding,
            &self.judging.jvm.classpath,
            self.fragment.variables(),
        )?;
        let resolved = ResolvedTarget::new(&project, self.judging.target.target())?;
        let candidates =
            self.selection.selection(&mut project, resolved.entry)?.candidates(&project)?;
        judging::judge_and_report(&self.judging, &project, &resolved, candidates)
    }
}
