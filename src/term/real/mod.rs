//! Java's primitive values as integers, and floating point in particular.
//!
//! A `float` or `double` is its rank in the order `-∞ … -0.0, 0.0 … ∞, NaN`, with `0.0` at 0.
//! Comparison, negation and `abs` are exact on ranks, and so is a comparison with a converted
//! integer. Arithmetic is an opaque function.

mod conversions;

pub use conversions::{convert, order_facts};

use super::{Meaning, Range, Sort, Symbol, SymbolId, Term, Terms};
use crate::interpreter;
use crate::ir::{BinaryOp, Comparison, Literal, Type, arith};

pub fn sort_of(ty: &Type) -> Sort {
    match ty {
        Type::Boolean => Sort::Bool,
        Type::Long | Type::Double => Sort::Long,
        _ => Sort::Int,
    }
}

/// The sort of a value in the heap or from a function, where a boolean is 0 or 1.
pub fn number_sort_of(ty: &Type) -> Sort {
    if sort_of(ty) == Sort::Long { Sort::Long } else { Sort::Int }
}

/// Every value that a term of this type can have.
pub fn range_of(ty: &Type) -> Range {
    match (ty, ty.range()) {
        (_, Some((lo, hi))) => Range::new(lo, hi),
        (Type::Float | Type::Double, _) => Range::new(-nan(sort_of(ty)), nan(sort_of(ty))),
        _ => sort_of(ty).range(),
    }
}

pub fn is_real(ty: &Type) -> bool {
    matches!(ty, Type::Float | Type::Double)
}

fn nan(sort: Sort) -> i64 {
    match sort {
        Sort::Long => f64::INFINITY.to_bits() as i64 + 1,
        _ => i64::from(f32::INFINITY.to_bits()) + 1,
    }
}

/// The integer that stands for a primitive value.
pub fn encode(literal: &Literal) -> Option<i64> {
    let rank = |is_negative: bool, magnitude: i64| if is_negative { !magnitude } else { magnitude };
    Some(match *literal {
        Literal::Boolean(value) => value.into(),
        Literal::Int(value) => value.into(),
        Literal::Long(value) => value,
        Literal::Float(value) if value.is_nan() => nan(Sort::Int),
        Literal::Double(value) if value.is_nan() => nan(Sort::Long),
        Literal::Float(value) => rank(value.is_sign_negative(), value.abs().to_bits().into()),
        Literal::Double(value) => rank(value.is_sign_negative(), value.abs().to_bits() as i64),
        Literal::String(_) | Literal::Null => return None,
    })
}

/// The value of a primitive type that an integer stands for.
pub fn decode(value: i64, ty: &Type) -> Literal {
    let magnitude = if value < 0 { !value } else { value };
    let sign: i8 = if value < 0 { -1 } else { 1 };
    match ty {
        Type::Boolean => Literal::Boolean(value != 0),
        Type::Long => Literal::Long(value),
        Type::Float => Literal::Float(f32::from_bits(magnitude as u32).copysign(sign.into())),
        Type::Double => Literal::Double(f64::from_bits(magnitude as u64).copysign(sign.into())),
        _ => Literal::Int(value as i32),
    }
}

/// The value of a symbol that can be computed.
pub(super) fn compute(meaning: &Meaning, values: &[i64]) -> Option<i64> {
    encode(&match meaning {
        Meaning::Input
        | Meaning::Opaque
        | Meaning::Construct
        | Meaning::Outside
        | Meaning::Boxed(_)
        | Meaning::NoEntries
        | Meaning::Entry(_) => return None,
        Meaning::RealOperator(op, ty) => {
            arith::binary(*op, &decode(values[0], ty), &decode(values[1], ty))
        }
        Meaning::Conversion { from, to } => arith::convert(&decode(values[0], from), to),
        Meaning::Library(function) => {
            let types = function.parameters();
            let args = values.iter().zip(&types).map(|(&value, ty)| decode(value, ty));
            interpreter::evaluate(function, &args.collect::<Vec<_>>())?
        }
    })
}

pub fn binary(terms: &mut Terms, op: BinaryOp, ty: &Type, a: Term, b: Term) -> Term {
    let name = format!("{ty}_{op:?}").to_lowercase();
    let symbol = declare(terms, name, ty, range_of(ty), Meaning::RealOperator(op, ty.clone()));
    terms.apply(symbol, &[a, b])
}

fn declare(terms: &mut Terms, name: String, ty: &Type, range: Range, meaning: Meaning) -> SymbolId {
    let key = format!("real {name}");
    terms.declare(&key, || Symbol { name, sort: sort_of(ty), range, meaning })
}

pub fn is_nan(terms: &mut Terms, a: Term) -> Term {
    terms.compare_with(Comparison::Eq, a, nan(terms[a].sort))
}

pub fn negate(terms: &mut Terms, a: Term) -> Term {
    let (is_nan, mirrored) = (is_nan(terms, a), terms.scale(a, -1, -1));
    terms.ite(is_nan, a, mirrored)
}

pub fn abs(terms: &mut Terms, a: Term) -> Term {
    let (is_negative, mirrored) =
        (terms.compare_with(Comparison::Lt, a, 0), terms.scale(a, -1, -1));
    terms.ite(is_negative, mirrored, a)
}

pub fn compare(terms: &mut Terms, op: Comparison, a: Term, b: Term) -> Term {
    conversions::compare(terms, op, a, b).unwrap_or_else(|| compare_ranks(terms, op, a, b))
}

fn compare_ranks(terms: &mut Terms, op: Comparison, a: Term, b: Term) -> Term {
    if op == Comparison::Ne {
        let equal = compare_ranks(terms, Comparison::Eq, a, b);
        return terms.not(equal);
    }
    let [left, right] = [a, b].map(|rank| {
        let is_negative_zero = terms.compare_with(Comparison::Eq, rank, -1);
        let zero = terms.constant(terms[rank].sort, 0);
        terms.ite(is_negative_zero, zero, rank)
    });
    let [a_is_nan, b_is_nan] = [a, b].map(|rank| is_nan(terms, rank));
    let (unordered, holds) = (terms.or(a_is_nan, b_is_nan), terms.compare(op, left, right));
    terms.and_not(holds, unordered)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::rewrite::tests::COMPARISONS;

    #[test]
    fn ranks_compare_and_negate_as_the_numbers_do() {
        let magnitudes = [0.0, 1e-45, 5e-324, 1.0, 1e38, f64::MAX, f64::INFINITY, f64::NAN];
        for ty in [Type::Float, Type::Double] {
            let values = magnitudes.iter().flat_map(|&value| [value, -value]);
            let values: Vec<_> = values.map(|v| arith::convert(&Literal::Double(v), &ty)).collect();
            let terms = &mut Terms::default();
            let rank = |terms: &mut Terms, v| terms.constant(sort_of(&ty), encode(v).unwrap());
            for a in &values {
                let x = rank(terms, a);
                assert!(terms[x].range.within(range_of(&ty)));
                let negated = negate(terms, x);
                let expected = arith::unary(crate::ir::UnaryOp::Negate, a);
                assert_eq!(decode(terms.value(negated).unwrap(), &ty), expected);
                for (b, op) in values.iter().flat_map(|b| COMPARISONS.map(|op| (b, op))) {
                    let y = rank(terms, b);
                    let holds = compare(terms, op, x, y);
                    assert_eq!(
                        terms.is_true(holds),
                        arith::compare(op, a, b),
                        "{a:?} {op:?} {b:?}"
                    );
                }
            }
        }
    }
}
