//! `StringBuilder` and `StringBuffer`.

use std::ops::Range;

use super::{Call, Returned, any_index, character, negative_size, string, string_index, within};
use crate::interpreter::heap::{Fault, Kind, Word};
use crate::ir::Type;
use crate::ir::library::Effect;

pub fn run(call: &mut Call) -> Returned {
    match call.function.effect {
        Effect::NewBuilder => new(call),
        Effect::ReadsBuilder => string::run(call),
        _ => write(call),
    }
}

fn new(call: &mut Call) -> Returned {
    let text = match call.types {
        [] => Vec::new(),
        [Type::Int] => {
            call.reserve(usize::try_from(call.args[0]).map_err(|_| negative_size())?)?;
            Vec::new()
        }
        _ => call.text(0)?.to_vec(),
    };
    call.world.heap.builder(call.function.class.into(), text)
}

fn write(call: &mut Call) -> Returned {
    let Kind::Builder(_, index) = *call.heap().kind(call.args[0]) else {
        return Err(call.inexact("this object"));
    };
    let (range, new) = edit(call, call.heap().builders[index].len())?;
    call.world.heap.charge_text(new.len().saturating_sub(range.len()))?;
    let text = &mut call.world.heap.builders[index];
    if range.len() != new.len() {
        *call.work += text.len() - range.end + new.len();
    }
    text.splice(range, new);
    Ok(call.args[0])
}

/// The part of the text that a method replaces, and what it puts there.
fn edit(call: &mut Call, length: usize) -> Result<(Range<usize>, Vec<u16>), Fault> {
    let part = |start, end| within(start, end, length).ok_or_else(string_index);
    let clipped = |start, end: Word| part(start, end.min(length as Word));
    Ok(match (call.function.name, &call.args[1..]) {
        ("append", [_]) => (length..length, inserted(call, 1)?),
        ("append", &[_, start, third]) => {
            let text = inserted(call, 1)?;
            let end = if call.types[1].element().is_some() { start + third } else { third };
            (length..length, text[within(start, end, text.len()).ok_or_else(any_index)?].to_vec())
        }
        ("insert", &[_, value]) if value == call.args[0] && !call.types[2].is_primitive() => {
            return Err(call.inexact("the builder itself"));
        }
        ("insert", &[at, _]) => (part(at, at)?, inserted(call, 2)?),
        ("replace", &[start, end, _]) => (clipped(start, end)?, call.text(3)?.to_vec()),
        ("delete", &[start, end]) => (clipped(start, end)?, Vec::new()),
        ("deleteCharAt", &[at]) => (part(at, at + 1)?, Vec::new()),
        ("setCharAt", &[at, unit]) => (part(at, at + 1)?, vec![unit as u16]),
        ("setLength", &[wanted]) => {
            let wanted = usize::try_from(wanted).map_err(|_| string_index())?;
            call.reserve(wanted)?;
            (wanted.min(length)..length, vec![0; wanted.saturating_sub(length)])
        }
        ("reverse", []) => {
            let text = call.text(0)?;
            if text.iter().any(|unit| character::is_surrogate(*unit)) {
                return Err(call.inexact("surrogates"));
            }
            (0..length, text.iter().rev().copied().collect())
        }
        _ => return Err(call.inexact("any arguments")),
    })
}

/// A `CharSequence` is read by `charAt`, not by `toString`, so only the JDK's own are known.
fn inserted(call: &mut Call, index: usize) -> Result<Vec<u16>, Fault> {
    match call.heap().kind(call.args[index]) {
        Kind::Instance(_) if call.types[index].is_class("java.lang.CharSequence") => {
            Err(call.inexact("this object"))
        }
        _ => call.shown(index),
    }
}
