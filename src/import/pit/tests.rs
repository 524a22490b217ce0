use super::*;
use crate::ir::Workspace;
use crate::java::SourceFile;
use crate::mutate::rewrite::one_line;
use crate::mutate::tests::assert_javac_accepts;

const REPORT: &str = include_str!("../../../tests/data/triage/mutations.xml");

fn element(index: usize, entry: &str) -> String {
    let (head, description) = entry.split_once(": ").unwrap();
    let [method, descriptor, mutator] = head.split(' ').collect::<Vec<_>>()[..] else {
        panic!("{entry}")
    };
    format!(
        "<mutation status='SURVIVED'><mutatedClass>A</mutatedClass><mutatedMethod><![CDATA[{method}]]></mutatedMethod>\
         <methodDescription>{descriptor}</methodDescription><lineNumber>2</lineNumber><mutator>{mutator}</mutator>\
         <indexes><index>{index}</index></indexes><description>{description}</description></mutation>"
    )
}

#[test]
fn each_entry_maps_to_the_source_that_behaves_as_its_bytecode() {
    let mut versions = Vec::new();
    for case in include_str!("../../../tests/data/triage/pit-cases.txt").split("\n\n").skip(1) {
        let (member, entries) = case.split_once('\n').unwrap();
        let (entries, expected): (Vec<_>, Vec<_>) =
            entries.lines().map(|line| line.split_once(" => ").unwrap()).unzip();
        let elements: String =
            entries.iter().enumerate().map(|(index, entry)| element(index, entry)).collect();
        let mutants =
            parse(&SourceFile::new("m.xml", format!("<mutations>{elements}</mutations>"))).unwrap();
        let workspace = Workspace::of_text(&format!(
            "class A {{ int f; void g(int a, int b) {{}}\n{member}\n}}"
        ));
        let source = &workspace.files()[0].source;
        let mut show = |edit: &Edit| {
            versions.push(source.edited(edit).text().to_owned());
            format!("{} -> {}", one_line(source, edit.span), edit.replacement).trim_end().to_owned()
        };
        let shown =
            map(&mutants, &Classes::of(&workspace)).into_iter().map(|mapping| match mapping {
                Mapping::OneOf { edits, .. } => {
                    edits.iter().map(&mut show).collect::<Vec<_>>().join(" OR ")
                }
                Mapping::Inexpressible { .. } => "inexpressible".into(),
                Mapping::Unmatched { .. } => "unmatched".into(),
            });
        assert_eq!(shown.collect::<Vec<_>>(), expected, "{member}");
    }
    assert_javac_accepts("A.java", versions.into_iter());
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
        Workspace::of_text(include_str!("../../../tests/data/triage/src/shop/Till.java"));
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
