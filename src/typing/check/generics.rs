//! What type arguments decide besides the types themselves: which overloads apply, and the class of
//! an array of variable arguments. There is no full inference, so an answer is sure or absent.

use super::calls::agreed;
use super::*;
use crate::typing::ty::{Generic, Wildcard};
use crate::typing::{Bindings, Signature};

impl Checker<'_> {
    /// Whether an argument that fits a parameter's erasure surely fits its generics too.
    pub(super) fn meets(&self, arg: &Ty, parameter: &Ty) -> bool {
        if let Some((arg, parameter)) = arg.element().zip(parameter.element()) {
            return self.meets(&arg, &parameter);
        }
        match &parameter.generic {
            _ if arg.erased == Type::Null || arg == parameter => true,
            Generic::Variable { .. } => false,
            Generic::Arguments(wanted) => {
                let given = self.arguments_as(arg, parameter);
                let is_met = |(at, wanted): (usize, &Ty)| {
                    self.contains(wanted, given.get(at).unwrap_or(&Ty::UNKNOWN))
                };
                wanted.iter().enumerate().all(is_met)
            }
            Generic::None | Generic::Wildcard(_) | Generic::Intersection | Generic::Function => {
                true
            }
        }
    }

    /// The type arguments of `ty` as one of its supertypes, as far as they are known.
    fn arguments_as(&self, ty: &Ty, supertype: &Ty) -> Vec<Ty> {
        let viewed = supertype.class_name().and_then(|class| self.index.as_class(ty, class));
        match viewed.map(|viewed| viewed.generic) {
            Some(Generic::Arguments(arguments)) => arguments.to_vec(),
            _ => Vec::new(),
        }
    }

    /// JLS 4.5.1.
    fn contains(&self, wanted: &Ty, given: &Ty) -> bool {
        match &wanted.generic {
            Generic::Wildcard(wildcard) => match &**wildcard {
                Wildcard::Extends(bound) => {
                    *bound == Ty::object()
                        || self.index.is_subtype(&given.erased, &bound.erased) == Some(true)
                            && self.meets(&given.upper_bound(), bound)
                }
                Wildcard::Super(bound) => given == bound || given == wanted,
            },
            _ => given == wanted && !given.is_unknown(),
        }
    }

    /// The element class of the array that javac makes for the arguments from `first` on, if their
    /// parameter is `T...` for a variable of the method itself. `None` if it takes full inference.
    pub(super) fn inferred_element(
        &self,
        method: &Signature,
        variable: &Name,
        args: &[Expr],
        first: usize,
    ) -> Option<Type> {
        let declared = || method.parameters[..first].iter();
        let is_invariant = |ty: &Ty| ty.mentions(variable) > 0 && !ty.is_bare();
        if method.has_linked_variables || declared().chain([&method.returns]).any(is_invariant) {
            return None;
        }
        let mut lower_bounds: Vec<Ty> = args[first..].iter().map(|arg| arg.ty.clone()).collect();
        for (declared, arg) in declared().zip(args).filter(|(ty, _)| ty.mentions(variable) > 0) {
            lower_bounds.push(declared.variable().map(|_| arg.ty.clone())?);
        }
        lower_bounds.retain(|ty| ty.erased != Type::Null);
        if lower_bounds.is_empty() && method.returns.mentions(variable) == 0 {
            return method.parameters[first].erased.element().cloned();
        }
        let erased = |ty: &Ty| ty.erased.boxed().unwrap_or_else(|| ty.erased.clone());
        agreed(lower_bounds.iter().map(erased)).filter(|ty| *ty != Type::Unknown)
    }
}

/// The parameters with all that they demand of an argument. A variable of the method that can
/// always be inferred demands only its bound.
pub(super) fn demands(method: &Signature, bindings: &Bindings) -> Vec<Ty> {
    let declared = || method.parameters.iter();
    let own = method.variables.iter().map(|(name, variable)| {
        let is_free = matches!(variable.generic, Generic::Variable { has_plain_bound: true, .. })
            && (declared().map(|ty| ty.mentions(name)).sum::<usize>() == 1
                || declared().all(|ty| ty.is_bare() || ty.mentions(name) == 0));
        let bound = || Wildcard::Extends(variable.erased.clone().into()).into();
        (name.clone(), if is_free { bound() } else { variable.clone() })
    });
    let bindings = bindings.iter().cloned().chain(own).collect();
    declared().map(|ty| ty.substituted(&bindings)).collect()
}

/// `T`, if the last parameter is `T...` for a type variable of the method itself.
pub(super) fn variadic_variable(method: &Signature) -> Option<&Name> {
    let element = method.parameters.last()?.element()?;
    method.variables.iter().map(|(name, _)| name).find(|name| element.variable() == Some(name))
}
