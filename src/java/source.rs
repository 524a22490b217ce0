//! A file's text, places in it, and changes to it.

use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::Charset;
use super::encoding::{Encoding, Invalid};
use super::limits::MAX_FILE_BYTES;

/// The decoded text of one file. Line ends and Unicode escapes stay as they were written.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    text: String,
    encoding: Encoding,
    line_starts: Vec<u32>,
    /// Both are 0, unless the text is only the part that [`SourceFile::edited_lines`] keeps.
    bytes_before: u32,
    lines_before: u32,
}

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// A change to one file's text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub replacement: String,
}

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: std::io::Error },
    #[error("{} is larger than the limit of {} MiB for one file", path.display(), limit >> 20)]
    TooLarge { path: PathBuf, limit: usize },
    #[error("{}:{line}: this line is not valid {charset}; is that the file's encoding?", path.display())]
    Undecodable { path: PathBuf, line: u32, charset: Charset },
}

impl SourceFile {
    pub fn read(path: &Path) -> Result<SourceFile, SourceError> {
        SourceFile::read_as(path, None)
    }

    /// Without a character set, the bytes tell: Unicode, or else Windows-1252.
    pub fn read_as(path: &Path, charset: Option<Charset>) -> Result<SourceFile, SourceError> {
        SourceFile::decode_as(path.into(), &read_bytes(path, MAX_FILE_BYTES)?, charset)
    }

    /// Reads a file of at most `limit` bytes. Even decoded, that must be less than 4 GiB.
    pub fn read_up_to(path: &Path, limit: usize) -> Result<SourceFile, SourceError> {
        SourceFile::decode(path, &read_bytes(path, limit)?)
    }

    pub fn decode(path: impl Into<PathBuf>, bytes: &[u8]) -> Result<SourceFile, SourceError> {
        SourceFile::decode_as(path.into(), bytes, None)
    }

    fn decode_as(
        path: PathBuf,
        bytes: &[u8],
        charset: Option<Charset>,
    ) -> Result<SourceFile, SourceError> {
        match Encoding::decode(bytes, charset) {
            Ok((text, encoding)) => Ok(SourceFile { encoding, ..SourceFile::new(path, text) }),
            Err(Invalid { charset, text_before }) => {
                let line = SourceFile::new("", text_before).line_count();
                Err(SourceError::Undecodable { path, line, charset })
            }
        }
    }

    /// Whether it was read as Windows-1252 only for want of anything better.
    pub fn is_encoding_guessed(&self) -> bool {
        self.encoding.is_guess
    }

    /// Text that came from no file, such as a flag's value. It is written as UTF-8.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> SourceFile {
        let text = text.into();
        let line_starts = std::iter::once(0).chain(line_starts(&text, 0..text.len())).collect();
        let (path, encoding) = (path.into(), Encoding::default());
        SourceFile { path, text, encoding, line_starts, bytes_before: 0, lines_before: 0 }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The text of a span; empty if the span is not of this file.
    pub fn slice(&self, span: Span) -> &str {
        let own = |offset: u32| offset.checked_sub(self.bytes_before).map(|at| at as usize);
        own(span.start)
            .zip(own(span.end))
            .and_then(|(start, end)| self.text.get(start..end))
            .unwrap_or("")
    }

    pub fn span(&self) -> Span {
        Span { start: self.bytes_before, end: self.bytes_before + self.text.len() as u32 }
    }

    /// The line of a byte offset, from 1. LF, CRLF and a lone CR each end a line.
    pub fn line(&self, offset: u32) -> u32 {
        self.lines_before + self.line_starts.partition_point(|&start| start <= offset).max(1) as u32
    }

    /// The line and the column of a byte offset, both from 1. Columns count characters.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let start = self.line_starts[(line - self.lines_before) as usize - 1];
        (line, self.slice(Span { start, end: offset }).chars().count() as u32 + 1)
    }

    pub fn line_count(&self) -> u32 {
        self.lines_before + self.line_starts.len() as u32
    }

    /// A line without its line end.
    pub fn line_span(&self, line: u32) -> Option<Span> {
        let own = line.checked_sub(self.lines_before + 1)? as usize;
        let start = *self.line_starts.get(own)?;
        let next = self.line_starts.get(own + 1).copied().unwrap_or(self.span().end);
        let length = self.slice(Span { start, end: next }).trim_end_matches(['\r', '\n']).len();
        Some(Span { start, end: start + length as u32 })
    }

    /// A line without the white space around it.
    pub fn code_span(&self, line: u32) -> Option<Span> {
        let whole = self.line_span(line)?;
        let text = self.slice(whole);
        let start = whole.end - text.trim_start().len() as u32;
        Some(Span { start, end: start + text.trim().len() as u32 })
    }

    /// The text of a line without its line end; empty past the last line.
    pub fn line_text(&self, line: u32) -> &str {
        self.line_span(line).map_or("", |span| self.slice(span))
    }

    /// The file after an edit. Only the new text is searched for line ends.
    pub fn edited(&self, edit: &Edit) -> SourceFile {
        let Span { start, end } = edit.span;
        let before = self.slice(Span { start: 0, end: start });
        let after = self.slice(Span { start: end, end: self.span().end });
        let text = [before, &edit.replacement, after].concat();
        // One byte more, since a CR before the edit may gain or lose its LF.
        let searched = before.len().saturating_sub(1)..before.len() + edit.replacement.len();
        let old = self.line_starts.iter().copied();
        let line_starts = (old.clone().take_while(|&at| at < start.max(1)))
            .chain(line_starts(&text, searched))
            .chain(old.skip_while(|&at| at <= end).map(|at| edit.moved(at)))
            .collect();
        SourceFile { path: self.path.clone(), text, line_starts, ..*self }
    }

    /// Only the lines `around` an edit, with the offsets and line numbers that they have in the
    /// edited file. Its cost does not depend on the rest of the file.
    pub fn edited_lines(&self, edit: &Edit, around: Span) -> SourceFile {
        let first = self.line(around.start);
        let start = self.line_span(first).unwrap_or(around).start;
        let end = self.line_span(self.line(around.end)).unwrap_or(around).end.max(around.end);
        let before = self.slice(Span { start, end: edit.span.start });
        let after = self.slice(Span { start: edit.span.end, end });
        let mut part = SourceFile::new(&self.path, [before, &edit.replacement, after].concat());
        part.line_starts.iter_mut().for_each(|at| *at += start);
        SourceFile { bytes_before: start, lines_before: first - 1, ..part }
    }

    /// The text in the encoding that it was read in: without an edit, the very same bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }
}

fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, SourceError> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|cause| SourceError::Unreadable { path: path.into(), cause })?;
    if bytes.len() > limit {
        return Err(SourceError::TooLarge { path: path.into(), limit });
    }
    Ok(bytes)
}

/// The start of each line whose preceding line end finishes in `range`.
fn line_starts(text: &str, range: Range<usize>) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    range
        .filter(|&at| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        .map(|at| at as u32 + 1)
}

impl Span {
    pub fn of(range: Range<usize>) -> Span {
        Span { start: range.start as u32, end: range.end as u32 }
    }

    /// The empty span at an offset.
    pub fn at(offset: u32) -> Span {
        Span { start: offset, end: offset }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }
}

impl Edit {
    /// Where the edit moves an offset that is at or after the end of its span.
    pub fn moved(&self, offset: u32) -> u32 {
        offset.saturating_sub(self.span.end) + self.span.start + self.replacement.len() as u32
    }

    /// What a span around the edit becomes.
    pub fn resized(&self, around: Span) -> Span {
        Span { start: around.start, end: self.moved(around.end) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let file = SourceFile::new("A.java", "a\r\nb\rc\né x");
        assert_eq!([1, 2, 3, 4, 5].map(|n| file.line_text(n)), ["a", "b", "c", "é x", ""]);
        assert_eq!(file.line_column(10), (4, 3));
    }

    #[test]
    fn edited_lines_keep_their_places() {
        let file = SourceFile::new("A.java", "zero\r\none { a }\ntwo");
        let edit = Edit { span: Span::of(12..13), replacement: "b\n c".into() };
        let (part, whole) = (file.edited_lines(&edit, Span::of(10..15)), file.edited(&edit));
        assert_eq!(part.slice(part.span()), "one { b\n c }");
        for offset in part.span().start..=part.span().end {
            assert_eq!(part.line_column(offset), whole.line_column(offset));
        }
        assert_eq!([1, 2, 3, 4].map(|line| part.line_text(line)), ["", "one { b", " c }", ""]);
    }

    #[test]
    fn an_edited_file_has_the_lines_of_its_text() {
        let file = SourceFile::new("A.java", "\na\r\nb\r\rc\n");
        let size = file.text().len();
        for (start, end) in (0..=size).flat_map(|start| (start..=size).map(move |end| (start, end)))
        {
            for replacement in ["", "x", "\n", "\r", "\r\nx\r"] {
                let edit = Edit { span: Span::of(start..end), replacement: replacement.into() };
                let edited = file.edited(&edit);
                let fresh = SourceFile::new("A.java", edited.text());
                assert_eq!(edited.line_starts, fresh.line_starts, "{edit:?}");
            }
        }
    }
}
