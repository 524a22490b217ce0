//! A flat model: boolean gates over linear constraints on unwrapped integers.
//!
//! Java's wrap-around, division and bit operators are all spelt out here, once. The search for
//! lemmas reads this form, and the MINION printer only has to fit it into MINION's numbers.

mod bits;
mod encode;
mod exact;
mod linear;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::term::{Origin, Term};

pub use bits::BitEncoder;
pub use encode::Encoder;
pub use exact::congruence;
pub use linear::{Constraint, IntId, Linear, Relation, times};

pub struct Model {
    pub bools: Vec<BoolVar>,
    pub ints: Vec<IntVar>,
    /// `a × b = c`.
    pub products: Vec<[IntId; 3]>,
    /// What a solution must make true.
    pub roots: Vec<Lit>,
    /// The source line of the variables made next.
    pub origin: Option<Origin>,
    /// The shared variables, each after the hash of its gate.
    gates: HashTable<(u64, Lit)>,
}

/// A boolean variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

pub struct BoolVar {
    pub gate: Gate,
    /// The term that it stands for.
    pub term: Option<Term>,
    pub origin: Option<Origin>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    Free,
    And(Lit, Lit),
    Ite(Lit, Lit, Lit),
    /// The constraint is in normal form.
    Atom(Constraint),
}

pub struct IntVar {
    pub lo: i128,
    pub hi: i128,
    /// What it is, if no term names it: `carry`, `quotient`.
    pub role: &'static str,
    pub term: Option<Term>,
    pub origin: Option<Origin>,
    /// Its definition. Whatever the inputs are, some value satisfies it.
    pub facts: Vec<Fact>,
    /// A variable whose facts are a part of this one's definition.
    pub defined_with: Option<IntId>,
    /// Propagation does not fix it, so a search must.
    pub is_searched: bool,
}

/// A constraint that holds if the guard does.
#[derive(Clone)]
pub struct Fact {
    pub guard: Lit,
    pub constraint: Constraint,
}

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    pub fn new(var: usize, value: bool) -> Lit {
        Lit(var as u32 * 2 + u32::from(!value))
    }

    pub fn var(self) -> usize {
        self.index() / 2
    }

    /// Dense over both polarities.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0.is_multiple_of(2)
    }

    /// This literal if `value`, else its negation.
    pub fn is(self, value: bool) -> Lit {
        if value { self } else { !self }
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl Default for Model {
    fn default() -> Model {
        let truth = BoolVar { gate: Gate::Free, term: None, origin: None };
        Model {
            bools: vec![truth],
            ints: Vec::new(),
            products: Vec::new(),
            roots: Vec::new(),
            origin: None,
            gates: HashTable::new(),
        }
    }
}

impl Model {
    /// A new variable, even if another has the same gate.
    pub fn add_bool(&mut self, gate: Gate) -> Lit {
        self.bools.push(BoolVar { gate, term: None, origin: self.origin });
        Lit::new(self.bools.len() - 1, true)
    }

    fn shared(&mut self, gate: Gate) -> Lit {
        let key = FxBuildHasher.hash_one(&gate);
        let known = self.gates.find(key, |(_, lit)| self.bools[lit.var()].gate == gate);
        known.map(|&(_, lit)| lit).unwrap_or_else(|| {
            let lit = self.add_bool(gate);
            self.gates.insert_unique(key, (key, lit), |&(key, _)| key);
            lit
        })
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (Lit::TRUE, other) => other,
            (Lit::FALSE, _) => Lit::FALSE,
            (a, b) if a == b => a,
            (a, b) if a == !b => Lit::FALSE,
            (a, b) => self.shared(Gate::And(a, b)),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        let (a, b) = if a.var() < b.var() { (a, b) } else { (b, a) };
        self.ite(a, !b, b)
    }

    pub fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        match (condition, then, otherwise) {
            (Lit::TRUE, ..) => then,
            _ if !condition.is_positive() => self.ite(!condition, otherwise, then),
            _ if then == otherwise => then,
            _ if then == Lit::TRUE || then == condition => self.or(condition, otherwise),
            _ if then == Lit::FALSE || then == !condition => self.and(!condition, otherwise),
            _ if otherwise == Lit::TRUE || otherwise == !condition => self.or(!condition, then),
            _ if otherwise == Lit::FALSE || otherwise == condition => self.and(condition, then),
            _ if !then.is_positive() => !self.ite(condition, !then, !otherwise),
            _ => self.shared(Gate::Ite(condition, then, otherwise)),
        }
    }

    /// A literal that is true exactly when the constraint holds.
    pub fn atom(&mut self, constraint: Constraint) -> Lit {
        let Some((normal, is_same)) = constraint.normal_form() else { return Lit::FALSE };
        let (lo, hi) = self.range(&normal.linear);
        let lit = match normal.relation {
            _ if lo > 0 => Lit::FALSE,
            Relation::AtMostZero if hi <= 0 => Lit::TRUE,
            Relation::Zero if hi < 0 => Lit::FALSE,
            Relation::Zero if lo == hi => Lit::TRUE,
            _ => self.shared(Gate::Atom(normal)),
        };
        lit.is(is_same)
    }

    pub fn add_int(&mut self, role: &'static str, lo: i128, hi: i128) -> IntId {
        let (origin, facts) = (self.origin, Vec::new());
        let (term, defined_with) = (None, None);
        self.ints.push(IntVar {
            lo,
            hi,
            role,
            term,
            origin,
            facts,
            defined_with,
            is_searched: false,
        });
        IntId(self.ints.len() as u32 - 1)
    }

    pub fn int(&self, id: IntId) -> &IntVar {
        &self.ints[id.index()]
    }

    pub fn define(&mut self, id: IntId, guard: Lit, constraint: Constraint) {
        if guard != Lit::FALSE {
            self.ints[id.index()].facts.push(Fact { guard, constraint });
        }
    }

    /// A new variable for the product of two that each fit a `long`.
    pub fn multiply(&mut self, a: IntId, b: IntId) -> IntId {
        let (x, y) = (self.int(a), self.int(b));
        let mut corners = [x.lo * y.lo, x.lo * y.hi, x.hi * y.lo, x.hi * y.hi];
        corners.sort_unstable();
        let product = self.add_int("product", corners[0], corners[3]);
        self.products.push([a, b, product]);
        product
    }

    pub fn link(&mut self, id: IntId, defined_with: IntId) {
        self.ints[id.index()].defined_with = Some(defined_with);
    }

    /// The least and greatest value, by the variables' own bounds.
    pub fn range(&self, linear: &Linear) -> (i128, i128) {
        linear.parts.iter().fold((linear.constant, linear.constant), |(lo, hi), &(id, factor)| {
            let var = self.int(id);
            let (a, b) = (var.lo.saturating_mul(factor), var.hi.saturating_mul(factor));
            (lo.saturating_add(a.min(b)), hi.saturating_add(a.max(b)))
        })
    }

    /// A bound on every partial sum.
    pub fn magnitude(&self, linear: &Linear) -> i128 {
        linear.parts.iter().fold(linear.constant.abs(), |sum, &(id, factor)| {
            let var = self.int(id);
            sum.saturating_add(var.lo.abs().max(var.hi.abs()).max(1).saturating_mul(factor.abs()))
        })
    }
}
