//! `--out`: a rerun reuses what still holds, and no fault loses work or harms a user's file.

use std::fs;
use std::process::Child;

use serde_json::Value;

use crate::support::{Ran, Sandbox, checkout, results, wait_until};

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
    sandbox.write_solver(&format!("{guard}\nreal \"$@\""));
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
    let child = sandbox.start(&format!("{CHECK} --out out {TROUBLED}"));
    wait_until("the solver hangs", || sandbox.path("hanging").exists());
    child
}

#[test]
fn two_runs_cannot_share_a_folder() {
    let sandbox = project();
    let child = hanging_run(&sandbox);
    for command in [CHECK, "mutants src"] {
        sandbox.eqmut(&format!("{command} --out out")).fails(2, &["another eqmut is using out"]);
    }
    assert_eq!(sandbox.signal(child, "INT"), Some(130));
}

#[test]
fn a_run_continues_after_any_signal() {
    for (signal, status) in [("INT", Some(130)), ("TERM", Some(130)), ("KILL", None)] {
        let sandbox = project();
        let child = hanging_run(&sandbox);
        assert_eq!(sandbox.signal(child, signal), status, "{signal}");
        fs::remove_file(sandbox.path("troubled")).unwrap();
        assert_eq!(rerun(&sandbox, TROUBLED), [9], "{signal}");
    }
}

#[test]
fn a_run_continues_after_a_full_disk() {
    let sandbox = project();
    // A limit on the size of files fails a write half-way, as a full disk does.
    let full = sandbox.limited("-f 8", &format!("{CHECK} --out out --jobs 1"));
    full.fails(2, &["cannot write", "journal"]);
    let judged = rerun(&sandbox, "");
    assert!(judged.contains(&9) && !judged.contains(&4), "{judged:?}");
}

#[test]
fn wherever_the_disk_fills_a_rerun_ends_with_the_same_files() {
    let check = "check Mult.java --operators ROR,AORB --solver-only --jobs 1 --out out";
    let finished = |sandbox: &Sandbox| {
        sandbox.eqmut(check).ok();
        let mut files = sandbox.files("out");
        // These hold times, or tell how the run went.
        files.retain(|name, _| ![".out", ".eqmut", ".jsonl"].iter().any(|end| name.ends_with(end)));
        files
    };
    let whole = finished(&Sandbox::with_mult());
    for blocks in [0, 1, 4, 12, 40] {
        let sandbox = Sandbox::with_mult();
        let full = sandbox.limited(&format!("-f {blocks}"), check);
        assert!(full.status == Some(2) && full.stderr.contains("cannot write"), "{full:?}");
        assert!(finished(&sandbox) == whole, "the files differ after {blocks} blocks");
    }
}

#[test]
fn no_command_changes_the_sources() {
    let sandbox = project();
    sandbox.write("src/tests.csv", "a,expected\n1,3\n");
    let before = sandbox.files("src");
    for command in [
        "check src --operators AORB --models src",
        "compare src/C.java src/C.java",
        "mutants src",
        "score src --method alone --tests src/tests.csv",
        "merge src",
    ] {
        sandbox.eqmut(&format!("{command} --out src")).ok();
        let after = sandbox.files("src");
        assert!(before.iter().all(|(name, text)| after[name] == *text), "{command}");
    }
}

#[test]
fn a_model_never_replaces_a_users_file() {
    for solver in ["minion", "z3"] {
        let sandbox = project();
        let check =
            format!("check src --operators AORB --solver-only --solver {solver} --models m");
        let first = sandbox.json(&check);
        let names: Vec<_> = sandbox.files("m").into_keys().collect();
        assert_eq!(sandbox.json(&check), first);
        assert!(sandbox.files("m").keys().eq(&names));

        // Of some pairs the model is taken, and of others the solver's output.
        let taken = || names.iter().step_by(3).map(|name| format!("m/{name}"));
        taken().for_each(|path| sandbox.write(&path, "MINION 3\n# mine\n"));
        let second = sandbox.json(&check);
        assert!(taken().all(|path| sandbox.read(&path) == "MINION 3\n# mine\n"));
        assert_eq!(verdicts(&second), verdicts(&first));
        let models: Vec<_> = results(&second).iter().flat_map(|it| it["model"].as_str()).collect();
        assert!(models.iter().any(|path| path.contains("-2.")), "{models:?}");
        assert!(models.iter().all(|path| sandbox.read(path).contains("To run it")));
    }
}

#[test]
fn a_rerun_removes_the_models_and_tests_that_it_outdates() {
    let sandbox = Sandbox::new();
    let check = |class: &str, result: &str, flags: &str| {
        let source = format!("class {class} {{ static int f(int a) {{ return {result}; }} }}");
        sandbox.write(&format!("{class}.java"), source);
        sandbox.eqmut(&format!("check {class}.java --operators AODU --out out {flags}")).ok();
    };
    check("Other", "-a", "");
    check("Sign", "-a", "--solver-only");
    assert_eq!([sandbox.files("out/models").len(), sandbox.files("out/tests").len()], [2, 2]);
    sandbox.write("out/models/Sign/AODU_1.notes", "mine");
    check("Sign", "-a % 1", "");
    assert!(sandbox.files("out/models").keys().eq(["Sign/AODU_1.notes"]));
    assert!(sandbox.files("out/tests").keys().eq(["OtherEqmutTest.java"]));
}

#[test]
fn a_folder_from_the_first_release_opens_whole() {
    let sandbox = Sandbox::new();
    Ran::of(sandbox.command("cp").arg("-R").arg(checkout("tests/data/format-1/.")).arg(".")).ok();
    let before = sandbox.files("out");
    let stored: Value = sandbox.read("out/results.json").parse().unwrap();
    assert_eq!(results(&sandbox.json("merge out")), results(&stored));
    let again = sandbox.json("check Sign.java --operators AODU --solver-only --out out");
    assert_eq!(results(&again)[0]["model"], results(&stored)[0]["model"]);
    assert!(sandbox.files("out").keys().eq(before.keys()));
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
