//! `--out`: a rerun reuses what still holds, and no fault loses work or harms a user's file.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::{EQMUT, Ran, Sandbox, results};

const SOURCE: &str = "\
public class C {
    static final int STEP = 0;
    private static int base = 0;
    public static int constant(int a) { return a + STEP; }
    public static int field(int a) { return a + base; }
    public static int callee(int a) { return a + Other.zero(); }
    public static int caller(int a) { return hidden(a, 0); }
    private static int hidden(int a, int b) { return a + b; }
    public static int alone(int a) { return a * 3; }
}
";
const OTHER: &str = "class Other { static int zero() { return 0; } }\n";
const CHECK: &str = "check src --operators AORB --format json";

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("src/C.java", SOURCE);
    sandbox.write("src/Other.java", OTHER);
    sandbox
}

/// Runs with `--out`, checks the verdicts against a fresh run, and gives the lines judged anew.
#[track_caller]
fn rerun(sandbox: &Sandbox, flags: &str) -> Vec<u32> {
    let ran = sandbox.eqmut(&format!("{CHECK} --out out -v {flags}"));
    let judged = ran.stderr.lines().filter(|line| line.contains(": judging "));
    let mut lines: Vec<u32> =
        judged.map(|l| l.split(':').nth(2).unwrap().parse().unwrap()).collect();
    lines.sort_unstable();
    lines.dedup();
    assert_eq!(ran.stdout, sandbox.read("out/results.json"));
    let fresh = sandbox.eqmut(&format!("{CHECK} {flags}")).json();
    assert_eq!(verdicts(&ran.json()), verdicts(&fresh));
    lines
}

fn verdicts(report: &Value) -> Vec<[&Value; 5]> {
    let fields = ["id", "line", "verdict", "reason", "witness"];
    results(report).iter().map(|result| fields.map(|field| &result[field])).collect()
}

#[test]
fn a_rerun_judges_only_what_an_edit_can_change() {
    let sandbox = project();
    let all = [4, 5, 6, 8, 9];
    assert_eq!(rerun(&sandbox, ""), all);
    let writer = "static void set(int b) { base = b; }\n}\n";
    let edits: [(&str, String, &[u32]); 7] = [
        ("C", SOURCE.into(), &[]),
        ("C", SOURCE.replace("a * 3", "a * 4"), &[9]),
        ("Other", OTHER.replace("return 0", "return 1"), &[6]),
        ("C", SOURCE.replace("hidden(a, 0)", "hidden(a, 1)"), &[8]),
        // Every method depends on its class's fields and their initialisers.
        ("C", SOURCE.replace("STEP = 0", "STEP = 1"), &all),
        ("C", SOURCE.replace("base = 0", "base = 1"), &all),
        ("C", SOURCE.replace("\n}\n", &format!("\n{writer}")), &all),
    ];
    for (class, text, expected) in edits {
        sandbox.write(&format!("src/{class}.java"), &text);
        assert_eq!(rerun(&sandbox, ""), expected, "{text}");
    }
    assert_eq!(rerun(&sandbox, "--seed 1"), all);
    assert_eq!(rerun(&sandbox, "--assume a>0"), all);
    assert_eq!(rerun(&sandbox, "--jobs 1"), [0; 0]);
}

#[test]
fn code_that_only_moves_is_not_judged_again() {
    let sandbox = project();
    rerun(&sandbox, "");
    sandbox.write("src/C.java", format!("// A new first line.\n{SOURCE}"));
    assert!(!rerun(&sandbox, "").contains(&10));
}

#[test]
fn a_lost_model_is_made_again() {
    let sandbox = project();
    let all = rerun(&sandbox, "--solver-only");
    fs::remove_dir_all(sandbox.path("out/models")).unwrap();
    assert_eq!(rerun(&sandbox, "--solver-only"), all);
}

/// Writes `./solver`: the real MINION, but for `trouble` on the models of the last line while the
/// file `troubled` exists.
fn troubled_solver(sandbox: &Sandbox, trouble: &str) {
    let flag = sandbox.path("troubled");
    let guard = format!("if [ -e {flag:?} ] && grep -qs -- C.alone \"$@\"; then {trouble}; fi");
    sandbox.write("solver", format!("#!/bin/sh\n{guard}\nexec {EQMUT:?} minion \"$@\"\n"));
    fs::set_permissions(sandbox.path("solver"), fs::Permissions::from_mode(0o755)).unwrap();
    sandbox.write("troubled", "");
}

const TROUBLED: &str = "--solver-only --minion ./solver --jobs 1";

#[test]
fn what_the_solver_failed_on_is_judged_again() {
    let sandbox = project();
    troubled_solver(&sandbox, "exit 1");
    let failed = sandbox.eqmut(&format!("{CHECK} --out out {TROUBLED}")).json();
    assert_ne!(failed["summary"]["unknown"], 0);
    fs::remove_file(sandbox.path("troubled")).unwrap();
    assert_eq!(rerun(&sandbox, TROUBLED), [9]);
}

/// Starts a run, and returns once it has finished all lines but the last and hangs on that.
fn hanging_run(sandbox: &Sandbox) -> Child {
    let hang = format!("touch {:?} && exec sleep 600", sandbox.path("hanging"));
    troubled_solver(sandbox, &hang);
    let arguments = format!("{CHECK} --out out {TROUBLED}");
    let mut command = sandbox.command(EQMUT);
    command.args(arguments.split(' ')).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    while !sandbox.path("hanging").exists() {
        assert!(child.try_wait().unwrap().is_none(), "the run ended without hanging");
        std::thread::sleep(Duration::from_millis(10));
    }
    child
}

#[test]
fn a_run_continues_after_any_signal() {
    for (signal, status) in [("INT", Some(130)), ("TERM", Some(130)), ("KILL", None)] {
        let sandbox = project();
        let mut child = hanging_run(&sandbox);
        sandbox.eqmut(&format!("{CHECK} --out out")).fails(2, &["another eqmut is using out"]);
        Ran::of(sandbox.command("sh").args(["-c", &format!("kill -{signal} {}", child.id())])).ok();
        assert_eq!(child.wait().unwrap().code(), status, "{signal}");
        if status.is_some() {
            assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0, "{signal}");
        }
        fs::remove_file(sandbox.path("troubled")).unwrap();
        assert_eq!(rerun(&sandbox, TROUBLED), [9], "{signal}");
    }
}

#[test]
fn a_run_continues_after_a_full_disk() {
    let sandbox = project();
    // A limit on the size of files fails a write half-way, as a full disk does.
    let limited = format!("ulimit -f 8; exec {EQMUT:?} {CHECK} --out out --jobs 1");
    Ran::of(sandbox.command("sh").args(["-c", &limited])).fails(2, &["cannot write", "journal"]);
    let judged = rerun(&sandbox, "");
    assert!(judged.contains(&9) && !judged.contains(&4), "{judged:?}");
}

#[test]
fn the_users_files_are_left_alone() {
    let sandbox = project();
    sandbox.write("taken/results.json", "mine");
    sandbox.eqmut(&format!("{CHECK} --out taken")).fails(2, &["results.json is not eqmut's"]);
    assert_eq!(sandbox.read("taken/results.json"), "mine");
    let runs = [0, 1].map(|_| sandbox.eqmut(&format!("{CHECK} --out src")).ok().stdout);
    assert_eq!(runs[0], runs[1]);
    assert_eq!([sandbox.read("src/C.java"), sandbox.read("src/Other.java")], [SOURCE, OTHER]);
}

#[test]
fn a_folder_of_another_format_is_refused() {
    let sandbox = project();
    sandbox.write("out/.eqmut", "eqmut output folder, format 2\n");
    sandbox.eqmut(&format!("{CHECK} --out out")).fails(2, &["format"]);
}
