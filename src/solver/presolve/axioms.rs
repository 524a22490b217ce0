//! Incremental linearisation: true statements about the operations that are not linear, added only
//! when a candidate has the value of one wrong.

use crate::ir::{BinaryOp, Comparison};
use crate::term::{Args, Op, Term, Terms};

/// What signs and sizes say about the result.
pub fn general(terms: &mut Terms, term: Term) -> Vec<Term> {
    use Comparison::{Eq, Ge, Gt, Le, Lt};
    let Op::Binary(op) = terms[term].op else { return Vec::new() };
    let (a, b) = (terms[term].args[0], terms[term].args[1]);
    let [zero, b_zero] = [a, b].map(|operand| terms.constant(terms[operand].sort, 0));
    let minus_b = terms.scale(b, -1, 0);
    type Claim = (Comparison, Term, Term);
    let rules: Vec<(Vec<Claim>, Vec<Claim>)> = match op {
        BinaryOp::Rem => vec![
            (vec![(Ge, a, zero)], vec![(Ge, term, zero), (Le, term, a)]),
            (vec![(Le, a, zero)], vec![(Le, term, zero), (Ge, term, a)]),
            (vec![(Gt, b, zero)], vec![(Lt, term, b), (Gt, term, minus_b)]),
            (vec![(Lt, b, zero)], vec![(Gt, term, b)]),
            (vec![(Ge, a, zero), (Lt, a, b)], vec![(Eq, term, a)]),
        ],
        BinaryOp::Div => vec![
            (vec![(Ge, a, zero), (Gt, b, zero)], vec![(Ge, term, zero), (Le, term, a)]),
            (vec![(Le, a, zero), (Gt, b, zero)], vec![(Le, term, zero), (Ge, term, a)]),
            (vec![(Ge, a, zero), (Lt, b, zero)], vec![(Le, term, zero)]),
            (vec![(Ge, a, zero), (Lt, a, b)], vec![(Eq, term, zero)]),
            (vec![(Ge, a, b), (Gt, b, zero)], vec![(Gt, term, zero)]),
        ],
        BinaryOp::And => vec![
            (vec![(Ge, a, zero)], vec![(Ge, term, zero), (Le, term, a)]),
            (vec![(Ge, b, zero)], vec![(Ge, term, zero), (Le, term, b)]),
            (vec![(Lt, a, zero), (Lt, b, zero)], vec![(Le, term, a), (Le, term, b)]),
        ],
        BinaryOp::Shr => vec![
            (vec![(Ge, a, zero)], vec![(Ge, term, zero), (Le, term, a)]),
            (vec![(Lt, a, zero)], vec![(Lt, term, zero), (Ge, term, a)]),
        ],
        BinaryOp::Ushr => vec![(vec![(Ge, a, zero)], vec![(Ge, term, zero), (Le, term, a)])],
        BinaryOp::Mul => vec![
            (vec![(Eq, a, zero)], vec![(Eq, term, zero)]),
            (vec![(Eq, b, b_zero)], vec![(Eq, term, zero)]),
        ],
        BinaryOp::Add | BinaryOp::Sub | BinaryOp::Or | BinaryOp::Xor | BinaryOp::Shl => Vec::new(),
    };
    let mut all = |claims: Vec<Claim>| {
        let claims: Vec<Term> =
            claims.into_iter().map(|(op, x, y)| terms.compare(op, x, y)).collect();
        terms.all(claims)
    };
    let rules: Vec<_> = rules.into_iter().map(|(given, then)| (all(given), all(then))).collect();
    rules.into_iter().map(|(given, then)| terms.implies(given, then)).collect()
}

/// What the operation becomes where an operand has its present value, or equals the other.
/// An operand with few possible values is covered after as many of these.
pub fn at_values(terms: &mut Terms, term: Term, values: &[i64]) -> Vec<Term> {
    let args = terms[term].args.clone();
    let constants: Args = args
        .iter()
        .zip(values)
        .map(|(&arg, &value)| terms.constant(terms[arg].sort, value))
        .collect();
    let mut variants = vec![constants.clone()];
    if let [a, b] = args[..] {
        variants.extend([[a, constants[1]], [constants[0], b]].map(|pair| Args::from_slice(&pair)));
        if values[0] == values[1] && terms[a].sort == terms[b].sort {
            variants.push(Args::from_slice(&[a, a]));
        }
    }
    let mut axioms = Vec::new();
    for variant in variants {
        let simpler = terms.build(terms[term].op.clone(), terms[term].sort, &variant);
        // An axiom that brings another hard term of the same kind gets no further.
        let is_as_hard = terms[simpler].op == terms[term].op
            && terms.value(variant[variant.len() - 1]).is_none();
        if is_as_hard
            || matches!(terms[simpler].op, Op::Apply(_))
                && !terms[simpler].args.is_empty()
                && terms[simpler].op == terms[term].op
        {
            continue;
        }
        let equalities: Vec<Term> =
            args.iter().zip(&variant).map(|(&x, &y)| terms.equal(x, y)).collect();
        let (given, then) = (terms.all(equalities), terms.equal(term, simpler));
        axioms.push(terms.implies(given, then));
    }
    axioms
}

/// Two uses of a commutative operation agree if their operands do crosswise.
pub fn crosswise(terms: &mut Terms, a: Term, b: Term) -> Term {
    let first = terms.equal(terms[a].args[0], terms[b].args[1]);
    let second = terms.equal(terms[a].args[1], terms[b].args[0]);
    let (given, then) = (terms.and(first, second), terms.equal(a, b));
    terms.implies(given, then)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::random_terms::{Generator, OPERATORS};
    use crate::term::{Evaluator, Sort};

    #[test]
    fn axioms_hold_for_all_operands() {
        for (seed, op) in (0..).zip(OPERATORS.iter().cycle().take(220)) {
            let sort = if seed % 2 == 0 { Sort::Int } else { Sort::Long };
            let is_shift = matches!(op, BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr);
            let sorts = [sort, if is_shift { Sort::Int } else { sort }];
            let mut generator = Generator::new(seed, &sorts.map(|sort| (sort, sort.range())));
            let args = [generator.inputs[0].1, generator.inputs[1].1];
            let term = generator.terms.verbatim(Op::Binary(*op), sort, &args);
            let values = sorts.map(|sort| generator.value_in(sort.range()));
            let mut axioms = general(&mut generator.terms, term);
            axioms.extend(at_values(&mut generator.terms, term, &values));
            for _ in 0..300 {
                let valuation = generator.valuation();
                let mut evaluator = Evaluator::new(&generator.terms, &valuation);
                for &axiom in &axioms {
                    assert!(
                        evaluator.holds(axiom),
                        "{}: {valuation:?}",
                        generator.terms.show(axiom, 9)
                    );
                }
            }
        }
    }
}
