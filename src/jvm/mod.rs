//! Runs a program and its mutants on a confined JVM, which searches for a test that tells them
//! apart. The search itself is the Java in `java/runner`.

mod confine;
mod install;
mod lease;
mod process;
mod protocol;

use std::path::PathBuf;
use std::sync::{Mutex, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::ir::Program;
use crate::java::SourceFile;
use crate::jdk::Jdk;
use install::Installation;
use process::{Failure, Process};
use protocol::{Reply, Request};

pub use confine::{CONFINING_COMMAND, run_confined};
pub use lease::{Lease, Outcome, Wanted};
pub use protocol::{Depth, Hint, Mutant, Terms};

const OLDEST_JDK: u32 = 17;
/// For javac on a whole project.
const TIME_TO_LOAD: Duration = Duration::from_secs(900);
const LISTED_FILES: usize = 3;

/// Whether to run the code on a JVM.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Mode {
    #[default]
    Auto,
    On,
    Off,
    Unconfined,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub mode: Mode,
    pub class_path: Vec<PathBuf>,
    /// An `eqmut` executable, which confines itself and becomes the JVM; this process if absent.
    pub eqmut: Option<PathBuf>,
}

impl Options {
    /// Changes when the mode, the JDK or a file of the class path does.
    pub fn stamp(&self) -> impl std::fmt::Debug {
        let entries = protocol::class_path_entries(&self.class_path);
        let files =
            entries.into_iter().flat_map(|it| walkdir::WalkDir::new(it).sort_by_file_name());
        let stamp = |file: walkdir::DirEntry| {
            let facts = file.metadata().ok().filter(|facts| facts.is_file())?;
            Some((file.into_path(), facts.len(), facts.modified().ok()))
        };
        (self.mode, Jdk::find(), files.flatten().filter_map(stamp).collect::<Vec<_>>())
    }
}

/// Why no JVM can run the code, and the remedy.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unavailable(String);

/// The JVMs of one run. None starts until a mutant needs it, and each then serves many.
pub struct Stage<'a> {
    options: &'a Options,
    sources: Vec<&'a SourceFile>,
    program: &'a Program,
    installation: OnceLock<Result<Installation, Unavailable>>,
    /// Why the first JVM did not start. No other is then tried.
    broken: OnceLock<Unavailable>,
    idle: Mutex<Vec<Process>>,
    has_warned: [Once; 2],
    /// When the run must end.
    end: Option<Instant>,
}

impl<'a> Stage<'a> {
    /// Fails if the user insists on a JVM and none can be had.
    pub fn new(
        options: &'a Options,
        sources: Vec<&'a SourceFile>,
        program: &'a Program,
        end: Option<Instant>,
    ) -> Result<Self, Unavailable> {
        let (installation, broken, idle) = Default::default();
        let has_warned = [Once::new(), Once::new()];
        let stage =
            Stage { options, sources, program, installation, broken, idle, has_warned, end };
        if matches!(options.mode, Mode::On | Mode::Unconfined) {
            Process::check(stage.installation()?, options)?;
        }
        Ok(stage)
    }

    pub fn lease(&'a self, terms: Terms) -> Lease<'a> {
        Lease::new(self, terms)
    }

    /// Starts a JVM to find out, if none has been tried.
    pub fn can_start(&self) -> bool {
        let Some(process) = self.process() else { return false };
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).push(process);
        true
    }

    /// Whether a JVM was needed, and did not start.
    pub fn is_broken(&self) -> bool {
        self.broken.get().is_some()
    }

    fn no_later_than(&self, deadline: Instant) -> Instant {
        self.end.map_or(deadline, |end| end.min(deadline))
    }

    /// The run is being interrupted, or its time is up.
    fn must_stop(&self) -> bool {
        crate::solver::must_stop(self.no_later_than(Instant::now() + TIME_TO_LOAD))
    }

    fn installation(&self) -> Result<&Installation, Unavailable> {
        let install = || match Jdk::find() {
            Some(jdk) if jdk.version >= OLDEST_JDK => Installation::of(jdk),
            Some(Jdk { home, version }) => Err(Unavailable(format!(
                "the JDK in {} is release {version}; set JAVA_HOME to one of {OLDEST_JDK} or later",
                home.display()
            ))),
            None => Err(Unavailable(format!(
                "no JDK was found; set JAVA_HOME to one of release {OLDEST_JDK} or later"
            ))),
        };
        self.installation.get_or_init(install).as_ref().map_err(Clone::clone)
    }

    /// `None`, with one warning for the whole run, if there can be no JVM.
    fn process(&self) -> Option<Process> {
        if self.options.mode == Mode::Off || self.broken.get().is_some() || self.must_stop() {
            return None;
        }
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let started = idle.map_or_else(|| self.start(), Ok).inspect_err(|cause| {
            if !self.must_stop() {
                self.has_warned[0].call_once(|| {
                    log::warn!(
                        "{cause}. On a JVM, eqmut would also find tests for code with \
                         collections, lambdas, libraries or private state."
                    )
                });
            }
            self.broken.get_or_init(|| cause.clone());
        });
        started.ok()
    }

    fn start(&self) -> Result<Process, Unavailable> {
        let installation = self.installation()?;
        log::info!("starting a JVM from {}", installation.jdk.home.display());
        let mut process = Process::start(installation, self.options, &self.sources)?;
        let request = Request::project(&self.options.class_path, &self.sources, self.program);
        let left_out = match process.ask(request, self.no_later_than(Instant::now() + TIME_TO_LOAD))
        {
            Ok(Reply::Loaded { left_out }) => left_out,
            Ok(other) => return Err(not_started(Failure::unexpected(other))),
            Err(failure) => return Err(not_started(failure)),
        };
        if !left_out.is_empty() {
            self.has_warned[1].call_once(|| {
                log::warn!(
                    "{} of the source files do not compile, so the JVM cannot run their mutants; \
                     give the jars and class folders that they need with --classpath\n{}",
                    left_out.len(),
                    left_out[..left_out.len().min(LISTED_FILES)].join("\n")
                )
            });
        }
        Ok(process)
    }
}

fn not_started(failure: Failure) -> Unavailable {
    Unavailable(format!("the code is not run: {failure}"))
}
