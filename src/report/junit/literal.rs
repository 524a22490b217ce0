//! Values and text as Java source. Whatever they hold, they stay literals and comments.

use crate::interpreter::Datum;
use crate::ir::Type;
use crate::report::text::printable;

/// A primitive of exactly its type, so that it picks the right overload.
pub fn primitive(datum: &Datum, ty: &Type) -> Option<String> {
    Some(match (datum, ty) {
        (Datum::Boolean(value), _) => value.to_string(),
        (Datum::Integer(value), Type::Char) => {
            format!("'{}'", unit(u16::try_from(*value).ok()?, '\''))
        }
        (Datum::Integer(value), Type::Byte | Type::Short) => format!("({ty}) {value}"),
        (Datum::Integer(value), Type::Int) => match i32::try_from(*value).ok()? {
            i32::MIN => "Integer.MIN_VALUE".into(),
            i32::MAX => "Integer.MAX_VALUE".into(),
            value => value.to_string(),
        },
        (Datum::Integer(i64::MIN), Type::Long) => "Long.MIN_VALUE".into(),
        (Datum::Integer(i64::MAX), Type::Long) => "Long.MAX_VALUE".into(),
        (Datum::Integer(value), Type::Long) => format!("{value}L"),
        (Datum::Real(value), Type::Float | Type::Double) => match *value {
            f64::INFINITY => format!("{}.POSITIVE_INFINITY", ty.boxed()?),
            f64::NEG_INFINITY => format!("{}.NEGATIVE_INFINITY", ty.boxed()?),
            value if value.is_nan() => format!("{}.NaN", ty.boxed()?),
            value if *ty == Type::Float => format!("{:?}f", value as f32),
            value => format!("{value:?}"),
        },
        _ => return None,
    })
}

pub fn string(text: &[u16]) -> String {
    format!("\"{}\"", text.iter().map(|&it| unit(it, '"')).collect::<String>())
}

/// javac reads `\u000a` as a line end, even in a string, so ASCII never gets a Unicode escape.
fn unit(unit: u16, quote: char) -> String {
    match u8::try_from(unit).ok().filter(u8::is_ascii).map(char::from) {
        Some('\n') => "\\n".into(),
        Some('\r') => "\\r".into(),
        Some('\t') => "\\t".into(),
        Some(c) if c == quote || c == '\\' => format!("\\{c}"),
        Some(c) if c.is_ascii_control() => format!("\\{unit:03o}"),
        Some(c) => c.into(),
        None => format!("\\u{unit:04x}"),
    }
}

/// Text for a `//` comment. A backslash that follows another starts no Unicode escape.
pub fn comment(text: &str) -> String {
    printable(text).replace('\\', "\\\\")
}

/// Source that means the same in whatever encoding javac reads it.
pub fn ascii(source: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    source.encode_utf16().map(escape).collect()
}

/// The letters and digits of a name, which starts with a letter.
pub fn identifier(name: &str) -> String {
    let name: String = name.chars().filter(|&c| unicode_ident::is_xid_continue(c)).collect();
    if name.starts_with(unicode_ident::is_xid_start) { name } else { format!("x{name}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        let text = "\"\\u000a\n\u{1}7é";
        let units: Vec<u16> = text.encode_utf16().collect();
        assert_eq!(string(&units), r#""\"\\u000a\n\0017\u00e9""#);
        assert_eq!(ascii(&comment(text)), r#""\\u000a\\n\\u{1}7\u00e9"#);
    }
}
