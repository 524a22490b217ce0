//! Where a Maven or Gradle project keeps its sources, its classes and PIT's reports.

mod dependencies;
#[cfg(test)]
mod fuzzed;
mod gradle;
mod maven;

use std::path::{Component, Path, PathBuf};

use walkdir::WalkDir;

use super::ReportError;
pub use dependencies::junit_version;

pub struct Build {
    pub tool: Tool,
    /// The topmost module comes first.
    pub modules: Vec<Module>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Maven,
    Gradle,
}

/// Its paths are where things would be; they need not exist.
pub struct Module {
    pub folder: PathBuf,
    pub sources: Vec<PathBuf>,
    pub test_sources: PathBuf,
    /// `target`, or Gradle's `build`.
    pub output: PathBuf,
    pub classes: PathBuf,
    pub reports: PathBuf,
    pub encoding: Option<String>,
    /// The major version that its build file names.
    pub junit: Option<u32>,
    /// The version of Java that its tests are compiled as, if its build file names one.
    pub test_level: Option<u32>,
}

impl Build {
    /// The whole build that the project in this very folder is a module of.
    pub fn at(folder: &Path) -> Result<Option<Build>, ReportError> {
        Ok(if folder.join(maven::POM).is_file() {
            Some(Build { tool: Tool::Maven, modules: maven::modules(folder)? })
        } else if gradle::is_project(folder) {
            Some(Build { tool: Tool::Gradle, modules: gradle::modules(folder) })
        } else {
            None
        })
    }

    /// The build of the nearest project above a file.
    pub fn around(file: &Path) -> Result<Option<Build>, ReportError> {
        folders_above(file).find_map(|folder| Build::at(&folder).transpose()).transpose()
    }

    /// Those that hold Java files.
    pub fn source_roots(&self) -> Vec<PathBuf> {
        let has_java = |root: &&PathBuf| {
            let mut files = WalkDir::new(root).follow_links(true).into_iter().flatten();
            files.any(|file| file.path().extension() == Some("java".as_ref()))
        };
        self.modules.iter().flat_map(|module| &module.sources).filter(has_java).cloned().collect()
    }

    /// The compiled classes of its modules.
    pub fn classes(&self) -> Vec<PathBuf> {
        self.modules.iter().map(|module| module.classes.clone()).filter(|it| it.is_dir()).collect()
    }

    /// The jars that its code and its tests need. The error says how to give them instead.
    pub fn dependencies(&self) -> Result<Vec<PathBuf>, String> {
        match self.tool {
            Tool::Maven => dependencies::from_maven(&self.modules),
            Tool::Gradle => Err(gradle::HOW_TO_GIVE_THE_CLASS_PATH.into()),
        }
    }

    pub fn how_to_run_pit(&self) -> &'static str {
        match self.tool {
            Tool::Maven => {
                "mvn test-compile org.pitest:pitest-maven:mutationCoverage -DoutputFormats=XML,HTML"
            }
            Tool::Gradle => {
                "gradle pitest, with outputFormats = ['XML', 'HTML'] in its pitest block"
            }
        }
    }
}

/// The nearest first, each spelled from the given path so that reports keep short names.
fn folders_above(path: &Path) -> impl Iterator<Item = PathBuf> {
    let depth = path.canonicalize().map_or(0, |whole| whole.components().count() - 1);
    let start = tidy(path);
    std::iter::successors(Some(start), |folder| Some(tidy(&folder.join("..")))).skip(1).take(depth)
}

/// Without `.`, and without a `..` that undoes a folder.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        let is_undone = matches!(tidy.components().next_back(), Some(Component::Normal(_)));
        match part {
            Component::CurDir => {}
            Component::ParentDir if is_undone && !tidy.is_symlink() => _ = tidy.pop(),
            _ => tidy.push(part),
        }
    }
    if tidy.as_os_str().is_empty() { ".".into() } else { tidy }
}

pub fn is_same_folder(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// The major version of JUnit that the text of a build file asks for.
fn named_junit(text: &str) -> Option<u32> {
    let names = |words: &[&str]| words.iter().any(|word| text.contains(word));
    let is_five = names(&["junit-jupiter", "useJUnitPlatform", "useJUnitJupiter"]);
    is_five.then_some(5).or(names(&["junit:junit", ">junit<"]).then_some(4))
}
