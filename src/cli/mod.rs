//! The command line: arguments, progress and exit status.

use std::process::ExitCode;

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    crate::solver::run_bundled_minion(std::env::args_os().skip(2))
}
