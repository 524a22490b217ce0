//! Definite assignment (JLS 16), effectively final locals (4.12.4) and the scope of pattern
//! variables (6.3.1), in one pass over a member.

use std::mem::take;

use super::jumps::{Jump, Jumps};
use super::variables::{Fact, Kind, Paths, VariableId, Variables};
use super::{Objection, Truth};
use crate::java::ast::*;

pub fn check(member: &Member, class: &Class, truth: Truth, objections: &mut Vec<Objection>) {
    let mut flow = Flow {
        truth,
        variables: Variables::default(),
        paths: Paths::default(),
        jumps: Jumps::default(),
        writes: Vec::new(),
    };
    Node::Member(member).walk(&mut |node| {
        if let Node::Expr(Expr { kind: ExprKind::InstanceOf { pattern, .. }, .. }) = node {
            flow.paths
                .0
                .extend(pattern.bindings().iter().map(|name| Fact::Unmatched(name.span.start)));
        }
        true
    });
    flow.member(member, &class.members);
    objections.extend(flow.variables.into_objections());
}

struct Flow<'a> {
    truth: Truth<'a>,
    variables: Variables,
    /// The paths that reach the current point.
    paths: Paths,
    jumps: Jumps<Paths>,
    /// Every variable written so far, in order: a `catch` may follow any of those in its `try`.
    writes: Vec<VariableId>,
}

impl Flow<'_> {
    fn member(&mut self, member: &Member, siblings: &[Member]) {
        let (scope, mark, before) =
            (self.variables.in_scope.len(), self.jumps.mark(), self.paths.clone());
        match &member.kind {
            MemberKind::Method(method) => {
                let owed =
                    self.declare_blank_finals(if assigns_finals(method) { siblings } else { &[] });
                method.parameters.iter().for_each(|parameter| self.parameter(parameter));
                self.children(Node::Member(member));
                self.land(mark, &Jump::Return);
                owed.into_iter().for_each(|field| self.variables.read(field, &self.paths));
            }
            MemberKind::Class(class) => self.class(&class.members),
            _ => self.children(Node::Member(member)),
        }
        self.variables.in_scope.truncate(scope);
        self.paths = before;
    }

    fn declare_blank_finals(&mut self, members: &[Member]) -> Vec<VariableId> {
        fields(members)
            .filter(|(modifiers, field)| {
                modifiers.has(Modifier::Final)
                    && !modifiers.has(Modifier::Static)
                    && field.value.is_none()
            })
            .map(|(_, field)| {
                self.variables.declare(&field.name, Kind::BlankField, true, &mut self.paths)
            })
            .collect()
    }

    fn class(&mut self, members: &[Member]) {
        let (scope, depth) = (self.variables.in_scope.len(), self.variables.depth);
        self.variables.depth.bodies += 1;
        self.variables.depth.classes += 1;
        for (modifiers, field) in fields(members) {
            self.variables.declare(
                &field.name,
                Kind::Field,
                modifiers.has(Modifier::Final),
                &mut self.paths,
            );
        }
        members.iter().for_each(|member| self.member(member, members));
        self.variables.depth = depth;
        self.variables.in_scope.truncate(scope);
    }

    fn parameter(&mut self, parameter: &Parameter) {
        let is_final = parameter.modifiers.has(Modifier::Final);
        self.variables.declare(&parameter.name, Kind::Initialized, is_final, &mut self.paths);
    }

    fn children(&mut self, node: Node) {
        node.children(&mut |child| match child {
            Node::Member(member) => self.member(member, &[]),
            Node::Stmt(statement) => self.statement(statement, &[]),
            Node::Expr(expr) => self.expression(expr),
        });
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self)) {
        let scope = self.variables.in_scope.len();
        inside(self);
        self.variables.in_scope.truncate(scope);
    }

    fn sequence(&mut self, statements: &[Stmt]) {
        statements.iter().for_each(|statement| self.statement(statement, &[]));
    }

    fn block(&mut self, block: &Block) {
        self.scoped(|flow| flow.sequence(&block.statements));
    }

    fn join(&mut self, others: impl IntoIterator<Item = Paths>) {
        self.paths = others.into_iter().fold(take(&mut self.paths), Paths::join);
    }

    fn land(&mut self, mark: usize, kind: &Jump) {
        let arriving = self.jumps.land(mark, kind);
        self.join(arriving);
    }

    fn statement(&mut self, statement: &Stmt, labels: &[Name]) {
        let mark = self.jumps.mark();
        match &statement.kind {
            StmtKind::Block(block) => self.block(block),
            StmtKind::Variables(declaration) => {
                let is_final = declaration.modifiers.has(Modifier::Final);
                for Declarator { name, value, .. } in &declaration.declarators {
                    let kind = if value.is_some() { Kind::Initialized } else { Kind::Blank };
                    self.variables.declare(name, kind, is_final, &mut self.paths);
                    value.iter().for_each(|value| self.expression(value));
                }
            }
            StmtKind::Class(class) => self.class(&class.members),
            StmtKind::Labelled { label, body } => {
                self.statement(body, &[labels, std::slice::from_ref(&label.name)].concat());
                self.land(mark, &Jump::Break(Some(label.name.clone())));
            }
            StmtKind::If { condition, then, otherwise } => {
                let when_false = self.condition(condition);
                self.statement(then, &[]);
                let after_then = std::mem::replace(&mut self.paths, when_false);
                otherwise.iter().for_each(|otherwise| self.statement(otherwise, &[]));
                self.join([after_then]);
            }
            StmtKind::While { condition, body } => self.repeat(|flow| {
                let exit = flow.condition(condition);
                flow.loop_body(body, labels);
                exit
            }),
            StmtKind::Do { body, condition } => self.repeat(|flow| {
                flow.loop_body(body, labels);
                flow.condition(condition)
            }),
            StmtKind::For { init, condition, update, body } => self.scoped(|flow| {
                flow.sequence(init);
                flow.repeat(|flow| {
                    let exit = condition.as_ref().map(|condition| flow.condition(condition));
                    flow.loop_body(body, labels);
                    update.iter().for_each(|expr| flow.expression(expr));
                    exit.unwrap_or_default()
                });
            }),
            StmtKind::ForEach { variable, iterable, body } => self.scoped(|flow| {
                flow.expression(iterable);
                flow.repeat(|flow| {
                    let exit = flow.paths.clone();
                    flow.parameter(variable);
                    flow.loop_body(body, labels);
                    exit
                });
            }),
            StmtKind::Switch(switch) => {
                let unmatched = self.cases(switch);
                self.join((!switch.is_exhaustive()).then_some(unmatched));
                self.land(mark, &Jump::Break(None));
            }
            StmtKind::Try(parts) => self.try_statement(parts),
            StmtKind::Assert { condition, message } => {
                let disabled = self.paths.clone();
                let when_false = self.condition(condition);
                let when_true = std::mem::replace(&mut self.paths, when_false);
                message.iter().for_each(|message| self.expression(message));
                self.paths = disabled.join(when_true);
            }
            StmtKind::Break(_)
            | StmtKind::Continue(_)
            | StmtKind::Yield(_)
            | StmtKind::Return(_)
            | StmtKind::Throw(_) => {
                self.children(Node::Stmt(statement));
                let leaving = take(&mut self.paths);
                if let Some(jump) = Jump::of(statement) {
                    self.jumps.push(jump, leaving);
                }
            }
            StmtKind::Synchronized { .. } => {
                self.scoped(|flow| flow.children(Node::Stmt(statement)))
            }
            StmtKind::Empty | StmtKind::Expr(_) => self.children(Node::Stmt(statement)),
        }
    }

    /// A loop. `round` goes once from its head back to its head, and gives the paths that exit.
    fn repeat(&mut self, round: impl FnOnce(&mut Self) -> Paths) {
        let (mark, outer, entry) = (self.jumps.mark(), self.variables.count(), self.paths.clone());
        let exit = round(self);
        for &fact in std::mem::replace(&mut self.paths, exit).0.difference(&entry.0) {
            match fact {
                Fact::Assigned(id) if id < outer => self.variables.reassign(id),
                _ => {}
            }
        }
        self.land(mark, &Jump::Break(None));
    }

    fn loop_body(&mut self, body: &Stmt, labels: &[Name]) {
        let mark = self.jumps.mark();
        self.statement(body, &[]);
        let continuing = self.jumps.land_continues(mark, labels);
        self.join(continuing);
    }

    /// Leaves the paths that run out of the cases, and returns those that reach the first label.
    fn cases(&mut self, switch: &Switch) -> Paths {
        self.expression(&switch.value);
        let (scope, mut entry, mut finished) =
            (self.variables.in_scope.len(), take(&mut self.paths), Vec::new());
        for case in &switch.cases {
            self.join([entry.clone()]);
            case.labels.iter().for_each(|label| self.expression(label));
            let first = self.variables.in_scope.len();
            for name in case.patterns.iter().flat_map(Pattern::bindings) {
                self.variables.declare(name, Kind::Pattern, false, &mut self.paths);
            }
            // As in a lambda, the locals that a guard names must be effectively final.
            self.variables.depth.bodies += 1;
            case.guard.iter().for_each(|guard| _ = self.condition(guard));
            self.variables.depth.bodies -= 1;
            let bound = first..self.variables.in_scope.len();
            self.variables.move_here(bound.clone());
            self.sequence(&case.body);
            self.variables.in_scope.drain(bound);
            // A later case can name these variables without having passed their declarations.
            entry.0.extend(self.variables.in_scope[scope..].iter().copied().map(Fact::Unassigned));
            finished.extend(case.is_arrow.then(|| take(&mut self.paths)));
        }
        self.variables.in_scope.truncate(scope);
        self.join(finished);
        entry
    }

    fn try_statement(&mut self, Try { resources, body, catches, finally }: &Try) {
        let (mark, first_write, entry) = (self.jumps.mark(), self.writes.len(), self.paths.clone());
        let interrupted = |flow: &Self| {
            entry.clone().join(Paths(
                flow.writes[first_write..].iter().copied().map(Fact::Assigned).collect(),
            ))
        };
        self.scoped(|flow| {
            resources.iter().for_each(|resource| flow.resource(resource));
            flow.block(body);
        });
        let thrown = interrupted(self);
        for catch in catches {
            let finished = std::mem::replace(&mut self.paths, thrown.clone());
            self.scoped(|flow| {
                flow.variables.declare(
                    &catch.name,
                    Kind::Initialized,
                    catch.modifiers.has(Modifier::Final),
                    &mut flow.paths,
                );
                flow.block(&catch.body);
            });
            self.join([finished]);
        }
        let Some(finally) = finally else { return };
        let (finished, leaving) = (take(&mut self.paths), self.jumps.take(mark));
        self.paths = interrupted(self);
        self.block(finally);
        let after = take(&mut self.paths);
        let through = |paths: &Paths| {
            let is_write = |fact: &&Fact| matches!(fact, Fact::Assigned(_));
            Paths(
                paths
                    .0
                    .intersection(&after.0)
                    .chain(after.0.iter().filter(is_write))
                    .copied()
                    .collect(),
            )
        };
        leaving.into_iter().for_each(|(jump, paths)| self.jumps.push(jump, through(&paths)));
        self.paths = through(&finished);
    }

    fn resource(&mut self, resource: &Stmt) {
        self.statement(resource, &[]);
        if let StmtKind::Expr(expr) = &resource.kind
            && let Some(id) = self.variable(expr)
        {
            self.variables.capture(id);
        }
    }

    /// Leaves the paths on which a boolean expression is true, and returns the others.
    fn condition(&mut self, expr: &Expr) -> Paths {
        if let Some(truth) = (self.truth)(expr) {
            self.children(Node::Expr(expr));
            let never = self.paths.never_taken();
            return if truth { never } else { std::mem::replace(&mut self.paths, never) };
        }
        match &expr.kind {
            ExprKind::Parenthesized(inner) => self.condition(inner),
            ExprKind::Unary { op: UnaryOp::Not, operand, .. } => self.negated(operand),
            ExprKind::Binary { op: BinaryOp::And, left, right, .. } => {
                self.condition(left).join(self.condition(right))
            }
            ExprKind::Binary { op: BinaryOp::Or, left, right, .. } => {
                let when_true = self.negated(left).join(self.negated(right));
                std::mem::replace(&mut self.paths, when_true)
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let skipping = self.condition(condition);
                let when_false = self.condition(then);
                let when_true = std::mem::replace(&mut self.paths, skipping);
                let when_false = when_false.join(self.condition(otherwise));
                self.join([when_true]);
                when_false
            }
            ExprKind::InstanceOf { operand, pattern } => {
                self.expression(operand);
                let mut when_false = self.paths.clone();
                for name in pattern.bindings() {
                    self.variables.declare(name, Kind::Pattern, false, &mut self.paths);
                    when_false.0.insert(Fact::Unmatched(name.span.start));
                    self.paths.0.remove(&Fact::Unmatched(name.span.start));
                }
                when_false
            }
            _ => {
                self.expression(expr);
                self.paths.clone()
            }
        }
    }

    fn negated(&mut self, expr: &Expr) -> Paths {
        let when_false = self.condition(expr);
        std::mem::replace(&mut self.paths, when_false)
    }

    fn expression(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Binary { op: BinaryOp::And | BinaryOp::Or, .. }
            | ExprKind::Conditional { .. }
            | ExprKind::InstanceOf { .. } => {
                let when_false = self.condition(expr);
                self.join([when_false]);
            }
            ExprKind::Name(_) | ExprKind::Field { .. } => {
                if let Some(id) = self.variable(expr) {
                    self.variables.read(id, &self.paths);
                }
            }
            ExprKind::Assign { op, target, value, .. } => {
                self.assign(target, op.is_some(), Some(value))
            }
            ExprKind::Step { operand, .. } => self.assign(operand, true, None),
            ExprKind::Switch(switch) => {
                let mark = self.jumps.mark();
                self.cases(switch);
                self.land(mark, &Jump::Yield);
            }
            ExprKind::Lambda { parameters, .. } => self.scoped(|flow| {
                let (mark, before) = (flow.jumps.mark(), flow.paths.clone());
                flow.variables.depth.bodies += 1;
                parameters.iter().for_each(|parameter| flow.parameter(parameter));
                flow.children(Node::Expr(expr));
                flow.variables.depth.bodies -= 1;
                flow.jumps.take(mark);
                flow.paths = before;
            }),
            ExprKind::New(new) => {
                new.outer.iter().chain(&new.arguments).for_each(|expr| self.expression(expr));
                new.body.iter().for_each(|members| self.class(members));
            }
            _ => self.children(Node::Expr(expr)),
        }
    }

    fn assign(&mut self, target: &Expr, reads_first: bool, value: Option<&Expr>) {
        let variable = self.variable(target);
        if let Some(id) = variable.filter(|_| reads_first) {
            self.variables.read(id, &self.paths);
            self.variables.reassign(id);
        }
        value.into_iter().for_each(|value| self.expression(value));
        if let Some(id) = variable {
            self.variables.write(id, &mut self.paths);
            self.writes.push(id);
        }
    }

    /// The variable that an expression names; if it names none, its parts are evaluated.
    fn variable(&mut self, expr: &Expr) -> Option<VariableId> {
        match &expr.without_parentheses().kind {
            ExprKind::Name(ident) => self.variables.resolve(&ident.name, &self.paths),
            ExprKind::Field { target, name } if matches!(target.kind, ExprKind::This(None)) => {
                self.variables.blank_field(&name.name)
            }
            _ => {
                self.children(Node::Expr(expr.without_parentheses()));
                None
            }
        }
    }
}

/// Whether it is a constructor that leaves its final fields neither to another nor to its record.
fn assigns_finals(method: &Method) -> bool {
    let mut statements = method.body.iter().flat_map(|body| &body.statements);
    let delegates = statements.any(|it| it.constructor_call() == Some(ConstructorCall::This));
    method.result.is_none() && !method.is_compact && !delegates
}

fn fields(members: &[Member]) -> impl Iterator<Item = (&Modifiers, &Declarator)> {
    let declarations = members.iter().filter_map(|member| match &member.kind {
        MemberKind::Field(declaration) => Some(declaration),
        _ => None,
    });
    declarations.flat_map(|declaration| {
        declaration.declarators.iter().map(|field| (&declaration.modifiers, field))
    })
}
