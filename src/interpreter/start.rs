//! The world in which every run of one entry method begins.

use super::footprint::Footprint;
use super::heap::{Fault, NULL, UNKNOWN, Word};
use super::world::{Initialised, World};
use super::{Executable, initialise, native};
use crate::ir::{Method, MethodId, MethodKind, Type};

#[derive(Debug)]
pub struct Start {
    pub world: World,
    /// Null for a static method, and unknown if it could not be made.
    pub this: Word,
    /// What every call throws, if the entry's own class cannot be initialised.
    pub failure: Option<Word>,
}

impl Start {
    pub fn of(executable: &Executable, entry: MethodId) -> Start {
        let mut world = World::default();
        let (this, failure) = match prepare(executable, entry, &mut world) {
            Ok(this) => (this, None),
            Err(Fault::Throw(error)) => (UNKNOWN, Some(error)),
            Err(_) => (UNKNOWN, None),
        };
        Start { world, this, failure }
    }
}

/// Makes the entry's receiver, and initialises the classes that it is likely to need.
fn prepare(executable: &Executable, entry: MethodId, world: &mut World) -> Result<Word, Fault> {
    let program = executable.program();
    let method = program.method(entry);
    if method.kind == MethodKind::StaticInitializer {
        initialise::declare(program, &method.class, world)?;
    }
    for class in program.superclasses(&method.class) {
        if let Initialised::Threw(cause) = initialise::class(executable, &class.name, world)? {
            return Err(Fault::Throw(initialisation_error(executable, cause, world)?));
        }
    }
    let this = receiver(executable, method, world)?;
    // Every test initialises these classes before it calls the entry, so their effects are no part
    // of the call.
    for initialised in world.classes.values_mut().filter(|it| **it == Initialised::Visibly) {
        *initialised = Initialised::Unnoticed;
    }
    let footprint = Footprint::of(program, entry, None);
    let statics = footprint.fields.iter().map(|id| program.field(*id)).filter(|it| it.is_static);
    for class in statics.map(|field| &field.class).chain(&footprint.classes) {
        initialise::class(executable, class, world)?;
    }
    Ok(this)
}

fn receiver(executable: &Executable, entry: &Method, world: &mut World) -> Result<Word, Fault> {
    let class = executable.program().class(&entry.class);
    match (&entry.kind, class.and_then(|class| class.enum_constants.as_ref())) {
        (MethodKind::Constructor, _) => world.heap.instance(executable.layout(&entry.class)),
        (MethodKind::Instance, None) => initialise::first_object(executable, &entry.class, world),
        (MethodKind::Instance, Some(constants)) => {
            Ok(constants.first().and_then(|first| world.static_value(*first)).unwrap_or(UNKNOWN))
        }
        (MethodKind::Static | MethodKind::StaticInitializer | MethodKind::Fragment { .. }, _) => {
            Ok(NULL)
        }
    }
}

/// JLS 12.4.2: the JVM wraps all that a static initialiser throws, but for an `Error`.
fn initialisation_error(
    executable: &Executable,
    cause: Word,
    world: &mut World,
) -> Result<Word, Fault> {
    let error = Type::class("java.lang.Error");
    match native::is_instance(executable.program(), &world.heap, cause, &error)? {
        true => Ok(cause),
        false => world.heap.instance(executable.layout("java.lang.ExceptionInInitializerError")),
    }
}
