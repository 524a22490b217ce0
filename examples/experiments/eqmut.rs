//! Runs the eqmut binary, and reads its JSON.

use std::ffi::OsStr;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, bail};
use serde::Deserialize;
use serde_json::Value;
use wait4::Wait4;

pub struct Eqmut(pub PathBuf);

/// One finished run.
pub struct Run {
    pub results: Vec<Judged>,
    pub seconds: f64,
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Killable,
    Diverges,
    Equivalent,
    Bounded,
    Unknown,
    Unsupported,
}

/// Exit status 2: eqmut did not accept its input.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Refused(pub String);

impl Eqmut {
    pub fn check(&self, sources: &[impl AsRef<Path>], flags: &[impl AsRef<OsStr>]) -> Result<Run> {
        let sources = sources.iter().map(AsRef::as_ref);
        measure(Command::new(&self.0).arg("check").args(sources).args(flags))
    }

    pub fn compare(&self, original: &Path, mutant: &Path, flags: &[&str]) -> Result<Run> {
        measure(Command::new(&self.0).arg("compare").args([original, mutant]).args(flags))
    }
}

fn measure(command: &mut Command) -> Result<Run> {
    #[derive(Deserialize)]
    struct Report {
        results: Vec<Judged>,
    }

    // Files, not pipes, so that nothing here competes for a core while the clock runs.
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.args(["--format", "json"]).stdin(Stdio::null());
    command.stdout(output.try_clone()?).stderr(errors.try_clone()?);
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
    let report: Report = serde_json::from_str(&io::read_to_string(output)?)
        .with_context(|| format!("cannot read what {command:?} printed"))?;
    Ok(Run { results: report.results, seconds, peak_bytes: used.rusage.maxrss })
}

impl Run {
    pub fn count(&self, wanted: impl Fn(Verdict) -> bool) -> usize {
        self.results.iter().filter(|result| wanted(result.verdict)).count()
    }
}

impl Verdict {
    pub const ALL: [Verdict; 6] = [
        Verdict::Killable,
        Verdict::Diverges,
        Verdict::Equivalent,
        Verdict::Bounded,
        Verdict::Unknown,
        Verdict::Unsupported,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub fn has_witness(self) -> bool {
        matches!(self, Verdict::Killable | Verdict::Diverges)
    }

    /// The paper's algorithm returns `true`.
    pub fn found_no_difference(self) -> bool {
        matches!(self, Verdict::Equivalent | Verdict::Bounded)
    }

    pub fn is_open(self) -> bool {
        matches!(self, Verdict::Unknown | Verdict::Unsupported)
    }

    pub fn is_decided(self) -> bool {
        self.has_witness() || self == Verdict::Equivalent
    }
}
