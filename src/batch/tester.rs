//! Answers the judge's questions about tests, with the JUnit writer and a JVM.

use std::time::Duration;

use serde_json::Value;

use super::{Candidate, Mutation, Project, ResolvedTarget};
use crate::detect::{Access, Searched, Settings, Tester};
use crate::interpreter::{Datum, Input, Witness};
use crate::ir::MethodKind;
use crate::java::{self, Edit, SourceFile};
use crate::jvm::{self, Depth, Hint, Lease, Outcome, Search};
use crate::report::junit::{self, Needs};
use crate::report::record::WitnessRecord;
use crate::trials::Effort;

const MOST_HINTS: usize = 40;
const LISTED_FIELDS: usize = 6;

/// For one mutant.
pub struct MutantTester<'a, 'b> {
    project: &'a Project,
    resolved: &'a ResolvedTarget,
    settings: &'a Settings,
    candidate: &'b Candidate,
    lease: Option<&'b mut Lease<'a>>,
    search: Option<Search<'a, 'b>>,
    /// Why no further search can help.
    end: Option<Searched>,
    pub witness: Option<WitnessRecord>,
}

impl<'a, 'b> MutantTester<'a, 'b> {
    pub fn new(
        project: &'a Project,
        resolved: &'a ResolvedTarget,
        settings: &'a Settings,
        candidate: &'b Candidate,
        lease: &'b mut Lease<'a>,
    ) -> Self {
        let (lease, search, end, witness) = (Some(lease), None, None, None);
        MutantTester { project, resolved, settings, candidate, lease, search, end, witness }
    }

    /// Whether the verdict may depend on any source, or on the class path.
    pub fn has_asked_for_jvm(&self) -> bool {
        self.lease.is_none()
    }

    /// `None` where a JVM could not keep to what the user asked for.
    fn mutant(&self) -> Option<jvm::Mutant> {
        let entry = self.resolved.entry.map(|entry| self.project.program().method(entry));
        let is_fragment = entry.is_some_and(|it| matches!(it.kind, MethodKind::Fragment { .. }));
        if is_fragment || self.resolved.target.assume.is_some() {
            return None;
        }
        let (original, changed) = match &self.candidate.mutation {
            Mutation::Edit { file, edit } => {
                let original = self.project.source(*file);
                (original, original.edited(&keeping_lines(original, edit)))
            }
            Mutation::File { file, source } => {
                let original = self.project.source(*file);
                (original, java::with_names_of(original, source))
            }
            Mutation::OneOf(_) | Mutation::Settled(_) => return None,
        };
        let span = java::difference(original, &changed).span;
        Some(jvm::Mutant {
            path: original.path.clone(),
            text: changed.text().to_owned(),
            lines: original.line(span.start)..=original.line(span.end),
            entry: entry.map(|method| method.name.clone()),
            seed: self.settings.seed,
        })
    }

    fn answer(&mut self, outcome: Outcome) -> Searched {
        let nothing = |reason, was_cut_short| Searched::Nothing { reason, was_cut_short };
        let end = match outcome {
            Outcome::Found { diverges, witness } => match serde_json::from_value(witness) {
                Ok(witness) => {
                    self.witness = Some(witness);
                    return if diverges { Searched::Diverged } else { Searched::Killed };
                }
                Err(cause) => nothing(format!("the JVM's witness is damaged: {cause}"), true),
            },
            Outcome::NotFound { reason, is_late } => return nothing(reason, is_late),
            Outcome::Impossible(reason) => nothing(reason, false),
            Outcome::Failed(reason) => nothing(reason, true),
            Outcome::Unavailable => Searched::NotRun,
        };
        self.end.insert(end).clone()
    }

    /// `{"size": -1}` as `size = -1`.
    fn describe(&self, witness: &Witness, fields: Vec<(crate::ir::FieldId, Datum)>) -> String {
        let json =
            Input { args: Vec::new(), fields }.to_json(self.project.program(), witness.entry);
        let fields = json["fields"].as_object().into_iter().flatten().take(LISTED_FIELDS);
        let field = |(name, value): (&String, &Value)| format!("{name} = {value}");
        fields.map(field).collect::<Vec<_>>().join(", ")
    }
}

impl Tester for MutantTester<'_, '_> {
    fn access(&self, witness: &Witness) -> Access {
        let (original, program) = (self.resolved.subject.original(), self.project.program());
        if self.settings.reflection {
            let needs_mock = junit::draft(original, witness).needs == Needs::Fake;
            return if needs_mock { Access::Awkward } else { Access::Plain };
        }
        let inputs = witness.private_inputs(program);
        let state =
            || self.describe(witness, inputs.iter().map(|(id, it)| (*id, (*it).clone())).collect());
        let Some(visible) = witness.without_private_state(program) else {
            let differs = |field: &&_| !witness.mutant.fields.contains(field);
            let left = witness.original.fields.iter().filter(differs).cloned().collect();
            return Access::Private(match self.describe(witness, left) {
                left if left.is_empty() => {
                    "the only difference found stays in private fields".into()
                }
                left => format!(
                    "the only difference found stays in private state, where the original leaves {left}"
                ),
            });
        };
        let is_named = self.resolved.entry.is_some();
        match junit::draft(original, &visible).needs {
            Needs::Nothing => Access::Plain,
            Needs::PrivateCode if is_named => Access::Plain,
            Needs::PrivateState | Needs::Fake | Needs::TheImpossible if !inputs.is_empty() => {
                Access::Private(format!(
                    "the only difference found needs private state that no calls are known to bring \
                     about: {}",
                    state()
                ))
            }
            Needs::PrivateState | Needs::PrivateCode => Access::Private(
                "the only difference found needs an object that no calls are known to make".into(),
            ),
            Needs::Fake | Needs::HarmlessReflection => Access::Awkward,
            Needs::TheImpossible => Access::Plain,
        }
    }

    fn prepare(&mut self) -> Option<Searched> {
        if let Some(lease) = self.lease.take() {
            self.search = self.mutant().map(|mutant| lease.search(mutant));
        }
        match &mut self.search {
            _ if self.end.is_some() => self.end.clone(),
            Some(search) => search.prepare().map(|outcome| self.answer(outcome)),
            None => Some(Searched::NotRun),
        }
    }

    fn search(&mut self, effort: Effort, time: Duration, hints: &[Input]) -> Searched {
        let Some(search) = &mut self.search else { return Searched::NotRun };
        let depth = if effort == Effort::Quick { Depth::BeforeProofs } else { Depth::AfterProofs };
        let outcome = search.run(depth, time, &values(hints));
        self.answer(outcome)
    }
}

/// The same edit, with the line ends that it removes put back, so that later lines keep their numbers.
fn keeping_lines(file: &SourceFile, Edit { span, replacement }: &Edit) -> Edit {
    let removed = (file.line(span.end) - file.line(span.start)) as usize;
    let missing = removed.saturating_sub(replacement.matches('\n').count());
    Edit { span: *span, replacement: replacement.clone() + &"\n".repeat(missing) }
}

fn values(inputs: &[Input]) -> Vec<Hint> {
    let fields = inputs.iter().flat_map(|input| &input.fields).map(|(_, datum)| datum);
    let data = fields.chain(inputs.iter().flat_map(|input| &input.args));
    let mut hints = Vec::new();
    for part in data.flat_map(Datum::parts) {
        let hint = match part {
            Datum::Integer(value) => Hint::Integer(*value),
            Datum::Real(value) => Hint::Real(*value),
            Datum::Text(text) => Hint::Text(String::from_utf16_lossy(text)),
            _ => continue,
        };
        if hints.len() < MOST_HINTS && !hints.contains(&hint) {
            hints.push(hint);
        }
    }
    hints
}
