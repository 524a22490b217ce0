//! What Lombok adds to the code of a method or a field.

use super::*;
use crate::ir::{Comparison, Type};
use crate::typing::lombok::Feature;

impl Checker<'_> {
    /// `@NonNull` on a parameter. The configuration decides what is thrown, if anything.
    pub(super) fn generated_null_check(
        &self,
        parameter: &ast::Parameter,
        local: LocalId,
    ) -> Option<Stmt> {
        let span = parameter.name.span;
        let value = self.read(local, span);
        if !self.index.asks_for(self.scope.class, &parameter.modifiers, Feature::NullCheck)
            || !value.ty.erased.is_reference()
        {
            return None;
        }
        let is_null =
            ExprKind::Compare(Comparison::Eq, Box::new(value), Box::new(Expr::null(span)));
        let name = format!("Lombok's check that `{}` is not null", parameter.name.name);
        let then = vec![Expr::opaque(&name, Vec::new(), Ty::void(), span).statement()];
        let condition = Expr::new(Type::Boolean, is_null, span);
        Some(Stmt { kind: StmtKind::If { condition, then, otherwise: Vec::new() }, span })
    }

    pub(super) fn refuse_cleanup(&self, modifiers: &ast::Modifiers, span: Span) -> Checked<()> {
        match self.index.asks_for(self.scope.class, modifiers, Feature::Cleanup) {
            true => unsupported(span, "Lombok's `@Cleanup`"),
            false => Ok(()),
        }
    }

    /// Whether Lombok moves a field's initialiser into a getter or a builder.
    pub(super) fn is_initialized_elsewhere(&self, modifiers: &ast::Modifiers) -> bool {
        let asks_for = |feature| self.index.asks_for(self.scope.class, modifiers, feature);
        let is_lazy =
            |annotation: &ast::Annotation| self.source.slice(annotation.span).contains("lazy");
        asks_for(Feature::Default)
            || asks_for(Feature::Accessors) && modifiers.annotations.iter().any(is_lazy)
    }
}
