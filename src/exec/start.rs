//! The world in which every run of one entry method begins.

use super::footprint::Footprint;
use super::heap::{Fault, NULL, UNKNOWN, Word};
use super::world::World;
use super::{Executable, initialise};
use crate::ir::{MethodId, MethodKind};

#[derive(Debug)]
pub struct Start {
    pub world: World,
    /// Null for a static method, and unknown if it could not be made.
    pub this: Word,
}

impl Start {
    pub fn of(executable: &Executable, entry: MethodId) -> Start {
        let mut world = World::default();
        let this = prepare(executable, entry, &mut world).unwrap_or(UNKNOWN);
        Start { world, this }
    }
}

/// Initialises the classes that the entry is likely to need, and makes its receiver.
fn prepare(executable: &Executable, entry: MethodId, world: &mut World) -> Result<Word, Fault> {
    let program = executable.program();
    let method = program.method(entry);
    if method.kind == MethodKind::StaticInitializer {
        initialise::declare(program, &method.class, world)?;
    }
    let class = program.class(&method.class);
    let own = class.into_iter().flat_map(|class| class.fields.iter().copied());
    for id in own.chain(Footprint::of(program, entry, None).fields) {
        if program.field(id).is_static {
            initialise::static_cell(executable, id, world)?;
        }
    }
    let constants = class.and_then(|class| class.enum_constants.as_ref());
    match (&method.kind, constants) {
        (MethodKind::Constructor, _) => world.heap.instance(executable.layout(&method.class)),
        (MethodKind::Instance, None) => initialise::first_object(executable, &method.class, world),
        (MethodKind::Instance, Some(constants)) => {
            Ok(constants.first().and_then(|first| world.static_value(*first)).unwrap_or(UNKNOWN))
        }
        (MethodKind::Static | MethodKind::StaticInitializer | MethodKind::Fragment { .. }, _) => {
            Ok(NULL)
        }
    }
}
