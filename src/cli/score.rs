//! `eqmut score`

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::args::{Format, FragmentArgs, JudgingArgs, ReadingArgs, SelectionArgs};
use super::{Status, finish, judging, terminal};
use crate::batch::{self, Error, Project, ResolvedTarget};
use crate::ir::{MethodKind, Program};
use crate::java::SourceFile;
use crate::jvm;
use crate::score::{Columns, Scoring, Suite, output};

const LISTED_METHODS: usize = 12;
const EXAMPLES: &str = "\
Examples:
  eqmut score Mult.java --tests tests.csv
  eqmut score Shop.java --method price --tests cases.json --write-tests more-cases.json

A test file is CSV with a column for each parameter and optionally `expected`, or JSON:
  a,b,expected          [{\"a\": 1, \"b\": 2, \"expected\": 2}]
  1,2,2";

/// Give a test suite's mutation score, and the tests that it lacks
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Score {
    /// Java files, and folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The test cases, as CSV or JSON: inputs, and optionally expected outputs
    #[arg(long, value_name = "FILE")]
    tests: PathBuf,
    /// The column or key that holds the expected result
    #[arg(long, value_name = "NAME")]
    expected: Option<String>,
    /// Columns or keys to pass over
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Save the suite with the new tests in this new file
    #[arg(long, value_name = "FILE")]
    write_tests: Option<PathBuf>,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    pub judging: JudgingArgs,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    fragment: FragmentArgs,
}

impl Score {
    pub fn run(mut self) -> Result<Status, Error> {
        if self.judging.run.shard.is_some() {
            return Err(Error::Input("a score needs all the mutants; leave out --shard".into()));
        }
        if let Some(path) = self.write_tests.as_ref().filter(|path| path.exists()) {
            return Err(Error::Input(format!("--write-tests: {} exists already", path.display())));
        }
        let mut project = Project::load(
            &self.paths,
            self.reading.encoding,
            &self.judging.jvm.classpath,
            self.fragment.variables(),
        )?;
        let mut target = self.judging.target.target();
        if target.method.is_none() && project.workspace.fragment_method().is_none() {
            target.method = Some(only_method(project.program())?);
        }
        let resolved = ResolvedTarget::new(&project, target)?;
        let entry = resolved.entry.ok_or(Error::Input("give --method".into()))?;

        let columns = Columns { expected: self.expected, ignored: self.ignore };
        let suite = Suite::read(SourceFile::read(&self.tests)?, project.program(), entry, &columns);
        let suite = suite.map_err(Error::Input)?;
        for name in &suite.unknown_names {
            log::warn!(
                "{}: passing over `{name}`, which is no input or output",
                self.tests.display()
            );
        }

        self.judging.search.reflection |= suite.names_private_field;
        // A test of a suite is one call, so a sequence of calls would be of no use.
        self.judging.jvm.jvm = jvm::Mode::Off;

        let candidates =
            self.selection.selection(&mut project, resolved.entry)?.candidates(&project)?;
        let (report, folder) =
            judging::judge(&self.judging, &project, &resolved, candidates.clone())?;
        let scoring = Scoring {
            original: resolved.subject.original(),
            entry,
            assumption: resolved.subject.assumption(entry),
            suite: &suite,
            reflection: self.judging.search.settings()?.reflection,
            mutant: &batch::remaker(&project, &candidates, &report),
        };
        let score = scoring.score(&report);
        let flags = &self.judging.output;
        let status =
            finish::finish_with(&report, finish::Origin::of(&project), folder, flags, |out| {
                match flags.format {
                    Format::Text => output::write_text(&score, &report, flags.listing(), out),
                    Format::Json => output::write_json(&score, &report, out),
                    Format::Csv => output::write_csv(&score, &report, out),
                }
            })?;
        self.write_tests.map_or(Ok(()), |path| write_new(&path, &score.completed))?;
        Ok(status)
    }
}

/// The one method that tests could call, as `--method` would name it.
fn only_method(program: &Program) -> Result<String, Error> {
    let is_callable = |kind: &MethodKind| matches!(kind, MethodKind::Static | MethodKind::Instance);
    let methods = program.methods().filter(|(_, it)| !it.is_private && is_callable(&it.kind));
    let mut names: Vec<_> =
        methods.map(|(id, it)| format!("{}.{}", it.class, program.signature(id))).collect();
    if names.len() > 1 {
        names.retain(|name| !name.ends_with(".main(String[])"));
    }
    match &names[..] {
        [only] => Ok(only.clone()),
        [] => Err(Error::Input("all methods are private; name one with --method".into())),
        _ => {
            let more = if names.len() > LISTED_METHODS { ", ..." } else { "" };
            names.truncate(LISTED_METHODS);
            Err(Error::Input(format!(
                "say with --method which the tests call: {}{more}",
                names.join(", ")
            )))
        }
    }
}

fn write_new(path: &Path, file: &SourceFile) -> Result<(), Error> {
    let written = File::create_new(path).and_then(|mut out| out.write_all(&file.to_bytes()));
    written.map_err(Error::file("write", path))?;
    terminal::note(&format!("wrote {}", path.display()));
    Ok(())
}
