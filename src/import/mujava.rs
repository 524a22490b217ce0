//! muJava's `result/` folder, which holds each mutant as a whole file.
//!
//! The folders are walked, and no name from a log is ever used as a path.

use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::ReportError;

const METHOD_LEVEL: &str = "traditional_mutants";
const CLASS_LEVEL: &str = "class_mutants";

/// The mutants of one class.
pub struct Subject {
    pub folder: PathBuf,
    /// Of the original, and of each mutant.
    pub file_name: OsString,
    /// muJava's reformatted copy, from which the mutants differ in one place, unless it was removed.
    pub original: Option<PathBuf>,
    pub mutants: Vec<Mutant>,
    /// How many mutants are in a log and have no folder, since they did not compile.
    pub uncompiled: usize,
}

pub struct Mutant {
    /// Its folder's name, such as `ROR_3`.
    pub id: String,
    pub operator: String,
    /// Empty for a class-level mutant.
    pub method: String,
    pub path: PathBuf,
    /// The log's `before => after`.
    pub description: Option<String>,
}

/// Takes the `result` folder, one class's folder in it, its `traditional_mutants`, or any folder above.
pub fn read(folder: &Path) -> Result<Vec<Subject>, ReportError> {
    let is_inside = folder.file_name() == Some(METHOD_LEVEL.as_ref());
    let root = folder
        .parent()
        .filter(|_| is_inside)
        .map_or(folder, |parent| if parent == Path::new("") { Path::new(".") } else { parent });
    let paths = files(root)?;
    let java = || paths.iter().filter(|path| path.extension() == Some("java".as_ref()));
    let mut originals = BTreeMap::new();
    for path in java().filter(|path| folder_name(path, 1) == "original") {
        originals
            .extend(path.ancestors().nth(2).zip(path.file_name()).map(|key| (key, Some(path))));
    }
    for path in java().filter(|path| numbered(&folder_name(path, 1)).is_some()) {
        let level =
            path.ancestors().find(|up| up.ends_with(METHOD_LEVEL) || up.ends_with(CLASS_LEVEL));
        if let Some(key) = level.and_then(Path::parent).zip(path.file_name()) {
            originals.entry(key).or_insert(None);
        }
    }
    if originals.is_empty() {
        return Err(ReportError::new(
            folder,
            "this holds no mutations.xml of PIT and no mutants.log of Major, and is no result \
             folder of muJava: it has no <Class>/traditional_mutants",
        ));
    }
    let subject = |((class, name), original)| subject(class, name, original, &paths);
    originals.into_iter().map(subject).collect()
}

/// The operator and the number in `ROR_3`.
fn numbered(id: &str) -> Option<(String, u64)> {
    let (operator, number) = id.rsplit_once('_')?;
    Some((operator.to_owned(), number.parse().ok()?))
}

fn subject(
    class: &Path,
    name: &OsStr,
    original: Option<&PathBuf>,
    paths: &[PathBuf],
) -> Result<Subject, ReportError> {
    let paths: Vec<_> = paths.iter().filter(|path| path.starts_with(class)).cloned().collect();
    let mut logged = FxHashMap::default();
    for log in paths.iter().filter(|path| path.ends_with("mutation_log")) {
        logged.extend(super::read(log)?.text().lines().filter_map(log_line));
    }
    let mutant = |path: &PathBuf| {
        let id = folder_name(path, 1);
        let order = numbered(&id)?;
        let operator = order.0.clone();
        let method = if folder_name(path, 3) == METHOD_LEVEL {
            method_name(&folder_name(path, 2))
        } else {
            String::new()
        };
        Some((
            order,
            Mutant { operator, method, path: path.clone(), description: logged.remove(&id), id },
        ))
    };
    let mut mutants: Vec<_> =
        paths.iter().filter(|path| path.file_name() == Some(name)).filter_map(mutant).collect();
    mutants.sort_by(|a, b| a.0.cmp(&b.0));
    let mutants = mutants.into_iter().map(|(_, mutant)| mutant).collect();
    Ok(Subject {
        folder: class.into(),
        file_name: name.into(),
        original: original.cloned(),
        mutants,
        uncompiled: logged.len(),
    })
}

/// The id and the description in `id:line:signature:before => after`.
fn log_line(line: &str) -> Option<(String, String)> {
    let fields: Vec<&str> = line.splitn(4, ':').collect();
    let [id, number, .., description] = fields[..] else { return None };
    number.parse::<u32>().ok().map(|_| (id.into(), description.trim().into()))
}

/// The name in `int_price(int,int)`; a constructor's signature has no result.
fn method_name(signature: &str) -> String {
    let head = signature.split('(').next().unwrap_or(signature);
    head.split_once('_').map_or(head, |(_, name)| name).into()
}

/// The name of the folder some levels above a file.
fn folder_name(path: &Path, levels: usize) -> String {
    path.ancestors()
        .nth(levels)
        .and_then(Path::file_name)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

/// Plain files only: a link might lead out of the folder.
fn files(root: &Path) -> Result<Vec<PathBuf>, ReportError> {
    let mut files = Vec::new();
    for entry in WalkDir::new(root).sort_by_file_name() {
        let entry = entry.map_err(|cause| ReportError::new(root, cause.to_string()))?;
        files.extend(entry.file_type().is_file().then(|| entry.into_path()));
    }
    Ok(files)
}
