//! Terms as text, in the notation of the paper's Figure 1.

use super::{Op, Sort, Term, Terms};

impl Terms {
    /// The term, with each operand that has a name shown by it. Parts deeper than `depth` are
    /// shown as `...`, since a graph written out as a tree can be exponentially long.
    pub fn show(&self, term: Term, depth: u32) -> String {
        let node = &self[term];
        let operand = |n: usize| self.show_operand(node.args[n], depth);
        let list = || {
            let shown = node.args.iter().map(|&arg| match self[arg].sort {
                Sort::Bool => self.show_operand(arg, depth),
                _ => self.show_value(arg, depth.saturating_sub(1)),
            });
            shown.collect::<Vec<_>>().join(", ")
        };
        match &node.op {
            Op::Const(value) if node.sort == Sort::Bool => (*value != 0).to_string(),
            Op::Const(value) => value.to_string(),
            Op::Named(_) => self.name(term).unwrap_or_default().to_owned(),
            Op::Apply(symbol) if node.args.is_empty() => self.symbol(*symbol).name.clone(),
            _ if depth == 0 => "...".to_owned(),
            Op::Apply(symbol) => format!("{}({})", self.symbol(*symbol).name, list()),
            Op::Not => match self.disjuncts(term) {
                Some(parts) => parts.map(|part| self.show_operand(part, depth)).join(" or "),
                None => format!("not {}", operand(0)),
            },
            Op::And => format!("{} and {}", operand(0), operand(1)),
            Op::Ite => format!("Phi({})", list()),
            Op::Compare(op) => format!("{} {} {}", operand(0), op.symbol(), operand(1)),
            Op::Binary(op) => format!("{} {} {}", operand(0), op.symbol(), operand(1)),
            Op::Cast { bits, signed } => {
                let ty = match (bits, signed, node.sort) {
                    (_, _, Sort::Long) => "long",
                    (8, _, _) => "byte",
                    (16, true, _) => "short",
                    (16, false, _) => "char",
                    _ => "int",
                };
                format!("({ty}) {}", operand(0))
            }
            Op::Sum { coefficients, constant } => {
                let parts = coefficients.iter().enumerate().map(|(n, &c)| (c.into(), operand(n)));
                show_sum(parts, (*constant).into())
            }
        }
    }

    /// The term's name if it has one, else the term.
    pub fn show_value(&self, term: Term, depth: u32) -> String {
        match (&self[term].op, self.name(term)) {
            (Op::Apply(_), _) | (_, None) => self.show(term, depth),
            (_, Some(name)) => name.to_owned(),
        }
    }

    fn show_operand(&self, term: Term, depth: u32) -> String {
        let text = self.show_value(term, depth.saturating_sub(1));
        let stands_alone = matches!(self[term].op, Op::Const(_) | Op::Ite);
        if stands_alone || self.name(term).is_some() { text } else { format!("({text})") }
    }

    /// `a` and `b` of `not (not a and not b)`.
    fn disjuncts(&self, negation: Term) -> Option<[Term; 2]> {
        let both = &self[self[negation].args[0]];
        let negated = |n: usize| {
            let part = &self[both.args[n]];
            (part.op == Op::Not).then(|| part.args[0])
        };
        if both.op == Op::And { Some([negated(0)?, negated(1)?]) } else { None }
    }
}

/// `2 * a - b + 1`.
fn show_sum(parts: impl IntoIterator<Item = (i128, String)>, constant: i128) -> String {
    let mut text = String::new();
    let mut push = |is_negative: bool, part: String| {
        text += match (text.is_empty(), is_negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        text += &part;
    };
    let mut is_empty = true;
    for (coefficient, name) in parts {
        is_empty = false;
        match coefficient.unsigned_abs() {
            1 => push(coefficient < 0, name),
            factor => push(coefficient < 0, format!("{factor} * {name}")),
        }
    }
    if constant != 0 || is_empty {
        push(constant < 0, constant.unsigned_abs().to_string());
    }
    text
}
