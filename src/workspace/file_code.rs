//! The code of one file, with the phase of initialisation in which each statement can run.

use rustc_hash::FxHashSet;

use super::*;
use crate::ir::{Expr, ExprKind, LocalId, Place, Stmt, StmtKind, walk};
use crate::typing::tree::Hidden;
use crate::typing::{ClassId, FieldInfo, MethodInfo};

/// The code of one file.
pub struct FileCode<'a> {
    pub index: &'a Index,
    pub code: &'a [Translated],
    pub methods: Vec<MethodId>,
    pub fields: Vec<FieldId>,
    pub hidden_methods: FxHashSet<MethodId>,
    /// The names that hidden code uses.
    pub hidden_reads: FxHashSet<ast::Name>,
    pub hidden_writes: FxHashSet<ast::Name>,
    /// The private methods that only their class's `<clinit>` leads to.
    initializing: FxHashSet<MethodId>,
}

impl<'a> FileCode<'a> {
    pub(super) fn new(
        index: &'a Index,
        code: &'a [Translated],
        classes: &[ClassId],
    ) -> FileCode<'a> {
        let methods: Vec<_> = classes.iter().flat_map(|id| index.all_methods(*id)).collect();
        let mut hidden = Hidden::default();
        methods.iter().for_each(|id| hidden.extend(&code[id.0 as usize].notes.hidden));
        for class in
            classes.iter().map(|id| index.class(*id)).filter(|it| it.generated.uses_fields())
        {
            hidden.read.extend(class.fields.iter().map(|id| index.field(*id).name.clone()));
        }
        let called: FxHashSet<_> = hidden.called.into_iter().collect();
        let is_hidden = |id: &MethodId| {
            let method = index.method(*id);
            index.is_closure(*id)
                || method.access == Access::Private
                    && has_hidden_caller(index, method, |name| called.contains(name))
        };
        let mut file = FileCode {
            index,
            code,
            hidden_methods: methods.iter().copied().filter(is_hidden).collect(),
            methods,
            fields: classes.iter().flat_map(|id| &index.class(*id).fields).copied().collect(),
            hidden_reads: hidden.read.into_iter().collect(),
            hidden_writes: hidden.written.into_iter().collect(),
            initializing: FxHashSet::default(),
        };
        file.find_initializing();
        file
    }

    /// Starts from every private static method, and drops those that other code leads to.
    fn find_initializing(&mut self) {
        let is_candidate = |id: &MethodId| {
            self.is_closed(*id) && self.index.method(*id).kind == MethodKind::Static
        };
        self.initializing = self.methods.iter().copied().filter(is_candidate).collect();
        let mut pending = self.methods.clone();
        while let Some(caller) = pending.pop() {
            let mut dropped = Vec::new();
            self.statements(caller, &mut |stmt, phase| {
                if let StmtKind::Call { method, .. } = stmt.kind
                    && phase != Phase::StaticInitialization(self.index.method(method).class)
                {
                    dropped.push(method);
                }
            });
            pending.extend(dropped.into_iter().filter(|callee| self.initializing.remove(callee)));
        }
    }

    /// Whether every call of the method is a `Call` in this file.
    pub fn is_closed(&self, method: MethodId) -> bool {
        self.index.method(method).access == Access::Private
            && !self.hidden_methods.contains(&method)
    }

    pub fn statements(&self, id: MethodId, visit: &mut dyn FnMut(&'a Stmt, Phase)) {
        let (info, code) = (self.index.method(id), &self.code[id.0 as usize]);
        let is_enum = self.index.syntax(info.class).kind == ast::ClassKind::Enum;
        let is_only_way = || {
            info.parameters.is_empty()
                && self.index.methods_named(info.class, &info.name).len() == 1
        };
        for (position, stmt) in code.method.body.iter().flatten().enumerate() {
            let phase = match info.kind {
                MethodKind::StaticInitializer => Phase::StaticInitialization(info.class),
                MethodKind::Static if self.initializing.contains(&id) => {
                    Phase::StaticInitialization(info.class)
                }
                MethodKind::Constructor
                    if code.initializers.contains(&position) || is_enum || is_only_way() =>
                {
                    Phase::InstanceInitialization(info.class)
                }
                _ => Phase::Anytime,
            };
            walk(std::slice::from_ref(stmt), &mut |stmt| visit(stmt, phase));
        }
    }
}

/// When a statement can run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    StaticInitialization(ClassId),
    /// Of `this`, and in the same way for every object.
    InstanceInitialization(ClassId),
    Anytime,
}

pub fn initialization(field: &FieldInfo) -> Phase {
    match field.is_static {
        true => Phase::StaticInitialization(field.class),
        false => Phase::InstanceInitialization(field.class),
    }
}

pub fn is_this(object: &Expr) -> bool {
    object.kind == ExprKind::Read(Place::Local(LocalId(0)))
}

/// Code that is not translated names it, or it is a hook of serialisation, or a framework finds it
/// by its annotation, or Lombok may use it in place of a method of its own.
pub fn has_hidden_caller(
    index: &Index,
    method: &MethodInfo,
    is_named: impl Fn(&ast::Name) -> bool,
) -> bool {
    let is_constructor = method.kind == MethodKind::Constructor;
    let name = if is_constructor { &index.syntax(method.class).name.name } else { &method.name };
    let hooks = ["readObject", "readObjectNoData", "writeObject", "readResolve", "writeReplace"];
    let is_called_by_generated_code = match is_constructor {
        true => index.class(method.class).generated.uses_fields(),
        false => index.may_generate(method.class, name),
    };
    is_named(name)
        || is_called_by_generated_code
        || hooks.contains(&&*method.name)
        || index.method_syntax(method).is_some_and(|it| has_meaningful_annotation(&it.modifiers))
}

/// Any but those that only the compiler reads.
pub fn has_meaningful_annotation(modifiers: &ast::Modifiers) -> bool {
    let inert =
        ["Override", "Deprecated", "SuppressWarnings", "SafeVarargs", "FunctionalInterface"];
    modifiers.annotations.iter().any(|annotation| !inert.contains(&&*annotation.name))
}
