//! The file of mutants that a project has accepted, so that `--fail-on` fails only on new ones.
//!
//! An entry names a mutant by its member and by its line before and after the change. So it
//! outlives moved lines and new ids, and ends when that line's code changes.

use std::fmt;
use std::io::Write;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::{Error, Project};
use crate::java::ast::{Member, MemberKind};
use crate::java::{Edit, SourceFile, Span};
use crate::mutate::rewrite::one_line;
use crate::mutate::site;
use crate::report::record::Change;
use crate::report::sources::split_line;

/// The name under which it is found without a flag.
pub const ACCEPTED_FILE: &str = "eqmut-accepted.txt";

pub struct Accepted {
    file: SourceFile,
    entries: Vec<Entry>,
}

struct Entry {
    line: u32,
    key: Key,
    reason: String,
}

/// Tells a mutant from the others of a project.
#[derive(Clone, Debug, Default)]
struct Key {
    /// `shop.Till.larger(int, int)`
    member: String,
    /// Among the member's lines with the same code, from 1.
    occurrence: usize,
    before: String,
    after: String,
}

impl Accepted {
    /// A missing file is an error, unless `may_be_new`.
    pub fn read(path: &Path, may_be_new: bool) -> Result<Accepted, Error> {
        let is_new = may_be_new && !path.exists();
        let file = if is_new { SourceFile::new(path, "") } else { SourceFile::read(path)? };
        let mut entries = Vec::new();
        let malformed =
            |line, problem: &str| Error::Input(format!("{}:{line}: {problem}", path.display()));
        let lines = (1..=file.line_count()).map(|number| (number, file.line_text(number).trim()));
        let mut lines = lines.filter(|(_, text)| !text.is_empty() && !text.starts_with('#'));
        while let Some((line, header)) = lines.next() {
            let (member, occurrence) = parse_header(header).ok_or_else(|| {
                malformed(line, "expected a member in brackets, such as [shop.Till.sell(int)]")
            })?;
            let mut part = |start: &str| match lines.next() {
                Some((_, text)) if text.starts_with(start) => {
                    Ok(text[start.len()..].trim().to_owned())
                }
                other => Err(malformed(
                    other.map_or(line, |it| it.0),
                    &format!("expected a line that starts with `{start}`"),
                )),
            };
            let key = Key { member, occurrence, before: part("-")?, after: part("+")? };
            let reason = Some(part("reason:")?).filter(|reason| !reason.is_empty());
            let reason = reason.ok_or_else(|| malformed(line, "this entry's reason is empty"))?;
            entries.push(Entry { line, key, reason });
        }
        Ok(Accepted { file, entries })
    }

    /// Gives each change that has an entry its reason.
    pub fn mark<'a>(&self, project: &Project, changes: impl Iterator<Item = &'a mut Change>) {
        let reasons: FxHashMap<_, _> =
            self.entries.iter().map(|it| (it.key.compact(), &it.reason)).collect();
        for change in changes.filter(|_| !reasons.is_empty()) {
            change.accepted =
                reasons.get(&Key::of(change, project).compact()).map(|&it| it.clone());
        }
    }

    /// Appends an entry for each change that has none yet, and says how many these are.
    pub fn add<'a>(
        &mut self,
        project: &Project,
        changes: impl Iterator<Item = &'a Change>,
        reason: &str,
    ) -> Result<usize, Error> {
        let (known, mut text) = (self.entries.len(), String::new());
        let reason = reason.split_whitespace().collect::<Vec<_>>().join(" ");
        for key in changes.map(|change| Key::of(change, project)) {
            if self.entries.iter().all(|entry| entry.key.compact() != key.compact()) {
                text += &format!("\n{key}\nreason: {reason}\n");
                self.entries.push(Entry { line: 0, key, reason: reason.clone() });
            }
        }
        // The new bytes are in the encoding that the file was saved in.
        let longer =
            self.file.edited(&Edit { span: Span::at(self.file.span().end), replacement: text });
        let added = longer.to_bytes().split_off(self.file.to_bytes().len());
        let file = std::fs::File::options().append(true).create(true).open(&longer.path);
        file.and_then(|mut file| file.write_all(&added))
            .map_err(Error::file("write", &longer.path))?;
        self.file = longer;
        Ok(self.entries.len() - known)
    }

    /// A warning for each entry of a given class whose code is gone.
    pub fn stale(&self, project: &Project) -> Vec<String> {
        let files = project.workspace.files().iter().filter(|_| !self.entries.is_empty());
        let members =
            files.flat_map(|file| site::members(&file.unit).into_iter().map(move |it| (file, it)));
        let mut by_class = FxHashMap::<String, Vec<_>>::default();
        members.for_each(|(file, it)| {
            by_class.entry(it.class_name).or_default().push((&file.source, it.member))
        });
        let is_stale = |Entry { key, .. }: &&Entry| {
            let head = key.member.split('(').next().unwrap_or_default();
            let class = head.rsplit_once('.').map_or("", |(class, _)| class);
            by_class.get(class).is_some_and(|members| {
                !members.iter().any(|&(source, member)| {
                    let lines = source.line(member.span.start)..=source.line(member.span.end);
                    compact(&member_name(class, source, member)) == compact(&key.member)
                        && compact(&code_of_lines(source, lines)).contains(&compact(&key.before))
                })
            })
        };
        let warning = |Entry { line, key, .. }: &Entry| {
            format!(
                "{}:{line}: {} no longer has the code `{}`; remove the entry",
                self.file.path.display(),
                key.member,
                key.before
            )
        };
        self.entries.iter().filter(is_stale).map(warning).collect()
    }
}

/// `[shop.Till.sell(int)]`, or with ` #2` after it.
fn parse_header(text: &str) -> Option<(String, usize)> {
    let (member, rest) = text.strip_prefix('[')?.rsplit_once(']')?;
    let occurrence =
        if rest.is_empty() { 1 } else { rest.trim().strip_prefix('#')?.parse().ok()? };
    Some((member.into(), occurrence))
}

impl Key {
    fn of(change: &Change, project: &Project) -> Key {
        let Change { class, method, line, end_line, original, replacement, .. } = change;
        let flat = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut key = Key {
            member: format!("{class}.{method}"),
            occurrence: 1,
            before: flat(original),
            after: flat(replacement),
        };
        let mut files = project.workspace.files().iter();
        let Some(file) = files.find(|file| file.source.path == Path::new(&change.file)) else {
            return key;
        };
        let source = &file.source;
        let Some((first, last)) = source.line_span(*line).zip(source.line_span(*end_line)) else {
            return key;
        };
        let start = first.start + split_line(source, *line, change.column).0.len() as u32;
        let end = last.start + split_line(source, *end_line, change.end_column).0.len() as u32;
        key.before = one_line(source, first.to(last));
        let [head, tail] = [Span { end: start, ..first }, Span { start: end, ..last }]
            .map(|span| source.slice(span));
        let changed = SourceFile::new("", [head, replacement, tail].concat());
        // A change that has no source text is only a comment.
        let is_comment = replacement.starts_with("/*");
        key.after =
            if is_comment { flat(changed.text()) } else { one_line(&changed, changed.span()) };
        let mut members = site::members(&file.unit).into_iter();
        if let Some(declared) = members.find(|it| it.member.span.contains(Span::at(start))) {
            key.member = member_name(&declared.class_name, source, declared.member);
            let earlier = source.line(declared.member.span.start)..*line;
            let is_twin = |&other: &u32| {
                compact(&code_of_lines(source, other..=other + end_line.saturating_sub(*line)))
                    == compact(&key.before)
            };
            key.occurrence += earlier.filter(is_twin).count();
        }
        key
    }

    /// Layout does not count.
    fn compact(&self) -> (String, usize, String, String) {
        (compact(&self.member), self.occurrence, compact(&self.before), compact(&self.after))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number =
            if self.occurrence > 1 { format!(" #{}", self.occurrence) } else { String::new() };
        write!(f, "[{}]{number}\n- {}\n+ {}", self.member, self.before, self.after)
    }
}

fn compact(text: &str) -> String {
    text.split_whitespace().collect()
}

fn code_of_lines(source: &SourceFile, lines: std::ops::RangeInclusive<u32>) -> String {
    let span = source.line_span(*lines.start()).zip(source.line_span(*lines.end()));
    span.map(|(first, last)| one_line(source, first.to(last))).unwrap_or_default()
}

fn member_name(class: &str, source: &SourceFile, member: &Member) -> String {
    match &member.kind {
        MemberKind::Method(method) => {
            let types: Vec<_> =
                method.parameters.iter().map(|it| one_line(source, it.ty.span)).collect();
            format!("{class}.{}({})", method.name.name, types.join(", "))
        }
        MemberKind::Field(fields) => {
            format!("{class}.{}", fields.declarators.first().map_or("", |field| &field.name.name))
        }
        MemberKind::EnumConstant(constant) => format!("{class}.{}", constant.name.name),
        _ => format!("{class}.{{}}"),
    }
}
