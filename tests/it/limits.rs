//! Input past a limit is refused by the limit's name, also under a memory cap.

use crate::support::{Ran, Sandbox, results};

/// Runs a command on a method with this body, without a memory cap and under two.
fn under_each_cap(body: &str, command: &str) -> [Ran; 3] {
    let sandbox = Sandbox::new();
    sandbox.write("C.java", format!("class C {{ static int f(int n) {{ {body} }} }}"));
    let caps = ["-v $(ulimit -v)", "-v 1000000", "-v 500000"];
    caps.map(|cap| sandbox.limited(cap, &format!("{command} C.java")))
}

#[track_caller]
fn assert_each_result(ran: Ran, verdict: &str, reason: &str) {
    let report = ran.json();
    assert!(!results(&report).is_empty());
    for result in results(&report) {
        assert_eq!(result["verdict"], verdict, "{result}");
        assert!(result["reason"].as_str().unwrap().contains(reason), "{result}");
    }
}

#[test]
fn fifty_thousand_nested_parentheses_are_refused() {
    let body = format!("return {}n{};", "(".repeat(50_000), ")".repeat(50_000));
    for ran in under_each_cap(&body, "check --jobs 16") {
        ran.fails(2, &["limit of 1000 levels"]);
    }
}

#[test]
fn a_sum_of_half_a_million_terms_is_refused() {
    for ran in under_each_cap(&format!("return {}n;", "n + ".repeat(500_000)), "check") {
        ran.fails(2, &["limit of 4000 chained"]);
    }
}

#[test]
fn six_nested_loops_at_nd_50_are_refused() {
    let loops: String =
        ('a'..='f').map(|i| format!("for (int {i} = 0; {i} < n; {i}++) ")).collect();
    let body = format!("int s = 0; {loops} s += n; return -s;");
    for ran in under_each_cap(&body, "convert --nd 50 --stage unrolled") {
        ran.fails(2, &["size limit"]);
    }
    for mode in ["--paper", "--solver-only"] {
        let flags = "--operators AODU --nd 50 --nd-max 50 --timeout 300 --format json";
        for ran in under_each_cap(&body, &format!("check {flags} {mode}")) {
            assert_each_result(ran, "unknown", "size limit of 200000 terms");
        }
    }
}

#[test]
fn the_largest_array_is_refused() {
    let body = "return new int[Integer.MAX_VALUE].length - n;";
    for ran in under_each_cap(body, "check --operators AORB --format json") {
        assert_each_result(ran, "unsupported", "limit of 64 MB");
    }
}

#[test]
fn a_memory_cap_changes_no_result() {
    let body = "int s = 0; for (int i = 0; i < n; i++) s += 2; return s;";
    let command = "check --operators ROR --solver-only --jobs 16 --format json";
    let [free, capped, tighter] = under_each_cap(body, command).map(Ran::json);
    assert!(results(&free).iter().any(|result| result["decided_by"] == "minion"), "{free}");
    assert_eq!([&capped, &tighter], [&free; 2]);
}
