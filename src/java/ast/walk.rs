//! One way to visit every kind of node.

use super::*;

#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Member(&'a Member),
    Stmt(&'a Stmt),
    Expr(&'a Expr),
}

impl<'a> Node<'a> {
    pub fn span(self) -> Span {
        match self {
            Node::Member(member) => member.span,
            Node::Stmt(statement) => statement.span,
            Node::Expr(expr) => expr.span,
        }
    }

    /// Visits this node and all below it, parents first, in source order. It does not go below
    /// a node for which `visit` returns false.
    pub fn walk(self, visit: &mut dyn FnMut(Node<'a>) -> bool) {
        if visit(self) {
            self.children(&mut |child| child.walk(visit));
        }
    }

    /// Visits the nodes directly below this one, in source order.
    pub fn children(self, visit: &mut dyn FnMut(Node<'a>)) {
        let mut children = Children(visit);
        match self {
            Node::Member(member) => children.of_member(member),
            Node::Stmt(statement) => children.of_statement(statement),
            Node::Expr(expr) => children.of_expression(expr),
        }
    }
}

struct Children<'v, 'a>(&'v mut dyn FnMut(Node<'a>));

impl<'a> Children<'_, 'a> {
    fn of_member(&mut self, member: &'a Member) {
        match &member.kind {
            MemberKind::Field(variables) => self.variables(variables),
            MemberKind::Method(method) => self.blocks(&method.body),
            MemberKind::Initializer { body, .. } => self.blocks([body]),
            MemberKind::Class(class) => self.members(&class.members),
            MemberKind::EnumConstant(constant) => {
                self.expressions(&constant.arguments);
                self.members(constant.body.iter().flatten());
            }
            MemberKind::Skipped(_) => {}
        }
    }

    fn of_statement(&mut self, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Empty | StmtKind::Break(_) | StmtKind::Continue(_) => {}
            StmtKind::Block(block) => self.blocks([block]),
            StmtKind::Variables(variables) => self.variables(variables),
            StmtKind::Class(class) => self.members(&class.members),
            StmtKind::Expr(expr) | StmtKind::Yield(expr) | StmtKind::Throw(expr) => {
                self.expressions([expr])
            }
            StmtKind::Return(value) => self.expressions(value),
            StmtKind::If { condition, then, otherwise } => {
                self.expressions([condition]);
                self.statements([&**then]);
                self.statements(otherwise.as_deref());
            }
            StmtKind::While { condition: head, body }
            | StmtKind::ForEach { iterable: head, body, .. } => {
                self.expressions([head]);
                self.statements([&**body]);
            }
            StmtKind::Do { body, condition } => {
                self.statements([&**body]);
                self.expressions([condition]);
            }
            StmtKind::For { init, condition, update, body } => {
                self.statements(init);
                self.expressions(condition.iter().chain(update));
                self.statements([&**body]);
            }
            StmtKind::Switch(switch) => self.switch(switch),
            StmtKind::Labelled { body, .. } => self.statements([&**body]),
            StmtKind::Try(Try { resources, body, catches, finally }) => {
                self.statements(resources);
                self.blocks(
                    [body].into_iter().chain(catches.iter().map(|c| &c.body)).chain(finally),
                );
            }
            StmtKind::Synchronized { lock, body } => {
                self.expressions([lock]);
                self.blocks([body]);
            }
            StmtKind::Assert { condition, message } => {
                self.expressions([condition].into_iter().chain(message.as_deref()));
            }
        }
    }

    fn of_expression(&mut self, expr: &'a Expr) {
        use ExprKind as E;
        match &expr.kind {
            E::Literal(_) | E::Name(_) | E::Type(_) | E::ClassLiteral(_) => {}
            E::This(qualifier) | E::Super(qualifier) => self.expressions(qualifier.as_deref()),
            E::Parenthesized(only)
            | E::Field { target: only, .. }
            | E::MethodRef { target: only, .. }
            | E::Unary { operand: only, .. }
            | E::Step { operand: only, .. }
            | E::Cast { operand: only, .. }
            | E::InstanceOf { operand: only, .. }
            | E::Lambda { body: LambdaBody::Expr(only), .. } => self.expressions([&**only]),
            E::Index { array: left, index: right }
            | E::Binary { left, right, .. }
            | E::Assign { target: left, value: right, .. } => self.expressions([&**left, right]),
            E::Call { target, arguments, .. }
            | E::ConstructorCall { outer: target, arguments, .. } => {
                self.expressions(target.as_deref().into_iter().chain(arguments));
            }
            E::New(new) => {
                self.expressions(new.outer.iter().chain(&new.arguments));
                self.members(new.body.iter().flatten());
            }
            E::NewArray { lengths, elements, .. } => {
                self.expressions(lengths.iter().chain(elements.as_deref()))
            }
            E::ArrayLiteral(elements) => self.expressions(elements),
            E::Conditional { condition, then, otherwise } => {
                self.expressions([&**condition, then, otherwise])
            }
            E::Switch(switch) => self.switch(switch),
            E::Lambda { body: LambdaBody::Block(block), .. } => self.blocks([block]),
        }
    }

    fn switch(&mut self, switch: &'a Switch) {
        self.expressions([&*switch.value]);
        for case in &switch.cases {
            self.expressions(case.labels.iter().chain(case.guard.as_deref()));
            self.statements(&case.body);
        }
    }

    fn variables(&mut self, variables: &'a Variables) {
        self.expressions(variables.declarators.iter().flat_map(|declarator| &declarator.value));
    }

    fn blocks(&mut self, blocks: impl IntoIterator<Item = &'a Block>) {
        self.statements(blocks.into_iter().flat_map(|block| &block.statements));
    }

    fn members(&mut self, members: impl IntoIterator<Item = &'a Member>) {
        members.into_iter().map(Node::Member).for_each(&mut self.0);
    }

    fn statements(&mut self, statements: impl IntoIterator<Item = &'a Stmt>) {
        statements.into_iter().map(Node::Stmt).for_each(&mut self.0);
    }

    fn expressions(&mut self, expressions: impl IntoIterator<Item = &'a Expr>) {
        expressions.into_iter().map(Node::Expr).for_each(&mut self.0);
    }
}
