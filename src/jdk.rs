//! Finds the Java Development Kit on this machine, without starting it.

use std::path::{Path, PathBuf};

/// A JDK that has both `java` and `javac`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Jdk {
    /// With links resolved.
    pub home: PathBuf,
    /// The feature release, such as 17.
    pub version: u32,
}

impl Jdk {
    /// The one in `JAVA_HOME`, or else the one whose `javac` is on `PATH`.
    pub fn find() -> Option<Jdk> {
        let named = std::env::var_os("JAVA_HOME").and_then(|home| Jdk::at(Path::new(&home)));
        named.or_else(|| {
            Jdk::at(which::which("javac").ok()?.canonicalize().ok()?.parent()?.parent()?)
        })
    }

    pub fn at(home: &Path) -> Option<Jdk> {
        let home = home.canonicalize().ok()?;
        let version = feature_release(&std::fs::read_to_string(home.join("release")).ok()?)?;
        let has_tools = ["bin/java", "bin/javac"].iter().all(|tool| home.join(tool).is_file());
        has_tools.then_some(Jdk { home, version })
    }
}

/// From the text of a JDK's `release` file. Up to Java 8, versions began with `1.`.
fn feature_release(release: &str) -> Option<u32> {
    let version = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
    let version = version.trim().trim_matches('"');
    let version = version.strip_prefix("1.").unwrap_or(version);
    version.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_form_of_version() {
        for (version, expected) in [("17.0.15", 17), ("25", 25), ("26-ea", 26), ("1.8.0_392", 8)] {
            let release = format!("IMPLEMENTOR=\"x\"\nJAVA_VERSION=\"{version}\"\n");
            assert_eq!(feature_release(&release), Some(expected));
        }
        assert_eq!(feature_release("JAVA_VERSION=\"\""), None);
    }
}
