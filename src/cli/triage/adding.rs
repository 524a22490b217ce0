//! `--add-tests`: copies the generated tests into the project.

use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::batch::Error;
use crate::cli::terminal;
use crate::import::build::{Build, Module};
use crate::report::junit;
use crate::report::record::Report;

/// The generated tests have lambdas.
const LEAST_LEVEL: u32 = 8;

/// Each goes among the tests of the module whose mutants it kills. No file is ever replaced: a
/// second run's class has only the tests that were still missing, so it gets a number.
pub fn add_tests(generated: &Path, report: &Report, build: &Build) -> Result<(), Error> {
    let mut files = BTreeMap::new();
    for record in &report.results {
        let Some(witness) = &record.finding.witness else { continue };
        let file = Path::new(&record.change.file);
        let mut modules = build.modules.iter();
        let module = modules.find(|it| it.sources.iter().any(|root| file.starts_with(root)));
        let module = module.unwrap_or(&build.modules[0]);
        for class in [&witness.entry.class, &record.change.class] {
            files.entry(junit::path(class)).or_insert(module);
        }
    }
    let mut filled = BTreeMap::new();
    for (name, module) in files {
        let path = generated.join(&name);
        match fs::read_to_string(&path) {
            Ok(text) if text.contains("@Test") || text.contains(".Test") => {
                add(&text, &module.test_sources.join(name))?;
                filled.insert(&module.folder, module);
            }
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                return Err(Error::file("read", &path)(cause));
            }
            _ => {}
        }
    }
    filled.into_values().for_each(warn_of_an_old_level);
    Ok(())
}

fn warn_of_an_old_level(module: &Module) {
    if let Some(level) = module.test_level.filter(|&level| level < LEAST_LEVEL) {
        terminal::show_warning(&Error::Input(format!(
            "the tests in {} are compiled as Java {level}, and the added ones need {LEAST_LEVEL}: \
             set `maven.compiler.testRelease` to {LEAST_LEVEL}",
            module.test_sources.display()
        )));
    }
}

fn add(text: &str, wanted: &Path) -> Result<(), Error> {
    let class = wanted.file_stem().unwrap_or_default().to_string_lossy();
    let folder = wanted.parent().unwrap_or(wanted);
    fs::create_dir_all(folder).map_err(Error::file("create the folder", folder))?;
    for number in 1.. {
        // Surefire runs the classes whose names end in `Test`.
        let stem = class.trim_end_matches("Test");
        let name = if number == 1 { class.to_string() } else { format!("{stem}{number}Test") };
        let (path, text) = (folder.join(format!("{name}.java")), text.replace(&*class, &name));
        match fs::File::create_new(&path) {
            Ok(mut file) => {
                file.write_all(text.as_bytes()).map_err(Error::file("write", &path))?;
                terminal::note(&format!("added {}", path.display()));
                break;
            }
            Err(cause) if cause.kind() != ErrorKind::AlreadyExists => {
                return Err(Error::file("write", &path)(cause));
            }
            Err(_) if fs::read_to_string(&path).is_ok_and(|old| old == text) => break,
            Err(_) => {}
        }
    }
    Ok(())
}
