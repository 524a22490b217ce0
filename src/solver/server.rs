//! A child that runs the bundled MINION on one model after another. Starting a process costs
//! several times what MINION takes for a usual model.
//!
//! The child's standard input is a socket. A request on it is MINION's arguments, each ended by a
//! zero byte, and then an empty one. The reply is one byte, sent once all output is in the pipe.

use std::ffi::{OsStr, OsString};
use std::io::{self, BufRead, PipeReader, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::net::UnixStream;
use std::process::{Command, ExitCode, ExitStatus};
use std::time::{Duration, Instant};

use super::child::{self, Output, PATIENCE, Running};
use super::{must_stop, native, system};

/// In place of MINION's arguments, it makes `eqmut minion` a server.
const SERVE: &str = "--serve-eqmut";
/// MINION leaks a few kilobytes a run.
const MOST_MODELS: u32 = 2000;
/// MINION makes thousands of small allocations a model, which glibc's defaults serve slowly.
const ALLOCATOR_SETTINGS: &str =
    "glibc.malloc.mxfast=0:glibc.malloc.tcache_count=2000:glibc.malloc.trim_threshold=8000000";

/// What `eqmut minion ARGUMENTS` does.
pub fn run_bundled_minion(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    native::prepare_for_minion();
    let arguments = Vec::from_iter(arguments);
    if arguments != [SERVE] {
        return ExitCode::from(native::run_minion(arguments, true));
    }
    serve().unwrap_or(ExitCode::FAILURE)
}

/// Ends at the first failure, since MINION may then have left anything behind.
fn serve() -> io::Result<ExitCode> {
    let mut replies = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    let mut arguments = Vec::new();
    for word in io::stdin().lock().split(0) {
        let word = word?;
        if !word.is_empty() {
            arguments.push(OsString::from_vec(word));
            continue;
        }
        match native::run_minion(std::mem::take(&mut arguments), false) {
            0 => replies.write_all(&[0])?,
            status => return Ok(ExitCode::from(status)),
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// The parent's side. Dropping it ends the child.
pub struct Server {
    _child: Running,
    socket: UnixStream,
    output: PipeReader,
    models: u32,
}

impl Server {
    /// `command` is `eqmut minion`.
    pub fn start(mut command: Command) -> io::Result<Server> {
        let (socket, theirs) = UnixStream::pair()?;
        command.arg(SERVE).env("GLIBC_TUNABLES", ALLOCATOR_SETTINGS).stdin(OwnedFd::from(theirs));
        let (_child, output) = Running::start(command)?;
        Ok(Server { _child, socket, output, models: 0 })
    }

    pub fn is_worn(&self) -> bool {
        self.models >= MOST_MODELS
    }

    /// `None` if the deadline came first. After that, or an error, the server is of no more use.
    pub fn run(&mut self, arguments: &[&OsStr], deadline: Instant) -> io::Result<Option<Output>> {
        self.models += 1;
        let words = arguments.iter().flat_map(|word| [word.as_bytes(), &[0]]);
        self.socket.write_all(&words.chain([&[0][..]]).collect::<Vec<_>>().concat())?;
        let mut bytes = Vec::new();
        // MINION flushes every line, so waiting on its output would wake this thread for each.
        while !must_stop(deadline) {
            let has_replied = system::wait_until_readable(self.socket.as_fd(), PATIENCE);
            if has_replied {
                self.socket.read_exact(&mut [0])?;
            }
            while system::wait_until_readable(self.output.as_fd(), Duration::ZERO) {
                if !child::read_some(&mut self.output, &mut bytes)? {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            if has_replied {
                return Ok(Some(Output::new(ExitStatus::default(), &bytes)));
            }
        }
        Ok(None)
    }
}
