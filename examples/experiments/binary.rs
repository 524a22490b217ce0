//! Runs the eqmut binary, and reads its JSON.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use eqmut::Verdict;
use serde::Deserialize;
use serde_json::Value;

use crate::cost::{self, Cost};

pub struct Eqmut(pub PathBuf);

/// One finished run.
pub struct Run {
    pub results: Vec<Judged>,
    pub cost: Cost,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Judged {
    pub id: String,
    pub operator: Option<String>,
    pub replacement: String,
    pub verdict: Verdict,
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

    /// As `check`, with a folder at the front of `PATH`.
    pub fn check_with_tools(&self, tools: &Path, source: &Path, flags: &[&str]) -> Result<Run> {
        let path = env::var_os("PATH").unwrap_or_default();
        let path = env::join_paths([tools.to_owned()].into_iter().chain(env::split_paths(&path)))?;
        judge(Command::new(&self.0).env("PATH", path).arg("check").arg(source).args(flags))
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
    let (ended, cost) = cost::measure(command)?;
    match ended.status.code() {
        Some(0) => Ok((ended.output, cost)),
        Some(2) => bail!(Refused(ended.errors)),
        _ => bail!("{command:?} ended with {}\n{}", ended.status, ended.errors),
    }
}

impl Run {
    pub fn count(&self, wanted: impl Fn(Verdict) -> bool) -> usize {
        self.results.iter().filter(|result| wanted(result.verdict)).count()
    }
}
