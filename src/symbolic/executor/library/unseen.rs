//! Unseen code: an event, unless the table of contracts says more.

use super::{NULL_POINTER, key_of};
use crate::ir::library::{self, Collection, Effect, Function};
use crate::ir::{Comparison, Expr, OBJECT, Type, Unseen, UnseenKind};
use crate::symbolic::context::NULL;
use crate::symbolic::executor::calls::Returned;
use crate::symbolic::executor::{Executor, State};
use crate::term::Term;

/// A call whose row says what it does, with its arguments as the row's parameters have them.
struct Known {
    function: &'static Function,
    args: Vec<Term>,
    types: Vec<Type>,
}

impl Executor<'_, '_> {
    pub(in crate::symbolic::executor) fn unseen(
        &mut self,
        code: &Unseen,
        exprs: &[Expr],
        returns: Option<&Type>,
        mut state: State,
    ) -> Returned {
        let args = self.expressions(exprs, &state)?;
        let types: Vec<&Type> = exprs.iter().map(|expr| &expr.ty).collect();
        match &code.kind {
            UnseenKind::ClassLiteral(ty) if self.is_surely_named(ty) => {
                return Some((Some(self.cx.class_literal(ty)), state));
            }
            _ if code.makes_plain_object() => {
                return Some((Some(self.new_object(&mut state, OBJECT)), state));
            }
            _ => {}
        }
        // A call whose result is also converted does more than its row says.
        let gives_result = |row: &&Function| match (returns, row.returns()) {
            (Some(wanted), Some(own)) => {
                *wanted == own || !wanted.is_primitive() && own.is_reference()
            }
            (wanted, _) => wanted.is_none(),
        };
        let row = library::contract_of(self.program, code, &types).filter(gives_result);
        if let Some(known) = row.and_then(|row| self.known_call(row, &args, &types, &state)) {
            return self.by_contract(known, state);
        }
        self.run.abstracted.unseen = true;
        self.release(&args, types, &mut state);
        let key = format!("unseen {code:?}");
        let (result, state) = self.event(&key, &code.name, &args, returns, state)?;
        let result = result.map(|result| match (&code.kind, row) {
            (UnseenKind::New(_), _) => self.made_outside(&state),
            (_, Some(row)) => self.promised(row, result, &state),
            (_, None) => result,
        });
        Some((result, state))
    }

    /// Whether a class is given or is the JDK's. Any other name may be a guess, so that two names
    /// could mean one class.
    fn is_surely_named(&self, ty: &Type) -> bool {
        match ty {
            Type::Array(element) => self.is_surely_named(element),
            Type::Class(name) => library::is_of_the_jdk(name) || self.program.class(name).is_some(),
            _ => *ty != Type::Unknown,
        }
    }

    /// `None` if the call may run other code after all.
    fn known_call(
        &mut self,
        row: &'static Function,
        args: &[Term],
        types: &[&Type],
        state: &State,
    ) -> Option<Known> {
        let function = match row.effect {
            Effect::Heap | Effect::Collection(_) if row.has_receiver => {
                library::in_exact_class(&self.exact_class(args[0], state)?, row)?
            }
            _ => row,
        };
        let receiver = function.has_receiver.then(|| types[0].clone());
        let parameters = receiver.into_iter().chain(function.parameters());
        let passed = args.iter().zip(types).zip(parameters);
        let passed = passed.map(|((&arg, ty), parameter)| self.passed(arg, ty, &parameter));
        let (args, types): (Vec<Term>, Vec<Type>) = passed.collect::<Option<_>>()?;
        let is_inert = |ty: &Type| match ty {
            Type::Class(name) => library::is_value_class(name),
            _ => ty.is_primitive() || *ty == Type::Null,
        };
        let runs_no_code = match function.effect {
            Effect::Total | Effect::MayThrow => {
                !function.is_interpreted && types.iter().all(is_inert)
            }
            Effect::Collection(
                Collection::AddKey | Collection::HasKey | Collection::Put | Collection::Lookup,
            ) => self.is_plain_key(&types[1]),
            Effect::Collection(_) | Effect::Optional(_) | Effect::GetClass => true,
            _ => false,
        };
        runs_no_code.then_some(Known { function, args, types })
    }

    /// An argument as its parameter has it. `None` if that takes unboxing, or its type is unknown.
    fn passed(&mut self, value: Term, ty: &Type, parameter: &Type) -> Option<(Term, Type)> {
        if ty.is_primitive() && parameter.is_class(OBJECT) {
            return Some((self.boxed(value, ty), ty.boxed()?));
        }
        if ty.is_primitive() || parameter.is_primitive() {
            let fits = library::widens(self.program, ty, parameter) == Some(true);
            return fits.then(|| (self.convert(value, ty, parameter), parameter.clone()));
        }
        ty.is_reference().then(|| (value, ty.clone()))
    }

    fn by_contract(
        &mut self,
        Known { function, args, types }: Known,
        mut state: State,
    ) -> Returned {
        if function.has_receiver {
            let exists = self.cx.terms.compare_with(Comparison::Ne, args[0], NULL);
            state = self.require(exists, NULL_POINTER, &key_of(function), &[], state)?;
        }
        if matches!(function.effect, Effect::Optional(_) | Effect::Collection(_)) {
            self.rely_on(function);
            for (&value, ty) in args.iter().zip(&types).skip(function.has_receiver.into()) {
                self.cx.note_type(self.paths.term(state.path), state.heap, value, ty);
            }
        }
        match function.effect {
            Effect::GetClass => {
                let class = self.class_of(args[0], &types[0], &state);
                Some((Some(self.cx.class_object(class)), state))
            }
            Effect::Optional(operation) => self.on_optional(function, operation, &args, state),
            Effect::Collection(operation) => {
                self.on_collection(function, operation, &args, &types, state)
            }
            _ => self.opaque_call(function, args, &Vec::from_iter(&types), state),
        }
    }
}
