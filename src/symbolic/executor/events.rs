//! An *event* is a call modelled by uninterpreted functions. The *world* is a term for the history
//! of events: each event extends it with its arguments and the heap that it sees. The event's
//! result, its exception and what it leaves in the heap are functions of that new world. So both
//! sides get equal results as long as they have made equal calls, and the final worlds are sure to
//! be equal only if all the calls were.

use super::calls::Returned;
use super::{Executor, State};
use crate::ir::Type;
use crate::symbolic::context::TOKENS;
use crate::symbolic::heap::Change;
use crate::term::{Meaning, Range, Term, real};

impl Executor<'_, '_> {
    pub(super) fn event(
        &mut self,
        key: &str,
        name: &str,
        args: &[Term],
        returns: Option<&Type>,
        mut state: State,
    ) -> Returned {
        self.run_other_code(key, name, args, &mut state);
        let exception = self.outside("thrown by event", "exception", TOKENS, &[state.world]);
        let state = self.throw_if_any(exception, state)?;
        let result = returns.map(|ty| {
            let number = self.outside("event result", "result", real::range_of(ty), &[state.world]);
            self.cx.typed(number, ty)
        });
        Some((result, state))
    }

    /// Other code sees the arguments and the heap, and may change all that it reaches.
    pub(super) fn run_other_code(
        &mut self,
        key: &str,
        name: &str,
        args: &[Term],
        state: &mut State,
    ) {
        self.run.has_events = true;
        let mut seen = args.to_vec();
        for cell in self.cx.heaps.written_cells().collect::<Vec<_>>() {
            for at in self.cx.places_to_compare(cell) {
                let mut value = self.cx.read(state.heap, at);
                if self.cx.has_own_objects() {
                    let is_own = self.cx.is_own(state.heap, at.object);
                    let nothing = self.cx.terms.constant(self.cx.terms[value].sort, 0);
                    value = self.cx.terms.ite(is_own, nothing, value);
                }
                seen.push(value);
            }
        }
        self.extend_world(key, name, &seen, state);
        let (before, cause) = (state.heap, state.world);
        state.heap = self.cx.heaps.add(match self.cx.has_own_objects() {
            true => Change::Call { before, cause },
            false => Change::Unseen { before, cause },
        });
    }

    /// Marks these values as escaped. The caller of `event` must do so for its arguments.
    pub(super) fn release<'t>(
        &mut self,
        values: &[Term],
        types: impl IntoIterator<Item = &'t Type>,
        state: &mut State,
    ) {
        for (&value, ty) in values.iter().zip(types) {
            if !ty.is_value() {
                state.heap = self.cx.release(state.heap, value);
            }
        }
    }

    pub(super) fn outside(&mut self, key: &str, name: &str, range: Range, args: &[Term]) -> Term {
        self.cx.function(Meaning::Outside, key, name, range, args)
    }

    pub(super) fn extend_world(&mut self, key: &str, name: &str, args: &[Term], state: &mut State) {
        state.world = match self.modular.is_survey() {
            true => self.cx.unknown_world(),
            false => self.cx.construct(key, name, TOKENS, &[&[state.world], args].concat()),
        };
    }
}
