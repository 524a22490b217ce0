//! The system calls for child processes and resource limits that the standard library lacks.

use std::os::fd::BorrowedFd;
use std::process::Child;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{self, Pid, Resource, Rlimit, Signal};

/// The bytes that this process may map, under `ulimit -v` or `ulimit -d`.
pub fn memory_cap() -> Option<usize> {
    let limits = [Resource::As, Resource::Data].map(process::getrlimit);
    limits.into_iter().filter_map(|limit| usize::try_from(limit.current?).ok()).min()
}

/// Holds for this process and the programs that it becomes.
pub fn limit_file_size(bytes: u64) {
    // It fails only if there is a lower limit already, which then stays.
    let _ =
        process::setrlimit(Resource::Fsize, Rlimit { current: Some(bytes), maximum: Some(bytes) });
}

/// Asks to be killed when the parent ends. False if `parent` has ended already.
pub fn end_with_parent(parent: u32) -> bool {
    #[cfg(target_os = "linux")]
    let _ = process::set_parent_process_death_signal(Some(Signal::KILL));
    Pid::as_raw(process::getppid()) as u32 == parent
}

/// Kills a child that leads its own process group, with all that it has started. The child must
/// not have been waited for, since another group could then have its id.
pub fn kill_group(child: &Child) {
    let _ = process::kill_process_group(Pid::from_child(child), Signal::KILL);
}

/// Whether a pipe can be read without blocking, after waiting for at most `timeout`.
pub fn wait_until_readable(pipe: BorrowedFd, timeout: Duration) -> bool {
    let mut requests = [PollFd::from_borrowed_fd(pipe, PollFlags::IN)];
    poll(&mut requests, Timespec::try_from(timeout).ok().as_ref()).is_ok_and(|ready| ready > 0)
}
