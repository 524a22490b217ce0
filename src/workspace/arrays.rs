//! Which private arrays keep the elements that initialisation gave them.
//!
//! The places that may hold the same array, or arrays inside one another, are merged into one
//! group, whatever the order of the statements. A group is constant unless it reaches other code,
//! or an element is written outside the initialisation of its fields.

use rustc_hash::{FxHashMap, FxHashSet};

use super::file_code::{FileCode, Phase, initialization, is_this};
use crate::ir::hierarchy::ARRAY_SUPERTYPES;
use crate::ir::library::Function;
use crate::ir::{Expr, ExprKind, FieldId, LocalId, MethodId, Place, Stmt, StmtKind, Type};
use crate::typing::Access;

pub fn constant(file: &FileCode) -> FxHashSet<FieldId> {
    let is_candidate = |id: &FieldId| {
        let field = file.index.field(*id);
        field.access == Access::Private && field.ty.erased.element().is_some()
    };
    let candidates: Vec<FieldId> = file.fields.iter().copied().filter(is_candidate).collect();
    if candidates.is_empty() {
        return FxHashSet::default();
    }
    let mut groups = Groups { file, parents: FxHashMap::default(), writes: Vec::new() };
    for &method in &file.methods {
        file.statements(method, &mut |stmt, phase| groups.statement(method, stmt, phase));
    }
    let mut phases: FxHashMap<Holder, Vec<Phase>> = FxHashMap::default();
    for (holder, phase) in std::mem::take(&mut groups.writes) {
        phases.entry(groups.root(holder)).or_default().push(phase);
    }
    let mut not_constant = FxHashSet::from_iter([Holder::Outside]);
    let mut owners = FxHashMap::default();
    for &id in &file.fields {
        let root = groups.root(Holder::Field(id));
        // An array that fields of two classes share is not constant: each class's initial values
        // are computed separately, which would lose the aliasing.
        if *owners.entry(root).or_insert(file.index.field(id).class) != file.index.field(id).class {
            not_constant.insert(root);
        }
        let is_early = |phase: &Phase| *phase == initialization(file.index.field(id));
        if !phases.get(&root).into_iter().flatten().all(is_early) {
            not_constant.insert(root);
        }
    }
    candidates
        .into_iter()
        .filter(|id| {
            let holder = groups.field(*id);
            !not_constant.contains(&groups.root(holder))
        })
        .collect()
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    /// Any code but this file's. It is the root of its group.
    Outside,
    Field(FieldId),
    Local(MethodId, LocalId),
    Result(MethodId),
}

struct Groups<'a> {
    file: &'a FileCode<'a>,
    parents: FxHashMap<Holder, Holder>,
    writes: Vec<(Holder, Phase)>,
}

impl Groups<'_> {
    fn statement(&mut self, method: MethodId, stmt: &Stmt, phase: Phase) {
        let local = |groups: &Self, id: &LocalId| groups.local(method, *id);
        match &stmt.kind {
            StmtKind::Assign { place, value, .. } => {
                let target = self.place(method, place, phase);
                if let Place::Element { .. } = place {
                    self.writes.push((target, phase));
                }
                self.flow(method, value, target, phase);
            }
            StmtKind::Return(Some(value)) => self.flow(method, value, self.result(method), phase),
            StmtKind::Call { target, method: callee, args, .. } => {
                for (parameter, arg) in (0..).map(LocalId).zip(args) {
                    let holder = if self.file.is_closed(*callee) {
                        self.local(*callee, parameter)
                    } else {
                        Holder::Outside
                    };
                    self.flow(method, arg, holder, phase);
                }
                target.iter().for_each(|id| self.merge(local(self, id), self.result(*callee)));
            }
            StmtKind::Library { function, args, .. } if args.iter().all(|arg| is_flat(&arg.ty)) => {
                for (position, arg) in args.iter().enumerate() {
                    let holder =
                        self.holder(method, arg, phase).filter(|_| writes(function, position));
                    self.writes.extend(holder.map(|holder| (holder, phase)));
                }
            }
            StmtKind::Library { target, args, .. } | StmtKind::Unseen { target, args, .. } => {
                args.iter().for_each(|arg| self.flow(method, arg, Holder::Outside, phase));
                target.iter().for_each(|id| self.merge(local(self, id), Holder::Outside));
            }
            StmtKind::Unsupported { .. } => {
                let count = self.file.code[method.0 as usize].method.locals.len() as u32;
                (0..count).for_each(|id| self.merge(local(self, &LocalId(id)), Holder::Outside));
                self.merge(self.result(method), Holder::Outside);
            }
            _ => {}
        }
        // `requireNonNull` returns its argument.
        if let StmtKind::Library { target: Some(target), function, args } = &stmt.kind
            && function.name == "requireNonNull"
        {
            args.iter().for_each(|arg| self.flow(method, arg, local(self, target), phase));
        }
    }

    fn flow(&mut self, method: MethodId, value: &Expr, target: Holder, phase: Phase) {
        if let Some(source) = self.holder(method, value, phase) {
            self.merge(source, target);
        }
    }

    fn holder(&mut self, method: MethodId, value: &Expr, phase: Phase) -> Option<Holder> {
        match &value.kind {
            _ if !may_be_array(&value.ty) => None,
            ExprKind::Read(place) => Some(self.place(method, place, phase)),
            ExprKind::Choose { then, otherwise, .. } => {
                let arms = [then, otherwise].map(|arm| self.holder(method, arm, phase));
                if let [Some(one), Some(other)] = arms {
                    self.merge(one, other);
                }
                arms.into_iter().flatten().next()
            }
            _ => None,
        }
    }

    fn place(&mut self, method: MethodId, place: &Place, phase: Phase) -> Holder {
        match place {
            Place::Local(id) => self.local(method, *id),
            // Only the fields of `this` are being initialised. A write through another object
            // changes one that is already made.
            Place::Field(object, id)
                if matches!(phase, Phase::InstanceInitialization(_)) && !is_this(object) =>
            {
                self.merge(self.field(*id), Holder::Outside);
                Holder::Outside
            }
            Place::Static(id) | Place::Field(_, id) => self.field(*id),
            Place::Element { array, .. } => {
                self.holder(method, array, phase).unwrap_or(Holder::Outside)
            }
        }
    }

    fn field(&self, id: FieldId) -> Holder {
        let field = self.file.index.field(id);
        let is_closed =
            field.access == Access::Private && !self.file.hidden_reads.contains(&field.name);
        if is_closed { Holder::Field(id) } else { Holder::Outside }
    }

    fn local(&self, method: MethodId, id: LocalId) -> Holder {
        let is_parameter =
            (id.0 as usize) < self.file.code[method.0 as usize].method.parameter_count;
        if is_parameter && !self.file.is_closed(method) {
            Holder::Outside
        } else {
            Holder::Local(method, id)
        }
    }

    fn result(&self, method: MethodId) -> Holder {
        if self.file.is_closed(method) { Holder::Result(method) } else { Holder::Outside }
    }

    fn merge(&mut self, one: Holder, other: Holder) {
        match (self.root(one), self.root(other)) {
            (one, other) if one == other => {}
            (Holder::Outside, child) => _ = self.parents.insert(child, Holder::Outside),
            (child, parent) => _ = self.parents.insert(child, parent),
        }
    }

    fn root(&mut self, holder: Holder) -> Holder {
        let path: Vec<_> =
            std::iter::successors(Some(holder), |at| self.parents.get(at).copied()).collect();
        let root = path.last().copied().unwrap_or(holder);
        self.parents.extend(path.into_iter().filter(|at| *at != root).map(|at| (at, root)));
        root
    }
}

fn may_be_array(ty: &Type) -> bool {
    matches!(ty, Type::Array(_) | Type::Unknown)
        || ARRAY_SUPERTYPES.iter().any(|name| ty.is_class(name))
}

/// Not an array, or an array that holds none. The library keeps no reference to such an argument.
fn is_flat(ty: &Type) -> bool {
    !may_be_array(ty.element().unwrap_or(ty))
}

fn writes(function: &Function, argument: usize) -> bool {
    matches!((function.name, argument), ("fill" | "sort", 0) | ("arraycopy", 2) | ("getChars", _))
}
