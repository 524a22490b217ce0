//! The presolver: a small lazy SMT solver (DPLL(T)) for linear integer arithmetic, which finds the
//! lemmas that MINION needs.
//!
//! MINION learns no clauses and knows no algebra: told `x < y` and `y < x`, it shrinks their
//! bounds one step at a time. So [`cdcl`] proposes assignments of the model's booleans, and
//! [`fourier_motzkin`] checks the comparisons that each asserts. Where no integers satisfy them,
//! their unsatisfiable core becomes a lemma, such as "not both `x < y` and `y < x`". An assignment
//! that passes gives the candidate at which MINION starts its search.

mod axioms;
mod cdcl;
mod fourier_motzkin;
mod relevance;

use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flat::{
    BitEncoder, Constraint, Encoder, Gate, IntId, Linear, Lit, Relation, congruence,
};
use crate::ir::{BinaryOp, Comparison};
use crate::term::{Evaluator, Meaning, Op, Term, Valuation};
use cdcl::Cdcl;
use fourier_motzkin::Outcome;
use relevance::Cube;

/// A new comparison gets order lemmas with this many others of the same sum.
const MOST_SIBLINGS: usize = 48;
const MOST_SPLITS: usize = 48;
/// How often hard operations are pinned down at the values of a candidate.
const MOST_REFINEMENTS: u32 = 24;

/// How long the presolver may go on. Counting steps, not time, keeps verdicts the same on every run.
#[derive(Clone, Copy)]
pub struct Budget {
    pub conflicts: u32,
    /// Rows of arithmetic handled; propagating a value counts half.
    pub work: usize,
    pub deadline: Instant,
}

/// What the presolver found out, for MINION's model.
pub struct Advice {
    pub presolved: Presolved,
    /// Theory lemmas: clauses that follow from arithmetic.
    pub lemmas: Vec<Vec<Lit>>,
    /// The clauses that CDCL learned from the gates and the lemmas, in the order found.
    pub learned: Vec<Vec<Lit>>,
    /// The variables to branch on first.
    pub order: Vec<usize>,
    /// The axioms about floating point and JDK functions, whose meaning no other solver is told.
    pub function_facts: Vec<Term>,
    pub work: usize,
}

impl Advice {
    pub const NONE: Advice = Advice {
        presolved: Presolved::Unknown,
        lemmas: Vec::new(),
        learned: Vec::new(),
        order: Vec::new(),
        function_facts: Vec::new(),
        work: 0,
    };
}

/// The presolver's own answer. It guides what is asked of MINION, and is never a verdict.
pub enum Presolved {
    /// The lemmas rule out every assignment, so the booleans alone have no solution.
    Unsat,
    /// A solution, unless it rests on a value that an opaque function does not have.
    Candidate(Valuation),
    /// The budget ran out, or the arithmetic was too hard.
    Unknown,
}

struct Presolver<'a, 't> {
    encoder: &'a mut Encoder<'t>,
    goals: Vec<Term>,
    cdcl: Cdcl,
    lemmas: Vec<Vec<Lit>>,
    /// The comparisons of each sum of variables.
    siblings: FxHashMap<Linear, Vec<usize>>,
    atoms_seen: usize,
    /// For an equation that has had to be false, the literals for "less" and "greater".
    sides: FxHashMap<usize, [Lit; 2]>,
    splits: Vec<Lit>,
    axioms: FxHashSet<Term>,
    function_facts: Vec<Term>,
    refinements: u32,
    work: usize,
}

/// The presolver may add comparisons and axioms to the model; they change none of its solutions.
pub fn analyse(encoder: &mut Encoder, budget: Budget) -> Advice {
    let mut presolver = Presolver {
        goals: encoder.required.clone(),
        encoder,
        cdcl: Cdcl::default(),
        lemmas: Vec::new(),
        siblings: FxHashMap::default(),
        atoms_seen: 0,
        sides: FxHashMap::default(),
        splits: Vec::new(),
        axioms: FxHashSet::default(),
        function_facts: Vec::new(),
        refinements: 0,
        work: 0,
    };
    let presolved = presolver.run(budget);
    log::trace!(
        "{} booleans, {} lemmas, {} conflicts, work {}",
        presolver.encoder.model.bools.len(),
        presolver.lemmas.len(),
        presolver.cdcl.conflicts,
        presolver.work
    );
    Advice {
        presolved,
        lemmas: presolver.lemmas,
        order: presolver.cdcl.by_activity(),
        function_facts: presolver.function_facts,
        work: presolver.work,
        learned: presolver.cdcl.learned,
    }
}

/// The same for a bit-blasted model, which is a pure SAT problem.
pub fn analyse_bits(encoder: &BitEncoder, terms: &crate::term::Terms, budget: Budget) -> Advice {
    let mut cdcl = Cdcl::default();
    cdcl.load(&encoder.model);
    let presolved = if cdcl.next_assignment(|cdcl| budget.allows(cdcl, 0)) {
        let mut valuation = Valuation::default();
        let value = |term| encoder.value(term, |lit| cdcl.holds(lit));
        for &call in &encoder.calls {
            if let Op::Apply(symbol) = terms[call].op {
                let args: Vec<i64> = terms[call].args.iter().map(|&arg| value(arg)).collect();
                valuation.set(symbol, &args, value(call));
            }
        }
        Presolved::Candidate(valuation)
    } else if cdcl.is_unsat {
        Presolved::Unsat
    } else {
        Presolved::Unknown
    };
    log::trace!("{} bits, {} conflicts", encoder.model.bools.len(), cdcl.conflicts);
    Advice {
        presolved,
        lemmas: Vec::new(),
        order: cdcl.by_activity(),
        function_facts: Vec::new(),
        work: 0,
        learned: cdcl.learned,
    }
}

impl Budget {
    fn allows(self, cdcl: &Cdcl, work: usize) -> bool {
        cdcl.conflicts <= self.conflicts
            && work + cdcl.steps / 2 <= self.work
            && !super::must_stop(self.deadline)
    }
}

impl Presolver<'_, '_> {
    fn run(&mut self, budget: Budget) -> Presolved {
        loop {
            self.load_new_variables();
            let work = self.work;
            if !self.cdcl.next_assignment(|cdcl| budget.allows(cdcl, work)) {
                return if self.cdcl.is_unsat { Presolved::Unsat } else { Presolved::Unknown };
            }
            if !budget.allows(&self.cdcl, work) {
                return Presolved::Unknown;
            }
            let cube = Cube::of(self.encoder, &self.cdcl, &self.sides, &self.splits);
            self.work += self.encoder.model.bools.len() / 8;
            match fourier_motzkin::solve(&self.encoder.model, &cube.constraints, &mut self.work) {
                Outcome::Infeasible(core) => {
                    let mut lemma: Vec<Lit> =
                        core.into_iter().map(|index| !cube.reasons[index]).collect();
                    lemma.sort_unstable();
                    lemma.dedup();
                    lemma.retain(|&lit| lit != Lit::FALSE);
                    self.cdcl.reject(&lemma);
                    self.lemmas.push(lemma);
                }
                Outcome::Split(constraint) if self.splits.len() < MOST_SPLITS => {
                    self.splits.push(self.encoder.model.atom(constraint));
                }
                Outcome::Split(_) | Outcome::TooHard => return Presolved::Unknown,
                Outcome::Feasible(values) => {
                    if let Some(presolved) = self.examine(&cube, &values) {
                        return presolved;
                    }
                }
            }
        }
    }

    fn add_lemma(&mut self, clause: Vec<Lit>) {
        self.cdcl.add(&clause);
        self.lemmas.push(clause);
    }

    /// Loads new variables, with the lemmas between comparisons of one sum: `x < 3` implies `x < 5`.
    fn load_new_variables(&mut self) {
        let model = &self.encoder.model;
        self.cdcl.load(model);
        let mut lemmas = Vec::new();
        for var in std::mem::replace(&mut self.atoms_seen, model.bools.len())..model.bools.len() {
            let Gate::Atom(own) = &model.bools[var].gate else { continue };
            let siblings =
                self.siblings.entry(Linear { constant: 0, ..own.linear.clone() }).or_default();
            for &other_var in siblings.iter().rev().take(MOST_SIBLINGS) {
                if let Gate::Atom(other) = &model.bools[other_var].gate {
                    lemmas.push(order_lemma((var, own), (other_var, other)));
                }
            }
            siblings.push(var);
        }
        lemmas.into_iter().for_each(|lemma| self.add_lemma(lemma.to_vec()));
    }

    /// Checks what elimination leaves out: equations that must be false, and hard operations.
    /// `None` if the model has gained a lemma or an axiom, so that the search goes on.
    fn examine(&mut self, cube: &Cube, values: &FxHashMap<IntId, i128>) -> Option<Presolved> {
        let model = &self.encoder.model;
        let of = |id: IntId| {
            values.get(&id).copied().unwrap_or(0.clamp(model.int(id).lo, model.int(id).hi))
        };
        let broken: Vec<_> =
            cube.unequal.iter().filter(|(_, linear)| linear.value(of) == Some(0)).collect();
        if !broken.is_empty() {
            for (var, linear) in broken {
                let sides = [linear.clone().at_most(-1), linear.clone().at_least(1)]
                    .map(|side| self.encoder.model.atom(side));
                self.load_new_variables();
                self.sides.insert(*var, sides);
                self.add_lemma(vec![Lit::new(*var, true), sides[0], sides[1]]);
            }
            return None;
        }
        let value = |term| {
            self.encoder.known_value(term).and_then(|v| v.value(of)).unwrap_or_default() as i64
        };
        let uses = cube.opaque.iter().map(|&(id, term)| {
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
            .map(|&(term, lit)| (term, vec![], self.cdcl.holds(lit).into()));
        for (term, args, value) in uses.iter().cloned().chain(bools) {
            if let Op::Apply(symbol) = self.encoder.terms[term].op {
                valuation.set(symbol, &args, value);
            }
        }
        let (mut axioms, wrong) = self.axioms_against(&uses);
        // The inputs are often a solution even though the linear relaxation had a product wrong.
        let is_integer =
            |&(term, _): &(Term, Vec<i64>)| matches!(self.encoder.terms[term].op, Op::Binary(_));
        let is_wrong = wrong.iter().any(is_integer);
        let mut evaluator = Evaluator::new(self.encoder.terms, &valuation);
        if is_wrong
            && wrong.iter().all(is_integer)
            && self.goals.iter().all(|&goal| evaluator.holds(goal))
        {
            return Some(Presolved::Candidate(valuation));
        }
        axioms.retain(|&axiom| !self.encoder.terms.is_true(axiom) && self.axioms.insert(axiom));
        if axioms.is_empty() {
            return Some(if is_wrong {
                Presolved::Unknown
            } else {
                Presolved::Candidate(valuation)
            });
        }
        axioms.into_iter().for_each(|axiom| self.encoder.require(axiom));
        self.stay_near(&wrong);
        None
    }

    /// Keeps one operand of each wrong operation at its value, where the axioms now make it exact.
    fn stay_near(&mut self, wrong: &[(Term, Vec<i64>)]) {
        for (term, values) in wrong {
            let n = self.refinements as usize % values.len().max(1);
            let Some(&operand) = self.encoder.terms[*term].args.get(n) else { continue };
            let stays = self.encoder.terms.compare_with(Comparison::Eq, operand, values[n]);
            let stays = self.encoder.lit(stays);
            self.load_new_variables();
            self.cdcl.prefer(stays);
        }
    }

    /// Axioms that rule out these values of opaque terms, and the terms whose values are wrong,
    /// each with its operands.
    fn axioms_against(
        &mut self,
        uses: &[(Term, Vec<i64>, i64)],
    ) -> (Vec<Term>, Vec<(Term, Vec<i64>)>) {
        let terms = &mut *self.encoder.terms;
        let mut axioms = Vec::new();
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
                    let axiom = axioms::crosswise(terms, *term, first);
                    self.function_facts.extend(matches!(op, Op::Apply(_)).then_some(axiom));
                    axioms.push(axiom);
                }
                _ => {}
            }
            let &mut (first, other) =
                first_uses.entry((op, sort, args.clone())).or_insert((*term, *value));
            if other != *value {
                axioms.push(congruence(terms, *term, first));
            }
        }
        let is_wrong = |(term, args, value): &&(Term, Vec<i64>, i64)| {
            terms.fold(&terms[*term].op, terms[*term].sort, args).is_some_and(|real| real != *value)
        };
        let wrong: Vec<_> = uses.iter().filter(is_wrong).collect();
        if axioms.is_empty() && self.refinements < MOST_REFINEMENTS {
            self.refinements += 1;
            for (term, args, _) in &wrong {
                axioms.extend(axioms::general(terms, *term));
                let at_values = axioms::at_values(terms, *term, args);
                if matches!(terms[*term].op, Op::Apply(_)) {
                    self.function_facts.extend(&at_values);
                }
                axioms.extend(at_values);
            }
        }
        (axioms, wrong.into_iter().map(|(term, args, _)| (*term, args.clone())).collect())
    }
}

/// The clause that two comparisons of the same sum satisfy.
fn order_lemma(a: (usize, &Constraint), b: (usize, &Constraint)) -> [Lit; 2] {
    // An equation, or else the tighter bound, comes first: it decides the other.
    let key =
        |(_, atom): (usize, &Constraint)| (atom.relation == Relation::Zero, atom.linear.constant);
    let ((first, given), (second, other)) = if key(a) > key(b) { (a, b) } else { (b, a) };
    let follows =
        other.relation == Relation::AtMostZero && given.linear.constant >= other.linear.constant;
    [Lit::new(first, false), Lit::new(second, follows)]
}
