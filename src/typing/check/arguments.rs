//! The arguments of a call. A lambda takes its types from the method that it is passed to, so the
//! other arguments are checked first (JLS 15.12.2.2).

use super::calls::agreed;
use super::inference::Inference;
use super::members::{Overload, Overloads};
use super::*;
use crate::java::ast::ExprKind as Syntax;
use crate::typing::ty::Generic;

/// What is known of a call before its arguments are checked.
pub(super) struct Invocation<'i> {
    pub arguments: &'i [ast::Expr],
    pub type_arguments: &'i [Ty],
    /// The type that the result is assigned or passed to, which may be unknown.
    pub target: Option<&'i Ty>,
}

impl Checker<'_> {
    pub(super) fn arguments_for(
        &mut self,
        invocation: &Invocation,
        overloads: impl FnOnce(&Self) -> Overloads,
    ) -> Checked<Vec<Expr>> {
        let written = invocation.arguments;
        let mut args = Vec::new();
        for syntax in written {
            args.push(match needs_target(syntax) {
                true => self.placeholder(syntax),
                false => self.value(syntax)?,
            });
        }
        if !written.iter().any(needs_target) {
            return Ok(args);
        }
        let overloads = overloads(self);
        let known = if overloads.may_have_more { &[][..] } else { &overloads.known };
        for (position, syntax) in written.iter().enumerate().filter(|(_, it)| needs_target(it)) {
            let targets = (known.iter().zip(self.candidates(known)))
                .filter(|(_, candidate)| self.may_apply(candidate, &args))
                .map(|(overload, _)| self.target(overload, invocation, &args, position));
            let target = agreed(targets).unwrap_or(Ty::UNKNOWN);
            args[position] = self.value_for(syntax, Some(&target))?;
        }
        Ok(args)
    }

    /// A placeholder for an argument that has not been checked yet.
    fn placeholder(&mut self, syntax: &ast::Expr) -> Expr {
        let syntax = syntax.without_parentheses();
        let is_function = matches!(syntax.kind, Syntax::Lambda { .. } | Syntax::MethodRef { .. });
        if is_function {
            self.functions.insert(syntax.span, self.declared_shape(syntax));
        }
        Expr { ty: if is_function { Ty::FUNCTION } else { Ty::UNKNOWN }, ..Expr::null(syntax.span) }
    }

    /// The parameter for one argument, with the types that the others give its variables.
    fn target(&self, overload: &Overload, invocation: &Invocation, args: &[Expr], at: usize) -> Ty {
        let Overload { signature, bindings, .. } = overload;
        let is_array = |arg: &Expr| arg.ty.element().is_some();
        let is_gathered = signature.is_variadic
            && !(args.len() == signature.parameters.len() && args.last().is_some_and(is_array));
        let mut inference = Inference::new(self, signature);
        for (position, arg) in args.iter().enumerate() {
            let is_itself = position == at && arg.ty.generic != Generic::Function;
            if let Some(parameter) =
                signature.parameter_for(position, is_gathered).filter(|_| !is_itself)
            {
                inference.add_argument(&parameter, arg);
            }
        }
        invocation.target.into_iter().for_each(|target| inference.add_target(target));
        let names = signature.variables.iter().map(|(name, _)| name.clone());
        let written = names.zip(invocation.type_arguments.iter().cloned()).collect();
        let bindings = [bindings.clone(), inference.solve(), written].concat();
        let parameter = signature.parameter_for(at, is_gathered).unwrap_or(Ty::UNKNOWN);
        self.with_open_result(&parameter, overload, &bindings)
    }

    /// Leaves a type variable unknown if it occurs only as the lambda's result, so that the
    /// lambda's body decides it. To take it from the target could box the result as another class,
    /// or add a cast that javac does not.
    fn with_open_result(&self, parameter: &Ty, overload: &Overload, bindings: &[(Name, Ty)]) -> Ty {
        let mut bindings = bindings.to_vec();
        if let Some(function) = self.function_type(parameter)
            && let Some(result) = function.returns.variable()
            && overload.signature.declares(result)
            && function.parameters.iter().all(|ty| ty.mentions(result) == 0)
        {
            bindings.push((result.clone(), Ty::UNKNOWN));
        }
        parameter.substituted(&bindings)
    }
}

/// Whether it is a lambda or a method reference, or a call whose target may give one its types.
fn needs_target(syntax: &ast::Expr) -> bool {
    match &syntax.without_parentheses().kind {
        Syntax::Lambda { .. } | Syntax::MethodRef { .. } => true,
        Syntax::Call { arguments, .. } => arguments.iter().any(needs_target),
        Syntax::New(new) => new.arguments.iter().any(needs_target),
        _ => false,
    }
}
