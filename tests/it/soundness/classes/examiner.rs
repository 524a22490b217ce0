//! Has eqmut judge programs, and checks its proofs with random sequences and its kills with JUnit.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::tally::Tally;
use crate::jvm::Jvm;
use crate::soundness::subject::text;
use crate::support::{Ran, Sandbox, results};
use crate::verify::{mutated, verify};

/// With no trial runs and no JVM, no kill comes before a proof that is wrong.
const PROOFS_ALONE: &str = "--solver-only --proofs-first --jvm off --nd-max 2 --timeout 0.2";
const WITH_TESTS: &str = "--jvm on --timeout 0.3 --out out";
const STEP_COUNTER: &str = "package z; public class Z { static int steps;
    public static void s() { if (++steps > 1_000_000) throw new Error(); } }";

/// The text of each file, by its path.
pub type Program = BTreeMap<String, String>;
/// By their seeds.
pub type Programs = BTreeMap<u64, Program>;

pub struct Examiner {
    eqmut: PathBuf,
    jvm: Jvm,
    /// The one that the JVM holds.
    loaded: Program,
    pub tally: Tally,
}

/// A result of eqmut's that does not hold.
pub struct Fault {
    claim: Value,
    evidence: String,
}

impl Examiner {
    pub fn new(eqmut: PathBuf) -> Examiner {
        let (loaded, tally) = Default::default();
        Examiner { eqmut, jvm: Jvm::running("Sequences"), loaded, tally }
    }

    pub fn examine(&mut self, programs: &Programs, tested_share: Option<u64>) -> Vec<Fault> {
        let sandbox = Sandbox::new();
        for (path, source) in programs.values().flatten() {
            sandbox.write(&format!("src/{path}"), source);
        }
        let (mut proofs, mut faults) = (Vec::new(), Vec::new());
        for seed in programs.keys() {
            let claims = self.judge(&sandbox, &format!("src/p{seed}"), PROOFS_ALONE);
            self.tally.mutants += claims.len() as u64;
            proofs.extend(claims.into_iter().filter(is_proof));
        }
        if let Some(share) = tested_share {
            let claims = self.judge(&sandbox, &format!("src --shard 0/{share}"), WITH_TESTS);
            faults = self.check_kills(&sandbox, programs, &claims);
            for claim in claims {
                match proofs.iter().find(|proof| name(proof) == name(&claim)) {
                    None if is_proof(&claim) => proofs.push(claim),
                    Some(proof) if claim["witness"].is_object() && !trusts_a_method(proof) => {
                        let evidence = format!("it has the test {}", claim["witness"]["steps"]);
                        faults.push(Fault { claim: proof.clone(), evidence });
                    }
                    _ => {}
                }
            }
        }
        faults.extend(self.check_proofs(programs, &proofs));
        faults
    }

    fn judge(&mut self, sandbox: &Sandbox, scope: &str, way: &'static str) -> Vec<Value> {
        let arguments = format!("check {scope} {way} --format json --jobs 1");
        let mut command = sandbox.command(self.eqmut.to_str().unwrap());
        let report = Ran::of(command.args(arguments.split(' '))).json();
        assert!(report.get("warnings").is_none(), "{}", report["warnings"]);
        for claim in results(&report) {
            *self.tally.verdicts.entry((way, text(claim, "verdict").into())).or_default() += 1;
            let reason = claim["reason"].as_str().unwrap_or_default();
            assert!(!reason.contains("internal error"), "{claim}");
        }
        results(&report).to_vec()
    }

    pub fn check_proofs(&mut self, programs: &Programs, proofs: &[Value]) -> Vec<Fault> {
        let faults = proofs.iter().filter_map(|claim| {
            let answer = self.try_sequences(programs, claim);
            let says = |key: &str, words| u64::from(claim[key].to_string().contains(words));
            self.tally.proofs += 1;
            self.tally.proofs_by_invariant += says("reason", "invariant of");
            self.tally.proofs_by_hidden_field += says("reason", "never show");
            self.tally.proofs_by_contract += says("assumes", "keeps its contract");
            self.tally.calls += answer["calls"].as_u64().unwrap();
            let evidence = format!("calls tell them apart\n{}", answer["difference"].as_str()?);
            Some(Fault { claim: claim.clone(), evidence })
        });
        faults.collect()
    }

    fn check_kills(
        &mut self,
        sandbox: &Sandbox,
        programs: &Programs,
        claims: &[Value],
    ) -> Vec<Fault> {
        let kills = Vec::from_iter(claims.iter().filter(|claim| claim["witness"].is_object()));
        if kills.is_empty() {
            return Vec::new();
        }
        let run_tests = || {
            let verified = verify(&sandbox.path(""), Path::new("src"), Path::new("out"), "");
            verified.unwrap_or_else(|errors| panic!("{errors}\n{:?}", programs.keys()))
        };
        let (verified, mut faults) = (run_tests(), Vec::new());
        let with_step_limit = LazyCell::new(|| {
            limit_steps(sandbox, programs);
            run_tests()
        });
        for claim in kills {
            match verified.is_killed.get(&name(claim)) {
                None => self.tally.kills_without_test += 1,
                Some(true) => {
                    self.tally.kills += 1;
                    let is_found = self.try_sequences(programs, claim)["difference"].is_string();
                    self.tally.kills_found_again += u64::from(is_found);
                }
                // A counter that wraps around may end its loop within the test's seconds.
                Some(false)
                    if claim["verdict"] == "diverges"
                        && with_step_limit.is_killed[&name(claim)] =>
                {
                    self.tally.divergences_that_end += 1;
                }
                Some(false) => {
                    let failures = verified.failures.join("\n");
                    let evidence = format!("its test does not kill it\n{failures}");
                    faults.push(Fault { claim: claim.clone(), evidence });
                }
            }
        }
        faults
    }

    fn try_sequences(&mut self, programs: &Programs, claim: &Value) -> Value {
        let (program, path) = (&programs[&seed(claim)], path(claim));
        self.load(program).unwrap_or_else(|errors| panic!("{errors}"));
        let assumes = claim["assumes"].as_array().cloned().unwrap_or_default();
        let mutant = json!({path: mutated(&program[path], claim)});
        let answer =
            (self.jvm).ask(&json!({"mutant": mutant, "class": claim["class"], "assumes": assumes}));
        assert!(answer.get("refused").is_none(), "{answer}\n{claim}");
        answer
    }

    /// Fails with javac's errors.
    pub fn load(&mut self, program: &Program) -> Result<(), String> {
        if self.loaded != *program {
            let answer = self.jvm.ask(&json!({"original": program}));
            answer["refused"].as_str().map_or(Ok(()), Err)?;
            self.loaded.clone_from(program);
        }
        Ok(())
    }
}

impl Fault {
    /// Writes both sides' sources, and gives the program's seed and the fault in a line.
    pub fn save(&self, programs: &Programs, folder: &Path) -> (u64, String) {
        let Fault { claim, evidence } = self;
        let folder = folder.join(name(claim));
        for (file, source) in &programs[&seed(claim)] {
            let mutant = if file == path(claim) { &mutated(source, claim) } else { source };
            for (side, source) in [("original", source), ("mutant", mutant)] {
                let file = folder.join(side).join(file);
                fs::create_dir_all(file.parent().unwrap()).unwrap();
                fs::write(file, source).unwrap();
            }
        }
        fs::write(folder.join("fault.txt"), format!("{evidence}\n\n{claim:#}\n")).unwrap();
        let summary = evidence.lines().next().unwrap();
        (seed(claim), format!("{}: {}, but {summary}", name(claim), text(claim, "verdict")))
    }
}

/// Makes a run fail once it has met the step rule. No column moves, so the claims' edits still fit.
fn limit_steps(sandbox: &Sandbox, programs: &Programs) {
    sandbox.write("src/z/Z.java", STEP_COUNTER);
    for (path, source) in programs.values().flatten() {
        sandbox.write(&format!("src/{path}"), source.replace("/*step*/", "z.Z.s();"));
    }
}

fn is_proof(claim: &Value) -> bool {
    claim["verdict"] == "equivalent"
}

/// A test may then contradict the proof, by overriding that method.
fn trusts_a_method(proof: &Value) -> bool {
    proof["assumes"].to_string().contains("overrides or mocks")
}

/// `package.Class.id`
fn name(claim: &Value) -> String {
    format!("{}.{}", text(claim, "class"), text(claim, "id"))
}

fn path(claim: &Value) -> &str {
    text(claim, "file").strip_prefix("src/").unwrap()
}

fn seed(claim: &Value) -> u64 {
    path(claim)[1..].split('/').next().unwrap().parse().unwrap()
}
