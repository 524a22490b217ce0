//! Which of eqmut's own mutants a run is about.

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use rustc_hash::FxHashSet;

use super::diff::ChangedLines;
use super::{Candidate, Error, Project, workers};
use crate::ir::{CallGraph, MethodId};
use crate::java::Span;
use crate::mutate::{self, Mutant, Operator};

pub struct Selection {
    pub operators: Vec<Operator>,
    /// Only the mutants of this method and of what it reaches.
    pub entry: Option<MethodId>,
    /// Only the mutants on the lines that a diff changes.
    pub diff: Option<ChangedLines>,
}

impl Selection {
    pub fn candidates(&self, project: &Project) -> Result<Vec<Candidate>, Error> {
        self.map(project, |file, mutant| Candidate::of_mutant(project, file, mutant))
    }

    /// Gives each mutant, with its file, to `convert`. The results are in source order.
    pub fn map<T: Send>(
        &self,
        project: &Project,
        convert: impl Fn(usize, Mutant) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let program = project.program();
        let methods: Option<FxHashSet<_>> =
            self.entry.map(|entry| CallGraph::reachable(program, entry).into_iter().collect());
        let paths: Option<FxHashSet<_>> = methods
            .as_ref()
            .map(|ids| ids.iter().map(|&id| &*program.method(id).source.path).collect());
        let lines = &self.diff;

        let is_wanted_file = |&file: &usize| {
            let path = project.source(file).path.to_string_lossy();
            paths.as_ref().is_none_or(|paths| paths.contains(&*path))
                && lines.as_ref().is_none_or(|lines| lines.contains_key(&file))
        };
        let is_wanted = |file: usize, span: Span| {
            let source = project.source(file);
            let is_reached = |methods: &FxHashSet<_>| {
                project
                    .workspace
                    .method_at(file, span.start)
                    .is_some_and(|id| methods.contains(&id))
            };
            let touched = source.line(span.start)..=source.line(span.end);
            methods.as_ref().is_none_or(is_reached)
                && lines.as_ref().is_none_or(|lines| lines[&file].range(touched).next().is_some())
        };
        let of_file = |file| -> (Vec<T>, Vec<(usize, Span)>) {
            let workspace = &project.workspace;
            let make = || {
                (
                    mutate::mutants(workspace, file, &self.operators),
                    mutate::untyped_operators(workspace, file),
                )
            };
            let (mutants, untyped) = workers::contain(make).unwrap_or_else(|panic| {
                log::warn!("{} is not mutated: {panic}", project.source(file).path.display());
                Default::default()
            });
            let wanted = mutants.into_iter().filter(|mutant| is_wanted(file, place(mutant)));
            let untyped = untyped.into_iter().filter(|span| is_wanted(file, *span));
            (
                wanted.map(|mutant| convert(file, mutant)).collect(),
                untyped.map(|span| (file, span)).collect(),
            )
        };
        let files = (0..project.workspace.files().len()).into_par_iter();
        let (mutants, untyped): (Vec<_>, Vec<_>) =
            files.filter(is_wanted_file).map(of_file).unzip();
        warn_of_untyped(project, &untyped.concat());
        Ok(mutants.into_iter().flatten().collect())
    }
}

/// Deleting a whole loop is not about a line in its body.
fn place(mutant: &Mutant) -> Span {
    let span = mutant.edit.span;
    if mutant.operator == Operator::Sdl { Span::at(span.start) } else { span }
}

fn warn_of_untyped(project: &Project, operators: &[(usize, Span)]) {
    let place = |&(file, span): &(usize, Span)| {
        let (line, column) = project.source(file).line_column(span.start);
        format!("{}:{line}:{column}", project.source(file).path.display())
    };
    let Some((first, others)) = operators.split_first() else { return };
    let more = match others.len() {
        0 => String::new(),
        count => format!(" and {count} more (-v lists them)"),
    };
    log::warn!(
        "an operand's type is unknown at {}{more}, so some mutants there are not made; --classpath \
         names the classes that the sources use",
        place(first)
    );
    others.iter().for_each(|other| log::info!("an operand's type is unknown at {}", place(other)));
}
