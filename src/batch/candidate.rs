//! One mutant to judge, whichever tool made it.

use super::digest::{Digest, Hasher};
use super::{Error, Project, ResolvedTarget};
use crate::detect::Verdict;
use crate::ir::{Method, Program};
use crate::java::{self, Edit, SourceFile, Span};
use crate::mutate::Mutant;
use crate::report::record::{Change, Finding};

/// It holds only the change; the mutant's program is made when it is judged, and dropped after.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub change: Change,
    pub mutation: Mutation,
}

/// A `file` is a position among the project's sources.
#[derive(Clone, Debug)]
pub enum Mutation {
    Edit {
        file: usize,
        edit: Edit,
    },
    /// The whole of a file's new text.
    File {
        file: usize,
        source: Box<SourceFile>,
    },
    /// One of these, none of which is `OneOf` itself: a report does not say which.
    OneOf(Vec<Candidate>),
    /// Nothing to judge, as for a report's entry that matches no source.
    Settled(Box<Finding>),
}

impl Candidate {
    pub fn of_mutant(project: &Project, file: usize, mutant: Mutant) -> Candidate {
        let Mutant { id, operator, class, method, edit, original, replacement, .. } = mutant;
        let change = Change {
            id,
            class,
            method,
            operator: Some(operator.to_string()),
            original,
            replacement,
            ..place(project.source(file), edit.span)
        };
        Candidate { change, mutation: Mutation::Edit { file, edit } }
    }

    /// The other side of a comparison with a project's only file.
    pub fn of_pair(
        project: &Project,
        resolved: &ResolvedTarget,
        source: SourceFile,
    ) -> Result<Candidate, Error> {
        let mut candidate = Candidate::of_file(project, 0, "mutant".into(), source)?;
        // Equal files differ in no method.
        if let Some(entry) = resolved.entry.filter(|_| candidate.change.method.is_empty()) {
            let Method { class, name, .. } = project.program().method(entry);
            (candidate.change.class, candidate.change.method) = (class.to_string(), name.clone());
        }
        Ok(candidate)
    }

    /// Another version of a file, described by where it differs. Fails if it is not valid Java.
    pub fn of_file(
        project: &Project,
        file: usize,
        id: String,
        source: SourceFile,
    ) -> Result<Candidate, Error> {
        let mutant = project.workspace.replace_file(file, source.clone())?;
        let original = project.source(file);
        let Edit { span, replacement } = java::difference(original, &source);
        let method = project.workspace.method_at(file, span.start).or(mutant.changed().next());
        let method = method.map(|id| mutant.method(id));
        let change = Change {
            id,
            class: method.map(|method| method.class.to_string()).unwrap_or_default(),
            method: method.map(|method| method.name.clone()).unwrap_or_default(),
            original: original.slice(span).to_owned(),
            replacement,
            ..place(original, span)
        };
        Ok(Candidate { change, mutation: Mutation::File { file, source: Box::new(source) } })
    }

    /// The changes that it may be: itself, unless it is one of several.
    pub fn choices(&self) -> &[Candidate] {
        match &self.mutation {
            Mutation::OneOf(choices) => choices,
            _ => std::slice::from_ref(self),
        }
    }

    /// Its file, and the edit that makes it there. `None` unless it is one definite change.
    pub fn edit(&self, project: &Project) -> Option<(usize, Edit)> {
        match &self.mutation {
            Mutation::Edit { file, edit } => Some((*file, edit.clone())),
            Mutation::File { file, source } => {
                let original = project.source(*file);
                let Edit { span, replacement } =
                    java::difference(original, &java::with_names_of(original, source));
                // The spaces keep its tokens from running into their neighbours.
                Some((*file, Edit { span, replacement: format!(" {replacement} ") }))
            }
            Mutation::OneOf(_) | Mutation::Settled(_) => None,
        }
    }

    /// The mutant's program, or, if there is none to judge, the finding that says why.
    pub fn program(&self, project: &Project) -> Result<Program, Box<Finding>> {
        let program = match &self.mutation {
            Mutation::Edit { file, edit } => project.workspace.mutant(*file, edit),
            Mutation::File { file, source } => {
                project.workspace.replace_file(*file, SourceFile::clone(source))
            }
            Mutation::OneOf(_) => {
                return Err(Box::new(Finding::because(
                    Verdict::Unknown,
                    "it is one of several changes",
                )));
            }
            Mutation::Settled(finding) => return Err(finding.clone()),
        };
        program.map_err(|cause| {
            Box::new(Finding::because(Verdict::Unknown, format!("not valid Java: {cause}")))
        })
    }

    pub(super) fn digest(&self) -> Digest {
        let mut hasher = Hasher::default();
        match &self.mutation {
            Mutation::Edit { file, edit } => hasher.add((file, edit)),
            Mutation::File { file, source } => hasher.add(file).add_bytes(source.text().as_bytes()),
            Mutation::OneOf(choices) => {
                hasher.add(choices.iter().map(Candidate::digest).collect::<Vec<_>>())
            }
            Mutation::Settled(finding) => hasher.add(finding),
        };
        hasher.add(&self.change).finish()
    }
}

/// A change with only its file and position filled in.
pub fn place(source: &SourceFile, span: Span) -> Change {
    let (line, column) = source.line_column(span.start);
    let (end_line, end_column) = source.line_column(span.end);
    let file = source.path.to_string_lossy().into_owned();
    Change { file, line, column, end_line, end_column, ..Change::default() }
}
