//! Finds the newest `mutations.xml` in a folder of PIT's reports.

use std::path::{Path, PathBuf};

use crate::import::ReportError;

pub const PIT_REPORT: &str = "mutations.xml";

/// What PIT writes unless it is asked for XML.
const OTHER_FORMS: [&str; 2] = ["index.html", "mutations.csv"];

pub const HOW_TO_GET_XML: &str = "ask PIT for XML: run Maven with -DoutputFormats=XML,HTML, \
    or set outputFormats = ['XML', 'HTML'] in Gradle's pitest block";

/// `None` if the path is no folder of PIT's reports. It is an error if it has them, but no XML.
pub fn newest(path: &Path) -> Result<Option<PathBuf>, ReportError> {
    let has_other_form = |run: &PathBuf| OTHER_FORMS.iter().any(|name| run.join(name).is_file());
    let runs = runs(path);
    let report = runs.iter().rposition(|run| run.join(PIT_REPORT).is_file());
    let is_other_form = OTHER_FORMS.iter().any(|name| path.ends_with(name)) && path.is_file();
    match report {
        Some(at) => {
            if let Some(later) = runs[at + 1..].iter().rfind(|run| has_other_form(run)) {
                log::warn!("the later run in {} has no XML; {HOW_TO_GET_XML}", later.display());
            }
            Ok(Some(runs[at].join(PIT_REPORT)))
        }
        None if is_other_form && path.with_file_name(PIT_REPORT).is_file() => {
            Ok(Some(path.with_file_name(PIT_REPORT)))
        }
        None if is_other_form || runs.iter().any(has_other_form) => Err(ReportError::new(
            path,
            format!("this report has no {PIT_REPORT}; {HOW_TO_GET_XML}"),
        )),
        None => Ok(None),
    }
}

/// The folder and its dated subfolders, the oldest run first. Their names give the order, since a
/// copy loses the files' times; only the folder itself has to be placed by its time.
fn runs(folder: &Path) -> Vec<PathBuf> {
    let is_dated = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        name.len() >= "yyyyMMdd".len() && name.iter().all(u8::is_ascii_digit)
    };
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut runs: Vec<_> = entries.map(|entry| entry.path()).filter(is_dated).collect();
    runs.sort();
    let written = |run: &Path| {
        let names = OTHER_FORMS.iter().chain([&PIT_REPORT]);
        names.filter_map(|name| run.join(name).metadata().ok()?.modified().ok()).max()
    };
    let earlier = runs.iter().rposition(|run| written(run) <= written(folder));
    runs.insert(earlier.map_or(0, |at| at + 1), folder.to_owned());
    runs
}
