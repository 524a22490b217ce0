//! A solver that breaks down costs its mutant's verdict, and nothing else.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use crate::support::{EQMUT, Sandbox, results};

const CLAMP: &str = "class Clamp { static int f(int a, int b) { return a < b ? b : a; } }";
const CHECK: &str = "check Clamp.java --operators ROR --solver-only --minion ./solver";

/// `solver` runs this script, in which `real` is MINION.
fn with_solver(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("Clamp.java", CLAMP);
    sandbox.write(
        "solver.txt",
        format!("#!/bin/sh\nreal() {{ '{EQMUT}' minion \"$@\"; }}\n{script}\n"),
    );
    // A file that this process has written may still be open in another test's child, and busy.
    assert!(sandbox.command("cp").args(["solver.txt", "solver"]).status().unwrap().success());
    fs::set_permissions(sandbox.path("solver"), fs::Permissions::from_mode(0o755)).unwrap();
    sandbox
}

fn verdicts(report: &Value) -> Vec<&str> {
    results(report).iter().map(|result| result["verdict"].as_str().unwrap()).collect()
}

#[test]
fn each_kind_of_failure_is_unknown_with_its_reason() {
    for (script, reason) in [
        ("kill -SEGV $$", "SIGSEGV"),
        ("kill -KILL $$", "SIGKILL"),
        ("echo 'Error in input!' >&2; exit 1", "Error in input!"),
        ("true", "printed nothing"),
        ("real \"$@\" | head -c 300", "no whole answer"),
        ("real \"$@\" | grep -v 'Total Nodes'", "no whole answer"),
        ("real \"$@\"; exit 9", "exit status: 9"),
        ("ulimit -v 2000; real \"$@\"", "MINION failed"),
        ("printf 'Time out.\\nTotal Nodes: 7\\nSolutions Found: 0\\n'", "ran out of time"),
        ("yes", "more than 64 MB"),
    ] {
        for mode in ["", "--paper"] {
            let sandbox = with_solver(script);
            let report = sandbox.json(&format!("{CHECK} {mode} --timeout 100"));
            for result in results(&report) {
                assert_eq!(result["verdict"], "unknown", "{script}: {result}");
                assert!(result["reason"].as_str().unwrap().contains(reason), "{script}: {result}");
            }
            assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0, "{script}");
        }
    }
}

#[test]
fn the_other_mutants_go_on() {
    let sandbox = with_solver("mkdir once 2>/dev/null && kill -SEGV $$; real \"$@\"");
    let report = sandbox.json(CHECK);
    assert_eq!(
        verdicts(&report),
        ["unknown", "killable", "equivalent", "killable", "killable", "killable", "killable"]
    );
}

#[test]
fn z3_takes_over_what_minion_leaves_open() {
    let report = with_solver("exit 1").json(&format!("{CHECK} --solver minion,z3"));
    assert_eq!(
        (&report["summary"]["killable"], &report["summary"]["equivalent"]),
        (&6.into(), &1.into())
    );
    assert!(results(&report).iter().all(|result| result["decided_by"] == "z3"));
}

#[test]
fn a_solution_that_does_not_replay_is_no_kill() {
    let report =
        with_solver("printf 'Sol: 0 0\\nTotal Nodes: 1\\nSolutions Found: 1\\n'").json(CHECK);
    assert_eq!(verdicts(&report), ["unknown"; 7]);
}

#[test]
fn a_stock_minion_gives_bounded_where_it_cannot_prove() {
    let refusal = "for model; do :; done
        if sed 's/#.*//' \"$model\" | grep -Eq '[0-9]{10}'; then echo 'Magnitude of number too large!' >&2; exit 1; fi";
    let sandbox = with_solver(&format!("{refusal}\nreal \"$@\""));
    assert_eq!(sandbox.json(CHECK)["summary"]["unknown"], 0);
    // True of all ints, but too hard for the compiler's cuts.
    let product =
        |result| format!("class P {{ static boolean f(int a, int b) {{ return {result}; }} }}");
    sandbox.write("A.java", product("a > 0 && b > 0 && (long) a * b / b != a"));
    sandbox.write("B.java", product("false"));
    let report =
        sandbox.json("compare A.java B.java --minion ./solver --domain -20..20 --timeout 300");
    assert_eq!(verdicts(&report), ["bounded"], "{report}");
}

fn is_running(id: &str) -> bool {
    fs::read_to_string(format!("/proc/{id}/stat")).is_ok_and(|stat| !stat.contains(") Z "))
}

fn wait_until(what: &str, is_so: impl Fn() -> bool) {
    let came = (0..6000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        is_so()
    });
    assert!(came, "waited in vain until {what}");
}

#[test]
fn a_solver_that_ignores_its_time_limit_is_ended_with_its_children() {
    let sandbox = with_solver("sleep 1000 & echo $! $$ >> ids; wait");
    let report = sandbox.json(&format!("{CHECK} --timeout 0.3"));
    assert_eq!(verdicts(&report), ["unknown"; 7]);
    assert!(
        results(&report)[0]["reason"].as_str().unwrap().contains("time limit of 0.3 s"),
        "{report}"
    );
    wait_until("the solvers have ended", || {
        !sandbox.read("ids").split_whitespace().any(is_running)
    });
    assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
}

#[test]
fn no_solver_outlives_a_signal() {
    for signal in ["-INT", "-KILL"] {
        let sandbox = with_solver("echo $$ > id.new; mv id.new id; exec sleep 1000");
        let mut command = sandbox.command(EQMUT);
        command
            .args(CHECK.split(' '))
            .args(["--timeout", "900"])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let mut run = command.spawn().unwrap();
        wait_until("the solver has started", || sandbox.path("id").exists());
        let kill = format!("kill {signal} {}", run.id());
        assert!(sandbox.command("sh").args(["-c", &kill]).status().unwrap().success());
        if run.wait().unwrap().code().is_some() {
            assert_eq!(fs::read_dir(sandbox.path("tmp")).unwrap().count(), 0);
        }
        wait_until("the solver has ended", || !is_running(sandbox.read("id").trim()));
    }
}

#[test]
fn a_model_past_the_size_limit_is_refused_by_name() {
    let sandbox = Sandbox::new();
    let loops: String =
        ('a'..='f').map(|i| format!("for (int {i} = 0; {i} < n; {i}++) ")).collect();
    sandbox.write(
        "Deep.java",
        format!("class Deep {{ static int g(int n) {{ int s = 0; {loops} s += n; return s; }} }}"),
    );
    sandbox.eqmut("convert Deep.java --nd 50 --stage unrolled").fails(2, &["size limit"]);
    for mode in ["--paper", "--solver-only"] {
        let report = sandbox.json(&format!(
            "check Deep.java --operators ASRS --nd 50 --nd-max 50 --timeout 300 {mode}"
        ));
        assert!(
            results(&report)
                .iter()
                .all(|result| result["reason"].as_str().unwrap().contains("size limit")),
            "{report}"
        );
    }
}
