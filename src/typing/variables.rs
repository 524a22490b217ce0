//! Type variables, and the signatures that declare them.

use super::ty::Generic;
use super::{Bindings, Ty};
use crate::ir::Type;
use crate::java::ast::Name;

/// What a call needs to know of a method, whether a source or a class file declares it.
#[derive(Clone)]
pub struct Signature {
    pub variables: Bindings,
    /// The bound of one variable names another, as in `<T, U extends T>`.
    pub has_linked_variables: bool,
    pub parameters: Vec<Ty>,
    pub returns: Ty,
    pub is_variadic: bool,
}

pub struct TypeParameter {
    pub name: Name,
    pub bounds: Vec<Ty>,
}

/// Each parameter as a type, and whether the bound of one names another. `resolve` reads the
/// parameters with some of them in scope.
pub fn declare(resolve: impl Fn(&Bindings) -> Vec<TypeParameter>) -> (Bindings, bool) {
    let mut parameters = resolve(&Bindings::new());
    let unbounded = |name: &Name| variable(&TypeParameter { name: name.clone(), bounds: vec![] });
    let mut variables: Bindings = parameters.iter().map(|own| unbounded(&own.name)).collect();
    // A bound may be another variable, whose own bound is known only after a further round.
    for _ in 0..variables.len() {
        parameters = resolve(&variables);
        let next = parameters.iter().map(variable).collect();
        if std::mem::replace(&mut variables, next) == variables {
            break;
        }
    }
    let names_another = |own: &TypeParameter| {
        let mut others = variables.iter().filter(|(name, _)| *name != own.name);
        others.any(|(name, _)| own.bounds.iter().any(|bound| bound.mentions(name) > 0))
    };
    let are_linked = parameters.iter().any(names_another);
    (variables, are_linked)
}

fn variable(TypeParameter { name, bounds }: &TypeParameter) -> (Name, Ty) {
    let bound = bounds.first().cloned().unwrap_or_else(Ty::object);
    let is_intersection = bounds.len() > 1 || bound.is_intersection();
    let has_plain_bound = !is_intersection && bound.generic == Generic::None;
    let generic = Generic::Variable { name: name.clone(), is_intersection, has_plain_bound };
    (name.clone(), Ty { erased: bound.erased, generic })
}

impl Signature {
    /// The erased types of the parameters, after a substitution of the class's variables.
    pub fn erased_parameters(&self, bindings: &Bindings) -> Vec<Type> {
        let bindings = [&bindings[..], &self.variables].concat();
        self.parameters.iter().map(|ty| ty.substituted(&bindings).erased).collect()
    }

    /// As a member of a raw type has it (JLS 4.8).
    pub fn erasure(&self) -> Signature {
        let erased = |ty: &Ty| Ty::from(ty.erased.clone());
        Signature {
            variables: Bindings::new(),
            has_linked_variables: false,
            parameters: self.parameters.iter().map(erased).collect(),
            returns: erased(&self.returns),
            is_variadic: self.is_variadic,
        }
    }

    /// The parameter that takes an argument, where any variable arguments come one by one.
    pub fn parameter_for(&self, position: usize, is_gathered: bool) -> Option<Ty> {
        match self.parameters.split_last() {
            Some((last, fixed)) if is_gathered && position >= fixed.len() => last.element(),
            _ => self.parameters.get(position).cloned(),
        }
    }

    pub fn declares(&self, variable: &Name) -> bool {
        self.variables.iter().any(|(name, _)| name == variable)
    }
}
