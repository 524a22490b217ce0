//! Whole projects at default settings: this build against the released one.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Args;

use super::Ratio;
use crate::binary::{Eqmut, Run};
use crate::table::{Table, cells, share};
use crate::verdicts;

/// Two to four minutes of the released build.
const RELEASED_SAMPLE: usize = 600;

#[derive(Args)]
#[group(skip)]
pub struct Arguments {
    /// The checkout of a Maven project, whose src/main/java is judged
    #[arg(long = "project", value_name = "DIR", requires = "released")]
    pub projects: Vec<PathBuf>,
    /// The binary to compare with on the projects
    #[arg(long)]
    released: Option<PathBuf>,
    /// This build judges one mutant in N
    #[arg(long, value_name = "N", default_value = "1")]
    sample: NonZeroUsize,
    /// The released build judges one mutant in N [default: about 600 mutants]
    #[arg(long, value_name = "N")]
    released_sample: Option<NonZeroUsize>,
}

/// Gives a line of the summary for each project.
pub fn run(eqmut: &Eqmut, arguments: &Arguments, out: &Path) -> Result<Vec<Ratio>> {
    let Some(released) = arguments.released.clone().map(Eqmut) else { return Ok(Vec::new()) };
    let mut table = Table::new(cells![
        "Project",
        "Build",
        "Part",
        "Mutants",
        "Seconds",
        "Mutants a second",
        "Times faster",
        "Decided",
        "Peak MB",
    ]);
    let mut ratios = Vec::new();
    let sources: Vec<PathBuf> =
        arguments.projects.iter().map(|project| project.join("src/main/java")).collect();
    // A mistyped folder should not show only after the others have had their minutes.
    for folder in &sources {
        ensure!(folder.is_dir(), "{} is not a folder", folder.display());
    }
    for (project, sources) in arguments.projects.iter().zip(&sources) {
        let name = project.canonicalize()?.file_name().unwrap_or_default().display().to_string();
        let parts = arguments.sample.get();
        let now = check_part(eqmut, sources, parts)?;
        let by_default = (now.results.len() * parts).div_ceil(RELEASED_SAMPLE);
        let released_parts = arguments.released_sample.map_or(by_default, usize::from);
        let then = check_part(&released, sources, released_parts)?;
        for (build, parts, run) in [("released", released_parts, &then), ("this", parts, &now)] {
            table.push(cells![
                name,
                build,
                if parts == 1 { "all".to_owned() } else { format!("1/{parts}") },
                run.results.len(),
                format!("{:.1}", run.cost.seconds),
                format!("{:.1}", throughput(run)),
                format!("{:.1}", throughput(run) / throughput(&then)),
                share(run.count(verdicts::is_decided), run.results.len()),
                run.cost.megabytes(),
            ]);
        }
        let times = throughput(&now) / throughput(&then);
        ratios.push(Ratio::new(&name, "default", "the released build, in wall time", times, &now));
    }
    table.publish(out, "projects")?;
    Ok(ratios)
}

fn check_part(eqmut: &Eqmut, sources: &Path, parts: usize) -> Result<Run> {
    let flags = if parts == 1 { Vec::new() } else { cells!["--shard", format!("0/{parts}")] };
    eprintln!("{} check {} {}", eqmut.0.display(), sources.display(), flags.join(" "));
    let run = eqmut.check(&[sources], &flags)?;
    ensure!(!run.results.is_empty(), "part 0/{parts} of {} has no mutants", sources.display());
    Ok(run)
}

fn throughput(run: &Run) -> f64 {
    run.results.len() as f64 / run.cost.seconds
}
