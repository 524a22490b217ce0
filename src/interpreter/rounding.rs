//! Other roundings of `Math.sin` and its like, to check that a kill holds on any JVM.

/// How a run rounds the functions whose last bits Java leaves open.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rounding {
    /// How far to move each result, in units of its last place.
    offset: i64,
    /// If set, the bit of a result's hash that says whether to move it the other way.
    direction_bit: Option<u32>,
    pub was_used: bool,
}

impl Rounding {
    /// Ways to round that span what other JVMs may do.
    pub fn others() -> impl Iterator<Item = Rounding> {
        let ways =
            [-4, -1, 1, 4].map(|offset| [(offset, None), (offset, Some(61 + offset as u32 % 3))]);
        let ways = ways.into_iter().flatten();
        ways.map(|(offset, direction_bit)| Rounding { offset, direction_bit, was_used: false })
    }

    pub fn apply(&mut self, result: f64) -> f64 {
        self.was_used = true;
        let hash = result.to_bits().wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let is_reversed = self.direction_bit.is_some_and(|bit| hash >> bit & 1 == 1);
        let step = if (self.offset > 0) == is_reversed { f64::next_down } else { f64::next_up };
        (0..self.offset.abs()).fold(result, |moved, _| step(moved))
    }
}
