//! Runs one entry method on one input after another, reusing its memory.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashSet, FxHasher};

use super::bytecode::Code;
use super::heap::{Fault, Kind, Word};
use super::load::load;
use super::machine::{Halt, Machine, Probe, Purpose};
use super::snapshot::Snapshot;
use super::start::Start;
use super::world::World;
use super::{Datum, End, Executable, Input, Outcome, Root};
use crate::ir::{FieldId, Method, MethodId, MethodKind, Program, Type};

pub struct Runner<'a> {
    pub executable: &'a Executable,
    pub entry: MethodId,
    pub start: Arc<Start>,
    pub world: World,
    pub machine: Machine<'a>,
    /// `None` while the run is paused.
    pub halt: Option<Halt>,
    /// The receiver, then the arguments.
    args: Vec<Word>,
    /// The heap's cells and builders when the run began, if they were asked for.
    before: (Vec<Word>, Vec<Vec<u16>>),
}

/// The arguments and fields whose final values an outcome shows.
#[derive(Default)]
pub struct Places {
    pub args: Vec<usize>,
    pub fields: Vec<FieldId>,
}

/// How an outcome shows an object that was passed in, when it turns up somewhere else.
#[derive(Clone, Copy, PartialEq)]
pub enum Aliases {
    Named,
    ByValue,
}

impl<'a> Runner<'a> {
    pub fn new(executable: &'a Executable, entry: MethodId) -> Self {
        let start = executable.start(entry);
        Runner {
            executable,
            entry,
            world: start.world.clone(),
            start,
            machine: Machine::new(executable, Purpose::Entry),
            halt: None,
            args: Vec::new(),
            before: Default::default(),
        }
    }

    pub fn program(&self) -> &'a Program {
        self.executable.program()
    }

    pub fn method(&self) -> &'a Method {
        self.program().method(self.entry)
    }

    /// Gets ready to call the entry.
    pub fn begin(&mut self, input: &Input) {
        self.begin_with(self.executable.code(self.entry), input);
    }

    /// As `begin`, for a run whose changes will be asked for.
    pub fn begin_watched(&mut self, input: &Input) {
        self.begin(input);
        self.before.0.clone_from(&self.world.heap.cells);
        self.before.1.clone_from(&self.world.heap.builders);
    }

    fn begin_with(&mut self, code: &'a Code, input: &Input) {
        self.world.restore(&self.start.world);
        let (entry, this) = (self.method(), self.start.this);
        self.halt = match load(self.executable, entry, this, input, &mut self.world, &mut self.args)
        {
            Ok(()) => None,
            Err(Fault::Stuck(reason)) => Some(Halt::Stuck(reason)),
            Err(other) => Some(Halt::Stuck(format!("an input that ends in {other:?}"))),
        };
        if let Some(error) = self.start.failure {
            self.halt = Some(Halt::Threw(error));
        }
        self.machine.start(code, &self.args);
    }

    /// Goes on until the end, or until `limit` steps in all. Tells whether the run is over.
    pub fn resume(&mut self, limit: u64, probe: &mut impl Probe) -> bool {
        if self.halt.is_none() {
            self.halt = self.machine.resume(&mut self.world, limit, probe);
        }
        self.halt.is_some()
    }

    /// Whether a compiled assumption returns true.
    pub fn satisfies(
        &mut self,
        assumption: &'a Code,
        input: &Input,
        probe: &mut impl Probe,
    ) -> bool {
        const STEPS: u64 = 100_000;
        self.begin_with(assumption, input);
        self.resume(STEPS, probe);
        self.halt == Some(Halt::Returned(1))
    }

    pub fn stuck(&self) -> Option<&str> {
        match &self.halt {
            Some(Halt::Stuck(reason)) => Some(reason),
            _ => None,
        }
    }

    /// A hash of all the memory. Equal digests mean equal outcomes; different ones need a closer
    /// look.
    pub fn digest(&self) -> u64 {
        let mut hasher = FxHasher::default();
        let heap = &self.world.heap;
        // The place where a run got stuck is left out, since it moves with the length of the
        // mutant's code.
        self.halt.as_ref().filter(|_| self.stuck().is_none()).hash(&mut hasher);
        (&heap.cells, &heap.builders, &self.world.printed).hash(&mut hasher);
        for kind in heap.kinds_since(&self.start.world.heap) {
            match kind {
                Kind::String(text, _) => text.hash(&mut hasher),
                Kind::Instance(layout) => layout.class.hash(&mut hasher),
                Kind::Array(element) => element.hash(&mut hasher),
                Kind::Boxed(ty, _) | Kind::Mock(ty) | Kind::Class(ty) => ty.hash(&mut hasher),
                Kind::Builder(class, _) => class.hash(&mut hasher),
                Kind::Null => {}
            }
        }
        if let MethodKind::Fragment { outputs } = &self.method().kind {
            outputs.iter().for_each(|output| self.machine.local(output.0).hash(&mut hasher));
        }
        if !self.world.calls.is_empty() {
            format!("{:?}", self.world.calls).hash(&mut hasher);
        }
        hasher.finish()
    }

    /// What a watched run has changed.
    pub fn changes(&self) -> Places {
        let (cells, builders) = &self.before;
        if self.world.heap.cells.starts_with(cells)
            && self.world.heap.builders.starts_with(builders)
        {
            return Places::default();
        }
        let touched = |value, ty: &Type| !ty.is_primitive() && self.is_touched(value);
        let args = self.arguments().enumerate().filter(|(_, (value, ty))| touched(*value, ty));
        let fields = self.fields().filter(|&(id, cell)| {
            cells.get(cell).is_some_and(|old| {
                *old != self.world.heap.cells[cell] || touched(*old, &self.program().field(id).ty)
            })
        });
        let mut fields: Vec<FieldId> = fields.map(|(id, _)| id).collect();
        fields.sort_unstable();
        Places { args: args.map(|(index, _)| index).collect(), fields }
    }

    /// Whether anything that an old object reaches has changed.
    fn is_touched(&self, object: Word) -> bool {
        let heap = &self.world.heap;
        let (mut pending, mut seen) = (vec![object], FxHashSet::default());
        while let Some(object) = pending.pop() {
            if !seen.insert(object) {
                continue;
            }
            if self.before.0.get(heap.span(object)) != Some(heap.contents(object)) {
                return true;
            }
            match heap.kind(object) {
                Kind::Builder(_, at) if self.before.1.get(*at) != heap.builders.get(*at) => {
                    return true;
                }
                Kind::Array(element) if !element.is_primitive() => {
                    pending.extend(heap.contents(object));
                }
                Kind::Instance(layout) => {
                    let cells = layout.cells();
                    let cells =
                        cells.filter(|(_, id)| !self.program().field(*id).ty.is_primitive());
                    pending.extend(cells.map(|(cell, _)| heap.load(object, cell)));
                }
                _ => {}
            }
        }
        false
    }

    fn arguments(&self) -> impl Iterator<Item = (Word, &'a Type)> {
        let values = self.args.iter().skip(self.method().has_receiver().into());
        values.copied().zip(self.method().arguments().iter().map(|parameter| &parameter.ty))
    }

    /// The static fields and those of `this`, each with its place in the heap's cells.
    pub fn fields(&self) -> impl Iterator<Item = (FieldId, usize)> {
        let first = self.world.heap.span(self.start.this).start;
        let layout = match self.world.heap.kind(self.start.this) {
            Kind::Instance(layout) => Some(layout),
            _ => None,
        };
        let own = layout.into_iter().flat_map(|layout| layout.cells());
        let statics = self.world.statics.iter().map(|(id, cell)| (*id, *cell));
        own.map(move |(cell, id)| (id, first + cell)).chain(statics)
    }

    /// What the run shows. One that has not ended shows only its output and its calls so far.
    pub fn outcome(&self, places: &Places, aliases: Aliases) -> Outcome {
        let roots = if aliases == Aliases::Named { &self.world.roots[..] } else { &[] };
        let mut snapshot = Snapshot::new(self.program(), &self.world.heap, roots);
        let mut outcome = Outcome {
            end: self.end(&mut snapshot),
            exception: None,
            args: Vec::new(),
            fields: Vec::new(),
            printed: self.world.printed.clone(),
            calls: self.world.calls.clone(),
        };
        if !matches!(outcome.end, End::Returns(_) | End::Throws(_)) {
            return outcome;
        }
        if let Some(Halt::Threw(exception)) = self.halt {
            outcome.exception =
                Some(snapshot.value(exception, &Type::class("java.lang.Throwable")));
        }
        for (index, (value, ty)) in self.arguments().enumerate() {
            if places.args.contains(&index) {
                outcome.args.push((index, snapshot.value_in(Some(Root::Arg(index)), value, ty)));
            }
        }
        for (id, cell) in self.fields().filter(|(id, _)| places.fields.binary_search(id).is_ok()) {
            let (value, ty) = (self.world.heap.cells[cell], &self.program().field(id).ty);
            outcome.fields.push((id, snapshot.value_in(Some(Root::Field(id)), value, ty)));
        }
        outcome.fields.sort_by_key(|(id, _)| *id);
        outcome
    }

    fn end(&self, snapshot: &mut Snapshot) -> End {
        let method = self.method();
        match (&self.halt, &method.kind) {
            (None, _) => End::Running,
            (Some(Halt::Returned(_)), MethodKind::Fragment { outputs }) => {
                let values = outputs.iter().map(|id| (self.machine.local(id.0), method.local(*id)));
                let values = values.map(|(value, local)| snapshot.value(value, &local.ty));
                End::Returns(Some(Datum::Array(values.collect())))
            }
            (Some(Halt::Returned(value)), _) => {
                End::Returns(method.returns.as_ref().map(|ty| snapshot.value(*value, ty)))
            }
            (Some(Halt::Threw(exception)), _) => match self.world.heap.kind(*exception) {
                Kind::Instance(layout) => End::Throws(layout.class.clone()),
                _ => End::Stuck("an exception of an unseen class".into()),
            },
            (Some(Halt::Exited(status)), _) => End::Exits(*status),
            (Some(Halt::Stuck(reason)), _) => End::Stuck(reason.clone()),
        }
    }
}

impl Executable {
    /// What the entry does on one input, within `budget` steps: loop iterations and calls.
    pub fn run(&self, entry: MethodId, input: &Input, budget: u64) -> Outcome {
        let mut runner = Runner::new(self, entry);
        runner.begin_watched(input);
        runner.resume(budget, &mut ());
        runner.outcome(&runner.changes(), Aliases::Named)
    }

    /// Whether an assumption about the entry's inputs returns true.
    pub fn satisfies(&self, assumption: &Method, entry: MethodId, input: &Input) -> bool {
        let code = super::compile::compile(self, None, assumption);
        Runner::new(self, entry).satisfies(&code, input, &mut ())
    }
}
