//! Triages reports on real projects, and checks each generated test with javac and JUnit.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use eqmut::Verdict;

use crate::binary::Eqmut;
use crate::table::{Table, cells};
use crate::verify::verify;

#[derive(clap::Args)]
pub struct Arguments {
    /// Each is REPORT,SOURCES or REPORT,SOURCES,CLASSPATH, with absolute paths in the class path
    #[arg(required = true)]
    projects: Vec<String>,
    #[arg(long)]
    out: PathBuf,
    #[arg(long)]
    timeout: Option<String>,
}

pub fn run(eqmut: &Eqmut, arguments: &Arguments) -> Result<()> {
    let mut table = Table::new(cells![
        "report",
        "mutants",
        "decided",
        "proved",
        "killed by a plain test",
        "share",
        "tests",
        "with reflection",
        "failing",
        "kills not confirmed",
        "seconds",
    ]);
    for (number, project) in arguments.projects.iter().enumerate() {
        let (report, rest) = project.split_once(',').context("expected REPORT,SOURCES")?;
        let (sources, libraries) = rest.split_once(',').unwrap_or((rest, ""));
        let out = arguments.out.join(number.to_string());
        let mut flags = vec!["--source", sources, "--jvm", "on", "--out"];
        flags.push(out.to_str().context("--out must be UTF-8")?);
        flags.extend(arguments.timeout.iter().flat_map(|seconds| ["--timeout", seconds]));
        flags.extend(if libraries.is_empty() { vec![] } else { vec!["--classpath", libraries] });
        let run = eqmut.triage(Path::new(report), &flags)?;
        let verified = verify(Path::new("."), Path::new(sources), &out, libraries)?;
        verified.failures.iter().for_each(|failure| eprintln!("fails on the original: {failure}"));
        verified
            .missed
            .iter()
            .for_each(|id| eprintln!("{report}: the test of {id} does not kill it"));
        let (mutants, killed) = (run.results.len(), verified.killed.len());
        table.push(cells![
            report,
            mutants,
            run.count(|it| matches!(
                it,
                Verdict::Killable | Verdict::Diverges | Verdict::Equivalent
            )),
            run.count(|it| it == Verdict::Equivalent),
            killed,
            format!("{:.1}%", 100.0 * killed as f64 / mutants as f64),
            verified.tests,
            verified.tests_with_reflection,
            verified.failures.len(),
            verified.missed.len(),
            format!("{:.0}", run.cost.seconds),
        ]);
    }
    table.publish(&arguments.out, "kills")
}
