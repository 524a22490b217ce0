//! Which methods override which, and the methods that javac adds to make that so.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::declare::Slots;
use super::index::*;
use super::{Bindings, Ty};
use crate::ir::{MethodId, MethodKind};
use crate::java::ast::{self, ExprKind, MemberKind, Name, Node, StmtKind, TypeKind};

/// Adds records' accessors and bridge methods, and fills in what overrides each method.
pub fn link(index: &mut Index, slots: &mut Slots) {
    for accessor in index.each_class(|class| accessors(index, class)).concat() {
        slots.add_method(index, accessor);
    }
    let found = index.each_class(|class| overrides(index, class));
    for (class, pairs) in index.class_ids().zip(found) {
        let mut bridges: Vec<MethodId> = Vec::new();
        for (overridden, mut code) in pairs {
            if !same_erasure(index, overridden, code) {
                let is_known = |bridge: &&MethodId| same_erasure(index, overridden, **bridge);
                code = match bridges.iter().find(is_known) {
                    Some(bridge) => *bridge,
                    None => slots.add_method(index, bridge(index, class, overridden, code)),
                };
                bridges.push(code);
            }
            let known = index.overriders.entry(overridden).or_default();
            if !known.contains(&code) {
                known.push(code);
            }
        }
    }
    index.overridden_unseen = overridden_unseen(index).into_iter().collect();
}

fn accessors(index: &Index, class: ClassId) -> Vec<MethodInfo> {
    let fields = index.class(class).fields.iter().map(|id| (*id, index.field(*id)));
    let is_declared = |name: &str| {
        index.methods_named(class, name).iter().any(|id| index.method(*id).parameters.is_empty())
    };
    fields
        .filter(|(_, field)| field.origin == FieldOrigin::Component && !is_declared(&field.name))
        .map(|(id, field)| MethodInfo {
            returns: field.ty.clone(),
            ..MethodInfo::implicit(class, field.name.clone(), MethodOrigin::Accessor(id))
        })
        .collect()
}

/// Each inherited method, with the other method that this class has in its place.
fn overrides(index: &Index, class: ClassId) -> Vec<(MethodId, MethodId)> {
    let own_type = index.own_type(class);
    let ancestors = &index.class(class).ancestors;
    let is_virtual = |id: &MethodId| {
        let method = index.method(*id);
        method.kind == MethodKind::Instance && method.access != Access::Private
    };
    let parameters = |id: MethodId| {
        let method = index.method(id);
        method.erased_parameters(&index.bindings(&own_type, method.class))
    };
    let mut pairs = Vec::new();
    for (depth, &ancestor) in ancestors.iter().enumerate().skip(1) {
        for overridden in index.class(ancestor).methods.iter().copied().filter(is_virtual) {
            // A superclass's method may implement an interface that only this class has.
            let nearer = if index.is_interface(ancestor) { depth } else { 1 };
            let name = &index.method(overridden).name;
            let named = ancestors[..nearer].iter().flat_map(|id| index.methods_named(*id, name));
            let code = named.copied().filter(is_virtual).find(|&code| {
                same_erasure(index, code, overridden) || parameters(code) == parameters(overridden)
            });
            pairs.extend(code.map(|code| (overridden, code)));
        }
    }
    pairs
}

fn same_erasure(index: &Index, one: MethodId, other: MethodId) -> bool {
    let erased = |id| index.method(id).parameters.iter().map(|(_, ty)| &ty.erased);
    index.method(one).name == index.method(other).name && erased(one).eq(erased(other))
}

fn bridge(index: &Index, class: ClassId, overridden: MethodId, code: MethodId) -> MethodInfo {
    let overridden = index.method(overridden);
    let names = overridden.parameters.iter().map(|(name, _)| name.clone());
    let types = overridden.erased_parameters(&Bindings::new()).into_iter().map(Ty::from);
    MethodInfo {
        parameters: names.zip(types).collect(),
        returns: index.method(code).returns.clone(),
        ..MethodInfo::implicit(class, overridden.name.clone(), MethodOrigin::Bridge(code))
    }
}

/// The overrides in one file that the index does not list.
#[derive(Default)]
struct Unlisted {
    /// The simple name of a supertype, and the name of a method.
    overrides: Vec<(Name, Name)>,
    has_lambda: bool,
}

fn overridden_unseen(index: &Index) -> Vec<MethodId> {
    let files: Vec<Unlisted> = index.files.par_iter().map(|file| unlisted(&file.unit)).collect();
    let has_lambda = files.iter().any(|file| file.has_lambda);
    let mut by_supertype: FxHashMap<&Name, Vec<&Name>> = FxHashMap::default();
    for (supertype, method) in files.iter().flat_map(|file| &file.overrides) {
        by_supertype.entry(supertype).or_default().push(method);
    }
    let found = index.each_class(|class| {
        let info = index.class(class);
        let inherited = info.ancestors.iter().flat_map(|id| &index.class(*id).methods).copied();
        let names = by_supertype.get(&index.syntax(class).name.name).map_or(&[][..], Vec::as_slice);
        let may_be_lambda = has_lambda && index.is_interface(class) && is_functional(index, class);
        let is_overridden = |id: &MethodId| {
            let method = index.method(*id);
            let is_skipped = info.skipped.iter().flatten().any(|name| *name == method.name);
            method.kind == MethodKind::Instance
                && method.access != Access::Private
                && (names.contains(&&method.name)
                    || is_skipped
                    || may_be_lambda && !method.has_body)
        };
        inherited.filter(is_overridden).collect::<Vec<_>>()
    });
    found.concat()
}

/// Whether its own abstract methods, but for those of `Object`, all have one name.
fn is_functional(index: &Index, class: ClassId) -> bool {
    let methods = index.class(class).methods.iter().map(|id| index.method(*id));
    let mut names = methods
        .filter(|method| !method.has_body && !super::jdk::is_object_method(&method.name))
        .map(|method| &method.name);
    names.next().is_none_or(|first| names.all(|name| name == first))
}

fn unlisted(unit: &ast::Unit) -> Unlisted {
    let mut found = Unlisted::default();
    for class in &unit.classes {
        found.enum_constants(class);
        for member in &class.members {
            Node::Member(member).walk(&mut |node| {
                found.visit(node);
                true
            });
        }
    }
    found
}

impl Unlisted {
    fn visit(&mut self, node: Node) {
        match node {
            Node::Member(ast::Member { kind: MemberKind::Class(class), .. }) => {
                self.enum_constants(class);
            }
            Node::Stmt(ast::Stmt { kind: StmtKind::Class(class), .. }) => {
                for supertype in class.superclass.iter().chain(&class.interfaces) {
                    self.subclass(supertype, &class.members);
                }
            }
            Node::Expr(expr) => match &expr.kind {
                ExprKind::New(new) => {
                    self.subclass(&new.ty, new.body.as_deref().unwrap_or_default())
                }
                ExprKind::Lambda { .. } | ExprKind::MethodRef { .. } => self.has_lambda = true,
                _ => {}
            },
            Node::Member(_) | Node::Stmt(_) => {}
        }
    }

    fn enum_constants(&mut self, class: &ast::Class) {
        for member in &class.members {
            if let MemberKind::EnumConstant(ast::EnumConstant { body: Some(body), .. }) =
                &member.kind
            {
                self.methods(&class.name.name, body);
            }
        }
    }

    fn subclass(&mut self, supertype: &ast::TypeRef, members: &[ast::Member]) {
        if let TypeKind::Named(segments) = &supertype.kind
            && let Some(last) = segments.last()
        {
            self.methods(&last.name.name, members);
        }
    }

    fn methods(&mut self, supertype: &Name, members: &[ast::Member]) {
        for member in members {
            if let MemberKind::Method(method) = &member.kind {
                self.overrides.push((supertype.clone(), method.name.name.clone()));
            }
        }
    }
}
