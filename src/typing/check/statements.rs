//! Statements (JLS 14). Every jump becomes a `Break` out of a labelled block.

use super::*;
use crate::ir::Comparison;
use crate::java::ast::{Node, StmtKind as Syntax};
use crate::java::flow::Exits;

impl Checker<'_> {
    pub(super) fn block(&mut self, block: &ast::Block) -> Vec<Stmt> {
        self.scoped(|checker| checker.statements(&block.statements))
    }

    pub(super) fn statements(&mut self, statements: &[ast::Stmt]) -> Vec<Stmt> {
        let check = |stmt| self.attempt(Node::Stmt(stmt), |checker| checker.statement(stmt));
        statements.iter().flat_map(check).collect()
    }

    /// A statement that sees the pattern variables of `condition` when it is `outcome`.
    fn branch(
        &mut self,
        stmt: &ast::Stmt,
        condition: Option<&ast::Expr>,
        outcome: bool,
    ) -> Vec<Stmt> {
        self.scoped(|checker| {
            condition.into_iter().for_each(|condition| checker.introduce(condition, outcome));
            checker.statements(std::slice::from_ref(stmt))
        })
    }

    fn statement(&mut self, stmt: &ast::Stmt) -> Checked<Vec<Stmt>> {
        let span = stmt.span;
        let kind = match &stmt.kind {
            Syntax::Empty => return Ok(Vec::new()),
            Syntax::Block(block) => return Ok(self.block(block)),
            Syntax::Variables(variables) => return self.variables(variables, span),
            Syntax::Class(class) => StmtKind::Evaluate(self.local_class(stmt, class)),
            Syntax::Expr(ast::Expr {
                kind: ast::ExprKind::ConstructorCall { is_super, outer, type_arguments, arguments },
                ..
            }) => {
                return self.constructor_call(
                    *is_super,
                    outer.as_deref(),
                    type_arguments,
                    arguments,
                    span,
                );
            }
            Syntax::Expr(expr) => StmtKind::Evaluate(self.expression(expr, None)?),
            Syntax::If { condition, then, otherwise } => {
                self.conditional_statement(condition, then, otherwise.as_deref())?
            }
            Syntax::While { condition, body } | Syntax::Do { body, condition } => {
                let tests_first = matches!(stmt.kind, Syntax::While { .. });
                let kind = self.repeat(tests_first, Some(condition), &[], body, span)?;
                self.introduce_after_loop(Some(condition), body);
                kind
            }
            Syntax::For { init, condition, update, body } => {
                let statements = self.scoped(|checker| {
                    let mut statements = checker.statements(init);
                    let kind = checker.repeat(true, condition.as_ref(), update, body, span)?;
                    statements.push(Stmt { kind, span });
                    Ok(statements)
                });
                self.introduce_after_loop(condition.as_ref(), body);
                return statements;
            }
            Syntax::ForEach { variable, iterable, body } => {
                self.scoped(|checker| checker.for_each(variable, iterable, body, span))?
            }
            Syntax::Switch(switch) => self.switch_statement(switch, span)?,
            Syntax::Labelled { label, body } => {
                let exit = self.new_label();
                let target =
                    Target { kind: TargetKind::Labelled(label.name.clone()), exit, next: None };
                let (body, _) =
                    self.inside(target, |checker| checker.statements(std::slice::from_ref(body)));
                StmtKind::Labelled(exit, body)
            }
            Syntax::Break(label) => StmtKind::Break(self.jump(label.as_ref(), false, span)?),
            Syntax::Continue(label) => StmtKind::Break(self.jump(label.as_ref(), true, span)?),
            Syntax::Return(value) => self.return_statement(value.as_ref(), span)?,
            Syntax::Yield(value) => return self.yield_statement(value, span),
            Syntax::Throw(value) => {
                let throwable = Type::class(THROWABLE).into();
                StmtKind::Throw(self.assigned(value, &throwable)?.non_null())
            }
            Syntax::Try(attempt) => self.try_statement(attempt)?,
            Syntax::Synchronized { lock, body } => return self.synchronized(lock, body, span),
            Syntax::Assert { condition, message } => {
                self.assertion(condition, message.as_deref(), span)?
            }
        };
        Ok(vec![Stmt { kind, span }])
    }

    fn variables(&mut self, variables: &ast::Variables, span: Span) -> Checked<Vec<Stmt>> {
        // Every variable is declared, even after a problem in an earlier one.
        let declared: Vec<_> = (variables.declarators.iter())
            .map(|variable| {
                let ty = self.resolve(&variable.ty);
                let is_final = variables.modifiers.has(ast::Modifier::Final)
                    || self.scope.is_val(&variable.ty);
                let local = self.declare(&variable.name, ty.clone(), is_final);
                self.refuse_cleanup(&variables.modifiers, span)?;
                let Some(value) = &variable.value else { return Ok(None) };
                let value =
                    if ty.is_unknown() { self.value(value) } else { self.assigned(value, &ty) }?;
                let ty = if ty.is_unknown() { value.ty.clone() } else { ty };
                if is_final && ty.erased.is_primitive_or_string() {
                    self.local_mut(local).constant = value.constant().cloned();
                    self.local_mut(local).may_be_constant = self.may_be_constant(&value);
                }
                self.local_mut(local).ty = ty;
                Ok(Some(Stmt { kind: StmtKind::Declare(local, value), span }))
            })
            .collect();
        declared.into_iter().filter_map(Result::transpose).collect()
    }

    fn conditional_statement(
        &mut self,
        test: &ast::Expr,
        then: &ast::Stmt,
        otherwise: Option<&ast::Stmt>,
    ) -> Checked<StmtKind> {
        let condition = self.condition(test)?;
        let kind = StmtKind::If {
            condition,
            then: self.branch(then, Some(test), true),
            otherwise: otherwise.map_or(Vec::new(), |stmt| self.branch(stmt, Some(test), false)),
        };
        // JLS 6.3.2.2.
        if !self.patterns.is_empty() {
            let completes = |stmt| self.exits(stmt).completes_normally;
            let then_completes = completes(then);
            if then_completes != otherwise.is_none_or(completes) {
                self.introduce(test, then_completes);
            }
        }
        Ok(kind)
    }

    /// JLS 6.3.2.3: what is bound when the condition is false, if only that ends the loop.
    fn introduce_after_loop(&mut self, condition: Option<&ast::Expr>, body: &ast::Stmt) {
        if let Some(condition) = condition
            && !self.patterns.is_empty()
            && !self.exits(body).breaks_out
        {
            self.introduce(condition, false);
        }
    }

    /// Of a statement that has been checked.
    fn exits(&self, stmt: &ast::Stmt) -> Exits {
        Exits::of(stmt, &|condition| self.always_true.contains(&condition.span).then_some(true))
    }

    pub(super) fn inside<T>(
        &mut self,
        target: Target,
        check: impl FnOnce(&mut Self) -> T,
    ) -> (T, Option<Target>) {
        self.targets.push(target);
        (check(self), self.targets.pop())
    }

    /// The label that `break` leaves, and the body in the block that `continue` leaves.
    fn loop_body(&mut self, body: &ast::Stmt, condition: Option<&ast::Expr>) -> (Label, Stmt) {
        let (exit, next) = (self.new_label(), self.new_label());
        let target = Target { kind: TargetKind::Loop, exit, next: Some(next) };
        let (statements, _) = self.inside(target, |checker| checker.branch(body, condition, true));
        (exit, Stmt { kind: StmtKind::Labelled(next, statements), span: body.span })
    }

    fn repeat(
        &mut self,
        tests_first: bool,
        test: Option<&ast::Expr>,
        update: &[ast::Expr],
        body: &ast::Stmt,
        span: Span,
    ) -> Checked<StmtKind> {
        let condition = match test {
            Some(test) => self.condition(test)?,
            None => Expr::literal(Literal::Boolean(true), Type::Boolean, span),
        };
        if condition.constant() == Some(&Literal::Boolean(true)) {
            self.always_true.extend(test.map(|test| test.span));
        }
        let (exit, body) = self.loop_body(body, test.filter(|_| tests_first));
        let body = self.scoped(|checker| {
            test.into_iter().for_each(|test| checker.introduce(test, true));
            let update = update.iter().map(|expr| Ok(checker.expression(expr, None)?.statement()));
            [Ok(body)].into_iter().chain(update).collect::<Checked<_>>()
        })?;
        let kind = StmtKind::Loop { tests_first, condition, body };
        Ok(StmtKind::Labelled(exit, vec![Stmt { kind, span }]))
    }

    fn for_each(
        &mut self,
        variable: &ast::Parameter,
        iterable: &ast::Expr,
        body: &ast::Stmt,
        span: Span,
    ) -> Checked<StmtKind> {
        let source = self.value(iterable)?;
        let at = |kind| Stmt { kind, span };
        if let Some(element) = source.ty.element() {
            let (exit, body) =
                self.each(variable, Expr::new(element, ExprKind::Current, span), body)?;
            return Ok(StmtKind::Labelled(exit, vec![at(StmtKind::Each { array: source, body })]));
        }
        // A value of unknown type may be an array, on which these calls do not happen.
        let is_unknown = source.ty.is_unknown();
        let call = |checker: &mut Self, receiver: Expr, name: &str| match is_unknown {
            true => Ok(Expr::opaque(
                &format!("{name} of a for-each"),
                vec![receiver],
                Ty::UNKNOWN,
                span,
            )),
            false => checker.invoke(receiver, &name.into(), Vec::new(), span),
        };
        let mut start = call(self, source, "iterator")?;
        if start.ty.is_unknown() && !is_unknown {
            start =
                self.convert(start, &Ty::class("java.util.Iterator".into(), vec![Ty::UNKNOWN]))?;
        }
        let iterator = self.new_local("#iterator".into(), start.ty.clone());
        let (first, second) = (self.read(iterator, span), self.read(iterator, span));
        let has_next = call(self, first, "hasNext")?;
        let condition = self.convert(has_next, &Type::Boolean.into())?;
        let next = call(self, second, "next")?;
        let (exit, body) = self.each(variable, next, body)?;
        let repeat = StmtKind::Loop { tests_first: true, condition, body };
        Ok(StmtKind::Labelled(exit, vec![at(StmtKind::Declare(iterator, start)), at(repeat)]))
    }

    /// The label that `break` leaves, and one iteration with `element` in the variable.
    fn each(
        &mut self,
        variable: &ast::Parameter,
        element: Expr,
        body: &ast::Stmt,
    ) -> Checked<(Label, Vec<Stmt>)> {
        let written = self.resolve(&variable.ty);
        let (ty, element) = match written.is_unknown() {
            true => (element.ty.clone(), element),
            false => (written.clone(), self.convert(element, &written)?),
        };
        let (local, span) = (self.declare_parameter(variable, ty), element.span);
        let (exit, body) = self.loop_body(body, None);
        Ok((exit, vec![Stmt { kind: StmtKind::Declare(local, element), span }, body]))
    }

    fn jump(&self, label: Option<&ast::Ident>, continues: bool, span: Span) -> Checked<Label> {
        let is_meant = |target: &Target| match (&target.kind, label) {
            (TargetKind::Labelled(name), Some(label)) => *name == label.name,
            (TargetKind::Loop, None) => true,
            (TargetKind::Switch, None) => !continues,
            _ => false,
        };
        let found = self.targets.iter().rposition(is_meant).and_then(|at| match continues {
            true => self.targets[at..].iter().find_map(|target| target.next),
            false => Some(self.targets[at].exit),
        });
        found.map_or_else(|| error(span, "this jump has no statement to leave"), Ok)
    }

    fn return_statement(&mut self, value: Option<&ast::Expr>, span: Span) -> Checked<StmtKind> {
        let returns = self.returns.clone();
        Ok(StmtKind::Return(match value {
            None if returns.is_void() || returns.is_unknown() => None,
            Some(value) if !returns.is_void() => {
                let value = self.value_for(value, Some(&returns).filter(|ty| !ty.is_unknown()))?;
                Some(self.returned(value)?)
            }
            _ => return error(span, format!("this method returns {}", returns.erased)),
        }))
    }

    fn try_statement(&mut self, syntax: &ast::Try) -> Checked<StmtKind> {
        let body =
            self.scoped(|checker| checker.with_resources(&syntax.resources, &syntax.body))?;
        let catches =
            syntax.catches.iter().map(|catch| self.scoped(|checker| checker.catch(catch)));
        let catches: Vec<_> = catches.collect();
        let finally = syntax.finally.as_ref().map(|block| self.block(block)).unwrap_or_default();
        Ok(StmtKind::Try { body, catches, finally })
    }

    fn catch(&mut self, catch: &ast::Catch) -> Catch {
        let types: Vec<Ty> = catch.types.iter().map(|ty| self.scope.resolve(ty)).collect();
        let classes = types.iter().filter_map(Ty::class_name).cloned().collect();
        let is_final = types.len() > 1 || catch.modifiers.has(ast::Modifier::Final);
        let ty = types.into_iter().reduce(|one, other| self.common_supertype(&one, &other));
        let exception = self.declare(&catch.name, ty.unwrap_or_else(Ty::object), is_final);
        Catch { classes, exception, body: self.block(&catch.body) }
    }

    /// JLS 14.20.3.1.
    fn with_resources(&mut self, resources: &[ast::Stmt], body: &ast::Block) -> Checked<Vec<Stmt>> {
        let Some((first, rest)) = resources.split_first() else { return Ok(self.block(body)) };
        let span = first.span;
        let at = |kind| Stmt { kind, span };
        let mut statements = match &first.kind {
            Syntax::Expr(expr) => {
                let value = self.value(expr)?;
                vec![at(StmtKind::Declare(
                    self.new_local("#resource".into(), value.ty.clone()),
                    value,
                ))]
            }
            _ => self.statement(first)?,
        };
        let Some(&Stmt { kind: StmtKind::Declare(resource, _), .. }) = statements.last() else {
            return error(span, "a resource needs a value");
        };
        self.local_mut(resource).is_final = true;
        let [primary, thrown, suppressed] = ["#primary", "#thrown", "#suppressed"]
            .map(|name| self.new_local(name.into(), Type::class(THROWABLE).into()));
        let catch_all =
            |exception, body| vec![Catch { classes: vec![THROWABLE.into()], exception, body }];
        let mut close = || {
            let call = self.invoke(self.read(resource, span), &"close".into(), Vec::new(), span)?;
            Ok(vec![call.statement()])
        };
        let (plain, guarded) = (close()?, close()?);
        let both = vec![self.read(primary, span), self.read(suppressed, span)];
        let suppress = Expr::opaque("java.lang.Throwable.addSuppressed", both, Ty::void(), span);
        let catches = catch_all(suppressed, vec![suppress.statement()]);
        let guarded = vec![at(StmtKind::Try { body: guarded, catches, finally: Vec::new() })];
        let if_present = |checker: &mut Self, local, then, otherwise| {
            let value = checker.read(local, span);
            let condition = checker.compare(Comparison::Ne, value, Expr::null(span), span)?;
            Ok(vec![at(StmtKind::If { condition, then, otherwise })])
        };
        let closing = if_present(self, primary, guarded, plain)?;
        let finally = if_present(self, resource, closing, Vec::new())?;
        let remember = self.read(thrown, span).stored_in(Variable::Local(primary));
        let catches =
            catch_all(thrown, vec![remember, at(StmtKind::Throw(self.read(thrown, span)))]);
        statements.push(at(StmtKind::Declare(primary, Expr::null(span))));
        statements.push(at(StmtKind::Try {
            body: self.with_resources(rest, body)?,
            catches,
            finally,
        }));
        Ok(statements)
    }
}

const THROWABLE: &str = "java.lang.Throwable";

/// Whether the statements plainly cannot complete normally.
pub(super) fn always_jumps(statements: &[Stmt]) -> bool {
    statements.last().is_some_and(|last| match &last.kind {
        StmtKind::Break(_) | StmtKind::Return(_) | StmtKind::Throw(_) => true,
        StmtKind::If { then, otherwise, .. } => always_jumps(then) && always_jumps(otherwise),
        StmtKind::Try { body, catches, finally } => {
            always_jumps(finally)
                || always_jumps(body) && catches.iter().all(|catch| always_jumps(&catch.body))
        }
        _ => false,
    })
}
