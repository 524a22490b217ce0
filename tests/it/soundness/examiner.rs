//! Has eqmut judge programs, and checks what it claims on a JVM and with Z3.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::second_solver;
use super::subject::{Fault, Subject, text};
use super::tally::Tally;
use crate::jvm::{Jvm, printed};
use crate::support::{Ran, Sandbox, results};

/// Each way of judging, and its share of the source lines. With no trial runs the prover also gets
/// the killable mutants, so nothing hides a wrong proof.
const WAYS: [(&str, &str); 3] =
    [("", "0/1"), ("--solver-only --proofs-first", "0/6"), ("--solver-only --solver z3", "1/48")];

pub struct Examiner {
    eqmut: PathBuf,
    jvm: Jvm,
    pub tally: Tally,
}

impl Examiner {
    pub fn new(eqmut: PathBuf) -> Examiner {
        Examiner { eqmut, jvm: Jvm::start(), tally: Tally::default() }
    }

    pub fn examine_all(&mut self, mut subjects: Vec<Subject>, operators: &str) -> Vec<Fault> {
        let mut faults = Vec::new();
        for (flags, share) in WAYS {
            faults.extend(self.judge(
                &Sandbox::new(),
                &mut subjects,
                flags,
                &format!("--shard {share} --operators {operators}"),
            ));
        }
        let on_jvm = self.check_on_jvm(&subjects);
        [on_jvm.unwrap_or_else(|errors| panic!("javac refuses a mutant:\n{errors}")), faults]
            .concat()
    }

    /// Judges the mutants that one operator makes of one line, in every way. `None` if the source
    /// does not compile.
    pub fn examine_line(
        &mut self,
        subject: Subject,
        line: usize,
        operator: &str,
    ) -> Option<Vec<Fault>> {
        self.jvm.compile(std::slice::from_ref(&subject.source)).ok()?;
        let (class, code) = (&subject.class, subject.source.lines().nth(line - 1)?);
        let diff = format!("+++ b/{class}.java\n@@ -0,0 +{line},1 @@\n+{code}\n");
        let (mut subjects, mut faults) = ([subject], Vec::new());
        for (flags, _) in WAYS {
            let sandbox = Sandbox::new();
            sandbox.write("line.diff", &diff);
            let scope = format!("--in-diff line.diff --operators {operator}");
            faults.extend(self.judge(&sandbox, &mut subjects, flags, &scope));
        }
        Some([self.check_on_jvm(&subjects).ok()?, faults].concat())
    }

    /// Adds eqmut's results to the subjects' claims, and gives those whose queries Z3 disputes.
    fn judge(
        &mut self,
        sandbox: &Sandbox,
        subjects: &mut [Subject],
        flags: &'static str,
        scope: &str,
    ) -> Vec<Fault> {
        subjects.iter().for_each(|it| sandbox.write(&format!("src/{}.java", it.class), &it.source));
        let arguments = format!(
            "check src --format json --jobs 1 --timeout 0.15 --models models --keep-smtlib {flags} {scope}"
        );
        let mut command = sandbox.command(self.eqmut.to_str().unwrap());
        let report = Ran::of(command.args(arguments.split_whitespace()).args([
            "--reflection",
            "--jvm",
            "off",
        ]))
        .json();
        let (mut queries, mut scripts) = (Vec::new(), Vec::new());
        for claim in results(&report) {
            self.tally.mutants += u64::from(flags.is_empty());
            *self.tally.verdicts.entry((flags, text(claim, "verdict").into())).or_default() += 1;
            let index = subjects.iter().position(|it| claim["class"] == it.class).unwrap();
            subjects[index].claims.push(claim.clone());
            if claim["verdict"] == "equivalent" && claim["decided_by"] == "minion" {
                for (name, script) in kept_queries(&sandbox.path(text(claim, "model")), claim) {
                    queries.push((index, claim, name));
                    scripts.push(script);
                }
            }
        }
        let mut faults = Vec::new();
        for ((index, claim, name), opinion) in
            queries.into_iter().zip(second_solver::check(&scripts))
        {
            self.tally.queries += 1;
            self.tally.confirmed_queries += u64::from(opinion == Some(true));
            if opinion == Some(false) {
                faults.push(subjects[index].fault(claim, format!("Z3 disagrees on {name}")));
            }
        }
        faults
    }

    /// Fails with javac's errors.
    pub fn check_on_jvm(&mut self, subjects: &[Subject]) -> Result<Vec<Fault>, String> {
        self.jvm.compile(&subjects.iter().map(Subject::with_mutants).collect::<Vec<_>>())?;
        let mut faults = Vec::new();
        for subject in subjects {
            for claim in &subject.claims {
                let checked = match claim["witness"].is_object() {
                    true => self.replay(subject, claim),
                    false if claim["verdict"] == "equivalent" => self.try_inputs(subject, claim),
                    false => Ok(()),
                };
                faults.extend(checked.err().map(|evidence| subject.fault(claim, evidence)));
            }
        }
        Ok(faults)
    }

    fn replay(&mut self, subject: &Subject, claim: &Value) -> Result<(), String> {
        self.tally.witnesses += 1;
        let (class, witness) = (&subject.class, &claim["witness"]);
        let original = self.jvm.confirm(class, &subject.entry(), witness, &witness["original"])?;
        let mutant =
            self.jvm.confirm(class, &subject.mutant_entry(claim), witness, &witness["mutant"])?;
        // Where neither ends, each has shown only as much output as the witness names.
        let [ours, theirs] = [&original, &mutant].map(printed);
        let may_run_alike = [&original, &mutant].iter().all(|side| side["running"] == true)
            && (ours.starts_with(theirs) || theirs.starts_with(ours));
        // As text, since `0.0` equals `-0.0` as a JSON number.
        match may_run_alike || format!("{original}") == format!("{mutant}") {
            true => Err(format!("on the JVM both give {original}")),
            false => Ok(()),
        }
    }

    fn try_inputs(&mut self, subject: &Subject, claim: &Value) -> Result<(), String> {
        let entries = [subject.entry(), subject.mutant_entry(claim)];
        let request =
            json!({"class": subject.class, "compare": entries, "constants": subject.constants()});
        let answer = self.jvm.ask(&request);
        self.tally.proofs += 1;
        self.tally.inputs += answer["inputs"].as_u64().ok_or_else(|| answer.to_string())?;
        self.tally.exhausted += u64::from(answer["all"] == true);
        if let Some(difference) = answer.get("difference") {
            return Err(format!("the JVM tells them apart: {difference}"));
        }
        let contradicts =
            |other: &&Value| other["id"] == claim["id"] && other["witness"].is_object();
        match subject.claims.iter().find(contradicts) {
            Some(other) => {
                Err(format!("{} finds the witness {}", other["decided_by"], other["witness"]))
            }
            None => Ok(()),
        }
    }
}

/// The name and text of each query about a mutant that MINION answered, found beside one of its models.
fn kept_queries(model: &Path, claim: &Value) -> Vec<(String, String)> {
    let prefix = format!("{}.", text(claim, "id"));
    let files = fs::read_dir(model.parent().unwrap()).unwrap().map(Result::unwrap);
    let queries = files.filter_map(|file| {
        let name = file.file_name().into_string().unwrap();
        let is_query = name.starts_with(&prefix) && name.ends_with(".smt2");
        is_query.then(|| (name, fs::read_to_string(file.path()).unwrap()))
    });
    queries.filter(|(_, script)| second_solver::has_status(script)).collect()
}
