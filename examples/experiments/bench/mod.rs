//! eqmut against its released build on real projects, and against Z3 on the paper's programs.

mod batch;
mod loops;
mod projects;
mod script;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use eqmut::Verdict;

use crate::binary::{Eqmut, Run};
use crate::cost::Cost;
use crate::table::{Table, cells, share};
use crate::verdicts;

#[derive(Args)]
pub struct Arguments {
    /// What to measure; everything if absent
    cases: Vec<Benchmark>,
    /// The folder for the tables
    #[arg(long)]
    out: PathBuf,
    /// The peer, by path or by name on PATH; the file must be called z3
    #[arg(long, default_value = "z3")]
    z3: PathBuf,
    /// How often to time each short command; the median counts
    #[arg(long, default_value = "5")]
    runs: NonZeroUsize,
    /// Seconds for one mutant of a program with loops
    #[arg(long, default_value = "3")]
    timeout: String,
    #[command(flatten)]
    projects: projects::Arguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Benchmark {
    Projects,
    Tcas,
    Sort,
    Gcd,
}

struct Bench<'a> {
    eqmut: &'a Eqmut,
    arguments: &'a Arguments,
    z3: PathBuf,
}

/// A row of the summary.
struct Ratio(Vec<String>);

pub fn run(eqmut: &Eqmut, arguments: &Arguments) -> Result<()> {
    let z3 = which::which(&arguments.z3)
        .with_context(|| format!("cannot find Z3 as `{}`", arguments.z3.display()))?;
    let version = Command::new(&z3).arg("--version").output().context("cannot run Z3")?;
    let cores = std::thread::available_parallelism()?;
    println!("{}; {cores} cores\n", String::from_utf8_lossy(&version.stdout).trim());

    let bench = Bench { eqmut, arguments, z3 };
    let cases =
        if arguments.cases.is_empty() { Benchmark::value_variants() } else { &arguments.cases };
    let mut summary =
        Table::new(cells!["Subject", "Mode", "Against", "Times faster", "Decided", "Peak MB"]);
    for case in cases {
        let ratios = match case {
            Benchmark::Projects => projects::run(eqmut, &arguments.projects, &arguments.out),
            Benchmark::Tcas => batch::run(&bench),
            Benchmark::Sort => loops::run(&bench, "sort", "subjects/BubbleSort.java"),
            Benchmark::Gcd => loops::run(&bench, "gcd", "subjects/GcdATC.java"),
        };
        ratios?.into_iter().for_each(|Ratio(row)| summary.push(row));
    }
    summary.publish(&arguments.out, "summary")?;
    if cases.contains(&Benchmark::Projects) && arguments.projects.projects.is_empty() {
        println!(
            "Left out: the whole projects. Set CSV and LANG3 to checkouts of commons-csv and commons-lang."
        );
    }
    Ok(())
}

impl Ratio {
    fn new(subject: &str, mode: &str, against: &str, times: f64, run: &Run) -> Ratio {
        let decided = share(run.count(verdicts::is_decided), run.results.len());
        Ratio(cells![subject, mode, against, format!("{times:.1}"), decided, run.cost.megabytes()])
    }
}

/// Of one or more runs, that with the median CPU time. It is given the highest peak of all.
fn median<T>(mut runs: Vec<T>, cost: impl Fn(&mut T) -> &mut Cost) -> T {
    let mut costs: Vec<(usize, Cost)> = runs.iter_mut().map(|run| *cost(run)).enumerate().collect();
    costs.sort_by(|(_, a), (_, b)| a.cpu_seconds.total_cmp(&b.cpu_seconds));
    let mut median = runs.swap_remove(costs[costs.len() / 2].0);
    cost(&mut median).peak_bytes = costs.iter().map(|(_, cost)| cost.peak_bytes).fold(0, u64::max);
    median
}

/// For two runs on the same source.
fn ensure_agreement(one: &Run, other: &Run) -> Result<()> {
    let proved_and_killed = |a, b| a == Verdict::Equivalent && verdicts::has_witness(b);
    let pairs = one.results.iter().zip(&other.results).filter(|(a, b)| {
        proved_and_killed(a.verdict, b.verdict) || proved_and_killed(b.verdict, a.verdict)
    });
    let ids: Vec<&str> = pairs.map(|(result, _)| result.id.as_str()).collect();
    ensure!(ids.is_empty(), "both proved and killed: {}", ids.join(", "));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_run_has_the_highest_peak() {
        let costs = [(9.0, 1), (1.0, 7), (2.0, 3)].map(|(cpu_seconds, peak_bytes)| Cost {
            seconds: 0.0,
            cpu_seconds,
            peak_bytes,
        });
        let Cost { cpu_seconds, peak_bytes, .. } = median(costs.to_vec(), |cost| cost);
        assert_eq!((cpu_seconds, peak_bytes), (2.0, 7));
    }
}
