//! A report as JSON, and back.

use std::io::{self, Write};

use serde::Deserialize;

use super::record::{Report, SCHEMA};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, report)?;
    writeln!(out)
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
    fn another_schema_is_named() {
        assert!(matches!(read(br#"{"schema": 2}"#), Err(ReadError::Schema(2))));
    }
}
