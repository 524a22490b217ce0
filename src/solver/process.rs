//! Runs a solver on a model file. The deadline is enforced here, since MINION can ignore its own.

use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use super::kept::KeptModel;
use super::{Answer, Reply, SolverUnavailable, must_stop, native, system};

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
        let ran = keep.map(|stem| KeptModel::write(stem, extension, model)).transpose().and_then(
            |kept| {
                let output = self.run_on(model, extension, kept.as_ref(), options, deadline)?;
                let answer = output.as_ref().map_or(Answer::TimedOut, read);
                Ok(Reply { model: kept.map(|kept| kept.path), ..answer.into() })
            },
        );
        ran.unwrap_or_else(|error| {
            Answer::Failed(format!("{} could not be run: {error}", self.name)).into()
        })
    }

    /// The solver reads a private file even if the model is kept, since another run that keeps its
    /// models in the same folder could replace that one.
    fn run_on(
        &self,
        model: &str,
        extension: &str,
        kept: Option<&KeptModel>,
        options: &[String],
        deadline: Instant,
    ) -> io::Result<Option<Output>> {
        let create = |folder: &Path| {
            tempfile::Builder::new().prefix("eqmut-").suffix(extension).tempfile_in(folder)
        };
        let beside_kept = kept.and_then(|kept| kept.path.parent());
        let mut file = create(&std::env::temp_dir())
            .or_else(|error| beside_kept.map_or(Err(error), create))?;
        file.write_all(model.as_bytes())?;
        let output = self.run(options, file.path(), deadline)?;
        if let Some(kept) = kept {
            let (private, public) = (file.path().to_string_lossy(), kept.path.to_string_lossy());
            let text = output.as_ref().map(|output| output.text.replace(&*private, &public));
            kept.write_output(text.as_deref())?;
        }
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
            if system::wait_until_readable(pipe.as_fd(), PATIENCE) {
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
            system::kill_group(child);
            // Only reaps it; there is nothing to do about a failure here.
            let _ = child.wait();
        }
    }
}
