//! Gives the locals and labels of some code other numbers.

use super::{Check, Expr, ExprKind, Label, LocalId, Place, Stmt, StmtKind};

/// A mention of something whose number means nothing outside its method.
pub enum Name<'a> {
    Local(&'a mut LocalId),
    Label(&'a mut Label),
}

impl Stmt {
    /// Visits every mention of a local or a label, in this statement and those inside it.
    pub fn rename(&mut self, visit: &mut impl FnMut(Name)) {
        match &mut self.kind {
            StmtKind::Assign { place, value, .. } => {
                place.rename(visit);
                value.rename(visit);
            }
            StmtKind::Check(Check::Index { array, index: other })
            | StmtKind::Check(Check::Store { array, value: other }) => {
                array.rename(visit);
                other.rename(visit);
            }
            StmtKind::Check(
                Check::NonNull(only)
                | Check::NonZero(only)
                | Check::Size(only)
                | Check::Cast(only, _),
            )
            | StmtKind::Return(Some(only))
            | StmtKind::Throw(only) => only.rename(visit),
            StmtKind::If { condition, then, otherwise } => {
                condition.rename(visit);
                then.iter_mut().chain(otherwise).for_each(|stmt| stmt.rename(visit));
            }
            StmtKind::Switch { value, arms } => {
                value.rename(visit);
                arms.iter_mut().flat_map(|arm| &mut arm.body).for_each(|stmt| stmt.rename(visit));
            }
            StmtKind::Loop(repeat) => {
                repeat.condition.rename(visit);
                repeat.test.iter_mut().chain(&mut repeat.body).for_each(|stmt| stmt.rename(visit));
            }
            StmtKind::Labelled { label, body } => {
                visit(Name::Label(label));
                body.iter_mut().for_each(|stmt| stmt.rename(visit));
            }
            StmtKind::Break(label) => visit(Name::Label(label)),
            StmtKind::Try { body, catches, finally } => {
                body.iter_mut().chain(finally).for_each(|stmt| stmt.rename(visit));
                for catch in catches {
                    visit(Name::Local(&mut catch.exception));
                    catch.body.iter_mut().for_each(|stmt| stmt.rename(visit));
                }
            }
            StmtKind::NewArray { target, lengths, .. } => {
                visit(Name::Local(target));
                lengths.iter_mut().for_each(|length| length.rename(visit));
            }
            StmtKind::NewObject { target, .. } => visit(Name::Local(target)),
            StmtKind::Call { target, args, .. }
            | StmtKind::Library { target, args, .. }
            | StmtKind::Unseen { target, args, .. } => {
                target.iter_mut().for_each(|target| visit(Name::Local(target)));
                args.iter_mut().for_each(|arg| arg.rename(visit));
            }
            StmtKind::Return(None) | StmtKind::Unsupported { .. } => {}
        }
    }
}

impl Place {
    fn rename(&mut self, visit: &mut impl FnMut(Name)) {
        match self {
            Place::Local(local) => visit(Name::Local(local)),
            Place::Static(_) => {}
            Place::Field(object, _) => object.rename(visit),
            Place::Element { array, index } => {
                array.rename(visit);
                index.rename(visit);
            }
        }
    }
}

impl Expr {
    fn rename(&mut self, visit: &mut impl FnMut(Name)) {
        match &mut self.kind {
            ExprKind::Literal(_) => {}
            ExprKind::Read(place) => place.rename(visit),
            ExprKind::Length(only)
            | ExprKind::Unary(_, only)
            | ExprKind::Convert(only)
            | ExprKind::InstanceOf(only, _)
            | ExprKind::Box(only)
            | ExprKind::Unbox(only)
            | ExprKind::Ordinal(only) => only.rename(visit),
            ExprKind::Binary(_, left, right) | ExprKind::Compare(_, left, right) => {
                [left, right].into_iter().for_each(|operand| operand.rename(visit));
            }
            ExprKind::Choose { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each(|part| part.rename(visit));
            }
        }
    }
}
