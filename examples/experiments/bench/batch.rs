//! All of TCAS's queries in one Z3 process, against whole runs of eqmut, in CPU time.
//!
//! Z3 gets the queries ready-made, so its time has none of the parsing, mutating, unrolling and
//! rewriting that eqmut's has.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

use super::script::{Form, Queries, Script};
use super::{Bench, Ratio, median};
use crate::cost::{self, Cost};
use crate::table::{Table, cells};
use crate::{files, tcas, verdicts};

const FORMS: [(Form, &str, &str); 2] = [
    (Form::Separate, "separate", "Z3, each query between push and pop"),
    (Form::Shared, "shared", "Z3, common terms before the first push"),
];
const MODES: [(&str, &[&str]); 2] = [("`--solver-only`", &["--solver-only"]), ("default", &[])];

pub fn run(bench: &Bench) -> Result<Vec<Ratio>> {
    let (queries, out) = (queries(bench)?, &bench.arguments.out);
    let scripts =
        FORMS.map(|(form, name, _)| (queries.script(form), out.join(format!("tcas-{name}.smt2"))));
    scripts.iter().try_for_each(|(script, path)| files::replace(path, &script.text))?;

    // In turns, so that a busy spell of the machine slows all alike.
    let (mut peers, mut runs) = ([vec![], vec![]], [vec![], vec![]]);
    for _ in 0..bench.arguments.runs.get() {
        for ((script, path), costs) in scripts.iter().zip(&mut peers) {
            costs.push(solve(&bench.z3, script, path)?);
        }
        for ((_, mode), runs) in MODES.iter().zip(&mut runs) {
            runs.push(bench.eqmut.check(&[tcas::SOURCE], &[mode, &["--jobs", "1"][..]].concat())?);
        }
    }
    let peers = peers.map(|costs| median(costs, |cost| cost));
    let runs = runs.map(|runs| median(runs, |run| &mut run.cost));

    let mut table = Table::new(cells![
        "TCAS",
        "CPU seconds",
        "Times faster than separate",
        "Than shared",
        "Decided",
        "Peak MB",
    ]);
    let mut push = |name: &str, cost: Cost, decided: String| {
        let [separate, shared] =
            peers.map(|peer| format!("{:.1}", peer.cpu_seconds / cost.cpu_seconds));
        let seconds = format!("{:.2}", cost.cpu_seconds);
        table.push(cells![name, seconds, separate, shared, decided, cost.megabytes()]);
    };
    for (((.., title), (script, _)), cost) in FORMS.iter().zip(&scripts).zip(peers) {
        push(title, cost, format!("{} queries", script.answers.len()));
    }
    let mut ratios = Vec::new();
    for ((mode, _), run) in MODES.iter().zip(&runs) {
        let decided = format!("{} of {}", run.count(verdicts::is_decided), run.results.len());
        push(&format!("eqmut, {mode}"), run.cost, decided);
        ratios.extend(FORMS.iter().zip(peers).map(|((.., title), peer)| {
            let times = peer.cpu_seconds / run.cost.cpu_seconds;
            Ratio::new("TCAS", mode, &format!("{title}, in CPU time"), times, run)
        }));
    }
    table.publish(out, "tcas")?;
    super::ensure_agreement(&runs[0], &runs[1])?;
    Ok(ratios)
}

/// What `--solver-only` asks MINION, with MINION's answers.
fn queries(bench: &Bench) -> Result<Queries> {
    let models = tempfile::tempdir()?;
    let flags = cells!["--solver-only", "--keep-smtlib", "--models", models.path().display()];
    bench.eqmut.check(&[tcas::SOURCE], &flags)?;
    let mut queries = Queries::default();
    for entry in WalkDir::new(models.path()).sort_by_file_name() {
        let entry = entry?;
        if entry.path().extension() == Some(OsStr::new("smt2")) {
            queries.add(&entry.file_name().to_string_lossy(), &files::read(entry.path())?)?;
        }
    }
    Ok(queries)
}

/// Fails unless Z3 gives MINION's answer to every query.
fn solve(z3: &Path, script: &Script, path: &Path) -> Result<Cost> {
    let (ended, cost) = cost::measure(Command::new(z3).arg(path))?;
    let error = ended.output.lines().find(|line| line.starts_with("(error"));
    ensure!(
        ended.status.success(),
        "Z3 ended with {} on {}: {}",
        ended.status,
        path.display(),
        error.unwrap_or(&ended.errors)
    );
    let mut said = ended.output.lines().filter(|line| ["sat", "unsat", "unknown"].contains(line));
    for (query, expected) in &script.answers {
        let answer = said.next().with_context(|| format!("Z3 did not answer {query}"))?;
        ensure!(answer == expected, "Z3 says {answer} to {query}, and MINION {expected}");
    }
    Ok(cost)
}
