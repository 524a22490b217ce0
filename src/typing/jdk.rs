//! What is known of the most common JDK classes when there is no JDK to read them from. Tests compare
//! each list with the class files.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

use super::Ty;
use crate::ir::Type;
use crate::ir::library::{self, ResultType};

/// The classes that `import package.*` is known to bring, besides the library's own.
const PACKAGES: &[(&str, &str)] = &[
    (
        "java.lang",
        "AutoCloseable Class ClassLoader ClassNotFoundException IllegalAccessException \
         InstantiationException Iterable LinkageError Math NoSuchFieldException \
         NoSuchMethodException Process ReflectiveOperationException Runnable Runtime \
         StackTraceElement StrictMath System Thread ThreadLocal Void",
    ),
    (
        "java.util",
        "ArrayDeque ArrayList Arrays BitSet Collection Collections Comparator Deque Enumeration \
         HashMap HashSet Hashtable Iterator LinkedHashMap LinkedHashSet LinkedList List \
         ListIterator Map NavigableMap NavigableSet Objects Optional PriorityQueue Queue Random \
         Scanner Set SortedMap SortedSet Stack StringTokenizer TreeMap TreeSet Vector",
    ),
    ("java.io", "BufferedReader Closeable Flushable InputStream PrintStream Reader"),
    ("java.math", "BigDecimal BigInteger"),
];

/// All are in the module `java.base`.
pub fn packages<'a>() -> impl Iterator<Item = &'a str> {
    PACKAGES.iter().map(|(package, _)| *package)
}

pub fn has_class(package: &str, name: &str) -> bool {
    static CLASSES: LazyLock<FxHashSet<(&str, &str)>> = LazyLock::new(|| {
        let classes = |(package, names): &(&'static str, &'static str)| {
            let package = *package;
            names.split_whitespace().map(move |name| (package, name))
        };
        PACKAGES.iter().flat_map(classes).collect()
    });
    package.starts_with("java.")
        && (CLASSES.contains(&(package, name))
            || library::supertypes(&format!("{package}.{name}")).is_some())
}

/// Whether it is one of the classes above, none of whose interfaces has a field.
pub fn is_listed(class: &str) -> bool {
    let outer = class.split('$').next().unwrap_or(class);
    outer
        .rsplit_once('.')
        .is_some_and(|(package, name)| package == "java.util.function" || has_class(package, name))
}

/// The default methods of the listed interfaces.
const DEFAULT_METHODS: &str = "addFirst addLast and andThen asIterator chars codePoints compose compute \
    computeIfAbsent computeIfPresent firstEntry forEach forEachRemaining getChars getFirst getLast \
    getOrDefault isEmpty lastEntry merge negate or parallelStream pollFirstEntry pollLastEntry \
    putFirst putIfAbsent putLast remove removeFirst removeIf removeLast replace replaceAll reversed \
    sequencedEntrySet sequencedKeySet sequencedValues sort spliterator stream thenComparing \
    thenComparingDouble thenComparingInt thenComparingLong toArray";

pub fn may_have_default_method(interface: &str, method: &str) -> bool {
    !is_listed(interface) || DEFAULT_METHODS.split_whitespace().any(|name| name == method)
}

/// The result type that all overloads of a function of the library have, those that it lacks too.
fn common_result(class: &str, method: &str) -> Option<Ty> {
    let listed =
        library::overloads(class, method).filter(|function| !function.returns_type_of_first());
    let mut results = listed.map(library::Function::returns);
    let first = results.next()??;
    // The JDK keeps adding overloads of these for other integer types.
    let may_grow = matches!(class, "java.lang.Math" | "java.util.Objects")
        && matches!(first, Type::Int | Type::Long);
    (!may_grow && results.all(|other| other.as_ref() == Some(&first))).then(|| first.into())
}

/// Whether `Object` has a method of this name and arity.
pub fn is_object_method_with(name: &str, arity: usize) -> bool {
    match name {
        "equals" => arity == 1,
        "wait" => arity <= 2,
        _ => arity == 0 && is_object_method(name),
    }
}

pub fn is_object_method(name: &str) -> bool {
    matches!(
        name,
        "equals"
            | "hashCode"
            | "toString"
            | "getClass"
            | "clone"
            | "finalize"
            | "wait"
            | "notify"
            | "notifyAll"
    )
}

/// Whether every method of this name and arity that an object of the type may have is an instance
/// method. The only static methods of the collections' classes are factories such as `newHashMap`.
pub fn is_instance_method(receiver: &Ty, method: &str, arity: usize) -> bool {
    let class = receiver.class_name().map_or("", |name| &**name);
    let is_collection = ["java.lang.Iterable", "java.util.Map", "java.util.Iterator"]
        .iter()
        .any(|root| library::is_listed_subclass(class, root));
    is_object_method_with(method, arity)
        || receiver.element().is_some()
        || is_collection && !method.starts_with("new")
}

/// The result type of a method of an unseen class, as declared and for this receiver.
pub fn result(receiver: &Ty, method: &str, arity: usize) -> [Ty; 2] {
    let class = receiver.class_name().map_or("", |name| &**name);
    let listed = library::result_type(class, method, arity);
    let here = listed.as_ref().map(|listed| for_receiver(listed, receiver));
    let here = here.or_else(|| common_result(class, method)).unwrap_or(Ty::UNKNOWN);
    let is_erased = matches!(listed, Some(ResultType::Argument(_))) && !here.is_unknown();
    [if is_erased { Ty::object() } else { here.clone() }, here]
}

fn for_receiver(listed: &ResultType, receiver: &Ty) -> Ty {
    match listed {
        ResultType::Plain(ty) => ty.clone().into(),
        ResultType::Argument(position) => receiver.argument(*position).unwrap_or_else(Ty::object),
        ResultType::Generic(class, arguments) => {
            // Every member of a raw type is raw.
            let arguments = arguments.iter().filter(|_| receiver.argument(0).is_some());
            Ty::class((*class).into(), arguments.map(|it| for_receiver(it, receiver)).collect())
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::classpath::ClassPath;
    use crate::typing::compiled::CompiledMethod;
    use crate::typing::{Access, Compiled, Index};

    fn index() -> Index {
        Index::new(Vec::new(), Arc::new(Compiled::new(ClassPath::of_jdk())), None)
    }

    /// The public methods of this name that a class declares or inherits.
    fn methods(index: &Index, class: &str, name: &str) -> Vec<Arc<CompiledMethod>> {
        let lineage = index.lineage(&Type::class(class).into());
        let owners = lineage.compiled.iter().filter(|owner| owner.class.is_public);
        let all = owners.filter_map(|owner| owner.class.methods.get(name));
        all.flatten().filter(|method| method.access == Access::Public).cloned().collect()
    }

    fn listed_classes() -> impl Iterator<Item = String> {
        PACKAGES.iter().flat_map(|(package, names)| {
            names.split_whitespace().map(move |name| format!("{package}.{name}"))
        })
    }

    #[test]
    fn the_listed_interfaces_have_no_fields_and_only_the_listed_default_methods() {
        let index = index();
        for name in listed_classes() {
            let class = index.compiled.class(&name).unwrap_or_else(|| panic!("there is no {name}"));
            for owner in index
                .lineage(&Type::class(&name).into())
                .compiled
                .iter()
                .filter(|_| class.is_interface)
            {
                assert!(owner.class.fields.is_empty(), "{name}");
                for (method, overloads) in &owner.class.methods {
                    let is_default = overloads.iter().any(|it| !it.is_static && !it.is_abstract);
                    assert!(
                        !is_default || may_have_default_method(&name, method),
                        "{name}.{method}"
                    );
                }
            }
        }
    }

    #[test]
    fn a_result_that_is_known_without_a_jdk_is_that_of_every_overload() {
        let (index, mut count) = (index(), 0);
        let listed = library::classes_with_result_types();
        for class in listed.chain(library::functions().map(|it| it.class)).collect::<FxHashSet<_>>()
        {
            let raw = Ty::from(Type::class(class));
            let lineage = index.lineage(&raw);
            for name in lineage.compiled.iter().flat_map(|owner| owner.class.methods.keys()) {
                for method in methods(&index, class, name).iter().filter(|_| &**name != "<init>") {
                    let (arity, real) =
                        (method.signature.parameters.len(), &method.signature.returns);
                    let [declared, _] = result(&raw, name, arity);
                    // An override may have a narrower result than the method that it overrides.
                    let is_related = [(&declared, real), (real, &declared)]
                        .iter()
                        .any(|(sub, sup)| index.is_subtype(&sub.erased, &sup.erased) == Some(true));
                    assert!(declared.is_unknown() || is_related, "{class}.{name}/{arity}");
                    let is_callable_on_null =
                        method.is_static && !lineage.compiled[0].class.is_interface;
                    let is_of_interface = lineage
                        .compiled
                        .iter()
                        .any(|it| it.class.is_interface && it.class.methods.contains_key(name));
                    assert!(
                        !is_callable_on_null
                            || is_of_interface
                            || !is_instance_method(&raw, name, arity),
                        "{class}.{name}"
                    );
                    count += usize::from(!declared.is_unknown());
                }
            }
        }
        assert!(count > 500, "{count}");
    }
}
