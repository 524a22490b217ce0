//! A model that is kept for the user, with the solver's output beside it.
//!
//! Shards share a models folder without a lock, so no list says which files in it are eqmut's.
//! Their first lines do, and a file that starts otherwise is never replaced or removed.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The header of every model ends with one of these lines.
const MODEL_MARKS: [&str; 2] = ["\n# To run it: eqmut minion FILE\n", "\n; To run it: z3 FILE\n"];
const OUTPUT_STARTS: [&str; 6] =
    ["# Minion Version", "sat\n", "unsat\n", "unknown\n", STOPPED, PREFACE];
const STOPPED: &str = "Stopped at the time limit.\n";
/// Goes before output that would not be recognised without it.
const PREFACE: &str = "The solver printed:\n";
const HEADER_BYTES: u64 = 16 << 10;

pub struct KeptModel {
    pub path: PathBuf,
}

impl KeptModel {
    /// Writes `STEM.EXTENSION`, or `STEM-2.EXTENSION` and so on if another's file is in the way.
    pub fn write(stem: &Path, extension: &str, model: &str) -> io::Result<KeptModel> {
        let is_free = |path: &Path| path.symlink_metadata().is_err() || is_eqmuts(path);
        let mut kept = KeptModel { path: with_suffix(stem, extension) };
        for number in 2.. {
            if is_free(&kept.path) && is_free(&kept.output_path()) {
                break;
            }
            kept.path = with_suffix(stem, &format!("-{number}{extension}"));
        }
        write_whole(&kept.path, model).map(|()| kept)
    }

    /// `None` if the solver was stopped.
    pub fn write_output(&self, output: Option<&str>) -> io::Result<()> {
        let text = output.unwrap_or(STOPPED);
        let preface = if starts_as_output(text) { "" } else { PREFACE };
        write_whole(&self.output_path(), &format!("{preface}{text}"))
    }

    fn output_path(&self) -> PathBuf {
        with_suffix(&self.path, ".out")
    }
}

/// Removes a file if it is a kept model or a kept output.
pub fn remove_if_kept(path: &Path) -> io::Result<()> {
    match is_eqmuts(path).then(|| fs::remove_file(path)) {
        Some(Err(error)) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}

fn is_eqmuts(path: &Path) -> bool {
    let is_marked = match path.extension().and_then(|extension| extension.to_str()) {
        Some("minion" | "smt2") => |text: &str| MODEL_MARKS.iter().any(|mark| text.contains(mark)),
        Some("out") => starts_as_output,
        _ => return false,
    };
    let mut header = Vec::new();
    path.symlink_metadata().is_ok_and(|file| file.is_file())
        && File::open(path).and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut header)).is_ok()
        // SIGKILL can leave a file empty.
        && (header.is_empty() || is_marked(&String::from_utf8_lossy(&header)))
}

fn starts_as_output(text: &str) -> bool {
    OUTPUT_STARTS.iter().any(|start| text.starts_with(start))
}

/// Leaves no part of a file, which a later run might not recognise.
fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, text)).map_err(|error| {
        let _ = fs::remove_file(path);
        io::Error::other(format!("cannot write {}: {error}", path.display()))
    })
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}
