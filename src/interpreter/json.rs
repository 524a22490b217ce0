//! The JSON of inputs, outcomes and witnesses.

use serde_json::{Map, Value, json};

use super::load::is_builder;
use super::{Datum, End, Exception, Input, Message, Outcome, Root, Witness, heap};
use crate::ir::{FieldId, Method, MethodId, MethodKind, Program, Type};

impl Witness {
    pub fn to_json(&self, program: &Program) -> Value {
        let mut json = self.input.to_json(program, self.entry);
        json["original"] = self.original.to_json(program, self.entry);
        json["mutant"] = self.mutant.to_json(program, self.entry);
        // Where the ends differ, an exception's class says enough.
        if self.original.end != self.mutant.end {
            for side in ["original", "mutant"] {
                json[side].as_object_mut().map(|outcome| outcome.shift_remove("exception"));
            }
        }
        json
    }
}

impl Input {
    pub fn to_json(&self, program: &Program, entry: MethodId) -> Value {
        let codec = Codec { program, entry: program.method(entry) };
        let args = self.args.iter().zip(codec.entry.arguments());
        let args: Vec<Value> = args.map(|(datum, local)| codec.write(datum, &local.ty)).collect();
        json!({"args": args, "fields": codec.write_fields(&self.fields, &codec.entry.class)})
    }

    /// Reads `args` and, if present, `fields`. An error says which value is wrong.
    pub fn from_json(program: &Program, entry: MethodId, json: &Value) -> Result<Input, String> {
        let codec = Codec { program, entry: program.method(entry) };
        let parameters = codec.entry.arguments();
        let given = json["args"].as_array().ok_or("`args` must be an array")?;
        if given.len() != parameters.len() {
            let (name, wanted) = (&codec.entry.name, parameters.len());
            return Err(format!("{name} takes {wanted} arguments, but `args` has {}", given.len()));
        }
        let args = given.iter().zip(parameters).map(|(json, parameter)| {
            codec.read(json, &parameter.ty).map_err(|e| format!("argument {}: {e}", parameter.name))
        });
        let args = args.collect::<Result<_, _>>()?;
        let input = Input { args, fields: codec.read_fields(&json["fields"], &codec.entry.class)? };
        codec.check_aliases(&input)?;
        Ok(input)
    }
}

impl Outcome {
    /// How it ends, and then only those of `exception`, `args`, `fields`, `prints` and `calls` that it has.
    pub fn to_json(&self, program: &Program, entry: MethodId) -> Value {
        let codec = Codec { program, entry: program.method(entry) };
        let mut json = match &self.end {
            End::Returns(None) => json!({"returns": null}),
            End::Returns(Some(result)) => json!({"returns": codec.write_result(result)}),
            End::Throws(class) => json!({"throws": &**class}),
            End::Exits(status) => json!({"exits": status}),
            End::Running => json!({"running": true}),
            End::Stuck(reason) => json!({"stuck": reason}),
        };
        match &self.exception {
            Some(Datum::Exception(exception)) => {
                let parts = codec.write_exception(exception);
                if !parts.is_empty() {
                    json["exception"] = parts.into();
                }
            }
            Some(alias @ Datum::Alias(_)) => json["exception"] = codec.write(alias, &Type::Unknown),
            _ => {}
        }
        for (index, datum) in &self.args {
            let ty = &codec.entry.arguments()[*index].ty;
            json["args"][index.to_string()] = codec.write(datum, ty);
        }
        if !self.fields.is_empty() {
            json["fields"] = codec.write_fields(&self.fields, &codec.entry.class);
        }
        if !self.printed.is_empty() {
            json["prints"] = write_text(&self.printed);
        }
        if !self.calls.is_empty() {
            let calls = self.calls.iter().map(|call| {
                let args = call.args.iter().map(|datum| codec.write(datum, &Type::Unknown));
                json!({"name": call.name, "args": args.collect::<Value>()})
            });
            json["calls"] = calls.collect();
        }
        json
    }
}

struct Codec<'a> {
    program: &'a Program,
    entry: &'a Method,
}

impl Codec<'_> {
    /// A fragment's outputs go by name.
    fn write_result(&self, result: &Datum) -> Value {
        match (&self.entry.kind, result) {
            (MethodKind::Fragment { outputs }, Datum::Array(values)) => {
                let outputs = outputs.iter().map(|id| self.entry.local(*id)).zip(values);
                outputs.map(|(local, it)| (local.name.clone(), self.write(it, &local.ty))).collect()
            }
            _ => self.write(result, self.entry.returns.as_ref().unwrap_or(&Type::Unknown)),
        }
    }

    fn write(&self, datum: &Datum, ty: &Type) -> Value {
        match datum {
            Datum::Null => Value::Null,
            Datum::Boolean(value) => json!(value),
            Datum::Integer(value) => json!(value),
            Datum::Real(value) => write_real(*value, ty),
            Datum::Text(text) => write_text(text),
            Datum::Array(elements) => {
                let element = ty.element().unwrap_or(&Type::Unknown);
                elements.iter().map(|datum| self.write(datum, element)).collect()
            }
            Datum::Object { class, fields } => {
                json!({"class": &**class, "fields": self.write_fields(fields, class)})
            }
            Datum::Exception(exception) => {
                let mut json = json!({"class": &*exception.class, "fields": {}});
                self.write_exception(exception).into_iter().for_each(|(key, it)| json[key] = it);
                json
            }
            Datum::Enum { class, ordinal } => {
                let name = self.constants(class).nth(*ordinal);
                if ty.is_class(class) {
                    json!(name)
                } else {
                    json!({"type": &**class, "value": name})
                }
            }
            Datum::Typed(own, inner) => {
                json!({"type": own.qualified(), "value": self.write(inner, own)})
            }
            Datum::Mock => json!({"mock": ty.qualified()}),
            Datum::Alias(Root::Arg(index)) => json!({"alias": index}),
            Datum::Alias(Root::This) => json!({"alias": "this"}),
            Datum::Alias(Root::Field(id)) => json!({"alias": self.name(*id, &self.entry.class)}),
        }
    }

    /// Those of `message`, `cause` and `fields` that it has.
    fn write_exception(&self, exception: &Exception) -> Map<String, Value> {
        let Exception { class, message, cause, fields } = exception;
        let mut parts = Map::new();
        if let Message::Written(text) = message {
            parts.insert("message".into(), write_text(text));
        }
        if !matches!(cause, Datum::Null | Datum::Mock) {
            parts.insert("cause".into(), self.write(cause, &Type::Unknown));
        }
        if !fields.is_empty() {
            parts.insert("fields".into(), self.write_fields(fields, class));
        }
        parts
    }

    fn write_fields(&self, fields: &[(FieldId, Datum)], class: &str) -> Value {
        let entry = |(id, datum): &(FieldId, Datum)| {
            (self.name(*id, class), self.write(datum, &self.program.field(*id).ty))
        };
        Value::Object(fields.iter().map(entry).collect())
    }

    /// A field's simple name if `class` knows it by that, else `Class.name`.
    fn name(&self, id: FieldId, class: &str) -> String {
        let field = self.program.field(id);
        match self.find_field(&field.name, class) {
            Some(found) if found == id => field.name.clone(),
            _ => format!("{}.{}", field.class, field.name),
        }
    }

    fn find_field(&self, name: &str, class: &str) -> Option<FieldId> {
        let (class, name) = name.rsplit_once('.').unwrap_or((class, name));
        let mut fields = self.program.superclasses(class).flat_map(|class| &class.fields);
        fields.find(|id| self.program.field(**id).name == name).copied()
    }

    fn constants(&self, class: &str) -> impl Iterator<Item = &str> {
        let constants = self.program.class(class).and_then(|class| class.enum_constants.as_ref());
        constants.into_iter().flatten().map(|id| self.program.field(*id).name.as_str())
    }

    fn read(&self, json: &Value, ty: &Type) -> Result<Datum, String> {
        let primitive = ty.unboxed().unwrap_or_else(|| ty.clone());
        let datum = match (json, &primitive) {
            (Value::Null, _) if !ty.is_primitive() => Some(Datum::Null),
            (Value::Bool(value), Type::Boolean) => Some(Datum::Boolean(*value)),
            (_, Type::Float) => read_real(json).map(|it| Datum::Real((it as f32).into())),
            (_, Type::Double) => read_real(json).map(Datum::Real),
            _ if primitive.is_primitive() => {
                json.as_i64().zip(primitive.range()).and_then(|(it, (least, most))| {
                    (least..=most).contains(&it).then_some(Datum::Integer(it))
                })
            }
            (Value::Array(elements), Type::Array(element)) => {
                let elements = elements.iter().map(|json| self.read(json, element));
                Some(Datum::Array(elements.collect::<Result<_, _>>()?))
            }
            (Value::String(text), _) if self.holds_text(ty) => Some(Datum::Text(heap::utf16(text))),
            (Value::String(name), Type::Class(class)) => {
                let ordinal = self.constants(class).position(|constant| constant == name);
                ordinal.map(|ordinal| Datum::Enum { class: class.clone(), ordinal })
            }
            (Value::Object(entries), _) => self.read_object(entries, ty)?,
            _ => None,
        };
        datum.ok_or_else(|| format!("{json} is not a value of type {ty}"))
    }

    fn read_object(
        &self,
        entries: &Map<String, Value>,
        ty: &Type,
    ) -> Result<Option<Datum>, String> {
        let get = |key| entries.get(key).unwrap_or(&Value::Null);
        let fits = |own: &Type| self.program.is_subtype(own, ty) != Some(false);
        Ok(if let Some(alias) = entries.get("alias") {
            let root = match alias.as_str() {
                Some("this") => Some(Root::This),
                Some(name) => self.find_field(name, &self.entry.class).map(Root::Field),
                None => alias.as_u64().map(|index| Root::Arg(index as usize)),
            };
            root.filter(|root| self.type_of(*root).is_some_and(|own| fits(&own))).map(Datum::Alias)
        } else if let Some(units) = get("chars").as_array().filter(|_| self.holds_text(ty)) {
            let units = units.iter().map(|unit| u16::try_from(unit.as_u64()?).ok());
            units.collect::<Option<_>>().map(Datum::Text)
        } else if let Some(own) = get("type").as_str().map(read_type).filter(fits) {
            Some(match self.read(get("value"), &own)? {
                constant @ Datum::Enum { .. } => constant,
                datum => Datum::Typed(own, Box::new(datum)),
            })
        } else if let Some(class) = get("class").as_str().and_then(|it| self.program.class(it)) {
            let fields = self.read_fields(get("fields"), &class.name)?;
            let class = class.name.clone();
            fits(&Type::Class(class.clone())).then_some(Datum::Object { class, fields })
        } else {
            entries.contains_key("mock").then_some(Datum::Mock)
        })
    }

    fn read_fields(&self, json: &Value, class: &str) -> Result<Vec<(FieldId, Datum)>, String> {
        let entries = match json {
            Value::Null => return Ok(Vec::new()),
            _ => json.as_object().ok_or("`fields` must be an object")?,
        };
        let field = |(name, json): (&String, &Value)| {
            let id = self.find_field(name, class).ok_or(format!("{class} has no field {name}"))?;
            let datum = self.read(json, &self.program.field(id).ty);
            Ok((id, datum.map_err(|error| format!("field {name}: {error}"))?))
        };
        entries.iter().map(field).collect()
    }

    fn check_aliases(&self, input: &Input) -> Result<(), String> {
        let args = input.args.iter().enumerate().map(|(index, datum)| (Root::Arg(index), datum));
        let fields = input.fields.iter().map(|(id, datum)| (Root::Field(*id), datum));
        let mut earlier = Vec::from_iter(self.entry.has_receiver().then_some(Root::This));
        for (root, datum) in args.chain(fields) {
            if datum.contains(&|part| matches!(part, Datum::Alias(to) if !earlier.contains(to))) {
                return Err("an alias must name an array or object that comes before it".into());
            }
            if *datum != Datum::Null {
                earlier.push(root);
            }
        }
        Ok(())
    }

    fn type_of(&self, root: Root) -> Option<Type> {
        match root {
            Root::This => Some(Type::Class(self.entry.class.clone())),
            Root::Arg(index) => Some(self.entry.arguments().get(index)?.ty.clone()),
            Root::Field(id) => Some(self.program.field(id).ty.clone()),
        }
    }

    fn holds_text(&self, ty: &Type) -> bool {
        is_builder(ty) || self.program.is_subtype(&Type::string(), ty) == Some(true)
    }
}

fn write_real(value: f64, ty: &Type) -> Value {
    match value {
        f64::INFINITY => json!("Infinity"),
        f64::NEG_INFINITY => json!("-Infinity"),
        _ if value.is_nan() => json!("NaN"),
        // The fewest digits that name the `float`.
        _ if *ty == Type::Float || ty.unboxed() == Some(Type::Float) => {
            json!((value as f32).to_string().parse::<f64>().unwrap_or(value))
        }
        _ => json!(value),
    }
}

fn read_real(json: &Value) -> Option<f64> {
    match json.as_str() {
        Some("NaN") => Some(f64::NAN),
        Some("Infinity") => Some(f64::INFINITY),
        Some("-Infinity") => Some(f64::NEG_INFINITY),
        _ => json.as_f64(),
    }
}

/// A JSON string cannot hold a lone surrogate, so such a text is written as its code units.
fn write_text(text: &[u16]) -> Value {
    String::from_utf16(text).map_or_else(|_| json!({"chars": text}), Value::String)
}

fn read_type(name: &str) -> Type {
    use Type::*;
    /// The JVM allows no more.
    const DIMENSIONS: usize = 255;
    let base = name.trim_end_matches("[]");
    let primitives = [Boolean, Byte, Short, Char, Int, Long, Float, Double];
    let primitive = primitives.into_iter().find(|ty| ty.qualified() == base);
    let dimensions = ((name.len() - base.len()) / 2).min(DIMENSIONS);
    (0..dimensions).fold(primitive.unwrap_or_else(|| Type::class(base)), |ty, _| Array(ty.into()))
}
