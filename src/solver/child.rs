//! The process of a solver or of a JDK's tool, and what it prints.

use std::io::{self, PipeReader, Read};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::{Answer, must_stop, system};

/// How often a waiting parent looks at the clock and for an interrupt.
pub const PATIENCE: Duration = Duration::from_millis(20);
const MOST_OUTPUT: usize = 64 << 20;

/// A child that is killed, with all that it has started, unless it has been seen to end.
pub struct Running(Option<Child>);

/// A solver's run to its end.
pub struct Output {
    pub status: ExitStatus,
    /// Standard output and standard error together.
    pub text: String,
}

/// `None` if the deadline or an interrupt came first.
pub fn run_to_end(mut command: Command, deadline: Instant) -> io::Result<Option<Output>> {
    command.stdin(Stdio::null());
    let ((mut child, mut pipe), mut bytes) = (Running::start(command)?, Vec::new());
    while !must_stop(deadline) {
        if system::wait_until_readable(pipe.as_fd(), PATIENCE) && !read_some(&mut pipe, &mut bytes)?
        {
            return Ok(child.finish(deadline)?.map(|status| Output::new(status, &bytes)));
        }
    }
    Ok(None)
}

impl Running {
    /// Also gives the pipe with its output.
    pub fn start(mut command: Command) -> io::Result<(Running, PipeReader)> {
        let (pipe, writer) = io::pipe()?;
        let child = command.stdout(writer.try_clone()?).stderr(writer).process_group(0).spawn()?;
        Ok((Running(Some(child)), pipe))
    }

    /// A child that has closed its output ends within microseconds, unless it is broken.
    pub fn finish(&mut self, deadline: Instant) -> io::Result<Option<ExitStatus>> {
        let mut pause = Duration::from_micros(20);
        while let Some(child) = self.0.as_mut().filter(|_| !must_stop(deadline)) {
            if let Some(status) = child.try_wait()? {
                self.0 = None;
                return Ok(Some(status));
            }
            std::thread::sleep(pause);
            pause = PATIENCE.min(pause * 2);
        }
        Ok(None)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(child) = &mut self.0 {
            system::kill_group(child);
            // Only reaps it; there is nothing to do about a failure here.
            let _ = child.wait();
        }
    }
}

/// Adds what a readable pipe holds to `bytes`. False at the pipe's end.
pub fn read_some(pipe: &mut PipeReader, bytes: &mut Vec<u8>) -> io::Result<bool> {
    if bytes.len() > MOST_OUTPUT {
        return Err(io::Error::other("it printed more than 64 MB"));
    }
    let mut buffer = [0; 1 << 14];
    match pipe.read(&mut buffer) {
        Ok(count) => {
            bytes.extend(&buffer[..count]);
            Ok(count > 0)
        }
        Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(true),
        Err(error) => Err(error),
    }
}

impl Output {
    pub fn new(status: ExitStatus, bytes: &[u8]) -> Output {
        Output { status, text: String::from_utf8_lossy(bytes).into_owned() }
    }

    /// Why this is no answer, with the solver's last words.
    pub fn failure(&self, solver: &str) -> Answer {
        let last = self.text.lines().rev().find(|line| !line.trim().is_empty());
        let words = last.map_or("printed nothing".to_owned(), |line| {
            format!("last printed `{}`", super::one_line(line.trim()))
        });
        Answer::Failed(match self.status.success() {
            true => format!("{solver} gave no whole answer, and {words}"),
            false => format!("{solver} failed ({}), and {words}", self.status),
        })
    }
}
