//! Puts a group's mutants to a JVM, in the terms of `jvm/`.

use super::{Candidate, Plan};
use crate::detect::Searched;
use crate::interpreter::{Datum, Input};
use crate::ir::MethodKind;
use crate::java::Edit;
use crate::jvm::{self, Depth, Hint, Lease, Outcome, Stage, Wanted};
use crate::report::record::WitnessRecord;

const MOST_HINTS: usize = 40;

pub struct Searching<'a> {
    plan: &'a Plan<'a>,
    lease: Lease<'a>,
}

impl<'a> Searching<'a> {
    pub fn new(plan: &'a Plan<'a>, stage: &'a Stage<'a>) -> Self {
        let entry = plan.resolved.entry.map(|entry| plan.project.program().method(entry));
        let terms = jvm::Terms {
            entry: entry.map(|method| method.name.clone()),
            seed: plan.settings.seed,
            time: plan.settings.time_limit(),
        };
        Searching { plan, lease: stage.lease(terms) }
    }

    /// Each mutant comes with a key, by which a later search continues this one, and with inputs
    /// whose values are worth trying.
    pub fn search(
        &mut self,
        mutants: Vec<(usize, &Candidate, Vec<Input>)>,
        depth: Depth,
    ) -> Vec<(usize, Searched, Option<WitnessRecord>)> {
        let mut answers = Vec::new();
        let mut wanted = Vec::new();
        for (key, candidate, inputs) in mutants {
            match self.mutant(candidate) {
                Some(mutant) => wanted.push(Wanted { key, mutant, hints: values(&inputs) }),
                None => answers.push((key, Searched::NotRun, None)),
            }
        }
        // The choices of a report's entry may be in different files.
        for file in wanted.chunk_by(|a, b| a.mutant.path == b.mutant.path) {
            for (Wanted { key, .. }, outcome) in file.iter().zip(self.lease.search(file, depth)) {
                let (searched, witness) = answer(outcome);
                answers.push((*key, searched, witness));
            }
        }
        answers
    }

    /// `None` where a JVM could not keep to what the user asked for.
    fn mutant(&self, candidate: &Candidate) -> Option<jvm::Mutant> {
        let Plan { project, resolved, jvm, .. } = self.plan;
        let entry = resolved.entry.map(|entry| project.program().method(entry));
        let is_fragment = entry.is_some_and(|it| matches!(it.kind, MethodKind::Fragment { .. }));
        if is_fragment || resolved.target.assume.is_some() || jvm.mode == jvm::Mode::Off {
            return None;
        }
        let (file, Edit { span, replacement }) = candidate.edit(project)?;
        let original = project.source(file);
        // The line ends that it removes are put back, so that later lines keep their numbers.
        let removed = (original.line(span.end) - original.line(span.start)) as usize;
        let missing = removed.saturating_sub(replacement.matches('\n').count());
        // An edit may repeat much of what it replaces.
        let same =
            original.slice(span).bytes().zip(replacement.bytes()).take_while(|(a, b)| a == b);
        let first =
            original.line(span.start) + same.filter(|&(byte, _)| byte == b'\n').count() as u32;
        let units =
            |text: &str| if text.is_ascii() { text.len() } else { text.encode_utf16().count() };
        let start = units(original.text().get(..span.start as usize)?);
        Some(jvm::Mutant {
            path: original.path.clone(),
            range: start..start + units(original.slice(span)),
            replacement: replacement + &"\n".repeat(missing),
            lines: first..=original.line(span.end),
        })
    }
}

fn answer(outcome: Outcome) -> (Searched, Option<WitnessRecord>) {
    let has_run = matches!(outcome, Outcome::NotFound { .. });
    let nothing =
        |reason, was_cut_short| (Searched::Nothing { reason, was_cut_short, has_run }, None);
    match outcome {
        Outcome::Found { diverges, witness } => match serde_json::from_value(witness) {
            Ok(witness) if diverges => (Searched::Diverged, Some(witness)),
            Ok(witness) => (Searched::Killed, Some(witness)),
            Err(cause) => nothing(format!("the JVM's witness is damaged: {cause}"), true),
        },
        Outcome::NotFound { reason, is_late } => nothing(reason, is_late),
        Outcome::Impossible(reason) => nothing(reason, false),
        Outcome::Failed(reason) => nothing(reason, true),
        Outcome::Unavailable => (Searched::NotRun, None),
    }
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
