//! A model with all its arithmetic: how MINION is to search it, and what a solution says.

use super::print::{Listing, ModelPart};
use super::wide;
use crate::solver::flat::{Encoder, Gate, IntId, Linear, Lit, Model};
use crate::solver::presolve::{Advice, Presolved};
use crate::solver::{Effort, Query};
use crate::term::{Evaluator, Op, Term, Valuation};

/// With at most this many inputs, MINION can try them all.
pub const SMALL_SPACE: f64 = 300_000.0;
/// A variable with more values than this is searched bit by bit.
const FEW_VALUES: i128 = 64;

pub struct Whole {
    pub text: String,
    /// What a solution prints: the boolean inputs, the parts of these integers, and the flags.
    numbers: Vec<(Term, Vec<(IntId, i128)>)>,
    flags: usize,
}

impl Whole {
    /// Without `is_searching`, the model is only to be read, and gets no bits to branch on.
    pub fn new(
        encoder: &mut Encoder,
        query: &Query,
        advice: &Advice,
        is_searching: bool,
    ) -> Option<Whole> {
        encoder.make_exact().then_some(())?;
        let flags: Vec<Lit> = query.printed.iter().map(|&flag| encoder.lit(flag)).collect();
        let is_call = |&(_, term): &(IntId, Term)| matches!(encoder.terms[term].op, Op::Apply(_));
        let mut calls: Vec<_> =
            encoder.opaque.iter().map(|(&id, &term)| (id, term)).filter(is_call).collect();
        calls.sort_by_key(|&(_, term)| term);
        let start = match &advice.presolved {
            Presolved::Candidate(valuation) => Some(suggest(encoder, valuation)),
            Presolved::Unsat | Presolved::Unknown => None,
        };
        let is_unknown = matches!(advice.presolved, Presolved::Unknown);
        let inputs_first =
            query.effort == Effort::Plain || is_unknown && input_count(encoder) <= SMALL_SPACE;
        let model = &mut encoder.model;
        let is_blind = is_unknown && !inputs_first && is_searching;
        let bisect = |model: &Model, id: IntId| {
            let is_input = calls.iter().any(|call| call.0 == id);
            model.int(id).is_searched && (is_blind || !is_input)
        };
        let searched: Vec<IntId> =
            (0..model.ints.len() as u32).map(IntId).filter(|&id| bisect(model, id)).collect();
        let branches: Vec<IntId> =
            searched.into_iter().flat_map(|id| bits_from_the_top(model, id)).collect();
        let limbs = wide::narrow(model);
        let numbers: Vec<_> = calls.iter().map(|&(id, term)| (term, limbs.parts_of(id))).collect();
        let printed_ints: Vec<IntId> =
            numbers.iter().flat_map(|(_, parts)| parts.iter().map(|part| part.0)).collect();
        let inputs: Vec<Lit> = encoder.free_bools.iter().map(|&(_, lit)| lit).collect();
        let part = ModelPart::Whole {
            start,
            inputs_first,
            branches: &branches,
            inputs: &inputs,
            numbers: &printed_ints,
            flags: &flags,
        };
        let is_unsat = matches!(advice.presolved, Presolved::Unsat);
        let learned = if is_unsat { &advice.learned[..] } else { &[] };
        let listing =
            Listing { model: &encoder.model, terms: encoder.terms, query, advice, learned, part };
        Some(Whole { text: listing.print(), numbers, flags: flags.len() })
    }

    pub fn valuation(&self, encoder: &Encoder, values: &[i128]) -> Option<Valuation> {
        let mut values = values.iter();
        let mut valuation = Valuation::default();
        let mut set =
            |term, value: i128| valuation.set_use(encoder.terms, term, value.try_into().ok()?);
        for &(term, _) in &encoder.free_bools {
            set(term, *values.next()?)?;
        }
        for (term, parts) in &self.numbers {
            let mut parts = parts.iter().map(|&(_, weight)| values.next()?.checked_mul(weight));
            set(*term, parts.try_fold(0i128, |sum, part| sum.checked_add(part?))?)?;
        }
        (values.len() == self.flags).then_some(valuation)
    }
}

/// A boolean that, if true, sets the inputs to a candidate. MINION tries that first.
fn suggest(encoder: &mut Encoder, candidate: &Valuation) -> Lit {
    let mut evaluator = Evaluator::new(encoder.terms, candidate);
    let model = &mut encoder.model;
    let start = model.add_bool(Gate::Free);
    let mut numbers: Vec<_> = encoder.opaque.iter().collect();
    numbers.sort();
    for (&id, &term) in numbers {
        model.define(id, start, Linear::from(id).equals(i128::from(evaluator.value(term))));
    }
    for &(quotient, operands) in &encoder.divisions {
        let [a, b] = operands.map(|operand| i128::from(evaluator.value(operand)).abs());
        model.define(quotient, start, Linear::from(quotient).equals(a.checked_div(b).unwrap_or(0)));
    }
    for &(term, lit) in &encoder.free_bools {
        let follows = model.or(!start, lit.is(evaluator.holds(term)));
        model.roots.push(follows);
    }
    start
}

/// MINION tries one value at a time. Branching on bits, highest first, halves the range instead.
fn bits_from_the_top(model: &mut Model, id: IntId) -> Vec<IntId> {
    let (lo, hi) = (model.int(id).lo, model.int(id).hi);
    if hi - lo < FEW_VALUES {
        return vec![id];
    }
    let width = 128 - hi.max(-lo - 1).leading_zeros();
    let weights =
        (lo < 0).then_some(-1 << width).into_iter().chain((0..width).rev().map(|n| 1 << n));
    let bits: Vec<(IntId, i128)> =
        weights.map(|weight| (model.add_int("search_bit", 0, 1), weight)).collect();
    let sum =
        bits.iter().fold(Linear::default(), |sum, &(bit, weight)| sum + Linear::from(bit) * weight);
    model.define(bits[0].0, Lit::TRUE, sum.equals(id));
    bits.into_iter().map(|(bit, _)| bit).collect()
}

/// How many combinations of values the inputs and the opaque functions have.
pub fn input_count(encoder: &Encoder) -> f64 {
    let calls = encoder
        .opaque
        .values()
        .map(|&term| &encoder.terms[term])
        .filter(|node| matches!(node.op, Op::Apply(_)));
    let numbers: f64 =
        calls.map(|node| node.range.hi as f64 - node.range.lo as f64 + 1.0).product();
    numbers * (encoder.free_bools.len() as f64).exp2()
}
