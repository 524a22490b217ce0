//! The classes whose first use may be noticed, because it runs their static initialiser (JLS 12.4).

use super::*;
use crate::ir::library::Effect;
use crate::ir::{Dispatch, ExprKind, Place, Stmt, StmtKind, walk};
use crate::typing::{ClassId, STATIC_INITIALIZER};

/// All classes but those whose initialiser surely ends, cannot throw, and does the same at any time
/// without touching anything but its own class. `code` is by `MethodId`.
pub fn noticeable(
    index: &Index,
    code: &[Translated],
    roles: &FxHashMap<FieldId, FieldRole>,
) -> FxHashSet<ClassName> {
    let mut search = Search { index, code, roles, answers: FxHashMap::default(), depth: 0 };
    let classes = index.class_ids().filter(|class| !search.is_harmless(*class));
    classes.map(|class| index.class(class).name.clone()).collect()
}

/// A longer chain of calls and first uses is not followed, which keeps the search within the stack.
const MAX_DEPTH: usize = 200;

struct Search<'a> {
    index: &'a Index,
    code: &'a [Translated],
    roles: &'a FxHashMap<FieldId, FieldRole>,
    /// Whether a method is harmless as part of a class's initialisation. It is false while the
    /// method is being looked at, since recursion may not end and a cycle depends on where it starts.
    answers: FxHashMap<(ClassId, MethodId), bool>,
    depth: usize,
}

impl Search<'_> {
    fn is_harmless(&mut self, class: ClassId) -> bool {
        let initializers = self.index.methods_named(class, STATIC_INITIALIZER);
        initializers.iter().all(|initializer| self.method(class, *initializer))
    }

    fn method(&mut self, class: ClassId, id: MethodId) -> bool {
        if let Some(answer) = self.answers.get(&(class, id)) {
            return *answer;
        }
        self.answers.insert((class, id), false);
        let Translated { method, used_classes, .. } = &self.code[id.0 as usize];
        self.depth += 1;
        let mut answer = self.depth <= MAX_DEPTH
            && used_classes.iter().all(|used| *used == class || self.is_harmless(*used));
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            answer = answer && self.statement(class, stmt);
        });
        self.depth -= 1;
        self.answers.insert((class, id), answer);
        answer
    }

    /// Whether a statement is harmless. Any use of an older object needs a `Check` for null first,
    /// so to refuse checks rules those uses out.
    fn statement(&mut self, class: ClassId, stmt: &Stmt) -> bool {
        let is_own = |field: FieldId| self.index.field(field).class == class;
        let mut reads_changing_field = false;
        stmt.walk_expressions(&mut |expr| {
            if let ExprKind::Read(Place::Static(field)) = expr.kind {
                reads_changing_field |= !is_own(field) && self.roles[&field] == FieldRole::Input;
            }
        });
        !reads_changing_field
            && match &stmt.kind {
                StmtKind::Assign { place: Place::Static(field), .. } => is_own(*field),
                StmtKind::Call { method, dispatch, .. } => {
                    *dispatch == Dispatch::Direct && self.method(class, *method)
                }
                StmtKind::Library { function, args, .. } => {
                    function.effect == Effect::Total && args.iter().all(|arg| arg.ty.is_value())
                }
                StmtKind::Unseen { code, .. } => code.only_makes_a_value(),
                StmtKind::Check(_)
                | StmtKind::Loop(_)
                | StmtKind::Throw(_)
                | StmtKind::Unsupported { .. } => false,
                StmtKind::Assign { .. }
                | StmtKind::If { .. }
                | StmtKind::Switch { .. }
                | StmtKind::Labelled { .. }
                | StmtKind::Break(_)
                | StmtKind::Return(_)
                | StmtKind::Try { .. }
                | StmtKind::NewArray { .. }
                | StmtKind::NewObject { .. } => true,
            }
    }
}
