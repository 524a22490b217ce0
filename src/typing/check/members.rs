//! The methods that a type has, whether a source or a class file declares them.

use std::sync::Arc;

use super::overloads::Candidate;
use super::*;
use crate::ir::{MethodId, MethodKind, OBJECT, Type};
use crate::typing::compiled::CompiledMethod;
use crate::typing::lineage::{Lineage, Supertype, is_accessible};
use crate::typing::lombok::Feature;
use crate::typing::ty::{Generic, Wildcard};
use crate::typing::{Bindings, CONSTRUCTOR, Signature, jdk};

/// A method as a member of one type.
pub(super) struct Overload {
    pub code: Code,
    /// As declared, or erased if the type is raw.
    pub signature: Signature,
    /// What the variables of its class stand for.
    pub bindings: Bindings,
}

pub(super) enum Code {
    Given(MethodId),
    Compiled(Arc<CompiledMethod>),
}

/// The methods of one name.
#[derive(Default)]
pub(super) struct Overloads {
    pub known: Vec<Overload>,
    /// The type may have others, from a class of which nothing is known.
    pub may_have_more: bool,
}

/// The one abstract method of an interface.
pub(super) struct FunctionType {
    pub parameters: Vec<Ty>,
    pub returns: Ty,
}

impl Checker<'_> {
    pub(super) fn overloads(&self, ty: &Ty, name: &str) -> Overloads {
        let index = self.index;
        let class = index.class_of(ty);
        let mut found = class.map_or(Vec::new(), |class| self.given_overloads(ty, class, name));
        let mut lineage = match class {
            Some(class) if !index.is_open(class) => Lineage::default(),
            _ => index.lineage(ty),
        };
        if jdk::is_object_method(name) || ty.erased.is_class(OBJECT) {
            let object = index.compiled.class(OBJECT);
            lineage.compiled.extend(object.map(|class| Supertype { class, ty: Ty::object() }));
        }
        for owner in &lineage.compiled {
            let is_own = ty.class_name() == Some(&owner.class.name);
            for method in owner.class.methods.get(name).into_iter().flatten() {
                let is_inherited =
                    name != CONSTRUCTOR && !(method.is_static && owner.class.is_interface);
                if (is_own || is_inherited)
                    && self.can_use_compiled(method.access, &owner.class.name)
                {
                    self.add_overload(&mut found, Overload::compiled(owner, method));
                }
            }
        }
        let is_open_ended = ty.is_intersection() || ty.class_name().is_none();
        let may_have_more = match class {
            Some(class) if name == CONSTRUCTOR => {
                index.class(class).generated.has(Feature::Constructors)
            }
            None if name == CONSTRUCTOR => found.is_empty(),
            Some(class) => is_open_ended || index.may_have_unknown_method(class, name),
            None => is_open_ended || !lineage.unknown.is_empty(),
        };
        Overloads { known: found, may_have_more }
    }

    /// Those that `class`, of type `ty`, declares or inherits from given classes.
    pub(super) fn given_overloads(&self, ty: &Ty, class: ClassId, name: &str) -> Vec<Overload> {
        let index = self.index;
        let own_type = index.own_type(class);
        let (mut found, mut signatures) = (Vec::new(), Vec::new());
        for &owner in &index.class(class).ancestors {
            for &id in index.methods_named(owner, name) {
                let method = index.method(id);
                let is_inherited = method.kind == MethodKind::Instance
                    || method.kind == MethodKind::Static && !index.is_interface(owner);
                if owner != class && !is_inherited
                    || !index.can_use(method.access, owner, class, self.scope.class)
                {
                    continue;
                }
                let erased = method.erased_parameters(&index.bindings(&own_type, owner));
                if !signatures.contains(&erased) {
                    signatures.push(erased);
                    let is_raw = method.kind != MethodKind::Static && index.is_raw(ty, owner);
                    let signature = method.signature();
                    found.push(Overload {
                        code: Code::Given(id),
                        signature: if is_raw { signature.erasure() } else { signature },
                        bindings: self.member_bindings(ty, owner),
                    });
                }
            }
        }
        found
    }

    /// Of two methods with the same parameters the nearer one stays, unless the other has the
    /// narrower result.
    fn add_overload(&self, found: &mut Vec<Overload>, new: Overload) {
        let declared = |overload: &Overload| overload.signature.erased_parameters(&Bindings::new());
        let (here, as_declared) = (self.parameters_here(&new), declared(&new));
        let is_same =
            |old: &Overload| self.parameters_here(old) == here || declared(old) == as_declared;
        let Some(old) = found.iter_mut().find(|old| is_same(old)) else { return found.push(new) };
        let [before, now] = [&*old, &new].map(|it| it.signature.returns.substituted(&it.bindings));
        if matches!(old.code, Code::Compiled(_))
            && before.erased != now.erased
            && self.index.is_subtype(&now.erased, &before.erased) == Some(true)
        {
            *old = new;
        }
    }

    pub(super) fn can_use_compiled(&self, access: crate::typing::Access, owner: &str) -> bool {
        let extends_owner = |class: ClassId| {
            self.index.class(class).lineage.compiled.iter().any(|it| &*it.class.name == owner)
        };
        let is_subclass = owner == OBJECT
            || self.local_classes().next().is_some()
            || self.index.enclosing(self.scope.class).any(extends_owner);
        is_accessible(access, owner, self.scope.package(), is_subclass)
    }

    /// Each stands for its position in `overloads`.
    pub(super) fn candidates(&self, overloads: &[Overload]) -> Vec<Candidate<usize>> {
        let candidate = |(code, overload): (usize, &Overload)| Candidate {
            code,
            parameters: self.parameters_here(overload),
            demands: generics::demands(&overload.signature, &overload.bindings),
            is_variadic: overload.signature.is_variadic,
        };
        overloads.iter().enumerate().map(candidate).collect()
    }

    /// A parameter whose type argument is not known has its declared type.
    fn parameters_here(&self, Overload { signature, bindings, .. }: &Overload) -> Vec<Type> {
        let pairs = signature.erased_parameters(bindings).into_iter().zip(&signature.parameters);
        let narrower = |(here, declared): (Type, &Ty)| {
            let is_narrower = self.index.is_subtype(&here, &declared.erased) == Some(true);
            if is_narrower { here } else { declared.erased.clone() }
        };
        pairs.map(narrower).collect()
    }

    /// JLS 9.9. `None` unless the type is known to be a functional interface.
    pub(super) fn function_type(&self, ty: &Ty) -> Option<FunctionType> {
        let ground = match &ty.generic {
            Generic::None => ty.clone(),
            Generic::Arguments(arguments) => {
                let arguments = Generic::Arguments(arguments.iter().map(bound_of).collect());
                Ty { generic: arguments, ..ty.clone() }
            }
            _ => return None,
        };
        let is_abstract = |overload: &Overload| match &overload.code {
            Code::Given(id) => !self.index.method(*id).has_body,
            Code::Compiled(method) => method.is_abstract,
        };
        let names = self.abstract_method_names(&ground)?;
        let mut all = names.iter().flat_map(|name| self.overloads(&ground, name).known);
        let Overload { signature, bindings, .. } = all.find(is_abstract)?;
        // A wildcard may say less than the bound of its variable.
        let here = |declared: &Ty| {
            let here = declared.substituted(&bindings);
            let is_wider = here.erased != declared.erased
                && self.index.is_subtype(&declared.erased, &here.erased) == Some(true);
            if is_wider { Ty::with_unknown_arguments(declared.erased.clone()) } else { here }
        };
        signature.variables.is_empty().then(|| FunctionType {
            parameters: signature.parameters.iter().map(here).collect(),
            returns: here(&signature.returns),
        })
    }

    /// Sorted, and without those of `Object`. `None` unless the type is a known interface.
    fn abstract_method_names(&self, ty: &Ty) -> Option<Vec<Name>> {
        let index = self.index;
        let lineage = index.lineage(ty);
        let given = index.class_of(ty);
        let is_interface = match given {
            Some(class) => index.is_interface(class),
            None => lineage.compiled.first()?.class.is_interface,
        };
        let owners = given.into_iter().flat_map(|class| &index.class(class).ancestors);
        let given = owners.flat_map(|id| &index.class(*id).methods).map(|id| index.method(*id));
        let compiled = lineage.compiled.iter().flat_map(|owner| &owner.class.methods);
        let compiled = compiled.filter(|(_, all)| all.iter().any(|method| method.is_abstract));
        let mut names: Vec<Name> = (given.filter(|method| !method.has_body).map(|it| &it.name))
            .chain(compiled.map(|(name, _)| name))
            .filter(|name| !jdk::is_object_method(name))
            .cloned()
            .collect();
        names.sort();
        is_interface.then_some(names)
    }

    /// The type variables of a type's class.
    pub(super) fn variables_of(&self, ty: &Ty) -> Bindings {
        let compiled = || Some(self.index.compiled.class(ty.class_name()?)?.variables.clone());
        let given = self.index.class_of(ty).map(|class| self.index.class(class).variables.clone());
        given.or_else(compiled).unwrap_or_default()
    }

    /// Whether a class is known not to be an interface.
    pub(super) fn is_class(&self, name: &str) -> bool {
        match self.index.named(name) {
            Some(class) => !self.index.is_interface(class),
            None => self.index.compiled.class(name).is_some_and(|class| !class.is_interface),
        }
    }

    pub(super) fn is_static(&self, overload: &Overload) -> bool {
        match &overload.code {
            Code::Given(id) => self.index.method(*id).kind == MethodKind::Static,
            Code::Compiled(method) => method.is_static,
        }
    }
}

impl Overload {
    fn compiled(owner: &Supertype, method: &Arc<CompiledMethod>) -> Overload {
        let signature = match owner.is_raw() && !method.is_static {
            true => method.signature.erasure(),
            false => method.signature.clone(),
        };
        Overload { code: Code::Compiled(method.clone()), signature, bindings: owner.bindings() }
    }

    /// Whether it can take this many arguments.
    pub fn takes(&self, count: usize) -> bool {
        let declared = self.signature.parameters.len();
        count == declared || self.signature.is_variadic && count + 1 >= declared
    }
}

fn bound_of(argument: &Ty) -> Ty {
    match &argument.generic {
        Generic::Wildcard(wildcard) => {
            let (Wildcard::Extends(bound) | Wildcard::Super(bound)) = &**wildcard;
            bound_of(bound)
        }
        _ => argument.clone(),
    }
}
