//! A seeded mutation fuzzer for the tests of readers. `make fuzz` makes it run longer.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use fastrand::Rng;

const LEAST_ROUNDS: u64 = 300;

/// Gives `read` damaged copies of the samples, and names the round and the input if it panics.
/// `words` are what the format gives a meaning to.
pub fn fuzz(samples: &[impl AsRef<[u8]> + Sync], words: &[&str], read: impl Fn(&[u8]) + Sync) {
    let seconds = std::env::var("EQMUT_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    crate::java::on_large_stack(|| {
        let mut round = 0;
        while round < LEAST_ROUNDS || Instant::now() < end {
            let mut rng = Rng::with_seed(round);
            let mut bytes = rng.choice(samples).unwrap().as_ref().to_vec();
            for _ in 0..1 << rng.u32(0..4) {
                damage(&mut bytes, words, &mut rng);
            }
            let survived = catch_unwind(AssertUnwindSafe(|| read(&bytes))).is_ok();
            assert!(survived, "round {round} panicked on: {}", bytes.escape_ascii());
            round += 1;
        }
        println!("{round} inputs, no panic");
    });
}

fn damage(bytes: &mut Vec<u8>, words: &[&str], rng: &mut Rng) {
    // A binary format has lengths and offsets, and few of its files survive a change of size.
    if bytes.contains(&0) && rng.u32(0..8) > 0 {
        let (at, any) = (rng.usize(..bytes.len()), rng.u8(..));
        bytes[at] = rng.choice([0, 0x7f, 0x80, 0xff, bytes[at] ^ 1, any, any]).unwrap();
        return;
    }
    let mut range = |longest: usize| {
        let start = rng.usize(..=bytes.len());
        start..rng.usize(start..=bytes.len().min(start + longest))
    };
    let (replaced, copied) = (range(8), range(60));
    let word = rng.choice(words).unwrap().as_bytes();
    let inserted = match rng.u32(0..20) {
        0 => return bytes.truncate(replaced.start),
        1 => word.repeat(rng.usize(..2_000)),
        2 => vec![rng.u8(..)],
        3..=6 => Vec::new(),
        7..=11 => bytes[copied].to_vec(),
        _ => word.to_vec(),
    };
    bytes.splice(replaced, inserted);
}
