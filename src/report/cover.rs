//! Picks a few witnesses that together kill all the killable mutants.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;
use serde_json::json;

use super::record::{Record, WitnessRecord};
use crate::detect::Verdict;
use crate::interpreter::{Assertions, Executable, Input, Replay, Witness, replay};
use crate::ir::{MethodId, Program};

/// The mutants of one program that have a witness.
pub struct Killable<'a> {
    pub original: &'a Executable,
    /// Each with its place in the report.
    pub records: Vec<(usize, &'a Record)>,
    /// Makes the mutant at a place again. Only one entry's mutants are held at a time.
    pub mutant: &'a (dyn Fn(usize) -> Option<Program> + Sync),
}

/// What a kind of test can do. An error says why it cannot.
pub trait Medium: Sync {
    /// Whether a test can give this input.
    fn can_give(&self, witness: &Witness) -> Result<(), String>;
    /// As much of the outcomes as a test sees, if that tells them apart. It is asked often, so it
    /// must be quick.
    fn see(&self, witness: Witness) -> Result<Witness, String>;
}

#[derive(Default)]
pub struct Cover<'a> {
    pub tests: Vec<Test<'a>>,
    /// The mutants that no test kills, and why.
    pub left: Vec<(&'a Record, String)>,
}

/// One input, and the mutants that it kills and no earlier test does. There is at least one.
pub struct Test<'a> {
    pub kills: Vec<(&'a Record, Witness)>,
}

impl<'a> Killable<'a> {
    /// The witnesses come from the records' JSON, so results of an earlier run serve as well.
    /// Those that a JVM found have their tests already, and are passed over.
    pub fn cover(&self, medium: &dyn Medium) -> Cover<'a> {
        let program = self.original.program();
        let mut cover = Cover::default();
        let mut by_entry = BTreeMap::<MethodId, Vec<_>>::new();
        for &(place, record) in &self.records {
            let witness = record.finding.witness.as_ref().filter(|witness| witness.test.is_none());
            match witness.map(|witness| read(program, witness)) {
                Some(Ok((entry, input))) => {
                    by_entry.entry(entry).or_default().push((place, record, input))
                }
                Some(Err(cause)) => cover.left.push((record, cause)),
                None => {}
            }
        }
        for (entry, members) in by_entry {
            let target = |(place, record, input)| Target {
                record,
                input,
                mutant: (self.mutant)(place).map(|it| self.original.mutant(it)),
            };
            let targets = members.into_par_iter().map(target).collect();
            Entry { original: self.original, entry, targets, medium }.cover(&mut cover);
        }
        cover
    }
}

fn read(program: &Program, witness: &WitnessRecord) -> Result<(MethodId, Input), String> {
    let WitnessRecord { entry, args, fields, .. } = witness;
    let methods = program.class(&entry.class).map_or(&[][..], |class| &class.methods);
    // The name comes first, since making the signature of every method of a large class is slow.
    let mut namesakes =
        methods.iter().copied().filter(|&id| program.method(id).name == entry.method);
    let method = namesakes.find(|&id| program.signature(id) == entry.signature);
    let method = method.ok_or_else(|| format!("the original has no {}", entry.signature))?;
    Ok((method, Input::from_json(program, method, &json!({"args": args, "fields": fields}))?))
}

/// The mutants whose witnesses call one method.
struct Entry<'a, 'r> {
    original: &'a Executable,
    entry: MethodId,
    targets: Vec<Target<'r>>,
    medium: &'a dyn Medium,
}

struct Target<'r> {
    record: &'r Record,
    mutant: Option<Executable>,
    /// Its own witness.
    input: Input,
}

/// An input, and for each target whether it is killed.
struct Candidate<'a> {
    input: &'a Input,
    kills: Vec<bool>,
}

impl<'r> Entry<'_, 'r> {
    fn cover(&self, cover: &mut Cover<'r>) {
        let (candidates, mut obstacles) = self.candidates();
        let mut is_killed = vec![false; self.targets.len()];
        for Candidate { input, kills } in choose(candidates) {
            let new: Vec<usize> =
                (0..kills.len()).filter(|&at| kills[at] && !is_killed[at]).collect();
            new.iter().for_each(|&at| is_killed[at] = true);
            let kill = |at: usize| {
                Some((self.targets[at].record, self.kill(&self.targets[at], input).ok()?))
            };
            // The original may do something else with assertions off.
            let (off, on): (Vec<_>, Vec<_>) = (new.into_par_iter().filter_map(kill))
                .partition(|(_, witness)| witness.assertions == Some(Assertions::Off));
            let groups = [on, off].into_iter().filter(|kills| !kills.is_empty());
            cover.tests.extend(groups.map(|kills| Test { kills }));
        }
        obstacles.retain(|&(at, _)| !is_killed[at]);
        cover.left.extend(obstacles.into_iter().map(|(at, why)| (self.targets[at].record, why)));
    }

    /// Takes the witness of each mutant that no earlier candidate kills, so that the replays number
    /// about tests times mutants, and not mutants squared. Also says why a witness would not do.
    fn candidates(&self) -> (Vec<Candidate<'_>>, Vec<(usize, String)>) {
        let (mut candidates, mut obstacles) = (Vec::new(), Vec::new());
        let mut is_killed = vec![false; self.targets.len()];
        for (at, Target { input, .. }) in self.targets.iter().enumerate() {
            if is_killed[at] {
                continue;
            }
            if let Err(why) =
                self.kill(&self.targets[at], input).and_then(|it| self.medium.can_give(&it))
            {
                obstacles.push((at, why));
                continue;
            }
            let kills = self.targets.par_iter().zip(&is_killed).map(|(target, &is_killed)| {
                // Seeing that a mutant does not end takes long, so once is enough.
                let is_settled = is_killed && target.record.finding.verdict == Verdict::Diverges;
                !is_settled && self.kill(target, input).is_ok()
            });
            let kills: Vec<bool> = kills.collect();
            is_killed.iter_mut().zip(&kills).for_each(|(so_far, now)| *so_far |= now);
            candidates.push(Candidate { input, kills });
        }
        (candidates, obstacles)
    }

    fn kill(&self, target: &Target, input: &Input) -> Result<Witness, String> {
        let mutant = target.mutant.as_ref().ok_or("the mutant could not be made again")?;
        let witness = match replay(self.original, mutant, self.entry, input) {
            Replay::Killed(witness) => witness,
            // A JVM may finish a run that is merely very long, so this does not do for `killable`.
            Replay::Diverged(witness) if target.record.finding.verdict == Verdict::Diverges => {
                witness
            }
            Replay::Stuck(reason) => return Err(reason),
            Replay::Diverged(_) | Replay::Same | Replay::TooLong => {
                return Err("its witness does not replay".into());
            }
        };
        self.medium.see(*witness)
    }
}

/// The greedy cover, without any choice that the later ones make needless.
fn choose(mut candidates: Vec<Candidate>) -> Vec<Candidate> {
    let mut killers = vec![0_usize; candidates.first().map_or(0, |first| first.kills.len())];
    let mut chosen = Vec::new();
    loop {
        let gain = |at: usize| {
            candidates[at]
                .kills
                .iter()
                .zip(&killers)
                .filter(|&(&kills, &n)| kills && n == 0)
                .count()
        };
        let best = (0..candidates.len()).map(|at| (gain(at), Reverse(at))).max();
        let Some((1.., Reverse(best))) = best else { break };
        let best = candidates.remove(best);
        killers.iter_mut().zip(&best.kills).for_each(|(n, &kills)| *n += usize::from(kills));
        chosen.push(best);
    }
    chosen.retain(|Candidate { kills, .. }| {
        let is_needed = kills.iter().zip(&killers).any(|(&kills, &n)| kills && n == 1);
        if !is_needed {
            killers.iter_mut().zip(kills).for_each(|(n, &kills)| *n -= usize::from(kills));
        }
        is_needed
    });
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_greediest_choice_is_dropped_if_the_others_cover_it() {
        let input = Input::default();
        let candidate =
            |row: &str| Candidate { input: &input, kills: row.chars().map(|c| c == 'x').collect() };
        let chosen = choose(["xxx....", ".xxxx..", "...xxx.", "x......"].map(candidate).into());
        let kills: Vec<_> = chosen.into_iter().map(|chosen| chosen.kills).collect();
        assert_eq!(kills, ["xxx....", "...xxx."].map(|row| candidate(row).kills));
    }
}
