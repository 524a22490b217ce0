//! The places where code can be changed, each with its surroundings and its types.

use crate::ir::Type;
use crate::java::ast::*;
use crate::java::{SourceFile, Span};
use crate::typing::{Fact, Facts};

/// A member of a top-level or nested class.
pub struct Declared<'a> {
    /// Qualified, with `$` before a nested class.
    pub class_name: String,
    pub class: &'a Class,
    pub member: &'a Member,
}

/// A member with its text and its types.
#[derive(Clone, Copy)]
pub struct Code<'a> {
    pub source: &'a SourceFile,
    pub member: &'a Member,
    pub facts: &'a Facts,
}

/// A statement or an expression, and the nodes around it, outermost first.
#[derive(Clone, Copy)]
pub struct Site<'a, 'p> {
    pub code: Code<'a>,
    pub node: Node<'a>,
    pub ancestors: &'p [Node<'a>],
}

/// Every member that is not itself a class, in source order.
pub fn members(unit: &Unit) -> Vec<Declared<'_>> {
    fn collect<'a>(prefix: &str, class: &'a Class, found: &mut Vec<Declared<'a>>) {
        let class_name = format!("{prefix}{}", class.name.name);
        for member in &class.members {
            match &member.kind {
                MemberKind::Class(nested) => collect(&format!("{class_name}$"), nested, found),
                _ => found.push(Declared { class_name: class_name.clone(), class, member }),
            }
        }
    }
    let package: String = unit.package.iter().map(|part| format!("{}.", part.name)).collect();
    let mut found = Vec::new();
    unit.classes.iter().for_each(|class| collect(&package, class, &mut found));
    found
}

impl<'a> Code<'a> {
    /// Visits every node after its parts, which is the order in which muJava numbers mutants.
    pub fn visit(self, visit: &mut dyn FnMut(Site<'a, '_>)) {
        self.visit_from(Node::Member(self.member), &mut Vec::new(), visit);
    }

    fn visit_from(
        self,
        node: Node<'a>,
        ancestors: &mut Vec<Node<'a>>,
        visit: &mut dyn FnMut(Site<'a, '_>),
    ) {
        ancestors.push(node);
        node.children(&mut |child| self.visit_from(child, ancestors, visit));
        ancestors.pop();
        visit(Site { code: self, node, ancestors });
    }

    pub fn text(self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub fn fact(self, expr: &Expr) -> Option<&'a Fact> {
        self.facts.of(expr).or_else(|| self.facts.of(expr.without_parentheses()))
    }

    pub fn ty(self, expr: &Expr) -> Type {
        self.fact(expr).map_or(Type::Unknown, |fact| fact.ty.clone())
    }

    /// The type, with a box replaced by what it holds.
    pub fn unboxed(self, expr: &Expr) -> Type {
        let ty = self.ty(expr);
        ty.unboxed().unwrap_or(ty)
    }

    pub fn is_constant(self, expr: &Expr) -> bool {
        self.fact(expr).is_some_and(|fact| fact.constant.is_some())
    }

    /// The value of a boolean constant.
    pub fn truth(self, expr: &Expr) -> Option<bool> {
        match self.fact(expr)?.constant {
            Some(crate::ir::Literal::Boolean(value)) => Some(value),
            _ => None,
        }
    }
}

impl<'a, 'p> Site<'a, 'p> {
    pub fn parent(self) -> Option<Node<'a>> {
        self.ancestors.last().copied()
    }

    /// The expressions around it, innermost first and up to its statement, each with its part
    /// that holds the site.
    pub fn enclosing(self) -> impl Iterator<Item = (&'a Expr, Span)> + 'p
    where
        'a: 'p,
    {
        self.ancestors.iter().rev().scan(self.node.span(), |part, ancestor| match ancestor {
            Node::Expr(expr) => Some((*expr, std::mem::replace(part, expr.span))),
            _ => None,
        })
    }

    /// The innermost method around it; `None` in a lambda, an initialiser or a field's value.
    pub fn method(self) -> Option<&'a Method> {
        self.ancestors.iter().rev().find_map(|ancestor| match ancestor {
            Node::Member(Member { kind: MemberKind::Method(method), .. }) => Some(Some(method)),
            Node::Member(_) | Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) => Some(None),
            _ => None,
        })?
    }
}

/// A primitive type other than `boolean`.
pub fn is_numeric(ty: &Type) -> bool {
    ty.is_primitive() && *ty != Type::Boolean
}
