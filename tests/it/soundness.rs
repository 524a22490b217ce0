//! Judges the mutants of generated programs, and checks each verdict from outside, on a JVM.

mod subject;

use std::collections::BTreeMap;
use std::env;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;

use serde_json::{Value, json};

use crate::jvm::{self, Jvm};
use crate::support::{Sandbox, results};
use subject::Subject;

#[test]
fn no_verdict_is_false_in_a_short_slice() {
    let tally = Campaign {
        first_seed: 0,
        mutants: 1,
        batch: 3,
        workers: 1,
        faults: Sandbox::new().path("faults"),
    }
    .run();
    assert_eq!(tally.faults, [""; 0]);
    assert!(tally.witnesses > 100 && tally.proofs > 0, "{tally:?}");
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
    let mut jvm = Jvm::start();
    jvm.compile(&[subject.with_mutants()]).unwrap();
    let holds = subject
        .claims
        .iter()
        .map(|claim| check(&mut jvm, &subject, claim, &mut Tally::default()).is_ok());
    assert_eq!(holds.collect::<Vec<_>>(), [true, false, false, false]);
}

/// `make soundness` runs this.
#[test]
#[ignore = "takes minutes"]
fn campaign() {
    let setting =
        |name| env::var(name).unwrap_or_else(|_| panic!("set {name}, or use `make soundness`"));
    let number =
        |name| setting(name).parse::<u64>().unwrap_or_else(|_| panic!("{name} is not a number"));
    let campaign = Campaign {
        // Far enough apart that no two campaigns share a program.
        first_seed: number("SOUNDNESS_SEED") << 24,
        mutants: number("SOUNDNESS_MUTANTS"),
        batch: 12,
        workers: std::thread::available_parallelism().map_or(1, usize::from),
        faults: setting("SOUNDNESS_FAULTS").into(),
    };
    let started = Instant::now();
    let tally = campaign.run();
    println!(
        "{} mutants of {} programs in {:.0?}",
        tally.mutants,
        tally.programs,
        started.elapsed()
    );
    for ((flags, verdict), count) in &tally.verdicts {
        println!("{count:>8}  {verdict:<12} {flags}");
    }
    println!("{} witnesses replayed on a JVM", tally.witnesses);
    println!("{} `equivalent` verdicts tried on {} JVM inputs", tally.proofs, tally.inputs);
    assert!(
        tally.faults.is_empty(),
        "false verdicts, kept in {}:\n{}",
        campaign.faults.display(),
        tally.faults.join("\n")
    );
    println!("no false verdict");
}

struct Campaign {
    first_seed: u64,
    /// It stops at the first batch after this many.
    mutants: u64,
    /// The programs that share one run of eqmut, and one of javac.
    batch: u64,
    workers: usize,
    /// Where each faulty pair is saved.
    faults: PathBuf,
}

#[derive(Debug, Default)]
struct Tally {
    programs: u64,
    mutants: u64,
    /// By flags and verdict.
    verdicts: BTreeMap<(&'static str, String), u64>,
    witnesses: u64,
    proofs: u64,
    inputs: u64,
    faults: Vec<String>,
}

/// Each judges a share of the mutants again. With no trial runs, the solver finds every witness.
const SECOND_OPINIONS: [&str; 2] =
    ["--solver z3 --solver-only --shard 0/24", "--solver-only --shard 1/24"];

impl Campaign {
    fn run(&self) -> Tally {
        let total = Mutex::new(Tally::default());
        let next_batch = || {
            let mut total = total.lock().unwrap();
            let first = self.first_seed + total.programs;
            (total.mutants < self.mutants).then(|| {
                total.programs += self.batch;
                first..first + self.batch
            })
        };
        std::thread::scope(|scope| {
            for _ in 0..self.workers {
                scope.spawn(|| {
                    let mut jvm = Jvm::start();
                    while let Some(seeds) = next_batch() {
                        let tally = run_batch(&mut jvm, seeds, &self.faults);
                        total.lock().unwrap().add(tally);
                    }
                });
            }
        });
        total.into_inner().unwrap()
    }
}

fn run_batch(jvm: &mut Jvm, seeds: Range<u64>, faults: &Path) -> Tally {
    let generate = |seed| Subject::new(format!("P{seed}"), jvm::generator::class(seed));
    let mut subjects: Vec<Subject> = seeds.map(generate).collect();
    let mut tally = Tally::default();
    tally.mutants = judge(&mut subjects, "", &mut tally);
    for flags in SECOND_OPINIONS {
        judge(&mut subjects, flags, &mut tally);
    }
    let sources: Vec<String> = subjects.iter().map(Subject::with_mutants).collect();
    jvm.compile(&sources).unwrap_or_else(|errors| panic!("javac refuses a mutant:\n{errors}"));
    for subject in &subjects {
        for claim in &subject.claims {
            if let Err(fault) = check(jvm, subject, claim, &mut tally) {
                tally.faults.push(subject.save(claim, &fault, faults));
            }
        }
    }
    tally
}

/// Adds eqmut's results to the subjects' claims, and counts them.
fn judge(subjects: &mut [Subject], flags: &'static str, tally: &mut Tally) -> u64 {
    let sandbox = Sandbox::new();
    subjects.iter().for_each(|it| sandbox.write(&format!("src/{}.java", it.class), &it.source));
    let report = sandbox.json(&format!("check src --jobs 1 --timeout 0.15 {flags}"));
    for result in results(&report) {
        *tally.verdicts.entry((flags, result["verdict"].as_str().unwrap().into())).or_default() +=
            1;
        let subject = subjects.iter_mut().find(|subject| result["class"] == subject.class);
        subject.unwrap().claims.push(result.clone());
    }
    results(&report).len() as u64
}

fn check(jvm: &mut Jvm, subject: &Subject, claim: &Value, tally: &mut Tally) -> Result<(), String> {
    let (class, entries) = (&subject.class, [subject.entry(), subject.mutant_entry(claim)]);
    let witness = &claim["witness"];
    if witness.is_object() {
        tally.witnesses += 1;
        let original = jvm.confirm(class, &entries[0], witness, &witness["original"])?;
        let mutant = jvm.confirm(class, &entries[1], witness, &witness["mutant"])?;
        // As text, since `0.0` equals `-0.0` as a JSON number.
        if format!("{original}") == format!("{mutant}") {
            return Err(format!("on the JVM both give {original}"));
        }
    } else if claim["verdict"] == "equivalent" {
        let contradicts =
            |other: &&Value| other["id"] == claim["id"] && other["witness"].is_object();
        let answer =
            jvm.ask(&json!({"class": class, "compare": entries, "constants": subject.constants()}));
        tally.proofs += 1;
        tally.inputs += answer["inputs"].as_u64().ok_or_else(|| answer.to_string())?;
        if let Some(difference) = answer.get("difference") {
            return Err(format!("the JVM tells them apart: {difference}"));
        }
        if let Some(other) = subject.claims.iter().find(contradicts) {
            return Err(format!("{} finds the witness {}", other["decided_by"], other["witness"]));
        }
    }
    Ok(())
}

impl Tally {
    fn add(&mut self, batch: Tally) {
        self.mutants += batch.mutants;
        self.witnesses += batch.witnesses;
        self.proofs += batch.proofs;
        self.inputs += batch.inputs;
        self.faults.extend(batch.faults);
        for (key, count) in batch.verdicts {
            *self.verdicts.entry(key).or_default() += count;
        }
        eprintln!("{} mutants, {} false verdicts", self.mutants, self.faults.len());
    }
}
