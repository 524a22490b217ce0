//! Makes a finished run's mutants again, to try further inputs on them.

use super::{Candidate, Project};
use crate::ir::Program;
use crate::report::record::Report;

/// The mutant of the result at each place of a report, from the candidates of its whole run.
pub fn remaker<'a>(
    project: &'a Project,
    candidates: &'a [Candidate],
    report: &'a Report,
) -> impl Fn(usize) -> Option<Program> + Sync + 'a {
    move |place| {
        let position = match &report.run.shard {
            Some(shard) => *shard.positions.get(place)?,
            None => place,
        };
        candidates.get(position)?.choices().first()?.program(project).ok()
    }
}
