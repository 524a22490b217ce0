//! `eqmut triage`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::PossibleValuesParser;
use rustc_hash::FxHashSet;

use super::args::JudgingArgs;
use super::{Status, finish, judging, terminal};
use crate::batch::imported::MISMATCH;
use crate::batch::{Candidate, Error, Folder, Project, Scope};
use crate::import::{self, Classes, major, mujava, pit};
use crate::ir::CallGraph;
use crate::java::SourceFile;
use crate::report::correction::{Tally, is_proved_survivor, is_undetected};
use crate::report::record::Report;

const PIT_REPORT: &str = "mutations.xml";
const MAJOR_LOG: &str = "mutants.log";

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
  eqmut triage target/pit-reports/mutations.xml --source src/main/java --out eqmut-out
  eqmut triage mutations.xml --source src/main/java --status all
  eqmut triage mutants.log --source src
  eqmut triage result

With --out, PIT's report is written back there as mutations.xml, with EQUIVALENT on the proved mutants.";

/// Judge the mutants of a PIT, Major or muJava run
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Triage {
    /// PIT's mutations.xml, Major's mutants.log, or muJava's result folder
    report: PathBuf,
    /// The Java source that was mutated; may be repeated. muJava's folder needs none
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    source: Vec<PathBuf>,
    /// Which of PIT's mutants to judge
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    #[arg(default_value = "SURVIVED,NO_COVERAGE", value_parser = PossibleValuesParser::new(STATUSES))]
    status: Vec<String>,
    #[command(flatten)]
    pub judging: JudgingArgs,
}

impl Triage {
    pub fn run(self) -> Result<Status, Error> {
        let inside = [PIT_REPORT, MAJOR_LOG].map(|name| self.report.join(name));
        let path = inside.iter().find(|path| path.is_file()).unwrap_or(&self.report);
        if path.is_dir() {
            return self.mujava(path);
        }
        let report = import::read(path)?;
        // An empty file is a valid log of Major's, but what a failed run of PIT leaves.
        if path.extension() == Some("xml".as_ref()) || report.text().trim_start().starts_with('<') {
            self.pit(&report)
        } else {
            self.major(&report)
        }
    }

    fn pit(&self, xml: &SourceFile) -> Result<Status, Error> {
        let mutants = pit::parse(xml)?;
        let project = self.project()?;
        let is_wanted = |status: &str| {
            self.status
                .iter()
                .any(|name| ["all", status].iter().any(|it| name.eq_ignore_ascii_case(it)))
        };
        let mappings = pit::map(&mutants, &Classes::of(&project.workspace));
        let wanted = mutants.iter().zip(mappings).filter(|(mutant, _)| is_wanted(&mutant.status));
        let candidates = wanted.map(|(mutant, mapping)| {
            Candidate::of_entry(&project, &mutant.entry, "PIT", Some(&mutant.status), mapping)
        });
        let marked_equivalent =
            mutants.iter().filter(|mutant| mutant.status == "EQUIVALENT").count();
        let detected = mutants.iter().filter(|mutant| !is_undetected(&mutant.status)).count()
            - marked_equivalent;
        let tally = Tally {
            tool: "PIT".into(),
            mutants: mutants.len(),
            detected: Some(detected),
            marked_equivalent,
        };

        // A shard knows only some verdicts, and a report with only those would look complete.
        let writes_back = self.judging.run.shard.is_none();
        if let Some(out) = self.judging.output.out.as_ref().filter(|_| writes_back) {
            Folder::open(out)?.claim(PIT_REPORT)?;
        }
        let (report, mut folder) = self.judge(&project, candidates.collect(), tally)?;
        let written = folder.as_mut().filter(|_| writes_back).map_or(Ok(()), |folder| {
            let proved: FxHashSet<_> = report
                .results
                .iter()
                .filter(|r| is_proved_survivor(r))
                .map(|r| &r.change.id)
                .collect();
            let marked = pit::mark_equivalent(
                xml,
                mutants.iter().filter(|mutant| proved.contains(&mutant.entry.id)),
            );
            folder.write(PIT_REPORT, |out| out.write_all(&marked))
        });
        let status = self.finish(&report, &project, folder)?;
        written.and(Ok(status))
    }

    fn major(&self, log: &SourceFile) -> Result<Status, Error> {
        let mutants = major::parse(log)?;
        let project = self.project()?;
        let mappings = major::map(&mutants, &Classes::of(&project.workspace));
        let candidates = mutants.iter().zip(mappings).map(|(mutant, mapping)| {
            Candidate::of_entry(&project, &mutant.entry, "Major", None, mapping)
        });
        let tally = Tally { tool: "Major".into(), mutants: mutants.len(), ..Tally::default() };
        let (report, folder) = self.judge(&project, candidates.collect(), tally)?;
        self.finish(&report, &project, folder)
    }

    fn mujava(&self, results: &Path) -> Result<Status, Error> {
        let subjects = mujava::read(results)?;
        let project = Project::of_mujava(&subjects, &self.source)?;
        let mut candidates = Vec::new();
        for subject in &subjects {
            candidates.extend(Candidate::of_mujava(&project, subject)?);
        }
        let tally = Tally { tool: "muJava".into(), mutants: candidates.len(), ..Tally::default() };
        let (report, folder) = self.judge(&project, candidates, tally)?;
        self.finish(&report, &project, folder)
    }

    fn project(&self) -> Result<Project, Error> {
        if self.source.is_empty() {
            return Err(Error::Input(
                "name the Java source of this report with --source, such as --source src/main/java"
                    .into(),
            ));
        }
        Project::load(&self.source, None)
    }

    fn judge(
        &self,
        project: &Project,
        mut candidates: Vec<Candidate>,
        tally: Tally,
    ) -> Result<(Report, Option<Folder>), Error> {
        let scope = Scope::new(project, self.judging.target.target())?;
        if let Some(entry) = scope.entry {
            // A mutant that --method never reaches would be equivalent there, and mislead.
            let reached: FxHashSet<_> =
                CallGraph::reachable(project.program(), entry).into_iter().collect();
            let is_reached = |choice: &Candidate| {
                let changed = choice
                    .program(project)
                    .map(|mutant| mutant.changed().collect::<Vec<_>>())
                    .unwrap_or_default();
                changed.is_empty() || changed.iter().any(|method| reached.contains(method))
            };
            candidates.retain(|candidate| candidate.choices().iter().any(is_reached));
        }
        candidates
            .sort_by(|a, b| (&a.change.file, a.change.line).cmp(&(&b.change.file, b.change.line)));
        let (Report { mut run, results, warnings, .. }, folder) =
            judging::judge(&self.judging, project, &scope, candidates)?;
        run.tally = Some(tally);
        Ok((Report::new(run, results, warnings), folder))
    }

    fn finish(
        &self,
        report: &Report,
        project: &Project,
        folder: Option<Folder>,
    ) -> Result<Status, Error> {
        let reasons = report.results.iter().filter_map(|record| record.finding.reason.as_ref());
        let unmatched = reasons.filter(|reason| reason.starts_with(MISMATCH)).count();
        if unmatched > 0 {
            let all = report.results.len();
            terminal::note(&format!("warning: {MISMATCH} in {unmatched} of {all} entries"));
        }
        finish::finish(report, finish::Origin::Run(project), folder, &self.judging.output)
    }
}
