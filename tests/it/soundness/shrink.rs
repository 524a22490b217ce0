//! Deletes statements from a faulty program for as long as the fault stays.

use std::ops::{Range, RangeInclusive};

use super::examiner::Examiner;
use super::subject::{Fault, Subject, number, text};

pub fn shrink(examiner: &mut Examiner, mut fault: Fault) -> Fault {
    let (start, claim) = (fault.subject.clone(), fault.claim.clone());
    let changed = number(&claim, "line")..=number(&claim, "end_line");
    smallest(&start.source, changed, |source, changed| {
        let subject = Subject::new(start.class.clone(), source.to_owned());
        let faults = examiner.examine_line(subject, *changed.start(), text(&claim, "operator"));
        let same = faults.into_iter().flatten().find(|other| {
            ["column", "replacement", "verdict"].iter().all(|&key| other.claim[key] == claim[key])
                && number(&other.claim, "line") == *changed.start()
        });
        same.map(|same| fault = same).is_some()
    });
    fault
}

/// Leaves the `kept` lines, which count from 1, and tells where they end up.
pub fn smallest(
    source: &str,
    mut kept: RangeInclusive<usize>,
    mut is_faulty: impl FnMut(&str, &RangeInclusive<usize>) -> bool,
) -> (String, RangeInclusive<usize>) {
    let mut lines: Vec<&str> = source.split_inclusive('\n').collect();
    // From the end, so that a variable's uses go before its declaration.
    for first in (0..lines.len()).rev() {
        let Some(doomed) = statement_at(&lines, first) else { continue };
        let shift = match doomed {
            Range { end, .. } if end < *kept.start() => doomed.len(),
            Range { start, .. } if start >= *kept.end() => 0,
            _ => continue,
        };
        let fewer = [&lines[..doomed.start], &lines[doomed.end..]].concat();
        let moved = kept.start() - shift..=kept.end() - shift;
        if is_faulty(&fewer.concat(), &moved) {
            (lines, kept) = (fewer, moved);
        }
    }
    (lines.concat(), kept)
}

/// The lines of the statement that starts at a line, with all its blocks. Methods stay, since the
/// campaign finds them by their numbers.
fn statement_at(lines: &[&str], first: usize) -> Option<Range<usize>> {
    let indentation = |line: &str| line.len() - line.trim_start().len();
    let (own, is_closing) =
        (indentation(lines[first]), |line: &str| line.trim_start().starts_with('}'));
    let belongs =
        |line: &&&str| indentation(line) > own || indentation(line) == own && is_closing(line);
    let rest = lines[first + 1..].iter().take_while(belongs).count();
    (own > 2 && !is_closing(lines[first])).then_some(first..first + 1 + rest)
}
