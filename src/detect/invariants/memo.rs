//! What all mutants of a program share. None of it depends on which mutant asked first.

use std::collections::BTreeSet;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::guesses::{Guesses, Topic};
use crate::ir::{ClassName, FieldId};
use crate::symbolic::Trust;

#[derive(Default)]
pub struct Memo {
    pub guesses: Table<Topic, Guesses>,
    pub hints: Table<(Topic, Trust), Hint>,
    /// The fields that never show in the original.
    pub hidden_fields: Table<ClassName, BTreeSet<FieldId>>,
}

/// Which guesses of a topic could be proved. It only tells a mutant what to try: each proves anew
/// what it uses.
pub struct Hint {
    pub provable: Vec<usize>,
    /// More might be proved if public methods were trusted.
    pub lacks_trust: bool,
}

pub struct Table<K, V>(Mutex<FxHashMap<K, Arc<V>>>);

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table(Mutex::default())
    }
}

impl<K: Clone + Eq + Hash, V> Table<K, V> {
    /// `find` runs outside the lock, so that it holds up no other thread.
    pub fn get_or_try<E>(&self, key: &K, find: impl FnOnce() -> Result<V, E>) -> Result<Arc<V>, E> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = lock().get(key) {
            return Ok(known.clone());
        }
        let found = Arc::new(find()?);
        Ok(lock().entry(key.clone()).or_insert(found).clone())
    }

    pub fn get_or(&self, key: &K, find: impl FnOnce() -> V) -> Arc<V> {
        let Ok(value) = self.get_or_try(key, || Ok::<V, std::convert::Infallible>(find()));
        value
    }
}
