//! Makes a new input from an old one, by chance or by what its run compared.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::coverage::{Hint, TextKey};
use super::explorer::Parent;
use super::parts::Parts;
use super::values::{Scale, Values, real_of};
use crate::interpreter::{Datum, Input, native};
use crate::ir::{Program, Type, arith};

/// No array or text grows beyond this.
const LONGEST: usize = 300;

pub fn vary(values: &mut Values, parent: &Parent) -> Input {
    let mut input = parent.input.clone();
    loop {
        let (choice, hint) = (values.rng.u8(..8), values.rng.choice(&parent.hints));
        match (choice, hint) {
            _ if change_part(values, &mut input, hint.filter(|_| choice <= 4)) => {}
            (0..=2, Some(hint)) => follow(values, &mut input, *hint),
            (3, _) => copy_number(values, &mut input),
            (4, _) => {
                let (index, scale) =
                    (values.rng.usize(..values.shape.slots.len()), Scale::any(&mut values.rng));
                *slot_mut(&mut input, index) = values.for_slot(index, scale);
            }
            _ => {
                change_one(values, &mut input, |_| true, tweak);
            }
        }
        if !values.one_in(3) {
            values.shape.repair(&mut input);
            return input;
        }
    }
}

/// Often changes one part of a text that has several, and tells whether it did.
fn change_part(values: &mut Values, input: &mut Input, hint: Option<&Hint>) -> bool {
    let dictionary = &values.shape.dictionary;
    let parts_of = |datum: &Datum| match datum {
        Datum::Text(text) => Parts::of(text, dictionary),
        _ => None,
    };
    // Each other input needs its share of the changes too.
    if dictionary.separators.is_empty() || values.rng.usize(..values.shape.slots.len() + 3) >= 3 {
        return false;
    }
    let change = |values: &mut Values, datum: &mut Datum, _: &Type| {
        let Some(mut parts) = parts_of(datum) else { return };
        let (scale, offset) = (Scale::any(&mut values.rng), values.rng.i64(-1..=1));
        match hint {
            Some(&Hint::Integers(a, b)) => {
                let (from, to) = if values.rng.bool() { (b, a) } else { (a, b) };
                parts.follow(values, from, to.wrapping_add(offset));
            }
            Some(&Hint::Texts(a, b)) => parts.follow_texts(values, a, b),
            Some(Hint::Reals(..)) | None => parts.vary(values, scale),
        }
        let mut text = parts.text();
        text.truncate(LONGEST);
        *datum = Datum::Text(text);
    };
    change_one(values, input, |datum| parts_of(datum).is_some(), change)
}

/// Tries to make a comparison's operands equal, or nearly so.
fn follow(values: &mut Values, input: &mut Input, hint: Hint) {
    let offset = [0, 0, 1, -1][values.rng.usize(..4)];
    let is_reversed = values.rng.bool();
    match hint {
        Hint::Integers(a, b) => {
            let (from, to) = if is_reversed { (b, a) } else { (a, b) };
            let is_direct = !values.one_in(4);
            let holds = |from| {
                move |datum: &Datum| match datum {
                    Datum::Integer(value) => *value == from,
                    Datum::Text(text) => {
                        text.len() as i64 == from || text.iter().any(|it| i64::from(*it) == from)
                    }
                    Datum::Array(elements) => elements.len() as i64 == from,
                    _ => false,
                }
            };
            let was_found = is_direct
                && [(from, to), (to, from)].into_iter().any(|(from, to)| {
                    change_one(values, input, holds(from), |values, datum, ty| {
                        replace(values, datum, ty, from, to.wrapping_add(offset));
                    })
                });
            if !was_found {
                // The operand may be a sum, or a small multiple, of some input.
                let distance = to.wrapping_sub(from) / [1, 1, 1, 2, 3, 10][values.rng.usize(..6)];
                change_one(values, input, is_number, |_, datum, ty| {
                    shift(datum, ty, distance.wrapping_add(offset));
                });
            }
        }
        Hint::Texts(a, b) => {
            if let Some((to, from)) = values.rng.choice(values.shape.dictionary.wanted(a, b)) {
                let is_compared =
                    |it: &Datum| matches!(it, Datum::Text(text) if TextKey::of(text) == from);
                change_one(values, input, is_compared, |_, datum, _| {
                    *datum = Datum::Text(to.to_vec())
                });
            }
        }
        Hint::Reals(a, b) => {
            let (from, to) = if is_reversed { (b, a) } else { (a, b) };
            let is_scaled = values.rng.bool();
            change_one(values, input, is_number, |_, datum, ty| {
                let moved = |old: f64| match old == from {
                    true => to + offset as f64 / 4.0,
                    false if is_scaled => old * (to / from),
                    false => old + (to - from),
                };
                match *datum {
                    Datum::Real(old) => *datum = real_of(moved(old), ty),
                    Datum::Integer(old) => set(datum, ty, moved(old as f64) as i64),
                    _ => {}
                }
            });
        }
    }
}

/// Changes a number, a character or a length that is `from`.
fn replace(values: &mut Values, datum: &mut Datum, ty: &Type, from: i64, to: i64) {
    let length = usize::try_from(to).ok().filter(|length| *length <= LONGEST);
    match datum {
        Datum::Integer(_) => set(datum, ty, to),
        Datum::Text(text) if text.len() as i64 != from => {
            let places = (0..text.len()).filter(|at| i64::from(text[*at]) == from);
            let place = values.rng.choice(places.collect::<Vec<_>>());
            if let Some(at) = place.filter(|_| !native::is_surrogate(to as u16)) {
                text[at] = to as u16;
            }
        }
        _ => length.into_iter().for_each(|length| values.resize(datum, ty, length)),
    }
}

/// Makes two numbers equal or adjacent, or one the length of an array or text.
fn copy_number(values: &mut Values, input: &mut Input) {
    let mut source = Datum::Integer(0);
    let has_number = |it: &Datum| is_number(it) || matches!(it, Datum::Array(_) | Datum::Text(_));
    change_one(values, input, has_number, |_, datum, _| {
        source = match datum {
            Datum::Array(elements) => Datum::Integer(elements.len() as i64),
            Datum::Text(text) => Datum::Integer(text.len() as i64),
            number => number.clone(),
        };
    });
    change_one(values, input, is_number, |values, datum, ty| {
        match source {
            Datum::Real(value) if matches!(datum, Datum::Real(_)) => *datum = real_of(value, ty),
            Datum::Integer(value) => set(datum, ty, value),
            _ => {}
        }
        shift(datum, ty, [0, 0, 1, -1][values.rng.usize(..4)]);
    });
}

fn tweak(values: &mut Values, datum: &mut Datum, ty: &Type) {
    let (choice, scale) = (values.rng.u8(..8), Scale::any(&mut values.rng));
    match (&mut *datum, choice) {
        (Datum::Boolean(value), _) => *value = !*value,
        (Datum::Integer(_) | Datum::Real(_), 0..=1) => shift(datum, ty, values.rng.i64(-3..=3)),
        (&mut Datum::Integer(value), 2) => {
            let changed = [value.wrapping_neg(), value.wrapping_mul(2), value / 2];
            set(datum, ty, changed[values.rng.usize(..3)]);
        }
        (&mut Datum::Real(value), 2) => *datum = real_of(-value, ty),
        (Datum::Array(elements), 0) => sort(elements, values.rng.bool()),
        (Datum::Array(elements), 1..=6) => {
            let new = values.value(ty.element().unwrap_or(ty), scale.min(Scale::Small), 1);
            edit(values, elements, vec![new]);
        }
        (Datum::Text(text), 0..=6) => {
            let new = if choice < 2 { values.word() } else { vec![values.character(scale)] };
            edit(values, text, new);
        }
        (Datum::Object { .. }, 0..=6) => {}
        _ => *datum = values.value(ty, scale, 0),
    }
}

/// Inserts, replaces, removes, swaps or repeats some items.
fn edit<T: Clone>(values: &mut Values, items: &mut Vec<T>, new: Vec<T>) {
    let (at, other) = (values.rng.usize(..=items.len()), values.rng.usize(..=items.len()));
    let (start, end) = (at.min(other), at.max(other));
    match values.rng.u8(..7) {
        0 if at < items.len() => drop(items.remove(at)),
        1 if end < items.len() => items.swap(start, end),
        2 if at < items.len() => drop(items.splice(at..=at, new)),
        3 => drop(items.splice(end..end, items[start..end].to_vec())),
        4 => items.extend(new),
        _ => drop(items.splice(at..at, new)),
    }
    items.truncate(LONGEST);
}

pub fn sort(elements: &mut [Datum], is_descending: bool) {
    let key = |datum: &Datum| match datum {
        Datum::Integer(value) => *value as f64,
        Datum::Real(value) => *value,
        _ => 0.0,
    };
    elements.sort_by(|a, b| key(a).total_cmp(&key(b)));
    if is_descending {
        elements.reverse();
    }
}

fn is_number(datum: &Datum) -> bool {
    matches!(datum, Datum::Integer(_) | Datum::Real(_))
}

fn set(number: &mut Datum, ty: &Type, value: i64) {
    *number = match number {
        Datum::Real(_) => real_of(value as f64, ty),
        _ if ty.is_primitive() => Datum::Integer(arith::narrow(value, ty)),
        _ => Datum::Integer(arith::narrow(value, &ty.unboxed().unwrap_or(Type::Int))),
    };
}

fn shift(number: &mut Datum, ty: &Type, distance: i64) {
    match *number {
        Datum::Integer(value) => set(number, ty, value.wrapping_add(distance)),
        Datum::Real(value) if distance != 0 => *number = real_of(value + distance as f64, ty),
        _ => {}
    }
}

/// Changes one of the values that pass a test: first a slot is picked, then a value within it, so
/// that a long array does not crowd out a lone number. Tells whether there was one.
fn change_one(
    values: &mut Values,
    input: &mut Input,
    is_eligible: impl Fn(&Datum) -> bool,
    change: impl FnOnce(&mut Values, &mut Datum, &Type),
) -> bool {
    let shape = values.shape;
    let first = values.rng.usize(..shape.slots.len());
    for index in (first..shape.slots.len()).chain(0..first) {
        let slot = &shape.slots[index];
        let is_eligible = |datum: &Datum, ty: &Type| {
            is_eligible(datum) && !(slot.keeps_length && ty.element().is_some())
        };
        let datum = slot_mut(input, index);
        let mut count = 0;
        find_part(&shape.program, datum, &slot.ty, &mut |datum, ty| {
            count += usize::from(is_eligible(datum, ty));
            false
        });
        if count > 0 {
            // The whole of a slot comes first, and gets a larger share.
            let mut skipped = if values.one_in(4) { 0 } else { values.rng.usize(..count) };
            let is_chosen = &mut |datum: &Datum, ty: &Type| {
                is_eligible(datum, ty)
                    && skipped.checked_sub(1).map(|rest| skipped = rest).is_none()
            };
            if let Some((datum, ty)) = find_part(&shape.program, datum, &slot.ty, is_chosen) {
                change(values, datum, ty);
            }
            return true;
        }
    }
    false
}

/// The first part of a value, itself included, that passes a test.
pub fn find_part<'d, 't>(
    program: &'t Program,
    datum: &'d mut Datum,
    ty: &'t Type,
    test: &mut impl FnMut(&Datum, &Type) -> bool,
) -> Option<(&'d mut Datum, &'t Type)> {
    if test(datum, ty) {
        return Some((datum, ty));
    }
    match (datum, ty) {
        (Datum::Array(elements), Type::Array(element)) => {
            elements.iter_mut().find_map(|datum| find_part(program, datum, element, test))
        }
        (Datum::Object { fields, .. }, _) => fields
            .iter_mut()
            .find_map(|(id, datum)| find_part(program, datum, &program.field(*id).ty, test)),
        _ => None,
    }
}

/// The arguments, then the fields.
pub fn slots(input: &Input) -> impl Iterator<Item = &Datum> {
    input.args.iter().chain(input.fields.iter().map(|(_, datum)| datum))
}

pub fn slot_mut(input: &mut Input, index: usize) -> &mut Datum {
    match index.checked_sub(input.args.len()) {
        None => &mut input.args[index],
        Some(field) => &mut input.fields[field].1,
    }
}

pub fn hash(input: &Input) -> u64 {
    fn add(datum: &Datum, hasher: &mut FxHasher) {
        std::mem::discriminant(datum).hash(hasher);
        match datum {
            Datum::Boolean(value) => value.hash(hasher),
            Datum::Integer(value) => value.hash(hasher),
            Datum::Real(value) => value.to_bits().hash(hasher),
            Datum::Text(text) => text.hash(hasher),
            Datum::Array(elements) => elements.iter().for_each(|datum| add(datum, hasher)),
            Datum::Object { fields, .. } => fields.iter().for_each(|(_, datum)| add(datum, hasher)),
            Datum::Enum { ordinal, .. } => ordinal.hash(hasher),
            Datum::Typed(_, datum) => add(datum, hasher),
            Datum::Null | Datum::Mock | Datum::Alias(_) | Datum::Exception(_) => {}
        }
        // Marks the end, and keeps zeros from vanishing.
        hasher.write_u8(1);
    }
    let mut hasher = FxHasher::default();
    slots(input).for_each(|datum| add(datum, &mut hasher));
    hasher.finish()
}
