//! eqmut's verdicts on MutantBench's Java mutants, against the labels that people gave them.

mod dataset;
mod javac;
mod patch;
mod report;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use eqmut::Verdict;
use rayon::prelude::*;

use crate::binary::{Eqmut, Refused};
use crate::files;
use dataset::Mutant;

#[derive(Args)]
pub struct Arguments {
    /// A checkout of MutantBench
    data: PathBuf,
    /// The programs to judge, such as Triangle; all if absent
    programs: Vec<String>,
    /// The folder for the mutants and the tables
    #[arg(long)]
    out: PathBuf,
    /// Seconds for one mutant
    #[arg(long, default_value = "5")]
    timeout: String,
}

/// The results for one program.
struct Program {
    name: String,
    original: PathBuf,
    /// Whether javac lacks classes that it needs.
    incomplete: bool,
    mutant_count: usize,
    /// The mutants that compile.
    results: Vec<Outcome>,
}

struct Outcome {
    mutant: Mutant,
    path: PathBuf,
    verdict: Verdict,
    /// The witness or the reason.
    evidence: String,
    seconds: f64,
}

pub fn run(eqmut: &Eqmut, arguments: &Arguments) -> Result<()> {
    let mut by_program = dataset::read(&arguments.data.join("mutantbench/dataset.ttl"))?;
    for wanted in &arguments.programs {
        ensure!(by_program.contains_key(wanted), "MutantBench has no Java program `{wanted}`");
    }
    by_program.retain(|name, _| arguments.programs.is_empty() || arguments.programs.contains(name));
    let programs = (by_program.into_iter())
        .map(|(name, mutants)| judge_program(eqmut, arguments, name, mutants))
        .collect::<Result<Vec<_>>>()?;
    report::publish(&programs, &arguments.out)
}

fn judge_program(
    eqmut: &Eqmut,
    arguments: &Arguments,
    name: String,
    mutants: Vec<Mutant>,
) -> Result<Program> {
    let file_name = format!("{name}.java");
    let original = arguments.data.join("programs").join(&file_name);
    let source = files::read(&original)?;
    let texts = (mutants.iter())
        .map(|mutant| patch::apply(&source, &mutant.diff).context(format!("{name} {}", mutant.id)))
        .collect::<Result<Vec<_>>>()?;
    let compiled = javac::compile(&name, &source, &texts)?;
    eprintln!("{name}: {} mutants", mutants.len());

    let mutant_count = mutants.len();
    let results = (mutants.into_par_iter().zip(texts).zip(compiled.accepted))
        .filter(|(_, accepted)| *accepted)
        .map(|((mutant, text), _)| {
            let path = arguments.out.join(&name).join(&mutant.id).join(&file_name);
            files::write(&path, &text)?;
            judge(eqmut, &original, path, mutant, &arguments.timeout)
        })
        .collect::<Result<_>>()?;
    Ok(Program { name, original, incomplete: compiled.incomplete, mutant_count, results })
}

fn judge(
    eqmut: &Eqmut,
    original: &Path,
    path: PathBuf,
    mutant: Mutant,
    timeout: &str,
) -> Result<Outcome> {
    // A refusal or a crash counts against eqmut, and does not cost the other mutants.
    let (verdict, evidence, seconds) =
        match eqmut.compare(original, &path, &["--reflection", "--timeout", timeout]) {
            Ok(run) => {
                let result = run.results.into_iter().next().context("no result")?;
                let witness = result.witness.map(|witness| witness.to_string());
                (result.verdict, witness.or(result.reason).unwrap_or_default(), run.cost.seconds)
            }
            Err(error) if error.is::<Refused>() => {
                (Verdict::Unsupported, format!("refused: {error}"), 0.0)
            }
            Err(error) => (Verdict::Unknown, format!("failed: {error:#}"), 0.0),
        };
    Ok(Outcome { mutant, path, verdict, evidence, seconds })
}
