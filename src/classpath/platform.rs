//! The JDK's own classes, from whichever form of them it has that is a zip file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Archive, ClassBytes, Unreadable, files_in, folder_of};

/// The packages that programs can use begin with one of these.
const PUBLIC_ROOTS: [&str; 5] = ["java/", "javax/", "org/w3c/", "org/xml/", "org/ietf/"];
const OTHER_ROOTS: [&str; 3] = ["com/sun/", "jdk/", "sun/"];

const BASE_MODULE: &str = "java.base";

pub struct Platform {
    home: PathBuf,
    form: OnceLock<Result<Form, Unreadable>>,
}

enum Form {
    /// The files of `jmods` by their modules' names, `java.base` first.
    Modules(Vec<(String, Archive)>),
    /// `ct.sym`, which has the API of several releases, with the newest one's file for each class.
    Symbols(Archive, FxHashMap<String, Symbol>),
    /// `rt.jar`, up to Java 8.
    Runtime(Archive),
}

struct Symbol {
    module: String,
    file: String,
}

impl Platform {
    pub fn new(home: &Path) -> Platform {
        Platform { home: home.to_owned(), form: OnceLock::new() }
    }

    /// `stem` is the class file's path without its extension.
    pub fn class(&self, stem: &str) -> Result<Option<ClassBytes>, Unreadable> {
        if !PUBLIC_ROOTS.iter().chain(&OTHER_ROOTS).any(|root| stem.starts_with(root)) {
            return Ok(None);
        }
        match self.form()? {
            Form::Modules(modules) => {
                let file = format!("classes/{stem}.class");
                // No package is in two modules.
                for (_, module) in modules {
                    if module.folders()?.contains(folder_of(&file)) {
                        return module.read(&file);
                    }
                }
                Ok(None)
            }
            Form::Symbols(archive, symbols) => {
                symbols.get(stem).map_or(Ok(None), |symbol| archive.read(&symbol.file))
            }
            Form::Runtime(archive) => archive.read(&format!("{stem}.class")),
        }
    }

    pub fn packages_of(&self, module: &str) -> Result<Vec<String>, Unreadable> {
        let classes: Vec<String> = match self.form()? {
            Form::Modules(modules) => {
                let found = modules.iter().find(|(name, _)| name == module);
                let files = found.map_or(Ok(Vec::new()), |(_, archive)| archive.file_names())?;
                files
                    .iter()
                    .filter_map(|file| Some(file.strip_prefix("classes/")?.into()))
                    .collect()
            }
            Form::Symbols(_, symbols) => {
                let own = symbols.iter().filter(|(_, symbol)| symbol.module == module);
                own.map(|(stem, _)| stem.clone()).collect()
            }
            Form::Runtime(_) => Vec::new(),
        };
        let is_public = |class: &&String| PUBLIC_ROOTS.iter().any(|root| class.starts_with(root));
        let folders: BTreeSet<&str> =
            classes.iter().filter(is_public).map(|c| folder_of(c)).collect();
        Ok(folders.into_iter().map(|folder| folder.replace('/', ".")).collect())
    }

    fn form(&self) -> Result<&Form, Unreadable> {
        self.form.get_or_init(|| Form::of(&self.home)).as_ref().map_err(Clone::clone)
    }
}

impl Form {
    fn of(home: &Path) -> Result<Form, Unreadable> {
        let named = |path: PathBuf| {
            (
                path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
                Archive::new(path),
            )
        };
        let modules = files_in(&home.join("jmods"), "jmod").unwrap_or_default();
        let mut modules: Vec<_> = modules.into_iter().map(named).collect();
        modules.sort_by_key(|(name, _)| name != BASE_MODULE);
        let runtime = home.join("jre/lib/rt.jar");
        if modules.first().is_some_and(|(name, _)| name == BASE_MODULE) {
            Ok(Form::Modules(modules))
        } else if runtime.is_file() {
            Ok(Form::Runtime(Archive::new(runtime)))
        } else {
            let archive = Archive::new(home.join("lib/ct.sym"));
            let symbols = newest_symbols(&archive.file_names()?);
            Ok(Form::Symbols(archive, symbols))
        }
    }
}

/// A file is `releases/module/class.sig`, with one digit or letter for each release that has it.
fn newest_symbols(files: &[String]) -> FxHashMap<String, Symbol> {
    fn parts(file: &str) -> Option<(&str, &str, &str)> {
        let (releases, rest) = file.strip_suffix(".sig")?.split_once('/')?;
        let (module, class) = rest.split_once('/')?;
        releases.chars().all(|c| c.is_ascii_alphanumeric()).then_some((releases, module, class))
    }
    let newest = files.iter().filter_map(|file| parts(file)?.0.chars().max()).max();
    let symbol = |file: &String| {
        let (releases, module, class) = parts(file)?;
        let symbol = || Symbol { module: module.to_owned(), file: file.clone() };
        releases.contains(newest?).then(|| (class.to_owned(), symbol()))
    };
    files.iter().filter_map(symbol).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_newest_release_of_a_symbol_file_counts() {
        let files = [
            "89A/java.base/java/lang/String.sig",
            "BC/java.base/java/lang/String.sig",
            "89AB/java.corba/org/omg/Removed.sig",
            "D/system-modules",
        ];
        let symbols = newest_symbols(&files.map(String::from));
        assert_eq!(symbols.keys().collect::<Vec<_>>(), ["java/lang/String"]);
        assert_eq!(symbols["java/lang/String"].file, files[1]);
    }
}
