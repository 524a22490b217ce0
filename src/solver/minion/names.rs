//! Names for a model's variables: the source's where there is one, legal in MINION, and distinct.

use rustc_hash::FxHashSet;

use crate::solver::flat::{Gate, IntId, Lit, Model};
use crate::term::{Op, Term, Terms};

/// A longer description of a term is no better than a number.
const LONGEST: usize = 40;

pub struct Names {
    bools: Vec<String>,
    ints: Vec<String>,
}

impl Names {
    pub fn new(model: &Model, terms: &Terms, start: Option<Lit>, with_ints: bool) -> Names {
        let mut taken = FxHashSet::default();
        let mut unique = |wish: String| {
            let mut candidates =
                (1..).map(|n| if n == 1 { wish.clone() } else { format!("{wish}_v{n}") });
            candidates.find(|name| taken.insert(name.clone())).unwrap_or_default()
        };
        let ints = model.ints.iter().enumerate().filter(|_| with_ints).map(|(n, var)| {
            let described = var.term.and_then(|term| describe(terms, term));
            unique(match described {
                Some(name) if var.role == "digit" => format!("{name}_digit{n}"),
                Some(name) => name,
                None => format!("{}{n}", var.role),
            })
        });
        let ints = ints.collect();
        let bools = model.bools.iter().enumerate().map(|(n, var)| {
            let role = match var.gate {
                _ if start.is_some_and(|start| start.var() == n) => {
                    return unique("start_here".into());
                }
                Gate::Free => "bit",
                Gate::And(..) => "both",
                Gate::Ite(..) => "choice_of",
                Gate::Atom(_) => "test",
            };
            let is_leaf =
                |&term: &Term| matches!(var.gate, Gate::Atom(_)) || terms.name(term).is_some();
            let described = var.term.filter(is_leaf).and_then(|term| describe(terms, term));
            unique(described.unwrap_or_else(|| format!("{role}{n}")))
        });
        Names { bools: bools.collect(), ints }
    }

    pub fn int(&self, id: IntId) -> &str {
        &self.ints[id.index()]
    }

    pub fn bool(&self, var: usize) -> &str {
        &self.bools[var]
    }

    /// As an operand: a name, `!` and a name, or a constant.
    pub fn lit(&self, lit: Lit) -> String {
        match lit {
            Lit::TRUE => "1".to_owned(),
            Lit::FALSE => "0".to_owned(),
            _ if lit.is_positive() => self.bools[lit.var()].clone(),
            _ => format!("!{}", self.bools[lit.var()]),
        }
    }
}

/// A term's name, or a short term in words: `i_1_lt_a_0`.
fn describe(terms: &Terms, term: Term) -> Option<String> {
    let has_own_name = terms.name(term).is_some() && !matches!(terms[term].op, Op::Apply(_));
    let text = terms.show_value(term, 3);
    if !has_own_name && (text.len() > LONGEST || text.contains("...")) {
        return terms.name(term).map(|name| legal(name) + "_" + &term.index().to_string());
    }
    Some(legal(&text))
}

fn legal(text: &str) -> String {
    let words = text.split([' ', '(', ')', ',']).filter(|word| !word.is_empty()).map(|word| {
        let spelt = match word {
            "<" => "lt",
            "<=" => "le",
            ">" => "gt",
            ">=" => "ge",
            "==" => "eq",
            "!=" => "ne",
            "+" => "plus",
            "-" => "minus",
            "*" => "times",
            "/" => "div",
            "%" => "rem",
            "&" => "and",
            "|" => "or",
            "^" => "xor",
            "<<" => "shl",
            ">>" => "shr",
            ">>>" => "ushr",
            _ => word,
        };
        spelt.replace('-', "minus").replace(|c: char| !c.is_ascii_alphanumeric(), "_")
    });
    let name = words.collect::<Vec<_>>().join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("v{name}") }
}
