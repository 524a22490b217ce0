//! Expressions (JLS 15): each form is handed to the code that knows its rules.

use super::arguments::Invocation;
use super::names::Meaning;
use super::*;
use crate::ir::{Unseen, UnseenKind};
use crate::java::ast::ExprKind as Syntax;
use crate::typing::Origin;
use crate::typing::ty::Generic;

impl Checker<'_> {
    /// An expression that has a value.
    pub(super) fn value(&mut self, syntax: &ast::Expr) -> Checked<Expr> {
        self.value_for(syntax, None)
    }

    /// An expression converted as for an assignment to a variable of type `ty`.
    pub(super) fn assigned(&mut self, syntax: &ast::Expr, ty: &Ty) -> Checked<Expr> {
        let value = self.value_for(syntax, Some(ty).filter(|ty| !ty.is_unknown()))?;
        self.convert(value, ty)
    }

    pub(super) fn condition(&mut self, syntax: &ast::Expr) -> Checked<Expr> {
        self.assigned(syntax, &Type::Boolean.into())
    }

    pub(super) fn value_for(&mut self, syntax: &ast::Expr, wanted: Option<&Ty>) -> Checked<Expr> {
        match self.expression(syntax, wanted)? {
            value if value.ty.is_void() => error(syntax.span, "this call has no result"),
            value => Ok(value),
        }
    }

    /// `wanted` is the type that the value will be assigned to, which some forms depend on.
    pub(super) fn expression(&mut self, syntax: &ast::Expr, wanted: Option<&Ty>) -> Checked<Expr> {
        let span = syntax.span;
        let expr = match &syntax.kind {
            Syntax::Literal(value) => literal(value, span),
            Syntax::Name(_) | Syntax::Field { .. } => return self.variable(syntax, true),
            Syntax::This(None) => self.written_this(span)?,
            Syntax::This(Some(qualifier)) => self.qualified_this(qualifier)?,
            Syntax::Parenthesized(inner) => self.expression(inner, wanted)?,
            Syntax::Index { array, index } => self.element(array, index, span)?,
            Syntax::Call { target, type_arguments, name, arguments } => {
                let type_arguments = &self.type_arguments(type_arguments);
                let invocation = Invocation { arguments, type_arguments, target: wanted };
                self.call(target.as_deref(), name, &invocation, span)?
            }
            Syntax::New(new) => self.new_object(syntax, new, wanted)?,
            Syntax::NewArray { ty, lengths, elements } => {
                self.new_array(ty, lengths, elements.as_deref(), span)?
            }
            Syntax::ArrayLiteral(elements) => self.array_literal(elements, wanted, span)?,
            Syntax::Unary { op, operand, .. } => {
                let operand = self.value(operand)?;
                self.unary(*op, operand, span)?
            }
            Syntax::Step { op, operand, .. } => {
                let form = if op.is_prefix() { Assignment::Compound } else { Assignment::Postfix };
                let op = if op.is_increment() { ast::BinaryOp::Add } else { ast::BinaryOp::Sub };
                let target = self.variable(operand, false)?;
                if !target.ty.is_unknown() && target.ty.erased.numeric().is_none() {
                    return error(
                        span,
                        format!("cannot step a value of type {}", target.ty.erased),
                    );
                }
                self.update(target, op, Expr::int(1, span), form, span)?
            }
            Syntax::Binary { op, left, right, .. } => {
                self.binary_expression(*op, left, right, span)?
            }
            Syntax::Assign { op, target, value, .. } => {
                self.assignment(*op, target, value, span)?
            }
            Syntax::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], wanted, span)?
            }
            Syntax::Cast { ty, bounds, operand } => {
                let mut ty = self.resolve(ty);
                let is_function = matches!(
                    operand.without_parentheses().kind,
                    Syntax::Lambda { .. } | Syntax::MethodRef { .. }
                );
                let mut value = self.value_for(operand, Some(&ty).filter(|_| is_function))?;
                for bound in bounds {
                    let bound = self.resolve(bound);
                    value = self.cast(value, &bound)?;
                    ty.generic = Generic::Intersection;
                }
                Expr { span, ..self.cast(value, &ty)? }
            }
            Syntax::InstanceOf { operand, pattern } => self.instance_of(operand, pattern, span)?,
            Syntax::Switch(switch) => self.switch_expression(switch, wanted, span)?,
            Syntax::Lambda { parameters, body } => self.lambda(syntax, parameters, body, wanted),
            Syntax::MethodRef { target, name } => {
                self.method_reference(syntax, target, &name.name, wanted)?
            }
            Syntax::ClassLiteral(ty) => {
                let class = self.scope.resolve(ty).erased;
                let argument = class.boxed().or(class.is_reference().then(|| class.clone()));
                let ty = Ty::class(
                    "java.lang.Class".into(),
                    vec![argument.map_or(Ty::UNKNOWN, Ty::from)],
                );
                let code = Unseen::of(UnseenKind::ClassLiteral(class), String::new());
                Expr::unseen(code, Vec::new(), ty, span)
            }
            Syntax::Super(_) | Syntax::Type(_) | Syntax::ConstructorCall { .. } => {
                return error(span, "expected a value");
            }
        };
        self.record(syntax, &expr, None);
        Ok(expr)
    }

    /// A name, a field or an element. If `is_read`, a constant's value stands in its place.
    pub(super) fn variable(&mut self, syntax: &ast::Expr, is_read: bool) -> Checked<Expr> {
        let variable = match &syntax.kind {
            Syntax::Parenthesized(inner) => self.variable(inner, is_read)?,
            Syntax::Name(_) | Syntax::Field { .. } => {
                return match self.meaning(syntax, is_read)? {
                    Meaning::Value(value) => Ok(value),
                    Meaning::Type(_) | Meaning::Package(_) => self.undeclared(syntax),
                };
            }
            _ => return self.value(syntax),
        };
        self.record(syntax, &variable, None);
        Ok(variable)
    }

    pub(super) fn record(&mut self, syntax: &ast::Expr, expr: &Expr, variable: Option<Origin>) {
        if self.facts.is_none() {
            return;
        }
        let throws = match &unerased(expr).kind {
            ExprKind::Call(Callee::Given(method, _), _)
            | ExprKind::New(Callee::Given(method, _), _) => Some(self.throws(*method)),
            ExprKind::Call(Callee::Library(_), _) | ExprKind::New(Callee::Library(_), _) => {
                Some(Vec::new())
            }
            _ => None,
        };
        let compiled = self.compiled_calls.get(&syntax.span);
        let has_checked_arguments =
            compiled.map_or(throws.is_some(), |call| call.has_checked_arguments);
        let throws = throws.or_else(|| compiled?.throws.clone());
        let (ty, constant) = (expr.ty.erased.clone(), expr.constant().cloned());
        if let Some(slot) = self.facts.as_mut().and_then(|facts| facts.get_mut(syntax.id.index())) {
            *slot = Some(Fact { ty, constant, variable, throws, has_checked_arguments });
        }
    }

    fn element(&mut self, array: &ast::Expr, index: &ast::Expr, span: Span) -> Checked<Expr> {
        let (array, index) = (self.value(array)?, self.assigned(index, &Type::Int.into())?);
        let (ty, variable) = match array.ty.element() {
            Some(ty) => (ty, Variable::Element { array: Box::new(array), index: Box::new(index) }),
            None if array.ty.is_unknown() => {
                (Ty::UNKNOWN, Variable::Unseen("an element".into(), vec![array, index]))
            }
            None => return error(array.span, format!("{} is not an array", array.ty.erased)),
        };
        Ok(Expr::new(ty, ExprKind::Read(variable), span))
    }

    fn binary_expression(
        &mut self,
        op: ast::BinaryOp,
        left: &ast::Expr,
        right: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let first = self.value(left)?;
        let second = self.scoped(|checker| {
            if matches!(op, ast::BinaryOp::And | ast::BinaryOp::Or) {
                checker.introduce(left, op == ast::BinaryOp::And);
            }
            checker.value(right)
        })?;
        self.binary(op, first, second, span)
    }
}

pub(super) fn unerased(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Convert(Conversion::Unerase, inner) => inner,
        _ => expr,
    }
}

/// The variable that an expression reads, and its declared type.
pub(super) fn into_variable(expr: Expr) -> Checked<(Variable, Ty)> {
    match expr.kind {
        ExprKind::Read(variable) => Ok((variable, Ty { generic: Generic::None, ..expr.ty })),
        ExprKind::Convert(Conversion::Unerase, inner) => into_variable(*inner),
        ExprKind::After(..) => {
            unsupported(expr.span, "a write of a static field through an object")
        }
        _ => error(expr.span, "only a variable can be assigned"),
    }
}

fn literal(value: &ast::Literal, span: Span) -> Expr {
    let (value, ty) = match value {
        ast::Literal::Boolean(value) => (Literal::Boolean(*value), Type::Boolean),
        ast::Literal::Char(unit) => (Literal::Int(i32::from(*unit)), Type::Char),
        ast::Literal::Int(value) => (Literal::Int(*value), Type::Int),
        ast::Literal::Long(value) => (Literal::Long(*value), Type::Long),
        ast::Literal::Float(value) => (Literal::Float(*value), Type::Float),
        ast::Literal::Double(value) => (Literal::Double(*value), Type::Double),
        ast::Literal::String(units) => (Literal::String(units.clone()), Type::string()),
        ast::Literal::Null => (Literal::Null, Type::Null),
    };
    Expr::literal(value, ty, span)
}
