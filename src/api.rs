//! The library's public functions.

use std::path::PathBuf;
use std::time::Duration;

use crate::batch::{self, Candidate, Error, Plan, Project, ResolvedTarget, Selection, Target};
use crate::detect::Settings;
use crate::java::SourceFile;
use crate::jvm;
use crate::mutate::Operator;
use crate::report::record::Record;

/// Makes every mutant of a Java file's text, and judges each, on all cores. The results are in
/// source order.
pub fn check(source: &str, options: &Options) -> Result<Vec<Record>, Error> {
    judge(source, options, |project, resolved| {
        let operators = Operator::ALL.to_vec();
        Selection { operators, entry: resolved.entry, diff: None }.candidates(project)
    })
}

/// Judges whether any test can tell two versions of a Java file's text apart. Their class names
/// may differ.
pub fn compare(original: &str, mutant: &str, options: &Options) -> Result<Record, Error> {
    let mutant = SourceFile::new("mutant", mutant);
    let mut results = judge(original, options, |project, resolved| {
        Ok(vec![Candidate::of_pair(project, resolved, mutant)?])
    })?;
    Ok(results.remove(0))
}

/// How to judge. Each field is the command-line flag of the same name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How MINION is started.
    pub solver: Solver,
    /// The entry method's name or signature. If absent, a mutant is judged where it is reached.
    pub method: Option<String>,
    /// A Java boolean expression that the inputs satisfy.
    pub assume: Option<String>,
    /// For one mutant.
    pub timeout: Option<Duration>,
    /// Of the trial inputs.
    pub seed: u64,
    /// Tests may set and read private fields.
    pub reflection: bool,
}

impl Options {
    /// The defaults of the command line.
    pub fn new(solver: Solver) -> Options {
        Options {
            solver,
            method: None,
            assume: None,
            timeout: None,
            seed: Settings::default().seed,
            reflection: false,
        }
    }
}

/// How to start MINION, which always runs as a child process.
#[derive(Clone, Debug)]
pub struct Solver {
    eqmut: Option<PathBuf>,
    minion: Option<PathBuf>,
}

impl Solver {
    /// The MINION that is linked into this program, which starts itself as the child.
    ///
    /// Call it first in `main`: in that child, whose first argument is `minion` or
    /// `confined-jvm`, it runs the solver or the JVM and does not return.
    pub fn bundled() -> Solver {
        if let Some(status) = crate::cli::solver_child() {
            std::process::exit(i32::from(status != std::process::ExitCode::SUCCESS));
        }
        Solver { eqmut: None, minion: None }
    }

    /// The MINION inside an installed `eqmut`, for a program that does not own `main`.
    pub fn in_eqmut(program: impl Into<PathBuf>) -> Solver {
        Solver { eqmut: Some(program.into()), minion: None }
    }

    /// A MINION of your own, by path or by name on `PATH`. No code is then run on a JVM.
    pub fn minion(program: impl Into<PathBuf>) -> Solver {
        Solver { eqmut: None, minion: Some(program.into()) }
    }
}

fn judge(
    source: &str,
    options: &Options,
    candidates: impl FnOnce(&Project, &ResolvedTarget) -> Result<Vec<Candidate>, Error> + Send,
) -> Result<Vec<Record>, Error> {
    let Options { solver: Solver { eqmut, minion }, method, assume, timeout, seed, reflection } =
        options.clone();
    // Only eqmut's own executable can confine a JVM.
    let mode = if minion.is_some() { jvm::Mode::Off } else { jvm::Mode::Auto };
    let jvm = jvm::Options { mode, class_path: Vec::new(), eqmut: eqmut.clone() };
    let settings = Settings { eqmut, minion, timeout, seed, reflection, ..Settings::default() };
    batch::on_workers(None, || {
        let project = Project::of_file(SourceFile::new("source", source), &[], None)?;
        let resolved = ResolvedTarget::new(&project, Target { method, assume })?;
        let plan = Plan {
            project: &project,
            resolved: &resolved,
            settings,
            jvm,
            shard: None,
            models: None,
            end: None,
        };
        Ok(plan.run(candidates(&project, &resolved)?, None, &|_| ())?.report.results)
    })
}
