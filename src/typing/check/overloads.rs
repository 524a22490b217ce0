//! The choice among overloads (JLS 15.12.2), where some types may be unknown.

use super::*;
use crate::ir::OBJECT;
use crate::typing::ty::Generic;

pub(super) struct Candidate<T> {
    pub code: T,
    pub parameters: Vec<Type>,
    /// The same with their generics. Empty for a function of the library, which demands none.
    pub demands: Vec<Ty>,
    pub is_variadic: bool,
}

pub(super) enum Choice<T> {
    Chosen(Chosen<T>),
    /// It depends on types that are not known.
    Uncertain,
    NoneApplies,
}

pub(super) struct Chosen<T> {
    pub code: T,
    /// One for each argument.
    pub parameters: Vec<Type>,
    /// The position from which the arguments go into a new array, and its type.
    pub gathered: Option<(usize, Type)>,
    /// Each argument has just its parameter's type, so no other overload can be a better one.
    pub is_exact: bool,
    /// It is the only one that may apply, but it is not sure that it does.
    pub by_elimination: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Boxing,
    Variadic,
}

/// One way to call a candidate.
struct Application<'c, T> {
    candidate: &'c Candidate<T>,
    phase: Phase,
    is_sure: bool,
}

impl Checker<'_> {
    pub(super) fn choose<T: Copy>(&self, candidates: &[Candidate<T>], args: &[Expr]) -> Choice<T> {
        let mut applications = Vec::new();
        for phase in [Phase::Strict, Phase::Boxing, Phase::Variadic] {
            for candidate in candidates {
                // A sole candidate needs no check of its generics, since the code is taken to
                // compile.
                let applies = self.applies(candidate, phase, args).filter(|applies| {
                    !applies || candidates.len() == 1 || self.meets_demands(candidate, phase, args)
                });
                if applies != Some(false) {
                    applications.push(Application { candidate, phase, is_sure: applies.is_some() });
                }
            }
            if applications.iter().any(|application| application.is_sure) {
                break;
            }
        }
        let Some(first) = applications.first() else { return Choice::NoneApplies };
        let is_variadic = |application: &Application<T>| application.phase == Phase::Variadic;
        let is_only = applications.iter().all(|application| {
            std::ptr::eq(application.candidate, first.candidate)
                && is_variadic(application) == is_variadic(first)
        });
        let beats_all = |application: &&Application<T>| {
            application.is_sure
                && application.phase == first.phase
                && applications
                    .iter()
                    .all(|other| self.is_as_specific(application, other, args.len()))
        };
        let Some(best) = applications.iter().find(beats_all).or(is_only.then_some(first)) else {
            return Choice::Uncertain;
        };
        let Candidate { code, parameters: declared, .. } = best.candidate;
        let parameters: Vec<Type> = best.parameters(args.len()).cloned().collect();
        let last = declared.last().filter(|_| is_variadic(best));
        Choice::Chosen(Chosen {
            code: *code,
            is_exact: !is_variadic(best) && args.iter().map(|arg| &arg.ty.erased).eq(&parameters),
            parameters,
            gathered: last.map(|array| (declared.len() - 1, array.clone())),
            by_elimination: !applications.iter().any(|application| application.is_sure),
        })
    }

    pub(super) fn may_apply<T>(&self, candidate: &Candidate<T>, args: &[Expr]) -> bool {
        [Phase::Boxing, Phase::Variadic]
            .iter()
            .any(|phase| self.applies(candidate, *phase, args) != Some(false))
    }

    fn applies<T>(&self, candidate: &Candidate<T>, phase: Phase, args: &[Expr]) -> Option<bool> {
        let declared = candidate.parameters.len();
        let has_arity = match phase {
            Phase::Strict | Phase::Boxing => args.len() == declared,
            Phase::Variadic => candidate.is_variadic && args.len() + 1 >= declared,
        };
        if !has_arity {
            return Some(false);
        }
        let application = Application { candidate, phase, is_sure: false };
        let mut answer = Some(true);
        for (arg, parameter) in args.iter().zip(application.parameters(args.len())) {
            match self.accepts(parameter, arg, phase != Phase::Strict) {
                Some(true) => {}
                Some(false) => return Some(false),
                None => answer = None,
            }
        }
        answer
    }

    fn meets_demands<T>(&self, candidate: &Candidate<T>, phase: Phase, args: &[Expr]) -> bool {
        let Some((last, fixed)) = candidate.demands.split_last() else { return true };
        let last = last.element().filter(|_| phase == Phase::Variadic).unwrap_or(last.clone());
        let demands = fixed.iter().chain(std::iter::repeat(&last));
        args.iter().zip(demands).all(|(arg, demand)| self.meets(&arg.ty, demand))
    }

    /// JLS 15.12.2.1. `Object` may be the erasure of a variable that is inferred as an interface.
    fn may_accept_function(&self, parameter: &Type, function: &Expr) -> bool {
        let Type::Class(name) = parameter else { return *parameter == Type::Unknown };
        let arity = self.functions.get(&function.span).and_then(|shape| shape.arity);
        let has_other_arity = |arity| {
            self.function_type(&parameter.clone().into())
                .is_some_and(|own| own.parameters.len() != arity)
        };
        &**name == OBJECT
            || !parameter.has_no_subtypes()
                && !self.is_class(name)
                && !arity.is_some_and(has_other_arity)
    }

    fn accepts(&self, parameter: &Type, value: &Expr, may_box: bool) -> Option<bool> {
        let arg = &value.ty;
        if arg.generic == Generic::Function {
            return (!self.may_accept_function(parameter, value)).then_some(false);
        }
        if arg.is_unknown() || *parameter == Type::Unknown {
            return None;
        }
        match (arg.erased.boxed(), parameter.is_primitive()) {
            (Some(_), true) => Some(arg.erased.widens_to(parameter)),
            (None, false) => self.fits(arg, parameter),
            _ if !may_box => Some(false),
            (Some(boxed), false) => self.index.is_subtype(&boxed, parameter),
            (None, true) => {
                Some(arg.erased.unboxed().is_some_and(|inner| inner.widens_to(parameter)))
            }
        }
    }

    fn is_as_specific<T>(
        &self,
        application: &Application<T>,
        other: &Application<T>,
        arity: usize,
    ) -> bool {
        // JLS 15.12.2.5: the types of the variable arguments are compared even if the call passes
        // none.
        let compared = arity + usize::from(application.phase == Phase::Variadic);
        application.parameters(compared).zip(other.parameters(compared)).all(|(own, other)| {
            own.widens_to(other) || self.index.is_subtype(own, other) == Some(true)
        })
    }

    /// Converts each argument to its parameter's type.
    pub(super) fn converted<T>(&self, chosen: &Chosen<T>, args: Vec<Expr>) -> Checked<Vec<Expr>> {
        let pairs = args.into_iter().zip(&chosen.parameters);
        pairs.map(|(arg, ty)| self.convert(arg, &ty.clone().into())).collect()
    }
}

impl<T> Application<'_, T> {
    /// The parameter types for `count` arguments.
    fn parameters(&self, count: usize) -> impl Iterator<Item = &Type> {
        let declared = &self.candidate.parameters[..];
        let (fixed, repeated) = match declared.split_last() {
            Some((last, fixed)) if self.phase == Phase::Variadic => {
                (fixed, Some(last.element().unwrap_or(&Type::Unknown)))
            }
            _ => (declared, None),
        };
        fixed.iter().chain(repeated.into_iter().cycle()).take(count)
    }
}
