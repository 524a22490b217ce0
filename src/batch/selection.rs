//! Which of eqmut's own mutants a run is about.

use rayon::iter::{IntoParallelIterator, ParallelIterator};
use rustc_hash::FxHashSet;

use super::diff::ChangedLines;
use super::{Candidate, Error, Project, workers};
use crate::ir::{CallGraph, MethodId};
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
        let is_wanted = |file: usize, mutant: &Mutant| {
            let (source, span) = (project.source(file), mutant.edit.span);
            let is_reached = |methods: &FxHashSet<_>| {
                project
                    .workspace
                    .method_at(file, span.start)
                    .is_some_and(|id| methods.contains(&id))
            };
            // Deleting a whole loop is not about a line in its body.
            let end = if mutant.operator == Operator::Sdl { span.start } else { span.end };
            let touched = source.line(span.start)..=source.line(end);
            methods.as_ref().is_none_or(is_reached)
                && lines.as_ref().is_none_or(|lines| lines[&file].range(touched).next().is_some())
        };
        let of_file = |file| -> Vec<T> {
            let make = || mutate::mutants(&project.workspace, file, &self.operators);
            let mutants = workers::contain(make).unwrap_or_else(|panic| {
                log::warn!("{} is not mutated: {panic}", project.source(file).path.display());
                Vec::new()
            });
            let wanted = mutants.into_iter().filter(|mutant| is_wanted(file, mutant));
            wanted.map(|mutant| convert(file, mutant)).collect()
        };
        let files = (0..project.workspace.files().len()).into_par_iter();
        Ok(files.filter(is_wanted_file).flat_map_iter(of_file).collect())
    }
}
