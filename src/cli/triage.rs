//! `eqmut triage`

use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::PossibleValuesParser;
use rustc_hash::FxHashSet;

use super::args::{JudgingArgs, ReadingArgs};
use super::{Status, finish, judging, terminal};
use crate::batch::imported::MISMATCH;
use crate::batch::{self, Candidate, Error, Folder, Project, Scope, Shard};
use crate::import::pit::locate::PIT_REPORT;
use crate::import::{self, Classes, major, mujava, pit};
use crate::ir::CallGraph;
use crate::java::SourceFile;
use crate::report::correction::{Tally, is_proved_survivor, is_undetected};
use crate::report::record::{Change, Report};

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
    /// PIT's mutations.xml or its folder, Major's mutants.log, or muJava's result folder
    report: PathBuf,
    /// The Java source that was mutated; may be repeated. muJava's folder needs none if it has original/
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    source: Vec<PathBuf>,
    /// Which of PIT's mutants to judge
    #[arg(long, value_name = "LIST", value_delimiter = ',', ignore_case = true)]
    #[arg(default_value = "SURVIVED,NO_COVERAGE", value_parser = PossibleValuesParser::new(STATUSES))]
    status: Vec<String>,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    pub judging: JudgingArgs,
}

impl Triage {
    pub fn run(self) -> Result<Status, Error> {
        let found = pit::locate::newest(&self.report)?;
        if let Some(found) = found.as_ref().filter(|it| it.parent() != Some(&self.report)) {
            terminal::note(&format!("reading {}", found.display()));
        }
        let found = found.or(Some(self.report.join(MAJOR_LOG)).filter(|log| log.is_file()));
        let path = found.as_ref().unwrap_or(&self.report);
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
        let (mut candidates, mut unjudged) = (Vec::new(), Vec::new());
        for (pit::Mutant { entry, status, .. }, mapping) in mutants.iter().zip(mappings) {
            let candidate = Candidate::of_entry(&project, entry, "PIT", Some(status), mapping);
            if is_wanted(status) {
                candidates.push(candidate);
            } else {
                unjudged.push(candidate.change);
            }
        }
        unjudged.extend(self.remove_unreached(&project, &mut candidates)?);
        let is_first_shard = self.judging.run.shard.is_some_and(Shard::is_first);
        let marked_equivalent =
            mutants.iter().filter(|mutant| mutant.status == "EQUIVALENT").count();
        let detected = mutants.iter().filter(|mutant| !is_undetected(&mutant.status)).count()
            - marked_equivalent;
        let tally = Tally {
            tool: "PIT".into(),
            mutants: mutants.len(),
            detected: Some(detected),
            marked_equivalent,
            unjudged: if is_first_shard { unjudged.clone() } else { Vec::new() },
        };

        // A shard knows only some verdicts, and a report with only those would look complete.
        let writes_back = self.judging.run.shard.is_none();
        if let Some(out) = self.judging.output.out.as_ref().filter(|_| writes_back) {
            Folder::open(out)?.claim(PIT_REPORT)?;
        }
        let (report, mut folder) = self.judge(&project, candidates, tally)?;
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
        let unjudged = if writes_back { &unjudged[..] } else { &[] };
        let status = self.finish(&report, &project, unjudged, folder)?;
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
        self.judge_all(&project, candidates.collect(), tally)
    }

    fn mujava(&self, results: &Path) -> Result<Status, Error> {
        let subjects = mujava::read(results)?;
        let (project, candidates) = batch::mujava::load(
            &subjects,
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
        let scope = Scope::new(project, self.judging.target.target())?;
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
