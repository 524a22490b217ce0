//! Runs the eqmut binary, and reads its JSON.

use std::ffi::OsStr;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use eqmut::Verdict;
use serde::Deserialize;
use serde_json::Value;
use wait4::Wait4;

pub struct Eqmut(pub PathBuf);

/// One finished run.
pub struct Run {
    pub results: Vec<Judged>,
    pub cost: Cost,
}

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub seconds: f64,
    /// Of eqmut and its solvers together.
    pub cpu_seconds: f64,
    /// Of the largest process, be it eqmut or a solver.
    pub peak_bytes: u64,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Judged {
    pub id: String,
    pub operator: Option<String>,
    pub replacement: String,
    pub verdict: Verdict,
    pub decided_by: Option<String>,
    pub reason: Option<String>,
    pub witness: Option<Value>,
}

/// Exit status 2: eqmut did not accept its input.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refused(pub String);

impl Eqmut {
    pub fn check(&self, sources: &[impl AsRef<Path>], flags: &[impl AsRef<OsStr>]) -> Result<Run> {
        let sources = sources.iter().map(AsRef::as_ref);
        judge(Command::new(&self.0).arg("check").args(sources).args(flags))
    }

    pub fn compare(&self, original: &Path, mutant: &Path, flags: &[&str]) -> Result<Run> {
        judge(Command::new(&self.0).arg("compare").args([original, mutant]).args(flags))
    }

    pub fn triage(&self, report: &Path, flags: &[&str]) -> Result<Run> {
        judge(Command::new(&self.0).arg("triage").arg(report).args(flags))
    }

    /// Runs any command, and gives what it printed.
    pub fn measure(&self, arguments: &[String]) -> Result<(String, Cost)> {
        measure(Command::new(&self.0).args(arguments))
    }
}

fn judge(command: &mut Command) -> Result<Run> {
    #[derive(Deserialize)]
    struct Report {
        results: Vec<Judged>,
    }

    let (output, cost) = measure(command.args(["--format", "json"]))?;
    let report: Report = serde_json::from_str(&output)
        .with_context(|| format!("cannot read what {command:?} printed"))?;
    Ok(Run { results: report.results, cost })
}

fn measure(command: &mut Command) -> Result<(String, Cost)> {
    // Files, not pipes, so that nothing here competes for a core while the clock runs.
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    // On Linux a child's peak memory starts from that of this process, which this resets.
    let _ = std::fs::write("/proc/self/clear_refs", "5");
    let start = Instant::now();
    let used = (command.spawn().and_then(|mut child| child.wait4()))
        .with_context(|| format!("cannot run {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();

    errors.rewind()?;
    output.rewind()?;
    match used.status.code() {
        Some(0) => {}
        Some(2) => bail!(Refused(io::read_to_string(errors)?)),
        _ => bail!("{command:?} ended with {}\n{}", used.status, io::read_to_string(errors)?),
    }
    let cpu_seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
    let cost = Cost { seconds, cpu_seconds, peak_bytes: used.rusage.maxrss };
    Ok((io::read_to_string(output)?, cost))
}

impl Run {
    pub fn count(&self, wanted: impl Fn(Verdict) -> bool) -> usize {
        self.results.iter().filter(|result| wanted(result.verdict)).count()
    }
}

impl Cost {
    pub fn megabytes(&self) -> u64 {
        self.peak_bytes.div_ceil(1_000_000)
    }
}
