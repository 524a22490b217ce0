//! Fits a model into MINION's numbers, which end near 2^62. A `long`, or the product of two
//! `int`s, is written in digits of 24 bits, and its sums are done column by column.

use rustc_hash::FxHashMap;

use crate::solver::flat::{Constraint, Gate, IntId, IntVar, Linear, Lit, Model};

const LIMIT: i128 = 1 << 60;
const DIGIT_BITS: u32 = 24;
const BASE: i128 = 1 << DIGIT_BITS;

/// The digits of variables, lowest first. The last has the sign.
#[derive(Default)]
pub struct Digits(FxHashMap<IntId, Vec<IntId>>);

/// A wide variable is not declared; its digits stand for it.
pub fn is_wide(var: &IntVar) -> bool {
    var.lo < -LIMIT || var.hi > LIMIT
}

pub fn narrow(model: &mut Model) -> Digits {
    let mut digits = Digits::default();
    for index in 0..model.ints.len() {
        let id = IntId(index as u32);
        model.origin = model.int(id).origin;
        if is_wide(model.int(id)) {
            digits.of(model, id);
            // Digits can spell more values than the variable has.
            let (lo, hi) = (model.int(id).lo, model.int(id).hi);
            model.define(id, Lit::TRUE, Linear::from(id).at_least(lo));
            model.define(id, Lit::TRUE, Linear::from(id).at_most(hi));
        }
        for n in 0..model.int(id).facts.len() {
            let constraint = model.int(id).facts[n].constraint.clone();
            model.ints[index].facts[n].constraint = digits.narrowed(model, constraint);
        }
    }
    for var in 0..model.bools.len() {
        if let Gate::Atom(constraint) = model.bools[var].gate.clone() {
            model.origin = model.bools[var].origin;
            model.bools[var].gate = Gate::Atom(digits.narrowed(model, constraint));
        }
    }
    for [a, b, product] in std::mem::take(&mut model.products) {
        model.origin = model.int(product).origin;
        match [a, b, product].iter().any(|&id| is_wide(model.int(id))) {
            true => digits.multiply(model, a, b, product),
            false => model.products.push([a, b, product]),
        }
    }
    model.origin = None;
    digits
}

impl Digits {
    /// The declared variables that make up this one, with their weights.
    pub fn parts_of(&self, id: IntId) -> Vec<(IntId, i128)> {
        match self.0.get(&id) {
            Some(digits) => {
                digits.iter().zip(0..).map(|(&digit, n)| (digit, 1 << (DIGIT_BITS * n))).collect()
            }
            None => vec![(id, 1)],
        }
    }

    fn of(&mut self, model: &mut Model, id: IntId) -> Vec<IntId> {
        let (mut lo, mut hi) = (model.int(id).lo, model.int(id).hi);
        if -BASE <= lo && hi < BASE {
            return vec![id];
        }
        if let Some(known) = self.0.get(&id) {
            return known.clone();
        }
        let mut digits = Vec::new();
        while lo < -BASE || hi >= BASE {
            digits.push(model.add_int("digit", 0, BASE - 1));
            (lo, hi) = (lo >> DIGIT_BITS, hi >> DIGIT_BITS);
        }
        digits.push(model.add_int("digit", lo, hi));
        for &digit in &digits {
            model.ints[digit.index()].term = model.int(id).term;
        }
        self.0.insert(id, digits.clone());
        if !is_wide(model.int(id)) {
            let parts =
                self.parts_of(id).into_iter().map(|(digit, weight)| Linear::from(digit) * weight);
            model.define(
                digits[0],
                Lit::TRUE,
                parts.fold(Linear::default(), |sum, part| sum + part).equals(id),
            );
        }
        digits
    }

    fn narrowed(&mut self, model: &mut Model, constraint: Constraint) -> Constraint {
        if model.magnitude(&constraint.linear) <= LIMIT {
            return constraint;
        }
        let mut columns = Vec::new();
        add_to_columns(&mut columns, 0, constraint.linear.constant, &1.into());
        for &(id, factor) in &constraint.linear.parts {
            for (place, digit) in self.of(model, id).into_iter().enumerate() {
                add_to_columns(&mut columns, place, factor, &digit.into());
            }
        }
        Constraint { linear: with_the_same_sign(model, columns), relation: constraint.relation }
    }

    fn multiply(&mut self, model: &mut Model, a: IntId, b: IntId, product: IntId) {
        let mut columns = Vec::new();
        let [left, right, result] = [a, b, product].map(|id| self.of(model, id));
        for (i, &x) in left.iter().enumerate() {
            for (j, &y) in right.iter().enumerate() {
                let part = model.multiply(x, y);
                add_to_columns(&mut columns, i + j, 1, &part.into());
            }
        }
        for (place, digit) in result.into_iter().enumerate() {
            add_to_columns(&mut columns, place, -1, &digit.into());
        }
        let difference = with_the_same_sign(model, columns);
        model.define(product, Lit::TRUE, difference.equals(0));
    }
}

/// Adds `factor × value × BASE^place`, one digit of the factor to each column.
fn add_to_columns(columns: &mut Vec<Linear>, mut place: usize, mut factor: i128, value: &Linear) {
    while factor != 0 {
        columns.resize(columns.len().max(place + 1), Linear::default());
        columns[place] = std::mem::take(&mut columns[place]) + value.clone() * (factor % BASE);
        (factor, place) = (factor / BASE, place + 1);
    }
}

/// Adds up the columns with carries. The result is small, and is negative, zero or positive as
/// the whole sum is: the last carry outweighs all the digits together.
fn with_the_same_sign(model: &mut Model, columns: Vec<Linear>) -> Linear {
    let (mut carry, mut digits, mut count) = (Linear::default(), Linear::default(), 0);
    let mut columns = columns.into_iter();
    while columns.len() > 0 || model.magnitude(&carry) > BASE {
        let total = carry + columns.next().unwrap_or_default();
        let (lo, hi) = model.range(&total);
        let next = model.add_int("carry", lo >> DIGIT_BITS, hi >> DIGIT_BITS);
        let digit = model.add_int("digit", 0, BASE - 1);
        model.define(next, Lit::TRUE, total.equals(Linear::from(next) * BASE + digit));
        (carry, digits, count) = (next.into(), digits + digit, count + 1);
    }
    carry * (count * BASE) + digits
}
