//! Damaged bytecode is read or passed over.

use crate::classpath::ClassPath;
use crate::fuzz::fuzz;
use crate::import::pit::bytecode;

#[test]
fn instructions_are_numbered_in_order_or_not_at_all() {
    let jdk = ClassPath::of_jdk();
    // Between them they have switches, loops, handlers and lambdas.
    let names = ["java.time.temporal.ValueRange", "java.util.StringJoiner", "java.time.Month"];
    let names = names.into_iter().chain(["java.util.function.Predicate", "java.io.Reader"]);
    let samples = Vec::from_iter(names.map(|name| jdk.class(name).unwrap().unwrap().bytes));
    assert!(samples.iter().all(|bytes| bytecode::methods(bytes).is_some()));
    fuzz(&samples, &["\0", "\0\0", "\x7f"], |bytes| {
        for method in bytecode::methods(bytes).unwrap_or_default() {
            assert!(method.instructions.is_sorted_by(|a, b| a.index < b.index));
        }
    });
}
