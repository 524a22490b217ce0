//! What eqmut and the runner say to each other. The other end is `eqmut.runner.Session`.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;

use crate::java::SourceFile;

/// In runs of a sequence on one side.
const FIRST_WORK: u64 = 2_500;
const ALL_WORK: u64 = 40_000;

/// How far a search goes. The second continues the first.
#[derive(Clone, Copy, Debug)]
pub enum Depth {
    BeforeProofs,
    /// It may mock classes too, which a proof may assume that nobody does.
    AfterProofs,
}

/// A file's new text.
pub struct Mutant {
    /// The original's path.
    pub path: PathBuf,
    pub text: String,
    /// The lines of the original that are replaced.
    pub lines: RangeInclusive<u32>,
    /// The name of the one method through which a test may run the change.
    pub entry: Option<String>,
    pub seed: u64,
}

/// A value that the solver or the interpreter found to matter.
#[derive(Clone, Debug, PartialEq)]
pub enum Hint {
    Integer(i64),
    Real(f64),
    Text(String),
}

/// A count and as many strings, each after its length in bytes.
pub struct Request(pub Vec<u8>);

#[derive(Debug, Deserialize)]
#[serde(tag = "reply", rename_all = "snake_case")]
pub enum Reply {
    /// With the first error of each file that does not compile.
    Loaded {
        left_out: Vec<String>,
    },
    Ready,
    Cannot {
        reason: String,
    },
    Witness {
        diverges: bool,
        witness: serde_json::Value,
    },
    None {
        reason: String,
        is_late: bool,
    },
    Failed {
        reason: String,
    },
}

impl Request {
    pub fn project(class_path: &[PathBuf], sources: &[&SourceFile]) -> Request {
        let entries = class_path_entries(class_path);
        let class_path: Vec<_> = entries.iter().map(|entry| entry.to_string_lossy()).collect();
        let files = sources.iter().flat_map(|file| [absolute(&file.path), file.text().to_owned()]);
        Request::of(["project".to_owned(), class_path.join("\n")].into_iter().chain(files))
    }

    pub fn mutant(mutant: &Mutant, starts_batch: bool, attempt: u64) -> Request {
        Request::of([
            "mutant".to_owned(),
            starts_batch.to_string(),
            mutant.seed.wrapping_add(attempt).to_string(),
            absolute(&mutant.path),
            mutant.text.clone(),
            mutant.lines.start().to_string(),
            mutant.lines.end().to_string(),
            mutant.entry.clone().unwrap_or_default(),
        ])
    }

    pub fn search(depth: Depth, time: Duration, hints: &[Hint]) -> Request {
        let hints = hints.iter().filter_map(|hint| match hint {
            Hint::Integer(value) => Some(format!("#{value}")),
            Hint::Real(value) => value.is_finite().then(|| format!("#{value:e}")),
            Hint::Text(text) => Some(format!("'{text}")),
        });
        let (work, is_last) = match depth {
            Depth::BeforeProofs => (FIRST_WORK, false),
            Depth::AfterProofs => (ALL_WORK, true),
        };
        let head = [
            "search".to_owned(),
            work.to_string(),
            time.as_millis().to_string(),
            is_last.to_string(),
        ];
        Request::of(head.into_iter().chain(hints))
    }

    fn of(strings: impl IntoIterator<Item = String>) -> Request {
        let strings: Vec<_> = strings.into_iter().collect();
        let length = |count: usize| u32::try_from(count).unwrap_or(u32::MAX).to_be_bytes();
        let mut bytes = length(strings.len()).to_vec();
        for string in strings {
            bytes.extend(length(string.len()));
            bytes.extend(string.into_bytes());
        }
        Request(bytes)
    }
}

/// The JVM runs in a scratch folder.
fn absolute(path: &Path) -> String {
    std::path::absolute(path).as_deref().unwrap_or(path).to_string_lossy().into_owned()
}

/// Those that exist, with links resolved, and with the jars of `folder/*` as `java` reads that.
pub fn class_path_entries(class_path: &[PathBuf]) -> Vec<PathBuf> {
    let expand = |entry: &PathBuf| {
        let Some(folder) = entry.parent().filter(|_| entry.ends_with("*")) else {
            return vec![entry.clone()];
        };
        let files = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
        let is_jar =
            |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("jar"));
        let mut jars: Vec<_> = files.map(|file| file.path()).filter(is_jar).collect();
        jars.sort();
        jars
    };
    class_path.iter().flat_map(expand).filter_map(|entry| entry.canonicalize().ok()).collect()
}
