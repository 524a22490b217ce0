//! The paper's `convert`, shown one stage at a time.

use std::time::Instant;

use super::task::SIZE_LIMIT;
use super::{Settings, Subject, domain, paper};
use crate::ir::MethodId;
use crate::solver::{Query, minion_model, smtlib};
use crate::symbolic::{
    Baselines, Context, Loops, Notation, RunOptions, Side, TooLarge, ssa_listing, unrolled_listing,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Unrolled,
    Ssa,
    Constraints,
    Minion,
    Smtlib,
}

/// One program alone. Its inputs keep to a domain if the settings give one or follow the paper.
pub fn convert(
    subject: &Subject,
    entry: MethodId,
    nd: u32,
    stage: Stage,
    settings: &Settings,
) -> Result<String, String> {
    let (program, deadline) = (
        subject.original().program(),
        Instant::now() + Settings { paper: true, ..settings.clone() }.time_limit(),
    );
    let limits = (settings.paper || settings.domain.is_some())
        .then(|| domain::limits(settings, [program; 2], entry, nd));
    let baselines = Baselines { values: [subject.original().baseline(); 2], may_differ: false };
    let mut cx = Context::new([program; 2], Some(baselines), entry, limits);
    let options = RunOptions {
        side: Side::Original,
        loops: Loops::Paper { nd },
        size_limit: SIZE_LIMIT,
        deadline,
        watch: None,
    };
    let too_large =
        |TooLarge| format!("at nd={nd} the model passes the size limit of {SIZE_LIMIT} terms");
    let run = cx.run(options).map_err(too_large)?;
    let [allowed, _] = cx.allowed(subject.assumption(entry), options).map_err(too_large)?;
    for (_, construct) in &run.blocked {
        log::warn!("the paths that reach {construct} are left out");
    }
    let meaning = format!(
        "{}.{} at nd={nd}.\nA solution is a run: an input, and the value of every variable.\nIt is a real run only if no loop flag is true.",
        program.method(entry).class,
        program.signature(entry),
    );
    let mut query = Query::new(meaning, paper::effort(settings), deadline)
        .with("The input is allowed", allowed);
    (query.listed, query.printed) = (paper::variables(&run), run.flags.clone());
    match stage {
        Stage::Unrolled => {
            unrolled_listing(program, entry, nd, SIZE_LIMIT).ok_or_else(|| too_large(TooLarge))
        }
        Stage::Ssa => Ok(ssa_listing(&cx.terms, &run, Notation::Program)),
        Stage::Constraints => Ok(ssa_listing(&cx.terms, &run, Notation::Equations)),
        Stage::Minion => minion_model(&mut cx.terms, &query).ok_or_else(|| too_large(TooLarge)),
        Stage::Smtlib => Ok(smtlib(&cx.terms, &query)),
    }
}
