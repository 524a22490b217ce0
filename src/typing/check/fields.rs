//! The field that a name means in a type, whether a source or a class file declares it.

use super::names::Found;
use super::*;
use crate::ir::library;
use crate::typing::compiled::CompiledField;
use crate::typing::scope::looks_like_class;
use crate::typing::ty::Generic;
use crate::typing::{Bindings, Origin};

impl Checker<'_> {
    pub(super) fn has_compiled_field(&self, ty: &Ty, name: &str) -> bool {
        self.index.lineage(ty).field(name).is_some_and(|(owner, field)| {
            let is_own = self.index.named(&owner.class.name).is_some();
            is_own || self.can_use_compiled(field.access, &owner.class.name)
        })
    }

    /// A field that a class file declares. A static one needs no object.
    pub(super) fn compiled_field(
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

    /// A field that comes from unseen code by inheritance or by an import, or may do so.
    pub(super) fn inherited_field(&mut self, name: &str, span: Span) -> Found {
        self.notes.hidden.read.push(name.into());
        self.notes.hidden.written.push(name.into());
        let class = &self.index.class(self.scope.class).name;
        unseen_field(format!("{class}.{name}"), self.this(span).into_iter().collect(), span)
    }

    /// `None` if the name is taken for that of a member class.
    pub(super) fn static_field(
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

    pub(super) fn known_static_field(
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

    pub(super) fn folded(&mut self, field: FieldId, is_read: bool, span: Span) -> Option<Found> {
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

    pub(super) fn field(&self, object: Option<Expr>, field: FieldId, span: Span) -> Found {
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
