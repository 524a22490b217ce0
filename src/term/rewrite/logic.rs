//! Rules for booleans and for choices.

use crate::term::{Op, Sort, Term, Terms};

/// How far below a conjunction the rules look for a repeated or opposite operand.
const LOOK_DEPTH: u32 = 3;

impl Terms {
    pub fn not(&mut self, a: Term) -> Term {
        match self[a].op {
            Op::Const(value) => self.bool(value == 0),
            Op::Not => self[a].args[0],
            _ => self.verbatim(Op::Not, Sort::Bool, &[a]),
        }
    }

    pub fn and(&mut self, a: Term, b: Term) -> Term {
        for (given, other) in [(a, b), (b, a)] {
            match self.decide(other, given, LOOK_DEPTH) {
                Some(true) => return given,
                Some(false) => return self.bool(false),
                None => {}
            }
        }
        // a and not (a and c) = a and not c
        for (given, other) in [(a, b), (b, a)] {
            let Some([x, y]) = self.negated_conjuncts(other) else { continue };
            for (known, rest) in [(x, y), (y, x)] {
                if self.decide(known, given, 1) == Some(true) {
                    let rest = self.not(rest);
                    return self.and(given, rest);
                }
            }
        }
        // not (c and x) and not (c and not x) = not c: where two branches meet again
        if let (Some([p, q]), Some([r, s])) = (self.negated_conjuncts(a), self.negated_conjuncts(b))
        {
            for [c, x, d, y] in [[p, q, r, s], [p, q, s, r], [q, p, r, s], [q, p, s, r]] {
                if c == d && self.are_opposite(x, y) {
                    return self.not(c);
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
            Op::Const(value) => return if value != 0 { then } else { otherwise },
            Op::Not => return self.ite(self[condition].args[0], otherwise, then),
            _ => {}
        }
        let negated = self.not(condition);
        let (then, otherwise) = (self.given(then, condition), self.given(otherwise, negated));
        if then == otherwise {
            return then;
        }
        match (self[then].sort, self.value(then), self.value(otherwise)) {
            (Sort::Bool, Some(1), _) => self.or(condition, otherwise),
            (Sort::Bool, Some(_), _) => self.and(negated, otherwise),
            (Sort::Bool, _, Some(1)) => self.or(negated, then),
            (Sort::Bool, _, Some(_)) => self.and(condition, then),
            (sort, ..) => self.verbatim(Op::Ite, sort, &[condition, then, otherwise]),
        }
    }

    /// The term as it is where `fact` holds, if that settles its outermost choices.
    pub fn given(&mut self, mut term: Term, fact: Term) -> Term {
        while self[term].op == Op::Ite {
            let Some(truth) = self.decide(self[term].args[0], fact, 2) else { break };
            term = self[term].args[if truth { 1 } else { 2 }];
        }
        match self[term].sort {
            Sort::Bool => self.decide(term, fact, 2).map_or(term, |truth| self.bool(truth)),
            _ => term,
        }
    }

    /// Whether `question` holds wherever `fact` does, if their shape shows it.
    fn decide(&self, question: Term, fact: Term, depth: u32) -> Option<bool> {
        match (self.value(question), &self[fact].op) {
            (Some(value), _) => Some(value != 0),
            _ if question == fact => Some(true),
            _ if self.are_opposite(question, fact) => Some(false),
            (_, Op::And) if depth > 0 => {
                self[fact].args.iter().find_map(|&part| self.decide(question, part, depth - 1))
            }
            _ => None,
        }
    }

    pub fn are_opposite(&self, a: Term, b: Term) -> bool {
        let negates = |x: Term, y: Term| self[x].op == Op::Not && self[x].args[0] == y;
        negates(a, b) || negates(b, a)
    }

    fn negated_conjuncts(&self, term: Term) -> Option<[Term; 2]> {
        let inner = &self[*self[term].args.first().filter(|_| self[term].op == Op::Not)?];
        (inner.op == Op::And).then(|| [inner.args[0], inner.args[1]])
    }
}
