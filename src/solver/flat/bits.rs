//! Terms to a model of gates alone, one for each bit. It suits what arithmetic on whole numbers
//! does not: masks, shifts, and products that both sides share.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Gate, Lit, Model, congruence};
use crate::ir::{BinaryOp, Comparison};
use crate::term::{Op, Sort, Term, Terms};

/// Lowest bit first.
type Word = Rc<[Lit]>;

pub struct BitEncoder {
    pub model: Model,
    words: FxHashMap<Term, Word>,
    /// The symbols' uses, operands first.
    pub calls: Vec<Term>,
}

impl BitEncoder {
    /// `None` if the model would have more than `most_gates` gates.
    pub fn encode(terms: &mut Terms, roots: &[Term], most_gates: usize) -> Option<BitEncoder> {
        let mut encoder =
            BitEncoder { model: Model::default(), words: FxHashMap::default(), calls: Vec::new() };
        let is_call = |&term: &Term| matches!(terms[term].op, Op::Apply(_));
        encoder.calls = terms.cone(roots.iter().copied()).into_iter().filter(is_call).collect();
        let mut roots = roots.to_vec();
        for (n, &call) in encoder.calls.iter().enumerate() {
            for &earlier in &encoder.calls[..n] {
                if terms[earlier].op == terms[call].op {
                    roots.push(congruence(terms, call, earlier));
                }
            }
            if roots.len() > most_gates / 100 {
                return None;
            }
        }
        for term in terms.cone(roots.iter().chain(&encoder.calls).copied()) {
            encoder.model.origin = terms[term].origin;
            let word = encoder.word(terms, term);
            encoder.words.insert(term, word.into());
            if encoder.model.bools.len() > most_gates {
                return None;
            }
        }
        encoder.model.roots.splice(0..0, roots.iter().map(|root| encoder.words[root][0]));
        Some(encoder)
    }

    pub fn value(&self, term: Term, holds: impl Fn(Lit) -> bool) -> i64 {
        let word = &self.words[&term];
        let unsigned = word.iter().rev().fold(0, |value, &bit| value << 1 | i64::from(holds(bit)));
        if word.len() == 32 { Sort::Int.wrap(unsigned) } else { unsigned }
    }

    fn word(&mut self, terms: &Terms, term: Term) -> Vec<Lit> {
        let node = &terms[term];
        let width = node.sort.bits() as usize;
        let args: Vec<Word> = node.args.iter().map(|arg| self.words[arg].clone()).collect();
        let mut word = match &node.op {
            Op::Const(value) => constant(*value, width),
            Op::Apply(_) => return self.unknown(terms, term),
            Op::Named(_) => args[0].to_vec(),
            Op::Not => vec![!args[0][0]],
            Op::And => vec![self.model.and(args[0][0], args[1][0])],
            Op::Ite => self.choose(args[0][0], &args[1], &args[2]),
            Op::Compare(op) => vec![self.compare(*op, &args[0], &args[1])],
            Op::Sum { coefficients, constant: start } => {
                let parts = coefficients.iter().zip(&args);
                parts.fold(constant(*start, width), |sum, (&factor, arg)| {
                    self.add_multiple(sum, factor, arg)
                })
            }
            Op::Binary(op) => self.binary(*op, &args[0], &args[1]),
            Op::Cast { bits, signed } => {
                let kept = &args[0][..*bits as usize];
                let fill = if *signed { kept[kept.len() - 1] } else { Lit::FALSE };
                (0..width).map(|n| kept.get(n).copied().unwrap_or(fill)).collect()
            }
        };
        for (n, bit) in word.iter_mut().enumerate() {
            *bit = if node.maybe_ones >> n & 1 == 0 { Lit::FALSE } else { *bit };
        }
        word
    }

    fn unknown(&mut self, terms: &Terms, term: Term) -> Vec<Lit> {
        let (range, width) = (terms[term].range, terms[term].sort.bits() as usize);
        if width == 1 {
            let lit = self.model.add_bool(Gate::Free);
            self.model.bools[lit.var()].term = Some(term);
            return vec![lit];
        }
        let free = range.signed_bits() as usize - 1;
        let mut word: Vec<Lit> = (0..free).map(|_| self.model.add_bool(Gate::Free)).collect();
        let sign = if range.lo < 0 { self.model.add_bool(Gate::Free) } else { Lit::FALSE };
        word.resize(width, sign);
        let too_small = self.less(&word, &constant(range.lo, width), true);
        let too_large = self.less(&constant(range.hi, width), &word, true);
        self.model.roots.extend([!too_small, !too_large]);
        word
    }

    fn choose(&mut self, condition: Lit, then: &[Lit], otherwise: &[Lit]) -> Vec<Lit> {
        then.iter().zip(otherwise).map(|(&a, &b)| self.model.ite(condition, a, b)).collect()
    }

    fn compare(&mut self, op: Comparison, a: &[Lit], b: &[Lit]) -> Lit {
        match op {
            Comparison::Eq | Comparison::Ne => {
                let differs = a.iter().zip(b).fold(Lit::FALSE, |any, (&x, &y)| {
                    let here = self.model.xor(x, y);
                    self.model.or(any, here)
                });
                differs.is(op == Comparison::Ne)
            }
            Comparison::Lt | Comparison::Ge => self.less(a, b, true).is(op == Comparison::Lt),
            Comparison::Gt | Comparison::Le => self.less(b, a, true).is(op == Comparison::Gt),
        }
    }

    /// The highest bit in which the two differ decides.
    fn less(&mut self, a: &[Lit], b: &[Lit], signed: bool) -> Lit {
        a.iter().zip(b).enumerate().fold(Lit::FALSE, |below, (n, (&x, &y))| {
            let differs = self.model.xor(x, y);
            self.model.ite(differs, if signed && n + 1 == a.len() { x } else { y }, below)
        })
    }

    /// `a - b` if `subtracts` holds, else `a + b`.
    fn add(&mut self, a: &[Lit], b: &[Lit], subtracts: Lit) -> Vec<Lit> {
        let mut carry = subtracts;
        let sums = a.iter().zip(b).map(|(&x, &y)| {
            let y = self.model.xor(y, subtracts);
            let differs = self.model.xor(x, y);
            let sum = self.model.xor(differs, carry);
            carry = self.model.ite(differs, carry, x.min(y));
            sum
        });
        sums.collect()
    }

    /// A run of ones in the factor costs one addition and one subtraction.
    fn add_multiple(&mut self, mut sum: Vec<Lit>, factor: i64, word: &[Lit]) -> Vec<Lit> {
        let mut rest = i128::from(factor);
        for shift in 0..word.len() {
            if rest & 1 == 1 {
                let subtracts = rest & 2 == 2;
                sum = self.add(&sum, &shifted_left(word, shift), Lit::TRUE.is(subtracts));
                rest += if subtracts { 1 } else { -1 };
            }
            rest >>= 1;
        }
        sum
    }

    fn binary(&mut self, op: BinaryOp, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let (width, pairs) = (a.len(), a.iter().zip(b));
        match op {
            BinaryOp::Add | BinaryOp::Sub => self.add(a, b, Lit::TRUE.is(op == BinaryOp::Sub)),
            BinaryOp::And => pairs.map(|(&x, &y)| self.model.and(x, y)).collect(),
            BinaryOp::Or => pairs.map(|(&x, &y)| self.model.or(x, y)).collect(),
            BinaryOp::Xor => pairs.map(|(&x, &y)| self.model.xor(x, y)).collect(),
            BinaryOp::Mul => b.iter().enumerate().fold(constant(0, width), |sum, (shift, &bit)| {
                let row = self.choose(bit, &shifted_left(a, shift), &constant(0, width));
                self.add(&sum, &row, Lit::FALSE)
            }),
            BinaryOp::Div | BinaryOp::Rem => self.divide(op == BinaryOp::Div, a, b),
            BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr => {
                let fill = if op == BinaryOp::Shr { a[width - 1] } else { Lit::FALSE };
                (0..width.ilog2() as usize).fold(a.to_vec(), |word, stage| {
                    let moved = match op {
                        BinaryOp::Shl => shifted_left(&word, 1 << stage),
                        _ => (0..width)
                            .map(|n| word.get(n + (1 << stage)).copied().unwrap_or(fill))
                            .collect(),
                    };
                    self.choose(b[stage], &moved, &word)
                })
            }
        }
    }

    /// Long division of the magnitudes. A zero divisor gives 0 and the dividend.
    fn divide(&mut self, is_quotient: bool, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
        let (width, zero) = (a.len(), constant(0, a.len()));
        let (a_is_negative, b_is_negative) = (a[width - 1], b[width - 1]);
        let (dividend, divisor) =
            (self.add(&zero, a, a_is_negative), self.add(&zero, b, b_is_negative));
        let has_divisor = self.compare(Comparison::Ne, b, &zero);
        let (mut quotient, mut remainder) = (zero.clone(), zero.clone());
        for n in (0..width).rev() {
            remainder = shifted_left(&remainder, 1);
            remainder[0] = dividend[n];
            let fits = !self.less(&remainder, &divisor, false);
            let reduced = self.add(&remainder, &divisor, Lit::TRUE);
            remainder = self.choose(fits, &reduced, &remainder);
            quotient[n] = self.model.and(fits, has_divisor);
        }
        match is_quotient {
            true => {
                let is_negative = self.model.xor(a_is_negative, b_is_negative);
                self.add(&zero, &quotient, is_negative)
            }
            false => self.add(&zero, &remainder, a_is_negative),
        }
    }
}

fn constant(value: i64, width: usize) -> Vec<Lit> {
    (0..width).map(|n| Lit::TRUE.is(value >> n & 1 == 1)).collect()
}

fn shifted_left(word: &[Lit], count: usize) -> Vec<Lit> {
    (0..word.len()).map(|n| n.checked_sub(count).map_or(Lit::FALSE, |from| word[from])).collect()
}
