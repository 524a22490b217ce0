//! What the given files declare.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::compiled::Compiled;
use super::lineage::{Lineage, bind};
use super::lombok::Generated;
use super::{Bindings, Signature, Ty};
use crate::ir::{ClassName, FieldId, Literal, MethodId, MethodKind, Type, hierarchy};
use crate::java::SourceFile;
use crate::java::ast::{self, Name};

/// The classes, fields and methods of all the given files, with their types.
#[derive(Default)]
pub struct Index {
    pub files: Vec<Arc<File>>,
    pub compiled: Arc<Compiled>,
    /// For each file, its package.
    pub(super) packages: Vec<String>,
    /// The packages of the files, and those around them.
    pub(super) package_names: FxHashSet<String>,
    pub classes: Vec<ClassInfo>,
    pub fields: Vec<FieldInfo>,
    pub methods: Vec<MethodInfo>,
    /// For each file, its top-level classes.
    pub(super) roots: Vec<Vec<ClassId>>,
    pub(super) by_name: FxHashMap<ClassName, ClassId>,
    /// By the name in the source, which two files may both declare.
    pub(super) top_level: FxHashMap<String, Vec<ClassId>>,
    pub overriders: FxHashMap<MethodId, Vec<MethodId>>,
    /// The methods that a lambda, an anonymous or local class or a skipped member may override.
    pub(super) overridden_unseen: FxHashSet<MethodId>,
}

#[derive(Debug)]
pub struct File {
    pub source: SourceFile,
    pub unit: ast::Unit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClassId(pub(super) usize);

/// A member of a class, by its position in the source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberId {
    pub class: ClassId,
    pub position: usize,
}

pub struct ClassInfo {
    pub name: ClassName,
    pub file: usize,
    /// Its position among the members of `outer`, or else among the classes of its file.
    pub(super) position: usize,
    pub outer: Option<ClassId>,
    /// Each object has an instance of `outer`.
    pub is_inner: bool,
    pub(super) variables: Bindings,
    /// Absent for an interface.
    pub superclass: Option<Ty>,
    pub interfaces: Vec<Ty>,
    /// Itself, its given superclasses, and then its given interfaces, subinterfaces first.
    pub ancestors: Vec<ClassId>,
    /// Its supertypes that are not given.
    pub(super) lineage: Lineage,
    pub generated: Generated,
    pub(super) nested: FxHashMap<Name, ClassId>,
    pub fields: Vec<FieldId>,
    pub methods: Vec<MethodId>,
    pub(super) fields_by_name: FxHashMap<Name, FieldId>,
    /// Without bridges.
    pub(super) methods_by_name: FxHashMap<Name, Vec<MethodId>>,
    /// The name that each skipped member seems to declare.
    pub(super) skipped: Vec<Option<Name>>,
    /// The positions of the members that `<clinit>` or the constructors run.
    pub(super) initializers: Vec<usize>,
    /// By a member's position, the methods that hold the bodies of its closures.
    pub(super) closures: FxHashMap<usize, Vec<MethodId>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Private,
    Package,
    Protected,
    Public,
}

#[derive(Clone)]
pub struct FieldInfo {
    pub class: ClassId,
    pub name: Name,
    pub ty: Ty,
    pub is_static: bool,
    pub is_final: bool,
    pub access: Access,
    pub origin: FieldOrigin,
    pub(super) constant: OnceLock<Option<Literal>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FieldOrigin {
    Declared {
        member: usize,
        declarator: usize,
    },
    EnumConstant,
    Component,
    /// `this$0`.
    Outer,
    /// Only the index that this one was aligned with has it.
    Removed,
}

#[derive(Clone)]
pub struct MethodInfo {
    pub class: ClassId,
    pub name: Name,
    pub kind: MethodKind,
    pub access: Access,
    pub(super) variables: Bindings,
    pub(super) has_linked_variables: bool,
    /// As declared: without `this` or an outer instance.
    pub parameters: Vec<(Name, Ty)>,
    pub is_variadic: bool,
    pub returns: Ty,
    pub has_body: bool,
    pub origin: MethodOrigin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MethodOrigin {
    Declared {
        member: usize,
    },
    /// A default constructor, or a record's canonical one.
    ImplicitConstructor,
    StaticInitializer,
    Accessor(FieldId),
    /// Lombok writes it, so it has no body here.
    Generated,
    /// A body inside a member, which is translated with that member. No class lists it.
    Closure {
        member: usize,
    },
    /// It has the erased parameters of a generic method, and calls the one that overrides that.
    Bridge(MethodId),
    /// Only the index that this one was aligned with has it.
    Removed,
}

pub const CONSTRUCTOR: &str = "<init>";
pub const STATIC_INITIALIZER: &str = "<clinit>";
pub const OUTER_FIELD: &str = "this$0";

impl Index {
    pub fn class(&self, id: ClassId) -> &ClassInfo {
        &self.classes[id.0]
    }

    pub fn field(&self, id: FieldId) -> &FieldInfo {
        &self.fields[id.0 as usize]
    }

    pub fn method(&self, id: MethodId) -> &MethodInfo {
        &self.methods[id.0 as usize]
    }

    pub fn class_ids(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.classes.len()).map(ClassId)
    }

    pub fn source(&self, class: ClassId) -> &SourceFile {
        &self.files[self.class(class).file].source
    }

    pub fn syntax(&self, id: ClassId) -> &ast::Class {
        let class = self.class(id);
        let Some(outer) = class.outer else {
            return &self.files[class.file].unit.classes[class.position];
        };
        match &self.syntax(outer).members[class.position].kind {
            ast::MemberKind::Class(nested) => nested,
            _ => unreachable!("a nested class is indexed by its own position"),
        }
    }

    pub fn member(&self, id: MemberId) -> &ast::Member {
        &self.syntax(id.class).members[id.position]
    }

    /// The modifiers and the declarator of a field that the source declares.
    pub fn declaration(&self, field: &FieldInfo) -> Option<(&ast::Modifiers, &ast::Declarator)> {
        let FieldOrigin::Declared { member, declarator } = field.origin else { return None };
        match &self.syntax(field.class).members[member].kind {
            ast::MemberKind::Field(fields) => {
                Some((&fields.modifiers, fields.declarators.get(declarator)?))
            }
            _ => None,
        }
    }

    /// The innermost member around a span, unless that is a class.
    pub fn member_at(&self, file: usize, span: crate::java::Span) -> Option<MemberId> {
        let around = |id: &&ClassId| self.syntax(**id).span.contains(span);
        let mut class = *self.roots.get(file)?.iter().find(around)?;
        loop {
            let members = &self.syntax(class).members;
            let after = members.partition_point(|member| member.span.start <= span.start);
            let position = after.checked_sub(1).filter(|at| members[*at].span.contains(span))?;
            match &members[position].kind {
                ast::MemberKind::Class(nested) => {
                    class = *self.class(class).nested.get(&nested.name.name)?;
                }
                _ => return Some(MemberId { class, position }),
            }
        }
    }

    /// The class and those around it, innermost first.
    pub fn enclosing(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |class| self.class(*class).outer)
    }

    pub fn named(&self, name: &str) -> Option<ClassId> {
        self.by_name.get(name).copied()
    }

    pub(super) fn class_of(&self, ty: &Ty) -> Option<ClassId> {
        self.named(ty.class_name()?)
    }

    /// The type of `this`.
    pub(super) fn own_type(&self, id: ClassId) -> Ty {
        let class = self.class(id);
        Ty::class(class.name.clone(), class.variables.iter().map(|(_, ty)| ty.clone()).collect())
    }

    pub fn methods_named(&self, class: ClassId, name: &str) -> &[MethodId] {
        self.class(class).methods_by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// The method or constructor that a member declares.
    pub fn method_of(&self, id: MemberId) -> Option<MethodId> {
        let ast::MemberKind::Method(method) = &self.member(id).kind else { return None };
        let name = if method.result.is_some() { &method.name.name } else { CONSTRUCTOR };
        let origin = MethodOrigin::Declared { member: id.position };
        self.methods_named(id.class, name)
            .iter()
            .copied()
            .find(|id| self.method(*id).origin == origin)
    }

    pub fn is_closure(&self, id: MethodId) -> bool {
        matches!(self.method(id).origin, MethodOrigin::Closure { .. })
    }

    /// The methods of a class, and those that hold the bodies of its closures.
    pub fn all_methods(&self, class: ClassId) -> Vec<MethodId> {
        let ClassInfo { methods, closures, .. } = self.class(class);
        let mut all: Vec<_> = methods.iter().chain(closures.values().flatten()).copied().collect();
        all.sort();
        all
    }

    pub(super) fn closures_of(&self, id: MemberId) -> &[MethodId] {
        self.class(id.class).closures.get(&id.position).map_or(&[], Vec::as_slice)
    }

    pub fn is_interface(&self, class: ClassId) -> bool {
        self.class(class).superclass.is_none()
    }

    /// The static field of each constant, if the class is an enum.
    pub fn enum_constants(&self, class: ClassId) -> Option<Vec<FieldId>> {
        let is_constant = |id: &FieldId| self.field(*id).origin == FieldOrigin::EnumConstant;
        (self.syntax(class).kind == ast::ClassKind::Enum)
            .then(|| self.class(class).fields.iter().copied().filter(is_constant).collect())
    }

    pub(super) fn is_subtype(&self, sub: &Type, sup: &Type) -> Option<bool> {
        hierarchy::is_subtype(sub, sup, &*self.compiled, &|name| {
            let parents = self.class(self.named(name)?).parents();
            Some(parents.filter_map(Ty::class_name).cloned().collect())
        })
    }

    /// Whether no object has exactly this class.
    pub fn is_abstract(&self, class: ClassId) -> bool {
        self.is_interface(class) || self.syntax(class).modifiers.has(ast::Modifier::Abstract)
    }

    pub(super) fn package(&self, class: ClassId) -> &str {
        &self.packages[self.class(class).file]
    }

    /// The first superclass that is not given. An interface's is `Object`.
    pub(super) fn first_unseen_superclass(&self, class: ClassId) -> Ty {
        let ancestors = self.class(class).ancestors.iter();
        let mut superclasses = ancestors.filter_map(|id| self.class(*id).superclass.as_ref());
        superclasses.find(|ty| self.class_of(ty).is_none()).cloned().unwrap_or_else(Ty::object)
    }

    /// Whether it extends a class of which nothing is known.
    pub(super) fn has_unknown_superclass(&self, class: ClassId) -> bool {
        self.class(class).lineage.may_have_unknown_field(false)
    }

    /// Whether it may have fields and methods that are not in the index, beyond those of `Object`.
    pub(super) fn is_open(&self, class: ClassId) -> bool {
        let ClassInfo { lineage, ancestors, .. } = self.class(class);
        let is_partial =
            |class: &ClassInfo| !class.skipped.is_empty() || class.generated.has_members();
        !lineage.compiled.is_empty()
            || !lineage.unknown.is_empty()
            || ancestors.iter().any(|id| is_partial(self.class(*id)))
    }

    /// Whether a skipped member of the class or of an ancestor may have this name.
    pub(super) fn may_skip(&self, class: ClassId, name: &Name) -> bool {
        let ancestors = self.class(class).ancestors.iter();
        let mut skipped = ancestors.flat_map(|id| &self.class(*id).skipped);
        skipped.any(|skipped| skipped.as_ref().is_none_or(|skipped| skipped == name))
    }

    /// Whether code in `from` can use a member of `owner` that it finds in `through`.
    pub(super) fn can_use(
        &self,
        access: Access,
        owner: ClassId,
        through: ClassId,
        from: ClassId,
    ) -> bool {
        let may_extend_owner = |class: ClassId| {
            let ClassInfo { ancestors, lineage, .. } = self.class(class);
            ancestors.contains(&owner)
                || self.has_unknown_superclass(class)
                || lineage.compiled.iter().any(|known| known.class.name == self.class(owner).name)
        };
        match access {
            Access::Private => {
                owner == through && self.enclosing(owner).last() == self.enclosing(from).last()
            }
            Access::Package => {
                self.are_in_one_package(owner, from) && self.are_in_one_package(owner, through)
            }
            Access::Protected => {
                self.are_in_one_package(owner, from) || self.enclosing(from).any(may_extend_owner)
            }
            Access::Public => true,
        }
    }

    /// Whether the two are in one package.
    pub(super) fn are_in_one_package(&self, one: ClassId, other: ClassId) -> bool {
        self.packages[self.class(one).file] == self.packages[self.class(other).file]
    }

    /// The class, and the others that are initialised with it, theirs first (JLS 12.4.2).
    pub fn initialized_with(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let has_default = |interface: ClassId| {
            let mut methods = self.class(interface).methods.iter().map(|id| self.method(*id));
            methods.any(|method| method.kind == MethodKind::Instance && method.has_body)
        };
        self.class(class).ancestors.iter().rev().copied().filter(move |&other| {
            other == class
                || !self.is_interface(class) && (!self.is_interface(other) || has_default(other))
        })
    }

    /// A declared or inherited field.
    pub(super) fn find_field(&self, class: ClassId, name: &str, from: ClassId) -> Option<FieldId> {
        let mut is_hidden = false;
        self.class(class).ancestors.iter().find_map(|&owner| {
            let field = *self.class(owner).fields_by_name.get(name)?;
            let is_usable = self.can_use(self.field(field).access, owner, class, from);
            // A field that is not inherited still hides those of the superclasses above it.
            is_hidden |= !is_usable;
            (is_usable && (!is_hidden || self.is_interface(owner))).then_some(field)
        })
    }

    /// A declared or inherited member class.
    pub(super) fn find_class(&self, class: ClassId, name: &str) -> Option<ClassId> {
        let mut ancestors = self.class(class).ancestors.iter();
        let nested = *ancestors.find_map(|owner| self.class(*owner).nested.get(name))?;
        let owner = self.class(nested).outer?;
        let access = Access::of(&self.syntax(nested).modifiers, self.syntax(owner));
        (owner == class || self.can_use(access, owner, class, class)).then_some(nested)
    }

    /// What the type variables of `owner` stand for in its subtype `ty`.
    pub(super) fn bindings(&self, ty: &Ty, owner: ClassId) -> Bindings {
        if self.class(owner).variables.is_empty() {
            return Bindings::new();
        }
        self.as_supertype(ty, owner).map_or_else(Bindings::new, |ty| self.own_bindings(&ty, owner))
    }

    /// Whether the instance members that `ty` has from `owner` lose their generics (JLS 4.8).
    pub(super) fn is_raw(&self, ty: &Ty, owner: ClassId) -> bool {
        !self.class(owner).variables.is_empty()
            && self.as_supertype(ty, owner).is_some_and(|ty| ty.argument(0).is_none())
    }

    fn own_bindings(&self, ty: &Ty, class: ClassId) -> Bindings {
        bind(&self.class(class).variables, ty)
    }

    /// `owner` with the type arguments that its subtype `ty` gives it. Those of a raw type are raw.
    pub(super) fn as_supertype(&self, ty: &Ty, owner: ClassId) -> Option<Ty> {
        let id = self.class_of(ty)?;
        if id == owner {
            return Some(ty.clone());
        }
        let leads_to_owner = |parent: &&Ty| {
            self.class_of(parent).is_some_and(|id| self.class(id).ancestors.contains(&owner))
        };
        let parent = self.class(id).parents().find(leads_to_owner)?;
        if self.is_raw(ty, id) {
            return Some(Type::Class(self.class(owner).name.clone()).into());
        }
        self.as_supertype(&parent.substituted(&self.own_bindings(ty, id)), owner)
    }
}

impl Access {
    /// Of a member of `class`.
    pub(super) fn of(modifiers: &ast::Modifiers, class: &ast::Class) -> Access {
        if modifiers.has(ast::Modifier::Private) {
            Access::Private
        } else if modifiers.has(ast::Modifier::Protected) {
            Access::Protected
        } else if modifiers.has(ast::Modifier::Public) || declares_interface(class) {
            Access::Public
        } else {
            Access::Package
        }
    }
}

pub(super) fn declares_interface(class: &ast::Class) -> bool {
    matches!(class.kind, ast::ClassKind::Interface | ast::ClassKind::Annotation)
}

impl ClassInfo {
    pub(super) fn parents(&self) -> impl Iterator<Item = &Ty> {
        self.superclass.iter().chain(&self.interfaces)
    }
}

impl MethodInfo {
    /// Whether another method can override it.
    pub(super) fn is_virtual(&self) -> bool {
        self.kind == MethodKind::Instance && self.access != Access::Private
    }

    pub(super) fn signature(&self) -> Signature {
        Signature {
            variables: self.variables.clone(),
            has_linked_variables: self.has_linked_variables,
            parameters: self.parameters.iter().map(|(_, ty)| ty.clone()).collect(),
            returns: self.returns.clone(),
            is_variadic: self.is_variadic,
        }
    }

    /// The erased types of the parameters, after a substitution.
    pub(super) fn erased_parameters(&self, bindings: &Bindings) -> Vec<Type> {
        let own = self.variables.iter().cloned();
        let bindings = bindings.iter().cloned().chain(own).collect();
        self.parameters.iter().map(|(_, ty)| ty.substituted(&bindings).erased).collect()
    }
}
