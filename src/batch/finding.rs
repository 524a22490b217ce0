//! A judgement in the form that reports hold.

use serde_json::Value;

use super::digest::hex;
use crate::detect::{Bounds, DecidedBy, Judgement, Verdict};
use crate::exec::Witness;
use crate::ir::Program;
use crate::report::record::{BoundsRecord, EntryRecord, Finding, WitnessRecord};

pub fn of(judgement: Judgement, program: &Program) -> Finding {
    let decided_by = judgement.decided_by.map(|step| match step {
        DecidedBy::Trial => "trial",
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
        witness: judgement.witness.map(|witness| witness_record(&witness, program)),
        fingerprint: judgement.fingerprint.map(hex),
        duplicate_of: None,
    }
}

fn witness_record(witness: &Witness, program: &Program) -> WitnessRecord {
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
    }
}
