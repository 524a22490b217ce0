//! Rules for booleans and for choices.

use crate::term::{Op, Sort, Term, Terms};

/// How far below a conjunction the rules look for a repeated or opposite operand.
const LOOK_DEPTH: u32 = 3;

impl Terms {
    pub fn not(&mut self, a: Term) -> Term {
        match self[a].op {
            Op::Const(value) => self.bool(value == 0),
            Op::Not => rule!("!!p ≡ p", self[a].args[0]),
            _ => self[a].negation.unwrap_or_else(|| self.verbatim(Op::Not, Sort::Bool, &[a])),
        }
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        for (given, other) in [(a, b), (b, a)] {
            match self.decide(other, given, LOOK_DEPTH) {
                Some(true) => return rule!("p && q ≡ p, if p implies q", given),
                Some(false) => return rule!("p && q ≡ false, if p implies !q", self.bool(false)),
                None => {}
            }
        }
        for (given, other) in [(a, b), (b, a)] {
            let Some([x, y]) = self.negated_conjuncts(other) else { continue };
            for (known, rest) in [(x, y), (y, x)] {
                if self.decide(known, given, 1) == Some(true) {
                    let rest = self.not(rest);
                    return rule!(
                        "p && !(q && r) ≡ p && !r, if p implies q",
                        self.and(given, rest)
                    );
                }
            }
        }
        // The path condition where the two branches of an `if` meet again has this shape.
        if let (Some([p, q]), Some([r, s])) = (self.negated_conjuncts(a), self.negated_conjuncts(b))
        {
            for [c, x, d, y] in [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]] {
                if c == d && self.are_opposite(x, y) {
                    return rule!("!(p && q) && !(p && !q) ≡ !p", self.not(c));
                }
            }
        }
        self.verbatim(Op::And, Sort::Bool, &self.ordered(a, b))
    }

    pub fn or(&mut self, a: Term, b: Term) -> Term {
        let (not_a, not_b) = (self.not(a), self.not(b));
        let neither = self.and(not_a, not_b);
        self.not(neither)
    }

    pub fn and_not(&mut self, a: Term, b: Term) -> Term {
        let not_b = self.not(b);
        self.and(a, not_b)
    }

    pub fn implies(&mut self, a: Term, b: Term) -> Term {
        let broken = self.and_not(a, b);
        self.not(broken)
    }

    pub fn all(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let start = self.bool(true);
        terms.into_iter().fold(start, |all, term| self.and(all, term))
    }

    pub fn any(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let start = self.bool(false);
        terms.into_iter().fold(start, |any, term| self.or(any, term))
    }

    pub fn ite(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        match self[condition].op {
            Op::Const(0) => return rule!("false ? x : y ≡ y", otherwise),
            Op::Const(_) => return rule!("true ? x : y ≡ x", then),
            Op::Not => {
                return rule!(
                    "!p ? x : y ≡ p ? y : x",
                    self.ite(self[condition].args[0], otherwise, then)
                );
            }
            _ => {}
        }
        let negated = self.not(condition);
        let (then, otherwise) = (self.given(then, condition), self.given(otherwise, negated));
        if then == otherwise {
            return rule!("p ? x : x ≡ x", then);
        }
        match (self[then].sort, self.value(then), self.value(otherwise)) {
            (Sort::Bool, Some(1), _) => {
                rule!("p ? true : q ≡ p || q", self.or(condition, otherwise))
            }
            (Sort::Bool, Some(_), _) => {
                rule!("p ? false : q ≡ !p && q", self.and(negated, otherwise))
            }
            (Sort::Bool, _, Some(1)) => rule!("p ? q : true ≡ !p || q", self.or(negated, then)),
            (Sort::Bool, _, Some(_)) => rule!("p ? q : false ≡ p && q", self.and(condition, then)),
            (sort, ..) => self.verbatim(Op::Ite, sort, &[condition, then, otherwise]),
        }
    }

    /// Simplifies the outermost choices of a term, for a place where `fact` is known to hold.
    pub fn given(&mut self, mut term: Term, fact: Term) -> Term {
        while matches!(self[term].op, Op::Ite) {
            let Some(truth) = self.decide(self[term].args[0], fact, 2) else { break };
            term = match truth {
                true => rule!("p ? x : y ≡ x, where p holds", self[term].args[1]),
                false => rule!("p ? x : y ≡ y, where !p holds", self[term].args[2]),
            };
        }
        match self[term].sort {
            Sort::Bool if self.value(term).is_none() => {
                self.decide(term, fact, 2).map_or(term, |truth| {
                    rule!("p ≡ true where p holds, and false where !p does", self.bool(truth))
                })
            }
            _ => term,
        }
    }

    /// Whether `question` holds wherever `fact` does, if their shape shows it.
    fn decide(&self, question: Term, fact: Term, depth: u32) -> Option<bool> {
        let node = &self[question];
        let opposites = match node.op {
            Op::Const(value) => return Some(value != 0),
            Op::Not => [Some(node.args[0]), node.negation],
            _ => [node.negation, None],
        };
        self.find_conjunct(question, opposites, fact, depth)
    }

    /// True if `fact` has `wanted` as a conjunct, and false if it has one of the opposites.
    fn find_conjunct(
        &self,
        wanted: Term,
        opposites: [Option<Term>; 2],
        fact: Term,
        depth: u32,
    ) -> Option<bool> {
        if fact == wanted || opposites.contains(&Some(fact)) {
            return Some(fact == wanted);
        }
        if depth == 0 || !matches!(self[fact].op, Op::And) {
            return None;
        }
        let mut parts = self[fact].args.iter();
        parts.find_map(|&part| self.find_conjunct(wanted, opposites, part, depth - 1))
    }

    pub fn are_opposite(&self, a: Term, b: Term) -> bool {
        self[a].negation == Some(b) || self[b].negation == Some(a)
    }

    fn negated_conjuncts(&self, term: Term) -> Option<[Term; 2]> {
        let inner = &self[*self[term].args.first().filter(|_| matches!(self[term].op, Op::Not))?];
        matches!(inner.op, Op::And).then(|| [inner.args[0], inner.args[1]])
    }
}
