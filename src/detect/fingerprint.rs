//! Tells which mutants are the same as each other: those whose changed method has the same normal
//! form, loops included, for all inputs and all values of the fields.

use super::induction;
use super::task::Task;
use crate::symbolic::{Context, LoopPlan, Loops, Side};
use crate::term::{hash_text, mix};

/// A larger method costs more than knowing its duplicates is worth.
const SIZE_LIMIT: usize = 4000;

pub fn of(task: &Task) -> Option<u128> {
    let (mutant, mut changed) = (task.mutant.program(), task.mutant.program().changed());
    let method = changed
        .next()
        .filter(|&method| changed.next().is_none() && task.programs()[0].declares(method))?;
    let mut cx = Context::new([mutant; 2], None, method, None);
    cx.shows_exceptions = task.subject.is_under_handler(method);
    let options = task.options(Loops::Unroll { nd: 0, free: 0 }, SIZE_LIMIT);
    let [run, _] =
        induction::settle(&mut cx, &mut LoopPlan::default(), [Side::Mutant; 2], options, &[])?;
    let is_whole = run.blocked.is_empty() && cx.terms.is_false(run.exceeded);
    let signature = is_whole.then(|| cx.signature(&run))?;
    let program = (mutant.method(method).class.clone(), mutant.signature(method));
    let setting = format!("{program:?} {} {}", cx.describe_constants(), cx.describe_places());
    Some(
        signature
            .into_iter()
            .fold(hash_text(&setting), |hash, term| mix(hash, cx.terms[term].hash)),
    )
}
