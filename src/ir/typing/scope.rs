//! What the name of a type means.

use super::index::{ClassId, Index};
use super::ty::{Generic, Wildcard};
use super::{Bindings, Ty, jdk};
use crate::ir::{ClassName, Type};
use crate::java::ast::{self, Bound, Primitive, TypeKind};

/// The types that can be named at some place in a class.
#[derive(Clone)]
pub struct Scope<'a> {
    pub index: &'a Index,
    pub class: ClassId,
    /// A method's type variables, and local classes.
    pub local: Bindings,
    /// In a class's header, its own members cannot be named.
    pub is_header: bool,
}

impl<'a> Scope<'a> {
    pub fn new(index: &'a Index, class: ClassId) -> Self {
        Scope { index, class, local: Bindings::new(), is_header: false }
    }

    pub fn resolve(&self, ty: &ast::TypeRef) -> Ty {
        match &ty.kind {
            TypeKind::Primitive(primitive) => primitive_type(*primitive).into(),
            TypeKind::Void => Ty::void(),
            TypeKind::Inferred => Ty::UNKNOWN,
            TypeKind::Array(element) => self.resolve(element).array(),
            TypeKind::Wildcard(bound) => Ty::from(match bound {
                Some(Bound::Extends(bound)) => Wildcard::Extends(self.resolve(bound)),
                Some(Bound::Super(bound)) => Wildcard::Super(self.resolve(bound)),
                None => Wildcard::Extends(Ty::object()),
            }),
            TypeKind::Named(segments) => {
                let path: Vec<&str> = segments.iter().map(|segment| &*segment.name.name).collect();
                let named = self.path(&path);
                let arguments = segments.last().map_or(&[][..], |segment| &segment.arguments);
                match (named.class_name(), arguments) {
                    (Some(name), [_, ..]) => {
                        let arguments = arguments.iter().map(|ty| self.resolve(ty));
                        Ty::class(name.clone(), arguments.collect())
                    }
                    _ => named,
                }
            }
        }
    }

    /// Brings type parameters into scope, and returns them.
    pub fn declare(&mut self, parameters: &[ast::TypeParameter]) -> Bindings {
        let first = self.local.len();
        self.local.extend(parameters.iter().map(|p| (p.name.name.clone(), Ty::object())));
        // Twice, since a bound may be a later parameter.
        for (position, parameter) in [parameters; 2].into_iter().flat_map(|p| p.iter().enumerate())
        {
            let bound = parameter.bounds.first().map_or_else(Ty::object, |ty| self.resolve(ty));
            let is_intersection = parameter.bounds.len() > 1 || bound.is_intersection();
            let has_plain_bound = !is_intersection && bound.generic == Generic::None;
            let name = parameter.name.name.clone();
            let generic = Generic::Variable { name, is_intersection, has_plain_bound };
            self.local[first + position].1 = Ty { erased: bound.erased, generic };
        }
        self.local[first..].to_vec()
    }

    /// A simple or qualified name. One that nothing declares is taken to be in this package.
    pub fn path(&self, path: &[&str]) -> Ty {
        let Some((first, rest)) = path.split_first() else { return Ty::UNKNOWN };
        match self.simple(first) {
            Some(ty) => rest.iter().fold(ty, |outer, name| self.member(&outer, name)),
            None if rest.is_empty() || is_capitalized(first) => {
                let outer = class_type(qualify(self.package(), first).into());
                rest.iter().fold(outer, |outer, name| self.member(&outer, name))
            }
            None => self.canonical(path),
        }
    }

    /// A simple name, if something declares or imports it.
    pub fn simple(&self, name: &str) -> Option<Ty> {
        let index = self.index;
        let variable = |bindings: &Bindings| {
            bindings.iter().rfind(|(bound, _)| &**bound == name).map(|(_, ty)| ty.clone())
        };
        let lexical = || {
            index.enclosing(self.class).find_map(|class| {
                let has_members = !self.is_header || class != self.class;
                let member = || index.find_class(class, name).filter(|_| has_members);
                variable(&index.class(class).variables).or_else(|| Some(self.given(member()?)))
            })
        };
        variable(&self.local).or_else(lexical).or_else(|| self.in_file(name))
    }

    fn in_file(&self, name: &str) -> Option<Ty> {
        let index = self.index;
        let single = self.imports().filter(|import| !import.on_demand).find_map(|import| {
            let (last, outer) = import.path.split_last().filter(|(last, _)| &*last.name == name)?;
            if !import.is_static {
                return Some(self.imported(&import.path));
            }
            let outer = index.class_of(&self.imported(outer))?;
            Some(self.given(index.find_class(outer, &last.name)?))
        });
        let on_demand = || {
            self.imports().filter(|import| import.on_demand).find_map(|import| {
                let path: Vec<&str> = import.path.iter().map(|part| &*part.name).collect();
                let found = self.in_package(&path.join("."), name).or_else(|| {
                    let outer = index.class_of(&self.canonical(&path))?;
                    Some(self.given(index.find_class(outer, name)?))
                });
                found.filter(|ty| index.class_of(ty).is_none_or(|id| self.can_import(id)))
            })
        };
        single
            .or_else(|| self.in_package(self.package(), name))
            .or_else(on_demand)
            .or_else(|| self.in_package("java.lang", name))
    }

    fn can_import(&self, class: ClassId) -> bool {
        let index = self.index;
        let around = index.class(class).outer;
        let is_implied = around.is_some_and(|outer| index.is_interface(outer));
        let modifiers = &index.syntax(class).modifiers;
        modifiers.has(ast::Modifier::Public)
            || is_implied
            || !modifiers.has(ast::Modifier::Private)
                && index.packages[index.class(class).file] == self.package()
    }

    /// A top-level class that is given, or known to be in the JDK.
    pub fn in_package(&self, package: &str, name: &str) -> Option<Ty> {
        let qualified = qualify(package, name);
        let Some(declared) = self.index.top_level.get(&qualified) else {
            return jdk::has_class(package, name).then(|| class_type(qualified.into()));
        };
        // Of several classes with one name, the one in the nearest file.
        let here = self.index.source(self.class).path.iter();
        let nearness = |id: &&ClassId| {
            let there = self.index.source(**id).path.iter();
            here.clone().zip(there).take_while(|(here, there)| here == there).count()
        };
        Some(self.given(*declared.iter().max_by_key(nearness)?))
    }

    pub fn imports(&self) -> impl Iterator<Item = &'a ast::Import> + use<'a> {
        self.index.files[self.index.class(self.class).file].unit.imports.iter()
    }

    pub fn imported(&self, path: &[ast::Ident]) -> Ty {
        self.canonical(&path.iter().map(|part| &*part.name).collect::<Vec<_>>())
    }

    /// A name that starts with its package, which ends before the first capital unless a given
    /// class says otherwise.
    fn canonical(&self, path: &[&str]) -> Ty {
        let mut package = String::new();
        for (position, name) in path.iter().enumerate() {
            let is_class = is_capitalized(name) || position + 1 == path.len();
            let guess = || is_class.then(|| class_type(qualify(&package, name).into()));
            if let Some(outer) = self.in_package(&package, name).or_else(guess) {
                return path[position + 1..].iter().fold(outer, |ty, name| self.member(&ty, name));
            }
            package = qualify(&package, name);
        }
        Ty::UNKNOWN
    }

    /// A member class, which is unseen unless the index has it.
    pub fn member(&self, outer: &Ty, name: &str) -> Ty {
        let given = self.index.class_of(outer).and_then(|id| self.index.find_class(id, name));
        match (given, outer.class_name()) {
            (Some(id), _) => self.given(id),
            (None, Some(outer)) => class_type(format!("{outer}${name}").into()),
            (None, None) => Ty::UNKNOWN,
        }
    }

    fn given(&self, id: ClassId) -> Ty {
        class_type(self.index.class(id).name.clone())
    }

    fn package(&self) -> &'a str {
        &self.index.packages[self.index.class(self.class).file]
    }
}

fn class_type(name: ClassName) -> Ty {
    Type::Class(name).into()
}

pub fn qualify(package: &str, name: &str) -> String {
    if package.is_empty() { name.into() } else { format!("{package}.{name}") }
}

pub fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn primitive_type(primitive: Primitive) -> Type {
    match primitive {
        Primitive::Boolean => Type::Boolean,
        Primitive::Byte => Type::Byte,
        Primitive::Short => Type::Short,
        Primitive::Char => Type::Char,
        Primitive::Int => Type::Int,
        Primitive::Long => Type::Long,
        Primitive::Float => Type::Float,
        Primitive::Double => Type::Double,
    }
}
