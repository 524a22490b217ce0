//! What the table says about classes.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::table::TABLE;
use super::{Effect, Function};
use crate::ir::Type;

const THROWABLE: &str = "java.lang.Throwable";

/// The direct supertypes of a class, the superclass first, if all are listed. If so, their own
/// supertypes are listed too.
pub fn supertypes(class: &str) -> Option<&'static [&'static str]> {
    let class = TABLE.classes.get(class).filter(|class| !class.has_more_supertypes)?;
    Some(&class.supertypes)
}

/// Whether the table shows that one class is the other, or a subtype of it.
pub fn is_listed_subclass(sub: &str, sup: &str) -> bool {
    TABLE.is_subclass(sub, sup)
}

/// Whether a class that is not given may hand down a public method of this name, beyond those of
/// `Object`.
pub fn may_have_method(class: &str, method: &str) -> bool {
    let class = TABLE.classes.get(if is_throwable(class) { THROWABLE } else { class });
    class.and_then(|it| it.inherited.as_ref()).is_none_or(|names| names.contains(&method))
}

pub fn is_of_the_jdk(class: &str) -> bool {
    const PACKAGES: [&str; 8] =
        ["java.", "javax.", "jdk.", "sun.", "com.sun.", "org.w3c.", "org.xml.", "org.ietf."];
    PACKAGES.iter().any(|prefix| class.starts_with(prefix))
}

/// Whether a test can have an object of its own of this unseen type, and see a call of the method.
pub fn can_be_overridden(ty: &Type, method: &str) -> bool {
    let Type::Class(class) = ty else { return false };
    let is_final = matches!(method, "getClass" | "wait" | "notify" | "notifyAll");
    // These have no constructor that a test could call.
    let is_closed =
        matches!(&**class, "java.lang.Enum" | "java.lang.Record" | "java.nio.CharBuffer");
    let is_open = class.starts_with("java.util.function.")
        || TABLE.classes.get(&**class).is_some_and(|class| class.is_abstract && !is_closed);
    !is_final && (!is_of_the_jdk(class) || is_open)
}

/// `Throwable`, or a known subclass.
pub fn is_throwable(class: &str) -> bool {
    TABLE.is_subclass(class, THROWABLE)
}

pub fn is_final(class: &str) -> bool {
    TABLE.classes.get(class).is_some_and(|class| class.is_final)
}

/// Whether the table says that its constructor without parameters never throws.
pub fn is_always_made(class: &str) -> bool {
    TABLE.always_made.iter().any(|listed| listed == class)
}

/// `None` if the table does not list it.
pub fn is_interface(class: &str) -> Option<bool> {
    Some(TABLE.classes.get(class)?.is_interface)
}

/// An immutable class whose methods run no other code.
pub fn is_value_class(class: &str) -> bool {
    TABLE.classes.get(class).is_some_and(|class| class.is_value)
}

/// Whether a variable of this type can hold an object that a proof knows by its value alone.
pub fn may_hold_computed(class: &str) -> bool {
    static HOLDERS: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let is_computed = |it: &&Function| {
            matches!(it.effect, Effect::Total | Effect::MayThrow | Effect::Optional(_))
        };
        let results = TABLE.functions.iter().filter(is_computed).filter_map(Function::returns);
        let mut results: FxHashSet<String> = results.map(|ty| ty.qualified()).collect();
        // Equal constants of an enum are one object.
        results.retain(|name| TABLE.classes.get(name.as_str()).is_some_and(|it| !it.is_enum));
        let holds = |holder: &&str| results.iter().any(|result| TABLE.is_subclass(result, holder));
        TABLE.classes.keys().copied().filter(holds).collect()
    });
    HOLDERS.contains(&class)
}
