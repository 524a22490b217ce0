//! One JVM, for the mutants of one group.

use std::collections::VecDeque;
use std::sync::PoisonError;
use std::time::{Duration, Instant};

use super::process::{Failure, Process};
use super::protocol::{Reply, Request};
use super::{Depth, Hint, Mutant, Stage, Terms};

/// For javac on a group, and beyond a search's own time, to shrink and try what it found.
const TIME_TO_COMPILE: Duration = Duration::from_secs(90);
/// How many JVMs one mutant may use up. Each further one searches from another seed.
const MOST_LOSSES: usize = 2;
/// Code that costs one JVM after another would do so for every mutant of its group.
const MOST_LOSSES_OF_A_GROUP: usize = 8;

pub struct Lease<'a> {
    stage: &'a Stage<'a>,
    terms: Terms,
    process: Option<Process>,
    /// The keys of the mutants that the JVM has compiled, in its order.
    loaded: Vec<usize>,
    /// For each JVM that was lost, the key of the mutant to blame.
    losses: Vec<usize>,
}

pub struct Wanted {
    /// A later search for the same key continues this one.
    pub key: usize,
    pub mutant: Mutant,
    pub hints: Vec<Hint>,
}

#[derive(Clone)]
pub enum Outcome {
    /// `witness` is a witness's JSON.
    Found {
        diverges: bool,
        witness: serde_json::Value,
    },
    /// With `is_late`, time ran out before the work did.
    NotFound {
        reason: String,
        is_late: bool,
    },
    /// No search is possible for this mutant.
    Impossible(String),
    /// The JVM broke down.
    Failed(String),
    Unavailable,
}

/// Why an attempt ended early: the JVM failed on these of its mutants.
struct Loss {
    failure: Failure,
    suspects: Vec<usize>,
}

impl<'a> Lease<'a> {
    pub(super) fn new(stage: &'a Stage<'a>, terms: Terms) -> Self {
        Lease { stage, terms, process: None, loaded: Vec::new(), losses: Vec::new() }
    }

    /// Searches for a test of each mutant, all of one file, until the work of `depth` is done.
    pub fn search(&mut self, wanted: &[Wanted], depth: Depth) -> Vec<Outcome> {
        let mut outcomes: Vec<Option<Outcome>> = vec![None; wanted.len()];
        let mut attempts = VecDeque::from([Vec::from_iter(0..wanted.len())]);
        while let Some(mut places) = attempts.pop_front() {
            let Err(Loss { failure, suspects }) =
                self.attempt(wanted, &places, depth, &mut outcomes)
            else {
                continue;
            };
            log::info!("{failure}");
            (self.process, self.loaded) = (None, Vec::new());
            if self.stage.must_stop() {
                break;
            }
            if let [culprit] = suspects[..] {
                let key = wanted[culprit].key;
                self.losses.push(key);
                let own = self.losses.iter().filter(|&&it| it == key).count();
                if own >= MOST_LOSSES || depth.is_brief() || matches!(failure, Failure::Silent) {
                    outcomes[culprit] = Some(Outcome::Failed(failure.to_string()));
                }
            }
            places.retain(|&at| outcomes[at].is_none());
            // Halving finds the mutant to blame, if the failure does not name it.
            let half = if suspects.len() > 1 { places.len() / 2 } else { 0 };
            attempts.extend([places[..half].to_vec(), places[half..].to_vec()]);
            if self.losses.len() >= MOST_LOSSES_OF_A_GROUP {
                let failed = Outcome::Failed(failure.to_string());
                return outcomes
                    .into_iter()
                    .map(|it| it.unwrap_or_else(|| failed.clone()))
                    .collect();
            }
        }
        let stopped = || Outcome::Failed(Failure::Silent.to_string());
        outcomes.into_iter().map(|outcome| outcome.unwrap_or_else(stopped)).collect()
    }

    fn attempt(
        &mut self,
        wanted: &[Wanted],
        places: &[usize],
        depth: Depth,
        outcomes: &mut [Option<Outcome>],
    ) -> Result<(), Loss> {
        let blame = |suspects: &[usize]| {
            let suspects = suspects.to_vec();
            move |failure| Loss { failure, suspects }
        };
        let own: Vec<&Wanted> = places.iter().map(|&at| &wanted[at]).collect();
        if let Some(outcome) = self.load(&own).map_err(blame(places))? {
            places.iter().for_each(|&at| outcomes[at] = Some(outcome.clone()));
            return Ok(());
        }
        let mut found = Vec::new();
        for (&at, Wanted { key, hints, .. }) in places.iter().zip(own) {
            let place = self.loaded.iter().position(|it| it == key).unwrap_or_default();
            match self.ask(Request::search(place, depth, self.terms.time, hints), 1) {
                Ok(Reply::Found) => found.push(at),
                reply => outcomes[at] = Some(reply.and_then(outcome).map_err(blame(&[at]))?),
            }
        }
        if found.is_empty() {
            return Ok(());
        }
        let confirmed = self.ask(Request::confirm(), found.len()).and_then(|reply| match reply {
            Reply::Confirmed { outcomes } if outcomes.len() == found.len() => {
                outcomes.into_iter().map(outcome).collect::<Result<Vec<_>, _>>()
            }
            other => Err(Failure::unexpected(other)),
        });
        let confirmed = confirmed.map_err(blame(&found))?;
        found.iter().zip(confirmed).for_each(|(&at, outcome)| outcomes[at] = Some(outcome));
        Ok(())
    }

    /// Starts a JVM and compiles the mutants, if need be. Gives an outcome if no search can follow.
    fn load(&mut self, wanted: &[&Wanted]) -> Result<Option<Outcome>, Failure> {
        if wanted.iter().all(|it| self.loaded.contains(&it.key)) {
            return Ok(None);
        }
        self.process = self.process.take().or_else(|| self.stage.process());
        if self.process.is_none() {
            return Ok(Some(Outcome::Unavailable));
        }
        self.loaded.clear();
        let mutants: Vec<&Mutant> = wanted.iter().map(|it| &it.mutant).collect();
        match self.ask(Request::group(&mutants, &self.terms, self.losses.len() as u64), 0)? {
            Reply::Ready => self.loaded = wanted.iter().map(|it| it.key).collect(),
            other => return outcome(other).map(Some),
        }
        Ok(None)
    }

    /// The answer may take the time of so many mutants' searches.
    fn ask(&mut self, request: Request, searches: usize) -> Result<Reply, Failure> {
        let time = self.terms.time * searches as u32 + TIME_TO_COMPILE;
        let deadline = self.stage.no_later_than(Instant::now() + time);
        self.process.as_mut().ok_or(Failure::Silent)?.ask(request, deadline)
    }
}

fn outcome(reply: Reply) -> Result<Outcome, Failure> {
    match reply {
        Reply::Witness { diverges, witness } => Ok(Outcome::Found { diverges, witness }),
        Reply::None { reason, is_late } => Ok(Outcome::NotFound { reason, is_late }),
        Reply::Cannot { reason } => Ok(Outcome::Impossible(reason)),
        other => Err(Failure::unexpected(other)),
    }
}

impl Drop for Lease<'_> {
    fn drop(&mut self) {
        let mut idle = self.stage.idle.lock().unwrap_or_else(PoisonError::into_inner);
        idle.extend(self.process.take());
    }
}
