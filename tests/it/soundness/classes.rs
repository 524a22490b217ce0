//! The campaign for classes: private state, inheritance, closures and collections, in several
//! packages. Random sequences of calls check each proof, and JUnit each kill.

mod campaign;
mod examiner;
mod grammar;
mod tally;

use std::time::Instant;

use serde_json::{Value, json};

use super::{assert_no_fault, setting};
use crate::support::{EQMUT, Sandbox};
use campaign::Campaign;
use examiner::{Examiner, Programs};

#[test]
fn no_verdict_is_false_in_a_short_slice() {
    let sandbox = Sandbox::new();
    let campaign = Campaign {
        eqmut: EQMUT.into(),
        first_seed: 0,
        mutants: 1,
        most_faults: usize::MAX,
        batch: 1,
        tested_share: Some(4),
        workers: 1,
        faults: sandbox.path("faults"),
    };
    let tally = campaign.run();
    assert_eq!(tally.faults, []);
    assert!(tally.proofs > 20 && tally.proofs_by_invariant > 0 && tally.kills > 10, "{tally}");
}

#[test]
fn every_generated_program_compiles() {
    let mut examiner = Examiner::new(EQMUT.into());
    for seed in 0..30 {
        let program = grammar::program(seed);
        examiner.load(&program).unwrap_or_else(|errors| panic!("{errors}"));
    }
}

const METER: &str = r#"package p0.app;
public class Meter {
  private int depth;
  private int hits;
  private final int[] marks = new int[1];
  public void visit(Runnable r) { int old = depth; depth = -1; try { r.run(); } finally { depth = old; } }
  public boolean isTop() { return depth == 0; }
  public void hit() { hits++; marks[0] = 7; }
  public int[] marks() { return marks; }
  public int size() { return 1; }
  public int area() { return size() * 2; }
  public void check(int a) { if (a < 0) throw new IllegalStateException("!" + a); }
  public Runnable later() { return () -> System.out.print(3); }
  public class Dial { public void turn() { hits += 2; } }
}
"#;

#[test]
fn the_sequences_see_what_a_test_may_see_and_no_more() {
    let programs = Programs::from([(0, [("p0/app/Meter.java".into(), METER.into())].into())]);
    let trusts_size = "No code outside the given files overrides or mocks `Meter.size()`.";
    let mut examiner = Examiner::new(EQMUT.into());
    for (old, new, assumes, is_false) in [
        ("depth == 0", "depth <= 0", None, true),
        ("depth == 0", "depth >= 0", None, false),
        ("hits++", "hits--", None, false),
        ("hits += 2;", "", None, false),
        ("= 7", "= 8", None, true),
        ("size() * 2", "2", None, true),
        ("size() * 2", "2", Some(trusts_size), false),
        ("\"!\" + a", "\"!\" + -a", None, true),
        ("print(3)", "print(4)", None, true),
    ] {
        let (line, text) = METER.lines().enumerate().find(|(_, it)| it.contains(old)).unwrap();
        let column = text.find(old).unwrap() + 1;
        let claim: Value = json!({"id": "X_1", "file": "src/p0/app/Meter.java", "class": "p0.app.Meter",
            "line": line + 1, "column": column, "end_line": line + 1, "end_column": column + old.len(),
            "replacement": new, "verdict": "equivalent", "assumes": Vec::from_iter(assumes)});
        let faults = examiner.check_proofs(&programs, &[claim]);
        assert_eq!(faults.len(), usize::from(is_false), "{old} => {new}");
    }
}

/// `make soundness-classes` runs this.
#[test]
#[ignore = "takes hours"]
fn campaign() {
    let (campaign, started) = (from_environment(), Instant::now());
    let tally = campaign.run();
    println!("{tally}in {:.0?}", started.elapsed());
    assert_no_fault(&tally.faults, &campaign.faults);
}

/// `make planted` runs this, on an eqmut with a fault in a proof.
#[test]
#[ignore = "needs a build with a planted fault"]
fn a_planted_fault_is_caught() {
    let proofs_only = || Campaign { batch: 1, tested_share: None, ..from_environment() };
    let tally = Campaign { most_faults: 1, ..proofs_only() }.run();
    let (seed, first) = tally.faults.first().expect("the campaign has missed the planted fault");
    let control = Campaign {
        eqmut: EQMUT.into(),
        first_seed: *seed,
        mutants: 1,
        workers: 1,
        ..proofs_only()
    };
    assert_eq!(control.run().faults, [], "the real eqmut fails on this program too");
    println!("caught within {} mutants of {} programs: {first}", tally.mutants, tally.programs);
}

fn from_environment() -> Campaign {
    Campaign {
        eqmut: std::env::var_os("SOUNDNESS_EQMUT").map_or(EQMUT.into(), Into::into),
        // Far enough apart that no two campaigns share a program.
        first_seed: setting::<u64>("SOUNDNESS_SEED") << 24,
        mutants: setting("SOUNDNESS_MUTANTS"),
        most_faults: usize::MAX,
        batch: 4,
        tested_share: Some(setting("SOUNDNESS_TESTED")).filter(|&share| share > 0),
        workers: std::thread::available_parallelism().map_or(1, usize::from),
        faults: setting("SOUNDNESS_FAULTS"),
    }
}
