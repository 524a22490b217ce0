//! Cheap steps first: `--effort`, `--budget`, and the work that a method's mutants share on a JVM.

use std::fs;

use serde_json::Value;

use crate::junit::assert_kills_all;
use crate::support::{Sandbox, checkout, results};

const LEDGER: &str = "check src --operators AORB,ROR,COI,SDL --effort quick --timeout 120";

fn ledger() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("src/Ledger.java", fs::read(checkout("tests/data/schemata/Ledger.java")).unwrap());
    sandbox
}

fn count(report: &Value, verdict: &str) -> usize {
    results(report).iter().filter(|result| result["verdict"] == verdict).count()
}

#[test]
fn tests_found_in_a_schema_kill_the_mutants_compiled_alone_and_merge_writes_the_same_ones() {
    let sandbox = ledger();
    let report = sandbox.json(&format!("{LEDGER} --out out --models models"));
    assert_kills_all(&sandbox, &report, "");
    let all = results(&report).len();
    assert!(count(&report, "killable") * 10 >= all * 9, "{}", report["summary"]);
    let tests = sandbox.read("out/tests/LedgerEqmutTest.java").matches("@Test").count();
    assert!(tests * 2 < all, "{tests} tests for {all} mutants");

    for k in 0..2 {
        sandbox.eqmut(&format!("{LEDGER} --shard {k}/2 --jobs 1 --out {k} --models models")).ok();
    }
    assert_eq!(sandbox.json("merge 1 0 --out merged"), report);
    assert!(sandbox.files("merged/tests") == sandbox.files("out/tests"));
}

#[test]
fn merge_writes_the_interpreters_tests_too_or_says_why_it_cannot() {
    let sandbox = Sandbox::with_mult();
    let check = "check Mult.java --operators AORB,ROR --junit 4";
    sandbox.eqmut(&format!("{check} --out whole")).ok();
    for k in 0..2 {
        let shard = sandbox.eqmut(&format!("{check} --shard {k}/2 --format json")).ok();
        sandbox.write(&format!("{k}.json"), shard.stdout);
    }
    sandbox.eqmut("merge 0.json 1.json --out merged").ok();
    assert_eq!(sandbox.files("merged/tests").len(), 1);
    assert!(sandbox.files("merged/tests") == sandbox.files("whole/tests"));

    sandbox.write("Mult.java", sandbox.read("Mult.java").replace("res = 0", "res = 1"));
    let ran = sandbox.eqmut("merge 0.json 1.json --out stale").ok();
    assert!(ran.stderr.contains("no tests are written: the sources differ"), "{}", ran.stderr);
    assert!(sandbox.path("stale/results.json").exists() && !sandbox.path("stale/tests").exists());
}

/// Only a solver that spells out the bits finds an input for which `rare` gives 1.
const SQUARES: &str = "class Squares {
    static int rare(int a, int b) { return a * 7919 + b * b == 1234567891 ? 1 : 0; }
    static int sum(int a, int b) { return a + b; }
}";

#[test]
fn every_mutant_has_had_the_cheap_steps_before_any_gets_the_dear_ones() {
    let sandbox = Sandbox::new();
    sandbox.write("Squares.java", SQUARES);
    let log =
        sandbox.eqmut("check Squares.java --operators AORB -v --jvm off --timeout 1").ok().stderr;
    let last_cheap = log.rfind("TryInputs").unwrap();
    assert!(
        log[..last_cheap].contains("Squares.java:3") && log.find("ModelMethods") > Some(last_cheap)
    );
}

#[test]
fn a_full_run_takes_up_what_a_quick_one_left_open() {
    let sandbox = Sandbox::new();
    sandbox.write("Squares.java", SQUARES);
    let check = "check Squares.java --operators AORB --jvm off --out out --format json";
    let quick = sandbox.eqmut(&format!("{check} --effort quick"));
    assert!(quick.stderr.contains("--effort full"), "{}", quick.stderr);
    let full = sandbox.eqmut(&format!("{check} --effort full -v"));
    assert!(!full.stderr.contains("TryInputs"), "{}", full.stderr);
    assert!(count(&full.json(), "killable") > count(&quick.json(), "killable"));
}

#[test]
fn a_budget_ends_a_run_whose_solver_hangs_and_a_rerun_continues() {
    let sandbox = Sandbox::with_mult();
    let check = "check Mult.java --solver-only --operators ROR,AORB --minion ./solver --jobs 1";
    sandbox.write_solver("real \"$@\"");
    let whole = sandbox.json(&format!("{check} --models models"));

    sandbox.write_solver("exec sleep 600");
    let check = format!("{check} --models models --out out --format json");
    let ran = sandbox.eqmut(&format!("{check} --budget 1s"));
    assert!(ran.stderr.contains("the same command continues"), "{}", ran.stderr);
    let report = ran.json();
    assert_eq!(results(&report).len(), results(&whole).len());
    let is_left = |result: &Value| result["reason"].as_str().unwrap().contains("--budget");
    assert!(results(&report).iter().all(is_left), "{report}");

    sandbox.write_solver("real \"$@\"");
    assert_eq!(sandbox.eqmut(&format!("{check} --budget 1h30m")).json(), whole);
    sandbox.eqmut(&format!("{check} --budget soon")).fails(2, &["--budget", "such as 90s"]);
}

#[test]
fn the_help_gives_the_default_time_limit() {
    let help = Sandbox::new().eqmut("check --help").ok().stdout;
    assert!(help.contains("[default: 10; with --paper: 300]"), "{help}");
}
