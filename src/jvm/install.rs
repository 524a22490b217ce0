//! Compiles the runner, whose sources are inside eqmut, once for each JDK.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use include_dir::{Dir, File, include_dir};
use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::Unavailable;
use crate::jdk::Jdk;
use crate::solver;

static SOURCES: Dir = include_dir!("$CARGO_MANIFEST_DIR/java/runner/src/main");

pub const MODULE: &str = "eqmut.runner";
/// The file among the cached classes by which damage to them is noticed.
const CHECKSUM: &str = "sha256";
const TIME_FOR_A_TOOL: Duration = Duration::from_secs(300);
/// Earlier JDKs have no class-file API, but have ASM inside them.
const FIRST_WITH_CLASS_FILE_API: u32 = 24;

pub struct Installation {
    pub jdk: Jdk,
    pub classes: PathBuf,
    /// Holds the classes where there is no cache to keep them in.
    _temporary: Option<TempDir>,
}

impl Installation {
    pub fn of(jdk: Jdk) -> Result<Installation, Unavailable> {
        let mut files = Vec::new();
        let bytecode = if uses_asm(&jdk) { "java-asm" } else { "java-classfile" };
        for folder in ["java", bytecode].into_iter().filter_map(|name| SOURCES.get_dir(name)) {
            collect(folder, &mut files);
        }
        let cache = cache_folder().filter(|folder| std::fs::create_dir_all(folder).is_ok());
        let cached = cache.as_ref().map(|cache| cache.join(name(&jdk, &files)));
        if let Some(classes) = cached.clone().filter(|it| it.exists()) {
            if is_whole(&classes) {
                return Ok(Installation { jdk, classes, _temporary: None });
            }
            // If it stays, the new classes are used from where they are compiled.
            let _ = std::fs::remove_dir_all(classes);
        }
        let failed = |cause: &dyn std::fmt::Display| {
            let home = jdk.home.display();
            Unavailable(format!("the JDK in {home} cannot compile eqmut's runner: {cause}"))
        };
        let in_cache = cache.and_then(|cache| tempfile::tempdir_in(cache).ok());
        let work = in_cache.map_or_else(tempfile::tempdir, Ok).map_err(|cause| failed(&cause))?;
        let classes = compile(&jdk, &files, work.path()).map_err(|cause| failed(&cause))?;
        // A rename is atomic, so another eqmut sees all of the classes or none.
        Ok(match cached.filter(|cached| std::fs::rename(&classes, cached).is_ok()) {
            Some(classes) => Installation { jdk, classes, _temporary: None },
            None => Installation { jdk, classes, _temporary: Some(work) },
        })
    }
}

/// The option that javac and java need for this JDK's bytecode library.
pub fn exports(jdk: &Jdk) -> Option<String> {
    uses_asm(jdk)
        .then(|| format!("--add-exports=java.base/jdk.internal.org.objectweb.asm={MODULE}"))
}

fn uses_asm(jdk: &Jdk) -> bool {
    jdk.version < FIRST_WITH_CLASS_FILE_API
}

fn collect(folder: &'static Dir, files: &mut Vec<&'static File<'static>>) {
    files.extend(folder.files());
    folder.dirs().for_each(|inner| collect(inner, files));
}

fn cache_folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).map(PathBuf::from).filter(|it| it.is_absolute());
    let root = variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(".cache")))?;
    Some(root.join("eqmut"))
}

fn name(jdk: &Jdk, files: &[&File]) -> String {
    let mut hasher = Sha256::new();
    files.iter().for_each(|file| hasher.update(file.contents()));
    let digest: String = hasher.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect();
    format!("runner-{digest}-jdk{}", jdk.version)
}

/// Gives the folder of classes.
fn compile(jdk: &Jdk, files: &[&File], work: &Path) -> std::io::Result<PathBuf> {
    log::info!("compiling the runner for JDK {}", jdk.version);
    for file in files {
        let path = work.join(file.path());
        std::fs::create_dir_all(path.parent().unwrap_or(work))?;
        std::fs::write(path, file.contents())?;
    }
    let mut javac = Command::new(jdk.home.join("bin/javac"));
    javac
        .args(["-J-XX:TieredStopAtLevel=1", "-J-XX:+UseSerialGC", "-J-Xmx256m", "-nowarn"])
        .args(["-XDstringConcat=inline", "-proc:none", "-d", "classes"])
        .args(exports(jdk))
        .args(files.iter().map(|file| file.path()))
        .current_dir(work);
    run_tool(javac)?;
    let classes = work.join("classes");
    std::fs::write(classes.join(CHECKSUM), checksum(&classes)?)?;
    Ok(classes)
}

/// Runs a program of the JDK. An error has the first line that it printed.
pub fn run_tool(mut command: Command) -> std::io::Result<()> {
    solver::tie_to_this_process(&mut command, false);
    let output = solver::run_to_end(command, Instant::now() + TIME_FOR_A_TOOL)?;
    let output = output.ok_or_else(|| std::io::Error::other("it did not end in time"))?;
    if output.status.success() {
        return Ok(());
    }
    let first = output.text.lines().map(str::trim).find(|line| !line.is_empty());
    let said = first.map_or("it ended".to_owned(), solver::one_line);
    Err(std::io::Error::other(format!("{said} ({})", output.status)))
}

fn is_whole(classes: &Path) -> bool {
    let sums = std::fs::read(classes.join(CHECKSUM)).ok().zip(checksum(classes).ok());
    sums.is_some_and(|(kept, actual)| kept == actual)
}

fn checksum(classes: &Path) -> std::io::Result<Vec<u8>> {
    let mut hasher = Sha256::new();
    for entry in walkdir::WalkDir::new(classes).sort_by_file_name() {
        let path = entry?.into_path();
        if path.extension().is_some_and(|it| it == "class") {
            hasher.update(std::fs::read(path)?);
        }
    }
    Ok(hasher.finalize().to_vec())
}
