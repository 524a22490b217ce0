//! The finished batches of the runs in an `--out` folder, one JSON line each.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Error;
use super::folder::{Folder, open_for_appending, whole_lines};
use crate::detect::Lead;
use crate::report::record::Finding;

const NAME: &str = "journal.jsonl";
/// The journal keeps batches that this run did not use, for a run with other flags or a wider
/// selection, until they outnumber the used ones by this many.
const SPARE_ENTRIES: usize = 10_000;

/// The findings of one batch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// A hash of all that the verdicts depend on.
    pub key: String,
    /// If the findings name lines or models, a hash of the code's positions and those models.
    pub placement: Option<String>,
    /// If a JVM was asked, a hash of all that it may have run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub whole_program: Option<String>,
    /// A JVM was asked for, but none would start.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lacked_jvm: bool,
    pub findings: Vec<Finding>,
    /// For each finding, if any is open.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub leads: Vec<Option<Lead>>,
}

/// What one pass makes of one mutant.
pub struct Judged {
    pub finding: Finding,
    /// `None` if no later pass can improve on the finding.
    pub lead: Option<Lead>,
}

impl From<Finding> for Judged {
    fn from(finding: Finding) -> Judged {
        Judged { finding, lead: None }
    }
}

impl Entry {
    pub fn judged(self) -> impl Iterator<Item = Judged> {
        let leads = self.leads.into_iter().chain(std::iter::repeat(None));
        self.findings.into_iter().zip(leads).map(|(finding, lead)| Judged { finding, lead })
    }
}

pub struct Journal {
    path: PathBuf,
    state: Mutex<State>,
}

struct State {
    file: File,
    /// How much of the file is whole lines.
    length: u64,
    line_count: usize,
    /// The last line for each key, and whether this run has used it.
    lines: FxHashMap<String, (Vec<u8>, bool)>,
}

impl Journal {
    /// Lines that are damaged are ignored, so their batches are judged again.
    pub fn open(folder: &mut Folder) -> Result<Journal, Error> {
        let path = folder.claim(NAME)?;
        let mut file = open_for_appending(&path).map_err(Error::file("write", &path))?;
        let mut text = Vec::new();
        file.read_to_end(&mut text).map_err(Error::file("read", &path))?;
        let text = whole_lines(&text);
        let length = text.len() as u64;
        file.set_len(length).map_err(Error::file("write", &path))?;
        let mut state = State { file, length, line_count: 0, lines: FxHashMap::default() };
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            state.line_count += 1;
            if let Ok(Entry { key, .. }) = serde_json::from_slice(line) {
                state.lines.insert(key, (line.to_owned(), false));
            }
        }
        Ok(Journal { path, state: Mutex::new(state) })
    }

    pub fn find(&self, key: &str) -> Option<Entry> {
        let mut state = self.state();
        let (line, used) = state.lines.get_mut(key)?;
        *used = true;
        serde_json::from_slice(line).ok()
    }

    /// Once this returns, the entry survives the death of the process.
    pub fn append(&self, entry: &Entry) -> Result<(), Error> {
        let append = || -> io::Result<()> {
            let mut line = serde_json::to_vec(entry)?;
            line.push(b'\n');
            let mut state = self.state();
            if let Err(cause) = state.file.write_all(&line) {
                // Another worker's line must not be glued to half of this one.
                let _ = state.file.set_len(state.length);
                return Err(cause);
            }
            state.length += line.len() as u64;
            state.line_count += 1;
            state.lines.insert(entry.key.clone(), (line, true));
            Ok(())
        };
        append().map_err(Error::file("write", &self.path))
    }

    /// Ends a finished run, and drops the other runs' entries if they have piled up.
    pub fn close(self, folder: &mut Folder) -> Result<(), Error> {
        let state = self.state();
        let used: Vec<_> = state.lines.values().filter(|(_, used)| *used).collect();
        if state.line_count <= 2 * used.len() + SPARE_ENTRIES {
            return Ok(());
        }
        folder.write(NAME, |out| used.iter().try_for_each(|(line, _)| out.write_all(line)))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::detect::Verdict;

    fn entry(key: impl ToString) -> Entry {
        let findings = vec![Finding::because(Verdict::Equivalent, "the same")];
        Entry {
            key: key.to_string(),
            placement: None,
            whole_program: None,
            lacked_jvm: false,
            findings,
            leads: Vec::new(),
        }
    }

    #[test]
    fn a_journal_cut_at_any_byte_keeps_its_whole_lines_and_takes_more() {
        let dir = tempfile::tempdir().unwrap();
        let mut folder = Folder::open(dir.path()).unwrap();
        let journal = Journal::open(&mut folder).unwrap();
        journal.append(&entry("a")).unwrap();
        journal.append(&entry("b")).unwrap();
        let text = std::fs::read(&journal.path).unwrap();
        for cut in 0..text.len() {
            std::fs::write(&journal.path, &text[..cut]).unwrap();
            Journal::open(&mut folder).unwrap().append(&entry("c")).unwrap();
            let reopened = Journal::open(&mut folder).unwrap();
            let found = ["a", "b", "c"].map(|key| reopened.find(key) == Some(entry(key)));
            assert_eq!(found, [cut >= text.len() / 2, false, true], "cut at {cut}");
        }
    }

    #[test]
    fn entries_that_no_run_uses_do_not_pile_up() {
        let dir = tempfile::tempdir().unwrap();
        let mut folder = Folder::open(dir.path()).unwrap();
        let old = Journal::open(&mut folder).unwrap();
        (0..SPARE_ENTRIES + 3).for_each(|key| old.append(&entry(key)).unwrap());
        let journal = Journal::open(&mut folder).unwrap();
        journal.find("7").unwrap();
        journal.close(&mut folder).unwrap();
        let reopened = Journal::open(&mut folder).unwrap();
        assert_eq!((reopened.find("7"), reopened.find("8")), (Some(entry(7)), None));
    }
}
