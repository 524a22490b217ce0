//! `eqmut mutants`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use rustc_hash::FxHashSet;

use super::args::{ClassPathArgs, Format, FragmentArgs, ReadingArgs, SelectionArgs};
use super::{Status, terminal};
use crate::batch::{Candidate, ClassFolders, Error, Folder, Project, file_name, interrupt};
use crate::java::{Edit, SourceFile};
use crate::report::record::{Change, SCHEMA};
use crate::report::{csv, text};

const EXAMPLES: &str = "\
Examples:
  eqmut mutants Mult.java --operators ROR
  eqmut mutants src/main/java --out result";

/// List the mutants, or write them in muJava's folder layout
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Mutants {
    /// Java files, and folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also write each mutant as a file under this folder
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: Option<PathBuf>,
    /// The form of standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    selection: SelectionArgs,
    /// Only the mutants of this method and of what it calls
    #[arg(long, value_name = "NAME")]
    method: Option<String>,
    #[command(flatten)]
    reading: ReadingArgs,
    #[command(flatten)]
    classes: ClassPathArgs,
    #[command(flatten)]
    fragment: FragmentArgs,
}

struct Listed<'a> {
    change: Change,
    source: &'a SourceFile,
    edit: Edit,
    /// As muJava names the method's folder.
    signature: String,
}

impl Mutants {
    pub fn run(self) -> Result<Status, Error> {
        let mut project = Project::load(
            &self.paths,
            self.reading.encoding,
            &self.classes.classpath,
            self.fragment.variables(),
        )?;
        let entry = self.method.map(|name| project.find_method(&name)).transpose()?;
        let mutants =
            self.selection.selection(&mut project, entry)?.map(&project, |file, mutant| {
                Listed {
                    source: project.source(file),
                    edit: mutant.edit.clone(),
                    signature: mutant.signature.clone(),
                    change: Candidate::of_mutant(&project, file, mutant).change,
                }
            })?;
        terminal::show_warnings(&project);
        if let Some(path) = &self.out {
            interrupt::deferred(|| write_folder(&mutants, path))?;
        }
        let changes: Vec<_> = mutants.iter().map(|mutant| &mutant.change).collect();
        terminal::print(|out| list(&changes, self.format, out))?;
        Ok(Status::Finished)
    }
}

fn list(changes: &[&Change], format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Text => text::write_changes(changes, out),
        Format::Csv => csv::write_changes(changes, out),
        Format::Json => crate::report::json::write_value(
            &serde_json::json!({"schema": SCHEMA, "results": changes}),
            out,
        ),
    }
}

fn write_folder(mutants: &[Listed], path: &Path) -> Result<(), Error> {
    let mut folder = Folder::open(path)?;
    let class_folders = ClassFolders::of(mutants.iter().map(|mutant| &mutant.change));
    // An earlier run's mutants would be missing from the new log, or be of an older source.
    let classes: FxHashSet<_> = class_folders.names().collect();
    folder.clear(|name| name.split_once('/').is_some_and(|(top, _)| classes.contains(top)))?;
    // A nested class's mutants stand in the midst of the outer one's.
    let mut by_class: Vec<_> = mutants.iter().map(|m| (class_folders.name(&m.change), m)).collect();
    by_class.sort_by_key(|&(class, _)| class);
    for class in by_class.chunk_by(|a, b| a.0 == b.0) {
        let mutants: Vec<_> = class.iter().map(|&(_, mutant)| mutant).collect();
        write_class(class[0].0, &mutants, &mut folder)?;
    }
    Ok(())
}

fn write_class(class: &str, mutants: &[&Listed], folder: &mut Folder) -> Result<(), Error> {
    let Some(Listed { source, .. }) = mutants.first() else { return Ok(()) };
    // javac wants a public class in a file of its name, so the file keeps the one it has.
    let file = source.path.file_name().unwrap_or_default().to_string_lossy();
    folder.write(&format!("{class}/original/{file}"), |out| out.write_all(&source.to_bytes()))?;
    let root = format!("{class}/traditional_mutants");
    for Listed { change, edit, signature, .. } in mutants {
        interrupt::check()?;
        let path = format!("{root}/{}/{}/{file}", file_name(signature), change.id);
        folder.write(&path, |out| out.write_all(&source.edited(edit).to_bytes()))?;
    }
    folder.write(&format!("{root}/method_list"), |out| {
        let methods = mutants.chunk_by(|a, b| a.signature == b.signature);
        methods.flat_map(<[_]>::first).try_for_each(|first| writeln!(out, "{}", first.signature))
    })?;
    folder.write(&format!("{root}/mutation_log"), |out| {
        mutants.iter().try_for_each(|Listed { change, signature, .. }| {
            let Change { id, line, original, replacement, .. } = change;
            writeln!(out, "{id}:{line}:{signature}:{original} => {replacement}")
        })
    })
}
