//! The measurements behind `make paper`, `study`, `bench`, `scaling`, `mutantbench` and `kills`.
//!
//! It uses eqmut as anyone would: it runs the binary and reads its JSON.

mod bench;
mod binary;
mod cost;
mod files;
mod kills;
mod mutantbench;
mod oracle;
mod paper;
mod plain;
mod plot;
mod scaling;
mod study;
mod table;
mod tcas;
mod verdicts;
#[path = "../../tests/junit/verify.rs"]
#[allow(dead_code, reason = "the tests and the experiments each read a part of its results")]
mod verify;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, Subcommand};

use binary::Eqmut;

#[derive(Parser)]
#[command(about = "Runs eqmut's experiments, from the project's root")]
struct Arguments {
    /// The binary to measure
    #[arg(long, global = true, default_value = "target/release/eqmut")]
    eqmut: PathBuf,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write one faulty version of TCAS, unless the file holds it already
    Tcas { version: String, out: PathBuf },
    /// Measure one row of the paper's Table 1
    Row(paper::RowArguments),
    /// Join rows into Table 1
    Table(paper::TableArguments),
    /// Measure verdicts and time against one setting
    Study(study::Arguments),
    /// Time eqmut against its released build and against SMT solvers
    Bench(bench::Arguments),
    /// Measure what ten times the input costs
    Scaling(scaling::Arguments),
    /// Judge MutantBench's Java mutants, and compare with their labels
    Mutantbench(mutantbench::Arguments),
    /// Triage real projects, and check the generated tests
    Kills(kills::Arguments),
    /// Triage the mutants that real test suites kill, of which none may be equivalent
    Oracle(oracle::Arguments),
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let eqmut = Eqmut(arguments.eqmut);
    match arguments.command {
        Command::Tcas { version, out } => files::write(&out, &tcas::version(&version)?),
        Command::Row(arguments) => paper::measure_row(&eqmut, &arguments),
        Command::Table(arguments) => paper::write_table(&arguments),
        Command::Study(arguments) => study::run(&eqmut, &arguments),
        Command::Bench(arguments) => bench::run(&eqmut, &arguments),
        Command::Scaling(arguments) => scaling::run(&eqmut, &arguments),
        Command::Kills(arguments) => kills::run(&eqmut, &arguments),
        Command::Oracle(arguments) => oracle::run(&eqmut, &arguments),
        Command::Mutantbench(arguments) => mutantbench::run(&eqmut, &arguments),
    }
}
