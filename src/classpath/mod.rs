//! Finds the class files of the JDK and of the class path. Nothing of the JDK is opened until one
//! of its classes is asked for.

mod archive;
mod platform;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{fs, io};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::jdk::Jdk;
use archive::Archive;
use platform::Platform;

/// The default one has no classes, and does not look at the file system.
#[derive(Default)]
pub struct ClassPath {
    platform: Option<Platform>,
    entries: Vec<Entry>,
    /// The entries that do not exist. As for `java -cp`, they are no error.
    pub missing: Vec<PathBuf>,
    /// The files in each folder of sources that has been asked about.
    listings: Option<Mutex<FxHashMap<PathBuf, Arc<FxHashSet<OsString>>>>>,
}

enum Entry {
    Folder(PathBuf),
    Jar(Archive),
}

/// A class file, and where it came from.
pub struct ClassBytes {
    pub origin: String,
    pub bytes: Vec<u8>,
}

/// A jar or a class file that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[error("cannot read {origin}: {cause}")]
pub struct Unreadable {
    pub origin: String,
    pub cause: String,
}

impl ClassPath {
    /// An entry is a jar, a folder of class files, or `folder/*` for all the jars in a folder.
    pub fn open(entries: &[PathBuf], jdk: Option<&Jdk>) -> Result<ClassPath, Unreadable> {
        let mut class_path = ClassPath {
            platform: jdk.map(|jdk| Platform::new(&jdk.home)),
            listings: Some(Mutex::default()),
            ..ClassPath::default()
        };
        for entry in entries.iter().filter(|entry| !entry.as_os_str().is_empty()) {
            match entry.parent().filter(|_| entry.ends_with("*")).map(or_current) {
                Some(folder) if folder.is_dir() => {
                    for jar in files_in(folder, "jar").map_err(|e| Unreadable::file(folder, e))? {
                        class_path.add_jar(jar)?;
                    }
                }
                _ if entry.is_dir() => class_path.entries.push(Entry::Folder(entry.clone())),
                _ if entry.exists() => class_path.add_jar(entry.clone())?,
                _ => class_path.missing.push(entry.clone()),
            }
        }
        Ok(class_path)
    }

    /// The classes of the JDK on this machine, for tests.
    #[cfg(test)]
    pub fn of_jdk() -> ClassPath {
        ClassPath::open(&[], Some(&Jdk::find().expect("the tests need a JDK"))).unwrap()
    }

    fn add_jar(&mut self, path: PathBuf) -> Result<(), Unreadable> {
        let archive = Archive::new(path);
        archive.folders()?;
        self.entries.push(Entry::Jar(archive));
        Ok(())
    }

    /// The first class file for a name such as `java.util.Map$Entry`. The JDK's come first.
    pub fn class(&self, name: &str) -> Result<Option<ClassBytes>, Unreadable> {
        let stem = name.replace('.', "/");
        if let Some(found) = self.platform.as_ref().map_or(Ok(None), |jdk| jdk.class(&stem))? {
            return Ok(Some(found));
        }
        let file = format!("{stem}.class");
        let read = |entry: &Entry| match entry {
            Entry::Folder(folder) => read_file(&folder.join(&file)),
            Entry::Jar(jar) if jar.folders()?.contains(folder_of(&file)) => jar.read(&file),
            Entry::Jar(_) => Ok(None),
        };
        self.entries.iter().find_map(|entry| read(entry).transpose()).transpose()
    }

    /// The public packages of one of the JDK's modules.
    pub fn packages_of(&self, module: &str) -> Result<Vec<String>, Unreadable> {
        self.platform.as_ref().map_or(Ok(Vec::new()), |jdk| jdk.packages_of(module))
    }

    /// Whether the folder of a source file also has the source of this top-level class.
    pub fn has_source_beside(&self, source: &Path, class: &str) -> bool {
        let (Some(listings), Some(folder)) = (&self.listings, source.parent()) else {
            return false;
        };
        let list = || {
            // A text that came from no file has no folder.
            if !source.is_file() {
                return Arc::default();
            }
            let files = files_in(or_current(folder), "java").unwrap_or_default();
            Arc::new(files.iter().filter_map(|file| Some(file.file_stem()?.to_owned())).collect())
        };
        let mut listings = listings.lock().unwrap_or_else(PoisonError::into_inner);
        listings.entry(folder.to_owned()).or_insert_with(list).contains(&OsString::from(class))
    }
}

impl Unreadable {
    fn file(path: &Path, cause: impl ToString) -> Unreadable {
        Unreadable { origin: path.display().to_string(), cause: cause.to_string() }
    }
}

fn read_file(path: &Path) -> Result<Option<ClassBytes>, Unreadable> {
    if !path.is_file() {
        return Ok(None);
    }
    let bytes = fs::read(path).map_err(|error| Unreadable::file(path, error))?;
    Ok(Some(ClassBytes { origin: path.display().to_string(), bytes }))
}

/// Sorted by name.
fn files_in(folder: &Path, extension: &str) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)));
    paths.sort();
    Ok(paths)
}

fn or_current(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

/// Of a name in a zip file.
fn folder_of(name: &str) -> &str {
    name.rsplit_once('/').map_or("", |(folder, _)| folder)
}
