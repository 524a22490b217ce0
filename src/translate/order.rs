//! Left-to-right evaluation (JLS 15.7).
//!
//! An operand's `Expr` is evaluated where it is used, which is after the effects of the operands
//! to its right. If those may change what it reads, it is saved to a temporary before them.

use super::*;
use crate::ir::library::Effect;
use crate::typing::tree;

/// An operand, and the length of the current block when it had its value.
pub(super) struct Pending {
    value: Expr,
    mark: usize,
    span: Span,
}

impl Translator<'_> {
    pub(super) fn operands(&mut self, operands: &[tree::Expr]) -> Vec<Expr> {
        let pending = operands.iter().map(|operand| self.pending(operand)).collect();
        self.settle(pending)
    }

    pub(super) fn pair(&mut self, left: &tree::Expr, right: &tree::Expr) -> (Expr, Expr) {
        let left = self.pending(left);
        let right = self.value(right);
        (self.settle_one(left, &mut Writes::from(self.out.len())), right)
    }

    pub(super) fn pending(&mut self, operand: &tree::Expr) -> Pending {
        Pending { value: self.value(operand), mark: self.out.len(), span: operand.span }
    }

    /// Values that are needed again after more has been emitted.
    pub(super) fn keep(&self, values: &[Expr], span: Span) -> Vec<Pending> {
        values
            .iter()
            .map(|value| Pending { value: value.clone(), mark: self.out.len(), span })
            .collect()
    }

    /// The operands' values, as they can be read after all that has been emitted since.
    pub(super) fn settle(&mut self, pending: Vec<Pending>) -> Vec<Expr> {
        let mut writes = Writes::from(self.out.len());
        // From the last, since a save inserts a statement and so moves all later marks.
        let settled =
            pending.into_iter().rev().map(|operand| self.settle_one(operand, &mut writes));
        let mut values: Vec<_> = settled.collect();
        values.reverse();
        values
    }

    fn settle_one(&mut self, Pending { value, mark, span }: Pending, writes: &mut Writes) -> Expr {
        writes.extend_back_to(mark, &self.out);
        if !writes.may_change(&value) {
            return value;
        }
        let (save, value) = self.nested(|translator| translator.saved(value, span));
        self.out.splice(mark..mark, save);
        value
    }
}

/// What the statements of a block from `start` on may change.
struct Writes {
    start: usize,
    locals: FxHashSet<LocalId>,
    heap: bool,
}

impl Writes {
    fn from(start: usize) -> Writes {
        Writes { start, locals: FxHashSet::default(), heap: false }
    }

    fn extend_back_to(&mut self, start: usize, block: &[Stmt]) {
        walk(&block[start..self.start], &mut |stmt| match &stmt.kind {
            StmtKind::Assign { place: Place::Local(local), .. } => _ = self.locals.insert(*local),
            StmtKind::Assign { .. } | StmtKind::Unsupported { .. } => self.heap = true,
            StmtKind::NewArray { target, .. } | StmtKind::NewObject { target, .. } => {
                self.locals.insert(*target);
            }
            StmtKind::Call { target, .. } | StmtKind::Unseen { target, .. } => {
                self.locals.extend(target);
                self.heap = true;
            }
            StmtKind::Library { target, function, args } => {
                let is_pure = matches!(function.effect, Effect::Total | Effect::MayThrow);
                self.locals.extend(target);
                self.heap |= !is_pure || !args.iter().all(|arg| arg.ty.is_value());
            }
            StmtKind::Check(_)
            | StmtKind::If { .. }
            | StmtKind::Switch { .. }
            | StmtKind::Loop(_)
            | StmtKind::Labelled { .. }
            | StmtKind::Break(_)
            | StmtKind::Return(_)
            | StmtKind::Throw(_)
            | StmtKind::Try { .. } => {}
        });
        self.start = start;
    }

    fn may_change(&self, value: &Expr) -> bool {
        let mut changes = false;
        if self.heap || !self.locals.is_empty() {
            value.walk(&mut |expr| {
                changes |= match &expr.kind {
                    ExprKind::Read(Place::Local(local)) => self.locals.contains(local),
                    ExprKind::Read(_) => self.heap,
                    _ => false,
                }
            });
        }
        changes
    }
}
