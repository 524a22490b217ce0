//! The lines that a unified diff adds or changes, for `--in-diff`.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

/// The new side of a diff.
#[derive(Debug, Default)]
pub struct Diff {
    files: Vec<ChangedFile>,
}

#[derive(Debug)]
struct ChangedFile {
    path: PathBuf,
    /// Each added line, with its number.
    added: Vec<(u32, String)>,
}

impl Diff {
    /// Reads the output of `git diff` or `diff -u`. An empty one changes nothing.
    pub fn parse(text: &str) -> Result<Diff, String> {
        let mut diff = Diff::default();
        let mut lines = text.lines();
        while let Some(line) = lines.next() {
            if let Some(header) = line.strip_prefix("+++ ") {
                diff.files.push(ChangedFile { path: new_path(header), added: Vec::new() });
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

    /// The changed lines of each source, by its place in `sources`, which gives absolute paths and
    /// texts. The diff's paths may start at any folder above a source.
    pub fn changed_lines(
        &self,
        sources: &[(PathBuf, &str)],
    ) -> Result<FxHashMap<usize, BTreeSet<u32>>, String> {
        let mut changed: FxHashMap<usize, BTreeSet<u32>> = FxHashMap::default();
        for file in &self.files {
            let named = file.named_among(sources);
            let agreeing: Vec<_> = named.iter().filter(|&&i| file.fits(sources[i].1)).collect();
            if agreeing.is_empty() && !named.is_empty() {
                let path = file.path.display();
                return Err(format!("the diff's new side does not match the text of {path}"));
            }
            for &index in agreeing {
                changed.entry(index).or_default().extend(file.added.iter().map(|&(line, _)| line));
            }
        }
        Ok(changed)
    }
}

impl ChangedFile {
    fn named_among(&self, sources: &[(PathBuf, &str)]) -> Vec<usize> {
        let ending_in = |tail: &Path| -> Vec<usize> {
            let names = |&i: &usize| tail.file_name().is_some() && sources[i].0.ends_with(tail);
            (0..sources.len()).filter(names).collect()
        };
        let whole = ending_in(&self.path);
        // The first part is usually git's `b/`.
        if whole.is_empty() {
            ending_in(&self.path.iter().skip(1).collect::<PathBuf>())
        } else {
            whole
        }
    }

    /// Only visible ASCII counts, since the diff's encoding need not be the source's.
    fn fits(&self, source: &str) -> bool {
        let lines: Vec<&str> = source.lines().collect();
        let visible = |line: &str| line.bytes().filter(u8::is_ascii_graphic).collect::<Vec<_>>();
        self.added.iter().all(|(number, added)| {
            let line = (*number as usize).checked_sub(1).and_then(|index| lines.get(index));
            line.is_some_and(|line| visible(line) == visible(added))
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

fn new_path(header: &str) -> PathBuf {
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
        let changed = Diff::parse(diff)?.changed_lines(&[(path.into(), source)])?;
        Ok(changed.into_values().flatten().collect())
    }

    #[test]
    fn added_lines_are_found_under_any_root() {
        let diff =
            "--- a/src/A.java\n+++ b/src/A.java\n@@ -1,3 +1,4 @@ class A\n a\n-b\n+B\n+++ i;\n c\n";
        let source = "a\r\nB\r\n++ i;\r\nc\r\n";
        assert_eq!(changed(diff, "/p/src/A.java", source).unwrap(), [2, 3]);
        assert!(changed(diff, "/p/other/A.java", source).unwrap().is_empty());
        assert!(changed(diff, "/p/src/A.java", "a\nb\nc\n").unwrap_err().contains("not match"));
    }

    #[test]
    fn names_may_be_quoted_or_dated() {
        for header in ["\"b/\\303\\234 b.java\"", "new/Ü b.java\t2026-01-01 10:00", "./Ü b.java"]
        {
            let diff = format!("+++ {header}\n@@ -0,0 +1 @@\n+x\n\\ No newline at end of file\n");
            assert_eq!(changed(&diff, "/p/Ü b.java", "x").unwrap(), [1], "{header}");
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
