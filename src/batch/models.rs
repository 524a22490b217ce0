//! The folder in which a run keeps its models, as `CLASS/ID.TAG.minion`.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::names::{ClassFolders, file_name};
use super::{Candidate, Error};
use crate::report::record::Change;
use crate::solver;

pub struct Models<'a> {
    root: &'a Path,
    class_folders: ClassFolders<'a>,
    /// The files that were there before this run, by stem.
    earlier: FxHashMap<PathBuf, Vec<PathBuf>>,
}

impl<'a> Models<'a> {
    /// Creates a subfolder for each class.
    pub fn open(root: &'a Path, candidates: &'a [Candidate]) -> Result<Models<'a>, Error> {
        let class_folders = ClassFolders::of(candidates.iter().map(|it| &it.change));
        let mut earlier = FxHashMap::<_, Vec<_>>::default();
        for folder in class_folders.names().map(|name| root.join(name)) {
            fs::create_dir_all(&folder).map_err(Error::file("create the folder", &folder))?;
            for entry in fs::read_dir(&folder).map_err(Error::file("read", &folder))?.flatten() {
                if let Some((id, _)) = entry.file_name().to_string_lossy().split_once('.') {
                    earlier.entry(folder.join(id)).or_default().push(entry.path());
                }
            }
        }
        Ok(Models { root, class_folders, earlier })
    }

    /// What the paths of a mutant's models start with.
    pub fn stem(&self, change: &'a Change) -> PathBuf {
        // The first dot of a file's name ends the id.
        let id = file_name(&change.id).replace('.', "_");
        self.root.join(self.class_folders.name(change)).join(id)
    }

    /// Removes what earlier runs kept under a mutant's id, which may have meant another change.
    pub fn remove_earlier(&self, change: &'a Change) -> Result<(), Error> {
        let mut paths = self.earlier.get(&self.stem(change)).into_iter().flatten();
        paths.try_for_each(|path| solver::remove_if_kept(path).map_err(Error::file("remove", path)))
    }
}
