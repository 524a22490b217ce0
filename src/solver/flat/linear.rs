//! Linear expressions over the integers of a flat model.

use std::ops::{Add, Mul, Sub};

use num_integer::Integer;
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct IntId(pub u32);

/// `constant + Σ factor × variable`, sorted by variable, with no factor 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    pub parts: SmallVec<[(IntId, i128); 2]>,
    pub constant: i128,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    pub linear: Linear,
    pub relation: Relation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    AtMostZero,
    Zero,
}

impl IntId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<IntId> for Linear {
    fn from(id: IntId) -> Linear {
        Linear { parts: SmallVec::from_slice(&[(id, 1)]), constant: 0 }
    }
}

impl From<i128> for Linear {
    fn from(constant: i128) -> Linear {
        Linear { parts: SmallVec::new(), constant }
    }
}

impl Linear {
    /// `own × self + factor × other`, or `None` if that overflows.
    pub fn combine(&self, own: i128, factor: i128, other: &Linear) -> Option<Linear> {
        let sum = |a: i128, b: i128| times(a, own)?.checked_add(times(b, factor)?);
        let mut result = Linear::from(sum(self.constant, other.constant)?);
        let (mut left, mut right) = (&self.parts[..], &other.parts[..]);
        loop {
            let (id, a, b);
            (id, a, b, left, right) = match (left, right) {
                ([], []) => return Some(result),
                ([x, xs @ ..], [y, ys @ ..]) if x.0 == y.0 => (x.0, x.1, y.1, xs, ys),
                ([x, xs @ ..], [y, ..]) if x.0 < y.0 => (x.0, x.1, 0, xs, right),
                ([x, xs @ ..], []) => (x.0, x.1, 0, xs, right),
                (_, [y, ys @ ..]) => (y.0, 0, y.1, left, ys),
            };
            match sum(a, b)? {
                0 => {}
                total => result.parts.push((id, total)),
            }
        }
    }

    pub fn factor_of(&self, id: IntId) -> i128 {
        self.parts.iter().find(|part| part.0 == id).map_or(0, |part| part.1)
    }

    pub fn as_variable(&self) -> Option<IntId> {
        match (&self.parts[..], self.constant) {
            (&[(id, 1)], 0) => Some(id),
            _ => None,
        }
    }

    pub fn value(&self, of: impl Fn(IntId) -> i128) -> Option<i128> {
        self.parts
            .iter()
            .try_fold(self.constant, |sum, &(id, factor)| sum.checked_add(times(factor, of(id))?))
    }

    pub fn at_most(self, other: impl Into<Linear>) -> Constraint {
        Constraint { linear: self - other, relation: Relation::AtMostZero }
    }

    pub fn at_least(self, other: impl Into<Linear>) -> Constraint {
        other.into().at_most(self)
    }

    pub fn equals(self, other: impl Into<Linear>) -> Constraint {
        Constraint { linear: self - other, relation: Relation::Zero }
    }
}

/// Nearly all numbers fit a `long`, and then one instruction does it.
pub fn times(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a).wrapping_mul(b.into())),
        _ => a.checked_mul(b),
    }
}

/// The encoder keeps every magnitude below 2^127, so its arithmetic cannot overflow.
const FITS: &str = "the encoder bounds its magnitudes";

impl<T: Into<Linear>> Add<T> for Linear {
    type Output = Linear;

    fn add(self, other: T) -> Linear {
        self.combine(1, 1, &other.into()).expect(FITS)
    }
}

impl<T: Into<Linear>> Sub<T> for Linear {
    type Output = Linear;

    fn sub(self, other: T) -> Linear {
        match other.into() {
            Linear { parts, constant } if parts.is_empty() => {
                Linear { constant: self.constant.checked_sub(constant).expect(FITS), ..self }
            }
            other => self.combine(1, -1, &other).expect(FITS),
        }
    }
}

impl Mul<i128> for Linear {
    type Output = Linear;

    fn mul(self, factor: i128) -> Linear {
        self.combine(factor, 0, &Linear::default()).expect(FITS)
    }
}

impl Constraint {
    /// The same constraint, or its negation if the flag is false, with factors that have no
    /// common divisor and start with a positive one. `None` if no integers satisfy it.
    pub fn normal_form(mut self) -> Option<(Constraint, bool)> {
        let Linear { parts, constant } = &mut self.linear;
        let divisor = parts.iter().fold(0, |d: i128, part| if d == 1 { 1 } else { d.gcd(&part.1) });
        if divisor > 1 {
            if self.relation == Relation::Zero && *constant % divisor != 0 {
                return None;
            }
            parts.iter_mut().for_each(|part| part.1 /= divisor);
            *constant = Integer::div_ceil(constant, &divisor);
        }
        if parts.first().is_none_or(|part| part.1 > 0) {
            return Some((self, true));
        }
        parts.iter_mut().for_each(|part| part.1 = -part.1);
        // e <= 0 is the negation of -e + 1 <= 0.
        *constant = i128::from(self.relation == Relation::AtMostZero) - *constant;
        let is_same = self.relation == Relation::Zero;
        Some((self, is_same))
    }
}
