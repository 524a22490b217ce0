//! Reads `id:operator:from:to:class@method:line:original |==> replacement`.

use nom::bytes::complete::{take_till, take_while1};
use nom::character::complete::{anychar, char, u32, u64};
use nom::combinator::{opt, rest};
use nom::multi::many_till;
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use crate::import::{Entry, ReportError};
use crate::java::{SourceFile, continues_word, parse_expression};

const ARROW: &str = "|==>";

#[derive(Clone, Debug)]
pub struct Mutant {
    pub entry: Entry,
    pub number: u64,
    /// Of a character of the changed code, counted from the file's start. Only some versions give it.
    pub position: Option<u64>,
    pub original: String,
    /// `None` for a deletion.
    pub replacement: Option<String>,
}

pub fn parse(log: &SourceFile) -> Result<Vec<Mutant>, ReportError> {
    let lines = (1..=log.line_count())
        .map(|number| (number, log.line_text(number).trim_matches([' ', '\t', '\u{1a}'])));
    let mut seen = rustc_hash::FxHashSet::default();
    let read = |(number, line)| match mutant(line) {
        Some(mutant) if seen.insert(mutant.number) => Ok(mutant),
        Some(mutant) => Err(ReportError::at(
            &log.path,
            number,
            format!("a second mutant has the id {}", mutant.number),
        )),
        None => {
            let expected = "expected a line of Major's log, `id:operator:from:to:class@method:line:original |==> replacement`";
            Err(ReportError::at(&log.path, number, expected))
        }
    };
    lines.filter(|(_, line)| !line.is_empty()).map(read).collect()
}

fn mutant(line: &str) -> Option<Mutant> {
    // `from` and `to` may be code with colons, so they end where a place can be read.
    let head = (terminated(u64, char(':')), terminated(take_while1(continues_word), char(':')));
    let (_, ((number, operator), (_, (class, method, (line, position))), code)) =
        (head, many_till(anychar.map(drop), place), rest).parse(line).ok()?;
    let (original, replacement) = split_at_arrow(code)?;
    let entry = Entry {
        id: format!("{operator}_{number}"),
        class: class.into(),
        method: method.unwrap_or_default().into(),
        line,
        operator: operator.into(),
        description: code.into(),
    };
    let replacement = (replacement != "<NO-OP>").then(|| replacement.into());
    Some(Mutant { entry, number, position, original: original.into(), replacement })
}

type LineAndPosition = (u32, Option<u64>);

/// `:class@method(types):line:position:`, where the method, its types and the position may be absent.
fn place(input: &str) -> IResult<&str, (&str, Option<&str>, LineAndPosition), ()> {
    let class = take_while1(|c| continues_word(c) || c == '.');
    let name = take_while1(|c| continues_word(c) || c == '<' || c == '>');
    let method = delimited(char('@'), name, opt((char('('), take_till(|c| c == ':'))));
    let line = (delimited(char(':'), u32, char(':')), opt(terminated(u64, char(':'))));
    let is_name = |(class, _, _): &(&str, _, _)| !class.starts_with(|c: char| c.is_ascii_digit());
    nom::combinator::verify(preceded(char(':'), (class, opt(method), line)), is_name).parse(input)
}

/// A string in the code may hold an arrow too; then the real one follows a whole expression.
fn split_at_arrow(code: &str) -> Option<(&str, &str)> {
    const MAX_TRIED: usize = 16;
    let splits: Vec<_> = (code.match_indices(ARROW).take(MAX_TRIED))
        .map(|(at, _)| (code[..at].trim(), code[at + ARROW.len()..].trim()))
        .collect();
    let is_whole = |(original, _): &&(&str, &str)| {
        splits.len() == 1 || parse_expression(&SourceFile::new("", *original)).is_ok()
    };
    splits.iter().find(is_whole).or(splits.first()).copied()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_version_of_a_line_is_read() {
        for (line, method, original, replacement) in [
            (
                "7:ROR:<(int,int):<=(int,int):p.A@f:9:a < b |==> a <= b",
                "f",
                "a < b",
                Some("a <= b"),
            ),
            ("7:LVR:0:POS:p.A@f(int,java.util.Map<K,V>):9:412:0 |==> 1", "f", "0", Some("1")),
            ("7:LVR:POS:0:p.A:9:5 |==> 0", "", "5", Some("0")),
            (
                "7:STD:<CALL>:<NO-OP>:p.A@<init>:9:g(\" |==> \") |==> <NO-OP>",
                "<init>",
                "g(\" |==> \")",
                None,
            ),
            (
                "7:COR:g(c ? 1 : 2):TRUE:p.A@f:9:g(c ? 1 : 2) |==> true",
                "f",
                "g(c ? 1 : 2)",
                Some("true"),
            ),
        ] {
            let read = mutant(line).unwrap();
            assert_eq!(
                (read.number, &*read.entry.class, &*read.entry.method, read.entry.line),
                (7, "p.A", method, 9)
            );
            assert_eq!((&*read.original, read.replacement.as_deref()), (original, replacement));
        }
    }

    #[test]
    fn a_broken_line_is_named() {
        let log = SourceFile::new("m.log", "1:LVR:0:POS:A@f:2:0 |==> 1\r\n\r\n2:LVR:0:POS:A@f");
        assert!(
            parse(&log)
                .unwrap_err()
                .to_string()
                .starts_with("m.log:3: expected a line of Major's log")
        );
    }

    #[test]
    fn a_fuzzed_log_is_read_or_refused() {
        let log = include_str!("../../../tests/data/triage/mutants.log");
        let words = [
            ":",
            "@",
            "(",
            "|==>",
            " |==> ",
            "<NO-OP>",
            "\n",
            "\r",
            "\"",
            "é",
            "$",
            "99999999999999999999",
            "0",
        ];
        crate::fuzz::fuzz(&[log], &words, |bytes| {
            let Ok(log) = SourceFile::decode("m.log", bytes) else { return };
            match parse(&log) {
                Ok(mutants) => assert!(mutants.len() <= log.line_count() as usize),
                Err(error) => assert!(error.to_string().starts_with("m.log:")),
            }
        });
    }
}
