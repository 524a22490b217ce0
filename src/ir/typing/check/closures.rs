//! Code that is made here and runs later: lambdas, and anonymous and local classes.
//!
//! Each is unseen code, known by its tokens and the values that it captures. Its inside is
//! checked only when the mutation operators ask for facts.

use super::*;
use crate::ir::typing::ty::Generic;
use crate::ir::{ClosureForm, Type, Unseen, UnseenKind};
use crate::java::ast::{ExprKind as Syntax, MemberKind, Node};

/// The text of a span without its comments and its layout.
pub fn tokens(source: &SourceFile, span: Span) -> String {
    let tokens = crate::java::tokens(source, span).into_iter().map(|token| source.slice(token));
    tokens.collect::<Vec<_>>().join(" ")
}

const FUNCTION: Ty = Ty { erased: Type::Unknown, generic: Generic::Function };

impl Checker<'_> {
    pub(super) fn lambda(
        &mut self,
        syntax: &ast::Expr,
        parameters: &[ast::Parameter],
        body: &ast::LambdaBody,
    ) -> Expr {
        self.for_facts(parameters, Ty::UNKNOWN, |checker| match body {
            ast::LambdaBody::Block(block) => checker.block(block),
            ast::LambdaBody::Expr(expr) => checker.attempt(Node::Expr(expr), |checker| {
                Ok(vec![checker.expression(expr, None)?.statement()])
            }),
        });
        self.closure(ClosureForm::Lambda, Node::Expr(syntax), Vec::new(), FUNCTION)
    }

    pub(super) fn method_reference(&mut self, syntax: &ast::Expr) -> Checked<Expr> {
        let mut assigns = false;
        Node::Expr(syntax).walk(&mut |node| {
            assigns |= assigned_name(node).is_some();
            true
        });
        if assigns {
            return unsupported(syntax.span, "an assignment inside a method reference");
        }
        Ok(self.closure(ClosureForm::MethodReference, Node::Expr(syntax), Vec::new(), FUNCTION))
    }

    pub(super) fn anonymous_object(
        &mut self,
        node: Node,
        members: &[ast::Member],
        args: Vec<Expr>,
        ty: Ty,
    ) -> Expr {
        if let Some(class) = self.index.class_of(&ty) {
            self.notes.hidden.called.push(self.index.syntax(class).name.name.clone());
        }
        self.local_members(members);
        // It may declare more members than its supertype has.
        self.closure(
            ClosureForm::AnonymousClass,
            node,
            args,
            Ty { generic: Generic::Intersection, ..ty },
        )
    }

    pub(super) fn local_class(&mut self, stmt: &ast::Stmt, class: &ast::Class) -> Expr {
        let name = format!("{}$1{}", self.index.class(self.scope.class).name, class.name.name);
        self.scope.local.push((class.name.name.clone(), Type::class(&name).into()));
        self.local_members(&class.members);
        self.closure(ClosureForm::LocalClass, Node::Stmt(stmt), Vec::new(), Ty::void())
    }

    fn closure(&mut self, form: ClosureForm, node: Node, mut args: Vec<Expr>, ty: Ty) -> Expr {
        self.hide(node);
        args.extend(self.this(node.span()));
        args.extend(self.captures(node));
        let words = crate::java::tokens(self.source, node.span()).into_iter();
        let words = words.map(|token| self.source.slice(token).to_owned()).collect();
        let code = Unseen::of(UnseenKind::Closure { form, words }, self.spelling(node));
        Expr::unseen(code, args, ty, node.span())
    }

    /// All that identifies code that is not translated: its tokens, and what the translation
    /// does not keep of the locals that it captures: their names, generics and constant values.
    pub(super) fn spelling(&self, node: Node) -> String {
        let mut spelling = tokens(self.source, node.span());
        for id in self.captured_locals(node) {
            let LocalInfo { name, ty, constant, .. } = self.local(id);
            spelling += &format!(" | {} {name} {constant:?}", ty.spelling());
        }
        spelling
    }

    /// The value of each local that is named inside `node`.
    pub(super) fn captures(&self, node: Node) -> Vec<Expr> {
        self.captured_locals(node).into_iter().map(|id| self.read(id, node.span())).collect()
    }

    fn captured_locals(&self, node: Node) -> Vec<LocalId> {
        let mut captured = Vec::new();
        node.walk(&mut |node| {
            if let Node::Expr(ast::Expr { kind: Syntax::Name(name), .. }) = node {
                captured.extend(self.find_local(&name.name));
            }
            true
        });
        captured.sort();
        captured.dedup();
        captured
    }

    /// Notes the names in code that the tree will not show.
    pub(super) fn hide(&mut self, node: Node) {
        let Hidden { called, read, written } = &mut self.notes.hidden;
        let own = self.index.syntax(self.scope.class);
        node.walk(&mut |node| {
            written.extend(assigned_name(node).cloned());
            match node {
                Node::Expr(expr) => match &expr.kind {
                    Syntax::Name(name) | Syntax::Field { name, .. } => read.push(name.name.clone()),
                    Syntax::Call { name, .. } => called.push(name.name.clone()),
                    Syntax::MethodRef { target, name } => {
                        called.push(name.name.clone());
                        called.extend(last_name(target).cloned());
                        if let Syntax::Type(ty) = &target.kind {
                            called.extend(ty.simple_name());
                        }
                    }
                    Syntax::New(new) => called.extend(new.ty.simple_name()),
                    Syntax::ConstructorCall { .. } => {
                        called.push(own.name.name.clone());
                        called.extend(own.superclass.as_ref().and_then(ast::TypeRef::simple_name));
                    }
                    _ => {}
                },
                Node::Stmt(ast::Stmt { kind: ast::StmtKind::Class(class), .. }) => {
                    called.extend(class.superclass.as_ref().and_then(ast::TypeRef::simple_name));
                }
                Node::Stmt(_) | Node::Member(_) => {}
            }
            true
        });
    }

    /// Checks a function's body for its facts alone.
    fn for_facts(
        &mut self,
        parameters: &[ast::Parameter],
        returns: Ty,
        body: impl FnOnce(&mut Self) -> Vec<Stmt>,
    ) {
        if self.facts.is_none() {
            return;
        }
        let outer =
            (std::mem::replace(&mut self.returns, returns), std::mem::take(&mut self.targets));
        self.scoped(|checker| {
            for parameter in parameters {
                checker.declare_parameter(parameter, checker.scope.resolve(&parameter.ty));
            }
            body(checker)
        });
        (self.returns, self.targets) = outer;
    }

    /// For facts, the fields of an anonymous or local class count as final locals, so that no
    /// operator assigns one.
    fn local_members(&mut self, members: &[ast::Member]) {
        let was_inside = std::mem::replace(&mut self.in_local_class, true);
        self.for_facts(&[], Ty::void(), |checker| {
            for member in members {
                if let MemberKind::Field(fields) = &member.kind {
                    for field in &fields.declarators {
                        checker.declare(&field.name, checker.scope.resolve(&field.ty), true);
                    }
                }
            }
            for member in members {
                if let MemberKind::Method(method @ ast::Method { body: Some(body), .. }) =
                    &member.kind
                {
                    checker.scoped(|checker| {
                        checker.scope.declare(&method.type_parameters);
                        let returns = method
                            .result
                            .as_ref()
                            .map_or_else(Ty::void, |ty| checker.scope.resolve(ty));
                        checker
                            .for_facts(&method.parameters, returns, |checker| checker.block(body));
                    });
                }
            }
            Vec::new()
        });
        self.in_local_class = was_inside;
    }
}

/// The variable or field that a node assigns, increments or decrements.
fn assigned_name(node: Node<'_>) -> Option<&Name> {
    match node {
        Node::Expr(ast::Expr {
            kind: Syntax::Assign { target, .. } | Syntax::Step { operand: target, .. },
            ..
        }) => last_name(target),
        _ => None,
    }
}

fn last_name(expr: &ast::Expr) -> Option<&Name> {
    match &expr.without_parentheses().kind {
        Syntax::Name(name) | Syntax::Field { name, .. } => Some(&name.name),
        _ => None,
    }
}
