//! Method calls (JLS 15.12): of given code, of the library, or of code that cannot be seen.

use super::arguments::Invocation;
use super::conversions::unchecked;
use super::generics::variadic_variable;
use super::members::{Code, Overload, Overloads};
use super::names::Meaning;
use super::overloads::{Candidate, Choice, Chosen};
use super::*;
use crate::ir::{Member, MethodId, MethodKind, Type, Unseen, UnseenKind, library};
use crate::java::ast::ExprKind as Syntax;
use crate::typing::lombok::Feature;
use crate::typing::ty::Wildcard;
use crate::typing::{Signature, jdk};

/// A call whose arguments have been checked.
pub(super) struct Call {
    pub name: Name,
    /// Empty unless they are written out.
    pub type_arguments: Vec<Ty>,
    pub args: Vec<Expr>,
    pub span: Span,
    /// An import of unseen code may bring a better overload.
    pub may_have_imported_overloads: bool,
}

impl Call {
    pub fn new(name: Name, args: Vec<Expr>, span: Span) -> Call {
        Call { name, type_arguments: Vec::new(), args, span, may_have_imported_overloads: false }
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

/// Where a method is looked up.
enum Owner {
    Known(Ty, Receiver),
    /// The method cannot be seen. If the type is known, it is that of the result.
    Unseen(Ty, Receiver, Ty),
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        target: Option<&ast::Expr>,
        name: &ast::Ident,
        invocation: &Invocation,
        span: Span,
    ) -> Checked<Expr> {
        let (name, arity) = (&name.name, invocation.arguments.len());
        let owner = match target {
            Some(target) => self.qualified_owner(target, span),
            None => self.unqualified_owner(name, arity, span),
        }?;
        let args = self.arguments_for(invocation, |checker| match &owner {
            Owner::Known(ty, _) => checker.overloads(ty, name),
            Owner::Unseen(..) => Overloads::default(),
        })?;
        let is_imported = target.is_none() && matches!(owner, Owner::Known(_, Receiver::Class));
        let call = Call {
            type_arguments: invocation.type_arguments.to_vec(),
            may_have_imported_overloads: is_imported && self.imports_unknown_members(),
            ..Call::new(name.clone(), args, span)
        };
        match owner {
            Owner::Known(ty, receiver) => self.member_call(&ty, receiver, call),
            Owner::Unseen(ty, receiver, result) => self.unseen_call(&ty, receiver, call, result),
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

    fn qualified_owner(&mut self, target: &ast::Expr, span: Span) -> Checked<Owner> {
        let has_extensions = |class| self.index.class(class).generated.has(Feature::Extensions);
        let may_be_extension = self.index.enclosing(self.scope.class).any(has_extensions);
        Ok(match self.qualifier(target)? {
            Meaning::Value(object) if matches!(target.kind, Syntax::Super(_)) => {
                Owner::Known(object.ty.clone(), Receiver::Super(object))
            }
            Meaning::Value(object) if may_be_extension => {
                Owner::Unseen(Ty::UNKNOWN, Receiver::Object(object), Ty::UNKNOWN)
            }
            Meaning::Value(object) => Owner::Known(object.ty.clone(), Receiver::Object(object)),
            Meaning::Type(class) => Owner::Known(class, Receiver::Class),
            Meaning::Package(path) if path.contains('.') => {
                Owner::Known(Type::class(&path).into(), Receiver::Class)
            }
            Meaning::Package(name) => {
                return error(span, format!("cannot find the variable `{name}`"));
            }
        })
    }

    fn unqualified_owner(&self, name: &Name, arity: usize, span: Span) -> Checked<Owner> {
        let (index, own) = (self.index, self.scope.class);
        if let Some(method) = self.method_of_local_class(name, arity) {
            let receiver = Receiver::Object(self.read(method.this, span));
            return Ok(match method.inherited_from {
                Some(supertype) => Owner::Known(supertype, receiver),
                None => Owner::Unseen(Ty::UNKNOWN, receiver, method.result),
            });
        }
        let has_member = |class: ClassId| {
            let superclass = index.first_unseen_superclass(class);
            !self.given_overloads(&index.own_type(class), class, name).is_empty()
                || self.is_implicit_member(class, name)
                || index.may_skip(class, name)
                || index.class(class).lineage.has_method(name)
                || superclass.class_name().is_some_and(|class| is_in_library(class, name))
        };
        let owner = index.enclosing(own).find(|class| has_member(*class));
        // A class between here and the owner may inherit a method of this name from unseen code.
        let mut between = index.enclosing(own).take_while(|class| Some(*class) != owner);
        let is_sure = !between.any(|class| index.may_have_unknown_method(class, name));
        let mut imports = self.static_imports(name);
        imports.retain(|(class, is_named)| {
            *is_named
                || class.class_name().is_some_and(|class| is_in_library(class, name))
                || self.overloads(class, name).known.iter().any(|overload| self.is_static(overload))
        });
        match (owner, &imports[..]) {
            (Some(owner), _) if is_sure => {
                Ok(Owner::Known(index.own_type(owner), Receiver::Implicit(owner)))
            }
            (None, [(class, _)]) if is_sure => Ok(Owner::Known(class.clone(), Receiver::Class)),
            (None, []) if !self.may_inherit_names() => {
                error(span, format!("cannot find the method `{name}`"))
            }
            _ => Ok(Owner::Unseen(index.own_type(own), Receiver::Implicit(own), Ty::UNKNOWN)),
        }
    }

    pub(super) fn member_call(&mut self, ty: &Ty, receiver: Receiver, call: Call) -> Checked<Expr> {
        let Some(class) = self.index.class_of(ty) else {
            return self.library_call(ty, receiver, call);
        };
        let overloads = self.overloads(ty, &call.name);
        let candidates = self.candidates(&overloads.known);
        let choice = self.choose(&candidates, &call.args);
        let is_inherited = self.is_implicit_member(class, &call.name);
        let is_undecided = call.depends_on_type_arguments(&candidates)
            || !call.type_arguments.is_empty() && !matches!(choice, Choice::Chosen(_));
        match choice {
            _ if self.index.may_skip(class, &call.name) || is_undecided => {
                self.unseen_call(ty, receiver, call, Ty::UNKNOWN)
            }
            Choice::Chosen(chosen) => {
                let overload = &overloads.known[chosen.code];
                let Code::Given(method) = overload.code else {
                    return self.inherited_call(ty, class, receiver, call);
                };
                // Without class files, the methods of `Object` are not among the overloads.
                let may_have_unseen_overloads = overloads.may_have_more
                    || call.may_have_imported_overloads
                    || jdk::is_object_method_with(&call.name, call.args.len());
                if may_have_unseen_overloads
                    && !chosen.is_exact
                    && !self.overrides_equals(method, &chosen, &overloads)
                {
                    return self.unseen_call(ty, receiver, call, Ty::UNKNOWN);
                }
                self.given_call(ty, receiver, (method, overload), &chosen, call)
            }
            Choice::Uncertain => {
                let result = self.common_result(&overloads, &call);
                self.unseen_call(ty, receiver, call, result)
            }
            Choice::NoneApplies
                if is_inherited
                    || self.index.is_open(class)
                    || ty.is_intersection()
                    || self.local_classes().next().is_some() =>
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

    /// Whether the chosen method overrides `Object.equals`, which then is no competing overload.
    fn overrides_equals(&self, method: MethodId, chosen: &Chosen<usize>, all: &Overloads) -> bool {
        &*self.index.method(method).name == "equals"
            && chosen.parameters == [Ty::object().erased]
            && !all.may_have_more
    }

    /// The type of a call's result in the place of the call.
    pub(super) fn result(
        &self,
        ty: &Ty,
        overload: &Overload,
        call: &Call,
        is_gathered: bool,
    ) -> Ty {
        // JLS 4.3.2.
        if &*call.name == "getClass" && call.args.is_empty() {
            let own = Wildcard::Extends(ty.erased.clone().into()).into();
            return Ty::class("java.lang.Class".into(), vec![own]);
        }
        let own = self.inferred(&overload.signature, call, is_gathered);
        overload.signature.returns.substituted(&[overload.bindings.clone(), own].concat())
    }

    /// The type of the result, if all the overloads that the call may mean agree on it.
    pub(super) fn common_result(&self, overloads: &Overloads, call: &Call) -> Ty {
        let all = overloads.known.iter().zip(self.candidates(&overloads.known));
        let possible = all.filter(|(_, candidate)| self.may_apply(candidate, &call.args));
        let result = |(overload, _): (&Overload, _)| {
            let Signature { returns, variables, .. } = &overload.signature;
            let own = variables.iter().map(|(name, _)| (name.clone(), Ty::UNKNOWN)).collect();
            // A result of type `T` is left unknown, since the overload decides whether javac casts
            // it.
            (!returns.is_bare())
                .then(|| returns.substituted(&[overload.bindings.clone(), own].concat()))
        };
        agreed(possible.map(result))
            .flatten()
            .filter(|_| !overloads.may_have_more)
            .unwrap_or(Ty::UNKNOWN)
    }

    fn given_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        (id, overload): (MethodId, &Overload),
        chosen: &Chosen<usize>,
        call: Call,
    ) -> Checked<Expr> {
        let (method, span) = (self.index.method(id), call.span);
        let is_static = method.kind == MethodKind::Static;
        let returns = self.result(ty, overload, &call, chosen.gathered.is_some());
        let call = self.with_erasure_casts(overload, chosen, call);
        let call =
            Call { args: self.arguments(&overload.signature, chosen, call.args, span)?, ..call };
        let may_dispatch = !matches!(receiver, Receiver::Super(_));
        let is_implemented = may_dispatch && self.index.overriders.contains_key(&id);
        let is_native = !method.has_body && !is_implemented;
        let (before, receiver) = receiver.for_method(is_static);
        let value = if is_native || may_dispatch && self.index.overridden_unseen.contains(&id) {
            self.declared_call(ty, receiver, call, [method.returns.clone(), returns])?
        } else {
            let object = match receiver {
                Receiver::Object(object) | Receiver::Super(object) => Some(object),
                Receiver::Implicit(class) => Some(self.enclosing_instance(class, span)?),
                Receiver::Class if is_static => None,
                Receiver::Class => return error(span, format!("`{}` is not static", call.name)),
            };
            let args = object.into_iter().chain(call.args).collect();
            let kind = ExprKind::Call(self.callee(id, may_dispatch), args);
            self.unerase(Expr::new(method.returns.clone(), kind, span), returns)
        };
        Ok(value.after(before))
    }

    /// javac casts a generic member's value to the type that it infers for the parameter.
    fn with_erasure_casts(
        &self,
        overload: &Overload,
        chosen: &Chosen<usize>,
        mut call: Call,
    ) -> Call {
        let is_gathered = chosen.gathered.is_some();
        let inferred = self.inferred(&overload.signature, &call, is_gathered);
        let cast = |(position, arg): (usize, Expr)| {
            let parameter = overload.signature.parameter_for(position, is_gathered);
            let own = parameter
                .filter(|ty| ty.variable().is_some_and(|it| overload.signature.declares(it)));
            match own.map(|ty| ty.substituted(&inferred)) {
                Some(ty) if is_unerased(&arg) && !ty.is_unknown() => self.checked_cast(arg, &ty),
                _ => arg,
            }
        };
        call.args = call.args.into_iter().enumerate().map(cast).collect();
        call
    }

    /// The converted arguments of given code, with the variable ones in an array.
    pub(super) fn arguments(
        &self,
        signature: &Signature,
        chosen: &Chosen<usize>,
        args: Vec<Expr>,
        span: Span,
    ) -> Checked<Vec<Expr>> {
        let Some((first, declared)) = &chosen.gathered else { return self.converted(chosen, args) };
        let element = match variadic_variable(signature) {
            Some(variable) => self.inferred_element(signature, variable, &args, *first),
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

    /// An unseen call of a method that is known, with the type of its result as declared and here.
    pub(super) fn declared_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        call: Call,
        [declared, here]: [Ty; 2],
    ) -> Checked<Expr> {
        if here.is_unknown() || declared.is_unknown() {
            return self.opaque_call(ty, receiver, call, Ty::UNKNOWN, false);
        }
        let value = self.opaque_call(ty, receiver, call, declared.erased.into(), false)?;
        Ok(self.unerase(value, here))
    }

    /// An unseen call of a method that is not known, or not chosen.
    pub(super) fn unseen_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        call: Call,
        result: Ty,
    ) -> Checked<Expr> {
        let may_be_static =
            matches!(receiver, Receiver::Object(_)) && self.may_be_static(ty, &call);
        self.opaque_call(ty, receiver, call, result, may_be_static)
    }

    fn opaque_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        call: Call,
        result: Ty,
        may_be_static: bool,
    ) -> Checked<Expr> {
        let mut detail = call.spelled_type_arguments();
        let Call { name, args, span, .. } = call;
        // Two values of unknown type may be one object, and yet pick different overloads.
        for arg in args.iter().filter(|arg| arg.ty.is_unknown() && is_unerased(arg)) {
            detail += &tokens(self.source, arg.span);
        }
        let mut args: Vec<Expr> = args.into_iter().map(unchecked).collect();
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
        let code = Unseen::of(kind, detail);
        let callee = if may_be_static { Callee::MaybeStatic(code) } else { Callee::Unseen(code) };
        Ok(Expr::new(result, ExprKind::Call(callee, args), span))
    }

    /// Whether a call through an object of this type may be of a static method.
    fn may_be_static(&self, ty: &Ty, call: &Call) -> bool {
        let Overloads { known, may_have_more } = self.overloads(ty, &call.name);
        let possible = || known.iter().filter(|overload| overload.takes(call.args.len()));
        let is_open = may_have_more || possible().next().is_none();
        // An interface's static methods cannot be called through an object.
        let is_interface = self.index.class_of(ty).is_some_and(|id| self.index.is_interface(id));
        !is_interface
            && (possible().any(|overload| self.is_static(overload))
                || is_open && !jdk::is_instance_method(ty, &call.name, call.args.len()))
    }
}

impl Receiver {
    /// For a static method an object is only evaluated. Gives that statement, and the true receiver.
    pub fn for_method(self, is_static: bool) -> (Option<Stmt>, Receiver) {
        match self {
            Receiver::Object(object) | Receiver::Super(object) if is_static => {
                (Some(object.statement()), Receiver::Class)
            }
            _ if is_static => (None, Receiver::Class),
            receiver => (None, receiver),
        }
    }
}

fn is_in_library(class: &str, method: &str) -> bool {
    library::overloads(class, method).next().is_some()
}

fn is_unerased(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Convert(Conversion::Unerase, _))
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
