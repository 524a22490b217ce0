//! Closures: lambdas, method references and local classes. Each body becomes a method of its own,
//! whose parameters are `this`, the locals that it captures, and its own.
//!
//! The expression that makes a closure becomes unseen code, applied to the captured values. It is
//! identified by those methods, and by all else that could change what javac makes of it.

use std::cell::OnceCell;
use std::mem::discriminant;

use super::*;
use crate::ir::{ClosureForm, MethodId, Type, Unseen, UnseenKind};
use crate::java::ast::{ExprKind as Syntax, Node};
use crate::typing::closure_bodies;

/// The text of a span without its comments and its layout.
pub fn tokens(source: &SourceFile, span: Span) -> String {
    words(source, span).join(" ")
}

pub(super) fn words(source: &SourceFile, span: Span) -> Vec<String> {
    let tokens = crate::java::tokens(source, span).into_iter();
    tokens.map(|token| source.slice(token).to_owned()).collect()
}

/// What stands for a closure in the code around it.
pub(super) struct ClosureIdentity {
    pub form: ClosureForm,
    pub methods: Vec<MethodId>,
    /// The tokens that are in none of the methods.
    pub words: Vec<String>,
    /// What else javac makes of it: its types, and the overload that it lets a call choose.
    pub outline: String,
}

impl<'a> Checker<'a> {
    /// `operands` come after `this` and the captured locals, whose values they cannot change.
    pub(super) fn closure(
        &mut self,
        made: ClosureIdentity,
        node: Node,
        operands: Vec<Expr>,
        ty: Ty,
    ) -> Expr {
        let ClosureIdentity { form, methods, words, outline } = made;
        let span = node.span();
        let captured = self.captured_by_closure(node).into_iter().map(|id| self.read(id, span));
        let operands = self.this(span).into_iter().chain(captured).chain(operands).collect();
        let context = if words.is_empty() { String::new() } else { self.context(node) };
        let code = Unseen::of(UnseenKind::Closure { form, methods, words }, outline + &context);
        Expr::unseen(code, operands, ty, span)
    }

    /// A checker for the body of a closure that is made at `node`. It hands back what it found
    /// through [`Checker::leave`].
    pub(super) fn enter(&mut self, node: Node) -> Checker<'a> {
        let mut inner = Checker {
            scope: self.scope.clone(),
            source: self.source,
            member: self.member.clone(),
            may_misread_names: self.may_misread_names,
            evaluating: self.evaluating.clone(),
            facts: self.facts.take(),
            ..Checker::new(self.view, self.scope.class, self.has_this)
        };
        for id in self.captured_by_closure(node) {
            inner.visible.push(LocalId(inner.locals.len() as u32));
            inner.locals.push(self.local(id).clone());
        }
        inner
    }

    /// Gives the method that holds the body at `span`, unless it is known by its tokens alone.
    pub(super) fn leave(
        &mut self,
        mut inner: Checker<'a>,
        span: Span,
        code: Option<(usize, Option<Type>, Vec<Stmt>)>,
    ) -> Option<MethodId> {
        self.facts = inner.facts.take();
        self.notes.errors.append(&mut inner.notes.errors);
        self.notes.folded.append(&mut inner.notes.folded);
        let id = self.slot(span).filter(|_| !inner.may_misread_names)?;
        let (parameter_count, returns, statements) = code?;
        self.closures.append(&mut inner.closures);
        self.notes.hidden.extend(&std::mem::take(&mut inner.notes.hidden));
        let part = inner.part(span, statements);
        self.closures.push(Closure {
            id,
            returns,
            body: inner.finish(parameter_count, vec![part]),
        });
        Some(id)
    }

    /// The bodies of a member take its methods in the order of the source.
    fn slot(&self, span: Span) -> Option<MethodId> {
        let member = self.member.as_ref()?;
        self.index.closures_of(member.id).get(member.position_of(span)?).copied()
    }

    /// A mutant captures all that its original does, even a local that it no longer uses, so that
    /// both bodies have the same parameters.
    fn captured_by_closure(&self, node: Node) -> Vec<LocalId> {
        let mut captured = self.captured_locals(node);
        captured.extend(self.unedited(node).map_or(Vec::new(), |old| self.captured_locals(old)));
        captured.extend(self.local_classes().map(|(this, _)| this));
        captured.sort();
        captured.dedup();
        captured
    }

    /// The closure that stood in this place before an edit, if all code before it is as it was.
    fn unedited(&self, node: Node) -> Option<Node<'a>> {
        let id = self.member.as_ref()?.id;
        self.view.edited.filter(|edited| edited.id == id)?;
        let (old, start) = (self.index.member(id), node.span().start);
        let mut found = None;
        Node::Member(old).walk(&mut |old| {
            let is_alike = match (old, node) {
                (Node::Expr(old), Node::Expr(new)) => {
                    discriminant(&old.kind) == discriminant(&new.kind)
                }
                (Node::Stmt(old), Node::Stmt(new)) => {
                    discriminant(&old.kind) == discriminant(&new.kind)
                }
                _ => false,
            };
            found = found.or((is_alike && old.span().start == start).then_some(old));
            found.is_none() && old.span().contains(Span::at(start))
        });
        let before = Span { start: old.span.start, end: start };
        found.filter(|_| self.index.source(id.class).slice(before) == self.source.slice(before))
    }

    /// All that identifies code that is not translated.
    pub(super) fn spelling(&self, node: Node) -> String {
        tokens(self.source, node.span()) + &self.context(node)
    }

    /// What gives the tokens of some code their meaning: its class, the local types in scope, and
    /// the names, generics and constant values of the locals that it captures.
    fn context(&self, node: Node) -> String {
        let mut context = format!(" | in {}", self.index.class(self.scope.class).name);
        for (name, ty) in &self.scope.local {
            context += &format!(" | {name} is {}", ty.spelling());
        }
        for id in self.captured_locals(node) {
            let LocalInfo { name, ty, constant, .. } = self.local(id);
            context += &format!(" | {} {name} {constant:?}", ty.spelling());
        }
        context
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
                Node::Member(ast::Member { kind: ast::MemberKind::Class(class), .. }) => {
                    called.extend(class.superclass.as_ref().and_then(ast::TypeRef::simple_name));
                }
                Node::Stmt(_) | Node::Member(_) => {}
            }
            true
        });
    }
}

/// The member being checked.
pub(super) struct CurrentMember<'a> {
    pub id: MemberId,
    pub syntax: &'a ast::Member,
    positions: OnceCell<FxHashMap<Span, usize>>,
}

impl<'a> CurrentMember<'a> {
    pub fn new(id: MemberId, syntax: &'a ast::Member) -> Rc<Self> {
        Rc::new(CurrentMember { id, syntax, positions: OnceCell::new() })
    }

    /// Among the bodies of its closures.
    fn position_of(&self, body: Span) -> Option<usize> {
        let list = || closure_bodies(self.syntax).iter().map(|body| body.span()).zip(0..).collect();
        self.positions.get_or_init(list).get(&body).copied()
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
