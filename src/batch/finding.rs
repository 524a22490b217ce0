//! A judgement in the form that reports hold.

use serde_json::Value;

use super::digest::hex;
use crate::detect::{Bounds, DecidedBy, Judgement, Verdict};
use crate::interpreter::{Executable, Witness};
use crate::report::junit;
use crate::report::record::{BoundsRecord, EntryRecord, Finding, WitnessRecord};

/// Without `reflection`, a witness tells only of what a test can see.
pub fn of(judgement: Judgement, original: &Executable, reflection: bool) -> Finding {
    let decided_by = judgement.decided_by.map(|step| match step {
        DecidedBy::Trial => "trial",
        DecidedBy::Jvm => "jvm",
        DecidedBy::Rewriting => "rewriting",
        DecidedBy::Minion => "minion",
        DecidedBy::Z3 => "z3",
    });
    let bounds = |Bounds { domain, array_length, nd }| BoundsRecord { domain, array_length, nd };
    Finding {
        verdict: judgement.verdict,
        decided_by: decided_by.map(String::from),
        reason: judgement.reason,
        assumes: (judgement.verdict == Verdict::Equivalent)
            .then(|| judgement.assumes.iter().map(ToString::to_string).collect()),
        bounds: judgement.bounds.map(bounds),
        model: judgement.model.map(|path| path.to_string_lossy().into_owned()),
        witness: judgement.witness.map(|witness| {
            let visible = witness.visible(original.program(), reflection);
            witness_record(&visible.unwrap_or(witness), original)
        }),
        fingerprint: judgement.fingerprint.map(hex),
        duplicate_of: None,
    }
}

fn witness_record(witness: &Witness, original: &Executable) -> WitnessRecord {
    let program = original.program();
    let entry = program.method(witness.entry);
    let mut json = witness.to_json(program);
    let mut take = |key: &str| json.get_mut(key).map_or(Value::Null, Value::take);
    WitnessRecord {
        entry: EntryRecord {
            class: entry.class.to_string(),
            method: entry.name.clone(),
            signature: program.signature(witness.entry),
            parameters: entry.arguments().iter().map(|local| local.name.clone()).collect(),
        },
        args: serde_json::from_value(take("args")).unwrap_or_default(),
        fields: serde_json::from_value(take("fields")).unwrap_or_default(),
        original: take("original"),
        mutant: take("mutant"),
        shows: Some(witness.shows()),
        assertions: witness.assertions,
        steps: Some(junit::draft(original, witness).steps),
        test: None,
    }
}
