//! One JVM as a child process, with a scratch folder of its own.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::install::{self, Installation, MODULE};
use super::protocol::{Reply, Request, class_path_entries};
use super::{CONFINING_COMMAND, Mode, Options, Unavailable};
use crate::java::SourceFile;
use crate::solver::{self, must_stop};

/// How often a waiting parent looks at the clock and for an interrupt.
const PATIENCE: Duration = Duration::from_millis(20);
const LONGEST_REPLY: u64 = 64 << 20;
const ERROR_LOG: &str = "stderr.log";

const JVM_OPTIONS: &[&str] = &[
    // Two JVMs and eqmut stay under 2 GB.
    "-Xmx512m",
    "-XX:MaxMetaspaceSize=200m",
    "-XX:MaxDirectMemorySize=32m",
    "-XX:ReservedCodeCacheSize=64m",
    "-Xms96m",
    "-XX:MetaspaceSize=64m",
    // Each mutant's classes are new, so the optimising compiler would never earn its time.
    "-XX:TieredStopAtLevel=1",
    // A method with many mutants in it is huge, and would be interpreted for ever.
    "-XX:-DontCompileHugeMethods",
    "-XX:+UseSerialGC",
    // Nor would the classes that reflection makes for a method that is called often.
    "-Dsun.reflect.inflationThreshold=2147483647",
    "-Djdk.reflect.useNativeAccessorOnly=true",
    // The search throws very many exceptions, and reads only the top of their stacks.
    "-XX:MaxJavaStackTraceDepth=16",
    // Standard output is for replies.
    "-Xlog:disable",
    "-XX:+DisplayVMOutputToStderr",
    "-XX:-UsePerfData",
    "-XX:+DisableAttachMechanism",
    "-XX:-CreateCoredumpOnCrash",
    // By default Log4j sets itself up again for each class loader.
    "-Dlog4j2.contextSelector=org.apache.logging.log4j.core.selector.BasicContextSelector",
    "-Djava.awt.headless=true",
    "-Dfile.encoding=UTF-8",
    "--add-modules=ALL-DEFAULT",
];
/// The runner compares the state of these packages' objects.
const OPENED_TO_THE_RUNNER: [&str; 8] =
    ["lang", "lang.ref", "io", "nio", "text", "util", "util.concurrent", "util.concurrent.atomic"];
const OPENED_TO_LOMBOK: [&str; 10] =
    ["code", "comp", "file", "jvm", "main", "model", "parser", "processing", "tree", "util"];

/// Why a JVM gave no reply. It is of no further use.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("the JVM did not answer in time")]
    Silent,
    #[error("the JVM failed: {0}")]
    Broken(String),
}

impl Failure {
    pub fn unexpected(reply: Reply) -> Failure {
        Failure::Broken(match reply {
            Reply::Failed { reason } => reason,
            _ => "it answered another question".to_owned(),
        })
    }
}

pub struct Process {
    child: Child,
    has_ended: bool,
    requests: Sender<Request>,
    replies: Receiver<io::Result<Vec<u8>>>,
    scratch: TempDir,
}

impl Process {
    /// Whether a JVM can be started, and confined if it must be.
    pub fn check(installation: &Installation, options: &Options) -> Result<(), Unavailable> {
        let scratch = tempfile::tempdir().map_err(cannot_start)?;
        let mut command = command(installation, options, &[], scratch.path())?;
        command.arg("-version");
        install::run_tool(command).map_err(cannot_start)
    }

    pub fn start(
        installation: &Installation,
        options: &Options,
        sources: &[&SourceFile],
    ) -> Result<Process, Unavailable> {
        let scratch = tempfile::Builder::new().prefix("eqmut-jvm-").tempdir();
        let scratch = scratch.map_err(cannot_start)?;
        let errors = std::fs::File::create(scratch.path().join(ERROR_LOG)).map_err(cannot_start)?;
        let mut command = command(installation, options, sources, scratch.path())?;
        command
            .arg("-p")
            .arg(&installation.classes)
            .args(["-m", &format!("{MODULE}/{MODULE}.Main")]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors).process_group(0);
        solver::tie_to_this_process(&mut command, false);
        let mut child = command.spawn().map_err(cannot_start)?;
        let ((requests, to_send), (received, replies)) = (mpsc::channel(), mpsc::channel());
        let pipes = child.stdin.take().zip(child.stdout.take());
        let process = Process { child, has_ended: false, requests, replies, scratch };
        // A write to a JVM that hangs would block, as a read would.
        let relay = move || pipes.map(|(input, output)| relay(input, output, &to_send, &received));
        std::thread::Builder::new().stack_size(128 << 10).spawn(relay).map_err(cannot_start)?;
        Ok(process)
    }

    pub fn ask(&mut self, request: Request, deadline: Instant) -> Result<Reply, Failure> {
        // If the relay has ended, so has the channel of replies.
        let _ = self.requests.send(request);
        let line = loop {
            match self.replies.recv_timeout(PATIENCE) {
                Err(RecvTimeoutError::Timeout) if must_stop(deadline) => {
                    return Err(Failure::Silent);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Ok(Ok(line)) if !line.is_empty() => break line,
                Ok(_) | Err(RecvTimeoutError::Disconnected) => return Err(self.death()),
            }
        };
        serde_json::from_slice(&line).map_err(|_| {
            let start: String = String::from_utf8_lossy(&line).trim().chars().take(80).collect();
            Failure::Broken(format!("it wrote `{}`, which is no answer", solver::one_line(&start)))
        })
    }

    fn death(&mut self) -> Failure {
        solver::kill_group(&self.child);
        self.has_ended = true;
        let errors = std::fs::read(self.scratch.path().join(ERROR_LOG)).unwrap_or_default();
        Failure::Broken(match self.child.wait() {
            Ok(status) => last_words(&errors, status),
            Err(cause) => cause.to_string(),
        })
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if !self.has_ended {
            solver::kill_group(&self.child);
            // Only reaps it; there is nothing to do about a failure here.
            let _ = self.child.wait();
        }
    }
}

fn relay(
    mut input: ChildStdin,
    output: ChildStdout,
    requests: &Receiver<Request>,
    replies: &Sender<io::Result<Vec<u8>>>,
) {
    let mut output = BufReader::new(output);
    for Request(bytes) in requests {
        let mut line = Vec::new();
        let reply = input
            .write_all(&bytes)
            .and_then(|()| (&mut output).take(LONGEST_REPLY).read_until(b'\n', &mut line));
        if replies.send(reply.map(|_| line)).is_err() {
            return;
        }
    }
}

/// `java` and its options, without what it is to run.
fn command(
    installation: &Installation,
    options: &Options,
    sources: &[&SourceFile],
    scratch: &Path,
) -> Result<Command, Unavailable> {
    let Installation { jdk, classes, .. } = installation;
    let java = jdk.home.join("bin/java");
    let mut command = if options.mode == Mode::Unconfined {
        Command::new(java)
    } else {
        let eqmut = match &options.eqmut {
            Some(path) => which::which(path).map_err(cannot_start)?,
            None => std::env::current_exe().map_err(cannot_start)?,
        };
        let mut command = Command::new(std::path::absolute(eqmut).map_err(cannot_start)?);
        command.arg(CONFINING_COMMAND).args([&jdk.home, classes]);
        command.args(class_path_entries(&options.class_path)).args(lombok_settings(sources));
        command.arg("--").arg(java);
        command
    };
    command.current_dir(scratch).env_clear().env("LC_ALL", "C.UTF-8");
    // Each of the C library's arenas would keep what its threads have freed.
    command.env("MALLOC_ARENA_MAX", "2").args(JVM_OPTIONS).args(install::exports(jdk));
    for property in ["java.io.tmpdir", "user.home"] {
        let mut option = OsString::from(format!("-D{property}="));
        option.push(scratch);
        command.arg(option);
    }
    let own = OPENED_TO_THE_RUNNER.map(|name| format!("java.base/java.{name}={MODULE}"));
    let lombok =
        OPENED_TO_LOMBOK.map(|name| format!("jdk.compiler/com.sun.tools.javac.{name}=ALL-UNNAMED"));
    command.args(own.iter().chain(&lombok).map(|opened| format!("--add-opens={opened}")));
    Ok(command)
}

/// Lombok reads these from the folders above a source file.
fn lombok_settings(sources: &[&SourceFile]) -> Vec<PathBuf> {
    let users = sources.iter().filter(|file| file.text().contains("lombok."));
    let paths: Vec<_> = users.filter_map(|file| std::path::absolute(&file.path).ok()).collect();
    let folders: std::collections::BTreeSet<_> =
        paths.iter().flat_map(|it| it.ancestors()).collect();
    folders
        .into_iter()
        .map(|folder| folder.join("lombok.config"))
        .filter(|it| it.is_file())
        .collect()
}

fn cannot_start(cause: impl std::fmt::Display) -> Unavailable {
    Unavailable(format!("cannot start a JVM: {cause}"))
}

fn last_words(errors: &[u8], status: std::process::ExitStatus) -> String {
    let errors = String::from_utf8_lossy(errors);
    match errors.lines().map(str::trim).rfind(|line| !line.is_empty()) {
        Some(line) => format!("{} ({status})", solver::one_line(line)),
        None => format!("it ended ({status})"),
    }
}
