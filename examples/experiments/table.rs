//! A table of results, as Markdown and as CSV.

use std::path::Path;

use anyhow::Result;

use crate::files;

/// The header, then the rows.
pub struct Table(Vec<Vec<String>>);

/// A row from values of any printable types.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use cells;

impl Table {
    pub fn new(header: Vec<String>) -> Table {
        Table(vec![header])
    }

    pub fn push(&mut self, row: Vec<String>) {
        self.0.push(row);
    }

    /// Prints the table, and keeps it as `NAME.md` and `NAME.csv`.
    pub fn publish(&self, folder: &Path, name: &str) -> Result<()> {
        let markdown = self.markdown();
        println!("{markdown}");
        files::replace(&folder.join(format!("{name}.md")), &markdown)?;
        files::replace(&folder.join(format!("{name}.csv")), &self.csv()?)
    }

    pub fn csv(&self) -> Result<String> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        self.0.iter().try_for_each(|row| writer.write_record(row))?;
        Ok(String::from_utf8(writer.into_inner()?)?)
    }

    /// Padded, so that it also reads well in a terminal.
    fn markdown(&self) -> String {
        let width = |column: usize| {
            self.0.iter().map(|row| row[column].chars().count()).fold(3, usize::max)
        };
        let widths: Vec<usize> = (0..self.0[0].len()).map(width).collect();
        let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| match column {
            0 => format!("{cell:<width$}"),
            _ => format!("{cell:>width$}"),
        };
        let rule = widths.iter().enumerate().map(|(column, &width)| match column {
            0 => "-".repeat(width),
            _ => format!("{:->width$}", ":"),
        });
        let mut lines: Vec<String> = (self.0.iter())
            .map(|row| line(row.iter().zip(&widths).enumerate().map(pad).collect()))
            .collect();
        lines.insert(1, line(rule.collect()));
        lines.concat()
    }
}

/// `3 (75.0%)`
pub fn share(part: usize, whole: usize) -> String {
    match whole {
        0 => part.to_string(),
        _ => format!("{part} ({:.1}%)", 100.0 * part as f64 / whole as f64),
    }
}
