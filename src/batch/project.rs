//! The sources of one run, read and translated.

use std::path::PathBuf;

use super::Error;
use super::digest::{Digest, Hasher};
use super::sources::{self, Source};
use crate::classpath::ClassPath;
use crate::ir::{MethodId, Program};
use crate::java::{self, Charset, Diagnostic, SourceFile};
use crate::jdk::Jdk;
use crate::workspace::Workspace;

pub struct Project {
    pub workspace: Workspace,
    /// The files, members and statements that were left out.
    pub warnings: Vec<Error>,
    variables: Option<Variables>,
}

/// What a bare list of statements starts with and gives.
#[derive(Clone, Debug)]
pub struct Variables {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl Project {
    /// Reads files and folders. A bad file is an error if a path names it, and a warning if it
    /// was found in a folder. With `variables`, the one file is a bare list of statements.
    pub fn load(
        paths: &[PathBuf],
        encoding: Option<Charset>,
        class_path: &[PathBuf],
        variables: Option<Variables>,
    ) -> Result<Project, Error> {
        let mut warnings = Vec::new();
        Project::new(
            sources::read(paths, encoding, &mut warnings)?,
            class_path,
            variables,
            warnings,
        )
    }

    pub fn of_file(
        file: SourceFile,
        class_path: &[PathBuf],
        variables: Option<Variables>,
    ) -> Result<Project, Error> {
        Project::new(vec![Source { file, is_named: true }], class_path, variables, Vec::new())
    }

    fn new(
        sources: Vec<Source>,
        class_path: &[PathBuf],
        variables: Option<Variables>,
        warnings: Vec<Error>,
    ) -> Result<Project, Error> {
        match variables {
            Some(variables) => Project::of_fragment(sources, variables),
            None => Project::of_classes(sources, class_path, warnings),
        }
    }

    pub(super) fn of_classes(
        sources: Vec<Source>,
        class_path: &[PathBuf],
        mut warnings: Vec<Error>,
    ) -> Result<Project, Error> {
        let named: Vec<_> = sources.iter().filter(|s| s.is_named).map(|s| s.file.clone()).collect();
        let guesses = sources.iter().filter_map(|source| sources::guessed_code(&source.file));
        let guesses: Vec<_> = guesses.collect();
        let class_path = ClassPath::open(class_path, Jdk::find().as_ref())
            .map_err(|error| Error::Input(format!("--classpath: {error}")))?;
        let files = sources.into_iter().map(|source| source.file).collect();
        let (workspace, rejected) = Workspace::load_with(files, class_path);
        for mut diagnostic in rejected {
            if guesses.iter().any(|guess| guess.path == diagnostic.path) {
                diagnostic.message += "; if the file is not in Windows-1252, give --encoding";
            }
            match named.iter().find(|file| file.path == diagnostic.path) {
                Some(file) => return Err(rejection(file, diagnostic)),
                None if workspace.files().is_empty() => return Err(diagnostic.into()),
                None => warnings.push(explained(&diagnostic, "the file is skipped")),
            }
        }
        if workspace.files().is_empty() && !warnings.is_empty() {
            return Err(warnings.swap_remove(0));
        }
        warnings.splice(..0, guesses.into_iter().map(Error::from));
        let skipped = workspace.files().iter().flat_map(|file| file.unit.skipped());
        let skipped = skipped.map(|member| explained(&member.diagnostic, "the member is skipped"));
        warnings.extend(skipped);
        let missing = workspace.class_path().missing.iter();
        let missing = missing.map(|path| format!("--classpath: {} does not exist", path.display()));
        let unreadable = workspace.unreadable().into_iter();
        let unreadable = unreadable.map(|error| format!("{error}; its types are unknown"));
        warnings.extend(missing.chain(unreadable).map(Error::Input));
        let errors = workspace.errors();
        warnings
            .extend(errors.iter().map(|error| explained(error, "the statement is unsupported")));
        Ok(Project { workspace, warnings, variables: None })
    }

    fn of_fragment(sources: Vec<Source>, variables: Variables) -> Result<Project, Error> {
        match <[Source; 1]>::try_from(sources) {
            Ok([Source { file, .. }]) if java::is_fragment(&file) => {
                let warnings = Vec::from_iter(sources::guessed_code(&file).map(Error::from));
                let workspace = Workspace::fragment(file, &variables.inputs, &variables.outputs)?;
                Ok(Project { workspace, warnings, variables: Some(variables) })
            }
            _ => Err(Error::Input(
                "--inputs and --outputs are for one file that is a bare list of statements".into(),
            )),
        }
    }

    pub fn program(&self) -> &Program {
        self.workspace.program()
    }

    /// Whether it is a bare list of statements.
    pub fn is_fragment(&self) -> bool {
        self.variables.is_some()
    }

    /// A `file` elsewhere is a position among these.
    pub fn sources(&self) -> impl Iterator<Item = &SourceFile> {
        self.workspace.files().iter().map(|file| &file.source)
    }

    pub fn source(&self, file: usize) -> &SourceFile {
        &self.workspace.files()[file].source
    }

    /// The method of `--method`. If it was skipped, its syntax error is the error.
    pub fn find_method(&self, wanted: &str) -> Result<MethodId, Error> {
        self.workspace.find_method(wanted).map_err(|message| {
            let name = wanted.split('(').next().and_then(|path| path.rsplit('.').next());
            let mut skipped = self.workspace.files().iter().flat_map(|file| file.unit.skipped());
            match skipped.find(|member| member.name.as_ref().map(|ident| &*ident.name) == name) {
                Some(member) => member.diagnostic.clone().into(),
                None => Error::Input(format!("--method: {message}")),
            }
        })
    }

    /// Changes with any source.
    pub(super) fn digest(&self) -> Digest {
        let mut hasher = Hasher::default();
        for source in self.sources() {
            hasher.add(&source.path).add_bytes(source.text().as_bytes());
        }
        hasher.add(&self.variables).finish()
    }
}

fn rejection(file: &SourceFile, diagnostic: Diagnostic) -> Error {
    if java::is_fragment(file) && java::parse_statements(file).is_ok() {
        return Error::Input(format!(
            "{} is a bare list of statements; name its variables with --inputs and --outputs",
            file.path.display()
        ));
    }
    diagnostic.into()
}

fn explained(diagnostic: &Diagnostic, consequence: &str) -> Error {
    let mut diagnostic = diagnostic.clone();
    diagnostic.message = format!("{}; {consequence}", diagnostic.message);
    diagnostic.into()
}
