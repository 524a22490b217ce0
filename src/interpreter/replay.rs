//! Runs a program and its mutant on one input, and decides what that shows.

use std::sync::Arc;

use super::difference::tell_apart;
use super::endless::{self, LEAST_STEPS, Progress};
use super::rank::{self, WitnessRank};
use super::rounding::Rounding;
use super::runner::{Aliases, Places, Runner};
use super::snapshot::fields_differ;
use super::{Assertions, End, Executable, Input, Outcome, Replay, Witness};
use crate::ir::{FieldRole, MethodId};

/// How far apart, relatively, reals must be if they come from functions like `Math.sin`.
const TOLERANCE: f64 = 1e-9;

pub fn replay(
    original: &Executable,
    mutant: &Executable,
    entry: MethodId,
    input: &Input,
) -> Replay {
    Pair::new(original, mutant, entry).replay(input, StepLimit::Full).0
}

pub struct Pair<'a> {
    pub original: Runner<'a>,
    pub mutant: Runner<'a>,
}

#[derive(Clone, Copy)]
pub enum StepLimit {
    /// Enough to tell whether a side diverges.
    Full,
    /// A side that needs more steps than this makes the replay `TooLong`.
    Steps(u64),
}

impl<'a> Pair<'a> {
    pub fn new(original: &'a Executable, mutant: &'a Executable, entry: MethodId) -> Self {
        Pair { original: Runner::new(original, entry), mutant: Runner::new(mutant, entry) }
    }

    /// What the input shows and, if that is a witness, how easily a test can show it too.
    pub fn replay(&mut self, input: &Input, step_limit: StepLimit) -> (Replay, WitnessRank) {
        let (on, rank) = self.replay_once(input, step_limit);
        if !self.sides().iter().any(|side| side.world.has_met_assertion) {
            return (on, rank);
        }
        self.set_assertions(Assertions::Off);
        let off = self.replay_once(input, step_limit);
        self.set_assertions(Assertions::On);
        match (on, off) {
            (on, (off, _)) if on == off => (on, rank),
            (on @ (Replay::Killed(_) | Replay::Diverged(_)), _) => {
                (on.needing(Assertions::On), rank.max(WitnessRank::Intricate))
            }
            (_, (off @ (Replay::Killed(_) | Replay::Diverged(_)), _)) => {
                (off.needing(Assertions::Off), WitnessRank::Unseen)
            }
            (on, _) => (on, rank),
        }
    }

    fn set_assertions(&mut self, status: Assertions) {
        (self.original.world.assertions, self.mutant.world.assertions) = (status, status);
    }

    fn replay_once(&mut self, input: &Input, step_limit: StepLimit) -> (Replay, WitnessRank) {
        let undecided = |replay| (replay, WitnessRank::Unseen);
        if !self.run(input, step_limit) {
            return undecided(Replay::TooLong);
        }
        let places = self.places();
        let [original, mutant] = self.outcomes(&places, Aliases::Named);
        let is_rounded = self.sides().iter().any(|side| side.world.rounding.was_used);
        let tolerance = if is_rounded { TOLERANCE } else { 0.0 };
        if !tell_apart(&original, &mutant, tolerance) {
            let stuck = [&mutant, &original].into_iter().find_map(|outcome| match &outcome.end {
                End::Stuck(reason) => Some(reason.clone()),
                _ => None,
            });
            let is_close = is_rounded && tell_apart(&original, &mutant, 0.0);
            return undecided(match stuck {
                Some(reason) => Replay::Stuck(reason),
                None if is_close => self.rests_on_rounding(),
                None => Replay::Same,
            });
        }
        let (entry, input) = (self.original.entry, input.clone());
        let mut witness = Witness { entry, input, original, mutant, assertions: None };
        let rank = rank::of(self, &witness, &places, is_rounded);
        if is_rounded && !self.survives_rounding(&witness, &places, step_limit) {
            return undecided(self.rests_on_rounding());
        }
        let ends = [&witness.original.end, &witness.mutant.end];
        let is_stuck = ends.iter().any(|end| matches!(end, End::Stuck(_)));
        let diverges = ends.contains(&&End::Running) && !is_stuck;
        if diverges {
            shorten(&mut witness.original);
            shorten(&mut witness.mutant);
        }
        let verdict = if diverges { Replay::Diverged } else { Replay::Killed };
        (verdict(Box::new(witness)), rank)
    }

    /// Runs both sides. Tells whether that settled how each ends, or that one of them does not.
    fn run(&mut self, input: &Input, step_limit: StepLimit) -> bool {
        let Pair { original, mutant } = self;
        original.begin_watched(input);
        mutant.begin_watched(input);
        if let StepLimit::Steps(limit) = step_limit {
            return original.resume(limit, &mut ()) && mutant.resume(limit, &mut ());
        }
        let mut limit = LEAST_STEPS / 100;
        let (ended, running, progress) = loop {
            match (endless::advance(original, limit), endless::advance(mutant, limit)) {
                (Progress::Halted, progress) => break (original, mutant, progress),
                (progress, Progress::Halted) => break (mutant, original, progress),
                (Progress::Endless, Progress::Endless) => return false,
                _ if limit >= LEAST_STEPS => return false,
                _ => limit *= 10,
            }
        };
        match progress {
            Progress::Halted | Progress::Endless => true,
            // The side that stopped is stuck and has not ended, so there is no step count to
            // outlast.
            Progress::Unfinished if ended.stuck().is_some() => true,
            Progress::Unfinished => {
                endless::follow_slower_side(running, ended.machine.steps) != Progress::Unfinished
            }
        }
    }

    pub fn sides(&self) -> [&Runner<'a>; 2] {
        [&self.original, &self.mutant]
    }

    pub fn outcomes(&self, places: &Places, aliases: Aliases) -> [Outcome; 2] {
        self.sides().map(|side| side.outcome(places, aliases))
    }

    /// Whether initialisation left both sides the very same world.
    pub fn start_alike(&self) -> bool {
        Arc::ptr_eq(&self.original.start, &self.mutant.start)
    }

    /// What either side changed, and any input fields that the sides initialise differently.
    fn places(&self) -> Places {
        let [mut places, other] = self.sides().map(Runner::changes);
        places.args.extend(other.args);
        places.fields.extend(other.fields);
        if !self.start_alike() {
            let is_input = |id: &_| self.original.program().field(*id).role == FieldRole::Input;
            let mut fields: Vec<_> = self.original.fields().map(|f| f.0).filter(is_input).collect();
            fields.sort_unstable();
            let [a, b] = self.outcomes(&Places { args: Vec::new(), fields }, Aliases::Named);
            let differing = a.fields.chunks(1).filter(|a| fields_differ(a, &b.fields, 0.0));
            places.fields.extend(differing.map(|field| field[0].0));
        }
        places.fields.sort_unstable();
        places
    }

    /// Whether each side does much the same however `Math.sin` and its like round.
    fn survives_rounding(
        &mut self,
        witness: &Witness,
        places: &Places,
        step_limit: StepLimit,
    ) -> bool {
        let survives = Rounding::others().all(|rounding| {
            (self.original.world.rounding, self.mutant.world.rounding) = (rounding, rounding);
            self.run(&witness.input, step_limit) && {
                let [original, mutant] = self.outcomes(places, Aliases::Named);
                tell_apart(&original, &mutant, TOLERANCE)
                    && !tell_apart(&original, &witness.original, TOLERANCE)
                    && !tell_apart(&mutant, &witness.mutant, TOLERANCE)
            }
        });
        (self.original.world.rounding, self.mutant.world.rounding) = Default::default();
        survives
    }

    fn rests_on_rounding(&self) -> Replay {
        let method = self.original.method();
        let (path, at) = (&method.source.path, method.at);
        Replay::Stuck(format!(
            "the last bits of a Math function's result, in the method at {path}:{}:{}",
            at.line, at.column
        ))
    }
}

impl Replay {
    fn needing(mut self, status: Assertions) -> Replay {
        if let Replay::Killed(witness) | Replay::Diverged(witness) = &mut self {
            witness.assertions = Some(status);
        }
        self
    }
}

/// Keeps just the start of what an endless run prints and calls.
fn shorten(outcome: &mut Outcome) {
    if outcome.end == End::Running {
        let lines = outcome.printed.iter().take(200).rposition(|unit| *unit == u16::from(b'\n'));
        outcome.printed.truncate(lines.map_or(200, |last| last + 1));
        outcome.calls.truncate(10);
    }
}
