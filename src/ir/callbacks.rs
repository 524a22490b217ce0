//! Given methods that unseen code may call back at a time when that matters to a proof.
//!
//! A lambda, or a class with no translation, is taken to call any method whose name it has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    ClosureForm, ExprKind, FieldId, FieldRole, Method, MethodId, MethodKind, Place, Program, Stmt,
    StmtKind, UnseenKind, walk,
};

/// The methods that a static initialiser in their file may call back before it has set a field that
/// they read.
pub fn called_early(program: &Program) -> Vec<MethodId> {
    let mut files: FxHashMap<&str, Vec<MethodId>> = FxHashMap::default();
    program
        .methods()
        .for_each(|(id, method)| files.entry(&method.source.path).or_default().push(id));
    let is_initialiser =
        |id: &&MethodId| program.method(**id).kind == MethodKind::StaticInitializer;
    let mut early = Vec::new();
    for methods in files.values() {
        for &initialiser in methods.iter().filter(is_initialiser) {
            early.extend(File { program, methods }.called_early(initialiser));
        }
    }
    early
}

/// The methods whose exceptions may pass to unseen code, which may catch them and read any part.
/// With `entry`, nothing else is judged, so a method that is not private counts too.
pub fn called_under_handlers(program: &Program, entry: Option<MethodId>) -> Vec<MethodId> {
    let is_called = |(id, method): &(MethodId, &Method)| match method.is_private {
        true => program.declarations.hidden_uses.contains(id),
        false => entry.is_some_and(|entry| entry != *id),
    };
    program.methods().filter(is_called).map(|(id, _)| id).collect()
}

struct File<'a> {
    program: &'a Program,
    methods: &'a [MethodId],
}

impl<'a> File<'a> {
    fn called_early(&self, initialiser: MethodId) -> Vec<MethodId> {
        let (mut named, mut unsettled) = (FxHashSet::default(), FxHashSet::default());
        let own = &self.program.method(initialiser).class;
        // An enum constant's body is an anonymous class too, but it is only kept for later.
        let is_enum = self.program.class(own).is_some_and(|class| class.enum_constants.is_some());
        let mut may_have_called = false;
        self.follow(body(self.program, initialiser), &mut |stmt| {
            for field in statics_read(stmt).into_iter().map(|id| self.program.field(id)) {
                if field.class != *own {
                    named.extend(self.names_in_initialiser(&field.class));
                }
            }
            if let StmtKind::Unseen { code, .. } = &stmt.kind {
                named.extend(code.given_names(self.program));
                let only_makes_code = code.only_makes_a_value()
                    || code.closure_form() == Some(ClosureForm::MethodReference)
                    || is_enum && (code.closure_form().is_some() || code.kind == UnseenKind::Other);
                may_have_called |= !only_makes_code && !named.is_empty();
            }
            if !may_have_called {
                return;
            }
            if let StmtKind::Assign { place: Place::Static(field), .. } = stmt.kind {
                unsettled.insert(field);
            }
            // Whoever reads a table may go on to fill it.
            let is_table = |id: &FieldId| self.program.field(*id).ty.element().is_some();
            unsettled.extend(statics_read(stmt).into_iter().filter(is_table));
        });
        unsettled.retain(|id| self.program.field(*id).role != FieldRole::Input);
        let is_early = |id: &MethodId| {
            let mut reads_unsettled = false;
            self.follow(body(self.program, *id), &mut |stmt| {
                reads_unsettled |= statics_read(stmt).iter().any(|id| unsettled.contains(id));
            });
            reads_unsettled
        };
        let is_named = |id: &MethodId| {
            let method = self.program.method(*id);
            match method.kind {
                MethodKind::Constructor => named.contains("new") || named.contains("<init>"),
                _ => named.contains(method.name.as_str()),
            }
        };
        self.methods.iter().copied().filter(is_named).filter(is_early).collect()
    }

    fn names_in_initialiser(&self, class: &str) -> Vec<&'a str> {
        let mut found = Vec::new();
        let methods = self.program.class(class).into_iter().flat_map(|class| &class.methods);
        for method in methods.map(|id| self.program.method(*id)) {
            if method.kind == MethodKind::StaticInitializer {
                self.follow(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
                    if let StmtKind::Unseen { code, .. } = &stmt.kind {
                        found.extend(code.given_names(self.program));
                    }
                });
            }
        }
        found
    }

    /// Visits each statement of a block, and after it those of the file's methods that it leads to.
    fn follow(&self, block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
        for statement in block.chunks(1) {
            let (mut pending, mut seen) = (vec![statement], FxHashSet::default());
            while let Some(block) = pending.pop() {
                walk(block, visit);
                let callees = super::call_graph::targets(self.program, block);
                let callees = callees.filter(|id| self.methods.contains(id) && seen.insert(*id));
                pending.extend(callees.map(|id| body(self.program, id)));
            }
        }
    }
}

fn statics_read(stmt: &Stmt) -> Vec<FieldId> {
    let mut fields = Vec::new();
    stmt.walk_expressions(&mut |expr| {
        if let ExprKind::Read(Place::Static(field)) = expr.kind {
            fields.push(field);
        }
    });
    fields
}

fn body(program: &Program, id: MethodId) -> &[Stmt] {
    program.method(id).body.as_deref().unwrap_or_default()
}
