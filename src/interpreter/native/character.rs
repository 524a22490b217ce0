//! The classifying methods of `Character`, which are exact for ASCII.

use std::ops::Range;

use super::{Call, Returned};
use crate::interpreter::heap::{Fault, Word};

const SURROGATES: Range<u16> = 0xD800..0xE000;
pub const HIGH_SURROGATES: Range<u16> = 0xD800..0xDC00;

pub fn run(call: &mut Call) -> Returned {
    let code = call.args[0];
    let radix = |given: Word| u32::try_from(given).ok().filter(|radix| (2..=36).contains(radix));
    let is_in = |range: Range<u16>| range.contains(&(code as u16));
    Ok(match call.function.name {
        "isSurrogate" => is_in(SURROGATES).into(),
        "isHighSurrogate" => is_in(HIGH_SURROGATES).into(),
        "isLowSurrogate" => is_in(HIGH_SURROGATES.end..SURROGATES.end).into(),
        "charCount" => 1 + Word::from(code > 0xFFFF),
        "isISOControl" => matches!(code, 0..=0x1F | 0x7F..=0x9F).into(),
        "isWhitespace" => u16::try_from(code).is_ok_and(is_whitespace).into(),
        "forDigit" => {
            let digit = radix(call.args[1]).and_then(|radix| char::from_digit(code as u32, radix));
            digit.map_or(0, |digit| digit as Word)
        }
        name => {
            let letter = ascii(call, code)?;
            let value = |radix| char::from(letter).to_digit(radix).map_or(-1, Word::from);
            match name {
                "isDigit" => letter.is_ascii_digit().into(),
                "isLetter" | "isAlphabetic" => letter.is_ascii_alphabetic().into(),
                "isLetterOrDigit" => letter.is_ascii_alphanumeric().into(),
                "isUpperCase" => letter.is_ascii_uppercase().into(),
                "isLowerCase" => letter.is_ascii_lowercase().into(),
                "isSpaceChar" => (letter == b' ').into(),
                "toUpperCase" | "toTitleCase" => letter.to_ascii_uppercase().into(),
                "toLowerCase" => letter.to_ascii_lowercase().into(),
                "getNumericValue" => value(36),
                "digit" => radix(call.args[1]).map_or(-1, value),
                _ => return call.missing(),
            }
        }
    })
}

/// Other characters' properties vary with the JDK's version of Unicode.
pub fn ascii(call: &Call, code: Word) -> Result<u8, Fault> {
    let letter = u8::try_from(code).ok().filter(u8::is_ascii);
    letter.ok_or_else(|| call.inexact("a character outside ASCII"))
}

pub fn is_surrogate(unit: u16) -> bool {
    SURROGATES.contains(&unit)
}

pub fn is_whitespace(unit: u16) -> bool {
    matches!(unit, 0x09..=0x0D | 0x1C..=0x20 | 0x1680 | 0x2000..=0x2006 | 0x2008..=0x200A)
        || matches!(unit, 0x2028 | 0x2029 | 0x205F | 0x3000)
}
