//! Unreachable statements, and bodies that must or must not complete normally (JLS 14.22).

use super::jumps::{Jump, Jumps};
use super::{Objection, Truth};
use crate::java::ast::*;

pub fn check(member: &Member, truth: Truth, objections: &mut Vec<Objection>) {
    Reach { truth, objections, jumps: Jumps::default() }.member(member);
}

/// The ways in which a statement can end.
pub struct Exits {
    pub completes_normally: bool,
    /// By a `break` whose target is around it.
    pub breaks_out: bool,
}

impl Exits {
    pub fn of(statement: &Stmt, truth: Truth) -> Exits {
        let mut reach = Reach { truth, objections: &mut Vec::new(), jumps: Jumps::default() };
        let completes_normally = reach.statement(statement);
        let breaks_out =
            reach.jumps.take(0).iter().any(|(jump, ())| matches!(jump, Jump::Break(_)));
        Exits { completes_normally, breaks_out }
    }
}

struct Reach<'a> {
    truth: Truth<'a>,
    objections: &'a mut Vec<Objection>,
    jumps: Jumps<()>,
}

/// Each method that returns `bool` says whether its code can complete normally.
impl Reach<'_> {
    fn member(&mut self, member: &Member) {
        match &member.kind {
            MemberKind::Method(Method { result, body: Some(body), .. }) => {
                let returns_value =
                    result.as_ref().is_some_and(|ty| !matches!(ty.kind, TypeKind::Void));
                if self.sequence(&body.statements) && returns_value {
                    self.objections.push(Objection::MissingResult);
                }
            }
            MemberKind::Initializer { body, .. } => {
                if !self.sequence(&body.statements) {
                    self.objections.push(Objection::Unreachable);
                }
            }
            _ => self.children(Node::Member(member)),
        }
    }

    fn children(&mut self, node: Node) {
        node.children(&mut |child| match child {
            Node::Member(member) => self.member(member),
            Node::Stmt(statement) => _ = self.statement(statement),
            Node::Expr(expr) => self.expression(expr),
        });
    }

    fn expression(&mut self, expr: &Expr) {
        let falls_out = match &expr.kind {
            // The lambda's interface may be unknown, so any body that can complete normally is
            // noted.
            ExprKind::Lambda { body: LambdaBody::Block(body), .. } => {
                self.sequence(&body.statements)
            }
            ExprKind::Switch(switch) => {
                let mark = self.jumps.mark();
                self.cases(switch) | self.jumps.land(mark, &Jump::Yield).is_empty()
            }
            _ => return self.children(Node::Expr(expr)),
        };
        if falls_out {
            self.objections.push(Objection::MissingResult);
        }
    }

    fn sequence(&mut self, statements: &[Stmt]) -> bool {
        let mut completes = true;
        for statement in statements {
            if !completes {
                self.objections.push(Objection::Unreachable);
            }
            completes = self.statement(statement);
        }
        completes
    }

    fn statement(&mut self, statement: &Stmt) -> bool {
        self.labelled(statement, &[])
    }

    fn labelled(&mut self, statement: &Stmt, labels: &[Name]) -> bool {
        let mark = self.jumps.mark();
        match &statement.kind {
            StmtKind::Block(block) => self.sequence(&block.statements),
            StmtKind::Labelled { label, body } => {
                let completes =
                    self.labelled(body, &[labels, std::slice::from_ref(&label.name)].concat());
                completes
                    | !self.jumps.land(mark, &Jump::Break(Some(label.name.clone()))).is_empty()
            }
            StmtKind::If { condition, then, otherwise } => {
                self.expression(condition);
                self.statement(then)
                    | otherwise.as_ref().is_none_or(|otherwise| self.statement(otherwise))
            }
            StmtKind::While { condition, body } => self.tested_loop(Some(condition), body, labels),
            StmtKind::For { init, condition, update, body } => {
                self.sequence(init);
                update.iter().for_each(|expr| self.expression(expr));
                self.tested_loop(condition.as_ref(), body, labels)
            }
            StmtKind::ForEach { iterable, body, .. } => {
                self.expression(iterable);
                self.loop_body(body, labels);
                self.is_broken_out_of(mark);
                true
            }
            StmtKind::Do { body, condition } => {
                let is_tested = self.loop_body(body, labels);
                self.expression(condition);
                self.is_broken_out_of(mark) | (is_tested && (self.truth)(condition) != Some(true))
            }
            StmtKind::Switch(switch) => {
                self.cases(switch) | self.is_broken_out_of(mark) | !switch.is_exhaustive()
            }
            StmtKind::Try(Try { resources, body, catches, finally }) => {
                self.sequence(resources);
                let blocks = std::iter::once(body).chain(catches.iter().map(|catch| &catch.body));
                let completes = blocks.filter(|block| self.sequence(&block.statements)).count() > 0;
                let leaving = self.jumps.take(mark);
                let passes =
                    finally.as_ref().is_none_or(|finally| self.sequence(&finally.statements));
                if passes {
                    leaving.into_iter().for_each(|(jump, ())| self.jumps.push(jump, ()));
                }
                completes && passes
            }
            StmtKind::Synchronized { lock, body } => {
                self.expression(lock);
                self.sequence(&body.statements)
            }
            StmtKind::Break(_)
            | StmtKind::Continue(_)
            | StmtKind::Yield(_)
            | StmtKind::Return(_)
            | StmtKind::Throw(_) => {
                self.children(Node::Stmt(statement));
                Jump::of(statement).into_iter().for_each(|jump| self.jumps.push(jump, ()));
                false
            }
            StmtKind::Empty
            | StmtKind::Variables(_)
            | StmtKind::Class(_)
            | StmtKind::Expr(_)
            | StmtKind::Assert { .. } => {
                self.children(Node::Stmt(statement));
                true
            }
        }
    }

    fn tested_loop(&mut self, condition: Option<&Expr>, body: &Stmt, labels: &[Name]) -> bool {
        condition.into_iter().for_each(|condition| self.expression(condition));
        let truth = condition.map_or(Some(true), |condition| (self.truth)(condition));
        if truth == Some(false) {
            self.objections.push(Objection::Unreachable);
        }
        let mark = self.jumps.mark();
        self.loop_body(body, labels);
        self.is_broken_out_of(mark) || truth != Some(true)
    }

    fn loop_body(&mut self, body: &Stmt, labels: &[Name]) -> bool {
        let mark = self.jumps.mark();
        self.statement(body) | !self.jumps.land_continues(mark, labels).is_empty()
    }

    fn is_broken_out_of(&mut self, mark: usize) -> bool {
        !self.jumps.land(mark, &Jump::Break(None)).is_empty()
    }

    fn cases(&mut self, switch: &Switch) -> bool {
        self.expression(&switch.value);
        let mut completes = false;
        for case in &switch.cases {
            let binds = case.patterns.iter().any(|pattern| !pattern.bindings().is_empty());
            if binds && !case.is_arrow && (completes || case.body.is_empty()) {
                self.objections.push(Objection::FallThroughAtPattern);
            }
            if let Some(guard) = &case.guard {
                self.expression(guard);
                self.objections.extend((self.truth)(guard).map(|_| Objection::ConstantGuard));
            }
            completes = self.sequence(&case.body) || case.is_arrow && completes;
        }
        completes
    }
}
