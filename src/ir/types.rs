//! Erased types and literal values.

use std::fmt;
use std::sync::Arc;

/// A class's qualified name, with `$` before a nested class: `java.util.Map$Entry`.
pub type ClassName = Arc<str>;

pub const OBJECT: &str = "java.lang.Object";

/// A Java type after erasure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
    /// The type of the literal `null`.
    Null,
    /// The type of a call with no result. No value or variable has it.
    Void,
    Class(ClassName),
    Array(Arc<Type>),
    /// The type of a value from unseen code. It may be primitive, so such a value is only
    /// copied, or handed to [`StmtKind::Unseen`](super::StmtKind::Unseen).
    Unknown,
}

/// A constant. `byte`, `short` and `char` constants are an `Int` in their type's range.
#[derive(Clone, Debug)]
pub enum Literal {
    Boolean(bool),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    /// UTF-16 code units, since a Java string may hold a lone surrogate.
    String(Arc<[u16]>),
    Null,
}

/// Equal as Java values that no program can tell apart: `0.0` is not `-0.0`, and NaN is NaN.
impl PartialEq for Literal {
    fn eq(&self, other: &Self) -> bool {
        use Literal::*;
        match (self, other) {
            (Boolean(a), Boolean(b)) => a == b,
            (Int(a), Int(b)) => a == b,
            (Long(a), Long(b)) => a == b,
            (Float(a), Float(b)) => a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan(),
            (Double(a), Double(b)) => a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan(),
            (String(a), String(b)) => a == b,
            (Null, Null) => true,
            _ => false,
        }
    }
}

impl Type {
    pub fn class(name: &str) -> Type {
        Type::Class(name.into())
    }

    /// The primitive type that a class file writes with this letter.
    pub fn of_descriptor(letter: char) -> Option<Type> {
        Some(match letter {
            'Z' => Type::Boolean,
            'B' => Type::Byte,
            'S' => Type::Short,
            'C' => Type::Char,
            'I' => Type::Int,
            'J' => Type::Long,
            'F' => Type::Float,
            'D' => Type::Double,
            _ => return None,
        })
    }

    pub fn string() -> Type {
        Type::class("java.lang.String")
    }

    pub fn is_class(&self, name: &str) -> bool {
        matches!(self, Type::Class(own) if &**own == name)
    }

    pub fn is_string(&self) -> bool {
        self.is_class("java.lang.String")
    }

    pub fn is_reference(&self) -> bool {
        matches!(self, Type::Null | Type::Class(_) | Type::Array(_))
    }

    pub fn is_primitive(&self) -> bool {
        !self.is_reference() && !matches!(self, Type::Unknown | Type::Void)
    }

    /// The types that a compile-time constant can have.
    pub fn is_primitive_or_string(&self) -> bool {
        self.is_primitive() || self.is_string()
    }

    /// A primitive type, a box or `String`: nothing can change such a value.
    pub fn is_value(&self) -> bool {
        self.primitive().is_some() || self.is_string()
    }

    /// A primitive type, `String`, a box, a builder, or an array of one of them.
    pub fn has_no_subtypes(&self) -> bool {
        match self {
            Type::Array(element) => element.has_no_subtypes(),
            Type::Class(name) => {
                self.unboxed().is_some()
                    || matches!(
                        &**name,
                        "java.lang.String" | "java.lang.StringBuilder" | "java.lang.StringBuffer"
                    )
            }
            _ => self.is_primitive(),
        }
    }

    /// The least and greatest value of an integral type.
    pub fn range(&self) -> Option<(i64, i64)> {
        Some(match self {
            Type::Byte => (i8::MIN.into(), i8::MAX.into()),
            Type::Short => (i16::MIN.into(), i16::MAX.into()),
            Type::Char => (0, u16::MAX.into()),
            Type::Int => (i32::MIN.into(), i32::MAX.into()),
            Type::Long => (i64::MIN, i64::MAX),
            _ => return None,
        })
    }

    /// With its package: `java.util.Map$Entry[]`.
    pub fn qualified(&self) -> String {
        match self {
            Type::Class(name) => name.to_string(),
            Type::Array(element) => element.qualified() + "[]",
            _ => self.to_string(),
        }
    }

    pub fn element(&self) -> Option<&Type> {
        match self {
            Type::Array(element) => Some(element),
            _ => None,
        }
    }

    /// The primitive type inside a box such as `Integer`.
    pub fn unboxed(&self) -> Option<Type> {
        let (primitive, _) = BOXES.iter().find(|(_, name)| self.is_class(name))?;
        Some(primitive.clone())
    }

    /// This primitive type, or the one in this box.
    pub fn primitive(&self) -> Option<Type> {
        if self.is_primitive() { Some(self.clone()) } else { self.unboxed() }
    }

    /// The box of a primitive type.
    pub fn boxed(&self) -> Option<Type> {
        let (_, name) = BOXES.iter().find(|(primitive, _)| primitive == self)?;
        Some(Type::class(name))
    }
}

static BOXES: [(Type, &str); 8] = [
    (Type::Boolean, "java.lang.Boolean"),
    (Type::Byte, "java.lang.Byte"),
    (Type::Short, "java.lang.Short"),
    (Type::Char, "java.lang.Character"),
    (Type::Int, "java.lang.Integer"),
    (Type::Long, "java.lang.Long"),
    (Type::Float, "java.lang.Float"),
    (Type::Double, "java.lang.Double"),
];

/// As a programmer writes it, without the package: `int[]`, `Map.Entry`.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Type::Boolean => "boolean",
            Type::Byte => "byte",
            Type::Short => "short",
            Type::Char => "char",
            Type::Int => "int",
            Type::Long => "long",
            Type::Float => "float",
            Type::Double => "double",
            Type::Null => "null",
            Type::Void => "void",
            Type::Unknown => "?",
            Type::Array(element) => return write!(f, "{element}[]"),
            Type::Class(name) => {
                let simple = name.rsplit_once('.').map_or(&**name, |(_, simple)| simple);
                return f.write_str(&simple.replace('$', "."));
            }
        })
    }
}
