//! The patterns of `instanceof` and `case`.

use super::{Ident, TypeRef};
use crate::java::Span;

#[derive(Clone, Debug)]
pub struct Pattern {
    /// Inferred for `var x` and for `_`.
    pub ty: TypeRef,
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    /// It has no name if that is `_`, or if `instanceof` only tests a type.
    Variable(Option<Ident>),
    /// `Point(int x, _)`.
    Record(Vec<Pattern>),
}

impl Pattern {
    /// The variables that it declares, in source order.
    pub fn bindings(&self) -> Vec<&Ident> {
        match &self.kind {
            PatternKind::Variable(name) => name.iter().collect(),
            PatternKind::Record(components) => {
                components.iter().flat_map(Pattern::bindings).collect()
            }
        }
    }

    /// Whether it is more than the type of a plain `instanceof`.
    pub fn is_more_than_a_type(&self) -> bool {
        self.span.end > self.ty.span.end
    }
}
