//! Reads a place, by walking back through the changes that may have written it.

use super::{CLASSES, Cell, Change, Heap, Location};
use crate::ir::{BinaryOp, Comparison};
use crate::symbolic::context::{Context, LAST_INPUT, THIS, TOKENS};
use crate::term::{Meaning, Op, Range, Sort, Symbol, Term, real};

impl Context<'_> {
    /// The value in a place. A boolean is 0 or 1.
    pub(in crate::symbolic) fn read(&mut self, mut heap: Heap, at: Location) -> Term {
        while let Change::Write { before, at: Location { cell, .. }, .. }
        | Change::Clear { before, cell, .. }
        | Change::Copy { before, cell, .. }
        | Change::Forget { before, cell, .. } = self.heaps.changes[heap.0 as usize]
            && cell != at.cell
        {
            heap = before;
        }
        if let Some(&value) = self.heaps.reads.get(&(heap, at)) {
            return value;
        }
        let value = self.read_anew(heap, at);
        self.heaps.reads.insert((heap, at), value);
        value
    }

    fn read_anew(&mut self, heap: Heap, at: Location) -> Term {
        let object = &self.terms[at.object];
        if object.op == Op::Ite && object.constant_leaves > 0 {
            let choice = object.args.clone();
            let [then, otherwise] =
                [choice[1], choice[2]].map(|object| self.read(heap, Location { object, ..at }));
            return self.terms.ite(choice[0], then, otherwise);
        }
        let is_constant_array = self.known_value(at.object).is_some_and(|id| id > LAST_INPUT);
        match self.heaps.changes[heap.0 as usize] {
            Change::Initial(side) => match at.cell {
                Cell::Field(_) | Cell::Elements(_) | Cell::Length => self.read_initial(side, at),
                Cell::Escaped => self.terms.int(0),
                _ => self.hidden_input(at),
            },
            Change::Copy { before, from, to, count, .. } => {
                let terms = &mut self.terms;
                let offset = terms.binary(BinaryOp::Sub, at.index, to.start);
                let parts = [
                    terms.equal(at.object, to.array),
                    terms.compare(Comparison::Ge, at.index, to.start),
                    terms.compare(Comparison::Lt, offset, count),
                ];
                let (hit, index) =
                    (terms.all(parts), terms.binary(BinaryOp::Add, from.start, offset));
                if terms.is_false(hit) {
                    return self.read(before, at);
                }
                let value = self.read(before, Location { object: from.array, index, ..at });
                self.value_or_earlier(hit, value, before, at)
            }
            Change::Write { before, at: written, value } => {
                let same_object = self.terms.equal(at.object, written.object);
                let same_index = self.terms.equal(at.index, written.index);
                let hit = self.terms.and(same_object, same_index);
                self.value_or_earlier(hit, value, before, at)
            }
            Change::Clear { before, array, .. } => {
                let hit = self.terms.equal(at.object, array);
                let zero = self.terms.constant(self.number_sort(at.cell), 0);
                self.value_or_earlier(hit, zero, before, at)
            }
            Change::Choose { condition, then, otherwise } => {
                let [then, otherwise] = [then, otherwise].map(|heap| self.read(heap, at));
                self.terms.ite(condition, then, otherwise)
            }
            Change::Unseen { before, .. } | Change::Call { before, .. }
                if is_constant_array || self.is_immutable(at) =>
            {
                self.read(before, at)
            }
            Change::Call { before, cause } => {
                let is_own = self.is_own(before, at.object);
                let (is_reached, value) = (self.terms.not(is_own), self.unknown_value(cause, at));
                self.value_or_earlier(is_reached, value, before, at)
            }
            // A shared cell has the original's values, and the original never writes a constant
            // array.
            Change::Forget { before, is_shared: true, .. } if is_constant_array => {
                self.read(before, at)
            }
            Change::Forget { before, cause, oldest, .. }
                if matches!(at.cell, Cell::Length | Cell::Class | Cell::Owner) =>
            {
                let is_new = self.terms.compare(Comparison::Lt, at.object, oldest);
                let value = self.unknown_value(cause, at);
                self.value_or_earlier(is_new, value, before, at)
            }
            Change::Unseen { cause, .. } | Change::Forget { cause, .. } => {
                self.unknown_value(cause, at)
            }
        }
    }

    fn value_or_earlier(&mut self, hit: Term, value: Term, before: Heap, at: Location) -> Term {
        if self.terms.is_true(hit) {
            return value;
        }
        let earlier = self.read(before, at);
        self.terms.ite(hit, value, earlier)
    }

    pub(in crate::symbolic) fn number_sort(&self, cell: Cell) -> Sort {
        real::number_sort_of(&self.cell_type(cell))
    }

    /// What a cell that no Java expression names holds at the start.
    fn hidden_input(&mut self, at: Location) -> Term {
        let range = match at.cell {
            Cell::Class | Cell::Size | Cell::Cursor => self.range_in(at.cell),
            Cell::Text => Range::new(1, LAST_INPUT),
            _ => Range::new(0, TOKENS.hi),
        };
        let name = self.cell_name(at.cell);
        let describe = || Symbol { name, sort: Sort::Int, range, meaning: Meaning::Opaque };
        let symbol = self.terms.declare(&at.cell.key(), describe);
        self.terms.apply(symbol, &[at.object])
    }

    fn unknown_value(&mut self, cause: Term, at: Location) -> Term {
        let (key, name) = (format!("changed {:?}", at.cell), self.cell_name(at.cell));
        let range = self.range_in(at.cell);
        self.function(Meaning::Outside, &key, &name, range, &[cause, at.object, at.index])
    }

    fn range_in(&self, cell: Cell) -> Range {
        match cell {
            Cell::Length | Cell::Size | Cell::Cursor => Range::new(0, i32::MAX.into()),
            Cell::Class => CLASSES,
            _ => real::range_of(&self.cell_type(cell)),
        }
    }

    /// Whether unseen code leaves a place alone.
    fn is_immutable(&self, at: Location) -> bool {
        match at.cell {
            Cell::Length | Cell::Class | Cell::Owner | Cell::Escaped => true,
            Cell::Elements(_) | Cell::Text | Cell::Message | Cell::Cause | Cell::Detail => false,
            Cell::Size | Cell::Entries | Cell::Version | Cell::Cursor => false,
            // Unseen code may make an object with one of ours in a final field, so a final
            // reference is known to stay only in `this` and in the run's own objects.
            Cell::Field(id) => {
                let field = self.declarations().field(id);
                let is_older = matches!(self.known_value(at.object), Some(..=THIS));
                field.is_final && (is_older || field.ty.is_primitive()) || self.is_fixed(at, id)
            }
        }
    }
}
