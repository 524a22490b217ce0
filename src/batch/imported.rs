//! The candidates for the mutants that PIT or Major made.

use super::journal::Judged;
use super::{Candidate, Mutation, Project, file_name, place};
use crate::detect::{Lead, Verdict};
use crate::import::{Entry, Mapping};
use crate::java::Edit;
use crate::mutate::rewrite::{one_line, replacement_line};
use crate::report::record::{Alternative, Change, Finding, Imported};

/// How the reason starts for an entry that the source has no code for.
pub const MISMATCH: &str = "the report does not match the source";

impl Candidate {
    /// An entry of a PIT or Major report. If it may be any of several edits, the first is shown.
    pub fn of_entry(
        project: &Project,
        entry: &Entry,
        tool: &str,
        status: Option<&str>,
        mapping: Mapping,
    ) -> Candidate {
        let named = |place: Change, candidates| Change {
            id: entry.id.clone(),
            class: entry.class.clone(),
            method: entry.method.clone(),
            operator: Some(entry.operator.clone()),
            imported: Some(Imported {
                tool: tool.into(),
                status: status.map(String::from),
                description: Some(entry.description.clone()),
                candidates,
            }),
            ..place
        };
        let settled = |place: Change, verdict, reason| Candidate {
            change: named(
                Change { replacement: format!("/* {} */", entry.description), ..place },
                Vec::new(),
            ),
            mutation: Mutation::Settled(Box::new(Finding::because(verdict, reason))),
        };
        match mapping {
            Mapping::OneOf { file, edits } => {
                let mut choices: Vec<_> =
                    edits.into_iter().map(|edit| of_edit(project, file, edit)).collect();
                if choices.len() == 1 {
                    let Candidate { change, mutation } = choices.remove(0);
                    return Candidate { change: named(change, Vec::new()), mutation };
                }
                let first = choices.first().map(|first| first.change.clone()).unwrap_or_default();
                let candidates =
                    choices.iter().map(|choice| Alternative::of(&choice.change)).collect();
                Candidate { change: named(first, candidates), mutation: Mutation::OneOf(choices) }
            }
            Mapping::Inexpressible { file, span, reason } => {
                let source = project.source(file);
                let change = Change { original: one_line(source, span), ..place(source, span) };
                settled(change, Verdict::Unsupported, reason)
            }
            Mapping::Unmatched { file, reason } => {
                let source = file.map(|file| project.source(file));
                let change =
                    match source.and_then(|source| Some((source, source.code_span(entry.line)?))) {
                        Some((source, span)) => {
                            Change { original: source.slice(span).into(), ..place(source, span) }
                        }
                        None => {
                            let file = source.map_or_else(
                                || file_name(&entry.class),
                                |source| source.path.to_string_lossy().into(),
                            );
                            Change {
                                file,
                                line: entry.line,
                                column: 1,
                                end_line: entry.line,
                                end_column: 1,
                                ..Change::default()
                            }
                        }
                    };
                settled(change, Verdict::Unknown, format!("{MISMATCH}: {reason}"))
            }
        }
    }
}

/// What holds for a candidate, given what does for each change that it may be.
pub(super) fn agreed(choices: &[Candidate], mut each: Vec<Judged>) -> Judged {
    if each.len() == 1 {
        return each.remove(0);
    }
    // A later pass starts all of them anew.
    let lead = each.iter().any(|judged| judged.lead.is_some()).then_some(Lead::None);
    let findings = each.into_iter().map(|judged| judged.finding).collect();
    Judged { finding: common_finding(choices, findings), lead }
}

/// Their verdict, if they all have the same.
fn common_finding(choices: &[Candidate], findings: Vec<Finding>) -> Finding {
    let described = |(Candidate { change, .. }, finding): (&Candidate, &Finding)| {
        let Change { line, column, original, replacement, .. } = change;
        format!("`{original}` => `{replacement}` at {line}:{column} is {}", finding.verdict)
    };
    let each = choices.iter().zip(&findings).map(described).collect::<Vec<_>>().join("; ");
    let doubt = format!("the report does not say which of {} changes it means", choices.len());
    let agree = findings.windows(2).all(|pair| pair[0].verdict == pair[1].verdict);
    let mut assumes: Vec<String> = Vec::new();
    for sentence in findings.iter().flat_map(|finding| &finding.assumes).flatten() {
        if !assumes.contains(sentence) {
            assumes.push(sentence.clone());
        }
    }
    match findings.into_iter().next().filter(|_| agree) {
        None => Finding::because(Verdict::Unknown, format!("{doubt}, and they disagree: {each}")),
        Some(first) => {
            let own = first
                .reason
                .as_ref()
                .map(|reason| format!("; for the first, {reason}"))
                .unwrap_or_default();
            Finding {
                reason: Some(format!("{doubt}, but they agree: {each}{own}")),
                assumes: first.assumes.is_some().then_some(assumes),
                fingerprint: None,
                ..first
            }
        }
    }
}

fn of_edit(project: &Project, file: usize, edit: Edit) -> Candidate {
    let source = project.source(file);
    let change = Change {
        original: one_line(source, edit.span),
        replacement: replacement_line(&edit),
        ..place(source, edit.span)
    };
    Candidate { change, mutation: Mutation::Edit { file, edit } }
}
