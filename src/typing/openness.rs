//! Which classes a test can extend, and which methods it can override.

use super::index::*;
use crate::ir::{MethodId, MethodKind, Openness};
use crate::java::ast::{self, ClassKind, ExprKind, Literal, MemberKind, Modifier, Stmt, StmtKind};

impl Index {
    pub fn openness(&self, id: MethodId) -> Openness {
        let method = self.method(id);
        let is_inherited_by_tests = || {
            let mut heirs =
                self.class_ids().filter(|heir| self.class(*heir).ancestors.contains(&method.class));
            self.is_extensible(method.class) || heirs.any(|heir| self.is_extensible(heir))
        };
        if !method.is_virtual()
            || self.has_modifier(id, Modifier::Final)
            || self.is_final(method.class)
            || !is_inherited_by_tests()
        {
            return Openness::Closed;
        }
        let is_hook = method.access == Access::Protected
            || self.is_interface(method.class)
            || self.has_modifier(id, Modifier::Abstract)
            || self.is_placeholder(id);
        if is_hook { Openness::Hook } else { Openness::Trusted }
    }

    /// A method of an abstract class that does nothing is there to be overridden, as in a listener.
    fn is_placeholder(&self, id: MethodId) -> bool {
        let is_idle = |statement: &Stmt| match &statement.kind {
            StmtKind::Return(Some(value)) => matches!(value.kind, ExprKind::Literal(Literal::Null)),
            kind => matches!(kind, StmtKind::Empty | StmtKind::Return(None)),
        };
        let body = self.method_syntax(self.method(id)).and_then(|method| method.body.as_ref());
        self.syntax(self.method(id).class).modifiers.has(Modifier::Abstract)
            && body.is_some_and(|body| body.statements.iter().all(is_idle))
    }

    /// Whether a class has no subclass at all.
    pub fn is_final(&self, class: ClassId) -> bool {
        let syntax = self.syntax(class);
        match syntax.kind {
            ClassKind::Class => syntax.modifiers.has(Modifier::Final),
            ClassKind::Record => true,
            ClassKind::Enum => syntax.members.iter().all(|member| match &member.kind {
                MemberKind::EnumConstant(constant) => constant.body.is_none(),
                kind => !matches!(kind, MemberKind::Skipped(_)),
            }),
            ClassKind::Interface | ClassKind::Annotation => false,
        }
    }

    /// Whether code in another file of the package can extend or implement a class.
    fn is_extensible(&self, class: ClassId) -> bool {
        let (info, syntax) = (self.class(class), self.syntax(class));
        let is_barred = [Modifier::Final, Modifier::Sealed, Modifier::Private]
            .into_iter()
            .any(|modifier| syntax.modifiers.has(modifier));
        let is_way_in = |id: &MethodId| {
            let method = self.method(*id);
            method.kind == MethodKind::Constructor && method.access != Access::Private
        };
        // An annotation may stand for a generated constructor.
        let may_have_more = !info.skipped.is_empty() || !syntax.modifiers.annotations.is_empty();
        !is_barred
            && match syntax.kind {
                ClassKind::Interface | ClassKind::Annotation => true,
                ClassKind::Class => may_have_more || info.methods.iter().any(is_way_in),
                ClassKind::Enum | ClassKind::Record => false,
            }
    }

    pub fn has_modifier(&self, id: MethodId, modifier: Modifier) -> bool {
        self.method_syntax(self.method(id)).is_some_and(|method| method.modifiers.has(modifier))
    }

    pub fn method_syntax(&self, method: &MethodInfo) -> Option<&ast::Method> {
        let MethodOrigin::Declared { member } = method.origin else { return None };
        match &self.member(MemberId { class: method.class, position: member }).kind {
            MemberKind::Method(syntax) => Some(syntax),
            _ => None,
        }
    }

    pub fn is_volatile(&self, field: &FieldInfo) -> bool {
        let FieldOrigin::Declared { member, .. } = field.origin else { return false };
        let member = self.member(MemberId { class: field.class, position: member });
        matches!(&member.kind, MemberKind::Field(all) if all.modifiers.has(Modifier::Volatile))
    }
}
