//! `--add-tests`: copies the generated tests into the project.

use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::batch::Error;
use crate::cli::terminal;
use crate::import::build::Build;
use crate::report::junit;
use crate::report::record::Report;

/// Each goes among the tests of the module whose mutants it kills. No file is ever replaced: a
/// second run's class has only the tests that were still missing, so it gets a number.
pub fn add_tests(generated: &Path, report: &Report, build: &Build) -> Result<(), Error> {
    let mut files = BTreeMap::new();
    for record in &report.results {
        let Some(witness) = &record.finding.witness else { continue };
        let file = Path::new(&record.change.file);
        let mut modules = build.modules.iter();
        let module = modules.find(|it| it.sources.iter().any(|root| file.starts_with(root)));
        let root = &module.unwrap_or(&build.modules[0]).test_sources;
        for class in [&witness.entry.class, &record.change.class] {
            files.entry(junit::path(class)).or_insert(root);
        }
    }
    for (name, root) in files {
        let path = generated.join(&name);
        match fs::read_to_string(&path) {
            Ok(text) if text.contains("@Test") || text.contains(".Test") => {
                add(&text, &root.join(name))?
            }
            Err(cause) if cause.kind() != ErrorKind::NotFound => {
                return Err(Error::file("read", &path)(cause));
            }
            _ => {}
        }
    }
    Ok(())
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
