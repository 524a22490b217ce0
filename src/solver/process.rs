//! Runs a solver on a model file. The deadline is enforced here, since MINION can ignore its own.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::{Answer, Reply, SolverUnavailable, must_stop, native};

/// How often a waiting parent looks at the clock and for an interrupt.
const PATIENCE: Duration = Duration::from_millis(20);
const MOST_OUTPUT: usize = 64 << 20;

pub struct Program {
    /// `MINION` or `Z3`.
    pub name: &'static str,
    pub path: PathBuf,
    /// The program is eqmut, and its `minion` command is the solver.
    pub is_bundled: bool,
}

/// A solver's run to its end.
pub struct Output {
    pub status: ExitStatus,
    /// Standard output and standard error together.
    pub text: String,
}

impl Program {
    /// By path, or by name on `PATH`.
    pub fn find(
        name: &'static str,
        program: &Path,
        remedy: &str,
    ) -> Result<Program, SolverUnavailable> {
        let unavailable = |cause: &dyn std::fmt::Display| {
            SolverUnavailable(format!(
                "cannot start {name} as `{}`: {cause}; {remedy}",
                program.display()
            ))
        };
        let path = which::which(program).map_err(|_| unavailable(&"no such executable"))?;
        Ok(Program { name, path, is_bundled: false })
    }

    /// Writes the model to a file, runs the solver on it, and lets `read` make sense of that.
    pub fn ask(
        &self,
        model: &str,
        extension: &str,
        keep: Option<&Path>,
        options: &[String],
        deadline: Instant,
        read: impl FnOnce(&Output) -> Answer,
    ) -> Reply {
        let kept = keep.map(|stem| with_suffix(stem, extension));
        let answer = match self.run_on(model, extension, kept.as_deref(), options, deadline) {
            Ok(Some(output)) => read(&output),
            Ok(None) => Answer::TimedOut,
            Err(error) => Answer::Failed(format!("{} could not be run: {error}", self.name)),
        };
        Reply { answer, model: kept.filter(|path| path.exists()) }
    }

    fn run_on(
        &self,
        model: &str,
        extension: &str,
        kept: Option<&Path>,
        options: &[String],
        deadline: Instant,
    ) -> io::Result<Option<Output>> {
        let Some(path) = kept else {
            let mut file =
                tempfile::Builder::new().prefix("eqmut-").suffix(extension).tempfile()?;
            file.write_all(model.as_bytes())?;
            return self.run(options, file.path(), deadline);
        };
        keep_file(path, model)?;
        let output = self.run(options, &std::path::absolute(path)?, deadline)?;
        let text = output.as_ref().map_or("Stopped at the time limit.\n", |output| &output.text);
        keep_file(&with_suffix(path, ".out"), text)?;
        Ok(output)
    }

    /// `None` if the deadline came first.
    fn run(
        &self,
        options: &[String],
        file: &Path,
        deadline: Instant,
    ) -> io::Result<Option<Output>> {
        let (mut pipe, writer) = io::pipe()?;
        let mut child = {
            let mut command = Command::new(&self.path);
            command.args(self.is_bundled.then_some("minion")).args(options).arg(file);
            command
                .stdin(Stdio::null())
                .stdout(writer.try_clone()?)
                .stderr(writer)
                .process_group(0);
            native::tie_to_this_process(&mut command, self.is_bundled);
            Running(Some(command.spawn()?))
        };
        let (mut bytes, mut buffer) = (Vec::new(), [0; 1 << 14]);
        loop {
            if must_stop(deadline) {
                return Ok(None);
            }
            if bytes.len() > MOST_OUTPUT {
                return Err(io::Error::other("it printed more than 64 MB"));
            }
            if native::wait_until_readable(pipe.as_fd(), PATIENCE) {
                match pipe.read(&mut buffer) {
                    Ok(0) => break,
                    Ok(count) => bytes.extend(&buffer[..count]),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    Err(error) => return Err(error),
                }
            }
        }
        let text = String::from_utf8_lossy(&bytes).into_owned();
        Ok(child.finish(deadline)?.map(|status| Output { status, text }))
    }
}

impl Output {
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

/// A child that is killed unless it has been seen to end.
struct Running(Option<Child>);

impl Running {
    /// A child that has closed its output ends within microseconds, unless it is broken.
    fn finish(&mut self, deadline: Instant) -> io::Result<Option<ExitStatus>> {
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
            native::kill_group(child);
            // Only reaps it; there is nothing to do about a failure here.
            let _ = child.wait();
        }
    }
}

pub fn keep_file(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().map_or(Ok(()), std::fs::create_dir_all);
    let written = folder.and_then(|()| std::fs::write(path, text));
    written.map_err(|error| io::Error::other(format!("cannot write {}: {error}", path.display())))
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}
