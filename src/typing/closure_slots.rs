//! The methods that will hold the bodies of a member's lambdas, method references and local classes.
//! They are declared ahead, so that a body has one id in a program and in its mutants.

use rustc_hash::FxHashMap;

use super::index::*;
use super::view::View;
use crate::ir::MethodKind;
use crate::java::ast::{self, ExprKind, MemberKind, Node};

/// Each lambda, method reference and method with a body inside a member, in source order.
pub fn closure_bodies(member: &ast::Member) -> Vec<Node<'_>> {
    let mut bodies = Vec::new();
    Node::Member(member).children(&mut |child| {
        child.walk(&mut |node| {
            let is_body = match node {
                Node::Expr(expr) => {
                    matches!(expr.kind, ExprKind::Lambda { .. } | ExprKind::MethodRef { .. })
                }
                Node::Member(member) => {
                    matches!(&member.kind, MemberKind::Method(it) if it.body.is_some())
                }
                Node::Stmt(_) => false,
            };
            bodies.extend(is_body.then_some(node));
            true
        });
    });
    bodies
}

/// They are named much as by javac: `lambda$f$0`, or `run$f$1` for the method `run`.
pub(super) fn declare(index: &Index, class: ClassId) -> Vec<MethodInfo> {
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    let mut methods = Vec::new();
    for (position, member) in index.syntax(class).members.iter().enumerate() {
        let id = MemberId { class, position };
        let (owner, is_static) =
            match (&member.kind, index.method_of(id).map(|id| index.method(id))) {
                (MemberKind::Class(_), _) => continue,
                (_, Some(method)) if method.kind == MethodKind::Constructor => ("new", false),
                (_, Some(method)) => (&*method.name, method.kind == MethodKind::Static),
                _ if View::of(index).is_static_initializer(id) => ("static", true),
                _ => ("new", false),
            };
        for body in closure_bodies(member) {
            let own = match body {
                Node::Member(ast::Member { kind: MemberKind::Method(method), .. }) => {
                    &method.name.name
                }
                _ => "lambda",
            };
            let count = counts.entry(owner).or_default();
            let name = format!("{own}${owner}${count}").into();
            *count += 1;
            methods.push(MethodInfo {
                kind: if is_static { MethodKind::Static } else { MethodKind::Instance },
                access: Access::Private,
                has_body: false,
                ..MethodInfo::implicit(class, name, MethodOrigin::Closure { member: position })
            });
        }
    }
    methods
}
