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
        /// Its erasure is all that its bounds say.
        has_plain_bound: bool,
    },
    /// As a type argument. Its erasure is that of its upper bound.
    Wildcard(Arc<Wildcard>),
    /// It has supertypes that the erasure lacks, as the result of `c ? 1 : ""` does.
    Intersection,
    /// A lambda or a method reference: some interface.
    Function,
}

/// `?` extends `Object`.
#[derive(Clone, Debug, PartialEq)]
pub enum Wildcard {
    Extends(Ty),
    Super(Ty),
}

impl From<Wildcard> for Ty {
    fn from(wildcard: Wildcard) -> Ty {
        let erased = match &wildcard {
            Wildcard::Extends(bound) => bound.erased.clone(),
            Wildcard::Super(_) => Ty::object().erased,
        };
        Ty { erased, generic: Generic::Wildcard(wildcard.into()) }
    }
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

    pub const FUNCTION: Ty = Ty { erased: Type::Unknown, generic: Generic::Function };

    pub fn void() -> Ty {
        Type::Void.into()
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
            Generic::Wildcard(wildcard) => match &**wildcard {
                Wildcard::Extends(bound) => format!("? extends {}", bound.spelling()),
                Wildcard::Super(bound) => format!("? super {}", bound.spelling()),
            },
            Generic::Intersection => format!("{erased} & ?"),
        }
    }

    pub fn is_void(&self) -> bool {
        self.erased == Type::Void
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

    /// A type argument's upper bound: `None` if the type is raw, and unknown if it is not written out.
    pub fn argument(&self, position: usize) -> Option<Ty> {
        match &self.generic {
            Generic::None => None,
            Generic::Arguments(all) => Some(all.get(position).map_or(Ty::UNKNOWN, Ty::upper_bound)),
            _ => Some(Ty::UNKNOWN),
        }
    }

    pub fn has_wildcard(&self, position: usize) -> bool {
        let Generic::Arguments(all) = &self.generic else { return false };
        all.get(position).is_some_and(|ty| matches!(ty.generic, Generic::Wildcard(_)))
    }

    /// What is known of a value of this type argument.
    pub fn upper_bound(&self) -> Ty {
        match &self.generic {
            Generic::Wildcard(wildcard) => match &**wildcard {
                Wildcard::Extends(bound) => bound.upper_bound(),
                Wildcard::Super(_) => Ty::object(),
            },
            _ => self.clone(),
        }
    }

    /// The same class, with type arguments that are not known.
    pub fn with_unknown_arguments(erased: Type) -> Ty {
        Ty { erased, generic: Generic::Arguments([].into()) }
    }

    /// With each bound variable replaced by its value.
    pub fn substituted(&self, bindings: &Bindings) -> Ty {
        match (&self.generic, self.element()) {
            (Generic::None | Generic::Intersection | Generic::Function, _) => self.clone(),
            (Generic::Wildcard(wildcard), _) => match &**wildcard {
                Wildcard::Extends(bound) => Wildcard::Extends(bound.substituted(bindings)).into(),
                Wildcard::Super(bound) => Wildcard::Super(bound.substituted(bindings)).into(),
            },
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

    /// Whether this is a type variable, or an array of one.
    pub fn is_bare(&self) -> bool {
        matches!(self.generic, Generic::Variable { .. })
    }

    /// How often the variable occurs in this type.
    pub fn mentions(&self, variable: &Name) -> usize {
        match &self.generic {
            Generic::Variable { name, .. } => usize::from(name == variable),
            Generic::Arguments(arguments) => arguments.iter().map(|ty| ty.mentions(variable)).sum(),
            Generic::Wildcard(wildcard) => {
                let (Wildcard::Extends(bound) | Wildcard::Super(bound)) = &**wildcard;
                bound.mentions(variable)
            }
            Generic::None | Generic::Intersection | Generic::Function => 0,
        }
    }
}
