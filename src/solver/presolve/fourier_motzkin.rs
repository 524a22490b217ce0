//! Fourier-Motzkin elimination over the integers, with the dark shadow of Pugh's Omega test. It
//! gives a solution of some linear constraints, or an unsatisfiable core.
//!
//! Equations are solved exactly. Inequalities are combined in pairs and rounded, which is exact
//! where a variable's factors are 1, as they nearly always are in programs. Where it is not, the
//! caller is asked to branch.

use num_integer::Integer;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::solver::flat::{Constraint, IntId, Linear, Model, Relation, times};

const MOST_ROWS: usize = 3000;

pub enum Outcome {
    /// Values for the variables that occur.
    Feasible(FxHashMap<IntId, i128>),
    /// The indices of constraints that cannot all hold.
    Infeasible(Vec<usize>),
    /// Rounding hid the answer. Deciding this constraint either way gets nearer to it.
    Split(Constraint),
    TooHard,
}

/// `work` grows by the number of rows handled.
pub fn solve(model: &Model, constraints: &[Constraint], work: &mut usize) -> Outcome {
    let mut attempt = |is_dark_shadow| {
        let mut system = System {
            model,
            is_dark_shadow,
            rows: FxHashMap::with_capacity_and_hasher(constraints.len(), FxBuildHasher),
            steps: Vec::with_capacity(constraints.len()),
            auxiliary: Vec::new(),
            work: 0,
        };
        let outcome = match system.reduce(constraints) {
            Ok(()) => system.choose_values().unwrap_or(Outcome::TooHard),
            Err(Stop::Conflict(core)) => Outcome::Infeasible(core.indices()),
            Err(Stop::TooHard) => Outcome::TooHard,
        };
        *work += system.work;
        outcome
    };
    match attempt(false) {
        split @ Outcome::Split(_) => match attempt(true) {
            found @ Outcome::Feasible(_) => found,
            _ => split,
        },
        outcome => outcome,
    }
}

/// The given constraints that a row follows from, as bits.
#[derive(Clone, Default)]
struct Core(SmallVec<[u64; 2]>);

enum Stop {
    Conflict(Core),
    TooHard,
}

type Form = SmallVec<[(IntId, i128); 2]>;

/// What is known of one sum of variables.
#[derive(Default)]
struct Bounds {
    least: Option<(i128, Core)>,
    greatest: Option<(i128, Core)>,
}

/// `linear <= 0`.
type Row = (Linear, Core);

struct System<'m> {
    model: &'m Model,
    /// Leaves room for an integer between each pair of bounds. Every solution found so is a true
    /// one, but some may be lost.
    is_dark_shadow: bool,
    rows: FxHashMap<Form, Bounds>,
    steps: Vec<Step>,
    /// Variables made to solve equations, each in terms of the model's own.
    auxiliary: Vec<Linear>,
    work: usize,
}

/// How to find an eliminated variable's value from those eliminated after it.
enum Step {
    Equals(IntId, Linear),
    Between(IntId, Vec<Linear>),
}

impl Core {
    fn of(index: usize) -> Core {
        let mut words = SmallVec::from_elem(0, index / 64 + 1);
        words[index / 64] = 1 << (index % 64);
        Core(words)
    }

    fn and(&self, other: &Core) -> Core {
        let (long, short) =
            if self.0.len() < other.0.len() { (other, self) } else { (self, other) };
        let mut union = long.clone();
        union.0.iter_mut().zip(&short.0).for_each(|(word, other)| *word |= other);
        union
    }

    fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    fn indices(&self) -> Vec<usize> {
        (0..self.0.len() * 64).filter(|n| self.0[n / 64] >> (n % 64) & 1 == 1).collect()
    }
}

impl Bounds {
    fn is_equation(&self) -> bool {
        matches!((&self.least, &self.greatest), (Some(a), Some(b)) if a.0 == b.0)
    }

    fn into_rows(self, parts: Form) -> impl Iterator<Item = Row> {
        let negated: Form = parts.iter().map(|&(id, factor)| (id, -factor)).collect();
        let least = self.least.map(|(constant, core)| (Linear { parts: negated, constant }, core));
        let greatest =
            self.greatest.map(|(bound, core)| (Linear { parts, constant: -bound }, core));
        greatest.into_iter().chain(least)
    }
}

impl System<'_> {
    fn reduce(&mut self, constraints: &[Constraint]) -> Result<(), Stop> {
        for (index, constraint) in constraints.iter().enumerate() {
            self.add((constraint.linear.clone(), Core::of(index)))?;
            if constraint.relation == Relation::Zero {
                self.add((constraint.linear.clone() * -1, Core::of(index)))?;
            }
        }
        self.settle_lone_variables();
        while !self.rows.is_empty() {
            self.work += self.rows.len();
            let smallest = |form: &Form| form.iter().map(|part| part.1.abs()).min();
            let equations = self.rows.iter().filter(|(_, bounds)| bounds.is_equation());
            match equations.map(|(form, _)| form).min_by_key(|form| (smallest(form), form.len())) {
                _ if self.rows.len() > MOST_ROWS => return Err(Stop::TooHard),
                Some(form) => self.solve_equation(form.clone())?,
                None => self.project(self.cheapest())?,
            }
        }
        Ok(())
    }

    /// Most variables are only compared with constants. `add` has checked their bounds against
    /// each other, so they need no elimination.
    fn settle_lone_variables(&mut self) {
        self.work += self.rows.len();
        let sums = self.rows.keys().filter(|form| form.len() > 1);
        let tied: FxHashSet<IntId> = sums.flatten().map(|part| part.0).collect();
        let is_lone = |form: &Form| matches!(form[..], [(id, 1)] if !tied.contains(&id));
        for (form, Bounds { least, greatest }) in self.rows.extract_if(|form, _| is_lone(form)) {
            let (id, declared) = (form[0].0, self.model.int(form[0].0));
            let least = least.map_or(declared.lo, |(bound, _)| bound);
            let greatest = greatest.map_or(declared.hi, |(bound, _)| bound);
            self.steps.push(Step::Equals(id, least.max(0).min(greatest).into()));
        }
    }

    /// `None` for an invented variable, which has no bounds of its own.
    fn declared(&self, id: IntId) -> Option<(i128, i128)> {
        self.model.ints.get(id.index()).map(|var| (var.lo, var.hi))
    }

    fn add(&mut self, (linear, core): Row) -> Result<(), Stop> {
        self.work += 1;
        if linear.parts.iter().any(|part| part.1.unsigned_abs() >> 126 != 0)
            || linear.constant.unsigned_abs() >> 126 != 0
        {
            return Err(Stop::TooHard);
        }
        let Some((normal, is_greatest)) = linear.at_most(0).normal_form() else { return Ok(()) };
        let Linear { parts, constant } = normal.linear;
        let bound = if is_greatest { -constant } else { 1 - constant };
        let range = parts.iter().try_fold((0i128, 0i128), |(lo, hi), &(id, factor)| {
            let (least, greatest) = self.declared(id)?;
            let (a, b) = (times(least, factor)?, times(greatest, factor)?);
            Some((lo.checked_add(a.min(b))?, hi.checked_add(a.max(b))?))
        });
        // The variables' own bounds join the rows only as each is eliminated.
        let mut at_edge = false;
        if let Some((lo, hi)) = range {
            let (is_implied, is_impossible) =
                if is_greatest { (hi <= bound, lo > bound) } else { (lo >= bound, hi < bound) };
            if is_implied || is_impossible {
                return if is_implied { Ok(()) } else { Err(Stop::Conflict(core)) };
            }
            at_edge = bound == if is_greatest { lo } else { hi };
        }
        let bounds = self.rows.entry(parts).or_default();
        let (own, opposite) = match is_greatest {
            true => (&mut bounds.greatest, &mut bounds.least),
            false => (&mut bounds.least, &mut bounds.greatest),
        };
        let slack = |other: i128| if is_greatest { bound - other } else { other - bound };
        if own
            .as_ref()
            .is_some_and(|(old, old_core)| (0, old_core.count()) <= (slack(*old), core.count()))
        {
            return Ok(());
        }
        match opposite {
            Some((other, other_core)) if slack(*other) < 0 => {
                return Err(Stop::Conflict(core.and(other_core)));
            }
            None if at_edge => *opposite = Some((bound, Core::default())),
            _ => {}
        }
        *own = Some((bound, core));
        Ok(())
    }

    /// Removes the rows in which a variable occurs, and returns them with its own bounds.
    fn take_rows(&mut self, id: IntId) -> Vec<Row> {
        let mut rows: Vec<Row> = Vec::new();
        for (form, bounds) in self.rows.extract_if(|form, _| form.iter().any(|part| part.0 == id)) {
            rows.extend(bounds.into_rows(form));
        }
        if let Some((lo, hi)) = self.declared(id) {
            let alone = |sign: i128| {
                rows.iter().any(|(row, _)| {
                    row.parts[..] == [(id, sign)]
                        && row.constant >= -sign * if sign > 0 { hi } else { lo }
                })
            };
            let own = [
                (!alone(1)).then(|| Linear::from(id) - hi),
                (!alone(-1)).then(|| Linear::from(lo) - id),
            ];
            rows.extend(own.into_iter().flatten().map(|row| (row, Core::default())));
        }
        rows
    }

    /// With a factor of 1 the equation gives a variable. Otherwise a change of variable makes
    /// its factors smaller, as in Euclid's algorithm.
    fn solve_equation(&mut self, form: Form) -> Result<(), Stop> {
        let Some(Bounds { least: Some((value, least)), greatest: Some((_, greatest)) }) =
            self.rows.get(&form)
        else {
            return Err(Stop::TooHard);
        };
        let (equation, mut core) =
            (Linear { parts: form.clone(), constant: -value }, least.and(greatest));
        let &(id, factor) =
            form.iter().rev().min_by_key(|part| part.1.abs()).ok_or(Stop::TooHard)?;
        let replacement = if factor.abs() == 1 {
            Linear::from(id).combine(1, -factor, &equation).ok_or(Stop::TooHard)?
        } else {
            let nearest = |n: i128| Integer::div_floor(&(n + factor / 2), &factor);
            let parts =
                form.iter().map(|&(other, n)| (other, if other == id { 1 } else { nearest(n) }));
            let multiple =
                Linear { parts: parts.filter(|part| part.1 != 0).collect(), constant: 0 };
            let auxiliary = IntId((self.model.ints.len() + self.auxiliary.len()) as u32);
            self.auxiliary.push(self.in_model_terms(&multiple).ok_or(Stop::TooHard)?);
            core = Core::default();
            Linear::from(auxiliary) + id - multiple
        };
        let change = replacement.clone() - id;
        for (row, row_core) in self.take_rows(id) {
            let row = row.combine(1, row.factor_of(id), &change).ok_or(Stop::TooHard)?;
            self.add((row, row_core.and(&core)))?;
        }
        self.steps.push(Step::Equals(id, replacement));
        Ok(())
    }

    fn in_model_terms(&self, linear: &Linear) -> Option<Linear> {
        linear.parts.iter().try_fold(Linear::from(linear.constant), |sum, &(id, factor)| {
            match id.index().checked_sub(self.model.ints.len()) {
                Some(index) => sum.combine(1, factor, &self.auxiliary[index]),
                None => sum.combine(1, factor, &id.into()),
            }
        })
    }

    /// The variable that is eliminated exactly, if any is, with the fewest new rows.
    fn cheapest(&self) -> IntId {
        // For the rows that bound it from below and from above: how many, and the largest factor.
        let mut counts: FxHashMap<IntId, [(usize, i128); 2]> = FxHashMap::default();
        for (form, bounds) in &self.rows {
            for &(id, factor) in form {
                let count = counts.entry(id).or_insert([(1, 1); 2]);
                for (bound, is_greatest) in [(&bounds.least, false), (&bounds.greatest, true)] {
                    let side = &mut count[usize::from(is_greatest == (factor > 0))];
                    if bound.is_some() {
                        *side = (side.0 + 1, side.1.max(factor.abs()));
                    }
                }
            }
        }
        let cost = |(id, [below, above]): (IntId, [(usize, i128); 2])| {
            (below.1.min(above.1), below.0 * above.0, std::cmp::Reverse(id))
        };
        counts.into_iter().min_by_key(|&entry| cost(entry)).map_or(IntId(0), |(id, _)| id)
    }

    fn project(&mut self, id: IntId) -> Result<(), Stop> {
        let (above, below): (Vec<Row>, Vec<Row>) =
            self.take_rows(id).into_iter().partition(|(row, _)| row.factor_of(id) > 0);
        if above.len() * below.len() > 4 * MOST_ROWS {
            return Err(Stop::TooHard);
        }
        for (upper, upper_core) in &above {
            for (lower, lower_core) in &below {
                let (a, b) = (upper.factor_of(id), -lower.factor_of(id));
                let common = if self.is_dark_shadow { 1 } else { a.gcd(&b) };
                let mut row = upper.combine(b / common, a / common, lower).ok_or(Stop::TooHard)?;
                if self.is_dark_shadow {
                    let room =
                        (a - 1).checked_mul(b - 1).and_then(|room| room.checked_add(row.constant));
                    row.constant = room.ok_or(Stop::TooHard)?;
                }
                self.add((row, upper_core.and(lower_core)))?;
            }
        }
        self.steps
            .push(Step::Between(id, above.into_iter().chain(below).map(|(row, _)| row).collect()));
        Ok(())
    }

    /// Gives each variable the value nearest zero that the later ones leave it.
    fn choose_values(&self) -> Option<Outcome> {
        let mut values: FxHashMap<IntId, i128> = FxHashMap::default();
        for step in self.steps.iter().rev() {
            let of = |id| {
                values
                    .get(&id)
                    .copied()
                    .or(self.declared(id).map(|(lo, hi)| 0.clamp(lo, hi)))
                    .unwrap_or(0)
            };
            let (id, value) = match step {
                Step::Equals(id, replacement) => (*id, replacement.value(of)?),
                Step::Between(id, rows) => {
                    let (mut lo, mut hi) = (i128::MIN, i128::MAX);
                    for row in rows {
                        let rest = row.value(|other| if other == *id { 0 } else { of(other) })?;
                        match row.factor_of(*id) {
                            factor if factor > 0 => {
                                hi = hi.min(Integer::div_floor(&rest.checked_neg()?, &factor))
                            }
                            factor => lo = lo.max(Integer::div_ceil(&rest, &-factor)),
                        }
                    }
                    if lo > hi {
                        let variable = self.in_model_terms(&Linear::from(*id))?;
                        let is_small =
                            self.model.magnitude(&variable).max(hi.saturating_abs()) < 1 << 120;
                        return is_small.then(|| Outcome::Split(variable.at_most(hi)));
                    }
                    (*id, 0.clamp(lo, hi))
                }
            };
            values.insert(id, value);
        }
        Some(Outcome::Feasible(values))
    }
}
