//! The register code that the machine runs.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::heap::{Layout, Text, Word};
use super::native::Native;
use crate::ir::{BinaryOp, ClassName, Comparison, Dispatch, FieldId, MethodId, Position};
use crate::ir::{Type, Unseen, arith};

/// One method. Its locals are its first registers, and temporaries follow.
#[derive(Debug, Default)]
pub struct Code {
    /// `None` for an assumption.
    pub method: Option<MethodId>,
    pub ops: Vec<Op>,
    pub positions: Vec<Position>,
    pub actions: Vec<Action>,
    pub types: Vec<Type>,
    /// Inner ones first.
    pub handlers: Vec<Handler>,
    /// Where each statement of the body's outermost block starts.
    pub statements: Vec<Address>,
    pub parameters: usize,
    pub locals: usize,
    pub registers: usize,
}

pub type Register = u32;

/// An index into [`Code::ops`].
pub type Address = u32;

/// What the machine's inner loop does itself.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub enum Op {
    Const { to: Register, value: Word },
    Move { to: Register, from: Register },
    Int { op: BinaryOp, to: Register, a: Register, b: Register },
    IntConst { op: BinaryOp, to: Register, a: Register, value: i32 },
    AddConst { to: Register, a: Register, value: i32 },
    Long { op: BinaryOp, to: Register, a: Register, b: Register },
    Float { op: BinaryOp, to: Register, a: Register, b: Register },
    Double { op: BinaryOp, to: Register, a: Register, b: Register },
    /// `ty` is an index into [`Code::types`].
    Convert { is_real: bool, to: Register, from: Register, ty: u32 },
    Branch { when: Orders, a: Register, b: Register, target: Address },
    BranchConst { when: Orders, a: Register, value: i32, target: Address },
    BranchReal { when: Orders, a: Register, b: Register, target: Address },
    Jump { target: Address },
    /// Goes back to the start of a loop, which takes one step.
    Repeat { target: Address },
    /// Runs a `finally` block, which comes back with `Leave`.
    Enter { link: Register, target: Address },
    Leave { link: Register },
    Length { to: Register, array: Register },
    Load { to: Register, array: Register, index: Register },
    Store { array: Register, index: Register, from: Register },
    LoadField { to: Register, object: Register, cell: u32 },
    StoreField { object: Register, cell: u32, from: Register },
    LoadStatic { to: Register, field: FieldId },
    StoreStatic { field: FieldId, from: Register },
    /// The value is not [`UNKNOWN`](super::heap::UNKNOWN).
    CheckKnown(Register),
    CheckNonNull(Register),
    CheckNonZero(Register),
    CheckSize(Register),
    CheckIndex { array: Register, index: Register },
    /// The callee's registers start at `args`, where its result is left.
    Call { method: MethodId, dispatch: Dispatch, args: Register },
    Return(Option<Register>),
    /// An index into [`Code::actions`].
    Act(u32),
}

/// The rarer or larger operations. `args` is the first of some consecutive registers, and also
/// receives any result.
#[derive(Debug)]
#[rustfmt::skip]
pub enum Action {
    Literal { to: Register, text: Text },
    Box { to: Register, from: Register, primitive: Type },
    Same { to: Register, a: Register, b: Register },
    InstanceOf { to: Register, value: Register, ty: Type },
    CheckCast { value: Register, ty: Type },
    CheckStore { array: Register, value: Register },
    /// The keys are sorted.
    Switch { value: Register, targets: Vec<(i32, Address)>, otherwise: Address },
    Throw(Register),
    NewArray { args: Register, dimensions: usize, ty: Type },
    NewObject { to: Register, layout: Arc<Layout> },
    Library { args: Register, native: Native },
    Unseen { args: Register, types: Vec<Type>, code: Unseen, has_result: bool },
    FirstUse(ClassName),
    Unsupported(String),
}

#[derive(Debug)]
pub struct Handler {
    pub covers: Range<Address>,
    /// `None` catches everything, for a `finally` block.
    pub classes: Option<Vec<ClassName>>,
    pub exception: Register,
    pub target: Address,
}

/// A set of the four outcomes of comparing two numbers: less, equal, greater, unordered.
#[derive(Clone, Copy, Debug)]
pub struct Orders(u8);

impl Orders {
    /// Those in which the comparison has this truth.
    pub fn of(op: Comparison, truth: bool) -> Orders {
        let all = [Some(Ordering::Less), Some(Ordering::Equal), Some(Ordering::Greater), None];
        let chosen = all.into_iter().filter(|order| arith::holds(op, *order) == truth);
        Orders(chosen.map(|order| 1 << Orders::bit(order)).sum())
    }

    #[inline]
    pub fn contains(self, order: Option<Ordering>) -> bool {
        self.0 >> Orders::bit(order) & 1 != 0
    }

    #[inline]
    fn bit(order: Option<Ordering>) -> u8 {
        order.map_or(3, |order| (order as i8).wrapping_add(1) as u8)
    }
}

impl Op {
    pub fn target_mut(&mut self) -> Option<&mut Address> {
        match self {
            Op::Branch { target, .. }
            | Op::BranchConst { target, .. }
            | Op::BranchReal { target, .. }
            | Op::Jump { target }
            | Op::Repeat { target }
            | Op::Enter { target, .. } => Some(target),
            _ => None,
        }
    }
}
