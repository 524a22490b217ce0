//! Conversions from integers to floating point. They are monotonic, so a comparison with a
//! converted integer can be made on the integer itself.

use super::{compare_ranks, declare, decode, encode, is_real, range_of, sort_of};
use crate::ir::{Comparison, Literal, Type, arith};
use crate::term::{Meaning, Op, Range, Sort, Term, Terms};

/// How deep a choice among numbers is followed.
const CHOICE_DEPTH: u32 = 4;
/// Facts are stated for each pair of this many numbers.
const MOST_RELATED: usize = 10;

/// An integer as a `float` or a `double`.
struct Converted {
    integer: Term,
    to: Type,
}

/// A conversion from or to floating point.
pub fn convert(terms: &mut Terms, from: &Type, to: &Type, value: Term) -> Term {
    if let Some(inner) =
        Converted::of(terms, value).filter(|it| is_real(from) && it.is_exact(terms))
    {
        let (integer, range) = (inner.integer, terms[inner.integer].range);
        match to {
            Type::Int | Type::Long if range.within(range_of(to)) => {
                return resized(terms, integer, sort_of(to));
            }
            Type::Float | Type::Double => return from_integer(terms, integer, to),
            _ => {}
        }
    }
    match is_real(from) {
        true => opaque(terms, from, to, range_of(to), value),
        false => from_integer(terms, value, to),
    }
}

/// Equal integers give one term, whichever type they have.
fn from_integer(terms: &mut Terms, integer: Term, to: &Type) -> Term {
    let from = if terms[integer].range.within(Sort::Int.range()) { Type::Int } else { Type::Long };
    let (integer, whole) = (resized(terms, integer, sort_of(&from)), range_of(&from));
    let [lo, hi] = [whole.lo, whole.hi].map(|end| encode(&rounded(end, to)).unwrap_or_default());
    opaque(terms, &from, to, Range::new(lo, hi), integer)
}

fn opaque(terms: &mut Terms, from: &Type, to: &Type, range: Range, value: Term) -> Term {
    let meaning = Meaning::Conversion { from: from.clone(), to: to.clone() };
    let symbol = declare(terms, format!("{from}_to_{to}"), to, range, meaning);
    terms.apply(symbol, &[value])
}

/// An integer that fits in both sorts.
fn resized(terms: &mut Terms, integer: Term, sort: Sort) -> Term {
    match terms[integer].sort == sort {
        true => integer,
        false => terms.build(Op::Cast { bits: 32, signed: true }, sort, &[integer]),
    }
}

fn rounded(integer: i64, to: &Type) -> Literal {
    arith::convert(&Literal::Long(integer), to)
}

/// `None` unless one side is a converted integer, and the other a constant or another such.
pub(super) fn compare(terms: &mut Terms, op: Comparison, a: Term, b: Term) -> Option<Term> {
    compare_choices(terms, op, a, b, CHOICE_DEPTH)
}

fn compare_choices(
    terms: &mut Terms,
    op: Comparison,
    a: Term,
    b: Term,
    depth: u32,
) -> Option<Term> {
    if let Some(at) = [a, b].iter().position(|&it| terms[it].op == Op::Ite && depth > 0) {
        let choice = terms[[a, b][at]].args.clone();
        let [then, otherwise] = [choice[1], choice[2]].map(|one| {
            let (a, b) = if at == 0 { (one, b) } else { (a, one) };
            (compare_choices(terms, op, a, b, depth - 1), a, b)
        });
        then.0.or(otherwise.0)?;
        let [then, otherwise] = [then, otherwise]
            .map(|(exact, a, b)| exact.unwrap_or_else(|| compare_ranks(terms, op, a, b)));
        return Some(terms.ite(choice[0], then, otherwise));
    }
    match (Converted::of(terms, a), Converted::of(terms, b)) {
        (Some(a), Some(b)) if a.is_exact(terms) && b.is_exact(terms) => {
            let is_narrow = [&a, &b].iter().all(|it| terms[it.integer].sort == Sort::Int);
            let sort = if is_narrow { Sort::Int } else { Sort::Long };
            let [a, b] = [a, b].map(|it| resized(terms, it.integer, sort));
            Some(terms.compare(op, a, b))
        }
        (Some(converted), None) => converted.against(terms, op, b),
        (None, Some(converted)) => converted.against(terms, mirrored(op), a),
        _ => None,
    }
}

fn mirrored(op: Comparison) -> Comparison {
    match op {
        Comparison::Lt => Comparison::Gt,
        Comparison::Le => Comparison::Ge,
        Comparison::Gt => Comparison::Lt,
        Comparison::Ge => Comparison::Le,
        Comparison::Eq | Comparison::Ne => op,
    }
}

/// Where a converted integer is compared with a variable, its rank is used. These facts place that
/// rank among the other converted integers and the constants of all the comparisons.
pub fn order_facts(terms: &mut Terms, compared: &[[Term; 2]]) -> Vec<Term> {
    let is_by_rank = |terms: &mut Terms, &[a, b]: &[Term; 2]| {
        let has_conversion =
            terms.cone([a, b]).iter().any(|&it| Converted::of(terms, it).is_some());
        has_conversion && compare(terms, Comparison::Lt, a, b).is_none()
    };
    if !compared.iter().any(|pair| is_by_rank(terms, pair)) {
        return Vec::new();
    }
    let operands = compared.iter().flatten().copied();
    let mut related = terms.cone(operands.clone());
    related.retain(|&term| {
        matches!(terms[term].op, Op::Apply(_)) && Converted::of(terms, term).is_some()
    });
    related.extend(operands.filter(|&term| terms.value(term).is_some()));
    related.sort();
    related.dedup();
    related.truncate(MOST_RELATED);
    let mut facts = Vec::new();
    for (&a, &b) in related.iter().flat_map(|a| related.iter().map(move |b| (a, b))) {
        if terms[a].sort == terms[b].sort
            && let Some(exact) = compare(terms, Comparison::Lt, a, b)
        {
            let by_rank = compare_ranks(terms, Comparison::Lt, a, b);
            facts.push(terms.equal(exact, by_rank));
        }
    }
    facts
}

impl Converted {
    fn of(terms: &Terms, term: Term) -> Option<Converted> {
        let node = &terms[term];
        match node.op {
            Op::Named(_) => Converted::of(terms, node.args[0]),
            Op::Apply(symbol) => match &terms.symbol(symbol).meaning {
                Meaning::Conversion { from, to } if !is_real(from) => {
                    Some(Converted { integer: node.args[0], to: to.clone() })
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// No value that it can have is rounded.
    fn is_exact(&self, terms: &Terms) -> bool {
        let digits =
            if self.to == Type::Float { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
        terms[self.integer].range.magnitude() <= 1 << digits
    }

    /// `None` unless `other` is a constant.
    fn against(&self, terms: &mut Terms, op: Comparison, other: Term) -> Option<Term> {
        let range = terms[other].range;
        let constant = (range.lo == range.hi).then(|| decode(range.lo, &self.to))?;
        if arith::compare(Comparison::Ne, &constant, &constant) {
            return Some(terms.bool(op == Comparison::Ne));
        }
        let [at_least, above] = [Comparison::Ge, Comparison::Gt].map(|op| {
            let holds = |integer| arith::compare(op, &rounded(integer, &self.to), &constant);
            match least(terms[self.integer].sort.range(), holds) {
                Some(bound) => terms.compare_with(Comparison::Ge, self.integer, bound),
                None => terms.bool(false),
            }
        });
        let is_equal = terms.and_not(at_least, above);
        Some(match op {
            Comparison::Ge => at_least,
            Comparison::Gt => above,
            Comparison::Lt => terms.not(at_least),
            Comparison::Le => terms.not(above),
            Comparison::Eq => is_equal,
            Comparison::Ne => terms.not(is_equal),
        })
    }
}

/// The least integer for which a test holds, given that it then holds for all greater ones.
fn least(range: Range, holds: impl Fn(i64) -> bool) -> Option<i64> {
    let Range { mut lo, mut hi } = range;
    while lo < hi {
        let middle = ((i128::from(lo) + i128::from(hi)) >> 1) as i64;
        if holds(middle) { hi = middle } else { lo = middle + 1 }
    }
    holds(lo).then_some(lo)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::rewrite::tests::COMPARISONS;
    use crate::term::{Evaluator, Symbol, Valuation};

    #[test]
    fn a_comparison_with_a_constant_is_as_on_the_rounded_number() {
        let constants = [0.0, -0.0, 0.5, -1.5, 7.0, 16777217.0, 2147483647.0, 9007199254740993.0];
        let constants = constants.into_iter().chain([9.3e18, -1e30, f64::INFINITY, f64::NAN]);
        for (from, to) in [Type::Int, Type::Long]
            .iter()
            .flat_map(|from| [(from, Type::Float), (from, Type::Double)])
        {
            let (terms, range, sort) = (&mut Terms::default(), range_of(from), sort_of(from));
            let symbol = terms.declare("n", || Symbol {
                name: "n".into(),
                sort,
                range,
                meaning: Meaning::Input,
            });
            let integer = terms.apply(symbol, &[]);
            let converted = convert(terms, from, &to, integer);
            for (real, op) in constants.clone().flat_map(|it| COMPARISONS.map(|op| (it, op))) {
                let constant = arith::convert(&Literal::Double(real), &to);
                let other = terms.constant(sort_of(&to), encode(&constant).unwrap());
                let holds = compare(terms, op, converted, other).unwrap();
                let near = (-130..=130).map(|offset| (real as i64).saturating_add(offset));
                for value in near.chain([range.lo, range.hi]).filter(|it| range.contains(*it)) {
                    let mut valuation = Valuation::default();
                    valuation.set(symbol, &[], value);
                    let expected = arith::compare(op, &rounded(value, &to), &constant);
                    let found = Evaluator::new(terms, &valuation).holds(holds);
                    assert_eq!(found, expected, "{value} {op:?} {constant:?}");
                }
            }
        }
    }
}
