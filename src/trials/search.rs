//! Tries inputs on one mutant, and keeps the best witness.

use std::time::Instant;

use super::{SearchResult, shape, shrink};
use crate::interpreter::bytecode::Code;
use crate::interpreter::endless::LEAST_STEPS;
use crate::interpreter::machine::Probe;
use crate::interpreter::rank::WitnessRank;
use crate::interpreter::replay::{Pair, StepLimit};
use crate::interpreter::{Input, Replay};

pub struct WitnessSearch<'a> {
    pub pair: Pair<'a>,
    pub assumption: Option<&'a Code>,
    deadline: Instant,
    tries: u32,
    /// The inputs examined since the first witness, in the hope of a plainer one.
    alternatives: u32,
    is_late: bool,
    best: Option<(Replay, WitnessRank)>,
    stuck: Option<String>,
    /// Inputs on which one side outlasted the other. They wait, since a kill is cheaper and better.
    slow_inputs: Vec<Input>,
}

/// A mutant that outlasts the original this often gets no more time than the original took.
const MANY_SLOW_INPUTS: usize = 16;

const MOST_ALTERNATIVES: u32 = 48;

impl<'a> WitnessSearch<'a> {
    pub fn new(pair: Pair<'a>, assumption: Option<&'a Code>, deadline: Instant) -> Self {
        let (best, stuck, slow_inputs) = (None, None, Vec::new());
        WitnessSearch {
            pair,
            assumption,
            deadline,
            tries: 0,
            alternatives: 0,
            is_late: false,
            best,
            stuck,
            slow_inputs,
        }
    }

    pub fn is_over(&mut self) -> bool {
        self.tries += 1;
        self.is_late |= self.tries.is_multiple_of(64) && Instant::now() >= self.deadline;
        self.is_late
            || self.rank() == Some(WitnessRank::Plain)
            || self.alternatives >= MOST_ALTERNATIVES
    }

    /// There is a witness, but not one that the plainest test can show.
    pub fn may_find_better(&self) -> bool {
        self.rank().is_some_and(|rank| rank != WitnessRank::Plain)
    }

    fn rank(&self) -> Option<WitnessRank> {
        self.best.as_ref().map(|(_, rank)| *rank)
    }

    pub fn note_stuck(&mut self, reason: Option<&str>) {
        if self.stuck.is_none() {
            self.stuck = reason.map(str::to_owned);
        }
    }

    /// Runs the mutant where the original took `steps`, and left `digest` if it ended. Gives the
    /// steps that this took.
    pub fn try_mutant(
        &mut self,
        input: &Input,
        digest: Option<u64>,
        steps: u64,
        probe: &mut impl Probe,
    ) -> u64 {
        let limit = match digest {
            None => steps / 8,
            Some(_) if self.slow_inputs.len() >= MANY_SLOW_INPUTS => steps + 16,
            Some(_) => 4 * steps + 256,
        };
        let starts_alike = self.pair.start_alike();
        let mutant = &mut self.pair.mutant;
        mutant.begin(input);
        let has_ended = mutant.resume(limit, probe);
        let taken = mutant.machine.steps;
        if has_ended != digest.is_some() {
            if self.slow_inputs.len() < 4 * MANY_SLOW_INPUTS {
                self.slow_inputs.push(input.clone());
            }
        } else if has_ended && !(starts_alike && digest == Some(mutant.digest())) {
            self.examine(input, StepLimit::Steps(steps.max(taken) + 1));
        }
        taken
    }

    fn examine(&mut self, input: &Input, step_limit: StepLimit) {
        if !shape::is_possible(self.pair.original.program(), input) {
            return;
        }
        self.alternatives += u32::from(self.best.is_some());
        match self.pair.replay(input, step_limit) {
            (Replay::Stuck(reason), _) => self.note_stuck(Some(&reason)),
            (Replay::Same | Replay::TooLong, _) => {}
            (witness, rank) if self.rank().is_none_or(|best| rank < best) => {
                self.best = Some((witness, rank));
            }
            _ => {}
        }
    }

    pub fn conclude(mut self) -> SearchResult {
        self.follow_slow_inputs();
        let WitnessSearch { mut pair, assumption, best, stuck, is_late, .. } = self;
        let witness = best.map(|(found, rank)| match found {
            Replay::Killed(witness) => {
                Replay::Killed(shrink::kill(&mut pair, assumption, witness, rank))
            }
            other => other,
        });
        SearchResult { witness, stuck, finished: !is_late }
    }

    /// Finds out whether the slower side ends, on the smallest inputs first.
    fn follow_slow_inputs(&mut self) {
        let mut slow_inputs = std::mem::take(&mut self.slow_inputs);
        slow_inputs.sort_by_cached_key(shrink::size);
        let mut steps = 0;
        for input in slow_inputs {
            let has_good_witness = self.rank().is_some_and(|best| best < WitnessRank::Unseen);
            if has_good_witness || steps > 3 * LEAST_STEPS {
                return;
            }
            if Instant::now() >= self.deadline {
                return self.is_late = true;
            }
            let input = shrink::without_idle_fields(&mut self.pair, self.assumption, input);
            self.examine(&input, StepLimit::Full);
            steps += self.pair.sides().iter().map(|side| side.machine.steps).sum::<u64>();
        }
    }
}
