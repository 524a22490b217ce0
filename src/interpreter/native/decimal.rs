//! The decimal digits of reals, as Java 17 chooses them.
//!
//! They are not always the fewest that name the number (`2e23` is `1.9999999999999998E23`), so the
//! standard library's digits will not do. This is Steele and White's method with the JDK's margins,
//! its shortcut for whole numbers, and the overflow of its machine-word cases.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::ir::Type;

/// `Double.toString` or `Float.toString`.
pub fn to_string(value: f64, ty: &Type) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    if !value.is_finite() {
        return if value.is_nan() { "NaN".into() } else { format!("{sign}Infinity") };
    }
    let decimal = Decimal::of(value, ty, false);
    if (-2..8).contains(&decimal.point) {
        let places = (decimal.digits.len() as i32 - decimal.point).max(1);
        format!("{sign}{}", decimal.fixed(places))
    } else {
        let places = (decimal.digits.len() as i32 - 1).max(1);
        let exponent = decimal.point - 1;
        format!("{sign}{}E{exponent}", Decimal { point: 1, ..decimal }.fixed(places))
    }
}

/// A magnitude: `0.digits` times ten to the power `point`.
pub struct Decimal {
    digits: Vec<u8>,
    pub point: i32,
}

/// A positive number: `odd` times two to the power `low`.
#[derive(Clone, Copy)]
struct Binary {
    odd: u64,
    low: i32,
    /// The power of two of its highest bit.
    top: i32,
    /// How many bits its type has at this size.
    precision: i32,
}

impl Decimal {
    /// `Formatter` always asks for a second digit.
    pub fn of(value: f64, ty: &Type, is_for_format: bool) -> Decimal {
        if value == 0.0 {
            return Decimal { digits: vec![0], point: 1 };
        }
        let (field, fraction) = ((value.abs().to_bits() >> 52) as i32, value.to_bits() << 12 >> 12);
        let whole = if field == 0 { fraction } else { fraction | 1 << 52 };
        let low = field.max(1) - 1075 + whole.trailing_zeros() as i32;
        let odd = whole >> whole.trailing_zeros();
        let top = low + odd.ilog2() as i32;
        let (bits, lowest) = if *ty == Type::Float { (24, -149) } else { (53, -1074) };
        let binary = Binary { odd, low, top, precision: (top - lowest + 1).min(bits) };
        if low >= 0 && top <= 62 { whole_number(binary) } else { generate(binary, is_for_format) }
    }

    /// Rounds half up, to this many digits in all.
    pub fn round(&mut self, kept: i32) {
        let Ok(kept) = usize::try_from(kept) else { return self.digits.clear() };
        let goes_up = self.digits.get(kept).is_some_and(|digit| *digit >= 5);
        self.digits.truncate(kept);
        if goes_up {
            self.increment();
        }
    }

    /// With this many digits after the point; any more are cut off.
    pub fn fixed(&self, places: i32) -> String {
        let digit = |index: i32| {
            let digit = usize::try_from(index).ok().and_then(|index| self.digits.get(index));
            char::from(b'0' + digit.unwrap_or(&0))
        };
        let mut text: String = (0.min(self.point - 1)..self.point).map(digit).collect();
        if places > 0 {
            text.push('.');
        }
        text.extend((self.point..self.point + places).map(digit));
        text
    }

    fn increment(&mut self) {
        for digit in self.digits.iter_mut().rev() {
            *digit = (*digit + 1) % 10;
            if *digit != 0 {
                return;
            }
        }
        self.digits.pop();
        self.digits.insert(0, 1);
        self.point += 1;
    }
}

/// Drops the digits that lie well below the type's precision, and keeps all others.
fn whole_number(binary: Binary) -> Decimal {
    let dropped = (1u64 << (binary.top - binary.precision - 1).max(0)).ilog10();
    let unit = 10u64.pow(dropped);
    let text = (((binary.odd << binary.low) + unit / 2) / unit).to_string();
    let digits = text.trim_end_matches('0').bytes().map(|digit| digit - b'0').collect();
    Decimal { digits, point: text.len() as i32 + dropped as i32 }
}

fn generate(binary: Binary, is_for_format: bool) -> Decimal {
    let Binary { odd, low, top, precision } = binary;
    // The JDK's estimate of the decimal exponent, which is right or one too high.
    let mantissa = odd as f64 / (1u64 << odd.ilog2()) as f64;
    let estimate =
        (mantissa - 1.5) * 0.289529654 + 0.176091259 + f64::from(top) * std::f64::consts::LOG10_2;
    let exponent = estimate.floor() as i32;

    // The number is rest / scale * 10^exponent, and margin / scale is half its last place.
    let (fives_above, fives_below) = ((-exponent).max(0), exponent.max(0));
    let twos = [low - exponent, 0, top - precision - i32::from(odd == 1) - exponent];
    let common = twos.into_iter().min().unwrap_or(0);
    let [rest_twos, scale_twos, margin_twos] = twos.map(|power| power - common);
    let fives = |power: i32| BigInt::from(5).pow(power as u32);
    let mut rest = (fives(fives_above) * odd) << rest_twos;
    let scale = fives(fives_below) << scale_twos;
    let mut margin = fives(fives_above) << margin_twos;
    let ten_scales = &scale * 10;

    let bits_of_fives = |power| if power == 0 { 0 } else { fives(power).bits() as i32 };
    let rest_bits = top - low + 1 + rest_twos + bits_of_fives(fives_above);
    let scale_bits = scale_twos + 1 + bits_of_fives(fives_below + 1);
    let width = [32, 64].into_iter().find(|width| rest_bits.max(scale_bits) < *width);
    let wrap = |value: BigInt| match (width, i128::try_from(&value)) {
        (Some(width), Ok(value)) => BigInt::from(value << (128 - width) >> (128 - width)),
        _ => value,
    };

    let mut decimal = Decimal { digits: Vec::new(), point: exponent + 1 };
    let mut is_first = true;
    loop {
        let digit = u8::try_from(&rest / &scale).unwrap_or(0);
        rest = rest % &scale * 10;
        margin = wrap(margin * 10);
        let has_overflowed = !is_first && margin <= BigInt::ZERO;
        let reach = wrap(&rest + &margin).cmp(&ten_scales);
        let may_go_down = has_overflowed || rest < margin;
        let may_go_up = has_overflowed || reach.is_gt() || (reach.is_eq() && width.is_none());
        if is_first && digit == 0 && !may_go_up {
            decimal.point -= 1;
        } else {
            decimal.digits.push(digit);
        }
        let wants_more = is_first && (is_for_format || !(-2..9).contains(&decimal.point));
        is_first = false;
        if wants_more || !(may_go_down || may_go_up) {
            continue;
        }
        let is_nearer_up = match wrap(&rest * 2 - &ten_scales).cmp(&BigInt::ZERO) {
            Ordering::Equal => digit % 2 == 1,
            order => order.is_gt(),
        };
        if may_go_up && (!may_go_down || is_nearer_up) {
            decimal.increment();
        }
        return decimal;
    }
}
