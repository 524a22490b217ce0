//! The tables of a MutantBench run, and the list of mutants to look into.

use std::path::Path;

use anyhow::Result;
use eqmut::Verdict;

use super::dataset::Label;
use super::{Outcome, Program};
use crate::table::{Table, cells, share};
use crate::{files, verdicts};

const INTEGER_AND_ARRAY_PROGRAMS: [&str; 9] =
    ["Triangle", "Min", "Mid", "BubbleSort", "QuickSort", "Bubble", "Insert", "Day", "Defroster"];

pub fn publish(programs: &[Program], out: &Path) -> Result<()> {
    let mut groups: Vec<(String, Vec<&Program>)> = (programs.iter())
        .map(|program| {
            let mark = if program.incomplete { " †" } else { "" };
            (format!("{}{mark}", program.name), vec![program])
        })
        .collect();
    if programs.len() > 1 {
        let plain: Vec<_> =
            programs.iter().filter(|p| INTEGER_AND_ARRAY_PROGRAMS.contains(&&*p.name)).collect();
        groups.push((format!("The {} on integers and arrays", plain.len()), plain));
        groups.push((format!("All {}", programs.len()), programs.iter().collect()));
    }

    let mut header = cells!["Program", "Mutants", "Compile"];
    header.extend(Verdict::ALL.map(|verdict| verdict.to_string()));
    header.extend(cells!["Decided", "Decided or bounded", "Seconds"]);
    let mut verdicts = Table::new(header);
    let mut labels = Table::new(cells![
        "Program",
        "Labelled equivalent",
        "Proved",
        "Refuted",
        "Decided",
        "Labelled different",
        "Confirmed",
        "Proved equivalent",
        "Labelled both",
    ]);
    for (name, members) in &groups {
        verdicts.push(verdict_row(name, members));
        labels.push(label_row(name, members));
    }
    verdicts.publish(out, "verdicts")?;
    labels.publish(out, "labels")?;
    if programs.iter().any(|program| program.incomplete) {
        println!(
            "† Needs classes that MutantBench lacks. A mutant counts as compiling if javac finds \
             no more errors of any kind in it than in the original.\n"
        );
    }
    write_review(programs, &out.join("review.csv"))
}

fn outcomes<'a>(programs: &[&'a Program]) -> impl Iterator<Item = &'a Outcome> {
    programs.iter().flat_map(|program| &program.results)
}

fn verdict_row(name: &str, programs: &[&Program]) -> Vec<String> {
    let count = |wanted: &dyn Fn(Verdict) -> bool| {
        outcomes(programs).filter(|outcome| wanted(outcome.verdict)).count()
    };
    let compile = outcomes(programs).count();
    let mutants: usize = programs.iter().map(|program| program.mutant_count).sum();
    let mut row = cells![name, mutants, compile];
    row.extend(Verdict::ALL.map(|wanted| count(&|verdict| verdict == wanted).to_string()));
    row.extend([
        share(count(&verdicts::is_decided), compile),
        share(count(&|verdict| !verdicts::is_open(verdict)), compile),
        format!("{:.1}", outcomes(programs).fold(0.0, |sum, outcome| sum + outcome.seconds)),
    ]);
    row
}

fn label_row(name: &str, programs: &[&Program]) -> Vec<String> {
    let count = |label, wanted: fn(Verdict) -> bool| {
        outcomes(programs).filter(|o| o.mutant.label == Some(label) && wanted(o.verdict)).count()
    };
    let proved = |verdict| verdict == Verdict::Equivalent;
    let labelled_equivalent = count(Label::Equivalent, |_| true);
    cells![
        name,
        labelled_equivalent,
        count(Label::Equivalent, proved),
        count(Label::Equivalent, verdicts::has_witness),
        share(count(Label::Equivalent, verdicts::is_decided), labelled_equivalent),
        count(Label::Different, |_| true),
        count(Label::Different, verdicts::has_witness),
        count(Label::Different, proved),
        count(Label::Both, |_| true),
    ]
}

fn write_review(programs: &[Program], path: &Path) -> Result<()> {
    let mut table =
        Table::new(cells!["Why", "Program", "Label", "Verdict", "Diff", "Evidence", "Command"]);
    let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    for program in programs {
        for Outcome { mutant, path, verdict, evidence, .. } in &program.results {
            let why = match mutant.label {
                _ if !verdicts::is_decided(*verdict) => "undecided",
                Some(Label::Equivalent) if verdicts::has_witness(*verdict) => "refutes the label",
                Some(Label::Different) if !verdicts::has_witness(*verdict) => {
                    "proved against the label"
                }
                Some(Label::Both) => "has both labels",
                Some(Label::Equivalent | Label::Different) | None => continue,
            };
            table.push(cells![
                why,
                program.name,
                mutant.label.map(|label| format!("{label:?}").to_lowercase()).unwrap_or_default(),
                verdict.name(),
                one_line(mutant.diff.trim_start_matches("@@ -")),
                one_line(evidence),
                format!("eqmut compare {} {}", program.original.display(), path.display()),
            ]);
        }
    }
    println!("Disagreements with a label, and undecided mutants: {}", path.display());
    files::replace(path, &table.csv()?)
}
