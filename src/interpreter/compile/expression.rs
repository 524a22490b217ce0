//! Compiles expressions. Every boolean becomes branches, so that a probe sees each comparison.

use super::{Compiler, Mark};
use crate::interpreter::bytecode::{Action, Op, Orders, Register};
use crate::interpreter::heap::{self, Layout, Word};
use crate::ir::{BinaryOp, Comparison, Expr, ExprKind, FieldId, Literal, Place, Type, UnaryOp};

impl Compiler<'_> {
    /// A register that holds the value.
    pub(super) fn value(&mut self, expr: &Expr) -> Register {
        let register = self.copy(expr);
        self.check_known(register, expr);
        register
    }

    /// Writes `to` only once everything is read, so the expression may mention it.
    pub(super) fn value_into(&mut self, to: Register, expr: &Expr) {
        self.copy_into(to, expr);
        self.check_known(to, expr);
    }

    /// As `value`, for a use that can take an unknown value.
    pub(super) fn copy(&mut self, expr: &Expr) -> Register {
        if let ExprKind::Read(Place::Local(local)) = expr.kind {
            return local.0;
        }
        let to = self.temporary();
        self.copy_into(to, expr);
        to
    }

    pub(super) fn copy_into(&mut self, to: Register, expr: &Expr) {
        let free = self.next;
        match &expr.kind {
            ExprKind::Literal(Literal::String(text)) => {
                self.act(Action::Literal { to, text: text.clone() });
            }
            ExprKind::Literal(literal) => self.emit(Op::Const { to, value: heap::scalar(literal) }),
            ExprKind::Read(place) => self.read(to, place),
            ExprKind::Length(array) => {
                let array = self.value(array);
                self.emit(Op::Length { to, array });
            }
            ExprKind::Compare(..) => self.truth(to, expr),
            ExprKind::Unary(..) | ExprKind::Binary(..) if expr.ty == Type::Boolean => {
                self.truth(to, expr);
            }
            ExprKind::Unary(op, operand) => self.unary(to, *op, operand, &expr.ty),
            ExprKind::Binary(op, left, right) => self.binary(to, *op, left, right, &expr.ty),
            ExprKind::Convert(operand) => self.convert(to, operand, &expr.ty),
            ExprKind::Choose { condition, then, otherwise } => {
                self.choose(
                    condition,
                    |this| this.value_into(to, then),
                    |this| this.value_into(to, otherwise),
                );
            }
            ExprKind::InstanceOf(value, ty) => {
                let value = self.value(value);
                self.act(Action::InstanceOf { to, value, ty: ty.clone() });
            }
            ExprKind::Box(value) => {
                let primitive = expr.ty.unboxed().unwrap_or_else(|| value.ty.clone());
                let from = self.value(value);
                self.act(Action::Box { to, from, primitive });
            }
            ExprKind::Unbox(object) => self.read_cell(to, object, 0),
            ExprKind::Ordinal(object) => self.read_cell(to, object, Layout::ORDINAL as u32),
        }
        self.next = free;
    }

    fn check_known(&mut self, register: Register, expr: &Expr) {
        let may_be_unknown = match &expr.kind {
            ExprKind::Read(Place::Local(local)) => self.may_be_unknown[local.0 as usize],
            ExprKind::Read(Place::Static(_) | Place::Field(..)) | ExprKind::Ordinal(_) => true,
            _ => false,
        };
        if may_be_unknown {
            self.emit(Op::CheckKnown(register));
        }
    }

    fn read(&mut self, to: Register, place: &Place) {
        let op = match place {
            Place::Local(local) => Op::Move { to, from: local.0 },
            Place::Static(field) => Op::LoadStatic { to, field: *field },
            Place::Field(object, field) => return self.read_cell(to, object, self.cell(*field)),
            Place::Element { array, index } => {
                Op::Load { to, array: self.value(array), index: self.value(index) }
            }
        };
        self.emit(op);
    }

    fn read_cell(&mut self, to: Register, object: &Expr, cell: u32) {
        let object = self.value(object);
        self.emit(Op::LoadField { to, object, cell });
    }

    pub(super) fn cell(&self, field: FieldId) -> u32 {
        let layout = self.executable.layout(&self.executable.program().field(field).class);
        layout.cell(field).map_or(u32::MAX, |cell| cell as u32)
    }

    fn unary(&mut self, to: Register, op: UnaryOp, operand: &Expr, ty: &Type) {
        const SIGN_BIT: Word = Word::MIN;
        let a = self.value(operand);
        let op = if op == UnaryOp::Negate { BinaryOp::Mul } else { BinaryOp::Xor };
        let (op, value) = match ty {
            Type::Float | Type::Double => (BinaryOp::Xor, SIGN_BIT),
            Type::Long => (op, -1),
            _ => return self.emit(Op::IntConst { op, to, a, value: -1 }),
        };
        let b = self.temporary();
        self.emit(Op::Const { to: b, value });
        self.emit(Op::Long { op, to, a, b });
    }

    fn binary(&mut self, to: Register, op: BinaryOp, left: &Expr, right: &Expr, ty: &Type) {
        let a = self.value(left);
        let op = match (ty, small_constant(right), op) {
            (Type::Long, ..) => Op::Long { op, to, a, b: self.value(right) },
            (Type::Float, ..) => Op::Float { op, to, a, b: self.value(right) },
            (Type::Double, ..) => Op::Double { op, to, a, b: self.value(right) },
            (_, Some(value), BinaryOp::Add) => Op::AddConst { to, a, value },
            (_, Some(value), BinaryOp::Sub) => Op::AddConst { to, a, value: value.wrapping_neg() },
            (_, Some(value), _) => Op::IntConst { op, to, a, value },
            (_, None, _) => Op::Int { op, to, a, b: self.value(right) },
        };
        self.emit(op);
    }

    fn convert(&mut self, to: Register, operand: &Expr, ty: &Type) {
        let keeps_word = match (operand.ty.range(), ty.range()) {
            (Some(from), Some(into)) => into.0 <= from.0 && from.1 <= into.1,
            _ => operand.ty == *ty || (operand.ty == Type::Float && *ty == Type::Double),
        };
        if keeps_word {
            return self.value_into(to, operand);
        }
        let (from, ty) = (self.value(operand), self.type_index(ty));
        self.emit(Op::Convert { is_real: heap::is_real(&operand.ty), to, from, ty });
    }

    fn truth(&mut self, to: Register, condition: &Expr) {
        let set = |value| move |this: &mut Self| this.emit(Op::Const { to, value });
        self.choose(condition, set(1), set(0));
    }

    fn choose(&mut self, test: &Expr, then: impl Fn(&mut Self), otherwise: impl Fn(&mut Self)) {
        let (second, end) = (self.mark(), self.mark());
        self.branch(test, false, second);
        then(self);
        self.emit(Op::Jump { target: end });
        self.place(second);
        otherwise(self);
        self.place(end);
    }

    /// Jumps if the condition has this truth.
    pub(super) fn branch(&mut self, condition: &Expr, truth: bool, target: Mark) {
        let free = self.next;
        match &condition.kind {
            ExprKind::Literal(Literal::Boolean(value)) if *value == truth => {
                self.emit(Op::Jump { target });
            }
            ExprKind::Literal(_) => {}
            ExprKind::Unary(_, operand) => self.branch(operand, !truth, target),
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) => {
                let deciding = *op == BinaryOp::Or;
                let after = self.mark();
                self.branch(left, deciding, if deciding == truth { target } else { after });
                self.branch(right, truth, target);
                self.place(after);
            }
            ExprKind::Binary(_, left, right) => {
                self.compare(Orders::of(Comparison::Ne, truth), left, right, target);
            }
            ExprKind::Compare(op, left, right) => {
                self.compare(Orders::of(*op, truth), left, right, target);
            }
            _ => {
                let (when, a) = (Orders::of(Comparison::Ne, truth), self.value(condition));
                self.emit(Op::BranchConst { when, a, value: 0, target });
            }
        }
        self.next = free;
    }

    fn compare(&mut self, when: Orders, left: &Expr, right: &Expr, target: Mark) {
        let a = self.value(left);
        let op = match small_constant(right) {
            _ if heap::is_real(&left.ty) => {
                Op::BranchReal { when, a, b: self.value(right), target }
            }
            Some(value) => Op::BranchConst { when, a, value, target },
            None if left.ty.is_primitive() => Op::Branch { when, a, b: self.value(right), target },
            None => {
                let (b, to) = (self.value(right), self.temporary());
                self.act(Action::Same { to, a, b });
                Op::BranchConst { when, a: to, value: 1, target }
            }
        };
        self.emit(op);
    }
}

/// The word of a literal, if an operation can hold it.
fn small_constant(expr: &Expr) -> Option<i32> {
    match &expr.kind {
        ExprKind::Literal(Literal::String(_) | Literal::Float(_) | Literal::Double(_)) => None,
        ExprKind::Literal(literal) => heap::scalar(literal).try_into().ok(),
        _ => None,
    }
}
