//! A report as one HTML file that works offline: what to do, an overview, and then each source
//! with its mutants in place.

mod agenda;
mod mutant;
mod overview;
mod style;

use std::collections::BTreeMap;
use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::agenda::Agenda;
use super::record::{Record, Report, Summary};
use super::sources::{FileResults, by_file};
use super::text::{self, is_unprintable};
use crate::detect::Verdict;
use crate::java::SourceFile;
use mutant::Models;

pub fn write(report: &Report, sources: &[&SourceFile], out: &mut dyn Write) -> io::Result<()> {
    // The policy lets nothing run and nothing load, whatever the sources hold.
    write!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" \
         content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>eqmut report</title>\n<style>{}</style>\n</head>\n<body>\n",
        style::sheet()
    )?;
    let agenda = Agenda::of(report);
    write_header(report, &agenda, out)?;
    agenda::write(&agenda, out)?;
    overview::write(report, out)?;
    write_filter(report, out)?;
    writeln!(out, "<main>")?;
    let (files, mut models) = (by_file(report, sources), Models::default());
    for file in &files {
        write!(
            out,
            "<details class=\"file\"{}><summary>{}",
            open_if(files.len() == 1),
            Text(file.path)
        )?;
        write_chips(Summary::of(file.records.iter().copied()), out)?;
        writeln!(out, "</summary>")?;
        write_file(file, &mut models, out)?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</main>\n</body>\n</html>")
}

fn write_header(report: &Report, agenda: &Agenda, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<header><h1>eqmut: {}</h1>", text::mutants(report.summary.total()))?;
    if let Some(score) = &report.score {
        writeln!(out, "<p>{}</p>", Text(&score.to_string()))?;
    }
    if let Some(shard) = &report.run.shard {
        writeln!(out, "<p>This is shard {}/{} of a run.</p>", shard.index, shard.count)?;
    }
    let open = agenda.open.iter().map(|cause| cause.records.len()).sum();
    write!(out, "<div class=\"cards\">")?;
    for (section, count, label, verdict) in [
        (
            "tests",
            agenda.tests.len(),
            if agenda.tests.len() == 1 { "test to add" } else { "tests to add" },
            Verdict::Killable,
        ),
        ("proofs", agenda.proofs.len(), "proved equivalent", Verdict::Equivalent),
        ("open", open, "still open", Verdict::Unknown),
    ] {
        write!(out, "<a class=\"{verdict}\" href=\"#{section}\"><b>{count}</b> {label}</a>")?;
    }
    writeln!(
        out,
        "</div><p><a href=\"#overview\">By package and class</a> · <a href=\"#sources\">Sources</a></p>"
    )?;
    if !report.warnings.is_empty() {
        write!(out, "<details class=\"group\"{}>", open_if(report.warnings.len() <= 3))?;
        writeln!(
            out,
            "<summary>Warnings <span class=\"count\">{}</span></summary>",
            report.warnings.len()
        )?;
        report
            .warnings
            .iter()
            .try_for_each(|warning| writeln!(out, "<pre>{}</pre>", Text(warning)))?;
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</header>")
}

fn write_filter(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<h2 id=\"sources\">Sources</h2>")?;
    writeln!(out, "<p>Click a line for its mutants, and a mutant for its evidence.</p>")?;
    for (verdict, _) in present(report.summary) {
        writeln!(out, "<input type=\"checkbox\" id=\"{verdict}\" checked>")?;
    }
    writeln!(out, "<nav>Show or hide:")?;
    for (verdict, count) in present(report.summary) {
        let meaning = meaning(verdict);
        write!(out, "<label class=\"chip {verdict}\" for=\"{verdict}\" title=\"{meaning}\">")?;
        writeln!(out, "{count} {verdict}</label>")?;
    }
    writeln!(out, "</nav>")
}

fn write_chips(summary: Summary, out: &mut dyn Write) -> io::Result<()> {
    present(summary).try_for_each(|(verdict, count)| {
        write!(out, "<span class=\"chip {verdict}\">{count} {verdict}</span>")
    })
}

fn write_file(file: &FileResults, models: &mut Models, out: &mut dyn Write) -> io::Result<()> {
    let line_count = file.source.map_or(0, SourceFile::line_count);
    let mut by_line = BTreeMap::<u32, Vec<&Record>>::new();
    writeln!(out, "<div class=\"source\">")?;
    for &record in &file.records {
        match record.change.line {
            line if (1..=line_count).contains(&line) => {
                by_line.entry(line).or_default().push(record)
            }
            // Another tool's report may name a line that the source lacks.
            _ => mutant::write(record, None, models, out)?,
        }
    }
    for line in 1..=line_count {
        let code = Text(file.source.map_or("", |source| source.line_text(line)));
        let Some(records) = by_line.get_mut(&line) else {
            writeln!(out, "<div class=\"line\" data-n=\"{line}\"><code>{code}</code></div>")?;
            continue;
        };
        write!(out, "<details><summary class=\"line\" data-n=\"{line}\"><code>{code}</code>")?;
        write_chips(Summary::of(records.iter().copied()), out)?;
        writeln!(out, "</summary>")?;
        // Those without a witness need attention, so they come first.
        records.sort_by_key(|record| record.finding.witness.is_some());
        for record in records {
            mutant::write(record, file.source, models, out)?;
        }
        writeln!(out, "</details>")?;
    }
    writeln!(out, "</div>")
}

/// The `id` of a mutant's evidence. A browser unfolds what is around the target of a link.
fn anchor(Record { change, .. }: &Record) -> String {
    format!("{}:{}", change.class, change.id)
}

fn open_if(is_open: bool) -> &'static str {
    if is_open { " open" } else { "" }
}

/// The verdicts that occur, with their counts.
fn present(summary: Summary) -> impl Iterator<Item = (Verdict, usize)> {
    let counts = Verdict::ALL.map(|verdict| (verdict, summary.count(verdict)));
    counts.into_iter().filter(|&(_, count)| count > 0)
}

fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Killable => "Some input gives different behaviour",
        Verdict::Diverges => "On some input one side ends and the other does not",
        Verdict::Equivalent => "Proved the same for every input: no test can kill it",
        Verdict::Bounded => "No difference inside the stated bounds",
        Verdict::Unknown => "Time or a size limit ran out, or the solver failed",
        Verdict::Unsupported => "The answer depends on a construct that eqmut does not model",
    }
}

/// Prints as text that stays text, in an element or in a quoted attribute.
struct Text<'a>(&'a str);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        html_escape::encode_double_quoted_attribute(self.0).chars().try_for_each(|c| match c {
            '\n' | '\r' | '\t' => f.write_char(c),
            _ if is_unprintable(c) => write!(f, "{}", c.escape_unicode()),
            _ => f.write_char(c),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::record::samples::{record, report};

    fn page(results: Vec<Record>, source: &SourceFile) -> String {
        let mut bytes = Vec::new();
        write(&report(results), &[source], &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn the_diff_marks_the_change_in_its_line() {
        let source = SourceFile::new("Mult.java", "\n\n\n\n/* é */ while (i < a) {\n");
        let page = page(vec![record("ROR_1", Verdict::Killable)], &source);
        assert!(page.contains("- /* é */ while (<del>i &lt; a</del>) {"), "{page}");
        assert!(page.contains("+ /* é */ while (<ins>i &lt;= a</ins>) {"), "{page}");
    }

    #[test]
    fn no_text_becomes_markup_and_a_mutant_without_a_line_is_shown() {
        let markup = "</script><script>\u{202e}";
        let model = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&model, format!("MINION 3 {markup}")).unwrap();
        let mut result = record(markup, Verdict::Unknown);
        let change = &mut result.change;
        for text in [&mut change.file, &mut change.method, &mut change.original] {
            *text = markup.into();
        }
        result.finding.model = Some(model.path().display().to_string());
        let page = page(vec![result], &SourceFile::new(markup, markup));
        assert!(!page.contains("script>") && !page.contains('\u{202e}'), "{page}");
        assert!(page.contains("why it is unknown") && page.contains("MINION 3 &lt;/script&gt;"));
    }
}
