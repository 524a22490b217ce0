//! MINION against Z3 on the same mutants in one run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueEnum};
use eqmut::Verdict;

use crate::binary::{Eqmut, Judged, Run};
use crate::table::{Table, cells};
use crate::{scaling, tcas, verdicts};

const PEER: &[&str] = &["--solver", "z3", "--solver-only"];
const MODES: [&[&str]; 2] = [&["--solver-only"], &[]];

/// A run that takes longer is made once: noise no longer matters to its ratios.
const LONG_RUN_SECONDS: f64 = 20.0;

#[derive(Args)]
pub struct Arguments {
    /// What to measure; everything if absent
    cases: Vec<Case>,
    /// The folder for the tables
    #[arg(long)]
    out: PathBuf,
    /// How often to time each command; the median counts
    #[arg(long, default_value_t = 3)]
    runs: usize,
    #[arg(long, default_value = "2")]
    jobs: String,
    /// Seconds for one mutant
    #[arg(long, default_value = "10")]
    timeout: String,
}

#[derive(Clone, Copy, ValueEnum)]
enum Case {
    Tcas,
    Sort,
    Gcd,
    Scaling,
}

pub fn run(eqmut: &Eqmut, arguments: &Arguments) -> Result<()> {
    let z3 = Command::new("z3").arg("--version").output().context("cannot run z3")?;
    let z3 = String::from_utf8_lossy(&z3.stdout);
    println!("{}; {} jobs; {} s a mutant\n", z3.trim(), arguments.jobs, arguments.timeout);

    let bench = Bench { eqmut, arguments };
    let cases = if arguments.cases.is_empty() { Case::value_variants() } else { &arguments.cases };
    cases.iter().try_for_each(|case| match case {
        Case::Tcas => bench.against_z3("tcas", tcas::SOURCE),
        Case::Sort => bench.against_z3("sort", "subjects/BubbleSort.java"),
        Case::Gcd => bench.against_z3("gcd", "subjects/GcdATC.java"),
        Case::Scaling => scaling::run(
            eqmut,
            &scaling::Arguments { out: arguments.out.clone(), runs: arguments.runs },
        ),
    })
}

struct Bench<'a> {
    eqmut: &'a Eqmut,
    arguments: &'a Arguments,
}

impl Bench<'_> {
    fn against_z3(&self, name: &str, source: &str) -> Result<()> {
        let mut header = cells![source, "Seconds", "Times faster", "Peak MB"];
        header.extend(Verdict::ALL.map(|verdict| verdict.to_string()));
        header.extend(cells!["Same verdict as Z3", "Decided by"]);
        let mut table = Table::new(header);
        let mut contradicted = Vec::new();

        let peer = self.time(Path::new(source), PEER)?;
        table.push(comparison(PEER, &peer, &peer));
        for flags in MODES {
            let run = self.time(Path::new(source), flags)?;
            table.push(comparison(flags, &run, &peer));
            let pairs = run.results.iter().zip(&peer.results);
            contradicted.extend(pairs.filter(|(a, b)| contradict(a, b)).map(|(a, _)| a.id.clone()));
        }
        table.publish(&self.arguments.out, name)?;
        ensure!(contradicted.is_empty(), "both proved and killed: {}", contradicted.join(", "));
        Ok(())
    }

    /// The run with the median time, and the highest peak of all.
    fn time(&self, source: &Path, mode: &[&str]) -> Result<Run> {
        let Arguments { jobs, timeout, runs: wanted, .. } = self.arguments;
        let flags = [mode, &["--jobs", jobs, "--timeout", timeout]].concat();
        eprintln!("eqmut check {} {}", source.display(), flags.join(" "));
        let mut runs = vec![self.eqmut.check(&[source], &flags)?];
        while runs.len() < *wanted && runs[0].cost.seconds < LONG_RUN_SECONDS {
            runs.push(self.eqmut.check(&[source], &flags)?);
        }
        let peak_bytes = runs.iter().map(|run| run.cost.peak_bytes).fold(0, u64::max);
        runs.sort_by(|a, b| a.cost.seconds.total_cmp(&b.cost.seconds));
        let mut median = runs.swap_remove(runs.len() / 2);
        median.cost.peak_bytes = peak_bytes;
        Ok(median)
    }
}

fn comparison(flags: &[&str], run: &Run, peer: &Run) -> Vec<String> {
    let mut deciders = BTreeMap::<&str, usize>::new();
    for decider in run.results.iter().filter_map(|result| result.decided_by.as_deref()) {
        *deciders.entry(decider).or_default() += 1;
    }
    let deciders: Vec<_> = deciders.iter().map(|(name, count)| format!("{name} {count}")).collect();
    let same = run.results.iter().zip(&peer.results).filter(|(a, b)| a.verdict == b.verdict);

    let mut row = cells![
        if flags.is_empty() { "default".into() } else { format!("`{}`", flags.join(" ")) },
        format!("{:.2}", run.cost.seconds),
        format!("{:.1}", peer.cost.seconds / run.cost.seconds),
        run.cost.megabytes(),
    ];
    row.extend(Verdict::ALL.map(|wanted| run.count(|verdict| verdict == wanted).to_string()));
    row.extend([format!("{} of {}", same.count(), run.results.len()), deciders.join(", ")]);
    row
}

fn contradict(a: &Judged, b: &Judged) -> bool {
    let proved_and_killed =
        |a: Verdict, b: Verdict| a == Verdict::Equivalent && verdicts::has_witness(b);
    proved_and_killed(a.verdict, b.verdict) || proved_and_killed(b.verdict, a.verdict)
}
