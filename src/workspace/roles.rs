//! Which fields are inputs, and which private methods have callers that the program does not show.
//!
//! Only code in a member's own file can reach it if it is private, so each file is judged alone.

use rustc_hash::FxHashSet;

use super::file_code::{FileCode, has_meaningful_annotation, initialization, is_this};
use super::*;
use super::{arrays, cycles, early};
use crate::ir::{ExprKind, Literal, Place, StmtKind};
use crate::java::ast::Modifier;
use crate::typing::{FieldInfo, FieldOrigin};

#[derive(Default)]
pub struct Uses {
    pub roles: FxHashMap<FieldId, FieldRole>,
    pub hidden_methods: FxHashSet<MethodId>,
    pub hidden_fields: FxHashSet<FieldId>,
    pub injected: FxHashSet<FieldId>,
}

pub fn analyse(index: &Index, code: &[Translated]) -> Uses {
    let mut classes = vec![Vec::new(); index.files.len()];
    index.class_ids().for_each(|id| classes[index.class(id).file].push(id));
    let files: Vec<Uses> =
        classes.par_iter().map(|classes| FileCode::new(index, code, classes).uses()).collect();
    let mut all = Uses::default();
    for file in files {
        all.roles.extend(file.roles);
        all.hidden_methods.extend(file.hidden_methods);
        all.hidden_fields.extend(file.hidden_fields);
        all.injected.extend(file.injected);
    }
    all.roles
        .extend(cycles::read_in_a_cycle(index, code).into_iter().map(|id| (id, FieldRole::Input)));
    all
}

impl FileCode<'_> {
    fn uses(self) -> Uses {
        let (mut rewritten, constant_arrays) = (self.rewritten(), arrays::constant(&self));
        rewritten.extend(self.methods.iter().flat_map(|id| early::read_before_set(&self, *id)));
        let injected = self.injected();
        let role = |id: &FieldId| {
            let field = self.index.field(*id);
            let is_closed = field.access == Access::Private && !self.may_be_set_unseen(field);
            if rewritten.contains(id)
                || injected.contains(id)
                || self.may_be_set_by_generated_code(field)
                || !field.is_final && !is_closed
                || field.origin == FieldOrigin::Outer
            {
                FieldRole::Input
            } else if field.ty.erased.is_value() || constant_arrays.contains(id) {
                FieldRole::Constant
            } else {
                FieldRole::FixedReference
            }
        };
        let roles = self.fields.iter().map(|id| (*id, role(id))).collect();
        let is_hidden = |id: &FieldId| {
            let field = self.index.field(*id);
            field.access == Access::Private
                && (self.hidden_reads.contains(&field.name) || self.may_be_set_unseen(field))
        };
        let hidden_fields = self.fields.iter().copied().filter(is_hidden).collect();
        Uses { roles, hidden_methods: self.hidden_methods, hidden_fields, injected }
    }

    /// The private fields that are annotated, or that nothing writes.
    fn injected(&self) -> FxHashSet<FieldId> {
        let mut written = FxHashSet::default();
        for &method in &self.methods {
            self.statements(method, &mut |stmt, _| {
                if let StmtKind::Assign { place, .. } = &stmt.kind {
                    written.extend(place.field());
                }
            });
        }
        let is_injected = |id: &FieldId| {
            let field = self.index.field(*id);
            let Some((modifiers, declarator)) = self.index.declaration(field) else { return false };
            let is_written = declarator.value.is_some()
                || written.contains(id)
                || self.hidden_writes.contains(&field.name);
            // Reflection cannot change a `static final` field or a compile-time constant.
            let is_frozen =
                field.is_static && field.is_final || View::of(self.index).constant(*id).is_some();
            field.access == Access::Private
                && !is_frozen
                && (has_meaningful_annotation(modifiers) || !is_written)
        };
        self.fields.iter().copied().filter(is_injected).collect()
    }

    /// The fields with a write that is not part of their initialisation.
    fn rewritten(&self) -> FxHashSet<FieldId> {
        let mut rewritten = FxHashSet::default();
        let mut literals: FxHashMap<FieldId, &Literal> = FxHashMap::default();
        for &method in &self.methods {
            self.statements(method, &mut |stmt, phase| {
                let StmtKind::Assign { place, value, .. } = &stmt.kind else { return };
                let (id, is_own) = match place {
                    Place::Static(field) => (*field, true),
                    Place::Field(object, field) => (*field, is_this(object)),
                    Place::Local(_) | Place::Element { .. } => return,
                };
                let field = self.index.field(id);
                // A final field that every constructor sets to the same literal is fixed too.
                let is_same_literal = match &value.kind {
                    ExprKind::Literal(literal) => {
                        field.is_final && *literals.entry(id).or_insert(literal) == literal
                    }
                    _ => false,
                };
                if !(is_own && phase == initialization(field) || is_same_literal) {
                    rewritten.insert(id);
                }
            });
        }
        rewritten
    }

    /// Lombok's constructors and builders also set the final fields that have no value of their own.
    fn may_be_set_by_generated_code(&self, field: &FieldInfo) -> bool {
        let has_own_value = self.index.declaration(field).is_some_and(|(modifiers, declarator)| {
            declarator.value.is_some() && !has_meaningful_annotation(modifiers)
        });
        let is_fixed = field.is_static || field.is_final && has_own_value;
        !is_fixed && self.index.class(field.class).generated.uses_fields()
    }

    /// By hidden code, or by what a modifier or an annotation calls for: injection, generated
    /// setters, variable handles, native code, deserialisation.
    fn may_be_set_unseen(&self, field: &FieldInfo) -> bool {
        let class = self.index.syntax(field.class);
        let Some((modifiers, _)) = self.index.declaration(field) else { return false };
        let is_native = |id: &MethodId| {
            !self.index.method(*id).has_body && self.index.has_modifier(*id, Modifier::Native)
        };
        self.hidden_writes.contains(&field.name)
            || modifiers.has(Modifier::Volatile)
            || modifiers.has(Modifier::Transient)
            || has_meaningful_annotation(modifiers)
            || has_meaningful_annotation(&class.modifiers)
            || self.index.class(field.class).methods.iter().any(is_native)
    }
}
