//! Fills in the flags that the user left out from the Maven or Gradle project.

use std::path::{Path, PathBuf};

use super::Triage;
use super::pit::Input;
use crate::batch::{ACCEPTED_FILE, Error};
use crate::cli::args::JunitVersion;
use crate::cli::terminal;
use crate::import;
use crate::import::build::{Build, Module, is_same_folder, junit_version};
use crate::import::pit::locate::{self, PIT_REPORT};
use crate::java::Charset;

/// The newest report of each module in or below a folder.
pub fn reports(build: &Build, folder: &Path) -> Result<Vec<Input>, Error> {
    let inside = folder.canonicalize().map_err(Error::file("read", folder))?;
    let (mut found, mut problems, mut unmutated) = (Vec::new(), Vec::new(), Vec::new());
    for module in &build.modules {
        let place = module.folder.canonicalize().unwrap_or_default();
        let Ok(relative) = place.strip_prefix(&inside) else { continue };
        match locate::newest(&module.reports) {
            Ok(Some(path)) => found.push((path, relative.join(PIT_REPORT))),
            // A module with no code of its own may hold PIT's aggregate page, which has no XML.
            _ if !module.sources[0].is_dir() => {}
            Ok(None) => unmutated.push(module.reports.display().to_string()),
            Err(problem) => problems.push(problem),
        }
    }
    if found.is_empty() {
        return Err(problems.pop().map_or_else(
            || {
                let places = if unmutated.is_empty() {
                    folder.display().to_string()
                } else {
                    unmutated.join(", ")
                };
                Error::Input(format!(
                    "there is no report of PIT in {places}; run {}",
                    build.how_to_run_pit()
                ))
            },
            Error::from,
        ));
    }
    problems.iter().for_each(|problem| log::warn!("{problem}"));
    if !unmutated.is_empty() {
        log::warn!("there is no report of PIT in {}", unmutated.join(", "));
    }
    let is_only = found.len() == 1;
    let read = |(path, name): (PathBuf, PathBuf)| {
        terminal::note(&format!("reading {}", path.display()));
        let written_as = if is_only { PIT_REPORT.into() } else { name.to_string_lossy().into() };
        Ok(Input { xml: import::read(&path)?, written_as })
    };
    found.into_iter().map(read).collect()
}

impl Triage {
    /// What cannot be found is a warning with its remedy, unless it is the sources.
    pub(super) fn adopt(&mut self, build: &Build, reports: &[Input]) -> Result<(), Error> {
        let top = &build.modules[0];
        if self.source.is_empty() {
            self.source = build.source_roots();
        }
        if self.source.is_empty() {
            let expected = top.sources[0].display();
            return Err(Error::Input(format!(
                "there is no Java source in {expected}; name its folder with --source"
            )));
        }
        // The modules that were mutated have the first say.
        let mut modules: Vec<&Module> = build.modules.iter().collect();
        modules.sort_by_key(|module| {
            !reports.iter().any(|it| it.xml.path.starts_with(&module.reports))
        });
        if self.reading.encoding.is_none() {
            self.reading.encoding = encoding(&modules)?;
        }
        let jvm = &mut self.judging.jvm;
        if jvm.classpath.is_empty() {
            jvm.classpath = build.dependencies().unwrap_or_else(|remedy| {
                log::warn!("the class path is not known, so code that uses libraries may stay undecided: {remedy}");
                Vec::new()
            });
        }
        let classes = build.classes();
        if classes.is_empty() {
            log::warn!(
                "there are no classes in {}, so some entries may stay in doubt; compile the project",
                modules[0].classes.display()
            );
        }
        jvm.classpath.retain(|entry| !classes.iter().any(|own| is_same_folder(own, entry)));
        jvm.classpath.splice(..0, classes);
        let named = || modules.iter().find_map(|module| module.junit);
        jvm.junit = jvm.junit.or(junit(junit_version(&jvm.classpath).or_else(named)));
        let accepted = &mut self.judging.acceptance;
        let beside_sources = top.folder.join(ACCEPTED_FILE);
        if accepted.accepted.is_none() && (beside_sources.is_file() || !accepted.accept.is_empty())
        {
            accepted.accepted = Some(beside_sources);
        }
        Ok(())
    }
}

pub fn junit(version: Option<u32>) -> Option<JunitVersion> {
    version.map(|major| if major == 4 { JunitVersion::Four } else { JunitVersion::Five })
}

/// UTF-8 needs no naming, and unnamed it bears with a stray byte in a comment, as Maven does.
fn encoding(modules: &[&Module]) -> Result<Option<Charset>, Error> {
    let mut named = Vec::new();
    for module in modules.iter().filter(|module| module.sources[0].is_dir()) {
        let parsed = module.encoding.as_deref().map(str::parse::<Charset>).transpose();
        let charset = parsed
            .map_err(|cause| Error::Input(format!("{}: {cause}", module.folder.display())))?;
        named.push((module, charset.filter(|it| ![Charset::Utf8, Charset::Ascii].contains(it))));
    }
    let Some(&(first, charset)) = named.first() else { return Ok(None) };
    if let Some((other, _)) = named.iter().find(|(_, own)| *own != charset) {
        log::warn!(
            "{} is read in the encoding of {}, which is not its own; triage it on its own",
            other.folder.display(),
            first.folder.display()
        );
    }
    Ok(charset)
}
