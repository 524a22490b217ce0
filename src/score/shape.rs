//! What a test case of one method can give and expect, and which of these a name means.

use crate::interpreter::{Datum, Input};
use crate::ir::{Field, FieldRole, MethodId, MethodKind, Program, Type};

/// Names for the returned value, as [`key`] gives them.
const RESULT_NAMES: [&str; 12] = [
    "expected",
    "expect",
    "expectation",
    "result",
    "output",
    "outputs",
    "out",
    "returns",
    "return",
    "returnvalue",
    "correct",
    "want",
];
const THROWS_NAMES: [&str; 3] = ["throws", "exception", "thrown"];
const PRINTS_NAMES: [&str; 3] = ["prints", "printed", "stdout"];
/// Columns that are for people.
const REMARK_NAMES: [&str; 13] = [
    "",
    "id",
    "no",
    "name",
    "test",
    "testid",
    "testname",
    "testcase",
    "case",
    "description",
    "comment",
    "note",
    "notes",
];

pub struct Shape {
    pub method: String,
    /// The parameters, then the fields.
    pub inputs: Vec<Variable>,
    pub parameter_count: usize,
    /// What the method returns, if anything; or the outputs of a bare statement list.
    pub results: Vec<Variable>,
    pub is_fragment: bool,
}

pub struct Variable {
    pub name: String,
    pub ty: Type,
    pub is_private: bool,
}

/// What one column, or one key of an object, holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Input(usize),
    Result(usize),
    /// An input as the call leaves it.
    Final(usize),
    Throws,
    Prints,
    Ignored,
}

/// The user's word on names.
#[derive(Clone, Debug, Default)]
pub struct Columns {
    pub expected: Option<String>,
    pub ignored: Vec<String>,
}

impl Shape {
    pub fn of(program: &Program, entry: MethodId) -> Shape {
        let method = program.method(entry);
        let variable = |name: &str, ty: &Type| Variable {
            name: name.into(),
            ty: ty.clone(),
            is_private: false,
        };
        let parameters = method.arguments().iter().map(|local| variable(&local.name, &local.ty));
        let results = match &method.kind {
            MethodKind::Fragment { outputs } => (outputs.iter().map(|&id| method.local(id)))
                .map(|local| variable(&local.name, &local.ty))
                .collect(),
            _ => method.returns.iter().map(|ty| variable("expected", ty)).collect(),
        };
        Shape {
            method: program.signature(entry),
            inputs: parameters.chain(fields(program, entry)).collect(),
            parameter_count: method.arguments().len(),
            results,
            is_fragment: matches!(method.kind, MethodKind::Fragment { .. }),
        }
    }

    pub fn parameters(&self) -> &[Variable] {
        &self.inputs[..self.parameter_count]
    }

    /// The slots of a header. Parameters go by name, or by position if no name is a parameter's.
    /// Each name that is neither known nor ignored is added to `unknown`.
    pub fn slots(
        &self,
        names: &[String],
        columns: &Columns,
        unknown: &mut Vec<String>,
    ) -> Result<Vec<Slot>, String> {
        let mut slots: Vec<_> = names.iter().map(|name| self.slot(name, columns)).collect();
        let is_given = |slots: &[_], index| slots.contains(&Some(Slot::Input(index)));
        let open: Vec<usize> = (0..slots.len()).filter(|&at| slots[at].is_none()).collect();
        if open.len() == self.parameter_count && !(0..open.len()).any(|at| is_given(&slots, at)) {
            (0..).zip(open).for_each(|(index, at)| slots[at] = Some(Slot::Input(index)));
        }
        if let Some(index) = (0..self.parameter_count).find(|&index| !is_given(&slots, index)) {
            let name = &self.inputs[index].name;
            return Err(format!(
                "nothing is named after the parameter `{name}` of {}; the names here are {}",
                self.method,
                names.join(", ")
            ));
        }
        for (at, slot) in slots.iter().enumerate() {
            match slots[..at].iter().position(|earlier| earlier == slot) {
                _ if slot.is_none() => unknown.push(names[at].clone()),
                Some(first) if *slot != Some(Slot::Ignored) => {
                    let (first, second) = (&names[first], &names[at]);
                    return Err(format!("`{first}` and `{second}` mean the same; --ignore one"));
                }
                _ => {}
            }
        }
        Ok(slots.into_iter().map(|slot| slot.unwrap_or(Slot::Ignored)).collect())
    }

    /// The slots of values without names: the arguments, then perhaps the result.
    pub fn positions(&self, count: usize) -> Result<Vec<Slot>, String> {
        let mut slots: Vec<_> = (0..self.parameter_count).map(Slot::Input).collect();
        slots.extend(self.main_output().filter(|_| count > self.parameter_count));
        if slots.len() == count {
            return Ok(slots);
        }
        let names: Vec<_> = self.parameters().iter().map(|p| p.name.as_str()).collect();
        Err(format!(
            "{count} values are no test of {}: give {}, and optionally the expected result",
            self.method,
            names.join(", ")
        ))
    }

    pub fn slot(&self, name: &str, columns: &Columns) -> Option<Slot> {
        let is_this = |given: &String| key(given) == key(name);
        if columns.ignored.iter().any(is_this) {
            return Some(Slot::Ignored);
        }
        if columns.expected.iter().any(is_this) {
            return self.main_output();
        }
        let key = key(name);
        let output = self
            .output(key.strip_prefix("expected").filter(|rest| !rest.is_empty()).unwrap_or(name));
        (self.input(name).map(Slot::Input))
            .or(output
                .filter(|&slot| columns.expected.is_none() || Some(slot) != self.main_output()))
            .or(REMARK_NAMES.contains(&&*key).then_some(Slot::Ignored))
    }

    pub fn input(&self, name: &str) -> Option<usize> {
        find(&self.inputs, name)
    }

    /// A name among expected values.
    pub fn output(&self, name: &str) -> Option<Slot> {
        let is_among = |names: &[&str]| names.contains(&&*key(name));
        (find(&self.results, name).map(Slot::Result))
            .or(self.input(name).map(Slot::Final))
            .or(self.main_output().filter(|_| is_among(&RESULT_NAMES) || is_among(&["value"])))
            .or(is_among(&THROWS_NAMES).then_some(Slot::Throws))
            .or(is_among(&PRINTS_NAMES).then_some(Slot::Prints))
    }

    /// What "expected" means: the one result, or else the one array that the method may change.
    pub fn main_output(&self) -> Option<Slot> {
        let mut arrays =
            (0..self.parameter_count).filter(|&at| self.inputs[at].ty.element().is_some());
        match (self.results.len(), arrays.next(), arrays.next()) {
            (1, ..) => Some(Slot::Result(0)),
            (0, Some(only), None) => Some(Slot::Final(only)),
            _ => None,
        }
    }

    /// The variable whose value a slot holds.
    pub fn variable(&self, slot: Slot) -> Option<&Variable> {
        match slot {
            Slot::Input(index) | Slot::Final(index) => self.inputs.get(index),
            Slot::Result(index) => self.results.get(index),
            Slot::Throws | Slot::Prints | Slot::Ignored => None,
        }
    }
}

/// The fields that a test can set, by the names that witnesses give them.
fn fields(program: &Program, entry: MethodId) -> Vec<Variable> {
    let method = program.method(entry);
    let own =
        if method.has_receiver() { program.instance_fields(&method.class) } else { Vec::new() };
    let fields = program.fields().filter(|(id, field)| {
        field.role != FieldRole::Constant && (field.is_static || own.contains(id))
    });
    let (fields, declared): (_, Vec<_>) = fields.map(|(id, it)| ((id, Datum::Null), it)).unzip();
    let json = Input { args: Vec::new(), fields }.to_json(program, entry);
    let names = json["fields"].as_object().into_iter().flat_map(|fields| fields.keys());
    let variable = |(name, field): (&String, &Field)| Variable {
        name: name.clone(),
        ty: field.ty.clone(),
        is_private: field.is_private,
    };
    names.zip(declared).map(variable).collect()
}

/// An exact name wins over one that differs in case or in marks.
fn find(variables: &[Variable], name: &str) -> Option<usize> {
    let exact = variables.iter().position(|variable| variable.name == name.trim());
    exact.or_else(|| variables.iter().position(|variable| key(&variable.name) == key(name)))
}

/// A name without its case, underscores and other marks.
pub fn key(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
