//! A report as JSON, and back.

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::record::{Report, SCHEMA};
use super::text::is_unprintable;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write_value(report, out)
}

/// JSON allows some control characters in a string, which standard output would filter out.
pub fn write_value(value: &impl Serialize, out: &mut dyn Write) -> io::Result<()> {
    let text = serde_json::to_string_pretty(value)?;
    let mut start = 0;
    for (at, c) in text.char_indices().filter(|&(_, c)| c != '\n' && is_unprintable(c)) {
        write!(out, "{}\\u{:04x}", &text[start..at], u32::from(c))?;
        start = at + c.len_utf8();
    }
    writeln!(out, "{}", &text[start..])
}

/// Reads what [`write`] wrote.
pub fn read(bytes: &[u8]) -> Result<Report, ReadError> {
    // The number comes first: another schema's fields would only give a confusing message.
    #[derive(Deserialize)]
    struct Header {
        schema: u32,
    }
    match serde_json::from_slice::<Header>(bytes)?.schema {
        SCHEMA => Ok(serde_json::from_slice(bytes)?),
        other => Err(ReadError::Schema(other)),
    }
}

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("not eqmut's JSON results: {0}")]
    Malformed(#[from] serde_json::Error),
    #[error("the results have schema {0}, and this eqmut reads schema {SCHEMA}")]
    Schema(u32),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::detect::Verdict;
    use crate::report::record::samples::{record, report};

    #[test]
    fn a_report_reads_back_exactly() {
        let mut report = report(Verdict::ALL.map(|verdict| record("ROR_1", verdict)).into());
        let awkward = [serde_json::json!(i64::MIN), serde_json::json!(f64::MIN_POSITIVE / 3.0)];
        report.results[0].finding.witness.as_mut().unwrap().args = awkward.into();
        let mut bytes = Vec::new();
        write(&report, &mut bytes).unwrap();
        assert_eq!(read(&bytes).unwrap(), report);
    }

    #[test]
    fn a_control_character_survives_the_filter_of_standard_output() {
        let (text, mut bytes) = ("a\u{7f}\u{1b}[0m\u{9b}\u{85}\n\u{2028}é", Vec::new());
        write_value(&text, &mut bytes).unwrap();
        let shown = anstream::adapter::strip_bytes(&bytes).into_vec();
        assert_eq!(serde_json::from_slice::<String>(&shown).unwrap(), text);
    }

    #[test]
    fn another_schema_is_named() {
        assert!(matches!(read(br#"{"schema": 2}"#), Err(ReadError::Schema(2))));
    }
}
