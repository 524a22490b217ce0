//! A solver that breaks down costs its mutant's verdict, and nothing else.

use std::fs;
use std::process::Child;

use serde_json::Value;

use crate::support::{Sandbox, results, wait_until};

const CLAMP: &str = "class Clamp { static int f(int a, int b) { return a < b ? b : a; } }";
const CHECK: &str = "check Clamp.java --operators ROR --solver-only --minion ./solver";

/// `solver` runs this script, in which `real` is MINION.
fn with_solver(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("Clamp.java", CLAMP);
    sandbox.write_solver(script);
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
fn a_missing_solver_is_status_3() {
    Sandbox::with_mult().eqmut("check Mult.java --minion ./absent").fails(3, &["absent"]);
}

#[test]
fn a_solver_that_runs_out_of_memory_is_unknown_and_says_so() {
    // Enough to load the program, but not for the 64 MB that MINION then asks for.
    let report = with_solver("ulimit -d 40000; real \"$@\"").json(CHECK);
    assert_eq!(verdicts(&report), ["unknown"; 7]);
    assert!(results(&report)[0]["reason"].as_str().unwrap().contains("Out of memory"), "{report}");
}

#[test]
fn without_a_temporary_folder_the_models_folder_serves() {
    let sandbox = with_solver("real \"$@\"");
    fs::remove_dir(sandbox.path("tmp")).unwrap();
    assert_eq!(verdicts(&sandbox.json(CHECK)), ["unknown"; 7]);
    assert_eq!(sandbox.json(&format!("{CHECK} --models m"))["summary"]["unknown"], 0);
    assert!(sandbox.files("m").keys().all(|name| name.starts_with("Clamp/ROR_")));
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

fn child_of(parent: &Child) -> Option<String> {
    let line = format!("\nPPid:\t{}\n", parent.id());
    let is_child = |process: &fs::DirEntry| {
        fs::read_to_string(process.path().join("status")).is_ok_and(|text| text.contains(&line))
    };
    fs::read_dir("/proc").unwrap().flatten().find(is_child)?.file_name().into_string().ok()
}

#[test]
fn one_minion_for_many_models_gives_what_one_for_each_does() {
    let sandbox = Sandbox::with_mult();
    sandbox.write_solver("real \"$@\"");
    for mode in ["--solver-only", "--paper --nd-max 3"] {
        let check = format!("check Mult.java {mode} --jobs 1");
        let alone = sandbox.json(&format!("{check} --minion ./solver"));
        assert_eq!(sandbox.json(&check)["results"], alone["results"], "{mode}");
        assert!(results(&alone).iter().filter(|it| it["decided_by"] == "minion").count() > 30);
    }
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

/// Signals a run that waits for its solver, and sees both end.
fn assert_ends_with(sandbox: &Sandbox, run: Child, solver: &str, signal: &str) {
    let status = sandbox.signal(run, signal);
    if signal != "KILL" {
        assert_eq!((status, sandbox.files("tmp").len()), (Some(130), 0), "{signal}");
    }
    wait_until("the solver has ended", || !is_running(solver));
}

#[test]
fn no_solver_or_temporary_file_outlives_a_signal() {
    for signal in ["INT", "TERM", "KILL"] {
        let sandbox = with_solver("echo $$ > id.new; mv id.new id; exec sleep 1000");
        let run = sandbox.start(&format!("{CHECK} --timeout 900"));
        wait_until("the solver has started", || sandbox.path("id").exists());
        assert_eq!(sandbox.files("tmp").len(), 1);
        assert_ends_with(&sandbox, run, sandbox.read("id").trim(), signal);
    }
}

#[test]
fn the_bundled_minion_does_not_outlive_a_signal() {
    for signal in ["INT", "KILL"] {
        let sandbox = Sandbox::new();
        // MINION narrows the ranges of `p` and `q` by one a step, for minutes.
        let class = |result| {
            let products = "long p = a * 8000000000L * a, q = b * 8000000001L * b;";
            format!(
                "class F {{ static boolean f(int a, int b) {{ {products} return {result}; }} }}"
            )
        };
        sandbox.write("A.java", class("p < q & q < p"));
        sandbox.write("B.java", class("false"));
        let run = sandbox.start("compare A.java B.java --paper --domain -50..50 --timeout 200");
        wait_until("the solver has started", || child_of(&run).is_some());
        let solver = child_of(&run).unwrap();
        assert_ends_with(&sandbox, run, &solver, signal);
    }
}
