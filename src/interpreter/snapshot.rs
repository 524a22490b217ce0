//! Turns values in a heap into plain data, and compares that data.
//!
//! In a snapshot [`Datum::Mock`] stands for any value that is not known, and differs from nothing.

use super::heap::{self, Heap, Kind, Layout, NULL, UNKNOWN, Word};
use super::{Datum, Exception, Message, Root};
use crate::ir::{FieldId, Program, Type};

/// Beyond these, the rest of a value is not known.
const MOST_VALUES: usize = 1 << 20;
const DEEPEST: usize = 200;

pub struct Snapshot<'a> {
    program: &'a Program,
    heap: &'a Heap,
    /// The objects to show as aliases, and not by value.
    roots: &'a [(Word, Root)],
    /// The objects that contain the value at hand.
    path: Vec<Word>,
    values: usize,
}

impl<'a> Snapshot<'a> {
    pub fn new(program: &'a Program, heap: &'a Heap, roots: &'a [(Word, Root)]) -> Self {
        Snapshot { program, heap, roots, path: Vec::new(), values: 0 }
    }

    pub fn value(&mut self, value: Word, ty: &Type) -> Datum {
        self.value_in(None, value, ty)
    }

    /// The value that a root holds, which is no alias of that root itself.
    pub fn value_in(&mut self, place: Option<Root>, value: Word, ty: &Type) -> Datum {
        self.values += 1;
        match ty {
            _ if value == UNKNOWN => Datum::Mock,
            Type::Boolean => Datum::Boolean(value != 0),
            Type::Float | Type::Double => Datum::Real(heap::real(value)),
            Type::Byte | Type::Short | Type::Char | Type::Int | Type::Long => Datum::Integer(value),
            _ if value == NULL => Datum::Null,
            Type::Null | Type::Class(_) | Type::Array(_) | Type::Void | Type::Unknown => {
                match self.roots.iter().find(|(object, _)| *object == value) {
                    Some((_, root)) if Some(*root) != place => Datum::Alias(*root),
                    _ => self.object(value, ty),
                }
            }
        }
    }

    fn object(&mut self, object: Word, declared: &Type) -> Datum {
        if self.values > MOST_VALUES || self.path.len() > DEEPEST || self.path.contains(&object) {
            return Datum::Mock;
        }
        let heap = self.heap;
        let typed = |datum| match heap.type_of(object) {
            own if own == *declared => datum,
            own => Datum::Typed(own, Box::new(datum)),
        };
        self.path.push(object);
        let datum = match heap.kind(object) {
            Kind::Null | Kind::Mock(_) | Kind::Class(_) => Datum::Mock,
            Kind::String(text, _) => Datum::Text(text.to_vec()),
            Kind::Builder(_, index) => typed(Datum::Text(heap.builders[*index].clone())),
            Kind::Boxed(primitive, _) => typed(self.value(heap.load(object, 0), primitive)),
            Kind::Array(_) if heap.span(object).len() > MOST_VALUES => Datum::Mock,
            Kind::Array(element) => {
                let elements = heap.contents(object).iter().map(|one| self.value(*one, element));
                typed(Datum::Array(elements.collect()))
            }
            Kind::Instance(layout) => self.instance(object, layout),
        };
        self.path.pop();
        datum
    }

    fn instance(&mut self, object: Word, layout: &Layout) -> Datum {
        let class = layout.class.clone();
        if layout.is_enum {
            let ordinal = usize::try_from(self.heap.load(object, Layout::ORDINAL));
            return ordinal.map_or(Datum::Mock, |ordinal| Datum::Enum { class, ordinal });
        }
        let (heap, program) = (self.heap, self.program);
        let field = |(cell, id)| (id, self.value(heap.load(object, cell), &program.field(id).ty));
        let fields = layout.cells().map(field).collect();
        if !layout.is_throwable {
            return Datum::Object { class, fields };
        }
        let [message, cause, is_raised] =
            [Layout::MESSAGE, Layout::CAUSE, Layout::IS_RAISED].map(|it| heap.load(object, it));
        let message = match heap.text(message) {
            _ if !layout.keeps_jdk_methods => Message::Unknown,
            _ if is_raised == 1 => Message::OfTheJdk,
            Some(text) => Message::Written(text.to_vec()),
            None if message == NULL => Message::Absent,
            None => Message::Unknown,
        };
        let cause = match layout.keeps_jdk_methods {
            true => self.value(cause, &Type::class("java.lang.Throwable")),
            false => Datum::Mock,
        };
        Datum::Exception(Box::new(Exception { class, message, cause, fields }))
    }
}

/// Whether two snapshots surely differ. Reals within `tolerance` of each other, relatively, do not.
pub fn differ(a: &Datum, b: &Datum, tolerance: f64) -> bool {
    match (a, b) {
        (Datum::Mock, _) | (_, Datum::Mock) => false,
        (Datum::Real(a), Datum::Real(b)) => {
            let is_same = a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan());
            let is_near = (a - b).abs() < tolerance * a.abs().min(b.abs());
            !is_same && !is_near
        }
        (Datum::Array(a), Datum::Array(b)) => any_differ(a, b, tolerance),
        (Datum::Typed(x, a), Datum::Typed(y, b)) => x != y || differ(a, b, tolerance),
        (Datum::Object { class: x, fields: a }, Datum::Object { class: y, fields: b }) => {
            x != y || fields_differ(a, b, tolerance)
        }
        (Datum::Exception(a), Datum::Exception(b)) => {
            a.class != b.class
                || a.message.differs_from(&b.message)
                || differ(&a.cause, &b.cause, tolerance)
                || fields_differ(&a.fields, &b.fields, tolerance)
        }
        _ => a != b,
    }
}

impl Message {
    /// Whether they surely differ, and the program wrote one of them.
    pub fn differs_from(&self, other: &Message) -> bool {
        match (self, other) {
            (Message::Written(text), Message::OfTheJdk)
            | (Message::OfTheJdk, Message::Written(text)) => !may_be_of_the_jdk(text),
            (Message::Written(_), Message::Written(_) | Message::Absent)
            | (Message::Absent, Message::Written(_)) => self != other,
            _ => false,
        }
    }
}

/// A program may word its message just as the JDK does.
fn may_be_of_the_jdk(text: &[u16]) -> bool {
    const PHRASES: [&str; 14] = [
        "/ by zero",
        "Cannot ",
        " cannot be cast to ",
        " out of bounds for ",
        "ndex out of range: ",
        "For input string: ",
        ", length ",
        ",length ",
        " overflow",
        "arraycopy: ",
        "count is negative: ",
        "Value out of range. ",
        "empty String",
        "fromIndex(",
    ];
    let text = String::from_utf16_lossy(text);
    // A negative length is given as a bare number, and what cannot be stored by its class.
    let is_bare = text.parse::<i64>().is_ok() || text.starts_with("java.");
    is_bare || PHRASES.iter().any(|phrase| text.contains(phrase))
}

pub fn any_differ(a: &[Datum], b: &[Datum], tolerance: f64) -> bool {
    a.len() != b.len() || a.iter().zip(b).any(|(a, b)| differ(a, b, tolerance))
}

/// Only fields that both have count: a rewritten class may have more.
pub fn fields_differ(a: &[(FieldId, Datum)], b: &[(FieldId, Datum)], tolerance: f64) -> bool {
    a.iter().any(|(id, a)| b.iter().any(|(other, b)| id == other && differ(a, b, tolerance)))
}

/// Whether a value could be made again from its snapshot.
pub fn is_known(datum: &Datum) -> bool {
    !datum.contains(&|part| matches!(part, Datum::Mock | Datum::Exception(_)))
}

impl Datum {
    /// Whether this value or any part of it passes the test.
    pub fn contains(&self, test: &impl Fn(&Datum) -> bool) -> bool {
        test(self)
            || match self {
                Datum::Array(elements) => elements.iter().any(|part| part.contains(test)),
                Datum::Object { fields, .. } => fields.iter().any(|(_, part)| part.contains(test)),
                Datum::Typed(_, inner) => inner.contains(test),
                Datum::Exception(exception) => {
                    exception.cause.contains(test)
                        || exception.fields.iter().any(|(_, part)| part.contains(test))
                }
                _ => false,
            }
    }

    /// Makes the message of each exception in this value unknown.
    pub(super) fn forget_messages(&mut self) {
        match self {
            Datum::Array(elements) => elements.iter_mut().for_each(Datum::forget_messages),
            Datum::Object { fields, .. } => fields.iter_mut().for_each(|it| it.1.forget_messages()),
            Datum::Typed(_, inner) => inner.forget_messages(),
            Datum::Exception(exception) => {
                exception.message = Message::Unknown;
                exception.cause.forget_messages();
                exception.fields.iter_mut().for_each(|it| it.1.forget_messages());
            }
            _ => {}
        }
    }
}
