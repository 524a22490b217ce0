//! `StringBuilder` and `StringBuffer`: a text, which is like any string, and a first capacity.

use super::is_value;
use crate::ir::library::{self, Effect, Function};
use crate::ir::{Comparison, OBJECT, Type};
use crate::symbolic::executor::calls::Returned;
use crate::symbolic::executor::{Executor, State};
use crate::symbolic::heap::Cell;
use crate::term::Term;

const DEFAULT_CAPACITY: i64 = 16;

impl Executor<'_, '_> {
    pub(super) fn on_builder(
        &mut self,
        function: &'static Function,
        args: Vec<Term>,
        types: &[&Type],
        mut state: State,
    ) -> Returned {
        if function.effect == Effect::NewBuilder {
            return match types {
                [] | [Type::Int | Type::Short | Type::Byte | Type::Char] => {
                    self.new_builder(function, args.first().copied(), state)
                }
                _ => self.opaque_call(function, args, types, state),
            };
        }
        let text = self.attribute(Cell::Text, args[0], &state);
        let result = match (function.name, &args[1..]) {
            ("length" | "isEmpty" | "toString", []) => {
                if function.name == "toString" {
                    self.note_computed(text);
                }
                self.exact_on_string(function, &[text], &[&Type::string()], &state)
            }
            ("charAt", &[index]) => {
                let (length, value) = (self.string_length(text), self.string_char(text, index));
                let (fits, exception) =
                    (self.is_index(index, length), "java.lang.StringIndexOutOfBoundsException");
                state = self.require(fits, exception, "in a builder", &[index, length], state)?;
                Some(value)
            }
            ("setLength", &[wanted]) => {
                let length = self.string_length(text);
                let is_same = self.cx.terms.equal(wanted, length);
                let (same, other) = self.fork(state, is_same);
                let other = other.and_then(|state| self.opaque_call(function, args, types, state));
                return Some((None, self.merge_either(same, other.map(|(_, state)| state))?));
            }
            // As `append(String.valueOf(object))`, so that the builder does not escape to
            // `toString`.
            ("append", &[object])
                if function.parameters()[0].is_class(OBJECT) && !is_value(types[1]) =>
            {
                let value_of =
                    library::exact("java.lang.String", "valueOf", &[Type::class(OBJECT)]);
                let (shown, state) =
                    self.opaque_call(value_of, vec![object], &types[1..], state)?;
                let append = library::exact(function.class, "append", &[Type::string()]);
                return self.opaque_call(
                    append,
                    vec![args[0], shown?],
                    &[types[0], &Type::string()],
                    state,
                );
            }
            _ => return self.opaque_call(function, args, types, state),
        };
        Some((result, state))
    }

    fn new_builder(
        &mut self,
        function: &Function,
        capacity: Option<Term>,
        state: State,
    ) -> Returned {
        if capacity.is_some() {
            self.rely_on(function);
        }
        let capacity = capacity.unwrap_or(self.cx.terms.int(DEFAULT_CAPACITY));
        let is_size = self.cx.terms.compare_with(Comparison::Ge, capacity, 0);
        let exception = "java.lang.NegativeArraySizeException";
        let mut state = self.require(is_size, exception, "", &[capacity], state)?;
        let (builder, text) =
            (self.new_object(&mut state, function.class), self.cx.string(&[], false));
        self.set_attribute(Cell::Text, builder, text, &mut state);
        self.set_attribute(Cell::Detail, builder, capacity, &mut state);
        Some((Some(builder), state))
    }
}
