//! `java.util.Arrays`, `System.arraycopy` and an array's `clone`.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::{
    Call, Returned, array_index, array_store, boxes, illegal_argument, negative_size, objects,
    string, within,
};
use crate::interpreter::heap::{self, Fault, Kind, NULL, Word};
use crate::ir::Type;

pub fn run(call: &mut Call) -> Returned {
    let name = call.function.name;
    match (name, call.args[0]) {
        ("arraycopy", _) => return array_copy(call),
        ("equals", _) => return Ok(equals(call)?.into()),
        ("toString" | "deepToString", NULL) => return call.ascii("null"),
        ("hashCode", NULL) => return Ok(0),
        ("copyOf" | "copyOfRange", array) => {
            let length = call.optional(2).map_or(call.args[1], |to| to - call.args[1]);
            // Which of two faults comes first varies with the overload.
            let has_two_faults = array == NULL && call.heap().has_room(length as usize).is_err();
            if has_two_faults || i32::try_from(length).is_err() {
                return Err(call.inexact("this length"));
            }
            if length < 0 {
                return Err(if name == "copyOf" { negative_size() } else { illegal_argument() });
            }
        }
        _ => {}
    }
    let element = element_type(call, 0)?;
    let array = call.args[0];
    let length = call.heap().span(array).len();
    if name != "binarySearch" {
        *call.work += length;
    }
    match name {
        "toString" | "deepToString" => call.string(show(call, array, &mut Vec::new())?),
        "hashCode" => objects::hash_all(call, call.heap().contents(array), &element),
        "clone" => copy(call, element, 0, length as Word),
        "copyOf" => copy(call, element, 0, call.args[1]),
        "copyOfRange" => copy(call, element, call.args[1], call.args[2]),
        "fill" => {
            let (range, value) = (range(call, length)?, call.args[call.args.len() - 1]);
            if !range.is_empty() && !fits(call, value, &element)? {
                return Err(array_store());
            }
            call.world.heap.contents_mut(array)[range].fill(value);
            Ok(NULL)
        }
        "sort" => {
            let range = range(call, length)?;
            let mut values = call.heap().contents(array)[range.clone()].to_vec();
            if values.len() > 1 {
                values.iter().try_for_each(|it| order(call, values[0], *it, &element).map(drop))?;
            }
            values.sort_by(|a, b| order(call, *a, *b, &element).unwrap_or(Ordering::Equal));
            call.world.heap.contents_mut(array)[range].copy_from_slice(&values);
            Ok(NULL)
        }
        "binarySearch" => binary_search(call, &element),
        _ => call.missing(),
    }
}

fn element_type(call: &Call, index: usize) -> Result<Arc<Type>, Fault> {
    match call.heap().kind(call.object(index)?) {
        Kind::Array(element) => Ok(element.clone()),
        Kind::Mock(_) => Err(call.inexact("this object")),
        _ => Err(array_store()),
    }
}

fn fits(call: &Call, value: Word, element: &Type) -> Result<bool, Fault> {
    match call.program {
        Some(program) if !element.is_primitive() => {
            super::is_instance(program, call.heap(), value, element)
        }
        _ => Ok(true),
    }
}

/// The part that the second and third arguments name, if the overload has them.
fn range(call: &Call, length: usize) -> Result<Range<usize>, Fault> {
    match *call.args {
        [_, from, to, ..] if from > to => Err(illegal_argument()),
        [_, from, to, ..] => within(from, to, length).ok_or_else(array_index),
        _ => Ok(0..length),
    }
}

/// Copies `from..to`, with zeros past the end.
fn copy(call: &mut Call, element: Arc<Type>, from: Word, to: Word) -> Returned {
    let (source, length) = (call.heap().span(call.args[0]), (to - from) as usize);
    let copy = call.world.heap.allocate(Kind::Array(element), length)?;
    let kept = within(from, to.min(source.len() as Word), source.len()).ok_or_else(array_index)?;
    let target = call.heap().span(copy).start;
    call.world.heap.cells.copy_within(source.start + kept.start..source.start + kept.end, target);
    *call.work += length;
    Ok(copy)
}

fn array_copy(call: &mut Call) -> Returned {
    let [source, from, target, to, count] = *call.args else { return call.missing() };
    call.object(0).and(call.object(2))?;
    let (given, wanted) = (element_type(call, 0)?, element_type(call, 2)?);
    if given != wanted && (given.is_primitive() || wanted.is_primitive()) {
        return Err(array_store());
    }
    let cells = |array, start: Word| {
        let span = call.heap().span(array);
        let part = within(start, start + count, span.len()).ok_or_else(array_index)?;
        Ok(span.start + part.start..span.start + part.end)
    };
    let (mut read, written) = (cells(source, from)?, cells(target, to)?);
    let mut result = Ok(NULL);
    for cell in read.clone().filter(|_| given != wanted) {
        // The elements before one that does not fit are still copied.
        if !fits(call, call.heap().cells[cell], &wanted)? {
            (read.end, result) = (cell, Err(array_store()));
            break;
        }
    }
    *call.work += read.len();
    call.world.heap.cells.copy_within(read, written.start);
    result
}

fn equals(call: &mut Call) -> Result<bool, Fault> {
    if call.args.contains(&NULL) {
        return Ok(call.args[0] == call.args[1]);
    }
    let (a, b, element) = (call.elements(0)?, call.elements(1)?, element_type(call, 0)?);
    if a.len() != b.len() {
        return Ok(false);
    }
    for (a, b) in a.into_iter().zip(b) {
        let is_equal = match element.is_primitive() {
            true => boxes::bits(a, &element) == boxes::bits(b, &element),
            false => objects::equals(call, a, b)?,
        };
        if !is_equal {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `outer` holds the arrays that contain this one.
fn show(call: &Call, array: Word, outer: &mut Vec<Word>) -> Result<Vec<u16>, Fault> {
    const DEEPEST: usize = 255;
    let Kind::Array(element) = call.heap().kind(array) else { return Ok(Vec::new()) };
    if outer.contains(&array) || outer.len() > DEEPEST {
        return Err(call.inexact("an array that contains itself"));
    }
    outer.push(array);
    let mut text = heap::utf16("[");
    for (index, value) in call.heap().contents(array).iter().enumerate() {
        if index > 0 {
            text.extend(heap::utf16(", "));
        }
        let is_array =
            !element.is_primitive() && matches!(call.heap().kind(*value), Kind::Array(_));
        text.extend(match is_array && call.function.name == "deepToString" {
            true => show(call, *value, outer)?,
            false => objects::show(call, *value, element)?,
        });
        call.reserve(text.len())?;
    }
    outer.pop();
    text.push(b']'.into());
    Ok(text)
}

/// The natural order of primitives, strings and boxes of one class.
fn order(call: &Call, a: Word, b: Word, ty: &Type) -> Result<Ordering, Fault> {
    let heap = call.heap();
    let difference = match (heap.kind(a), heap.kind(b)) {
        _ if ty.is_primitive() => boxes::compare(a, b, ty),
        (Kind::String(a, _), Kind::String(b, _)) => string::compare(a, b),
        (Kind::Boxed(x, _), Kind::Boxed(y, _)) if x == y => {
            boxes::compare(heap.load(a, 0), heap.load(b, 0), x)
        }
        _ => return Err(call.inexact("these elements")),
    };
    Ok(difference.cmp(&0))
}

/// Probes as the JDK does, which decides the result for duplicates and for unsorted arrays.
fn binary_search(call: &Call, element: &Type) -> Returned {
    let values = call.heap().contents(call.args[0]);
    let (mut low, mut end) = (0, values.len());
    while low < end {
        let middle = (low + end - 1) / 2;
        match order(call, values[middle], call.args[1], element)? {
            Ordering::Less => low = middle + 1,
            Ordering::Greater => end = middle,
            Ordering::Equal => return Ok(middle as Word),
        }
    }
    Ok(-(low as Word) - 1)
}
