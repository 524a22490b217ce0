//! A file of test cases, whatever its format: reading it, and adding to it.

use serde_json::{Map, Value, json};

use super::document::{self, Document};
use super::shape::{Columns, Shape, Slot};
use super::table::{self, Table};
use super::value::{Cell, thrown_class};
use crate::interpreter::Input;
use crate::ir::{MethodId, Program, Type};
use crate::java::SourceFile;

pub struct Suite {
    pub file: SourceFile,
    pub shape: Shape,
    pub cases: Vec<TestCase>,
    /// The columns or keys that mean nothing to eqmut, and were passed over.
    pub unknown_names: Vec<String>,
    /// Then its tests use reflection.
    pub names_private_field: bool,
    format: Format,
}

enum Format {
    Table(Table),
    Document(Document),
}

/// A test case as the paper defines it: the inputs, and any of the outputs.
pub struct TestCase {
    /// `line 5` or `test 5`
    pub place: String,
    pub input: Input,
    pub expected: Vec<(Slot, Value)>,
}

/// A case whose values are not yet read.
pub struct RawCase {
    pub place: String,
    pub cells: Vec<(Slot, Cell)>,
}

/// The inputs of one call, and all that is known of its outputs.
pub struct Observed(pub Vec<(Slot, Value)>);

impl Observed {
    pub fn value(&self, slot: Slot) -> Option<&Value> {
        self.0.iter().find(|(known, _)| *known == slot).map(|(_, value)| value)
    }

    /// The class of the exception.
    pub fn thrown(&self) -> Option<&str> {
        self.value(Slot::Throws)?.as_str()
    }
}

impl Suite {
    /// An error names the file and the place in it.
    pub fn read(
        file: SourceFile,
        program: &Program,
        entry: MethodId,
        columns: &Columns,
    ) -> Result<Suite, String> {
        let path = file.path.display().to_string();
        if file.text().starts_with("PK\u{3}\u{4}") {
            return Err(format!("{path} is a workbook or an archive; save the tests as CSV"));
        }
        if file.text().trim().is_empty() {
            return Err(format!("{path} is empty"));
        }
        let shape = Shape::of(program, entry);
        let mut unknown_names = Vec::new();
        let read = if document::is_json(&file) {
            document::read(&file, &shape, columns, &mut unknown_names)
                .map(|(document, cases)| (Format::Document(document), cases))
        } else {
            table::read(&file, &shape, columns, &mut unknown_names)
                .map(|(table, cases)| (Format::Table(table), cases))
        };
        let (format, raw) = read.map_err(|problem| format!("{path}, {problem}"))?;
        unknown_names.sort();
        unknown_names.dedup();

        let mut slots = raw.iter().flat_map(|case| &case.cells).map(|(slot, _)| slot);
        let has_outputs = slots.any(|slot| !matches!(slot, Slot::Input(_) | Slot::Ignored));
        match (&columns.expected, unknown_names.first()) {
            _ if has_outputs || raw.is_empty() => {}
            (Some(name), _) => return Err(format!("{path} has no expected result named `{name}`")),
            (None, Some(name)) => {
                return Err(format!(
                    "{path}: `{name}` is no input of {}. If it is the expected result, give \
                     --expected '{name}', and otherwise --ignore '{name}'",
                    shape.method
                ));
            }
            (None, None) => {}
        }

        let case = |raw: &RawCase| {
            TestCase::of(raw, &shape, program, entry)
                .map_err(|problem| format!("{path}, {}: {problem}", raw.place))
        };
        let cases = raw.iter().map(case).collect::<Result<_, _>>()?;
        let names_private_field = raw.iter().flat_map(|case| &case.cells).any(|(slot, _)| {
            matches!(*slot, Slot::Input(at) | Slot::Final(at) if shape.inputs[at].is_private)
        });
        Ok(Suite { file, shape, cases, unknown_names, names_private_field, format })
    }

    /// New cases in the file's own format, and the whole file with them.
    pub fn extend(&self, cases: &[Observed]) -> (String, SourceFile) {
        match &self.format {
            _ if cases.is_empty() => (String::new(), self.file.clone()),
            Format::Table(table) => table.extend(&self.file, &self.shape, cases),
            Format::Document(document) => document.extend(&self.file, &self.shape, cases),
        }
    }
}

impl TestCase {
    fn of(
        raw: &RawCase,
        shape: &Shape,
        program: &Program,
        entry: MethodId,
    ) -> Result<TestCase, String> {
        let (mut args, mut fields) = (vec![Value::Null; shape.parameter_count], Map::new());
        let mut expected = Vec::new();
        for (slot, cell) in &raw.cells {
            let variable = shape.variable(*slot);
            let ty = variable.map_or_else(Type::string, |variable| variable.ty.clone());
            let read = || {
                let name = variable.map_or("the output", |variable| &variable.name);
                cell.read(&ty).map_err(|problem| match cell.is_blank() {
                    true => format!("the value for {name} {problem}"),
                    false => format!("`{}` for {name} {problem}", cell.text()),
                })
            };
            let is_absent = cell.is_blank()
                || *cell == Cell::Json(Value::Null) && (ty.is_primitive() || variable.is_none());
            match *slot {
                Slot::Input(index) if index < args.len() => args[index] = read()?,
                Slot::Ignored => {}
                _ if is_absent => {}
                Slot::Input(index) => _ = fields.insert(shape.inputs[index].name.clone(), read()?),
                Slot::Result(_) | Slot::Final(_) | Slot::Throws | Slot::Prints => {
                    expected.push(match exception(&cell.text(), &ty) {
                        Some(class) => (Slot::Throws, class.into()),
                        None => (*slot, read()?),
                    });
                }
            }
        }
        let input = Input::from_json(program, entry, &json!({"args": args, "fields": fields}))?;
        Ok(TestCase { place: raw.place.clone(), input, expected })
    }
}

/// `throws X`; or just `XException`, where that cannot be a value.
fn exception(text: &str, ty: &Type) -> Option<String> {
    let name = text.trim();
    let is_class =
        ["Exception", "Error"].iter().any(|end| name.ends_with(end)) && !name.contains(' ');
    let is_no_value = !matches!(ty, Type::Class(_)) || ty.unboxed().is_some();
    thrown_class(text).or((is_class && is_no_value).then_some(name)).map(String::from)
}
