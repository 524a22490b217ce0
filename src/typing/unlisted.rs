//! The overrides in one file that the index does not list: those in lambdas, in anonymous and local
//! classes, and in the bodies of enum constants.

use rustc_hash::FxHashSet;

use crate::java::ast::{self, ExprKind, MemberKind, Name, Node, StmtKind, TypeRef};

/// A class goes by its simple name.
#[derive(Default)]
pub struct Unlisted {
    /// A supertype, and the name of a method.
    pub overrides: Vec<(Name, Name)>,
    /// The interfaces of local classes, which may inherit or be given any of their methods.
    pub interfaces: Vec<Name>,
    pub has_lambda: bool,
    /// The superclasses of local classes.
    superclasses: FxHashSet<Name>,
    methods: FxHashSet<Name>,
}

impl Unlisted {
    pub fn of(unit: &ast::Unit) -> Unlisted {
        let mut found = Unlisted::default();
        unit.classes.iter().for_each(|class| found.class(class, false));
        // Any other unlisted class of the file may extend a local one.
        for superclass in &found.superclasses {
            found.overrides.extend(found.methods.iter().map(|it| (superclass.clone(), it.clone())));
        }
        found
    }

    fn class(&mut self, class: &ast::Class, is_local: bool) {
        if is_local {
            self.superclasses.extend(class.superclass.as_ref().and_then(TypeRef::simple_name));
            self.interfaces.extend(class.interfaces.iter().filter_map(TypeRef::simple_name));
            self.methods.extend(method_names(&class.members));
        }
        for member in &class.members {
            if let MemberKind::EnumConstant(constant) = &member.kind {
                self.anonymous(Some(class.name.name.clone()), constant.body.as_deref());
            }
            match &member.kind {
                MemberKind::Class(nested) => self.class(nested, is_local),
                _ => self.code(Node::Member(member)),
            }
        }
    }

    fn code(&mut self, node: Node) {
        node.walk(&mut |node| {
            match node {
                Node::Member(ast::Member { kind: MemberKind::Class(class), .. }) => {
                    self.class(class, true);
                    return false;
                }
                Node::Stmt(ast::Stmt { kind: StmtKind::Class(class), .. }) => {
                    self.class(class, true);
                    return false;
                }
                Node::Expr(expr) => match &expr.kind {
                    ExprKind::New(new) => self.anonymous(new.ty.simple_name(), new.body.as_deref()),
                    ExprKind::Lambda { .. } | ExprKind::MethodRef { .. } => self.has_lambda = true,
                    _ => {}
                },
                Node::Member(_) | Node::Stmt(_) => {}
            }
            true
        });
    }

    fn anonymous(&mut self, supertype: Option<Name>, body: Option<&[ast::Member]>) {
        for method in method_names(body.unwrap_or_default()) {
            self.overrides.extend(supertype.clone().map(|supertype| (supertype, method.clone())));
            self.methods.insert(method);
        }
    }
}

fn method_names(members: &[ast::Member]) -> impl Iterator<Item = Name> {
    members.iter().filter_map(|member| match &member.kind {
        MemberKind::Method(method) => Some(method.name.name.clone()),
        MemberKind::Skipped(skipped) => skipped.name.as_ref().map(|name| name.name.clone()),
        _ => None,
    })
}
