//! Assignments, and the operators that update a variable (JLS 15.14.2, 15.26).

use super::expressions::into_variable;
use super::*;

impl Checker<'_> {
    pub(super) fn assignment(
        &mut self,
        op: Option<ast::BinaryOp>,
        target: &ast::Expr,
        value: &ast::Expr,
        span: Span,
    ) -> Checked<Expr> {
        let target = self.variable(target, false)?;
        if let Some(op) = op {
            let value = self.value(value)?;
            return self.update(target, op, value, Assignment::Compound, span);
        }
        let value = self.assigned(value, &target.ty)?;
        let (ty, (target, declared)) = (target.ty.clone(), into_variable(target)?);
        let value = Box::new(self.for_variable(&target, value));
        let assign = ExprKind::Assign { target, value, form: Assignment::Simple };
        Ok(self.unerase(Expr::new(declared, assign, span), ty))
    }

    /// A local of unknown type may widen, narrow or box the value that it is given.
    fn for_variable(&self, variable: &Variable, value: Expr) -> Expr {
        match variable {
            Variable::Local(id) if self.local(*id).ty.is_unknown() => {
                let (name, span) = (&self.local(*id).name, value.span);
                Expr::opaque(
                    &format!("a conversion to the unknown type of `{name}`"),
                    vec![value],
                    Ty::UNKNOWN,
                    span,
                )
            }
            _ => value,
        }
    }

    /// JLS 15.26.2: `target = (T) (target op operand)`, with the target evaluated once.
    pub(super) fn update(
        &mut self,
        target: Expr,
        op: ast::BinaryOp,
        operand: Expr,
        form: Assignment,
        span: Span,
    ) -> Checked<Expr> {
        let (ty, (target, declared)) = (target.ty.clone(), into_variable(target)?);
        if matches!(target, Variable::Unseen(..)) && !ty.is_unknown() {
            // The core language gives an unseen variable no type.
            let target = Expr::new(Ty::UNKNOWN, ExprKind::Read(target), span);
            let value = self.update(target, op, operand, form, span)?;
            return self.convert(value, &ty);
        }
        let current =
            self.unerase(Expr::new(declared.clone(), ExprKind::Current, span), ty.clone());
        let mut value = self.binary(op, current, operand, span)?;
        if let Some(primitive) = ty.erased.unboxed() {
            value = self.cast(value, &primitive.into())?;
        }
        let value = Box::new(match ty.is_unknown() {
            true => self.for_variable(&target, value),
            false => self.cast(value, &ty)?,
        });
        Ok(self.unerase(Expr::new(declared, ExprKind::Assign { target, value, form }, span), ty))
    }
}
