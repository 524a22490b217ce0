//! A SAT solver by conflict-driven clause learning (CDCL), as in MiniSat: two watched literals,
//! first-UIP learning, VSIDS, phase saving and restarts. Clauses may be added between solutions.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use crate::solver::flat::{Gate, Lit, Model};

/// VSIDS: recent conflicts count more: each weighs this much more than the one before.
const ACTIVITY_GROWTH: f64 = 1.06;
const FIRST_RESTART: u32 = 100;

/// A gate's clauses have at most three literals.
type Clause = SmallVec<[Lit; 4]>;

#[derive(Default)]
pub struct Cdcl {
    clauses: Vec<Clause>,
    /// For each literal, the clauses to look at when it becomes false, each with another of its
    /// literals, the blocker, which spares the look if true.
    watches: Vec<SmallVec<[(u32, Lit); 4]>>,
    vars: Vec<Var>,
    trail: Vec<Lit>,
    /// Where each decision stands in the trail.
    decisions: Vec<usize>,
    propagated: usize,
    /// The unassigned variables that have some activity, by that. Stale entries are skipped.
    queue: BinaryHeap<(u64, std::cmp::Reverse<usize>)>,
    /// Most have none, and are taken in order. Those before this one are assigned or queued.
    next_inactive: usize,
    increment: f64,
    roots_loaded: usize,
    next_restart: u32,
    pub conflicts: u32,
    /// How many values have been propagated.
    pub steps: usize,
    /// The clauses have no solution.
    pub is_unsat: bool,
    /// Clauses that follow from the others, in the order found.
    pub learned: Vec<Vec<Lit>>,
}

#[derive(Clone, Default)]
struct Var {
    value: Option<bool>,
    saved_phase: bool,
    level: usize,
    reason: Option<u32>,
    activity: f64,
    is_queued: bool,
    is_marked: bool,
}

impl Cdcl {
    /// Adds the Tseitin clauses of the gates and roots that the model has gained.
    pub fn load(&mut self, model: &Model) {
        let known = self.vars.len();
        if known == model.bools.len() && self.roots_loaded == model.roots.len() {
            return;
        }
        self.backtrack(0);
        self.vars.resize(model.bools.len(), Var::default());
        self.watches.resize(model.bools.len() * 2, SmallVec::new());
        self.clauses.reserve(3 * (model.bools.len() - known));
        if known == 0 {
            (self.increment, self.next_restart) = (1.0, FIRST_RESTART);
            self.assign(Lit::TRUE, None);
        }
        for (var, definition) in model.bools.iter().enumerate().skip(known) {
            self.enqueue(var);
            let gate = Lit::new(var, true);
            match definition.gate {
                Gate::Free | Gate::Atom(_) => {}
                Gate::And(a, b) => {
                    self.add(&[!gate, a]);
                    self.add(&[!gate, b]);
                    self.add(&[gate, !a, !b]);
                }
                Gate::Ite(condition, then, otherwise) => {
                    for (unless, branch) in [(!condition, then), (condition, otherwise)] {
                        self.add(&[unless, !gate, branch]);
                        self.add(&[unless, gate, !branch]);
                    }
                }
            }
        }
        for &root in &model.roots[std::mem::replace(&mut self.roots_loaded, model.roots.len())..] {
            self.add(&[root]);
        }
    }

    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.vars[lit.var()].value.map(|value| value == lit.is_positive())
    }

    pub fn holds(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    /// How many decisions came before a literal got its value.
    pub fn level(&self, lit: Lit) -> usize {
        self.vars[lit.var()].level
    }

    /// The variables that took part in a conflict, the most active first.
    pub fn by_activity(&self) -> Vec<usize> {
        let mut vars: Vec<usize> =
            (1..self.vars.len()).filter(|&v| self.vars[v].activity > 0.0).collect();
        vars.sort_by(|&a, &b| self.vars[b].activity.total_cmp(&self.vars[a].activity));
        vars
    }

    /// Tries this literal first, after the next restart.
    pub fn prefer(&mut self, lit: Lit) {
        self.backtrack(0);
        self.bump(vec![lit.var()]);
        self.vars[lit.var()].saved_phase = lit.is_positive();
        self.enqueue(lit.var());
    }

    /// Adds a clause, and restarts.
    pub fn add(&mut self, clause: &[Lit]) {
        self.backtrack(0);
        if clause.iter().any(|&lit| self.holds(lit)) {
            return;
        }
        let mut open: Clause =
            clause.iter().copied().filter(|&lit| self.value(lit).is_none()).collect();
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [] => self.is_unsat = true,
            [only] => self.assign(only, None),
            _ => drop(self.watch(open)),
        }
    }

    /// Adds a clause that the current assignment falsifies, and backjumps.
    pub fn reject(&mut self, clause: &[Lit]) {
        let mut clause = Clause::from_slice(clause);
        clause.sort_by_key(|&lit| std::cmp::Reverse(self.level(lit)));
        if clause.get(1).is_none_or(|&second| self.level(second) == 0) {
            self.conflicts += 1;
            return self.add(&clause);
        }
        self.backtrack(self.level(clause[0]));
        let conflict = self.watch(clause);
        self.analyse_conflict(conflict);
    }

    /// Finds the next assignment that gives every variable a value. False if there is none, or if
    /// `goes_on` says to stop after a conflict.
    pub fn next_assignment(&mut self, mut goes_on: impl FnMut(&Cdcl) -> bool) -> bool {
        while !self.is_unsat {
            if let Some(conflict) = self.propagate() {
                self.analyse_conflict(conflict);
                if !goes_on(self) {
                    return false;
                }
            } else if self.conflicts >= self.next_restart {
                self.next_restart = self.conflicts + FIRST_RESTART + self.conflicts / 16;
                self.backtrack(0);
            } else if let Some(var) = self.most_active() {
                self.decisions.push(self.trail.len());
                self.assign(Lit::new(var, self.vars[var].saved_phase), None);
            } else {
                return true;
            }
        }
        false
    }

    fn most_active(&mut self) -> Option<usize> {
        if self.trail.len() == self.vars.len() {
            return None;
        }
        while let Some((activity, std::cmp::Reverse(var))) = self.queue.pop() {
            let state = &mut self.vars[var];
            if activity == state.activity.to_bits() {
                state.is_queued = false;
                if state.value.is_none() {
                    return Some(var);
                }
            }
        }
        self.next_inactive +=
            self.vars[self.next_inactive..].iter().position(|it| it.value.is_none())?;
        Some(self.next_inactive)
    }

    fn enqueue(&mut self, var: usize) {
        if self.vars[var].activity == 0.0 {
            self.next_inactive = self.next_inactive.min(var);
        } else if !std::mem::replace(&mut self.vars[var].is_queued, true) {
            self.queue.push((self.vars[var].activity.to_bits(), std::cmp::Reverse(var)));
        }
    }

    fn watch(&mut self, clause: Clause) -> u32 {
        let index = self.clauses.len() as u32;
        self.watches[clause[0].index()].push((index, clause[1]));
        self.watches[clause[1].index()].push((index, clause[0]));
        self.clauses.push(clause);
        index
    }

    fn assign(&mut self, lit: Lit, reason: Option<u32>) {
        let var = &mut self.vars[lit.var()];
        (var.value, var.level, var.reason) =
            (Some(lit.is_positive()), self.decisions.len(), reason);
        self.trail.push(lit);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.decisions.get(level) else { return };
        for at in start..self.trail.len() {
            let lit = self.trail[at];
            (self.vars[lit.var()].value, self.vars[lit.var()].saved_phase) =
                (None, lit.is_positive());
            self.enqueue(lit.var());
        }
        self.trail.truncate(start);
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(start);
    }

    /// Assigns what the clauses force, and returns one that has become false.
    fn propagate(&mut self) -> Option<u32> {
        while let Some(&assigned) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.steps += 1;
            let (falsified, mut conflict) = (!assigned, None);
            let mut watchers = std::mem::take(&mut self.watches[falsified.index()]);
            watchers.retain_mut(|(index, blocker)| {
                if conflict.is_some() || self.holds(*blocker) {
                    return true;
                }
                let clause = &mut self.clauses[*index as usize];
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                *blocker = clause[0];
                let value = |lit: Lit| self.vars[lit.var()].value.map(|v| v == lit.is_positive());
                let other = value(clause[0]);
                if other != Some(true)
                    && let Some(at) = (2..clause.len()).find(|&at| value(clause[at]) != Some(false))
                {
                    clause.swap(1, at);
                    self.watches[clause[1].index()].push((*index, clause[0]));
                    return false;
                }
                match other {
                    None => self.assign(*blocker, Some(*index)),
                    Some(false) => conflict = Some(*index),
                    Some(true) => {}
                }
                true
            });
            self.watches[falsified.index()] = watchers;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Resolves a false clause back to its first unique implication point, learns that clause,
    /// and backjumps.
    fn analyse_conflict(&mut self, conflict: u32) {
        self.conflicts += 1;
        let level = self.decisions.len();
        if level == 0 {
            self.is_unsat = true;
            return;
        }
        let (mut clause, mut marked) = (vec![Lit::FALSE], Vec::new());
        let (mut reason, mut open, mut at) = (Some(conflict), 0, self.trail.len());
        loop {
            for n in 0..reason.map_or(0, |index| self.clauses[index as usize].len()) {
                let lit = self.clauses[reason.unwrap_or_default() as usize][n];
                let var = &mut self.vars[lit.var()];
                if var.level > 0 && !std::mem::replace(&mut var.is_marked, true) {
                    marked.push(lit.var());
                    if var.level == level { open += 1 } else { clause.push(lit) }
                }
            }
            at -= 1;
            while !self.vars[self.trail[at].var()].is_marked {
                at -= 1;
            }
            open -= 1;
            if open == 0 {
                break;
            }
            reason = self.vars[self.trail[at].var()].reason;
        }
        let asserted = !self.trail[at];
        clause[0] = asserted;
        clause.retain(|&lit| lit == asserted || !self.is_implied_by_marked(lit));
        self.bump(marked);
        clause[1..].sort_by_key(|&lit| std::cmp::Reverse(self.level(lit)));
        self.backtrack(clause.get(1).map_or(0, |&lit| self.level(lit)));
        self.learned.push(clause.clone());
        let reason = (clause.len() > 1).then(|| self.watch(clause.into()));
        self.assign(asserted, reason);
    }

    fn is_implied_by_marked(&self, lit: Lit) -> bool {
        self.vars[lit.var()].reason.is_some_and(|index| {
            let vars = self.clauses[index as usize].iter().map(|other| &self.vars[other.var()]);
            vars.into_iter().all(|var| var.is_marked || var.level == 0)
        })
    }

    fn bump(&mut self, marked: Vec<usize>) {
        for var in marked {
            let state = &mut self.vars[var];
            (state.is_marked, state.is_queued) = (false, false);
            state.activity += self.increment;
        }
        self.increment *= ACTIVITY_GROWTH;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.queue.clear();
            for var in 0..self.vars.len() {
                self.vars[var].activity *= 1e-100;
                self.vars[var].is_queued = false;
                self.enqueue(var);
            }
        }
    }
}
