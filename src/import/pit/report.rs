//! Reads PIT's `mutations.xml`, in its old and new forms, and writes it back.

use std::ops::Range;

use roxmltree::{Document, Node};

use crate::import::{Entry, ReportError, xml};
use crate::java::{Edit, SourceFile, Span};

#[derive(Clone, Debug)]
pub struct Mutant {
    pub entry: Entry,
    pub status: String,

    pub source_file: String,
    /// The method's JVM descriptor.
    pub descriptor: String,
    /// The instructions that it changes: one for each copy of a `finally` block.
    pub indexes: Vec<u32>,
    /// Only the new form, whose versions of PIT leave the code of a for-each loop alone, has a list.
    pub lists_indexes: bool,
    status_at: Range<usize>,
    detected_at: Option<Range<usize>>,
}

pub fn parse(report: &SourceFile) -> Result<Vec<Mutant>, ReportError> {
    let whole = |problem: String| ReportError::new(&report.path, problem);
    xml::check_depth(report.text()).map_err(whole)?;
    // Offsets count from the start of the file, though XML allows no space there.
    let text = report.text().trim_start();
    let shift = report.text().len() - text.len();
    let document = Document::parse(text.trim_end_matches(['\u{1a}', '\r', '\n']))
        .map_err(|cause| whole(format!("not well-formed XML: {cause}")))?;
    let root = document.root_element();
    if !root.has_tag_name("mutations") {
        return Err(whole(format!(
            "expected PIT's <mutations>, found <{}>",
            root.tag_name().name()
        )));
    }
    let read = |(position, node): (usize, Node)| {
        mutant(node, position + 1, shift).map_err(|missing| {
            let line = report.line((node.range().start + shift) as u32);
            ReportError::at(&report.path, line, format!("this <mutation> has no valid `{missing}`"))
        })
    };
    root.children().filter(|node| node.has_tag_name("mutation")).enumerate().map(read).collect()
}

/// The error is the name of what is missing.
fn mutant(node: Node, number: usize, shift: usize) -> Result<Mutant, &'static str> {
    let child = |name| node.children().find(|child| child.has_tag_name(name));
    let text = |name| child(name).and_then(|child| child.text()).map(str::trim).ok_or(name);
    let attribute = |name| node.attributes().find(|attribute| attribute.name() == name).ok_or(name);
    let shifted = |range: Range<usize>| range.start + shift..range.end + shift;
    let (status, detected) = (attribute("status")?, attribute("detected").ok());
    let mutator = text("mutator")?;
    let operator = mutator.rsplit('.').next().unwrap_or(mutator).replace("Mutator", "");
    let indexes = node.descendants().filter(|node| node.has_tag_name("index"));
    Ok(Mutant {
        entry: Entry {
            id: format!("{operator}_{number}"),
            class: text("mutatedClass")?.into(),
            method: text("mutatedMethod")?.into(),
            line: text("lineNumber")?.parse().or(Err("lineNumber"))?,
            operator,
            description: text("description").unwrap_or_default().into(),
        },
        status: status.value().into(),

        source_file: text("sourceFile").unwrap_or_default().into(),
        descriptor: text("methodDescription").unwrap_or_default().into(),
        indexes: indexes.filter_map(|index| index.text()?.trim().parse().ok()).collect(),
        lists_indexes: child("indexes").is_some(),
        status_at: shifted(status.range_value()),
        detected_at: detected.map(|detected| shifted(detected.range_value())),
    })
}

/// The report with the status `EQUIVALENT`, which PIT counts as detected, on some of its
/// mutants. Every other byte stays.
pub fn mark_equivalent<'a>(
    report: &SourceFile,
    mutants: impl IntoIterator<Item = &'a Mutant>,
) -> Vec<u8> {
    let mut edits = Vec::new();
    for mutant in mutants {
        let values =
            [(Some(&mutant.status_at), "EQUIVALENT"), (mutant.detected_at.as_ref(), "true")];
        let edit = |(at, value): (Option<&Range<usize>>, &str)| {
            Some(Edit { span: Span::of(at?.clone()), replacement: value.into() })
        };
        edits.extend(values.into_iter().filter_map(edit));
    }
    edits.sort_by_key(|edit| edit.span);
    let (mut text, mut copied) = (String::new(), 0);
    for Edit { span, replacement } in edits {
        text.extend([report.slice(Span { start: copied, end: span.start }), &replacement]);
        copied = span.end;
    }
    text.push_str(report.slice(Span { start: copied, ..report.span() }));
    report.edited(&Edit { span: report.span(), replacement: text }).to_bytes()
}
