//! The pairs in `tests/data/behaviour` get their verdicts, with the right evidence, and each
//! generated test passes on the original and fails on the mutant.
//!
//! A pair is a header, `== name | claim`, and the body of a class `C`, or its whole declaration if
//! that is not indented. `«old ¦ new»` marks the change. A claim is one of these:
//!
//! - `killable SHOWS`: it is killed by a test, and the witness shows this;
//! - `equivalent`: it is proved, and `assumes` has one sentence for each line `-- assumes WORDS`,
//!   where `...` allows any others;
//! - `different`: some test can tell the two apart, so any verdict but `equivalent` will do;
//! - `same`: none can, so any verdict but `killable` and `diverges` will do.
//!
//! A line `-- reason WORDS` is a part of the reason, and `-- flags FLAGS` is for `eqmut compare`.
//! A line `-- probe STATEMENTS` returns something that a JVM shows to differ, or not to.

use std::fs;

use serde_json::Value;

use crate::junit::class_path;
use crate::support::{Ran, Sandbox, checkout, results};

const PACKAGES: [&str; 7] =
    ["io", "math", "time", "util", "util.concurrent", "util.function", "util.stream"];

/// No kill then comes before a proof that is wrong.
const PROOFS_ALONE: &str = "--solver-only --proofs-first --jvm off --nd-max 2";

struct Pair {
    name: String,
    claim: String,
    body: String,
    notes: Vec<String>,
}

impl Pair {
    fn all(file: &str) -> Vec<Pair> {
        let text = fs::read_to_string(checkout(&format!("tests/data/behaviour/{file}"))).unwrap();
        let pairs = text.split("\n== ").skip(1).map(|block| {
            let mut parts = block.trim_end().split("\n-- ");
            let (header, body) = parts.next().unwrap().split_once('\n').unwrap();
            let (name, claim) = header.split_once(" | ").unwrap();
            let notes = parts.map(str::to_owned).collect();
            Pair { name: name.replace('-', "_"), claim: claim.into(), body: body.into(), notes }
        });
        pairs.collect()
    }

    fn notes(&self, kind: &str) -> Vec<&str> {
        self.notes.iter().filter_map(|note| Some(note.strip_prefix(kind)?.trim())).collect()
    }

    fn preamble(&self) -> String {
        let imports = PACKAGES.map(|package| format!("import java.{package}.*; ")).concat();
        format!("package {}; {imports}\n", self.name)
    }

    fn source(&self, side: usize) -> String {
        let mut parts = self.body.split('«');
        let mut body = parts.next().unwrap().to_owned();
        for (change, rest) in parts.map(|part| part.split_once('»').unwrap()) {
            body += change.split('¦').nth(side).unwrap().trim();
            body += rest;
        }
        match body.starts_with("public") {
            true => self.preamble() + &body,
            false => format!("{}public class C {{\n{body}\n}}\n", self.preamble()),
        }
    }

    fn path(&self, side: usize) -> String {
        format!("side{side}/{}/C.java", self.name)
    }

    fn judge(&self, sandbox: &Sandbox, flags: &str) -> Value {
        let (original, mutant, own) = (self.path(0), self.path(1), self.notes("flags").join(" "));
        let command = format!("compare {original} {mutant} --timeout 120 {own} {flags}");
        results(&sandbox.json(&command))[0].clone()
    }

    fn is_met_by(&self, result: &Value) -> bool {
        let verdict = result["verdict"].as_str().unwrap();
        let reason = result["reason"].as_str().unwrap_or_default();
        let is_right = match self.claim.split_once(' ').unwrap_or((&self.claim, "")) {
            ("killable", shows) => verdict == "killable" && result["witness"]["shows"] == shows,
            ("equivalent", _) => result["assumes"].as_array().is_some_and(|sentences| {
                let has = |words| sentences.iter().any(|it| it.as_str().unwrap().contains(words));
                let expected = self.notes("assumes");
                let is_whole = sentences.len() == expected.len() || expected.contains(&"...");
                is_whole && expected.into_iter().filter(|words| *words != "...").all(has)
            }),
            ("different", _) => verdict != "equivalent",
            ("same", _) => !matches!(verdict, "killable" | "diverges"),
            _ => panic!("{}: `{}` is no claim", self.name, self.claim),
        };
        is_right
            && !reason.contains("internal error")
            && self.notes("reason").iter().all(|words| reason.contains(words))
    }

    fn differs(&self) -> bool {
        !matches!(self.claim.as_str(), "equivalent" | "same")
    }
}

fn check(file: &str) {
    check_with(file, "--jvm off");
}

fn check_with(file: &str, flags: &str) {
    let (pairs, sandbox) = (Pair::all(file), Sandbox::new());
    let mut faults = Vec::new();
    for pair in &pairs {
        (0..2).for_each(|side| sandbox.write(&pair.path(side), pair.source(side)));
        let result = pair.judge(&sandbox, &format!("--out out/{} {flags}", pair.name));
        if !pair.is_met_by(&result) {
            faults.push(format!("{} is {}, not {result}", pair.name, pair.claim));
        }
        // With no trial runs, nothing hides a proof that is wrong.
        if pair.differs()
            && pair.notes("flags").is_empty()
            && result["verdict"] == "killable"
            && pair.judge(&sandbox, PROOFS_ALONE)["verdict"] == "equivalent"
        {
            faults.push(format!("{} is proved under --solver-only", pair.name));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    confirm_on_a_jvm(&pairs, &sandbox);
}

/// Runs the generated tests and the probes on both sides.
fn confirm_on_a_jvm(pairs: &[Pair], sandbox: &Sandbox) {
    let (mut sources, mut calls, mut expected) =
        (vec!["Main.java".to_owned()], String::new(), vec![]);
    for pair in pairs {
        let name = &pair.name;
        if pair.claim.starts_with("killable") {
            sources.push(format!("out/{name}/tests/{name}/CEqmutTest.java"));
            calls += &format!("System.out.println(\"\\n# \" + passes({name}.Tests.CLASS));\n");
            let access = "public class Tests { public static Class<?> CLASS = CEqmutTest.class; }";
            sources.push(format!("{name}/Tests.java"));
            sandbox.write(&format!("{name}/Tests.java"), pair.preamble() + access);
            expected.push((pair, Some("true")));
        }
        for probe in pair.notes("probe") {
            let class = format!(
                "public class Probe {{ public static Object run() throws Throwable {{ {probe} }} }}"
            );
            sources.push(format!("{name}/Probe.java"));
            sandbox.write(&format!("{name}/Probe.java"), pair.preamble() + &class);
            calls += &format!("System.out.println(\"\\n# \" + outcome({name}.Probe::run));\n");
            expected.push((pair, None));
        }
    }
    let main = fs::read_to_string(checkout("tests/junit/PairsMain.java.in")).unwrap();
    sandbox.write("Main.java", main.replace("CALLS", &calls));
    let jars = class_path();
    let javac = |classes: &str, sources: &[String]| {
        let options =
            ["-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-cp", &jars, "-d", classes];
        Ran::of(sandbox.command("javac").args(options).args(sources)).ok();
    };
    let side = |side| pairs.iter().map(|pair| pair.path(side)).collect::<Vec<_>>();
    javac("original", &[side(0), sources].concat());
    javac("mutant", &side(1));
    let [original, mutant] = ["original", "mutant:original"].map(|classes| {
        let options =
            ["-ea", "-XX:TieredStopAtLevel=1", "-cp", &format!("{classes}:{jars}"), "Main"];
        let output = Ran::of(sandbox.command("java").args(options)).ok().stdout;
        output
            .lines()
            .filter_map(|line| line.strip_prefix("# "))
            .map(String::from)
            .collect::<Vec<_>>()
    });
    assert_eq!([original.len(), mutant.len()], [expected.len(); 2]);
    for ((pair, wanted), (ours, theirs)) in expected.into_iter().zip(original.iter().zip(&mutant)) {
        let is_right = (ours != theirs) == pair.differs() && wanted.is_none_or(|it| it == ours);
        assert!(is_right, "{}: the original gives {ours}, and the mutant {theirs}", pair.name);
    }
}

#[test]
fn an_exception_is_more_than_its_class() {
    check("exceptions.txt");
}

#[test]
fn a_test_may_override_assert_and_lock() {
    check("tests.txt");
}

#[test]
fn a_proof_lists_what_it_assumes() {
    check("assumptions.txt");
}

#[test]
fn the_library_is_not_guessed() {
    check("library.txt");
}

#[test]
fn contracts_prove_what_they_promise_and_no_more() {
    check("contracts.txt");
}

#[test]
fn a_call_changes_only_what_has_escaped() {
    check("objects.txt");
}

#[test]
fn tests_of_classes_and_conversions_are_exact() {
    check("classes.txt");
}

#[test]
fn a_change_is_proved_from_the_inside_out() {
    check_with("near_the_change.txt", PROOFS_ALONE);
}

#[test]
fn private_fields_keep_invariants_or_never_show() {
    check_with("invariants.txt", PROOFS_ALONE);
}

#[test]
fn types_are_not_guessed() {
    check("types.txt");
}

#[test]
fn a_field_is_constant_only_if_it_surely_is() {
    check("constants.txt");
}

#[test]
fn a_closure_is_judged_as_a_method() {
    check("closures.txt");
}
