//! Java's arithmetic, defined once.
//!
//! Every function is total: for integers `x / 0 == 0` and `x % 0 == x`, and a
//! [`Check`](super::Check) guards the real case. An operator that Java lacks for the operands'
//! type, which no translation produces, gives the left operand.

use std::cmp::Ordering;

use super::{BinaryOp, Comparison, Literal, Type, UnaryOp};

pub fn unary(op: UnaryOp, operand: &Literal) -> Literal {
    match (op, operand) {
        (UnaryOp::Not, Literal::Boolean(a)) => Literal::Boolean(!a),
        (UnaryOp::Not, Literal::Int(a)) => Literal::Int(!a),
        (UnaryOp::Not, Literal::Long(a)) => Literal::Long(!a),
        (UnaryOp::Negate, Literal::Int(a)) => Literal::Int(a.wrapping_neg()),
        (UnaryOp::Negate, Literal::Long(a)) => Literal::Long(a.wrapping_neg()),
        (UnaryOp::Negate, Literal::Float(a)) => Literal::Float(-a),
        (UnaryOp::Negate, Literal::Double(a)) => Literal::Double(-a),
        _ => operand.clone(),
    }
}

pub fn binary(op: BinaryOp, left: &Literal, right: &Literal) -> Literal {
    use Literal::*;
    match (left, right) {
        (Boolean(a), Boolean(b)) => Boolean(int(op, (*a).into(), (*b).into()) != 0),
        (Int(a), Int(b)) => Int(int(op, *a, *b)),
        // Only a shift mixes the two types, and it reads just the count's low bits.
        (Int(a), Long(b)) => Int(int(op, *a, *b as i32)),
        (Long(a), Int(b)) => Long(long(op, *a, (*b).into())),
        (Long(a), Long(b)) => Long(long(op, *a, *b)),
        (Float(a), Float(b)) => Float(float(op, *a, *b)),
        (Double(a), Double(b)) => Double(double(op, *a, *b)),
        _ => left.clone(),
    }
}

/// Equal string constants are one object, since Java interns them.
pub fn compare(op: Comparison, left: &Literal, right: &Literal) -> bool {
    use Literal::*;
    let order = match (left, right) {
        (Int(a), Int(b)) => a.partial_cmp(b),
        (Long(a), Long(b)) => a.partial_cmp(b),
        (Float(a), Float(b)) => a.partial_cmp(b),
        (Double(a), Double(b)) => a.partial_cmp(b),
        _ => (left == right).then_some(Ordering::Equal),
    };
    holds(op, order)
}

/// A primitive conversion. Any other leaves the value as it is.
pub fn convert(value: &Literal, to: &Type) -> Literal {
    match *value {
        Literal::Int(a) => from_integer(a.into(), to),
        Literal::Long(a) => from_integer(a, to),
        Literal::Float(a) => from_real(a.into(), to),
        Literal::Double(a) => from_real(a, to),
        Literal::Boolean(_) | Literal::String(_) | Literal::Null => None,
    }
    .unwrap_or_else(|| value.clone())
}

fn from_integer(value: i64, to: &Type) -> Option<Literal> {
    match to {
        Type::Byte | Type::Short | Type::Char | Type::Int => {
            Some(Literal::Int(narrow(value, to) as i32))
        }
        Type::Long => Some(Literal::Long(value)),
        Type::Float => Some(Literal::Float(value as f32)),
        Type::Double => Some(Literal::Double(value as f64)),
        _ => None,
    }
}

fn from_real(value: f64, to: &Type) -> Option<Literal> {
    match to {
        Type::Float => Some(Literal::Float(value as f32)),
        Type::Double => Some(Literal::Double(value)),
        _ => from_integer(truncate(value, to), to),
    }
}

/// Keeps the low bits that an integral type holds.
#[inline]
pub fn narrow(value: i64, to: &Type) -> i64 {
    match to {
        Type::Byte => (value as i8).into(),
        Type::Short => (value as i16).into(),
        Type::Char => (value as u16).into(),
        Type::Int => (value as i32).into(),
        _ => value,
    }
}

/// Casts to an integral type: it saturates at `long` or else at `int`, and NaN gives 0.
#[inline]
pub fn truncate(value: f64, to: &Type) -> i64 {
    match to {
        Type::Long => value as i64,
        _ => narrow((value as i32).into(), to),
    }
}

/// Whether a comparison holds of operands in this order, which is `None` if one is NaN.
#[inline]
pub fn holds(op: Comparison, order: Option<Ordering>) -> bool {
    let Some(order) = order else { return op == Comparison::Ne };
    match op {
        Comparison::Eq => order.is_eq(),
        Comparison::Ne => order.is_ne(),
        Comparison::Lt => order.is_lt(),
        Comparison::Le => order.is_le(),
        Comparison::Gt => order.is_gt(),
        Comparison::Ge => order.is_ge(),
    }
}

macro_rules! integer_operators {
    ($name:ident, $signed:ty, $unsigned:ty) => {
        #[inline]
        pub fn $name(op: BinaryOp, a: $signed, b: $signed) -> $signed {
            match op {
                BinaryOp::Add => a.wrapping_add(b),
                BinaryOp::Sub => a.wrapping_sub(b),
                BinaryOp::Mul => a.wrapping_mul(b),
                BinaryOp::Div if b == 0 => 0,
                BinaryOp::Div => a.wrapping_div(b),
                BinaryOp::Rem if b == 0 => a,
                BinaryOp::Rem => a.wrapping_rem(b),
                BinaryOp::And => a & b,
                BinaryOp::Or => a | b,
                BinaryOp::Xor => a ^ b,
                BinaryOp::Shl => a.wrapping_shl(b as u32),
                BinaryOp::Shr => a.wrapping_shr(b as u32),
                BinaryOp::Ushr => (a as $unsigned).wrapping_shr(b as u32) as $signed,
            }
        }
    };
}
integer_operators!(int, i32, u32);
integer_operators!(long, i64, u64);

macro_rules! real_operators {
    ($name:ident, $real:ty) => {
        #[inline]
        pub fn $name(op: BinaryOp, a: $real, b: $real) -> $real {
            use BinaryOp::*;
            match op {
                Add => a + b,
                Sub => a - b,
                Mul => a * b,
                Div => a / b,
                Rem => a % b,
                And | Or | Xor | Shl | Shr | Ushr => a,
            }
        }
    };
}
real_operators!(float, f32);
real_operators!(double, f64);

/// `Math.floorDiv`. For `int` operands, narrow the result.
pub fn floor_div(a: i64, b: i64) -> i64 {
    long(BinaryOp::Div, a, b) - i64::from(rounds_up(a, b))
}

/// `Math.floorMod`.
pub fn floor_mod(a: i64, b: i64) -> i64 {
    long(BinaryOp::Rem, a, b) + if rounds_up(a, b) { b } else { 0 }
}

fn rounds_up(a: i64, b: i64) -> bool {
    b != 0 && (a ^ b) < 0 && a.wrapping_rem(b) != 0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_wrap_truncate_and_mask() {
        assert_eq!(int(BinaryOp::Div, i32::MIN, -1), i32::MIN);
        assert_eq!(int(BinaryOp::Rem, i32::MIN, -1), 0);
        assert_eq!((int(BinaryOp::Div, -7, 2), int(BinaryOp::Rem, -7, 2)), (-3, -1));
        assert_eq!((int(BinaryOp::Div, 7, 0), int(BinaryOp::Rem, 7, 0)), (0, 7));
        assert_eq!((int(BinaryOp::Shl, 1, 33), long(BinaryOp::Shl, 1, 33)), (2, 1 << 33));
        assert_eq!(int(BinaryOp::Ushr, -1, -1), 1);
        assert_eq!((floor_div(-7, 2), floor_mod(-7, 2), floor_mod(7, -2)), (-4, 1, -1));
    }

    #[test]
    fn reals_saturate_at_int_before_they_narrow() {
        assert_eq!(convert(&Literal::Double(1e20), &Type::Byte), Literal::Int(-1));
        assert_eq!(convert(&Literal::Double(1e20), &Type::Long), Literal::Long(i64::MAX));
        assert_eq!(convert(&Literal::Float(f32::NAN), &Type::Int), Literal::Int(0));
    }

    #[test]
    fn nan_is_unordered_and_zeros_are_equal() {
        let nan = Literal::Double(f64::NAN);
        assert!(compare(Comparison::Ne, &nan, &nan));
        assert!(!compare(Comparison::Le, &nan, &nan));
        assert!(compare(Comparison::Eq, &Literal::Double(0.0), &Literal::Double(-0.0)));
    }
}
