//! Guesses at a loop's invariants: ranges, the order of counters and lengths, and equal strides.
//! A wrong guess costs only time, since each is proved before a verdict rests on it.

use rustc_hash::FxHashSet;

use crate::ir::{BinaryOp, Comparison, Type};
use crate::symbolic::{Cell, Context, CutLoop, LoopPlan, Slot};
use crate::term::{Op, Sort, Term, Terms, real};

const MOST_VARIABLES: usize = 8;
const MOST_BOUNDS: usize = 10;
const ORDERS: [Comparison; 4] = [Comparison::Lt, Comparison::Le, Comparison::Ge, Comparison::Gt];

/// One thing at three times: before the first iteration, before any, and before the one after it.
#[derive(Clone, Copy)]
pub struct Guess {
    pub entry: Term,
    pub head: Term,
    pub next: Term,
}

impl Guess {
    /// Something that the loop does not change.
    fn fixed(term: Term) -> Guess {
        Guess { entry: term, head: term, next: term }
    }

    fn with(self, other: Guess, mut combine: impl FnMut(Term, Term) -> Term) -> Guess {
        let (entry, head) = (combine(self.entry, other.entry), combine(self.head, other.head));
        Guess { entry, head, next: combine(self.next, other.next) }
    }

    fn map(self, mut change: impl FnMut(Term) -> Term) -> Guess {
        self.with(self, |term, _| change(term))
    }
}

/// `changing` has the unknowns of this loop and of all later ones.
pub fn invariants(
    cx: &mut Context,
    cuts: &[&CutLoop],
    plan: &LoopPlan,
    changing: &FxHashSet<Term>,
) -> Vec<Guess> {
    let mut seen = FxHashSet::default();
    let variables: Vec<(Guess, Type)> =
        cuts.iter().flat_map(|cut| variables(cx, cut, plan)).collect();
    let variables: Vec<_> =
        variables.into_iter().filter(|(variable, _)| seen.insert(variable.head)).collect();
    let terms = &mut cx.terms;
    let mut guesses = Vec::new();
    for (variable, ty) in &variables {
        match terms[variable.head].sort {
            Sort::Bool => guesses.extend([*variable, variable.map(|value| terms.not(value))]),
            _ if !real::is_real(ty) => {
                guesses.push(variable.map(|value| terms.compare_with(Comparison::Ne, value, 0)))
            }
            _ => {}
        }
    }
    let is_number = |(variable, ty): &&(Guess, Type)| {
        terms[variable.head].sort != Sort::Bool && ty.is_primitive() && !real::is_real(ty)
    };
    let numbers: Vec<Guess> = variables
        .iter()
        .filter(is_number)
        .map(|&(variable, _)| variable)
        .take(MOST_VARIABLES)
        .collect();
    let bounds = bounds(terms, cuts, &numbers, changing);
    for (n, &variable) in numbers.iter().enumerate() {
        let (sort, range) = (terms[variable.head].sort, terms[variable.next].range);
        let ends = [0, range.lo, range.hi]
            .into_iter()
            .filter(|&end| end != sort.range().lo && end != sort.range().hi);
        let mut fixed: Vec<Term> = ends.map(|end| terms.constant(sort, end)).collect();
        fixed.extend(
            numbers
                .iter()
                .map(|other| other.entry)
                .take(n + 1)
                .rev()
                .take(2)
                .chain(bounds.iter().copied()),
        );
        let others = fixed.into_iter().map(Guess::fixed).chain(numbers[..n].iter().copied());
        for other in others.filter(|other| terms[other.head].sort == sort).collect::<Vec<_>>() {
            guesses.extend(
                ORDERS.map(|order| variable.with(other, |a, b| terms.compare(order, a, b))),
            );
        }
        guesses.extend(strides(terms, variable, &numbers[..n]));
    }
    seen.clear();
    guesses.retain(|guess| {
        !terms.is_false(guess.entry) && terms.value(guess.head).is_none() && seen.insert(guess.head)
    });
    guesses
}

/// The locals that a loop changes, and the fields if they belong to a few known objects.
pub fn variables(cx: &mut Context, cut: &CutLoop, plan: &LoopPlan) -> Vec<(Guess, Type)> {
    let mut variables = Vec::new();
    for slot in plan.carried.get(&cut.key).into_iter().flat_map(|carried| carried.keys()) {
        let ty = match slot {
            Slot::Local(_) => {
                cut.locals.iter().find(|(own, _)| own == slot).map(|(_, ty)| ty.clone())
            }
            &Slot::Cell(Cell::Field(field)) => {
                Some(cx.program(crate::symbolic::Side::Mutant).field(field).ty.clone())
            }
            Slot::Cell(_) | Slot::Reachable | Slot::World | Slot::Allocations => None,
        };
        let values = ty.is_some().then(|| {
            [&cut.entry, &cut.head, &cut.next].map(|state| cx.slot_values(cut, state, slot))
        });
        if let (Some(ty), Some([Some(entry), Some(head), Some(next)])) = (ty, values) {
            let places = entry.into_iter().zip(head).zip(next).take(2);
            variables.extend(
                places.map(|((entry, head), next)| (Guess { entry, head, next }, ty.clone())),
            );
        }
    }
    variables
}

/// What the loop compares its variables with, and does not change.
fn bounds(
    terms: &Terms,
    cuts: &[&CutLoop],
    variables: &[Guess],
    changing: &FxHashSet<Term>,
) -> Vec<Term> {
    let roots =
        cuts.iter().map(|cut| cut.repeats).chain(variables.iter().map(|variable| variable.next));
    let mut moving = FxHashSet::default();
    let mut counting: FxHashSet<Term> = variables.iter().map(|variable| variable.head).collect();
    let mut bounds = Vec::new();
    for term in terms.cone(roots) {
        let node = &terms[term];
        if changing.contains(&term) || node.args.iter().any(|arg| moving.contains(arg)) {
            moving.insert(term);
        }
        // A value read from an array at a counter is no counter itself.
        let is_arithmetic = node.sort != Sort::Bool && !matches!(node.op, Op::Apply(_));
        if changing.contains(&term)
            || is_arithmetic && node.args.iter().any(|arg| counting.contains(arg))
        {
            counting.insert(term);
        }
        if let (Op::Compare(_), &[a, b]) = (&node.op, &node.args[..]) {
            let fixed = [(a, b), (b, a)]
                .into_iter()
                .filter(|(x, y)| counting.contains(x) && !moving.contains(y));
            bounds.extend(
                fixed.map(|(_, bound)| bound).filter(|&bound| terms[bound].sort != Sort::Bool),
            );
        }
    }
    let mut seen = FxHashSet::default();
    bounds.retain(|&bound| seen.insert(bound));
    bounds.sort_by_key(|&bound| terms.value(bound).is_some());
    bounds.truncate(MOST_BOUNDS);
    bounds
}

/// A counter stays a whole number of steps from its start, and keeps pace with the others.
fn strides(terms: &mut Terms, variable: Guess, others: &[Guess]) -> Vec<Guess> {
    let sort = terms[variable.head].sort;
    let mut progress = |variable: Guess| {
        let travelled = variable.map(|value| terms.binary(BinaryOp::Sub, value, variable.entry));
        (terms.binary(BinaryOp::Sub, variable.next, variable.head), travelled)
    };
    let (step, travelled) = progress(variable);
    let others: Vec<(Term, Guess)> = others.iter().map(|&other| progress(other)).collect();
    let mut guesses = Vec::new();
    if terms.value(step).is_some_and(|step| step.unsigned_abs() > 1) {
        guesses.push(travelled.map(|distance| {
            let rest = terms.binary(BinaryOp::Rem, distance, step);
            terms.compare_with(Comparison::Eq, rest, 0)
        }));
    }
    for (other_step, other) in
        others.into_iter().filter(|&(other, _)| terms[other].sort == sort).collect::<Vec<_>>()
    {
        let (own_factor, other_factor) = match (terms.value(step), terms.value(other_step)) {
            (Some(own), Some(other)) => (other, own),
            _ if step == other_step => (1, 1),
            _ => continue,
        };
        guesses.push(travelled.with(other, |a, b| {
            let (a, b) = (terms.scale(a, own_factor, 0), terms.scale(b, other_factor, 0));
            terms.equal(a, b)
        }));
    }
    guesses
}
