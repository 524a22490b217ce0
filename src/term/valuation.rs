//! Values for symbols, and the value that every term then has.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Op, Sort, SymbolId, Term, Terms};
use crate::ir::arith;

/// A table for each symbol. Where it has no row, the symbol is as near zero as its range allows.
#[derive(Clone, Debug, Default)]
pub struct Valuation {
    rows: FxHashMap<(SymbolId, SmallVec<[i64; 3]>), i64>,
}

impl Valuation {
    /// The first value given for these arguments stays.
    pub fn set(&mut self, symbol: SymbolId, args: &[i64], value: i64) {
        self.rows.entry((symbol, args.into())).or_insert(value);
    }

    /// Sets the value of one application of a symbol. Those among its operands must be set already.
    pub fn set_use(&mut self, terms: &Terms, term: Term, value: i64) -> Option<()> {
        let (node, mut evaluator) = (&terms[term], Evaluator::new(terms, self));
        let args: Vec<i64> = node.args.iter().map(|&arg| evaluator.value(arg)).collect();
        let Op::Apply(symbol) = node.op else { return None };
        node.range.contains(value).then(|| self.set(symbol, &args, value))
    }

    pub fn get(&self, symbol: SymbolId, args: &[i64]) -> Option<i64> {
        self.rows.get(&(symbol, args.into())).copied()
    }
}

pub struct Evaluator<'a> {
    terms: &'a Terms,
    valuation: &'a Valuation,
    known: FxHashMap<Term, i64>,
}

impl<'a> Evaluator<'a> {
    pub fn new(terms: &'a Terms, valuation: &'a Valuation) -> Self {
        Evaluator { terms, valuation, known: FxHashMap::default() }
    }

    pub fn holds(&mut self, term: Term) -> bool {
        self.value(term) != 0
    }

    pub fn value(&mut self, term: Term) -> i64 {
        if let Some(&value) = self.known.get(&term) {
            return value;
        }
        let node = &self.terms[term];
        let args: SmallVec<[i64; 3]> = node.args.iter().map(|&arg| self.value(arg)).collect();
        let value = match node.op {
            Op::Apply(symbol) => {
                self.valuation.get(symbol, &args).unwrap_or_else(|| node.range.nearest_zero())
            }
            _ => node.op.compute(node.sort, &args).unwrap_or_default(),
        };
        self.known.insert(term, value);
        value
    }
}

impl Op {
    /// What the operation gives on these operands. `None` for a symbol.
    pub fn compute(&self, sort: Sort, args: &[i64]) -> Option<i64> {
        Some(match self {
            Op::Apply(_) => return None,
            Op::Const(value) => *value,
            Op::Named(_) => args[0],
            Op::Not => 1 - args[0],
            Op::And => args[0] & args[1],
            Op::Ite => args[if args[0] != 0 { 1 } else { 2 }],
            Op::Compare(op) => arith::holds(*op, Some(args[0].cmp(&args[1]))).into(),
            Op::Sum { coefficients, constant } => {
                let products = coefficients.iter().zip(args).map(|(c, a)| c.wrapping_mul(*a));
                sort.wrap(products.fold(*constant, i64::wrapping_add))
            }
            Op::Binary(op) if sort == Sort::Long => arith::long(*op, args[0], args[1]),
            Op::Binary(op) => arith::int(*op, args[0] as i32, args[1] as i32).into(),
            Op::Cast { bits, signed } => cast(args[0], *bits, *signed),
        })
    }
}

pub(super) fn cast(value: i64, bits: u32, signed: bool) -> i64 {
    let raised = value << (64 - bits);
    if signed { raised >> (64 - bits) } else { (raised as u64 >> (64 - bits)) as i64 }
}
