//! Expressions that javac may fold to constants (JLS 15.29), though their values are not known here.

use super::*;
use crate::java::ast::{ExprKind as Syntax, MemberKind, Node};
use crate::typing::FieldOrigin;

/// Through how many fields a value is followed. Past that it may be a constant.
const MAX_DEPTH: u32 = 4;

impl Checker<'_> {
    /// For a field with no known constant value: its initialiser has the form of a constant
    /// expression, and perhaps names an unseen constant or turns a real number into text.
    pub(super) fn may_be_folded(&self, id: FieldId) -> bool {
        self.may_be_folded_within(id, MAX_DEPTH)
    }

    fn may_be_folded_within(&self, id: FieldId, depth: u32) -> bool {
        let field = self.index.field(id);
        let FieldOrigin::Declared { member, declarator } = field.origin else { return false };
        if !field.is_final || !field.ty.erased.is_primitive_or_string() {
            return false;
        }
        let (_, member) = self.view.member(MemberId { class: field.class, position: member });
        let MemberKind::Field(fields) = &member.kind else { return false };
        let value = fields.declarators.get(declarator).and_then(|field| field.value.as_ref());
        value.is_some_and(|value| {
            depth == 0 || self.has_constant_form(value, field.class, depth - 1)
        })
    }

    fn has_constant_form(&self, value: &ast::Expr, class: ClassId, depth: u32) -> bool {
        let is_variable = |owner: Option<ClassId>, name: &Name| {
            owner.and_then(|owner| self.index.find_field(owner, name, class)).is_some_and(|field| {
                self.view.constant_within(field, &self.evaluating).is_none()
                    && !self.may_be_folded_within(field, depth)
            })
        };
        let named_class = |target: &ast::Expr| match &target.kind {
            Syntax::Name(name) => {
                self.index.class_of(&Scope::new(self.index, class).simple(&name.name)?)
            }
            _ => None,
        };
        let mut has_form = true;
        Node::Expr(value).walk(&mut |node| {
            has_form &= match node {
                Node::Expr(expr) => match &expr.kind {
                    Syntax::Literal(literal) => *literal != ast::Literal::Null,
                    Syntax::Name(name) => !is_variable(Some(class), &name.name),
                    Syntax::Field { target, name } => !is_variable(named_class(target), &name.name),
                    Syntax::Parenthesized(_)
                    | Syntax::Unary { .. }
                    | Syntax::Binary { .. }
                    | Syntax::Conditional { .. }
                    | Syntax::Cast { .. } => true,
                    _ => false,
                },
                Node::Stmt(_) | Node::Member(_) => false,
            };
            has_form
        });
        has_form
    }

    /// Whether an `int` that is no known constant may be one for javac, and so fit a smaller type.
    pub(super) fn may_be_small_constant(&self, value: &Expr) -> bool {
        value.ty.erased == Type::Int && value.constant().is_none() && self.may_be_constant(value)
    }

    pub(super) fn may_be_constant(&self, value: &Expr) -> bool {
        let all = |parts: &[&Expr]| parts.iter().all(|part| self.may_be_constant(part));
        match &value.kind {
            ExprKind::Literal(_) => true,
            ExprKind::Read(Variable::Unseen(_, operands)) => {
                (operands.is_empty() || value.ty.is_unknown())
                    && !self.compiled_variables.contains(&value.span)
            }
            ExprKind::Read(Variable::Local(local)) => self.local(*local).may_be_constant,
            ExprKind::Read(Variable::Static(field) | Variable::Field(_, field)) => {
                self.may_be_folded(*field)
            }
            ExprKind::Unary(_, only) | ExprKind::Convert(Conversion::Primitive, only) => {
                all(&[only])
            }
            ExprKind::Binary(_, left, right)
            | ExprKind::Compare(_, left, right)
            | ExprKind::ShortCircuit(_, left, right) => all(&[left, right]),
            ExprKind::Choose { condition, then, otherwise } => all(&[condition, then, otherwise]),
            ExprKind::Call(Callee::Unseen(code), args) => {
                code.kind == crate::ir::UnseenKind::Other
                    && args.iter().all(|arg| self.may_be_constant(arg))
            }
            _ => false,
        }
    }
}
