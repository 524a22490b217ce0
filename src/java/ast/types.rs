//! Types as they are written. Annotations on types are dropped.

use super::{Ident, Name};
use crate::java::Span;

#[derive(Clone, Debug)]
pub struct TypeRef {
    pub kind: TypeKind,
    /// Without the brackets that follow a name, as in `int a[]`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Primitive(Primitive),
    /// Only as a method's result, and in `void.class`.
    Void,
    /// `var`, or a lambda's parameter with no type.
    Inferred,
    /// `java.util.Map.Entry<K, V>` has four segments. Never empty.
    Named(Vec<Segment>),
    Array(Box<TypeRef>),
    /// Only as a type argument.
    Wildcard(Option<Bound>),
}

#[derive(Clone, Debug)]
pub struct Segment {
    pub name: Ident,
    /// Empty also for the diamond `<>`.
    pub arguments: Vec<TypeRef>,
}

#[derive(Clone, Debug)]
pub enum Bound {
    Extends(Box<TypeRef>),
    Super(Box<TypeRef>),
}

#[derive(Clone, Debug)]
pub struct TypeParameter {
    pub name: Ident,
    pub bounds: Vec<TypeRef>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
    Long,
    Float,
    Double,
}

impl TypeRef {
    /// The last name of a class, or a type variable's.
    pub fn simple_name(&self) -> Option<Name> {
        match &self.kind {
            TypeKind::Named(segments) => segments.last().map(|last| last.name.name.clone()),
            _ => None,
        }
    }
}

impl Primitive {
    pub fn keyword(self) -> &'static str {
        match self {
            Primitive::Boolean => "boolean",
            Primitive::Byte => "byte",
            Primitive::Short => "short",
            Primitive::Char => "char",
            Primitive::Int => "int",
            Primitive::Long => "long",
            Primitive::Float => "float",
            Primitive::Double => "double",
        }
    }
}
