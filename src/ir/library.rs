//! The JDK methods that the interpreter runs, with what a proof may assume about each.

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

/// What a function does, provided that each argument other than a builder receiver is a
/// primitive, a `String` or a box. With any other argument, a proof takes it as `Heap`.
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
    /// Anything else: it may read, write or allocate arrays and objects, and throw.
    Heap,
}
