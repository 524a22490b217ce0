//! Modular execution, whose cost does not depend on the code around: a large callee is replaced by
//! its summary, and a loop by what it may change.
//!
//! A *survey* is one pass through a method of the original, which notes what holds at its points. A
//! *comparison* runs a few statements of both programs from one such point.

mod builders;
mod comparison;
mod construction;
mod summary;
mod survey;
mod window;

use std::collections::BTreeSet;
use std::time::Instant;

use super::calls::Returned;
use super::{Executor, Loops, RunOptions, State, Target};
use crate::ir::{
    Comparison, Dispatch, Expr, ExprKind, Label, LocalId, Method, MethodId, Stmt, StmtKind, Type,
    walk,
};
use crate::symbolic::Assumption;
use crate::symbolic::context::{Context, NULL, Side, TOKENS};
use crate::symbolic::heap::{Change, Heap};
use crate::term::{Op, Range, Term, real};
use summary::Effects;

pub use comparison::{CompareOptions, Passage};
pub use construction::starts_zeroed;
pub use summary::{Summaries, Trust};
pub use survey::{Focus, Point, Survey, SurveyNote};

/// The most terms of one survey, with the comparisons that start in it.
const SIZE_LIMIT: usize = 30_000;
/// The worlds of a survey count up from here, beyond every reference and most constants.
const FIRST_WORLD: i64 = TOKENS.hi / 2;

/// The executor's state in a survey or a comparison. In any other run it has no summaries.
#[derive(Default)]
pub(super) struct Modular<'a> {
    summaries: Option<&'a Summaries<'a>>,
    surveying: Option<survey::Progress<'a>>,
    comparing: Option<comparison::Progress<'a>>,
}

impl Modular<'_> {
    /// A survey has no second side to agree with, so an event's results can be fresh unknowns.
    pub fn is_survey(&self) -> bool {
        self.surveying.is_some()
    }
}

impl<'p> Context<'p> {
    fn modular_executor<'a>(
        &'a mut self,
        side: Side,
        method: &'a Method,
        deadline: Instant,
        modular: Modular<'a>,
    ) -> Executor<'a, 'p> {
        let loops = Loops::Unroll { nd: 0, free: 0 };
        let options = RunOptions { side, loops, size_limit: SIZE_LIMIT, deadline, watch: None };
        Executor { modular, ..Executor::new(self, method, options) }
    }

    /// The value at a point of an expression whose locals have these values.
    pub fn value_at(&mut self, expr: &Expr, locals: &[Term], at: &Point) -> Option<Term> {
        let method = self.program(Side::Original).method(self.entry);
        let locals = locals.iter().copied().map(Some).collect();
        let mut executor =
            self.modular_executor(Side::Original, method, Instant::now(), Modular::default());
        let state = State { locals, heap: at.state.heap, ..executor.initial_state() };
        executor.expression(expr, &state)
    }

    /// A value that is unrelated to every other.
    fn unknown(&mut self, name: &str, range: Range) -> Term {
        let key = format!("unknown {}", self.terms.size());
        self.opaque(&key, &name.replace('#', "t_"), range, &[])
    }

    fn unknown_of(&mut self, name: &str, ty: &Type) -> Term {
        let number = self.unknown(name, real::range_of(ty));
        self.typed(number, ty)
    }

    /// Assumes that a call of a method which could be overridden runs the given code.
    pub fn trust(&mut self, id: MethodId) {
        let program = self.declarations();
        let class = Type::Class(program.method(id).class.clone());
        let method = format!("{class}.{}", program.signature(id));
        self.assumptions.insert(Assumption::NotOverridden { method });
    }

    /// A world that no earlier event has led to, so that all functions of it are unrelated to
    /// earlier values. It is a new constant, which lets a solver see that at once.
    pub(super) fn unknown_world(&mut self) -> Term {
        let known = self.terms.size();
        let mut worlds = (FIRST_WORLD + known as i64..).map(|number| self.terms.int(number));
        worlds.find(|world| world.index() >= known).expect("only so many constants exist")
    }

    /// Whether a term is an unknown, or the outcome of an event, that a survey has made since
    /// there were `earlier` terms.
    pub fn is_unknown_since(&self, term: Term, earlier: usize) -> bool {
        let node = &self.terms[term];
        let is_new_world =
            |&arg: &Term| self.terms.value(arg) >= Some(FIRST_WORLD + earlier as i64);
        matches!(node.op, Op::Apply(_))
            && term.index() >= earlier
            && (node.args.is_empty() || node.args.iter().any(is_new_world))
    }
}

impl<'a> Executor<'a, '_> {
    /// Runs a statement by the rules of a survey or a comparison, if this is one.
    pub(super) fn modular_statement(&mut self, stmt: &'a Stmt, state: State) -> Option<State> {
        match self.modular.summaries {
            None => self.statement(stmt, state),
            Some(summaries) if self.modular.is_survey() => self.surveyed(summaries, stmt, state),
            Some(summaries) => self.compared(summaries, stmt, state),
        }
    }

    /// Runs a statement that has no others inside it. An event in it changes only what the
    /// statement's summary allows.
    fn summarised(&mut self, summaries: &Summaries, stmt: &'a Stmt, state: State) -> Option<State> {
        let (before, mark) = (state.heap, self.exits.len());
        let mut after = match &stmt.kind {
            StmtKind::Call { target, method, dispatch, args } => {
                let args = self.expressions(args, &state)?;
                let returned = self.unfollowed_call(*method, *dispatch, &args, state);
                returned.map(|(result, state)| self.with_result(*target, result, state))
            }
            StmtKind::Library { .. } => self.statement(stmt, state),
            _ => return self.statement(stmt, state),
        };
        let effects = summaries.effects(std::slice::from_ref(stmt));
        self.narrow(before, &effects, mark, &mut after);
        after
    }

    fn unfollowed_call(
        &mut self,
        method: MethodId,
        dispatch: Dispatch,
        args: &[Term],
        state: State,
    ) -> Returned {
        if !self.modular.is_survey() {
            return self.call_as_event(method, dispatch, args, state);
        }
        let callee = self.program.method(method);
        self.event("a call", &callee.name, &[], callee.returns.as_ref(), state)
    }

    /// Where an event has changed the heap `before`, lets it have these effects instead.
    fn narrow(&mut self, before: Heap, effects: &Effects, mark: usize, after: &mut Option<State>) {
        let thrown = self.exits[mark..].iter_mut().map(|exit| &mut exit.state);
        for state in thrown.chain(after) {
            let ran = Change::Unseen { before, cause: state.world };
            if self.cx.heaps.changes_between(before, state.heap).1 {
                let did_no_more = state.heap == self.cx.heaps.add(ran);
                let base = if did_no_more { before } else { state.heap };
                state.heap = self.cx.apply_effects(base, effects, state.world);
            }
        }
    }

    /// Runs statements as one event, of which only their summary is known: each local that they
    /// assign may change, and they may end in any way that their text allows.
    fn as_event(
        &mut self,
        effects: &Effects,
        blocks: &[&[Stmt]],
        key: &str,
        args: &[Term],
        state: State,
    ) -> Option<State> {
        let (before, mark, outline) = (state.heap, self.exits.len(), Outline::of(blocks));
        let mut after = self.event(key, "statements", args, None, state).map(|(_, state)| state);
        self.narrow(before, effects, mark, &mut after);
        let mut state = after?;
        for &id in &outline.assigned {
            let (local, slot) = (self.method().local(id), id.0 as usize);
            let mut value = self.outcome(&format!("local {slot}"), &local.name, &local.ty, &state);
            if let Some(old) = state.locals[slot].filter(|_| !self.modular.is_survey()) {
                let stays = self.outcome(&format!("keeps {slot}"), "kept", &Type::Boolean, &state);
                value = self.cx.terms.ite(stays, old, value);
            }
            state.locals[slot] = Some(value);
        }
        for exit in &mut self.exits[mark..] {
            exit.state.locals.clone_from(&state.locals);
        }
        let returns = outline.returns.then_some(Target::Return);
        for target in outline.breaks.into_iter().map(Target::Break).chain(returns) {
            let jumps = self.outcome(&format!("{target:?}"), "jumps", &Type::Boolean, &state);
            let (jumping, staying) = self.fork(state, jumps);
            if let Some(mut jumping) = jumping {
                let ty = self.method().returns.as_ref().filter(|_| target == Target::Return);
                jumping.value = ty.map(|ty| self.outcome("returned", "result", ty, &jumping));
                self.jump(target, jumping);
            }
            state = staying?;
        }
        Some(state)
    }

    /// Something that the latest event decides.
    fn outcome(&mut self, key: &str, name: &str, ty: &Type, state: &State) -> Term {
        let (name, range) = (name.replace('#', "t_"), real::range_of(ty));
        let number = self.cx.opaque(&format!("outcome {key}"), &name, range, &[state.world]);
        self.cx.typed(number, ty)
    }

    /// For a `switch` on an enum, that its value is one of the constants, wherever it came from.
    fn enum_fact(&mut self, stmt: &Stmt, state: &State) -> Option<Term> {
        let StmtKind::Switch { value, .. } = &stmt.kind else { return None };
        let ExprKind::Ordinal(constant) = &value.kind else { return None };
        let ids = self.cx.enum_ids(&constant.ty).filter(|_| self.cx.baselines.is_some())?;
        let constant = self.expression(constant, state)?;
        let terms = &mut self.cx.terms;
        let bounds = [(Comparison::Ge, ids.lo), (Comparison::Le, ids.hi)];
        let bounds = bounds.map(|(op, bound)| terms.compare_with(op, constant, bound));
        let is_constant = terms.all(bounds);
        Some(terms.implies(self.paths.term(state.path), is_constant))
    }
}

impl Context<'_> {
    /// Forgets all that these effects may write. An object that the code makes is modelled as one
    /// that existed before and was unused.
    fn apply_effects(&mut self, before: Heap, effects: &Effects, cause: Term) -> Heap {
        let mut heap = before;
        if effects.is_unbounded {
            heap = self.heaps.add(Change::Unseen { before, cause });
        }
        let oldest = self.terms.int(NULL);
        for &cell in &effects.cells {
            let forget = Change::Forget { before: heap, cell, cause, oldest, is_shared: true };
            heap = self.heaps.add(forget);
        }
        effects.trusted.iter().for_each(|&method| self.trust(method));
        heap
    }
}

/// What the text of some statements says about locals and jumps.
struct Outline {
    assigned: BTreeSet<LocalId>,
    /// The labels outside them to which they may jump.
    breaks: BTreeSet<Label>,
    returns: bool,
}

impl Outline {
    fn of(blocks: &[&[Stmt]]) -> Outline {
        let (assigned, breaks, mut inner) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut outline = Outline { assigned, breaks, returns: false };
        for block in blocks {
            walk(block, &mut |stmt| match &stmt.kind {
                StmtKind::Labelled { label, .. } => drop(inner.insert(*label)),
                StmtKind::Break(label) if !inner.contains(label) => {
                    outline.breaks.insert(*label);
                }
                StmtKind::Return(_) => outline.returns = true,
                StmtKind::Try { catches, .. } => {
                    outline.assigned.extend(catches.iter().map(|catch| catch.exception));
                }
                _ => outline.assigned.extend(stmt.assigned_local()),
            });
        }
        outline
    }
}
