//! Expressions. `None` means that one has no model, and that its path has been dropped.

use super::{Executor, State};
use crate::ir::{
    BinaryOp, CallGraph, Comparison, Expr, ExprKind, Literal, MethodId, Place, Program, Type,
    UnaryOp, library, walk,
};
use crate::symbolic::context::NULL;
use crate::symbolic::heap::{Cell, Location};
use crate::term::{Op, Sort, Term, real};

/// Facts relate the operands of this many comparisons of floating-point numbers.
const MOST_COMPARED: usize = 16;

/// Whether a variable can hold a string, a box or their like, whose identity the terms do not track.
pub(super) fn may_hold_value(ty: &Type) -> bool {
    matches!(ty, Type::Class(name) if library::may_hold_computed(name))
}

/// Whether these methods, or any that they lead to, use `==` on what may be strings or boxes.
pub fn compares_identities(program: &Program, methods: &[MethodId]) -> bool {
    let mut is_found = false;
    for method in CallGraph::reachable_from(program, methods.iter().copied()) {
        walk(program.method(method).body.as_deref().unwrap_or_default(), &mut |stmt| {
            stmt.walk_expressions(&mut |expr| {
                if let ExprKind::Compare(_, a, b) = &expr.kind {
                    is_found |= may_hold_value(&a.ty) && may_hold_value(&b.ty);
                }
            });
        });
    }
    is_found
}

impl Executor<'_, '_> {
    /// An operation of the source. The paper's models keep it as written.
    pub(super) fn operation(&mut self, op: Op, sort: Sort, args: &[Term]) -> Term {
        match self.follows_paper() {
            true => self.cx.terms.verbatim(op, sort, args),
            false => self.cx.terms.build(op, sort, args),
        }
    }

    pub(super) fn expressions(&mut self, exprs: &[Expr], state: &State) -> Option<Vec<Term>> {
        exprs.iter().map(|expr| self.expression(expr, state)).collect()
    }

    pub(super) fn expression(&mut self, expr: &Expr, state: &State) -> Option<Term> {
        let value = self.evaluate(expr, state);
        let value =
            if self.modular.is_survey() { self.surveyed_value(expr, value) } else { value }?;
        if let Some(watch) = self.options.watch.filter(|watch| std::ptr::eq(watch.own, expr)) {
            let other = self.evaluate(watch.other, state)?;
            let differs = self.cx.terms.differ(value, other);
            let (here, differs_here) =
                (self.paths.term(state.path), self.path_with(state, differs));
            self.run.watch_reached = self.cx.terms.or(self.run.watch_reached, here);
            self.run.watch_differs = self.cx.terms.or(self.run.watch_differs, differs_here);
        }
        Some(value)
    }

    fn evaluate(&mut self, expr: &Expr, state: &State) -> Option<Term> {
        let sort = real::sort_of(&expr.ty);
        Some(match &expr.kind {
            ExprKind::Literal(Literal::String(units)) => self.cx.string(units, true),
            ExprKind::Literal(literal) => {
                self.cx.terms.constant(sort, real::encode(literal).unwrap_or(NULL))
            }
            ExprKind::Read(Place::Local(id)) => {
                // javac lets a local be unassigned only where its value does not matter, as in
                // `false && x > 0`.
                state.locals[id.0 as usize].unwrap_or_else(|| self.zero(&expr.ty))
            }
            ExprKind::Read(place) => {
                let at = self.location(place, state)?;
                let number = self.cx.read(state.heap, at);
                place.field().into_iter().for_each(|field| self.note_class(field, number));
                let number = self.own_copy(number);
                self.cx.typed(number, &expr.ty)
            }
            ExprKind::Length(array) => {
                let array = self.expression(array, state)?;
                self.attribute(Cell::Length, array, state)
            }
            ExprKind::Unary(op, operand) => {
                let operand = self.expression(operand, state)?;
                self.unary(*op, &expr.ty, operand)
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (self.expression(left, state)?, self.expression(right, state)?);
                self.binary(*op, &expr.ty, left, right)
            }
            ExprKind::Compare(op, left, right) => self.comparison(*op, left, right, state)?,
            ExprKind::Convert(operand) => {
                let value = self.expression(operand, state)?;
                self.convert(value, &operand.ty, &expr.ty)
            }
            ExprKind::Choose { condition, then, otherwise } => {
                let condition = self.expression(condition, state)?;
                let branches = [self.expression(then, state)?, self.expression(otherwise, state)?];
                self.operation(Op::Ite, sort, &[condition, branches[0], branches[1]])
            }
            ExprKind::InstanceOf(operand, ty) => {
                let object = self.expression(operand, state)?;
                let fits = self.fits(object, &operand.ty, ty, state);
                let exists = self.cx.terms.compare_with(Comparison::Ne, object, NULL);
                self.cx.terms.and(exists, fits)
            }
            ExprKind::Box(operand) => {
                let value = self.expression(operand, state)?;
                self.boxed(value, &expr.ty.unboxed().unwrap_or(operand.ty.clone()))
            }
            ExprKind::Unbox(operand) => {
                let reference = self.expression(operand, state)?;
                self.unboxed(reference, &expr.ty)
            }
            ExprKind::Ordinal(operand) => {
                let constant = self.expression(operand, state)?;
                let is_made =
                    self.cx.baselines.is_some() && self.cx.terms[constant].range.hi > NULL;
                let Some(ids) = self.cx.enum_ids(&operand.ty).filter(|_| is_made) else {
                    self.block_at(state, "the ordinal of this enum constant");
                    return None;
                };
                self.cx.terms.scale(constant, 1, -ids.lo)
            }
        })
    }

    pub(super) fn location(&mut self, place: &Place, state: &State) -> Option<Location> {
        place.field().into_iter().for_each(|field| self.use_field(field));
        Some(match place {
            Place::Local(_) => return None,
            Place::Static(field) => {
                let null = self.cx.terms.int(NULL);
                self.cx.location(Cell::Field(*field), null)
            }
            Place::Field(object, field) => {
                let object = self.expression(object, state)?;
                self.cx.location(Cell::Field(*field), object)
            }
            Place::Element { array, index } => Location {
                cell: Cell::elements_of(&array.ty),
                object: self.expression(array, state)?,
                index: self.expression(index, state)?,
            },
        })
    }

    fn unary(&mut self, op: UnaryOp, ty: &Type, operand: Term) -> Term {
        let constant = match op {
            UnaryOp::Not if *ty == Type::Boolean => return self.cx.terms.not(operand),
            UnaryOp::Negate if real::is_real(ty) => {
                return real::negate(&mut self.cx.terms, operand);
            }
            UnaryOp::Negate => 0,
            UnaryOp::Not => -1,
        };
        let negation = Op::Sum { coefficients: [-1].into_iter().collect(), constant };
        self.operation(negation, real::sort_of(ty), &[operand])
    }

    fn binary(&mut self, op: BinaryOp, ty: &Type, left: Term, right: Term) -> Term {
        match (ty, op) {
            (Type::Float | Type::Double, _) => {
                real::binary(&mut self.cx.terms, op, ty, left, right)
            }
            (Type::Boolean, BinaryOp::And) => self.operation(Op::And, Sort::Bool, &[left, right]),
            (Type::Boolean, BinaryOp::Or) => {
                let negated = [left, right].map(|operand| self.cx.terms.not(operand));
                let neither = self.operation(Op::And, Sort::Bool, &negated);
                self.cx.terms.not(neither)
            }
            (Type::Boolean, _) => {
                self.operation(Op::Compare(Comparison::Ne), Sort::Bool, &[left, right])
            }
            _ => self.operation(Op::Binary(op), real::sort_of(ty), &[left, right]),
        }
    }

    fn comparison(
        &mut self,
        op: Comparison,
        left: &Expr,
        right: &Expr,
        state: &State,
    ) -> Option<Term> {
        let (a, b) = (self.expression(left, state)?, self.expression(right, state)?);
        if real::is_real(&left.ty) {
            let compared = &mut self.cx.compared_reals;
            if compared.len() < MOST_COMPARED && !compared.contains(&[a, b]) {
                compared.push([a, b]);
            }
            return Some(real::compare(&mut self.cx.terms, op, a, b));
        }
        let is_exact = |term| self.cx.has_exact_identity(term);
        // `this` and what the run allocates are never strings or boxes.
        let is_no_value = |term| matches!(self.cx.known_value(term), Some(..=1));
        if may_hold_value(&left.ty)
            && may_hold_value(&right.ty)
            && !(is_exact(a) && is_exact(b) || is_no_value(a) || is_no_value(b))
        {
            self.block_at(state, "`==` on what may be a computed string or box");
            return None;
        }
        // Each row of a table has an id of its own, though two rows may be one array.
        if left.ty.is_reference()
            && (self.cx.may_be_table(a) || self.cx.may_be_table(b))
            && !(is_no_value(a) || is_no_value(b))
        {
            self.block_at(state, "`==` on a constant array");
            return None;
        }
        Some(self.operation(Op::Compare(op), Sort::Bool, &[a, b]))
    }

    pub(super) fn convert(&mut self, value: Term, from: &Type, to: &Type) -> Term {
        let (bits, signed) = match to {
            _ if from == to || !to.is_primitive() || *to == Type::Boolean => return value,
            _ if real::is_real(from) || real::is_real(to) => {
                return real::convert(&mut self.cx.terms, from, to, value);
            }
            Type::Byte => (8, true),
            Type::Short => (16, true),
            Type::Char => (16, false),
            Type::Int if *from != Type::Long => return value,
            _ => (32, true),
        };
        self.operation(Op::Cast { bits, signed }, real::sort_of(to), &[value])
    }
}
