//! Which methods override which, and the methods that javac adds to make that so.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::*;
use super::lineage::{Supertype, Unknown};
use super::slots::Slots;
use super::unlisted::Unlisted;
use super::{Bindings, Ty};
use crate::ir::{MethodId, Type, library};
use crate::java::ast::{Modifier, Name};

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
    for default in index.each_class(|class| contested_defaults(index, class)).concat() {
        index.overriders.entry(default).or_insert_with(|| vec![default]);
    }
    for (overridden, code) in overrides_through_unknown_classes(index) {
        index.overriders.entry(overridden).or_default().push(code);
    }
    let unsure = index.each_class(|class| unsure_overrides(index, class)).concat();
    index.overridden_unseen = overridden_unseen(index).into_iter().chain(unsure).collect();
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
    let is_virtual = |id: &MethodId| index.method(*id).is_virtual();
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
            let alike = |owner: &ClassId| {
                index.methods_named(*owner, name).iter().copied().filter(is_virtual).find(|&code| {
                    same_erasure(index, code, overridden)
                        || parameters(code) == parameters(overridden)
                })
            };
            // JLS 8.4.8.1: another package overrides it only through an override that it inherits.
            let is_within_reach = || {
                let at_home =
                    ancestors[..depth].iter().filter(|id| index.are_in_one_package(**id, ancestor));
                index.method(overridden).access != Access::Package
                    || at_home.filter_map(alike).any(|code| {
                        index.method(code).class == class
                            || index.method(code).access != Access::Package
                    })
            };
            let code = ancestors[..nearer].iter().find_map(alike).filter(|_| is_within_reach());
            pairs.extend(code.map(|code| (overridden, code)));
        }
    }
    pairs
}

/// As [`overrides`], where a supertype that is not given may in turn extend a given class.
fn overrides_through_unknown_classes(index: &Index) -> Vec<(MethodId, MethodId)> {
    let mut by_name: FxHashMap<&Name, Vec<MethodId>> = FxHashMap::default();
    for &id in index.classes.iter().flat_map(|class| &class.methods) {
        if index.method(id).is_virtual() && !index.is_final(index.method(id).class) {
            by_name.entry(&index.method(id).name).or_default().push(id);
        }
    }
    let found = index.each_class(|class| {
        let ClassInfo { ancestors, lineage, methods, .. } = index.class(class);
        let may_extend = |owner: ClassId| {
            let may_lead_there = |unknown: &Unknown| {
                !library::is_of_the_jdk(&unknown.name)
                    && (!unknown.is_interface || index.is_interface(owner))
                    && !index.syntax(owner).modifiers.has(Modifier::Private)
            };
            let is_there = |known: &Supertype| known.class.name == index.class(owner).name;
            (lineage.unknown.iter().any(may_lead_there) || lineage.compiled.iter().any(is_there))
                && !ancestors.contains(&owner)
                && !index.class(owner).ancestors.contains(&class)
        };
        let mut pairs = Vec::new();
        let own =
            methods.iter().filter(|id| index.is_open(class) && index.method(**id).is_virtual());
        for &code in own {
            let alike = by_name.get(&index.method(code).name).into_iter().flatten().copied();
            let alike = alike.filter(|id| may_extend(index.method(*id).class));
            pairs.extend(alike.filter(|id| may_match(index, *id, code)).map(|id| (id, code)));
        }
        pairs
    });
    found.concat()
}

/// The inherited methods that a class may override without the index seeing it: by a method that
/// Lombok writes, or by one whose parameters have classes of unknown package.
fn unsure_overrides(index: &Index, class: ClassId) -> Vec<MethodId> {
    let info = index.class(class);
    let is_unresolved = |(_, ty): &(Name, Ty)| {
        innermost_class(&ty.erased).is_some_and(|name| !index.is_resolved(name))
    };
    let is_unsure = |inherited: &MethodId| {
        let method = index.method(*inherited);
        let may_override = |own: &MethodId| {
            let is_sure = index.overriders.get(inherited).into_iter().flatten().any(|code| {
                code == own || index.method(*code).origin == MethodOrigin::Bridge(*own)
            });
            let mut parameters = index.method(*own).parameters.iter().chain(&method.parameters);
            !is_sure && may_match(index, *inherited, *own) && parameters.any(is_unresolved)
        };
        let own = index.methods_named(class, &method.name);
        method.is_virtual()
            && (own.iter().any(may_override)
                || own.is_empty() && index.may_generate(class, &method.name))
    };
    let inherited = info.ancestors[1..].iter().flat_map(|id| &index.class(*id).methods);
    inherited.copied().filter(is_unsure).collect()
}

/// Whether two methods may have the same parameters, once all types and type arguments are known.
fn may_match(index: &Index, inherited: MethodId, own: MethodId) -> bool {
    let (inherited, own) = (&index.method(inherited).parameters, &index.method(own).parameters);
    let may_be_same = |((_, inherited), (_, own)): (&(Name, Ty), &(Name, Ty))| {
        let classes = innermost_class(&inherited.erased).zip(innermost_class(&own.erased));
        inherited.erased == own.erased
            || inherited.is_bare() && own.erased.is_reference()
            || classes.is_some_and(|(one, other)| {
                last_name(one) == last_name(other)
                    && !(index.is_resolved(one) && index.is_resolved(other))
            })
    };
    inherited.len() == own.len() && inherited.iter().zip(own).all(may_be_same)
}

fn innermost_class(ty: &Type) -> Option<&str> {
    match ty {
        Type::Class(name) => Some(name),
        Type::Array(element) => innermost_class(element),
        _ => None,
    }
}

fn last_name(class: &str) -> &str {
    class.rsplit(['.', '$']).next().and_then(|name| name.split('~').next()).unwrap_or(class)
}

/// The default methods in whose place the class may inherit one from an unseen superclass
/// (JLS 8.4.8). A call of one depends on its receiver's class, though nothing given overrides it.
fn contested_defaults(index: &Index, class: ClassId) -> Vec<MethodId> {
    let root = index.first_unseen_superclass(class).erased.qualified();
    let interfaces = index.class(class).ancestors.iter().filter(|id| index.is_interface(**id));
    let is_contested = |id: &MethodId| {
        let method = index.method(*id);
        method.is_virtual() && method.has_body && library::may_have_method(&root, &method.name)
    };
    interfaces.flat_map(|id| &index.class(*id).methods).copied().filter(is_contested).collect()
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

fn overridden_unseen(index: &Index) -> Vec<MethodId> {
    let files: Vec<Unlisted> =
        index.files.par_iter().map(|file| Unlisted::of(&file.unit)).collect();
    let has_lambda = files.iter().any(|file| file.has_lambda);
    let mut by_supertype: FxHashMap<&Name, Vec<&Name>> = FxHashMap::default();
    for (supertype, method) in files.iter().flat_map(|file| &file.overrides) {
        by_supertype.entry(supertype).or_default().push(method);
    }
    let implemented: FxHashSet<&Name> = files.iter().flat_map(|file| &file.interfaces).collect();
    let found = index.each_class(|class| {
        let info = index.class(class);
        let inherited = info.ancestors.iter().flat_map(|id| &index.class(*id).methods).copied();
        let name = &index.syntax(class).name.name;
        let names = by_supertype.get(name).map_or(&[][..], Vec::as_slice);
        let may_be_lambda = has_lambda && index.is_interface(class) && is_functional(index, class);
        let is_overridden = |id: &MethodId| {
            let method = index.method(*id);
            let is_skipped = info.skipped.iter().flatten().any(|name| *name == method.name);
            method.is_virtual()
                && (names.contains(&&method.name)
                    || implemented.contains(name)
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
