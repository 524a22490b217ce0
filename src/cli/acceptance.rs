//! The flags that read and extend the file of accepted mutants.

use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};

use super::terminal;
use crate::batch::{ACCEPTED_FILE, Accepted, Candidate, Error, Project};
use crate::detect::Verdict;
use crate::report::record::{Change, Record, Report};

const ALL: &str = "all";

#[derive(Args, Debug)]
#[command(next_help_heading = "Accepted mutants")]
pub struct AcceptanceArgs {
    /// The mutants that --fail-on passes over [default: eqmut-accepted.txt, if there is one]
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub accepted: Option<PathBuf>,
    /// Add mutants to that file: ID, CLASS:ID, or `all` that would fail the run (else all with a witness)
    #[arg(long, value_name = "IDS", value_delimiter = ',', requires = "reason")]
    pub accept: Vec<String>,
    /// Why the mutants of --accept need no test
    #[arg(long, value_name = "TEXT", requires = "accept", value_parser = reason)]
    pub reason: Option<String>,
}

fn reason(text: &str) -> Result<String, &'static str> {
    if text.trim().is_empty() { Err("a reason cannot be empty") } else { Ok(text.into()) }
}

fn is_named(change: &Change, name: &str) -> bool {
    let (class, id) = name.rsplit_once(':').unwrap_or(("", name));
    let is_of_class = change.class == class || change.class.ends_with(&format!(".{class}"));
    change.id == id && (class.is_empty() || is_of_class)
}

impl AcceptanceArgs {
    /// It comes before the work, so that a bad file or a wrong id costs no time.
    pub fn open(&self, candidates: &[Candidate]) -> Result<Accepted, Error> {
        for name in self.accept.iter().filter(|name| *name != ALL) {
            let changes = candidates.iter().map(|candidate| &candidate.change);
            let named: Vec<_> = changes.filter(|change| is_named(change, name)).collect();
            match named[..] {
                [_] => {}
                [] => return Err(Error::Input(format!("--accept: this run has no mutant {name}"))),
                [Change { class, id, .. }, ..] => {
                    return Err(Error::Input(format!(
                        "--accept: several classes have a mutant {name}; name one, as in {class}:{id}"
                    )));
                }
            }
        }
        let path = self.accepted.as_deref().unwrap_or(Path::new(ACCEPTED_FILE));
        Accepted::read(path, self.accepted.is_none() || !self.accept.is_empty())
    }

    /// Adds what `--accept` names, and marks the accepted results.
    pub fn apply(
        &self,
        mut accepted: Accepted,
        project: &Project,
        report: &mut Report,
        fail_on: &[Verdict],
    ) -> Result<(), Error> {
        for warning in accepted.stale(project) {
            log::warn!("{warning}");
            report.warnings.push(warning);
        }
        if let Some(reason) = &self.reason {
            let is_chosen = |Record { change, finding }: &&Record| {
                let fails = if fail_on.is_empty() {
                    finding.witness.is_some()
                } else {
                    fail_on.contains(&finding.verdict)
                };
                self.accept.iter().any(|name| is_named(change, name) || name == ALL && fails)
            };
            let chosen = report.results.iter().filter(is_chosen).map(|record| &record.change);
            let added = accepted.add(project, chosen, reason)?;
            terminal::note(&format!("accepted {added} more"));
        }
        accepted.mark(project, report.results.iter_mut().map(|record| &mut record.change));
        Ok(())
    }
}
