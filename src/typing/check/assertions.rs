//! `assert` (JLS 14.10), which the JVM's options turn on or off.

use super::calls::Call;
use super::*;
use crate::ir::{Type, library};
use crate::typing::CONSTRUCTOR;

impl Checker<'_> {
    /// `if (assertions are on && !condition) throw new AssertionError(message);`
    pub(super) fn assertion(
        &mut self,
        condition: &ast::Expr,
        message: Option<&ast::Expr>,
        span: Span,
    ) -> Checked<StmtKind> {
        let condition = self.condition(condition)?;
        let args = Vec::from_iter(message.map(|message| self.value(message)).transpose()?);
        let error = Ty::from(Type::class("java.lang.AssertionError"));
        let new =
            match self.library_constructor(&error, Call::new(CONSTRUCTOR.into(), args, span))? {
                (callee @ Callee::Library(_), args) => ExprKind::New(callee, args),
                (callee, args) => ExprKind::Call(callee, args),
            };
        let otherwise = vec![Stmt { kind: StmtKind::Throw(Expr::new(error, new, span)), span }];
        let test = Stmt { kind: StmtKind::If { condition, then: Vec::new(), otherwise }, span };
        let status = ExprKind::Call(Callee::Library(&library::ASSERTIONS_ARE_ON), Vec::new());
        Ok(StmtKind::If {
            condition: Expr::new(Type::Boolean, status, span),
            then: vec![test],
            otherwise: Vec::new(),
        })
    }
}
