//! muJava's `result/` folder, which holds each mutant as a whole file.
//!
//! The folders are walked, and no name from a log is ever used as a path.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use walkdir::WalkDir;

use super::ReportError;

/// The mutants of one class.
pub struct Subject {
    /// muJava's reformatted copy, from which the mutants differ in one place.
    pub original: PathBuf,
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
    let is_inside = folder.file_name() == Some("traditional_mutants".as_ref());
    let root = folder
        .parent()
        .filter(|_| is_inside)
        .map_or(folder, |parent| if parent == Path::new("") { Path::new(".") } else { parent });
    let mut subjects = Vec::new();
    for path in files(root)? {
        let is_original =
            path.extension() == Some("java".as_ref()) && folder_name(&path, 1) == "original";
        if let Some(class) = path.ancestors().nth(2).filter(|_| is_original) {
            subjects.push(subject(class, &path)?);
        }
    }
    if subjects.is_empty() {
        return Err(ReportError::new(
            folder,
            "this is no result folder of muJava: it has no <Class>/original/<Class>.java",
        ));
    }
    Ok(subjects)
}

fn subject(class: &Path, original: &Path) -> Result<Subject, ReportError> {
    let paths = files(class)?;
    let mut logged = FxHashMap::default();
    for log in paths.iter().filter(|path| path.ends_with("mutation_log")) {
        logged.extend(super::read(log)?.text().lines().filter_map(log_line));
    }
    let mutant = |path: &PathBuf| {
        let id = folder_name(path, 1);
        let (operator, number) = id.rsplit_once('_')?;
        let order = (operator.to_owned(), number.parse::<u64>().ok()?);
        let method = if folder_name(path, 3) == "traditional_mutants" {
            method_name(&folder_name(path, 2))
        } else {
            String::new()
        };
        Some((
            order,
            Mutant {
                operator: operator.into(),
                method,
                path: path.clone(),
                description: logged.remove(&id),
                id,
            },
        ))
    };
    let mut mutants: Vec<_> = paths
        .iter()
        .filter(|path| path.file_name() == original.file_name())
        .filter_map(mutant)
        .collect();
    mutants.sort_by(|a, b| a.0.cmp(&b.0));
    let mutants = mutants.into_iter().map(|(_, mutant)| mutant).collect();
    Ok(Subject { original: original.into(), mutants, uncompiled: logged.len() })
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
