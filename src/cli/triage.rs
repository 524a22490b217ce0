//! `eqmut triage`

mod adding;
mod pit;
mod project;

use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::PossibleValuesParser;
use rustc_hash::FxHashSet;

use super::args::{JudgingArgs, ReadingArgs};
use super::{Status, finish, judging, terminal};
use crate::batch::imported::MISMATCH;
use crate::batch::{self, Candidate, Error, Folder, Project, ResolvedTarget};
use crate::import::build::{Build, is_same_folder, junit_version};
use crate::import::pit::locate::{self, PIT_REPORT};
use crate::import::{self, Classes, major, mujava};
use crate::ir::CallGraph;
use crate::java::SourceFile;
use crate::report::correction::Tally;
use crate::report::record::{Change, Report};
use pit::Input;

const MAJOR_LOG: &str = "mutants.log";
const NEEDS_PROJECT: &str = "--add-tests needs a report of PIT in a Maven or Gradle project";

const STATUSES: [&str; 11] = [
    "all",
    "SURVIVED",
    "NO_COVERAGE",
    "KILLED",
    "TIMED_OUT",
    "EQUIVALENT",
    "NON_VIABLE",
    "MEMORY_ERROR",
    "RUN_ERROR",
    "NOT_STARTED",
    "STARTED",
];

const EXAMPLES: &str = "\
Examples:
  eqmut triage .
  eqmut triage . --add-tests
  eqmut triage mutations.xml --source src/main/java --status all
  eqmut triage mutants.log --source src
  eqmut triage result

In a Maven or Gradle project, eqmut finds the reports, the sources and their settings, and --out is
target/eqmut or build/eqmut. With --out, PIT's report is written back there as mutations.xml, with EQUIVALENT on the proved mutants.";

/// Judge the mutants of a PIT, Major or muJava run
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Triage {
    /// A Maven or Gradle project, PIT's mutations.xml or its folder, Major's mutants.log, or muJava's result folder
    report: PathBuf,
    /// The Java source that was mutated; may be repeated. A project needs none, nor does muJava's folder with original/
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    source: Vec<PathBuf>,
    /// Which of PIT's mutants to judge
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    #[arg(default_value = "SURVIVED,NO_COVERAGE", value_parser = PossibleValuesParser::new(STATUSES))]
    status: Vec<String>,
    /// Copy the generated tests among the project's own; no file is replaced
    #[arg(long, conflicts_with = "shard")]
    add_tests: bool,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    pub judging: JudgingArgs,
}

/// What the path of the command line leads to.
enum Found {
    /// Never empty.
    Pit(Vec<Input>),
    Major(SourceFile),
    /// It has no report of PIT or Major.
    Folder,
}

impl Found {
    fn at(path: &Path) -> Result<Found, Error> {
        let log = Some(path.join(MAJOR_LOG))
            .filter(|log| log.is_file() && !path.join(PIT_REPORT).is_file());
        let found = if log.is_some() { log } else { locate::newest(path)? };
        if let Some(found) = found.as_ref().filter(|found| found.parent() != Some(path)) {
            terminal::note(&format!("reading {}", found.display()));
        }
        let path = found.as_deref().unwrap_or(path);
        if path.is_dir() {
            return Ok(Found::Folder);
        }
        let report = import::read(path)?;
        // An empty file is a valid log of Major's, but what a failed run of PIT leaves.
        let is_xml =
            path.extension() == Some("xml".as_ref()) || report.text().trim_start().starts_with('<');
        Ok(match is_xml {
            true => Found::Pit(vec![Input { xml: report, written_as: PIT_REPORT.into() }]),
            false => Found::Major(report),
        })
    }
}

impl Triage {
    pub fn run(mut self) -> Result<Status, Error> {
        let path = self.report.clone();
        let inside = [PIT_REPORT, MAJOR_LOG].map(|name| path.join(name));
        let has_report = inside.iter().any(|report| report.is_file());
        let whole = if path.is_dir() && !has_report { Build::at(&path)? } else { None };
        let found = match &whole {
            Some(build) => project::reports(build, &path).map(Found::Pit),
            None => Found::at(&path),
        };
        let inputs = match found {
            Ok(Found::Pit(inputs)) => inputs,
            _ if self.add_tests && found.is_ok() => return Err(Error::Input(NEEDS_PROJECT.into())),
            Ok(Found::Major(log)) => return self.major(&log),
            Ok(Found::Folder) => return self.mujava(&mujava::read(&path)?),
            // muJava's results may be anywhere below a folder.
            Err(cause) => return self.mujava(&mujava::read(&path).or(Err(cause))?),
        };
        let fills_folder = whole.is_some() || self.add_tests;
        let build = match whole {
            None if self.source.is_empty() || self.add_tests => Build::around(&inputs[0].xml.path)?,
            whole => whole,
        };
        match &build {
            Some(build) => self.adopt(build, &inputs)?,
            None if self.add_tests => return Err(Error::Input(NEEDS_PROJECT.into())),
            None => {
                let jvm = &mut self.judging.jvm;
                jvm.junit = jvm.junit.or(project::junit(junit_version(&jvm.classpath)));
            }
        }
        // Shards would lock one another out of one folder.
        if let Some(build) =
            build.as_ref().filter(|_| fills_folder && self.judging.run.shard.is_none())
        {
            let own = build.modules.iter().find(|module| is_same_folder(&module.folder, &path));
            let default = own.unwrap_or(&build.modules[0]).output.join("eqmut");
            self.judging.output.out.get_or_insert(default);
        }
        self.pit(&inputs, build.as_ref())
    }

    fn major(&self, log: &SourceFile) -> Result<Status, Error> {
        let mutants = major::parse(log)?;
        let project = self.project()?;
        let mappings = major::map(&mutants, &Classes::of(&project.workspace));
        let candidates = mutants.iter().zip(mappings).map(|(mutant, mapping)| {
            Candidate::of_entry(&project, &mutant.entry, "Major", None, mapping)
        });
        let tally = Tally { tool: "Major".into(), mutants: mutants.len(), ..Tally::default() };
        self.judge_all(&project, candidates.collect(), tally)
    }

    fn mujava(&self, subjects: &[mujava::Subject]) -> Result<Status, Error> {
        let (project, candidates) = batch::mujava::load(
            subjects,
            &self.source,
            self.reading.encoding,
            &self.judging.jvm.classpath,
        )?;
        let tally = Tally { tool: "muJava".into(), mutants: candidates.len(), ..Tally::default() };
        self.judge_all(&project, candidates, tally)
    }

    fn project(&self) -> Result<Project, Error> {
        if self.source.is_empty() {
            return Err(Error::Input(
                "name the Java source of this report with --source, such as --source src/main/java"
                    .into(),
            ));
        }
        Project::load(&self.source, self.reading.encoding, &self.judging.jvm.classpath, None)
    }

    fn judge_all(
        &self,
        project: &Project,
        mut candidates: Vec<Candidate>,
        tally: Tally,
    ) -> Result<Status, Error> {
        self.remove_unreached(project, &mut candidates)?;
        let (report, folder) = self.judge(project, candidates, tally)?;
        self.finish(&report, project, &[], folder)
    }

    /// A mutant that `--method` never reaches would be equivalent there, and mislead.
    fn remove_unreached(
        &self,
        project: &Project,
        candidates: &mut Vec<Candidate>,
    ) -> Result<Vec<Change>, Error> {
        let Some(name) = &self.judging.target.method else { return Ok(Vec::new()) };
        let reached: FxHashSet<_> =
            CallGraph::reachable(project.program(), project.find_method(name)?)
                .into_iter()
                .collect();
        let is_reached = |choice: &Candidate| {
            let changed = choice
                .program(project)
                .map(|mutant| mutant.changed().collect::<Vec<_>>())
                .unwrap_or_default();
            changed.is_empty() || changed.iter().any(|method| reached.contains(method))
        };
        let removed = candidates.extract_if(.., |it| !it.choices().iter().any(is_reached));
        Ok(removed.map(|candidate| candidate.change).collect())
    }

    fn judge(
        &self,
        project: &Project,
        mut candidates: Vec<Candidate>,
        tally: Tally,
    ) -> Result<(Report, Option<Folder>), Error> {
        let resolved = ResolvedTarget::new(project, self.judging.target.target())?;
        candidates
            .sort_by(|a, b| (&a.change.file, a.change.line).cmp(&(&b.change.file, b.change.line)));
        let (Report { mut run, results, warnings, .. }, folder) =
            judging::judge(&self.judging, project, &resolved, candidates)?;
        run.tally = Some(tally);
        Ok((Report::new(run, results, warnings), folder))
    }

    fn finish(
        &self,
        report: &Report,
        project: &Project,
        unjudged: &[Change],
        folder: Option<Folder>,
    ) -> Result<Status, Error> {
        let reasons = report.results.iter().filter_map(|record| record.finding.reason.as_ref());
        let unmatched = reasons.filter(|reason| reason.starts_with(MISMATCH)).count();
        if unmatched > 0 {
            let all = report.results.len();
            terminal::note(&format!("warning: {MISMATCH} in {unmatched} of {all} entries"));
        }
        finish::finish(
            report,
            finish::Origin { unjudged, ..finish::Origin::of(project) },
            folder,
            &self.judging.output,
        )
    }
}
