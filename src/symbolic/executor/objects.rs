//! Allocation, classes, boxes, and the JVM's own exceptions.

use super::{Executor, State};
use crate::ir::{Check, Comparison, Expr, Stmt, Type};
use crate::symbolic::Assumption;
use crate::symbolic::context::{LAST_INPUT, NULL, UNBOXED, has_one_class};
use crate::symbolic::heap::{CLASSES, Cell, Location};
use crate::term::{Meaning, Op, Range, Term, real};

/// Each row of `new int[n][m]` is made by itself, so `n` must be a constant up to this.
const MOST_ROWS: i64 = 64;

const CACHED: Range = Range::new(-128, 127);

/// A reference to something that a function makes, and so is not null.
pub(super) const MADE: Range = Range::new(NULL + 1, LAST_INPUT);

impl Executor<'_, '_> {
    fn allocate(&mut self, state: &mut State, ty: &Type) -> Term {
        let class = self.cx.class_id(ty);
        self.allocate_with_class(state, class)
    }

    pub(super) fn allocate_with_class(&mut self, state: &mut State, class: Term) -> Term {
        state.newest = self.cx.terms.scale(state.newest, 1, -1);
        self.set_attribute(Cell::Class, state.newest, class, state);
        state.newest
    }

    pub(super) fn attribute(&mut self, cell: Cell, object: Term, state: &State) -> Term {
        let at = self.cx.location(cell, object);
        self.cx.read(state.heap, at)
    }

    pub(super) fn set_attribute(
        &mut self,
        cell: Cell,
        object: Term,
        value: Term,
        state: &mut State,
    ) {
        let at = self.cx.location(cell, object);
        state.heap = self.cx.write(state.heap, at, value);
    }

    pub(super) fn new_object(&mut self, state: &mut State, class: &str) -> Term {
        let object = self.allocate(state, &Type::class(class));
        for field in self.program.instance_fields(class) {
            let zero = self.zero(&self.program.field(field).ty);
            self.set_attribute(Cell::Field(field), object, zero, state);
        }
        object
    }

    /// The receiver of a constructor that is the entry. A subclass's constructor may be the caller.
    pub(super) fn object_under_construction(&mut self, state: &mut State, class: &str) -> Term {
        let object = self.new_object(state, class);
        let own = self.cx.opaque("class under construction", "class", CLASSES, &[]);
        self.set_attribute(Cell::Class, object, own, state);
        object
    }

    pub(super) fn new_array(
        &mut self,
        state: &mut State,
        ty: &Type,
        lengths: &[Term],
    ) -> Option<Term> {
        let (&length, inner) = lengths.split_first()?;
        let (array, cell) = (self.allocate(state, ty), Cell::elements_of(ty));
        self.set_attribute(Cell::Length, array, length, state);
        state.heap = self.cx.clear(state.heap, cell, array);
        if inner.is_empty() {
            return Some(array);
        }
        let rows = self.cx.terms[length].range.hi;
        // Only an upper bound of the length is needed, since extra rows are never read.
        let rows = if rows > MOST_ROWS { self.limit_rows(length, state)? } else { rows };
        for index in 0..rows {
            self.take_step().then_some(())?;
            let row = self.new_array(state, ty.element()?, inner)?;
            let at = Location { cell, object: array, index: self.cx.terms.int(index) };
            state.heap = self.cx.release(state.heap, row);
            state.heap = self.cx.write(state.heap, at, row);
        }
        Some(array)
    }

    /// Making the rows is a loop of its own, and is unrolled as far as the others.
    fn limit_rows(&mut self, length: Term, state: &mut State) -> Option<i64> {
        let (super::Loops::Paper { nd } | super::Loops::Unroll { nd, .. }) = self.options.loops
        else {
            return self.without_loops(|executor| executor.limit_rows(length, state));
        };
        let fits = self.cx.terms.compare_with(Comparison::Le, length, nd.into());
        let (short, long) = self.fork(state.clone(), fits);
        long.iter().for_each(|long| self.exceed(long));
        *state = short?;
        Some(nd.into())
    }

    /// Applies `leaf` to each value that a term chooses among, if they are few.
    pub(super) fn for_each_choice(
        &mut self,
        term: Term,
        depth: u32,
        leaf: &mut impl FnMut(&mut Self, Term) -> Term,
    ) -> Term {
        let args = self.cx.terms[term].args.clone();
        match self.cx.terms[term].op {
            Op::Named(_) => self.for_each_choice(args[0], depth, leaf),
            Op::Ite if depth > 0 => {
                let below =
                    if self.cx.terms[term].constant_leaves == 0 { depth / 2 } else { depth - 1 };
                let [then, otherwise] =
                    [args[1], args[2]].map(|branch| self.for_each_choice(branch, below, leaf));
                self.cx.terms.ite(args[0], then, otherwise)
            }
            _ => leaf(self, term),
        }
    }

    pub(super) fn is_caught_by(&mut self, class: Term, ty: &Type) -> Term {
        match ty.is_class("java.lang.Throwable") {
            true => self.cx.terms.bool(true),
            false => self.for_each_choice(class, 12, &mut |it, class| it.cx.is_subclass(class, ty)),
        }
    }

    pub(super) fn predicate(&mut self, key: &str, name: &str, args: &[Term]) -> Term {
        let answer = self.cx.construct(key, name, Range::new(0, 1), args);
        self.cx.typed(answer, &Type::Boolean)
    }

    /// Whether an object that is not null, of a declared type, is an instance of another.
    pub(super) fn fits(&mut self, object: Term, declared: &Type, ty: &Type, state: &State) -> Term {
        if self.program.is_subtype(declared, ty) == Some(true) {
            return self.cx.terms.bool(true);
        }
        let class = self.class_of(object, declared, state);
        self.for_each_choice(class, 12, &mut |executor, class| executor.cx.test_class(class, ty))
    }

    /// The class of an object that is not null.
    pub(super) fn class_of(&mut self, object: Term, declared: &Type, state: &State) -> Term {
        if has_one_class(self.program, declared) {
            return self.cx.class_id(declared);
        }
        self.for_each_choice(object, 4, &mut |executor, object| {
            let terms = &executor.cx.terms;
            let known = match terms[object].op {
                Op::Const(id) => executor.cx.string_with_id(id).map(|_| Type::string()),
                Op::Apply(symbol) => match &terms.symbol(symbol).meaning {
                    Meaning::Boxed(primitive) => primitive.boxed(),
                    _ => None,
                },
                _ => None,
            };
            match known {
                Some(ty) => executor.cx.class_id(&ty),
                None => executor.attribute(Cell::Class, object, state),
            }
        })
    }

    pub(super) fn boxed(&mut self, value: Term, primitive: &Type) -> Term {
        let (key, name) = (format!("box {primitive}"), format!("boxed_{primitive}"));
        let made = self.cx.function(Meaning::Boxed(primitive.clone()), &key, &name, MADE, &[value]);
        // `valueOf` caches the boxes of these values, so their identity is exact.
        let is_cached = primitive.range().is_some() && self.cx.terms[value].range.within(CACHED);
        if !is_cached && *primitive != Type::Boolean {
            self.note_computed(made);
        }
        made
    }

    /// Records a string or a box that was computed. Computed twice it is one term, but may be two
    /// objects.
    pub(super) fn note_computed(&mut self, value: Term) {
        if !self.computed.insert(value) {
            self.cx.assumptions.insert(Assumption::ValuesHaveNoIdentity);
        }
    }

    pub(super) fn unboxed(&mut self, reference: Term, primitive: &Type) -> Term {
        let (boxed, sort) = (Meaning::Boxed(primitive.clone()), real::number_sort_of(primitive));
        let number = self.for_each_choice(reference, 16, &mut |executor, reference| {
            let cx = &mut executor.cx;
            match cx.terms[reference].op {
                Op::Apply(symbol) if cx.terms.symbol(symbol).meaning == boxed => {
                    cx.terms[reference].args[0]
                }
                _ => {
                    let key = format!("{UNBOXED} {primitive}");
                    let symbol = cx.input_symbol(&key, UNBOXED.to_owned(), primitive, sort);
                    cx.terms.apply(symbol, &[reference])
                }
            }
        });
        self.cx.typed(number, primitive)
    }

    pub(super) fn check(&mut self, stmt: &Stmt, check: &Check, state: State) -> Option<State> {
        let (operands, holds) = match check {
            Check::NonNull(value) | Check::NonZero(value) => {
                let term = self.expression(value, &state)?;
                (vec![], self.cx.terms.compare_with(Comparison::Ne, term, 0))
            }
            Check::Size(length) => {
                let length = self.expression(length, &state)?;
                (vec![length], self.cx.terms.compare_with(Comparison::Ge, length, 0))
            }
            Check::Index { array, index } => {
                let (array, index) =
                    (self.expression(array, &state)?, self.expression(index, &state)?);
                let length = self.attribute(Cell::Length, array, &state);
                (vec![index, length], self.is_index(index, length))
            }
            Check::Cast(value, ty) => {
                let object = self.expression(value, &state)?;
                let fits = self.fits(object, &value.ty, ty, &state);
                (vec![object], self.is_null_or(object, fits))
            }
            Check::Store { array, value } => self.check_store(array, value, &state)?,
        };
        let site = match check {
            Check::NonNull(value) if self.try_depth > 0 => self.null_site(stmt, value),
            Check::Cast(_, ty) => format!("{ty:?}"),
            _ => String::new(),
        };
        self.require(holds, check.exception(), &site, &operands, state)
    }

    fn check_store(
        &mut self,
        array: &Expr,
        value: &Expr,
        state: &State,
    ) -> Option<(Vec<Term>, Term)> {
        let (target, object) = (self.expression(array, state)?, self.expression(value, state)?);
        let class = self.attribute(Cell::Class, target, state);
        let own = self.cx.terms.value(class).and_then(|id| self.cx.class_with_id(id));
        let fits = match own.and_then(Type::element).cloned() {
            Some(element) => self.fits(object, &value.ty, &element, state),
            None => {
                let stored = self.attribute(Cell::Class, object, state);
                self.predicate("storable", "can_store", &[class, stored])
            }
        };
        Some((vec![object], self.is_null_or(object, fits)))
    }

    fn is_null_or(&mut self, object: Term, condition: Term) -> Term {
        let is_null = self.cx.terms.compare_with(Comparison::Eq, object, NULL);
        self.cx.terms.or(is_null, condition)
    }

    pub(super) fn is_index(&mut self, index: Term, length: Term) -> Term {
        let from_zero = self.cx.terms.compare_with(Comparison::Ge, index, 0);
        let below_length = self.cx.terms.compare(Comparison::Lt, index, length);
        self.cx.terms.and(from_zero, below_length)
    }
}
