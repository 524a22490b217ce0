//! The threads that all work runs on, and the containing of a panic in it.

use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};

use rayon::ThreadPoolBuilder;

use super::Error;
use crate::solver;

/// Enough for recursion over the deepest tree that the parser accepts. Only the part that is
/// used takes memory.
const STACK_BYTES: usize = 256 << 20;
/// Under a memory cap, the stacks together get one part in this many.
const STACK_SHARE: usize = 4;

/// Runs `work` in a pool of `jobs` threads, by default one a core, which rayon calls in it use.
/// Under a memory cap there are only as many as fit.
pub fn on_workers<T: Send>(
    jobs: Option<NonZeroUsize>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let wanted = jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let for_stacks = solver::memory_cap().map_or(usize::MAX, |cap| cap / STACK_SHARE);
    let (count, stack) = ((for_stacks / STACK_BYTES).clamp(1, wanted), STACK_BYTES.min(for_stacks));
    if count < wanted {
        let level = if jobs.is_some() { log::Level::Warn } else { log::Level::Info };
        log::log!(level, "the memory cap leaves room for {count} of {wanted} workers");
    }
    let pool = ThreadPoolBuilder::new().num_threads(count).stack_size(stack).build();
    let pool = pool.map_err(|cause| {
        Error::Input(format!(
            "cannot start {count} workers with {} MB of address space each ({cause}); lower --jobs",
            stack >> 20
        ))
    })?;
    pool.install(|| contain(work)).map_err(Error::Input)?
}

/// Turns a panic, which is a bug in eqmut, into a message, so that the rest of the run goes on.
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        format!("internal error in eqmut: {}", message.unwrap_or("a panic"))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_its_message() {
        let message = contain(|| panic!("index {} is out of range", std::hint::black_box(7)));
        assert_eq!(message.unwrap_err(), "internal error in eqmut: index 7 is out of range");
    }
}
