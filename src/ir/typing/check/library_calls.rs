//! Calls of methods that no given class declares.

use super::calls::{Call, Receiver, agreed, no_method};
use super::conversions::{boxed, to_primitive};
use super::names::STANDARD_OUTPUT;
use super::overloads::{Candidate, Choice, Chosen};
use super::*;
use crate::ir::Type;
use crate::ir::library::{self, Function};
use crate::ir::typing::jdk;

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
        let Call { name, mut args, span, .. } = call;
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
        let call = Call::new(name, args, span);
        match receiver {
            Receiver::Class => self.unseen_call(ty, receiver, call, Ty::UNKNOWN),
            _ => self.library_call(&superclass, receiver, call),
        }
    }

    /// A call on a class that is not given.
    pub(super) fn library_call(
        &mut self,
        ty: &Ty,
        receiver: Receiver,
        call: Call,
    ) -> Checked<Expr> {
        let span = call.span;
        let (class, mut receiver) = match (&ty.erased, receiver) {
            (Type::Array(_), Receiver::Object(array))
                if &*call.name == "clone" && call.args.is_empty() =>
            {
                return Ok(Expr::new(
                    ty.clone(),
                    ExprKind::Call(Callee::Library(&library::ARRAY_CLONE), vec![array]),
                    span,
                ));
            }
            (Type::Class(name), receiver) => (name.clone(), receiver),
            (Type::Array(_) | Type::Unknown, receiver) => {
                let result = jdk::result(ty, &call.name, call.args.len());
                return self.unseen_call(ty, receiver, call, result);
            }
            _ => return no_method(ty, &call),
        };
        let is_printing = matches!(&receiver, Receiver::Object(Expr { kind: ExprKind::Read(Variable::Unseen(name, _)), .. }) if name == STANDARD_OUTPUT);
        let is_usable = |function: &&Function| match &receiver {
            Receiver::Object(_) => function.has_receiver || is_printing,
            Receiver::Class => !function.has_receiver,
            Receiver::Super(_) | Receiver::Implicit(_) => false,
        };
        let functions: Vec<_> = library::overloads(&class, &call.name).filter(is_usable).collect();
        // Only for these is each overload with one of the listed arities listed too.
        let is_complete = matches!(receiver, Receiver::Object(_)) && ty.erased.is_string();
        let chosen = match self.choose_function(&functions, &call.args) {
            Some(chosen) if !chosen.by_elimination || is_complete => chosen,
            _ => {
                let listed =
                    library::overloads(&class, &call.name).filter(|f| !f.returns_type_of_first());
                let agreed = agreed(listed.map(Function::returns)).flatten().map(Ty::from);
                let result = agreed.unwrap_or_else(|| jdk::result(ty, &call.name, call.args.len()));
                return self.unseen_call(ty, receiver, call, result);
            }
        };
        let function = chosen.code;
        let first = call.args.first().map(|first| first.ty.clone());
        let mut args = self.converted(&chosen, call.args)?;
        if is_printing {
            receiver = Receiver::Class;
        }
        if let Receiver::Object(object) = receiver {
            args.insert(0, object);
        }
        let returns = function.returns().map_or_else(Ty::void, Ty::from);
        let is_box = ty.erased.unboxed().is_some();
        Ok(match (&args[..], function.name) {
            ([only], "valueOf") if is_box && only.ty.erased.is_primitive() => boxed(args.remove(0)),
            ([_], name) if is_box && function.has_receiver && name.ends_with("Value") => {
                to_primitive(args.remove(0), &returns.erased)
            }
            _ => {
                let same =
                    first.filter(|ty| function.returns_type_of_first() && ty.erased.is_reference());
                let same = same.filter(|ty| ty.erased != Type::Null);
                Expr::new(
                    same.unwrap_or(returns),
                    ExprKind::Call(Callee::Library(function), args),
                    span,
                )
            }
        })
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
