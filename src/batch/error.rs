//! Why a run cannot go on.

use std::io;
use std::path::{Path, PathBuf};

use crate::import::ReportError;
use crate::java::{Diagnostic, SourceError};

/// Why there are no results. Whatever goes wrong with one mutant is a verdict, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A method's name, an option or a file as a whole is wrong. The message says which.
    #[error("{0}")]
    Input(String),
    /// Some Java text is wrong at one place.
    #[error(transparent)]
    Source(#[from] Diagnostic),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    File {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// What the system answered.
        cause: io::Error,
    },
    /// The solver could not be started.
    #[error("{0}")]
    SolverUnavailable(String),
    /// The process was asked to end.
    #[error("interrupted")]
    Interrupted,
}

impl Error {
    /// For `map_err`.
    pub(crate) fn file(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Error {
        move |cause| Error::File { action, path: path.to_owned(), cause }
    }
}

impl From<ReportError> for Error {
    fn from(error: ReportError) -> Error {
        Error::Input(error.to_string())
    }
}

impl From<SourceError> for Error {
    fn from(error: SourceError) -> Error {
        Error::Input(error.to_string())
    }
}
