//! What the paper leaves open: how its algorithm's answers depend on its settings.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, ValueEnum};
use eqmut::Verdict;

use crate::binary::{Eqmut, Run};
use crate::plot::{self, Point};
use crate::table::{Table, cells, share};
use crate::{files, plain, tcas, verdicts};

/// The small subjects that have loops.
const LOOPS: [&str; 5] = [
    "subjects/BubbleSort.java",
    "subjects/FindEvenOrOddNumber.java",
    "subjects/FindLargestSmallestNumber.java",
    "subjects/GcdATC.java",
    "subjects/NumberFactorial.java",
];

#[derive(Args)]
pub struct Arguments {
    question: Question,
    /// The folder for the tables and plots
    #[arg(long)]
    out: PathBuf,
    /// Seconds for one mutant
    #[arg(long, default_value = "5")]
    timeout: String,
}

#[derive(Clone, Copy, ValueEnum)]
enum Question {
    /// The programs with loops, at each nesting depth
    Nd,
    /// The programs with loops and TCAS, with inputs of growing width
    Domain,
    /// Why the paper gives both 40% and 61% for TCAS
    Share,
    /// What MINION does with the paper's model alone, and with the compiler's aid
    Plain,
}

pub fn run(eqmut: &Eqmut, arguments: &Arguments) -> Result<()> {
    let study = Study { eqmut, arguments };
    match arguments.question {
        Question::Nd => study.sweep("nd", "nd", &LOOPS, &[1, 2, 3, 4, 5, 6, 7, 8], |nd| {
            cells!["--nd", nd, "--nd-max", nd]
        }),
        Question::Domain => {
            let sources = [&LOOPS[..], &[tcas::SOURCE]].concat();
            study.sweep("domain", "Input bits", &sources, &[2, 4, 6, 8, 10, 12, 14, 16], |bits| {
                let half = 1_i64 << (bits - 1);
                cells![format!("--domain={}..{}", -half, half - 1)]
            })
        }
        Question::Share => study.explain_share(),
        Question::Plain => plain::compare(eqmut, &arguments.timeout, &arguments.out),
    }
}

struct Study<'a> {
    eqmut: &'a Eqmut,
    arguments: &'a Arguments,
}

impl Study<'_> {
    fn paper(&self, sources: &[impl AsRef<Path>], flags: &[String]) -> Result<Run> {
        let setup = cells!["--paper", "--operators", "paper", "--timeout", self.arguments.timeout];
        self.eqmut.check(sources, &[&setup, flags].concat())
    }

    /// Runs the paper's algorithm at each value of one setting.
    fn sweep(
        &self,
        name: &str,
        axis: &str,
        sources: &[&str],
        values: &[u32],
        flags: impl Fn(u32) -> Vec<String>,
    ) -> Result<()> {
        let truth = self.eqmut.check(sources, &["--operators", "paper"])?;
        let mut table = Table::new(cells![
            axis,
            "Mutants",
            "Killed",
            "Detected",
            "Of them killable",
            "Of them never end",
            "Unknown",
            "Seconds",
        ]);
        let mut points = Vec::new();
        for &value in values {
            let run = self.paper(sources, &flags(value))?;
            eprintln!("{axis} {value}: {:.1} s", run.cost.seconds);
            // The same sources give the same mutants, in the same order.
            let missed = |verdict| {
                (run.results.iter().zip(&truth.results))
                    .filter(|(said, is)| {
                        verdicts::found_no_difference(said.verdict) && is.verdict == verdict
                    })
                    .count()
            };
            let point = Point {
                setting: value,
                killed: run.count(verdicts::has_witness),
                detected: run.count(verdicts::found_no_difference),
                open: run.count(verdicts::is_open),
                seconds: run.cost.seconds,
            };
            table.push(cells![
                value,
                run.results.len(),
                point.killed,
                point.detected,
                missed(Verdict::Killable),
                missed(Verdict::Diverges),
                point.open,
                format!("{:.1}", run.cost.seconds),
            ]);
            points.push(point);
        }
        let out = &self.arguments.out;
        files::replace(&out.join(format!("{name}.svg")), &plot::draw(axis, &points))?;
        table.publish(out, name)
    }

    /// The share of TCAS's mutants that the algorithm calls equivalent, in one setup after another.
    fn explain_share(&self) -> Result<()> {
        let mut table = Table::new(cells!["Setup", "Mutants", "Detected", "Killed", "Unknown"]);
        let mut add = |setup: &str, run: &Run| {
            eprintln!("{setup}");
            let all = run.results.len();
            let detected = share(run.count(verdicts::found_no_difference), all);
            let killed = share(run.count(verdicts::has_witness), all);
            table.push(cells![setup, all, detected, killed, run.count(verdicts::is_open)]);
        };
        let variant = |name: &str, source: &str| {
            let path = self.arguments.out.join("sources").join(name).join("Tcas.java");
            files::write(&path, source)?;
            self.paper(&[path], &[])
        };

        let mut run = self.paper(&[tcas::SOURCE], &[])?;
        add("The correct TCAS", &run);
        let (postfix, rest) = run.results.into_iter().partition(|result| {
            result.operator.as_deref() == Some("AOIS")
                && ["++", "--"].iter().any(|step| result.replacement.contains(step))
                && !result.replacement.trim_start_matches('(').starts_with(['+', '-'])
        });
        run.results = postfix;
        add("Only its `v++` and `v--` mutants", &run);
        run.results = rest;
        add("Only its other mutants", &run);

        for domain in ["0..600", "0..601"] {
            let run = self.paper(&[tcas::SOURCE], &[format!("--domain={domain}")])?;
            add(&format!("Inputs in {domain}"), &run);
        }
        let alone = files::read(Path::new(tcas::SOURCE))?.replace("private ", "");
        add("Each method judged alone", &variant("alone", &alone)?);
        add("tcas38, which always throws", &variant("tcas38", &tcas::version("tcas38")?)?);
        table.publish(&self.arguments.out, "share")
    }
}
