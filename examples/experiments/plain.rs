//! The paper's model alone against the same model with the compiler's aid.

use std::ffi::OsStr;
use std::path::Path;

use anyhow::{Result, ensure};
use walkdir::WalkDir;

use crate::binary::{Eqmut, Run};
use crate::table::{Table, cells, share};
use crate::{files, tcas, verdicts};

/// Each subject, and the part of its mutants that is judged. Unaided, most of TCAS's use up
/// their time.
const SUBJECTS: [(&str, usize); 8] = [
    ("subjects/Mult.java", 1),
    ("subjects/CoffeeMachine.java", 1),
    ("subjects/FindEvenOrOddNumber.java", 1),
    ("subjects/NumberFactorial.java", 1),
    ("subjects/GcdATC.java", 1),
    ("subjects/FindLargestSmallestNumber.java", 1),
    ("subjects/BubbleSort.java", 1),
    (tcas::SOURCE, 8),
];

pub fn compare(eqmut: &Eqmut, timeout: &str, out: &Path) -> Result<()> {
    let mut table = Table::new(cells![
        "Subject",
        "Model",
        "Mutants",
        "Decided",
        "Finished searches",
        "Median nodes",
        "Total nodes",
        "Seconds",
    ]);
    let mut contradicted = Vec::new();
    for (source, parts) in SUBJECTS {
        let stem = Path::new(source).file_stem().unwrap_or_default().display();
        let name = if parts == 1 { stem.to_string() } else { format!("{stem}, 1/{parts}") };
        let mut judge = |model: &str, flag: Option<&str>| -> Result<Run> {
            let models = tempfile::tempdir()?;
            let mut flags = cells!["--paper", "--operators", "paper", "--timeout", timeout];
            flags.extend(cells!["--shard", format!("0/{parts}")]);
            flags.extend(cells!["--models", models.path().display()]);
            flags.extend(flag.map(str::to_owned));
            let run = eqmut.check(&[source], &flags)?;
            eprintln!("{name}, {model}: {:.1} s", run.cost.seconds);
            let nodes = node_counts(models.path())?;
            table.push(cells![
                name,
                model,
                run.results.len(),
                share(run.count(|verdict| !verdicts::is_open(verdict)), run.results.len()),
                nodes.len(),
                nodes.get(nodes.len() / 2).map_or(String::new(), u64::to_string),
                nodes.iter().sum::<u64>(),
                format!("{:.1}", run.cost.seconds),
            ]);
            Ok(run)
        };
        let (plain, aided) = (judge("plain", Some("--plain"))?, judge("aided", None)?);
        // Both search the same bounds, so `bounded` too contradicts a witness.
        let pairs = plain.results.iter().zip(&aided.results).filter(|(a, b)| {
            let are_settled = !verdicts::is_open(a.verdict) && !verdicts::is_open(b.verdict);
            are_settled && verdicts::has_witness(a.verdict) != verdicts::has_witness(b.verdict)
        });
        contradicted.extend(pairs.map(|(result, _)| format!("{} of {stem}", result.id)));
    }
    table.publish(out, "plain")?;
    ensure!(contradicted.is_empty(), "the two models disagree on {}", contradicted.join(", "));
    Ok(())
}

/// In rising order. A search that was stopped at the time limit reports none.
fn node_counts(models: &Path) -> Result<Vec<u64>> {
    let mut counts = Vec::new();
    for entry in WalkDir::new(models) {
        let path = entry?.into_path();
        if path.extension() == Some(OsStr::new("out")) {
            counts.extend(nodes(&files::read(&path)?));
        }
    }
    counts.sort_unstable();
    Ok(counts)
}

fn nodes(output: &str) -> Option<u64> {
    output.lines().find_map(|line| line.strip_prefix("Total Nodes:"))?.trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_finished_search_has_a_node_count() {
        assert_eq!(nodes("# Minion\nTotal Nodes: 41\nSolutions Found: 0\n"), Some(41));
        assert_eq!(nodes("Stopped at the time limit.\n"), None);
    }
}
