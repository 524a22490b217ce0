//! The command line: arguments, progress and exit status.

mod acceptance;
mod args;
mod check;
mod compare;
mod convert;
mod finish;
mod judging;
mod merge;
mod mutants;
mod progress;
mod score;
mod terminal;
mod tests_folder;
mod triage;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::batch::{self, Error, interrupt};
use crate::{jvm, solver};

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    // A run starts the solver thousands of times, so this comes before all set-up.
    if let Some(status) = solver_child() {
        return status;
    }
    let Cli { command, verbose } = Cli::parse();
    terminal::start_logging(verbose);
    if let Err(cause) = interrupt::install() {
        log::warn!("Ctrl-C may leave temporary files behind: {cause}");
    }
    ExitCode::from(match batch::on_workers(command.jobs(), || command.run()) {
        Ok(Status::Finished) => 0,
        Ok(Status::FailOn) => 1,
        Err(error) => {
            terminal::show_error(&error);
            match error {
                Error::Input(_) | Error::Source(_) | Error::File { .. } => 2,
                Error::SolverUnavailable(_) => 3,
                Error::Interrupted => interrupt::EXIT_STATUS,
            }
        }
    })
}

/// Runs the bundled MINION if the process was started as `PROGRAM minion ARGS...`, or becomes a
/// confined JVM if it was started for that.
pub(crate) fn solver_child() -> Option<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    match arguments.next()?.to_str()? {
        "minion" => Some(solver::run_bundled_minion(arguments)),
        jvm::CONFINING_COMMAND => Some(jvm::run_confined(arguments)),
        _ => None,
    }
}

/// How a command ended that met no error.
enum Status {
    Finished,
    /// A result has one of the verdicts of `--fail-on`.
    FailOn,
}

const AFTER_HELP: &str = "\
Examples:
  eqmut check src/main/java --out eqmut-out     judge every mutant of a project
  eqmut compare Old.java New.java --method f    can any test tell these apart?
  eqmut convert Mult.java --nd 1 --stage ssa    show a stage of the translation

Verdicts:
  killable     some input gives different behaviour, and is shown
  diverges     on some input one side ends and the other does not
  equivalent   proved the same for every input and every number of iterations
  bounded      no difference inside the stated bounds
  unknown      time or a size limit ran out, or the solver failed
  unsupported  the answer depends on a construct that eqmut does not model

Exit status:
  0 finished   1 --fail-on   2 bad usage or input   3 no solver or JVM   130 interrupted";

/// Tells, for each mutant of a Java method, whether any test can kill it.
#[derive(Debug, Parser)]
#[command(name = "eqmut", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log each step to standard error; twice for more
    #[arg(short, long, action = clap::ArgAction::Count, global = true, help_heading = "Output")]
    verbose: u8,
}

#[derive(Debug, Subcommand)]
enum Command {
    Check(check::Check),
    Compare(compare::Compare),
    Convert(convert::Convert),
    Mutants(mutants::Mutants),
    Triage(triage::Triage),
    Score(score::Score),
    Merge(merge::Merge),
    /// Run the bundled MINION, with its own command line
    #[command(disable_help_flag = true)]
    Minion {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(eqmut completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Command {
    fn run(self) -> Result<Status, Error> {
        match self {
            Command::Check(check) => check.run(),
            Command::Compare(compare) => compare.run(),
            Command::Convert(convert) => convert.run(),
            Command::Mutants(mutants) => mutants.run(),
            Command::Triage(triage) => triage.run(),
            Command::Score(score) => score.run(),
            Command::Merge(merge) => merge.run(),
            Command::Minion { .. } => {
                Err(Error::Input("`minion` must be the first argument".into()))
            }
            Command::Completions { shell } => {
                // `generate` panics on a write error, so it writes to memory.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "eqmut", &mut script);
                terminal::print(|out| out.write_all(&script)).map(|()| Status::Finished)
            }
        }
    }

    /// `None` for one a core.
    fn jobs(&self) -> Option<NonZeroUsize> {
        match self {
            Command::Check(check) => check.judging.run.jobs,
            Command::Triage(triage) => triage.judging.run.jobs,
            Command::Score(score) => score.judging.run.jobs,
            Command::Merge(_) => None,
            Command::Compare(_)
            | Command::Convert(_)
            | Command::Mutants(_)
            | Command::Minion { .. }
            | Command::Completions { .. } => Some(NonZeroUsize::MIN),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }
}
