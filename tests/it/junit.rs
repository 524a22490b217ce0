//! The generated JUnit tests, on a real JVM. Each file of `tests/junit/subjects` is a case.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Ran, Sandbox, checkout, results};
use crate::verify::{Verified, verify};

pub use crate::verify::class_path;

#[test]
fn the_tests_pass_on_the_original_and_each_fails_on_the_mutants_that_it_names() {
    for version in [4, 5] {
        let sandbox = Sandbox::new();
        Ran::of(sandbox.command("cp").arg("-R").arg(checkout("tests/junit/subjects")).arg("src"))
            .ok();
        let flags = format!("--reflection --jvm off --junit {version}");
        let report = sandbox.json(&format!("check src --out out {flags}"));
        assert_kills_all(&sandbox, &report, "");
    }
}

#[test]
fn the_time_limit_ends_a_test_whose_mutant_never_ends() {
    let sandbox = Sandbox::new();
    let count =
        "class Count { static int to(int n) { int i = 0; while (i < n) i = i + 1; return i; } }";
    sandbox.write("src/Count.java", count);
    sandbox.write("Endless.java", count.replace("i + 1", "i * 1"));
    for version in [4, 5] {
        let report = sandbox
            .json(&format!("compare src/Count.java Endless.java --out out --junit {version}"));
        assert_eq!(results(&report)[0]["verdict"], "diverges");
        assert_kills_all(&sandbox, &report, "");
    }
}

#[test]
fn a_few_tests_kill_many_mutants() {
    let sandbox = Sandbox::with_mult();
    let killable =
        sandbox.json("check Mult.java --out out")["summary"]["killable"].as_u64().unwrap();
    let text = sandbox.read("out/tests/MultEqmutTest.java");
    assert!(text.matches("@Test").count() * 5 < killable as usize, "{text}");
}

#[test]
fn a_resumed_run_writes_the_same_tests() {
    let sandbox = Sandbox::with_mult();
    let [first, second] = [(); 2].map(|()| {
        sandbox.eqmut("check Mult.java --operators ROR --out out").ok();
        let text = sandbox.read("out/tests/MultEqmutTest.java");
        fs::remove_dir_all(sandbox.path("out/tests")).unwrap();
        text
    });
    assert_eq!(first, second);
}

#[test]
fn a_witness_that_no_test_can_show_is_named() {
    let sandbox = Sandbox::new();
    sandbox
        .write("Quit.java", "class Quit { static void quit(int status) { System.exit(status); } }");
    sandbox.eqmut("check Quit.java --operators LOI --out out").ok();
    let text = sandbox.read("out/tests/QuitEqmutTest.java");
    assert!(text.contains("// No test for LOI_1") && text.contains("System.exit"), "{text}");
}

#[test]
fn a_run_with_no_witness_has_no_tests_to_verify() {
    let sandbox = Sandbox::new();
    sandbox.write("src/Zero.java", "class Zero { static int of(int a) { return a * 0; } }");
    let report = sandbox.json("check src --operators LOI --out out");
    assert_eq!(report["summary"]["equivalent"], 1);
    let verified = verify(&sandbox.path(""), Path::new("src"), Path::new("out"), "").unwrap();
    assert_eq!((verified.tests, verified.missed.len()), (0, 0));
}

/// The tests in `out` pass on `src` in any order, and every mutant with a witness fails one of them.
#[track_caller]
pub fn assert_kills_all(sandbox: &Sandbox, report: &Value, libraries: &str) -> Verified {
    let verified = verify(&sandbox.path(""), Path::new("src"), Path::new("out"), libraries);
    let tests =
        || sandbox.files("out/tests").into_values().flatten().map(char::from).collect::<String>();
    let verified = verified.unwrap_or_else(|error| panic!("{error}\n{}", tests()));
    let witnessed = results(report).iter().filter(|result| !result["witness"].is_null()).count();
    let killed = verified.killed.len() + verified.killed_by_reflection.len();
    assert!(
        killed > 0 && killed == witnessed && verified.failures.is_empty(),
        "{witnessed}: {verified:?}\n{}",
        tests()
    );
    verified
}
