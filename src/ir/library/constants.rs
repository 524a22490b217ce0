//! The JDK's compile-time constants.

use crate::ir::{Literal, Type};

/// The value of a constant such as `Integer.MAX_VALUE`, and its declared type.
pub fn constant(class: &str, field: &str) -> Option<(Literal, Type)> {
    use Literal::{Double, Float, Int, Long};
    let value = match (class.strip_prefix("java.lang.")?, field) {
        ("Math" | "StrictMath", "PI") => Double(std::f64::consts::PI),
        ("Math" | "StrictMath", "E") => Double(std::f64::consts::E),
        ("Character", "MIN_RADIX") => Int(2),
        ("Character", "MAX_RADIX") => Int(36),
        ("Double", "MAX_VALUE") => Double(f64::MAX),
        ("Double", "MIN_VALUE") => Double(f64::from_bits(1)),
        ("Double", "MIN_NORMAL") => Double(f64::MIN_POSITIVE),
        ("Double", "POSITIVE_INFINITY") => Double(f64::INFINITY),
        ("Double", "NEGATIVE_INFINITY") => Double(f64::NEG_INFINITY),
        ("Double", "NaN") => Double(f64::NAN),
        ("Float", "MAX_VALUE") => Float(f32::MAX),
        ("Float", "MIN_VALUE") => Float(f32::from_bits(1)),
        ("Float", "MIN_NORMAL") => Float(f32::MIN_POSITIVE),
        ("Float", "POSITIVE_INFINITY") => Float(f32::INFINITY),
        ("Float", "NEGATIVE_INFINITY") => Float(f32::NEG_INFINITY),
        ("Float", "NaN") => Float(f32::NAN),
        (_, "MIN_VALUE" | "MAX_VALUE") => {
            let ty = Type::class(class).unboxed()?;
            let (least, greatest) = ty.range()?;
            let bound = if field == "MIN_VALUE" { least } else { greatest };
            return Some((if ty == Type::Long { Long(bound) } else { Int(bound as i32) }, ty));
        }
        ("Character", "MIN_HIGH_SURROGATE" | "MIN_SURROGATE") => {
            return Some((Int(0xD800), Type::Char));
        }
        ("Character", "MAX_HIGH_SURROGATE") => return Some((Int(0xDBFF), Type::Char)),
        ("Character", "MIN_LOW_SURROGATE") => return Some((Int(0xDC00), Type::Char)),
        ("Character", "MAX_LOW_SURROGATE" | "MAX_SURROGATE") => {
            return Some((Int(0xDFFF), Type::Char));
        }
        (name, "BYTES") => Int(bytes(name)?),
        (name, "SIZE") => Int(8 * bytes(name)?),
        _ => return None,
    };
    let ty = match value {
        Double(_) => Type::Double,
        Float(_) => Type::Float,
        _ => Type::Int,
    };
    Some((value, ty))
}

fn bytes(class: &str) -> Option<i32> {
    match class {
        "Byte" => Some(1),
        "Short" | "Character" => Some(2),
        "Integer" | "Float" => Some(4),
        "Long" | "Double" => Some(8),
        _ => None,
    }
}
