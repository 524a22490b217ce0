//! `String.format` and `printf`: `%d %x %o %s %c %b %f %e %n %%`, with flags, width and precision.
//! Any other specifier makes the run stuck, and so does one that Java would refuse.

use super::decimal::{self, Decimal};
use super::{Call, boxes, objects};
use crate::interpreter::heap::{self, Fault, Kind, Word};
use crate::ir::Type;

/// Formats the call's arguments after the first, by the first.
pub fn format(call: &mut Call) -> Result<Vec<u16>, Fault> {
    let template = String::from_utf16(&call.text(0)?).map_err(|_| unusual(call))?;
    let (mut args, mut rest, mut text) = (call.args[1..].iter(), template.as_str(), Vec::new());
    while let Some((before, after)) = rest.split_once('%') {
        text.extend(before.encode_utf16());
        rest = after;
        let specifier = Specifier::parse(&mut rest).ok_or_else(|| unusual(call))?;
        let part = match specifier.conversion {
            '%' if specifier.is_bare() => Some(heap::utf16("%")),
            'n' if specifier.is_bare() => Some(heap::utf16("\n")),
            _ => specifier.apply(call, *args.next().ok_or_else(|| unusual(call))?)?,
        };
        text.extend(specifier.pad(part.ok_or_else(|| unusual(call))?));
        call.reserve(text.len())?;
    }
    text.extend(rest.encode_utf16());
    *call.work += text.len();
    Ok(text)
}

fn unusual(call: &Call) -> Fault {
    call.inexact("this format")
}

struct Specifier<'a> {
    flags: &'a str,
    width: Option<u16>,
    precision: Option<u16>,
    conversion: char,
}

impl<'a> Specifier<'a> {
    fn parse(rest: &mut &'a str) -> Option<Self> {
        let (head, tail) = rest.split_at(rest.find(|c| !"-+ ,.0123456789".contains(c))?);
        let conversion = tail.chars().next()?;
        *rest = &tail[conversion.len_utf8()..];
        let (head, precision) = match head.split_once('.') {
            Some((head, digits)) if !digits.starts_with('+') => (head, Some(digits.parse().ok()?)),
            _ => (head, None),
        };
        let digits = head.trim_start_matches(['-', '+', ' ', ',', '0']);
        let flags = &head[..head.len() - digits.len()];
        let width = if digits.is_empty() { None } else { Some(digits.parse().ok()?) };
        let count = |chosen: &[char]| flags.matches(chosen).count();
        let is_legal = count(&['-', '0']) <= usize::from(width.is_some())
            && count(&['+', ' ']) <= 1
            && count(&[',']) <= 1;
        is_legal.then_some(Specifier { flags, width, precision, conversion })
    }

    fn is_bare(&self) -> bool {
        self.flags.is_empty() && self.width.is_none() && self.precision.is_none()
    }

    fn allows(&self, flags: &str) -> bool {
        self.flags.chars().all(|flag| flags.contains(flag))
    }

    fn apply(&self, call: &Call, object: Word) -> Result<Option<Vec<u16>>, Fault> {
        let (ty, value) = match call.heap().kind(object) {
            Kind::Boxed(ty, _) => (ty, call.heap().load(object, 0)),
            _ => (&Type::Null, object),
        };
        let is_integer = ty.range().is_some() && *ty != Type::Char && self.precision.is_none();
        let is_text = self.allows("-");
        let mut text = match (self.conversion, ty) {
            ('s', _) if is_text => objects::show(call, value, ty)?,
            ('c', Type::Char) if is_text && self.precision.is_none() => vec![value as u16],
            ('b', Type::Boolean | Type::Null) if is_text => heap::utf16(&(value != 0).to_string()),
            ('d', _) if is_integer => {
                return Ok(Some(self.number(value < 0, &value.unsigned_abs().to_string())));
            }
            (letter @ ('x' | 'X' | 'o'), _) if is_integer && self.allows("-0") => {
                let digits =
                    boxes::digits(boxes::unsigned(value, ty), if letter == 'o' { 8 } else { 16 });
                let digits = if letter == 'X' { digits.to_uppercase() } else { digits };
                return Ok(Some(self.number(false, &digits)));
            }
            ('f' | 'e', Type::Float | Type::Double) => return Ok(self.real(heap::real(value))),
            _ => return Ok(None),
        };
        text.truncate(self.precision.map_or(usize::MAX, usize::from));
        Ok(Some(text))
    }

    fn real(&self, value: f64) -> Option<Vec<u16>> {
        if !value.is_finite() {
            return self
                .allows("-")
                .then(|| heap::utf16(&decimal::to_string(value, &Type::Double)));
        }
        let places = self.precision.map_or(6, i32::from);
        let mut decimal = Decimal::of(value, &Type::Double, true);
        let magnitude = if self.conversion == 'f' {
            decimal.round(decimal.point + places);
            decimal.fixed(places)
        } else {
            decimal.round(1 + places);
            let exponent = std::mem::replace(&mut decimal.point, 1) - 1;
            self.allows("-+ 0").then(|| format!("{}e{exponent:+03}", decimal.fixed(places)))?
        };
        Some(self.number(value.is_sign_negative(), &magnitude))
    }

    /// Adds the sign, commas and leading zeros.
    fn number(&self, is_negative: bool, magnitude: &str) -> Vec<u16> {
        let mut text = magnitude.to_owned();
        if self.flags.contains(',') {
            let whole = magnitude.find('.').unwrap_or(magnitude.len());
            (1..whole).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
        }
        let sign = if is_negative { Some("-") } else { self.flags.matches(['+', ' ']).next() };
        let sign = sign.unwrap_or_default();
        let width = self.width.filter(|_| self.flags.contains('0')).map_or(0, usize::from);
        heap::utf16(&format!("{sign}{text:0>0$}", width.saturating_sub(sign.len())))
    }

    fn pad(&self, text: Vec<u16>) -> Vec<u16> {
        let blanks =
            vec![b' '.into(); self.width.map_or(0, usize::from).saturating_sub(text.len())];
        if self.flags.contains('-') { [text, blanks] } else { [blanks, text] }.concat()
    }
}
