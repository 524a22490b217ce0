//! Pattern matching (JLS 14.30), and the scope of pattern variables (JLS 6.3.1).

use super::inference::Inference;
use super::*;
use crate::ir::{BinaryOp, Comparison, OBJECT, Unseen, UnseenKind};
use crate::java::ast::{ExprKind as Syntax, PatternKind};
use crate::typing::ty::Generic;
use crate::typing::{Bindings, FieldOrigin, MethodOrigin, Signature};

const THROWABLE: &str = "java.lang.Throwable";

impl Checker<'_> {
    pub(super) fn instance_of(
        &mut self,
        operand: &ast::Expr,
        pattern: &ast::Pattern,
        span: Span,
    ) -> Checked<Expr> {
        let value = self.value(operand)?;
        Ok(Expr { span, ..self.matches(value, pattern)? })
    }

    /// Whether a value is not null and matches. If so, the pattern's variables are set.
    pub(super) fn matches(&mut self, value: Expr, pattern: &ast::Pattern) -> Checked<Expr> {
        let (span, mut ty) = (pattern.span, self.resolve(&pattern.ty));
        if value.ty.erased.is_primitive() || !ty.erased.is_reference() {
            return error(span, "a type test needs a reference and a reference type");
        }
        let binding = match &pattern.kind {
            PatternKind::Variable(name) => {
                name.as_ref().map(|name| self.pattern_variable(name, &ty))
            }
            PatternKind::Record(_) => {
                ty = self.record_type(ty, &value.ty);
                Some(self.new_local("#record".into(), ty.clone()))
            }
        };
        let value = Box::new(self.convert(value, &Ty::object())?);
        let mut test = Expr::new(
            Type::Boolean,
            ExprKind::InstanceOf { value, ty: ty.erased.clone(), binding },
            span,
        );
        if let (PatternKind::Record(components), Some(record)) = (&pattern.kind, binding) {
            let names = self.component_names(&ty);
            if names.as_ref().is_some_and(|names| names.len() != components.len()) {
                return error(span, format!("{} has other components", ty.erased));
            }
            for (position, component) in components.iter().enumerate() {
                let name = names.as_ref().map(|names| &names[position]);
                let (read, value) = self.component(record, position, name, component.span)?;
                let matches = self.component_matches(value, component)?.after(Some(read));
                test = connected(BinaryOp::And, test, matches);
            }
        }
        Ok(test)
    }

    /// Inside a record pattern, one that covers the component's type matches null too.
    fn component_matches(&mut self, value: Expr, pattern: &ast::Pattern) -> Checked<Expr> {
        let PatternKind::Variable(name) = &pattern.kind else {
            return self.matches(value, pattern);
        };
        let (span, written) = (pattern.span, self.scope.resolve(&pattern.ty));
        let is_total = match written.is_unknown() || written.erased.is_primitive() {
            true => Some(true),
            false if written.erased.is_class(OBJECT) => Some(true),
            false => self.fits(&value.ty, &written.erased),
        };
        if is_total == Some(true) {
            let ty = if written.is_unknown() { value.ty.clone() } else { written };
            let value = self.convert(value, &ty)?;
            let set = match name {
                Some(name) => {
                    Stmt { kind: StmtKind::Declare(self.pattern_variable(name, &ty), value), span }
                }
                None => value.statement(),
            };
            return Ok(Expr::literal(Literal::Boolean(true), Type::Boolean, span).after(Some(set)));
        }
        let own = self.new_local("#component".into(), Ty::object());
        let value = self.convert(value, &Ty::object())?;
        let mut test = self.matches(self.read(own, span), pattern)?;
        if is_total.is_none() {
            let code = Unseen::other("whether a pattern matches a null component of unknown type");
            let code = Unseen { detail: written.spelling(), ..code };
            let variable = name.as_ref().and_then(|name| self.patterns.get(&name.span));
            let set = variable.map(|id| Expr::null(span).stored_in(Variable::Local(*id)));
            let is_null =
                self.compare(Comparison::Eq, self.read(own, span), Expr::null(span), span)?;
            let covers = Expr::unseen(code, Vec::new(), Type::Boolean, span).after(set);
            test = connected(BinaryOp::Or, test, connected(BinaryOp::And, is_null, covers));
        }
        Ok(test.after(Some(Stmt { kind: StmtKind::Declare(own, value), span })))
    }

    /// The statement that calls a component's accessor, and the value after it.
    fn component(
        &mut self,
        record: LocalId,
        position: usize,
        name: Option<&Name>,
        span: Span,
    ) -> Checked<(Stmt, Expr)> {
        let object = self.read(record, span);
        let call = match name {
            Some(name) => self.invoke(object, name, Vec::new(), span)?,
            None => {
                let name = format!("component {} of {}", position + 1, object.ty.erased);
                Expr::opaque(&name, vec![object], Ty::UNKNOWN, span)
            }
        };
        let (here, call) = (call.ty.clone(), conversions::erased(call));
        let cannot_throw = matches!(call.kind, ExprKind::Call(Callee::Given(id, _), _)
            if matches!(self.index.method(id).origin, MethodOrigin::Accessor(_)));
        let local = self.new_local("#accessed".into(), call.ty.clone());
        let read = call.stored_in(Variable::Local(local));
        let value = self.unerase(self.read(local, span), here);
        if cannot_throw {
            return Ok((read, value));
        }
        let exception = self.new_local("#thrown".into(), Type::class(THROWABLE).into());
        let body = vec![no_match(vec![self.read(exception, span)], span)];
        let catches = vec![Catch { classes: vec![THROWABLE.into()], exception, body }];
        Ok((
            Stmt { kind: StmtKind::Try { body: vec![read], catches, finally: Vec::new() }, span },
            value,
        ))
    }

    /// `None` for a record of which nothing is known.
    fn component_names(&self, record: &Ty) -> Option<Vec<Name>> {
        let Some(class) = self.index.class_of(record) else {
            return self.index.compiled.class(record.class_name()?)?.components.clone();
        };
        let fields = self.index.class(class).fields.iter().map(|id| self.index.field(*id));
        Some(
            fields
                .filter(|it| it.origin == FieldOrigin::Component)
                .map(|it| it.name.clone())
                .collect(),
        )
    }

    /// JLS 18.5.5: a record pattern without type arguments takes them from the value.
    fn record_type(&self, written: Ty, value: &Ty) -> Ty {
        let variables = self.variables_of(&written);
        let Some(class) = written
            .class_name()
            .filter(|_| written.generic == Generic::None && !variables.is_empty())
        else {
            return written;
        };
        let own = |bindings: &Bindings| {
            Ty::class(class.clone(), bindings.iter().map(|(_, ty)| ty.clone()).collect())
        };
        if value.generic == Generic::None && !value.is_unknown() {
            let bound = |(name, ty): &(Name, Ty)| (name.clone(), Ty::from(ty.erased.clone()));
            return own(&variables.iter().map(bound).collect());
        }
        let signature = Signature {
            returns: own(&variables),
            variables,
            has_linked_variables: false,
            parameters: Vec::new(),
            is_variadic: false,
        };
        let mut inference = Inference::new(self, &signature);
        inference.add_target(value);
        own(&inference.solve())
    }

    /// It comes into scope where the pattern is known to have matched.
    fn pattern_variable(&mut self, name: &ast::Ident, ty: &Ty) -> LocalId {
        let local = self.scoped(|checker| checker.declare(name, ty.clone(), false));
        self.patterns.insert(name.span, local);
        local
    }

    /// Brings into scope the pattern variables that are bound when `condition` is `outcome`.
    pub(super) fn introduce(&mut self, condition: &ast::Expr, outcome: bool) {
        match (&condition.kind, outcome) {
            _ if self.patterns.is_empty() => {}
            (Syntax::Parenthesized(inner), _) => self.introduce(inner, outcome),
            (Syntax::Unary { op: ast::UnaryOp::Not, operand, .. }, _) => {
                self.introduce(operand, !outcome)
            }
            (Syntax::Binary { op: ast::BinaryOp::And, left, right, .. }, true)
            | (Syntax::Binary { op: ast::BinaryOp::Or, left, right, .. }, false) => {
                self.introduce(left, outcome);
                self.introduce(right, outcome);
            }
            (Syntax::InstanceOf { pattern, .. }, true) => self.introduce_bindings(pattern),
            _ => {}
        }
    }

    pub(super) fn introduce_bindings(&mut self, pattern: &ast::Pattern) {
        for name in pattern.bindings() {
            self.visible.extend(self.patterns.get(&name.span));
        }
    }
}

/// `&&` or `||`.
pub(super) fn connected(op: BinaryOp, left: Expr, right: Expr) -> Expr {
    let span = left.span;
    Expr::new(Type::Boolean, ExprKind::ShortCircuit(op, Box::new(left), Box::new(right)), span)
}

/// `throw new MatchException(...)`, with the exception of an accessor if that is the cause.
pub(super) fn no_match(cause: Vec<Expr>, span: Span) -> Stmt {
    let class = "java.lang.MatchException";
    let code = Unseen::of(UnseenKind::New(class.into()), "as javac makes it".into());
    Stmt { kind: StmtKind::Throw(Expr::unseen(code, cause, Type::class(class), span)), span }
}
