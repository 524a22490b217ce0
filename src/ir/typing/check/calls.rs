//! Method calls (JLS 15.12): of given code, of the library, or of code that cannot be seen.

use super::generics::{demands, infer, variadic_variable};
use super::names::Meaning;
use super::overloads::{Candidate, Choice, Chosen};
use super::*;
use crate::ir::library;
use crate::ir::typing::{Access, Bindings, MethodInfo, jdk};
use crate::ir::{Member, MethodId, MethodKind, Type, Unseen, UnseenKind};
use crate::java::ast::ExprKind as Syntax;

/// A call whose arguments have been checked.
pub(super) struct Call {
    pub name: Name,
    /// Empty unless they are written out.
    pub type_arguments: Vec<Ty>,
    pub args: Vec<Expr>,
    pub span: Span,
}

impl Call {
    pub fn new(name: Name, args: Vec<Expr>, span: Span) -> Call {
        Call { name, type_arguments: Vec::new(), args, span }
    }

    pub fn spelled_type_arguments(&self) -> String {
        self.type_arguments.iter().map(Ty::spelling).collect::<Vec<_>>().join(",")
    }

    /// Type arguments may rule an overload out, or decide the class of an array of arguments.
    pub fn depends_on_type_arguments<T>(&self, candidates: &[Candidate<T>]) -> bool {
        !self.type_arguments.is_empty() && !matches!(candidates, [only] if !only.is_variadic)
    }
}

pub(super) enum Receiver {
    Object(Expr),
    Super(Expr),
    /// An unqualified call of a member of this enclosing class.
    Implicit(ClassId),
    Class,
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        target: Option<&ast::Expr>,
        type_arguments: &[ast::TypeRef],
        name: &ast::Ident,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Checked<Expr> {
        let meaning = target.map(|target| self.qualifier(target)).transpose()?;
        let type_arguments = self.type_arguments(type_arguments);
        let call =
            Call { name: name.name.clone(), type_arguments, args: self.values(arguments)?, span };
        match meaning {
            None => self.unqualified_call(call),
            Some(Meaning::Value(object)) => {
                let is_super = target.is_some_and(|target| matches!(target.kind, Syntax::Super(_)));
                let ty = object.ty.clone();
                let receiver =
                    if is_super { Receiver::Super(object) } else { Receiver::Object(object) };
                self.member_call(&ty, receiver, call)
            }
            Some(Meaning::Type(class)) => self.member_call(&class, Receiver::Class, call),
            Some(Meaning::Package(path)) if path.contains('.') => {
                self.member_call(&Type::class(&path).into(), Receiver::Class, call)
            }
            Some(Meaning::Package(name)) => {
                error(span, format!("cannot find the variable `{name}`"))
            }
        }
    }

    /// `object.name(args)`.
    pub(super) fn invoke(
        &mut self,
        object: Expr,
        name: &Name,
        args: Vec<Expr>,
        span: Span,
    ) -> Checked<Expr> {
        self.member_call(
            &object.ty.clone(),
            Receiver::Object(object),
            Call::new(name.clone(), args, span),
        )
    }

    fn unqualified_call(&mut self, call: Call) -> Checked<Expr> {
        let index = self.index;
        let own = self.scope.class;
        let has_member = |class: ClassId| {
            let superclass = index.first_unseen_superclass(class);
            let is_known = |class: &crate::ir::ClassName| {
                library::overloads(class, &call.name).next().is_some()
            };
            !self.candidates(&index.own_type(class), class, &call.name).is_empty()
                || self.is_implicit_member(class, &call.name)
                || index.may_skip(class, &call.name)
                || superclass.class_name().is_some_and(is_known)
        };
        let owner = index.enclosing(own).find(|class| has_member(*class));
        // A class between here and the owner may inherit a method of this name from unseen code.
        let may_inherit = |class: ClassId| {
            let is_abstract = index.syntax(class).modifiers.has(ast::Modifier::Abstract);
            index.has_unknown_superclass(class)
                || (is_abstract || index.is_interface(class)) && index.is_open(class)
        };
        let is_sure =
            !index.enclosing(own).take_while(|class| Some(*class) != owner).any(may_inherit);
        if let Some(owner) = owner.filter(|_| is_sure) {
            return self.member_call(&index.own_type(owner), Receiver::Implicit(owner), call);
        }
        let mut imports = self.static_imports(&call.name);
        let has_method = |class: &Ty| match index.class_of(class) {
            Some(id) => !self.candidates(class, id, &call.name).is_empty(),
            None => class
                .class_name()
                .is_some_and(|class| library::overloads(class, &call.name).next().is_some()),
        };
        imports.retain(|(class, is_named)| *is_named || has_method(class));
        match (&imports[..], owner) {
            ([(class, _)], None) => self.member_call(class, Receiver::Class, call),
            ([], None) if !self.may_inherit_names() => {
                error(call.span, format!("cannot find the method `{}`", call.name))
            }
            _ => self.unseen_call(&index.own_type(own), Receiver::Implicit(own), call, Ty::UNKNOWN),
        }
    }

    fn member_call(&mut self, ty: &Ty, receiver: Receiver, call: Call) -> Checked<Expr> {
        let is_explicit = !call.type_arguments.is_empty();
        let Some(class) = self.index.class_of(ty) else {
            return match is_explicit {
                true => self.unseen_call(ty, receiver, call, Ty::UNKNOWN),
                false => self.library_call(ty, receiver, call),
            };
        };
        let candidates = self.candidates(ty, class, &call.name);
        let choice = self.choose(&candidates, &call.args);
        let agreed =
            agreed(candidates.iter().map(|c| self.index.method(c.code).returns.erased.clone()));
        let is_inherited = self.is_implicit_member(class, &call.name);
        let is_undecided = call.depends_on_type_arguments(&candidates)
            || is_explicit && !matches!(choice, Choice::Chosen(_));
        match choice {
            _ if self.index.may_skip(class, &call.name) || is_undecided => {
                self.unseen_call(ty, receiver, call, Ty::UNKNOWN)
            }
            Choice::Chosen(chosen) => {
                // An unseen superclass may have an overload that fits better.
                let is_private = self.index.method(chosen.code).access == Access::Private;
                let has_rivals = self.index.has_unknown_superclass(class)
                    || is_inherited && chosen.by_elimination;
                if has_rivals && !chosen.is_exact && !is_private && !self.overrides_object(&chosen)
                {
                    return self.unseen_call(ty, receiver, call, Ty::UNKNOWN);
                }
                self.given_call(ty, receiver, &chosen, call)
            }
            Choice::Uncertain => {
                let result = agreed.filter(|ty| ty.is_primitive() && !self.index.is_open(class));
                self.unseen_call(ty, receiver, call, result.map_or(Ty::UNKNOWN, Ty::from))
            }
            Choice::NoneApplies
                if is_inherited || self.index.is_open(class) || ty.is_intersection() =>
            {
                self.inherited_call(ty, class, receiver, call)
            }
            Choice::NoneApplies => no_method(ty, &call),
        }
    }

    /// A method that every class, or every enum, has.
    fn is_implicit_member(&self, class: ClassId, name: &str) -> bool {
        let is_enum = self.index.syntax(class).kind == ast::ClassKind::Enum;
        jdk::is_object_method(name)
            || is_enum && matches!(name, "values" | "valueOf" | "ordinal" | "compareTo")
    }

    fn overrides_object(&self, chosen: &Chosen<MethodId>) -> bool {
        &*self.index.method(chosen.code).name == "equals"
            && chosen.parameters == [Ty::object().erased]
    }

    /// The methods of this name that `class`, of type `ty`, declares or inherits.
    pub(super) fn candidates(
        &self,
        ty: &Ty,
        class: ClassId,
        name: &str,
    ) -> Vec<Candidate<MethodId>> {
        let index = self.index;
        let own_type = index.own_type(class);
        let (mut found, mut signatures) = (Vec::new(), Vec::new());
        for &owner in &index.class(class).ancestors {
            for &code in index.methods_named(owner, name) {
                let method = index.method(code);
                let is_inherited = method.kind == MethodKind::Instance
                    || method.kind == MethodKind::Static && !index.is_interface(owner);
                if owner != class && !is_inherited
                    || !index.can_use(method.access, owner, class, self.scope.class)
                {
                    continue;
                }
                let signature = method.erased_parameters(&index.bindings(&own_type, owner));
                if !signatures.contains(&signature) {
                    signatures.push(signature);
                    let bindings = self.member_bindings(ty, owner);
                    found.push(Candidate {
                        code,
                        parameters: self.parameters_here(method, &bindings),
                        demands: demands(method, &bindings),
                        is_variadic: method.is_variadic,
                    });
                }
            }
        }
        found
    }

    /// A parameter whose type argument is not known has its declared type.
    fn parameters_here(&self, method: &MethodInfo, bindings: &Bindings) -> Vec<Type> {
        let pairs = method.erased_parameters(bindings).into_iter().zip(&method.parameters);
        let narrower = |(here, (_, declared)): (Type, &(Name, Ty))| {
            let is_narrower = self.index.is_subtype(&here, &declared.erased) == Some(true);
            if is_narrower { here } else { declared.erased.clone() }
        };
        pairs.map(narrower).collect()
    }

    fn given_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        chosen: &Chosen<MethodId>,
        call: Call,
    ) -> Checked<Expr> {
        let (method, span) = (self.index.method(chosen.code), call.span);
        let mut bindings = self.member_bindings(ty, method.class);
        bindings.extend(infer(method, &call.args));
        let variables = method.variables.iter().map(|(name, _)| name.clone());
        bindings.extend(variables.zip(call.type_arguments.iter().cloned()));
        let is_static = method.kind == MethodKind::Static;
        let returns = match !is_static && self.index.is_raw(ty, method.class) {
            true => method.returns.erased.clone().into(),
            false => method.returns.substituted(&bindings),
        };
        let call = Call { args: self.arguments(chosen, call.args, span)?, ..call };
        let may_dispatch = !matches!(receiver, Receiver::Super(_));
        let is_implemented = may_dispatch && self.index.overriders.contains_key(&chosen.code);
        let is_native = !method.has_body && !is_implemented;
        let (before, receiver) = match receiver {
            Receiver::Object(object) | Receiver::Super(object) if is_static => {
                (Some(object.statement()), Receiver::Class)
            }
            _ if is_static => (None, Receiver::Class),
            receiver => (None, receiver),
        };
        let is_unseen =
            is_native || may_dispatch && self.index.overridden_unseen.contains(&chosen.code);
        let value = if is_unseen {
            self.unseen_call(ty, receiver, call, returns)?
        } else {
            let object = match receiver {
                Receiver::Object(object) | Receiver::Super(object) => Some(object),
                Receiver::Implicit(class) => Some(self.enclosing_instance(class, span)?),
                Receiver::Class if is_static => None,
                Receiver::Class => return error(span, format!("`{}` is not static", call.name)),
            };
            let args = object.into_iter().chain(call.args).collect();
            let kind = ExprKind::Call(self.callee(chosen.code, may_dispatch), args);
            self.unerase(Expr::new(method.returns.clone(), kind, span), returns)
        };
        let Some(before) = before else { return Ok(value) };
        Ok(Expr::new(value.ty.clone(), ExprKind::After(vec![before], Box::new(value)), span))
    }

    /// The converted arguments of given code, with the variable ones in an array.
    pub(super) fn arguments(
        &self,
        chosen: &Chosen<MethodId>,
        args: Vec<Expr>,
        span: Span,
    ) -> Checked<Vec<Expr>> {
        let Some((first, declared)) = &chosen.gathered else { return self.converted(chosen, args) };
        let method = self.index.method(chosen.code);
        let element = match variadic_variable(method) {
            Some(variable) => self.inferred_element(method, variable, &args, *first),
            None => declared.element().cloned(),
        };
        let types: Vec<_> = args.iter().map(|arg| arg.ty.spelling()).collect();
        let mut args = self.converted(chosen, args)?;
        let elements = args.split_off(*first);
        args.push(match element {
            Some(element) => {
                Expr::new(Type::Array(element.into()), ExprKind::ArrayLiteral(elements), span)
            }
            None => {
                let code = Unseen::other("an array whose class javac infers");
                let code = Unseen { detail: types.join(","), ..code };
                Expr::unseen(code, elements, declared.clone(), span)
            }
        });
        Ok(args)
    }

    pub(super) fn unseen_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        call: Call,
        result: Ty,
    ) -> Checked<Expr> {
        let detail = call.spelled_type_arguments();
        let Call { name, mut args, span, .. } = call;
        let member = Member { class: ty.class_name().cloned(), name: (*name).into() };
        if ty.is_unknown() || self.index.class_of(ty).is_some() {
            self.notes.hidden.called.push(name);
        }
        let (kind, object) = match receiver {
            Receiver::Object(object) => (UnseenKind::InstanceCall(member), Some(object)),
            Receiver::Super(object) => (UnseenKind::SuperCall(member), Some(object)),
            Receiver::Implicit(_) if self.has_this => {
                (UnseenKind::InstanceCall(member), Some(self.this(span)?))
            }
            Receiver::Implicit(_) | Receiver::Class => (UnseenKind::StaticCall(member), None),
        };
        args.splice(..0, object);
        Ok(Expr::unseen(Unseen::of(kind, detail), args, result, span))
    }
}

pub(super) fn no_method<T>(ty: &Ty, call: &Call) -> Checked<T> {
    let types: Vec<_> = call.args.iter().map(|arg| arg.ty.erased.to_string()).collect();
    error(call.span, format!("{} has no method `{}({})`", ty.erased, call.name, types.join(", ")))
}

/// The item, if all are the same.
pub(super) fn agreed<T: PartialEq>(mut items: impl Iterator<Item = T>) -> Option<T> {
    let first = items.next()?;
    items.all(|item| item == first).then_some(first)
}
