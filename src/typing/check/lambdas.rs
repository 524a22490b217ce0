//! Lambdas and method references (JLS 15.27, 15.13).

use std::collections::BTreeSet;

use super::calls::{Call, Receiver};
use super::closures::{ClosureIdentity, words};
use super::conversions::boxed;
use super::members::{FunctionType, Overload};
use super::names::Meaning;
use super::overloads::Choice;
use super::*;
use crate::ir::{ClosureForm, Type};
use crate::java::ast::{ExprKind as Syntax, Node};
use crate::typing::CONSTRUCTOR;

/// What a lambda or a method reference tells the call that it is passed to.
#[derive(Clone, Default)]
pub(super) struct FunctionShape {
    /// Unknown for a method reference.
    pub arity: Option<usize>,
    /// The types of its parameters, if they do not depend on its target.
    pub declared: Vec<Ty>,
    /// The types of its results, where the target leaves them open.
    pub results: Vec<Ty>,
}

/// What stands before `::`.
enum Qualifier {
    Object(Expr),
    Super(Expr),
    Class(Ty),
}

impl<'a> Checker<'a> {
    /// What is known before the body is checked.
    pub(super) fn declared_shape(&self, syntax: &ast::Expr) -> FunctionShape {
        let Syntax::Lambda { parameters, .. } = &syntax.kind else {
            return FunctionShape::default();
        };
        let mut declared: Vec<Ty> =
            parameters.iter().map(|it| self.scope.resolve(&it.ty)).collect();
        declared.retain(|ty| !ty.is_unknown());
        FunctionShape { arity: Some(parameters.len()), declared, results: Vec::new() }
    }

    pub(super) fn lambda(
        &mut self,
        syntax: &ast::Expr,
        parameters: &[ast::Parameter],
        body: &ast::LambdaBody,
        target: Option<&Ty>,
    ) -> Expr {
        let function = target.and_then(|target| self.function_type(target));
        let function = function.filter(|function| function.parameters.len() == parameters.len());
        let mut inner = self.enter(Node::Expr(syntax));
        inner.returns = function.as_ref().map_or(Ty::UNKNOWN, |function| function.returns.clone());
        for (position, parameter) in parameters.iter().enumerate() {
            let ty = match (inner.scope.resolve(&parameter.ty), &function) {
                (written, Some(function)) if written.is_unknown() => {
                    function.parameters[position].clone()
                }
                (written, _) => written,
            };
            inner.declare_parameter(parameter, ty);
        }
        let parameter_count = inner.locals.len();
        let (statements, form) = match body {
            ast::LambdaBody::Block(block) => (inner.block(block), "block"),
            ast::LambdaBody::Expr(expr) => {
                let statements = inner.attempt(Node::Expr(expr), |inner| {
                    let wanted =
                        Some(inner.returns.clone()).filter(|ty| !ty.is_void() && !ty.is_unknown());
                    let value = inner.expression(expr, wanted.as_ref())?;
                    inner.last_statement(value).map(|statement| vec![statement])
                });
                (statements, if expr.is_statement() { "statement" } else { "value" })
            }
        };
        // If the target is not known, the form of the body may choose among overloads.
        let form = if function.is_some() { "" } else { form };
        let shape = FunctionShape { results: inner.results.clone(), ..self.declared_shape(syntax) };
        let mut made = self.function(inner, syntax, parameter_count, Some(statements));
        made.outline += form;
        self.functions.insert(syntax.span, shape);
        self.closure(made, Node::Expr(syntax), Vec::new(), Ty::FUNCTION)
    }

    /// The body of a function that is one expression.
    fn last_statement(&mut self, value: Expr) -> Checked<Stmt> {
        if self.returns.is_void() || value.ty.is_void() {
            return Ok(value.statement());
        }
        let span = value.span;
        Ok(Stmt { kind: StmtKind::Return(Some(self.returned(value)?)), span })
    }

    /// The value of a `return`. If a lambda's target gives it no type, it is an object of its own.
    pub(super) fn returned(&mut self, value: Expr) -> Checked<Expr> {
        if !self.returns.is_unknown() {
            self.results.push(self.returns.clone());
            return self.convert(value, &self.returns);
        }
        let value = boxed(value);
        self.results.push(value.ty.clone());
        match value.ty.is_unknown() {
            true => self.convert(value, &Ty::object()),
            false => Ok(value),
        }
    }

    /// Ends the body that `inner` has checked. Without statements, only its tokens are known.
    fn function(
        &mut self,
        inner: Checker<'a>,
        syntax: &ast::Expr,
        parameter_count: usize,
        statements: Option<Vec<Stmt>>,
    ) -> ClosureIdentity {
        let parameters = inner.locals[..parameter_count].iter().map(|local| local.ty.spelling());
        let parameters = parameters.collect::<Vec<_>>().join(",");
        let (returns, results) = match inner.returns.is_unknown() {
            true => {
                let results: BTreeSet<_> = inner.results.iter().map(Ty::spelling).collect();
                ((!results.is_empty()).then(|| Ty::object().erased), format!("{results:?}"))
            }
            false => (inner.returns.value(), inner.returns.spelling()),
        };
        let code = statements.map(|statements| (parameter_count, returns, statements));
        let method = self.leave(inner, syntax.span, code);
        if method.is_none() {
            self.hide(Node::Expr(syntax));
        }
        let is_lambda = method.is_some() || matches!(syntax.kind, Syntax::Lambda { .. });
        ClosureIdentity {
            form: if is_lambda { ClosureForm::Lambda } else { ClosureForm::MethodReference },
            methods: Vec::from_iter(method),
            words: if method.is_some() { Vec::new() } else { words(self.source, syntax.span) },
            outline: format!("({parameters}){results}"),
        }
    }

    /// If its parameters are known, it is the lambda that calls the method.
    pub(super) fn method_reference(
        &mut self,
        syntax: &ast::Expr,
        qualifier: &ast::Expr,
        name: &Name,
        target: Option<&Ty>,
    ) -> Checked<Expr> {
        let (node, span) = (Node::Expr(syntax), syntax.span);
        let qualifier = self.reference_qualifier(qualifier)?;
        let declared = self.exact_parameters(&qualifier, name);
        let mut function = target.and_then(|target| self.function_type(target));
        for (parameter, exact) in
            function.iter_mut().flat_map(|it| &mut it.parameters).zip(&declared)
        {
            if parameter.is_unknown() {
                parameter.clone_from(exact);
            }
        }
        let mut inner = self.enter(node);
        inner.returns = function.as_ref().map_or(Ty::UNKNOWN, |function| function.returns.clone());
        // The object is evaluated now, and is the last of the captured values.
        let (object, qualifier) = match qualifier {
            Qualifier::Object(object) => {
                let local = inner.new_local("#receiver".into(), object.ty.clone());
                (Some(object), Qualifier::Object(inner.read(local, span)))
            }
            other => (None, other),
        };
        // Explicit type arguments are not kept, and may rule an overload out.
        let is_plain = !self.source.slice(span).contains('<');
        // In a local class `super` is a captured local, which has another number inside the new
        // method.
        let is_local_super =
            matches!(qualifier, Qualifier::Super(_)) && self.local_classes().next().is_some();
        let function = function.filter(|_| is_plain && !is_local_super);
        let first = inner.locals.len();
        let parameter_count = first + function.as_ref().map_or(0, |it| it.parameters.len());
        let statement =
            function.and_then(|function| inner.referenced_call(qualifier, name, function, span));
        let results = if statement.is_some() { inner.results.clone() } else { vec![Ty::UNKNOWN] };
        self.functions.insert(span, FunctionShape { arity: None, declared, results });
        let made = self.function(inner, syntax, parameter_count, statement.map(|only| vec![only]));
        let object = object.map(|object| self.bound_object(object)).transpose()?;
        Ok(self.closure(made, node, Vec::from_iter(object), Ty::FUNCTION))
    }

    fn bound_object(&self, object: Expr) -> Checked<Expr> {
        match object.ty.is_unknown() {
            true => self.convert(object, &Ty::object()).map(Expr::non_null),
            false => Ok(object.non_null()),
        }
    }

    fn reference_qualifier(&mut self, syntax: &ast::Expr) -> Checked<Qualifier> {
        if let Syntax::Type(ty) = &syntax.kind {
            return Ok(Qualifier::Class(self.scope.resolve(ty)));
        }
        Ok(match self.qualifier(syntax)? {
            Meaning::Value(object) if matches!(syntax.kind, Syntax::Super(_)) => {
                Qualifier::Super(object)
            }
            Meaning::Value(object) => Qualifier::Object(object),
            Meaning::Type(class) => Qualifier::Class(class),
            Meaning::Package(_) => Qualifier::Class(Ty::UNKNOWN),
        })
    }

    /// The parameters of a reference to a method that has no overloads and no generics.
    fn exact_parameters(&self, qualifier: &Qualifier, name: &str) -> Vec<Ty> {
        let Qualifier::Class(class) = qualifier else { return Vec::new() };
        let overloads = self.overloads(class, name);
        match &overloads.known[..] {
            [only @ Overload { signature, bindings, .. }]
                if !overloads.may_have_more
                    && bindings.is_empty()
                    && signature.variables.is_empty()
                    && !signature.is_variadic =>
            {
                let receiver = (!self.is_static(only)).then(|| class.clone());
                receiver.into_iter().chain(signature.parameters.iter().cloned()).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The body of the lambda that a reference stands for, if its method is sure.
    fn referenced_call(
        &mut self,
        qualifier: Qualifier,
        name: &Name,
        function: FunctionType,
        span: Span,
    ) -> Option<Stmt> {
        let parameters = function.parameters.into_iter().zip(1..);
        let locals: Vec<_> =
            parameters.map(|(ty, n)| self.new_local(format!("#p{n}").into(), ty)).collect();
        let mut args: Vec<Expr> = locals.iter().map(|id| self.read(*id, span)).collect();
        let call = |args| Call::new(name.clone(), args, span);
        let value = match qualifier {
            Qualifier::Object(object) => self.invoke(object, name, args, span),
            Qualifier::Super(object) => {
                self.member_call(&object.ty.clone(), Receiver::Super(object), call(args))
            }
            Qualifier::Class(class) if &**name == "new" && class.class_name().is_some() => {
                let class = Ty::with_unknown_arguments(class.erased);
                self.instance(class, None, Call::new(CONSTRUCTOR.into(), args, span))
            }
            Qualifier::Class(class) if self.refers_to_static(&class, name, &args)? => {
                self.member_call(&class, Receiver::Class, call(args))
            }
            Qualifier::Class(class) => {
                let object = args.remove(0);
                // The method is looked up in the named class, with the object's type arguments.
                let ty = self.index.as_class(&object.ty, class.class_name()?);
                let ty = ty.unwrap_or_else(|| Ty::with_unknown_arguments(class.erased.clone()));
                self.convert(object, &ty).and_then(|object| self.invoke(object, name, args, span))
            }
        };
        value.and_then(|value| self.last_statement(value)).ok()
    }

    /// JLS 15.13.1: the first argument goes to a static method, or else is the object. `None` unless
    /// just one of the two can be meant.
    fn refers_to_static(&self, class: &Ty, name: &str, args: &[Expr]) -> Option<bool> {
        let overloads = self.overloads(class, name);
        let candidates = self.candidates(&overloads.known);
        let finds = |args: &[Expr], is_static: bool| match self.choose(&candidates, args) {
            Choice::Chosen(chosen) => {
                Some(self.is_static(&overloads.known[chosen.code]) == is_static)
            }
            Choice::Uncertain => None,
            Choice::NoneApplies => Some(false),
        };
        let may_be_object = |first: &Expr| {
            first.ty.erased != Type::Null && self.fits(&first.ty, &class.erased) != Some(false)
        };
        let as_instance = match args.split_first() {
            Some((first, rest)) if may_be_object(first) => finds(rest, false)?,
            _ => false,
        };
        let as_static = finds(args, true)?;
        (!overloads.may_have_more && as_static != as_instance).then_some(as_static)
    }
}
