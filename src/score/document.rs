//! Test cases as JSON: a list, a list inside an object, or one test a line.

use serde_json::{Map, Value};

use super::shape::{Columns, Shape, Slot, key};
use super::suite::{Observed, RawCase};
use super::value::{Cell, ascii_json};
use crate::java::{Edit, SourceFile, Span};

/// Keys under which a test may gather its inputs, and its expected outputs.
const ARGUMENT_GROUPS: [&str; 6] = ["inputs", "input", "args", "arguments", "parameters", "params"];
const FIELD_GROUP: &str = "fields";
const OUTPUT_GROUPS: [&str; 3] = ["outputs", "output", "expected"];

/// What it takes to add tests to a file.
pub struct Document {
    container: Container,
    tests: Vec<Value>,
    /// How the first test is laid out, which new ones copy.
    layout: Layout,
}

enum Container {
    List,
    Lines,
    /// The list is this key's value.
    Inside(Map<String, Value>, String),
}

/// Where each slot's value is in a test.
enum Layout {
    Value(Slot),
    List(Vec<Slot>),
    Object(Vec<(String, Layout)>),
}

/// Whether a file is meant as JSON. A table may start with a bracket too: `[1, 2],3`.
pub fn is_json(file: &SourceFile) -> bool {
    let extension = file.path.extension().unwrap_or_default().to_ascii_lowercase();
    match extension.to_str() {
        Some("json" | "jsonl" | "ndjson") => true,
        Some("csv" | "tsv") => false,
        _ => values(file).is_ok_and(|values| values.iter().any(|v| v.is_array() || v.is_object())),
    }
}

fn values(file: &SourceFile) -> Result<Vec<Value>, serde_json::Error> {
    serde_json::Deserializer::from_str(file.text().trim_end_matches('\u{1a}')).into_iter().collect()
}

/// The error starts with its place.
pub fn read(
    file: &SourceFile,
    shape: &Shape,
    columns: &Columns,
    unknown: &mut Vec<String>,
) -> Result<(Document, Vec<RawCase>), String> {
    let values =
        values(file).map_err(|cause| format!("line {}: not JSON: {cause}", cause.line()))?;
    let (container, tests) = match <[Value; 1]>::try_from(values) {
        Ok([Value::Array(tests)]) => (Container::List, tests),
        Ok([Value::Object(object)]) => unwrap(object, shape),
        Ok(alone) => (Container::Lines, alone.into()),
        Err(tests) => (Container::Lines, tests),
    };
    let mut first_layout = None;
    let mut cases = Vec::new();
    for (number, test) in (1..).zip(&tests) {
        let place = format!("test {number}");
        let layout = Layout::of(test, shape, columns, unknown);
        let layout = layout.map_err(|problem| format!("{place}: {problem}"))?;
        let mut cells = Vec::new();
        layout.gather(test, &mut cells);
        cases.push(RawCase { place, cells });
        first_layout.get_or_insert(layout);
    }
    let layout = first_layout.unwrap_or_else(|| Layout::flat(shape));
    Ok((Document { container, tests, layout }, cases))
}

/// An object is one test, unless it holds a list of them.
fn unwrap(object: Map<String, Value>, shape: &Shape) -> (Container, Vec<Value>) {
    let list = object.iter().find_map(|(name, value)| {
        let is_input = shape.input(name).is_some() || ARGUMENT_GROUPS.contains(&&*key(name));
        let tests = value.as_array().filter(|_| !is_input)?;
        tests
            .iter()
            .all(|test| test.is_object() || test.is_array())
            .then(|| (name.clone(), tests.clone()))
    });
    match list {
        Some((name, tests)) => (Container::Inside(object, name), tests),
        None => (Container::Lines, vec![object.into()]),
    }
}

impl Layout {
    fn of(
        test: &Value,
        shape: &Shape,
        columns: &Columns,
        unknown: &mut Vec<String>,
    ) -> Result<Layout, String> {
        let object = match test {
            Value::Object(object) => object,
            Value::Array(values) => return shape.positions(values.len()).map(Layout::List),
            _ => return shape.positions(1).map(|slots| Layout::Value(slots[0])),
        };
        let is_group = |name: &str, groups: &[&str]| {
            groups.contains(&&*key(name)) && shape.input(name).is_none()
        };
        let has_arguments = object.keys().any(|name| is_group(name, &ARGUMENT_GROUPS));
        let names: Vec<String> = object.keys().cloned().collect();
        let mut slots: Vec<_> = names.iter().map(|name| shape.slot(name, columns)).collect();
        if !has_arguments {
            slots = shape
                .slots(&names, columns, &mut Vec::new())?
                .into_iter()
                .zip(slots)
                .map(|(placed, named)| named.or(Some(placed).filter(|&slot| slot != Slot::Ignored)))
                .collect();
        }

        let mut parts = Vec::new();
        for ((name, value), slot) in object.iter().zip(slots) {
            let by_name = |slot_of: &dyn Fn(&str) -> Option<Slot>| {
                let part = |name: &String| Some((name.clone(), Layout::Value(slot_of(name)?)));
                value.as_object()?.keys().map(part).collect::<Option<_>>().map(Layout::Object)
            };
            let part = if is_group(name, &ARGUMENT_GROUPS) {
                Layout::of_arguments(value, shape, columns, unknown)?
            } else if is_group(name, &[FIELD_GROUP]) {
                let field = |name: &str| {
                    let fields = &shape.inputs[shape.parameter_count..];
                    let index = fields.iter().position(|field| field.name == name)?;
                    Some(Slot::Input(shape.parameter_count + index))
                };
                by_name(&field).ok_or(format!("`{name}` must name only fields that are inputs"))?
            } else if let Some(outputs) = by_name(&|name| shape.output(name))
                && is_group(name, &OUTPUT_GROUPS)
            {
                outputs
            } else {
                unknown.extend(slot.is_none().then(|| name.clone()));
                Layout::Value(slot.unwrap_or(Slot::Ignored))
            };
            parts.push((name.clone(), part));
        }
        Ok(Layout::Object(parts))
    }

    fn of_arguments(
        group: &Value,
        shape: &Shape,
        columns: &Columns,
        unknown: &mut Vec<String>,
    ) -> Result<Layout, String> {
        let count = shape.parameter_count;
        // With one array parameter, `[1, 2]` is that array, and `[[1, 2]]` the list of arguments.
        let is_bare = |values: &[Value]| {
            let takes_array = shape.parameters().iter().any(|p| p.ty.element().is_some());
            count == 1 && takes_array && !matches!(values, [Value::Array(_) | Value::Null])
        };
        match group {
            Value::Object(object) => {
                let names: Vec<String> = object.keys().cloned().collect();
                let slots = shape.slots(&names, columns, unknown)?;
                Ok(Layout::Object(
                    names.into_iter().zip(slots.into_iter().map(Layout::Value)).collect(),
                ))
            }
            Value::Array(values) if values.len() == count && !is_bare(values) => {
                shape.positions(count).map(Layout::List)
            }
            _ if count == 1 => Ok(Layout::Value(Slot::Input(0))),
            _ => Err(format!("{} takes {count} arguments", shape.method)),
        }
    }

    /// For a file that has no test to copy.
    fn flat(shape: &Shape) -> Layout {
        let arguments = (0..).map(Slot::Input).zip(shape.parameters());
        let parts = arguments.chain((0..).map(Slot::Result).zip(&shape.results));
        Layout::Object(
            parts.map(|(slot, variable)| (variable.name.clone(), Layout::Value(slot))).collect(),
        )
    }

    fn gather(&self, value: &Value, cells: &mut Vec<(Slot, Cell)>) {
        match self {
            Layout::Value(slot) => cells.push((*slot, Cell::Json(value.clone()))),
            Layout::List(slots) => {
                cells.extend(
                    (0..).zip(slots).map(|(at, slot)| (*slot, Cell::Json(value[at].clone()))),
                );
            }
            Layout::Object(parts) => {
                parts.iter().for_each(|(name, part)| part.gather(&value[name], cells))
            }
        }
    }

    /// `None` for a part that the case has nothing for.
    fn fill(&self, case: &Observed, shape: &Shape, filled: &mut Vec<Slot>) -> Option<Value> {
        let mut value = |slot: Slot| {
            filled.push(slot);
            let thrown = case.thrown().filter(|_| Some(slot) == shape.main_output());
            case.value(slot).cloned().or(thrown.map(|class| format!("throws {class}").into()))
        };
        match self {
            Layout::Value(slot) => value(*slot),
            Layout::List(slots) => Some(slots.iter().map_while(|&slot| value(slot)).collect()),
            Layout::Object(parts) => {
                let part = |(name, part): &(String, Layout)| {
                    Some((name.clone(), part.fill(case, shape, filled)?))
                };
                Some(Value::Object(parts.iter().filter_map(part).collect()))
            }
        }
    }
}

impl Document {
    /// The tests to add, and the whole file with them.
    pub fn extend(
        &self,
        file: &SourceFile,
        shape: &Shape,
        cases: &[Observed],
    ) -> (String, SourceFile) {
        let added: Vec<Value> = cases.iter().map(|case| self.test(case, shape)).collect();
        let lines = |tests: &[Value], separator: &str| {
            tests.iter().map(ascii_json).collect::<Vec<_>>().join(separator) + "\n"
        };
        let all = [&self.tests[..], &added].concat();
        let (separator, replacement) = match &self.container {
            Container::Lines => ("\n", lines(&all, "\n")),
            Container::List => (",\n", format!("[\n  {}]\n", lines(&all, ",\n  "))),
            Container::Inside(object, list) => {
                let entry = |(name, value): (&String, &Value)| {
                    let value = if name == list {
                        format!("[\n    {}  ]", lines(&all, ",\n    "))
                    } else {
                        ascii_json(value)
                    };
                    format!("  {}: {value}", ascii_json(&name.as_str().into()))
                };
                (
                    ",\n",
                    format!(
                        "{{\n{}\n}}\n",
                        object.iter().map(entry).collect::<Vec<_>>().join(",\n")
                    ),
                )
            }
        };
        (
            lines(&added, separator),
            file.edited(&Edit { span: Span::of(0..file.text().len()), replacement }),
        )
    }

    fn test(&self, case: &Observed, shape: &Shape) -> Value {
        let fill = |layout: &Layout| {
            let mut filled = Vec::new();
            let test = layout.fill(case, shape, &mut filled).unwrap_or_default();
            let fields = shape.inputs.iter().enumerate().skip(shape.parameter_count);
            let missing = fields.filter(|(index, _)| !filled.contains(&Slot::Input(*index)));
            let missing = missing.filter_map(|(index, field)| {
                Some((field.name.clone(), case.value(Slot::Input(index))?.clone()))
            });
            (test, missing.collect::<Map<_, _>>())
        };
        let (mut test, mut missing) = fill(&self.layout);
        // Only an object has room for the fields that the layout lacks.
        if !missing.is_empty() && !test.is_object() {
            (test, missing) = fill(&Layout::flat(shape));
        }
        for (name, value) in missing {
            test[FIELD_GROUP][name] = value;
        }
        test
    }
}
