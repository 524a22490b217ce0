//! Loops as nested conditionals of depth `nd`.

use super::{Executor, State};
use crate::ir::{ExprKind, Loop, Stmt};
use crate::term::Term;

impl<'a> Executor<'a, '_> {
    pub(super) fn unroll(
        &mut self,
        stmt: &'a Stmt,
        repeat: &'a Loop,
        nd: u32,
        mut free: u32,
        state: State,
    ) -> Option<State> {
        if matches!(repeat.condition.kind, ExprKind::Literal(_)) {
            free = 0;
        }
        self.names.loop_depth += 1;
        let (mut ends, mut iterations) = (Vec::new(), 0);
        let mut next = self.first_test(repeat, state);
        while let Some((condition, state)) = next.filter(|_| self.take_step()) {
            let is_free = free > 0 && self.cx.terms.is_true(condition);
            let is_last = !is_free && iterations == nd;
            if is_last && self.follows_paper() {
                let goes_on = self.path_with(&state, condition);
                self.raise_flag(stmt, goes_on);
                ends.push(state);
                break;
            }
            let (inside, end) = self.fork(state, condition);
            ends.extend(end);
            if is_last {
                inside.iter().for_each(|inside| self.exceed(inside));
                break;
            }
            if is_free {
                free -= 1
            } else {
                iterations += 1
            }
            next = self.iterate(repeat, inside);
        }
        let end = self.merge_all(ends);
        self.names.loop_depth -= 1;
        self.set_flags();
        end
    }

    /// The condition for a first iteration, and the state in which it is asked.
    pub(super) fn first_test(&mut self, repeat: &'a Loop, state: State) -> Option<(Term, State)> {
        match repeat.tests_first {
            true => self.test(repeat, Some(state)),
            false => Some((self.cx.terms.bool(true), state)),
        }
    }

    /// Runs the body, and gives the condition for another iteration.
    pub(super) fn iterate(
        &mut self,
        repeat: &'a Loop,
        state: Option<State>,
    ) -> Option<(Term, State)> {
        let state = self.block(&repeat.body, state);
        self.test(repeat, state)
    }

    pub(super) fn test(&mut self, repeat: &'a Loop, state: Option<State>) -> Option<(Term, State)> {
        let state = self.block(&repeat.test, state)?;
        Some((self.expression(&repeat.condition, &state)?, state))
    }
}
