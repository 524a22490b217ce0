//! Decides which of an earlier run's findings still hold.

use std::path::PathBuf;

use super::dependencies::{Dependencies, Footprint};
use super::digest::{Digest, Hasher, hex};
use super::journal::{Entry, Journal};
use super::workers::contain;
use super::{Candidate, Error, Folder, Mutation, Project, ResolvedTarget};
use crate::detect::Settings;
use crate::jvm;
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
}

/// Everything that shapes one batch's findings.
pub struct Key {
    footprint: Footprint,
    model_stems: Vec<Option<PathBuf>>,
}

impl<'a> Reuse<'a> {
    pub fn open(
        folder: &mut Folder,
        project: &'a Project,
        resolved: &'a ResolvedTarget,
        settings: &Settings,
        jvm: &jvm::Options,
    ) -> Result<Reuse<'a>, Error> {
        // Another build may judge otherwise, even if it has the same version number.
        let program = std::env::current_exe().and_then(std::fs::metadata).ok();
        let build = program.map(|file| (file.len(), file.modified().ok()));
        Ok(Reuse {
            project,
            resolved,
            journal: Journal::open(folder)?,
            dependencies: Dependencies::of(project.program()),
            judge: Hasher::default().add((build, settings, &resolved.target)).finish(),
            everything: project.digest(),
            whole_program: hex(Hasher::default().add((project.digest(), jvm.stamp())).finish()),
        })
    }

    /// The order counts, since a mutant may be killed by the witness of one before it.
    pub fn key(&self, batch: &[&Candidate], model_stems: Vec<Option<PathBuf>>) -> Key {
        let mut meaning = Hasher::default();
        meaning.add(self.judge);
        let mut footprint = Footprint::default();
        for candidate in batch {
            meaning.add((&candidate.change.original, &candidate.change.replacement));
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

    pub fn find(&self, key: &Key) -> Option<Vec<Finding>> {
        let Entry { placement, whole_program, findings, .. } =
            self.journal.find(&hex(key.footprint.meaning))?;
        let is_whole = findings.len() == key.model_stems.len();
        let is_in_place = placement.is_none_or(|placement| placement == key.placement(&findings));
        let is_current = whole_program.is_none_or(|hash| hash == self.whole_program);
        (is_whole && is_in_place && is_current).then_some(findings)
    }

    pub fn keep(&self, key: &Key, findings: &[Finding], asked_jvm: bool) -> Result<(), Error> {
        let cites_a_place = |finding: &Finding| {
            finding.model.is_some()
                || finding.reason.as_ref().is_some_and(|text| key.footprint.may_be_cited_in(text))
        };
        self.journal.append(&Entry {
            key: hex(key.footprint.meaning),
            placement: findings.iter().any(cites_a_place).then(|| key.placement(findings)),
            whole_program: asked_jvm.then(|| self.whole_program.clone()),
            findings: findings.to_vec(),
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
