//! Runs a solver on a model file. The deadline is enforced here, since MINION can ignore its own.

use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use super::child::{self, Output};
use super::kept::KeptModel;
use super::server::Server;
use super::{Answer, Reply, SolverUnavailable, native, system};

/// For a model of more bytes, a process of its own costs little, and gives its memory back.
const LARGEST_SERVED: usize = 256 << 10;

pub struct Program {
    /// `MINION` or `Z3`.
    pub name: &'static str,
    pub path: PathBuf,
    /// Present if the program is eqmut, and its `minion` command is the solver.
    idle_servers: Option<Mutex<Vec<Server>>>,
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
        Ok(Program { name, path, idle_servers: None })
    }

    /// The `minion` command of an eqmut executable.
    pub fn bundled_minion(eqmut: PathBuf) -> Program {
        Program { name: "MINION", path: eqmut, idle_servers: Some(Mutex::default()) }
    }

    pub fn is_bundled(&self) -> bool {
        self.idle_servers.is_some()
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
        let arguments: Vec<&OsStr> =
            options.iter().map(OsStr::new).chain([file.path().as_os_str()]).collect();
        let output = self.run(&arguments, model.len(), deadline)?;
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
        arguments: &[&OsStr],
        model_bytes: usize,
        deadline: Instant,
    ) -> io::Result<Option<Output>> {
        // A server that fails says too little about why, so the model then gets its own process.
        // So it does under a memory cap, where what earlier models left could change the answer.
        if model_bytes <= LARGEST_SERVED
            && system::memory_cap().is_none()
            && let Some(Ok(output)) = self.run_on_server(arguments, deadline)
        {
            return Ok(output);
        }
        let mut command = self.command();
        command.args(arguments);
        child::run_to_end(command, deadline)
    }

    /// `None` if this program has no servers.
    fn run_on_server(
        &self,
        arguments: &[&OsStr],
        deadline: Instant,
    ) -> Option<io::Result<Option<Output>>> {
        let servers = self.idle_servers.as_ref()?;
        let idle = || servers.lock().unwrap_or_else(PoisonError::into_inner);
        let known = idle().pop();
        let server = known.map_or_else(|| Server::start(self.command()), Ok);
        Some(server.and_then(|mut server| {
            let output = server.run(arguments, deadline)?;
            if output.is_some() && !server.is_worn() {
                idle().push(server);
            }
            Ok(output)
        }))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.args(self.is_bundled().then_some("minion"));
        native::tie_to_this_process(&mut command, self.is_bundled());
        command
    }
}
