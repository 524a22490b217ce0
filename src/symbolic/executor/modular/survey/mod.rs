//! One pass through a method of the original, with every loop cut at its start.
//!
//! Whatever has no model gives an unknown value, so every real run is among those of the survey.

mod calls;
mod loops;

use std::ptr;
use std::time::Instant;

use super::window::{self, Distant};
use super::{Modular, Summaries, construction};
use crate::ir::{
    Comparison, Expr, ExprKind, FieldId, Method, MethodId, MethodKind, Place, Stmt, StmtKind, Type,
    walk,
};
use crate::symbolic::Assumption;
use crate::symbolic::context::{Context, LAST_INPUT, NULL, Side};
use crate::symbolic::executor::{CutLoop, Executor, State, Target, locals_of};
use crate::term::{Range, Term};

/// What a survey has seen.
pub struct Survey {
    /// The method's arguments, with `this`.
    pub arguments: Vec<Term>,
    pub start: Point,
    /// In the order of a run: whatever happens before a note's point is noted before it.
    pub notes: Vec<SurveyNote>,
    /// Each loop, with the number of terms that there were before it.
    pub loops: Vec<(CutLoop, usize)>,
}

/// A point of a survey, and the state there.
#[derive(Clone)]
pub struct Point {
    pub reached: Term,
    /// The objects whose constructors have neither ended nor let other code get at them.
    pub unready: Vec<Term>,
    pub(super) state: State,
}

pub enum SurveyNote {
    /// The focus with this index.
    Focus(usize, Point),
    /// The loop with this index is entered.
    LoopStarts(usize),
    /// Its one iteration is over.
    LoopRepeats(usize),
    /// A call of given code that is known to run `method`, and is followed.
    Enters { method: MethodId, args: Vec<Term>, at: Point },
    /// Such a call that was not followed has returned a value.
    Gets { method: MethodId, args: Vec<Term>, result: Term, at: Point },
    /// The surveyed method returns a value.
    Returns { result: Term, at: Point },
    /// Control passes to code that the survey does not follow from here: a callee, the caller, or
    /// another iteration.
    Yields(Point),
    /// It comes back from such code.
    Resumes(Point),
    /// A private field is read or written. A static one belongs to null.
    Touches { object: Term, field: FieldId, writes: bool, at: Point },
    /// True by Java's types.
    Fact(Term),
}

/// A place at which to note the state.
#[derive(Clone, Copy)]
pub enum Focus<'a> {
    Before(&'a Stmt),
    /// Before each test of this loop.
    Test(&'a Stmt),
}

#[derive(Default)]
pub(super) struct Progress<'a> {
    foci: Vec<Focus<'a>>,
    distant: Distant<'a>,
    notes: Vec<SurveyNote>,
    loops: Vec<(CutLoop, usize)>,
    unready: Vec<Term>,
    /// A constructor's `this`, while no other code can get at it.
    private_object: Option<Term>,
    /// A loop has changed more than its summary allows.
    exceeds_summary: bool,
}

/// The very same place, and not just the same code.
impl PartialEq for Focus<'_> {
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Focus::Before(a), Focus::Before(b)) | (Focus::Test(a), Focus::Test(b)) if ptr::eq(*a, *b))
    }
}

impl<'a> Focus<'a> {
    pub fn statement(self) -> &'a Stmt {
        let (Focus::Before(stmt) | Focus::Test(stmt)) = self;
        stmt
    }
}

impl Context<'_> {
    /// Surveys the entry method: all of it if there is no focus, and otherwise the statements that
    /// lead to one and are within `reach` statements of it. `None` if that cannot be done.
    pub fn survey(
        &mut self,
        summaries: &Summaries,
        foci: &[Focus],
        reach: usize,
        deadline: Instant,
    ) -> Option<Survey> {
        let method = self.program(Side::Original).method(self.entry);
        let mut body = method.body.as_deref()?;
        let mut is_supported = method.kind != MethodKind::Constructor
            || construction::starts_zeroed(self.program(Side::Original), &method.class);
        // Nothing says where such a statement jumps to.
        walk(body, &mut |stmt| is_supported &= !matches!(stmt.kind, StmtKind::Unsupported { .. }));
        let mut progress = Progress { foci: foci.to_vec(), ..Progress::default() };
        if !foci.is_empty() {
            let targets: Vec<&Stmt> = foci.iter().map(|focus| focus.statement()).collect();
            (body, progress.distant) = window::around(body, &targets, reach);
        }
        let modular =
            Modular { summaries: Some(summaries), surveying: Some(progress), comparing: None };
        let executor = self.modular_executor(Side::Original, method, deadline, modular);
        is_supported.then(|| executor.survey(summaries, method, body))?
    }

    /// The values of a call's arguments, at the point before it.
    pub fn arguments_at(&mut self, args: &[Expr], at: &Point) -> Option<Vec<Term>> {
        let zero = self.terms.int(0);
        let locals: Vec<Term> = at.state.locals.iter().map(|local| local.unwrap_or(zero)).collect();
        args.iter().map(|arg| self.value_at(arg, &locals, at)).collect()
    }
}

impl<'a> Executor<'a, '_> {
    fn survey(
        mut self,
        summaries: &Summaries,
        method: &'a Method,
        body: &'a [Stmt],
    ) -> Option<Survey> {
        let (mut state, mut arguments) = (self.initial_state(), self.cx.parameters.clone());
        let mut private = 0;
        if method.kind == MethodKind::Constructor {
            arguments.insert(0, self.object_under_construction(&mut state, &method.class));
            private = construction::private_statements(self.program, summaries, method);
            let progress = self.progress();
            (progress.unready, progress.private_object) = (vec![arguments[0]], Some(arguments[0]));
        }
        state.locals = locals_of(method, &arguments);
        let start = self.point(&state);
        let (first, rest) = body.split_at(private.min(body.len()));
        let state = self.block(first, Some(state));
        // If the constructor throws before `this` has leaked, no code can ever use the object.
        self.leave(Target::Throw, None);
        let progress = self.progress();
        (progress.unready, progress.private_object) = (Vec::new(), None);
        if let Some(state) = state.as_ref().filter(|_| method.kind == MethodKind::Constructor) {
            self.note_at(SurveyNote::Yields, state);
        }
        let end = self.block(rest, state);
        self.leave(Target::Throw, None);
        self.leave(Target::Return, end);
        self.cx.terms.set_origin(None);
        self.cx.assumptions.remove(&Assumption::ValuesHaveNoIdentity);
        let Progress { notes, loops, exceeds_summary, .. } = self.modular.surveying.take()?;
        let is_whole = self.run.blocked.is_empty() && self.cx.terms.is_false(self.run.exceeded);
        let survey = Survey { arguments, start, notes, loops };
        (is_whole && !exceeds_summary && !self.is_too_large).then_some(survey)
    }

    /// Notes the paths that leave the method in one way.
    fn leave(&mut self, target: Target, falling: Option<State>) {
        let mut ends = self.take_exits(0, target);
        ends.extend(falling);
        ends.iter_mut().for_each(|end| end.locals.clear());
        let Some(end) = self.merge_all(ends) else { return };
        if let Some(result) = end.value.filter(|_| target == Target::Return) {
            self.note_at(|at| SurveyNote::Returns { result, at }, &end);
        }
        self.note_at(SurveyNote::Yields, &end);
    }

    fn progress(&mut self) -> &mut Progress<'a> {
        self.modular.surveying.get_or_insert_default()
    }

    fn point(&mut self, state: &State) -> Point {
        let (reached, unready) = (self.paths.term(state.path), self.progress().unready.clone());
        Point { reached, unready, state: state.clone() }
    }

    fn note_at(&mut self, note: impl FnOnce(Point) -> SurveyNote, state: &State) {
        let note = note(self.point(state));
        self.progress().notes.push(note);
    }

    fn note_focus(&mut self, here: Focus<'a>, state: &State) {
        if let Some(index) = self.progress().foci.iter().position(|&focus| focus == here) {
            self.note_at(|at| SurveyNote::Focus(index, at), state);
        }
    }

    pub(super) fn surveyed(
        &mut self,
        summaries: &Summaries,
        stmt: &'a Stmt,
        state: State,
    ) -> Option<State> {
        if let Some(&row) = self.progress().distant.get(&ptr::from_ref(stmt)) {
            return self.skip(summaries, row, state);
        }
        if let StmtKind::Loop(repeat) = &stmt.kind {
            self.note_focus(Focus::Before(stmt), &state);
            return self.cut_at_start(summaries, stmt, repeat, state);
        }
        self.note_touches(stmt, &state);
        let fact = self.enum_fact(stmt, &state);
        self.progress().notes.extend(fact.map(SurveyNote::Fact));
        self.note_focus(Focus::Before(stmt), &state);
        match &stmt.kind {
            &StmtKind::Call { method, dispatch, ref args, .. }
                if summaries.follows(method, dispatch) =>
            {
                let args = self.expressions(args, &state)?;
                self.note_at(|at| SurveyNote::Enters { method, args, at }, &state);
                self.statement(stmt, state)
            }
            StmtKind::Call { .. } | StmtKind::Library { .. } | StmtKind::Unseen { .. } => {
                self.surveyed_call(summaries, stmt, state)
            }
            StmtKind::NewArray { lengths, .. } if lengths.len() > 1 => {
                self.skip(summaries, std::slice::from_ref(stmt), state)
            }
            &StmtKind::NewObject { target, ref class } => {
                let state = self.statement(stmt, state)?;
                let is_given = self.program.class(class).is_some();
                let object = state.locals[target.0 as usize].filter(|_| is_given);
                self.progress().unready.extend(object);
                Some(state)
            }
            _ => self.statement(stmt, state),
        }
    }

    /// An expression that has no model may have any value.
    pub(in crate::symbolic::executor) fn surveyed_value(
        &mut self,
        expr: &Expr,
        value: Option<Term>,
    ) -> Option<Term> {
        match (value, &expr.kind) {
            (Some(value), ExprKind::Box(operand)) if operand.ty != Type::Boolean => {
                Some(self.fresh_identity(value))
            }
            (Some(value), _) => Some(value),
            (None, ExprKind::Ordinal(constant)) => {
                self.run.blocked.pop()?;
                let ids = self.cx.enum_ids(&constant.ty).filter(|ids| ids.lo <= ids.hi);
                let last = ids.map_or(i32::MAX.into(), |ids| ids.hi - ids.lo);
                Some(self.cx.unknown("ordinal", Range::new(0, last)))
            }
            (None, _) => self.run.blocked.pop().map(|_| self.cx.unknown_of("unmodelled", &expr.ty)),
        }
    }

    /// A function gives equal terms for equal arguments, but each call may make another object.
    fn fresh_identity(&mut self, reference: Term) -> Term {
        let is_null = self.cx.terms.compare_with(Comparison::Eq, reference, NULL);
        let other = self.cx.unknown("computed", Range::new(NULL + 1, LAST_INPUT));
        self.cx.terms.ite(is_null, reference, other)
    }

    fn skip(&mut self, summaries: &Summaries, row: &[Stmt], state: State) -> Option<State> {
        match row.is_empty() {
            true => Some(state),
            false => self.as_event(&summaries.effects(row), &[row], "skipped", &[], state),
        }
    }

    fn note_touches(&mut self, stmt: &'a Stmt, state: &State) {
        let mut places = Vec::new();
        stmt.walk_expressions(&mut |expr| {
            if let ExprKind::Read(place) = &expr.kind {
                places.push((place, false));
            }
        });
        if let StmtKind::Assign { place, .. } = &stmt.kind {
            places.push((place, true));
        }
        places.into_iter().for_each(|(place, writes)| self.note_touch(place, writes, state));
    }

    fn note_touch(&mut self, place: &Place, writes: bool, state: &State) {
        if let Some(field) = place.field().filter(|&field| self.program.field(field).is_private)
            && let Some(location) = self.location(place, state)
        {
            let object = location.object;
            self.note_at(|at| SurveyNote::Touches { object, field, writes, at }, state);
        }
    }
}
