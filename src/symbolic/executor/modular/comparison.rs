//! A few statements of each program, run from one point of a survey.
//!
//! A loop, like a call that is not followed, is an event: the same code, started with the same
//! values, does the same on both sides.

use std::collections::BTreeSet;
use std::time::Instant;

use super::{Modular, Point, Summaries, builders};
use crate::ir::library::Effect;
use crate::ir::{
    Expr, ExprKind, FieldId, Live, Locals, Loop, Method, MethodId, Stmt, StmtKind, Type,
};
use crate::symbolic::context::{Context, Side};
use crate::symbolic::executor::expressions::may_hold_value;
use crate::symbolic::executor::{Executor, State, Target};
use crate::symbolic::heap::Cell;
use crate::term::Term;

/// Statements of one side. Both sides number their locals and labels alike.
#[derive(Clone)]
pub struct Passage<'a> {
    pub method: &'a Method,
    pub statements: &'a [Stmt],
    /// Expressions that are evaluated after them, and must have equal values on both sides.
    pub operands: Vec<&'a Expr>,
    /// They are the last of the method.
    pub ends_method: bool,
}

/// How passages are compared.
#[derive(Clone, Copy)]
pub struct CompareOptions<'a> {
    /// What may be read after them.
    pub live: &'a Live,
    /// A `catch` around them uses the exception itself.
    pub is_under_handler: bool,
    /// Small callees are followed, and so is the first iteration of each loop.
    pub looks_inside: bool,
    /// So is each call of a changed method.
    pub follows_change: bool,
    /// Writes to these fields do not count.
    pub ignored: &'a BTreeSet<FieldId>,
    pub deadline: Instant,
}

pub struct Difference {
    /// The passages end in different ways or states, or one reaches something with no model.
    pub holds: Term,
    /// Either passage computes a string or a box, which the terms know by its value alone.
    pub computes_values: Term,
    /// Some call or loop was taken as an event, and could have been looked into.
    pub has_more_inside: bool,
    /// The private fields that either passage assigns.
    pub private_writes: BTreeSet<FieldId>,
}

pub(super) struct Progress<'a> {
    options: CompareOptions<'a>,
    /// The loops that either side has met, each with its method. The position names the event.
    loops: Vec<(MethodId, Loop)>,
    facts: Vec<Term>,
    difference: Difference,
}

/// One way in which a passage ends. `None` is by its last statement.
struct End {
    target: Option<Target>,
    reached: Term,
    state: State,
    operands: Vec<Term>,
}

impl Context<'_> {
    /// `None` if the passages are too large.
    pub fn compare(
        &mut self,
        summaries: &Summaries,
        start: &Point,
        passages: &[Passage; 2],
        options: CompareOptions,
    ) -> Option<Difference> {
        // A local that has no value yet may hold anything.
        let mut state = State { world: self.unknown_world(), ..start.state.clone() };
        let all = passages.iter().map(|passage| &passage.method.locals).max_by_key(|all| all.len());
        state.locals.resize(all?.len(), None);
        let live = options.live;
        let live_sets =
            [&live.next, &live.returns, &live.throws].into_iter().chain(live.breaks.values());
        for id in live_sets.flatten() {
            let local = &all?[id.0 as usize];
            let value = &mut state.locals[id.0 as usize];
            *value = Some(value.unwrap_or_else(|| self.unknown_of(&local.name, &local.ty)));
        }
        self.heaps.forget_written();
        loop {
            let (version, never) = (self.heaps.version, self.terms.bool(false));
            let difference = Difference {
                holds: never,
                computes_values: never,
                has_more_inside: false,
                private_writes: BTreeSet::new(),
            };
            let progress = Progress { options, loops: Vec::new(), facts: Vec::new(), difference };
            let (original, progress) =
                self.run_passage(summaries, Side::Original, &passages[0], &state, progress)?;
            let (mutant, Progress { facts, difference, .. }) =
                self.run_passage(summaries, Side::Mutant, &passages[1], &state, progress)?;
            // An event must see every place that either side writes.
            if self.heaps.version == version {
                let differ = self.ends_differ(&state, &original, &mutant, live);
                let holds = self.terms.or(difference.holds, differ);
                let facts = self.terms.all(facts);
                let [holds, computes_values] =
                    [holds, difference.computes_values].map(|it| self.terms.and(facts, it));
                return Some(Difference { holds, computes_values, ..difference });
            }
        }
    }

    fn run_passage<'a>(
        &mut self,
        summaries: &Summaries,
        side: Side,
        passage: &Passage,
        start: &State,
        progress: Progress<'a>,
    ) -> Option<(Vec<End>, Progress<'a>)> {
        let options = progress.options;
        let modular =
            Modular { summaries: Some(summaries), surveying: None, comparing: Some(progress) };
        let mut executor = self.modular_executor(side, passage.method, options.deadline, modular);
        executor.try_depth += u32::from(options.is_under_handler);
        let fresh = executor.initial_state();
        let start = State { path: fresh.path, value: None, thrown: fresh.thrown, ..start.clone() };
        let ends = executor.ends(passage, start);
        executor.cx.terms.set_origin(None);
        let Progress { loops, facts, mut difference, .. } = executor.modular.comparing.take()?;
        let dropped = executor.cx.dropped(&executor.run);
        difference.holds = executor.cx.terms.or(difference.holds, dropped);
        (!executor.is_too_large).then_some((ends, Progress { options, loops, facts, difference }))
    }

    /// The original ends in a way that the mutant does not match.
    fn ends_differ(
        &mut self,
        start: &State,
        original: &[End],
        mutant: &[End],
        live: &Live,
    ) -> Term {
        let differences = original.iter().map(|ours| {
            let Some(theirs) = mutant.iter().find(|end| end.target == ours.target) else {
                return ours.reached;
            };
            let nothing = Locals::new();
            let read = match ours.target {
                None => &live.next,
                Some(Target::Break(label)) => live.breaks.get(&label).unwrap_or(&nothing),
                Some(Target::Return) => &live.returns,
                Some(Target::Throw) => &live.throws,
                Some(Target::Halt) => &nothing,
            };
            let differ = self.states_differ(start, [ours, theirs], read);
            let matches = self.terms.and_not(theirs.reached, differ);
            self.terms.and_not(ours.reached, matches)
        });
        let differences: Vec<Term> = differences.collect();
        self.terms.any(differences)
    }

    fn states_differ(&mut self, start: &State, ends: [&End; 2], read: &Locals) -> Term {
        let changed = ends.map(|end| self.heaps.changes_between(start.heap, end.state.heap).0);
        let places = changed[0].union(&changed[1]).flat_map(|&cell| self.places_to_compare(cell));
        let places: Vec<_> = places.collect();
        let [ours, theirs] = ends.map(|End { state, operands, .. }| {
            let mut values = vec![Some(state.world), Some(state.thrown), state.value];
            values.push(Some(state.newest));
            values.extend(read.iter().map(|id| state.locals[id.0 as usize]));
            values.extend(operands.iter().copied().map(Some));
            values.extend(places.iter().map(|&at| Some(self.read(state.heap, at))));
            values
        });
        let differences = ours.into_iter().zip(theirs).map(|pair| match pair {
            (Some(a), Some(b)) => self.terms.differ(a, b),
            (a, b) => self.terms.bool(a != b),
        });
        let differences: Vec<Term> = differences.collect();
        self.terms.any(differences)
    }
}

impl<'a> Executor<'a, '_> {
    /// The paths through a passage, joined by where they go on.
    fn ends(&mut self, passage: &Passage<'a>, start: State) -> Vec<End> {
        let mut ends = Vec::new();
        let mut end = self.block(passage.statements, Some(start));
        end.take_if(|_| passage.ends_method)
            .into_iter()
            .for_each(|end| self.jump(Target::Return, end));
        if let Some(state) = end {
            self.note_values(&passage.operands, None, &state);
            let operands = passage.operands.iter().map(|operand| self.expression(operand, &state));
            if let Some(operands) = operands.collect() {
                ends.push(End {
                    target: None,
                    reached: self.paths.term(state.path),
                    state,
                    operands,
                });
            }
        }
        while let Some(target) = self.exits.first().map(|exit| exit.target) {
            let states = self.take_exits(0, target);
            ends.extend(self.merge_all(states).map(|state| {
                let reached = self.paths.term(state.path);
                End { target: Some(target), reached, state, operands: Vec::new() }
            }));
        }
        ends
    }

    fn note_values(&mut self, exprs: &[&Expr], result: Option<&Type>, state: &State) {
        let mut computes = result.is_some_and(|ty| may_hold_value(ty) || *ty == Type::Unknown);
        for expr in exprs {
            expr.walk(&mut |part| computes |= matches!(part.kind, ExprKind::Box(_)));
        }
        if let Some(progress) = self.modular.comparing.as_mut().filter(|_| computes) {
            let so_far = &mut progress.difference.computes_values;
            *so_far = self.cx.terms.or(*so_far, self.paths.term(state.path));
        }
    }

    pub(super) fn compared(
        &mut self,
        summaries: &Summaries,
        stmt: &'a Stmt,
        state: State,
    ) -> Option<State> {
        let result = match stmt.kind {
            StmtKind::Library { target, .. } | StmtKind::Unseen { target, .. } => target,
            _ => None,
        };
        self.note_values(&stmt.expressions(), result.map(|id| &self.method().local(id).ty), &state);
        let fact = self.enum_fact(stmt, &state);
        let (calls_change, can_follow) = match stmt.kind {
            StmtKind::Call { method, dispatch, .. } => {
                let is_changed = self.cx.program(Side::Mutant).changed().any(|id| id == method);
                (is_changed, !is_changed && summaries.follows(method, dispatch))
            }
            _ => (false, false),
        };
        let Progress { options, facts, difference, .. } = self.modular.comparing.as_mut()?;
        facts.extend(fact);
        difference.has_more_inside |= can_follow || matches!(stmt.kind, StmtKind::Loop(_));
        let CompareOptions { looks_inside, follows_change, .. } = *options;
        if let StmtKind::Assign { place, .. } = &stmt.kind
            && let Some(field) = place.field().filter(|&id| self.program.field(id).is_private)
        {
            difference.private_writes.insert(field);
            if options.ignored.contains(&field) {
                return Some(state);
            }
        }
        match &stmt.kind {
            StmtKind::Loop(repeat) => self.loop_as_event(summaries, repeat, looks_inside, state),
            _ if can_follow && looks_inside || calls_change && follows_change => {
                self.statement(stmt, state)
            }
            &StmtKind::Library { target: Some(builder), function, .. }
                if function.effect == Effect::NewBuilder
                    && builders::stays_inside(self.method(), builder) =>
            {
                let mut state = self.summarised(summaries, stmt, state)?;
                let (builder, no_capacity) =
                    (state.locals[builder.0 as usize]?, self.cx.terms.int(-1));
                self.set_attribute(Cell::Detail, builder, no_capacity, &mut state);
                Some(state)
            }
            _ => self.summarised(summaries, stmt, state),
        }
    }

    /// A loop that makes no more iterations needs no partner, so the event starts after a test.
    fn loop_as_event(
        &mut self,
        summaries: &Summaries,
        repeat: &'a Loop,
        runs_first_iteration: bool,
        state: State,
    ) -> Option<State> {
        let (condition, state) = self.first_test(repeat, state)?;
        let (mut inside, end) = self.fork(state, condition);
        let mut ends = Vec::from_iter(end);
        if runs_first_iteration {
            let tested = self.iterate(repeat, inside.take());
            if let Some((condition, state)) = tested {
                let end;
                (inside, end) = self.fork(state, condition);
                ends.extend(end);
            }
        }
        if let Some(state) = inside {
            let (method, rest) =
                (self.frames.last()?.id, Loop { tests_first: false, ..repeat.clone() });
            let read = Live::default().around(&rest);
            let args: Vec<Term> =
                read.iter().filter_map(|id| state.locals[id.0 as usize]).collect();
            let assigned: Vec<bool> =
                read.iter().map(|id| state.locals[id.0 as usize].is_some()).collect();
            let (loops, named) = (&mut self.modular.comparing.as_mut()?.loops, (method, rest));
            let index = loops.iter().position(|known| *known == named).unwrap_or_else(|| {
                loops.push(named);
                loops.len() - 1
            });
            let blocks = [repeat.body.as_slice(), &repeat.test];
            let (key, effects) =
                (format!("loop {index} {assigned:?}"), summaries.effects_of(&blocks));
            ends.extend(self.as_event(&effects, &blocks, &key, &args, state));
        }
        self.merge_all(ends)
    }
}
