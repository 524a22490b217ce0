//! `eqmut convert`

use std::path::PathBuf;

use clap::ValueEnum;

use super::args::{self, ClassPathArgs, FragmentArgs, ReadingArgs, TargetArgs};
use super::{Status, terminal};
use crate::batch::{Error, Project, ResolvedTarget};
use crate::detect::{self, Settings, Stage};
use crate::ir::{Method, MethodId, MethodKind, Program};
use crate::java::SourceFile;
use crate::report::text::printable;

const EXAMPLES: &str = "\
Examples:
  eqmut convert Mult.java --nd 1 --stage ssa
  eqmut convert Mult.java --domain -5..5 > mult.minion && eqmut minion mult.minion
  eqmut convert mult.txt --inputs a,b --outputs res --stage constraints";

/// Show one stage of a method's translation into a model
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Convert {
    /// A Java file; --method picks one of its methods
    file: PathBuf,
    /// How far to translate
    #[arg(long, value_enum, default_value_t = StageName::Minion)]
    stage: StageName,
    /// The nesting depth, to which loops are unrolled
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = args::depth)]
    nd: u32,
    /// The inputs' range in a model [default: from the program's constants]
    #[arg(long, value_name = "LO..HI", value_parser = args::domain, allow_hyphen_values = true)]
    domain: Option<(i64, i64)>,
    /// Make the model as the paper's algorithm does
    #[arg(long)]
    paper: bool,
    /// With --paper, have MINION search on the inputs, as `check --paper --plain` does
    #[arg(long, requires = "paper")]
    plain: bool,
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    classes: ClassPathArgs,
    #[command(flatten)]
    fragment: FragmentArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum StageName {
    /// Loops as nested conditionals, with a flag for each loop
    Unrolled,
    /// Static single assignment, with Phi
    Ssa,
    /// One constraint for each assignment
    Constraints,
    /// A MINION model
    Minion,
    /// The same in SMT-LIB
    Smtlib,
}

impl Convert {
    pub fn run(self) -> Result<Status, Error> {
        let file = SourceFile::read_as(&self.file, self.reading.encoding)?;
        let project = Project::of_file(file, &self.classes.classpath, self.fragment.variables())?;
        let resolved = ResolvedTarget::new(&project, self.target.target())?;
        terminal::show_warnings(&project);
        let entry = resolved.entry.map_or_else(|| only_entry(project.program()), Ok)?;
        let stage = match self.stage {
            StageName::Unrolled => Stage::Unrolled,
            StageName::Ssa => Stage::Ssa,
            StageName::Constraints => Stage::Constraints,
            StageName::Minion => Stage::Minion,
            StageName::Smtlib => Stage::Smtlib,
        };
        let Convert { paper, plain, domain, .. } = self;
        let settings = Settings { paper, plain, domain, ..Settings::default() };
        let text = detect::convert(&resolved.subject, entry, self.nd, stage, &settings);
        let text = text.map_err(Error::Input)?;
        let mut lines = text.lines().map(|line| printable(&line.replace('\t', " ")));
        terminal::print(|out| lines.try_for_each(|line| writeln!(out, "{line}")))?;
        Ok(Status::Finished)
    }
}

/// The file's one method; of several, the one that is neither private nor `main`.
fn only_entry(program: &Program) -> Result<MethodId, Error> {
    let is_written = |(_, method): &(_, &Method)| {
        matches!(method.kind, MethodKind::Static | MethodKind::Instance) && method.body.is_some()
    };
    let all: Vec<_> = program.methods().filter(is_written).collect();
    let likely: Vec<_> = all.iter().filter(|(_, m)| !m.is_private && m.name != "main").collect();
    match (&all[..], &likely[..]) {
        ([(only, _)], _) | (_, [(only, _)]) => Ok(*only),
        ([], _) => Err(Error::Input("the file has no method to convert".into())),
        _ => {
            let signatures: Vec<_> = all.iter().map(|&(id, _)| program.signature(id)).collect();
            Err(Error::Input(format!("choose with --method among {}", signatures.join(", "))))
        }
    }
}
