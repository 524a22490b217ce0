//! MINION: what to hand it for a query, and what its answer means.

mod memo;
mod names;
mod print;
pub(super) mod read;
#[cfg(test)]
mod tests;
mod whole;
mod wide;

use std::path::Path;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::flat::{BitEncoder, Encoder, Lit, Model};
use super::presolve::{self, Advice, Budget, Presolved};
use super::process::Program;
use super::{Answer, Effort, Query, Reply, SolverUnavailable};
use crate::term::{Op, Term, Terms};
use memo::{Key, Memo};
use print::{Listing, ModelPart};
use read::Result as Found;
use whole::{SMALL_SPACE, Whole, input_count};

/// How many comparisons may be moved inside choices.
const LIFTS: usize = 4000;
/// The presolver's budget on the paper's model as it stands, before its normal form is tried.
const WORK_BEFORE_NORMALISING: usize = 60_000;
/// What making a gate costs, in rows of arithmetic.
const WORK_PER_GATE: usize = 12;
const MOST_GATES: usize = 120_000;
const MOST_GATES_IN_BRIEF: usize = 20_000;
/// With at most this many learned clauses, MINION is first left to find them all again by itself.
const FEW_LEARNED: usize = 60;
const NODES_FOR_FEW: u64 = 3000;
/// With at most this many inputs, trying them all is quicker than looking for lemmas.
const TINY_SPACE: f64 = 20_000.0;

pub struct Minion {
    program: Program,
    memo: Memo,
}

/// Runs the presolver alone, with no child process. Its answer serves to choose what to ask; every
/// verdict still rests on a solver's answer.
/// Also gives the work that it took.
pub fn presolve(terms: &mut Terms, goals: &[Term], deadline: Instant) -> (Presolved, usize) {
    Minion::presolve_within(terms, goals, usize::MAX, deadline)
}

/// The whole model of a query, with no advice.
pub fn minion_model(terms: &mut Terms, query: &Query) -> Option<String> {
    let mut encoder = encode(terms, query);
    Some(Whole::new(&mut encoder, query, &Advice::NONE, false)?.text)
}

/// MINION can spend any time on one node, so a search with no advice gets only a part of the time
/// that is left, and the later steps keep the rest.
fn blind_share(left: Duration) -> Duration {
    (left / 10).max(Duration::from_secs(1)).min(left)
}

fn budget(effort: Effort, deadline: Instant) -> Budget {
    match effort {
        Effort::Brief => Budget { conflicts: 2000, work: 1_500_000, deadline },
        Effort::Normal => Budget { conflicts: 20_000, work: 8_000_000, deadline },
        Effort::Paper | Effort::Plain => Budget { conflicts: 100_000, work: 30_000_000, deadline },
    }
}

fn encode<'t>(terms: &'t mut Terms, query: &Query) -> Encoder<'t> {
    let mut encoder = Encoder::new(terms, if query.effort.follows_paper() { 0 } else { LIFTS });
    include(&mut encoder, query);
    encoder
}

fn include(encoder: &mut Encoder, query: &Query) {
    query.listed.iter().chain(&query.printed).for_each(|&term| encoder.include(term));
    query.goals().into_iter().for_each(|goal| encoder.require(goal));
}

impl Minion {
    /// A [`presolve`] that gives up after this much work.
    pub fn presolve_within(
        terms: &mut Terms,
        goals: &[Term],
        work: usize,
        deadline: Instant,
    ) -> (Presolved, usize) {
        let (mut encoder, brief) = (Encoder::new(terms, LIFTS), budget(Effort::Brief, deadline));
        goals.iter().for_each(|&goal| encoder.require(goal));
        let advice =
            presolve::analyse(&mut encoder, Budget { work: work.min(brief.work), ..brief });
        (advice.presolved, advice.work + WORK_PER_GATE * encoder.model.bools.len())
    }

    /// The `minion` command of an eqmut executable; of this one by default.
    pub fn bundled(eqmut: Option<&Path>) -> Result<Minion, SolverUnavailable> {
        let path = match eqmut {
            Some(path) => Program::find("MINION", path, "it should be an eqmut executable")?.path,
            None => std::env::current_exe().map_err(|error| {
                SolverUnavailable(format!("cannot find eqmut's own executable: {error}"))
            })?,
        };
        Ok(Minion { program: Program::bundled_minion(path), memo: Memo::default() })
    }

    pub fn find(program: &Path) -> Result<Minion, SolverUnavailable> {
        let program =
            Program::find("MINION", program, "leave out --minion to use the bundled one")?;
        Ok(Minion { program, memo: Memo::default() })
    }

    pub fn solve(&self, terms: &mut Terms, query: &Query, keep: Option<&Path>) -> Reply {
        match query.effort {
            Effort::Plain => self.search(&mut encode(terms, query), query, &Advice::NONE, keep),
            Effort::Paper => self.solve_in_full(terms, query, keep),
            Effort::Brief | Effort::Normal => self.solve_presolved(terms, query, keep),
        }
    }

    /// MINION gets only what it needs to confirm the presolver's answer, if there is one.
    fn solve_presolved(&self, terms: &mut Terms, query: &Query, keep: Option<&Path>) -> Reply {
        let (mut encoder, budget) = (encode(terms, query), budget(query.effort, query.deadline));
        let mut advice = match query.candidate.clone() {
            Some(known) => Advice { presolved: Presolved::Candidate(known), ..Advice::NONE },
            None => presolve::analyse(&mut encoder, budget),
        };
        match advice.presolved {
            Presolved::Unsat => {
                return self.refute(&encoder.model, encoder.terms, query, &advice, keep);
            }
            Presolved::Candidate(_) => {}
            Presolved::Unknown => {
                let most_gates =
                    if query.effort == Effort::Brief { MOST_GATES_IN_BRIEF } else { MOST_GATES };
                if let Some(bits) = BitEncoder::encode(encoder.terms, &query.goals(), most_gates) {
                    let by_bits = presolve::analyse_bits(&bits, encoder.terms, budget);
                    if matches!(by_bits.presolved, Presolved::Unsat) {
                        return self.refute(&bits.model, encoder.terms, query, &by_bits, keep);
                    }
                    advice.presolved = by_bits.presolved;
                }
            }
        }
        self.search(&mut encoder, query, &advice, keep)
    }

    /// The paper's model goes to MINION whole. If it is too hard as it stands, it also gets its
    /// own conditions in normal form, which change no solution and take far fewer lemmas.
    fn solve_in_full(&self, terms: &mut Terms, query: &Query, keep: Option<&Path>) -> Reply {
        let mut encoder = encode(terms, query);
        let is_hard = |&term: &Term| matches!(encoder.terms[term].op, Op::Binary(_));
        let is_tiny = input_count(&encoder) <= TINY_SPACE;
        // Lemmas do little for products and quotients, and MINION soon tries a few inputs.
        if is_tiny && encoder.opaque.values().any(is_hard) {
            return self.search(&mut encoder, query, &Advice::NONE, keep);
        }
        let advice = presolve::analyse(
            &mut encoder,
            Budget { conflicts: 2000, work: WORK_BEFORE_NORMALISING, deadline: query.deadline },
        );
        if !matches!(advice.presolved, Presolved::Unknown) {
            return self.search(&mut encoder, query, &advice, keep);
        }
        let mut done = FxHashMap::default();
        let normal: Vec<Term> =
            query.goals().into_iter().map(|goal| terms.normalise(goal, &mut done)).collect();
        let mut encoder = Encoder::new(terms, 4 * LIFTS);
        normal.iter().for_each(|&goal| encoder.require(goal));
        let effort = if is_tiny { Effort::Brief } else { Effort::Paper };
        let advice = presolve::analyse(&mut encoder, budget(effort, query.deadline));
        if !matches!(advice.presolved, Presolved::Unsat) {
            // Only a proof needs the normal form in the model.
            let mut advice = Advice { presolved: advice.presolved, ..Advice::NONE };
            let is_unknown = matches!(advice.presolved, Presolved::Unknown) && !is_tiny;
            if let Some(bits) =
                is_unknown.then(|| BitEncoder::encode(terms, &normal, MOST_GATES)).flatten()
                && let found @ Presolved::Candidate(_) =
                    presolve::analyse_bits(&bits, terms, budget(effort, query.deadline)).presolved
            {
                advice.presolved = found;
            }
            return self.search(&mut encode(terms, query), query, &advice, keep);
        }
        let implied = std::mem::take(&mut encoder.model.roots);
        encoder.stop_lifting();
        include(&mut encoder, query);
        encoder.model.roots.extend(implied);
        self.search(&mut encoder, query, &advice, keep)
    }

    /// Has MINION show that the booleans and the lemmas alone have no solution.
    fn refute(
        &self,
        model: &Model,
        terms: &Terms,
        query: &Query,
        advice: &Advice,
        keep: Option<&Path>,
    ) -> Reply {
        let ask = |learned: &[Vec<Lit>], node_limit| {
            let listing =
                Listing { model, terms, query, advice, learned, part: ModelPart::Booleans };
            self.ask(&listing.print(), advice, node_limit, query.deadline, keep, |_| {
                Answer::Failed("MINION found a solution where the lemmas leave none".to_owned())
            })
        };
        if advice.learned.len() <= FEW_LEARNED {
            let reply = ask(&[], Some(NODES_FOR_FEW));
            if !matches!(reply.answer, Answer::GaveUp(_)) {
                return reply;
            }
        }
        ask(&advice.learned, None)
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
            return Answer::TimedOut.into();
        }
        let is_blind =
            matches!(advice.presolved, Presolved::Unknown) && !query.effort.follows_paper();
        let is_small = input_count(encoder) <= SMALL_SPACE;
        let node_limit = (is_blind && !is_small).then_some(NODES_FOR_FEW);
        let Some(whole) = Whole::new(encoder, query, advice, true) else {
            return Answer::GaveUp("the model has too many array reads or calls".to_owned()).into();
        };
        let now = Instant::now();
        let left = query.deadline.saturating_duration_since(now);
        let deadline = if is_blind { now + blind_share(left) } else { query.deadline };
        self.ask(&whole.text, advice, node_limit, deadline, keep, |values| {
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
        advice: &Advice,
        node_limit: Option<u64>,
        deadline: Instant,
        keep: Option<&Path>,
        solved: impl Fn(&[i128]) -> Answer,
    ) -> Reply {
        // MINION's own limit ends an orphan where the system cannot tie it to its parent.
        let seconds = deadline.saturating_duration_since(Instant::now()).as_secs().min(1 << 24) + 2;
        let mut options =
            vec!["-noresume".to_owned(), "-timelimit".to_owned(), seconds.to_string()];
        options.extend(
            node_limit.into_iter().flat_map(|limit| ["-nodelimit".to_owned(), limit.to_string()]),
        );
        let answer = |found| match found {
            Found::NoSolution => Some(Answer::NoSolution),
            Found::Solution(values) => Some(solved(&values)),
            Found::TimedOut => Some(Answer::TimedOut),
            Found::OutOfNodes => Some(Answer::GaveUp("MINION reached its node limit".to_owned())),
            Found::TooWide => Some(Answer::TooWide),
            Found::Nothing => None,
        };
        // A kept model needs output of its own, and another program may not answer alike twice.
        let key = (keep.is_none() && self.program.is_bundled()).then(|| Key::of(model, node_limit));
        let reply = match key.and_then(|key| answer(self.memo.get(key)?)) {
            Some(known) => known.into(),
            None => self.program.ask(model, ".minion", keep, &options, deadline, |output| {
                let found = read::read(&output.text, output.status.success(), node_limit);
                key.into_iter().for_each(|key| self.memo.note(key, &found));
                answer(found).unwrap_or_else(|| output.failure("MINION"))
            }),
        };
        Reply { function_facts: advice.function_facts.clone(), ..reply }
    }
}
