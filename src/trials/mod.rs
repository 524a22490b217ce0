//! Kills mutants by running them: first on inputs chosen once for their entry method, and then, if
//! asked, on new ones found by watching both programs. Results depend only on the seed.

mod coverage;
mod dictionary;
mod explorer;
mod parts;
mod search;
mod shape;
mod shrink;
#[cfg(test)]
mod tests;
mod values;
mod vary;

use std::time::Instant;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

pub use shape::is_possible;
pub use shrink::shrink;

use crate::interpreter::bytecode::Code;
use crate::interpreter::compile::compile;
use crate::interpreter::replay::Pair;
use crate::interpreter::runner::Runner;
use crate::interpreter::{Executable, Input, Replay};
use crate::ir::{Method, MethodId};
use coverage::{Coverage, MethodSet};
use explorer::{Explorer, Novelty, Parent};
use search::WitnessSearch;
use shape::Shape;

/// The inputs of one entry method, with what the original does on each.
pub struct Trials {
    entry: MethodId,
    assumption: Option<Code>,
    shape: Shape,
    seed: u64,
    /// The smallest first.
    trials: Vec<Trial>,
    /// How long the original was given for each.
    step_limit: u64,
}

struct Trial {
    parent: Parent,
    /// `None` if the original did not end.
    digest: Option<u64>,
    stuck: Option<String>,
    steps: u64,
    entered: MethodSet,
}

/// What a search for a witness found.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SearchResult {
    /// `Killed` or `Diverged`.
    pub witness: Option<Replay>,
    /// Why some input could not be run to its end.
    pub stuck: Option<String>,
    /// The deadline did not cut the search short.
    pub finished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// The entry's stored inputs.
    Quick,
    /// A search for new inputs, guided by both programs.
    Thorough,
}

/// What a search may spend.
#[derive(Clone, Copy)]
struct Budget {
    runs: u32,
    steps: u64,
    /// It ends early after this many runs that find nothing new.
    idle_runs: u32,
}

const CHOOSING: Budget = Budget { runs: 5_000, steps: 120_000, idle_runs: 300 };
const IMPROVING: Budget = Budget { runs: 100, steps: 10_000, idle_runs: 100 };
const THOROUGH: Budget = Budget { runs: 10_000, steps: 800_000, idle_runs: 2_500 };

/// The steps of one trial. The later ones are for programs that no input ends any sooner.
const STEP_LIMITS: [u64; 3] = [1 << 11, 1 << 16, 1 << 20];

impl Trials {
    pub fn new(
        original: &Executable,
        entry: MethodId,
        assumption: Option<&Method>,
        seed: u64,
    ) -> Trials {
        let shape = Shape::of(&Runner::new(original, entry), assumption);
        let assumption = assumption.map(|method| compile(original, None, method));
        let mut chosen =
            Trials { entry, assumption, shape, seed, trials: Vec::new(), step_limit: 0 };
        for step_limit in STEP_LIMITS {
            chosen.step_limit = step_limit;
            chosen.trials = Chooser::new(&chosen, original).choose();
            let returns = |trial: &Trial| trial.digest.is_some() && trial.steps > 0;
            let ended = chosen.trials.iter().filter(|trial| trial.digest.is_some());
            if ended.count() == chosen.trials.len() || chosen.trials.iter().any(returns) {
                break;
            }
        }
        chosen.trials.sort_by_cached_key(|trial| shrink::size(&trial.parent.input));
        chosen
    }

    /// Looks for a witness. It prefers one that a plain test can show, and a kill to a divergence.
    pub fn find_witness(
        &self,
        original: &Executable,
        mutant: &Executable,
        effort: Effort,
        deadline: Instant,
    ) -> SearchResult {
        let pair = Pair::new(original, mutant, self.entry);
        let mut search = WitnessSearch::new(pair, self.assumption.as_ref(), deadline);
        match effort {
            Effort::Quick => {
                self.rerun(&mut search);
                if search.may_find_better() {
                    self.fuzz(&mut search, IMPROVING, self.step_limit);
                }
            }
            Effort::Thorough => self.fuzz(&mut search, THOROUGH, self.step_limit.max(1 << 17)),
        }
        search.conclude()
    }

    #[cfg(test)]
    pub fn inputs(&self) -> impl Iterator<Item = &Input> {
        self.trials.iter().map(|trial| &trial.parent.input)
    }

    fn rerun(&self, search: &mut WitnessSearch) {
        let changed = match search.pair.start_alike() {
            true => search.pair.mutant.program().changed().collect(),
            false => MethodSet::ALL,
        };
        for trial in &self.trials {
            if search.is_over() {
                break;
            }
            search.note_stuck(trial.stuck.as_deref());
            if trial.entered.meets(changed) {
                search.try_mutant(&trial.parent.input, trial.digest, trial.steps, &mut ());
            }
        }
    }

    /// Varies the inputs that reach something new in either program.
    fn fuzz(&self, search: &mut WitnessSearch, budget: Budget, step_limit: u64) {
        let mut explorer = Explorer::new(&self.shape, Rng::with_seed(!self.seed), budget);
        explorer.adopt(self.trials.iter().map(|trial| trial.parent.clone()));
        let mut coverage = Coverage::default();
        while let Some(input) = explorer.propose().filter(|_| !search.is_over()) {
            coverage.clear();
            // Most inputs that outlast a short wait outlast a long one too.
            let limit = if explorer.is_occasion() { step_limit } else { self.step_limit };
            let original = &mut search.pair.original;
            if search.assumption.is_some_and(|it| !original.satisfies(it, &input, &mut coverage)) {
                explorer.learn(input, &coverage, 0, original.machine.steps);
                continue;
            }
            original.begin(&input);
            let digest = original.resume(limit, &mut coverage).then(|| original.digest());
            let (steps, context) = (original.machine.steps, coverage::context(original));
            coverage.switch_program();
            let mutant_steps = search.try_mutant(&input, digest, steps, &mut coverage);
            explorer.spend_on(&search.pair.mutant);
            explorer.learn(input, &coverage, context, steps + mutant_steps);
        }
    }
}

/// Picks an entry's trials: small inputs, boundary values, and any that reach something new.
struct Chooser<'a> {
    plan: &'a Trials,
    runner: Runner<'a>,
    explorer: Explorer<'a>,
    coverage: Coverage,
    trials: Vec<Trial>,
    hashes: FxHashSet<u64>,
    kept_by_context: FxHashMap<u64, usize>,
    unfinished: usize,
    steps: u64,
}

impl<'a> Chooser<'a> {
    /// This many are kept whether or not they reach anything new.
    const FIRST: usize = 48;
    /// Past any of these, only an input that reaches a new branch or boundary is kept.
    const PLENTY: usize = 1_000;
    const PLENTY_ALIKE: usize = 350;
    const PLENTY_OF_STEPS: u64 = 20_000;
    const MOST_UNFINISHED: usize = 3;

    fn new(plan: &'a Trials, original: &'a Executable) -> Self {
        let budget = Budget { steps: CHOOSING.steps.max(4 * plan.step_limit), ..CHOOSING };
        Chooser {
            plan,
            runner: Runner::new(original, plan.entry),
            explorer: Explorer::new(&plan.shape, Rng::with_seed(plan.seed), budget),
            coverage: Coverage::default(),
            trials: Vec::new(),
            hashes: FxHashSet::default(),
            kept_by_context: FxHashMap::default(),
            unfinished: 0,
            steps: 0,
        }
    }

    fn choose(mut self) -> Vec<Trial> {
        while self.trials.len() < Self::FIRST
            && let Some(input) = self.explorer.propose()
        {
            self.consider(input, true);
        }
        let bases: Vec<Input> = self.trials.iter().map(|it| it.parent.input.clone()).collect();
        for input in self.explorer.boundaries(&bases) {
            if self.explorer.has_steps_left() {
                self.consider(input, true);
            }
        }
        while let Some(input) = self.explorer.propose() {
            self.consider(input, false);
        }
        self.trials
    }

    fn consider(&mut self, input: Input, is_wanted: bool) {
        let Chooser { plan, runner, explorer, coverage, .. } = self;
        coverage.clear();
        if plan.assumption.as_ref().is_some_and(|it| !runner.satisfies(it, &input, coverage)) {
            explorer.learn(input, coverage, 0, runner.machine.steps);
            return;
        }
        runner.begin(&input);
        let has_ended = runner.resume(plan.step_limit, coverage);
        let steps = runner.machine.steps;
        let context = coverage::context(runner);
        explorer.spend_on(runner);
        let novelty = explorer.assess(coverage, context, steps);
        let alike = self.kept_by_context.entry(context).or_default();
        let has_room = self.steps < Self::PLENTY_OF_STEPS
            && (is_wanted || (*alike < Self::PLENTY_ALIKE && self.trials.len() < Self::PLENTY));
        let is_kept = match novelty {
            _ if !has_ended => self.unfinished < Self::MOST_UNFINISHED,
            Novelty::Branch => true,
            Novelty::Combination => has_room,
            Novelty::Closer | Novelty::None => is_wanted && has_room,
        };
        if !is_kept && novelty == Novelty::None {
            return;
        }
        let parent = Parent { input, hints: coverage.hints(), context };
        if is_kept && self.hashes.insert(vary::hash(&parent.input)) {
            *alike += 1;
            self.unfinished += usize::from(!has_ended);
            self.steps += if has_ended { steps } else { 0 };
            let initialisers = runner.world.consulted.iter().copied();
            self.trials.push(Trial {
                parent: parent.clone(),
                digest: has_ended.then(|| runner.digest()),
                stuck: runner.stuck().map(str::to_owned),
                steps,
                entered: coverage.entered.with(initialisers.chain([plan.entry]).collect()),
            });
        }
        if novelty != Novelty::None && has_ended {
            explorer.adopt([parent]);
        }
    }
}
