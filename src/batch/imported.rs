//! The candidates for the mutants that another tool made.

use std::path::{Path, PathBuf};

use rayon::iter::{IntoParallelRefIterator, ParallelIterator};

use super::sources::{self, Source};
use super::{Candidate, Error, Mutation, Project, file_name, place};
use crate::detect::Verdict;
use crate::import::{Entry, Mapping, mujava};
use crate::java::{Edit, SourceFile};
use crate::mutate::rewrite::{one_line, replacement_line};
use crate::report::record::{Alternative, Change, Finding, Imported};

/// How the reason starts for an entry that the source has no code for.
pub const MISMATCH: &str = "the report does not match the source";

impl Candidate {
    /// An entry of a PIT or Major report. If it may be any of several edits, the first is shown.
    pub fn of_entry(
        project: &Project,
        entry: &Entry,
        tool: &str,
        status: Option<&str>,
        mapping: Mapping,
    ) -> Candidate {
        let named = |place: Change, candidates| Change {
            id: entry.id.clone(),
            class: entry.class.clone(),
            method: entry.method.clone(),
            operator: Some(entry.operator.clone()),
            imported: Some(Imported {
                tool: tool.into(),
                status: status.map(String::from),
                description: Some(entry.description.clone()),
                candidates,
            }),
            ..place
        };
        let settled = |place: Change, verdict, reason| Candidate {
            change: named(
                Change { replacement: format!("/* {} */", entry.description), ..place },
                Vec::new(),
            ),
            mutation: Mutation::Settled(Box::new(Finding::because(verdict, reason))),
        };
        match mapping {
            Mapping::OneOf { file, edits } => {
                let mut choices: Vec<_> =
                    edits.into_iter().map(|edit| of_edit(project, file, edit)).collect();
                if choices.len() == 1 {
                    let Candidate { change, mutation } = choices.remove(0);
                    return Candidate { change: named(change, Vec::new()), mutation };
                }
                let first = choices.first().map(|first| first.change.clone()).unwrap_or_default();
                let candidates =
                    choices.iter().map(|choice| Alternative::of(&choice.change)).collect();
                Candidate { change: named(first, candidates), mutation: Mutation::OneOf(choices) }
            }
            Mapping::Inexpressible { file, span, reason } => {
                let source = project.source(file);
                let change = Change { original: one_line(source, span), ..place(source, span) };
                settled(change, Verdict::Unsupported, reason)
            }
            Mapping::Unmatched { file, reason } => {
                let source = file.map(|file| project.source(file));
                let change =
                    match source.and_then(|source| Some((source, source.code_span(entry.line)?))) {
                        Some((source, span)) => {
                            Change { original: source.slice(span).into(), ..place(source, span) }
                        }
                        None => {
                            let file = source.map_or_else(
                                || file_name(&entry.class),
                                |source| source.path.to_string_lossy().into(),
                            );
                            Change {
                                file,
                                line: entry.line,
                                column: 1,
                                end_line: entry.line,
                                end_column: 1,
                                ..Change::default()
                            }
                        }
                    };
                settled(change, Verdict::Unknown, format!("{MISMATCH}: {reason}"))
            }
        }
    }

    /// The mutants of one class in a muJava folder. The project must hold its original.
    pub fn of_mujava(
        project: &Project,
        subject: &mujava::Subject,
    ) -> Result<Vec<Candidate>, Error> {
        let file = position(project, &subject.original)?;
        let of_mutant = |mutant: &mujava::Mutant| {
            let candidate = SourceFile::read(&mutant.path)
                .map_err(Error::from)
                .and_then(|source| Candidate::of_file(project, file, mutant.id.clone(), source));
            let mut candidate = candidate.unwrap_or_else(|cause| {
                let original = project.source(file);
                let class = original.path.file_stem().unwrap_or_default().to_string_lossy().into();
                let change = Change {
                    id: mutant.id.clone(),
                    class,
                    method: mutant.method.clone(),
                    ..place(original, Default::default())
                };
                let finding = Finding::because(
                    Verdict::Unknown,
                    format!("the mutant cannot be read: {cause}"),
                );
                Candidate { change, mutation: Mutation::Settled(Box::new(finding)) }
            });
            candidate.change.operator = Some(mutant.operator.clone());
            candidate.change.imported = Some(Imported {
                tool: "muJava".into(),
                description: mutant.description.clone(),
                ..Imported::default()
            });
            candidate
        };
        Ok(subject.mutants.par_iter().map(of_mutant).collect())
    }
}

/// The finding of an entry that is one of several changes: their verdict, if they all have the same.
pub fn agreed(choices: &[Candidate], findings: Vec<Finding>) -> Finding {
    let described = |(Candidate { change, .. }, finding): (&Candidate, &Finding)| {
        let Change { line, column, original, replacement, .. } = change;
        format!("`{original}` => `{replacement}` at {line}:{column} is {}", finding.verdict)
    };
    let each = choices.iter().zip(&findings).map(described).collect::<Vec<_>>().join("; ");
    let doubt = format!("the report does not say which of {} changes it means", choices.len());
    let agree = findings.windows(2).all(|pair| pair[0].verdict == pair[1].verdict);
    match findings.into_iter().next().filter(|_| agree) {
        None => Finding::because(Verdict::Unknown, format!("{doubt}, and they disagree: {each}")),
        Some(first) => {
            let own = first
                .reason
                .as_ref()
                .map(|reason| format!("; for the first, {reason}"))
                .unwrap_or_default();
            Finding {
                reason: Some(format!("{doubt}, but they agree: {each}{own}")),
                fingerprint: None,
                ..first
            }
        }
    }
}

impl Project {
    /// muJava's originals, and the other classes among `paths`. A file of an original's name is
    /// only compared with it, by translation, since muJava reformats its copy.
    pub fn of_mujava(subjects: &[mujava::Subject], paths: &[PathBuf]) -> Result<Project, Error> {
        let mut warnings = Vec::new();
        let originals: Vec<_> = subjects.iter().map(|subject| subject.original.clone()).collect();
        let namesake = |source: &Source| {
            originals.iter().find(|path| path.file_name() == source.file.path.file_name())
        };
        let (copies, others): (Vec<_>, Vec<_>) = sources::read(paths, &mut warnings)?
            .into_iter()
            .partition(|source| namesake(source).is_some());
        let given = sources::read(&originals, &mut warnings)?.into_iter().chain(others).collect();
        let mut project = Project::of_classes(given, warnings)?;
        for (copy, original) in copies.iter().filter_map(|copy| Some((&copy.file, namesake(copy)?)))
        {
            let class_folder = original.ancestors().nth(2).map(sources::identity);
            if class_folder.is_some_and(|folder| sources::identity(&copy.path).starts_with(folder))
            {
                continue;
            }
            let program =
                project.workspace.replace_file(position(&project, original)?, copy.clone());
            if !program.is_ok_and(|program| program.changed().next().is_none()) {
                project.warnings.push(Error::Input(format!(
                    "{MISMATCH}: {} differs from {}, against which the mutants are judged",
                    copy.path.display(),
                    original.display()
                )));
            }
        }
        for mujava::Subject { original, uncompiled, .. } in
            subjects.iter().filter(|subject| subject.uncompiled > 0)
        {
            project.warnings.push(Error::Input(format!(
                "{}: {uncompiled} logged mutants have no folder, as they did not compile, and are left out",
                original.display()
            )));
        }
        Ok(project)
    }
}

fn position(project: &Project, path: &Path) -> Result<usize, Error> {
    let found = project.sources().position(|source| source.path == path);
    found.ok_or_else(|| Error::Input(format!("{} could not be loaded", path.display())))
}

fn of_edit(project: &Project, file: usize, edit: Edit) -> Candidate {
    let source = project.source(file);
    let change = Change {
        original: one_line(source, edit.span),
        replacement: replacement_line(&edit),
        ..place(source, edit.span)
    };
    Candidate { change, mutation: Mutation::Edit { file, edit } }
}
