//! An `--out` folder: locked, versioned, and aware of which files in it are eqmut's.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Read, Write};
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Error;

/// The lock, and the manifest: the format's line, then the name of each file that eqmut made.
const MANIFEST: &str = ".eqmut";
const FORMAT: &str = "eqmut output folder, format 1\n";
/// Starts a line that takes a name back, because the file was removed. No name starts so.
const RELEASED: &str = "/removed ";
/// Where a file is written before it gets its name.
const PARTIAL: &str = ".eqmut-partial";

/// The lock is the kernel's, so it ends with the process, however that ends.
pub struct Folder {
    path: PathBuf,
    manifest: File,
    made: FxHashSet<String>,
}

impl Folder {
    /// Creates the folder if need be. It may hold other people's files, which are left alone.
    pub fn open(path: &Path) -> Result<Folder, Error> {
        fs::create_dir_all(path).map_err(Error::file("create the folder", path))?;
        let manifest_path = path.join(MANIFEST);
        let failed = Error::file("write", &manifest_path);
        let mut manifest = open_for_appending(&manifest_path).map_err(&failed)?;
        manifest.try_lock().map_err(|error| match error {
            fs::TryLockError::WouldBlock => {
                Error::Input(format!("another eqmut is using {}", path.display()))
            }
            fs::TryLockError::Error(cause) => Error::file("lock", &manifest_path)(cause),
        })?;
        let mut text = Vec::new();
        manifest.read_to_end(&mut text).map_err(Error::file("read", &manifest_path))?;
        // A new manifest, or one whose first line was cut short.
        if let Some(rest) = FORMAT.as_bytes().strip_prefix(&text[..]) {
            manifest.write_all(rest).map_err(&failed)?;
            text = FORMAT.into();
        }
        if !text.starts_with(FORMAT.as_bytes()) {
            return Err(Error::Input(format!(
                "{} has a format that this eqmut does not know; give another --out",
                path.display()
            )));
        }
        let text = whole_lines(&text);
        manifest.set_len(text.len() as u64).map_err(&failed)?;
        Ok(Folder { path: path.to_owned(), manifest, made: names(text) })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes a file whole or not at all. `name` is relative to the folder.
    pub fn write(
        &mut self,
        name: &str,
        content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        let (path, partial) = (self.claim(name)?, self.claim(PARTIAL)?);
        let write = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            let mut out = BufWriter::new(File::create(&partial)?);
            content(&mut out)?;
            out.flush()?;
            fs::rename(&partial, &path)
        };
        write().map_err(|cause| {
            let _ = fs::remove_file(&partial);
            Error::file("write", &path)(cause)
        })
    }

    /// Records a name as eqmut's before the file exists. Fails if someone else's file has it.
    pub fn claim(&mut self, name: &str) -> Result<PathBuf, Error> {
        let path = self.path.join(name);
        if self.made.contains(name) {
            return Ok(path);
        }
        if !stays_inside(name) {
            return Err(Error::Input(format!("{name:?} is no name for a file under --out")));
        }
        if path.symlink_metadata().is_ok() {
            return Err(Error::Input(format!(
                "{} is not eqmut's, and is in the way; move it, or give another --out",
                path.display()
            )));
        }
        self.record(name)?;
        self.made.insert(name.to_owned());
        Ok(path)
    }

    /// Removes those of eqmut's files whose names are chosen, and any folder that this empties.
    pub fn clear(&mut self, is_chosen: impl Fn(&str) -> bool) -> Result<(), Error> {
        let doomed: Vec<_> = self.made.extract_if(|name| is_chosen(name)).collect();
        for name in doomed {
            let path = self.path.join(&name);
            match fs::remove_file(&path) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => {
                    return Err(Error::file("remove", &path)(cause));
                }
                _ => self.record(&format!("{RELEASED}{name}"))?,
            }
            let mut parents = path.ancestors().skip(1).take(name.matches('/').count());
            // This stops at the first folder that still holds something.
            let _ = parents.try_for_each(fs::remove_dir);
        }
        Ok(())
    }

    fn record(&mut self, line: &str) -> Result<(), Error> {
        let written = self.manifest.write_all(format!("{line}\n").as_bytes());
        written.map_err(Error::file("write", &self.path.join(MANIFEST)))
    }
}

/// The files that eqmut has written into a folder; none if it is no `--out` folder.
pub fn files_made_in(folder: &Path) -> Vec<PathBuf> {
    let text = fs::read(folder.join(MANIFEST)).unwrap_or_default();
    names(whole_lines(&text)).iter().map(|name| folder.join(name)).collect()
}

fn names(manifest: &[u8]) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for line in String::from_utf8_lossy(manifest).split('\n').skip(1) {
        match line.strip_prefix(RELEASED) {
            Some(name) => names.remove(name),
            None => stays_inside(line) && names.insert(line.to_owned()),
        };
    }
    names
}

fn stays_inside(name: &str) -> bool {
    let is_plain = |part| matches!(part, Component::Normal(_));
    !name.is_empty() && !name.contains('\n') && Path::new(name).components().all(is_plain)
}

pub(super) fn open_for_appending(path: &Path) -> io::Result<File> {
    OpenOptions::new().read(true).append(true).create(true).open(path)
}

/// Drops a last line that a crash or a full disk cut short.
pub(super) fn whole_lines(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1)]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn put(folder: &mut Folder, name: &str, text: &str) -> Result<(), Error> {
        folder.write(name, |out| out.write_all(text.as_bytes()))
    }

    #[test]
    fn only_its_own_files_are_replaced() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join("theirs"), "kept").unwrap();
        let mut folder = Folder::open(dir.path()).unwrap();
        put(&mut folder, "a/ours", "old").unwrap();
        put(&mut folder, "a/ours", "new").unwrap();
        for name in ["theirs", "../outside", "/absolute", "two\nlines", ""] {
            assert!(put(&mut folder, name, "lost").is_err(), "{name}");
        }
        assert_eq!(fs::read_to_string(dir.path().join("a/ours")).unwrap(), "new");
        assert_eq!(fs::read_to_string(dir.path().join("theirs")).unwrap(), "kept");
    }

    #[test]
    fn a_failed_write_keeps_the_old_file() {
        let dir = tempfile::tempdir().unwrap();
        let mut folder = Folder::open(dir.path()).unwrap();
        put(&mut folder, "results", "old").unwrap();
        let error = folder.write("results", |_| Err(io::ErrorKind::StorageFull.into()));
        assert!(error.unwrap_err().to_string().contains("results"));
        assert_eq!(fs::read_to_string(dir.path().join("results")).unwrap(), "old");
        assert!(!dir.path().join(PARTIAL).exists());
    }

    #[test]
    fn clearing_removes_only_its_own_files_and_gives_up_their_names() {
        let dir = tempfile::tempdir().unwrap();
        let mut folder = Folder::open(dir.path()).unwrap();
        for name in ["a/old/ours", "a/ours", "b/ours"] {
            put(&mut folder, name, "made").unwrap();
        }
        fs::write(dir.path().join("a/theirs"), "kept").unwrap();
        folder.clear(|name| name.starts_with("a/")).unwrap();
        let left = ["a/old", "a/ours", "a/theirs", "b/ours"].map(|n| dir.path().join(n).exists());
        assert_eq!(left, [false, false, true, true]);
        assert!(!files_made_in(dir.path()).contains(&dir.path().join("a/ours")));
    }

    #[test]
    fn a_torn_name_claims_nothing() {
        let dir = tempfile::tempdir().unwrap();
        fs::write(dir.path().join(MANIFEST), format!("{FORMAT}notes")).unwrap();
        fs::write(dir.path().join("notes"), "kept").unwrap();
        assert!(put(&mut Folder::open(dir.path()).unwrap(), "notes", "lost").is_err());
    }
}
