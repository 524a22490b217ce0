use std::collections::BTreeMap;
use std::process::Command;

use super::*;
use crate::java::{SourceFile, Span};

const TARIFF: &str = include_str!("../../tests/data/syntax/Tariff.java");
const TRAPS: &str = include_str!("../../tests/data/syntax/Traps.java");
const JAVA_17: &str = include_str!("../../tests/data/syntax/Java17.java");
const STREAMS: &str = include_str!("../../tests/data/syntax/Streams.java");

/// The replacements that one operator makes in a method's body.
fn replacements(operator: Operator, body: &str) -> Vec<String> {
    let class =
        format!("class A {{ int f; int m(int a, int b, boolean p, int[] v) {{ {body} }} }}");
    mutants(&Workspace::of_text(&class), 0, &[operator])
        .into_iter()
        .map(|mutant| mutant.replacement)
        .collect()
}

/// Compiles each version of a file in a package of its own, in one run of javac.
pub fn assert_javac_accepts(name: &str, versions: impl Iterator<Item = String>) {
    let folder = tempfile::tempdir().unwrap();
    let mut javac = Command::new("javac");
    javac
        .args(["-J-XX:TieredStopAtLevel=1", "-proc:none", "-nowarn", "-encoding", "UTF-8", "-d"])
        .arg(folder.path());
    for (number, text) in versions.enumerate() {
        let package = folder.path().join(format!("m{number}"));
        let code = text.strip_prefix("package demo.syntax;").unwrap_or(&text);
        std::fs::create_dir(&package).unwrap();
        std::fs::write(package.join(name), format!("package m{number}; {code}")).unwrap();
        javac.arg(package.join(name));
    }
    let output = javac.output().expect("javac is needed: run `make test`");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn tariff_has_as_many_mutants_of_each_operator_as_mujava_makes() {
    let mut counts = BTreeMap::new();
    for mutant in mutants(&Workspace::of_text(TARIFF), 0, Operator::ALL) {
        *counts.entry(mutant.operator).or_insert(0) += 1;
    }
    let counts: Vec<_> =
        counts.iter().map(|(operator, count)| format!("{operator} {count}")).collect();
    assert_eq!(
        counts.join(", "),
        "AORB 24, AORS 2, AOIU 11, AOIS 52, AODU 1, ROR 32, COR 4, COD 1, COI 7, SOR 2, LOR 4, LOI 19, LOD 1, \
         ASRS 8, SDL 18, VDL 11, CDL 6, ODL 28"
    );
}

#[test]
fn javac_accepts_every_mutant_and_no_line_moves() {
    for (name, text) in [("Tariff.java", TARIFF), ("Traps.java", TRAPS), ("Java17.java", JAVA_17)] {
        let workspace = Workspace::of_text(text);
        let source = &workspace.files()[0].source;
        let all = mutants(&workspace, 0, Operator::ALL);
        assert!(all.len() > 200, "{name}: {}", all.len());
        let versions = all.iter().map(|mutant| source.edited(&mutant.edit)).map(|edited| {
            assert_eq!(edited.line_count(), source.line_count());
            edited.text().to_owned()
        });
        assert_javac_accepts(name, versions);
    }
}

#[test]
fn class_files_give_every_operand_its_type() {
    let workspace = Workspace::of_text_with(STREAMS, crate::classpath::ClassPath::of_jdk());
    let source = &workspace.files()[0].source;
    let lines = |spans: Vec<Span>| Vec::from_iter(spans.iter().map(|span| source.line(span.start)));
    assert_eq!(lines(untyped_operators(&workspace, 0)), [0; 0]);
    let all = mutants(&workspace, 0, Operator::ALL);
    let replaced = all.iter().filter(|mutant| mutant.operator == Operator::Aorb);
    assert_eq!(replaced.count(), 4 * STREAMS.matches(" + ").count());
    let versions = all.iter().map(|mutant| source.edited(&mutant.edit).text().to_owned());
    assert_javac_accepts("Streams.java", versions);
}

#[test]
fn a_new_operator_keeps_its_operands() {
    assert_eq!(
        replacements(Operator::Aorb, "return a / (b) * f;")[..4],
        ["a * (b)", "a % (b)", "(a + (b))", "(a - (b))"]
    );
    assert_eq!(replacements(Operator::Aorb, "return a*-b;"), ["a/-b", "a%-b", "a+-b", "a- -b"]);
    assert_eq!(
        replacements(Operator::Cor, "return p || p && p ? 1 : 0;")[..2],
        ["p && (p && p)", "p ^ (p && p)"]
    );
}

#[test]
fn steps_take_their_forms_from_where_they_stand() {
    assert_eq!(replacements(Operator::Aois, "return (1 + 2) * a;"), ["a++", "a--"]);
    assert_eq!(replacements(Operator::Aois, "v[b] = a; return 0;"), ["++a", "--a", "a++", "a--"]);
    assert_eq!(replacements(Operator::Aors, "++a; return 1 + b--;"), ["a--", "++b", "--b", "b++"]);
    assert_eq!(replacements(Operator::Aods, "for (;; v[a++] = 0) { f++; return v[--b]; }"), ["b"]);
}

#[test]
fn ids_count_through_the_file_whatever_else_is_asked_for() {
    let workspace = Workspace::of_text(
        "package p; class A { A(int[] v) { v[0] = -1; } class B { long g(String s) { return -2; } } }",
    );
    let named = |operators| -> Vec<_> {
        let all = mutants(&workspace, 0, operators)
            .into_iter()
            .filter(|mutant| mutant.operator == Operator::Aodu);
        all.map(|mutant| format!("{} {} {}", mutant.id, mutant.class, mutant.signature)).collect()
    };
    assert_eq!(named(&[Operator::Aodu]), ["AODU_1 p.A A(int)", "AODU_2 p.A$B long_g(String)"]);
    assert_eq!(named(Operator::ALL), named(&[Operator::Aodu]));
}

#[test]
fn code_is_shown_on_one_line_without_comments() {
    let source = SourceFile::new("A.java", "a /* b */+\r\n  // c\n  \"d  e\"");
    assert_eq!(one_line(&source, Span::of(0..source.text().len())), "a + \"d  e\"");
}
