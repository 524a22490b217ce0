//! The symbolic executor: runs a method on terms instead of values. Both branches of an `if` run,
//! and their states are merged. Calls are inlined, and loops are unrolled or cut.

mod calls;
mod cuts;
mod events;
mod exceptions;
mod expressions;
mod library;
mod loops;
mod modular;
mod naming;
mod objects;
mod run;
mod state;
mod statements;
mod strings;
mod threads;

use std::collections::BTreeSet;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Side};
use crate::ir::{Expr, Label, Method, MethodId, MethodKind, Position, Program, Type};
use crate::term::{Term, real};

pub use cuts::{CutLoop, LoopBoundary, LoopPlan, Overrun, Sharing, Slot};
pub use expressions::compares_identities;
pub use modular::{
    CompareOptions, Focus, Passage, Point, Summaries, Survey, SurveyNote, Trust, starts_zeroed,
};
pub use naming::{Definition, flag_name};
pub use run::Run;
pub use state::State;

/// How one program is turned into terms.
#[derive(Clone, Copy)]
pub struct RunOptions<'a> {
    pub side: Side,
    pub loops: Loops<'a>,
    /// The most terms, heap changes and statements.
    pub size_limit: usize,
    pub deadline: Instant,
    pub watch: Option<Watch<'a>>,
}

#[derive(Clone, Copy)]
pub enum Loops<'a> {
    /// As the paper does: SSA names, no rewriting, and a flag where `nd` iterations are too few.
    Paper { nd: u32 },
    /// A path that needs more than `nd` iterations is dropped. Up to `free` iterations whose
    /// condition is known to hold do not count.
    Unroll { nd: u32, free: u32 },
    /// One iteration from an arbitrary state stands for all, and recursion is like unseen code.
    /// `leader` has the other side's cuts, if it ran first. A recursive call of a method
    /// that has a precondition must meet it.
    Cut { plan: &'a LoopPlan, leader: &'a [CutLoop], preconditions: &'a [(MethodId, Method)] },
}

/// An expression of the running program, and one to compare it with wherever it is evaluated.
#[derive(Clone, Copy)]
pub struct Watch<'a> {
    pub own: &'a Expr,
    pub other: &'a Expr,
}

/// The calls that a run did not follow. A proof holds only if they are alike on both sides.
#[derive(Clone, Debug, Default)]
pub struct Abstracted {
    pub unseen: bool,
    pub virtual_calls: bool,
    /// It left room for a test's override of a method that has a body, or for another thread.
    pub may_be_disturbed: bool,
    pub recursive: BTreeSet<MethodId>,
}

impl Abstracted {
    pub fn union(&self, other: &Abstracted) -> Abstracted {
        Abstracted {
            unseen: self.unseen || other.unseen,
            virtual_calls: self.virtual_calls || other.virtual_calls,
            may_be_disturbed: self.may_be_disturbed || other.may_be_disturbed,
            recursive: &self.recursive | &other.recursive,
        }
    }
}

/// The size limit or the deadline was passed.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

struct Executor<'a, 'p> {
    cx: &'a mut Context<'p>,
    options: RunOptions<'a>,
    program: &'a Program,
    frames: Vec<Frame<'a>>,
    paths: state::Paths,
    /// The paths that have jumped, until the executor reaches the statement that they jump to.
    exits: Vec<Exit>,
    names: naming::Names,
    run: Run,
    at: Position,
    /// How many enclosing `try` statements, in any frame, have a handler that uses its exception.
    try_depth: u32,
    /// The strings and boxes computed so far.
    computed: FxHashSet<Term>,
    /// How often each loop has been cut, since a `finally` block or a test runs more than once.
    visits: FxHashMap<String, u32>,
    modular: modular::Modular<'a>,
    steps: usize,
    is_too_large: bool,
}

struct Frame<'a> {
    id: MethodId,
    method: &'a Method,
    /// Names the chain of calls to here, alike on both sides.
    key: String,
}

struct Exit {
    target: Target,
    state: State,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Break(Label),
    Return,
    Throw,
    /// `System.exit`, which nothing catches.
    Halt,
}

impl<'p> Context<'p> {
    /// Runs the entry method.
    pub fn run(&mut self, options: RunOptions<'_>) -> Result<Run, TooLarge> {
        self.run_method(self.program(options.side).method(self.entry), options)
    }

    /// Runs a method that has the entry's parameters.
    pub fn run_method(
        &mut self,
        method: &Method,
        options: RunOptions<'_>,
    ) -> Result<Run, TooLarge> {
        Executor::new(self, method, options).run_entry(method)
    }
}

impl<'a, 'p> Executor<'a, 'p> {
    fn new(cx: &'a mut Context<'p>, method: &'a Method, options: RunOptions<'a>) -> Self {
        let (program, run) = (cx.program(options.side), Run::new(cx, options.side));
        let frames = vec![Frame { id: cx.entry, method, key: String::new() }];
        Executor {
            paths: state::Paths::new(&mut cx.terms),
            try_depth: cx.shows_exceptions.into(),
            cx,
            options,
            program,
            frames,
            exits: Vec::new(),
            names: naming::Names::default(),
            run,
            at: method.at,
            computed: FxHashSet::default(),
            visits: FxHashMap::default(),
            modular: modular::Modular::default(),
            steps: 0,
            is_too_large: false,
        }
    }

    fn run_entry(mut self, method: &'a Method) -> Result<Run, TooLarge> {
        let mut state = self.initial_state();
        let mut args = self.cx.parameters.clone();
        let entry = self.cx.program(Side::Original).method(self.cx.entry);
        if entry.kind == MethodKind::Constructor {
            args.insert(0, self.object_under_construction(&mut state, &entry.class));
        }
        let created = args.first().copied().filter(|_| method.kind == MethodKind::Constructor);
        self.name_inputs(method, &mut args);
        state.locals = locals_of(method, &args);
        let end = self.body(method, state);
        self.cx.terms.set_origin(None);
        let exits = std::mem::take(&mut self.exits).into_iter().map(|exit| exit.state);
        let mut ends: Vec<State> = exits.chain(end).collect();
        if !matches!(method.kind, MethodKind::Fragment { .. }) {
            ends.iter_mut().for_each(|end| end.locals.clear());
        }
        self.show_exceptions(&mut ends);
        if let Some(end) = self.merge_all(ends) {
            self.finish(method, created, end);
        }
        self.run.definitions = self.names.into_definitions();
        if self.is_too_large { Err(TooLarge) } else { Ok(self.run) }
    }

    fn finish(&mut self, method: &Method, created: Option<Term>, end: State) {
        let results: Vec<(Option<Term>, Type)> = match (&method.kind, &method.returns) {
            (MethodKind::Fragment { outputs }, _) => outputs
                .iter()
                .map(|&local| (end.locals[local.0 as usize], method.local(local).ty.clone()))
                .collect(),
            (MethodKind::Constructor, _) => vec![(created, Type::Class(method.class.clone()))],
            (_, returns) => returns.iter().map(|ty| (end.value, ty.clone())).collect(),
        };
        let results = results.into_iter().map(|(value, ty)| (value.unwrap_or(self.zero(&ty)), ty));
        self.run.results = results.collect();
        self.run.finished = self.paths.term(end.path);
        (self.run.thrown, self.run.heap, self.run.world) = (end.thrown, end.heap, end.world);
    }

    fn method(&self) -> &'a Method {
        self.frames[self.frames.len() - 1].method
    }

    fn zero(&mut self, ty: &Type) -> Term {
        self.cx.terms.constant(real::sort_of(ty), 0)
    }

    fn follows_paper(&self) -> bool {
        matches!(self.options.loops, Loops::Paper { .. })
    }

    /// Counts a statement, and says whether to go on.
    fn take_step(&mut self) -> bool {
        self.steps += 1;
        let size = self.steps.max(self.cx.terms.size()).max(self.cx.heaps.size() / 4);
        let is_late = self.steps.is_multiple_of(256) && Instant::now() > self.options.deadline;
        self.is_too_large |= size > self.options.size_limit || is_late;
        !self.is_too_large
    }

    /// Drops a path at something that has no model.
    fn block_at(&mut self, state: &State, construct: &str) {
        let place = format!("{}:{}:{}", self.method().source.path, self.at.line, self.at.column);
        self.run.blocked.push((self.paths.term(state.path), format!("{construct} at {place}")));
    }

    /// Drops a path that needs more iterations or deeper recursion.
    fn exceed(&mut self, state: &State) {
        self.run.exceeded = self.cx.terms.or(self.run.exceeded, self.paths.term(state.path));
    }

    /// Runs `action` with no loop iteration and no recursion allowed but what constants decide.
    fn without_loops<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        let loops = std::mem::replace(&mut self.options.loops, Loops::Unroll { nd: 0, free: 16 });
        let result = action(self);
        self.options.loops = loops;
        result
    }

    /// Runs `action` and undoes its jumps and dropped paths. Gives its result, and the condition
    /// under which it dropped a path.
    fn speculate<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> (T, Term) {
        let (exits, blocked) = (self.exits.len(), self.run.blocked.len());
        let exceeded = std::mem::replace(&mut self.run.exceeded, self.cx.terms.bool(false));
        let result = self.without_loops(action);
        self.exits.truncate(exits);
        let dropped = std::mem::replace(&mut self.run.exceeded, exceeded);
        let blocked = self.run.blocked.drain(blocked..).map(|(condition, _)| condition);
        (result, self.cx.terms.any(blocked.chain([dropped])))
    }
}

fn locals_of(method: &Method, args: &[Term]) -> Vec<Option<Term>> {
    (0..method.locals.len()).map(|n| args.get(n).copied()).collect()
}
