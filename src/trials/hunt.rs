//! Tries inputs on one mutant, and keeps the best witness.

use std::time::Instant;

use super::{Attack, shape, shrink};
use crate::interpreter::bytecode::Code;
use crate::interpreter::endless::LEAST_STEPS;
use crate::interpreter::machine::Probe;
use crate::interpreter::replay::{Pair, Patience};
use crate::interpreter::standing::Standing;
use crate::interpreter::{Input, Replay};

pub struct Hunt<'a> {
    pub pair: Pair<'a>,
    pub assumption: Option<&'a Code>,
    deadline: Instant,
    tries: u32,
    /// The inputs examined since the first witness, in the hope of a plainer one.
    rivals: u32,
    is_late: bool,
    best: Option<(Replay, Standing)>,
    stuck: Option<String>,
    /// Inputs on which one side outlasted the other. They wait, since a kill is cheaper and better.
    suspects: Vec<Input>,
}

/// A mutant that outlasts the original this often gets no more time than the original took.
const MANY_SUSPECTS: usize = 16;

const MOST_RIVALS: u32 = 48;

impl<'a> Hunt<'a> {
    pub fn new(pair: Pair<'a>, assumption: Option<&'a Code>, deadline: Instant) -> Self {
        let (best, stuck, suspects) = (None, None, Vec::new());
        Hunt {
            pair,
            assumption,
            deadline,
            tries: 0,
            rivals: 0,
            is_late: false,
            best,
            stuck,
            suspects,
        }
    }

    pub fn is_over(&mut self) -> bool {
        self.tries += 1;
        self.is_late |= self.tries.is_multiple_of(64) && Instant::now() >= self.deadline;
        self.is_late || self.standing() == Some(Standing::Plain) || self.rivals >= MOST_RIVALS
    }

    /// There is a witness, but not one that the plainest test can show.
    pub fn may_find_better(&self) -> bool {
        self.standing().is_some_and(|standing| standing != Standing::Plain)
    }

    fn standing(&self) -> Option<Standing> {
        self.best.as_ref().map(|(_, standing)| *standing)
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
            Some(_) if self.suspects.len() >= MANY_SUSPECTS => steps + 16,
            Some(_) => 4 * steps + 256,
        };
        let starts_alike = self.pair.start_alike();
        let mutant = &mut self.pair.mutant;
        mutant.begin(input);
        let has_ended = mutant.resume(limit, probe);
        let taken = mutant.machine.steps;
        if has_ended != digest.is_some() {
            if self.suspects.len() < 4 * MANY_SUSPECTS {
                self.suspects.push(input.clone());
            }
        } else if has_ended && !(starts_alike && digest == Some(mutant.digest())) {
            self.examine(input, Patience::Steps(steps.max(taken) + 1));
        }
        taken
    }

    fn examine(&mut self, input: &Input, patience: Patience) {
        if !shape::is_possible(self.pair.original.program(), input) {
            return;
        }
        self.rivals += u32::from(self.best.is_some());
        match self.pair.replay(input, patience) {
            (Replay::Stuck(reason), _) => self.note_stuck(Some(&reason)),
            (Replay::Same | Replay::TooLong, _) => {}
            (witness, standing) if self.standing().is_none_or(|best| standing < best) => {
                self.best = Some((witness, standing));
            }
            _ => {}
        }
    }

    pub fn conclude(mut self) -> Attack {
        self.follow_suspects();
        let Hunt { mut pair, assumption, best, stuck, is_late, .. } = self;
        let witness = best.map(|(found, standing)| match found {
            Replay::Killed(witness) => {
                Replay::Killed(shrink::kill(&mut pair, assumption, witness, standing))
            }
            other => other,
        });
        Attack { witness, stuck, finished: !is_late }
    }

    /// Finds out whether the slower side ends, on the smallest inputs first.
    fn follow_suspects(&mut self) {
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.sort_by_cached_key(shrink::size);
        let mut steps = 0;
        for input in suspects {
            let has_good_witness = self.standing().is_some_and(|best| best < Standing::Unseen);
            if has_good_witness || steps > 3 * LEAST_STEPS {
                return;
            }
            if Instant::now() >= self.deadline {
                return self.is_late = true;
            }
            let input = shrink::without_idle_fields(&mut self.pair, self.assumption, input);
            self.examine(&input, Patience::Full);
            steps += self.pair.sides().iter().map(|side| side.machine.steps).sum::<u64>();
        }
    }
}
