//! The triage of PIT's reports, and the reports that are written back.

use rustc_hash::FxHashSet;

use super::{Triage, adding};
use crate::batch::{Candidate, Error, Folder, Shard};
use crate::cli::{Status, terminal};
use crate::import::build::Build;
use crate::import::{Classes, pit};
use crate::java::SourceFile;
use crate::report::correction::{Tally, is_proved_survivor, is_undetected};

/// One `mutations.xml`.
pub struct Input {
    pub xml: SourceFile,
    /// Its name under `--out`.
    pub written_as: String,
}

impl Triage {
    pub(super) fn pit(&self, inputs: &[Input], build: Option<&Build>) -> Result<Status, Error> {
        let reports = inputs.iter().map(|input| pit::parse(&input.xml));
        let reports = reports.collect::<Result<Vec<_>, _>>()?;
        let mutants = reports.concat();
        let project = self.project()?;
        let is_wanted = |status: &str| {
            let mut names = self.status.iter();
            names.any(|name| ["all", status].iter().any(|it| name.eq_ignore_ascii_case(it)))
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
        let mut tally = tally(&mutants);
        let shard = self.judging.run.shard;
        if shard.is_some() {
            let unjudged = std::mem::take(&mut unjudged);
            tally.unjudged = if shard.is_some_and(Shard::is_first) { unjudged } else { Vec::new() };
        }

        // A shard knows only some verdicts, and a report with only those would look complete.
        let written_back = if shard.is_none() { inputs } else { &[] };
        if let Some(out) = &self.judging.output.out {
            let mut folder = Folder::open(out)?;
            written_back.iter().try_for_each(|input| folder.claim(&input.written_as).map(drop))?;
        }
        let (report, mut folder) = self.judge(&project, candidates, tally)?;
        let proved = report.results.iter().filter(|record| is_proved_survivor(record));
        let proved: FxHashSet<_> = proved.map(|it| (&it.change.class, &it.change.id)).collect();
        let written = folder.iter_mut().try_for_each(|folder| {
            written_back.iter().zip(&reports).try_for_each(|(input, mutants)| {
                let own =
                    mutants.iter().filter(|it| proved.contains(&(&it.entry.class, &it.entry.id)));
                let marked = pit::mark_equivalent(&input.xml, own);
                folder.write(&input.written_as, |out| out.write_all(&marked))
            })
        });
        let tests = folder.as_ref().map(|folder| folder.path().join("tests"));
        let status = self.finish(&report, &project, &unjudged, folder)?;
        written?;
        if let Some(out) = &self.judging.output.out {
            let has_tests = tests.as_ref().is_some_and(|tests| tests.is_dir());
            let what = if has_tests { "report.html and tests/ are" } else { "report.html is" };
            terminal::note(&format!("{what} in {}", out.display()));
        }
        if let Some((tests, build)) = tests.zip(build).filter(|_| self.add_tests) {
            adding::add_tests(&tests, &report, build)?;
        }
        Ok(status)
    }
}

fn tally(mutants: &[pit::Mutant]) -> Tally {
    let marked_equivalent = mutants.iter().filter(|mutant| mutant.status == "EQUIVALENT").count();
    let detected = mutants.iter().filter(|mutant| !is_undetected(&mutant.status)).count();
    Tally {
        tool: "PIT".into(),
        mutants: mutants.len(),
        detected: Some(detected - marked_equivalent),
        marked_equivalent,
        unjudged: Vec::new(),
    }
}
