//! Which locals may still be read: a backward pass over the statements.

use std::collections::{BTreeMap, BTreeSet};

use super::{Arm, Expr, ExprKind, Label, LocalId, Loop, Place, Stmt, StmtKind};

pub type Locals = BTreeSet<LocalId>;

/// The locals that may be read after each way out of some statements. By default none is.
#[derive(Clone, Debug, Default)]
pub struct Live {
    pub next: Locals,
    pub breaks: BTreeMap<Label, Locals>,
    pub returns: Locals,
    pub throws: Locals,
}

impl Live {
    /// The locals that may be read from the start of these statements on, before they are assigned.
    pub fn before(&self, statements: &[Stmt]) -> Locals {
        self.ahead_of(statements).next
    }

    /// What is live after the code that these statements follow.
    pub fn ahead_of(&self, statements: &[Stmt]) -> Live {
        let mut live = self.clone();
        for stmt in statements.iter().rev() {
            live.next = live.after_operands(stmt);
            if !matches!(stmt.kind, StmtKind::Loop(_)) {
                stmt.expressions().into_iter().for_each(|expr| expr.add_reads(&mut live.next));
            }
        }
        live
    }

    /// What is live once a statement has evaluated its own expressions. A loop does so later.
    pub fn after_operands(&self, stmt: &Stmt) -> Locals {
        let start_of = |n: usize| self.inside(stmt, n).before(stmt.blocks()[n]);
        let mut live = match &stmt.kind {
            StmtKind::Break(label) => self.breaks.get(label).cloned().unwrap_or_default(),
            StmtKind::Return(_) => self.returns.clone(),
            StmtKind::Throw(_) => Locals::new(),
            StmtKind::If { .. } => &start_of(0) | &start_of(1),
            StmtKind::Switch { arms, .. } => {
                let (mut any, mut falling) = (self.next.clone(), self.clone());
                for Arm { body, .. } in arms.iter().rev() {
                    falling = falling.ahead_of(body);
                    any.extend(&falling.next);
                }
                any
            }
            StmtKind::Loop(repeat) => self.around(repeat),
            StmtKind::Labelled { .. } | StmtKind::Try { .. } => start_of(0),
            _ => {
                let mut next = self.next.clone();
                stmt.assigned_local().map(|local| next.remove(&local));
                next
            }
        };
        live.extend(&self.throws);
        live
    }

    /// What is live after the `n`th of a statement's blocks.
    pub fn inside(&self, stmt: &Stmt, n: usize) -> Live {
        let mut live = self.clone();
        match &stmt.kind {
            StmtKind::Switch { arms, .. } => {
                arms[n + 1..].iter().rev().for_each(|arm| live = live.ahead_of(&arm.body));
            }
            StmtKind::Loop(repeat) => {
                live.next = self.around(repeat);
                if n == 0 {
                    live.next = self.after_condition(repeat);
                    repeat.condition.add_reads(&mut live.next);
                } else if !repeat.tests_first {
                    live.next = self.inside(stmt, 0).before(&repeat.test);
                }
            }
            StmtKind::Labelled { label, .. } => drop(live.breaks.insert(*label, self.next.clone())),
            StmtKind::Try { catches, finally, .. } if n <= catches.len() => {
                let on_the_way_out = Live { next: Locals::new(), ..self.clone() }.before(finally);
                let ways = [&mut live.next, &mut live.returns, &mut live.throws];
                for way in ways.into_iter().chain(live.breaks.values_mut()) {
                    way.extend(&on_the_way_out);
                }
                let handlers = live.clone();
                for catch in catches.iter().filter(|_| n == 0) {
                    let mut read = handlers.before(&catch.body);
                    read.remove(&catch.exception);
                    live.throws.extend(read);
                }
            }
            // A `finally` block goes on to wherever the code before it was going.
            StmtKind::Try { .. } => {
                let ways = [&self.returns, &self.throws].into_iter().chain(self.breaks.values());
                live.next.extend(ways.flatten());
            }
            _ => {}
        }
        live
    }

    /// What is live once a loop's condition has been evaluated.
    pub fn after_condition(&self, repeat: &Loop) -> Locals {
        let mut next = self.around(repeat);
        if !repeat.tests_first {
            return &next | &self.next;
        }
        next = Live { next, ..self.clone() }.before(&repeat.body);
        &next | &self.next
    }

    /// What is live at the start of an iteration. No fixpoint is needed: a second pass would find
    /// only what the first has found, less what is assigned on the way.
    pub fn around(&self, repeat: &Loop) -> Locals {
        let before = |block: &[Stmt], next| Live { next, ..self.clone() }.before(block);
        let tested = |going_on: Locals| {
            let mut next = &going_on | &self.next;
            repeat.condition.add_reads(&mut next);
            before(&repeat.test, next)
        };
        match repeat.tests_first {
            true => tested(before(&repeat.body, Locals::new())),
            false => before(&repeat.body, tested(Locals::new())),
        }
    }
}

impl Stmt {
    /// The local that this statement itself assigns.
    pub fn assigned_local(&self) -> Option<LocalId> {
        match self.kind {
            StmtKind::Assign { place: Place::Local(target), .. }
            | StmtKind::NewArray { target, .. }
            | StmtKind::NewObject { target, .. } => Some(target),
            StmtKind::Call { target, .. }
            | StmtKind::Library { target, .. }
            | StmtKind::Unseen { target, .. } => target,
            _ => None,
        }
    }
}

impl Expr {
    pub fn add_reads(&self, locals: &mut Locals) {
        self.walk(&mut |part| {
            if let ExprKind::Read(Place::Local(local)) = part.kind {
                locals.insert(local);
            }
        });
    }
}
