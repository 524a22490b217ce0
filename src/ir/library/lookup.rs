//! Finds the row for a call that the translation has left as unseen code.

use super::Function;
use super::table::TABLE;
use crate::ir::{Member, OBJECT, Program, Type, Unseen, UnseenKind};

/// The row of the method that a call surely names. `types` are its arguments', a receiver's too.
pub fn contract_of(program: &Program, code: &Unseen, types: &[&Type]) -> Option<&'static Function> {
    let (candidates, types) = match &code.kind {
        UnseenKind::New(class) => (rows(class, "<init>", types.len()).collect(), types),
        UnseenKind::StaticCall(Member { class, name }) => {
            let own = rows(class.as_ref()?, name, types.len());
            (own.filter(|row| !row.has_receiver).collect(), types)
        }
        UnseenKind::InstanceCall(member) | UnseenKind::SuperCall(member) => {
            let (receiver, types) = types.split_first()?;
            (instance_rows(program, member, receiver, types.len()), types)
        }
        _ => return None,
    };
    choose(program, &candidates, types)
}

/// The row for the same method in a class of which the receiver is known to be exactly.
pub fn in_exact_class(class: &str, function: &Function) -> Option<&'static Function> {
    TABLE.declared(class, function.name).iter().find(|row| row.descriptor == function.descriptor)
}

/// The rows of one arity, if they are all its overloads. The table lists either all or none, except
/// for interpreted methods with parameters, which are therefore left out.
fn rows(class: &str, name: &str, arity: usize) -> impl Iterator<Item = &'static Function> + use<> {
    let listed = TABLE.declared(class, name).iter();
    listed.filter(move |row| (arity == 0 || !row.is_interpreted) && row.parameters().len() == arity)
}

fn instance_rows(
    program: &Program,
    Member { class, name }: &Member,
    receiver: &Type,
    arity: usize,
) -> Vec<&'static Function> {
    let inherited = inherited_rows(class.as_deref().unwrap_or(OBJECT), name, arity);
    if !inherited.is_empty() || arity > 0 || &**name == "<init>" {
        return inherited;
    }
    // With no arguments there are no overloads, so the class need not be listed.
    let is_above = |row: &&Function| {
        row.has_receiver
            && row.parameters().is_empty()
            && (row.class == OBJECT && receiver.is_reference()
                || program.is_subtype(receiver, &Type::class(row.class)) == Some(true))
    };
    TABLE.named(name).iter().filter(is_above).take(1).collect()
}

/// The rows of the nearest listed class that has any.
pub(super) fn inherited_rows(class: &str, name: &str, arity: usize) -> Vec<&'static Function> {
    let own = rows(class, name, arity).filter(|row| row.has_receiver && row.name != "<init>");
    let parents = TABLE.classes.get(class).into_iter().flat_map(|class| &class.supertypes);
    let above = parents.map(|parent| inherited_rows(parent, name, arity));
    std::iter::once(own.collect()).chain(above).find(|rows| !rows.is_empty()).unwrap_or_default()
}

/// JLS 15.12.2, for overloads that need no boxing. `None` where a type is not known well enough.
fn choose(
    program: &Program,
    candidates: &[&'static Function],
    types: &[&Type],
) -> Option<&'static Function> {
    if let [only] = candidates {
        return Some(only);
    }
    let takes = |row: &Function, types: &[&Type]| {
        let fits: Vec<_> =
            types.iter().zip(row.parameters()).map(|(ty, to)| widens(program, ty, &to)).collect();
        if fits.contains(&Some(false)) { Some(false) } else { fits.into_iter().min()? }
    };
    let is_exact = |row: &&&Function| row.parameters().iter().eq(types.iter().copied());
    if let Some(exact) = candidates.iter().find(is_exact) {
        return Some(exact);
    }
    let mut applicable = Vec::new();
    for &row in candidates {
        applicable.extend(takes(row, types)?.then_some(row));
    }
    applicable.iter().copied().find(|row| {
        let own = row.parameters();
        applicable.iter().all(|other| takes(other, &Vec::from_iter(&own)) == Some(true))
    })
}

/// Whether a value converts without boxing or unboxing.
pub fn widens(program: &Program, from: &Type, to: &Type) -> Option<bool> {
    let rank = |ty: &Type| {
        [Type::Byte, Type::Short, Type::Int, Type::Long, Type::Float, Type::Double]
            .iter()
            .position(|own| own == ty)
    };
    match (from, to) {
        (Type::Unknown, _) => None,
        _ if from == to => Some(true),
        (Type::Char, _) => Some(rank(to) >= rank(&Type::Int)),
        _ if from.is_primitive() || to.is_primitive() => {
            Some(rank(from).zip(rank(to)).is_some_and(|(from, to)| from < to))
        }
        (Type::Class(sub), Type::Class(sup)) if TABLE.is_subclass(sub, sup) => Some(true),
        _ => program.is_subtype(from, to),
    }
}
