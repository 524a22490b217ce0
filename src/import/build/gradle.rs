//! Gradle's usual layout. Its build files are programs, so they are only searched for a few words.

use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use super::{Module, folders_above, named_junit, tidy};
use crate::import;

const BUILD_FILES: [&str; 2] = ["build.gradle", "build.gradle.kts"];
const SETTINGS_FILES: [&str; 2] = ["settings.gradle", "settings.gradle.kts"];
const SOURCES: &str = "src/main/java";
const MAX_MODULE_DEPTH: usize = 4;

/// The task is valid Groovy and valid Kotlin.
pub const HOW_TO_GIVE_THE_CLASS_PATH: &str = r#"eqmut does not ask Gradle for it. Add to the build file
    tasks.register("classpath") { doLast { println(sourceSets["test"].runtimeClasspath.asPath) } }
and give --classpath "$(gradle -q classpath)""#;

fn has_any(folder: &Path, names: [&str; 2]) -> bool {
    names.iter().any(|name| folder.join(name).is_file())
}

pub fn is_project(folder: &Path) -> bool {
    has_any(folder, BUILD_FILES) || has_any(folder, SETTINGS_FILES)
}

/// The folder with the settings file, and each below it that has Java sources.
pub fn modules(folder: &Path) -> Vec<Module> {
    let mut upwards = std::iter::once(tidy(folder)).chain(folders_above(folder));
    let top = upwards.find(|it| has_any(it, SETTINGS_FILES)).unwrap_or_else(|| tidy(folder));
    let may_be_module = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let is_other =
            name.starts_with('.') || ["src", "build", "buildSrc", "node_modules"].contains(&&*name);
        entry.depth() == 0 || entry.file_type().is_dir() && !is_other
    };
    let walk = WalkDir::new(&top).max_depth(MAX_MODULE_DEPTH).sort_by_file_name();
    let folders = walk.into_iter().filter_entry(may_be_module).flatten();
    let folders = folders.filter(|entry| entry.depth() == 0 || entry.path().join(SOURCES).is_dir());
    folders.map(|entry| module(entry.path(), &top)).collect()
}

fn module(folder: &Path, top: &Path) -> Module {
    let files = [folder, top].into_iter().flat_map(|it| BUILD_FILES.map(|name| it.join(name)));
    let text: String =
        files.filter_map(|file| Some(import::read(&file).ok()?.text().to_owned())).collect();
    let path = |relative: &str| tidy(&folder.join(relative));
    Module {
        folder: path(""),
        sources: vec![path(SOURCES), path("build/generated/sources/annotationProcessor/java/main")],
        test_sources: path("src/test/java"),
        output: path("build"),
        classes: path("build/classes/java/main"),
        reports: path("build/reports/pitest"),
        encoding: encoding(&text),
        junit: named_junit(&text),
        test_level: None,
    }
}

/// The name in `options.encoding = 'GBK'`.
fn encoding(script: &str) -> Option<String> {
    let code = script.lines().filter(|line| !line.trim_start().starts_with("//"));
    let mut settings = code.filter_map(|line| line.split_once("options.encoding"));
    settings.find_map(|(_, rest)| rest.split(['\'', '"']).nth(1)).map(String::from)
}
