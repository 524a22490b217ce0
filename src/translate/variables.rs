//! Reads and writes of variables, with their checks in the order of JLS 15.10.4 and 15.26.

use super::order::Pending;
use super::*;
use crate::typing::tree::{self, Assignment, Variable};

impl Translator<'_> {
    pub(super) fn read_variable(&mut self, variable: &Variable, ty: &Type, span: Span) -> Expr {
        let pending = self.pending_operands(variable);
        let operands = self.settle(pending);
        self.check_access(variable, &operands, span);
        self.load(variable, operands, ty, span)
    }

    /// The assignment's value, unless it is not needed.
    pub(super) fn assignment(
        &mut self,
        target: &Variable,
        value: &tree::Expr,
        form: Assignment,
        result: Option<&Type>,
        span: Span,
    ) -> Option<Expr> {
        let pending = self.pending_operands(target);
        let mut old = None;
        if form != Assignment::Simple {
            let operands = self.settle(pending);
            self.check_access(target, &operands, span);
            let pending = self.keep(&operands, span);
            let mut current = self.load(target, operands, &self.declared_type(target), span);
            if form == Assignment::Postfix && result.is_some() {
                current = old.insert(self.saved(current, span)).clone();
            }
            self.currents.push(current);
            let new =
                self.store(target, pending, value, form, result.filter(|_| old.is_none()), span);
            self.currents.pop();
            return old.or(new);
        }
        self.store(target, pending, value, form, result, span)
    }

    fn store(
        &mut self,
        target: &Variable,
        pending: Vec<Pending>,
        typed: &tree::Expr,
        form: Assignment,
        result: Option<&Type>,
        span: Span,
    ) -> Option<Expr> {
        if let Variable::Local(local) = target {
            self.store_local(*local, typed, false, span);
            return result.map(|_| self.read(*local));
        }
        let mut value = match target {
            // The value is evaluated before the class's initialiser runs, since that may change
            // what it reads.
            Variable::Static(field) => {
                let value = self.pending(typed);
                self.use_class(self.index.field(*field).class, span);
                self.settle(vec![value]).remove(0)
            }
            _ => self.value(typed),
        };
        let mut operands = self.settle(pending);
        if let Variable::Unseen(name, reached_from) = target {
            operands.push(value);
            let code = Unseen::other(format!("a write of {name}"));
            return self.unseen(&code, reached_from.iter().chain([typed]), operands, result, span);
        }
        if form == Assignment::Simple {
            self.check_access(target, &operands, span);
        }
        if let Variable::Element { .. } = target
            && let Some(array) = operands.first()
            && !array.ty.has_no_subtypes()
            && value.ty != Type::Null
        {
            self.emit(
                StmtKind::Check(Check::Store { array: array.clone(), value: value.clone() }),
                span,
            );
        }
        if result.is_some() {
            value = self.saved(value, span);
        }
        let stored = result.map(|_| value.clone());
        if let Some(place) = place(target, operands) {
            self.emit(StmtKind::Assign { place, value, declares: false }, span);
        }
        stored
    }

    /// A call or a new array goes straight into the local.
    pub(super) fn store_local(
        &mut self,
        local: LocalId,
        value: &tree::Expr,
        declares: bool,
        span: Span,
    ) {
        let (known, value) = (self.locals.len(), self.value(value));
        let newest = LocalId(self.locals.len().saturating_sub(1) as u32);
        let is_newest = self.locals.len() > known
            && value == self.read(newest)
            && value.ty == self.read(local).ty;
        match self.out.last_mut().map(|last| &mut last.kind) {
            Some(
                StmtKind::NewArray { target, .. }
                | StmtKind::Call { target: Some(target), .. }
                | StmtKind::Library { target: Some(target), .. }
                | StmtKind::Unseen { target: Some(target), .. },
            ) if is_newest && *target == newest => {
                *target = local;
                self.locals.pop();
                self.non_null.remove(&newest);
            }
            _ => self.assign(local, value, declares, span),
        }
    }

    fn pending_operands(&mut self, variable: &Variable) -> Vec<Pending> {
        match variable {
            Variable::Local(_) | Variable::Static(_) => Vec::new(),
            Variable::Field(object, _) => vec![self.pending(object)],
            Variable::Element { array, index } => vec![self.pending(array), self.pending(index)],
            Variable::Unseen(_, operands) => {
                operands.iter().map(|operand| self.pending(operand)).collect()
            }
        }
    }

    fn check_access(&mut self, variable: &Variable, operands: &[Expr], span: Span) {
        match (variable, operands) {
            (Variable::Static(field), _) => self.use_class(self.index.field(*field).class, span),
            (Variable::Field(..), [object]) => self.check_non_null(object, span),
            (Variable::Element { .. }, [array, index]) => {
                self.check_non_null(array, span);
                self.emit(
                    StmtKind::Check(Check::Index { array: array.clone(), index: index.clone() }),
                    span,
                );
            }
            _ => {}
        }
    }

    fn load(&mut self, variable: &Variable, operands: Vec<Expr>, ty: &Type, span: Span) -> Expr {
        if let Variable::Unseen(name, reached_from) = variable {
            let code = Unseen::other(name);
            return self
                .unseen(&code, reached_from.iter(), operands, Some(ty), span)
                .unwrap_or_else(null);
        }
        place(variable, operands)
            .map_or_else(null, |place| Expr { ty: ty.clone(), kind: ExprKind::Read(place) })
    }

    fn declared_type(&self, variable: &Variable) -> Type {
        match variable {
            Variable::Local(local) => self.read(*local).ty,
            Variable::Static(field) | Variable::Field(_, field) => {
                self.index.field(*field).ty.erased.clone()
            }
            Variable::Element { array, .. } => {
                array.ty.erased.element().cloned().unwrap_or(Type::Unknown)
            }
            Variable::Unseen(..) => Type::Unknown,
        }
    }
}

/// `None` for an unseen variable.
fn place(variable: &Variable, operands: Vec<Expr>) -> Option<Place> {
    let mut operands = operands.into_iter().map(Box::new);
    Some(match variable {
        Variable::Local(local) => Place::Local(*local),
        Variable::Static(field) => Place::Static(*field),
        Variable::Field(_, field) => Place::Field(operands.next()?, *field),
        Variable::Element { .. } => {
            Place::Element { array: operands.next()?, index: operands.next()? }
        }
        Variable::Unseen(..) => return None,
    })
}
