//! Judges the mutants of generated programs, and checks each verdict from outside.

mod campaign;
mod classes;
mod examiner;
mod second_solver;
mod shrink;
mod subject;
mod tally;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};

use crate::support::{EQMUT, Ran, Sandbox, checkout};
use campaign::Campaign;
use examiner::Examiner;
use subject::Subject;

#[test]
fn no_verdict_is_false_in_a_short_slice() {
    let tally = Campaign {
        eqmut: EQMUT.into(),
        operators: "all".into(),
        first_seed: 0,
        mutants: 1,
        most_faults: usize::MAX,
        batch: 3,
        workers: 1,
        faults: Sandbox::new().path("faults"),
    }
    .run();
    assert_eq!(tally.faults, []);
    assert!(tally.witnesses > 100 && tally.proofs > 0 && tally.confirmed_queries > 0, "{tally}");
}

#[test]
fn a_false_verdict_is_caught() {
    let source = "public class P0 {\n  static int m0(byte a) {\n    return a / 2;\n  }\n}\n";
    let mut subject = Subject::new("P0".into(), source.into());
    let claim = |verdict: &str, witness: Value| {
        json!({"id": "AORB_1", "method": "m0", "line": 3, "column": 12, "end_line": 3, "end_column": 17,
            "replacement": "a >> 1", "verdict": verdict, "witness": witness})
    };
    let witness = |a: i32, original: i32, mutant: i32| json!({"args": [a], "fields": {}, "original": {"returns": original}, "mutant": {"returns": mutant}});
    subject.claims = vec![
        claim("killable", witness(-1, 0, -1)),
        claim("killable", witness(-1, 0, 7)),
        claim("killable", witness(2, 1, 1)),
        claim("equivalent", Value::Null),
    ];
    let faults = Examiner::new(EQMUT.into()).check_on_jvm(&[subject.clone()]).unwrap();
    assert_eq!(
        faults.iter().map(|fault| &fault.claim).collect::<Vec<_>>(),
        Vec::from_iter(&subject.claims[1..])
    );
}

#[test]
fn a_stuck_side_that_never_ends_is_held_to_its_output() {
    let source = "public class P0 {\n  static void m0() {\n    for (int i = 0; i < 1; i++) { /*step*/ if (i > -3) System.out.print(i); }\n  }\n}\n";
    let mut subject = Subject::new("P0".into(), source.into());
    let claim = |prints: &str| {
        json!({"id": "AORS_1", "method": "m0", "line": 3, "column": 28, "end_line": 3, "end_column": 31,
            "replacement": "i--", "verdict": "killable", "witness": {"args": [], "fields": {},
            "original": {"returns": null, "prints": "0"}, "mutant": {"stuck": "", "prints": prints}}})
    };
    subject.claims = vec![claim("0-1"), claim("0-2")];
    let faults = Examiner::new(EQMUT.into()).check_on_jvm(&[subject.clone()]).unwrap();
    assert_eq!(Vec::from_iter(faults.iter().map(|fault| &fault.claim)), [&subject.claims[1]]);
}

#[test]
fn a_query_on_which_z3_disagrees_is_caught() {
    let script = |status| {
        format!(
            "(declare-fun a () Bool)\n(define-fun b () Bool (not a))\n(assert b)\n(set-info :status {status})\n(check-sat)\n"
        )
    };
    let opinions = second_solver::check(&[script("sat"), script("unsat"), script("sat")]);
    assert_eq!(opinions, [Some(true), Some(false), Some(true)]);
}

#[test]
fn shrinking_keeps_only_what_a_fault_needs() {
    let source = "class P0 {\n  int m0(int a) {\n    a++;\n    if (a > 0) {\n      a--;\n    } else {\n      a = 0;\n    }\n    while (a > 1) {\n      a >>= 1;\n      a /= 2;\n    }\n    return a;\n  }\n}\n";
    let is_faulty = |source: &str, _: &_| source.contains("return") && source.contains("while");
    let (smallest, lines) = shrink::smallest(source, 11..=11, is_faulty);
    assert_eq!(
        smallest,
        "class P0 {\n  int m0(int a) {\n    while (a > 1) {\n      a /= 2;\n    }\n    return a;\n  }\n}\n"
    );
    assert_eq!(lines, 4..=4);
}

/// `make planted` builds with this patch, which would otherwise go stale unnoticed.
#[test]
fn the_planted_faults_still_apply() {
    let mut patch = Command::new("patch");
    patch.args(["--dry-run", "-p1", "-i", "tests/data/planted.patch"]).current_dir(checkout(""));
    Ran::of(&mut patch).ok();
}

/// `make soundness` runs this.
#[test]
#[ignore = "takes minutes"]
fn campaign() {
    let (campaign, started) = (from_environment(), Instant::now());
    let tally = campaign.run();
    println!("{tally}in {:.0?}", started.elapsed());
    assert_no_fault(&tally.faults, &campaign.faults);
}

fn assert_no_fault(faults: &[(u64, String)], folder: &Path) {
    let faults = Vec::from_iter(faults.iter().map(|(_, fault)| fault.as_str()));
    let folder = folder.display();
    assert!(faults.is_empty(), "false verdicts, kept in {folder}:\n{}", faults.join("\n"));
    println!("no false verdict");
}

/// `make planted` runs this, on an eqmut with a fault.
#[test]
#[ignore = "needs a build with a planted fault"]
fn a_planted_fault_is_caught() {
    let eqmut = setting("SOUNDNESS_EQMUT");
    let tally = Campaign { eqmut, most_faults: 1, ..from_environment() }.run();
    let (seed, first) = tally.faults.first().expect("the campaign has missed the planted fault");
    let control =
        Campaign { first_seed: *seed, mutants: 1, batch: 1, workers: 1, ..from_environment() };
    assert_eq!(control.run().faults, [], "the real eqmut fails on this program too");
    println!("caught within {} mutants of {} programs: {first}", tally.mutants, tally.programs);
}

fn from_environment() -> Campaign {
    Campaign {
        eqmut: EQMUT.into(),
        operators: setting("SOUNDNESS_OPERATORS"),
        // Far enough apart that no two campaigns share a program.
        first_seed: setting::<u64>("SOUNDNESS_SEED") << 24,
        mutants: setting("SOUNDNESS_MUTANTS"),
        most_faults: usize::MAX,
        batch: 12,
        workers: std::thread::available_parallelism().map_or(1, usize::from),
        faults: setting::<PathBuf>("SOUNDNESS_FAULTS"),
    }
}

fn setting<T: std::str::FromStr>(name: &str) -> T {
    let text = env::var(name).unwrap_or_else(|_| panic!("set {name}, or use `make soundness`"));
    text.parse().unwrap_or_else(|_| panic!("{name} cannot be `{text}`"))
}
