//! What an entry's inputs consist of: its parameters, and the fields that it may read.

use rustc_hash::FxHashMap;

use super::dictionary::Dictionary;
use super::{shrink, vary};
use crate::interpreter::footprint::Footprint;
use crate::interpreter::load::is_builder;
use crate::interpreter::runner::Runner;
use crate::interpreter::snapshot::{self, Snapshot};
use crate::interpreter::{Datum, Input, Root};
use crate::ir::{ClassName, FieldId, FieldRole, Method, MethodKind, OBJECT, Program, Type};

pub struct Shape {
    pub program: Program,
    /// The arguments, then the fields.
    pub slots: Vec<Slot>,
    pub dictionary: Dictionary,
    /// For each given class or interface among the inputs, the classes of its objects.
    pub implementations: FxHashMap<ClassName, Vec<Blueprint>>,
    /// The types that the code looks for in an `Object`, and that an input can have.
    pub tested: Vec<Type>,
}

pub struct Slot {
    pub root: Root,
    pub ty: Type,
    pub initial: Option<Datum>,
    /// Only the elements of its initial array are inputs.
    pub keeps_length: bool,
}

pub struct Blueprint {
    pub class: ClassName,
    /// Those that are inputs, and that the entry may read.
    pub fields: Vec<FieldId>,
}

impl Shape {
    pub fn of(runner: &Runner, assumption: Option<&Method>) -> Shape {
        let (program, entry) = (runner.program(), runner.method());
        let footprint = Footprint::of(program, runner.entry, assumption);
        let mut shape = Shape {
            program: program.clone(),
            slots: Vec::new(),
            dictionary: Dictionary::default(),
            implementations: FxHashMap::default(),
            tested: Vec::new(),
        };
        footprint.literals.iter().for_each(|(value, ty)| shape.dictionary.add_literal(value, ty));
        shape.slots.extend(entry.arguments().iter().enumerate().map(|(index, parameter)| Slot {
            root: Root::Arg(index),
            ty: parameter.ty.clone(),
            initial: None,
            keeps_length: false,
        }));
        let cells: FxHashMap<FieldId, usize> = runner.fields().collect();
        for id in footprint.fields.iter().copied() {
            let (heap, ty) = (&runner.world.heap, &program.field(id).ty);
            let initial = cells.get(&id).map(|cell| heap.cells[*cell]);
            let initial = initial.map(|value| Snapshot::new(program, heap, &[]).value(value, ty));
            if initial.is_some() || program.field(id).is_static {
                shape.add_field(entry, id, initial.filter(snapshot::is_known));
            }
        }
        let types: Vec<Type> = shape.slots.iter().map(|slot| slot.ty.clone()).collect();
        types.iter().for_each(|ty| shape.add_implementations(ty, &footprint.fields));
        for ty in footprint.tested.iter().filter(|_| types.iter().any(|ty| ty.is_class(OBJECT))) {
            let is_given = matches!(ty, Type::Class(name) if program.class(name).is_some());
            if (is_given || ty.is_value()) && !shape.tested.contains(ty) {
                shape.add_implementations(ty, &footprint.fields);
                shape.tested.push(ty.clone());
            }
        }
        shape
    }

    fn add_field(&mut self, entry: &Method, id: FieldId, initial: Option<Datum>) {
        /// A larger initial value would make every trial slow, so the field just keeps it.
        const LARGEST: u64 = 20_000;
        let field = self.program.field(id);
        initial.iter().for_each(|datum| self.dictionary.add(datum, &field.ty));
        let is_of_enum =
            self.program.class(&field.class).is_some_and(|it| it.enum_constants.is_some());
        let is_made_by_entry = match entry.kind {
            MethodKind::StaticInitializer => field.class == entry.class,
            MethodKind::Constructor => !field.is_static,
            MethodKind::Static | MethodKind::Instance | MethodKind::Fragment { .. } => false,
        };
        let is_plain_array = |datum: &Datum| {
            matches!(datum, Datum::Array(_))
                && !datum.contains(&|it| matches!(it, Datum::Object { .. }))
        };
        let is_input = match field.role {
            FieldRole::Input => true,
            FieldRole::FixedReference => initial.as_ref().is_some_and(is_plain_array),
            FieldRole::Constant => false,
        };
        // No test can set a `static final` field, or make another enum constant.
        let is_settable = !(field.is_final && (field.is_static || is_of_enum));
        let is_large = initial.as_ref().is_some_and(|it| shrink::size_of_datum(it) > LARGEST);
        if is_input && is_settable && !is_made_by_entry && !is_large {
            self.slots.push(Slot {
                root: Root::Field(id),
                ty: field.ty.clone(),
                initial: initial
                    .filter(|it| !it.contains(&|it| matches!(it, Datum::Object { .. }))),
                keeps_length: field.role == FieldRole::FixedReference,
            });
        }
    }

    fn add_implementations(&mut self, ty: &Type, read: &[FieldId]) {
        const MOST: usize = 8;
        let program = self.program.clone();
        let name = match ty {
            Type::Array(element) => return self.add_implementations(element, read),
            Type::Class(name) if !self.implementations.contains_key(name) => name,
            _ => return,
        };
        let Some(class) = program.class(name).filter(|it| it.enum_constants.is_none()) else {
            return;
        };
        let mut classes = Vec::from_iter(program.classes().filter(|other| {
            !other.is_abstract
                && other.enum_constants.is_none()
                && program.is_subtype(&Type::Class(other.name.clone()), ty) == Some(true)
        }));
        classes.sort_by_key(|other| (other.name != class.name, &other.name));
        let blueprints = classes.into_iter().take(MOST).map(|class| {
            let mut fields = program.instance_fields(&class.name);
            fields.retain(|id| program.field(*id).role == FieldRole::Input && read.contains(id));
            Blueprint { class: class.name.clone(), fields }
        });
        let blueprints: Vec<Blueprint> = blueprints.collect();
        let fields: Vec<FieldId> = blueprints.iter().flat_map(|it| it.fields.clone()).collect();
        self.implementations.insert(name.clone(), blueprints);
        fields.iter().for_each(|id| self.add_implementations(&program.field(*id).ty, read));
    }

    /// An argument that `index` could be the same object as.
    pub fn alias_targets(&self, index: usize) -> impl Iterator<Item = usize> {
        let slot = &self.slots[index];
        let has_identity = match &slot.ty {
            Type::Class(name) => is_builder(&slot.ty) || self.implementations.contains_key(name),
            ty => ty.element().is_some(),
        };
        let count = if has_identity && matches!(slot.root, Root::Arg(_)) { index } else { 0 };
        (0..count).filter(|earlier| self.slots[*earlier].ty == slot.ty)
    }

    /// Mends what changing one value may have broken.
    pub fn repair(&self, input: &mut Input) {
        for index in 0..input.args.len() {
            if let Datum::Alias(Root::Arg(target)) = input.args[index]
                && input.args[target] == Datum::Null
            {
                *vary::slot_mut(input, index) = Datum::Null;
            }
        }
    }
}

/// Whether an input could be given to a real program: an inner object always has an outer one,
/// and no test can choose a `static final` field that initialisation sets.
pub fn is_possible(program: &Program, input: &Input) -> bool {
    let lacks_outer = |fields: &[(FieldId, Datum)]| {
        fields.iter().any(|(id, it)| *it == Datum::Null && is_outer(program, *id))
    };
    let is_orphan = |it: &Datum| matches!(it, Datum::Object { fields, .. } if lacks_outer(fields));
    let is_fixed = |(id, _): &(FieldId, Datum)| {
        let field = program.field(*id);
        field.is_static && field.is_final && field.role == FieldRole::Input
    };
    !lacks_outer(&input.fields)
        && !input.fields.iter().any(is_fixed)
        && !vary::slots(input).any(|datum| datum.contains(&is_orphan))
}

fn is_outer(program: &Program, id: FieldId) -> bool {
    program.field(id).is_outer
}
