//! Runs the JDK functions of [`library`], as Java 17 does in the root locale. Where that cannot be
//! done exactly, the run is stuck.

mod arrays;
mod boxes;
mod builder;
mod character;
mod decimal;
mod format;
mod math;
mod objects;
mod pattern;
mod string;

pub use character::is_surrogate;

use super::heap::{self, Fault, Heap, Identity, Kind, NULL, Text, Word};
use super::world::World;
use super::{Assertions, limits};
use crate::ir::library::{self, Function};
use crate::ir::{Literal, Program, Type};

/// Folds a function of values on constants. `None` if it throws, cannot be run exactly, or takes
/// or gives something that no literal stands for.
pub fn evaluate(function: &'static Function, args: &[Literal]) -> Option<Literal> {
    if !matches!(function.effect, library::Effect::Total | library::Effect::MayThrow) {
        return None;
    }
    let native = Native::new(function, args.len());
    let mut world = World::default();
    let words = args.iter().zip(&native.types).map(|(literal, ty)| match literal {
        Literal::String(text) => world.heap.literal(text).ok(),
        Literal::Null => Some(NULL),
        _ if ty.is_primitive() => Some(heap::scalar(&crate::ir::arith::convert(literal, ty))),
        _ => world.heap.boxed(ty.unboxed()?, heap::scalar(literal)).ok(),
    });
    let words: Vec<Word> = words.collect::<Option<_>>()?;
    let lacks_receiver = function.has_receiver && words.first().is_none_or(|it| *it == NULL);
    if words.len() != native.types.len() || lacks_receiver {
        return None;
    }
    let result = native.call(&words, None, &mut world, &mut 0).ok()?;
    Some(match function.returns()? {
        _ if world.rounding.was_used => return None,
        Type::Boolean => Literal::Boolean(result != 0),
        Type::Byte | Type::Short | Type::Char | Type::Int => Literal::Int(result as i32),
        Type::Long => Literal::Long(result),
        Type::Float => Literal::Float(heap::real(result) as f32),
        Type::Double => Literal::Double(heap::real(result)),
        _ => Literal::String(world.heap.text(result)?.into()),
    })
}

/// A function, bound to the code that runs it.
#[derive(Debug)]
pub struct Native {
    function: &'static Function,
    /// Of the receiver, if there is one, and of each argument.
    types: Vec<Type>,
    run: fn(&mut Call) -> Returned,
}

type Returned = Result<Word, Fault>;

/// The calls that the JDK itself makes count as steps too. These are fewer than it does make.
const CALLS_TO_MAKE_A_STRING: usize = 4;
const CALLS_TO_PRINT: usize = 16;

impl Native {
    pub fn tests_equality(&self) -> bool {
        matches!(self.function.name, "equals" | "equalsIgnoreCase") && self.types.len() == 2
    }

    /// The receiver and the arguments with their types, without the object that a constructor fills.
    pub fn operands<'a>(&'a self, args: &'a [Word]) -> impl Iterator<Item = (Word, &'a Type)> {
        let is_filled = self.function.has_receiver && self.function.name == "<init>";
        args.iter().copied().zip(&self.types).skip(is_filled.into())
    }

    pub fn new(function: &'static Function, count: usize) -> Native {
        let mut types = Vec::from_iter(function.has_receiver.then(|| Type::class(function.class)));
        types.extend(function.parameters());
        if function.is_variadic {
            types.pop();
            types.resize(count.max(types.len()), Type::class("java.lang.Object"));
        }
        let run = match function.class {
            _ if matches!(function.effect, library::Effect::Locks { .. }) => lock,
            _ if function.effect == library::Effect::AssertionStatus => assertion_status,
            "java.lang.Math" => math::run,
            "java.lang.String" | "java.lang.CharSequence" => string::run,
            "java.lang.StringBuilder" | "java.lang.StringBuffer" => builder::run,
            "java.io.PrintStream" => print,
            "java.lang.System" if function.name == "exit" => exit,
            "java.util.Arrays" | "java.lang.System" | "java.lang.Object" => arrays::run,
            "java.util.Objects" | "java.lang.Enum" => objects::run,
            class if library::is_throwable(class) => objects::throwable,
            _ => boxes::run,
        };
        Native { function, types, run }
    }

    /// `args` may go on past the arguments. Adds the elements and characters handled to `work`.
    pub fn call(
        &self,
        args: &[Word],
        program: Option<&Program>,
        world: &mut World,
        work: &mut usize,
    ) -> Returned {
        let (function, types) = (self.function, &self.types[..]);
        (self.run)(&mut Call { function, types, args: &args[..types.len()], program, world, work })
    }
}

struct Call<'a> {
    function: &'static Function,
    types: &'a [Type],
    args: &'a [Word],
    program: Option<&'a Program>,
    world: &'a mut World,
    work: &'a mut usize,
}

impl Call<'_> {
    fn heap(&self) -> &Heap {
        &self.world.heap
    }

    /// An argument that some overloads lack.
    fn optional(&self, index: usize) -> Option<Word> {
        self.args.get(index).copied()
    }

    fn object(&self, index: usize) -> Returned {
        Some(self.args[index]).filter(|object| *object != NULL).ok_or_else(null_pointer)
    }

    /// The text of a string or builder argument.
    fn text(&mut self, index: usize) -> Result<Text, Fault> {
        let text: Text = match self.heap().kind(self.object(index)?) {
            Kind::String(text, _) => text.clone(),
            _ => self
                .heap()
                .text(self.args[index])
                .ok_or_else(|| self.inexact("this object"))?
                .into(),
        };
        *self.work += text.len();
        Ok(text)
    }

    /// The elements of an array argument.
    fn elements(&mut self, index: usize) -> Result<Vec<Word>, Fault> {
        let elements = self.heap().contents(self.object(index)?).to_vec();
        *self.work += elements.len();
        Ok(elements)
    }

    /// An argument as `String.valueOf`, `print` and `append` show it.
    fn shown(&mut self, index: usize) -> Result<Vec<u16>, Fault> {
        if self.types[index].element() == Some(&Type::Char) {
            return Ok(self.elements(index)?.into_iter().map(|unit| unit as u16).collect());
        }
        let text = objects::show(self, self.args[index], &self.types[index])?;
        *self.work += text.len();
        Ok(text)
    }

    fn string(&mut self, text: impl Into<Text>) -> Returned {
        let text = text.into();
        *self.work += text.len() + CALLS_TO_MAKE_A_STRING * limits::ELEMENTS_PER_STEP;
        self.world.heap.string(text, Identity::Untracked)
    }

    fn ascii(&mut self, text: &str) -> Returned {
        self.string(heap::utf16(text))
    }

    /// Refuses a text too long to allocate, before it is built.
    fn reserve(&self, characters: usize) -> Result<(), Fault> {
        self.heap().has_room(characters / (size_of::<Word>() / size_of::<u16>()))
    }

    fn inexact(&self, arguments: &str) -> Fault {
        Fault::Stuck(format!("{}.{} on {arguments}", self.function.class, self.function.name))
    }

    /// For a name that the table lists and no code here runs, which a test rules out.
    fn missing(&self) -> Returned {
        Err(self.inexact("any arguments"))
    }
}

fn print(call: &mut Call) -> Returned {
    let mut text = match call.function.name {
        "printf" | "format" => format::format(call)?,
        _ if call.args.is_empty() => Vec::new(),
        _ => call.shown(0)?,
    };
    if call.function.name == "println" {
        text.push(b'\n'.into());
    }
    *call.work += CALLS_TO_PRINT * limits::ELEMENTS_PER_STEP;
    let printed = &mut call.world.printed;
    // The next call could complete the pair.
    if text.last().is_some_and(|unit| character::HIGH_SURROGATES.contains(unit)) {
        return Err(call.inexact("half a surrogate pair"));
    }
    if printed.len() + text.len() > limits::OUTPUT {
        return Err(Fault::Stuck(format!(
            "output past the limit of {} characters",
            limits::OUTPUT
        )));
    }
    printed.extend(printable(&text));
    Ok(NULL)
}

/// A text as an encoder writes it: with `?` for a lone surrogate.
pub fn printable(text: &[u16]) -> impl Iterator<Item = u16> {
    char::decode_utf16(text.iter().copied()).flat_map(|decoded| {
        let mut units = [0; 2];
        let length = decoded.unwrap_or('?').encode_utf16(&mut units).len();
        units.into_iter().take(length)
    })
}

/// A run has one thread, so a lock is always free.
fn lock(_: &mut Call) -> Returned {
    Ok(NULL)
}

fn assertion_status(call: &mut Call) -> Returned {
    call.world.has_met_assertion = true;
    Ok((call.world.assertions == Assertions::On).into())
}

fn exit(call: &mut Call) -> Returned {
    Err(Fault::Exit(call.args[0] as i32))
}

/// Whether a reference is null or has a type.
pub fn is_instance(program: &Program, heap: &Heap, value: Word, ty: &Type) -> Result<bool, Fault> {
    let own = heap.type_of(value);
    match (program.is_subtype(&own, ty), heap.kind(value)) {
        (Some(true), _) => Ok(true),
        (_, Kind::Null) => Ok(true),
        // A mock's real class may be any subtype of its own.
        (None, _) | (_, Kind::Mock(_)) => Err(Fault::Stuck(format!("whether a {own} is a {ty}"))),
        (Some(false), _) => Ok(false),
    }
}

/// `start..end` as a range within `length`, if it is one.
fn within(start: Word, end: Word, length: usize) -> Option<std::ops::Range<usize>> {
    (0 <= start && start <= end && end <= length as Word).then_some(start as usize..end as usize)
}

pub fn null_pointer() -> Fault {
    Fault::Raise("java.lang.NullPointerException", None)
}

pub fn division_by_zero() -> Fault {
    Fault::Raise("java.lang.ArithmeticException", Some("/ by zero".into()))
}

pub fn negative_size() -> Fault {
    Fault::Raise("java.lang.NegativeArraySizeException", None)
}

pub fn array_index() -> Fault {
    Fault::Raise("java.lang.ArrayIndexOutOfBoundsException", None)
}

pub fn class_cast() -> Fault {
    Fault::Raise("java.lang.ClassCastException", None)
}

pub fn array_store() -> Fault {
    Fault::Raise("java.lang.ArrayStoreException", None)
}

fn string_index() -> Fault {
    Fault::Raise("java.lang.StringIndexOutOfBoundsException", None)
}

fn any_index() -> Fault {
    Fault::Raise("java.lang.IndexOutOfBoundsException", None)
}

fn illegal_argument() -> Fault {
    Fault::Raise("java.lang.IllegalArgumentException", None)
}
