//! `this`, `super` and the instances of enclosing classes (JLS 15.8.3, 15.8.4, 15.11.2).

use super::names::Meaning;
use super::*;
use crate::java::ast::ExprKind as Syntax;
use crate::typing::OUTER_FIELD;

impl Checker<'_> {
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
    pub(super) fn super_value(
        &mut self,
        qualifier: Option<&ast::Expr>,
        span: Span,
    ) -> Checked<Expr> {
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
