//! The assertions that a value is what the original gave.

use super::writer::MethodWriter;
use super::{JunitVersion, literal};
use crate::interpreter::{Datum, Exception, Message, differ, is_builder};
use crate::ir::{FieldId, Type};

/// JVMs may round `Math.sin` and its like differently, so a real with more digits than this is
/// compared with a tolerance, unless a mutant comes that close.
const EXACT_DIGITS: usize = 12;
const TOLERANCE: f64 = 1e-10;

/// A value that the original leaves, and what mutants leave in the same place.
pub struct Expected<'a> {
    pub datum: &'a Datum,
    pub in_mutants: Vec<&'a Datum>,
}

impl<'a> Expected<'a> {
    /// The same part of each value.
    fn part(&self, datum: &'a Datum, of: impl Fn(&'a Datum) -> Option<&'a Datum>) -> Expected<'a> {
        Expected {
            datum,
            in_mutants: self.in_mutants.iter().filter_map(|in_mutant| of(in_mutant)).collect(),
        }
    }

    /// Whether some mutant leaves another value.
    pub fn is_contested(&self) -> bool {
        self.in_mutants.iter().any(|in_mutant| differ(self.datum, in_mutant, 0.0))
    }

    /// Whether one `assertArrayEquals` says all that there is to say.
    fn is_flat(&self, ty: &Type) -> bool {
        fn is_flat(datum: &Datum, ty: &Type) -> bool {
            match datum {
                Datum::Null | Datum::Boolean(_) | Datum::Integer(_) | Datum::Enum { .. } => true,
                Datum::Real(value) => !is_long(*value, ty),
                Datum::Text(_) => !is_builder(ty),
                Datum::Array(items) => {
                    ty.element().is_some_and(|ty| items.iter().all(|it| is_flat(it, ty)))
                }
                Datum::Object { .. }
                | Datum::Typed(..)
                | Datum::Mock
                | Datum::Alias(_)
                | Datum::Exception(_) => false,
            }
        }
        let holds_alias = |in_mutant: &&Datum| matches!(in_mutant, Datum::Array(items) if items.iter().any(|it| matches!(it, Datum::Alias(_))));
        is_flat(self.datum, ty) && !self.in_mutants.iter().any(holds_alias)
    }
}

fn is_long(value: f64, ty: &Type) -> bool {
    *ty == Type::Double && format!("{value:e}").find('e').is_some_and(|end| end > EXACT_DIGITS + 2)
}

impl MethodWriter<'_> {
    pub fn assertion(&mut self, name: &'static str, arguments: &[&str]) {
        self.assertions.insert(name);
        self.lines.push(format!("{name}({});", arguments.join(", ")));
    }

    /// `actual` is an expression of type `ty`, without effects. `wish` names a variable for it.
    pub fn expect(
        &mut self,
        actual: &str,
        ty: &Type,
        expected: &Expected,
        wish: &str,
    ) -> Result<(), String> {
        self.expect_no_alias(actual, expected);
        match expected.datum {
            // The interpreter does not know this value.
            Datum::Mock => {}
            Datum::Null => self.assertion("assertNull", &[actual]),
            Datum::Boolean(true) if ty.is_primitive() => self.assertion("assertTrue", &[actual]),
            Datum::Boolean(false) if ty.is_primitive() => self.assertion("assertFalse", &[actual]),
            Datum::Real(value)
                if is_long(*value, ty) && !comes_close(*value, &expected.in_mutants) =>
            {
                let delta = format!("{:.0e}", value.abs() * TOLERANCE);
                self.assertion("assertEquals", &[&format!("{value:?}"), actual, &delta]);
            }
            // JUnit 4 compares reals only with a tolerance, which does not tell the zeros apart.
            Datum::Real(_) if ty.is_primitive() && self.version == JunitVersion::Four => {
                let value = self.value(expected.datum, ty, wish)?;
                let [value, actual] = [&*value, actual].map(|it| format!("(Object) ({it})"));
                self.assertion("assertEquals", &[&value, &actual]);
            }
            Datum::Text(text) if is_builder(ty) => {
                self.assertion(
                    "assertEquals",
                    &[&literal::string(text), &member(actual, ".toString()")],
                );
            }
            Datum::Boolean(_)
            | Datum::Integer(_)
            | Datum::Real(_)
            | Datum::Text(_)
            | Datum::Enum { .. } => {
                let value = self.value(expected.datum, ty, wish)?;
                self.assertion("assertEquals", &[&value, actual]);
            }
            Datum::Alias(_) => {
                let root = self.value(expected.datum, ty, wish)?;
                self.assertion("assertSame", &[&root, actual]);
            }
            Datum::Typed(own, inner) => {
                let actual = self.narrow(actual, own, wish)?;
                self.expect(&actual, own, &expected.part(inner, untyped), wish)?;
            }
            Datum::Array(_) if expected.is_flat(ty) && self.type_name(ty).is_some() => {
                let value = self.value(expected.datum, ty, wish)?;
                if self.version == JunitVersion::Four
                    && matches!(ty.element(), Some(Type::Float | Type::Double))
                {
                    self.assertion(
                        "assertTrue",
                        &[&format!("java.util.Arrays.equals({value}, {actual})")],
                    );
                } else {
                    self.assertion("assertArrayEquals", &[&value, actual]);
                }
            }
            Datum::Array(items) => self.expect_elements(actual, ty, items, expected, wish)?,
            Datum::Exception(exception) => {
                let own = Type::Class(exception.class.clone());
                let variable = self.narrow(actual, &own, wish)?;
                self.expect_exception(&variable, exception, expected)?;
            }
            Datum::Object { class, fields } => {
                let is_other = |in_mutant: &&Datum| !matches!(in_mutant, Datum::Object { class: own, .. } if own == class);
                let own = Type::Class(class.clone());
                let variable = if own != *ty || expected.in_mutants.iter().any(is_other) {
                    self.narrow(actual, &own, wish)?
                } else {
                    self.named(actual, ty, wish)
                };
                // javac may leave out the field for an inner class's outer object.
                for (id, datum) in fields.iter().filter(|(id, _)| !self.program.field(*id).is_outer)
                {
                    let same_part = |in_mutant| field_of(in_mutant, *id);
                    let (actual, field) =
                        (self.read(Some((&variable, class)), *id)?, self.program.field(*id));
                    self.expect(&actual, &field.ty, &expected.part(datum, same_part), &field.name)?;
                }
            }
        }
        Ok(())
    }

    /// Asserts only what a mutant changes, so that rewording another message breaks no test.
    pub fn expect_exception(
        &mut self,
        variable: &str,
        exception: &Exception,
        expected: &Expected,
    ) -> Result<(), String> {
        let throwable = Type::class("java.lang.Throwable");
        let inherited = match self.type_name(&Type::Class(exception.class.clone())) {
            Some(_) => variable.to_owned(),
            None => self.cast(&throwable, variable),
        };
        let message = member(&inherited, ".getMessage()");
        let in_mutants = expected
            .in_mutants
            .iter()
            .filter_map(|in_mutant| Some(&exception_of(in_mutant)?.message));
        let mut in_mutants =
            in_mutants.filter(|in_mutant| in_mutant.differs_from(&exception.message)).peekable();
        match &exception.message {
            _ if in_mutants.peek().is_none() => {}
            Message::Written(text) => {
                self.assertion("assertEquals", &[&literal::string(text), &message]);
            }
            Message::Absent => self.assertion("assertNull", &[&message]),
            Message::OfTheJdk | Message::Unknown => {
                for in_mutant in in_mutants {
                    let Message::Written(text) = in_mutant else { continue };
                    self.assertion("assertNotEquals", &[&literal::string(text), &message]);
                }
            }
        }
        let cause =
            expected.part(&exception.cause, |in_mutant| Some(&exception_of(in_mutant)?.cause));
        if cause.is_contested() {
            self.expect(&member(&inherited, ".getCause()"), &throwable, &cause, "cause")?;
        }
        for (id, datum) in &exception.fields {
            let (field, part) =
                (self.program.field(*id), expected.part(datum, |it| field_of(it, *id)));
            if part.is_contested() && !field.is_outer {
                let actual = self.read(Some((variable, &exception.class)), *id)?;
                self.expect(&actual, &field.ty, &part, &field.name)?;
            }
        }
        Ok(())
    }

    fn expect_elements(
        &mut self,
        actual: &str,
        ty: &Type,
        items: &[Datum],
        expected: &Expected,
        wish: &str,
    ) -> Result<(), String> {
        let array = match self.type_name(ty) {
            Some(_) => self.named(actual, ty, wish),
            None => {
                let objects = Type::Array(Type::class("java.lang.Object").into());
                self.declare(wish, &objects, &self.cast(&objects, actual))
            }
        };
        self.assertion("assertEquals", &[&items.len().to_string(), &format!("{array}.length")]);
        let element = ty.element().unwrap_or(&Type::Unknown);
        items.iter().enumerate().try_for_each(|(index, item)| {
            let same_part = |in_mutant| element_of(in_mutant, index);
            self.expect(
                &format!("{array}[{index}]"),
                element,
                &expected.part(item, same_part),
                "element",
            )
        })
    }

    /// A mutant may give an input itself where the original gives a copy.
    pub fn expect_no_alias(&mut self, actual: &str, Expected { datum, in_mutants }: &Expected) {
        if matches!(datum, Datum::Null | Datum::Alias(_) | Datum::Mock) {
            return;
        }
        for (root, variable) in self.roots.clone() {
            if variable != actual && in_mutants.contains(&&Datum::Alias(root)) {
                self.assertion("assertNotSame", &[&variable, actual]);
            }
        }
    }

    /// Asserts a value's class, and gives a variable of that type.
    fn narrow(&mut self, actual: &str, own: &Type, wish: &str) -> Result<String, String> {
        self.assertion("assertEquals", &[&self.class_object(own)?, &member(actual, ".getClass()")]);
        Ok(self.declare(wish, own, &self.cast(own, actual)))
    }

    /// The expression itself if it is a variable.
    fn named(&mut self, actual: &str, ty: &Type, wish: &str) -> String {
        if actual.contains(['.', '[', '(']) {
            self.declare(wish, ty, actual)
        } else {
            actual.into()
        }
    }
}

fn untyped(datum: &Datum) -> Option<&Datum> {
    if let Datum::Typed(_, inner) = datum { Some(inner) } else { None }
}

fn field_of(datum: &Datum, id: FieldId) -> Option<&Datum> {
    let fields = match datum {
        Datum::Object { fields, .. } => fields,
        _ => &exception_of(datum)?.fields,
    };
    fields.iter().find(|(own, _)| *own == id).map(|(_, value)| value)
}

fn exception_of(datum: &Datum) -> Option<&Exception> {
    if let Datum::Exception(exception) = datum { Some(exception) } else { None }
}

fn element_of(datum: &Datum, index: usize) -> Option<&Datum> {
    if let Datum::Array(items) = datum { items.get(index) } else { None }
}

fn comes_close(value: f64, in_mutants: &[&Datum]) -> bool {
    let is_close =
        |other: f64| other != value && (other - value).abs() <= 4.0 * TOLERANCE * value.abs();
    in_mutants.iter().any(|in_mutant| matches!(in_mutant, Datum::Real(other) if is_close(*other)))
}

/// A cast binds less tightly than the dot.
fn member(object: &str, member: &str) -> String {
    if object.starts_with('(') {
        format!("({object}){member}")
    } else {
        format!("{object}{member}")
    }
}
