//! Gives each member its id, so that two versions of a file agree on those that both have.

use rustc_hash::FxHashMap;

use super::Bindings;
use super::index::*;
use crate::ir::{ClassName, FieldId, MethodId, Type};
use crate::java::ast::Name;

/// Hands out ids: the one that a member has in another index, else a new one.
#[derive(Default)]
pub(super) struct Slots {
    fields: FxHashMap<(ClassName, Name), FieldId>,
    methods: FxHashMap<MethodKey, MethodId>,
}

impl Slots {
    pub(super) fn aligned_with(other: Option<&Index>, index: &mut Index) -> Slots {
        let mut slots = Slots::default();
        let Some(other) = other else { return slots };
        for (id, field) in (0..).map(FieldId).zip(&other.fields) {
            slots.fields.insert((other.class(field.class).name.clone(), field.name.clone()), id);
            index.fields.push(FieldInfo { origin: FieldOrigin::Removed, ..field.clone() });
        }
        for (id, method) in (0..).map(MethodId).zip(&other.methods) {
            slots.methods.insert(method_key(other, method), id);
            index.methods.push(MethodInfo { origin: MethodOrigin::Removed, ..method.clone() });
        }
        slots
    }

    pub(super) fn add_field(&mut self, index: &mut Index, field: FieldInfo) {
        let (class, name) = (field.class, field.name.clone());
        let slot = self.fields.remove(&(index.class(class).name.clone(), name.clone()));
        let id = FieldId(fill(&mut index.fields, slot.map(|id| id.0), field));
        index.classes[class.0].fields.push(id);
        index.classes[class.0].fields_by_name.insert(name, id);
    }

    pub fn add_method(&mut self, index: &mut Index, method: MethodInfo) -> MethodId {
        let (class, name) = (method.class, method.name.clone());
        let (origin, slot) = (method.origin, self.methods.remove(&method_key(index, &method)));
        let id = MethodId(fill(&mut index.methods, slot.map(|id| id.0), method));
        let class = &mut index.classes[class.0];
        match origin {
            MethodOrigin::Closure { member } => class.closures.entry(member).or_default().push(id),
            MethodOrigin::Bridge(_) => class.methods.push(id),
            _ => {
                class.methods.push(id);
                class.methods_by_name.entry(name).or_default().push(id);
            }
        }
        id
    }
}

type MethodKey = (ClassName, Name, Vec<Type>);

fn method_key(index: &Index, method: &MethodInfo) -> MethodKey {
    let class = index.class(method.class).name.clone();
    (class, method.name.clone(), method.erased_parameters(&Bindings::new()))
}

/// Puts an item in its slot, or else at the end, and returns its position.
fn fill<T>(table: &mut Vec<T>, slot: Option<u32>, item: T) -> u32 {
    match slot {
        Some(slot) => table[slot as usize] = item,
        None => table.push(item),
    }
    slot.unwrap_or(table.len() as u32 - 1)
}
