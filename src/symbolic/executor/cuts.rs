//! Cut points, for induction: one iteration from an arbitrary state stands for every iteration.
//!
//! A loop is cut at the start of its body, after its condition has held, so a loop that makes no
//! iteration needs no partner on the other side.

use std::collections::{BTreeMap, BTreeSet};

use super::calls::ordinal;
use super::{Executor, State};
use crate::ir::{Loop, Method, Place, Stmt, StmtKind, Type, walk};
use crate::symbolic::context::{ARRAY_LENGTH, Context, STRING_LENGTH, Side};
use crate::symbolic::heap::{Cell, Change};
use crate::term::{Meaning, Op, Range, Sort, Symbol, Term, real};

/// Only the order of objects matters, so this many ids stand for any number of allocations.
const ALLOCATIONS: Range = Range::new(-(1 << 16), 0);

/// How the loops of two programs are aligned. Any plan is sound, but a proof may succeed under only
/// one of them.
#[derive(Clone, Debug, Default)]
pub struct LoopPlan {
    /// What each loop changes, by the loop's key.
    pub carried: BTreeMap<String, BTreeMap<Slot, Sharing>>,
    /// Loops that run alone, not in lockstep.
    pub unpaired: BTreeSet<String>,
    /// A loop whose first iteration on one side has no partner.
    pub peeled: Option<(Side, String)>,
    /// The side that may go on with a loop after the other, the *leader*, has left it.
    pub follower: Option<(Side, Overrun)>,
    pub inlines_base_cases: bool,
}

/// How far a follower goes on alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overrun {
    OneIteration,
    /// As a loop of its own, as when a `break` is deleted.
    ToTheEnd,
}

/// A part of the state that a loop can change.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Slot {
    /// By name, type and position among the locals of that name, since ids differ between the
    /// sides.
    Local(String),
    /// All that unseen code can change.
    Reachable,
    Cell(Cell),
    World,
    Allocations,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sharing {
    /// Both sides start the iteration with one value; that they agree is then to be proved.
    Shared,
    Separate,
}

/// One loop of one run, cut at the start of its body.
#[derive(Clone)]
pub struct CutLoop {
    pub key: String,
    pub line: u32,
    /// The loop makes a first iteration.
    pub enters: Term,
    /// The iteration is followed by another.
    pub repeats: Term,
    /// What the loop's own condition says about the start of any iteration.
    pub condition: Term,
    /// Before the first iteration, before any, and before the one after that.
    pub entry: State,
    pub head: State,
    pub next: State,
    /// Each local's slot, type and position.
    pub locals: Vec<(Slot, Type)>,
    /// What the iteration changes. The run is valid only if the plan carries all of it.
    pub changes: BTreeSet<Slot>,
    /// The symbols made for `head`.
    pub symbols: Vec<Term>,
}

impl CutLoop {
    /// What has been printed and called when the loop is entered.
    pub fn world_before(&self) -> Term {
        self.entry.world
    }
}

/// A run enters or leaves the loop with this index among its cuts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopBoundary {
    Enter(usize),
    Leave(usize),
}

/// The states in which a run stops iterating in lockstep with the other side.
#[derive(Default)]
struct LockstepExits {
    /// The condition has failed.
    ends: Vec<State>,
    /// It holds, but the leader has left the loop.
    alone: Vec<State>,
}

impl<'a> Executor<'a, '_> {
    pub(super) fn cut(
        &mut self,
        stmt: &'a Stmt,
        repeat: &'a Loop,
        plan: &LoopPlan,
        leader: &[CutLoop],
        state: State,
    ) -> Option<State> {
        let key = self.loop_key(stmt);
        let side = self.options.side;
        let overrun =
            plan.follower.filter(|(own, _)| *own == side && !plan.unpaired.contains(&key));
        let partner = leader.iter().find(|cut| overrun.is_some() && cut.key == key);
        let mut exits = LockstepExits::default();
        let mut first = self.first_test(repeat, state);
        if plan.peeled.as_ref().is_some_and(|peeled| *peeled == (side, key.clone())) {
            let inside = self.decide(first, None, &mut exits);
            first = self.without_loops(|executor| executor.iterate(repeat, inside));
        }
        if let Some(entry) = self.decide(first, partner.map(|cut| cut.enters), &mut exits) {
            self.any_iteration(repeat, key.clone(), plan, partner, entry, &mut exits);
        }
        let alone = self.merge_all(std::mem::take(&mut exits.alone));
        if let (Some((_, Overrun::ToTheEnd)), Some(entry)) = (overrun, &alone) {
            self.any_iteration(repeat, key + " alone", plan, None, entry.clone(), &mut exits);
        } else {
            let tested = self.without_loops(|executor| executor.iterate(repeat, alone));
            self.decide(tested, None, &mut exits).iter().for_each(|inside| self.exceed(inside));
        }
        self.merge_all(exits.ends)
    }

    fn any_iteration(
        &mut self,
        repeat: &'a Loop,
        key: String,
        plan: &LoopPlan,
        leader: Option<&CutLoop>,
        entry: State,
        exits: &mut LockstepExits,
    ) {
        let locals = local_slots(self.method());
        let (head, symbols) = self.forget(&key, plan, &locals, &entry);
        let index = self.run.cuts.len();
        let cut = CutLoop {
            key,
            line: self.at.line,
            enters: self.paths.term(entry.path),
            repeats: self.cx.terms.bool(false),
            condition: self.condition_at(repeat, &head),
            entry,
            next: head.clone(),
            head: head.clone(),
            locals,
            changes: BTreeSet::new(),
            symbols,
        };
        self.run.cuts.push(cut);
        self.run.loop_boundaries.push(LoopBoundary::Enter(index));
        let tested = self.iterate(repeat, Some(head));
        if let Some(next) = self.decide(tested, leader.map(|cut| cut.repeats), exits) {
            let cut = &mut self.run.cuts[index];
            (cut.repeats, cut.next) = (self.paths.term(next.path), next);
            cut.changes = self.cx.changes(cut);
        }
        self.run.loop_boundaries.push(LoopBoundary::Leave(index));
    }

    /// The state in which the loop goes on, and so does its leader if it has one.
    fn decide(
        &mut self,
        tested: Option<(Term, State)>,
        leader_goes_on: Option<Term>,
        exits: &mut LockstepExits,
    ) -> Option<State> {
        let (condition, state) = tested?;
        let (inside, end) = self.fork(state, condition);
        exits.ends.extend(end);
        let Some(leader_goes_on) = leader_goes_on else { return inside };
        let (together, alone) = self.fork(inside?, leader_goes_on);
        exits.alone.extend(alone);
        together
    }

    /// What the loop's condition says at `head`. It is evaluated again there, which gives the same
    /// answer only if the test has no effect; otherwise nothing is known.
    fn condition_at(&mut self, repeat: &'a Loop, head: &State) -> Term {
        let (method, mut is_pure) = (self.method(), repeat.tests_first);
        walk(&repeat.test, &mut |stmt| {
            is_pure &= match &stmt.kind {
                StmtKind::Assign { place: Place::Local(id), .. } => {
                    is_test_temporary(method, repeat, *id)
                }
                StmtKind::Check(_) | StmtKind::If { .. } => true,
                _ => false,
            };
        });
        if !is_pure {
            return self.cx.terms.bool(true);
        }
        let (tested, dropped) =
            self.speculate(|executor| executor.test(repeat, Some(head.clone())));
        let holds = match tested {
            Some((condition, state)) => self.path_with(&state, condition),
            None => self.cx.terms.bool(false),
        };
        self.cx.terms.or(holds, dropped)
    }

    /// Names a loop alike on both sides: by its position among its method's loops, or by its
    /// line if the mutant has lost or gained one.
    fn loop_key(&mut self, stmt: &Stmt) -> String {
        let frame = &self.frames[self.frames.len() - 1];
        let is_loop = |other: &Stmt| matches!(other.kind, StmtKind::Loop(_));
        let [original, mutant] = self.cx.programs.map(|program| {
            let mut count = 0;
            let body = program.declares(frame.id).then(|| program.method(frame.id).body.as_deref());
            walk(body.flatten().unwrap_or_default(), &mut |stmt| count += u32::from(is_loop(stmt)));
            count
        });
        let key = match original == mutant {
            true => format!("{}{}", frame.key, ordinal(frame.method, stmt, is_loop)),
            false => format!("{}+{}", frame.key, stmt.at.line.abs_diff(frame.method.at.line)),
        };
        let visits = self.visits.entry(key.clone()).or_default();
        *visits += 1;
        format!("{key}#{visits}")
    }

    /// The entry state with an unknown for everything that the plan carries.
    fn forget(
        &mut self,
        key: &str,
        plan: &LoopPlan,
        locals: &[(Slot, Type)],
        entry: &State,
    ) -> (State, Vec<Term>) {
        let (mut head, mut symbols) = (entry.clone(), Vec::new());
        for (slot, &sharing) in plan.carried.get(key).into_iter().flatten() {
            let is_shared = sharing == Sharing::Shared && !plan.unpaired.contains(key);
            let is_own = !is_shared && self.options.side == Side::Mutant;
            let line = self.at.line;
            let mut unknown = |name: &str, sort: Sort, range: Range| {
                let name = format!("{name}{}_at_{line}", if is_own { "_M" } else { "" });
                let describe = || Symbol { name, sort, range, meaning: Meaning::Opaque };
                let symbol = self.cx.terms.declare(&format!("{key} {slot:?} {is_own}"), describe);
                let term = self.cx.terms.apply(symbol, &[]);
                symbols.push(term);
                term
            };
            match slot {
                // A local with no value yet is assigned before it is read, in every iteration.
                Slot::Local(described) => {
                    let found =
                        locals.iter().zip(&mut head.locals).find(|((own, _), _)| own == slot);
                    if let Some(((_, ty), Some(value))) = found {
                        let name = described.split(' ').next().unwrap_or_default();
                        *value = unknown(
                            &name.replace('#', "t_"),
                            real::sort_of(ty),
                            real::range_of(ty),
                        );
                    }
                }
                Slot::World => head.world = unknown("world", Sort::Int, Sort::Int.range()),
                Slot::Allocations => {
                    let more = unknown("allocations", Sort::Int, ALLOCATIONS);
                    head.newest =
                        self.cx.terms.binary(crate::ir::BinaryOp::Add, entry.newest, more);
                }
                Slot::Reachable => {
                    let cause = unknown("heap", Sort::Int, Sort::Int.range());
                    head.heap = self.cx.heaps.add(Change::Unseen { before: head.heap, cause });
                }
                &Slot::Cell(cell) => {
                    let (cause, oldest) =
                        (unknown("heap", Sort::Int, Sort::Int.range()), entry.newest);
                    let change =
                        Change::Forget { before: head.heap, cell, cause, oldest, is_shared };
                    head.heap = self.cx.heaps.add(change);
                }
            }
        }
        (head, symbols)
    }
}

impl Context<'_> {
    fn changes(&self, cut: &CutLoop) -> BTreeSet<Slot> {
        let (head, next) = (&cut.head, &cut.next);
        let locals = cut.locals.iter().zip(head.locals.iter().zip(&next.locals));
        let locals = locals.filter(|(_, (before, after))| before.is_some() && before != after);
        let mut changes: BTreeSet<Slot> = locals.map(|((slot, _), _)| slot.clone()).collect();
        let (cells, ran_unseen) = self.heaps.changes_between(head.heap, next.heap);
        changes.extend(cells.into_iter().map(Slot::Cell));
        if ran_unseen {
            // Written cells get slots of their own, so that the rest agree whenever the worlds do.
            changes.extend(self.heaps.written_cells().map(Slot::Cell).chain([Slot::Reachable]));
        }
        changes.extend((head.world != next.world).then_some(Slot::World));
        changes.extend((head.newest != next.newest).then_some(Slot::Allocations));
        changes
    }

    /// The lengths of the arrays in a loop's locals, and of the arrays and strings that it tests.
    pub fn lengths_known_to(&mut self, cut: &CutLoop) -> BTreeSet<Term> {
        let symbols = [ARRAY_LENGTH, STRING_LENGTH].map(|key| self.terms.declared(key));
        let mut lengths = BTreeSet::from_iter(self.terms.cone([cut.repeats, cut.condition]));
        lengths.retain(|&term| {
            matches!(self.terms[term].op, Op::Apply(symbol) if symbols.contains(&Some(symbol)))
        });
        for ((_, ty), &value) in cut.locals.iter().zip(&cut.entry.locals) {
            if let (Type::Array(_), Some(array)) = (ty, value) {
                let length = self.location(Cell::Length, array);
                lengths.insert(self.read(cut.entry.heap, length));
            }
        }
        lengths
    }

    /// The terms that show a slot's value in one of a cut's states. `None` for a local that has
    /// no value in this loop's first iteration.
    pub fn slot_values(&mut self, cut: &CutLoop, state: &State, slot: &Slot) -> Option<Vec<Term>> {
        Some(match slot {
            Slot::Local(_) => {
                let index = cut.locals.iter().position(|(own, _)| own == slot)?;
                vec![cut.entry.locals[index].and(state.locals[index])?]
            }
            Slot::World | Slot::Reachable => vec![state.world],
            Slot::Allocations => vec![state.newest],
            &Slot::Cell(cell) => {
                let places = self.places_to_compare(cell);
                places.into_iter().map(|at| self.read(state.heap, at)).collect()
            }
        })
    }
}

pub(super) fn local_slots(method: &Method) -> Vec<(Slot, Type)> {
    let mut seen: BTreeMap<String, u32> = BTreeMap::new();
    let slots = method.locals.iter().map(|local| {
        let described = format!("{} {}", local.name, local.ty);
        let namesakes = seen.entry(described.clone()).or_default();
        *namesakes += 1;
        (Slot::Local(format!("{described} {namesakes}")), local.ty.clone())
    });
    slots.collect()
}

/// A temporary that only the loop's test uses.
fn is_test_temporary(method: &Method, repeat: &Loop, id: crate::ir::LocalId) -> bool {
    let mut is_assigned_in_body = false;
    walk(&repeat.body, &mut |stmt| {
        is_assigned_in_body |=
            matches!(stmt.kind, StmtKind::Assign { place: Place::Local(own), .. } if own == id);
    });
    method.local(id).name.starts_with('#') && !is_assigned_in_body
}
