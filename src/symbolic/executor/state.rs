//! The values on one path, and how paths fork and merge.

use super::{Executor, Exit, Target};
use crate::ir::LocalId;
use crate::symbolic::heap::{Change, Heap};
use crate::term::{Op, Sort, Term, Terms};

/// How many of a path's latest conditions are searched for one that settles a new condition.
const MOST_CONDITIONS_SEARCHED: usize = 48;

#[derive(Clone)]
pub struct State {
    pub(super) path: Path,
    /// Those of the running method. `None` until assigned.
    pub(super) locals: Vec<Option<Term>>,
    pub(in crate::symbolic) heap: Heap,
    /// Stands for all that was printed and all calls to unseen code, in order.
    pub(in crate::symbolic) world: Term,
    /// The id of the object allocated last, or 0.
    pub(super) newest: Term,
    /// What is being returned or thrown.
    pub(super) value: Option<Term>,
    /// The class of what is being thrown, or 0.
    pub(super) thrown: Term,
}

/// The conditions that lead to a state, as a node in a tree of such lists.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path(usize);

pub(super) struct Paths(Vec<Step>);

struct Step {
    before: Path,
    condition: Term,
    /// The conjunction of this condition and all before it.
    all: Term,
}

impl Paths {
    const START: Path = Path(0);

    pub fn new(terms: &mut Terms) -> Paths {
        let always = terms.bool(true);
        Paths(vec![Step { before: Paths::START, condition: always, all: always }])
    }

    pub fn term(&self, path: Path) -> Term {
        self.0[path.0].all
    }

    /// The last path that both extend, and the conditions of each after it, latest first.
    fn split(&self, mut a: Path, mut b: Path) -> (Path, [Vec<Term>; 2]) {
        let mut rests = [Vec::new(), Vec::new()];
        while a != b {
            let (later, rest) =
                if a > b { (&mut a, &mut rests[0]) } else { (&mut b, &mut rests[1]) };
            rest.push(self.0[later.0].condition);
            *later = self.0[later.0].before;
        }
        (a, rests)
    }
}

impl Executor<'_, '_> {
    pub(super) fn initial_state(&mut self) -> State {
        let (zero, heap) = (self.cx.terms.int(0), self.cx.initial_heap(self.options.side));
        let (path, locals) = (Paths::START, Vec::new());
        State { path, locals, heap, world: zero, newest: zero, value: None, thrown: zero }
    }

    fn extend(&mut self, before: Path, condition: Term) -> Path {
        let (terms, earlier) = (&mut self.cx.terms, self.paths.term(before));
        let all = match self.options.loops {
            _ if terms.is_true(condition) => return before,
            super::Loops::Paper { .. } if before != Paths::START => {
                terms.verbatim(Op::And, Sort::Bool, &[earlier, condition])
            }
            _ => terms.and(earlier, condition),
        };
        self.paths.0.push(Step { before, condition, all });
        Path(self.paths.0.len() - 1)
    }

    /// The condition, or a constant if the path already settles it.
    pub(super) fn settle(&mut self, mut path: Path, mut condition: Term) -> Term {
        for _ in 0..MOST_CONDITIONS_SEARCHED {
            if path == Paths::START || self.cx.terms.value(condition).is_some() {
                break;
            }
            let step = &self.paths.0[path.0];
            (condition, path) = (self.cx.terms.given(condition, step.condition), step.before);
        }
        condition
    }

    /// The state where the condition holds, and the state where it does not.
    pub(super) fn fork(&mut self, state: State, condition: Term) -> (Option<State>, Option<State>) {
        let condition = self.settle(state.path, condition);
        match self.cx.terms.value(condition) {
            Some(0) => (None, Some(state)),
            Some(_) => (Some(state), None),
            None => {
                let negated = self.cx.terms.not(condition);
                let [then, otherwise] = [condition, negated].map(|c| self.extend(state.path, c));
                (
                    Some(State { path: then, ..state.clone() }),
                    Some(State { path: otherwise, ..state }),
                )
            }
        }
    }

    /// Merges states whose path conditions exclude each other. Later ones merge first, as nested
    /// `if`s do.
    pub(super) fn merge_all(&mut self, states: Vec<State>) -> Option<State> {
        states.into_iter().rev().reduce(|later, earlier| self.merge(earlier, later))
    }

    pub(super) fn merge_either(&mut self, a: Option<State>, b: Option<State>) -> Option<State> {
        self.merge_all(a.into_iter().chain(b).collect())
    }

    /// The values that paths have, joined as `merge_all` joins their states.
    pub(super) fn merge_values<const N: usize>(
        &mut self,
        values: Vec<(Path, [Term; N])>,
    ) -> Option<[Term; N]> {
        let joined = values.into_iter().rev().reduce(|(later, b), (earlier, a)| {
            let (common, guard, either) = self.meet(earlier, later);
            let both = std::array::from_fn(|n| self.cx.terms.ite(guard, a[n], b[n]));
            (self.extend(common, either), both)
        });
        joined.map(|(_, values)| values)
    }

    /// The common prefix of two paths, the condition that tells `a` from `b` after it, and the
    /// condition that either is taken.
    fn meet(&mut self, a: Path, b: Path) -> (Path, Term, Term) {
        let (common, [a_rest, b_rest]) = self.paths.split(a, b);
        let terms = &mut self.cx.terms;
        let [a_only, b_only] = [&a_rest, &b_rest].map(|rest| terms.all(rest.iter().rev().copied()));
        let guard = match (a_rest.last(), b_rest.last()) {
            (Some(&a_first), Some(&b_first)) if terms.are_opposite(a_first, b_first) => a_first,
            _ => a_only,
        };
        (common, guard, terms.or(a_only, b_only))
    }

    fn merge(&mut self, a: State, b: State) -> State {
        let (common, guard, either) = self.meet(a.path, b.path);
        let terms = &self.cx.terms;
        // A loop's exit has the negated condition; `Phi` shows the condition as it was written.
        let (guard, a, b) = match terms[guard].op {
            Op::Not => (terms[guard].args[0], b, a),
            _ => (guard, a, b),
        };
        let heap = match a.heap == b.heap {
            true => a.heap,
            false => self.cx.heaps.add(Change::Choose {
                condition: guard,
                then: a.heap,
                otherwise: b.heap,
            }),
        };
        let (newest, thrown) = ([a.newest, b.newest], [a.thrown, b.thrown]);
        let [world, newest, thrown] = [[a.world, b.world], newest, thrown]
            .map(|[then, otherwise]| self.cx.terms.ite(guard, then, otherwise));
        let value = match (a.value, b.value) {
            (Some(then), Some(otherwise)) if then != otherwise => {
                Some(self.phi("result", guard, then, otherwise))
            }
            (then, otherwise) => then.or(otherwise),
        };
        let locals = self.merge_locals(guard, a.locals, &b.locals);
        State { path: self.extend(common, either), locals, heap, world, newest, value, thrown }
    }

    /// A local that one branch leaves unassigned keeps the other's value: javac has made sure
    /// that it is read only where it was assigned.
    fn merge_locals(
        &mut self,
        guard: Term,
        mut locals: Vec<Option<Term>>,
        others: &[Option<Term>],
    ) -> Vec<Option<Term>> {
        locals.truncate(others.len());
        let mut changed = Vec::new();
        for (n, (local, &other)) in locals.iter_mut().zip(others).enumerate() {
            match (*local, other) {
                (Some(then), Some(otherwise)) if then != otherwise => {
                    changed.push((then.max(otherwise), n, then, otherwise));
                }
                (then, otherwise) => *local = then.or(otherwise),
            }
        }
        // In order of assignment, as the paper lists them.
        changed.sort();
        for (_, n, then, otherwise) in changed {
            let name = &self.method().local(LocalId(n as u32)).name;
            locals[n] = Some(self.phi(name, guard, then, otherwise));
        }
        locals
    }

    pub(super) fn jump(&mut self, target: Target, state: State) {
        self.exits.push(Exit { target, state });
    }

    /// Takes the paths that have jumped to `target` since there were `mark` exits.
    pub(super) fn take_exits(&mut self, mark: usize, target: Target) -> Vec<State> {
        self.exits.extract_if(mark.., |exit| exit.target == target).map(|exit| exit.state).collect()
    }

    /// The condition of a path that goes on only if `condition` holds.
    pub(super) fn path_with(&mut self, state: &State, condition: Term) -> Term {
        let path = self.extend(state.path, condition);
        self.paths.term(path)
    }
}
