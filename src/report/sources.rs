//! A report's results, grouped by file and joined with the file's text.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::record::{Record, Report};
use crate::java::SourceFile;

pub struct FileResults<'a> {
    pub path: &'a str,
    /// Absent if another tool's report names a file that was not given.
    pub source: Option<&'a SourceFile>,
    pub records: Vec<&'a Record>,
}

/// In the order of their paths.
pub fn by_file<'a>(report: &'a Report, sources: &[&'a SourceFile]) -> Vec<FileResults<'a>> {
    let sources = by_path(sources);
    let mut files = BTreeMap::<&str, Vec<&Record>>::new();
    for record in &report.results {
        files.entry(&record.change.file).or_default().push(record);
    }
    (files.into_iter())
        .map(|(path, records)| FileResults { path, source: sources.get(path).copied(), records })
        .collect()
}

/// By the path that results name.
pub fn by_path<'a>(sources: &[&'a SourceFile]) -> FxHashMap<Cow<'a, str>, &'a SourceFile> {
    sources.iter().map(|&source| (source.path.to_string_lossy(), source)).collect()
}

/// A line before and from a column, which counts characters from 1.
pub fn split_line(source: &SourceFile, line: u32, column: u32) -> (&str, &str) {
    let text = source.line_text(line);
    let found = text.char_indices().nth(column.saturating_sub(1) as usize);
    text.split_at(found.map_or(text.len(), |(offset, _)| offset))
}
