mod exported;
mod fuzzed;

use super::*;
use crate::java::SourceFile;
use crate::mutate::rewrite::one_line;
use crate::workspace::Workspace;

const REPORT: &str = include_str!("../../../../tests/data/triage/mutations.xml");

const ORDER_ELSE: &str =
    "RemoveConditional_ORDER_ELSE: removed conditional - replaced comparison check with false";

/// What `ORDER_ELSE`, or else the first entry, may be with no class file. The entries, each a mutator
/// and a description, are of `m(int, int)` on the second line, in the order of their indexes.
fn changes(body: &str, entries: &[&str]) -> Vec<String> {
    let element = |(index, entry): (usize, &&str)| {
        let (mutator, description) = entry.split_once(": ").unwrap();
        format!(
            "<mutation status='SURVIVED'><mutatedClass>A</mutatedClass><mutatedMethod>m</mutatedMethod>\
             <methodDescription>(II)V</methodDescription><lineNumber>2</lineNumber><mutator>{mutator}</mutator>\
             <indexes><index>{index}</index></indexes><description>{description}</description></mutation>"
        )
    };
    let elements: String = entries.iter().enumerate().map(element).collect();
    let mutants =
        parse(&SourceFile::new("m.xml", format!("<mutations>{elements}</mutations>"))).unwrap();
    let workspace = Workspace::of_text(&format!(
        "class A {{ static final boolean ON = true; void m(int a, int b) {{\n{body}\n}} }}"
    ));
    let source = &workspace.files()[0].source;
    let at = entries.iter().position(|entry| *entry == ORDER_ELSE).unwrap_or(0);
    match map(&mutants, &Classes::of(&workspace)).swap_remove(at) {
        Mapping::OneOf { edits, .. } => edits
            .iter()
            .map(|it| format!("{} => {}", one_line(source, it.span), it.replacement))
            .collect(),
        Mapping::Inexpressible { reason, .. } | Mapping::Unmatched { reason, .. } => vec![reason],
    }
}

#[test]
fn a_jump_whose_direction_is_in_doubt_has_both_readings() {
    let both = ["a < b => (a < b && false)", "a < b => (a < b || true)"];
    let increment = "Increments: Changed increment from 1 to -1";
    assert_eq!(changes("while (a < b) a++;", &[ORDER_ELSE]), both);
    assert_eq!(changes("while (a < b) a++;", &[ORDER_ELSE, increment]), both[..1]);
    assert_eq!(changes("for (; a < b;) a++;", &[increment, ORDER_ELSE]), both[1..]);

    let both = ["a < b => false", "a < b => true"];
    for (condition, expected) in [
        ("(ON ? a < b : a == 0) || b == 3", &both[1..]),
        ("(!ON ? a == 0 : a < b) || b == 3", &both[1..]),
        ("(b == 1 ? a < b : a == 0) || b == 3", &both),
        ("(Unseen.ON ? a < b : a == 0) || b == 3", &both),
        ("a < b && ON || b == 3", &both),
        ("!(a < b) || b == 3", &both[..1]),
    ] {
        assert_eq!(
            changes(&format!("if ({condition}) a++;"), &[ORDER_ELSE]),
            expected,
            "{condition}"
        );
    }
}

#[test]
fn an_unknown_mutator_or_description_is_named() {
    assert_eq!(changes("a++;", &["Extreme: gone"]), ["Extreme is not one of PIT's own mutators"]);
    assert_eq!(changes("a++;", &["Math: ?"]), ["\"?\" is no description that Math gives"]);
}

#[test]
fn marking_changes_only_the_two_attributes() {
    let report = SourceFile::new("m.xml", format!("\r\n{REPORT}"));
    let marked = mark_equivalent(&report, &parse(&report).unwrap()[..1]);
    let expected =
        report.text().replacen("'false' status='SURVIVED'", "'true' status='EQUIVALENT'", 1);
    assert_eq!(String::from_utf8(marked).unwrap(), expected);
}

#[test]
fn a_fuzzed_report_is_mapped_or_refused() {
    let workspace =
        Workspace::of_text(include_str!("../../../../tests/data/triage/src/shop/Till.java"));
    crate::fuzz::fuzz(
        &[REPORT],
        &["<a>", "</", "'", "&", "$", "$1", "(", "[", "é", "0", "4294967295", ".."],
        |bytes| {
            let report = SourceFile::decode("m.xml", bytes).ok();
            if let Some(mutants) = report.and_then(|report| parse(&report).ok()) {
                assert_eq!(map(&mutants, &Classes::of(&workspace)).len(), mutants.len());
            }
        },
    );
}
