//! Loops that one side runs alone. Such a loop must end, and soon: a side that is a thousand times
//! slower than the other `diverges`, even if it would end.

use std::collections::BTreeSet;

use super::candidates::{self, Guess};
use crate::interpreter::{LEAST_STEPS, RATIO};
use crate::ir::{BinaryOp, Comparison};
use crate::symbolic::{Context, Cut, Moment, Plan, Run};
use crate::term::{Op, Sort, Term, Terms};

/// The lone iterations of a whole run. Each may also make calls, which are steps too.
const IN_ALL: u64 = LEAST_STEPS / 10;

/// How many iterations each lone loop may make, beyond one for each element of an array or string.
#[derive(Clone, Copy)]
pub struct Allowance(u64);

impl Allowance {
    /// Without `is_whole_run`, the method may be called any number of times in one run.
    pub fn of(runs: &[Run; 2], plan: &Plan, is_whole_run: bool) -> Allowance {
        let of_side = |run: &Run| {
            let is_lone = |index: usize| plan.solo.contains(&run.cuts[index].key);
            let (mut joint, mut lone, mut deepest, mut count) = (0, 0, 1, 0);
            let mut is_repeated = !is_whole_run || !run.abstracted.recursive.is_empty();
            for &moment in &run.moments {
                match moment {
                    Moment::Enter(index) if is_lone(index) => {
                        (lone, count) = (lone + 1, count + 1);
                        deepest = deepest.max(lone);
                        is_repeated |= joint > 0;
                    }
                    Moment::Leave(index) if is_lone(index) => lone -= 1,
                    Moment::Enter(_) => joint += 1,
                    Moment::Leave(_) => joint -= 1,
                }
            }
            let each = if is_repeated { RATIO } else { IN_ALL } / count.max(1);
            num_integer::Roots::nth_root(&each, deepest)
        };
        Allowance(of_side(&runs[0]).min(of_side(&runs[1])))
    }
}

/// Conditions of which any one, if every iteration meets it, shows that the loop ends in time.
pub fn measures(cx: &mut Context, cut: &Cut, plan: &Plan, allowance: Allowance) -> Vec<Term> {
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
            let is_near = is_within(terms, distance, &lengths, allowance);
            measures.push(terms.and(moves, is_near));
            if allowance.0 >= terms[head].sort.bits().into() {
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
    allowance: Allowance,
) -> Term {
    let sort = terms[distance].sort;
    let excess = terms.scale(distance, 1, -(allowance.0 as i64));
    let mut bounds = vec![terms.compare_with(Comparison::Le, distance, allowance.0 as i64)];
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
