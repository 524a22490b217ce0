//! Each constraint that a model can hold means to the real MINION what its manual says.

use std::collections::BTreeSet;
use std::time::Instant;

use fastrand::Rng;

use super::print::{Listing, ModelPart};
use crate::solver::flat::{Constraint, Gate, IntId, Linear, Lit, Model, Relation};
use crate::solver::presolve::Advice;
use crate::solver::tests::run_minion;
use crate::solver::{Effort, Query};
use crate::term::Terms;

/// Those that MINION 0.12, of the paper's time, has too.
const CONSTRAINTS: [&str; 11] = [
    "eq",
    "ineq",
    "product",
    "reify",
    "reifyimply",
    "sumgeq",
    "w-literal",
    "watched-and",
    "watched-or",
    "weightedsumgeq",
    "weightedsumleq",
];

#[test]
fn minion_finds_exactly_the_solutions_of_a_model() {
    let (mut used, mut solvable) = (BTreeSet::new(), 0);
    for seed in 0..400 {
        let problem = Problem::new(seed);
        let text = problem.print();
        let output = run_minion(&text, &["-findallsols"]);
        assert!(output.status.success(), "{output:?}\n{text}");
        let found: BTreeSet<Vec<i128>> = String::from_utf8_lossy(&output.stdout)
            .lines()
            .filter_map(|line| line.strip_prefix("Sol:"))
            .map(|row| row.split_whitespace().map(|value| value.parse().unwrap()).collect())
            .collect();
        assert_eq!(found, problem.solutions(), "seed {seed}:\n{text}");
        solvable += u32::from(!found.is_empty());
        let code = text.lines().filter(|line| !line.starts_with('#'));
        let calls = code.flat_map(|line| line.split_inclusive(['(', '{', ' ']));
        used.extend(calls.filter_map(|word| word.strip_suffix('(')).map(str::to_owned));
    }
    assert_eq!(Vec::from_iter(used), CONSTRAINTS);
    assert!((100..380).contains(&solvable), "{solvable} models have a solution");
}

/// A random model with few enough values to try them all.
struct Problem {
    rng: Rng,
    model: Model,
    inputs: [Lit; 2],
    /// The first variables; the others are products of them.
    numbers: Vec<IntId>,
    lemmas: Vec<Vec<Lit>>,
}

impl Problem {
    fn new(seed: u64) -> Problem {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::default());
        let mut number = || {
            let lo = [-4, -2, 0, 1, -(1 << 24), 1 << 24][rng.usize(..6)];
            model.add_int("x", lo, lo + rng.i128(1..5))
        };
        let numbers = vec![number(), number(), number()];
        model.multiply(numbers[0], numbers[rng.usize(..2)]);
        let inputs = [(); 2].map(|()| model.add_bool(Gate::Free));
        let mut problem = Problem { rng, model, inputs, numbers, lemmas: Vec::new() };
        (0..8).for_each(|_| problem.add_gate());
        let (guard, fact) = (problem.lit(), problem.constraint());
        problem.model.define(IntId(0), guard, fact);
        let root = problem.lit();
        problem.model.roots.push(root);
        problem.lemmas = vec![vec![problem.lit(), problem.lit(), problem.lit()]];
        problem
    }

    fn add_gate(&mut self) {
        let gate = match self.rng.u8(..8) {
            0 => Gate::And(Lit::TRUE, self.lit()),
            1 | 2 => Gate::And(self.lit(), self.lit()),
            3 => Gate::Ite(self.lit(), self.lit(), self.lit()),
            _ => Gate::Atom(self.constraint()),
        };
        self.model.add_bool(gate);
    }

    fn lit(&mut self) -> Lit {
        Lit::new(self.rng.usize(1..self.model.bools.len()), self.rng.bool())
    }

    /// Its bound is near a value that the sum can have, so that it is neither always true nor false.
    fn constraint(&mut self) -> Constraint {
        let mut sum = Linear::default();
        for _ in 0..self.rng.usize(1..=3) {
            let id = IntId(self.rng.u32(..self.model.ints.len() as u32));
            let factor = [1, 1, -1, -1, 2, -3, 1 << 8][self.rng.usize(..7)];
            sum = sum + Linear::from(id) * factor;
        }
        let some = self.values(self.rng.clone().usize(..self.count()));
        let bound = sum.value(|id| some[id.index()]).unwrap() + self.rng.i128(-1..=1);
        if self.rng.bool() { sum.equals(bound) } else { sum.at_most(bound) }
    }

    fn print(&self) -> String {
        let query = Query::new("a test", Effort::Normal, Instant::now());
        let advice = Advice { lemmas: self.lemmas.clone(), ..Advice::NONE };
        let (inputs, numbers) = (&self.inputs[..], &self.numbers[..]);
        let part = ModelPart::Whole {
            start: None,
            inputs_first: self.rng.clone().bool(),
            branches: &[],
            inputs,
            numbers,
            flags: &[],
        };
        let (model, terms) = (&self.model, &Terms::default());
        Listing { model, terms, query: &query, advice: &advice, learned: &[], part }.print()
    }

    fn count(&self) -> usize {
        let sizes =
            self.numbers.iter().map(|&id| self.model.int(id).hi - self.model.int(id).lo + 1);
        sizes.product::<i128>() as usize
    }

    /// One of the `count` ways to give the integers values.
    fn values(&self, way: usize) -> Vec<i128> {
        let (mut values, mut rest) = (Vec::new(), way as i128);
        for var in self.numbers.iter().map(|&id| self.model.int(id)) {
            let size = var.hi - var.lo + 1;
            values.push(var.lo + rest % size);
            rest /= size;
        }
        for [a, b, _] in &self.model.products {
            values.push(values[a.index()] * values[b.index()]);
        }
        values
    }

    /// Each as MINION prints it: the boolean inputs, then the numbers.
    fn solutions(&self) -> BTreeSet<Vec<i128>> {
        let ways = (0..self.count()).flat_map(|way| (0..4).map(move |bits| (way, bits)));
        let solutions = ways.filter_map(|(way, bits)| {
            let (values, inputs) = (self.values(way), [bits & 1, bits >> 1]);
            self.is_solution(inputs, &values)
                .then(|| [&inputs, &values[..self.numbers.len()]].concat())
        });
        solutions.collect()
    }

    fn is_solution(&self, inputs: [i128; 2], values: &[i128]) -> bool {
        let meets = |constraint: &Constraint| {
            let sum = constraint.linear.value(|id| values[id.index()]).unwrap();
            if constraint.relation == Relation::Zero { sum == 0 } else { sum <= 0 }
        };
        let holds = |truths: &[bool], lit: Lit| truths[lit.var()] == lit.is_positive();
        let mut truths = vec![true, inputs[0] == 1, inputs[1] == 1];
        for var in &self.model.bools[truths.len()..] {
            truths.push(match var.gate {
                Gate::Free => unreachable!("the inputs come first"),
                Gate::And(a, b) => holds(&truths, a) && holds(&truths, b),
                Gate::Ite(test, a, b) => holds(&truths, if holds(&truths, test) { a } else { b }),
                Gate::Atom(ref constraint) => meets(constraint),
            });
        }
        let mut facts = self.model.ints.iter().flat_map(|var| &var.facts);
        facts.all(|fact| !holds(&truths, fact.guard) || meets(&fact.constraint))
            && self.model.roots.iter().all(|&root| holds(&truths, root))
            && self.lemmas.iter().all(|lemma| lemma.iter().any(|&lit| holds(&truths, lit)))
    }
}

#[test]
fn a_search_without_advice_gets_more_time_from_a_longer_limit() {
    let share = |millis| super::blind_share(std::time::Duration::from_millis(millis)).as_millis();
    assert_eq!([500, 3_000, 10_000, 60_000].map(share), [500, 1_000, 1_000, 6_000]);
}
