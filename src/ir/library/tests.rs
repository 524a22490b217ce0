//! The table reads as meant, and each of its lines holds on a JVM.

use std::fmt::Write;
use std::process::Command;

use super::lookup::inherited_rows;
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
    let all = TABLE.functions.iter();
    let distinct: rustc_hash::FxHashSet<_> =
        all.map(|f| (f.class, f.name, f.parameters())).collect();
    assert_eq!(distinct.len(), TABLE.functions.len());
}

#[test]
fn every_line_of_the_table_holds_on_a_jvm() {
    assert_eq!(objections(&claims()), "");
}

#[test]
fn the_jvm_objects_to_a_wrong_line() {
    let wrong = [
        "method\tjava.lang.String\tindexOf\t(I)I\tinstance\tTotal\t\t0..9999\t",
        "method\tjava.lang.String\tsubstring\t(I)Ljava/lang/String;\tinstance\tTotal\t\t\t",
        "method\tjava.lang.Math\trandom\t()D\tstatic\tTotal\t\t\t",
        "method\tjava.util.HashSet\t<init>\t(I)V\tstatic\tCollection(New)\tjava.lang.IllegalArgumentException\t\tHidden",
        "method\tjava.util.HashSet\tadd\t(Ljava/lang/Object;)Z\tinstance\tCollection(Append)\t\t\t",
        "overloads\tjava.util.List\tremove\t1\t(I)",
        "class\tjava.util.ArrayList\tfinal\t\t...",
        "made\tjava.lang.Math",
    ];
    assert_eq!(objections(&(wrong.join("\n") + "\n")).lines().count(), wrong.len());
}

/// The table in the form that `tests/jvm/contracts/Contracts.java` describes.
fn claims() -> String {
    let mut text = String::new();
    let word = |is_so: bool, word: &'static str| if is_so { word } else { "" };
    for (name, class) in &TABLE.classes {
        let modifiers = [
            word(class.is_final, "final"),
            word(class.is_interface, "interface"),
            word(class.is_abstract, "abstract"),
        ];
        let (supertypes, more) =
            (class.supertypes.join(" "), word(class.has_more_supertypes, "..."));
        writeln!(text, "class\t{name}\t{}\t{supertypes}\t{more}", modifiers.join(" ")).unwrap();
        let inherited = class.inherited.iter().map(|names| names.join(" "));
        inherited.for_each(|names| writeln!(text, "inherited\t{name}\t{names}").unwrap());
    }
    TABLE.always_made.iter().for_each(|class| writeln!(text, "made\t{class}").unwrap());
    for function in &TABLE.functions {
        let Function { class, name, descriptor, effect, contract, .. } = function;
        let receiver = if function.has_receiver { "instance" } else { "static" };
        let result = match contract.range {
            Some((least, greatest)) => format!("{least}..{greatest}"),
            None => word(contract.is_never_null, "not null").to_owned(),
        };
        let capacity = contract.capacity.map(|it| format!("{it:?}")).unwrap_or_default()
            + word(contract.reads_locale, "locale");
        let throws = contract.throws.join(" ");
        writeln!(
            text,
            "method\t{class}\t{name}\t{descriptor}\t{receiver}\t{effect:?}\t{throws}\t{result}\t{capacity}"
        )
        .unwrap();
        // The choice among overloads trusts the list to be whole, in each class that inherits it.
        let arity = function.parameters().len();
        let heirs = TABLE.classes.keys().filter(|heir| TABLE.is_subclass(heir, class));
        for heir in heirs.filter(|_| !function.is_interpreted) {
            let mut rows = inherited_rows(heir, name, arity);
            if !function.has_receiver && heir == class {
                rows.extend(TABLE.declared(class, name));
            }
            let listed = rows.iter().filter_map(|row| row.descriptor.split_inclusive(')').next());
            let listed = listed.collect::<Vec<_>>().join(" ");
            if !listed.is_empty() {
                writeln!(text, "overloads\t{heir}\t{name}\t{arity}\t{listed}").unwrap();
            }
        }
    }
    text
}

fn objections(claims: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("claims"), claims).unwrap();
    let sources = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/jvm/contracts");
    let compiled = Command::new("javac")
        .args([
            "-J-XX:TieredStopAtLevel=1",
            "-Xlint:all",
            "-Werror",
            "-cp",
            ".",
            "Contracts.java",
            "-d",
        ])
        .arg(folder.path())
        .current_dir(sources)
        .status();
    assert!(compiled.expect("cannot start javac; `make test` installs a JDK").success());
    let ran = Command::new("java")
        .args(["-Xmx64m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", "."])
        .args(["Contracts", "claims"])
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}
