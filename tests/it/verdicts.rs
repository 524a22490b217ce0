//! The pairs in `tests/data/pairs` get their known verdicts, and each witness holds on a JVM.
//!
//! A pair is a header, `== name | verdict [| assumption]`, and the body of a class whose method
//! `f` is compared. `«old ¦ new»` marks the change. Fields are inputs and outputs, as in the paper.

use std::fs;

use serde_json::Value;

use crate::jvm::Jvm;
use crate::support::{Sandbox, checkout, results};

struct Pair {
    name: String,
    verdict: String,
    assumption: Option<String>,
    body: String,
}

impl Pair {
    fn all() -> Vec<Pair> {
        let mut files: Vec<_> = fs::read_dir(checkout("tests/data/pairs"))
            .unwrap()
            .map(|file| file.unwrap().path())
            .collect();
        files.sort();
        let texts: Vec<String> =
            files.iter().map(|file| fs::read_to_string(file).unwrap()).collect();
        let pairs = texts.iter().flat_map(|text| text.split("\n== ").skip(1)).map(|block| {
            let (header, body) = block.split_once('\n').unwrap();
            let mut fields = header.splitn(3, " | ").map(str::to_owned);
            let (name, verdict) = (fields.next().unwrap(), fields.next().unwrap());
            Pair { name, verdict, assumption: fields.next(), body: body.to_owned() }
        });
        pairs.collect()
    }

    fn class(&self, side: usize) -> String {
        format!("C_{}_{side}", self.name.replace('-', "_"))
    }

    fn source(&self, side: usize) -> String {
        let mut parts = self.body.split('«');
        let mut body = parts.next().unwrap().to_owned();
        for (change, rest) in parts.map(|part| part.split_once('»').unwrap()) {
            body += change.split('¦').nth(side).unwrap().trim();
            body += rest;
        }
        format!("public class {} {{\n{body}\n}}\n", self.class(side))
    }

    fn judge(&self, flags: &str) -> Value {
        let sandbox = Sandbox::new();
        sandbox.write("A.java", self.source(0));
        sandbox.write("B.java", self.source(1));
        let patience = if flags.contains("--timeout") { "" } else { "--timeout 120" };
        let command = format!(
            "compare A.java B.java --method f --reflection --jvm off --format json {flags} {patience}"
        );
        let mut arguments: Vec<&str> = command.split_whitespace().collect();
        arguments.extend(self.assumption.iter().flat_map(|assumption| ["--assume", assumption]));
        results(&sandbox.eqmut_args(&arguments).json())[0].clone()
    }
}

/// Judges every pair, and returns what `is_right` or the JVM objects to.
fn faults(flags: &str, is_right: impl Fn(&Pair, &str) -> bool) -> Vec<String> {
    let (pairs, mut jvm) = (Pair::all(), Jvm::start());
    assert!(pairs.len() > 100);
    jvm.compile(
        &pairs.iter().flat_map(|pair| [pair.source(0), pair.source(1)]).collect::<Vec<_>>(),
    )
    .unwrap();
    let mut faults = Vec::new();
    for pair in &pairs {
        let result = pair.judge(flags);
        let (verdict, witness) = (result["verdict"].as_str().unwrap(), &result["witness"]);
        if !is_right(pair, verdict) {
            faults.push(format!("{}: {verdict} {}", pair.name, result["reason"]));
        }
        // These sources count no steps, so the harness could not stop an endless run.
        let sides = [&witness["original"], &witness["mutant"]].into_iter().enumerate();
        for (side, outcome) in
            sides.filter(|(_, outcome)| outcome.is_object() && outcome["running"] != true)
        {
            faults.extend(jvm.confirm(&pair.class(side), "f", witness, outcome).err());
        }
    }
    faults
}

fn differs(verdict: &str) -> bool {
    matches!(verdict, "killable" | "diverges")
}

fn does_not_contradict(pair: &Pair, verdict: &str) -> bool {
    if pair.verdict == "equivalent" { !differs(verdict) } else { verdict != "equivalent" }
}

#[test]
fn the_default_mode_decides_every_pair() {
    assert_eq!(faults("", |pair, verdict| verdict == pair.verdict), [""; 0]);
}

/// With no trial runs, nothing hides a proof that is wrong.
#[test]
fn minion_alone_proves_the_equivalent_pairs_and_no_other() {
    let is_right =
        |pair: &Pair, verdict: &str| (pair.verdict == "equivalent") == (verdict == "equivalent");
    for flags in ["--solver-only", "--solver-only --proofs-first"] {
        assert_eq!(faults(flags, is_right), [""; 0], "{flags}");
    }
}

#[test]
fn z3_contradicts_no_pair() {
    assert_eq!(
        faults("--solver-only --solver z3 --nd-max 4 --timeout 2", does_not_contradict),
        [""; 0]
    );
}

#[test]
fn the_papers_algorithm_contradicts_no_pair() {
    assert_eq!(faults("--paper --nd-max 3 --timeout 2", does_not_contradict), [""; 0]);
}

#[test]
fn each_proof_says_why() {
    let pairs = Pair::all();
    for (name, reason) in [
        ("last-use-increment", "`twice` is not read again"),
        ("floor-at-zero", "differs only when `quota == 0`, where both give 0"),
        ("times-minus-one", "`(a + b) / -1` always equals `(a + b) * -1` there"),
        (
            "index-reaches-length",
            "differs only when `i > v.length`, which never holds there (by induction over the loop at line 2)",
        ),
    ] {
        assert_eq!(
            pairs.iter().find(|pair| pair.name == name).unwrap().judge("")["reason"],
            reason
        );
    }
}

fn judge_one(body: &str, assumption: Option<&str>, flags: &str) -> Value {
    let (name, verdict) = ("one".to_owned(), String::new());
    Pair { name, verdict, assumption: assumption.map(str::to_owned), body: body.to_owned() }
        .judge(flags)
}

#[test]
fn bounds_that_admit_no_run_are_not_a_result() {
    let long_loop =
        "static int f(int n) { int s = 0; for (int i = 0; i «< ¦ !=» 9; i++) s += n; return s; }";
    assert_eq!(judge_one(long_loop, None, "--paper")["verdict"], "unknown");
    let plain = "static int f(int n) { return n «+ ¦ -» 1; }";
    assert_eq!(judge_one(plain, Some("n < 0 && n > 0"), "")["verdict"], "unknown");
}

#[test]
fn a_search_that_proves_nothing_states_its_bounds() {
    let late = "static int f(int n) { int s = 0; for (int i = 0; i < n; i++) s «+= ¦ -=» i / 50; return s; }";
    let result = judge_one(late, None, "--solver-only --nd-max 8");
    assert_eq!(
        (&result["verdict"], &result["bounds"]["nd"]),
        (&"bounded".into(), &8.into()),
        "{result}"
    );
}

#[test]
fn mutants_that_behave_alike_are_duplicates() {
    let sandbox = Sandbox::new();
    sandbox.write("C.java", "class C { static int f(int a) { return a + 1; } }");
    let report = sandbox.json("check C.java --operators AORB");
    let result =
        |text: &str| results(&report).iter().find(|result| result["replacement"] == text).unwrap();
    assert_eq!(result("a / 1")["duplicate_of"], result("a * 1")["id"]);
    assert!(["a * 1", "a % 1", "a - 1"].iter().all(|text| result(text)["duplicate_of"].is_null()));
}

#[test]
fn a_solution_that_cannot_be_replayed_is_not_sought_again_and_again() {
    let sandbox = Sandbox::new();
    let class = "class C { interface Ranked { default int ordinal() { return 7; } }
        enum Size implements Ranked { SMALL }
        static int f() { Ranked r = Size.SMALL; return r.ordinal(); } }";
    sandbox.write("A.java", class);
    sandbox.write("B.java", class.replace("r.ordinal()", "7"));
    sandbox.eqmut("compare A.java B.java --method f --jvm off --models models").ok();
    assert!((1..20).contains(&sandbox.files("models").len()));
}
