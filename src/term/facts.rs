//! Interval and known-bits analysis: what holds of a term, from what holds of its operands.

use super::{Op, Sort, Term, Terms};
use crate::ir::BinaryOp;

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub lo: i64,
    pub hi: i64,
}

impl Range {
    pub const fn new(lo: i64, hi: i64) -> Range {
        Range { lo, hi }
    }

    /// The values of an integer with this many bits.
    pub fn of_bits(bits: u32, signed: bool) -> Range {
        match signed {
            true => Range::new(-1 << (bits - 1), !(-1 << (bits - 1))),
            false => Range::new(0, !(-1 << bits.min(63))),
        }
    }

    pub fn contains(self, value: i64) -> bool {
        self.lo <= value && value <= self.hi
    }

    pub fn within(self, outer: Range) -> bool {
        outer.lo <= self.lo && self.hi <= outer.hi
    }

    pub fn intersect(self, other: Range) -> Option<Range> {
        let both = Range::new(self.lo.max(other.lo), self.hi.min(other.hi));
        (both.lo <= both.hi).then_some(both)
    }

    pub fn nearest_zero(self) -> i64 {
        0.clamp(self.lo, self.hi)
    }

    fn hull(self, other: Range) -> Range {
        Range::new(self.lo.min(other.lo), self.hi.max(other.hi))
    }

    fn wide(self) -> (i128, i128) {
        (self.lo.into(), self.hi.into())
    }

    pub fn magnitude(self) -> i128 {
        i128::from(self.lo.unsigned_abs().max(self.hi.unsigned_abs()))
    }

    /// The fewest bits that hold every value, with a sign bit.
    pub fn signed_bits(self) -> u32 {
        let needed = |value: i64| 65 - (value ^ (value >> 63)).leading_zeros();
        needed(self.lo).max(needed(self.hi))
    }
}

impl Terms {
    pub(super) fn facts(&self, op: &Op, sort: Sort, args: &[Term]) -> (Range, u64) {
        let mut range = self.range_of(op, sort, args).unwrap_or(sort.range());
        let mut maybe_ones = self.maybe_ones_of(op, sort, args);
        if sort == Sort::Int {
            maybe_ones = sort.wrap(maybe_ones as i64) as u64;
        }
        if range.lo >= 0 {
            maybe_ones &= u64::MAX.checked_shr(range.hi.leading_zeros()).unwrap_or(0);
        }
        if let Ok(greatest) = i64::try_from(maybe_ones) {
            range = range.intersect(Range::new(0, greatest)).unwrap_or(range);
        }
        (range, maybe_ones)
    }

    /// The range of a sum before it wraps, unless even 128 bits cannot hold that.
    pub fn unwrapped_range(
        &self,
        coefficients: &[i64],
        constant: i64,
        args: &[Term],
    ) -> Option<(i128, i128)> {
        let start = (i128::from(constant), i128::from(constant));
        coefficients.iter().zip(args).try_fold(start, |(lo, hi), (&coefficient, &arg)| {
            let (least, greatest) = self[arg].range.wide();
            let (a, b) = (least * i128::from(coefficient), greatest * i128::from(coefficient));
            Some((lo.checked_add(a.min(b))?, hi.checked_add(a.max(b))?))
        })
    }

    /// `None` where nothing better than the sort's range is known.
    fn range_of(&self, op: &Op, sort: Sort, args: &[Term]) -> Option<Range> {
        let arg = |n: usize| self[args[n]].range;
        let (lo, hi) = match op {
            Op::Const(value) => return Some(Range::new(*value, *value)),
            Op::Apply(symbol) => return Some(self.symbol(*symbol).range),
            Op::Named(_) => return Some(arg(0)),
            Op::Ite => return Some(arg(1).hull(arg(2))),
            Op::Not | Op::And | Op::Compare(_) => return None,
            Op::Cast { bits, signed } => {
                let target = Range::of_bits(*bits, *signed);
                return Some(if arg(0).within(target) { arg(0) } else { target });
            }
            Op::Sum { coefficients, constant } => {
                self.unwrapped_range(coefficients, *constant, args)?
            }
            Op::Binary(operator) => binary_range(*operator, sort, arg(0), arg(1))?,
        };
        let exact = Range::new(lo.try_into().ok()?, hi.try_into().ok()?);
        exact.within(sort.range()).then_some(exact)
    }

    fn maybe_ones_of(&self, op: &Op, sort: Sort, args: &[Term]) -> u64 {
        let arg = |n: usize| self[args[n]].maybe_ones;
        let above_zeros = |zeros: u32| u64::MAX.checked_shl(zeros).unwrap_or(0);
        let count = || self.value(args[1]).map(|count| count as u32 & (sort.bits() - 1));
        match op {
            Op::Const(value) => *value as u64,
            Op::Named(_) => arg(0),
            Op::Ite => arg(1) | arg(2),
            Op::Binary(BinaryOp::And) => arg(0) & arg(1),
            Op::Binary(BinaryOp::Or | BinaryOp::Xor) => arg(0) | arg(1),
            Op::Binary(BinaryOp::Mul) => {
                above_zeros(arg(0).trailing_zeros() + arg(1).trailing_zeros())
            }
            Op::Binary(BinaryOp::Shr) => count().map_or(u64::MAX, |n| (arg(0) as i64 >> n) as u64),
            Op::Cast { bits, signed } => {
                super::valuation::cast(arg(0) as i64, *bits, *signed) as u64
            }
            Op::Sum { coefficients, constant } => {
                // Parts with no bit in common add up without a carry.
                let parts = coefficients.iter().enumerate().map(|(n, &coefficient)| {
                    let zeros = coefficient.trailing_zeros();
                    match (coefficient as u64).is_power_of_two() {
                        true => arg(n) << zeros,
                        false => above_zeros(zeros + arg(n).trailing_zeros()),
                    }
                });
                parts.fold(*constant as u64, |sum, part| {
                    sum | part | above_zeros((sum & part).trailing_zeros())
                })
            }
            _ => u64::MAX,
        }
    }
}

fn binary_range(op: BinaryOp, sort: Sort, a: Range, b: Range) -> Option<(i128, i128)> {
    let ((a_lo, a_hi), (b_lo, b_hi)) = (a.wide(), b.wide());
    let corners = |f: fn(i128, i128) -> i128| {
        let values = [f(a_lo, b_lo), f(a_lo, b_hi), f(a_hi, b_lo), f(a_hi, b_hi)];
        Some((*values.iter().min()?, *values.iter().max()?))
    };
    let count = (b.lo == b.hi).then_some(b.lo as u32 & (sort.bits() - 1));
    let bitwise = Range::of_bits(a.signed_bits().max(b.signed_bits()), true).wide();
    Some(match op {
        BinaryOp::Add => (a_lo + b_lo, a_hi + b_hi),
        BinaryOp::Sub => (a_lo - b_hi, a_hi - b_lo),
        BinaryOp::Mul => corners(|x, y| x * y)?,
        BinaryOp::Div if !b.contains(0) => corners(|x, y| x / y)?,
        BinaryOp::Div if a.lo >= 0 && b.lo >= 0 => (0, a_hi),
        BinaryOp::Div => (-a.magnitude(), a.magnitude()),
        // A remainder by zero is the dividend.
        BinaryOp::Rem if b.contains(0) => (a_lo.min(0), a_hi.max(0)),
        BinaryOp::Rem => (a_lo.clamp(1 - b.magnitude(), 0), a_hi.clamp(0, b.magnitude() - 1)),
        BinaryOp::And if a.lo >= 0 && b.lo >= 0 => (0, a_hi.min(b_hi)),
        BinaryOp::And if a.lo >= 0 => (0, a_hi),
        BinaryOp::And if b.lo >= 0 => (0, b_hi),
        BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => bitwise,
        BinaryOp::Shl => (a_lo << count?, a_hi << count?),
        BinaryOp::Ushr if a.lo < 0 => (0, ((1 << sort.bits()) - 1) >> count.filter(|&n| n > 0)?),
        BinaryOp::Shr | BinaryOp::Ushr => match count {
            Some(count) => (a_lo >> count, a_hi >> count),
            None => (a_lo.min(0), a_hi.max(0)),
        },
    })
}
