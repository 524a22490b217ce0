//! `java.lang.Math`.

use super::{Call, Returned, division_by_zero};
use crate::interpreter::heap::{self, Fault, Word};
use crate::ir::{Type, arith};

pub fn run(call: &mut Call) -> Returned {
    if heap::is_real(&call.types[0]) { reals(call) } else { integers(call) }
}

fn integers(call: &mut Call) -> Returned {
    let (a, b, ty) = (call.args[0], call.optional(1).unwrap_or(0), &call.types[0]);
    let (exact, ty) = match call.function.name {
        "abs" => return Ok(arith::narrow(a.wrapping_abs(), ty)),
        "min" => return Ok(a.min(b)),
        "max" => return Ok(a.max(b)),
        "floorDiv" | "floorMod" if b == 0 => return Err(division_by_zero()),
        "floorDiv" => return Ok(arith::narrow(arith::floor_div(a, b), ty)),
        "floorMod" => return Ok(arith::floor_mod(a, b)),
        "addExact" => (a.checked_add(b), ty),
        "subtractExact" => (a.checked_sub(b), ty),
        "multiplyExact" => (a.checked_mul(b), ty),
        "negateExact" => (a.checked_neg(), ty),
        "incrementExact" => (a.checked_add(1), ty),
        "decrementExact" => (a.checked_sub(1), ty),
        "absExact" => (a.checked_abs(), ty),
        "toIntExact" => (Some(a), &Type::Int),
        _ => return call.missing(),
    };
    let fits = |value: &Word| arith::narrow(*value, ty) == *value;
    exact.filter(fits).ok_or(Fault::Raise("java.lang.ArithmeticException", None))
}

fn reals(call: &mut Call) -> Returned {
    let (a, b) = (heap::real(call.args[0]), call.optional(1).map_or(0.0, heap::real));
    Ok(heap::word(match call.function.name {
        "abs" => a.abs(),
        "min" => min(a, b),
        "max" => max(a, b),
        "sqrt" => a.sqrt(),
        "floor" => a.floor(),
        "ceil" => a.ceil(),
        "rint" => a.round_ties_even(),
        "round" => {
            let ty = if call.types[0] == Type::Float { Type::Int } else { Type::Long };
            let nearest = if a - a.floor() >= 0.5 { a.ceil() } else { a.floor() };
            return Ok(arith::truncate(nearest, &ty));
        }
        "signum" if a == 0.0 => a,
        "signum" => a.signum(),
        "copySign" if b.is_nan() => return Err(call.inexact("the sign of NaN")),
        "copySign" => a.copysign(b),
        "toRadians" => a * 0.017453292519943295,
        "toDegrees" => a * 57.29577951308232,
        name => {
            let Some(result) = transcendental(name, a, b) else { return call.missing() };
            if is_specified(name, a, b, result) {
                result
            } else {
                call.world.rounding.apply(result)
            }
        }
    }))
}

pub fn min(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { std::cmp::min_by(a, b, f64::total_cmp) }
}

pub fn max(a: f64, b: f64) -> f64 {
    -min(-a, -b)
}

fn transcendental(name: &str, a: f64, b: f64) -> Option<f64> {
    Some(match name {
        // C gives 1 for these.
        "pow" if b.is_nan() || (a.abs() == 1.0 && b.is_infinite()) => f64::NAN,
        "pow" => a.powf(b),
        "atan2" => a.atan2(b),
        "hypot" => a.hypot(b),
        "sin" => a.sin(),
        "cos" => a.cos(),
        "tan" => a.tan(),
        "asin" => a.asin(),
        "acos" => a.acos(),
        "atan" => a.atan(),
        "sinh" => a.sinh(),
        "cosh" => a.cosh(),
        "tanh" => a.tanh(),
        "exp" => a.exp(),
        "log" => a.ln(),
        "log10" => a.log10(),
        "cbrt" => a.cbrt(),
        _ => return None,
    })
}

/// Whether every JVM gives exactly this result.
fn is_specified(name: &str, a: f64, b: f64, result: f64) -> bool {
    const EXACT_INTEGERS: f64 = (1u64 << 53) as f64;
    let is_whole = |value: f64| value.fract() == 0.0;
    !result.is_finite()
        || result == 0.0
        || match name {
            "pow" if b == 0.0 || b == 1.0 => true,
            "pow" if is_whole(a) && is_whole(b) => {
                a.abs() == 2.0 || (b > 0.0 && result.abs() < EXACT_INTEGERS)
            }
            "log10" => (0..=18).any(|power| 10i64.pow(power) as f64 == a),
            "exp" | "cos" | "cosh" => a == 0.0,
            _ => false,
        }
}
