//! Statements.

use super::*;
use crate::typing::tree::{self, StmtKind as Typed};

impl Translator<'_> {
    pub(super) fn statements(&mut self, statements: &[tree::Stmt]) {
        statements.iter().for_each(|stmt| self.statement(stmt));
    }

    fn block(&mut self, statements: &[tree::Stmt]) -> Block {
        self.nested(|translator| translator.statements(statements)).0
    }

    fn statement(&mut self, stmt: &tree::Stmt) {
        let span = stmt.span;
        let kind = match &stmt.kind {
            Typed::Declare(local, value) => return self.store_local(*local, value, true, span),
            Typed::Evaluate(expr) => return self.discard(expr),
            Typed::If { condition, then, otherwise } => StmtKind::If {
                condition: self.value(condition),
                then: self.block(then),
                otherwise: self.block(otherwise),
            },
            Typed::Loop { tests_first, condition, body } => {
                let (test, condition) = self.nested(|translator| translator.value(condition));
                StmtKind::Loop(Loop {
                    tests_first: *tests_first,
                    test,
                    condition,
                    body: self.block(body),
                })
            }
            Typed::Each { array, body } => self.each(array, body, span),
            Typed::Switch { value, arms } => self.switch(value, arms),
            Typed::Labelled(label, body) => {
                let body = self.block(body);
                if !self.used_labels.contains(label) {
                    return self.out.extend(body);
                }
                StmtKind::Labelled { label: *label, body }
            }
            Typed::Break(label) => {
                self.used_labels.insert(*label);
                StmtKind::Break(*label)
            }
            Typed::Return(value) => StmtKind::Return(value.as_ref().map(|value| self.value(value))),
            Typed::Throw(value) => StmtKind::Throw(self.value(value)),
            Typed::Try { body, catches, finally } if catches.is_empty() && finally.is_empty() => {
                return self.statements(body);
            }
            Typed::Try { body, catches, finally } => StmtKind::Try {
                body: self.block(body),
                catches: catches.iter().map(|catch| self.catch(catch)).collect(),
                finally: self.block(finally),
            },
            Typed::Unsupported { construct, tokens } => {
                self.emit(StmtKind::Unsupported { construct: construct.clone() }, span);
                // This second statement never runs. It carries the tokens, so that a mutant of the
                // untranslated code differs from the original.
                let code = Unseen { detail: tokens.clone(), ..Unseen::other(construct) };
                StmtKind::Unseen { target: None, code, args: Vec::new() }
            }
        };
        self.emit(kind, span);
    }

    fn catch(&mut self, tree::Catch { classes, exception, body }: &tree::Catch) -> Catch {
        Catch { classes: classes.clone(), exception: *exception, body: self.block(body) }
    }

    /// JLS 14.14.2. The element needs no checks.
    fn each(&mut self, source: &tree::Expr, body: &[tree::Stmt], span: Span) -> StmtKind {
        let array = self.new_local("#array".into(), source.ty.erased.clone());
        let index = self.new_local("#index".into(), Type::Int);
        self.store_local(array, source, true, span);
        self.check_non_null(&self.read(array), source.span);
        self.assign(index, int(0), true, span);
        let read = |local| Box::new(self.read(local));
        let length = Box::new(Expr { ty: Type::Int, kind: ExprKind::Length(read(array)) });
        let condition = Expr {
            ty: Type::Boolean,
            kind: ExprKind::Compare(Comparison::Lt, read(index), length),
        };
        let next = Expr {
            ty: Type::Int,
            kind: ExprKind::Binary(BinaryOp::Add, read(index), Box::new(int(1))),
        };
        let element = Expr {
            ty: source.ty.erased.element().cloned().unwrap_or(Type::Unknown),
            kind: ExprKind::Read(Place::Element { array: read(array), index: read(index) }),
        };
        self.currents.push(element);
        let (body, ()) = self.nested(|translator| {
            translator.statements(body);
            translator.assign(index, next, false, span);
        });
        self.currents.pop();
        StmtKind::Loop(Loop { tests_first: true, test: Block::new(), condition, body })
    }

    /// A switch on a string finds the number of its label, and switches on that.
    fn switch(&mut self, selector: &tree::Expr, arms: &[tree::Arm]) -> StmtKind {
        let (mut value, span) = (self.value(selector), selector.span);
        let mut text = None;
        if selector.ty.erased.is_string() {
            let number = self.temporary(Type::Int);
            self.assign(number, int(-1), true, span);
            text = Some((std::mem::replace(&mut value, self.read(number)), number));
        }
        let mut count = 0;
        let mut key = |literal: &Literal| match (literal, &text) {
            (Literal::Int(key), _) => *key,
            (_, text) => {
                count += 1;
                if let Some((text, number)) = text {
                    self.match_string(text, literal, *number, count, span);
                }
                count
            }
        };
        let keys: Vec<Vec<i32>> =
            arms.iter().map(|arm| arm.keys.iter().map(&mut key).collect()).collect();
        let arm = |(arm, keys): (&tree::Arm, _)| Arm {
            keys,
            is_default: arm.is_default,
            body: self.block(&arm.body),
        };
        StmtKind::Switch { value, arms: arms.iter().zip(keys).map(arm).collect() }
    }

    /// `if (text.equals(label)) number = key;`
    fn match_string(
        &mut self,
        text: &Expr,
        label: &Literal,
        number: LocalId,
        key: i32,
        span: Span,
    ) {
        let label = Expr { ty: Type::string(), kind: ExprKind::Literal(label.clone()) };
        let equals = library::exact("java.lang.String", "equals", &[Type::class(OBJECT)]);
        let condition = self.library(equals, vec![text.clone(), label], span);
        let (then, ()) = self.nested(|translator| translator.assign(number, int(key), false, span));
        self.emit(StmtKind::If { condition, then, otherwise: Block::new() }, span);
    }
}
