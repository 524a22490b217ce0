//! Sources in other encodings, and diffs whose paths could mean several files.

use serde_json::{Value, json};

use crate::support::{EQMUT, Ran, Sandbox, results};

/// `width(0)` is the length of the text.
fn greeting(text: &[u8]) -> Vec<u8> {
    let start = b"class Greeting {\n  static int width(int pad) { return pad + \"";
    [start, text, b"\".length(); }\n}\n"].concat()
}

#[test]
fn the_named_encoding_is_read_and_a_guess_is_warned_of() {
    // The second half of a character is a backslash in Shift_JIS and in Big5.
    for (name, text) in [
        ("GBK", &b"\xb1\xed\xca\xbe"[..]),
        ("Shift_JIS", b"\x95\x5c\x8e\xa6"),
        ("Big5", b"\xb3\x5c\xa5\x69"),
        ("MS949", b"\xc7\xd1\xb1\xdb"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("src/Greeting.java", greeting(text));
        sandbox.write("Other.java", greeting(b""));
        let guessed = sandbox.eqmut("mutants src").stderr;
        assert!(guessed.contains("Windows-1252") && guessed.contains("--encoding"), "{guessed}");

        let report =
            sandbox.json(&format!("compare src/Greeting.java Other.java --encoding {name}"));
        let witness = &results(&report)[0]["witness"];
        let pad = witness["args"][0].as_i64().unwrap();
        assert_eq!(witness["original"]["returns"], json!(pad + 2), "{name}");
        assert!(report["warnings"].is_null());

        sandbox.eqmut(&format!("mutants src --operators AORB --encoding {name} --out out")).ok();
        assert_eq!(sandbox.files("out")["Greeting/original/Greeting.java"], greeting(text));
    }
}

#[test]
fn a_comment_needs_no_encoding_and_a_wrong_one_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("Greeting.java", [greeting(b"hi"), b"// Gr\xfc\xdfe\n".to_vec()].concat());
    assert_eq!(sandbox.eqmut("mutants Greeting.java").ok().stderr, "");
    sandbox.eqmut("check Greeting.java --encoding UTF-8").fails(2, &["Greeting.java:4", "UTF-8"]);
    sandbox.eqmut("check Greeting.java --encoding Klingon").fails(2, &["Klingon", "GBK"]);
}

const SUM: &str = "class M {\n  int f(int a) { return a + 1; }\n}\n";

fn diff(header: &str) -> String {
    format!("{header}\n@@ -2 +2 @@\n-\n+  int f(int a) {{ return a + 1; }}\n")
}

fn git_diff(path: &str) -> String {
    diff(&format!("diff --git a/{path} b/{path}\n--- a/{path}\n+++ b/{path}"))
}

/// The files that have mutants, and standard error.
fn selected(sandbox: &Sandbox, folder: &str, path: &str, diff: &str) -> (Vec<String>, String) {
    sandbox.write("change.diff", diff);
    let mut command = sandbox.command(EQMUT);
    command.current_dir(sandbox.path(folder)).args(["mutants", path, "--format", "json"]);
    let ran = Ran::of(command.arg("--in-diff").arg(sandbox.path("change.diff"))).ok();
    let report: Value = ran.stdout.parse().unwrap();
    let mut files: Vec<String> =
        results(&report).iter().map(|result| result["file"].as_str().unwrap().into()).collect();
    files.dedup();
    (files, ran.stderr)
}

#[test]
fn a_diff_selects_only_the_file_that_changed() {
    let sandbox = Sandbox::new();
    for path in ["src/M.java", "sub/src/M.java", "b/src/M.java", "elsewhere/notes", ".git/HEAD"] {
        sandbox.write(path, SUM);
    }
    for (folder, path, diff, expected) in [
        ("", ".", git_diff("src/M.java"), "./src/M.java"),
        ("", ".", git_diff("sub/src/M.java"), "./sub/src/M.java"),
        ("", ".", diff("--- b/src/M.java\n+++ b/src/M.java"), "./b/src/M.java"),
        ("sub", "src", git_diff("sub/src/M.java"), "src/M.java"),
        ("elsewhere", "..", diff("--- src/M.java~\n+++ src/M.java"), "../src/M.java"),
    ] {
        assert_eq!(selected(&sandbox, folder, path, &diff), (vec![expected.into()], "".into()));
    }
    // The other file of that name need not fit the diff.
    sandbox.write("sub/src/M.java", format!("\n{SUM}"));
    assert_eq!(selected(&sandbox, "", ".", &git_diff("src/M.java")).0, ["./src/M.java"]);
}

#[test]
fn java_files_of_a_diff_that_match_no_source_are_named() {
    let sandbox = Sandbox::new();
    for path in ["app/src/M.java", "src/M.java", ".git/HEAD"] {
        sandbox.write(path, SUM);
    }
    for (folder, path, diff, named) in [
        ("", "app/src", git_diff("svc/src/M.java"), "svc/src/M.java"),
        ("", "app/src", diff("--- svc/src/M.java\n+++ svc/src/M.java"), "svc/src/M.java"),
        ("app", "src", git_diff("src/M.java") + &git_diff("README.md"), "src/M.java"),
    ] {
        let (files, warning) = selected(&sandbox, folder, path, &diff);
        assert!(files.is_empty() && warning.ends_with(&format!(": {named}\n")), "{warning}");
    }
}
