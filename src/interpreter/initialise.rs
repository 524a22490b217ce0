//! Runs static initialisers and constructors. What they leave unsure becomes [`UNKNOWN`].

use rustc_hash::FxHashSet;

use super::heap::{Fault, Kind, UNKNOWN, Word};
use super::machine::{Halt, Machine, Probe, Purpose};
use super::snapshot::{self, Snapshot};
use super::world::{Initialised, World};
use super::{Executable, limits};
use crate::ir::{self, CallGraph, ClassName, ExprKind, FieldId, FieldRole, Method, MethodId};
use crate::ir::{MethodKind, Program, Stmt, StmtKind};

/// Where in the heap's cells a static field lies, once its class is initialised.
pub fn static_cell(
    executable: &Executable,
    id: FieldId,
    world: &mut World,
) -> Result<usize, Fault> {
    let field = executable.program().field(id);
    if !world.statics.contains_key(&id) {
        class(executable, &field.class, world)?;
    }
    let missing = || Fault::Stuck(format!("the field {}", field.name));
    world.statics.get(&id).copied().ok_or_else(missing)
}

/// Gives a class its static fields, zeroed, and lists their cells.
pub fn declare(program: &Program, name: &ClassName, world: &mut World) -> Result<Vec<Cell>, Fault> {
    let fields = program.class(name).into_iter().flat_map(|class| class.fields.iter().copied());
    let fields: Vec<FieldId> = fields.filter(|id| program.field(*id).is_static).collect();
    let storage = world.heap.allocate(Kind::Null, fields.len())?;
    let cells: Vec<Cell> = fields.into_iter().zip(world.heap.span(storage)).collect();
    world.statics.extend(cells.iter().copied());
    world.classes.insert(name.clone(), Initialised::Unnoticed);
    Ok(cells)
}

/// A field, and where in the heap's cells it lies.
type Cell = (FieldId, usize);

/// Runs a class's static initialiser, unless it has started before.
pub fn class(
    executable: &Executable,
    name: &ClassName,
    world: &mut World,
) -> Result<Initialised, Fault> {
    if let Some(known) = world.classes.get(name) {
        return Ok(*known);
    }
    let cells = declare(executable.program(), name, world)?;
    let preset = written_by_superclasses(executable, name, world);
    forget(&cells, world, |field| preset.contains(&field));
    let was_disturbed = std::mem::take(&mut world.is_disturbed);
    world.initialising.push(name.clone());
    let initialiser = members(executable.program(), name, MethodKind::StaticInitializer).next();
    let purpose = Purpose::Class(name.clone());
    let halt = initialiser.and_then(|id| run(executable, id, purpose, &[], &cells, world));
    world.initialising.pop();
    if world.may_be_called_back {
        forget(&cells, world, |field| executable.program().field(field).role == FieldRole::Input);
    }
    let initialised = match (halt, std::mem::replace(&mut world.is_disturbed, was_disturbed)) {
        (Some(Halt::Threw(exception)), _) => Initialised::Threw(exception),
        (Some(Halt::Exited(_)), _) | (_, true) => Initialised::Visibly,
        (_, false) => Initialised::Unnoticed,
    };
    world.classes.insert(name.clone(), initialised);
    Ok(initialised)
}

/// The fields that may be set before a class's own initialiser starts.
fn written_by_superclasses(
    executable: &Executable,
    name: &str,
    world: &mut World,
) -> FxHashSet<FieldId> {
    let (program, mut writes) = (executable.program(), FxHashSet::default());
    for class in program.superclasses(name).filter(|class| *class.name != *name) {
        for id in members(program, &class.name, MethodKind::StaticInitializer) {
            let rest = executable.rest(id, 0);
            writes.extend(&rest.writes);
            world.consulted.extend(&rest.consulted);
        }
    }
    writes
}

fn forget(cells: &[Cell], world: &mut World, is_unsure: impl Fn(FieldId) -> bool) {
    for (_, cell) in cells.iter().filter(|(field, _)| is_unsure(*field)) {
        world.heap.cells[*cell] = UNKNOWN;
    }
}

/// The object that a test would make first: by the constructor without parameters, if there is one.
pub fn first_object(
    executable: &Executable,
    class: &str,
    world: &mut World,
) -> Result<Word, Fault> {
    match default_constructor(executable.program(), class) {
        Some(constructor) => Ok(construct(executable, constructor, Purpose::FirstObject, world)?.0),
        None => any_object(executable, class, world),
    }
}

/// What is known of a call of a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construction {
    Succeeds,
    Fails,
    /// It rests on code that the interpreter cannot run.
    Unsure,
}

impl Construction {
    pub(super) fn of(executable: &Executable, constructor: MethodId) -> Construction {
        let mut world = World::default();
        match construct(executable, constructor, Purpose::FirstObject, &mut world) {
            Ok((_, Some(Halt::Threw(_) | Halt::Exited(_)))) => Construction::Fails,
            Ok((_, Some(Halt::Returned(_)))) if !world.has_skipped_fallible_code => {
                Construction::Succeeds
            }
            _ => Construction::Unsure,
        }
    }
}

pub fn default_constructor(program: &Program, class: &str) -> Option<MethodId> {
    members(program, class, MethodKind::Constructor)
        .find(|id| program.method(*id).arguments().is_empty())
}

/// An object with only what every constructor gives it, whenever and however that is called.
pub fn any_object(executable: &Executable, class: &str, world: &mut World) -> Result<Word, Fault> {
    let program = executable.program();
    let layout = executable.layout(class);
    let mut constructors = members(program, class, MethodKind::Constructor);
    let Some(first) = constructors.next() else {
        let object = world.heap.instance(layout)?;
        world.heap.contents_mut(object).fill(UNKNOWN);
        return Ok(object);
    };
    let (object, _) = construct(executable, first, Purpose::AnyObject, world)?;
    for constructor in constructors {
        let (other, _) = construct(executable, constructor, Purpose::AnyObject, world)?;
        for (cell, field) in layout.cells() {
            let [ours, theirs] = [object, other].map(|object| {
                let value = world.heap.load(object, cell);
                Snapshot::new(program, &world.heap, &[]).value(value, &program.field(field).ty)
            });
            if !snapshot::is_known(&theirs) || snapshot::differ(&ours, &theirs, 0.0) {
                world.heap.store(object, cell, UNKNOWN);
            }
        }
    }
    Ok(object)
}

fn construct(
    executable: &Executable,
    constructor: MethodId,
    purpose: Purpose,
    world: &mut World,
) -> Result<(Word, Option<Halt>), Fault> {
    let method = executable.program().method(constructor);
    let layout = executable.layout(&method.class);
    let object = world.heap.instance(layout.clone())?;
    let first = world.heap.span(object).start;
    let cells: Vec<Cell> = layout.cells().map(|(cell, field)| (field, first + cell)).collect();
    let mut args = vec![UNKNOWN; method.parameter_count];
    args[0] = object;
    Ok((object, run(executable, constructor, purpose, &args, &cells, world)))
}

/// Runs an initialiser of `cells`. If it stops early, those that it might yet set are unknown.
fn run(
    executable: &Executable,
    initialiser: MethodId,
    purpose: Purpose,
    args: &[Word],
    cells: &[Cell],
    world: &mut World,
) -> Option<Halt> {
    let program = executable.program();
    let mut entered = Entered(FxHashSet::from_iter([initialiser]));
    let mut machine = Machine::new(executable, purpose);
    machine.start(executable.code(initialiser), args);
    let printed = world.printed.len();
    let halt = machine.resume(world, limits::INITIALISER_STEPS, &mut entered);
    world.is_disturbed |= world.printed.len() > printed;
    world.printed.truncate(printed);
    if !matches!(halt, Some(Halt::Returned(_))) {
        world.is_incomplete = true;
        let method = program.method(initialiser);
        let rest = executable.rest(initialiser, machine.outermost_statement());
        entered.0.extend(&rest.consulted);
        let is_stuck = matches!(halt, Some(Halt::Stuck(_)));
        forget(cells, world, |field| !is_stuck || !rest.leaves_alone(program, method, field));
    }
    world.consulted.extend(entered.0);
    halt
}

struct Entered(FxHashSet<MethodId>);

impl Probe for Entered {
    fn enter(&mut self, method: MethodId) {
        self.0.insert(method);
    }
}

/// What the statements that an initialiser did not reach might still have written.
#[derive(Default)]
pub struct Rest {
    writes: FxHashSet<FieldId>,
    reads: FxHashSet<FieldId>,
    is_incomplete: bool,
    /// The methods whose code this tells of.
    pub consulted: Vec<MethodId>,
}

impl Rest {
    pub fn of(program: &Program, initialiser: MethodId, from: usize) -> Rest {
        let body = program.method(initialiser).body.as_deref().unwrap_or_default();
        let statements = body.get(from..).unwrap_or_default();
        let mut rest = Rest::default();
        let mut callees = FxHashSet::default();
        ir::walk(statements, &mut |stmt| {
            rest.add(stmt);
            if let StmtKind::Call { method, .. } = stmt.kind {
                let targets = program.overriders(method).iter().chain([&method]);
                callees.extend(targets.flat_map(|target| CallGraph::reachable(program, *target)));
            }
        });
        for callee in &callees {
            let body = program.method(*callee).body.as_deref().unwrap_or_default();
            ir::walk(body, &mut |stmt| rest.add(stmt));
        }
        rest.consulted.extend(callees.into_iter().chain([initialiser]));
        rest
    }

    fn add(&mut self, stmt: &Stmt) {
        match &stmt.kind {
            StmtKind::Assign { place, .. } => self.writes.extend(place.field()),
            StmtKind::Unsupported { .. } => self.is_incomplete = true,
            _ => {}
        }
        stmt.walk_expressions(&mut |expr| {
            if let ExprKind::Read(place) = &expr.kind {
                self.reads.extend(place.field());
            }
        });
    }

    fn leaves_alone(&self, program: &Program, initialiser: &Method, id: FieldId) -> bool {
        let field = program.field(id);
        // A named local could hold the field's array, and fill it later.
        let may_have_alias = || {
            let mut locals = initialiser.locals[initialiser.parameter_count..].iter();
            locals.any(|local| !local.name.starts_with('#') && local.ty.is_reference())
        };
        let is_value = field.ty.is_primitive_or_string();
        field.role != FieldRole::Input
            && !self.is_incomplete
            && !self.writes.contains(&id)
            && (is_value || !(self.reads.contains(&id) || may_have_alias()))
    }
}

fn members<'a>(
    program: &'a Program,
    class: &str,
    kind: MethodKind,
) -> impl Iterator<Item = MethodId> + use<'a> {
    let methods = program.class(class).map(|class| class.methods.as_slice()).unwrap_or_default();
    methods.iter().copied().filter(move |id| program.method(*id).kind == kind)
}
