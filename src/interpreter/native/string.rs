//! `String` and `CharSequence`, and the reading methods of builders.

use super::pattern::Pattern;
use super::{Call, Returned, character, format, illegal_argument, objects, string_index, within};
use crate::interpreter::heap::{Fault, Identity, NULL, Word};
use crate::ir::Type;

pub fn run(call: &mut Call) -> Returned {
    match call.function.name {
        // These take constant time, so they neither copy the text nor count it as work.
        name @ ("length" | "isEmpty" | "charAt") => {
            let text = call.heap().text(call.args[0]).ok_or_else(|| call.inexact("this object"))?;
            match call.optional(1) {
                Some(at) => {
                    text.get(at as usize).map(|it| Word::from(*it)).ok_or_else(string_index)
                }
                None if name == "length" => Ok(text.len() as Word),
                None => Ok(text.is_empty().into()),
            }
        }
        "codePointAt" => {
            let text = call.heap().text(call.args[0]).ok_or_else(|| call.inexact("this object"))?;
            let rest = text.get(call.args[1] as usize..).unwrap_or_default();
            let first = char::decode_utf16(rest.iter().copied()).next().ok_or_else(string_index)?;
            Ok(first.map_or_else(|lone| lone.unpaired_surrogate().into(), |code| code as Word))
        }
        "valueOf" => {
            let text = source(call)?;
            call.string(text)
        }
        "<init>" => {
            let text = source(call)?;
            call.world.heap.string(text, Identity::Fresh)
        }
        "format" => {
            let text = format::format(call)?;
            call.string(text)
        }
        "equals" => Ok(objects::equals(call, call.args[0], call.args[1])?.into()),
        "hashCode" => objects::hash_code(call, call.args[0], &call.types[0]),
        _ => {
            let text = call.text(0)?;
            method(call, &text)
        }
    }
}

/// What a constructor or `valueOf` makes a string from.
fn source(call: &mut Call) -> Result<Vec<u16>, Fault> {
    match *call.args {
        [] => Ok(Vec::new()),
        [_, offset, count] => {
            let text = call.shown(0)?;
            Ok(text[within(offset, offset + count, text.len()).ok_or_else(string_index)?].to_vec())
        }
        _ if call.types[0].is_string() => Ok(call.text(0)?.to_vec()),
        _ => call.shown(0),
    }
}

fn method(call: &mut Call, text: &[u16]) -> Returned {
    match call.function.name {
        "concat" => {
            let tail = call.text(1)?;
            call.string([text, &tail].concat())
        }
        "toString" => call.string(text),
        "toCharArray" => {
            let units: Vec<Word> = text.iter().map(|&unit| unit.into()).collect();
            call.world.heap.array(Type::Char.into(), &units)
        }
        "substring" => {
            let end = call.optional(2).unwrap_or(text.len() as Word);
            call.string(&text[within(call.args[1], end, text.len()).ok_or_else(string_index)?])
        }
        "indexOf" | "lastIndexOf" => index_of(call, text),
        "contains" => Ok(occurrences(text, &call.text(1)?).next().is_some().into()),
        // The JDK looks at the place before the prefix, which may be null.
        "startsWith" if call.optional(2).is_some_and(|at| at < 0) => Ok(0),
        "startsWith" => {
            let (prefix, rest) =
                (call.text(1)?, text.get(call.optional(2).unwrap_or(0) as usize..));
            Ok(rest.is_some_and(|rest| rest.starts_with(&prefix)).into())
        }
        "endsWith" => Ok(text.ends_with(&call.text(1)?).into()),
        "compareTo" => Ok(compare(text, &call.text(1)?)),
        "equalsIgnoreCase" if call.args[1] == NULL => Ok(0),
        name @ ("equalsIgnoreCase" | "compareToIgnoreCase") => {
            let other = call.text(1)?;
            let lower = |text| recase(call, text, u8::to_ascii_lowercase);
            let order = compare(&lower(text)?, &lower(&other)?);
            Ok(if name == "equalsIgnoreCase" { (order == 0).into() } else { order })
        }
        "toLowerCase" => call.string(recase(call, text, u8::to_ascii_lowercase)?),
        "toUpperCase" => call.string(recase(call, text, u8::to_ascii_uppercase)?),
        "trim" => call.string(trim(text, |unit| unit <= b' '.into())),
        "strip" => call.string(trim(text, character::is_whitespace)),
        "isBlank" => Ok(trim(text, character::is_whitespace).is_empty().into()),
        "repeat" => {
            let count = usize::try_from(call.args[1]).map_err(|_| illegal_argument())?;
            call.reserve(text.len() * count)?;
            call.string(text.repeat(count))
        }
        "replace" => replace(call, text),
        "matches" | "replaceAll" | "split" => by_pattern(call, text),
        _ => call.missing(),
    }
}

pub fn compare(a: &[u16], b: &[u16]) -> Word {
    let differing = a.iter().zip(b).find(|(a, b)| a != b);
    differing.map_or(a.len() as Word - b.len() as Word, |(a, b)| Word::from(*a) - Word::from(*b))
}

pub fn trim(text: &[u16], is_blank: impl Fn(u16) -> bool) -> &[u16] {
    let text = &text[text.iter().take_while(|unit| is_blank(**unit)).count()..];
    &text[..text.len() - text.iter().rev().take_while(|unit| is_blank(**unit)).count()]
}

fn recase(call: &Call, text: &[u16], map: fn(&u8) -> u8) -> Result<Vec<u16>, Fault> {
    text.iter().map(|unit| Ok(map(&character::ascii(call, (*unit).into())?).into())).collect()
}

fn occurrences(text: &[u16], part: &[u16]) -> impl DoubleEndedIterator<Item = usize> {
    (0..=text.len()).filter(move |at| text[*at..].starts_with(part))
}

fn index_of(call: &mut Call, text: &[u16]) -> Returned {
    let part = match (&call.types[1], u16::try_from(call.args[1])) {
        (Type::Int, Ok(unit)) => vec![unit],
        (Type::Int, Err(_)) => match u32::try_from(call.args[1]).ok().and_then(char::from_u32) {
            Some(supplementary) => supplementary.encode_utf16(&mut [0; 2]).to_vec(),
            None => return Ok(-1),
        },
        _ => call.text(1)?.to_vec(),
    };
    let length = text.len() as Word;
    let mut places = occurrences(text, &part).map(|at| at as Word);
    let found = match call.function.name {
        "indexOf" => places.find(|at| *at >= call.optional(2).unwrap_or(0).min(length)),
        _ => places.rfind(|at| *at <= call.optional(2).unwrap_or(length)),
    };
    Ok(found.unwrap_or(-1))
}

fn replace(call: &mut Call, text: &[u16]) -> Returned {
    if !call.types[1].is_primitive() {
        call.object(1).and(call.object(2))?;
    }
    let (old, new) = (call.shown(1)?, call.shown(2)?);
    let mut free = 0;
    let disjoint = occurrences(text, &old).filter(|at| {
        let is_free = *at >= free;
        free = if is_free { at + old.len() } else { free };
        is_free
    });
    let matches: Vec<_> = disjoint.map(|at| at..at + old.len()).collect();
    substitute(call, text, &matches, &new)
}

type Match = std::ops::Range<usize>;

fn substitute(call: &mut Call, text: &[u16], matches: &[Match], new: &[u16]) -> Returned {
    call.reserve(matches.len() * new.len())?;
    call.string(between(text, matches).join_with(new))
}

/// The parts of a text before, between and after some matches.
struct Parts<'a>(Vec<&'a [u16]>);

fn between<'a>(text: &'a [u16], matches: &[Match]) -> Parts<'a> {
    let starts = [0].into_iter().chain(matches.iter().map(|found| found.end));
    let ends = matches.iter().map(|found| found.start).chain([text.len()]);
    Parts(starts.zip(ends).map(|(start, end)| &text[start..end]).collect())
}

impl Parts<'_> {
    fn join_with(&self, separator: &[u16]) -> Vec<u16> {
        let separators = [&[][..]].into_iter().chain(std::iter::repeat(separator));
        separators.zip(&self.0).flat_map(|(a, b)| a.iter().chain(*b)).copied().collect()
    }
}

fn by_pattern(call: &mut Call, text: &[u16]) -> Returned {
    let pattern = Pattern::parse(&call.text(1)?);
    let unusual = call.inexact("this pattern");
    if call.function.name == "matches" {
        return pattern.and_then(|it| it.matches(text, call.work)).map(Word::from).ok_or(unusual);
    }
    let mut matches = pattern.and_then(|it| it.find_all(text, call.work)).ok_or(unusual)?;
    if call.function.name == "replaceAll" {
        let is_special = |unit: &u16| [b'$'.into(), b'\\'.into()].contains(unit);
        let new = call.heap().text(call.args[2]).filter(|new| !new.iter().any(is_special));
        let new = new.ok_or_else(|| call.inexact("this replacement"))?.to_vec();
        return substitute(call, text, &matches, &new);
    }
    let limit = call.optional(2).unwrap_or(0);
    matches.retain(|found| found.end > 0);
    if limit > 0 {
        matches.truncate(limit as usize - 1);
    }
    let Parts(mut parts) = between(text, &matches);
    while limit == 0 && !matches.is_empty() && parts.last().is_some_and(|part| part.is_empty()) {
        parts.pop();
    }
    let parts = parts.into_iter().map(|part| call.string(part)).collect::<Result<Vec<_>, _>>()?;
    call.world.heap.array(Type::string().into(), &parts)
}
