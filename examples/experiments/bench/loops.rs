//! Programs with loops, where one answer decides the next query, so eqmut itself must drive Z3.

use std::path::Path;

use anyhow::{Context, Result};
use eqmut::Verdict;

use super::{Bench, Ratio, median};
use crate::binary::Run;
use crate::table::{Table, cells};

/// A run that takes longer is made once: noise no longer matters to its ratios.
const LONG_RUN_SECONDS: f64 = 20.0;

pub fn run(bench: &Bench, name: &str, source: &str) -> Result<Vec<Ratio>> {
    let subject = Path::new(source).file_stem().unwrap_or_default().to_string_lossy();
    let peer = time(bench, source, &["--solver", "z3", "--solver-only"])?;
    let minion = time(bench, source, &["--solver-only"])?;
    let default = time(bench, source, &[])?;
    let times = |run: &Run| peer.cost.cpu_seconds / run.cost.cpu_seconds;

    let mut header = cells![subject, "CPU seconds", "Times faster", "Peak MB"];
    header.extend(Verdict::ALL.map(|verdict| verdict.to_string()));
    let mut table = Table::new(header);
    let modes = ["`--solver z3 --solver-only`", "`--solver-only`", "default"];
    for (mode, run) in modes.into_iter().zip([&peer, &minion, &default]) {
        let seconds = format!("{:.2}", run.cost.cpu_seconds);
        let mut row = cells![mode, seconds, format!("{:.1}", times(run)), run.cost.megabytes()];
        row.extend(Verdict::ALL.map(|wanted| run.count(|verdict| verdict == wanted).to_string()));
        table.push(row);
    }
    table.publish(&bench.arguments.out, name)?;
    super::ensure_agreement(&peer, &minion)?;
    super::ensure_agreement(&peer, &default)?;
    let against = "the same with a Z3 process for each query, in CPU time";
    Ok(vec![Ratio::new(&subject, modes[1], against, times(&minion), &minion)])
}

fn time(bench: &Bench, source: &str, mode: &[&str]) -> Result<Run> {
    let flags = [mode, &["--timeout", &bench.arguments.timeout]].concat();
    eprintln!("eqmut check {source} {}", flags.join(" "));
    // eqmut finds Z3 on the PATH.
    let folder = bench.z3.parent().context("Z3 is in no folder")?;
    let check = || bench.eqmut.check_with_tools(folder, Path::new(source), &flags);
    let mut runs = vec![check()?];
    while runs.len() < bench.arguments.runs.get() && runs[0].cost.seconds < LONG_RUN_SECONDS {
        runs.push(check()?);
    }
    Ok(median(runs, |run| &mut run.cost))
}
