//! The conditional operator `?:` (JLS 15.25).

use super::*;
use crate::ir::Unseen;

impl Checker<'_> {
    pub(super) fn conditional(
        &mut self,
        test: &ast::Expr,
        [then, otherwise]: [&ast::Expr; 2],
        wanted: Option<&Ty>,
        span: Span,
    ) -> Checked<Expr> {
        let condition = self.condition(test)?;
        // The arms get the wanted type only where that is safe. Otherwise their own types decide
        // how each is promoted (JLS 15.25).
        let passed = wanted.filter(|ty| takes_each_arm(&ty.erased));
        let mut arm = |arm, outcome| {
            self.scoped(|checker| {
                checker.introduce(test, outcome);
                checker.value_for(arm, passed)
            })
        };
        let (mut yes, mut no) = (arm(then, true)?, arm(otherwise, false)?);
        let (own, passed) = match self.is_typed_by_context([&yes, &no], wanted) {
            true => (None, wanted),
            false => (self.conditional_type(&yes, &no), passed),
        };
        let ty = match (own, passed) {
            (Some(ty), _) => ty,
            (None, Some(wanted)) => wanted.clone(),
            (None, None) => {
                let describe = |arm: &Expr| match arm.ty.is_unknown() {
                    true => tokens(self.source, arm.span),
                    false => format!("{:?} {:?}", arm.ty.erased, arm.constant()),
                };
                let name = "a conditional of unknown type";
                let detail = format!("{} : {}", describe(&yes), describe(&no));
                let code = Unseen { detail, ..Unseen::other(name) };
                [yes, no] =
                    [yes, no].map(|arm| Expr::unseen(code.clone(), vec![arm], Ty::UNKNOWN, span));
                Ty::UNKNOWN
            }
        };
        let (yes, no) = (self.convert(yes, &ty)?, self.convert(no, &ty)?);
        if let (Some(outcome), Some(_), Some(_)) =
            (condition.constant(), yes.constant(), no.constant())
        {
            return Ok(Expr { span, ..if *outcome == Literal::Boolean(true) { yes } else { no } });
        }
        let [condition, then, otherwise] = [condition, yes, no].map(Box::new);
        Ok(Expr::new(ty, ExprKind::Choose { condition, then, otherwise }, span))
    }

    /// JLS 15.25.3: a reference conditional has the type that its context wants. That matters where
    /// its arms would otherwise be promoted, or cast to the type that generics give them.
    fn is_typed_by_context(&self, arms: [&Expr; 2], wanted: Option<&Ty>) -> bool {
        if arms.iter().all(|arm| arm.ty.erased.primitive().is_some()) {
            return arms[0].ty.erased != arms[1].ty.erased
                && arms.iter().any(|arm| self.has_variable_type(arm));
        }
        let is_plain =
            |arm: &&Expr| arm.ty.class_name().is_some() && arm.ty.erased.unboxed().is_none();
        let is_cast = |arm: &&Expr| matches!(arm.kind, ExprKind::Convert(Conversion::Unerase, _));
        wanted.is_some() && arms.iter().any(is_plain) && arms.iter().any(is_cast)
    }

    /// Whether the type is a type variable, at least before a generic method's are inferred.
    fn has_variable_type(&self, value: &Expr) -> bool {
        let is_inferred = match &unerased(value).kind {
            ExprKind::Call(Callee::Given(id, _), _) => {
                let method = self.index.method(*id);
                method.variables.iter().any(|(name, _)| method.returns.variable() == Some(name))
            }
            ExprKind::Call(Callee::Library(function), _) => function.returns_type_of_first(),
            ExprKind::Call(Callee::Unseen(_), _) => {
                self.compiled_calls.get(&value.span).is_some_and(|call| call.has_inferred_result)
            }
            ExprKind::After(_, last) => self.has_variable_type(last),
            _ => false,
        };
        is_inferred || value.ty.variable().is_some()
    }

    /// JLS 15.25. `None` if it depends on a type that is unknown.
    fn conditional_type(&self, one: &Expr, other: &Expr) -> Option<Ty> {
        let (first, second) = (&one.ty.erased, &other.ty.erased);
        let is_plain = |ty: &Type| ty.is_reference() && ty.unboxed().is_none() && *ty != Type::Null;
        let may_narrow = |small: &Type, constant| {
            small.primitive().is_some_and(|ty| ty.is_small())
                && self.may_be_small_constant(constant)
        };
        if one.ty.is_unknown()
            || other.ty.is_unknown()
            || may_narrow(first, other)
            || may_narrow(second, one)
        {
            return None;
        }
        if first == second || is_plain(first) || is_plain(second) {
            return Some(self.common_supertype(&one.ty, &other.ty));
        }
        let fits = |constant: &Expr, ty: &Type| {
            constant.ty.erased == Type::Int && super::conversions::narrows(constant, ty)
        };
        Some(match (first.primitive(), second.primitive()) {
            (Some(Type::Boolean), Some(Type::Boolean)) => Type::Boolean.into(),
            (Some(first), Some(second)) if first != Type::Boolean && second != Type::Boolean => {
                match (first, second) {
                    (first, second) if first == second || fits(other, &first) => first,
                    (_, second) if fits(one, &second) => second,
                    (Type::Byte, Type::Short) | (Type::Short, Type::Byte) => Type::Short,
                    (first, second) => first.promoted_with(&second),
                }
                .into()
            }
            _ => self.common_supertype(&one.ty, &other.ty),
        })
    }
}

/// Whether a conditional that is assigned to this type gives what its chosen arm alone would,
/// whatever the types of its arms are.
fn takes_each_arm(ty: &Type) -> bool {
    let takes_numbers =
        ["java.lang.Object", "java.lang.Number", "java.lang.Comparable", "java.io.Serializable"];
    match ty {
        Type::Float | Type::Double => false,
        Type::Class(name) => ty.unboxed().is_none() && !takes_numbers.contains(&&**name),
        _ => true,
    }
}
