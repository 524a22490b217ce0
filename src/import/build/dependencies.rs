//! The jars of a Maven project. Only Maven can resolve them, so it is asked, and its answer is kept.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use super::Module;
use super::maven::POM;

const GOAL: &str = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath";
/// In each module.
const LIST: &str = "target/eqmut-classpath.txt";

/// Modules that are not installed find one another only after this phase. Its own work is skipped,
/// since the classes must stay as PIT saw them. Other plugins do run, so it is the last resort.
const EMPTY_BUILD: [&str; 4] =
    ["test-compile", "-Dmaven.main.skip", "-Dmaven.test.skip", "-Dmaven.resources.skip"];

const REMEDY: &str = "Give it with --classpath; `mvn dependency:build-classpath` prints it";

/// Of every module, and of every scope, so that tests can use what the project's own tests do.
pub fn from_maven(modules: &[Module]) -> Result<Vec<PathBuf>, String> {
    let modified = |path: PathBuf| path.metadata().and_then(|file| file.modified()).ok();
    let last_change = modules.iter().filter_map(|it| modified(it.folder.join(POM))).max();
    let is_fresh = |module: &Module| modified(module.folder.join(LIST)) > last_change;
    let with_code =
        || modules.iter().filter(|module| module.classes.is_dir() || module.sources[0].is_dir());
    if !with_code().all(is_fresh) || !listed(modules).iter().all(|entry| entry.exists()) {
        let asked = match ask_maven(modules, &[]) {
            Err(_) if modules.len() > 1 => ask_maven(modules, &EMPTY_BUILD),
            asked => asked,
        };
        asked.map_err(|cause| format!("{cause}. {REMEDY}"))?;
        // Maven does not rewrite a list that is still right, so this marks each one as fresh.
        for module in modules {
            let list = std::fs::File::options().append(true).open(module.folder.join(LIST));
            let _ = list.and_then(|list| list.set_modified(SystemTime::now()));
        }
    }
    Ok(listed(modules).into_iter().filter(|entry| entry.exists()).collect())
}

fn listed(modules: &[Module]) -> Vec<PathBuf> {
    let mut entries = Vec::new();
    for module in modules {
        let list = std::fs::read_to_string(module.folder.join(LIST)).unwrap_or_default();
        for entry in std::env::split_paths(list.trim()).filter(|it| !it.as_os_str().is_empty()) {
            if !entries.contains(&entry) {
                entries.push(entry);
            }
        }
    }
    entries
}

fn ask_maven(modules: &[Module], before: &[&str]) -> Result<(), String> {
    let top = &modules[0].folder;
    let wrapper = top.join("mvnw").canonicalize().ok();
    let maven = which::which("mvn").ok().or(wrapper).ok_or("there is no `mvn` on PATH")?;
    let mut command = Command::new(maven);
    command.current_dir(top).stdin(Stdio::null()).args(["--batch-mode", "--quiet"]);
    command.args(before);
    log::info!("asking Maven for the class path");
    let ran = command.args([GOAL, &format!("-Dmdep.outputFile={LIST}")]).output();
    let ran = ran.map_err(|cause| format!("Maven could not be started: {cause}"))?;
    let said = [ran.stdout, ran.stderr].concat();
    let said = anstream::adapter::strip_str(&String::from_utf8_lossy(&said)).to_string();
    let first = said.lines().find(|line| line.contains("ERROR")).or(said.lines().next());
    match ran.status.success() {
        true => Ok(()),
        false => Err(format!("Maven failed: {}", first.unwrap_or_default().trim_end_matches('.'))),
    }
}

/// The newest major version of JUnit that a class path has. Jupiter's API counts as 5.
pub fn junit_version(class_path: &[PathBuf]) -> Option<u32> {
    let has = |start: &str| {
        let name = |jar: &Path| jar.file_name().unwrap_or_default().to_string_lossy().into_owned();
        class_path.iter().any(|jar| name(jar).starts_with(start))
    };
    has("junit-jupiter-api").then_some(5).or((has("junit-4") || has("junit4")).then_some(4))
}
