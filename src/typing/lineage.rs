//! The supertypes that are not given: what their class files say, and what may be in the others.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::compiled::{CompiledClass, CompiledField};
use super::ty::Generic;
use super::{Access, Bindings, ClassId, Index, STATIC_INITIALIZER, Ty, jdk};
use crate::ir::hierarchy::ARRAY_SUPERTYPES;
use crate::ir::{ClassName, Type, library};
use crate::java::ast::Name;

/// Nearest first. `Object` and the interfaces without members are left out, so that a class with
/// no other supertype needs no class file.
#[derive(Clone, Default)]
pub struct Lineage {
    pub compiled: Vec<Supertype>,
    pub unknown: Vec<Unknown>,
}

#[derive(Clone)]
pub struct Supertype {
    pub class: Arc<CompiledClass>,
    /// With the type arguments that the subtype gives it.
    pub ty: Ty,
}

/// A supertype with neither source nor class file.
#[derive(Clone)]
pub struct Unknown {
    pub name: ClassName,
    /// If not, it may be a class or an interface.
    pub is_interface: bool,
}

impl Index {
    /// A type that is not given is the first in its own lineage.
    pub(super) fn lineage(&self, ty: &Ty) -> Lineage {
        let mut lineage = Lineage::default();
        let mut seen = FxHashSet::default();
        // A given class above a compiled one is not among the ancestors, so it counts as not given.
        let mut pending = VecDeque::from([(ty.clone(), false, true)]);
        while let Some((ty, is_interface, may_be_given)) = pending.pop_front() {
            let Some(name) = ty.class_name().filter(|name| seen.insert((*name).clone())) else {
                continue;
            };
            let given = self.named(name).filter(|_| may_be_given);
            let is_generated = given.is_some_and(|id| self.class(id).generated.has_members());
            if ARRAY_SUPERTYPES.contains(&&**name) {
                continue;
            }
            let compiled = (given.is_none() || is_generated).then(|| self.compiled.class(name));
            let compiled = compiled.flatten();
            let (variables, parents, first_interface) = match (given, &compiled) {
                (Some(id), _) => {
                    let class = self.class(id);
                    let first_interface = usize::from(class.superclass.is_some());
                    (&class.variables, class.parents().collect::<Vec<_>>(), first_interface)
                }
                (None, Some(class)) => (&class.variables, class.parents.iter().collect(), 1),
                (None, None) => {
                    lineage.unknown.push(Unknown { name: name.clone(), is_interface });
                    continue;
                }
            };
            for (position, parent) in parents.into_iter().enumerate() {
                let parent = inherited(parent, variables, &ty);
                pending.push_back((parent, position >= first_interface, given.is_some()));
            }
            lineage.compiled.extend(compiled.map(|class| Supertype { class, ty }));
        }
        lineage
    }

    /// A supertype of `ty` with the type arguments that `ty` gives it, if both are known.
    pub(super) fn as_class(&self, ty: &Ty, name: &ClassName) -> Option<Ty> {
        match self.named(name) {
            _ if ty.class_name() == Some(name) => Some(ty.clone()),
            Some(owner) => self.as_supertype(ty, owner),
            None => {
                let mut supertypes = self.lineage(ty).compiled.into_iter();
                supertypes.find(|supertype| supertype.class.name == *name).map(|found| found.ty)
            }
        }
    }

    /// Whether anything is known of what a class declares.
    pub(super) fn is_resolved(&self, class: &str) -> bool {
        self.named(class).is_some()
            || library::supertypes(class).is_some()
            || self.compiled.class(class).is_some()
    }

    /// Whether the class may have a method of this name that no source or class file shows.
    pub(super) fn may_have_unknown_method(&self, class: ClassId, name: &str) -> bool {
        let info = self.class(class);
        let is_generated = |id: &ClassId| {
            let owner = self.class(*id);
            self.may_generate(*id, name)
                && info.lineage.compiled.iter().all(|known| known.class.name != owner.name)
        };
        info.lineage.may_have_unknown_method(name, self.is_abstract(class))
            || info.ancestors.iter().any(is_generated)
    }
}

/// A supertype as a subtype with these variables and arguments has it. That of a raw type is raw.
fn inherited(parent: &Ty, variables: &Bindings, subtype: &Ty) -> Ty {
    match variables.is_empty() || subtype.argument(0).is_some() {
        true => parent.substituted(&bind(variables, subtype)),
        false => parent.erased.clone().into(),
    }
}

/// What a class's variables stand for in one of its types.
pub(super) fn bind(variables: &Bindings, ty: &Ty) -> Bindings {
    let value = |(position, (name, variable)): (usize, &(Name, Ty))| {
        let value = match ty.argument(position) {
            Some(bound) if ty.has_wildcard(position) => captured(bound, variable),
            Some(argument) => argument,
            None => variable.erased.clone().into(),
        };
        (name.clone(), value)
    };
    variables.iter().enumerate().map(value).collect()
}

/// A wildcard has its variable's bounds as well as its own (JLS 5.1.10).
fn captured(bound: Ty, variable: &Ty) -> Ty {
    let says_nothing = |ty: &Ty| ty.erased == Ty::object().erased && !ty.is_intersection();
    if says_nothing(variable) || bound.is_unknown() {
        return bound;
    }
    let is_redundant = says_nothing(&bound) || bound.erased == variable.erased;
    let erased = if says_nothing(&bound) { &variable.erased } else { &bound.erased }.clone();
    match is_redundant && !variable.is_intersection() && !bound.is_intersection() {
        true => Ty::with_unknown_arguments(erased),
        false => Ty { erased, generic: Generic::Intersection },
    }
}

impl Supertype {
    pub fn bindings(&self) -> Bindings {
        bind(&self.class.variables, &self.ty)
    }

    pub fn is_raw(&self) -> bool {
        !self.class.variables.is_empty() && self.ty.argument(0).is_none()
    }
}

impl Lineage {
    pub fn has_method(&self, name: &str) -> bool {
        let declares = |supertype: &Supertype| {
            let methods = supertype.class.methods.get(name).into_iter().flatten();
            methods.into_iter().any(|method| !(method.is_static && supertype.class.is_interface))
        };
        self.compiled.iter().any(declares)
    }

    /// A class that is not abstract has an interface's abstract methods from a class too.
    pub fn may_have_unknown_method(&self, name: &str, counts_abstract: bool) -> bool {
        self.unknown.iter().any(|supertype| match supertype.is_interface {
            true => counts_abstract || jdk::may_have_default_method(&supertype.name, name),
            false => library::may_have_method(&supertype.name, name),
        })
    }

    /// The nearest field of this name.
    pub fn field(&self, name: &str) -> Option<(&Supertype, &CompiledField)> {
        self.compiled.iter().find_map(|owner| Some((owner, owner.class.fields.get(name)?)))
    }

    /// An interface has only constants.
    pub fn may_have_unknown_field(&self, counts_interfaces: bool) -> bool {
        self.unknown.iter().any(|supertype| {
            library::supertypes(&supertype.name).is_none()
                && (!supertype.is_interface
                    || counts_interfaces && !jdk::is_listed(&supertype.name))
        })
    }

    /// Whether a superclass outside the JDK may have a static initialiser.
    pub fn may_have_initialiser(&self) -> bool {
        let compiled = self.compiled.iter().map(|supertype| &supertype.class);
        let compiled =
            compiled.filter(|it| !it.is_interface && it.methods.contains_key(STATIC_INITIALIZER));
        let unknown = self.unknown.iter().filter(|supertype| !supertype.is_interface);
        let mut names = compiled.map(|class| &class.name).chain(unknown.map(|class| &class.name));
        names.any(|name| !library::is_of_the_jdk(name))
    }

    pub fn member_class(&self, name: &str) -> Option<Ty> {
        let owner = self.compiled.iter().find(|owner| owner.class.nested.contains(name))?;
        Some(Type::class(&format!("{}${name}", owner.class.name)).into())
    }
}

/// Whether a member of a compiled class can be used in a package, by a subclass or else by others.
pub(super) fn is_accessible(access: Access, owner: &str, package: &str, is_subclass: bool) -> bool {
    let is_neighbour = || crate::ir::hierarchy::package(owner) == package;
    match access {
        Access::Public => true,
        Access::Protected => is_subclass || is_neighbour(),
        Access::Package => is_neighbour(),
        Access::Private => false,
    }
}
