//! Locks and `volatile` fields: where a run meets other threads.

use super::{Executor, State};
use crate::ir::library::Function;
use crate::ir::{FieldId, Type};
use crate::symbolic::Assumption;
use crate::term::Term;

impl Executor<'_, '_> {
    /// Taking or releasing a lock is an event that cannot throw. So both programs must use the same
    /// locks in the same order, and read and write the same between them.
    pub(super) fn lock(
        &mut self,
        function: &Function,
        of_method: bool,
        args: &[Term],
        mut state: State,
    ) -> State {
        // A `synchronized` entry holds its lock throughout, on both sides, so that lock needs no
        // event.
        if !(self.cx.is_undisturbed || of_method && self.frames.len() == 1) {
            self.run.abstracted.may_be_disturbed = true;
            self.run_other_code(function.name, "synchronized", args, &mut state);
        }
        state
    }

    pub(super) fn use_field(&mut self, id: FieldId) {
        let field = self.program.field(id);
        if field.is_volatile {
            let field = format!("{}.{}", Type::Class(field.class.clone()), field.name);
            self.cx.assumptions.insert(Assumption::OneThread { field });
        }
    }
}
