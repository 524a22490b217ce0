//! What every object has: its text, equality and hash. Also `Objects`, `Enum` and `Throwable`.

use super::{Call, Returned, any_index, boxes, decimal};
use crate::interpreter::heap::{self, Fault, Kind, Layout, NULL, UNKNOWN, Word};
use crate::ir::Type;

pub fn run(call: &mut Call) -> Returned {
    let first = call.optional(0).unwrap_or(NULL);
    match call.function.name {
        "equals" => Ok(equals(call, first, call.args[1])?.into()),
        "hashCode" => hash_code(call, first, &call.types[0]),
        "hash" => hash_all(call, call.args, &Type::Null),
        "isNull" => Ok((first == NULL).into()),
        "nonNull" => Ok((first != NULL).into()),
        "toString" => {
            let text = call.shown(0)?;
            call.string(text)
        }
        "name" => known(call, call.heap().load(first, Layout::NAME)),
        "requireNonNull" => match call.optional(1) {
            Some(message) if first == NULL => {
                Err(Fault::RaiseWith("java.lang.NullPointerException", message))
            }
            _ => call.object(0),
        },
        "checkIndex" => (0..call.args[1]).contains(&first).then_some(first).ok_or_else(any_index),
        _ => call.missing(),
    }
}

pub fn throwable(call: &mut Call) -> Returned {
    let this = call.args[0];
    match (call.function.name, call.heap().kind(this)) {
        ("<init>", _) => construct(call),
        (name, Kind::Instance(layout)) if layout.keeps_jdk_methods => match name {
            "getMessage" => known(call, call.heap().load(this, Layout::MESSAGE)),
            "getCause" => Ok(call.heap().load(this, Layout::CAUSE)),
            "toString" => call.string(show(call, this, &call.types[0])?),
            _ => call.missing(),
        },
        _ => Err(call.inexact("this object")),
    }
}

fn construct(call: &mut Call) -> Returned {
    let (message, cause) = match (&call.args[1..], &call.types[1..]) {
        ([], _) => (NULL, NULL),
        (&[message, cause], _) => (message, cause),
        (&[message], [ty]) if ty.is_string() => (message, NULL),
        (&[NULL], [ty]) if ty.is_class("java.lang.Throwable") => (NULL, NULL),
        // The JDK puts words of its own around an index.
        _ if call.function.class.ends_with("IndexOutOfBoundsException") => (UNKNOWN, NULL),
        _ => {
            let (detail, ty) = (call.args[1], &call.types[1]);
            let is_cause = !ty.is_primitive() && is_throwable(call, detail);
            (call.string(show(call, detail, ty)?)?, if is_cause { detail } else { NULL })
        }
    };
    call.world.heap.store(call.args[0], Layout::MESSAGE, message);
    call.world.heap.store(call.args[0], Layout::CAUSE, cause);
    Ok(NULL)
}

fn is_throwable(call: &Call, object: Word) -> bool {
    let (own, throwable) = (call.heap().type_of(object), Type::class("java.lang.Throwable"));
    object != NULL && call.program.is_some_and(|it| it.is_subtype(&own, &throwable) == Some(true))
}

fn known(call: &Call, value: Word) -> Returned {
    if value == UNKNOWN { Err(call.inexact("a text that the JVM chooses")) } else { Ok(value) }
}

/// `String.valueOf`.
pub fn show(call: &Call, value: Word, ty: &Type) -> Result<Vec<u16>, Fault> {
    let heap = call.heap();
    let text = match (ty, heap.kind(value)) {
        (Type::Char, _) => return Ok(vec![value as u16]),
        (Type::Boolean, _) => (value != 0).to_string(),
        (Type::Byte | Type::Short | Type::Int | Type::Long, _) => value.to_string(),
        (Type::Float | Type::Double, _) => decimal::to_string(heap::real(value), ty),
        (_, Kind::Null) => "null".into(),
        (_, Kind::String(..) | Kind::Builder(..)) => {
            return Ok(heap.text(value).unwrap_or_default().to_vec());
        }
        (_, Kind::Boxed(primitive, _)) => return show(call, heap.load(value, 0), primitive),
        (_, Kind::Instance(layout)) if layout.keeps_jdk_methods && layout.is_enum => {
            return show(call, known(call, heap.load(value, Layout::NAME))?, ty);
        }
        (_, Kind::Instance(layout)) if layout.keeps_jdk_methods && is_throwable(call, value) => {
            let name = heap::utf16(&layout.class);
            return Ok(match heap.text(known(call, heap.load(value, Layout::MESSAGE))?) {
                Some(message) => [&name, &heap::utf16(": "), message].concat(),
                None => name,
            });
        }
        (_, Kind::Instance(_) | Kind::Array(_) | Kind::Mock(_) | Kind::Class(_)) => {
            return Err(call.inexact("an object with a `toString` or an identity hash of its own"));
        }
    };
    Ok(heap::utf16(&text))
}

/// `Objects.equals`.
pub fn equals(call: &mut Call, a: Word, b: Word) -> Result<bool, Fault> {
    let heap = &call.world.heap;
    Ok(match (heap.kind(a), heap.kind(b)) {
        _ if a == b => true,
        (Kind::String(a, _), Kind::String(b, _)) => {
            *call.work += a.len().min(b.len());
            a == b
        }
        (Kind::Boxed(x, _), Kind::Boxed(y, _)) => {
            x == y && boxes::bits(heap.load(a, 0), x) == boxes::bits(heap.load(b, 0), y)
        }
        (Kind::Class(x), Kind::Class(y)) => x == y,
        (Kind::Instance(layout), _) if layout.is_enum => false,
        (Kind::Instance(_) | Kind::Mock(_), _) => {
            return Err(call.inexact("an object that may have an `equals` of its own"));
        }
        _ => false,
    })
}

/// `Objects.hashCode`.
pub fn hash_code(call: &Call, value: Word, ty: &Type) -> Returned {
    let bits = boxes::bits(value, ty);
    Ok(Word::from(match (ty, call.heap().kind(value)) {
        (Type::Boolean, _) => [1237, 1231][usize::from(value != 0)],
        (Type::Long | Type::Double, _) => (bits ^ (bits >> 32)) as i32,
        _ if ty.is_primitive() => bits as i32,
        (_, Kind::Null) => 0,
        (_, Kind::String(text, _)) => text.iter().fold(0, |hash, unit| mix(hash, (*unit).into())),
        (_, Kind::Boxed(own, _)) => return hash_code(call, call.heap().load(value, 0), own),
        _ => return Err(call.inexact("an object with a hash of its own")),
    }))
}

/// `Arrays.hashCode`.
pub fn hash_all(call: &Call, values: &[Word], ty: &Type) -> Returned {
    let add = |hash, value: &Word| Ok(mix(hash, hash_code(call, *value, ty)? as i32));
    values.iter().try_fold(1, add).map(Word::from)
}

fn mix(hash: i32, value: i32) -> i32 {
    hash.wrapping_mul(31).wrapping_add(value)
}
