//! Decides which of an earlier run's findings still hold.

use std::path::PathBuf;

use super::dependencies::{Dependencies, Footprint};
use super::digest::{Digest, Hasher, hex};
use super::journal::{Entry, Journal, Judged};
use super::worker::Job;
use super::workers::contain;
use super::{Candidate, Error, Folder, Mutation, Plan, Project, ResolvedTarget};
use crate::detect::{Pass, Settings};
use crate::jvm::Stage;
use crate::report::record::Finding;

pub struct Reuse<'a> {
    project: &'a Project,
    resolved: &'a ResolvedTarget,
    journal: Journal,
    dependencies: Dependencies<'a>,
    /// This build of eqmut, and the flags.
    judge: Digest,
    /// All sources.
    everything: Digest,
    /// All sources, the class path's files and the JDK.
    whole_program: String,
    stage: &'a Stage<'a>,
}

/// Everything that shapes one batch's findings.
pub struct Key {
    footprint: Footprint,
    model_stems: Vec<Option<PathBuf>>,
}

impl<'a> Reuse<'a> {
    pub fn open(
        folder: &mut Folder,
        plan: &Plan<'a>,
        stage: &'a Stage<'a>,
    ) -> Result<Reuse<'a>, Error> {
        let &Plan { project, resolved, ref jvm, .. } = plan;
        // The effort only chooses among the passes, so a quick run's work serves a full one.
        let settings = Settings { effort: None, ..plan.settings.clone() };
        // Another build may judge otherwise, even if it has the same version number.
        let program = std::env::current_exe().and_then(std::fs::metadata).ok();
        let build = program.map(|file| (file.len(), file.modified().ok()));
        Ok(Reuse {
            project,
            resolved,
            stage,
            journal: Journal::open(folder)?,
            dependencies: Dependencies::of(project.program()),
            judge: Hasher::default().add((build, settings, &resolved.target)).finish(),
            everything: project.digest(),
            whole_program: hex(Hasher::default().add((project.digest(), jvm.stamp())).finish()),
        })
    }

    /// The order counts, since a mutant may be killed by the witness of one before it.
    pub fn key(&self, pass: Pass, batch: &[Job], model_stems: Vec<Option<PathBuf>>) -> Key {
        let mut meaning = Hasher::default();
        meaning.add((self.judge, pass));
        let mut footprint = Footprint::default();
        for (candidate, lead) in batch {
            meaning.add((&candidate.change.original, &candidate.change.replacement, lead));
            match self.footprint(candidate) {
                Some(own) => {
                    meaning.add(own.meaning);
                    footprint.include(&own);
                }
                None => _ = meaning.add((self.everything, candidate.digest())),
            }
        }
        footprint.meaning = meaning.finish();
        Key { footprint, model_stems }
    }

    /// `None` where the mutant may depend on anything.
    fn footprint(&self, candidate: &Candidate) -> Option<Footprint> {
        let Mutation::Edit { .. } = candidate.mutation else { return None };
        let footprint = || {
            let mutant = candidate.program(self.project).ok()?;
            Some(self.dependencies.of_mutant(&mutant, self.resolved.entries(&mutant)))
        };
        contain(footprint).ok()?
    }

    pub fn find(&self, key: &Key) -> Option<Entry> {
        self.journal.find(&hex(key.footprint.meaning)).filter(|entry| {
            let Entry { placement, whole_program, lacked_jvm, findings, .. } = entry;
            findings.len() == key.model_stems.len()
                && placement.as_ref().is_none_or(|it| *it == key.placement(findings))
                && whole_program.as_ref().is_none_or(|hash| *hash == self.whole_program)
                // A JVM that did not start then may start now, though no file has changed.
                && !(*lacked_jvm && self.stage.can_start())
        })
    }

    pub fn keep(&self, key: &Key, judged: &[Judged], asked_jvm: bool) -> Result<(), Error> {
        let findings: Vec<Finding> = judged.iter().map(|it| it.finding.clone()).collect();
        let is_open = judged.iter().any(|it| it.lead.is_some());
        let cites_a_place = |finding: &Finding| {
            finding.model.is_some()
                || finding.reason.as_ref().is_some_and(|text| key.footprint.may_be_cited_in(text))
        };
        self.journal.append(&Entry {
            key: hex(key.footprint.meaning),
            placement: findings.iter().any(cites_a_place).then(|| key.placement(&findings)),
            whole_program: asked_jvm.then(|| self.whole_program.clone()),
            lacked_jvm: asked_jvm && self.stage.is_broken(),
            findings,
            leads: judged.iter().filter(|_| is_open).map(|it| it.lead).collect(),
        })
    }

    pub fn close(self, folder: &mut Folder) -> Result<(), Error> {
        self.journal.close(folder)
    }
}

impl Key {
    /// Covers the models' text, since another run may have removed or replaced them.
    fn placement(&self, findings: &[Finding]) -> String {
        let mut hasher = Hasher::default();
        hasher.add((self.footprint.layout, &self.model_stems));
        for model in findings.iter().filter_map(|finding| finding.model.as_ref()) {
            hasher.add_bytes(&std::fs::read(model).unwrap_or_default());
        }
        hex(hasher.finish())
    }
}
