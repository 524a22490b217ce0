//! The mutants that PIT, Major and muJava made, as changes to the source.

pub mod build;
mod classes;
pub mod major;
pub mod mujava;
mod order;
pub mod pit;
mod xml;

use std::path::Path;

use rustc_hash::FxHashMap;

use crate::java::{Edit, SourceError, SourceFile, Span};
pub use classes::Classes;

/// One mutant of a report.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Unique in the report.
    pub id: String,
    /// Qualified, with `$` before a nested class.
    pub class: String,
    pub method: String,
    pub line: u32,
    pub operator: String,
    /// The change in the tool's own words.
    pub description: String,
}

/// What an entry is in the source. A `file` is a position in the workspace.
#[derive(Clone, Debug, PartialEq)]
pub enum Mapping {
    /// It is one of these changes, and the report does not say which. Never empty.
    OneOf { file: usize, edits: Vec<Edit> },
    /// It is, or may be, a change at this place that no source text makes exactly.
    Inexpressible { file: usize, span: Span, reason: String },
    /// The source has no such code.
    Unmatched { file: Option<usize>, reason: String },
}

#[derive(Debug, thiserror::Error)]
pub enum ReportError {
    #[error(transparent)]
    Unreadable(#[from] SourceError),
    #[error("{place}: {problem}")]
    Malformed { place: String, problem: String },
}

/// A report's text. The limit is far above a report of a million mutants.
pub fn read(path: &Path) -> Result<SourceFile, ReportError> {
    const MAX_REPORT_BYTES: usize = 1 << 30;
    Ok(SourceFile::read_up_to(path, MAX_REPORT_BYTES)?)
}

impl ReportError {
    fn new(path: &Path, problem: impl Into<String>) -> ReportError {
        ReportError::Malformed { place: path.display().to_string(), problem: problem.into() }
    }

    fn at(path: &Path, line: u32, problem: impl Into<String>) -> ReportError {
        ReportError::Malformed {
            place: format!("{}:{line}", path.display()),
            problem: problem.into(),
        }
    }
}

/// Maps entries a method at a time, since they may settle one another. `key` tells methods apart.
fn map_by_method<'a, T, K: std::hash::Hash + Eq>(
    entries: &'a [T],
    key: impl Fn(&'a T) -> K,
    map: impl Fn(&[&'a T]) -> Vec<Mapping>,
) -> Vec<Mapping> {
    let mut mappings = Vec::new();
    for positions in groups(entries.iter().map(key)) {
        let mut found = map(&positions.iter().map(|&at| &entries[at]).collect::<Vec<_>>());
        distrust_if_stale(&mut found);
        mappings.extend(positions.into_iter().zip(found));
    }
    mappings.sort_by_key(|&(at, _)| at);
    mappings.into_iter().map(|(_, mapping)| mapping).collect()
}

/// The positions of equal keys, in order of first appearance.
pub fn groups<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<Vec<usize>> {
    let mut numbers = FxHashMap::default();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (position, key) in keys.enumerate() {
        let number = *numbers.entry(key).or_insert(groups.len());
        groups.resize_with(numbers.len(), Vec::new);
        groups[number].push(position);
    }
    groups
}

/// When most entries of a method match nothing, it has been edited or moved since the report,
/// and the others match by chance.
fn distrust_if_stale(mappings: &mut [Mapping]) {
    let unmatched =
        mappings.iter().filter(|mapping| matches!(mapping, Mapping::Unmatched { .. })).count();
    if unmatched < 3 || unmatched * 2 <= mappings.len() {
        return;
    }
    let reason = format!(
        "{unmatched} of this method's {} entries match nothing, so it has changed since the report",
        mappings.len()
    );
    for mapping in mappings {
        if let Mapping::OneOf { file, .. } | Mapping::Inexpressible { file, .. } = *mapping {
            *mapping = Mapping::Unmatched { file: Some(file), reason: reason.clone() };
        }
    }
}
