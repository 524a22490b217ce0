//! What the name of a type means.

use super::index::{ClassId, Index};
use super::ty::Wildcard;
use super::variables::{self, TypeParameter};
use super::{Bindings, Ty, jdk, lombok};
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
            TypeKind::Primitive(primitive) => Type::from(*primitive).into(),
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

    /// Whether a local variable of this type has that of its value, and is final as with Lombok's `val`.
    pub fn is_val(&self, ty: &ast::TypeRef) -> bool {
        self.names_lombok_type(ty, "val")
    }

    /// The type of a local variable. It is unknown if it is that of the variable's value.
    pub fn resolve_local(&self, ty: &ast::TypeRef) -> Ty {
        let is_inferred = self.is_val(ty) || self.names_lombok_type(ty, "var");
        if is_inferred { Ty::UNKNOWN } else { self.resolve(ty) }
    }

    fn names_lombok_type(&self, ty: &ast::TypeRef, name: &str) -> bool {
        let TypeKind::Named(segments) = &ty.kind else { return false };
        match &segments[..] {
            [only] => &*only.name.name == name && lombok::is_imported(self.unit(), name),
            [first, last] => (&*first.name.name, &*last.name.name) == ("lombok", name),
            _ => false,
        }
    }

    /// Brings type parameters into scope. Returns them, and whether the bound of one names another.
    pub fn declare(&mut self, parameters: &[ast::TypeParameter]) -> (Bindings, bool) {
        let declared = variables::declare(|own| {
            let scope = Scope { local: [&self.local[..], own].concat(), ..*self };
            let resolved = |parameter: &ast::TypeParameter| TypeParameter {
                name: parameter.name.name.clone(),
                // `own` is empty in the first round, which needs only the names and not the bounds.
                bounds: (parameter.bounds.iter().filter(|_| !own.is_empty()))
                    .map(|bound| scope.resolve(bound))
                    .collect(),
            };
            parameters.iter().map(resolved).collect()
        });
        self.local.extend_from_slice(&declared.0);
        declared
    }

    /// A simple or qualified name. One that nothing declares is taken to be in this package.
    pub fn path(&self, path: &[&str]) -> Ty {
        let Some((first, rest)) = path.split_first() else { return Ty::UNKNOWN };
        if let Some(ty) = self.simple(first) {
            return self.members(ty, rest);
        }
        if rest.is_empty() || !self.is_package("", first) {
            let own = || self.members(class_type(qualify(self.package(), first).into()), rest);
            return self.known(path).unwrap_or_else(own);
        }
        self.canonical(path)
    }

    /// Whether a name that is no known class continues a package's name.
    pub fn is_package(&self, package: &str, name: &str) -> bool {
        !is_capitalized(name) || self.index.package_names.contains(&qualify(package, name))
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
                let member = || has_members.then(|| self.member_of_given(class, name)).flatten();
                variable(&index.class(class).variables).or_else(member)
            })
        };
        variable(&self.local).or_else(lexical).or_else(|| self.in_file(name))
    }

    fn in_file(&self, name: &str) -> Option<Ty> {
        let single = self.imports().filter(|import| !import.on_demand).find_map(|import| {
            let (_, outer) = import.path.split_last().filter(|(last, _)| &*last.name == name)?;
            if !import.is_static {
                return Some(self.imported(&import.path));
            }
            let outer = self.imported(outer);
            let is_unknown = |class: &ClassName| !self.index.is_resolved(class);
            let may_be_class = looks_like_class(name) && outer.class_name().is_some_and(is_unknown);
            self.known_member(&outer, name)
                .or_else(|| may_be_class.then(|| self.member(&outer, name)))
        });
        let beside = || {
            let (class_path, source) =
                (&self.index.compiled.class_path, self.index.source(self.class));
            let is_there = class_path.has_source_beside(&source.path, name);
            is_there.then(|| class_type(qualify(self.package(), name).into()))
        };
        // A name that two imports on demand bring is an error, so their order does not matter.
        single
            .or_else(|| self.in_package(self.package(), name))
            .or_else(beside)
            .or_else(|| {
                jdk::has_class("java.lang", name)
                    .then(|| class_type(qualify("java.lang", name).into()))
            })
            .or_else(|| self.on_demand(name))
            .or_else(|| self.in_package("java.lang", name))
            .or_else(|| self.in_modules(name))
    }

    fn in_modules(&self, name: &str) -> Option<Ty> {
        self.unit().modules.iter().find_map(|module| {
            let packages = self.index.compiled.packages_of(module);
            let listed = jdk::packages().filter(|_| module == "java.base");
            listed
                .chain(packages.iter().map(String::as_str))
                .find_map(|package| self.in_package(package, name))
        })
    }

    fn on_demand(&self, name: &str) -> Option<Ty> {
        self.imports().filter(|import| import.on_demand).find_map(|import| {
            let path: Vec<&str> = import.path.iter().map(|part| &*part.name).collect();
            let found = (self.in_package(&path.join("."), name))
                .or_else(|| self.known_member(&self.known(&path)?, name));
            found.filter(|ty| self.index.class_of(ty).is_none_or(|id| self.can_import(id)))
        })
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

    /// A top-level class that is given, or known to be in the JDK or on the class path.
    pub fn in_package(&self, package: &str, name: &str) -> Option<Ty> {
        let qualified = qualify(package, name);
        let Some(declared) = self.index.top_level.get(&qualified) else {
            let is_compiled = || {
                let class = self.index.compiled.class(&qualified);
                class.is_some_and(|class| class.is_public || package == self.package())
            };
            let exists = jdk::has_class(package, name) || is_capitalized(name) && is_compiled();
            return exists.then(|| class_type(qualified.into()));
        };
        // Of several classes with one name, the one in the nearest file.
        let here = self.index.source(self.class).path.iter();
        let nearness = |id: &ClassId| {
            let there = self.index.source(*id).path.iter();
            let is_here = self.index.class(*id).file == self.index.class(self.class).file;
            (is_here, here.clone().zip(there).take_while(|(here, there)| here == there).count())
        };
        let nearest = declared.iter().map(nearness).max()?;
        match declared.iter().filter(|id| nearness(id) == nearest).collect::<Vec<_>>()[..] {
            [only] => Some(self.given(*only)),
            // It is ambiguous. No given class has a name with `~`, so the class counts as unseen.
            _ => Some(class_type(format!("{qualified}~").into())),
        }
    }

    pub fn imports(&self) -> impl Iterator<Item = &'a ast::Import> + use<'a> {
        self.unit().imports.iter()
    }

    fn unit(&self) -> &'a ast::Unit {
        &self.index.files[self.index.class(self.class).file].unit
    }

    pub fn imported(&self, path: &[ast::Ident]) -> Ty {
        self.canonical(&path.iter().map(|part| &*part.name).collect::<Vec<_>>())
    }

    /// A name that starts with its package. Unless a known class or package says otherwise, that
    /// ends before the first capital.
    fn canonical(&self, path: &[&str]) -> Ty {
        let is_class = |at: &usize| !self.is_package(&path[..*at].join("."), path[*at]);
        self.known(path).unwrap_or_else(|| {
            let at = (0..path.len()).find(is_class).unwrap_or(path.len().saturating_sub(1));
            let (outer, members) = path.split_at((at + 1).min(path.len()));
            self.members(class_type(outer.join(".").into()), members)
        })
    }

    /// A name that starts with the package and the name of a known class.
    pub fn known(&self, path: &[&str]) -> Option<Ty> {
        (0..path.len()).find_map(|at| {
            let outer = self.in_package(&path[..at].join("."), path[at])?;
            Some(self.members(outer, &path[at + 1..]))
        })
    }

    fn members(&self, outer: Ty, path: &[&str]) -> Ty {
        path.iter().fold(outer, |outer, name| self.member(&outer, name))
    }

    /// A member class, which is taken to be declared in `outer` itself if nothing is known of it.
    pub fn member(&self, outer: &Ty, name: &str) -> Ty {
        let declared = |outer: &ClassName| class_type(format!("{outer}${name}").into());
        self.known_member(outer, name).or(outer.class_name().map(declared)).unwrap_or(Ty::UNKNOWN)
    }

    pub fn known_member(&self, outer: &Ty, name: &str) -> Option<Ty> {
        match self.index.class_of(outer) {
            Some(class) => self.member_of_given(class, name),
            None => self.index.lineage(outer).member_class(name),
        }
    }

    fn member_of_given(&self, class: ClassId, name: &str) -> Option<Ty> {
        let given = self.index.find_class(class, name).map(|id| self.given(id));
        given.or_else(|| self.index.class(class).lineage.member_class(name))
    }

    fn given(&self, id: ClassId) -> Ty {
        class_type(self.index.class(id).name.clone())
    }

    pub fn package(&self) -> &'a str {
        self.index.package(self.class)
    }
}

fn class_type(name: ClassName) -> Ty {
    Type::Class(name).into()
}

pub fn qualify(package: &str, name: &str) -> String {
    if package.is_empty() { name.into() } else { format!("{package}.{name}") }
}

fn is_capitalized(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

/// For a name that nothing known declares. Either way it stands for unseen code.
pub fn looks_like_class(name: &str) -> bool {
    is_capitalized(name) && name.contains(char::is_lowercase)
}

impl From<Primitive> for Type {
    fn from(primitive: Primitive) -> Type {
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
}
