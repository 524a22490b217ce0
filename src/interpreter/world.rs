//! Everything that a run can change, apart from its call stack.

use rustc_hash::FxHashMap;

use super::heap::{Heap, Word};
use super::rounding::Rounding;
use super::{Assertions, Root, UnseenCall};
use crate::ir::{ClassName, FieldId, MethodId};

#[derive(Clone, Debug, Default)]
pub struct World {
    pub heap: Heap,
    /// Where in the heap's cells each static field of an initialised class lies.
    pub statics: FxHashMap<FieldId, usize>,
    /// The classes whose static initialisers have started.
    pub classes: FxHashMap<ClassName, Initialised>,
    /// The running initialiser has printed, or changed another class.
    pub is_disturbed: bool,
    /// Some initialiser did not return, or went on past unseen code or a field that changes.
    pub is_incomplete: bool,
    /// A constructor has passed over unseen code that may throw.
    pub has_skipped_fallible_code: bool,
    /// Initialisation has passed over code that may lead back into the given classes.
    pub may_be_called_back: bool,
    /// It has since read a field that such code could have changed.
    pub has_read_stale_field: bool,
    /// The classes whose static initialisers are running.
    pub initialising: Vec<ClassName>,
    /// The methods whose code decided what initialisation left.
    pub consulted: Vec<MethodId>,
    /// The objects that whoever calls the entry holds.
    pub roots: Vec<(Word, Root)>,
    pub printed: Vec<u16>,
    pub calls: Vec<UnseenCall>,
    pub rounding: Rounding,
    pub assertions: Assertions,
    pub has_met_assertion: bool,
}

/// What the first use of a class would show of its static initialiser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Initialised {
    Unnoticed,
    Visibly,
    Threw(Word),
}

impl World {
    /// Goes back to `start`, of which this world began as a copy.
    pub fn restore(&mut self, start: &World) {
        self.heap.restore(&start.heap);
        if self.classes.len() != start.classes.len() {
            self.classes.clone_from(&start.classes);
            self.statics.clone_from(&start.statics);
        }
        self.consulted.clear();
        self.roots.clear();
        self.printed.clear();
        self.calls.clear();
        self.has_met_assertion = false;
        self.rounding.was_used = start.rounding.was_used;
    }

    pub fn static_value(&self, field: FieldId) -> Option<Word> {
        self.statics.get(&field).map(|cell| self.heap.cells[*cell])
    }
}
