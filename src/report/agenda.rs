//! What a report asks of its reader: the tests to add, the proofs to know of, and what is open.

use super::correction::is_undetected;
use super::record::{Change, Record, Report, WitnessRecord};
use super::text;
use crate::detect::Verdict;
use crate::import::groups;

/// Accepted mutants, and those that another tool's tests detect already, ask nothing.
pub struct Agenda<'a> {
    pub tests: Vec<TestToAdd<'a>>,
    pub proofs: Vec<&'a Record>,
    /// The commonest cause first.
    pub open: Vec<Cause<'a>>,
}

pub struct TestToAdd<'a> {
    /// Java statements, or a comment that describes the witness if it has none.
    pub code: Vec<String>,
    /// Never empty.
    pub kills: Vec<&'a Record>,
}

pub struct Cause<'a> {
    pub name: String,
    pub records: Vec<&'a Record>,
}

impl<'a> Agenda<'a> {
    pub fn of(report: &'a Report) -> Agenda<'a> {
        let (mut killable, mut proofs, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for record @ Record { change, finding } in &report.results {
            let status = change.imported.as_ref().and_then(|imported| imported.status.as_deref());
            match finding.verdict {
                Verdict::Equivalent => proofs.push(record),
                _ if change.accepted.is_some() || !status.is_none_or(is_undetected) => {}
                Verdict::Killable | Verdict::Diverges => killable.push((code(record), record)),
                Verdict::Bounded | Verdict::Unknown | Verdict::Unsupported => {
                    open.push((cause(record), record));
                }
            }
        }
        let tests = grouped(killable).map(|(code, kills)| TestToAdd { code, kills }).collect();
        let mut open: Vec<_> =
            grouped(open).map(|(name, records)| Cause { name, records }).collect();
        open.sort_by_key(|cause| std::cmp::Reverse(cause.records.len()));
        Agenda { tests, proofs, open }
    }

    /// `3 tests to add, which kill 5 mutants`
    pub fn tests_title(&self) -> String {
        let kills = text::mutants(self.tests.iter().map(|test| test.kills.len()).sum());
        match self.tests.len() {
            1 => format!("1 test to add, which kills {kills}"),
            count => format!("{count} tests to add, which kill {kills}"),
        }
    }

    pub fn proofs_title(&self) -> String {
        format!("{} that no test can kill", text::mutants(self.proofs.len()))
    }

    pub fn open_title(&self) -> String {
        let count = self.open.iter().map(|cause| cause.records.len()).sum();
        format!("{} still open", text::mutants(count))
    }
}

impl TestToAdd<'_> {
    /// The qualified name of the class whose mutants it kills.
    pub fn class(&self) -> &str {
        &self.kills[0].change.class
    }
}

/// The records of each key, in the order of first appearance.
fn grouped<K: Clone + Eq + std::hash::Hash>(
    keyed: Vec<(K, &Record)>,
) -> impl Iterator<Item = (K, Vec<&Record>)> {
    let positions = groups(keyed.iter().map(|(key, _)| key));
    positions
        .into_iter()
        .map(move |own| (keyed[own[0]].0.clone(), own.iter().map(|&at| keyed[at].1).collect()))
}

fn code(record: &Record) -> Vec<String> {
    match &record.finding.witness {
        Some(WitnessRecord { steps: Some(steps), .. }) if !steps.is_empty() => steps.clone(),
        witness => Vec::from_iter(witness.iter().map(|it| format!("// {}", text::witness(it)))),
    }
}

/// The first clause of its reason, without the names and places that set it apart from its like.
fn cause(Record { finding, .. }: &Record) -> String {
    let Some(reason) = finding.reason.as_ref().filter(|_| finding.verdict != Verdict::Bounded)
    else {
        return "no difference inside the bounds".into();
    };
    let (mut plain, mut depth) = (String::new(), 0usize);
    for c in reason.split('`').step_by(2).collect::<Vec<_>>().join("...").chars() {
        depth += usize::from(c == '(');
        plain.extend((depth == 0).then_some(c));
        depth = depth.saturating_sub(usize::from(c == ')'));
    }
    let clause = plain.split(';').next().and_then(|it| it.split(": ").next()).unwrap_or_default();
    let clause = match clause.split_once(".java:") {
        Some((before, after)) => {
            let after = after.trim_start_matches(|c: char| c.is_ascii_digit() || c == ':');
            [before.rsplit_once(" at ").map_or(before, |(before, _)| before), after].concat()
        }
        None => clause.into(),
    };
    let clause = clause.split_whitespace().collect::<Vec<_>>().join(" ").replace(" ,", ",");
    clause.strip_prefix("...").map(|rest| format!("code{rest}")).unwrap_or(clause)
}

/// `Till.java:7`
pub fn place(change: &Change) -> String {
    format!("{}:{}", change.file.rsplit('/').next().unwrap_or_default(), change.line)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::record::Imported;
    use crate::report::record::samples::{record, report};

    #[test]
    fn reasons_that_differ_in_names_and_places_are_one_cause() {
        let reasons = [
            "no answer within the time limit of 2 s; the model takes in 3 methods",
            "unseen code (java.time.LocalDate.now) at my src/A.java:3:9",
            "unseen code (a.B.f(int)) at B.java:70:1; on a JVM, no call reaches it",
            "`String.split(\";\")` at B.java:34, which is opaque to proofs",
        ];
        let results = reasons.map(|reason| {
            let mut record = record("ROR_1", Verdict::Unknown);
            record.finding.reason = Some(reason.into());
            record
        });
        let report = report(results.into());
        let open = Agenda::of(&report).open;
        assert_eq!(
            Vec::from_iter(open.iter().map(|cause| (&*cause.name, cause.records.len()))),
            [
                ("unseen code", 2),
                ("no answer within the time limit of 2 s", 1),
                ("code, which is opaque to proofs", 1)
            ]
        );
    }

    #[test]
    fn one_test_serves_all_that_it_kills_and_none_is_asked_for_what_is_killed_or_accepted() {
        let mut results = vec![record("ROR_1", Verdict::Killable); 4];
        results[2].change.accepted = Some("logging".into());
        results[3].change.imported =
            Some(Imported { status: Some("KILLED".into()), ..Imported::default() });
        assert_eq!(
            Agenda::of(&report(results)).tests_title(),
            "1 test to add, which kills 2 mutants"
        );
    }
}
