//! Finds the cuts that MINION needs.
//!
//! MINION learns no clauses and knows no algebra: told `x < y` and `y < x`, it shrinks their
//! bounds one step at a time. So the compiler first walks the model's boolean cases, and for each
//! combination of comparisons that no integers satisfy it writes a cut, such as "not both `x < y`
//! and `y < x`". A case that survives becomes the point at which MINION starts its search.

mod eliminate;
mod lemmas;
mod relevance;
mod search;

use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flat::{
    BitEncoder, Constraint, Encoder, Gate, IntId, Linear, Lit, Relation, congruence,
};
use crate::ir::{BinaryOp, Comparison};
use crate::term::{Evaluator, Meaning, Op, Term, Valuation};
use eliminate::Outcome;
use relevance::Case;
use search::Search;

/// A new comparison gets order cuts with this many others of the same sum.
const MOST_SIBLINGS: usize = 48;
const MOST_SPLITS: usize = 48;
/// How often hard operations are pinned down at the values of a case.
const MOST_REFINEMENTS: u32 = 24;

/// How long a walk may go on. Counting steps, not time, keeps verdicts the same on every run.
#[derive(Clone, Copy)]
pub struct Budget {
    pub conflicts: u32,
    /// Rows of arithmetic handled; propagating a value counts half.
    pub work: usize,
    pub deadline: Instant,
}

/// What the walk found out.
pub struct Advice {
    pub finding: Finding,
    /// Clauses that follow from arithmetic.
    pub cuts: Vec<Vec<Lit>>,
    /// Clauses that follow from the gates and the cuts, in the order found.
    pub consequences: Vec<Vec<Lit>>,
    /// The variables to branch on first.
    pub order: Vec<usize>,
    /// The lemmas about floating point and JDK functions, whose meaning no other solver is told.
    pub function_facts: Vec<Term>,
    pub work: usize,
}

impl Advice {
    pub const NONE: Advice = Advice {
        finding: Finding::Open,
        cuts: Vec::new(),
        consequences: Vec::new(),
        order: Vec::new(),
        function_facts: Vec::new(),
        work: 0,
    };
}

pub enum Finding {
    /// The cuts rule out every case, so the booleans alone have no solution.
    Closed,
    /// A solution, unless it rests on a value that an opaque function does not have.
    Candidate(Valuation),
    Open,
}

struct Walk<'a, 't> {
    encoder: &'a mut Encoder<'t>,
    goals: Vec<Term>,
    search: Search,
    cuts: Vec<Vec<Lit>>,
    /// The comparisons of each sum of variables.
    siblings: FxHashMap<Linear, Vec<usize>>,
    atoms_seen: usize,
    /// For an equation that has had to be false, the literals for "less" and "greater".
    sides: FxHashMap<usize, [Lit; 2]>,
    splits: Vec<Lit>,
    lemmas: FxHashSet<Term>,
    function_facts: Vec<Term>,
    refinements: u32,
    work: usize,
}

/// The walk may add comparisons and lemmas to the model; they change none of its solutions.
pub fn analyse(encoder: &mut Encoder, budget: Budget) -> Advice {
    let mut walk = Walk {
        goals: encoder.required.clone(),
        encoder,
        search: Search::default(),
        cuts: Vec::new(),
        siblings: FxHashMap::default(),
        atoms_seen: 0,
        sides: FxHashMap::default(),
        splits: Vec::new(),
        lemmas: FxHashSet::default(),
        function_facts: Vec::new(),
        refinements: 0,
        work: 0,
    };
    let finding = walk.run(budget);
    log::trace!(
        "{} booleans, {} cuts, {} conflicts, work {}",
        walk.encoder.model.bools.len(),
        walk.cuts.len(),
        walk.search.conflicts,
        walk.work
    );
    Advice {
        finding,
        cuts: walk.cuts,
        order: walk.search.busiest(),
        function_facts: walk.function_facts,
        work: walk.work,
        consequences: walk.search.learned,
    }
}

/// The same for a model of bits, where there is no arithmetic to cut.
pub fn analyse_bits(encoder: &BitEncoder, terms: &crate::term::Terms, budget: Budget) -> Advice {
    let mut search = Search::default();
    search.load(&encoder.model);
    let finding = if search.next_case(|search| budget.allows(search, 0)) {
        let mut valuation = Valuation::default();
        let value = |term| encoder.value(term, |lit| search.holds(lit));
        for &call in &encoder.calls {
            if let Op::Apply(symbol) = terms[call].op {
                let args: Vec<i64> = terms[call].args.iter().map(|&arg| value(arg)).collect();
                valuation.set(symbol, &args, value(call));
            }
        }
        Finding::Candidate(valuation)
    } else if search.is_closed {
        Finding::Closed
    } else {
        Finding::Open
    };
    log::trace!("{} bits, {} conflicts", encoder.model.bools.len(), search.conflicts);
    Advice {
        finding,
        cuts: Vec::new(),
        order: search.busiest(),
        function_facts: Vec::new(),
        work: 0,
        consequences: search.learned,
    }
}

impl Budget {
    fn allows(self, search: &Search, work: usize) -> bool {
        search.conflicts <= self.conflicts
            && work + search.steps / 2 <= self.work
            && !super::must_stop(self.deadline)
    }
}

impl Walk<'_, '_> {
    fn run(&mut self, budget: Budget) -> Finding {
        loop {
            self.catch_up();
            let work = self.work;
            if !self.search.next_case(|search| budget.allows(search, work)) {
                return if self.search.is_closed { Finding::Closed } else { Finding::Open };
            }
            if !budget.allows(&self.search, work) {
                return Finding::Open;
            }
            let case = Case::of(self.encoder, &self.search, &self.sides, &self.splits);
            self.work += self.encoder.model.bools.len() / 8;
            match eliminate::solve(&self.encoder.model, &case.constraints, &mut self.work) {
                Outcome::Infeasible(core) => {
                    let mut cut: Vec<Lit> =
                        core.into_iter().map(|index| !case.reasons[index]).collect();
                    cut.sort_unstable();
                    cut.dedup();
                    cut.retain(|&lit| lit != Lit::FALSE);
                    self.search.reject(&cut);
                    self.cuts.push(cut);
                }
                Outcome::Split(constraint) if self.splits.len() < MOST_SPLITS => {
                    self.splits.push(self.encoder.model.atom(constraint));
                }
                Outcome::Split(_) | Outcome::TooHard => return Finding::Open,
                Outcome::Feasible(values) => {
                    if let Some(finding) = self.examine(&case, &values) {
                        return finding;
                    }
                }
            }
        }
    }

    fn cut(&mut self, clause: Vec<Lit>) {
        self.search.add(&clause);
        self.cuts.push(clause);
    }

    /// Loads new variables, with the cuts between comparisons of one sum: `x < 3` implies `x < 5`.
    fn catch_up(&mut self) {
        let model = &self.encoder.model;
        self.search.load(model);
        let mut cuts = Vec::new();
        for var in std::mem::replace(&mut self.atoms_seen, model.bools.len())..model.bools.len() {
            let Gate::Atom(own) = &model.bools[var].gate else { continue };
            let siblings =
                self.siblings.entry(Linear { constant: 0, ..own.linear.clone() }).or_default();
            for &other_var in siblings.iter().rev().take(MOST_SIBLINGS) {
                if let Gate::Atom(other) = &model.bools[other_var].gate {
                    cuts.push(order_cut((var, own), (other_var, other)));
                }
            }
            siblings.push(var);
        }
        cuts.into_iter().for_each(|cut| self.cut(cut.to_vec()));
    }

    /// Checks what elimination leaves out: equations that must be false, and hard operations.
    /// `None` if the model has been told more, and the walk goes on.
    fn examine(&mut self, case: &Case, values: &FxHashMap<IntId, i128>) -> Option<Finding> {
        let model = &self.encoder.model;
        let of = |id: IntId| {
            values.get(&id).copied().unwrap_or(0.clamp(model.int(id).lo, model.int(id).hi))
        };
        let broken: Vec<_> =
            case.unequal.iter().filter(|(_, linear)| linear.value(of) == Some(0)).collect();
        if !broken.is_empty() {
            for (var, linear) in broken {
                let sides = [linear.clone().at_most(-1), linear.clone().at_least(1)]
                    .map(|side| self.encoder.model.atom(side));
                self.catch_up();
                self.sides.insert(*var, sides);
                self.cut(vec![Lit::new(*var, true), sides[0], sides[1]]);
            }
            return None;
        }
        let value = |term| {
            self.encoder.known_value(term).and_then(|v| v.value(of)).unwrap_or_default() as i64
        };
        let uses = case.opaque.iter().map(|&(id, term)| {
            (
                term,
                self.encoder.terms[term].args.iter().map(|&arg| value(arg)).collect(),
                of(id) as i64,
            )
        });
        let uses: Vec<(Term, Vec<i64>, i64)> = uses.collect();
        let mut valuation = Valuation::default();
        let bools = self
            .encoder
            .free_bools
            .iter()
            .map(|&(term, lit)| (term, vec![], self.search.holds(lit).into()));
        for (term, args, value) in uses.iter().cloned().chain(bools) {
            if let Op::Apply(symbol) = self.encoder.terms[term].op {
                valuation.set(symbol, &args, value);
            }
        }
        let (mut lemmas, wrong) = self.lemmas_against(&uses);
        // The inputs are often a solution even though the case had a product wrong.
        let is_integer =
            |&(term, _): &(Term, Vec<i64>)| matches!(self.encoder.terms[term].op, Op::Binary(_));
        let is_wrong = wrong.iter().any(is_integer);
        let mut evaluator = Evaluator::new(self.encoder.terms, &valuation);
        if is_wrong
            && wrong.iter().all(is_integer)
            && self.goals.iter().all(|&goal| evaluator.holds(goal))
        {
            return Some(Finding::Candidate(valuation));
        }
        lemmas.retain(|&lemma| !self.encoder.terms.is_true(lemma) && self.lemmas.insert(lemma));
        if lemmas.is_empty() {
            return Some(if is_wrong { Finding::Open } else { Finding::Candidate(valuation) });
        }
        lemmas.into_iter().for_each(|lemma| self.encoder.require(lemma));
        self.stay_near(&wrong);
        None
    }

    /// Keeps one operand of each wrong operation at its value, where the lemmas now make it exact.
    fn stay_near(&mut self, wrong: &[(Term, Vec<i64>)]) {
        for (term, values) in wrong {
            let n = self.refinements as usize % values.len().max(1);
            let Some(&operand) = self.encoder.terms[*term].args.get(n) else { continue };
            let stays = self.encoder.terms.compare_with(Comparison::Eq, operand, values[n]);
            let stays = self.encoder.lit(stays);
            self.catch_up();
            self.search.prefer(stays);
        }
    }

    /// Lemmas that rule out these values of opaque terms, and the terms whose values are wrong,
    /// each with its operands.
    fn lemmas_against(
        &mut self,
        uses: &[(Term, Vec<i64>, i64)],
    ) -> (Vec<Term>, Vec<(Term, Vec<i64>)>) {
        let terms = &mut *self.encoder.terms;
        let mut lemmas = Vec::new();
        let mut first_uses: FxHashMap<_, (Term, i64)> = FxHashMap::default();
        for (term, args, value) in uses {
            let (op, sort) = (terms[*term].op.clone(), terms[*term].sort);
            let is_commutative = match &op {
                Op::Apply(symbol) => matches!(
                    terms.symbol(*symbol).meaning,
                    Meaning::RealOperator(BinaryOp::Add | BinaryOp::Mul, _)
                ),
                op => matches!(op, Op::Binary(BinaryOp::Mul | BinaryOp::And)),
            };
            let crossed = (op.clone(), sort, args.iter().rev().copied().collect::<Vec<_>>());
            match first_uses.get(&crossed).filter(|_| is_commutative) {
                Some(&(first, other)) if other != *value => {
                    let lemma = lemmas::crosswise(terms, *term, first);
                    self.function_facts.extend(matches!(op, Op::Apply(_)).then_some(lemma));
                    lemmas.push(lemma);
                }
                _ => {}
            }
            let &mut (first, other) =
                first_uses.entry((op, sort, args.clone())).or_insert((*term, *value));
            if other != *value {
                lemmas.push(congruence(terms, *term, first));
            }
        }
        let is_wrong = |(term, args, value): &&(Term, Vec<i64>, i64)| {
            terms.fold(&terms[*term].op, terms[*term].sort, args).is_some_and(|real| real != *value)
        };
        let wrong: Vec<_> = uses.iter().filter(is_wrong).collect();
        if lemmas.is_empty() && self.refinements < MOST_REFINEMENTS {
            self.refinements += 1;
            for (term, args, _) in &wrong {
                lemmas.extend(lemmas::general(terms, *term));
                let at_values = lemmas::at_values(terms, *term, args);
                if matches!(terms[*term].op, Op::Apply(_)) {
                    self.function_facts.extend(&at_values);
                }
                lemmas.extend(at_values);
            }
        }
        (lemmas, wrong.into_iter().map(|(term, args, _)| (*term, args.clone())).collect())
    }
}

/// The clause that two comparisons of the same sum satisfy.
fn order_cut(a: (usize, &Constraint), b: (usize, &Constraint)) -> [Lit; 2] {
    // An equation, or else the tighter bound, comes first: it decides the other.
    let key =
        |(_, atom): (usize, &Constraint)| (atom.relation == Relation::Zero, atom.linear.constant);
    let ((first, given), (second, other)) = if key(a) > key(b) { (a, b) } else { (b, a) };
    let follows =
        other.relation == Relation::AtMostZero && given.linear.constant >= other.linear.constant;
    [Lit::new(first, false), Lit::new(second, follows)]
}
