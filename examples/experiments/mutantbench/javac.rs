//! Asks one javac process which of a program's mutants compile.
//!
//! Some programs need classes that MutantBench does not ship, so javac rejects even the original.
//! One rule covers both cases: a mutant compiles if it has no more errors of any kind than the
//! original has.

use std::collections::HashMap;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::files;

pub struct Compiled {
    /// Whether the original has errors.
    pub incomplete: bool,
    /// For each mutant.
    pub accepted: Vec<bool>,
}

pub fn compile(class: &str, original: &str, mutants: &[String]) -> Result<Compiled> {
    let folder = tempfile::tempdir()?;
    let sources = [original].into_iter().chain(mutants.iter().map(String::as_str));
    let mut javac = Command::new("javac");
    // Go on after errors, but stop before writing classes.
    javac.args(["-XDshould-stop.ifError=FLOW", "-XDshould-stop.ifNoError=FLOW"]);
    javac.args(["-J-Duser.language=en", "-proc:none", "-nowarn", "-Xmaxerrs", "10000000"]);
    for (index, source) in sources.enumerate() {
        let path = format!("{index}/{class}.java");
        files::write(&folder.path().join(&path), &in_package(&format!("p{index}"), class, source))?;
        javac.arg(path);
    }
    let output = javac.current_dir(&folder).output().context("cannot run javac")?;
    let messages = String::from_utf8_lossy(&output.stderr);
    ensure!(matches!(output.status.code(), Some(0 | 1)), "javac failed:\n{messages}");

    let mut errors = vec![HashMap::<&str, usize>::new(); mutants.len() + 1];
    for (place, kind) in messages.lines().filter_map(|line| line.split_once(": error: ")) {
        let index = place.split(['/', '\\']).next().and_then(|index| index.parse::<usize>().ok());
        if let Some(counts) = index.and_then(|index| errors.get_mut(index)) {
            *counts.entry(kind).or_default() += 1;
        }
    }
    let allowed = errors.remove(0);
    let accepted = errors.iter().map(|counts| {
        counts.iter().all(|(kind, count)| allowed.get(kind).is_some_and(|most| count <= most))
    });
    Ok(Compiled { incomplete: !allowed.is_empty(), accepted: accepted.collect() })
}

/// Moves a class to another package, since all the copies have one name.
fn in_package(package: &str, class: &str, source: &str) -> String {
    let old = source.lines().find_map(|line| line.strip_prefix("package ")?.strip_suffix(';'));
    match old {
        Some(old) => source
            .replace(&format!("package {old};"), &format!("package {package};"))
            .replace(&format!("{old}.{class}"), &format!("{package}.{class}")),
        None => format!("package {package}; {source}"),
    }
}

#[cfg(test)]
mod tests {
    use super::compile;

    #[test]
    fn one_broken_mutant_does_not_hide_another() {
        let class = |body: &str| format!("package a.b;\nclass C {{ int f(int x) {{ {body} }} }}");
        let mutants =
            ["return -x;", "return x +;", "return abs(x);", "int y; return y;"].map(class);
        let compiled = compile("C", &class("return x;"), &mutants).unwrap();
        assert_eq!(compiled.accepted, [true, false, false, false]);
        assert!(!compiled.incomplete);
    }

    #[test]
    fn errors_that_the_original_has_are_allowed() {
        let class = |body: &str| format!("class C {{ Missing m; int f(int x) {{ {body} }} }}");
        let compiled =
            compile("C", &class("return x;"), &["return -x;", "return abs(x);"].map(class));
        let compiled = compiled.unwrap();
        assert_eq!(compiled.accepted, [true, false]);
        assert!(compiled.incomplete);
    }
}
