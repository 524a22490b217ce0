//! Terms: a hash-consed graph of operations, in which equal terms are one node.
//!
//! Every Java value is a boolean or a two's-complement integer here. A reference is an `int`, and a
//! floating-point number is its rank (see [`real`]).

mod display;
mod facts;
pub mod real;
mod rewrite;
mod valuation;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::ir::library::Function;
use crate::ir::{BinaryOp, Comparison, Type, arith};

pub use facts::Range;
#[cfg(test)]
pub use rewrite::tests as random_terms;
pub use valuation::{Evaluator, Valuation};

/// Holds the terms of one question. A term's operands always come before it.
#[derive(Default)]
pub struct Terms {
    nodes: Vec<Node>,
    /// Each term after the hash of its operation, sort and operands, which stay in its node.
    index: HashTable<(u64, Term)>,
    /// False and true, once they have been made.
    truths: [Option<Term>; 2],
    symbols: Vec<Declared>,
    symbol_index: FxHashMap<String, SymbolId>,
    names: Vec<String>,
    origins: Vec<(String, Option<SourceLine>)>,
    origin: Option<Origin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Long,
}

pub type Args = SmallVec<[Term; 3]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A boolean is 0 or 1.
    Const(i64),
    /// An input, or an uninterpreted function: equal arguments give equal results. Only a symbol
    /// without arguments is ever boolean, and no argument is.
    Apply(SymbolId),
    /// An SSA variable, equal to its operand. Rewriting does not look through it.
    Named(NameId),
    Not,
    And,
    Ite,
    /// Rewriting leaves only `Eq` and `Lt`.
    Compare(Comparison),
    /// `constant + Σ coefficient × operand`, wrapped to the sort.
    Sum {
        coefficients: SmallVec<[i64; 3]>,
        constant: i64,
    },
    /// Rewriting turns `Add` and `Sub` into a `Sum`. A shift count is an `int`.
    Binary(BinaryOp),
    /// Keeps the low `bits` bits, and extends them to the sort.
    Cast {
        bits: u32,
        signed: bool,
    },
}

pub struct Node {
    pub op: Op,
    pub sort: Sort,
    pub args: Args,
    /// Holds whatever the inputs are.
    pub range: Range,
    /// The bits, of the value extended to 64, that may be 1.
    pub maybe_ones: u64,
    /// For a constant or a choice among constants, how many there are at most; else 0.
    pub constant_leaves: u8,
    /// Depends on structure alone, so that it orders operands alike in every store.
    pub hash: u128,
    /// The statement that first needed this term.
    pub origin: Option<Origin>,
    /// The source variable that first held it.
    pub label: Option<NameId>,
    /// `Not` of this term, once it has been made.
    negation: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SymbolId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NameId(u32);

/// A source line. Lines that were reached earlier sort first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Origin(u32);

/// The line of a program that an [`Origin`] stands for.
#[derive(Clone, Debug)]
pub struct SourceLine {
    pub file: String,
    pub number: u32,
    pub is_mutant: bool,
}

#[derive(Clone, Debug)]
pub struct Symbol {
    /// For people; it need not be unique.
    pub name: String,
    pub sort: Sort,
    pub range: Range,
    pub meaning: Meaning,
}

/// What a symbol stands for. Those that can be computed are folded on constant arguments.
#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    /// A part of the entry method's input.
    Input,
    /// An unknown that the executor has introduced.
    Opaque,
    /// As `Opaque`, for a call or a test in the source, which the symbol's name describes.
    Construct,
    /// As `Opaque`, for a value that comes from other code, and so has escaped already.
    Outside,
    /// The box that holds a primitive value, or the `Optional` that holds an `Object`.
    Boxed(Type),
    /// The entries of a set or a map that has none.
    NoEntries,
    /// Some entries, and then a key of this type with its value.
    Entry(Type),
    RealOperator(BinaryOp, Type),
    Conversion {
        from: Type,
        to: Type,
    },
    /// A total JDK function from primitives to a primitive.
    Library(&'static Function),
}

impl Sort {
    pub fn bits(self) -> u32 {
        match self {
            Sort::Bool => 1,
            Sort::Int => 32,
            Sort::Long => 64,
        }
    }

    pub fn range(self) -> Range {
        match self {
            Sort::Bool => Range::new(0, 1),
            Sort::Int => Range::new(i32::MIN.into(), i32::MAX.into()),
            Sort::Long => Range::new(i64::MIN, i64::MAX),
        }
    }

    pub fn wrap(self, value: i64) -> i64 {
        match self {
            Sort::Bool => value & 1,
            Sort::Int => arith::narrow(value, &Type::Int),
            Sort::Long => value,
        }
    }
}

impl SymbolId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Term {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Index<Term> for Terms {
    type Output = Node;

    fn index(&self, term: Term) -> &Node {
        &self.nodes[term.index()]
    }
}

impl Terms {
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The term exactly as given, with no rewriting.
    pub fn verbatim(&mut self, op: Op, sort: Sort, args: &[Term]) -> Term {
        let key = FxBuildHasher.hash_one((&op, sort, args));
        let is_same = |&(own_key, term): &(u64, Term)| {
            own_key == key
                && (&self[term].op, self[term].sort, &self[term].args[..]) == (&op, sort, args)
        };
        if let Some(&(_, term)) = self.index.find(key, is_same) {
            return term;
        }
        let args = Args::from_slice(args);
        let (range, maybe_ones) = self.facts(&op, sort, &args);
        let constant_leaves = match op {
            Op::Const(_) => 1,
            Op::Ite => match (self[args[1]].constant_leaves, self[args[2]].constant_leaves) {
                (0, _) | (_, 0) => 0,
                (then, otherwise) => then.saturating_add(otherwise),
            },
            _ => 0,
        };
        let hash = args.iter().fold(self.hash_of(&op, sort), |hash, &a| mix(hash, self[a].hash));
        let (origin, label, negation) = (self.origin, None, None);
        let term = Term(self.nodes.len() as u32);
        if op == Op::Not {
            self.nodes[args[0].index()].negation = Some(term);
        }
        self.nodes.push(Node {
            op,
            sort,
            args,
            range,
            maybe_ones,
            constant_leaves,
            hash,
            origin,
            label,
            negation,
        });
        self.index.insert_unique(key, (key, term), |&(key, _)| key);
        term
    }

    fn hash_of(&self, op: &Op, sort: Sort) -> u128 {
        let (kind, detail) = match op {
            Op::Const(value) => (1, *value as u128),
            Op::Apply(symbol) => return self.symbols[symbol.index()].hash,
            Op::Named(name) => (2, name.0.into()),
            Op::Not => (3, 0),
            Op::And => (4, 0),
            Op::Ite => (5, 0),
            Op::Compare(comparison) => (6, *comparison as u128),
            Op::Sum { coefficients, constant } => {
                (7, coefficients.iter().fold(*constant as u128, |hash, &c| mix(hash, c as u128)))
            }
            Op::Binary(operator) => (8, *operator as u128),
            Op::Cast { bits, signed } => (9, u128::from(*bits) * 2 + u128::from(*signed)),
        };
        mix(mix(kind, sort.bits().into()), detail)
    }

    pub fn constant(&mut self, sort: Sort, value: i64) -> Term {
        self.verbatim(Op::Const(sort.wrap(value)), sort, &[])
    }

    pub fn int(&mut self, value: i64) -> Term {
        self.constant(Sort::Int, value)
    }

    pub fn bool(&mut self, value: bool) -> Term {
        let known = self.truths[usize::from(value)];
        let term = known.unwrap_or_else(|| self.constant(Sort::Bool, value.into()));
        *self.truths[usize::from(value)].insert(term)
    }

    pub fn value(&self, term: Term) -> Option<i64> {
        match self[term].op {
            Op::Const(value) => Some(value),
            _ => None,
        }
    }

    pub fn is_true(&self, term: Term) -> bool {
        self.value(term) == Some(1)
    }

    pub fn is_false(&self, term: Term) -> bool {
        self.value(term) == Some(0)
    }

    /// The symbol with this key, which `describe` makes on first use.
    pub fn declare(&mut self, key: &str, describe: impl FnOnce() -> Symbol) -> SymbolId {
        if let Some(&id) = self.symbol_index.get(key) {
            return id;
        }
        let id = SymbolId(self.symbols.len() as u32);
        self.symbols.push(Declared { symbol: describe(), hash: hash_text(key) });
        self.symbol_index.insert(key.to_owned(), id);
        id
    }

    pub fn declared(&self, key: &str) -> Option<SymbolId> {
        self.symbol_index.get(key).copied()
    }

    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()].symbol
    }

    /// A new SSA variable.
    pub fn named(&mut self, name: String, value: Term) -> Term {
        let name = self.add_name(name);
        self.verbatim(Op::Named(name), self[value].sort, &[value])
    }

    /// Lets models call a term by a source name, if it has none yet.
    pub fn label(&mut self, term: Term, name: impl FnOnce() -> String) {
        if self[term].label.is_none() && !self[term].args.is_empty() {
            self.nodes[term.index()].label = Some(self.add_name(name()));
        }
    }

    fn add_name(&mut self, name: String) -> NameId {
        self.names.push(name);
        NameId(self.names.len() as u32 - 1)
    }

    /// What the source calls a term.
    pub fn name(&self, term: Term) -> Option<&str> {
        match (&self[term].op, self[term].label) {
            (&Op::Named(name), _) | (_, Some(name)) => Some(&self.names[name.0 as usize]),
            (&Op::Apply(symbol), None) => Some(&self.symbol(symbol).name),
            _ => None,
        }
    }

    pub fn add_origin(&mut self, description: String, line: Option<SourceLine>) -> Origin {
        self.origins.push((description, line));
        Origin(self.origins.len() as u32 - 1)
    }

    /// New terms come from this line from now on. Returns the line that they came from before.
    pub fn set_origin(&mut self, origin: Option<Origin>) -> Option<Origin> {
        std::mem::replace(&mut self.origin, origin)
    }

    pub fn describe(&self, origin: Origin) -> &str {
        &self.origins[origin.0 as usize].0
    }

    pub fn source_line(&self, origin: Origin) -> Option<&SourceLine> {
        self.origins[origin.0 as usize].1.as_ref()
    }

    /// The cone of influence: the roots and all the terms that they are made of, operands first.
    pub fn cone(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        let mut pending: Vec<Term> = roots.into_iter().collect();
        let mut is_seen = vec![false; pending.iter().max().map_or(0, |last| last.index() + 1)];
        let mut cone = Vec::new();
        while let Some(term) = pending.pop() {
            if !std::mem::replace(&mut is_seen[term.index()], true) {
                cone.push(term);
                pending.extend(&self[term].args);
            }
        }
        cone.sort_unstable();
        cone
    }
}

struct Declared {
    symbol: Symbol,
    hash: u128,
}

/// Adds a word to a hash. It is wide enough that equal hashes can stand for equal terms.
pub fn mix(hash: u128, word: u128) -> u128 {
    const ODD: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
    let mut mixed = hash.wrapping_mul(ODD).rotate_left(47) ^ word;
    for _ in 0..2 {
        mixed = (mixed ^ mixed >> 67).wrapping_add(ODD).wrapping_mul(ODD);
    }
    mixed ^ mixed >> 61
}

pub fn hash_text(text: &str) -> u128 {
    let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u128::from(byte));
    text.as_bytes().chunks(16).fold(text.len() as u128, |hash, chunk| mix(hash, word(chunk)))
}
