//! What initialisation is sure to leave in the fields that are not inputs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::heap::{Kind, Word};
use super::snapshot::{self, Snapshot};
use super::world::{Initialised, World};
use super::{Assertions, Datum, Executable, initialise};
use crate::ir::{FieldId, FieldRole, MethodId};

/// The initial values of a program's fields. Each class is initialised when it is first asked for.
#[derive(Clone, Copy)]
pub struct Baseline<'a>(pub(super) &'a Executable);

impl Baseline<'_> {
    /// Whether a class's static initialiser runs to its end, and touches nothing outside the class.
    pub fn is_harmless(&self, class: &str) -> bool {
        self.0.initial_values(class).is_harmless
    }

    /// The value of a field whose role is not `Input`. `None` if it is not known for sure: it came
    /// from unseen code, a parameter or a field that changes, constructors disagree about it, or it
    /// shares its array or object with another field.
    pub fn value(&self, id: FieldId) -> Option<Datum> {
        self.0.initial_values(&self.0.program().field(id).class).values.get(&id).cloned()
    }

    /// Whether both know a field's value, and it is the same. `0.0` is not `-0.0`.
    pub fn agrees_with(&self, other: Baseline, id: FieldId) -> bool {
        self.value(id).zip(other.value(id)).is_some_and(|(a, b)| !snapshot::differ(&a, &b, 0.0))
    }
}

/// The known fields of one class.
#[derive(Debug)]
pub struct InitialValues {
    values: FxHashMap<FieldId, Datum>,
    is_harmless: bool,
    pub consulted: Vec<MethodId>,
}

impl InitialValues {
    /// What holds whether assertions are on or off.
    pub fn of(executable: &Executable, class: &str) -> Arc<InitialValues> {
        let (mut on, has_met_assertion) = InitialValues::under(executable, class, Assertions::On);
        if has_met_assertion {
            let (off, _) = InitialValues::under(executable, class, Assertions::Off);
            on.values.retain(|id, ours| {
                off.values.get(id).is_some_and(|theirs| !snapshot::differ(ours, theirs, 0.0))
            });
            on.is_harmless &= off.is_harmless;
            on.consulted.extend(off.consulted);
        }
        Arc::new(on)
    }

    /// Also tells whether the status mattered.
    fn under(executable: &Executable, class: &str, assertions: Assertions) -> (Self, bool) {
        let program = executable.program();
        let mut world = World { assertions, ..World::default() };
        let initialised = initialise::class(executable, &class.into(), &mut world);
        let is_harmless = matches!(initialised, Ok(Initialised::Unnoticed)) && !world.is_incomplete;
        let words = initial_words(executable, class, &mut world);
        let is_shared = |id: FieldId, word: Word| {
            let is_reference = |id: FieldId| !program.field(id).ty.is_primitive();
            let is_mutable = match world.heap.kind(word) {
                Kind::Instance(layout) => !layout.is_enum,
                kind => matches!(kind, Kind::Array(_) | Kind::Builder(..)),
            };
            is_mutable
                && is_reference(id)
                && words
                    .iter()
                    .any(|&(other, its)| its == word && other != id && is_reference(other))
        };
        let values = words.iter().filter_map(|&(id, word)| {
            let field = program.field(id);
            let is_wanted = field.role != FieldRole::Input && *field.class == *class;
            // Another JVM's `Math.log` may have given slightly other values.
            let is_unsure = world.rounding.was_used || world.has_read_stale_field;
            if !is_wanted || is_unsure || is_shared(id, word) {
                return None;
            }
            let datum = Snapshot::new(program, &world.heap, &[]).value(word, &field.ty);
            snapshot::is_known(&datum).then_some((id, datum))
        });
        let values = values.collect();
        (InitialValues { values, is_harmless, consulted: world.consulted }, world.has_met_assertion)
    }
}

fn initial_words(executable: &Executable, class: &str, world: &mut World) -> Vec<(FieldId, Word)> {
    let program = executable.program();
    let mut words = Vec::new();
    let declared = program.class(class).into_iter().flat_map(|class| class.fields.iter().copied());
    for id in declared.filter(|id| program.field(*id).is_static) {
        if let Ok(cell) = initialise::static_cell(executable, id, world) {
            words.push((id, world.heap.cells[cell]));
        }
    }
    let layout = executable.layout(class);
    if !layout.fields.is_empty()
        && let Ok(object) = initialise::any_object(executable, class, world)
    {
        words.extend(layout.cells().map(|(cell, id)| (id, world.heap.load(object, cell))));
    }
    words
}
