//! Strings: a length and a character at each index, known for constants.

use super::{Executor, State};
use crate::ir::library::Function;
use crate::ir::{Comparison, Type};
use crate::symbolic::context::{NULL, STRING_CHAR, STRING_LENGTH};
use crate::term::{Sort, Term};

/// Two unknown strings are compared exactly up to this length, and opaquely past it.
const EXACT_PREFIX: i64 = 4;
/// How deep a choice among strings is followed to its constants.
const CHOICE_DEPTH: u32 = 16;

impl Executor<'_, '_> {
    pub(super) fn exact_on_string(
        &mut self,
        function: &Function,
        args: &[Term],
        types: &[&Type],
        state: &State,
    ) -> Option<Term> {
        let string = *args.first().filter(|_| function.has_receiver && types[0].is_string())?;
        Some(match (function.name, args) {
            ("toString", _) => string,
            ("length", _) => self.string_length(string),
            ("isEmpty", _) => {
                let length = self.string_length(string);
                self.cx.terms.compare_with(Comparison::Eq, length, 0)
            }
            ("equals", &[_, other]) => {
                let is_string = self.fits(other, types[1], &Type::string(), state);
                let same_text = self.for_each_choice(string, CHOICE_DEPTH, &mut |executor, a| {
                    executor.for_each_choice(other, CHOICE_DEPTH, &mut |executor, b| {
                        executor.same_text(a, b)
                    })
                });
                let exists = self.cx.terms.compare_with(Comparison::Ne, other, NULL);
                self.cx.terms.all([exists, is_string, same_text])
            }
            _ => return None,
        })
    }

    /// `Objects.equals` on two strings, two boxes or two enum constants of one type.
    pub(super) fn values_equal(&mut self, a: Term, b: Term, ty: &Type) -> Term {
        let is_same = match ty.unboxed() {
            Some(primitive) => {
                let [x, y] = [a, b].map(|reference| self.unboxed(reference, &primitive));
                self.cx.terms.equal(x, y)
            }
            None if ty.is_string() => self.for_each_choice(a, CHOICE_DEPTH, &mut |executor, a| {
                executor
                    .for_each_choice(b, CHOICE_DEPTH, &mut |executor, b| executor.same_text(a, b))
            }),
            None => self.cx.terms.bool(false),
        };
        let terms = &mut self.cx.terms;
        let [has_a, has_b] = [a, b].map(|it| terms.compare_with(Comparison::Ne, it, NULL));
        let (is_one, are_alike) = (terms.equal(a, b), terms.all([has_a, has_b, is_same]));
        terms.or(is_one, are_alike)
    }

    fn constant_text(&self, string: Term) -> Option<Vec<u16>> {
        Some(self.cx.string_with_id(self.cx.terms.value(string)?)?.to_vec())
    }

    pub(super) fn string_length(&mut self, string: Term) -> Term {
        self.for_each_choice(string, CHOICE_DEPTH, &mut |executor, string| {
            if let Some(text) = executor.constant_text(string) {
                return executor.cx.terms.int(text.len() as i64);
            }
            let symbol = executor.cx.length_symbol(STRING_LENGTH);
            executor.cx.terms.apply(symbol, &[string])
        })
    }

    pub(super) fn string_char(&mut self, string: Term, index: Term) -> Term {
        self.for_each_choice(string, CHOICE_DEPTH, &mut |executor, string| {
            let text = executor.constant_text(string).unwrap_or_default();
            let cx = &mut executor.cx;
            let units: Vec<Term> = text.iter().map(|&unit| cx.terms.int(unit.into())).collect();
            cx.choose_by_index(&units, index).unwrap_or_else(|| {
                // A bounded search limits numbers, not the characters of text.
                let limits = cx.limits.take();
                let symbol = cx.input_symbol(STRING_CHAR, "charAt".into(), &Type::Char, Sort::Int);
                cx.limits = limits;
                cx.terms.apply(symbol, &[string, index])
            })
        })
    }

    fn same_text(&mut self, a: Term, b: Term) -> Term {
        let known = self.constant_text(a).or(self.constant_text(b)).map(|text| text.len() as i64);
        let (length, other_length) = (self.string_length(a), self.string_length(b));
        let mut parts = vec![self.cx.terms.equal(length, other_length)];
        for index in 0..known.unwrap_or(EXACT_PREFIX) {
            let index = self.cx.terms.int(index);
            let (x, y) = (self.string_char(a, index), self.string_char(b, index));
            let terms = &mut self.cx.terms;
            let (is_inside, is_same) =
                (terms.compare(Comparison::Lt, index, length), terms.equal(x, y));
            parts.push(terms.implies(is_inside, is_same));
        }
        if known.is_none() {
            let pair = self.cx.terms.ordered(a, b);
            let same_rest = self.predicate("same rest of text", "String.equals", &pair);
            let is_short = self.cx.terms.compare_with(Comparison::Le, length, EXACT_PREFIX);
            let is_one_string = self.cx.terms.equal(a, b);
            parts.push(self.cx.terms.any([is_short, is_one_string, same_rest]));
        }
        self.cx.terms.all(parts)
    }
}
