//! Finds and reads the Java files that paths name.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use super::{Error, folder};
use crate::java::{self, Charset, Diagnostic, SourceFile};

pub struct Source {
    pub file: SourceFile,
    /// The user named this very file, so a fault in it is an error and not a warning.
    pub is_named: bool,
}

/// Each file once, in the order of the paths and then of names. What cannot be read in a folder
/// becomes a warning.
pub fn read(
    paths: &[PathBuf],
    encoding: Option<Charset>,
    warnings: &mut Vec<Error>,
) -> Result<Vec<Source>, Error> {
    let mut sources = Vec::new();
    let mut seen = FxHashSet::default();
    for path in paths {
        let is_named = !path.is_dir();
        let files = if is_named { vec![path.clone()] } else { java_files(path, warnings)? };
        for path in files.iter().filter(|path| seen.insert(identity(path))) {
            match SourceFile::read_as(path, encoding) {
                Ok(file) => sources.push(Source { file, is_named }),
                Err(cause) if is_named => return Err(cause.into()),
                Err(cause) => warnings.push(cause.into()),
            }
        }
    }
    Ok(sources)
}

/// The first code whose meaning rests on a guess at the file's encoding. Comments do not count.
pub fn guessed_code(file: &SourceFile) -> Option<Diagnostic> {
    let tokens = file.is_encoding_guessed().then(|| java::tokens(file, file.span()))?;
    let span = tokens.into_iter().find(|&span| !file.slice(span).is_ascii())?;
    let message = "this file is not UTF-8, and is read as Windows-1252; \
                   if that is wrong, so are the verdicts: name its encoding with --encoding";
    Some(Diagnostic::new(file, span, message))
}

/// The same for all paths to one file.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Leaves out hidden folders, and the tests and mutants that eqmut wrote into a folder on the way.
fn java_files(root: &Path, warnings: &mut Vec<Error>) -> Result<Vec<PathBuf>, Error> {
    let is_visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut generated = FxHashSet::default();
    let mut files = Vec::new();
    let walk = WalkDir::new(root).follow_links(true).sort_by_file_name();
    for entry in walk.into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {
                generated.extend(folder::files_made_in(entry.path()));
            }
            // Reading a pipe or a device might never end.
            Ok(entry) if entry.file_type().is_file() => files.push(entry.into_path()),
            Ok(_) => {}
            Err(error) => {
                let path = error.path().unwrap_or(root).to_owned();
                let cause = error.into_io_error().unwrap_or(io::Error::other("it links to itself"));
                warnings.push(Error::file("read", &path)(cause));
            }
        }
    }
    files.retain(|path| path.extension() == Some("java".as_ref()) && !generated.contains(path));
    if files.is_empty() {
        return Err(Error::Input(format!("there is no Java source in {}", root.display())));
    }
    Ok(files)
}
