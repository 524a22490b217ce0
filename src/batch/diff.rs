//! The lines that a unified diff adds or changes, for `--in-diff`.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::{Error, Project, sources};
use crate::java::SourceFile;

/// The changed lines of each source, by its position in the project.
pub type ChangedLines = FxHashMap<usize, BTreeSet<u32>>;

/// The new side of a diff.
#[derive(Debug, Default)]
pub struct Diff {
    files: Vec<ChangedFile>,
    /// Its paths then start at the top of the work tree, unless it was made with `--relative`.
    is_from_git: bool,
}

#[derive(Debug)]
struct ChangedFile {
    /// What the header may mean, with or without a prefix such as git's `b/`; the likelier first.
    paths: Vec<PathBuf>,
    /// Each added line, with its number.
    added: Vec<(u32, String)>,
}

impl Diff {
    /// Reads the output of `git diff` or `diff -u`. An empty one changes nothing.
    pub fn parse(text: &str) -> Result<Diff, String> {
        let is_from_git = text.lines().any(|line| line.starts_with("diff --git "));
        let mut diff = Diff { files: Vec::new(), is_from_git };
        let (mut lines, mut old) = (text.lines(), None);
        while let Some(line) = lines.next() {
            if let Some(header) = line.strip_prefix("--- ") {
                old = Some(header_path(header));
            } else if let Some(header) = line.strip_prefix("+++ ") {
                let paths = readings(old.take(), header_path(header));
                diff.files.push(ChangedFile { paths, added: Vec::new() });
            } else if line.starts_with("@@") {
                let added = diff.files.last_mut().zip(read_hunk(line, &mut lines));
                let (file, added) =
                    added.ok_or_else(|| format!("the hunk `{line}` is malformed"))?;
                file.added.extend(added);
            }
        }
        // A rename or a binary change has a `diff` line and nothing else.
        let has_header = text.lines().any(|line| line.starts_with("diff "));
        if diff.files.is_empty() && !has_header && !text.trim().is_empty() {
            return Err("not a unified diff; make one with `git diff --no-color`".into());
        }
        Ok(diff)
    }

    /// The project gets a warning that names the changed Java files which are not its sources.
    pub fn changed_lines(&self, project: &mut Project) -> Result<ChangedLines, Error> {
        let sources: Vec<_> = project.sources().map(|it| sources::identity(&it.path)).collect();
        let roots = self.roots(project);
        let (mut changed, mut strangers) = (ChangedLines::default(), Vec::new());
        for file in self.files.iter().filter(|file| !file.added.is_empty()) {
            let name = &file.paths[0];
            let position = |path: &PathBuf| sources.iter().position(|source| source == path);
            let fits = |path: &&PathBuf| match position(path) {
                Some(at) => file.fits(project.source(at)),
                None => SourceFile::read(path).is_ok_and(|text| file.fits(&text)),
            };
            let mut found = roots.iter().map(|roots| file.found_under(roots));
            let found = found.find(|paths| !paths.is_empty()).unwrap_or_default();
            match found.iter().find(fits).map(position) {
                Some(Some(at)) => {
                    changed.entry(at).or_default().extend(file.added.iter().map(|&(line, _)| line));
                }
                None if found.iter().any(|path| position(path).is_some()) => {
                    return Err(Error::Input(format!(
                        "--in-diff: the diff's new side does not match the text of {}",
                        name.display()
                    )));
                }
                _ if name.extension() == Some("java".as_ref()) => {
                    strangers.push(name.display().to_string());
                }
                _ => {}
            }
        }
        if !strangers.is_empty() {
            project.warnings.insert(0, Error::Input(format!(
                "--in-diff: these Java files of the diff match no source, and are not mutated: {}",
                strangers.join(", ")
            )));
        }
        Ok(changed)
    }

    /// The folders at which its paths may start: first where it was most likely made, and then,
    /// for a path that is not there, every folder above a source, the outermost first.
    fn roots(&self, project: &Project) -> [Vec<PathBuf>; 2] {
        let here = sources::identity(Path::new("."));
        let top = here.ancestors().find(|folder| self.is_from_git && folder.join(".git").exists());
        let likely = top.into_iter().chain([&*here]).map(PathBuf::from).collect();
        let mut above = BTreeSet::new();
        for source in project.sources() {
            for path in [here.join(&source.path), sources::identity(&source.path)] {
                above.extend(path.ancestors().skip(1).map(PathBuf::from));
            }
        }
        [likely, above.into_iter().collect()]
    }
}

/// The two sides of a diff differ in their first folder if, and only if, that is a prefix.
fn readings(old: Option<PathBuf>, new: PathBuf) -> Vec<PathBuf> {
    let stripped = |path: &Path| path.iter().skip(1).collect::<PathBuf>();
    let first = |path: &Path| path.iter().next().map(|name| name.to_owned());
    // git's are `a` and `b`, or other letters with `diff.mnemonicPrefix`.
    let has_letter = first(&new).is_some_and(|name| name.len() == 1);
    match old {
        Some(old) if first(&old) == first(&new) => vec![new],
        _ if has_letter => vec![stripped(&new), new],
        Some(old) if stripped(&old) != stripped(&new) => vec![new],
        _ => vec![new.clone(), stripped(&new)],
    }
}

impl ChangedFile {
    fn found_under(&self, roots: &[PathBuf]) -> Vec<PathBuf> {
        let paths =
            self.paths.iter().flat_map(|path| roots.iter().map(move |root| root.join(path)));
        paths.filter(|path| path.is_file()).map(|path| sources::identity(&path)).collect()
    }

    /// Only visible ASCII counts, since the diff's encoding need not be the source's. In Shift_JIS
    /// and GBK half of a character may look like ASCII, so it is enough that the text before agrees.
    fn fits(&self, source: &SourceFile) -> bool {
        let lines: Vec<&str> = source.text().lines().collect();
        let visible = |line: &str| line.bytes().filter(u8::is_ascii_graphic).collect::<Vec<_>>();
        let start = |line: &str| visible(line.split(|c: char| !c.is_ascii()).next().unwrap_or(""));
        self.added.iter().all(|(number, added)| {
            let line = (*number as usize).checked_sub(1).and_then(|index| lines.get(index));
            line.is_some_and(|line| {
                visible(line) == visible(added)
                    || !line.is_ascii() && !added.is_ascii() && start(line) == start(added)
            })
        })
    }
}

/// Reads as many lines as `@@ -1,2 +3,4 @@` announces, since a line of code may look like a header.
fn read_hunk(header: &str, lines: &mut std::str::Lines) -> Option<Vec<(u32, String)>> {
    let range = |text: &str| {
        let (start, length) = text.split_once(',').unwrap_or((text, "1"));
        start.parse::<u32>().ok().zip(length.parse::<u32>().ok())
    };
    let mut ranges = header.split(' ').skip(1);
    let (_, mut old_left) = range(ranges.next()?.strip_prefix('-')?)?;
    let (mut number, mut new_left) = range(ranges.next()?.strip_prefix('+')?)?;
    let mut added = Vec::new();
    while old_left > 0 || new_left > 0 {
        let line = lines.next()?;
        let (old, new) = match line.bytes().next() {
            Some(b'+') => {
                added.push((number, line[1..].to_owned()));
                (0, 1)
            }
            Some(b'-') => (1, 0),
            Some(b' ') | None => (1, 1),
            Some(b'\\') => (0, 0),
            Some(_) => return None,
        };
        (old_left, new_left) = (old_left.checked_sub(old)?, new_left.checked_sub(new)?);
        number = number.checked_add(new)?;
    }
    Some(added)
}

fn header_path(header: &str) -> PathBuf {
    let name = header.split('\t').next().unwrap_or(header);
    let quoted = name.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    let name = quoted.map_or_else(|| name.to_owned(), unescape);
    Path::new(&name).components().filter(|part| matches!(part, Component::Normal(_))).collect()
}

/// git writes a name that is not plain ASCII as a C string, with its UTF-8 bytes in octal.
fn unescape(quoted: &str) -> String {
    let (mut name, mut rest) = (Vec::new(), quoted.as_bytes());
    loop {
        let (byte, tail) = match rest {
            [b'\\', a @ b'0'..=b'3', b @ b'0'..=b'7', c @ b'0'..=b'7', tail @ ..] => {
                ((a - b'0') << 6 | (b - b'0') << 3 | (c - b'0'), tail)
            }
            [b'\\', b't', tail @ ..] => (b'\t', tail),
            [b'\\', byte, tail @ ..] | [byte, tail @ ..] => (*byte, tail),
            [] => return String::from_utf8_lossy(&name).into_owned(),
        };
        name.push(byte);
        rest = tail;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn changed(diff: &str, path: &str, source: &str) -> Result<Vec<u32>, String> {
        let root = tempfile::tempdir().unwrap();
        let path = root.path().join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, source).unwrap();
        let mut project = Project::load(&[path], None, &[], None).unwrap();
        let changed = Diff::parse(diff)?.changed_lines(&mut project).map_err(|e| e.to_string())?;
        Ok(changed.into_values().flatten().collect())
    }

    #[test]
    fn added_lines_are_found_under_any_root() {
        let diff = "--- a/src/A.java\n+++ b/src/A.java\n@@ -1,3 +1,4 @@ class A\n /*\n-b\n+B\n+++ i;\n */\n";
        let source = "/*\r\nB\r\n++ i;\r\n*/\r\n";
        assert_eq!(changed(diff, "p/src/A.java", source).unwrap(), [2, 3]);
        assert!(changed(diff, "p/other/A.java", source).unwrap().is_empty());
        assert!(changed(diff, "p/src/A.java", "/*\nb\n*/\n").unwrap_err().contains("not match"));
    }

    #[test]
    fn names_may_be_quoted_or_dated() {
        for header in ["\"b/\\303\\234 b.java\"", "new/Ü b.java\t2026-01-01 10:00", "./Ü b.java"]
        {
            let diff = format!("+++ {header}\n@@ -0,0 +1 @@\n+//\n\\ No newline at end of file\n");
            assert_eq!(changed(&diff, "p/Ü b.java", "//").unwrap(), [1], "{header}");
        }
    }

    #[test]
    fn other_text_is_refused_but_an_empty_diff_is_not() {
        for text in ["class A {}", "+++ b/A\n@@ -1,2 +1,2 @@\n a\n", "@@ -1 +1 @@\n-a\n+b\n"] {
            assert!(Diff::parse(text).is_err(), "{text}");
        }
        assert!(Diff::parse("\n").is_ok());
    }
}
