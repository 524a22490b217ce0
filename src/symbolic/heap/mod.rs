//! Fields and array elements. A heap is the list of changes made to the initial one, and a read
//! becomes a choice among the values written, so no solver needs a theory of arrays.

mod escape;
mod read;

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{ARRAY_LENGTH, Context, LAST_INPUT, Side, TOKENS};
use crate::ir::{FieldId, Type};
use crate::term::{Range, Term};

/// Past this many constant places in one cell, an arbitrary place stands for them all.
const MOST_PLACES: usize = 32;

/// A kind of storage, such as one field. Places in different cells never alias.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Cell {
    /// A static field belongs to the null object.
    Field(FieldId),
    /// An index into `ELEMENT_TYPES`, or past its end for references.
    Elements(u8),
    Length,
    Class,
    /// The text of a `StringBuilder`.
    Text,
    /// The message that the program gave a `Throwable`, or null.
    Message,
    Cause,
    /// What only a call into the JDK can tell: a message of its own, a builder's first capacity.
    Detail,
    /// How many elements or entries a collection has.
    Size,
    /// The entries of a set or a map, with all that decides their order.
    Entries,
    /// How often a list's size has changed, or the count that its iterator expects.
    Version,
    /// The index of an iterator's next element, and its list.
    Cursor,
    Owner,
    /// 1 once other code may have got hold of an object that the run has made.
    Escaped,
}

/// The ids of classes. Few enough that each can have a `Class` object among the inputs.
pub const CLASSES: Range = Range::new(1, 1 << 18);

const ELEMENT_TYPES: [Type; 8] = {
    use Type::*;
    [Boolean, Byte, Short, Char, Int, Long, Float, Double]
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub cell: Cell,
    pub object: Term,
    /// 0 except for an element.
    pub index: Term,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Heap(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Change {
    /// The start, with the constants that this side's initialisation leaves.
    Initial(Side),
    Write {
        before: Heap,
        at: Location,
        value: Term,
    },
    /// Every element of a new array is zero.
    Clear {
        before: Heap,
        cell: Cell,
        array: Term,
    },
    Choose {
        condition: Term,
        then: Heap,
        otherwise: Heap,
    },
    /// Unseen code may have changed anything. The new values are a function of `cause`, so both
    /// sides get the same ones from the same call.
    Unseen {
        before: Heap,
        cause: Term,
    },
    /// As `Unseen`, but the run's objects that have not escaped keep their values.
    Call {
        before: Heap,
        cause: Term,
    },
    /// Some elements of an array are those that another, or the same one, had before.
    Copy {
        before: Heap,
        cell: Cell,
        from: Slice,
        to: Slice,
        count: Term,
    },
    /// Havoc: a loop may have changed one cell. Objects from `oldest` up keep their lengths and
    /// classes.
    Forget {
        before: Heap,
        cell: Cell,
        cause: Term,
        oldest: Term,
        is_shared: bool,
    },
}

/// An array, from one index on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Slice {
    pub array: Term,
    pub start: Term,
}

#[derive(Default)]
pub(super) struct Heaps {
    changes: Vec<Change>,
    /// For each heap, the most copies on a way to it.
    copies: Vec<u8>,
    index: FxHashMap<Change, Heap>,
    reads: FxHashMap<(Heap, Location), Term>,
    /// The constant places that either side writes, or `None` for a cell with other places too.
    written: BTreeMap<Cell, Option<BTreeSet<(i64, i64)>>>,
    /// Grows whenever `written` does, so that a run can tell that it must be repeated.
    pub version: u32,
}

impl Cell {
    pub fn elements_of(array: &Type) -> Cell {
        let known = ELEMENT_TYPES.iter().position(|ty| array.element() == Some(ty));
        Cell::Elements(known.unwrap_or(ELEMENT_TYPES.len()) as u8)
    }

    pub(super) fn key(self) -> String {
        if self == Cell::Length { ARRAY_LENGTH.to_owned() } else { format!("{self:?}") }
    }
}

impl Heaps {
    pub fn size(&self) -> usize {
        self.changes.len() + self.reads.len()
    }

    pub fn add(&mut self, change: Change) -> Heap {
        *self.index.entry(change).or_insert_with(|| {
            let copies = |heap: Heap| self.copies[heap.0 as usize];
            self.copies.push(match change {
                Change::Initial(_) => 0,
                Change::Choose { then, otherwise, .. } => copies(then).max(copies(otherwise)),
                Change::Copy { before, .. } => copies(before) + 1,
                Change::Write { before, .. }
                | Change::Clear { before, .. }
                | Change::Unseen { before, .. }
                | Change::Call { before, .. }
                | Change::Forget { before, .. } => copies(before),
            });
            self.changes.push(change);
            Heap(self.changes.len() as u32 - 1)
        })
    }

    /// Both sides start from one heap, so only the places written from here on can differ.
    pub fn forget_written(&mut self) {
        self.written.clear();
    }

    pub fn written_cells(&self) -> impl Iterator<Item = Cell> + '_ {
        self.written.keys().copied().filter(|&cell| cell != Cell::Escaped)
    }

    /// Each copy doubles the size of a read's term, so a heap takes only a few.
    pub fn has_room_for_copy(&self, heap: Heap) -> bool {
        self.copies[heap.0 as usize] < 4
    }

    pub fn fields_read(&self) -> impl Iterator<Item = FieldId> + use<> {
        let fields = self.reads.keys().filter_map(|(_, at)| match at.cell {
            Cell::Field(field) => Some(field),
            _ => None,
        });
        fields.collect::<BTreeSet<_>>().into_iter()
    }

    pub fn describe_written(&self) -> String {
        format!("{:?}", self.written)
    }

    /// The cells changed on the way from one heap to a later one, and whether unseen code ran.
    pub fn changes_between(&self, start: Heap, end: Heap) -> (BTreeSet<Cell>, bool) {
        let (mut cells, mut ran_unseen) = (BTreeSet::new(), false);
        let (mut pending, mut seen) = (vec![end], FxHashSet::from_iter([start]));
        while let Some(heap) = pending.pop() {
            if !seen.insert(heap) {
                continue;
            }
            match self.changes[heap.0 as usize] {
                Change::Initial(_) => {}
                Change::Choose { then, otherwise, .. } => pending.extend([then, otherwise]),
                Change::Unseen { before, .. } | Change::Call { before, .. } => {
                    ran_unseen = true;
                    pending.push(before);
                }
                Change::Write { before, at: Location { cell, .. }, .. }
                | Change::Clear { before, cell, .. }
                | Change::Copy { before, cell, .. }
                | Change::Forget { before, cell, .. } => {
                    cells.insert(cell);
                    pending.push(before);
                }
            }
        }
        (cells, ran_unseen)
    }

    fn has_copied(&self, cell: Cell) -> bool {
        self.changes.iter().any(|it| matches!(it, Change::Copy { cell: own, .. } if *own == cell))
    }

    fn places_written(&self, cell: Cell) -> Vec<Location> {
        let mut seen = FxHashSet::default();
        let places = self.changes.iter().filter_map(|change| match change {
            Change::Write { at, .. } if at.cell == cell => Some(*at),
            _ => None,
        });
        places.filter(|&at| seen.insert(at)).collect()
    }

    fn note_write(&mut self, cell: Cell, place: Option<(i64, i64)>) {
        let known = self.written.entry(cell).or_insert_with(|| Some(BTreeSet::new()));
        let Some(places) = known else { return };
        match place {
            Some(place) if places.contains(&place) => return,
            Some(place) if places.len() < MOST_PLACES => drop(places.insert(place)),
            _ => *known = None,
        }
        self.version += 1;
    }
}

impl Context<'_> {
    pub(super) fn location(&mut self, cell: Cell, object: Term) -> Location {
        Location { cell, object, index: self.terms.int(0) }
    }

    pub(super) fn initial_heap(&mut self, side: Side) -> Heap {
        let own = self.baselines.is_some_and(|baselines| baselines.may_differ);
        self.heaps.add(Change::Initial(if own { side } else { Side::Original }))
    }

    pub(super) fn write(&mut self, before: Heap, at: Location, value: Term) -> Heap {
        let value = self.terms.as_number(value);
        let place = self.known_value(at.object).zip(self.known_value(at.index));
        self.heaps.note_write(at.cell, place);
        self.heaps.add(Change::Write { before, at, value })
    }

    pub(super) fn clear(&mut self, before: Heap, cell: Cell, array: Term) -> Heap {
        // No place is noted: elements that nothing writes are zero on both sides, and the
        // array's class and length are compared.
        self.heaps.add(Change::Clear { before, cell, array })
    }

    pub(super) fn copy(
        &mut self,
        before: Heap,
        cell: Cell,
        [from, to]: [Slice; 2],
        count: Term,
    ) -> Heap {
        self.heaps.note_write(cell, None);
        self.heaps.add(Change::Copy { before, cell, from, to, count })
    }

    pub(super) fn known_value(&self, term: Term) -> Option<i64> {
        let range = self.terms[term].range;
        (range.lo == range.hi).then_some(range.lo)
    }

    /// Places that between them show any difference in a cell. Where the writes are not all at
    /// constant places, that is one place which the solver may choose.
    pub(super) fn places_to_compare(&mut self, cell: Cell) -> Vec<Location> {
        match self.heaps.written.get(&cell).cloned().unwrap_or(Some(BTreeSet::new())) {
            Some(places) => places
                .into_iter()
                .map(|(object, index)| Location {
                    cell,
                    object: self.terms.int(object),
                    index: self.terms.int(index),
                })
                .collect(),
            None if self.is_plain() && !self.heaps.has_copied(cell) => {
                self.heaps.places_written(cell)
            }
            None => {
                let objects = Range::new(-2 * LAST_INPUT, 2 * LAST_INPUT);
                let object = self.opaque(ANY_PLACE[0], ANY_PLACE[0], objects, &[]);
                let mut any = self.location(cell, object);
                if matches!(cell, Cell::Elements(_)) {
                    let last = if self.limits.is_some() { TOKENS.hi } else { i32::MAX.into() };
                    let indices = Range::new(0, last);
                    any.index = self.opaque(ANY_PLACE[1], ANY_PLACE[1], indices, &[]);
                }
                vec![any]
            }
        }
    }

    pub(super) fn cell_type(&self, cell: Cell) -> Type {
        match cell {
            Cell::Field(field) => self.declarations().field(field).ty.clone(),
            Cell::Elements(kind) => ELEMENT_TYPES.get(kind as usize).cloned().unwrap_or(Type::Null),
            _ => Type::Int,
        }
    }

    pub(super) fn cell_name(&self, cell: Cell) -> String {
        match cell {
            Cell::Field(field) => self.declarations().field(field).name.clone(),
            Cell::Elements(_) => "element".to_owned(),
            _ => format!("{cell:?}").to_lowercase(),
        }
    }
}

/// The names of the Skolem constants with which the solver picks a place where two heaps differ.
pub const ANY_PLACE: [&str; 2] = ["some_object", "some_index"];
