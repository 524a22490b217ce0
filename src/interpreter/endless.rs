//! Tells a run that never ends from one that is merely slow.

use std::cmp::Ordering;

use super::heap::Word;
use super::machine::Probe;
use super::runner::Runner;

/// A run diverges if it is still going after this many steps, and after [`RATIO`] times as many as
/// the other side took.
pub const LEAST_STEPS: u64 = 1_000_000;
pub const RATIO: u64 = 1_000;

/// No run is followed further than this, which takes a few tenths of a second.
const MOST_STEPS: u64 = 40_000_000;

/// A loop that needs this many more steps runs for seconds on a JVM too.
const STEPS_OF_SECONDS: u128 = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// It ended or got stuck.
    Halted,
    Endless,
    Unfinished,
}

/// Runs on to `limit` steps, looking now and then for a state that repeats.
pub fn advance(runner: &mut Runner, limit: u64) -> Progress {
    const LONGEST_CYCLE: u64 = 1 << 12;
    let mut pause = runner.machine.steps.max(32);
    while pause < limit {
        if runner.resume(pause, &mut ()) {
            return Progress::Halted;
        }
        if repeats_within(runner, (pause / 4).min(LONGEST_CYCLE)) {
            return Progress::Endless;
        }
        pause *= 8;
    }
    if runner.resume(limit, &mut ()) { Progress::Halted } else { Progress::Unfinished }
}

/// Looks for a cycle. A frame that comes back to a state, with the same heap and without having
/// returned, will do so for ever: in a loop, or ever deeper in a recursion.
fn repeats_within(runner: &mut Runner, mut steps: u64) -> bool {
    /// When a frame returns, the search moves out to its caller.
    const FRAMES: usize = 6;
    for _ in 0..FRAMES {
        let checkpoint = runner.machine.checkpoint();
        let heap = &runner.world.heap;
        let before = (heap.cells.clone(), heap.builders.clone());
        loop {
            let taken = runner.machine.steps;
            // A large allocation waits for more steps than one, and so makes no progress here.
            if steps == 0 || runner.resume(taken + 1, &mut ()) || runner.machine.steps == taken {
                return false;
            }
            steps -= 1;
            if runner.machine.has_left(&checkpoint) {
                break;
            }
            let heap = &runner.world.heap;
            if runner.machine.is_at(&checkpoint)
                && heap.cells == before.0
                && heap.builders == before.1
            {
                return true;
            }
        }
    }
    false
}

/// Follows a run whose other side ended after `other_steps` steps.
pub fn follow_slower_side(runner: &mut Runner, other_steps: u64) -> Progress {
    let needed = other_steps.saturating_mul(RATIO).max(LEAST_STEPS);
    let mut limit = needed.min(MOST_STEPS);
    match advance(runner, limit - limit / 8) {
        Progress::Unfinished => {}
        settled => return settled,
    }
    let mut trends = Trends::default();
    loop {
        let before = runner.machine.steps;
        if runner.resume(limit, &mut trends) {
            return Progress::Halted;
        }
        let remaining = trends.steps_to_go(runner.machine.steps - before);
        if remaining >= STEPS_OF_SECONDS && limit >= needed {
            return Progress::Endless;
        }
        let wanted = u128::from(limit) + (remaining + remaining / 8).max((limit / 4).into());
        match u64::try_from(wanted) {
            Ok(wanted) if wanted <= MOST_STEPS => limit = wanted,
            _ => return Progress::Unfinished,
        }
    }
}

/// Watches for comparisons whose operands steadily approach each other, or an overflow.
struct Trends(Vec<Option<Trend>>);

#[derive(Clone, Copy)]
struct Trend {
    site: u32,
    /// The difference between the operands at the last estimate, and now.
    first: i128,
    last: i128,
    direction: Ordering,
    is_steady: bool,
    wraps: bool,
}

impl Default for Trends {
    fn default() -> Self {
        Trends(vec![None; 512])
    }
}

impl Trends {
    fn observe(&mut self, site: u32, gap: i128, wraps: bool) {
        let slot = site as usize % self.0.len();
        let (direction, is_steady) = (Ordering::Equal, true);
        let new = Trend { site, first: gap, last: gap, direction, is_steady, wraps };
        let trend = self.0[slot].get_or_insert(new);
        if trend.site == site && gap != trend.last {
            let direction = gap.cmp(&trend.last);
            let has_turned = trend.direction == direction.reverse();
            trend.is_steady &= !has_turned && gap.signum() == trend.last.signum();
            (trend.last, trend.direction) = (gap, direction);
        }
    }

    /// How long until some comparison flips, at its pace over the last `steps`.
    fn steps_to_go(&mut self, steps: u64) -> u128 {
        let estimates = self.0.iter_mut().flatten().filter_map(|trend| {
            let (first, last) = (trend.first.unsigned_abs(), trend.last.unsigned_abs());
            trend.first = trend.last;
            let distance = match last.cmp(&first) {
                _ if !trend.is_steady => return None,
                Ordering::Less => last,
                Ordering::Greater if trend.wraps => (1u128 << 31).checked_sub(last)?,
                _ => return None,
            };
            Some(distance * u128::from(steps) / first.abs_diff(last))
        });
        estimates.min().unwrap_or(STEPS_OF_SECONDS)
    }
}

impl Probe for Trends {
    fn compare(&mut self, site: u32, a: Word, b: Word) {
        self.observe(site, i128::from(a) - i128::from(b), true);
    }

    fn compare_reals(&mut self, site: u32, a: f64, b: f64) {
        const RESOLUTION: f64 = (1u64 << 24) as f64;
        self.observe(site, (((a - b) * RESOLUTION) as i64).into(), false);
    }
}
