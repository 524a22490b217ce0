//! Test cases as a table: CSV with any usual separator, and with or without a header.

use std::collections::BTreeMap;

use super::number::Comma;
use super::shape::{Columns, Shape, Slot};
use super::suite::{Observed, RawCase};
use super::value::{self, Cell, nesting};
use crate::java::{Edit, SourceFile, Span};

const SEPARATORS: [u8; 4] = [b',', b'\t', b';', b'|'];
/// A header, after its titles, is among this many rows.
const HEADER_ROWS: usize = 20;

/// What it takes to add rows to a table.
pub struct Table {
    separator: u8,
    slots: Vec<Slot>,
    has_header: bool,
    /// The line of the header, or else of the first test.
    first_line: u32,
}

struct Row {
    line: u32,
    cells: Vec<String>,
}

/// The error starts with its place.
pub fn read(
    file: &SourceFile,
    shape: &Shape,
    columns: &Columns,
    unknown: &mut Vec<String>,
) -> Result<(Table, Vec<RawCase>), String> {
    let (separator, mut rows) = split(file, shape, columns);
    let comma = if separator == b',' { Comma::Groups } else { Comma::Unknown };
    let header =
        header_among(&rows, shape, columns, comma).and_then(|at| rows.drain(..=at).next_back());
    let Some(first) = header.as_ref().or(rows.first()) else {
        return Err("line 1: there is neither a header nor a test".into());
    };
    let slots = match &header {
        Some(header) => shape.slots(&header.cells, columns, unknown),
        None => shape.positions(rows.iter().map(Row::width).fold(0, usize::max)),
    };
    let slots = slots.map_err(|problem| format!("line {}: {problem}", first.line))?;
    // Where the file is not laid out with spaces, those around a string belong to it.
    let is_padded = first.cells.iter().any(|cell| cell != cell.trim());
    let first_line = first.line;

    // Joined files repeat their header.
    rows.retain(|row| header.as_ref().is_none_or(|header| header.cells != row.cells));
    let case = |mut row: Row| {
        let place = format!("line {}", row.line);
        if row.width() > slots.len() {
            let (found, wanted) = (row.width(), slots.len());
            return Err(format!("{place}: there are {found} values for {wanted} columns"));
        }
        row.cells.resize(slots.len(), String::new());
        let cell =
            |text: String| Cell::Text(if is_padded { text.trim().into() } else { text }, comma);
        Ok(RawCase {
            place,
            cells: slots.iter().copied().zip(row.cells.into_iter().map(cell)).collect(),
        })
    };
    let cases = rows.into_iter().map(case).collect::<Result<_, _>>()?;
    Ok((Table { separator, slots, has_header: header.is_some(), first_line }, cases))
}

/// The separator under which a header is best understood, or else the most rows have one width.
fn split(file: &SourceFile, shape: &Shape, columns: &Columns) -> (u8, Vec<Row>) {
    let merit = |(_, rows): &(u8, Vec<Row>)| {
        let named = rows.iter().take(HEADER_ROWS).map(|row| row.known_names(shape, columns)).max();
        let mut widths = BTreeMap::<usize, usize>::new();
        rows.iter().for_each(|row| *widths.entry(row.width()).or_default() += 1);
        widths.retain(|&width, _| named > Some(0) || shape.positions(width).is_ok());
        let usual = widths.into_iter().max_by_key(|&(_, count)| count);
        (named, usual.map(|(width, count)| (count, width)))
    };
    let candidates =
        SEPARATORS.into_iter().rev().map(|separator| (separator, rows(file, separator)));
    candidates.max_by_key(merit).unwrap_or_default()
}

/// Without empty rows, comments and Excel's `sep=` line.
fn rows(file: &SourceFile, separator: u8) -> Vec<Row> {
    let text = file.text().trim_end_matches('\u{1a}');
    let mut reader = (csv::ReaderBuilder::new().has_headers(false).flexible(true))
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let row = |record: csv::StringRecord| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let rest = text.get(start..)?.trim_start_matches(['\r', '\n']);
        let line = file.line((text.len() - rest.len()) as u32);
        let row = Row { line, cells: join_brackets(&record, separator) };
        let is_remark = rest.starts_with("sep=") || rest.starts_with("# ");
        (row.width() > 0 && !is_remark).then_some(row)
    };
    reader.records().filter_map(|record| row(record.ok()?)).collect()
}

/// People leave the quotes off `[1, 2]`, and a list that opens in one cell closes in a later one.
fn join_brackets(record: &csv::StringRecord, separator: u8) -> Vec<String> {
    let (mut cells, mut depth) = (Vec::<String>::new(), 0);
    for cell in record {
        match cells.last_mut() {
            Some(open) if depth > 0 => *open += &format!("{}{cell}", char::from(separator)),
            _ => cells.push(cell.into()),
        }
        if depth > 0 || cell.trim_start().starts_with(['[', '{']) {
            depth = 0.max(depth + cell.chars().map(nesting).sum::<isize>());
        }
    }
    if depth > 0 { record.iter().map(String::from).collect() } else { cells }
}

/// The first row with the most known names; or else, among titles, the last row that is no test.
fn header_among(rows: &[Row], shape: &Shape, columns: &Columns, comma: Comma) -> Option<usize> {
    let is_test = |row: &Row| {
        let mut arguments = row.cells.iter().zip(shape.parameters());
        arguments.any(|(text, parameter)| {
            let holds_text = parameter.ty.element().unwrap_or(&parameter.ty).is_reference();
            !holds_text
                && !text.trim().is_empty()
                && Cell::Text(text.clone(), comma).read(&parameter.ty).is_ok()
        })
    };
    let candidates = || rows.iter().take(HEADER_ROWS).enumerate();
    let named = candidates().map(|(at, row)| (row.known_names(shape, columns), at));
    // One string among the tests may happen to be a name.
    let is_header = |&(known, at): &(usize, usize)| {
        known > 0 && (known >= shape.parameter_count || !rows[..=at].iter().any(is_test))
    };
    let best = named.filter(is_header).min_by_key(|&(known, at)| (std::cmp::Reverse(known), at));
    best.map(|(_, at)| at)
        .or_else(|| candidates().position(|(_, row)| is_test(row))?.checked_sub(1))
}

impl Row {
    /// Up to the last cell that is not empty.
    fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.trim().is_empty()).map_or(0, |last| last + 1)
    }

    fn known_names(&self, shape: &Shape, columns: &Columns) -> usize {
        let slots = self.cells.iter().filter_map(|cell| shape.slot(cell, columns));
        slots.filter(|&slot| slot != Slot::Ignored).count()
    }
}

impl Table {
    /// The rows to add, and the whole file with them. A field that they set gets a column.
    pub fn extend(
        &self,
        file: &SourceFile,
        shape: &Shape,
        cases: &[Observed],
    ) -> (String, SourceFile) {
        let is_set = |slot: &Slot| cases.iter().any(|case| case.value(*slot).is_some());
        let fields = (shape.parameter_count..shape.inputs.len()).map(Slot::Input);
        let added: Vec<Slot> =
            fields.filter(|slot| !self.slots.contains(slot) && is_set(slot)).collect();
        let slots = [&self.slots[..], &added].concat();
        let line_end =
            ["\r\n", "\r"].into_iter().find(|end| file.text().contains(end)).unwrap_or("\n");

        let cell = |case: &Observed, slot| match (case.value(slot), shape.variable(slot)) {
            (Some(value), Some(variable)) => value::to_text(value, &variable.ty),
            (Some(value), None) => value::to_text(value, &crate::ir::Type::string()),
            (None, _) if Some(slot) == shape.main_output() && !slots.contains(&Slot::Throws) => {
                case.thrown().map(|class| format!("throws {class}")).unwrap_or_default()
            }
            (None, _) => String::new(),
        };
        let row = |case| self.row(slots.iter().map(|&slot| cell(case, slot))) + line_end;
        let rows: String = cases.iter().map(row).collect();

        let end = file.text().trim_end_matches(['\r', '\n', '\u{1a}']).len();
        let span = Span::of(end..file.text().len());
        let whole = file.edited(&Edit { span, replacement: format!("{line_end}{rows}") });
        if added.is_empty() {
            return (rows, whole);
        }
        let name = |slot: &Slot| match (slot, shape.variable(*slot)) {
            (Slot::Input(_), Some(variable)) => variable.name.clone(),
            _ => "expected".to_owned(),
        };
        let first = file.line_span(self.first_line).unwrap_or_default();
        let edit = if self.has_header {
            let names = self.row(added.iter().map(name));
            Edit {
                span: Span::at(first.end),
                replacement: format!("{}{names}", char::from(self.separator)),
            }
        } else {
            Edit {
                span: Span::at(first.start),
                replacement: self.row(slots.iter().map(name)) + line_end,
            }
        };
        let whole = whole.edited(&edit);
        (format!("{}{line_end}{rows}", whole.line_text(self.first_line)), whole)
    }

    fn row(&self, cells: impl Iterator<Item = String>) -> String {
        let separator = char::from(self.separator);
        let quoted = |cell: String| {
            if cell.contains([separator, '"']) {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell
            }
        };
        cells.map(quoted).collect::<Vec<_>>().join(&separator.to_string())
    }
}
