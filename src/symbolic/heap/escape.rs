//! Escape analysis: the objects that a run has made and that no other code can read or change.
//!
//! An object escapes when a reference to it is stored anywhere but in a local, or is handed to code
//! that the run does not follow. So no object that has escaped leads to one that has not.

use rustc_hash::FxHashMap;

use super::{Cell, Heap};
use crate::ir::Comparison;
use crate::symbolic::context::{Context, NULL};
use crate::term::{Meaning, Op, Term};

/// How deep a choice among references is followed.
const CHOICE_DEPTH: u32 = 6;

impl Context<'_> {
    /// Whether the run may have made an object that has not escaped.
    pub(in crate::symbolic) fn has_own_objects(&self) -> bool {
        self.tracks_escapes && self.heaps.written.contains_key(&Cell::Class)
    }

    pub(in crate::symbolic) fn is_own(&mut self, heap: Heap, object: Term) -> Term {
        if !self.may_be_new(object, CHOICE_DEPTH) {
            return self.terms.bool(false);
        }
        let at = self.location(Cell::Escaped, object);
        let has_escaped = self.read(heap, at);
        let is_kept = self.terms.compare_with(Comparison::Eq, has_escaped, 0);
        let is_new = self.terms.compare_with(Comparison::Lt, object, NULL);
        self.terms.and(is_new, is_kept)
    }

    pub(in crate::symbolic) fn release(&mut self, heap: Heap, object: Term) -> Heap {
        if !self.has_own_objects() || !self.may_be_new(object, CHOICE_DEPTH) {
            return heap;
        }
        let is_own = self.is_own(heap, object);
        if self.terms.is_false(is_own) {
            return heap;
        }
        let (at, escaped) = (self.location(Cell::Escaped, object), self.terms.int(1));
        self.write(heap, at, escaped)
    }

    /// A reference, with null in place of each choice that cannot be an object of the run's own.
    pub(in crate::symbolic) fn own_part(
        &mut self,
        reference: Term,
        done: &mut FxHashMap<Term, Term>,
    ) -> Term {
        if let Some(&part) = done.get(&reference) {
            return part;
        }
        let args = self.terms[reference].args.clone();
        let part = match self.terms[reference].op {
            _ if !self.may_be_new(reference, 0) => self.terms.int(NULL),
            Op::Ite => {
                let [then, otherwise] = [args[1], args[2]].map(|it| self.own_part(it, done));
                self.terms.ite(args[0], then, otherwise)
            }
            _ => reference,
        };
        done.insert(reference, part);
        part
    }

    fn may_be_new(&self, reference: Term, depth: u32) -> bool {
        let node = &self.terms[reference];
        match node.op {
            _ if node.range.lo >= NULL => false,
            Op::Apply(symbol) => self.terms.symbol(symbol).meaning != Meaning::Outside,
            Op::Named(_) => self.may_be_new(node.args[0], depth),
            Op::Ite if depth > 0 => node.args[1..].iter().any(|&it| self.may_be_new(it, depth - 1)),
            _ => true,
        }
    }
}
