//! What a call of the original gives, and whether a test case expects that.

use serde_json::Value;

use super::shape::{Shape, Slot};
use super::suite::Observed;
use crate::interpreter::{Input, Outcome};
use crate::ir::{MethodId, Program, Type};

/// Relative. A spreadsheet keeps 15 digits of a `double`.
const DOUBLE_TOLERANCE: f64 = 1e-12;
const FLOAT_TOLERANCE: f64 = 1e-6;

impl Observed {
    pub fn of(
        program: &Program,
        entry: MethodId,
        shape: &Shape,
        input: &Input,
        outcome: &Outcome,
    ) -> Observed {
        let (before, after) = (input.to_json(program, entry), outcome.to_json(program, entry));
        let mut observed = Observed(Vec::new());
        for (index, variable) in shape.inputs.iter().enumerate() {
            let (first, last) = if index < shape.parameter_count {
                (before["args"].get(index), after["args"].get(index.to_string()))
            } else {
                (before["fields"].get(&variable.name), after["fields"].get(&variable.name))
            };
            observed.add(shape, Slot::Input(index), first);
            observed.add(shape, Slot::Final(index), last.or(first));
        }
        for (index, variable) in shape.results.iter().enumerate() {
            let result = after.get("returns");
            let result = if shape.is_fragment {
                result.and_then(|all| all.get(&variable.name))
            } else {
                result
            };
            observed.add(shape, Slot::Result(index), result);
        }
        observed.add(shape, Slot::Throws, after.get("throws"));
        observed.add(shape, Slot::Prints, after.get("prints").or(Some(&"".into())));
        observed
    }

    /// An output that is one of the inputs is shown as that input's contents.
    fn add(&mut self, shape: &Shape, slot: Slot, value: Option<&Value>) {
        let Some(value) = value else { return };
        let alias = value.get("alias").filter(|_| !matches!(slot, Slot::Input(_)));
        let input = alias
            .and_then(|to| to.as_u64().map(|at| at as usize).or_else(|| shape.input(to.as_str()?)));
        let value = input.and_then(|index| self.value(Slot::Final(index))).unwrap_or(value);
        self.0.push((slot, value.clone()));
    }

    /// The first expectation that is not met, in words.
    pub fn contradiction(&self, shape: &Shape, expected: &[(Slot, Value)]) -> Option<String> {
        let expects_exception = expected.iter().any(|(slot, _)| *slot == Slot::Throws);
        expected.iter().find_map(|(slot, wanted)| {
            let (found, variable) = (self.value(*slot), shape.variable(*slot));
            let is_main = Some(*slot) == shape.main_output() || matches!(slot, Slot::Result(_));
            let name = variable.filter(|_| !is_main || shape.is_fragment);
            let subject = name.map(|variable| format!("{} = ", variable.name)).unwrap_or_default();
            let fact = match (slot, found, self.thrown()) {
                (Slot::Throws, _, Some(class))
                    if wanted.as_str().is_some_and(|it| is_named(class, it)) =>
                {
                    return None;
                }
                (Slot::Throws, _, None) => "throws nothing".to_owned(),
                (Slot::Throws, _, Some(class)) => format!("throws {class}"),
                (_, _, Some(class)) if is_main && !expects_exception => format!("throws {class}"),
                (Slot::Prints, Some(found), _) if lines(found) == lines(wanted) => return None,
                (_, Some(found), _) if agrees(wanted, found, variable.map(|it| &it.ty)) => {
                    return None;
                }
                (_, Some(found), _) => format!("gives {found}"),
                (_, None, _) => "does not set it".to_owned(),
            };
            Some(format!("expects {subject}{wanted}, but the original {fact}"))
        })
    }
}

fn is_named(class: &str, name: &str) -> bool {
    let (class, name) = (class.replace('$', "."), name.trim().replace('$', "."));
    class == name || class.ends_with(&format!(".{name}"))
}

/// A cell seldom keeps the last line end of a printed text.
fn lines(text: &Value) -> Option<Vec<&str>> {
    Some(text.as_str()?.lines().collect())
}

/// An expected object may leave fields out.
fn agrees(wanted: &Value, found: &Value, ty: Option<&Type>) -> bool {
    match (wanted, found) {
        (Value::Number(a), Value::Number(b)) if a.is_f64() || b.is_f64() => {
            let is_float =
                ty.is_some_and(|ty| *ty == Type::Float || ty.unboxed() == Some(Type::Float));
            let tolerance = if is_float { FLOAT_TOLERANCE } else { DOUBLE_TOLERANCE };
            a.as_f64().zip(b.as_f64()).is_some_and(|(a, b)| (a - b).abs() <= tolerance * b.abs())
        }
        (Value::Array(wanted), Value::Array(found)) => {
            let element = ty.and_then(Type::element);
            wanted.len() == found.len()
                && wanted.iter().zip(found).all(|(a, b)| agrees(a, b, element))
        }
        (Value::Object(wanted), Value::Object(_)) => wanted.iter().all(|(name, wanted)| {
            let part = found.get(name).or(found["fields"].get(name));
            part.is_some_and(|found| agrees(wanted, found, None))
        }),
        _ => wanted == found,
    }
}
