//! The JDK classes whose supertypes are all known.

use crate::ir::Type;

const OBJECT: &str = "java.lang.Object";
const SERIALIZABLE: &str = "java.io.Serializable";
const COMPARABLE: &str = "java.lang.Comparable";
const CHAR_SEQUENCE: &str = "java.lang.CharSequence";
const APPENDABLE: &str = "java.lang.Appendable";
const CONSTABLE: &str = "java.lang.constant.Constable";
const CONSTANT_DESC: &str = "java.lang.constant.ConstantDesc";
const NUMBER: &str = "java.lang.Number";
const THROWABLE: &str = "java.lang.Throwable";
const EXCEPTION: &str = "java.lang.Exception";
const ERROR: &str = "java.lang.Error";
const RUNTIME: &str = "java.lang.RuntimeException";
const ARGUMENT: &str = "java.lang.IllegalArgumentException";
const INDEX: &str = "java.lang.IndexOutOfBoundsException";
const IO: &str = "java.io.IOException";
const MACHINE: &str = "java.lang.VirtualMachineError";

/// The direct supertypes of a known class, the superclass first. Each of them is known too.
pub fn supertypes(class: &str) -> Option<&'static [&'static str]> {
    Some(match class {
        OBJECT => &[],
        SERIALIZABLE | COMPARABLE | CHAR_SEQUENCE | APPENDABLE | CONSTABLE | CONSTANT_DESC => {
            &[OBJECT]
        }
        "java.lang.Cloneable" | "java.lang.Record" => &[OBJECT],
        "java.lang.String" => {
            &[OBJECT, SERIALIZABLE, COMPARABLE, CHAR_SEQUENCE, CONSTABLE, CONSTANT_DESC]
        }
        "java.lang.StringBuilder" | "java.lang.StringBuffer" => {
            &[OBJECT, SERIALIZABLE, COMPARABLE, CHAR_SEQUENCE, APPENDABLE]
        }
        NUMBER | THROWABLE => &[OBJECT, SERIALIZABLE],
        "java.lang.Boolean" | "java.lang.Character" | "java.lang.Enum" => {
            &[OBJECT, SERIALIZABLE, COMPARABLE, CONSTABLE]
        }
        "java.lang.Byte" | "java.lang.Short" => &[NUMBER, COMPARABLE, CONSTABLE],
        "java.lang.Integer" | "java.lang.Long" | "java.lang.Float" | "java.lang.Double" => {
            &[NUMBER, COMPARABLE, CONSTABLE, CONSTANT_DESC]
        }
        _ => std::slice::from_ref(&THROWABLES.iter().find(|(name, ..)| *name == class)?.1),
    })
}

/// Whether a class that is not given may hand down a public method of this name, beyond those of
/// `Object`.
pub fn may_have_method(class: &str, method: &str) -> bool {
    let names = match class {
        OBJECT | "java.lang.Record" => "",
        NUMBER => "byteValue shortValue",
        "java.lang.Enum" => "compareTo describeConstable getDeclaringClass name ordinal",
        _ if is_throwable(class) => {
            "addSuppressed fillInStackTrace getCause getLocalizedMessage getMessage getStackTrace \
             getSuppressed initCause printStackTrace setStackTrace"
        }
        _ => return true,
    };
    names.split(' ').any(|name| name == method)
}

pub fn is_of_the_jdk(class: &str) -> bool {
    const PACKAGES: [&str; 8] =
        ["java.", "javax.", "jdk.", "sun.", "com.sun.", "org.w3c.", "org.xml.", "org.ietf."];
    PACKAGES.iter().any(|prefix| class.starts_with(prefix))
}

/// Whether a test can have an object of its own of this unseen type, and see a call of the method.
pub fn can_be_overridden(ty: &Type, method: &str) -> bool {
    const OPEN: &str = "Appendable AutoCloseable CharSequence Closeable Collection Comparable \
        Comparator Deque Flushable InputStream Iterable Iterator List ListIterator Map \
        OutputStream Queue Reader Runnable Set Writer";
    let Type::Class(class) = ty else { return false };
    let is_final = matches!(method, "getClass" | "wait" | "notify" | "notifyAll");
    let is_open = class.starts_with("java.util.function.")
        || OPEN.split(' ').any(|name| ty.to_string() == name);
    !is_final && (!is_of_the_jdk(class) || is_open)
}

/// `Throwable`, or a known subclass.
pub fn is_throwable(class: &str) -> bool {
    THROWABLES.iter().any(|(name, ..)| *name == class)
}

/// The parameters of each constructor, in the notation of the table of functions.
const CAUSED: &[&str] = &["", "$", "$!", "!"];
const CHAINED: &[&str] = &["", "$", "$!"];
const PLAIN: &[&str] = &["", "$"];
const INDEXED: &[&str] = &["", "$", "I"];

/// Name, superclass and constructors.
pub(super) const THROWABLES: &[(&str, &str, &[&str])] = &[
    (THROWABLE, OBJECT, CAUSED),
    (EXCEPTION, THROWABLE, CAUSED),
    (ERROR, THROWABLE, CAUSED),
    (RUNTIME, EXCEPTION, CAUSED),
    (ARGUMENT, RUNTIME, CAUSED),
    (INDEX, RUNTIME, &["", "$", "I", "J"]),
    (IO, EXCEPTION, CAUSED),
    (MACHINE, ERROR, &[]),
    ("java.io.EOFException", IO, PLAIN),
    ("java.io.FileNotFoundException", IO, PLAIN),
    ("java.io.UnsupportedEncodingException", IO, PLAIN),
    ("java.lang.ArithmeticException", RUNTIME, PLAIN),
    ("java.lang.ArrayIndexOutOfBoundsException", INDEX, INDEXED),
    ("java.lang.ArrayStoreException", RUNTIME, PLAIN),
    ("java.lang.AssertionError", ERROR, &["", "@", "Z", "C", "I", "J", "F", "D", "$!"]),
    ("java.lang.ClassCastException", RUNTIME, PLAIN),
    ("java.lang.CloneNotSupportedException", EXCEPTION, PLAIN),
    ("java.lang.IllegalStateException", RUNTIME, CAUSED),
    ("java.lang.InternalError", MACHINE, CHAINED),
    ("java.lang.InterruptedException", EXCEPTION, PLAIN),
    ("java.lang.NegativeArraySizeException", RUNTIME, PLAIN),
    ("java.lang.NullPointerException", RUNTIME, PLAIN),
    ("java.lang.NumberFormatException", ARGUMENT, PLAIN),
    ("java.lang.OutOfMemoryError", MACHINE, PLAIN),
    ("java.lang.SecurityException", RUNTIME, CAUSED),
    ("java.lang.StackOverflowError", MACHINE, PLAIN),
    ("java.lang.StringIndexOutOfBoundsException", INDEX, INDEXED),
    ("java.lang.UnsupportedOperationException", RUNTIME, CAUSED),
    ("java.util.ConcurrentModificationException", RUNTIME, CAUSED),
    ("java.util.EmptyStackException", RUNTIME, &[""]),
    ("java.util.InputMismatchException", "java.util.NoSuchElementException", PLAIN),
    ("java.util.NoSuchElementException", RUNTIME, CAUSED),
];
