//! Runs a program and its mutants on a confined JVM, which searches for a test that tells them
//! apart. The search itself is the Java in `java/runner`.

mod confine;
mod install;
mod process;
mod protocol;

use std::path::PathBuf;
use std::sync::{Mutex, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use crate::java::SourceFile;
use crate::jdk::Jdk;
use install::Installation;
use process::{Failure, Process};
use protocol::{Reply, Request};

pub use confine::{CONFINING_COMMAND, run_confined};
pub use protocol::{Depth, Hint, Mutant};

const OLDEST_JDK: u32 = 17;
/// For javac on a whole project.
const TIME_TO_LOAD: Duration = Duration::from_secs(900);
/// For javac on a mutant, and beyond a search's own time, to shrink and try what it found.
const TIME_TO_COMPILE: Duration = Duration::from_secs(90);
/// How many JVMs one mutant may use up. Each further one searches from another seed.
const MOST_LOSSES: u64 = 2;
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
    installation: OnceLock<Result<Installation, Unavailable>>,
    /// Why the first JVM did not start. No other is then tried.
    broken: OnceLock<Unavailable>,
    idle: Mutex<Vec<Process>>,
    has_warned: [Once; 2],
}

/// One JVM, for the mutants of one batch. Each first tries the tests of those before it.
pub struct Lease<'a> {
    stage: &'a Stage<'a>,
    process: Option<Process>,
    has_mutants: bool,
}

/// The search for one mutant's test, which can be taken up again with more work.
pub struct Search<'a, 'b> {
    lease: &'b mut Lease<'a>,
    mutant: Mutant,
    is_loaded: bool,
    losses: u64,
}

pub enum Outcome {
    /// `witness` is a witness's JSON.
    Found {
        diverges: bool,
        witness: serde_json::Value,
    },
    /// With `is_late`, time ran out before the work did.
    NotFound {
        reason: String,
        is_late: bool,
    },
    /// No search is possible for this mutant.
    Impossible(String),
    /// The JVM broke down.
    Failed(String),
    Unavailable,
}

impl<'a> Stage<'a> {
    /// Fails if the user insists on a JVM and none can be had.
    pub fn new(options: &'a Options, sources: Vec<&'a SourceFile>) -> Result<Self, Unavailable> {
        let (installation, broken, idle) = Default::default();
        let has_warned = [Once::new(), Once::new()];
        let stage = Stage { options, sources, installation, broken, idle, has_warned };
        if matches!(options.mode, Mode::On | Mode::Unconfined) {
            Process::check(stage.installation()?, options)?;
        }
        Ok(stage)
    }

    pub fn lease(&'a self) -> Lease<'a> {
        Lease { stage: self, process: None, has_mutants: false }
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
        if self.options.mode == Mode::Off || self.broken.get().is_some() {
            return None;
        }
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let started = idle.map_or_else(|| self.start(), Ok).inspect_err(|cause| {
            if !crate::solver::must_stop(Instant::now() + TIME_TO_LOAD) {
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
        let request = Request::project(&self.options.class_path, &self.sources);
        let left_out = match process.ask(request, Instant::now() + TIME_TO_LOAD) {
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

impl<'a> Lease<'a> {
    pub fn search(&mut self, mutant: Mutant) -> Search<'a, '_> {
        Search { lease: self, mutant, is_loaded: false, losses: 0 }
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let mut idle = self.stage.idle.lock().unwrap_or_else(PoisonError::into_inner);
        idle.extend(self.process.take());
    }
}

impl Search<'_, '_> {
    /// Starts a JVM if need be, and compiles the mutant. Gives an outcome if no search can follow.
    pub fn prepare(&mut self) -> Option<Outcome> {
        while !self.is_loaded {
            let lease = &mut *self.lease;
            lease.process = lease.process.take().or_else(|| lease.stage.process());
            let Some(process) = &mut lease.process else { return Some(Outcome::Unavailable) };
            let is_first = !std::mem::replace(&mut lease.has_mutants, true);
            let request = Request::mutant(&self.mutant, is_first, self.losses);
            let failure = match process.ask(request, Instant::now() + TIME_TO_COMPILE) {
                Ok(Reply::Ready) => break,
                Ok(Reply::Cannot { reason }) => return Some(Outcome::Impossible(reason)),
                Ok(other) => Failure::unexpected(other),
                Err(failure) => failure,
            };
            if let Some(outcome) = self.lose(failure) {
                return Some(outcome);
            }
        }
        self.is_loaded = true;
        None
    }

    /// Searches until the work of `depth` is done, or for `time`.
    pub fn run(&mut self, depth: Depth, time: Duration, hints: &[Hint]) -> Outcome {
        loop {
            if let Some(outcome) = self.prepare() {
                return outcome;
            }
            let Some(process) = &mut self.lease.process else { return Outcome::Unavailable };
            let deadline = Instant::now() + time + TIME_TO_COMPILE;
            let failure = match process.ask(Request::search(depth, time, hints), deadline) {
                Ok(Reply::Witness { diverges, witness }) => {
                    return Outcome::Found { diverges, witness };
                }
                Ok(Reply::None { reason, is_late }) => {
                    return Outcome::NotFound { reason, is_late };
                }
                Ok(other) => Failure::unexpected(other),
                Err(failure) => failure,
            };
            if let Some(outcome) = self.lose(failure) {
                return outcome;
            }
        }
    }

    /// Gives up the JVM, and the mutant too if it has cost too many.
    fn lose(&mut self, failure: Failure) -> Option<Outcome> {
        log::info!("{failure}");
        (self.lease.process, self.lease.has_mutants, self.is_loaded) = (None, false, false);
        self.losses += 1;
        let is_over = self.losses >= MOST_LOSSES || matches!(failure, Failure::Silent);
        is_over.then(|| Outcome::Failed(failure.to_string()))
    }
}
