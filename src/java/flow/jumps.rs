//! Jumps that have left their statement and not yet reached their target.

use crate::java::ast::{Name, Stmt, StmtKind};

#[derive(PartialEq)]
pub enum Jump {
    Break(Option<Name>),
    Continue(Option<Name>),
    Yield,
    Return,
}

/// Pending jumps, each with what an analysis knew where it was made.
#[derive(Default)]
pub struct Jumps<T>(Vec<(Jump, T)>);

impl Jump {
    pub fn of(statement: &Stmt) -> Option<Jump> {
        match &statement.kind {
            StmtKind::Break(label) => {
                Some(Jump::Break(label.as_ref().map(|label| label.name.clone())))
            }
            StmtKind::Continue(label) => {
                Some(Jump::Continue(label.as_ref().map(|label| label.name.clone())))
            }
            StmtKind::Yield(_) => Some(Jump::Yield),
            StmtKind::Return(_) => Some(Jump::Return),
            _ => None,
        }
    }
}

impl<T> Jumps<T> {
    pub fn push(&mut self, jump: Jump, known: T) {
        self.0.push((jump, known));
    }

    /// Separates the jumps made so far from those made later.
    pub fn mark(&self) -> usize {
        self.0.len()
    }

    /// Removes all jumps made since `mark`.
    pub fn take(&mut self, mark: usize) -> Vec<(Jump, T)> {
        self.0.split_off(mark)
    }

    /// Removes the jumps of one kind made since `mark`.
    pub fn land(&mut self, mark: usize, kind: &Jump) -> Vec<T> {
        self.0.extract_if(mark.., |(jump, _)| jump == kind).map(|(_, known)| known).collect()
    }

    /// Removes the jumps made since `mark` that continue the loop with these labels.
    pub fn land_continues(&mut self, mark: usize, labels: &[Name]) -> Vec<T> {
        let targets = labels.iter().cloned().map(Some).chain([None]);
        targets.flat_map(|label| self.land(mark, &Jump::Continue(label))).collect()
    }
}
