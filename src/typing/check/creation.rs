//! New objects and arrays, and the calls between constructors (JLS 8.8.7, 15.9, 15.10).

use super::arguments::Invocation;
use super::calls::{Call, no_method};
use super::members::{Code, Overloads};
use super::overloads::Choice;
use super::*;
use crate::ir::{Member, OBJECT, Unseen, UnseenKind, library};
use crate::java::ast::Node;
use crate::typing::lombok::Feature;
use crate::typing::ty::Generic;
use crate::typing::{CONSTRUCTOR, MethodOrigin};

impl Checker<'_> {
    pub(super) fn new_object(
        &mut self,
        syntax: &ast::Expr,
        new: &ast::New,
        target: Option<&Ty>,
    ) -> Checked<Expr> {
        let span = syntax.span;
        let outer = new.outer.as_ref().map(|outer| self.value(outer)).transpose()?;
        let written = self.resolve(&new.ty);
        let mut ty = match (&outer, &new.ty.kind) {
            (Some(outer), ast::TypeKind::Named(path)) => path
                .iter()
                .fold(outer.ty.clone(), |ty, part| self.scope.member(&ty, &part.name.name)),
            _ => written,
        };
        let is_diamond =
            ty.generic == Generic::None && self.source.slice(new.ty.span).ends_with('>');
        if ty.generic == Generic::None {
            // The arguments of a diamond are inferred only for the lambdas that it is given.
            ty = Ty::with_unknown_arguments(ty.erased);
        }
        let type_arguments = self.type_arguments(&new.type_arguments);
        let invocation =
            Invocation { arguments: &new.arguments, type_arguments: &type_arguments, target };
        let args = self.arguments_for(&invocation, |checker| match is_diamond {
            true => checker.diamond_constructors(&ty),
            false => checker.overloads(&ty, CONSTRUCTOR),
        })?;
        if let Some(members) = &new.body {
            let args = outer.into_iter().chain(args).collect();
            return Ok(self.anonymous_object(Node::Expr(syntax), members, args, ty));
        }
        self.instance(
            ty,
            outer,
            Call { type_arguments, ..Call::new(CONSTRUCTOR.into(), args, span) },
        )
    }

    /// JLS 15.9.3: each is a generic method that has the variables of its class too.
    fn diamond_constructors(&self, ty: &Ty) -> Overloads {
        let mut overloads = self.overloads(ty, CONSTRUCTOR);
        let Some(name) = ty.class_name() else { return overloads };
        let variables = self.variables_of(ty);
        let own = Ty::class(name.clone(), variables.iter().map(|(_, ty)| ty.clone()).collect());
        for overload in &mut overloads.known {
            overload.signature.variables.splice(..0, variables.clone());
            overload.signature.returns = own.clone();
        }
        overloads
    }

    /// The arguments of a constructor of `ty` that has no type arguments.
    fn constructor_arguments(&mut self, ty: &Ty, arguments: &[ast::Expr]) -> Checked<Vec<Expr>> {
        let invocation = Invocation { arguments, type_arguments: &[], target: None };
        self.arguments_for(&invocation, |checker| checker.overloads(ty, CONSTRUCTOR))
    }

    pub(super) fn instance(&mut self, ty: Ty, outer: Option<Expr>, call: Call) -> Checked<Expr> {
        let span = call.span;
        let (callee, args) = self.constructor_for(&ty, outer, call, 0)?;
        let is_allocated_here = match &callee {
            Callee::Given(..) => true,
            Callee::Library(function) => function.has_receiver,
            Callee::Unseen(_) | Callee::MaybeStatic(_) => false,
        };
        let kind = if is_allocated_here {
            ExprKind::New(callee, args)
        } else {
            ExprKind::Call(callee, args)
        };
        Ok(Expr::new(ty, kind, span))
    }

    pub(super) fn enum_constant(
        &mut self,
        member: &ast::Member,
        constant: &ast::EnumConstant,
        ty: &Ty,
    ) -> Checked<Expr> {
        let args = self.constructor_arguments(ty, &constant.arguments)?;
        if let Some(members) = &constant.body {
            return Ok(self.anonymous_object(Node::Member(member), members, args, ty.clone()));
        }
        let call = Call::new(CONSTRUCTOR.into(), args, member.span);
        Ok(match self.constructor_for(ty, None, call, 0)? {
            (Callee::Unseen(code), args) => Expr::unseen(code, args, ty.clone(), member.span),
            (callee, args) => Expr::new(ty.clone(), ExprKind::New(callee, args), member.span),
        })
    }

    /// `this(...)` or `super(...)`.
    pub(super) fn constructor_call(
        &mut self,
        is_super: bool,
        outer: Option<&ast::Expr>,
        type_arguments: &[ast::TypeRef],
        arguments: &[ast::Expr],
        span: Span,
    ) -> Checked<Vec<Stmt>> {
        let class = self.scope.class;
        let superclass = self.index.class(class).superclass.clone().unwrap_or_else(Ty::object);
        let ty = if is_super { superclass } else { self.index.own_type(class) };
        let outer = match self.index.class(class).outer.filter(|_| self.index.class(class).is_inner)
        {
            Some(around) if !is_super => Some(self.enclosing_instance(around, span)?),
            _ => outer.map(|outer| self.value(outer)).transpose()?,
        };
        let args = self.constructor_arguments(&ty, arguments)?;
        let is_empty = |name: &crate::ir::ClassName| {
            [OBJECT, "java.lang.Enum", "java.lang.Record", "java.lang.Number"].contains(&&**name)
        };
        if is_super && args.is_empty() && ty.class_name().is_some_and(is_empty) {
            return Ok(Vec::new());
        }
        let type_arguments = self.type_arguments(type_arguments);
        let call = Call { type_arguments, ..Call::new(CONSTRUCTOR.into(), args, span) };
        let (mut callee, mut args) = self.constructor_for(&ty, outer, call, 1)?;
        if let Callee::Unseen(code) = &mut callee {
            let class = ty.class_name().cloned();
            code.kind = UnseenKind::SuperCall(Member { class, name: CONSTRUCTOR.into() });
        }
        args.insert(0, self.this(span)?);
        Ok(vec![Expr::new(Ty::void(), ExprKind::Call(callee, args), span).statement()])
    }

    pub(super) fn implicit_super_call(&mut self, span: Span) -> Vec<Stmt> {
        let call = ast::ExprKind::ConstructorCall {
            is_super: true,
            outer: None,
            type_arguments: Box::default(),
            arguments: Vec::new(),
        };
        let call = ast::Expr { id: ast::ExprId(0), kind: call, span };
        self.statements(&[ast::Stmt { kind: ast::StmtKind::Expr(call), span }])
    }

    /// A constructor and its arguments, without the new object. The innermost `skipped` classes
    /// cannot supply an outer instance.
    fn constructor_for(
        &mut self,
        ty: &Ty,
        outer: Option<Expr>,
        mut call: Call,
        skipped: usize,
    ) -> Checked<(Callee, Vec<Expr>)> {
        let span = call.span;
        let Some(class) = self.index.class_of(ty) else {
            call.args.splice(..0, outer);
            return self.library_constructor(ty, call);
        };
        let info = self.index.class(class);
        let outer = match (outer, info.outer.filter(|_| info.is_inner)) {
            (Some(outer), _) => Some(outer.non_null()),
            (None, Some(needed)) => {
                let mut around = self.index.enclosing(self.scope.class).skip(skipped);
                let extends_it = |ty: &Ty| self.ancestors(ty).any(|id| id == needed);
                let local =
                    self.local_classes().find(|(_, class)| class.supertypes.iter().any(extends_it));
                match (local, around.find(|id| self.index.class(*id).ancestors.contains(&needed))) {
                    // Which of the two it is depends on whether the local class inherits the class.
                    (Some(_), Some(_)) => {
                        return unsupported(span, "an inner object with two possible outer ones");
                    }
                    (Some((this, _)), None) => Some(self.read(this, span)),
                    (None, Some(supplier)) => Some(self.enclosing_instance(supplier, span)?),
                    (None, None) => {
                        return error(span, format!("{} needs an outer instance", ty.erased));
                    }
                }
            }
            (None, None) => None,
        };
        let simple_name = &self.index.syntax(class).name.name;
        let overloads = self.given_overloads(ty, class, CONSTRUCTOR);
        let candidates = self.candidates(&overloads);
        let is_undecided =
            self.index.may_skip(class, simple_name) || call.depends_on_type_arguments(&candidates);
        let may_have_unseen_overloads = info.generated.has(Feature::Constructors);
        let choice = self.choose(&candidates, &call.args);
        let sure = match &choice {
            Choice::Chosen(chosen) if !is_undecided => match overloads[chosen.code].code {
                Code::Given(id) => {
                    let is_written =
                        self.index.method(id).origin != MethodOrigin::ImplicitConstructor;
                    (!may_have_unseen_overloads || is_written && chosen.is_exact)
                        .then_some((id, chosen))
                }
                Code::Compiled(_) => None,
            },
            _ => None,
        };
        let (callee, args) = match (sure, &choice) {
            (Some((id, chosen)), _) => {
                let signature = &overloads[chosen.code].signature;
                (self.callee(id, false), self.arguments(signature, chosen, call.args, span)?)
            }
            (None, Choice::NoneApplies)
                if info.skipped.is_empty() && !may_have_unseen_overloads =>
            {
                return no_method(ty, &Call { name: simple_name.clone(), ..call });
            }
            _ => {
                self.notes.hidden.called.push(simple_name.clone());
                unseen_constructor(ty, call)
            }
        };
        Ok((callee, outer.into_iter().chain(args).collect()))
    }

    pub(super) fn library_constructor(&self, ty: &Ty, call: Call) -> Checked<(Callee, Vec<Expr>)> {
        let class = ty.class_name().map_or("", |name| name);
        let functions: Vec<_> = library::overloads(class, CONSTRUCTOR).collect();
        let chosen = self.choose_function(&functions, &call.args);
        Ok(match chosen.filter(|chosen| !chosen.by_elimination) {
            Some(chosen) => (Callee::Library(chosen.code), self.converted(&chosen, call.args)?),
            None => unseen_constructor(ty, call),
        })
    }

    pub(super) fn new_array(
        &mut self,
        ty: &ast::TypeRef,
        lengths: &[ast::Expr],
        elements: Option<&ast::Expr>,
        span: Span,
    ) -> Checked<Expr> {
        let ty = self.resolve(ty);
        if let Some(elements) = elements {
            return self.assigned(elements, &ty);
        }
        let lengths = lengths.iter().map(|length| self.assigned(length, &Type::Int.into()));
        Ok(Expr::new(ty, ExprKind::NewArray(lengths.collect::<Checked<_>>()?), span))
    }

    pub(super) fn array_literal(
        &mut self,
        elements: &[ast::Expr],
        wanted: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let Some((ty, element)) = wanted.and_then(|ty| Some((ty, ty.element()?))) else {
            return error(span, "only an array can be initialised with braces");
        };
        let elements = elements.iter().map(|value| self.assigned(value, &element));
        Ok(Expr::new(ty.clone(), ExprKind::ArrayLiteral(elements.collect::<Checked<_>>()?), span))
    }
}

fn unseen_constructor(ty: &Ty, call: Call) -> (Callee, Vec<Expr>) {
    let class = ty.class_name().cloned().unwrap_or_default();
    let code = Unseen::of(UnseenKind::New(class), call.spelled_type_arguments());
    (Callee::Unseen(code), call.args.into_iter().map(conversions::unchecked).collect())
}
