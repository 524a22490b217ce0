//! Makes the faulty versions of TCAS from their edits.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::files;

pub const SOURCE: &str = "subjects/tcas/Tcas.java";
const FAULTS: &str = "subjects/tcas/faults.tsv";

#[derive(Deserialize)]
struct Edit {
    version: String,
    after: String,
    old: String,
    new: String,
}

/// The source of a version such as `tcas07`.
pub fn version(name: &str) -> Result<String> {
    let faults = files::read(Path::new(FAULTS))?;
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(b'\t')
        .comment(Some(b'#'))
        .from_reader(faults.as_bytes());
    let mut edits: Vec<Edit> = reader.deserialize().collect::<Result<_, _>>().context(FAULTS)?;
    edits.retain(|edit| edit.version == name);
    ensure!(!edits.is_empty(), "{FAULTS} has no version `{name}`");

    let mut source = files::read(Path::new(SOURCE))?;
    for Edit { after, old, new, .. } in edits {
        let start = (source.find(&after).map(|anchor| anchor + after.len()))
            .and_then(|from| Some(from + source[from..].find(&old)?))
            .with_context(|| format!("{name}: {SOURCE} has no `{old}` after `{after}`"))?;
        source.replace_range(start..start + old.len(), &new);
    }
    Ok(source)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_the_41_versions_applies_and_changes_the_source() {
        let correct = files::read(Path::new(SOURCE)).unwrap();
        for number in 1..=41 {
            assert_ne!(version(&format!("tcas{number:02}")).unwrap(), correct);
        }
        assert!(version("tcas42").is_err());
    }
}
