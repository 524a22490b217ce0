//! The type arguments of a call (JLS 18), as far as its arguments and its target plainly give them.
//! A variable on which they disagree, or on which an unknown type bears, stays unknown.

use super::calls::agreed;
use super::*;
use crate::ir::Type;
use crate::typing::ty::{Generic, Wildcard};
use crate::typing::{Bindings, Signature};

pub(super) struct Inference<'c, 'a> {
    checker: &'c Checker<'a>,
    signature: &'c Signature,
    evidence: Vec<(Name, Relation, Ty)>,
    /// An argument is raw, which erases the result (JLS 15.12.2.6).
    is_unchecked: bool,
}

/// What a type is to a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Relation {
    Same,
    Subtype,
    Supertype,
}

impl<'c, 'a> Inference<'c, 'a> {
    pub fn new(checker: &'c Checker<'a>, signature: &'c Signature) -> Self {
        Inference { checker, signature, evidence: Vec::new(), is_unchecked: false }
    }

    pub fn add_argument(&mut self, parameter: &Ty, arg: &Expr) {
        if arg.ty.generic == Generic::Function {
            return self.add_function(parameter, arg);
        }
        // The type arguments of a call's result may themselves be inferred, and so be widened.
        let is_fixed = !matches!(unerased(arg).kind, ExprKind::Call(..) | ExprKind::New(..));
        self.add_subtype(
            parameter,
            &arg.ty,
            if is_fixed { Relation::Same } else { Relation::Subtype },
        );
    }

    /// The type that the result is assigned or passed to.
    pub fn add_target(&mut self, target: &Ty) {
        let returns = &self.signature.returns;
        let (Generic::Arguments(wanted), Some(class)) = (&target.generic, target.class_name())
        else {
            if target.is_unknown() {
                self.add(returns, Relation::Same, target);
            } else if returns.variable().is_some() && *target != Ty::object() {
                self.add(returns, Relation::Supertype, target);
            }
            return;
        };
        if returns.variable().is_some() {
            return self.add(returns, Relation::Supertype, target);
        }
        let Some(Generic::Arguments(own)) =
            self.checker.index.as_class(returns, class).map(|it| it.generic)
        else {
            return;
        };
        for (own, wanted) in own.iter().zip(wanted.iter()) {
            match wildcard(wanted) {
                // Such an argument stands for a variable of the enclosing call, and so constrains
                // nothing.
                _ if wanted.is_unknown() || *wanted == Wildcard::Extends(Ty::object()).into() => {}
                Some(Wildcard::Super(bound)) if bound.is_unknown() => {}
                Some(Wildcard::Super(bound)) => self.add_subtype(own, bound, Relation::Same),
                Some(Wildcard::Extends(bound)) => self.add(own, Relation::Supertype, bound),
                None => self.add_same(own, wanted, Relation::Same),
            }
        }
    }

    fn add_function(&mut self, parameter: &Ty, arg: &Expr) {
        let checker = self.checker;
        let Some((function, shape)) =
            checker.function_type(parameter).zip(checker.functions.get(&arg.span))
        else {
            return self.add(parameter, Relation::Subtype, &Ty::UNKNOWN);
        };
        for (declared, own) in function.parameters.iter().zip(&shape.declared) {
            self.add(declared, Relation::Supertype, own);
        }
        for result in &shape.results {
            self.add_subtype(&function.returns, result, Relation::Subtype);
        }
    }

    /// `actual` is a subtype of `declared`. Type arguments that must be equal count as `invariant`.
    fn add_subtype(&mut self, declared: &Ty, actual: &Ty, invariant: Relation) {
        if actual.erased == Type::Null || !self.mentions_variable(declared) {
            return;
        }
        if let Some((declared, actual)) = declared.element().zip(actual.element()) {
            return self.add_subtype(&declared, &actual, invariant);
        }
        let (Generic::Arguments(own), Some(class)) = (&declared.generic, declared.class_name())
        else {
            return self.add(declared, Relation::Subtype, actual);
        };
        match self.checker.index.as_class(actual, class).map(|viewed| viewed.generic) {
            Some(Generic::None) => self.is_unchecked = true,
            Some(Generic::Arguments(given)) if given.len() == own.len() => {
                own.iter()
                    .zip(given.iter())
                    .for_each(|(own, given)| self.add_same(own, given, invariant));
            }
            _ => own.iter().for_each(|own| self.add_same(own, &Ty::UNKNOWN, invariant)),
        }
    }

    /// The type argument `declared` contains `actual` (JLS 4.5.1).
    fn add_same(&mut self, declared: &Ty, actual: &Ty, invariant: Relation) {
        match (wildcard(declared), wildcard(actual)) {
            (Some(Wildcard::Extends(bound)), _) => {
                self.add_subtype(bound, &actual.upper_bound(), invariant)
            }
            (Some(Wildcard::Super(bound)), Some(Wildcard::Super(actual))) => {
                self.add(bound, Relation::Supertype, actual);
            }
            (Some(Wildcard::Super(bound)), None) => self.add(bound, Relation::Supertype, actual),
            (Some(Wildcard::Super(bound)), Some(Wildcard::Extends(_))) => {
                self.add(bound, Relation::Supertype, &Ty::UNKNOWN);
            }
            (None, _) if declared.variable().is_some() => {
                self.add(declared, invariant, &actual.upper_bound())
            }
            (None, _) => self.add_subtype(declared, actual, invariant),
        }
    }

    /// Records a bound on `declared`, if that is a variable. A variable deeper inside it becomes
    /// unknown, unless the bound is a known upper one, which is then ignored.
    fn add(&mut self, declared: &Ty, relation: Relation, ty: &Ty) {
        let ty = ty.erased.boxed().map_or_else(|| ty.clone(), Ty::from);
        for (name, _) in
            self.signature.variables.iter().filter(|(name, _)| declared.mentions(name) > 0)
        {
            if declared.variable() == Some(name) {
                self.evidence.push((name.clone(), relation, ty.clone()));
            } else if relation != Relation::Supertype || ty.is_unknown() {
                self.evidence.push((name.clone(), Relation::Same, Ty::UNKNOWN));
            }
        }
    }

    fn mentions_variable(&self, ty: &Ty) -> bool {
        self.signature.variables.iter().any(|(name, _)| ty.mentions(name) > 0)
    }

    pub fn solve(&self) -> Bindings {
        let solved = |(name, _): &(Name, Ty)| {
            (name.clone(), self.value(name).filter(|_| !self.is_unchecked).unwrap_or(Ty::UNKNOWN))
        };
        self.signature.variables.iter().map(solved).collect()
    }

    fn value(&self, variable: &Name) -> Option<Ty> {
        let own = || self.evidence.iter().filter(|(name, ..)| name == variable);
        let known = |wanted: Relation| {
            let all =
                own().filter(move |(_, relation, ty)| *relation == wanted && !ty.is_unknown());
            all.map(|(_, _, ty)| ty)
        };
        if let Some(same) = known(Relation::Same).next() {
            let fits = |ty: &Ty| self.checker.fits(ty, &same.erased) == Some(true);
            return known(Relation::Subtype).all(fits).then(|| same.clone());
        }
        let has_lower_bound = known(Relation::Subtype).next().is_some();
        // With a lower bound, the upper ones do not affect the result, even if they are unknown.
        let blocks_inference = |(_, relation, ty): &(Name, Relation, Ty)| {
            ty.is_unknown() && !(has_lower_bound && *relation == Relation::Supertype)
        };
        if self.signature.has_linked_variables || own().any(blocks_inference) {
            return None;
        }
        let bounds =
            || known(if has_lower_bound { Relation::Subtype } else { Relation::Supertype });
        agreed(bounds()).cloned()
    }
}

impl Checker<'_> {
    /// What the variables of a method stand for in a call with these arguments.
    pub(super) fn inferred(
        &self,
        signature: &Signature,
        call: &calls::Call,
        is_gathered: bool,
    ) -> Bindings {
        let names = signature.variables.iter().map(|(name, _)| name.clone());
        if !call.type_arguments.is_empty() {
            let written = call.type_arguments.iter().cloned().chain(std::iter::repeat(Ty::UNKNOWN));
            return names.zip(written).collect();
        }
        let mut inference = Inference::new(self, signature);
        for (position, arg) in call.args.iter().enumerate().filter(|_| names.len() > 0) {
            if let Some(parameter) = signature.parameter_for(position, is_gathered) {
                inference.add_argument(&parameter, arg);
            }
        }
        inference.solve()
    }
}

fn wildcard(ty: &Ty) -> Option<&Wildcard> {
    match &ty.generic {
        Generic::Wildcard(wildcard) => Some(wildcard),
        _ => None,
    }
}
