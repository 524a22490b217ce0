//! Tells what a test needs to show a witness of the interpreter's, by asking the JUnit writer.

use serde_json::Value;

use super::Plan;
use crate::detect::Access;
use crate::interpreter::{Datum, Input, Witness};
use crate::ir::{FieldId, Program};
use crate::report::junit::{self, Needs};

const LISTED_FIELDS: usize = 6;

pub fn access(plan: &Plan, witness: &Witness) -> Access {
    let (original, program) = (plan.resolved.subject.original(), plan.project.program());
    if plan.settings.reflection {
        let needs_mock = junit::draft(original, witness).needs == Needs::Fake;
        return if needs_mock { Access::Awkward } else { Access::Plain };
    }
    let Some(visible) = witness.without_private_state(program) else {
        let differs = |field: &&_| !witness.mutant.fields.contains(field);
        let left = witness.original.fields.iter().filter(differs).cloned().collect();
        return Access::Private(match describe(program, witness, left) {
            left if left.is_empty() => "the only difference found stays in private fields".into(),
            left => format!(
                "the only difference found stays in private state, where the original leaves {left}"
            ),
        });
    };
    let inputs = witness.private_inputs(program);
    match junit::draft(original, &visible).needs {
        Needs::Nothing => Access::Plain,
        Needs::PrivateCode if plan.resolved.entry.is_some() => Access::Plain,
        Needs::PrivateState | Needs::Fake | Needs::TheImpossible if !inputs.is_empty() => {
            let state = inputs.iter().map(|(id, it)| (*id, (*it).clone())).collect();
            Access::Private(format!(
                "the only difference found needs private state that no calls are known to bring \
                 about: {}",
                describe(program, witness, state)
            ))
        }
        Needs::PrivateState | Needs::PrivateCode => Access::Private(
            "the only difference found needs an object that no calls are known to make".into(),
        ),
        Needs::Fake | Needs::HarmlessReflection => Access::Awkward,
        Needs::UnrunConstructor => Access::Unconfirmed,
        Needs::TheImpossible => Access::Plain,
    }
}

/// `{"size": -1}` as `size = -1`.
fn describe(program: &Program, witness: &Witness, fields: Vec<(FieldId, Datum)>) -> String {
    let json = Input { args: Vec::new(), fields }.to_json(program, witness.entry);
    let fields = json["fields"].as_object().into_iter().flatten().take(LISTED_FIELDS);
    let field = |(name, value): (&String, &Value)| format!("{name} = {value}");
    fields.map(field).collect::<Vec<_>>().join(", ")
}
