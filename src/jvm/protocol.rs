//! What eqmut and the runner say to each other. The other end is `eqmut.runner.Session`.

use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::Deserialize;

use crate::ir::Program;
use crate::java::SourceFile;

/// How far a search goes. Each continues an earlier one of the same lease.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    First,
    Second,
    BeforeModels,
    /// It may mock classes too, which a proof may assume that nobody does.
    Last,
}

impl Depth {
    /// In runs of a sequence on one side.
    fn work(self) -> u64 {
        match self {
            Depth::First => 200,
            Depth::Second => 1_200,
            Depth::BeforeModels => 2_500,
            Depth::Last => 40_000,
        }
    }

    fn may_mock_classes(self) -> bool {
        self == Depth::Last
    }

    /// Whether it is worth less than starting another JVM.
    pub(super) fn is_brief(self) -> bool {
        matches!(self, Depth::First | Depth::Second)
    }
}

/// What holds for all the searches of a run.
pub struct Terms {
    /// The name of the one method through which a test may run a change.
    pub entry: Option<String>,
    pub seed: u64,
    /// For all of one mutant's searches together. Compiling does not count.
    pub time: Duration,
}

/// An edit of a source file.
pub struct Mutant {
    pub path: PathBuf,
    /// In UTF-16 units, as Java counts.
    pub range: Range<usize>,
    pub replacement: String,
    /// The lines of the original that change.
    pub lines: RangeInclusive<u32>,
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
    /// There is a test, which `Request::confirm` has yet to try.
    Found,
    /// For each mutant with such a test, in the order of the searches.
    Confirmed {
        outcomes: Vec<Reply>,
    },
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
    pub fn project(class_path: &[PathBuf], sources: &[&SourceFile], program: &Program) -> Request {
        let entries = class_path_entries(class_path);
        let class_path: Vec<_> = entries.iter().map(|entry| entry.to_string_lossy()).collect();
        let files = sources.iter().flat_map(|file| [absolute(&file.path), file.text().to_owned()]);
        // javac drops a write in code that is never run, so class files alone would not tell.
        let closed = program.fields().filter(|(_, field)| field.is_private && !field.is_injected);
        let closed: Vec<_> = closed.map(|(_, it)| format!("{}.{}", it.class, it.name)).collect();
        let head = ["project".to_owned(), class_path.join("\n"), closed.join("\n")];
        Request::of(head.into_iter().chain(files))
    }

    /// The mutants are of one file.
    pub fn group(mutants: &[&Mutant], terms: &Terms, attempt: u64) -> Request {
        let head = [
            "group".to_owned(),
            terms.seed.wrapping_add(attempt).to_string(),
            terms.entry.clone().unwrap_or_default(),
            mutants.first().map(|first| absolute(&first.path)).unwrap_or_default(),
        ];
        let members = mutants.iter().flat_map(|Mutant { range, replacement, lines, .. }| {
            [
                range.start.to_string(),
                range.end.to_string(),
                replacement.clone(),
                lines.start().to_string(),
                lines.end().to_string(),
            ]
        });
        Request::of(head.into_iter().chain(members))
    }

    /// For the mutant at a place of the group.
    pub fn search(place: usize, depth: Depth, time: Duration, hints: &[Hint]) -> Request {
        let hints = hints.iter().filter_map(|hint| match hint {
            Hint::Integer(value) => Some(format!("#{value}")),
            Hint::Real(value) => value.is_finite().then(|| format!("#{value:e}")),
            Hint::Text(text) => Some(format!("'{text}")),
        });
        let head = [
            "search".to_owned(),
            place.to_string(),
            depth.work().to_string(),
            time.as_millis().to_string(),
            depth.may_mock_classes().to_string(),
        ];
        Request::of(head.into_iter().chain(hints))
    }

    pub fn confirm() -> Request {
        Request::of(["confirm".to_owned()])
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
