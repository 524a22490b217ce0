//! A JVM that breaks down costs the verdicts that needed it, until the next run, and nothing else.
//!
//! Each fault is a script in place of a JDK's tool. None of them knows what eqmut and its runner
//! say to each other.

use std::fs;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::jvm_stage::{Marked, reason, result};
use crate::support::{EQMUT, Ran, Sandbox, has_process_in, results, wait_until};

/// Only a JVM finds the calls that kill the first two.
const COUNTER: &str = "public class Counter {
    private int count;
    public void add() { count = (count * 5 + 1) % 8; }
    public boolean isOne() { return count «== 1 ¦ == 11 ¦ result»; }
    public boolean isSix() { return count «== 6 ¦ == 16 ¦ result»; }
    public static int next(int a) { return a «+ ¦ - ¦ result» 1; }
    public static int same(int a) { return a «* ¦ / ¦ equivalent» 1; }
}";
const HEALTHY: [&str; 4] = ["killable", "killable", "killable", "equivalent"];
const WITHOUT_JVM: [&str; 4] = ["unknown", "unknown", "killable", "equivalent"];
/// A confined JVM could start no program, so it could not be a script.
const UNCONFINED: &str = "--jvm unconfined --jobs 1";

/// A project, and a JDK in `jdk` that is the real one but for the scripts in `faults`.
struct Bench(Sandbox);

impl Bench {
    fn new() -> Bench {
        let sandbox = Marked::of_class("Counter", COUNTER).sandbox;
        let javac = which::which("javac").unwrap().canonicalize().unwrap();
        let tools = javac.parent().unwrap();
        sandbox.write("jdk/release", fs::read(tools.with_file_name("release")).unwrap());
        for tool in ["java", "javac"] {
            let (root, real) = (sandbox.path(""), tools.join(tool));
            let script = format!(
                "root='{}'; real() {{ '{}' \"$@\"; }}
                 case \"$*\" in *-version) fault=version;; *) fault={tool};; esac
                 if [ -e \"$root/faults/$fault\" ]; then . \"$root/faults/$fault\"; else real \"$@\"; fi",
                root.display(),
                real.display()
            );
            sandbox.write_script(&format!("jdk/bin/{tool}"), &script);
        }
        Bench(sandbox)
    }

    /// `what` is `java`, `javac` or `version`. In the script, `real` is the tool and `$root` the
    /// sandbox. Earlier results and faults go.
    fn set_fault(&self, what: &str, script: &str) {
        for folder in ["faults", "out"] {
            let _ = fs::remove_dir_all(self.0.path(folder));
        }
        self.0.write(&format!("faults/{what}"), script);
    }

    fn command(&self, flags: &str) -> Command {
        let mut command = self.0.command(EQMUT);
        command.args(Marked::arguments(flags).split_whitespace());
        command.env("JAVA_HOME", self.0.path("jdk"));
        command
    }

    fn run(&self, command: &mut Command) -> Ran {
        let ran = Ran::of(command);
        self.assert_nothing_is_left();
        ran
    }

    fn judge(&self) -> (Value, String) {
        let ran = self.run(&mut self.command(UNCONFINED));
        let errors = ran.stderr.clone();
        (ran.json(), errors)
    }

    fn assert_nothing_is_left(&self) {
        wait_until("each process has ended", || !has_process_in(&self.0.path("")));
        assert_eq!(fs::read_dir(self.0.path("tmp")).unwrap().count(), 0);
    }

    /// The same command, with the same folder of results, once the fault has gone.
    #[track_caller]
    fn assert_a_rerun_recovers(&self) {
        fs::remove_dir_all(self.0.path("faults")).unwrap();
        assert_eq!(verdicts(&self.judge().0), HEALTHY);
    }

    /// How many bytes a healthy JVM writes.
    fn length_of_answers(&self) -> u64 {
        self.set_fault("java", r#"real "$@" | tee "$root/answers""#);
        assert_eq!(verdicts(&self.judge().0), HEALTHY);
        fs::metadata(self.0.path("answers")).unwrap().len()
    }
}

fn verdicts(report: &Value) -> Vec<&str> {
    let verdict = |n| result(report, &format!("COUNTER_{n}"))["verdict"].as_str().unwrap();
    (1..=results(report).len()).map(verdict).collect()
}

#[test]
fn a_jdk_that_is_missing_or_too_old_is_a_warning_or_status_3() {
    let bench = Bench::new();
    let check = |words: &str| {
        let run = |flags| bench.run(bench.command(flags).env("PATH", ""));
        run("--jvm on").fails(3, &[words, "JAVA_HOME"]);
        let ran = run("--jvm auto");
        assert_eq!(ran.stderr.matches(words).count(), 1, "{}", ran.stderr);
        assert_eq!(verdicts(&ran.json()), WITHOUT_JVM);
    };
    bench.0.write("jdk/release", "JAVA_VERSION=\"1.8.0_392\"\n");
    check("release 8");
    bench.0.write("jdk/release", "JAVA_VERSION=\"16.0.2\"\n");
    check("release 16");
    // As in a JRE.
    fs::remove_file(bench.0.path("jdk/bin/javac")).unwrap();
    check("no JDK was found");
}

#[test]
fn a_jdk_whose_tools_do_not_work_is_status_3() {
    let bench = Bench::new();
    for (what, script, words) in [
        ("javac", "echo 'no space left' >&2; exit 1", "no space left"),
        ("javac", "kill -KILL $$", "SIGKILL"),
        ("version", "echo 'no libjvm.so' >&2; exit 4", "no libjvm.so"),
        ("version", "kill -SEGV $$", "SIGSEGV"),
    ] {
        bench.set_fault(what, script);
        let mut command = bench.command(UNCONFINED);
        bench.run(command.env("XDG_CACHE_HOME", bench.0.path("cache"))).fails(3, &[words]);
        assert_eq!(bench.0.files("cache").is_empty(), what == "javac");
    }
}

#[test]
fn a_jvm_that_fails_at_its_start_is_named_once_and_costs_only_the_verdicts_that_need_it() {
    let bench = Bench::new();
    for (script, words) in [
        ("echo 'no memory' >&2; exit 9", "no memory"),
        ("kill -SEGV $$", "SIGSEGV"),
        ("kill -KILL $$", "SIGKILL"),
        ("true", "exit status: 0"),
        ("exec >&-; sleep 600", "the JVM failed"),
        ("echo rubbish; sleep 600 & wait", "the JVM failed"),
        (r"printf '\377\000\376\n'; sleep 600", "the JVM failed"),
        ("echo '{}'; sleep 600", "the JVM failed"),
        ("yes", "the JVM failed"),
        ("cat /dev/zero", "the JVM failed"),
        ("cat", "the JVM failed"),
    ] {
        bench.set_fault("java", script);
        let (report, errors) = bench.judge();
        assert_eq!(verdicts(&report), WITHOUT_JVM, "{script}: {report}");
        assert_eq!(errors.matches(words).count(), 1, "{script}: {errors}");
        assert!(!errors.contains(|c: char| c.is_control() && c != '\n'), "{script}: {errors:?}");
    }
    bench.assert_a_rerun_recovers();
}

#[test]
fn a_jvm_that_dies_halfway_is_replaced() {
    let bench = Bench::new();
    let half = bench.length_of_answers() / 2;
    for end in ["kill -KILL 0", "echo rubbish; sleep 600"] {
        let script = format!(
            r#"rm "$root/faults/java"; real "$@" | {{ dd bs=1 count={half} status=none; {end}; }}"#
        );
        bench.set_fault("java", &script);
        assert_eq!(verdicts(&bench.judge().0), HEALTHY, "{end}");
        assert!(!bench.0.path("faults/java").exists());
    }
}

#[test]
fn if_every_jvm_dies_halfway_its_mutants_are_unknown_until_the_next_run() {
    let bench = Bench::new();
    let part = bench.length_of_answers() / 4;
    let script = format!(r#"real "$@" | {{ dd bs=1 count={part} status=none; kill -KILL 0; }}"#);
    bench.set_fault("java", &script);
    let (report, _) = bench.judge();
    assert_eq!(verdicts(&report), WITHOUT_JVM);
    assert!(reason(&report, "COUNTER_1").contains("the JVM failed"), "{report}");
    bench.assert_a_rerun_recovers();
}

/// It waits out the time that eqmut allows a JVM beyond `--timeout`, at no cost in CPU.
#[test]
fn a_jvm_that_hangs_halfway_is_given_up_for_another() {
    let bench = Bench::new();
    let part = bench.length_of_answers() / 4;
    let script = format!(
        r#"rm "$root/faults/java"; real "$@" | {{ dd bs=1 count={part} status=none; sleep 600; }}"#
    );
    bench.set_fault("java", &script);
    let ran = bench.run(&mut bench.command(&format!("{UNCONFINED} --timeout 10 -v")));
    assert!(ran.stderr.contains("the JVM did not answer in time"), "{}", ran.stderr);
    assert_eq!(verdicts(&ran.json()), HEALTHY);
}

#[test]
fn a_tool_that_hangs_yields_to_ctrl_c_and_a_rerun_loses_nothing() {
    let bench = Bench::new();
    for what in ["javac", "version", "java"] {
        bench.set_fault(what, r#": > "$root/faults/hangs"; exec sleep 600"#);
        let mut command = bench.command(UNCONFINED);
        if what == "javac" {
            command.env("XDG_CACHE_HOME", bench.0.path("cache"));
        }
        let eqmut = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        wait_until("the tool hangs", || bench.0.path("faults/hangs").exists());
        assert_eq!(bench.0.signal(eqmut, "INT"), Some(130), "{what}");
        bench.assert_nothing_is_left();
    }
    bench.assert_a_rerun_recovers();
}

#[test]
fn a_damaged_cache_of_the_runner_is_mended() {
    let bench = Bench::new();
    let run = || {
        let _ = fs::remove_dir_all(bench.0.path("out"));
        bench.run(bench.command(UNCONFINED).env("XDG_CACHE_HOME", bench.0.path("cache")))
    };
    assert_eq!(verdicts(&run().json()), HEALTHY);
    for (name, bytes) in bench.0.files("cache") {
        bench.0.write(&format!("cache/{name}"), &bytes[..bytes.len() / 2]);
    }
    assert_eq!(verdicts(&run().json()), HEALTHY);
}
