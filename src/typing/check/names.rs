//! What a name in an expression means (JLS 6.5): a variable, a class or a package.

use super::*;
use crate::java::ast::ExprKind as Syntax;
use crate::typing::lombok::Feature;
use crate::typing::scope::looks_like_class;
use crate::typing::{Origin, jdk};

pub(super) enum Meaning {
    Value(Expr),
    Type(Ty),
    Package(String),
}

/// A variable, and where it was declared.
pub(super) type Found = (Expr, Option<Origin>);

pub(super) const STANDARD_OUTPUT: &str = "java.lang.System.out";

impl Checker<'_> {
    /// If `is_read`, a constant's value stands in its place.
    pub(super) fn meaning(&mut self, syntax: &ast::Expr, is_read: bool) -> Checked<Meaning> {
        let span = syntax.span;
        let (value, origin) = match &syntax.kind {
            Syntax::Name(name) => match self.simple_name(&name.name, is_read, span)? {
                Some(found) => found,
                None => return Ok(self.type_or_package(&name.name)),
            },
            Syntax::Field { target, name } => match self.qualifier(target)? {
                Meaning::Value(object) => self.member_field(object, &name.name, is_read, span)?,
                Meaning::Package(package) => {
                    let class = self.scope.in_package(&package, &name.name);
                    let path = format!("{package}.{}", name.name);
                    return Ok(match class {
                        Some(class) => Meaning::Type(class),
                        None if !self.scope.is_package(&package, &name.name) => {
                            Meaning::Type(Type::class(&path).into())
                        }
                        None => Meaning::Package(path),
                    });
                }
                Meaning::Type(class) => {
                    match self.static_field(&class, &name.name, is_read, span)? {
                        Some(found) => found,
                        None => return Ok(Meaning::Type(self.scope.member(&class, &name.name))),
                    }
                }
            },
            _ => return self.value(syntax).map(Meaning::Value),
        };
        self.record(syntax, &value, origin);
        Ok(Meaning::Value(value))
    }

    /// What stands before a dot.
    pub(super) fn qualifier(&mut self, syntax: &ast::Expr) -> Checked<Meaning> {
        match &syntax.kind {
            Syntax::Super(outer) => {
                self.super_value(outer.as_deref(), syntax.span).map(Meaning::Value)
            }
            Syntax::Name(name) if self.starts_package(&name.name) => {
                Ok(Meaning::Package(name.name.to_string()))
            }
            _ => self.meaning(syntax, true),
        }
    }

    /// Even where unseen fields are inherited, none has the name of a common top-level package.
    fn starts_package(&self, name: &str) -> bool {
        let class = self.scope.class;
        matches!(name, "java" | "javax" | "org" | "com")
            && self.find_local(name).is_none()
            && self
                .index
                .enclosing(class)
                .all(|id| self.index.find_field(id, name, class).is_none())
    }

    fn type_or_package(&self, name: &str) -> Meaning {
        match self.scope.simple(name) {
            Some(ty) => Meaning::Type(ty),
            None if !self.scope.is_package("", name) => Meaning::Type(self.scope.path(&[name])),
            None => Meaning::Package(name.into()),
        }
    }

    /// A name that seemed to be a class or a package, where a value is needed.
    pub(super) fn undeclared(&mut self, syntax: &ast::Expr) -> Checked<Expr> {
        let written = tokens(self.source, syntax.span).replace(' ', "");
        let is_simple = matches!(syntax.kind, Syntax::Name(_));
        if is_simple && !self.may_inherit_names() {
            return error(syntax.span, format!("cannot find the variable `{written}`"));
        }
        let (value, origin) = self.inherited_field(&written, syntax.span);
        self.record(syntax, &value, origin);
        Ok(value)
    }

    /// Whether a simple name may mean a member that the index lacks.
    pub(super) fn may_inherit_names(&self) -> bool {
        self.may_misread_names
            || self.index.enclosing(self.scope.class).any(|id| self.index.is_open(id))
            || self
                .imported_on_demand()
                .any(|class| self.index.class_of(&class).is_none_or(|id| self.index.is_open(id)))
    }

    /// Whether an import on demand brings the static members of a class of which little is known.
    pub(super) fn imports_unknown_members(&self) -> bool {
        let is_unknown = |name: &crate::ir::ClassName| !jdk::is_listed(name);
        let mut lineages = self.imported_on_demand().map(|class| self.index.lineage(&class));
        lineages.any(|all| all.unknown.iter().any(|it| !it.is_interface && is_unknown(&it.name)))
    }

    fn imported_on_demand(&self) -> impl Iterator<Item = Ty> {
        let imports = self.scope.imports().filter(|import| import.is_static && import.on_demand);
        imports.map(|import| self.scope.imported(&import.path))
    }

    fn simple_name(&mut self, name: &Name, is_read: bool, span: Span) -> Checked<Option<Found>> {
        for position in (0..self.visible.len()).rev() {
            let id = self.visible[position];
            if self.local(id).name == *name {
                return Ok(Some(self.local_variable(id, is_read, span)));
            }
            if let Some(found) = self.field_of_local_class(id, name, is_read, span)? {
                return Ok(Some(found));
            }
        }
        let index = self.index;
        // The classes further in, which may inherit a field of this name from unseen code.
        let mut passed: Vec<ClassId> = Vec::new();
        let may_hide = |passed: &[ClassId], is_constant: bool| {
            passed.iter().map(|id| index.class(*id)).any(|class| {
                class.lineage.may_have_unknown_field(is_constant)
                    || class.generated.has(Feature::Constants) && &**name == "log"
            })
        };
        for class in index.enclosing(self.scope.class) {
            if index.class(class).skipped.contains(&Some(name.clone())) {
                return Ok(Some(self.inherited_field(name, span)));
            }
            let given = index.find_field(class, name, self.scope.class);
            let compiled = index.class(class).lineage.field(name).map(|(_, field)| field);
            let (is_static, is_final) = match (given.map(|id| index.field(id)), compiled) {
                (Some(field), _) => (field.is_static, field.is_final),
                (None, Some(field)) if self.has_compiled_field(&index.own_type(class), name) => {
                    (field.is_static, field.is_final)
                }
                (None, _) => {
                    passed.push(class);
                    continue;
                }
            };
            if may_hide(&passed, is_static && is_final) {
                return Ok(Some(self.inherited_field(name, span)));
            }
            if let Some(constant) = given.and_then(|field| self.folded(field, is_read, span)) {
                return Ok(Some(constant));
            }
            let object = if is_static { None } else { Some(self.enclosing_instance(class, span)?) };
            return Ok(match given {
                Some(field) => Some(self.field(object, field, span)),
                None => self.compiled_field(&index.own_type(class), object, name, span),
            });
        }
        for (class, is_named) in self.static_imports(name) {
            if let Some(found) = self.known_static_field(&class, name, is_read, span)? {
                return Ok(Some(if may_hide(&passed, true) {
                    self.inherited_field(name, span)
                } else {
                    found
                }));
            }
            if is_named && self.scope.simple(name).is_none() && !looks_like_class(name) {
                return self.static_field(&class, name, is_read, span);
            }
        }
        let is_variable = !looks_like_class(name)
            && self.scope.simple(name).is_none()
            && !index.package_names.contains(&**name);
        Ok((is_variable && self.may_inherit_names()).then(|| self.inherited_field(name, span)))
    }

    fn local_variable(&self, id: LocalId, is_read: bool, span: Span) -> Found {
        let LocalInfo { ty, declaration, is_final, constant, .. } = self.local(id);
        let value = match constant.clone().filter(|_| is_read) {
            Some(constant) => Expr::literal(constant, ty.clone(), span),
            None => self.read(id, span),
        };
        (value, Some(Origin::Local { declaration: *declaration, is_final: *is_final }))
    }

    /// The classes from which `name` may be imported, each with whether the import names it.
    pub(super) fn static_imports(&self, name: &str) -> Vec<(Ty, bool)> {
        let imports = || self.scope.imports().filter(|import| import.is_static);
        let named = imports().filter(|import| !import.on_demand).filter_map(|import| {
            let (last, class) = import.path.split_last()?;
            (&*last.name == name).then(|| (self.scope.imported(class), true))
        });
        let on_demand = imports().filter(|import| import.on_demand);
        named.chain(on_demand.map(|import| (self.scope.imported(&import.path), false))).collect()
    }
}
