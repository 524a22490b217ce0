//! The project and the candidates of a muJava result folder.

use std::path::{Path, PathBuf};

use rayon::iter::{IntoParallelRefIterator, ParallelIterator};
use rustc_hash::FxHashSet;

use super::imported::MISMATCH;
use super::sources::{self, Source};
use super::{Candidate, Error, Mutation, Project, place};
use crate::detect::Verdict;
use crate::import::mujava::{Mutant, Subject};
use crate::java::{self, Charset, SourceFile};
use crate::report::record::{Change, Finding, Imported};

/// `paths` give the other classes, and the original of a class whose folder has none.
pub fn load(
    subjects: &[Subject],
    paths: &[PathBuf],
    encoding: Option<Charset>,
    class_path: &[PathBuf],
) -> Result<(Project, Vec<Candidate>), Error> {
    let mut warnings = Vec::new();
    let mut given = sources::read(paths, encoding, &mut warnings)?;
    let made = subjects.iter().flat_map(|subject| {
        subject.mutants.iter().map(|mutant| &mutant.path).chain(&subject.original)
    });
    let made: FxHashSet<_> = made.map(|path| sources::identity(path)).collect();
    // A mutant that is named as the source is taken at its word, and draws a warning below.
    given.retain(|source| source.is_named || !made.contains(&sources::identity(&source.file.path)));

    let (mut originals, mut copies) = (Vec::new(), Vec::new());
    for subject in subjects {
        let namesakes = take_namesakes(subject, &mut given, encoding);
        let original = match &subject.original {
            Some(path) => {
                copies.extend(namesakes.into_iter().map(|copy| (path, copy)));
                SourceFile::read_as(path, encoding)?
            }
            None => only_original(subject, namesakes)?,
        };
        originals.push(Source { file: original, is_named: true });
    }
    let paths: Vec<_> = originals.iter().map(|source| source.file.path.clone()).collect();
    let mut project =
        Project::of_classes(originals.into_iter().chain(given).collect(), class_path, warnings)?;
    for (original, copy) in copies {
        compare_copy(&mut project, original, copy)?;
    }
    let mut candidates = Vec::new();
    for (subject, original) in subjects.iter().zip(paths) {
        let file = position(&project, &original)?;
        let own = subject.mutants.par_iter().map(|it| candidate(&project, file, it, encoding));
        let own: Vec<_> = own.collect();
        project.warnings.extend(subject_warnings(&project, subject, &original, &own));
        candidates.extend(own);
    }
    Ok((project, candidates))
}

/// The given files that have the class's file name and its package.
fn take_namesakes(
    subject: &Subject,
    given: &mut Vec<Source>,
    encoding: Option<Charset>,
) -> Vec<SourceFile> {
    let package = |file: &SourceFile| {
        let unit = java::parse(file).ok()?;
        Some(unit.package.into_iter().map(|part| part.name).collect::<Vec<_>>())
    };
    let mut versions = subject.original.iter().chain(subject.mutants.iter().map(|it| &it.path));
    let wanted = versions.find_map(|path| package(&SourceFile::read_as(path, encoding).ok()?));
    let is_namesake = |Source { file, .. }: &mut Source| {
        file.path.file_name() == Some(&subject.file_name)
            && package(file).zip(wanted.as_ref()).is_none_or(|(own, wanted)| own == *wanted)
    };
    given.extract_if(.., is_namesake).map(|source| source.file).collect()
}

fn only_original(subject: &Subject, mut namesakes: Vec<SourceFile>) -> Result<SourceFile, Error> {
    let (folder, name) = (subject.folder.display(), subject.file_name.display());
    let problem = match &namesakes[..] {
        [_] => return Ok(namesakes.remove(0)),
        [] => format!("give the {name} that was mutated with --source"),
        [one, other, ..] => {
            format!("give --source only one of {} and {}", one.path.display(), other.path.display())
        }
    };
    Err(Error::Input(format!("{folder} has no original/{name}; {problem}")))
}

/// They are compared by translation, since muJava reformats its copy.
fn compare_copy(project: &mut Project, original: &Path, copy: SourceFile) -> Result<(), Error> {
    let message = format!(
        "{MISMATCH}: {} differs from {}, against which the mutants are judged",
        copy.path.display(),
        original.display()
    );
    let program = project.workspace.replace_file(position(project, original)?, copy);
    if !program.is_ok_and(|program| program.changed().next().is_none()) {
        project.warnings.push(Error::Input(message));
    }
    Ok(())
}

fn subject_warnings(
    project: &Project,
    subject: &Subject,
    original: &Path,
    candidates: &[Candidate],
) -> Vec<Error> {
    let (original, mut warnings) = (original.display(), Vec::new());
    if subject.uncompiled > 0 {
        warnings.push(format!(
            "{original}: {} logged mutants have no folder, as they did not compile, and are left out",
            subject.uncompiled
        ));
    }
    if subject.original.is_none() {
        let is_same = |candidate: &&Candidate| {
            candidate.program(project).is_ok_and(|program| program.changed().next().is_none())
        };
        let same: Vec<_> = candidates.par_iter().filter(is_same).map(|it| &*it.change.id).collect();
        if !same.is_empty() {
            warnings.push(format!(
                "{original} has the same code as the mutant {}; is it the original?",
                same.join(", ")
            ));
        }
    }
    warnings.into_iter().map(Error::Input).collect()
}

fn candidate(
    project: &Project,
    file: usize,
    mutant: &Mutant,
    encoding: Option<Charset>,
) -> Candidate {
    let candidate = SourceFile::read_as(&mutant.path, encoding)
        .map_err(Error::from)
        .and_then(|source| Candidate::of_file(project, file, mutant.id.clone(), source));
    let mut candidate = candidate.unwrap_or_else(|cause| {
        let original = project.source(file);
        let change = Change {
            id: mutant.id.clone(),
            class: original.path.file_stem().unwrap_or_default().to_string_lossy().into(),
            method: mutant.method.clone(),
            ..place(original, Default::default())
        };
        let reason = format!("the mutant cannot be read: {cause}");
        let finding = Finding::because(Verdict::Unknown, reason);
        Candidate { change, mutation: Mutation::Settled(Box::new(finding)) }
    });
    candidate.change.operator = Some(mutant.operator.clone());
    candidate.change.imported = Some(Imported {
        tool: "muJava".into(),
        description: mutant.description.clone(),
        ..Imported::default()
    });
    candidate
}

fn position(project: &Project, path: &Path) -> Result<usize, Error> {
    let found = project.sources().position(|source| source.path == path);
    found.ok_or_else(|| Error::Input(format!("{} could not be loaded", path.display())))
}
