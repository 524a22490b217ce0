//! JDK functions: exact where integers can say what they do, and otherwise opaque.

mod arrays;
mod builders;
mod collections;
mod opaque;
mod optionals;
mod unseen;

use super::calls::Returned;
use super::{Executor, State};
use crate::interpreter::is_builder;
use crate::ir::library::{Effect, Function};
use crate::ir::{BinaryOp, Comparison, Expr, Type};
use crate::symbolic::context::NULL;
use crate::term::{Range, Sort, Term, real};

const NULL_POINTER: &str = "java.lang.NullPointerException";
const ARITHMETIC: &str = "java.lang.ArithmeticException";

impl Executor<'_, '_> {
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
                let outermost = self.method().class.split('$').next();
                let key = format!("assertions in {outermost:?}");
                let status = self.cx.opaque(&key, "assertions", Range::new(0, 1), &[]);
                return Some((Some(self.cx.typed(status, &Type::Boolean)), state));
            }
            (_, "java.util.Objects", "requireNonNull", &[object, message]) => {
                let exists = self.cx.terms.compare_with(Comparison::Ne, object, NULL);
                let state = self.require_saying(exists, NULL_POINTER, message, state)?;
                return Some((Some(object), state));
            }
            (_, "java.util.Objects", "equals", &[a, b]) => {
                return self.objects_equal(function, [a, b], &types, state);
            }
            (Effect::NewBuilder | Effect::ReadsBuilder | Effect::WritesBuilder, ..) => {
                return self.on_builder(function, args, &types, state);
            }
            _ if self.can_copy(function, &types, &state) => {
                return self.copy_array(function, &args, types[0], state);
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
        self.opaque_call(function, args, &types, state)
    }

    /// `equals` is called only on an object that is neither null nor the other one.
    fn objects_equal(
        &mut self,
        function: &'static Function,
        [a, b]: [Term; 2],
        types: &[&Type],
        state: State,
    ) -> Returned {
        if types[0] == types[1] && types[0].is_value() {
            return Some((Some(self.values_equal(a, b, types[0])), state));
        }
        let terms = &mut self.cx.terms;
        let (is_one, is_null) = (terms.equal(a, b), terms.compare_with(Comparison::Eq, a, NULL));
        let is_settled = terms.or(is_one, is_null);
        let (settled, open) = self.fork(state, is_settled);
        let called = open.and_then(|state| self.opaque_call(function, vec![a, b], types, state));
        let ends = settled.map(|state| (Some(is_one), state)).into_iter().chain(called);
        let mut end = self.merge_all(ends.map(|(value, end)| State { value, ..end }).collect())?;
        Some((end.value.take(), end))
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
