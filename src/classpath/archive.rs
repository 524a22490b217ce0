//! A zip file: a jar, a module of the JDK, or its `ct.sym`.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashSet;
use zip::ZipArchive;
use zip::result::ZipError;

use super::{ClassBytes, Unreadable, folder_of};

/// Far above any class that javac writes. It bounds the memory that a damaged entry can claim.
const MAX_CLASS_SIZE: u64 = 64 << 20;

type Zip = ZipArchive<BufReader<File>>;

/// It is opened by the first read, and then stays open.
pub struct Archive {
    path: PathBuf,
    zip: OnceLock<Result<Mutex<Zip>, Unreadable>>,
    folders: OnceLock<Result<FxHashSet<String>, Unreadable>>,
}

impl Archive {
    pub fn new(path: PathBuf) -> Archive {
        Archive { path, zip: OnceLock::new(), folders: OnceLock::new() }
    }

    pub fn file_names(&self) -> Result<Vec<String>, Unreadable> {
        Ok(self.zip()?.file_names().filter_map(Result::ok).map(String::from).collect())
    }

    /// The folders that it has files in. Finding them does not leave it open, since a class path
    /// may have more jars than a process may have open files.
    pub fn folders(&self) -> Result<&FxHashSet<String>, Unreadable> {
        let list = || {
            let mut folders = FxHashSet::default();
            for name in self.open()?.file_names().filter_map(Result::ok) {
                if !folders.contains(folder_of(&name)) {
                    folders.insert(folder_of(&name).to_owned());
                }
            }
            Ok(folders)
        };
        self.folders.get_or_init(list).as_ref().map_err(Clone::clone)
    }

    pub fn read(&self, name: &str) -> Result<Option<ClassBytes>, Unreadable> {
        let mut zip = self.zip()?;
        let origin = format!("{name} in {}", self.path.display());
        let mut bytes = Vec::new();
        let read = zip.by_name(name).and_then(|file| {
            file.take(MAX_CLASS_SIZE).read_to_end(&mut bytes).map_err(ZipError::from)
        });
        match read {
            Ok(_) => Ok(Some(ClassBytes { origin, bytes })),
            Err(ZipError::FileNotFound) => Ok(None),
            Err(error) => Err(Unreadable { origin, cause: error.to_string() }),
        }
    }

    fn zip(&self) -> Result<MutexGuard<'_, Zip>, Unreadable> {
        let zip = self.zip.get_or_init(|| self.open().map(Mutex::new)).as_ref();
        Ok(zip.map_err(Clone::clone)?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn open(&self) -> Result<Zip, Unreadable> {
        let file = File::open(&self.path).map_err(|error| Unreadable::file(&self.path, error))?;
        ZipArchive::new(BufReader::new(file)).map_err(|error| Unreadable::file(&self.path, error))
    }
}
