//! `synchronized` (JLS 14.19, 8.4.3.6), as `lock; try { body } finally { unlock }`.

use super::*;
use crate::ir::Type;
use crate::ir::library::{self, Function};

impl Checker<'_> {
    pub(super) fn synchronized(
        &mut self,
        lock: &ast::Expr,
        body: &ast::Block,
        span: Span,
    ) -> Checked<Vec<Stmt>> {
        let mut lock = self.value(lock)?;
        if !lock.ty.erased.is_reference() {
            lock = self.convert(lock, &Ty::object())?;
        }
        let local = self.new_local("#lock".into(), Ty::object());
        let mut statements = vec![Stmt { kind: StmtKind::Declare(local, lock.non_null()), span }];
        let body = self.block(body);
        let functions = [&library::LOCK, &library::UNLOCK];
        statements.extend(locked(functions, || self.read(local, span), body, span));
        Ok(statements)
    }

    pub(super) fn synchronized_method(&mut self, body: &[ast::Stmt], span: Span) -> Vec<Stmt> {
        let body = self.statements(body);
        // A class's name stands for its `Class` object.
        let class = self.index.class(self.scope.class).name.encode_utf16();
        let lock = || match self.has_this {
            true => self.read(LocalId(0), span),
            false => Expr::literal(Literal::String(class.clone().collect()), Type::string(), span),
        };
        locked([&library::LOCK_METHOD, &library::UNLOCK_METHOD], lock, body, span).into()
    }
}

fn locked(
    functions: [&'static Function; 2],
    lock: impl Fn() -> Expr,
    body: Vec<Stmt>,
    span: Span,
) -> [Stmt; 2] {
    let [enter, exit] = functions.map(|function| {
        let call = ExprKind::Call(Callee::Library(function), vec![lock()]);
        Expr::new(Ty::void(), call, span).statement()
    });
    [enter, Stmt { kind: StmtKind::Try { body, catches: Vec::new(), finally: vec![exit] }, span }]
}
