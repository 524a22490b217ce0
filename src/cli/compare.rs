//! `eqmut compare`

use std::path::PathBuf;

use super::args::{FragmentArgs, JudgingArgs, ReadingArgs};
use super::{Status, judging};
use crate::batch::{Candidate, Error, Project, ResolvedTarget, guessed_code};
use crate::java::SourceFile;

const EXAMPLES: &str = "\
Examples:
  eqmut compare Old.java New.java
  eqmut compare Old.java New.java --method 'f(int,int)' --assume 'a > 0' --format json
  eqmut compare old.txt new.txt --inputs a,b --outputs res";

/// Judge one pair of files, where they differ; the class names may differ too
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// A Java file
    original: PathBuf,
    /// A changed copy of it
    mutant: PathBuf,
    #[command(flatten)]
    judging: JudgingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    fragment: FragmentArgs,
}

impl Compare {
    pub fn run(self) -> Result<Status, Error> {
        let read = |path| SourceFile::read_as(path, self.reading.encoding);
        let mut project = Project::of_file(
            read(&self.original)?,
            &self.judging.jvm.classpath,
            self.fragment.variables(),
        )?;
        let resolved = ResolvedTarget::new(&project, self.judging.target.target())?;
        let mutant = read(&self.mutant)?;
        project.warnings.extend(guessed_code(&mutant).map(Error::from));
        let candidate = Candidate::of_pair(&project, &resolved, mutant)?;
        judging::judge_and_report(&self.judging, &project, &resolved, vec![candidate])
    }
}
