//! Statements. Each takes the state before it, and gives the state after it if any path gets there.

use super::{Executor, State, Target};
use crate::ir::{
    Arm, Catch, Comparison, Expr, LocalId, Method, Place, Stmt, StmtKind, Type, Unseen, UnseenKind,
};
use crate::symbolic::{Loops, Side};
use crate::term::{Op, Sort, Term};

impl<'a> Executor<'a, '_> {
    pub(super) fn body(&mut self, method: &'a Method, state: State) -> Option<State> {
        match &method.body {
            Some(body) => self.block(body, Some(state)),
            None => {
                self.block_at(&state, &format!("the method `{}`, which has no body,", method.name));
                None
            }
        }
    }

    pub(super) fn block(&mut self, block: &'a [Stmt], state: Option<State>) -> Option<State> {
        block.iter().try_fold(state?, |state, stmt| {
            self.take_step().then_some(())?;
            let is_mutant = self.options.side == Side::Mutant;
            let origin = self.cx.origin(self.method(), stmt.at.line, is_mutant);
            let outer_origin = self.cx.terms.set_origin(Some(origin));
            let outer_position = std::mem::replace(&mut self.at, stmt.at);
            let after = self.modular_statement(stmt, state);
            self.cx.terms.set_origin(outer_origin);
            self.at = outer_position;
            after
        })
    }

    pub(super) fn statement(&mut self, stmt: &'a Stmt, mut state: State) -> Option<State> {
        if self.cx.changes.iter().any(|change| std::ptr::eq(*change, stmt)) {
            self.run.reaches_change.push(self.paths.term(state.path));
        }
        match &stmt.kind {
            StmtKind::Assign { place, value, declares } => {
                let (ty, value) = (&value.ty, self.expression(value, &state)?);
                if !matches!(place, Place::Local(_)) {
                    self.release(&[value], [ty], &mut state);
                }
                self.assign(place, value, *declares, &mut state)?;
                Some(state)
            }
            StmtKind::Check(check) => self.check(stmt, check, state),
            StmtKind::If { condition, then, otherwise } => {
                let condition = self.expression(condition, &state)?;
                let (taken, skipped) = self.fork(state, condition);
                let (taken, skipped) = (self.block(then, taken), self.block(otherwise, skipped));
                self.merge_either(taken, skipped)
            }
            StmtKind::Switch { value, arms } => self.switch(value, arms, state),
            StmtKind::Loop(repeat) => match self.options.loops {
                Loops::Paper { nd } => self.unroll(stmt, repeat, nd, 0, state),
                Loops::Unroll { nd, free } => self.unroll(stmt, repeat, nd, free, state),
                Loops::Cut { plan, leader, .. } => self.cut(stmt, repeat, plan, leader, state),
            },
            StmtKind::Labelled { label, body } => {
                let mark = self.exits.len();
                let end = self.block(body, Some(state));
                let mut states = self.take_exits(mark, Target::Break(*label));
                states.extend(end);
                self.merge_all(states)
            }
            StmtKind::Break(label) => {
                self.jump(Target::Break(*label), state);
                None
            }
            StmtKind::Return(value) => {
                if let Some(value) = value {
                    let value = self.expression(value, &state)?;
                    state.value = Some(self.define("result", value, None));
                }
                self.jump(Target::Return, state);
                None
            }
            StmtKind::Throw(exception) => {
                let exception = self.expression(exception, &state)?;
                self.throw(exception, state);
                None
            }
            StmtKind::Try { body, catches, finally } => self.attempt(body, catches, finally, state),
            StmtKind::NewArray { target, ty, lengths } => {
                let lengths = self.expressions(lengths, &state)?;
                let array = self.new_array(&mut state, ty, &lengths)?;
                Some(self.with_result(Some(*target), Some(array), state))
            }
            StmtKind::NewObject { target, class } => {
                let object = self.new_object(&mut state, class);
                Some(self.with_result(Some(*target), Some(object), state))
            }
            StmtKind::Call { target, method, dispatch, args } => {
                let receiver = args.first().map(|first| &first.ty);
                let args = self.expressions(args, &state)?;
                let resolved = self.resolve(*method, *dispatch, receiver.zip(args.first()), &state);
                let (result, state) = self.call(stmt, *method, resolved, &args, state)?;
                Some(self.with_result(*target, result, state))
            }
            StmtKind::Library { target, function, args } => {
                let (result, state) = self.library(function, args, state)?;
                Some(self.with_result(*target, result, state))
            }
            StmtKind::Unseen { code, .. } if self.is_harmless_first_use(code) => Some(state),
            StmtKind::Unseen { target, code, args } => {
                let returns = target.map(|local| &self.method().local(local).ty);
                let (result, state) = self.unseen(code, args, returns, state)?;
                Some(self.with_result(*target, result, state))
            }
            StmtKind::Unsupported { construct, .. } => {
                self.block_at(&state, construct);
                None
            }
        }
    }

    /// The translation marks each first use that might be noticed. The interpreter has run the
    /// initialiser since, and may know that it is harmless.
    fn is_harmless_first_use(&self, code: &Unseen) -> bool {
        let UnseenKind::FirstUse(class) = &code.kind else { return false };
        let sides = self.cx.baselines;
        sides.is_some_and(|sides| sides.values.iter().all(|side| side.is_harmless(class)))
    }

    fn assign(
        &mut self,
        place: &Place,
        value: Term,
        declares: bool,
        state: &mut State,
    ) -> Option<()> {
        if let Place::Local(id) = place {
            let local = self.method().local(*id);
            let value = self.define(&local.name, value, declares.then_some(&local.ty));
            state.locals[id.0 as usize] = Some(value);
        } else {
            let at = self.location(place, state)?;
            if self.cx.may_be_shared_row(at.object) {
                self.block_at(state, "a write to a constant array");
                return None;
            }
            let value = self.define(&self.cx.cell_name(at.cell), value, None);
            state.heap = self.cx.write(state.heap, at, value);
        }
        Some(())
    }

    pub(super) fn with_result(
        &mut self,
        target: Option<LocalId>,
        value: Option<Term>,
        mut state: State,
    ) -> State {
        if let Some(target) = target {
            let local = self.method().local(target);
            let value = value.unwrap_or_else(|| self.zero(&local.ty));
            state.locals[target.0 as usize] = Some(self.define(&local.name, value, None));
        }
        state
    }

    fn switch(&mut self, value: &Expr, arms: &'a [Arm], state: State) -> Option<State> {
        let value = self.expression(value, &state)?;
        let mut unmatched = Some(state);
        let mut jumps = Vec::new();
        for arm in arms {
            let hits = arm.keys.iter().map(|&key| {
                let key = self.cx.terms.int(key.into());
                self.operation(Op::Compare(Comparison::Eq), Sort::Bool, &[value, key])
            });
            let hits: Vec<Term> = hits.collect();
            let hit = self.cx.terms.any(hits);
            let jump;
            (jump, unmatched) = unmatched.map_or((None, None), |state| self.fork(state, hit));
            jumps.push(jump);
        }
        let mut falling = None;
        for (arm, jump) in arms.iter().zip(jumps) {
            let default = unmatched.take_if(|_| arm.is_default);
            let start = self.merge_all([falling, jump, default].into_iter().flatten().collect());
            falling = self.block(&arm.body, start);
        }
        self.merge_either(falling, unmatched)
    }

    fn attempt(
        &mut self,
        body: &'a [Stmt],
        catches: &'a [Catch],
        finally: &'a [Stmt],
        state: State,
    ) -> Option<State> {
        let mark = self.exits.len();
        let has_reader = u32::from(catches.iter().any(Catch::uses_exception));
        self.try_depth += has_reader;
        let mut ends: Vec<State> = self.block(body, Some(state)).into_iter().collect();
        self.try_depth -= has_reader;
        let thrown = self.take_exits(mark, Target::Throw);
        let mut uncaught = self.merge_all(thrown);
        for catch in catches {
            let Some(state) = uncaught else { break };
            let classes = catch.classes.iter().map(|class| Type::Class(class.clone()));
            let fits: Vec<Term> = classes.map(|ty| self.is_caught_by(state.thrown, &ty)).collect();
            let fits = self.cx.terms.any(fits);
            let caught;
            (caught, uncaught) = self.fork(state, fits);
            let caught = caught.map(|mut state| {
                state.thrown = self.cx.terms.int(0);
                self.with_result(Some(catch.exception), state.value.take(), state)
            });
            ends.extend(self.block(&catch.body, caught));
        }
        if let Some(state) = uncaught {
            self.jump(Target::Throw, state);
        }
        if !finally.is_empty() {
            self.run_on_the_way_out(finally, mark);
        }
        let end = self.merge_all(ends);
        self.block(finally, end)
    }

    /// Runs a `finally` block once for each place that paths are jumping to.
    fn run_on_the_way_out(&mut self, finally: &'a [Stmt], mark: usize) {
        let mut groups = Vec::new();
        while let Some(exit) = self.exits[mark..].iter().find(|exit| exit.target != Target::Halt) {
            groups.push((exit.target, self.take_exits(mark, exit.target)));
        }
        for (target, states) in groups {
            let Some(mut state) = self.merge_all(states) else { continue };
            let thrown = std::mem::replace(&mut state.thrown, self.cx.terms.int(0));
            let value = state.value.take();
            if let Some(state) = self.block(finally, Some(state)) {
                self.jump(target, State { value, thrown, ..state });
            }
        }
    }
}
