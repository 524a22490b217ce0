//! The calls that a survey does not follow, and what they do to objects under construction.

use super::SurveyNote;
use crate::ir::{Dispatch, LocalId, MethodId, MethodKind, Stmt, StmtKind, Type};
use crate::symbolic::executor::expressions::may_hold_value;
use crate::symbolic::executor::modular::{Summaries, construction};
use crate::symbolic::executor::{Executor, State};
use crate::symbolic::heap::{Cell, Heap};
use crate::term::Term;

impl<'a> Executor<'a, '_> {
    /// A call that is not followed. It notes where control leaves and comes back.
    pub(super) fn surveyed_call(
        &mut self,
        summaries: &Summaries,
        stmt: &'a Stmt,
        state: State,
    ) -> Option<State> {
        let own = std::slice::from_ref(stmt);
        let yields =
            matches!(stmt.kind, StmtKind::Call { .. }) || summaries.effects(own).is_unbounded;
        if yields {
            self.note_at(SurveyNote::Yields, &state);
        }
        let (mark, blocked, exceeded) =
            (self.exits.len(), self.run.blocked.len(), self.run.exceeded);
        let mut after = self.summarised(summaries, stmt, state.clone());
        if self.run.blocked.len() > blocked || self.run.exceeded != exceeded {
            self.exits.truncate(mark);
            self.run.blocked.truncate(blocked);
            self.run.exceeded = exceeded;
            after = self.skip(summaries, own, state.clone());
        }
        if let Some(end) = &mut after {
            self.keep_private_object(stmt, state.heap, end);
            if let Some(id) = self.computed_result(stmt).filter(|_| end.world == state.world) {
                let result = &mut end.locals[id.0 as usize];
                *result = result.map(|result| self.fresh_identity(result));
            }
        }
        let thrown: Vec<State> = self.exits[mark..].iter().map(|exit| exit.state.clone()).collect();
        let is_alike = |end: &State| after.as_ref().is_some_and(|after| after.heap == end.heap);
        for end in thrown.iter().filter(|end| yields && !is_alike(end)) {
            self.note_at(SurveyNote::Resumes, end);
        }
        if let StmtKind::Call { method, dispatch, args, target } = &stmt.kind {
            let args = self.expressions(args, &state)?;
            let result = target.and_then(|target| after.as_ref()?.locals[target.0 as usize]);
            self.note_return(summaries, *method, *dispatch, args, result.zip(after.as_ref()));
        }
        if let Some(end) = after.as_ref().filter(|_| yields) {
            self.note_at(SurveyNote::Resumes, &State { path: state.path, ..end.clone() });
            self.finish_construction(stmt, end);
        }
        after
    }

    fn note_return(
        &mut self,
        summaries: &Summaries,
        method: MethodId,
        dispatch: Dispatch,
        args: Vec<Term>,
        returned: Option<(Term, &State)>,
    ) {
        if let Some((result, end)) = returned.filter(|_| summaries.knows_target(method, dispatch)) {
            self.note_at(|at| SurveyNote::Gets { method, args, result, at }, end);
        }
    }

    /// The local to which a statement that is no event gives a computed string, box or the like.
    fn computed_result(&self, stmt: &Stmt) -> Option<LocalId> {
        let gives_argument = matches!(stmt.kind, StmtKind::Library { function, .. } if function.name == "requireNonNull");
        let target = stmt.assigned_local().filter(|_| !gives_argument)?;
        let ty = &self.method().local(target).ty;
        (may_hold_value(ty) || *ty == Type::Unknown).then_some(target)
    }

    /// An object is ready when a constructor of its own class has returned.
    fn finish_construction(&mut self, stmt: &Stmt, end: &State) -> Option<()> {
        let StmtKind::Call { method, args, .. } = &stmt.kind else { return None };
        (self.program.method(*method).kind == MethodKind::Constructor).then_some(())?;
        let object = self.expression(&args[0], end)?;
        let is_own = self.progress().private_object == Some(object);
        (!is_own || self.delegates(stmt)).then_some(())?;
        let mut at = self.point(end);
        at.unready.retain(|&other| other != object);
        // `this` stays unready for the exceptions that `this(...)` has thrown.
        if !is_own {
            self.progress().unready.clone_from(&at.unready);
        }
        self.progress().notes.push(SurveyNote::Resumes(at));
        Some(())
    }

    fn delegates(&self, stmt: &Stmt) -> bool {
        construction::delegates(self.program, self.method(), stmt)
    }

    /// No callee can change the fields of an object that it cannot get at.
    fn keep_private_object(&mut self, stmt: &Stmt, before: Heap, after: &mut State) {
        let Some(object) = self.progress().private_object else { return };
        let class = self.program.class(&self.frames[0].method.class);
        let fields = class.filter(|_| !self.delegates(stmt)).into_iter().flat_map(|c| &c.fields);
        for &field in fields.filter(|&&field| !self.program.field(field).is_static) {
            let at = self.cx.location(Cell::Field(field), object);
            let value = self.cx.read(before, at);
            if self.cx.read(after.heap, at) != value {
                after.heap = self.cx.write(after.heap, at, value);
            }
        }
    }
}
