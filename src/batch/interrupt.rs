//! Ctrl-C and SIGTERM: end at once when idle, and after cleaning up when not.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;
use signal_hook::iterator::Signals;

use super::Error;

pub const EXIT_STATUS: u8 = 130;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// No solver runs and no temporary file exists, so the process may simply end.
static IDLE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(AtomicBool::new(true)));

/// Takes over the process's signals. The library's callers keep their own.
pub fn install() -> io::Result<()> {
    for signal in [SIGINT, SIGTERM] {
        flag::register_conditional_shutdown(signal, EXIT_STATUS.into(), IDLE.clone())?;
        flag::register(signal, REQUESTED.clone())?;
    }
    // With a handler, passing `ulimit -f` is a write error like a full disk, and not a crash.
    flag::register(SIGXFSZ, Arc::default())?;
    let mut signals = Signals::new([SIGINT, SIGTERM])?;
    std::thread::Builder::new()
        .spawn(move || signals.forever().for_each(|_| crate::solver::interrupt()))?;
    Ok(())
}

/// Runs work that starts solvers or writes files; a signal lets it return before the run ends.
pub fn deferred<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let was_idle = IDLE.swap(false, Ordering::SeqCst);
    let result = work();
    IDLE.store(was_idle, Ordering::SeqCst);
    check().and(result)
}

/// Fails once a signal has come.
pub fn check() -> Result<(), Error> {
    if REQUESTED.load(Ordering::SeqCst) { Err(Error::Interrupted) } else { Ok(()) }
}
