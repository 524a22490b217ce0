//! The JDK methods that the interpreter runs, with what a proof may assume about each.

mod constants;
mod hierarchy;
mod table;

pub use constants::constant;
pub use hierarchy::{can_be_overridden, is_of_the_jdk, is_throwable, may_have_method, supertypes};

use super::{Expr, Type};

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
    pub effect: Effect,
}

/// What a function does, provided that each argument other than a builder or `Throwable` receiver
/// is a primitive, a `String` or a box. With a builder or an array of those, it may also do what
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
    /// Writes to `System.out`, which is not passed as a receiver. `may_throw` is for `printf`.
    Prints { may_throw: bool },
    /// Makes a `StringBuilder` or `StringBuffer` from the arguments' values. May throw.
    NewBuilder,
    /// As `MayThrow`, with the receiver's text as one more argument.
    ReadsBuilder,
    /// As `ReadsBuilder`, and sets the receiver's text. Returns the receiver or nothing.
    WritesBuilder { may_throw: bool },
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
    /// Anything else: it may read, write or allocate arrays and objects, and throw.
    Heap,
}

/// The overloads of a method, inherited ones too, or of `<init>`. Where the JDK has one more
/// overload, no listed one accepts its arguments.
pub fn overloads(class: &str, name: &str) -> impl Iterator<Item = &'static Function> + use<> {
    let inherits = name != "<init>" && is_throwable(class);
    table::named(if inherits { "java.lang.Throwable" } else { class }, name).iter()
}

/// An overload that the translation itself needs, and so one that the table has.
pub(super) fn exact(class: &str, name: &str, parameters: &[Type]) -> &'static Function {
    overloads(class, name)
        .find(|function| function.parameters() == parameters)
        .expect("the table lists each function that the translation calls")
}

/// Every function that [`overloads`] can find.
#[cfg(test)]
pub fn functions() -> impl Iterator<Item = &'static Function> {
    table::all().iter()
}

/// `clone()` of any array.
pub static ARRAY_CLONE: Function = Function {
    class: "java.lang.Object",
    name: "clone",
    has_receiver: true,
    descriptor: "()Ljava/lang/Object;",
    is_variadic: false,
    effect: Effect::Heap,
};

/// `+` on two results of `String.valueOf`: `String.concat`, which then cannot throw.
pub static CONCATENATION: Function = Function {
    class: "java.lang.String",
    name: "concat",
    has_receiver: true,
    descriptor: "(Ljava/lang/String;)Ljava/lang/String;",
    is_variadic: false,
    effect: Effect::Total,
};

/// The start and the end of a `synchronized` block, and of a `synchronized` method.
pub static LOCK: Function = monitor("lock", false);
pub static UNLOCK: Function = monitor("unlock", false);
pub static LOCK_METHOD: Function = monitor("lock", true);
pub static UNLOCK_METHOD: Function = monitor("unlock", true);

const fn monitor(name: &'static str, of_method: bool) -> Function {
    Function {
        class: "java.lang.Object",
        name,
        has_receiver: false,
        descriptor: "(Ljava/lang/Object;)V",
        is_variadic: false,
        effect: Effect::Locks { of_method },
    }
}

/// What each `assert` statement asks first.
pub static ASSERTIONS_ARE_ON: Function = Function {
    class: "java.lang.Class",
    name: "desiredAssertionStatus",
    has_receiver: false,
    descriptor: "()Z",
    is_variadic: false,
    effect: Effect::AssertionStatus,
};

impl Function {
    /// With an argument that is no value, the result may be what that object's own `toString` gives.
    pub fn never_gives_null(&self, args: &[Expr]) -> bool {
        match self.effect {
            Effect::NewBuilder | Effect::ReadsBuilder | Effect::WritesBuilder { .. } => true,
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

#[cfg(test)]
mod tests {
    use super::*;

    fn descriptors(class: &str, name: &str) -> Vec<&'static str> {
        overloads(class, name).map(|function| function.descriptor).collect()
    }

    #[test]
    fn a_row_stands_for_each_of_its_types() {
        assert_eq!(descriptors("java.lang.Math", "abs"), ["(I)I", "(J)J", "(F)F", "(D)D"]);
        assert_eq!(descriptors("java.util.Arrays", "toString").len(), 9);
        assert!(descriptors("java.lang.Math", "random").is_empty());
    }

    #[test]
    fn descriptors_give_types() {
        let split = overloads("java.lang.String", "split").last().unwrap();
        assert_eq!(split.parameters(), [Type::string(), Type::Int]);
        assert_eq!(split.returns(), Some(Type::Array(Type::string().into())));
        let new = overloads("java.lang.StringBuffer", "<init>").next().unwrap();
        assert_eq!(new.returns(), Some(Type::class("java.lang.StringBuffer")));
    }

    #[test]
    fn a_throwable_inherits_methods_but_not_constructors() {
        assert_eq!(descriptors("java.io.IOException", "getMessage").len(), 1);
        assert_eq!(descriptors("java.io.IOException", "<init>").len(), 4);
        assert_eq!(descriptors("java.lang.ArithmeticException", "<init>").len(), 2);
    }

    #[test]
    fn no_overload_is_listed_twice() {
        let distinct: rustc_hash::FxHashSet<_> =
            functions().map(|f| (f.class, f.name, f.parameters())).collect();
        assert_eq!(distinct.len(), functions().count());
    }
}
