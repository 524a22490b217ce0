//! The variables in scope, and what is known of them on the paths that reach a point.

use std::collections::BTreeSet;

use super::Objection;
use crate::java::ast::{Ident, Name};

pub type VariableId = usize;

/// What holds on at least one path. No path at all is the empty set, so paths join by union.
#[derive(Clone, Default)]
pub struct Paths(pub BTreeSet<Fact>);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Unassigned(VariableId),
    Assigned(VariableId),
    /// The pattern whose variable is named at this offset has not matched.
    Unmatched(u32),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A parameter, or a local with an initialiser.
    Initialized,
    Blank,
    /// A final field that a constructor must assign.
    BlankField,
    /// A field of a local or anonymous class, which hides any local of its name.
    Field,
    Pattern,
}

struct Variable {
    name: Ident,
    kind: Kind,
    is_final: bool,
    /// How many lambdas and classes, and how many classes alone, are around its declaration.
    depth: Depth,
    is_captured: bool,
    is_reassigned: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Depth {
    pub bodies: u32,
    pub classes: u32,
}

#[derive(Default)]
pub struct Variables {
    all: Vec<Variable>,
    pub in_scope: Vec<VariableId>,
    pub depth: Depth,
    objections: Vec<Objection>,
}

impl Paths {
    pub fn join(mut self, mut other: Paths) -> Paths {
        self.0.append(&mut other.0);
        self
    }

    /// The branch that a constant condition never takes: every variable counts as both assigned
    /// and unassigned there, but no pattern matches because of that.
    pub fn never_taken(&self) -> Paths {
        Paths(self.0.iter().copied().filter(|fact| matches!(fact, Fact::Unmatched(_))).collect())
    }
}

impl Variables {
    pub fn declare(
        &mut self,
        name: &Ident,
        kind: Kind,
        is_final: bool,
        paths: &mut Paths,
    ) -> VariableId {
        let hidden = self.find(&name.name, paths).map(|id| &self.all[id]);
        let is_local = |kind| !matches!(kind, Kind::Field | Kind::BlankField);
        if is_local(kind)
            && &*name.name != "_"
            && hidden
                .is_some_and(|old| is_local(old.kind) && old.depth.classes == self.depth.classes)
        {
            self.objections.push(Objection::Redeclared(name.name.clone()));
        }
        let id = self.all.len();
        let (name, depth) = (name.clone(), self.depth);
        self.all.push(Variable {
            name,
            kind,
            is_final,
            depth,
            is_captured: false,
            is_reassigned: false,
        });
        self.in_scope.push(id);
        if matches!(kind, Kind::Blank | Kind::BlankField) {
            paths.0.insert(Fact::Unassigned(id));
        }
        id
    }

    /// The variable that a simple name means. Any other name is noted, so that a mutant is seen
    /// to have lost a declaration.
    pub fn resolve(&mut self, name: &Name, paths: &Paths) -> Option<VariableId> {
        let Some(id) = self.find(name, paths) else {
            self.objections.push(Objection::Undeclared(name.clone()));
            return None;
        };
        if self.all[id].depth.bodies < self.depth.bodies {
            self.capture(id);
        }
        Some(id)
    }

    fn find(&self, name: &Name, paths: &Paths) -> Option<VariableId> {
        self.in_scope.iter().rev().copied().find(|&id| {
            let declared = &self.all[id].name;
            declared.name == *name && !paths.0.contains(&Fact::Unmatched(declared.span.start))
        })
    }

    /// Makes the variables at these places in the scope count as declared at the current depth.
    pub fn move_here(&mut self, places: std::ops::Range<usize>) {
        self.in_scope[places].iter().for_each(|id| self.all[*id].depth = self.depth);
    }

    /// The variable that `this.name` means.
    pub fn blank_field(&self, name: &Name) -> Option<VariableId> {
        self.in_scope.iter().copied().find(|&id| {
            let Variable { kind, depth, name: declared, .. } = &self.all[id];
            *kind == Kind::BlankField
                && depth.classes == self.depth.classes
                && declared.name == *name
        })
    }

    /// Requires a local to be effectively final.
    pub fn capture(&mut self, id: VariableId) {
        self.all[id].is_captured |= self.all[id].kind != Kind::Field;
    }

    pub fn read(&mut self, id: VariableId, paths: &Paths) {
        if paths.0.contains(&Fact::Unassigned(id)) {
            self.objections.push(Objection::Unassigned(self.all[id].name.name.clone()));
        }
    }

    pub fn write(&mut self, id: VariableId, paths: &mut Paths) {
        paths.0.remove(&Fact::Unassigned(id));
        let is_blank = matches!(self.all[id].kind, Kind::Blank | Kind::BlankField);
        if !is_blank || !paths.0.insert(Fact::Assigned(id)) {
            self.reassign(id);
        }
    }

    pub fn reassign(&mut self, id: VariableId) {
        self.all[id].is_reassigned = true;
    }

    /// How many variables have been declared: later ones have this id or a greater.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn into_objections(self) -> impl Iterator<Item = Objection> {
        let written =
            self.all.into_iter().filter(|v| v.is_reassigned && (v.is_final || v.is_captured));
        written.map(|variable| Objection::WriteToFinal(variable.name.name)).chain(self.objections)
    }
}
