//! The JDK's methods, with what a proof may assume about each. `library/contracts.txt` lists them.

mod constants;
mod hierarchy;
mod lookup;
mod table;
#[cfg(test)]
mod tests;

pub use constants::constant;
pub use hierarchy::*;
pub use lookup::{contract_of, in_exact_class, widens};
use table::TABLE;

use super::{Expr, OBJECT, Type};

/// One overload of a JDK method or constructor.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Function {
    /// `java.lang.Math`.
    pub class: &'static str,
    /// `<init>` for a constructor, which takes no receiver and returns the new object; only a
    /// `Throwable`'s runs on a receiver, so that a given subclass can call it.
    pub name: &'static str,
    pub has_receiver: bool,
    /// As in a class file, without the receiver: `(II)I`.
    pub descriptor: &'static str,
    /// Its last parameter is `Object...`, and the call lists those arguments one by one, boxed.
    pub is_variadic: bool,
    /// The interpreter runs it. A call of any other is unseen code with a contract.
    pub is_interpreted: bool,
    pub effect: Effect,
    pub contract: Contract,
}

/// What a row says besides its effect.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Contract {
    /// The whole row after its signature, for people. Empty for a part of the language.
    pub text: &'static str,
    /// All that it throws, with their subclasses, unless its effect is `Heap`. If that is
    /// `NullPointerException` alone, it throws only for a null argument.
    pub throws: &'static [&'static str],
    /// The least and the greatest result, whatever the arguments are and whatever class overrides it.
    pub range: Option<(i64, i64)>,
    /// As with `range`, this holds for any arguments and any class.
    pub is_never_null: bool,
    pub reads_locale: bool,
    /// Its argument is only a capacity.
    pub capacity: Option<Capacity>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Capacity {
    /// No method reveals it.
    Hidden,
    /// `capacity()` reveals it to any code that holds the object.
    Told,
}

impl Contract {
    const NONE: Contract = Contract {
        text: "",
        throws: &[],
        range: None,
        is_never_null: false,
        reads_locale: false,
        capacity: None,
    };
}

/// What a function does, provided that each argument other than a builder or `Throwable` receiver
/// is a primitive or of a value class. With a builder or an array of those, it may also do what
/// `Heap` allows. With any other argument it may call that object's own `toString`, `equals`,
/// `hashCode` or `compareTo`, and so do whatever unseen code can.
///
/// Nothing is promised about the identity of a resulting string or box, only about its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// The result depends on the arguments' values alone and is not null. It never throws, even
    /// for a null argument.
    Total,
    /// The result, which is not null, or the exception depends on the arguments' values alone.
    MayThrow,
    /// Writes to `System.out`, which is not passed as a receiver.
    Prints,
    /// Makes a `StringBuilder` or `StringBuffer` from the arguments' values.
    NewBuilder,
    /// As `MayThrow`, with the receiver's text as one more argument.
    ReadsBuilder,
    /// As `ReadsBuilder`, and sets the receiver's text. Returns the receiver or nothing.
    WritesBuilder,
    /// Stores a `Throwable`'s message and cause in its receiver.
    InitThrowable,
    /// `System.exit`: the run ends with this status, and no `finally` block runs.
    Exits,
    /// Takes or releases a lock. Other threads see all that was written, and may write too.
    Locks {
        /// It is the lock of a `synchronized` method, and not of a block.
        of_method: bool,
    },
    /// Tells whether the JVM runs the `assert` statements of the calling class.
    AssertionStatus,
    /// `getClass`.
    GetClass,
    Optional(Optional),
    /// It does this on an object of exactly its class, and is `Heap` on one of a subclass.
    Collection(Collection),
    /// Anything else: it may read, write or allocate arrays and objects, and throw.
    Heap,
}

/// An operation on the one reference that an `Optional` holds. None runs that object's code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Optional {
    Empty,
    Of,
    IsPresent,
    IsEmpty,
    Get,
    OrElse,
}

/// An operation on a list, its iterator, a set or a map. One with a key calls that key's `equals`
/// and `hashCode`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Collection {
    New,
    Size,
    IsEmpty,
    Clear,
    Append,
    Get,
    Set,
    Iterate,
    HasNext,
    Next,
    AddKey,
    HasKey,
    Put,
    Lookup,
}

/// The interpreted overloads of a method, inherited ones too, or of `<init>`. Where the JDK has one more
/// overload, no listed one accepts its arguments.
pub fn overloads(class: &str, name: &str) -> impl Iterator<Item = &'static Function> + use<> {
    let inherits = name != "<init>" && is_throwable(class);
    let listed = TABLE.declared(if inherits { "java.lang.Throwable" } else { class }, name);
    listed.iter().filter(|function| function.is_interpreted)
}

/// A result type with its generics.
#[derive(Clone, Debug)]
pub enum ResultType {
    Plain(Type),
    /// The receiver's type argument at this position.
    Argument(usize),
    Generic(&'static str, Vec<ResultType>),
}

/// The result type of every method of this name and arity that the class has, if it is listed.
pub fn result_type(class: &str, name: &str, arity: usize) -> Option<ResultType> {
    let keys = [(OBJECT, name, Some(arity)), (class, name, None), (class, name, Some(arity))];
    let results: &rustc_hash::FxHashMap<(&str, &str, _), _> = &TABLE.results;
    keys.iter().find_map(|key| results.get(key)).cloned()
}

/// The classes that [`result_type`] knows.
#[cfg(test)]
pub fn classes_with_result_types() -> impl Iterator<Item = &'static str> {
    TABLE.results.keys().map(|(class, ..)| *class)
}

/// An overload that the translation itself needs, and so one that the table has.
pub fn exact(class: &str, name: &str, parameters: &[Type]) -> &'static Function {
    overloads(class, name)
        .find(|function| function.parameters() == parameters)
        .expect("the table lists each function that the translation calls")
}

/// Every function that [`overloads`] can find.
#[cfg(test)]
pub fn functions() -> impl Iterator<Item = &'static Function> {
    TABLE.functions.iter().filter(|function| function.is_interpreted)
}

/// `clone()` of any array.
pub static ARRAY_CLONE: Function = Function {
    has_receiver: true,
    ..operation(OBJECT, "clone", "()Ljava/lang/Object;", Effect::Heap)
};

/// `+` on two results of `String.valueOf`: `String.concat`, which then cannot throw.
pub static CONCATENATION: Function = Function {
    has_receiver: true,
    ..operation(
        "java.lang.String",
        "concat",
        "(Ljava/lang/String;)Ljava/lang/String;",
        Effect::Total,
    )
};

/// The start and the end of a `synchronized` block, and of a `synchronized` method.
pub static LOCK: Function = monitor("lock", false);
pub static UNLOCK: Function = monitor("unlock", false);
pub static LOCK_METHOD: Function = monitor("lock", true);
pub static UNLOCK_METHOD: Function = monitor("unlock", true);

/// What each `assert` statement asks first.
pub static ASSERTIONS_ARE_ON: Function =
    operation("java.lang.Class", "desiredAssertionStatus", "()Z", Effect::AssertionStatus);

const fn monitor(name: &'static str, of_method: bool) -> Function {
    operation(OBJECT, name, "(Ljava/lang/Object;)V", Effect::Locks { of_method })
}

/// A part of the language that the translation writes as a call.
const fn operation(
    class: &'static str,
    name: &'static str,
    descriptor: &'static str,
    effect: Effect,
) -> Function {
    Function {
        class,
        name,
        has_receiver: false,
        descriptor,
        is_variadic: false,
        is_interpreted: true,
        effect,
        contract: Contract::NONE,
    }
}

impl Function {
    /// `String.indexOf(int)`, or `new ArrayList(int)`.
    pub fn signature(&self) -> String {
        let parameters: Vec<_> = self.parameters().iter().map(Type::to_string).collect();
        let (class, parameters) = (Type::class(self.class), parameters.join(","));
        match self.name {
            "<init>" => format!("new {class}({parameters})"),
            name => format!("{class}.{name}({parameters})"),
        }
    }

    /// With an argument that is no value, the result may be what that object's own `toString` gives.
    pub fn never_gives_null(&self, args: &[Expr]) -> bool {
        match self.effect {
            Effect::NewBuilder | Effect::ReadsBuilder | Effect::WritesBuilder => true,
            Effect::Total | Effect::MayThrow => {
                !self.returns_type_of_first() && args.iter().all(|arg| arg.ty.is_value())
            }
            _ => self.name == "<init>",
        }
    }

    /// Without the receiver. A variadic function's last is `Object[]`.
    pub fn parameters(&self) -> Vec<Type> {
        let mut rest = &self.descriptor[1..];
        std::iter::from_fn(|| next_type(&mut rest)).collect()
    }

    /// `None` for `void`. A constructor without a receiver returns its class.
    pub fn returns(&self) -> Option<Type> {
        if self.name == "<init>" && !self.has_receiver {
            return Some(Type::class(self.class));
        }
        next_type(&mut self.descriptor.split_once(')')?.1)
    }

    /// It is generic: the result has the type of the first argument, or of the receiver.
    pub fn returns_type_of_first(&self) -> bool {
        matches!(self.name, "clone" | "copyOf" | "copyOfRange" | "requireNonNull")
    }
}

/// Takes one type off the front of a descriptor; `None` at `)` or `V`.
fn next_type(rest: &mut &str) -> Option<Type> {
    let (letter, tail) = rest.split_at_checked(1)?;
    *rest = tail;
    Some(match letter {
        "Z" => Type::Boolean,
        "B" => Type::Byte,
        "S" => Type::Short,
        "C" => Type::Char,
        "I" => Type::Int,
        "J" => Type::Long,
        "F" => Type::Float,
        "D" => Type::Double,
        "[" => Type::Array(next_type(rest)?.into()),
        "L" => {
            let (name, tail) = rest.split_once(';')?;
            *rest = tail;
            Type::class(&name.replace('/', "."))
        }
        _ => return None,
    })
}
