//! `Integer`, `Double` and the other boxes.

use super::{Call, Returned, character, math, objects, string};
use crate::interpreter::heap::{self, Fault, Identity, NULL, Word};
use crate::ir::{BinaryOp, Literal, Type, arith};

pub fn run(call: &mut Call) -> Returned {
    let ty =
        Type::class(call.function.class).unboxed().ok_or_else(|| call.inexact("this class"))?;
    let name = call.function.name;
    if name == "equals" {
        return Ok(objects::equals(call, call.args[0], call.args[1])?.into());
    }
    let operand = |call: &mut Call, index: usize| match call.types.get(index) {
        None => Ok(0),
        Some(given) if given.is_primitive() => Ok(call.args[index]),
        Some(given) if given.is_string() => parse(call, &ty),
        Some(_) => Ok(call.heap().load(call.object(index)?, 0)),
    };
    let (a, b) = (operand(call, 0)?, operand(call, 1)?);
    match name {
        "valueOf" => call.world.heap.boxed(ty, a),
        "<init>" => call.world.heap.new_box(ty, a, Identity::Fresh),
        "toString" if call.args.len() == 1 => call.string(objects::show(call, a, &ty)?),
        "hashCode" => objects::hash_code(call, a, &ty),
        "compare" | "compareTo" => Ok(compare(a, b, &ty)),
        "booleanValue" | "charValue" => Ok(a),
        _ if name.starts_with("parse") => Ok(a),
        _ if name.ends_with("Value") && call.function.has_receiver => {
            let value =
                if heap::is_real(&ty) { Literal::Double(heap::real(a)) } else { Literal::Long(a) };
            Ok(heap::scalar(&arith::convert(&value, &call.function.returns().unwrap_or(ty))))
        }
        _ if ty == Type::Char => character::run(call),
        _ if heap::is_real(&ty) => of_reals(call, a, b, &ty),
        _ => of_integers(call, a, b, &ty),
    }
}

/// `Integer.compare` and its like, in which `-0.0` is less than `0.0` and NaN is greatest.
pub fn compare(a: Word, b: Word, ty: &Type) -> Word {
    match ty {
        Type::Byte | Type::Short | Type::Char => a - b,
        Type::Float | Type::Double => heap::real(bits(a, &Type::Double))
            .total_cmp(&heap::real(bits(b, &Type::Double)))
            as Word,
        _ => a.cmp(&b) as Word,
    }
}

/// `doubleToLongBits` or `floatToIntBits`, which give every NaN the same bits.
pub fn bits(value: Word, ty: &Type) -> Word {
    match (ty, heap::real(value).is_nan()) {
        (Type::Float, true) => 0x7FC0_0000,
        (Type::Float, false) => ((heap::real(value) as f32).to_bits() as i32).into(),
        (Type::Double, true) => 0x7FF8_0000_0000_0000,
        _ => value,
    }
}

fn of_reals(call: &Call, a: Word, b: Word, ty: &Type) -> Returned {
    let (x, y) = (heap::real(a), heap::real(b));
    Ok(match call.function.name {
        "isNaN" => x.is_nan().into(),
        "isInfinite" => x.is_infinite().into(),
        "isFinite" => x.is_finite().into(),
        "min" => heap::word(math::min(x, y)),
        "max" => heap::word(math::max(x, y)),
        "sum" if *ty == Type::Float => {
            heap::word(arith::float(BinaryOp::Add, x as f32, y as f32).into())
        }
        "sum" => heap::word(arith::double(BinaryOp::Add, x, y)),
        "floatToIntBits" | "doubleToLongBits" => bits(a, ty),
        "intBitsToFloat" => heap::word(f32::from_bits(a as u32).into()),
        "longBitsToDouble" => a,
        _ => return call.missing(),
    })
}

fn of_integers(call: &mut Call, a: Word, b: Word, ty: &Type) -> Returned {
    let spare = spare_bits(ty);
    let width = u64::BITS - spare;
    let unsigned = |value| unsigned(value, ty);
    let signed = |value: u64| arith::narrow(value as Word, ty);
    let rotated = |by: Word| {
        let by = by.rem_euclid(width.into()) as u32;
        signed(unsigned(a) << by | unsigned(a).checked_shr(width - by).unwrap_or(0))
    };
    Ok(match call.function.name {
        "toString" => {
            let digits =
                digits(a.unsigned_abs(), if (2..=36).contains(&b) { b as u32 } else { 10 });
            return call.ascii(&if a < 0 { format!("-{digits}") } else { digits });
        }
        "toHexString" => return call.ascii(&digits(unsigned(a), 16)),
        "toOctalString" => return call.ascii(&digits(unsigned(a), 8)),
        "toBinaryString" => return call.ascii(&digits(unsigned(a), 2)),
        "toUnsignedInt" | "toUnsignedLong" => unsigned(a) as Word,
        "compareUnsigned" => unsigned(a).cmp(&unsigned(b)) as Word,
        "min" => a.min(b),
        "max" => a.max(b),
        "sum" => arith::narrow(a.wrapping_add(b), ty),
        "signum" => a.signum(),
        "bitCount" => unsigned(a).count_ones().into(),
        "numberOfLeadingZeros" => (unsigned(a).leading_zeros() - spare).into(),
        "numberOfTrailingZeros" => a.trailing_zeros().min(width).into(),
        "highestOneBit" => unsigned(a).checked_ilog2().map_or(0, |bit| signed(1 << bit)),
        "lowestOneBit" => arith::narrow(a & a.wrapping_neg(), ty),
        "reverse" => signed(unsigned(a).reverse_bits() >> spare),
        "reverseBytes" => signed(unsigned(a).swap_bytes() >> spare),
        "rotateLeft" => rotated(b),
        "rotateRight" => rotated(-b),
        _ => return call.missing(),
    })
}

/// How many bits of a word a signed type does not use.
fn spare_bits(ty: &Type) -> u32 {
    ty.range().map_or(0, |(_, greatest)| greatest.leading_zeros() - 1)
}

pub fn unsigned(value: Word, ty: &Type) -> u64 {
    (value as u64) << spare_bits(ty) >> spare_bits(ty)
}

pub fn digits(value: u64, radix: u32) -> String {
    let base = u64::from(radix);
    let rests = std::iter::successors(Some(value), |rest| Some(rest / base).filter(|it| *it > 0));
    let digits: Vec<char> =
        rests.filter_map(|it| char::from_digit((it % base) as u32, radix)).collect();
    digits.into_iter().rev().collect()
}

/// The value of the first argument, a string.
fn parse(call: &mut Call, ty: &Type) -> Returned {
    let malformed = |message| Fault::Raise("java.lang.NumberFormatException", message);
    match ty {
        Type::Boolean if call.args[0] == NULL => return Ok(0),
        _ if call.args[0] == NULL && !heap::is_real(ty) => return Err(malformed(None)),
        _ => {}
    }
    let units = call.text(0)?;
    let units =
        if heap::is_real(ty) { string::trim(&units, |it| it <= b' '.into()) } else { &units };
    let text = String::from_utf16(units).ok().filter(|text| text.is_ascii());
    let text = text.ok_or_else(|| call.inexact("a character outside ASCII"))?;
    let radix = call.optional(1).unwrap_or(10);
    match (ty, ty.range()) {
        (Type::Boolean, _) => Ok(text.eq_ignore_ascii_case("true").into()),
        (_, None) if text.contains(['x', 'X']) => Err(call.inexact("a hexadecimal real")),
        (_, None) => parse_real(&text, ty).map(heap::word).ok_or(malformed(None)),
        _ if !(2..=36).contains(&radix) => Err(malformed(None)),
        (_, Some((least, greatest))) => {
            let value = i64::from_str_radix(&text, radix as u32).ok();
            let has_usual_message = radix == 10 && matches!(ty, Type::Int | Type::Long);
            let message = has_usual_message.then(|| format!("For input string: \"{text}\""));
            value.filter(|value| (least..=greatest).contains(value)).ok_or(malformed(message))
        }
    }
}

fn parse_real(text: &str, ty: &Type) -> Option<f64> {
    let is_named = matches!(text.strip_prefix(['+', '-']).unwrap_or(text), "NaN" | "Infinity");
    let number = text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(text);
    // Rust also takes `inf` and `nan`, in any case.
    if !is_named && !number.bytes().all(|c| c.is_ascii_digit() || b"+-.eE".contains(&c)) {
        return None;
    }
    match ty {
        Type::Float => number.parse::<f32>().ok().map(f64::from),
        _ => number.parse().ok(),
    }
}
