//! Tests of an object's class, and what Java's types say about their answers.

use super::{Context, NULL};
use crate::ir::{Comparison, MethodKind, Program, Type, library};
use crate::symbolic::Side;
use crate::symbolic::heap::{Cell, Heap};
use crate::term::{Range, Term};

/// The `Class` object of each class has this id plus the class's own.
pub const CLASS_OBJECTS: i64 = 1 << 19;
/// Facts are stated for each pair of tests, so only this many take part.
const MOST_TESTS: usize = 24;

/// What the runs have asked about classes that are not known.
#[derive(Default)]
pub struct ClassTests {
    /// A class, and the type that it was tested against.
    tests: Vec<(Term, Type)>,
    literals: Vec<Type>,
    /// Under a condition, a reference in a heap is null or has a type.
    typed: Vec<(Term, Heap, Term, Type)>,
}

/// Whether no class but the type itself is a subtype of it.
pub fn has_one_class(program: &Program, ty: &Type) -> bool {
    match ty {
        Type::Array(element) => element.is_primitive() || has_one_class(program, element),
        Type::Class(name) => program.class(name).map_or(library::is_final(name), |it| it.is_final),
        _ => false,
    }
}

impl Context<'_> {
    /// Whether a class, given as a term that is no `Ite`, is a subtype of `ty`.
    pub(in crate::symbolic) fn is_subclass(&mut self, class: Term, ty: &Type) -> Term {
        let program = self.declarations();
        let own = self.terms.value(class).and_then(|id| self.class_with_id(id));
        if let Some(answer) = own.and_then(|own| program.is_subtype(own, ty)) {
            return self.terms.bool(answer);
        }
        if has_one_class(program, ty) {
            let only = self.class_id(ty);
            return self.terms.equal(class, only);
        }
        let (key, name) = (format!("subtype {ty:?}"), format!("instanceof {ty}"));
        let answer = self.construct(&key, &name, Range::new(0, 1), &[class]);
        self.typed(answer, &Type::Boolean)
    }

    /// As `is_subclass`, and records the test so that `class_facts` relates it to the others.
    pub(in crate::symbolic) fn test_class(&mut self, class: Term, ty: &Type) -> Term {
        let (answer, test) = (self.is_subclass(class, ty), (class, ty.clone()));
        let tests = &mut self.class_tests.tests;
        if self.terms.value(answer).is_none() && tests.len() < MOST_TESTS && !tests.contains(&test)
        {
            tests.push(test);
        }
        answer
    }

    pub(in crate::symbolic) fn class_object(&mut self, class: Term) -> Term {
        self.terms.scale(class, 1, CLASS_OBJECTS)
    }

    pub(in crate::symbolic) fn class_literal(&mut self, ty: &Type) -> Term {
        if !self.class_tests.literals.contains(ty) {
            self.class_tests.literals.push(ty.clone());
        }
        let class = self.class_id(ty);
        self.class_object(class)
    }

    /// Records a value's static type before it is stored where that is lost, as in a list.
    pub(in crate::symbolic) fn note_type(
        &mut self,
        when: Term,
        heap: Heap,
        value: Term,
        ty: &Type,
    ) {
        if self.tracks_escapes && self.class_tests.typed.len() < MOST_TESTS {
            self.class_tests.typed.push((when, heap, value, ty.clone()));
        }
    }

    /// The types against which some class that is not known has been tested, and the class literals.
    pub(in crate::symbolic) fn tested_types(&self) -> impl Iterator<Item = &Type> {
        self.class_tests.tests.iter().map(|(_, ty)| ty).chain(&self.class_tests.literals)
    }

    /// True of every run, by the hierarchy of classes and the declared types.
    pub(in crate::symbolic) fn class_facts(&mut self) -> Vec<Term> {
        let (tests, program) = (self.class_tests.tests.clone(), self.declarations());
        let mut facts = Vec::new();
        for (class, ty) in &tests {
            let is_one = self.is_subclass(*class, ty);
            for (_, other) in tests.iter().filter(|(own, other)| own == class && other != ty) {
                let is_other = self.is_subclass(*class, other);
                if program.is_subtype(ty, other) == Some(true) {
                    facts.push(self.terms.implies(is_one, is_other));
                } else if exclude_each_other(program, ty, other) {
                    let both = self.terms.and(is_one, is_other);
                    facts.push(self.terms.not(both));
                }
            }
            for literal in self.class_tests.literals.clone() {
                let exact = self.class_id(&literal);
                let (is_it, answer) =
                    (self.terms.equal(*class, exact), self.is_subclass(exact, ty));
                let agrees = self.terms.equal(is_one, answer);
                facts.push(self.terms.implies(is_it, agrees));
            }
        }
        let mut types: Vec<Type> = Vec::new();
        for ty in self.tested_types() {
            types.extend((!types.contains(ty)).then(|| ty.clone()));
        }
        for (when, heap, value, declared) in self.typed_values() {
            for ty in types.iter().filter(|ty| program.is_subtype(&declared, ty) == Some(true)) {
                let at = self.location(Cell::Class, value);
                let class = self.read(heap, at);
                let exists = self.terms.compare_with(Comparison::Ne, value, NULL);
                let (applies, fits) = (self.terms.and(when, exists), self.is_subclass(class, ty));
                facts.push(self.terms.implies(applies, fits));
            }
        }
        facts
    }

    /// The entry's parameters, and the values that `note_type` was told of.
    fn typed_values(&mut self) -> Vec<(Term, Heap, Term, Type)> {
        let entry = self.programs[0].method(self.entry);
        let locals = entry.locals.iter().skip((entry.kind == MethodKind::Constructor).into());
        let (always, heap) = (self.terms.bool(true), self.initial_heap(Side::Original));
        let parameters = self.parameters.iter().zip(locals).filter(|(_, it)| it.ty.is_reference());
        let parameters = parameters.map(|(&value, local)| (always, heap, value, local.ty.clone()));
        parameters.chain(self.class_tests.typed.iter().cloned()).collect()
    }
}

/// Whether no object has both types.
fn exclude_each_other(program: &Program, a: &Type, b: &Type) -> bool {
    let is_class = |ty: &Type| match ty {
        Type::Class(name) => match program.class(name) {
            Some(class) => !class.is_interface,
            None => library::is_interface(name) == Some(false),
        },
        _ => false,
    };
    let is_unrelated =
        [(a, b), (b, a)].iter().all(|(x, y)| program.is_subtype(x, y) == Some(false));
    let is_array_and_class =
        |x: &Type, y: &Type| matches!((x, y), (Type::Array(_), Type::Class(_)));
    is_unrelated
        && (is_class(a) && is_class(b)
            || [a, b].iter().any(|ty| has_one_class(program, ty))
            || is_array_and_class(a, b)
            || is_array_and_class(b, a))
}
