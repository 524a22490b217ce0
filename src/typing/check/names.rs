//! What a name in an expression means (JLS 6.5): a variable, a class or a package.

use super::*;
use crate::ir::library;
use crate::java::ast::ExprKind as Syntax;
use crate::typing::compiled::CompiledField;
use crate::typing::lombok::Feature;
use crate::typing::scope::looks_like_class;
use crate::typing::ty::Generic;
use crate::typing::{Bindings, OUTER_FIELD, Origin, jdk};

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

    fn has_compiled_field(&self, ty: &Ty, name: &str) -> bool {
        self.index.lineage(ty).field(name).is_some_and(|(owner, field)| {
            let is_own = self.index.named(&owner.class.name).is_some();
            is_own || self.can_use_compiled(field.access, &owner.class.name)
        })
    }

    /// A field that a class file declares. A static one needs no object.
    fn compiled_field(
        &mut self,
        ty: &Ty,
        object: Option<Expr>,
        name: &str,
        span: Span,
    ) -> Option<Found> {
        let lineage = self.index.lineage(ty);
        let (owner, field) = lineage.field(name).filter(|_| self.has_compiled_field(ty, name))?;
        let origin = Some(Origin::Field { is_final: field.is_final, is_static: field.is_static });
        let (variable, before) = match field.is_static {
            true => (Variable::Unseen(format!("{}.{name}", owner.class.name), Vec::new()), object),
            false => (Variable::Unseen(format!("the field {name}"), vec![object?]), None),
        };
        let declared = field.ty.erased.clone();
        let here = if owner.is_raw() && !field.is_static {
            declared.clone().into()
        } else {
            field.ty.substituted(&owner.bindings())
        };
        let value = match &field.constant {
            Some(constant) => Expr::literal(constant.clone(), declared, span),
            None => self.unerase(Expr::new(declared, ExprKind::Read(variable), span), here),
        };
        self.compiled_variables.insert(span);
        Some((value.after(before.map(Expr::statement)), origin))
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

    /// A field that comes from unseen code by inheritance or by an import, or may do so.
    fn inherited_field(&mut self, name: &str, span: Span) -> Found {
        self.notes.hidden.read.push(name.into());
        self.notes.hidden.written.push(name.into());
        let class = &self.index.class(self.scope.class).name;
        unseen_field(format!("{class}.{name}"), self.this(span).into_iter().collect(), span)
    }

    /// `None` if the name is taken for that of a member class.
    fn static_field(
        &mut self,
        class: &Ty,
        name: &Name,
        is_read: bool,
        span: Span,
    ) -> Checked<Option<Found>> {
        if let Some(found) = self.known_static_field(class, name, is_read, span)? {
            return Ok(Some(found));
        }
        let given = self.index.class_of(class);
        if self.scope.known_member(class, name).is_some() {
            return Ok(None);
        }
        if given.is_some_and(|id| !self.index.is_open(id)) {
            return error(span, format!("{} has no field `{name}`", class.erased));
        }
        let path = format!("{}.{name}", class.class_name().map_or("", |name| name));
        Ok((!looks_like_class(name)).then(|| unseen_field(path, Vec::new(), span)))
    }

    fn known_static_field(
        &mut self,
        class: &Ty,
        name: &str,
        is_read: bool,
        span: Span,
    ) -> Checked<Option<Found>> {
        let Some(given) = self.index.class_of(class) else {
            let common = class.class_name().and_then(|class| common_field(class, name, span));
            return Ok(common.or_else(|| self.compiled_field(class, None, name, span)));
        };
        match self.index.find_field(given, name, self.scope.class) {
            Some(field) if !self.index.field(field).is_static => {
                error(span, format!("`{name}` is not static"))
            }
            Some(field) => Ok(self
                .folded(field, is_read, span)
                .or_else(|| Some(self.field(None, field, span)))),
            None => Ok(self.compiled_field(class, None, name, span)),
        }
    }

    pub(super) fn member_field(
        &mut self,
        object: Expr,
        name: &Name,
        is_read: bool,
        span: Span,
    ) -> Checked<Found> {
        if object.ty.element().is_some() && &**name == "length" {
            let origin = Origin::Field { is_final: true, is_static: false };
            return Ok((
                Expr::new(Type::Int, ExprKind::Length(Box::new(object)), span),
                Some(origin),
            ));
        }
        if let ExprKind::Read(Variable::Local(this)) = object.kind
            && object.ty == self.local(this).ty
            && let Some(found) = self.field_of_local_class(this, name, is_read, span)?
        {
            return Ok(found);
        }
        // The class of an anonymous object may hide a field of its supertype.
        if object.ty.generic == Generic::Intersection && self.may_be_hidden_by_local_class(name) {
            self.notes.hidden.read.push(name.clone());
            self.notes.hidden.written.extend((!is_read).then(|| name.clone()));
            return Ok(unseen_field(format!("the field {name}"), vec![object], span));
        }
        let class = self.index.class_of(&object.ty);
        let Some(field) =
            class.and_then(|class| self.index.find_field(class, name, self.scope.class))
        else {
            // A static field that is written through an object stays unseen, with that object.
            let is_plain = |(_, field): (_, &CompiledField)| is_read || !field.is_static;
            if self.index.lineage(&object.ty).field(name).is_some_and(is_plain)
                && self.has_compiled_field(&object.ty, name)
            {
                let found = self.compiled_field(&object.ty.clone(), Some(object), name, span);
                return found.map_or_else(|| error(span, format!("cannot find `{name}`")), Ok);
            }
            let may_exist = match &object.ty.erased {
                Type::Class(_) => {
                    object.ty.is_intersection() || class.is_none_or(|id| self.index.is_open(id))
                }
                other => *other == Type::Unknown,
            };
            if !may_exist {
                return error(span, format!("{} has no field `{name}`", object.ty.erased));
            }
            if object.ty.is_unknown() {
                // The object may be of a given class after all, so any given field of this name may
                // be used.
                self.notes.hidden.read.push(name.clone());
                self.notes.hidden.written.extend((!is_read).then(|| name.clone()));
            }
            return Ok(unseen_field(format!("the field {name}"), vec![object], span));
        };
        let is_static = self.index.field(field).is_static;
        let (value, origin) = match self.folded(field, is_read, span) {
            Some(constant) => constant,
            None if is_static => self.field(None, field, span),
            None => return Ok(self.field(Some(object), field, span)),
        };
        let is_local = matches!(object.kind, ExprKind::Read(Variable::Local(_)));
        let before = match (is_static, is_local) {
            (true, true) if !is_read => return Ok((value, origin)),
            (true, _) => object,
            (false, _) => object.non_null(),
        };
        let ty = value.ty.clone();
        Ok((
            Expr::new(ty, ExprKind::After(vec![before.statement()], Box::new(value)), span),
            origin,
        ))
    }

    fn origin(&self, field: FieldId) -> Option<Origin> {
        let field = self.index.field(field);
        Some(Origin::Field { is_final: field.is_final, is_static: field.is_static })
    }

    fn folded(&mut self, field: FieldId, is_read: bool, span: Span) -> Option<Found> {
        // Noted even if it is no constant here, since a mutant may make it one.
        let info = self.index.field(field);
        if info.is_final && info.ty.erased.is_primitive_or_string() {
            self.notes.folded.push(field);
        }
        let is_initialized = self.index.class(self.scope.class).ancestors.contains(&info.class)
            && (info.class == self.scope.class || !self.index.is_interface(info.class));
        let kind = match self.view.constant_within(field, &self.evaluating) {
            _ if !is_read => return None,
            Some(value) => ExprKind::Literal(value),
            // Whether reading it initialises its class depends on whether javac folds it.
            None if info.is_static && !is_initialized && self.may_be_folded(field) => {
                let name = format!("{}.{}", self.index.class(info.class).name, info.name);
                self.notes.hidden.read.push(info.name.clone());
                ExprKind::Read(Variable::Unseen(name, Vec::new()))
            }
            None => return None,
        };
        Some((Expr::new(info.ty.clone(), kind, span), self.origin(field)))
    }

    fn field(&self, object: Option<Expr>, field: FieldId, span: Span) -> Found {
        let info = self.index.field(field);
        let ty = match &object {
            Some(object) if self.index.is_raw(&object.ty, info.class) => {
                info.ty.erased.clone().into()
            }
            Some(object) => info.ty.substituted(&self.member_bindings(&object.ty, info.class)),
            None => info.ty.clone(),
        };
        let variable = object
            .map_or(Variable::Static(field), |object| Variable::Field(Box::new(object), field));
        let value = Expr::new(info.ty.clone(), ExprKind::Read(variable), span);
        (self.unerase(value, ty), self.origin(field))
    }

    /// The type variables that a member of `owner` may mention, for a receiver of type `ty`.
    pub(super) fn member_bindings(&self, ty: &Ty, owner: ClassId) -> Bindings {
        // The variables of an enclosing class are unknown in code outside that class.
        let is_foreign =
            |id: &ClassId| !self.index.enclosing(self.scope.class).any(|own| own == *id);
        let unknown = |class: ClassId| -> Bindings {
            let is_inner = |id: &ClassId| self.index.class(*id).is_inner;
            let around = self
                .index
                .enclosing(class)
                .take_while(is_inner)
                .filter_map(|id| self.index.class(id).outer)
                .filter(is_foreign);
            let variables = around.flat_map(|id| &self.index.class(id).variables);
            variables.map(|(name, _)| (name.clone(), Ty::UNKNOWN)).collect()
        };
        let mut bindings = self.index.bindings(ty, owner);
        if let Some(class) = self.index.class_of(ty).filter(|class| *class != owner) {
            let unknown = unknown(class);
            bindings.iter_mut().for_each(|(_, value)| *value = value.substituted(&unknown));
        }
        [unknown(owner), bindings].concat()
    }

    /// `Outer.this`, for a class around the current one.
    pub(super) fn enclosing_instance(&self, outer: ClassId, span: Span) -> Checked<Expr> {
        let mut object = self.this(span)?;
        for class in self.index.enclosing(self.scope.class).take_while(|class| *class != outer) {
            let Some(&field) = self.index.class(class).fields_by_name.get(OUTER_FIELD) else {
                return error(
                    span,
                    format!("there is no instance of {} here", self.index.class(outer).name),
                );
            };
            let read = ExprKind::Read(Variable::Field(Box::new(object), field));
            object = Expr::new(self.index.field(field).ty.clone(), read, span);
        }
        Ok(object)
    }

    /// `this` as it is written: in a local class, the object of that class.
    pub(super) fn written_this(&self, span: Span) -> Checked<Expr> {
        self.local_classes()
            .next()
            .map_or_else(|| self.this(span), |(this, _)| Ok(self.read(this, span)))
    }

    pub(super) fn qualified_this(&mut self, qualifier: &ast::Expr) -> Checked<Expr> {
        if let Syntax::Name(name) = &qualifier.kind
            && let Some((this, _)) =
                self.local_classes().find(|(_, it)| it.name.as_ref() == Some(&name.name))
        {
            return Ok(self.read(this, qualifier.span));
        }
        let class = self.named_class(qualifier)?;
        match self.index.class_of(&class) {
            Some(outer) => self.enclosing_instance(outer, qualifier.span),
            None => {
                error(qualifier.span, format!("{} is not a class around this one", class.erased))
            }
        }
    }

    fn named_class(&mut self, syntax: &ast::Expr) -> Checked<Ty> {
        match self.qualifier(syntax)? {
            Meaning::Type(ty) => Ok(ty),
            Meaning::Value(_) | Meaning::Package(_) => {
                error(syntax.span, "expected the name of a class")
            }
        }
    }

    /// `super`, `Outer.super` or `Interface.super`: an instance, as one of that supertype.
    fn super_value(&mut self, qualifier: Option<&ast::Expr>, span: Span) -> Checked<Expr> {
        let named = qualifier.map(|qualifier| self.named_class(qualifier)).transpose()?;
        if let Some((this, class)) = self.local_classes().next() {
            let is_named = |ty: &&Ty| named.as_ref().is_none_or(|named| named.erased == ty.erased);
            if let Some(supertype) = class.supertypes.iter().find(is_named) {
                // The superclass of an anonymous class that implements an interface is `Object`.
                let is_class = supertype.class_name().is_some_and(|name| self.is_class(name));
                let ty = if is_class || named.is_some() { supertype.clone() } else { Ty::object() };
                return Ok(self.read(this, span).converted(Conversion::Widen, ty));
            }
        }
        let mut class = self.scope.class;
        if let Some(named) = named {
            let interfaces = &self.index.class(class).interfaces;
            if let Some(interface) = interfaces.iter().find(|ty| ty.erased == named.erased) {
                return Ok(self.this(span)?.converted(Conversion::Widen, interface.clone()));
            }
            class =
                self.index.class_of(&named).map_or_else(|| error(span, "no such supertype"), Ok)?;
        }
        let superclass = self.index.class(class).superclass.clone().unwrap_or_else(Ty::object);
        Ok(self.enclosing_instance(class, span)?.converted(Conversion::Widen, superclass))
    }
}

pub(super) fn unseen_field(name: String, operands: Vec<Expr>, span: Span) -> Found {
    let read = ExprKind::Read(Variable::Unseen(name, operands));
    (Expr::new(Ty::UNKNOWN, read, span), Some(Origin::Unseen))
}

/// A static field of the JDK that is known without a class file.
fn common_field(class: &str, name: &str, span: Span) -> Option<Found> {
    let value = match (class, name) {
        ("java.lang.System", "out" | "err") => {
            let (stream, _) = unseen_field(format!("{class}.{name}"), Vec::new(), span);
            Expr { ty: Type::class("java.io.PrintStream").into(), ..stream }
        }
        ("java.lang.Boolean", "TRUE" | "FALSE") => {
            conversions::boxed(Expr::literal(Literal::Boolean(name == "TRUE"), Type::Boolean, span))
        }
        _ => library::constant(class, name).map(|(value, ty)| Expr::literal(value, ty, span))?,
    };
    Some((value, Some(Origin::Field { is_final: true, is_static: true })))
}
