//! Proposes inputs: fresh ones that grow from tiny to wild, and variations on those that did well.

use std::hash::BuildHasher;

use fastrand::Rng;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::coverage::{Coverage, Hint};
use super::shape::Shape;
use super::values::{Scale, Values};
use super::{Budget, vary};
use crate::interpreter::runner::Runner;
use crate::interpreter::{Input, limits};

pub struct Explorer<'a> {
    values: Values<'a>,
    budget: Budget,
    runs: u32,
    steps: u64,
    last_find: u32,
    /// By context, so that the few inputs with a rare end are varied as often as the many others.
    parents: Vec<Vec<Parent>>,
    /// The context of the parent of the latest proposal.
    origin: Option<u64>,
    features: FxHashSet<u64>,
    /// How near each comparison's operands have come.
    closest: FxHashMap<u32, u64>,
}

/// An input worth varying, with the comparisons of its run.
#[derive(Clone)]
pub struct Parent {
    pub input: Input,
    pub hints: Vec<Hint>,
    pub context: u64,
}

/// What a run did that none had before. The most valuable is last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Novelty {
    None,
    /// It brought a comparison nearer to equality.
    Closer,
    /// It took known branches in a new combination.
    Combination,
    /// It took a new branch, met a new boundary, or ran for a new length of time.
    Branch,
}

impl<'a> Explorer<'a> {
    pub fn new(shape: &'a Shape, rng: Rng, budget: Budget) -> Self {
        Explorer {
            values: Values { shape, rng },
            budget,
            runs: 0,
            steps: 0,
            last_find: 0,
            parents: Vec::new(),
            origin: None,
            features: FxHashSet::default(),
            closest: FxHashMap::default(),
        }
    }

    /// `None` once the budget is spent.
    pub fn propose(&mut self) -> Option<Input> {
        let most_runs = if self.values.shape.slots.is_empty() { 1 } else { self.budget.runs };
        let is_idle = self.runs - self.last_find > self.budget.idle_runs.max(self.last_find / 2);
        if self.runs >= most_runs || is_idle || !self.has_steps_left() {
            return None;
        }
        self.runs += 1;
        self.origin = None;
        let rng = &mut self.values.rng;
        let scale = match self.runs {
            1 => Scale::Least,
            2..=20 => Scale::Tiny,
            21..=40 => Scale::Small,
            _ if self.parents.is_empty() || rng.u8(..8) == 0 => Scale::any(rng),
            _ => {
                let alike = &self.parents[rng.usize(..self.parents.len())];
                // The newest parents lie deepest.
                let oldest = if rng.u8(..3) == 0 { alike.len().saturating_sub(16) } else { 0 };
                let parent = &alike[rng.usize(oldest..alike.len())];
                self.origin = Some(parent.context);
                return Some(vary::vary(&mut self.values, parent));
            }
        };
        Some(self.values.input(scale))
    }

    /// Each boundary value of each argument and field, put into one of the `bases`.
    pub fn boundaries(&mut self, bases: &[Input]) -> Vec<Input> {
        const MOST: usize = 250;
        let (shape, mut inputs) = (self.values.shape, Vec::new());
        for (index, slot) in shape.slots.iter().enumerate().filter(|(_, slot)| !slot.keeps_length) {
            for value in self.values.boundaries(&slot.ty) {
                let Some(mut input) = self.values.rng.choice(bases).cloned() else { break };
                *vary::slot_mut(&mut input, index) = value;
                shape.repair(&mut input);
                inputs.push(input);
            }
        }
        self.values.rng.shuffle(&mut inputs);
        inputs.truncate(MOST);
        inputs
    }

    pub fn has_steps_left(&self) -> bool {
        self.steps < self.budget.steps
    }

    /// True of one proposal in a few.
    pub fn is_occasion(&self) -> bool {
        self.runs.is_multiple_of(16)
    }

    pub fn adopt(&mut self, parents: impl IntoIterator<Item = Parent>) {
        for parent in parents {
            match self.parents.iter_mut().find(|alike| alike[0].context == parent.context) {
                Some(alike) => alike.push(parent),
                None => self.parents.push(vec![parent]),
            }
        }
    }

    /// Counts what it took to make, load and hash a run's memory.
    pub fn spend_on(&mut self, runner: &Runner) {
        let (cells, initial) = (runner.world.heap.cells.len(), runner.start.world.heap.cells.len());
        self.steps += (initial / limits::ELEMENTS_PER_STEP + (cells - initial).min(500)) as u64;
    }

    /// Assesses a run, and adopts its input if it did anything new.
    pub fn learn(&mut self, input: Input, coverage: &Coverage, context: u64, steps: u64) {
        if self.assess(coverage, context, steps) != Novelty::None {
            self.adopt([Parent { input, hints: coverage.hints(), context }]);
        }
    }

    pub fn assess(&mut self, coverage: &Coverage, context: u64, steps: u64) -> Novelty {
        const MOST_FEATURES: usize = 20_000;
        self.steps += steps;
        let has_room = self.features.len() < MOST_FEATURES;
        let mut is_new =
            |feature: (u8, u64, u64)| self.features.insert(FxBuildHasher.hash_one(feature));
        let mut novelty = Novelty::None;
        let mut found =
            |is_new: bool, kind| novelty = novelty.max(if is_new { kind } else { Novelty::None });
        found(
            is_new((0, context, steps.checked_ilog2().map_or(0, |it| it + 1).into())),
            Novelty::Branch,
        );
        // A small change that gave another end lies on a border, which a mutant may have moved.
        let crossed = self.origin.filter(|origin| *origin != context);
        let mut path = context;
        for site in &coverage.sites {
            let id = u64::from(site.id) << 8;
            path = FxBuildHasher.hash_one((path, id, site.orders()));
            if let Some(origin) = crossed {
                found(
                    is_new((4, context ^ origin << 32, id | u64::from(site.gaps))),
                    Novelty::Branch,
                );
            }
            if is_new((1, context, id | u64::from(site.gaps))) {
                found(true, Novelty::Combination);
                for gap in (0..5).filter(|gap| site.gaps >> gap & 1 == 1) {
                    found(is_new((2, context, id | gap)), Novelty::Branch);
                }
            }
            // Only a large step nearer counts, or else creeping up would fill the parents.
            let closest = self.closest.entry(site.id).or_insert(site.distance);
            if site.distance < *closest - *closest / 4 {
                *closest = site.distance;
                found(true, Novelty::Closer);
            }
        }
        found(has_room && is_new((3, path, 0)), Novelty::Combination);
        if novelty != Novelty::None {
            self.last_find = self.runs;
        }
        novelty
    }
}
