//! JDK functions: exact where integers can say what they do, and otherwise opaque.

use super::calls::Returned;
use super::objects::MADE;
use super::{Machine, State, Target};
use crate::exec::is_builder;
use crate::ir::library::{Effect, Function};
use crate::ir::{BinaryOp, Comparison, Expr, Type};
use crate::lower::context::{LAST_INPUT, NULL};
use crate::lower::heap::Cell;
use crate::lower::real;
use crate::lower::term::{Meaning, Op, Range, Sort, Symbol, Term};

const NULL_POINTER: &str = "java.lang.NullPointerException";
const ARITHMETIC: &str = "java.lang.ArithmeticException";
/// In place of an exception's class, for a run that ends in `System.exit`.
const HALTED: i64 = -1;
const DEFAULT_CAPACITY: i64 = 16;

impl Machine<'_, '_> {
    pub(super) fn library(
        &mut self,
        function: &'static Function,
        exprs: &[Expr],
        state: State,
    ) -> Returned {
        let args = self.expressions(exprs, &state)?;
        let types: Vec<&Type> = exprs.iter().map(|expr| &expr.ty).collect();
        match (function.effect, function.class, function.name, &args[..]) {
            (Effect::Locks { of_method }, ..) => {
                return Some((None, self.lock(function, of_method, &args, state)));
            }
            (Effect::AssertionStatus, ..) => {
                let key = format!("assertions in {}", self.method().source.path);
                let status = self.cx.opaque(&key, "assertions", Range::new(0, 1), &[]);
                return Some((Some(self.cx.typed(status, &Type::Boolean)), state));
            }
            (_, "java.util.Objects", "requireNonNull", &[object, message]) => {
                let exists = self.cx.terms.compare_with(Comparison::Ne, object, NULL);
                let state = self.require_saying(exists, NULL_POINTER, message, state)?;
                return Some((Some(object), state));
            }
            _ => {}
        }
        if let Some(value) = self.exact(function, &args, &types, &state) {
            return Some((Some(value), state));
        }
        if let Some((value, holds, exception)) = self.exact_or_throwing(function, &args, &types) {
            let state = self.require(holds, exception, &key_of(function), &args, state)?;
            return Some((Some(value), state));
        }
        // Only unseen code can ask for a builder's capacity, so it is kept apart from the text.
        if function.effect == Effect::NewBuilder && types.iter().all(|ty| ty.is_primitive()) {
            let capacity = args.first().copied().unwrap_or(self.cx.terms.int(DEFAULT_CAPACITY));
            let is_size = self.cx.terms.compare_with(Comparison::Ge, capacity, 0);
            let exception = "java.lang.NegativeArraySizeException";
            let mut state = self.require(is_size, exception, "", &[capacity], state)?;
            let (builder, text) =
                (self.new_object(&mut state, function.class), self.cx.string(&[], false));
            self.set_attribute(Cell::Text, builder, text, &mut state);
            self.set_attribute(Cell::Detail, builder, capacity, &mut state);
            return Some((Some(builder), state));
        }
        self.opaque_call(function, args, &types, state)
    }

    fn exact(
        &mut self,
        function: &Function,
        args: &[Term],
        types: &[&Type],
        state: &State,
    ) -> Option<Term> {
        let class = Type::class(function.class);
        if let Some(value) = self.exact_on_string(function, args, types, state) {
            return Some(value);
        }
        if let (Some(primitive), &[only]) = (class.unboxed(), args) {
            if function.name == "valueOf" && types[0].is_primitive() {
                return Some(self.boxed(only, &primitive));
            }
            if function.has_receiver && function.name.ends_with("Value") {
                let value = self.unboxed(only, &primitive);
                return Some(self.convert(value, &primitive, &function.returns()?));
            }
        }
        let is_number = function.class == "java.lang.Math" || class.unboxed().is_some();
        let is_integer = is_number && types.iter().all(|ty| ty.range().is_some());
        let is_real = is_number && types.iter().all(|ty| real::is_real(ty));
        let terms = &mut self.cx.terms;
        Some(match (function.name, args) {
            ("isNull" | "nonNull", &[a]) => {
                let op = if function.name == "isNull" { Comparison::Eq } else { Comparison::Ne };
                terms.compare_with(op, a, NULL)
            }
            ("abs", &[a]) if is_real => real::abs(terms, a),
            ("isNaN", &[a]) if is_real => real::is_nan(terms, a),
            ("abs", &[a]) if is_integer => {
                let (is_negative, negated) =
                    (terms.compare_with(Comparison::Lt, a, 0), terms.scale(a, -1, 0));
                terms.ite(is_negative, negated, a)
            }
            ("min" | "max", &[a, b]) if is_integer || is_real => {
                let [a, b] = terms.ordered(a, b);
                let a_is_less = terms.compare(Comparison::Lt, a, b);
                let (least, greatest) = (terms.ite(a_is_less, a, b), terms.ite(a_is_less, b, a));
                // NaN has the greatest rank, and wins in both.
                let is_nan =
                    if is_real { real::is_nan(terms, greatest) } else { terms.bool(false) };
                if function.name == "max" { greatest } else { terms.ite(is_nan, greatest, least) }
            }
            ("sum", &[a, b]) if is_integer => terms.binary(BinaryOp::Add, a, b),
            ("signum", &[a]) if is_integer => {
                let zero = terms.constant(terms[a].sort, 0);
                self.order(a, zero)
            }
            // `Byte`, `Short` and `Character` return the difference instead.
            ("compare", &[a, b])
                if is_number && matches!(&function.descriptor[1..2], "I" | "J" | "F" | "D") =>
            {
                self.order(a, b)
            }
            _ => return None,
        })
    }

    /// -1, 0 or 1.
    fn order(&mut self, a: Term, b: Term) -> Term {
        let terms = &mut self.cx.terms;
        let (is_less, is_equal) = (terms.compare(Comparison::Lt, a, b), terms.equal(a, b));
        let [less, equal, greater] = [-1, 0, 1].map(|value| terms.int(value));
        let otherwise = terms.ite(is_equal, equal, greater);
        terms.ite(is_less, less, otherwise)
    }

    /// The value, the condition for not throwing, and the exception.
    fn exact_or_throwing(
        &mut self,
        function: &Function,
        args: &[Term],
        types: &[&Type],
    ) -> Option<(Term, Term, &'static str)> {
        Some(match (function.class, function.name, args) {
            (_, "charAt", &[string, index]) if types[0].is_string() => {
                let (length, value) = (self.string_length(string), self.string_char(string, index));
                (value, self.is_index(index, length), "java.lang.StringIndexOutOfBoundsException")
            }
            ("java.util.Objects", "requireNonNull", &[object]) => {
                let exists = self.cx.terms.compare_with(Comparison::Ne, object, NULL);
                (object, exists, NULL_POINTER)
            }
            ("java.lang.Math", "floorDiv" | "floorMod", &[a, b]) => {
                let wide = if self.cx.terms[a].sort == Sort::Long { Type::Long } else { Type::Int };
                let b = self.convert(b, types[1], &wide);
                let value = self.floor(function.name == "floorDiv", a, b);
                let value = self.convert(value, &wide, &function.returns()?);
                (value, self.cx.terms.compare_with(Comparison::Ne, b, 0), ARITHMETIC)
            }
            ("java.lang.Math", "addExact" | "subtractExact" | "multiplyExact", &[a, b])
                if function.descriptor == "(II)I" =>
            {
                let op = match function.name {
                    "addExact" => BinaryOp::Add,
                    "subtractExact" => BinaryOp::Sub,
                    _ => BinaryOp::Mul,
                };
                let [x, y] = [a, b].map(|operand| self.convert(operand, &Type::Int, &Type::Long));
                let exact = self.cx.terms.binary(op, x, y);
                (self.cx.terms.binary(op, a, b), self.fits_int(exact), ARITHMETIC)
            }
            ("java.lang.Math", "toIntExact", &[a]) => {
                (self.convert(a, &Type::Long, &Type::Int), self.fits_int(a), ARITHMETIC)
            }
            _ => return None,
        })
    }

    fn fits_int(&mut self, value: Term) -> Term {
        let from_least = self.cx.terms.compare_with(Comparison::Ge, value, i32::MIN.into());
        let to_greatest = self.cx.terms.compare_with(Comparison::Le, value, i32::MAX.into());
        self.cx.terms.and(from_least, to_greatest)
    }

    /// Flooring differs from truncating where the remainder's sign is not the divisor's.
    fn floor(&mut self, is_quotient: bool, a: Term, b: Term) -> Term {
        let terms = &mut self.cx.terms;
        let remainder = terms.binary(BinaryOp::Rem, a, b);
        let [below, above] =
            [Comparison::Lt, Comparison::Gt].map(|op| terms.compare_with(op, remainder, 0));
        let divisor_is_negative = terms.compare_with(Comparison::Lt, b, 0);
        let is_off = terms.ite(divisor_is_negative, above, below);
        let (truncated, floored) = if is_quotient {
            let quotient = terms.binary(BinaryOp::Div, a, b);
            (quotient, terms.scale(quotient, 1, -1))
        } else {
            (remainder, terms.binary(BinaryOp::Add, remainder, b))
        };
        terms.ite(is_off, floored, truncated)
    }

    fn opaque_call(
        &mut self,
        function: &'static Function,
        mut args: Vec<Term>,
        types: &[&Type],
        mut state: State,
    ) -> Returned {
        let name = format!("{}.{}", Type::class(function.class), function.name);
        let (key, returns) = (key_of(function), function.returns());
        let on_builder =
            matches!(function.effect, Effect::ReadsBuilder | Effect::WritesBuilder { .. });
        let operands = &types[usize::from(on_builder)..];
        let takes_values = operands.iter().all(|ty| is_value(ty));
        let is_new_exception = function.name == "<init>" && function.has_receiver;
        let effect = match function.effect {
            Effect::InitThrowable => Effect::InitThrowable,
            // `new AssertionError(value)` has the value's text as its message.
            Effect::Heap if is_new_exception && types[1].is_value() => Effect::InitThrowable,
            effect if takes_values => effect,
            _ => Effect::Heap,
        };
        let receiver = args.first().copied();
        if let (Some(builder), true) = (receiver, on_builder && takes_values) {
            args[0] = self.attribute(Cell::Text, builder, &state);
        }
        let may_throw = match effect {
            Effect::MayThrow | Effect::NewBuilder | Effect::ReadsBuilder => true,
            Effect::Prints { may_throw } | Effect::WritesBuilder { may_throw } => may_throw,
            _ => false,
        };
        // `printf` may print a part of its text before it throws.
        if matches!(effect, Effect::Prints { .. } | Effect::Exits) {
            self.extend_world(&format!("print {key}"), &name, &args, &mut state);
        }
        if may_throw {
            let exceptions = Range::new(NULL, LAST_INPUT);
            let exception =
                self.cx.construct(&format!("thrown by {key}"), &name, exceptions, &args);
            state = self.throw_copy_if_any(exception, state)?;
        }
        let result = match effect {
            Effect::Heap => {
                self.run.abstracted.unseen |= !operands.iter().all(|ty| runs_no_code(ty));
                return self.event(&key, &name, &args, returns.as_ref(), state);
            }
            Effect::Exits => {
                (state.thrown, state.value) = (self.cx.terms.int(HALTED), None);
                self.jump(Target::Halt, state);
                return None;
            }
            Effect::Total | Effect::MayThrow | Effect::ReadsBuilder => {
                returns.map(|ty| self.opaque_result(function, &name, &ty, &args))
            }
            Effect::Prints { .. } | Effect::Locks { .. } | Effect::AssertionStatus => None,
            Effect::InitThrowable => {
                if self.overrides(receiver?, "fillInStackTrace", &state) {
                    self.block_at(&state, "an override of `fillInStackTrace`");
                    return None;
                }
                self.construct_exception(function, &key, &args, &mut state);
                None
            }
            Effect::NewBuilder | Effect::WritesBuilder { .. } => {
                let is_new = effect == Effect::NewBuilder;
                let builder =
                    if is_new { self.new_object(&mut state, function.class) } else { receiver? };
                let text = self.cx.construct(&key, &name, MADE, &args);
                self.set_attribute(Cell::Text, builder, text, &mut state);
                Some(builder)
            }
        };
        Some((result, state))
    }

    /// Whether given code declares a method for an object that this run has made.
    fn overrides(&mut self, object: Term, name: &str, state: &State) -> bool {
        let class = self.attribute(Cell::Class, object, state);
        let own = self.cx.terms.value(class).and_then(|id| self.cx.class_with_id(id));
        let Some(Type::Class(class)) = own else { return false };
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
        let range = match function.name {
            _ if ty.is_reference() => MADE,
            "indexOf" | "lastIndexOf" => Range::new(-1, i32::MAX.into()),
            "length" => Range::new(0, i32::MAX.into()),
            "bitCount" | "numberOfLeadingZeros" | "numberOfTrailingZeros" => Range::new(0, 64),
            _ => real::range_of(ty),
        };
        let is_computable = function.effect == Effect::Total
            && !function.has_receiver
            && ty.is_primitive()
            && function.parameters().iter().all(Type::is_primitive);
        let number = if is_computable {
            let sort = real::number_sort_of(ty);
            let describe = || Symbol {
                name: name.to_owned(),
                sort,
                range,
                meaning: Meaning::Library(function),
            };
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
        self.cx.typed(number, ty)
    }
}

fn key_of(function: &Function) -> String {
    format!("{}.{}{} {}", function.class, function.name, function.descriptor, function.has_receiver)
}

fn is_value(ty: &Type) -> bool {
    ty.is_primitive() || *ty == Type::Null || ty.is_string() || ty.unboxed().is_some()
}

/// A JDK function calls no method of such an argument that given code could override.
pub(super) fn runs_no_code(ty: &Type) -> bool {
    is_value(ty) || is_builder(ty) || ty.element().is_some_and(runs_no_code)
}
