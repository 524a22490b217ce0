//! The groups of flags that several commands share.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, ValueHint};

use super::acceptance::AcceptanceArgs;
use crate::batch::{Diff, Error, Project, Selection, Shard, Target, Variables};
use crate::detect::{Effort, Settings, SolverKind, Verdict};
use crate::ir::MethodId;
use crate::java::Charset;
use crate::jvm;
use crate::mutate::Operator;
pub use crate::report::junit::JunitVersion;
use crate::report::text::Listing;

/// More threads than this would only exhaust the address space.
const MAX_JOBS: i64 = 1024;
/// A year; far larger times do not fit the system's clock.
const MAX_TIMEOUT_SECONDS: f64 = 365.0 * 24.0 * 3600.0;

/// All that a command which judges mutants takes beside the mutants themselves.
#[derive(Args, Debug)]
pub struct JudgingArgs {
    #[command(flatten)]
    pub target: TargetArgs,
    #[command(flatten)]
    pub search: SearchArgs,
    #[command(flatten)]
    pub jvm: JvmArgs,
    #[command(flatten)]
    pub run: RunArgs,
    #[command(flatten)]
    pub output: OutputArgs,
    #[command(flatten)]
    pub acceptance: AcceptanceArgs,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Where to judge")]
pub struct TargetArgs {
    /// The entry method; a signature such as 'f(int,long)' picks one overload
    #[arg(long, value_name = "NAME")]
    pub method: Option<String>,
    /// A Java boolean expression that the inputs satisfy
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    pub assume: Option<String>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Reading the sources")]
pub struct ReadingArgs {
    /// The sources' encoding, as for javac [default: UTF-8 or UTF-16, or else Windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<Charset>,
}

/// For the commands that run no code, and so have no [`JvmArgs`].
#[derive(Args, Debug)]
#[command(next_help_heading = "Reading the sources")]
pub struct ClassPathArgs {
    /// The jars and class folders that the sources need, as for `java -cp`
    #[arg(long, value_name = "LIST", value_delimiter = ':', value_hint = ValueHint::AnyPath)]
    pub classpath: Vec<PathBuf>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "A bare list of statements")]
pub struct FragmentArgs {
    /// The variables that it starts with: ints, unless a type is given as in 'long[] v'
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "outputs")]
    pub inputs: Vec<String>,
    /// The variables that are its result
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub outputs: Vec<String>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Which mutants")]
pub struct SelectionArgs {
    /// Operator names such as ROR,AOIS; `all`; or `paper`, which is all but SDL, VDL, CDL and ODL
    #[arg(long, value_name = "LIST", default_value = "all", value_parser = operators)]
    pub operators: Vec<Operators>,
    /// Only the lines that this unified diff adds or changes; `-` is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub in_diff: Option<PathBuf>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "How to search")]
pub struct SearchArgs {
    /// Follow the paper's algorithm step for step, every mutant through MINION
    #[arg(long)]
    pub paper: bool,
    /// With --paper, the paper's model alone: no lemmas, implied constraints or starting point
    #[arg(long, requires = "paper")]
    pub plain: bool,
    /// The first nesting depth, to which loops are unrolled [with --paper: 2]
    #[arg(long, value_name = "N", value_parser = depth)]
    pub nd: Option<u32>,
    /// The last nesting depth [with --paper: 5]
    #[arg(long, value_name = "N", value_parser = depth)]
    pub nd_max: Option<u32>,
    /// The inputs' range in a bounded search [default: from the program's constants]
    #[arg(long, value_name = "LO..HI", value_parser = domain, allow_hyphen_values = true)]
    pub domain: Option<(i64, i64)>,
    /// What a mutant gets that the cheap steps leave open [default: full for up to 2,000 mutants, else quick]
    #[arg(long, value_enum, conflicts_with_all = ["paper", "solver_only"])]
    pub effort: Option<Effort>,
    /// The time for one mutant [default: 10; with --paper: 300]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// With --paper, how many infeasible inputs to block one by one before blocking them all
    #[arg(long, value_name = "N", default_value_t = Settings::default().blocking_rounds)]
    pub blocking_rounds: u32,
    /// The solvers; each gets what those before it leave open
    #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "minion")]
    pub solver: Vec<SolverName>,
    /// Ask the solver about every mutant: no trial runs, no reuse of witnesses
    #[arg(long)]
    pub solver_only: bool,
    /// With --solver-only, try the proofs before any model, so that no witness hides a wrong one
    #[arg(long, requires = "solver_only")]
    pub proofs_first: bool,
    /// Another MINION, by path or by name on PATH [default: the bundled one]
    #[arg(long, value_name = "PROGRAM", value_hint = ValueHint::ExecutablePath)]
    pub minion: Option<PathBuf>,
    /// The seed of the trial inputs
    #[arg(long, value_name = "N", default_value_t = Settings::default().seed)]
    pub seed: u64,
    /// Tests may set and read private fields [implied by --paper]
    #[arg(long)]
    pub reflection: bool,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Running the code on a JVM")]
pub struct JvmArgs {
    /// The jars and class folders that the sources need, as for `java -cp`
    #[arg(long, value_name = "LIST", value_delimiter = ':', value_hint = ValueHint::AnyPath)]
    pub classpath: Vec<PathBuf>,
    /// `auto` runs the code where a JDK is found and can be confined; `on` insists on both
    #[arg(long, value_enum, default_value_t = jvm::Mode::Auto)]
    pub jvm: jvm::Mode,
    /// The style of the generated tests [default: 5]
    #[arg(long, value_enum, value_name = "VERSION")]
    pub junit: Option<JunitVersion>,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Running")]
pub struct RunArgs {
    /// How many mutants to judge at once [default: one a core]
    #[arg(short, long, value_name = "N", value_parser = jobs())]
    pub jobs: Option<NonZeroUsize>,
    /// Stop judging after this long, such as 90s, 10m or 1h30m; a rerun with the same --out continues
    #[arg(long, value_name = "DURATION", value_parser = budget, allow_negative_numbers = true)]
    pub budget: Option<Instant>,
    /// Judge only part K of N, counted from 0; `eqmut merge` joins the parts
    #[arg(long, value_name = "K/N")]
    pub shard: Option<Shard>,
    /// Keep every model and the solver's output here [with --out: its folder `models`]
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub models: Option<PathBuf>,
    /// Keep each of MINION's queries as SMT-LIB too, with its answer, for another solver to check
    #[arg(long, requires = "models")]
    pub keep_smtlib: bool,
}

#[derive(Args, Debug)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The form of standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// List every mutant, also in a large run
    #[arg(long)]
    pub all: bool,
    /// Keep results, report and generated tests here; a rerun continues from what is there
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub out: Option<PathBuf>,
    /// Exit with status 1 if any result that is not accepted has one of these verdicts
    #[arg(long, value_name = "VERDICTS", value_delimiter = ',', value_parser = verdict())]
    pub fail_on: Vec<Verdict>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum SolverName {
    Minion,
    Z3,
}

/// The value of one `--operators`.
type Operators = Vec<Operator>;

impl SelectionArgs {
    /// The project gets a warning if the diff changes Java files that are not among its sources.
    pub fn selection(
        &self,
        project: &mut Project,
        entry: Option<MethodId>,
    ) -> Result<Selection, Error> {
        let is_named = |operator: &Operator| self.operators.iter().any(|l| l.contains(operator));
        let operators = Operator::ALL.iter().copied().filter(is_named).collect();
        let diff = self.in_diff.as_deref().map(|path| read_diff(path)?.changed_lines(project));
        Ok(Selection { operators, entry, diff: diff.transpose()? })
    }
}

fn read_diff(path: &Path) -> Result<Diff, Error> {
    let mut bytes = Vec::new();
    let read = if path == Path::new("-") {
        io::stdin().read_to_end(&mut bytes)
    } else {
        File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
    };
    read.map_err(Error::file("read", path))?;
    let diff = Diff::parse(&String::from_utf8_lossy(&bytes));
    diff.map_err(|message| Error::Input(format!("{}: {message}", path.display())))
}

impl OutputArgs {
    pub fn listing(&self) -> Listing {
        if self.all { Listing::All } else { Listing::Brief }
    }
}

impl TargetArgs {
    pub fn target(&self) -> Target {
        Target { method: self.method.clone(), assume: self.assume.clone() }
    }
}

impl FragmentArgs {
    /// `None` if the source is to be a class.
    pub fn variables(&self) -> Option<Variables> {
        let trimmed = |names: &[String]| names.iter().map(|name| name.trim().to_owned()).collect();
        let variables =
            Variables { inputs: trimmed(&self.inputs), outputs: trimmed(&self.outputs) };
        (!self.outputs.is_empty()).then_some(variables)
    }
}

impl SearchArgs {
    pub fn settings(&self) -> Result<Settings, Error> {
        if let Some((first, last)) = self.nd.zip(self.nd_max).filter(|(first, last)| first > last) {
            return Err(Error::Input(format!("--nd {first} is greater than --nd-max {last}")));
        }
        let kind = |name: &SolverName| match name {
            SolverName::Minion => SolverKind::Minion,
            SolverName::Z3 => SolverKind::Z3,
        };
        let mut solvers: Vec<_> = self.solver.iter().map(kind).collect();
        solvers.dedup();
        Ok(Settings {
            paper: self.paper,
            plain: self.plain,
            nd: self.nd,
            nd_max: self.nd_max,
            domain: self.domain,
            timeout: self.timeout,
            effort: self.effort,
            blocking_rounds: self.blocking_rounds,
            solvers,
            solver_only: self.solver_only,
            proofs_first: self.proofs_first,
            minion: self.minion.clone(),
            seed: self.seed,
            reflection: self.reflection || self.paper,
            ..Settings::default()
        })
    }
}

fn operators(list: &str) -> Result<Operators, String> {
    let named = |name: &str| match name.trim().to_lowercase().as_str() {
        "all" => Ok(Operator::ALL.to_vec()),
        "paper" => Ok(Operator::PAPER.to_vec()),
        _ => name.trim().parse().map(|operator| vec![operator]),
    };
    Ok(list.split(',').map(named).collect::<Result<Vec<_>, _>>()?.concat())
}

pub fn depth(text: &str) -> Result<u32, &'static str> {
    text.parse().ok().filter(|&depth| depth > 0).ok_or("expected a whole number, at least 1")
}

pub fn domain(text: &str) -> Result<(i64, i64), &'static str> {
    let number = |text: &str| text.trim().parse::<i64>().ok();
    match text.split_once("..").and_then(|(low, high)| number(low).zip(number(high))) {
        Some((low, high)) if low <= high => Ok((low, high)),
        Some(_) => Err("LO is greater than HI"),
        None => Err("expected two integers LO..HI, such as -100..100"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    let seconds = seconds.ok_or("expected a number of seconds above 0")?;
    Ok(Duration::from_secs_f64(seconds.min(MAX_TIMEOUT_SECONDS)))
}

/// The time at which it ends. A bare number is in seconds.
fn budget(text: &str) -> Result<Instant, &'static str> {
    let time = seconds(text).ok().or_else(|| humantime::parse_duration(text).ok());
    let time = time.filter(|time| !time.is_zero());
    let time = time.ok_or("expected a time above 0, such as 90s, 10m or 1h30m")?;
    Ok(Instant::now() + time.min(Duration::from_secs_f64(MAX_TIMEOUT_SECONDS)))
}

fn jobs() -> impl TypedValueParser<Value = NonZeroUsize> {
    let count = clap::value_parser!(u16).range(1..=MAX_JOBS);
    count.try_map(|count| NonZeroUsize::try_from(usize::from(count)))
}

fn verdict() -> impl TypedValueParser<Value = Verdict> {
    PossibleValuesParser::new(Verdict::ALL.map(Verdict::name)).try_map(|name| name.parse())
}
