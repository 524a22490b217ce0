//! Given methods that unseen code may call back at a time when that matters to a proof.
//!
//! Unseen code can run the closures that it may have been handed, the methods of the objects that
//! it may have been handed, and any method that untranslated code names.

use rustc_hash::{FxHashMap, FxHashSet};

use super::call_graph::targets;
use super::{
    CallGraph, Class, ClosureForm, ExprKind, FieldId, FieldRole, Method, MethodId, MethodKind,
    OBJECT, Place, Program, Stmt, StmtKind, walk,
};

/// The methods that a static initialiser may call back before it has set a field that they read.
pub fn called_early(program: &Program) -> Vec<MethodId> {
    let mut by_name: FxHashMap<&str, Vec<MethodId>> = FxHashMap::default();
    program.methods().for_each(|(id, method)| by_name.entry(&method.name).or_default().push(id));
    let search = Search { program, by_name };
    let initialisers = program.methods().filter(|(_, it)| it.kind == MethodKind::StaticInitializer);
    initialisers.flat_map(|(id, _)| search.called_early(id)).collect()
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

struct Search<'a> {
    program: &'a Program,
    by_name: FxHashMap<&'a str, Vec<MethodId>>,
}

impl<'a> Search<'a> {
    fn called_early(&self, initialiser: MethodId) -> Vec<MethodId> {
        let program = self.program;
        let own = &program.method(initialiser).class;
        let is_fixed = |id: &FieldId| {
            let field = program.field(*id);
            field.class == *own && field.is_static && field.role != FieldRole::Input
        };
        if !program.class(own).is_some_and(|class| class.fields.iter().any(is_fixed)) {
            return Vec::new();
        }
        let (mut handed, mut unsettled) = (FxHashSet::default(), FxHashSet::default());
        let (mut read_classes, mut may_have_called) = (FxHashSet::from_iter([own]), false);
        for statement in body(program, initialiser).chunks(1) {
            let statements = self.with_callees(statement);
            for &stmt in &statements {
                handed.extend(self.handed_over(stmt));
                // Another class may keep a closure in a field.
                let classes = statics_read(stmt).into_iter().map(|id| &program.field(id).class);
                for class in classes.filter(|class| read_classes.insert(class)) {
                    handed.extend(self.handed_over_by_initialiser(class));
                }
            }
            may_have_called |=
                !handed.is_empty() && statements.iter().copied().any(runs_unseen_code);
            for stmt in statements.into_iter().filter(|_| may_have_called) {
                if let StmtKind::Assign { place: Place::Static(field), .. } = stmt.kind {
                    unsettled.insert(field);
                }
                // Code that reads an array from a field may then write its elements.
                let is_table = |id: &FieldId| program.field(*id).ty.element().is_some();
                unsettled.extend(statics_read(stmt).into_iter().filter(is_table));
            }
        }
        unsettled.retain(is_fixed);
        if unsettled.is_empty() { Vec::new() } else { self.readers(handed, &unsettled) }
    }

    /// Of the methods that these lead to, those that read one of the fields, or call one that does.
    fn readers(&self, starts: FxHashSet<MethodId>, fields: &FxHashSet<FieldId>) -> Vec<MethodId> {
        let mut callers: FxHashMap<MethodId, Vec<MethodId>> = FxHashMap::default();
        let (mut pending, mut seen) = (Vec::from_iter(starts.iter().copied()), starts);
        let mut readers = Vec::new();
        while let Some(id) = pending.pop() {
            let block = body(self.program, id);
            let mut next: Vec<MethodId> = targets(self.program, block).collect();
            next.iter().for_each(|callee| callers.entry(*callee).or_default().push(id));
            let mut reads = false;
            walk(block, &mut |stmt| {
                next.extend(self.handed_over(stmt));
                reads |= statics_read(stmt).iter().any(|field| fields.contains(field));
            });
            readers.extend(reads.then_some(id));
            pending.extend(next.into_iter().filter(|id| seen.insert(*id)));
        }
        let (mut found, mut next) = (FxHashSet::from_iter(readers.iter().copied()), 0);
        while let Some(reader) = readers.get(next) {
            let callers = callers.get(reader).into_iter().flatten().copied();
            readers.extend(callers.filter(|caller| found.insert(*caller)));
            next += 1;
        }
        readers
    }

    /// The statements of a block, and those of every method that it may call.
    fn with_callees(&self, block: &'a [Stmt]) -> Vec<&'a Stmt> {
        let callees = CallGraph::reachable_from(self.program, targets(self.program, block));
        let blocks = callees.into_iter().map(|id| body(self.program, id)).chain([block]);
        let mut statements = Vec::new();
        blocks.for_each(|block| walk(block, &mut |stmt| statements.push(stmt)));
        statements
    }

    fn handed_over_by_initialiser(&self, class: &str) -> Vec<MethodId> {
        let methods = self.program.class(class).into_iter().flat_map(|class| &class.methods);
        let is_initialiser =
            |id: &&MethodId| self.program.method(**id).kind == MethodKind::StaticInitializer;
        let statements = methods
            .filter(is_initialiser)
            .flat_map(|id| self.with_callees(body(self.program, *id)));
        statements.flat_map(|stmt| self.handed_over(stmt)).collect()
    }

    /// The methods that unseen code may be able to call after this statement.
    fn handed_over(&self, stmt: &Stmt) -> Vec<MethodId> {
        match &stmt.kind {
            StmtKind::Unseen { code, .. } => {
                let names = code.given_names(self.program).into_iter();
                let names = names.map(|name| if name == "new" { "<init>" } else { name });
                let named = names.filter_map(|name| self.by_name.get(name)).flatten();
                named.chain(code.closure_methods()).copied().collect()
            }
            StmtKind::NewObject { class, .. } => self.callable_from_outside(class),
            _ => Vec::new(),
        }
    }

    /// The methods of a class's objects that override one of an unseen supertype, or may do so.
    fn callable_from_outside(&self, class: &str) -> Vec<MethodId> {
        let mut classes: Vec<&Class> = Vec::from_iter(self.program.class(class));
        let (mut next, mut has_unseen_supertype) = (0, false);
        while let Some(&class) = classes.get(next) {
            for name in class.parents() {
                match self.program.class(name) {
                    Some(parent) if classes.iter().all(|known| known.name != *name) => {
                        classes.push(parent)
                    }
                    Some(_) => {}
                    None => has_unseen_supertype |= ![OBJECT, "java.lang.Enum"].contains(&&**name),
                }
            }
            next += 1;
        }
        let is_callable = |id: &MethodId| {
            let Method { kind, is_private, name, .. } = self.program.method(*id);
            let is_of_object = ["toString", "equals", "hashCode"].contains(&name.as_str());
            *kind == MethodKind::Instance && !is_private && (has_unseen_supertype || is_of_object)
        };
        classes.iter().flat_map(|class| &class.methods).copied().filter(is_callable).collect()
    }
}

fn runs_unseen_code(stmt: &Stmt) -> bool {
    match &stmt.kind {
        // Of the closures, only an anonymous class runs a constructor that cannot be seen.
        StmtKind::Unseen { code, .. } => match code.closure_form() {
            Some(form) => form == ClosureForm::AnonymousClass,
            None => !code.only_makes_a_value(),
        },
        StmtKind::Library { args, .. } => args.iter().any(|arg| !arg.ty.is_value()),
        StmtKind::Unsupported { .. } => true,
        _ => false,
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
