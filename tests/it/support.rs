//! A temporary folder to run `eqmut` in, and what a run gave.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub const EQMUT: &str = env!("CARGO_BIN_EXE_eqmut");

/// A path in the project's checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The working folder of a test's commands. Their `TMPDIR` is its subfolder `tmp`.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.path("tmp")).unwrap();
        sandbox
    }

    /// Holds `Mult.java`, the paper's example.
    pub fn with_mult() -> Sandbox {
        let sandbox = Sandbox::new();
        sandbox.write("Mult.java", fs::read(checkout("subjects/Mult.java")).unwrap());
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Every file below a folder, by its path from there.
    pub fn files(&self, folder: &str) -> BTreeMap<String, Vec<u8>> {
        let root = self.path(folder);
        let entries = walkdir::WalkDir::new(&root).into_iter().map(Result::unwrap);
        let files = entries.filter(|entry| entry.file_type().is_file()).map(|entry| {
            let name = entry.path().strip_prefix(&root).unwrap().display().to_string();
            (name, fs::read(entry.path()).unwrap())
        });
        files.collect()
    }

    /// Makes `./solver` run a shell script, in which `real` is MINION.
    pub fn write_solver(&self, script: &str) {
        let real = format!("real() {{ '{EQMUT}' minion \"$@\"; }}");
        self.write_script("solver", &format!("{real}\n{script}"));
    }

    pub fn write_script(&self, name: &str, script: &str) {
        let text = format!("{name}.txt");
        self.write(&text, format!("#!/bin/sh\n{script}\n"));
        // A file that this process has written may still be open in another test's child, and busy.
        Ran::of(self.command("cp").args([&text, name])).ok();
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    /// Any program, set to run in this folder.
    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("TMPDIR", self.path("tmp"));
        for setting in ["RUST_LOG", "NO_COLOR", "CLICOLOR_FORCE", "MAKEFLAGS"] {
            command.env_remove(setting);
        }
        command
    }

    /// Runs `eqmut` with arguments that are separated by spaces.
    pub fn eqmut(&self, arguments: &str) -> Ran {
        self.eqmut_args(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    pub fn eqmut_args(&self, arguments: &[&str]) -> Ran {
        Ran::of(self.command(EQMUT).args(arguments))
    }

    /// Runs `eqmut` under a limit of the shell's `ulimit`, such as `-v 500000`.
    pub fn limited(&self, limit: &str, arguments: &str) -> Ran {
        let script = format!("ulimit {limit}; exec '{EQMUT}' {arguments}");
        Ran::of(self.command("sh").args(["-c", &script]))
    }

    /// Starts `eqmut`, and discards its output.
    pub fn start(&self, arguments: &str) -> Child {
        let mut command = self.command(EQMUT);
        command.args(arguments.split_whitespace()).stdout(Stdio::null()).stderr(Stdio::null());
        command.spawn().unwrap()
    }

    /// Sends a signal, such as `INT`, and gives the exit status.
    pub fn signal(&self, mut child: Child, signal: &str) -> Option<i32> {
        Ran::of(self.command("sh").args(["-c", &format!("kill -{signal} {}", child.id())])).ok();
        child.wait().unwrap().code()
    }

    /// The report of a run that must succeed.
    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.eqmut(&format!("{arguments} --format json")).json()
    }
}

/// A finished process.
#[derive(Debug)]
pub struct Ran {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Ran { status: output.status.code(), stdout, stderr }
    }

    /// Asserts exit status 0.
    #[track_caller]
    pub fn ok(self) -> Ran {
        assert_eq!(self.status, Some(0), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok().stdout).unwrap()
    }

    /// Asserts an exit status, no results, and a message with each of `parts` in it.
    #[track_caller]
    pub fn fails(&self, status: i32, parts: &[&str]) {
        assert_eq!((self.status, self.stdout.as_str()), (Some(status), ""), "{}", self.stderr);
        assert!(!self.stderr.contains("internal error"), "{}", self.stderr);
        for part in parts {
            assert!(self.stderr.contains(part), "`{part}` is not in: {}", self.stderr);
        }
    }
}

/// The results of a JSON report.
pub fn results(report: &Value) -> &[Value] {
    report["results"].as_array().unwrap()
}

#[track_caller]
pub fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let came = (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        is_so()
    });
    assert!(came, "waited in vain until {what}");
}

/// Whether any process has its current folder in there.
pub fn has_process_in(folder: &Path) -> bool {
    let processes = fs::read_dir("/proc").unwrap().flatten();
    processes
        .filter_map(|it| fs::read_link(it.path().join("cwd")).ok())
        .any(|it| it.starts_with(folder))
}
