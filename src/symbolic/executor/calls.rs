//! Calls: inlined where the callee is known, and otherwise events.

use super::expressions::{compares_identities, may_hold_value};
use super::{Executor, Frame, Loops, State, Target, locals_of};
use crate::ir::{Dispatch, Method, MethodId, MethodKind, Openness, Stmt, StmtKind, Type, walk};
use crate::symbolic::heap::Cell;
use crate::term::Term;

/// Calls may nest this deep, which keeps inlining within the stack.
const MOST_FRAMES: usize = 500;

/// What a call returns, if anything, and the state after it.
pub(super) type Returned = Option<(Option<Term>, State)>;

impl<'a> Executor<'a, '_> {
    /// `resolved` is the code that the call of `method` runs, if that is known.
    pub(super) fn call(
        &mut self,
        stmt: &'a Stmt,
        method: MethodId,
        resolved: Option<MethodId>,
        args: &[Term],
        state: State,
    ) -> Returned {
        let Some(id) = resolved.filter(|&id| self.program.method(id).body.is_some()) else {
            let (called, abstracted) = (self.program.method(method), &mut self.run.abstracted);
            let has_code = called.body.is_some() || !self.program.overriders(method).is_empty();
            let is_hook = resolved.is_none() && called.openness == Openness::Hook;
            abstracted.virtual_calls |= resolved.is_none() && has_code;
            abstracted.unseen |= is_hook || resolved.is_some() || !has_code;
            abstracted.may_be_disturbed |= is_hook && called.body.is_some();
            let dispatch = if resolved.is_some() { Dispatch::Direct } else { Dispatch::Virtual };
            return self.call_as_event(method, dispatch, args, state);
        };
        let depth = self.frames.iter().filter(|frame| frame.id == id).count() as u32;
        let is_constructor = self.program.method(id).kind == MethodKind::Constructor;
        match self.options.loops {
            // A constructor writes final fields, which an event is taken to leave alone.
            Loops::Cut { .. } if depth > 0 && is_constructor => {
                self.exceed(&state);
                None
            }
            Loops::Cut { plan, preconditions, .. } if depth > 0 => {
                let precondition =
                    preconditions.iter().find(|(own, _)| *own == id).map(|(_, test)| test);
                self.recur(stmt, id, args, plan.inlines_base_cases, precondition, state)
            }
            Loops::Paper { nd } if depth > nd => {
                self.raise_flag(stmt, self.paths.term(state.path));
                self.set_flags();
                Some((None, state))
            }
            Loops::Unroll { nd, .. } if depth > nd => {
                self.exceed(&state);
                None
            }
            _ => self.inline(stmt, id, self.program.method(id), args, state),
        }
    }

    /// The code that a call runs, unless that depends on a class that is not known.
    pub(super) fn resolve(
        &mut self,
        method: MethodId,
        dispatch: Dispatch,
        receiver: Option<(&Type, &Term)>,
        state: &State,
    ) -> Option<MethodId> {
        let (program, called) = (self.program, self.program.method(method));
        if dispatch == Dispatch::Direct && called.openness == Openness::Closed {
            return Some(method);
        }
        let (declared, &object) = receiver?;
        let class = self.attribute(Cell::Class, object, state);
        let known = self.cx.terms.value(class).and_then(|id| self.cx.class_with_id(id));
        let is_final = |name: &str| program.class(name).is_some_and(|class| class.is_final);
        let exact = match (known, declared) {
            (Some(Type::Class(name)), _) => Some(name.clone()),
            (_, Type::Class(name)) if is_final(name) => Some(name.clone()),
            _ => None,
        };
        if exact.is_none() && called.openness == Openness::Trusted {
            self.cx.trust(method);
        }
        match (dispatch, exact) {
            (Dispatch::Direct, _) => Some(method),
            (Dispatch::Virtual, Some(class)) => program.dispatch(method, &class),
            (Dispatch::Virtual, None) => {
                (self.cx.is_undisturbed && program.overriders(method).is_empty()).then_some(method)
            }
        }
    }

    fn inline(
        &mut self,
        stmt: &Stmt,
        id: MethodId,
        callee: &'a Method,
        args: &[Term],
        mut state: State,
    ) -> Returned {
        self.is_too_large |= self.frames.len() >= MOST_FRAMES;
        let named =
            args.iter().zip(&callee.locals).map(|(&arg, local)| match local.name.as_str() {
                "this" => arg,
                name => self.define(name, arg, Some(&local.ty)),
            });
        let args: Vec<Term> = named.collect();
        let caller = std::mem::replace(&mut state.locals, locals_of(callee, &args));
        let (mark, key) = (self.exits.len(), self.call_key(stmt, id));
        self.frames.push(Frame { id, method: callee, key });
        let end = self.body(callee, state);
        let mut ends = self.take_exits(mark, Target::Return);
        ends.extend(end);
        ends.iter_mut().for_each(|end| end.locals.clear());
        let end = self.merge_all(ends);
        self.frames.pop();
        self.exits[mark..].iter_mut().for_each(|exit| exit.state.locals.clone_from(&caller));
        end.map(|mut end| (end.value.take(), State { locals: caller, ..end }))
    }

    fn call_key(&self, stmt: &Stmt, callee: MethodId) -> String {
        let (Loops::Cut { .. }, Some(frame)) = (self.options.loops, self.frames.last()) else {
            return String::new();
        };
        let is_alike =
            |other: &Stmt| matches!(other.kind, StmtKind::Call { method, .. } if method == callee);
        format!("{}{}.{}/", frame.key, callee.0, ordinal(frame.method, stmt, is_alike))
    }

    /// A recursive call under induction: an event, unless it is asked to follow calls that end
    /// at once in both programs. Either way is exact; the choice only lines the two sides up.
    fn recur(
        &mut self,
        stmt: &'a Stmt,
        id: MethodId,
        args: &[Term],
        inlines_base_cases: bool,
        precondition: Option<&'a Method>,
        state: State,
    ) -> Returned {
        let mut goes_on = self.cx.terms.bool(!inlines_base_cases);
        for program in
            self.cx.programs.into_iter().filter(|it| inlines_base_cases && it.declares(id))
        {
            let own = std::mem::replace(&mut self.program, program);
            let (_, dropped) = self.speculate(|executor| {
                executor.inline(stmt, id, program.method(id), args, state.clone())
            });
            self.program = own;
            goes_on = self.cx.terms.or(goes_on, dropped);
        }
        let (deep, shallow) = self.fork(state, goes_on);
        let shallow = shallow.and_then(|state| {
            self.without_loops(|executor| {
                executor.inline(stmt, id, executor.program.method(id), args, state)
            })
        });
        let deep = deep.and_then(|state| {
            let state = match precondition {
                Some(precondition) => self.assume_true(stmt, id, precondition, args, state)?,
                None => state,
            };
            self.run.abstracted.recursive.insert(id);
            self.call_as_event(id, Dispatch::Direct, args, state)
        });
        let ends = [deep, shallow].into_iter().flatten().map(|(value, end)| State { value, ..end });
        let mut end = self.merge_all(ends.collect())?;
        Some((end.value.take(), end))
    }

    /// Keeps only the paths on which a boolean method returns true.
    fn assume_true(
        &mut self,
        stmt: &Stmt,
        id: MethodId,
        test: &'a Method,
        args: &[Term],
        state: State,
    ) -> Option<State> {
        let (end, _) =
            self.speculate(|executor| executor.inline(stmt, id, test, args, state.clone()));
        let holds = match end {
            Some((Some(value), end)) => self.path_with(&end, value),
            _ => self.cx.terms.bool(false),
        };
        let (passed, failed) = self.fork(state, holds);
        failed.iter().for_each(|failed| self.exceed(failed));
        passed
    }

    pub(super) fn call_as_event(
        &mut self,
        id: MethodId,
        dispatch: Dispatch,
        args: &[Term],
        mut state: State,
    ) -> Returned {
        let method = self.program.method(id);
        self.release(args, method.locals.iter().map(|parameter| &parameter.ty), &mut state);
        // Two strings or boxes with one term may be two objects, which `==` in the callee would
        // show.
        let computed = args.iter().zip(&method.locals).filter(|&(&arg, parameter)| {
            may_hold_value(&parameter.ty) && !self.cx.has_exact_identity(arg)
        });
        if computed.count() > 1
            && compares_identities(self.program, &[&[id], self.program.overriders(id)].concat())
        {
            self.block_at(&state, "a call that may use `==` on computed strings or boxes");
            return None;
        }
        let mut name = format!("{}.{}", Type::Class(method.class.clone()), method.name);
        if dispatch == Dispatch::Virtual && method.openness == Openness::Hook {
            name += " as a test may override it";
        }
        self.event(&format!("{id:?} {dispatch:?}"), &name, args, method.returns.as_ref(), state)
    }
}

/// How many statements of a kind come before this one in its method.
pub(super) fn ordinal(method: &Method, stmt: &Stmt, is_alike: impl Fn(&Stmt) -> bool) -> usize {
    let (mut count, mut is_found) = (0, false);
    walk(method.body.as_deref().unwrap_or_default(), &mut |other| {
        is_found |= std::ptr::eq(other, stmt);
        count += usize::from(!is_found && is_alike(other));
    });
    count
}
