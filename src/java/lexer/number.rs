//! Integer and floating-point literals (JLS 3.10.1, 3.10.2).

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_while, take_while1};
use nom::character::complete::{char, one_of};
use nom::combinator::{opt, recognize, success, value};
use nom::sequence::preceded;

use super::{Lexed, TokenKind, continues_word};
use crate::java::ast::Literal;

const MALFORMED: TokenKind = TokenKind::Invalid("this is not a well-formed number");
const OUT_OF_RANGE: TokenKind = TokenKind::Invalid("this number does not fit its type");

/// A number's parts, without underscores.
struct Number {
    radix: u32,
    whole: String,
    fraction: Option<String>,
    exponent: Option<String>,
}

pub fn number(input: &str) -> Lexed<'_, TokenKind> {
    let mut prefix = alt((value(16, tag_no_case("0x")), value(2, tag_no_case("0b")), success(10)));
    let (rest, radix) = prefix.parse(input)?;
    let digits = || take_while(move |c: char| c == '_' || c.is_digit(radix));
    let power =
        recognize((opt(one_of("+-")), take_while1(|c: char| c == '_' || c.is_ascii_digit())));
    let exponent = preceded(one_of(if radix == 16 { "pP" } else { "eE" }), power);
    let (rest, (whole, fraction, exponent)) =
        (digits(), opt(preceded(char('.'), digits())), opt(exponent)).parse(rest)?;
    let (rest, suffix) = take_while(continues_word).parse(rest)?;

    let mut runs = [Some(whole), fraction, exponent].into_iter().flatten();
    if runs.any(|run| run.starts_with('_') || run.ends_with('_'))
        || whole.is_empty() && fraction.is_none_or(str::is_empty)
    {
        return Ok((rest, MALFORMED));
    }
    let plain = |run: &str| run.replace('_', "");
    let number = Number {
        radix,
        whole: plain(whole),
        fraction: fraction.map(plain),
        exponent: exponent.map(plain),
    };
    let is_integer = fraction.is_none() && exponent.is_none();
    let kind = match suffix {
        "" if is_integer => number.integer(32, |bits| Literal::Int(bits as i32)),
        "l" | "L" if is_integer => number.integer(64, |bits| Literal::Long(bits as i64)),
        "" | "d" | "D" => number.floating(false),
        "f" | "F" => number.floating(true),
        _ => MALFORMED,
    };
    Ok((rest, kind))
}

impl Number {
    fn integer(&self, width: u32, literal: fn(u128) -> Literal) -> TokenKind {
        let is_octal = self.radix == 10 && self.whole.starts_with('0');
        let radix = if is_octal { 8 } else { self.radix };
        if !self.whole.chars().all(|digit| digit.is_digit(radix)) {
            return MALFORMED;
        }
        let limit = 1 << if radix == 10 { width - 1 } else { width };
        match u128::from_str_radix(&self.whole, radix) {
            Ok(bits) if bits < limit => TokenKind::Literal(literal(bits)),
            Ok(bits) if bits == limit && radix == 10 => TokenKind::Magnitude(literal(bits)),
            _ => OUT_OF_RANGE,
        }
    }

    fn floating(&self, is_float: bool) -> TokenKind {
        let (whole, fraction) = (&self.whole, self.fraction.as_deref().unwrap_or(""));
        let decimal =
            || format!("0{whole}.{fraction}0e{}", self.exponent.as_deref().unwrap_or("0"));
        let value = match (self.radix, &self.exponent) {
            (10, _) if is_float => decimal().parse::<f32>().ok().map(f64::from),
            (10, _) => decimal().parse().ok(),
            (16, Some(exponent)) => {
                exponent.parse().ok().map(|power| hexadecimal(whole, fraction, power, is_float))
            }
            _ => None,
        };
        let Some(value) = value else { return MALFORMED };
        let vanished =
            value == 0.0 && whole.chars().chain(fraction.chars()).any(|digit| digit != '0');
        if vanished || value.is_infinite() || is_float && (value as f32).is_infinite() {
            return OUT_OF_RANGE;
        }
        TokenKind::Literal(if is_float {
            Literal::Float(value as f32)
        } else {
            Literal::Double(value)
        })
    }
}

/// `whole.fraction` times two to the `power`, rounded once, to the nearest even.
fn hexadecimal(whole: &str, fraction: &str, power: i32, is_float: bool) -> f64 {
    let (precision, least_power) = if is_float { (24, -149) } else { (53, -1074) };
    let mut power = i64::from(power) - 4 * fraction.len() as i64;
    let mut bits = 0u128;
    for digit in whole.chars().chain(fraction.chars()).filter_map(|digit| digit.to_digit(16)) {
        if bits >> 100 == 0 {
            bits = bits << 4 | u128::from(digit);
        } else {
            // Of the digits far below the precision, only whether any is set can matter.
            bits |= u128::from(digit != 0);
            power += 4;
        }
    }
    let length = i64::from(128 - bits.leading_zeros());
    let dropped = (length - precision).max(least_power - power).max(0);
    if bits == 0 || dropped > length {
        return 0.0;
    }
    let (kept, lost) = (bits >> dropped, bits & ((1 << dropped) - 1));
    let rounds_up = 2 * lost + (kept & 1) > 1 << dropped;
    // In two halves, since the scale alone may be out of range where the product is not.
    let scale = (power + dropped).min(2046);
    let two_to = |power: i64| f64::from_bits(((power + 1023) as u64) << 52);
    (kept + u128::from(rounds_up)) as f64 * two_to(scale / 2) * two_to(scale - scale / 2)
}
