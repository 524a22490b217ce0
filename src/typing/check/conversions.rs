//! Conversions and promotions (JLS 5).

use super::*;
use crate::ir::{arith, library};
use crate::java::limits::MAX_NESTING;
use crate::typing::ty::Generic;

impl Checker<'_> {
    /// JLS 5.2, which allows all that a call's arguments need too.
    pub(super) fn convert(&self, value: Expr, to: &Ty) -> Checked<Expr> {
        let (from, target) = (value.ty.erased.clone(), &to.erased);
        if to.is_unknown() {
            return Ok(value);
        }
        if let ExprKind::Convert(Conversion::Unerase, erased) = &value.kind
            && self.index.is_subtype(&erased.ty.erased, target) == Some(true)
            && let ExprKind::Convert(_, erased) = value.kind
        {
            return Ok(erased.converted(Conversion::Widen, to.clone()));
        }
        if value.ty.is_unknown() {
            return Ok(self.settle(value, to));
        }
        if from == *target {
            return Ok(Expr { ty: to.clone(), ..value });
        }
        let narrowed = target.primitive().filter(|primitive| narrows(&value, primitive));
        match (from.is_primitive(), target.is_primitive(), narrowed) {
            (true, true, Some(_)) => Ok(to_primitive(value, target)),
            (true, false, Some(primitive)) => Ok(boxed(to_primitive(value, &primitive))),
            (true, true, _)
                if from.widens_to(target)
                    || target.is_small() && self.may_be_small_constant(&value) =>
            {
                Ok(to_primitive(value, target))
            }
            (true, false, _) if self.may_box(&from, target) => self.convert(boxed(value), to),
            (false, true, _) if from.unboxed().is_some_and(|inner| inner.widens_to(target)) => {
                Ok(to_primitive(unboxed(value), target))
            }
            (false, false, _) if self.fits(&value.ty, target) != Some(false) => {
                Ok(match value.kind {
                    ExprKind::Convert(Conversion::Unerase, _) => self.checked_cast(value, to),
                    _ => value.converted(Conversion::Widen, to.clone()),
                })
            }
            _ => error(value.span, format!("{from} cannot be converted to {target}")),
        }
    }

    fn may_box(&self, primitive: &Type, to: &Type) -> bool {
        primitive.boxed().is_some_and(|boxed| self.index.is_subtype(&boxed, to) == Some(true))
    }

    /// Subtyping, where `ty` may have more supertypes than its erasure shows.
    pub(super) fn fits(&self, ty: &Ty, to: &Type) -> Option<bool> {
        let may_be_more = || ty.is_intersection() && !to.has_no_subtypes();
        self.index.is_subtype(&ty.erased, to).filter(|fits| *fits || !may_be_more())
    }

    /// Gives a value of unknown type the type that its context demands.
    fn settle(&self, mut value: Expr, to: &Ty) -> Expr {
        // The target's type arguments give a lambda's parameters their types.
        if let ExprKind::Call(Callee::Unseen(code), _) = &mut value.kind
            && value.ty.generic == Generic::Function
        {
            code.detail += &format!(" as {}", to.spelling());
        }
        match value.kind {
            // The conversion becomes a part of the unseen code, which may throw anyway.
            ExprKind::Call(Callee::Unseen(_) | Callee::MaybeStatic(_), _)
            | ExprKind::Read(Variable::Unseen(..)) => Expr { ty: to.clone(), ..value },
            ExprKind::Convert(Conversion::Unerase, erased) if to.erased.is_reference() => {
                self.checked_cast(*erased, to)
            }
            _ => {
                let span = value.span;
                Expr::opaque("a conversion from an unknown type", vec![value], to.clone(), span)
            }
        }
    }

    /// JLS 5.5.
    pub(super) fn cast(&self, value: Expr, to: &Ty) -> Checked<Expr> {
        let (from, target) = (value.ty.erased.clone(), &to.erased);
        match (from.is_primitive(), target.is_primitive()) {
            (true, true) if (from == Type::Boolean) == (*target == Type::Boolean) => {
                Ok(to_primitive(value, target))
            }
            (false, true) if from.is_reference() && from.unboxed().is_none() => {
                let boxed = target
                    .boxed()
                    .filter(|boxed| self.index.is_subtype(boxed, &from) == Some(true));
                match boxed {
                    Some(boxed) => Ok(unboxed(self.checked_cast(value, &boxed.into()))),
                    None => error(value.span, format!("{from} cannot be cast to {target}")),
                }
            }
            (false, false) if value.ty.generic != Generic::Function => {
                let value = match value.ty.is_unknown() {
                    true => self.convert(value, &Ty::object())?,
                    false => value,
                };
                Ok(self.checked_cast(value, to))
            }
            _ => self.convert(value, to),
        }
    }

    /// From one reference type to another.
    pub(super) fn checked_cast(&self, value: Expr, to: &Ty) -> Expr {
        match value.kind {
            ExprKind::Convert(Conversion::Unerase, erased) => self.checked_cast(*erased, to),
            _ if value.ty.erased == to.erased => Expr { ty: to.clone(), ..value },
            _ if self.index.is_subtype(&value.ty.erased, &to.erased) == Some(true) => {
                value.converted(Conversion::Widen, to.clone())
            }
            _ => value.converted(Conversion::Cast, to.clone()),
        }
    }

    /// A generic member's value, which has its declared type, as one of the type that it has here.
    pub(super) fn unerase(&self, value: Expr, ty: Ty) -> Expr {
        if value.ty.erased == ty.erased {
            Expr { ty, ..value }
        } else if self.index.is_subtype(&value.ty.erased, &ty.erased) == Some(true) {
            // The type argument is a wildcard. The variable's bound says more, so the declared type
            // is kept.
            Expr { ty: Ty::with_unknown_arguments(value.ty.erased.clone()), ..value }
        } else {
            value.converted(Conversion::Unerase, ty)
        }
    }

    /// The least upper bound of two types, after boxing, as far as erasure can say it.
    pub(super) fn common_supertype(&self, one: &Ty, other: &Ty) -> Ty {
        if one.erased == other.erased {
            let is_same = one.generic == other.generic;
            return if is_same {
                one.clone()
            } else {
                Ty::with_unknown_arguments(one.erased.clone())
            };
        }
        let [one, other] =
            [one, other].map(|ty| ty.erased.boxed().map_or_else(|| ty.clone(), Ty::from));
        let covers = |sup: &Type, sub: &Ty| self.index.is_subtype(&sub.erased, sup) == Some(true);
        if covers(&other.erased, &one) {
            return other;
        } else if covers(&one.erased, &other) {
            return one;
        }
        if let (Some(one), Some(other)) = (one.element(), other.element())
            && one.erased.is_reference()
            && other.erased.is_reference()
        {
            return self.common_supertype(&one, &other).array();
        }
        let superclass = |ty: &Type| {
            let Type::Class(name) = ty else { return None };
            match self.index.named(name) {
                Some(class) => Some(self.index.class(class).superclass.as_ref()?.erased.clone()),
                None => match library::supertypes(name) {
                    Some(known) => Some(Type::class(known.first()?)),
                    None => Some(self.index.compiled.class(name)?.parents.first()?.erased.clone()),
                },
            }
        };
        // Damaged class files may extend each other.
        let mut superclasses =
            std::iter::successors(Some(one.erased), superclass).take(MAX_NESTING as usize);
        let shared = superclasses.find(|ty| covers(ty, &other));
        Ty { erased: shared.unwrap_or(Ty::object().erased), generic: Generic::Intersection }
    }
}

/// Whether this is a constant of at most `int` that a smaller type can hold.
pub(super) fn narrows(value: &Expr, to: &Type) -> bool {
    match (value.constant(), to.range()) {
        (Some(Literal::Int(value)), Some((least, greatest))) => {
            to.is_small() && (least..=greatest).contains(&i64::from(*value))
        }
        _ => false,
    }
}

/// Any conversion between primitive types, after unboxing.
pub(super) fn to_primitive(value: Expr, to: &Type) -> Expr {
    let value = unboxed(value);
    match value.constant() {
        _ if value.ty.erased == *to => value,
        Some(constant) => Expr::literal(arith::convert(constant, to), to.clone(), value.span),
        None => value.converted(Conversion::Primitive, to.clone()),
    }
}

/// A generic member's value as it is declared, without the cast to its type here.
pub(super) fn erased(value: Expr) -> Expr {
    match value.kind {
        ExprKind::Convert(Conversion::Unerase, erased) => *erased,
        _ => value,
    }
}

/// An argument of unseen code. Whether javac casts a generic member's value there depends on the
/// parameter, so that is left to the unseen code too.
pub(super) fn unchecked(value: Expr) -> Expr {
    match value.kind {
        ExprKind::Convert(Conversion::Unerase, erased) if !value.ty.is_unknown() => {
            erased.converted(Conversion::Widen, value.ty)
        }
        _ => value,
    }
}

/// Any other value than a primitive stays as it is.
pub(super) fn boxed(value: Expr) -> Expr {
    match value.ty.erased.boxed() {
        Some(ty) => value.converted(Conversion::Box, ty),
        None => value,
    }
}

/// Any other value than a box stays as it is.
pub(super) fn unboxed(value: Expr) -> Expr {
    match value.ty.erased.unboxed() {
        Some(ty) => value.converted(Conversion::Unbox, ty),
        None => value,
    }
}

impl Type {
    /// An integer type that is narrower than `int`.
    pub(super) fn is_small(&self) -> bool {
        matches!(self, Type::Byte | Type::Short | Type::Char)
    }

    pub(super) fn numeric(&self) -> Option<Type> {
        self.primitive().filter(|ty| *ty != Type::Boolean)
    }

    /// Identity, or a widening primitive conversion.
    pub(super) fn widens_to(&self, to: &Type) -> bool {
        use Type::*;
        self == to
            || matches!(
                (self, to),
                (Byte, Short)
                    | (Byte | Short | Char, Int)
                    | (Byte | Short | Char | Int, Long)
                    | (Byte | Short | Char | Int | Long, Float)
                    | (Byte | Short | Char | Int | Long | Float, Double)
            )
    }

    /// Binary numeric promotion.
    pub(super) fn promoted_with(&self, other: &Type) -> Type {
        let wide = [Type::Double, Type::Float, Type::Long];
        wide.into_iter().find(|ty| ty == self || ty == other).unwrap_or(Type::Int)
    }
}
