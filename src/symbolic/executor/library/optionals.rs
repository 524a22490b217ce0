//! An `Optional`, known by the reference that it holds, which is null if it is empty.

use super::{NULL_POINTER, key_of};
use crate::ir::library::{Function, Optional};
use crate::ir::{Comparison, OBJECT, Type};
use crate::symbolic::context::NULL;
use crate::symbolic::executor::calls::Returned;
use crate::symbolic::executor::objects::MADE;
use crate::symbolic::executor::{Executor, State};
use crate::term::{Meaning, Op, Sort, Term};

impl Executor<'_, '_> {
    pub(super) fn on_optional(
        &mut self,
        function: &Function,
        operation: Optional,
        args: &[Term],
        mut state: State,
    ) -> Returned {
        let first = args.first().copied().unwrap_or(self.cx.terms.int(NULL));
        let content = if function.has_receiver { self.content(first) } else { first };
        let is_present = self.cx.terms.compare_with(Comparison::Ne, content, NULL);
        let result = match operation {
            Optional::Empty | Optional::Of => {
                if !function.contract.throws.is_empty() {
                    state =
                        self.require(is_present, NULL_POINTER, &key_of(function), &[], state)?;
                }
                state.heap = self.cx.release(state.heap, content);
                let optional = self.cx.function(holder(), "optional", "optional", MADE, &[content]);
                self.note_computed(optional);
                optional
            }
            Optional::IsPresent => is_present,
            Optional::IsEmpty => self.cx.terms.not(is_present),
            Optional::Get => {
                let exception = "java.util.NoSuchElementException";
                state = self.require(is_present, exception, "in an optional", &[], state)?;
                content
            }
            Optional::OrElse => self.cx.terms.ite(is_present, content, args[1]),
        };
        Some((Some(result), state))
    }

    fn content(&mut self, optional: Term) -> Term {
        self.for_each_choice(optional, 8, &mut |executor, optional| {
            let terms = &executor.cx.terms;
            match terms[optional].op {
                Op::Apply(symbol) if terms.symbol(symbol).meaning == holder() => {
                    terms[optional].args[0]
                }
                _ => executor.outside("content", "content", Sort::Int.range(), &[optional]),
            }
        })
    }
}

fn holder() -> Meaning {
    Meaning::Boxed(Type::class(OBJECT))
}
