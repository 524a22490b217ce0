//! A JDK function of which only its contract is known.

use super::{is_value, key_of, runs_no_code};
use crate::ir::library::{self, Effect, Function};
use crate::ir::{Comparison, Type};
use crate::symbolic::Assumption;
use crate::symbolic::context::{LAST_INPUT, NULL};
use crate::symbolic::executor::calls::Returned;
use crate::symbolic::executor::objects::MADE;
use crate::symbolic::executor::{Executor, State, Target};
use crate::symbolic::heap::Cell;
use crate::term::{Meaning, Op, Range, Symbol, Term, real};

/// In place of an exception's class, for a run that ends in `System.exit`.
const HALTED: i64 = -1;

impl Executor<'_, '_> {
    pub(super) fn opaque_call(
        &mut self,
        function: &'static Function,
        mut args: Vec<Term>,
        types: &[&Type],
        mut state: State,
    ) -> Returned {
        let name = format!("{}.{}", Type::class(function.class), function.name);
        let (key, returns) = (key_of(function), function.returns());
        let on_builder = matches!(function.effect, Effect::ReadsBuilder | Effect::WritesBuilder);
        let operands = &types[usize::from(on_builder)..];
        let is_new_exception = function.name == "<init>" && function.has_receiver;
        let effect = match function.effect {
            Effect::InitThrowable => Effect::InitThrowable,
            // `new AssertionError(value)` has the value's text as its message.
            Effect::Heap if is_new_exception && types[1].is_value() => Effect::InitThrowable,
            // For a function that is not interpreted, `known_call` has checked the arguments
            // already.
            effect if !function.is_interpreted || operands.iter().all(|ty| is_value(ty)) => effect,
            _ => Effect::Heap,
        };
        let receiver = args.first().copied();
        if effect == Effect::Heap {
            self.run.abstracted.unseen |= !operands.iter().all(|ty| runs_no_code(ty));
            self.release(&args, types.iter().copied(), &mut state);
            let (result, state) = self.event(&key, &name, &args, returns.as_ref(), state)?;
            return Some(match function.effect {
                Effect::WritesBuilder => (receiver, state),
                _ => (result.map(|result| self.promised(function, result, &state)), state),
            });
        }
        self.rely_on(function);
        if on_builder {
            args[0] = self.attribute(Cell::Text, receiver?, &state);
        }
        // `printf` may print a part of its text before it throws.
        if matches!(effect, Effect::Prints | Effect::Exits) {
            self.extend_world(&format!("print {key}"), &name, &args, &mut state);
        }
        state = self.throw_as_listed(function, &name, &args, types, state)?;
        let result = match effect {
            Effect::Exits => {
                (state.thrown, state.value) = (self.cx.terms.int(HALTED), None);
                self.jump(Target::Halt, state);
                return None;
            }
            Effect::InitThrowable => {
                if self.overrides(receiver?, "fillInStackTrace", &state) {
                    self.block_at(&state, "an override of `fillInStackTrace`");
                    return None;
                }
                self.construct_exception(function, &key, &args, &mut state);
                None
            }
            Effect::NewBuilder | Effect::WritesBuilder => {
                let builder = match effect {
                    Effect::NewBuilder => self.new_object(&mut state, function.class),
                    _ => receiver?,
                };
                let text = self.cx.construct(&key, &name, MADE, &args);
                self.set_attribute(Cell::Text, builder, text, &mut state);
                // The first capacity follows from the first text.
                if effect == Effect::NewBuilder {
                    let capacity = self.cx.opaque("first capacity", "capacity", MADE, &[text]);
                    self.set_attribute(Cell::Detail, builder, capacity, &mut state);
                }
                Some(builder)
            }
            _ => returns.map(|ty| self.opaque_result(function, &name, &ty, &args)),
        };
        Some((result, state))
    }

    fn throw_as_listed(
        &mut self,
        function: &Function,
        name: &str,
        args: &[Term],
        types: &[&Type],
        state: State,
    ) -> Option<State> {
        let null = self.cx.terms.int(NULL);
        let references = args.iter().zip(types).skip(function.has_receiver.into());
        let references = references.filter(|(_, ty)| ty.is_reference());
        let may_throw = match function.contract.throws {
            [] => return Some(state),
            ["java.lang.NullPointerException"] => {
                let nulls: Vec<Term> =
                    references.map(|(&arg, _)| self.cx.terms.equal(arg, null)).collect();
                let has_null = self.cx.terms.any(nulls);
                self.settle(state.path, has_null)
            }
            _ => self.cx.terms.bool(true),
        };
        let (key, range) =
            (format!("thrown by {}", key_of(function)), Range::new(NULL, LAST_INPUT));
        let exception = self.cx.construct(&key, name, range, args);
        let exception = self.cx.terms.ite(may_throw, exception, null);
        self.throw_copy_if_any(exception, state)
    }

    /// Lists a function's contract among the assumptions, unless it is a part of the language.
    pub(super) fn rely_on(&mut self, function: &Function) {
        let is_concatenation = function.class == "java.lang.String" && function.name == "valueOf";
        let is_language = function.contract.text.is_empty()
            || is_concatenation
            || library::is_throwable(function.class);
        if !is_language {
            let (method, promise) = (function.signature(), function.contract.text.to_owned());
            self.cx.assumptions.insert(Assumption::Contract { method, promise });
        }
        if function.contract.reads_locale {
            self.cx.assumptions.insert(Assumption::FixedLocale);
        }
    }

    /// The result of the latest event, within what the row promises of every class.
    pub(super) fn promised(&mut self, function: &Function, result: Term, state: &State) -> Term {
        let Some(ty) = function.returns() else { return result };
        if function.contract.range.is_some() {
            self.rely_on(function);
            return self.outside(
                "event result",
                "result",
                result_range(function, &ty),
                &[state.world],
            );
        }
        if function.name == "<init>" {
            return self.made_outside(state);
        }
        if !function.contract.is_never_null {
            return result;
        }
        self.rely_on(function);
        // Only null is replaced: the result may be an escaped object of the run's, whose id is
        // negative.
        let (is_null, other) =
            (self.cx.terms.compare_with(Comparison::Eq, result, NULL), self.made_outside(state));
        self.cx.terms.ite(is_null, other, result)
    }

    /// The object that the latest event has made.
    pub(super) fn made_outside(&mut self, state: &State) -> Term {
        self.outside("event result", "result", MADE, &[state.world])
    }

    /// Whether given code declares a method for an object that this run has made.
    fn overrides(&mut self, object: Term, name: &str, state: &State) -> bool {
        let class = self.attribute(Cell::Class, object, state);
        let own = self.cx.terms.value(class).and_then(|id| self.cx.class_with_id(id));
        // A constructor's `this` may be of any subclass.
        let Some(Type::Class(class)) = own else { return self.program.has_method_named(name) };
        let mut methods = self.program.superclasses(class).flat_map(|class| &class.methods);
        methods.any(|&id| self.program.method(id).name == name)
    }

    fn opaque_result(
        &mut self,
        function: &'static Function,
        name: &str,
        ty: &Type,
        args: &[Term],
    ) -> Term {
        let range = if ty.is_reference() { MADE } else { result_range(function, ty) };
        let is_computable = function.effect == Effect::Total
            && function.is_interpreted
            && !function.has_receiver
            && ty.is_primitive()
            && function.parameters().iter().all(Type::is_primitive);
        let number = if is_computable {
            let (sort, meaning) = (real::number_sort_of(ty), Meaning::Library(function));
            let describe = || Symbol { name: name.to_owned(), sort, range, meaning };
            let symbol = self.cx.terms.declare(&key_of(function), describe);
            let args: Vec<Term> = args.iter().map(|&arg| self.cx.terms.as_number(arg)).collect();
            self.cx.terms.build(Op::Apply(symbol), sort, &args)
        } else {
            self.cx.construct(&key_of(function), name, range, args)
        };
        // Nearly every `valueOf` is a part of a concatenation, which nothing else sees.
        if ty.is_reference() && function.name != "valueOf" {
            self.note_computed(number);
        }
        // A function's sort is the narrowest that holds its range.
        let is_too_narrow = self.cx.terms[number].sort != real::number_sort_of(ty);
        let number = if is_too_narrow { self.convert(number, &Type::Int, ty) } else { number };
        self.cx.typed(number, ty)
    }
}

fn result_range(function: &Function, ty: &Type) -> Range {
    let whole = real::range_of(ty);
    function
        .contract
        .range
        .and_then(|(lo, hi)| whole.intersect(Range::new(lo, hi)))
        .unwrap_or(whole)
}
