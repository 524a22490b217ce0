//! Reads MutantBench's `dataset.ttl`.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use oxrdf::Term;
use oxttl::TurtleParser;

use crate::files;

#[derive(Default)]
pub struct Mutant {
    /// The start of its hash.
    pub id: String,
    /// A unified diff.
    pub diff: String,
    pub label: Option<Label>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Equivalent,
    Different,
    /// The studies that it comes from disagree.
    Both,
}

/// The mutants of each Java program, by the program's name.
pub fn read(path: &Path) -> Result<BTreeMap<String, Vec<Mutant>>> {
    let text = files::read(path)?;
    let mut mutants = BTreeMap::<String, (Option<String>, Mutant)>::new();
    for triple in TurtleParser::new().for_slice(text.as_bytes()) {
        let triple = triple.with_context(|| format!("cannot read {}", path.display()))?;
        let subject = triple.subject.to_string();
        let Some(hash) = subject.strip_prefix("<mb:mutant#") else { continue };
        let (program, mutant) = mutants.entry(hash.into()).or_default();
        mutant.id = hash.chars().take(10).collect();
        match (triple.predicate.as_str().rsplit('/').next(), triple.object) {
            (Some("difference"), Term::Literal(diff)) => mutant.diff = diff.value().into(),
            (Some("equivalence"), Term::Literal(value)) => {
                let label =
                    if value.value() == "true" { Label::Equivalent } else { Label::Different };
                let agrees = mutant.label.is_none_or(|other| other == label);
                mutant.label = Some(if agrees { label } else { Label::Both });
            }
            (Some("program"), Term::NamedNode(node)) => {
                let file = node.as_str().strip_prefix("mb:program#");
                *program = file.and_then(|file| file.strip_suffix(".java")).map(String::from);
            }
            _ => {}
        }
    }
    let mut by_program = BTreeMap::<String, Vec<Mutant>>::new();
    for (program, mutant) in mutants.into_values() {
        if let Some(program) = program {
            by_program.entry(program).or_default().push(mutant);
        }
    }
    Ok(by_program)
}
