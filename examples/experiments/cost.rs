//! What a command costs in time and memory, with all the processes that it starts.

use std::fs;
use std::io::{self, Seek};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use wait4::Wait4;

/// Memory is sampled often at first, so that a short run is seen, and less often as it goes on.
const FIRST_PAUSE: Duration = Duration::from_millis(10);
const LONGEST_PAUSE: Duration = Duration::from_millis(250);
/// In bytes, with room to spare.
const GROWTH_WHILE_SPAWNING: u64 = 4_000_000;

#[derive(Clone, Copy, Default)]
pub struct Cost {
    pub seconds: f64,
    /// User and system time, with that of the children.
    pub cpu_seconds: f64,
    /// The most resident memory that the processes held at one time.
    pub peak_bytes: u64,
}

pub struct Ended {
    pub status: ExitStatus,
    pub output: String,
    pub errors: String,
}

impl Cost {
    pub fn megabytes(&self) -> u64 {
        self.peak_bytes.div_ceil(1_000_000)
    }
}

pub fn measure(command: &mut Command) -> Result<(Ended, Cost)> {
    // Files, not pipes, so that no reader competes for a core while the clock runs.
    let (mut output, mut errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    // On Linux a child's peak memory starts from that of this process. This lowers it to what
    // this process holds now.
    let _ = fs::write("/proc/self/clear_refs", "5");
    let inherited = resident_bytes(std::process::id()).unwrap_or_default() + GROWTH_WHILE_SPAWNING;
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot run {command:?}"))?;
    let (root, (running, stopped)) = (child.id(), mpsc::channel());
    let sampler = std::thread::spawn(move || peak_of_tree(root, &stopped));
    let used = child.wait4().with_context(|| format!("cannot wait for {command:?}"))?;
    let seconds = start.elapsed().as_secs_f64();
    drop(running);

    // Samples can miss a short peak, but the kernel knows that of the largest process exactly.
    let (sampled, largest) = (sampler.join().unwrap_or_default(), used.rusage.maxrss);
    let may_be_inherited = largest <= inherited && sampled > 0;
    let peak_bytes = if may_be_inherited { sampled } else { sampled.max(largest) };
    let cpu_seconds = (used.rusage.utime + used.rusage.stime).as_secs_f64();
    output.rewind()?;
    errors.rewind()?;
    let (output, errors) = (io::read_to_string(output)?, io::read_to_string(errors)?);
    Ok((Ended { status: used.status, output, errors }, Cost { seconds, cpu_seconds, peak_bytes }))
}

fn peak_of_tree(root: u32, stopped: &Receiver<()>) -> u64 {
    let (mut peak, mut pause) = (0, FIRST_PAUSE);
    while stopped.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        peak = peak.max(tree(root, &parents()).into_iter().filter_map(resident_bytes).sum());
        pause = LONGEST_PAUSE.min(pause.mul_f64(1.2));
    }
    peak
}

/// Each running process, with its parent.
fn parents() -> Vec<(u32, u32)> {
    let with_parent = |entry: fs::DirEntry| {
        let id = entry.file_name().to_str()?.parse().ok()?;
        let stat = fs::read_to_string(entry.path().join("stat")).ok()?;
        // The name, in brackets, may hold anything. The state and the parent follow it.
        Some((id, stat.rsplit_once(") ")?.1.split(' ').nth(1)?.parse().ok()?))
    };
    fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(with_parent).collect()
}

fn tree(root: u32, parents: &[(u32, u32)]) -> Vec<u32> {
    let (mut members, mut next) = (vec![root], 0);
    while let Some(&member) = members.get(next) {
        let children = parents.iter().filter(|&&(id, parent)| parent == member && id != root);
        members.extend(children.map(|&(id, _)| id));
        next += 1;
    }
    members
}

fn resident_bytes(id: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(line.trim().strip_suffix(" kB")?.parse::<u64>().ok()? * 1024)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_has_grandchildren_and_no_strangers() {
        assert_eq!(tree(5, &[(9, 7), (5, 1), (7, 5), (8, 1), (6, 5)]), [5, 7, 6, 9]);
    }

    #[test]
    fn the_memory_of_this_process_is_not_charged_to_a_child() {
        let ballast = std::hint::black_box(vec![1_u8; 200_000_000]);
        let (_, cost) = measure(Command::new("sleep").arg("1")).unwrap();
        assert!(cost.peak_bytes < ballast.len() as u64 / 2, "{}", cost.peak_bytes);
    }

    #[test]
    fn a_child_is_found_with_its_memory() {
        let mut child = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        assert!(tree(std::process::id(), &parents()).contains(&child.id()));
        assert!(resident_bytes(std::process::id()).unwrap() > 100_000);
        child.wait().unwrap();
    }
}
