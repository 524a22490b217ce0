//! Loops that one side runs alone. Such a loop must end, and soon: a side that is a thousand times
//! slower than the other `diverges`, even if it would end.

use std::collections::BTreeSet;

use super::candidates::{self, Guess};
use crate::interpreter::{LEAST_STEPS, RATIO};
use crate::ir::{BinaryOp, Comparison};
use crate::symbolic::{Context, CutLoop, LoopBoundary, LoopPlan, Run};
use crate::term::{Op, Sort, Term, Terms};

/// The unpaired iterations of a whole run. Each may also make calls, which are steps too.
const IN_ALL: u64 = LEAST_STEPS / 10;

/// How many iterations each unpaired loop may make, beyond one for each element of an array or string.
#[derive(Clone, Copy)]
pub struct IterationLimit(u64);

impl IterationLimit {
    /// Without `is_whole_run`, the method may be called any number of times in one run.
    pub fn of(runs: &[Run; 2], plan: &LoopPlan, is_whole_run: bool) -> IterationLimit {
        let of_side = |run: &Run| {
            let is_unpaired = |index: usize| plan.unpaired.contains(&run.cuts[index].key);
            let (mut joint, mut unpaired, mut deepest, mut count) = (0, 0, 1, 0);
            let mut is_repeated = !is_whole_run || !run.abstracted.recursive.is_empty();
            for &boundary in &run.loop_boundaries {
                match boundary {
                    LoopBoundary::Enter(index) if is_unpaired(index) => {
                        (unpaired, count) = (unpaired + 1, count + 1);
                        deepest = deepest.max(unpaired);
                        is_repeated |= joint > 0;
                    }
                    LoopBoundary::Leave(index) if is_unpaired(index) => unpaired -= 1,
                    LoopBoundary::Enter(_) => joint += 1,
                    LoopBoundary::Leave(_) => joint -= 1,
                }
            }
            let each = if is_repeated { RATIO } else { IN_ALL } / count.max(1);
            num_integer::Roots::nth_root(&each, deepest)
        };
        IterationLimit(of_side(&runs[0]).min(of_side(&runs[1])))
    }
}

/// Conditions of which any one, if every iteration meets it, shows that the loop ends in time.
pub fn measures(
    cx: &mut Context,
    cut: &CutLoop,
    plan: &LoopPlan,
    iteration_limit: IterationLimit,
) -> Vec<Term> {
    let lengths = cx.lengths_known_to(cut);
    let variables = candidates::variables(cx, cut, plan);
    let terms = &mut cx.terms;
    let mut measures = vec![terms.bool(false)];
    for (Guess { entry, head, next }, _) in variables.into_iter().filter(|v| v.1.range().is_some())
    {
        for ([less, greater], [from, to]) in
            [([head, next], [entry, next]), ([next, head], [next, entry])]
        {
            let moves = terms.compare(Comparison::Lt, less, greater);
            let distance = terms.binary(BinaryOp::Sub, to, from);
            let is_near = is_within(terms, distance, &lengths, iteration_limit);
            measures.push(terms.and(moves, is_near));
            if iteration_limit.0 >= terms[head].sort.bits().into() {
                measures.push(at_most_half(terms, less, greater));
            }
        }
    }
    measures
}

/// An integer that only ever moves one way has gone less than once around, so a distance that is
/// not negative has not wrapped.
fn is_within(
    terms: &mut Terms,
    distance: Term,
    lengths: &BTreeSet<Term>,
    iteration_limit: IterationLimit,
) -> Term {
    let sort = terms[distance].sort;
    let excess = terms.scale(distance, 1, -(iteration_limit.0 as i64));
    let mut bounds = vec![terms.compare_with(Comparison::Le, distance, iteration_limit.0 as i64)];
    for &length in lengths {
        let length =
            terms.build(Op::Cast { bits: Sort::Int.bits(), signed: true }, sort, &[length]);
        bounds.push(terms.compare(Comparison::Le, excess, length));
    }
    let (is_bounded, has_not_wrapped) =
        (terms.any(bounds), terms.compare_with(Comparison::Ge, distance, 0));
    terms.and(has_not_wrapped, is_bounded)
}

/// A number can be halved, or doubled, only once for each of its bits.
fn at_most_half(terms: &mut Terms, less: Term, greater: Term) -> Term {
    let one = terms.int(1);
    let half = terms.binary(BinaryOp::Shr, greater, one);
    let conditions = [
        terms.compare_with(Comparison::Ge, less, 0),
        terms.compare(Comparison::Lt, less, greater),
        terms.compare(Comparison::Le, less, half),
    ];
    terms.all(conditions)
}
