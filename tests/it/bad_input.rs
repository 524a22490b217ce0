//! Each bad input gets one clear message and its exit status.

use crate::support::{Sandbox, results};

const BROKEN: &str = "class Broken {\n  int f(int a) {\n    return a + ;\n  }\n}\n";

#[test]
fn a_bad_flag_is_named() {
    let sandbox = Sandbox::with_mult();
    for (flags, message) in [
        ("--frobnicate", "--frobnicate"),
        ("--nd 0", "at least 1"),
        ("--nd 4 --nd-max 2", "--nd 4 is greater than --nd-max 2"),
        ("--domain 5..-5", "LO is greater than HI"),
        ("--domain 5", "LO..HI"),
        ("--timeout -1", "above 0"),
        ("--timeout NaN", "above 0"),
        ("--jobs 0", "--jobs"),
        ("--shard 3/3", "K from 0 to N-1"),
        ("--solver cvc5", "minion, z3"),
        ("--operators ROR,XYZ", "XYZ"),
        ("--fail-on survived", "equivalent"),
        ("--format xml", "text, json, csv"),
        ("--method absent", "absent"),
        ("--assume a>", "--assume"),
        ("--assume c>0", "--assume"),
        ("--assume a+b", "boolean"),
        ("--in-diff absent.diff", "absent.diff"),
        ("--in-diff Mult.java", "not a unified diff"),
        ("--out Mult.java", "Mult.java"),
        ("--models Mult.java", "Mult.java"),
    ] {
        sandbox.eqmut(&format!("check Mult.java {flags}")).fails(2, &[message]);
    }
}

#[test]
fn a_syntax_error_shows_its_file_and_line() {
    let sandbox = Sandbox::with_mult();
    sandbox.write("Broken.java", BROKEN);
    for command in ["check", "mutants", "convert", "compare Mult.java", "check Mult.java"] {
        let ran = sandbox.eqmut(&format!("{command} Broken.java"));
        ran.fails(2, &["Broken.java:3:", "return a + ;"]);
        assert_eq!(ran.stderr.matches("error").count(), 1, "{}", ran.stderr);
    }
}

#[test]
fn a_path_without_java_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("notes/readme.txt", "nothing");
    sandbox.write("Binary.java", [0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, 0x3d]);
    sandbox.write("all/Broken.java", BROKEN);
    for path in ["Absent.java", "notes", "Binary.java", "all"] {
        sandbox.eqmut(&format!("check {path}")).fails(2, &[path]);
    }
}

#[test]
fn a_bad_file_in_a_folder_costs_no_other() {
    let sandbox = Sandbox::with_mult();
    sandbox.write("Broken.java", BROKEN);
    sandbox.write("Half.java", [0xff, 0xfe, b'c']);
    std::os::unix::fs::symlink("absent", sandbox.path("Gone.java")).unwrap();
    let ran = sandbox.eqmut("check . --operators ROR --format json");
    assert_eq!(ran.stderr.matches("warning").count(), 3, "{}", ran.stderr);
    let report = ran.json();
    assert_eq!(results(&report).len(), 5);
    assert_eq!(report["warnings"].as_array().unwrap().len(), 3);
}

#[test]
fn a_skipped_member_is_an_error_only_where_it_is_the_subject() {
    let sandbox = Sandbox::new();
    let class =
        |g| format!("class C {{\n  int f(int a) {{ return -a; }}\n  int g() {{ {g} }}\n}}\n");
    sandbox.write("C.java", class("return 1 + ;"));
    sandbox.write("Good.java", class("return 1;"));
    assert!(sandbox.eqmut("check C.java").ok().stderr.contains("C.java:3:"));
    sandbox.eqmut("check C.java --method g").fails(2, &["C.java:3:"]);
    sandbox.eqmut("compare Good.java C.java").fails(2, &["C.java:3:"]);
}

#[test]
fn a_statement_list_needs_its_variables() {
    let sandbox = Sandbox::new();
    sandbox.write("f.txt", "int res = a + b;\n");
    sandbox.eqmut("check f.txt").fails(2, &["--inputs", "--outputs"]);
    sandbox.eqmut("check f.txt --inputs a,b").fails(2, &["--outputs"]);
    sandbox.eqmut("check f.txt --inputs a,b --outputs sum").fails(2, &["sum"]);
}
