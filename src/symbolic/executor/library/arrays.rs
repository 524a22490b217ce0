//! Copies of arrays: `clone`, `Arrays.copyOf`, and `System.arraycopy` on primitives.

use super::{NULL_POINTER, key_of};
use crate::ir::library::Function;
use crate::ir::{BinaryOp, Comparison, Type};
use crate::symbolic::context::NULL;
use crate::symbolic::executor::calls::Returned;
use crate::symbolic::executor::objects::MADE;
use crate::symbolic::executor::{Executor, State};
use crate::symbolic::heap::{Cell, Slice};
use crate::term::Term;

impl Executor<'_, '_> {
    pub(super) fn can_copy(&self, function: &Function, types: &[&Type], state: &State) -> bool {
        let element = types.first().and_then(|first| first.element());
        let is_copy = match (function.class, function.name) {
            ("java.lang.Object", "clone") | ("java.util.Arrays", "copyOf") => element.is_some(),
            // Only primitives: to copy references may throw `ArrayStoreException`.
            ("java.lang.System", "arraycopy") => {
                element.is_some_and(Type::is_primitive) && types[0] == types[2]
            }
            _ => false,
        };
        is_copy && self.cx.heaps.has_room_for_copy(state.heap)
    }

    /// `ty` is that of the source.
    pub(super) fn copy_array(
        &mut self,
        function: &Function,
        args: &[Term],
        ty: &Type,
        mut state: State,
    ) -> Returned {
        let (cell, site) = (Cell::elements_of(ty), key_of(function));
        if let &[from, from_start, to, to_start, count] = args {
            let slices =
                [Slice { array: from, start: from_start }, Slice { array: to, start: to_start }];
            return Some((None, self.copy_between(cell, slices, count, &site, state)?));
        }
        let (source, start) = (args[0], self.cx.terms.int(0));
        let old_length = self.attribute(Cell::Length, source, &state);
        let length = args.get(1).copied().unwrap_or(old_length);
        let exists = self.cx.terms.compare_with(Comparison::Ne, source, NULL);
        let is_size = self.cx.terms.compare_with(Comparison::Ge, length, 0);
        // Which of two faults comes first varies with the overload and the release.
        let has_one_fault = self.cx.terms.or(exists, is_size);
        let has_one_fault = self.settle(state.path, has_one_fault);
        let (model, null) =
            (self.cx.opaque(&site, "exception", MADE, &[]), self.cx.terms.int(NULL));
        let model = self.cx.terms.ite(has_one_fault, null, model);
        state = self.throw_copy_if_any(model, state)?;
        state = self.require(exists, NULL_POINTER, &site, &[], state)?;
        state =
            self.require(is_size, "java.lang.NegativeArraySizeException", "", &[length], state)?;
        let class = self.class_of(source, ty, &state);
        let array = self.allocate_with_class(&mut state, class);
        self.set_attribute(Cell::Length, array, length, &mut state);
        let is_shorter = self.cx.terms.compare(Comparison::Lt, length, old_length);
        let count = self.cx.terms.ite(is_shorter, length, old_length);
        let cleared = self.cx.clear(state.heap, cell, array);
        let slices = [source, array].map(|array| Slice { array, start });
        state.heap = self.cx.copy(cleared, cell, slices, count);
        Some((Some(array), state))
    }

    fn copy_between(
        &mut self,
        cell: Cell,
        slices: [Slice; 2],
        count: Term,
        site: &str,
        mut state: State,
    ) -> Option<State> {
        let mut conditions = vec![self.cx.terms.compare_with(Comparison::Ge, count, 0)];
        let mut operands = vec![count];
        for Slice { array, start } in slices {
            let exists = self.cx.terms.compare_with(Comparison::Ne, array, NULL);
            state = self.require(exists, NULL_POINTER, site, &[], state)?;
            let (length, terms) = (self.attribute(Cell::Length, array, &state), &mut self.cx.terms);
            let room = terms.binary(BinaryOp::Sub, length, start);
            conditions.push(terms.compare_with(Comparison::Ge, start, 0));
            conditions.push(terms.compare(Comparison::Le, count, room));
            operands.extend([start, length]);
        }
        let (fits, site) = (self.cx.terms.all(conditions), format!("{site} {cell:?}"));
        state = self.require(
            fits,
            "java.lang.ArrayIndexOutOfBoundsException",
            &site,
            &operands,
            state,
        )?;
        if self.cx.may_be_table(slices[1].array) {
            self.block_at(&state, "a write to a constant array");
            return None;
        }
        state.heap = self.cx.copy(state.heap, cell, slices, count);
        Some(state)
    }
}
