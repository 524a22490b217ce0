//! What ten times the input costs, along each dimension that has a limit.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::Args;
use serde::Deserialize;
use serde_json::Value;

use crate::binary::Eqmut;
use crate::cost::Cost;
use crate::files;
use crate::table::{Table, cells};

#[derive(Args)]
pub struct Arguments {
    /// The folder for the table and the inputs
    #[arg(long)]
    out: PathBuf,
    /// How often to run each command; the cheapest run counts
    #[arg(long, default_value_t = 2)]
    runs: usize,
}

struct Dimension {
    name: &'static str,
    /// Ten times this is just below the limit, where there is one.
    size: usize,
    input: fn(usize) -> Input,
}

enum Input {
    /// A class whose mutants are all judged.
    Check(String),
    /// The members of a class in which `HOLE` is `a + a` on one side and `2 * a` on the other.
    /// They are equivalent, so both the interpreter and the solver's compiler do all their work.
    Equivalent(String),
    /// The same, with `a + 1` on the other side: a trial input settles it.
    Killable(String),
    /// A class that is unrolled to this depth.
    Convert(String, usize),
    /// A report with this many results.
    Merge(usize),
}

const DIMENSIONS: [Dimension; 10] = [
    Dimension { name: "Methods, all judged", size: 3, input: |n| Input::Check(class(&sums(n))) },
    Dimension {
        name: "Methods in a file, one judged",
        size: 2500,
        input: |n| Input::Equivalent(sums(n) + &entry("return HOLE;")),
    },
    Dimension {
        name: "Statements in a method",
        size: 1000,
        input: |n| {
            let steps = each(n, |i| format!("b = b * 31 ^ {i};\n"));
            Input::Equivalent(entry(&format!("int b = HOLE;\n{steps}return b;")))
        },
    },
    Dimension {
        name: "Nesting",
        size: 95,
        input: |n| {
            let tests = each(n, |i| format!("if (a != {i})\n"));
            Input::Equivalent(entry(&format!("{tests}return HOLE;\nreturn 0;")))
        },
    },
    Dimension {
        name: "Operations in an expression",
        size: 390,
        input: |n| {
            let terms = each(n, |i| format!(" + (a ^ {i})"));
            Input::Equivalent(entry(&format!("return (HOLE){terms};")))
        },
    },
    Dimension {
        name: "Call depth, in a model",
        size: 49,
        input: |n| {
            let call =
                |i| format!("static int g{i}(int a) {{ return g{}(a ^ {i}) + 1; }}\n", i + 1);
            let last = format!("static int g{n}(int a) {{ return a; }}\n");
            Input::Equivalent(each(n, call) + &last + &entry("return g0(HOLE);"))
        },
    },
    Dimension {
        name: "Call depth, in the interpreter",
        size: 20_000,
        input: |n| {
            let down = "static int down(int n) { return n == 0 ? 0 : down(n - 1) + 1; }\n";
            Input::Killable(entry(&format!("return down({n}) + (HOLE);")) + down)
        },
    },
    Dimension {
        name: "Array elements allocated",
        size: 700_000,
        input: |n| {
            Input::Killable(entry(&format!("int[] v = new int[{n}]; v[9] = HOLE; return v[9];")))
        },
    },
    Dimension {
        name: "Unrolling depth",
        size: 1000,
        input: |n| {
            let body = "int s = 0; for (int i = 0; i < a; i++) s += a ^ i; return s;";
            Input::Convert(class(&entry(body)), n)
        },
    },
    Dimension { name: "Results merged and reported", size: 3000, input: Input::Merge },
];

pub fn run(eqmut: &Eqmut, Arguments { out, runs }: &Arguments) -> Result<()> {
    let mut table = Table::new(cells![
        "Dimension",
        "n",
        "CPU ms at n",
        "at 10n",
        "Ratio",
        "Peak MB at n",
        "at 10n",
        "Ratio"
    ]);
    for (number, Dimension { name, size, input }) in DIMENSIONS.into_iter().enumerate() {
        let cheapest = |size: usize| -> Result<Cost> {
            let folder = out.join(format!("inputs/{number}-{size}"));
            let arguments = input(size).prepare(eqmut, &folder)?;
            eprintln!("eqmut {}", arguments.join(" "));
            let costs = (0..*runs).map(|_| cost(eqmut, &arguments)).collect::<Result<Vec<_>>>()?;
            let cheapest = costs.into_iter().min_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds));
            cheapest.context("--runs must be at least 1")
        };
        let (small, large) = (cheapest(size)?, cheapest(10 * size)?);
        table.push(cells![
            name,
            size,
            format!("{:.0}", 1000.0 * small.cpu_seconds),
            format!("{:.0}", 1000.0 * large.cpu_seconds),
            format!("{:.1}", large.cpu_seconds / small.cpu_seconds),
            small.megabytes(),
            large.megabytes(),
            format!("{:.1}", large.peak_bytes as f64 / small.peak_bytes as f64),
        ]);
    }
    table.publish(out, "scaling")
}

/// A run that gave up early would look cheap, so it is an error.
fn cost(eqmut: &Eqmut, arguments: &[String]) -> Result<Cost> {
    #[derive(Deserialize)]
    struct Report {
        summary: Value,
    }

    let (output, cost) = eqmut.measure(arguments)?;
    if let Ok(Report { summary }) = serde_json::from_str(&output) {
        ensure!(summary["unknown"] == 0 && summary["unsupported"] == 0, "undecided: {summary}");
    }
    Ok(cost)
}

impl Input {
    /// Writes the files, and gives eqmut's arguments.
    fn prepare(self, eqmut: &Eqmut, folder: &Path) -> Result<Vec<String>> {
        let write = |name: &str, text: &str| -> Result<String> {
            let path = folder.join(name);
            files::write(&path, text).map(|()| path.display().to_string())
        };
        let judge = cells!["--jobs", 1, "--timeout", 300, "--format", "json"];
        let compare = |members: &str, change: &str| -> Result<Vec<String>> {
            let side = |name, code| write(name, &class(&members.replace("HOLE", code)));
            let (original, mutant) =
                (side("Original.java", "a + a")?, side("Mutant.java", change)?);
            Ok([cells!["compare", original, mutant], judge.clone()].concat())
        };
        match self {
            Input::Check(class) => Ok([cells!["check", write("C.java", &class)?], judge].concat()),
            Input::Equivalent(members) => compare(&members, "2 * a"),
            Input::Killable(members) => compare(&members, "a + 1"),
            Input::Convert(class, nd) => {
                Ok(cells!["convert", write("C.java", &class)?, "--nd", nd, "--stage", "minion"])
            }
            Input::Merge(count) => {
                let sample = Input::Check(class(&sums(1))).prepare(eqmut, folder)?;
                let report = write("results.json", &repeated(&eqmut.measure(&sample)?.0, count)?)?;
                Ok(cells![
                    "merge",
                    report,
                    "--format",
                    "csv",
                    "--out",
                    folder.join("out").display()
                ])
            }
        }
    }
}

/// A report whose results are those of another, over and over under new ids.
fn repeated(report: &str, count: usize) -> Result<String> {
    let mut report: Value = serde_json::from_str(report)?;
    let sample = report["results"].as_array().context("the report has no results")?;
    let results = sample.iter().cloned().cycle().zip(0..count).map(|(mut result, number)| {
        result["id"] = format!("M_{number}").into();
        result.to_string()
    });
    // As text, since memory that this process keeps would count in eqmut's peak.
    let results = format!("[{}]", results.collect::<Vec<_>>().join(","));
    report["results"] = "HOLE".into();
    report["run"]["mutants"] = count.into();
    Ok(report.to_string().replace("\"HOLE\"", &results))
}

fn class(members: &str) -> String {
    format!("class C {{\n{members}}}\n")
}

fn entry(body: &str) -> String {
    format!("static int f(int a) {{\n{body}\n}}\n")
}

fn each(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// Methods that are equally hard, but that differ, so that no cache can answer one from another.
fn sums(count: usize) -> String {
    each(count, |index| {
        let limit = 300 + index;
        format!(
            "    static int cappedSum{index}(int[] values, int floor) {{
        int sum = 0;
        for (int i = 0; i < values.length; i++) {{
            if (values[i] > floor) {{
                sum = sum + values[i];
            }}
        }}
        return sum > {limit} ? {limit} : sum;
    }}
"
        )
    })
}
