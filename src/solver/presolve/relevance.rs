//! The cube of an assignment: the comparisons on which the roots' truth depends. Those in a branch
//! that is not taken are left out, which keeps the arithmetic small.

use rustc_hash::FxHashMap;

use crate::solver::flat::{Constraint, Encoder, Gate, IntId, Linear, Lit, Relation};
use crate::solver::presolve::cdcl::Cdcl;
use crate::term::Term;

/// If integers satisfy all of this, they make every root true.
#[derive(Default)]
pub struct Cube {
    pub constraints: Vec<Constraint>,
    /// For each constraint, the true literal that demands it.
    pub reasons: Vec<Lit>,
    /// Equations that must be false, by their variable.
    pub unequal: Vec<(usize, Linear)>,
    pub opaque: Vec<(IntId, Term)>,
}

impl Cube {
    pub fn of(
        encoder: &Encoder,
        cdcl: &Cdcl,
        sides: &FxHashMap<usize, [Lit; 2]>,
        splits: &[Lit],
    ) -> Cube {
        let (model, mut cube) = (&encoder.model, Cube::default());
        let mut bools: Vec<Lit> = model.roots.iter().chain(splits).copied().collect();
        let mut ints: Vec<IntId> = Vec::new();
        let (mut seen_bools, mut seen_ints) =
            (vec![false; model.bools.len()], vec![false; model.ints.len()]);
        loop {
            if let Some(lit) = bools.pop() {
                let var = lit.var();
                if std::mem::replace(&mut seen_bools[var], true) {
                    continue;
                }
                let holds = cdcl.holds(Lit::new(var, true));
                match &model.bools[var].gate {
                    Gate::Free => {}
                    &Gate::And(a, b) if holds => bools.extend([a, b]),
                    // One false operand is enough; best is one that costs nothing more.
                    &Gate::And(a, b) => {
                        let failing = [a, b].into_iter().filter(|&operand| !cdcl.holds(operand));
                        bools.extend(
                            failing.min_by_key(|&lit| (!seen_bools[lit.var()], cdcl.level(lit))),
                        );
                    }
                    &Gate::Ite(condition, then, otherwise) => {
                        bools.extend([
                            condition,
                            if cdcl.holds(condition) { then } else { otherwise },
                        ]);
                    }
                    Gate::Atom(atom) => {
                        ints.extend(variables(&atom.linear));
                        match (holds, atom.relation, sides.get(&var)) {
                            (true, ..) => cube.demand(Lit::new(var, true), atom.clone()),
                            (false, Relation::AtMostZero, _) => {
                                cube.demand(Lit::new(var, false), atom.linear.clone().at_least(1));
                            }
                            (false, Relation::Zero, Some(sides)) => {
                                bools.extend(sides.iter().find(|&&side| cdcl.holds(side)));
                            }
                            (false, Relation::Zero, None) => {
                                cube.unequal.push((var, atom.linear.clone()))
                            }
                        }
                    }
                }
            } else if let Some(id) = ints.pop() {
                if std::mem::replace(&mut seen_ints[id.index()], true) {
                    continue;
                }
                ints.extend(model.int(id).defined_with);
                for fact in &model.int(id).facts {
                    bools.push(fact.guard);
                    if cdcl.holds(fact.guard) {
                        ints.extend(variables(&fact.constraint.linear));
                        cube.demand(fact.guard, fact.constraint.clone());
                    }
                }
                if let Some(&term) = encoder.opaque.get(&id) {
                    cube.opaque.push((id, term));
                    let operands =
                        encoder.terms[term].args.iter().filter_map(|&arg| encoder.known_value(arg));
                    ints.extend(operands.flat_map(variables));
                }
            } else {
                cube.opaque.sort_unstable();
                return cube;
            }
        }
    }

    fn demand(&mut self, reason: Lit, constraint: Constraint) {
        self.reasons.push(reason);
        self.constraints.push(constraint);
    }
}

fn variables(linear: &Linear) -> impl Iterator<Item = IntId> {
    linear.parts.iter().map(|part| part.0)
}
