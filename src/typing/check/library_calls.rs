//! Calls of methods that no given class declares.

use super::calls::{Call, Receiver, no_method};
use super::conversions::{boxed, to_primitive};
use super::members::{Code, Overload};
use super::names::STANDARD_OUTPUT;
use super::overloads::{Candidate, Choice, Chosen};
use super::*;
use crate::ir::library::{self, Function};
use crate::typing::jdk;
use crate::typing::ty::Generic;

/// What a class file says of the method that a call has chosen.
pub(super) struct CompiledCall {
    pub throws: Option<Vec<Type>>,
    pub has_checked_arguments: bool,
    /// The result's type is a variable of the method itself.
    pub has_inferred_result: bool,
}

impl Checker<'_> {
    /// A method that a given class has from the JDK, or from unseen code.
    pub(super) fn inherited_call(
        &mut self,
        ty: &Ty,
        class: ClassId,
        receiver: Receiver,
        call: Call,
    ) -> Checked<Expr> {
        let receiver = match receiver {
            Receiver::Implicit(outer) if matches!(&*call.name, "values" | "valueOf") => {
                if self.index.enum_constants(outer).is_some() { Receiver::Class } else { receiver }
            }
            Receiver::Implicit(outer) => {
                self.enclosing_instance(outer, call.span).map_or(Receiver::Class, Receiver::Object)
            }
            other => other,
        };
        let Call { name, mut args, span, type_arguments, .. } = call;
        let ordinal =
            |value| Box::new(Expr::new(Type::Int, ExprKind::Ordinal(Box::new(value)), span));
        let receiver = match (self.index.enum_constants(class), receiver, &*name, args.len()) {
            (Some(constants), Receiver::Class, "values", 0) => {
                let read =
                    |field| Expr::new(ty.clone(), ExprKind::Read(Variable::Static(field)), span);
                let elements = ExprKind::ArrayLiteral(constants.into_iter().map(read).collect());
                return Ok(Expr::new(ty.clone().array(), elements, span));
            }
            (Some(_), Receiver::Class, "valueOf", 1) => {
                return self.unseen_call(
                    ty,
                    Receiver::Class,
                    Call::new(name, args, span),
                    ty.clone(),
                );
            }
            (Some(_), Receiver::Object(object), "ordinal", 0) => return Ok(*ordinal(object)),
            (Some(_), Receiver::Object(object), "compareTo", 1) => {
                // Both are evaluated before either is found to be null.
                let pair = [object, self.convert(args.remove(0), ty)?];
                let locals =
                    ["#receiver", "#other"].map(|name| self.new_local(name.into(), ty.clone()));
                let saved = pair
                    .into_iter()
                    .zip(locals)
                    .map(|(value, id)| value.stored_in(Variable::Local(id)));
                let [one, other] = locals.map(|id| ordinal(self.read(id, span)));
                let difference = Expr::new(
                    Type::Int,
                    ExprKind::Binary(crate::ir::BinaryOp::Sub, one, other),
                    span,
                );
                return Ok(Expr::new(
                    Type::Int,
                    ExprKind::After(saved.collect(), Box::new(difference)),
                    span,
                ));
            }
            (_, receiver, ..) => receiver,
        };
        let superclass = self.index.first_unseen_superclass(class);
        let call = Call { type_arguments, ..Call::new(name, args, span) };
        match receiver {
            Receiver::Class => self.compiled_call([ty, ty], receiver, call),
            // It comes from an interface, or Lombok writes it.
            _ if superclass == Ty::object() && !jdk::is_object_method(&call.name) => {
                self.compiled_call([ty, ty], receiver, call)
            }
            _ => self.outside_call([&superclass, ty], receiver, call),
        }
    }

    /// A call on a class that is not given.
    pub(super) fn library_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        call: Call,
    ) -> Checked<Expr> {
        match (&ty.erased, receiver) {
            (Type::Array(_), Receiver::Object(array))
                if &*call.name == "clone" && call.args.is_empty() =>
            {
                let clone = ExprKind::Call(Callee::Library(&library::ARRAY_CLONE), vec![array]);
                Ok(Expr::new(ty.clone(), clone, call.span))
            }
            (Type::Class(_) | Type::Array(_) | Type::Unknown, receiver) => {
                self.outside_call([ty, ty], receiver, call)
            }
            _ => no_method(ty, &call),
        }
    }

    /// `ty` is the receiver's type, and `owner` the first of its classes that is not given.
    fn outside_call(
        &mut self,
        [owner, ty]: [&Ty; 2],
        mut receiver: Receiver,
        call: Call,
    ) -> Checked<Expr> {
        let span = call.span;
        let is_printing = matches!(&receiver, Receiver::Object(Expr { kind: ExprKind::Read(Variable::Unseen(name, _)), .. }) if name == STANDARD_OUTPUT);
        let is_usable = |function: &&Function| match &receiver {
            Receiver::Object(_) => function.has_receiver || is_printing,
            Receiver::Class => !function.has_receiver,
            Receiver::Super(_) | Receiver::Implicit(_) => false,
        };
        let class = owner.class_name().map_or("", |name| name);
        let functions: Vec<_> = library::overloads(class, &call.name).filter(is_usable).collect();
        // Only for `String`'s instance methods does the table list every overload of each listed
        // arity, so only there can one be chosen by elimination.
        let is_complete = matches!(receiver, Receiver::Object(_)) && owner.erased.is_string();
        let is_sure = |chosen: &Chosen<_>| {
            (!chosen.by_elimination || is_complete)
                && (chosen.is_exact || !call.may_have_imported_overloads)
                && call.type_arguments.is_empty()
        };
        let Some(chosen) = self.choose_function(&functions, &call.args).filter(is_sure) else {
            return self.compiled_call([owner, ty], receiver, call);
        };
        let function = chosen.code;
        let first = call.args.first().map(|first| first.ty.clone());
        let same = first.filter(|ty| function.returns_type_of_first() && ty.erased.is_reference());
        let same = same.filter(|ty| ty.erased != Type::Null);
        let mut args = call.args;
        // The parameter has the type that javac infers, so a generic member's value is cast to it.
        if let Some(same) = &same {
            let first = self.checked_cast(args.remove(0), same);
            args.insert(0, first);
        }
        let mut args = self.converted(&chosen, args)?;
        if is_printing {
            receiver = Receiver::Class;
        }
        if let Receiver::Object(object) = receiver {
            args.insert(0, object);
        }
        let returns = function.returns().map_or_else(Ty::void, Ty::from);
        let is_box = owner.erased.unboxed().is_some();
        Ok(match (&args[..], function.name) {
            ([only], "valueOf") if is_box && only.ty.erased.is_primitive() => boxed(args.remove(0)),
            ([_], name) if is_box && function.has_receiver && name.ends_with("Value") => {
                to_primitive(args.remove(0), &returns.erased)
            }
            _ => Expr::new(
                same.unwrap_or(returns),
                ExprKind::Call(Callee::Library(function), args),
                span,
            ),
        })
    }

    /// An unseen call, with the types that class files give it.
    fn compiled_call(
        &mut self,
        [owner, ty]: [&Ty; 2],
        receiver: Receiver,
        call: Call,
    ) -> Checked<Expr> {
        let overloads = self.overloads(ty, &call.name);
        let candidates = self.candidates(&overloads.known);
        let may_have_unseen_overloads = overloads.may_have_more || call.may_have_imported_overloads;
        let chosen = match self.choose(&candidates, &call.args) {
            Choice::Chosen(chosen) if chosen.is_exact || !may_have_unseen_overloads => Some(chosen),
            _ => None,
        };
        let Some(chosen) = chosen.filter(|_| !call.depends_on_type_arguments(&candidates)) else {
            let [declared, here] = match self.common_result(&overloads, &call) {
                _ if call.may_have_imported_overloads => [Ty::UNKNOWN, Ty::UNKNOWN],
                common if common.is_unknown() && call.type_arguments.is_empty() => {
                    jdk::result(owner, &call.name, call.args.len())
                }
                common => [common.clone(), common],
            };
            let value = self.unseen_call(owner, receiver, call, declared)?;
            return Ok(self.unerase(value, here));
        };
        let overload @ Overload { signature, bindings, code } = &overloads.known[chosen.code];
        if let Code::Compiled(method) = code {
            let is_plain = |ty: &Ty| !ty.is_unknown() && ty.generic == Generic::None;
            let has_checked_arguments = !chosen.by_elimination
                && signature.variables.is_empty()
                && signature.parameters.iter().all(|ty| is_plain(&ty.substituted(bindings)));
            let throws = method.throws.clone();
            let has_inferred_result =
                signature.returns.variable().is_some_and(|it| signature.declares(it));
            let known = CompiledCall { throws, has_checked_arguments, has_inferred_result };
            self.compiled_calls.insert(call.span, known);
        }
        let here = self.result(ty, overload, &call, chosen.gathered.is_some());
        let types = [signature.returns.clone(), here];
        let (before, receiver) = receiver.for_method(self.is_static(overload));
        Ok(self.declared_call(owner, receiver, call, types)?.after(before))
    }

    /// The library takes variable arguments one by one, so not in an array.
    pub(super) fn choose_function(
        &self,
        functions: &[&'static Function],
        args: &[Expr],
    ) -> Option<Chosen<&'static Function>> {
        let candidate = |&code: &&'static Function| Candidate {
            code,
            parameters: code.parameters(),
            demands: Vec::new(),
            is_variadic: code.is_variadic,
        };
        match self.choose(&functions.iter().map(candidate).collect::<Vec<_>>(), args) {
            Choice::Chosen(chosen) if chosen.code.is_variadic == chosen.gathered.is_some() => {
                Some(chosen)
            }
            _ => None,
        }
    }
}
