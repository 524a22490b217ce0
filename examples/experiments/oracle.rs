//! Real test suites as the oracle: a mutant that a project's own tests kill is not equivalent.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use eqmut::Verdict;
use serde::Deserialize;

use crate::binary::Eqmut;
use crate::table::{Table, cells};

/// Only proofs matter here. With no trial runs, no kill comes before a proof that is wrong.
const PROOFS_ALONE: &str =
    "--status KILLED --solver-only --proofs-first --jvm off --nd-max 2 --format json";

#[derive(clap::Args)]
pub struct Arguments {
    /// The folders of Maven projects. PIT runs in each that has no report yet
    #[arg(required = true)]
    projects: Vec<PathBuf>,
    /// The killed mutants that are equivalent all the same, as a file of accepted mutants
    #[arg(long)]
    exceptions: Option<PathBuf>,
    #[arg(long)]
    out: PathBuf,
    /// PIT's version
    #[arg(long, default_value = "1.30.2")]
    pit: String,
    /// PIT's mutators
    #[arg(long, default_value = "ALL")]
    mutators: String,
    /// eqmut's time for one mutant
    #[arg(long, default_value = "0.1")]
    timeout: String,
    #[arg(long)]
    jobs: Option<String>,
}

#[derive(Deserialize)]
struct Report {
    results: Vec<Killed>,
}

/// eqmut's result for a mutant that a test has killed.
#[derive(Deserialize)]
struct Killed {
    id: String,
    file: String,
    line: usize,
    original: String,
    replacement: String,
    verdict: Verdict,
    reason: Option<String>,
    #[serde(default)]
    assumes: Vec<String>,
    /// The reason in the file of exceptions.
    accepted: Option<String>,
}

pub fn run(eqmut: &Eqmut, arguments: &Arguments) -> Result<()> {
    let mut table = Table::new(cells![
        "project",
        "killed",
        "with a source change",
        "equivalent",
        "not excepted",
        "CPU seconds"
    ]);
    let mut unexplained = 0;
    for project in &arguments.projects {
        let folder = (project.canonicalize())
            .with_context(|| format!("cannot open {}", project.display()))?;
        let name = folder.file_name().unwrap_or_default().display().to_string();
        if !has_report(&folder) {
            run_pit(&folder, arguments)?;
        }
        let (output, cost) = eqmut.measure(&triage(&folder, arguments))?;
        crate::files::replace(&arguments.out.join(format!("{name}.json")), &output)?;
        let Report { results } = serde_json::from_str(&output)
            .with_context(|| format!("cannot read eqmut's results for {name}"))?;
        ensure!(!results.is_empty(), "the tests of {name} have killed no mutant");

        let proved = Vec::from_iter(results.iter().filter(|it| it.verdict == Verdict::Equivalent));
        proved.iter().for_each(|mutant| println!("{}", mutant.describe()));
        let disputed = proved.iter().filter(|it| it.accepted.is_none()).count();
        // An entry that has no place in the source has a comment as its replacement.
        let placed = results.iter().filter(|it| !it.replacement.starts_with("/*")).count();
        let seconds = format!("{:.0}", cost.cpu_seconds);
        table.push(cells![name, results.len(), placed, proved.len(), disputed, seconds]);
        unexplained += disputed;
    }
    table.publish(&arguments.out, "oracle")?;
    ensure!(
        unexplained == 0,
        "{unexplained} mutants that a test kills are `equivalent`. Read each: it is a fault of \
         eqmut's, or an exception to record in a file of accepted mutants, which EXCEPTIONS names"
    );
    Ok(())
}

/// In any module.
fn has_report(project: &Path) -> bool {
    let files = walkdir::WalkDir::new(project).into_iter().flatten();
    // A run that was interrupted leaves a report with no end.
    files.filter(|file| file.path().ends_with("target/pit-reports/mutations.xml")).any(|file| {
        std::fs::read(file.path()).is_ok_and(|it| it.trim_ascii_end().ends_with(b"</mutations>"))
    })
}

fn run_pit(project: &Path, Arguments { pit, mutators, .. }: &Arguments) -> Result<()> {
    let goal = format!("org.pitest:pitest-maven:{pit}:mutationCoverage");
    let status = Command::new("mvn")
        .args(["--batch-mode", "--quiet", "test-compile", &goal, "-DoutputFormats=XML"])
        .args(["-DtimestampedReports=false", &format!("-Dmutators={mutators}")])
        .current_dir(project)
        .status()
        .context("cannot run mvn")?;
    ensure!(status.success(), "PIT has failed in {} ({status})", project.display());
    Ok(())
}

fn triage(project: &Path, arguments: &Arguments) -> Vec<String> {
    // In the default folder, these results would replace those of the survivors.
    let out = arguments.out.join(project.file_name().unwrap_or_default());
    let mut words = cells!["triage", project.display(), "--timeout", arguments.timeout];
    words.extend(cells!["--out", out.display()]);
    words.extend(arguments.exceptions.iter().flat_map(|it| cells!["--accepted", it.display()]));
    words.extend(arguments.jobs.iter().flat_map(|jobs| cells!["--jobs", jobs]));
    words.extend(PROOFS_ALONE.split(' ').map(str::to_owned));
    words
}

impl Killed {
    fn describe(&self) -> String {
        let Killed { id, file, line, original, replacement, .. } = self;
        let mut lines = vec![format!("{file}:{line} {id}: {original}  =>  {replacement}")];
        lines.extend(self.reason.iter().map(|reason| format!("proof: {reason}")));
        lines.extend(self.assumes.iter().map(|sentence| format!("assumes: {sentence}")));
        lines.push(match &self.accepted {
            Some(reason) => format!("exception: {reason}"),
            None => "NOT AN EXCEPTION".to_owned(),
        });
        lines.join("\n    ")
    }
}
