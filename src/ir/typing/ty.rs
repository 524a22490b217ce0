//! Static types: an erased type, and as much of its generics as decides casts and overloads.

use std::sync::Arc;

use crate::ir::{ClassName, Type};
use crate::java::ast::Name;

#[derive(Clone, Debug, PartialEq)]
pub struct Ty {
    pub erased: Type,
    /// Of an array, this describes the innermost element.
    pub generic: Generic,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Generic {
    None,
    Arguments(Arc<[Ty]>),
    Variable {
        name: Name,
        is_intersection: bool,
    },
    /// It has supertypes that the erasure lacks, as the result of `c ? 1 : ""` does.
    Intersection,
    /// A lambda or a method reference: some interface.
    Function,
}

/// The values of some type variables. A later entry hides an earlier one.
pub type Bindings = Vec<(Name, Ty)>;

impl From<Type> for Ty {
    fn from(erased: Type) -> Ty {
        Ty { erased, generic: Generic::None }
    }
}

impl Ty {
    pub const UNKNOWN: Ty = Ty { erased: Type::Unknown, generic: Generic::None };

    pub fn void() -> Ty {
        Type::class("void").into()
    }

    pub fn object() -> Ty {
        Type::class(crate::ir::OBJECT).into()
    }

    pub fn class(name: ClassName, arguments: Vec<Ty>) -> Ty {
        let generic =
            if arguments.is_empty() { Generic::None } else { Generic::Arguments(arguments.into()) };
        Ty { erased: Type::Class(name), generic }
    }

    /// Tells apart any two types that may pick different overloads of unseen code.
    pub fn spelling(&self) -> String {
        let erased = self.erased.qualified();
        match &self.generic {
            Generic::None | Generic::Function => erased,
            Generic::Arguments(arguments) => {
                let arguments: Vec<_> = arguments.iter().map(Ty::spelling).collect();
                format!("{erased}<{}>", arguments.join(","))
            }
            Generic::Variable { name, .. } => format!("{name} extends {erased}"),
            Generic::Intersection => format!("{erased} & ?"),
        }
    }

    pub fn is_void(&self) -> bool {
        self.erased.is_class("void")
    }

    /// The erased type, or `None` for `void`.
    pub fn value(&self) -> Option<Type> {
        (!self.is_void()).then(|| self.erased.clone())
    }

    pub fn is_unknown(&self) -> bool {
        self.erased == Type::Unknown
    }

    pub fn is_intersection(&self) -> bool {
        matches!(
            self.generic,
            Generic::Intersection | Generic::Variable { is_intersection: true, .. }
        )
    }

    pub fn class_name(&self) -> Option<&ClassName> {
        match &self.erased {
            Type::Class(name) => Some(name),
            _ => None,
        }
    }

    pub fn array(self) -> Ty {
        if self.is_unknown() {
            self
        } else {
            Ty { erased: Type::Array(self.erased.into()), ..self }
        }
    }

    pub fn element(&self) -> Option<Ty> {
        Some(Ty { erased: self.erased.element()?.clone(), generic: self.generic.clone() })
    }

    /// A type argument: `None` if the type is raw, and unknown if it is not written out.
    pub fn argument(&self, position: usize) -> Option<Ty> {
        match &self.generic {
            Generic::None => None,
            Generic::Arguments(all) => Some(all.get(position).cloned().unwrap_or(Ty::UNKNOWN)),
            _ => Some(Ty::UNKNOWN),
        }
    }

    /// With each bound variable replaced by its value.
    pub fn substituted(&self, bindings: &Bindings) -> Ty {
        match (&self.generic, self.element()) {
            (Generic::None | Generic::Intersection | Generic::Function, _) => self.clone(),
            (_, Some(element)) => element.substituted(bindings).array(),
            (Generic::Variable { name, .. }, None) => {
                let bound = bindings.iter().rfind(|(bound, _)| bound == name);
                bound.map_or(self, |(_, value)| value).clone()
            }
            (Generic::Arguments(arguments), None) => {
                let arguments = arguments.iter().map(|ty| ty.substituted(bindings)).collect();
                Ty { erased: self.erased.clone(), generic: Generic::Arguments(arguments) }
            }
        }
    }

    /// The name, if this is a type variable itself.
    pub fn variable(&self) -> Option<&Name> {
        match (&self.generic, &self.erased) {
            (Generic::Variable { name, .. }, Type::Class(_)) => Some(name),
            _ => None,
        }
    }

    /// Whether the variable occurs anywhere in this type.
    pub fn mentions(&self, variable: &Name) -> bool {
        match &self.generic {
            Generic::Variable { name, .. } => name == variable,
            Generic::Arguments(arguments) => arguments.iter().any(|ty| ty.mentions(variable)),
            Generic::None | Generic::Intersection | Generic::Function => false,
        }
    }
}
