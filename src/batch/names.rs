//! Names for the files and folders that belong to a class or a mutant.

use rustc_hash::FxHashMap;

use crate::report::record::Change;

/// File systems allow 255 bytes, and a suffix is added to some names.
const MAX_NAME_BYTES: usize = 200;

/// A folder name for each class: its qualified name, then `Name-2` for a second of that name.
pub struct ClassFolders<'a>(FxHashMap<(&'a str, &'a str), String>);

impl<'a> ClassFolders<'a> {
    pub fn of(changes: impl IntoIterator<Item = &'a Change>) -> ClassFolders<'a> {
        let mut names = FxHashMap::default();
        let mut uses: FxHashMap<String, usize> = FxHashMap::default();
        for Change { file, class, .. } in changes {
            names.entry((file.as_str(), class.as_str())).or_insert_with(|| {
                let name = file_name(class);
                // Some file systems ignore case.
                let count = uses.entry(name.to_lowercase()).or_default();
                *count += 1;
                if *count == 1 { name } else { format!("{name}-{count}") }
            });
        }
        ClassFolders(names)
    }

    /// The change must be among those given.
    pub fn name(&self, change: &'a Change) -> &str {
        &self.0[&(change.file.as_str(), change.class.as_str())]
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(String::as_str)
    }
}

/// One harmless path component, whatever a source or another tool's report holds.
pub fn file_name(text: &str) -> String {
    let mut name = String::new();
    for c in text.chars() {
        if name.len() >= MAX_NAME_BYTES {
            break;
        }
        let is_safe =
            c.is_alphanumeric() || "_$(),[]<>".contains(c) || c == '.' && !name.is_empty();
        name.push(if is_safe { c } else { '_' });
    }
    if name.is_empty() { "_".to_owned() } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_folder() {
        let names = ["p.A$B", "..", "../x", "/a\n", ""].map(file_name);
        assert_eq!(names, ["p.A$B", "_.", "_._x", "_a_", "_"]);
    }
}
