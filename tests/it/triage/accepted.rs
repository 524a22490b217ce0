//! The file of accepted mutants.

use super::{TILL, shop};
use crate::support::{Sandbox, results};

const TRIAGE: &str = "triage mutations.xml --source src --fail-on killable";

#[test]
fn an_accepted_survivor_no_longer_fails_the_run() {
    let sandbox = shop();
    let one = sandbox.eqmut(&format!("{TRIAGE} --accept Till:Math_6 --reason unused"));
    assert_eq!(one.status, Some(1));
    assert_eq!(
        sandbox.read("eqmut-accepted.txt"),
        "\n[shop.Till.sell(int)]\n- sales += count;\n+ sales -= count;\nreason: unused\n"
    );
    let as_on_windows =
        format!("\u{feff}{}", sandbox.read("eqmut-accepted.txt").replace('\n', "\r\n"));
    sandbox.write(
        "eqmut-accepted.txt",
        Vec::from_iter(as_on_windows.encode_utf16().flat_map(u16::to_le_bytes)),
    );
    sandbox.eqmut(&format!("{TRIAGE} --accept all --reason later")).ok();
    let report = sandbox.json(TRIAGE);
    let reasons: Vec<_> =
        results(&report).iter().filter_map(|it| it["accepted"].as_str()).collect();
    assert_eq!(reasons, ["later", "unused"]);

    sandbox.write("whole.json", report.to_string());
    sandbox.eqmut("merge whole.json --fail-on killable").ok();
}

#[test]
fn an_entry_follows_its_line_and_covers_no_other() {
    let sandbox = Sandbox::new();
    let class = |above: &str, body: &str| {
        sandbox.write(
            "A.java",
            format!("class A {{\n{above}\nint f(int a) {{\n{body}\nreturn a; }} }}"),
        );
    };
    let open = || {
        let report = sandbox.json("check A.java --operators ASRS --accepted ok.txt");
        let open = results(&report).iter().filter(|it| it["accepted"].is_null());
        let mut lines: Vec<_> = open.map(|it| it["line"].as_u64().unwrap()).collect();
        lines.dedup();
        lines
    };
    class("", "a += 2;");
    sandbox.eqmut("check A.java --operators ASRS --accepted ok.txt --accept all --reason r").ok();
    class("\n\n", "// moved, and laid out anew\n\ta+=2; // so");
    assert!(open().is_empty());
    class("long f(long a) {\na += 2;\nreturn a; }", "a += 2;\na += 2;");
    assert_eq!(open(), [3, 7]);

    class("", "a += 3;");
    assert_eq!(open(), [4]);
    let warning = sandbox.eqmut("check A.java --operators ASRS --accepted ok.txt").ok().stderr;
    assert!(warning.contains("ok.txt:2: A.f(int) no longer has the code `a += 2;`"), "{warning}");
}

#[test]
fn a_bad_file_or_id_is_refused_before_the_work() {
    let sandbox = shop();
    for (text, message) in [
        ("# note\nshop.Till\n", "a.txt:2: expected a member in brackets"),
        ("[A.f()]\n- a\nreason: r\n", "a.txt:3: expected a line that starts with `+`"),
        ("[A.f()]\r\n- a\r\n+ b\r\n", "a.txt:1: expected a line that starts with `reason:`"),
        ("[A.f()] #2\n- a\n+ b\nreason:\n", "a.txt:1: this entry's reason is empty"),
    ] {
        sandbox.write("a.txt", text);
        sandbox.eqmut(&format!("{TRIAGE} --accepted a.txt")).fails(2, &[message]);
    }
    sandbox.eqmut(&format!("{TRIAGE} --accepted absent.txt")).fails(2, &["absent.txt"]);
    sandbox.eqmut(&format!("{TRIAGE} --accept Math_9 --reason r")).fails(2, &["no mutant Math_9"]);
    sandbox.eqmut(&format!("{TRIAGE} --accept Math_6")).fails(2, &["--reason"]);
    sandbox.write("src/Till.java", TILL.replace("package shop;", ""));
    sandbox
        .eqmut("check src --accept ROR_1 --reason r")
        .fails(2, &["several classes", "Till:ROR_1"]);
}
