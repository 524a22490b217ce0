//! Between a value as a test file has it and the JSON of witnesses, guided by its Java type.

use serde_json::Value;

use super::number::{self, Comma};
use crate::ir::Type;

const TRUE: [&str; 8] = ["true", "t", "yes", "y", "1", "wahr", "vrai", "verdadero"];
const FALSE: [&str; 8] = ["false", "f", "no", "n", "0", "falsch", "faux", "falso"];

/// One value of a test case, not yet read.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String, Comma),
    Json(Value),
}

impl Cell {
    /// The value in the form of a witness. The error completes "the value ...".
    pub fn read(&self, ty: &Type) -> Result<Value, String> {
        match self {
            Cell::Text(text, comma) => from_text(text, ty, *comma),
            Cell::Json(value) => from_json(value, ty),
        }
    }

    pub fn text(&self) -> String {
        match self {
            Cell::Text(text, _) | Cell::Json(Value::String(text)) => text.clone(),
            Cell::Json(value) => value.to_string(),
        }
    }

    /// An empty cell of a table, which gives no value where one is optional.
    pub fn is_blank(&self) -> bool {
        matches!(self, Cell::Text(text, _) if text.trim().is_empty())
    }
}

/// A cell that reads back as the value, and that no spreadsheet takes for a formula.
pub fn to_text(value: &Value, ty: &Type) -> String {
    let is_plain = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphanumeric())
            && text.bytes().all(|byte| byte.is_ascii_graphic() || byte == b' ')
            && text == text.trim()
            && from_text(text, ty, Comma::Unknown).as_ref() == Ok(value)
            && thrown_class(text).is_none()
    };
    match value {
        Value::String(text) if is_plain(text) => text.clone(),
        Value::Number(_) if scalar(ty) == Type::Char => {
            let c = value.as_u64().and_then(|code| char::from_u32(code.try_into().ok()?));
            // With a leading zero, since one digit alone is that digit's character.
            let code = || format!("{:0>2}", value.to_string());
            c.filter(char::is_ascii_alphanumeric).map_or_else(code, String::from)
        }
        _ => ascii_json(value),
    }
}

/// JSON that any encoding can hold.
pub fn ascii_json(value: &Value) -> String {
    let unit = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ ..0x7f) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    value.to_string().encode_utf16().map(unit).collect()
}

/// The class in `throws ArithmeticException`.
pub fn thrown_class(text: &str) -> Option<&str> {
    let (keyword, class) = text.trim().split_once(' ')?;
    let is_name = class.trim().chars().all(|c| c.is_alphanumeric() || "._$".contains(c));
    (keyword.eq_ignore_ascii_case("throws") && is_name).then_some(class.trim())
}

fn scalar(ty: &Type) -> Type {
    ty.unboxed().unwrap_or_else(|| ty.clone())
}

fn from_json(value: &Value, ty: &Type) -> Result<Value, String> {
    match (value, ty) {
        (Value::Array(items), Type::Array(element)) => {
            items.iter().map(|item| from_json(item, element)).collect()
        }
        (Value::Number(_) | Value::Bool(_), _) if ty.is_string() => Ok(value.to_string().into()),
        (Value::Number(code), _) if scalar(ty) == Type::Char => {
            integer(&code.to_string(), &Type::Char, Comma::Groups)
        }
        // JSON's point is a decimal point, whatever follows it.
        (Value::Number(number), _) if scalar(ty).range().is_some() && number.is_f64() => {
            match number.as_f64().filter(|real| real.fract() == 0.0 && real.abs() < 9e15) {
                Some(whole) => integer(&whole.to_string(), &scalar(ty), Comma::Groups),
                None => Err("is not a whole number that fits".into()),
            }
        }
        (Value::Number(_) | Value::Bool(_), _) if scalar(ty).is_primitive() => {
            from_text(&value.to_string(), ty, Comma::Groups)
        }
        (Value::String(text), _) if scalar(ty).is_primitive() || ty.element().is_some() => {
            from_text(text, ty, Comma::Unknown)
        }
        _ if ty.is_primitive() => Err(format!("is not of type {ty}")),
        _ => Ok(value.clone()),
    }
}

fn from_text(text: &str, ty: &Type, comma: Comma) -> Result<Value, String> {
    let trimmed = text.trim();
    if trimmed == "null" && ty.is_reference() {
        return Ok(Value::Null);
    }
    if trimmed.is_empty() && ty.is_primitive() && (text != " " || *ty != Type::Char) {
        return Err("is missing".into());
    }
    let json = || serde_json::from_str::<Value>(trimmed).ok();
    match scalar(ty) {
        Type::Boolean => match trimmed.to_lowercase().as_str() {
            word if TRUE.contains(&word) => Ok(true.into()),
            word if FALSE.contains(&word) => Ok(false.into()),
            _ => Err("is neither true nor false".into()),
        },
        Type::Char => {
            let quoted = |mark| trimmed.strip_prefix(mark)?.strip_suffix(mark);
            let units = |text: &str| text.encode_utf16().collect::<Vec<_>>();
            let forms = [Some(text), Some(trimmed), quoted('\''), quoted('"')];
            match forms.into_iter().flatten().map(units).find(|units| units.len() == 1) {
                Some(units) => Ok(units[0].into()),
                None => integer(trimmed, &Type::Char, comma)
                    .map_err(|_| "is neither one character nor a character's code".into()),
            }
        }
        ty @ (Type::Byte | Type::Short | Type::Int | Type::Long) => integer(trimmed, &ty, comma),
        ty @ (Type::Float | Type::Double) => {
            let real = number::real(trimmed, comma)?;
            Ok(match if ty == Type::Float { f64::from(real as f32) } else { real } {
                f64::INFINITY => "Infinity".into(),
                f64::NEG_INFINITY => "-Infinity".into(),
                real if real.is_nan() => "NaN".into(),
                real => real.into(),
            })
        }
        Type::Array(element) => match json() {
            Some(value @ (Value::Array(_) | Value::Object(_))) if trimmed != "{}" => {
                from_json(&value, ty)
            }
            _ => {
                let read = |item| from_text(item, &element, Comma::Unknown);
                items(trimmed)
                    .into_iter()
                    .map(read)
                    .collect::<Result<_, _>>()
                    .map_err(|problem| format!("has an element that {problem}"))
            }
        },
        Type::Class(_) if ty.is_string() => {
            Ok(json().filter(Value::is_string).unwrap_or_else(|| text.into()))
        }
        Type::Class(_) | Type::Null | Type::Void | Type::Unknown => {
            Ok(json().unwrap_or_else(|| trimmed.into()))
        }
    }
}

fn integer(text: &str, ty: &Type, comma: Comma) -> Result<Value, String> {
    let value = number::integer(text, comma)?;
    match ty.range() {
        Some((least, most)) if (least..=most).contains(&value) => Ok(value.into()),
        _ => Err(format!("does not fit the type {ty}")),
    }
}

/// The elements of `[1, 2]`, `{1; 2}` or `1 2`.
fn items(text: &str) -> Vec<&str> {
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    let text = [('[', ']'), ('{', '}')].into_iter().find_map(inside).unwrap_or(text).trim();
    let split = |separator: char| {
        let (mut depth, mut is_quoted) = (0, false);
        let parts = text.split(|c| {
            is_quoted ^= c == '"';
            depth += if is_quoted { 0 } else { nesting(c) };
            c == separator && depth == 0 && !is_quoted
        });
        let parts: Vec<_> = parts.map(str::trim).collect();
        (parts.len() > 1).then_some(parts)
    };
    let spaced = || split(' ').map(|parts| parts.into_iter().filter(|p| !p.is_empty()).collect());
    let alone = || if text.is_empty() { Vec::new() } else { vec![text] };
    [';', ',', '|'].into_iter().find_map(split).or_else(spaced).unwrap_or_else(alone)
}

/// How a character changes the depth of brackets.
pub fn nesting(c: char) -> isize {
    isize::from(matches!(c, '[' | '{')) - isize::from(matches!(c, ']' | '}'))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn array(element: Type) -> Type {
        Type::Array(element.into())
    }

    #[test]
    fn an_array_has_many_spellings() {
        for text in ["[1, -2]", "{1,-2}", "1  -2", "1; -2", "1|-2", "[1.0, \"-2\"]"] {
            assert_eq!(from_text(text, &array(Type::Int), Comma::Unknown), Ok(json!([1, -2])));
        }
        let nested = from_text("{{1, 2}, {}, null}", &array(array(Type::Int)), Comma::Unknown);
        assert_eq!(nested, Ok(json!([[1, 2], [], null])));
    }

    #[test]
    fn a_value_outside_its_type_is_refused() {
        for (value, ty) in
            [(json!(128), Type::Byte), (json!(1.5), Type::Int), (json!(null), Type::Int)]
        {
            assert!(from_json(&value, &ty).is_err(), "{value}");
        }
    }

    #[test]
    fn every_written_value_reads_back_and_is_no_formula() {
        let texts =
            ["", " a", "null", "=1+1", "@a", "a\nb", "é😀", "\"a\"", "throws X", "a, b", "7"];
        let mut cases: Vec<_> = texts.map(|text| (json!(text), Type::string())).into();
        cases.extend([0, 7, 32, 55, 61, 97, 0xd800].map(|code| (json!(code), Type::Char)));
        cases.extend(
            [json!(-0.0), json!(1.234), json!(1e300), json!("NaN"), json!("-Infinity")]
                .map(|v| (v, Type::Double)),
        );
        cases.extend([
            (json!(i64::MIN), Type::Long),
            (json!(null), Type::string()),
            (json!({"alias": 0}), array(Type::Int)),
            (json!([7, 97]), array(Type::Char)),
            (json!(["a,b", null]), array(Type::string())),
        ]);
        for (value, ty) in cases {
            let text = to_text(&value, &ty);
            assert_eq!(from_text(&text, &ty, Comma::Unknown), Ok(value), "{text}");
            assert!(text.is_ascii() && !text.starts_with(['=', '+', '@']), "{text}");
        }
    }
}
