//! MINION: what to hand it for a query, and what its answer means.

mod names;
mod print;
pub(super) mod read;
mod wide;

use std::path::Path;
use std::time::{Duration, Instant};

use super::cases::{self, Advice, Budget, Finding};
use super::flat::{BitEncoder, Encoder, Gate, IntId, Linear, Lit, Model};
use super::process::Program;
use super::{Answer, Effort, Query, Reply, SolverUnavailable};
use crate::lower::term::{Evaluator, Op, Term, Terms, Valuation};
use print::{Listing, Scope};
use read::Result as Found;

/// How many comparisons may be moved inside choices.
const LIFTS: usize = 4000;
const MOST_GATES: usize = 120_000;
const MOST_GATES_IN_BRIEF: usize = 20_000;
/// With at most this many dead ends, MINION is first left to find them all again by itself.
const FEW_CONSEQUENCES: usize = 60;
const NODES_FOR_FEW: u64 = 3000;
/// MINION can spend any time on one node, so a search with no advice also has a time limit.
const BLIND_SEARCH: Duration = Duration::from_secs(1);
/// With at most this many inputs, MINION can try them all. With more, it is given a short try.
const SMALL_SPACE: f64 = 300_000.0;
/// A variable with more values than this is searched bit by bit.
const FEW_VALUES: i128 = 64;

pub struct Minion(Program);

/// What the compiler alone can tell about some conditions. It serves to choose what to ask; every
/// verdict still rests on a solver's answer.
pub fn sketch(terms: &mut Terms, goals: &[Term], deadline: Instant) -> Finding {
    let mut encoder = Encoder::new(terms, LIFTS);
    goals.iter().for_each(|&goal| encoder.require(goal));
    cases::analyse(&mut encoder, budget(Effort::Brief, deadline)).finding
}

/// The whole model of a query, with no advice.
pub fn minion_model(terms: &mut Terms, query: &Query) -> Option<String> {
    let mut encoder = encode(terms, query);
    let advice = Advice {
        finding: Finding::Open,
        cuts: Vec::new(),
        consequences: Vec::new(),
        order: Vec::new(),
    };
    Some(Whole::new(&mut encoder, query, &advice)?.text)
}

fn budget(effort: Effort, deadline: Instant) -> Budget {
    match effort {
        Effort::Brief => Budget { conflicts: 2000, work: 1_500_000, deadline },
        Effort::Normal => Budget { conflicts: 20_000, work: 8_000_000, deadline },
        Effort::Paper => Budget { conflicts: 100_000, work: 30_000_000, deadline },
    }
}

fn encode<'t>(terms: &'t mut Terms, query: &Query) -> Encoder<'t> {
    let mut encoder = Encoder::new(terms, if query.effort == Effort::Paper { 0 } else { LIFTS });
    query.listed.iter().chain(&query.printed).for_each(|&term| encoder.include(term));
    query.goals().into_iter().for_each(|goal| encoder.require(goal));
    encoder
}

impl Minion {
    /// The `minion` command of an eqmut executable; of this one by default.
    pub fn bundled(eqmut: Option<&Path>) -> Result<Minion, SolverUnavailable> {
        let path = match eqmut {
            Some(path) => Program::find("MINION", path, "it should be an eqmut executable")?.path,
            None => std::env::current_exe().map_err(|error| {
                SolverUnavailable(format!("cannot find eqmut's own executable: {error}"))
            })?,
        };
        Ok(Minion(Program { name: "MINION", path, is_bundled: true }))
    }

    pub fn find(program: &Path) -> Result<Minion, SolverUnavailable> {
        Program::find("MINION", program, "leave out --minion to use the bundled one").map(Minion)
    }

    pub fn solve(&self, terms: &mut Terms, query: &Query, keep: Option<&Path>) -> Reply {
        let (mut encoder, budget) = (encode(terms, query), budget(query.effort, query.deadline));
        let mut advice = cases::analyse(&mut encoder, budget);
        match advice.finding {
            _ if query.effort == Effort::Paper => {}
            Finding::Closed => {
                return self.refute(&encoder.model, encoder.terms, query, &advice, keep);
            }
            Finding::Candidate(_) => {}
            Finding::Open => {
                let most_gates =
                    if query.effort == Effort::Brief { MOST_GATES_IN_BRIEF } else { MOST_GATES };
                if let Some(bits) = BitEncoder::encode(encoder.terms, &query.goals(), most_gates) {
                    let by_bits = cases::analyse_bits(&bits, encoder.terms, budget);
                    if matches!(by_bits.finding, Finding::Closed) {
                        return self.refute(&bits.model, encoder.terms, query, &by_bits, keep);
                    }
                    advice.finding = by_bits.finding;
                }
            }
        }
        self.search(&mut encoder, query, &advice, keep)
    }

    /// Has MINION show that the booleans and the cuts alone have no solution.
    fn refute(
        &self,
        model: &Model,
        terms: &Terms,
        query: &Query,
        advice: &Advice,
        keep: Option<&Path>,
    ) -> Reply {
        let ask = |consequences: &[Vec<Lit>], node_limit| {
            let listing =
                Listing { model, terms, query, advice, consequences, scope: Scope::Booleans };
            self.ask(&listing.print(), node_limit, query.deadline, keep, |_| {
                Answer::Failed("MINION found a solution where the cuts leave none".to_owned())
            })
        };
        if advice.consequences.len() <= FEW_CONSEQUENCES {
            let reply = ask(&[], Some(NODES_FOR_FEW));
            if !matches!(reply.answer, Answer::GaveUp(_)) {
                return reply;
            }
        }
        ask(&advice.consequences, None)
    }

    /// Hands MINION the whole model.
    fn search(
        &self,
        encoder: &mut Encoder,
        query: &Query,
        advice: &Advice,
        keep: Option<&Path>,
    ) -> Reply {
        if super::must_stop(query.deadline) {
            return Reply { answer: Answer::TimedOut, model: None };
        }
        let gave_up = |why: &str| Reply { answer: Answer::GaveUp(why.to_owned()), model: None };
        let is_blind = matches!(advice.finding, Finding::Open) && query.effort != Effort::Paper;
        let inputs = encoder.model.ints.iter().filter(|var| var.is_searched);
        let space: f64 = inputs.map(|var| (var.hi - var.lo + 1) as f64).product();
        let node_limit = is_blind.then_some(if space <= SMALL_SPACE {
            4 * SMALL_SPACE as u64
        } else {
            NODES_FOR_FEW
        });
        let Some(whole) = Whole::new(encoder, query, advice) else {
            return gave_up("the model has too many array reads or calls");
        };
        let deadline = if is_blind {
            query.deadline.min(Instant::now() + BLIND_SEARCH)
        } else {
            query.deadline
        };
        self.ask(&whole.text, node_limit, deadline, keep, |values| {
            whole.valuation(encoder, values).map_or_else(
                || {
                    Answer::Failed(
                        "MINION printed a solution that does not fit the model".to_owned(),
                    )
                },
                Answer::Solution,
            )
        })
    }

    fn ask(
        &self,
        model: &str,
        node_limit: Option<u64>,
        deadline: Instant,
        keep: Option<&Path>,
        solved: impl FnOnce(&[i128]) -> Answer,
    ) -> Reply {
        // MINION's own limit ends an orphan where the system cannot tie it to its parent.
        let seconds = deadline.saturating_duration_since(Instant::now()).as_secs().min(1 << 24) + 2;
        let mut options =
            vec!["-noresume".to_owned(), "-timelimit".to_owned(), seconds.to_string()];
        options.extend(
            node_limit.into_iter().flat_map(|limit| ["-nodelimit".to_owned(), limit.to_string()]),
        );
        self.0.ask(model, ".minion", keep, &options, deadline, |output| {
            match read::read(&output.text, output.status.success(), node_limit) {
                Found::NoSolution => Answer::NoSolution,
                Found::Solution(values) => solved(&values),
                Found::TimedOut => Answer::TimedOut,
                Found::OutOfNodes => Answer::GaveUp("MINION reached its node limit".to_owned()),
                Found::TooWide => Answer::TooWide,
                Found::Nothing => output.failure("MINION"),
            }
        })
    }
}

/// A model with all its arithmetic, as MINION reads it.
struct Whole {
    text: String,
    /// What a solution prints: the boolean inputs, the parts of these integers, and the flags.
    numbers: Vec<(Term, Vec<(IntId, i128)>)>,
    flags: usize,
}

impl Whole {
    fn new(encoder: &mut Encoder, query: &Query, advice: &Advice) -> Option<Whole> {
        encoder.make_exact().then_some(())?;
        let flags: Vec<Lit> = query.printed.iter().map(|&flag| encoder.lit(flag)).collect();
        let is_call = |&(_, term): &(IntId, Term)| matches!(encoder.terms[term].op, Op::Apply(_));
        let mut calls: Vec<_> =
            encoder.opaque.iter().map(|(&id, &term)| (id, term)).filter(is_call).collect();
        calls.sort_by_key(|&(_, term)| term);
        let start = match &advice.finding {
            Finding::Candidate(valuation) => Some(suggest(encoder, valuation)),
            Finding::Closed | Finding::Open => None,
        };
        let model = &mut encoder.model;
        let is_blind = matches!(advice.finding, Finding::Open) && !advice.order.is_empty();
        let bisect = |model: &Model, id: IntId| {
            let is_input = calls.iter().any(|call| call.0 == id);
            model.int(id).is_searched
                && if is_input { is_blind } else { !matches!(advice.finding, Finding::Closed) }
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
        let scope = Scope::Whole {
            start,
            branches: &branches,
            inputs: &inputs,
            numbers: &printed_ints,
            flags: &flags,
        };
        let is_closed = matches!(advice.finding, Finding::Closed);
        let consequences = if is_closed { &advice.consequences[..] } else { &[] };
        let listing = Listing {
            model: &encoder.model,
            terms: encoder.terms,
            query,
            advice,
            consequences,
            scope,
        };
        Some(Whole { text: listing.print(), numbers, flags: flags.len() })
    }

    fn valuation(&self, encoder: &Encoder, values: &[i128]) -> Option<Valuation> {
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
