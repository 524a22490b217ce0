//! MINION's answers so far. Different mutants often give one model, apart from its comments.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::read::Result as Found;

#[derive(Default)]
pub struct Memo(Mutex<FxHashMap<Key, Found>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key([u8; 32], Option<u64>);

impl Key {
    pub fn of(model: &str, node_limit: Option<u64>) -> Key {
        let mut digest = Sha256::new();
        let code = model.split_inclusive('\n').filter(|line| !line.starts_with(['#', '\n']));
        code.for_each(|line| digest.update(line));
        Key(digest.finalize().into(), node_limit)
    }
}

impl Memo {
    pub fn get(&self, key: Key) -> Option<Found> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(&key).cloned()
    }

    /// Keeps only what another run would repeat, however fast the machine then is.
    pub fn note(&self, key: Key, found: &Found) {
        if matches!(found, Found::NoSolution | Found::Solution(_) | Found::OutOfNodes) {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(key, found.clone());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_comments_and_empty_lines_are_ignored() {
        let key = Key::of("# a < b\neq(a, 1)\neq(b, 2)\n", None);
        assert_eq!(key, Key::of("eq(a, 1)\n\n# b > a\neq(b, 2)\n", None));
        assert_ne!(key, Key::of("eq(a, 1)\n# eq(b, 2)\n", None));
        assert_ne!(key, Key::of("eq(a, 1)\neq(b, 2)\n", Some(5)));
    }

    #[test]
    fn a_search_that_was_cut_short_is_not_kept() {
        let (memo, key) = (Memo::default(), Key::of("eq(a, 1)\n", None));
        memo.note(key, &Found::TimedOut);
        memo.note(key, &Found::Nothing);
        assert_eq!(memo.get(key), None);
        memo.note(key, &Found::NoSolution);
        assert_eq!(memo.get(key), Some(Found::NoSolution));
    }
}
