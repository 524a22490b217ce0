//! The given files, their program, and the programs of their mutants.

mod arrays;
mod cycles;
mod early;
mod file_code;
mod first_use;
mod fragment;
mod lookup;
mod mutant;
mod outline;
mod replacement;
mod roles;
#[cfg(test)]
mod samples;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::classpath::{ClassPath, Unreadable};
use crate::ir::{
    Class, ClassName, Declarations, Field, FieldId, FieldRole, Method, MethodId, MethodKind,
    Program, Type,
};
use crate::java::{self, Diagnostic, SourceFile, ast};
use crate::translate::{self, Translated};
use crate::typing::tree::{Body, Notes};
use crate::typing::{Access, Compiled, Facts, FieldOrigin, File, Index, View};

pub struct Workspace {
    index: Index,
    program: Program,
    /// By `MethodId`.
    notes: Vec<Notes>,
    /// The methods in which the value of each constant stands.
    folded_into: FxHashMap<FieldId, Vec<MethodId>>,
    /// The classes whose first use may be noticed.
    noticeable: FxHashSet<ClassName>,
    /// If the one file is a bare list of statements, the names of its outputs.
    outputs: Option<Vec<String>>,
}

impl Workspace {
    /// Without a JDK or a class path.
    #[cfg(test)]
    pub fn load(sources: Vec<SourceFile>) -> (Workspace, Vec<Diagnostic>) {
        Workspace::load_with(sources, ClassPath::default())
    }

    /// Also says why each file that does not parse was left out. The others keep their order.
    pub fn load_with(
        sources: Vec<SourceFile>,
        class_path: ClassPath,
    ) -> (Workspace, Vec<Diagnostic>) {
        let parse = |source| match java::parse(&source) {
            Ok(unit) => rayon::iter::Either::Left(Arc::new(File { source, unit })),
            Err(diagnostic) => rayon::iter::Either::Right(diagnostic),
        };
        let (files, rejected) = sources.into_par_iter().partition_map(parse);
        let compiled = Arc::new(Compiled::new(class_path));
        (Workspace::of_index(Index::new(files, compiled, None)), rejected)
    }

    fn of_index(index: Index) -> Workspace {
        let all = (0..index.methods.len() as u32).map(MethodId);
        let translate =
            |ids: Vec<MethodId>, noticeable: &FxHashSet<ClassName>| -> Vec<Translation> {
                let body = |id| View::of(&index).body(id);
                ids.into_par_iter()
                    .map(|id| translate_with_closures(&index, id, body(id), noticeable))
                    .collect()
            };
        let (mut translated, closures): (Vec<_>, Vec<_>) =
            translate(all.clone().collect(), &FxHashSet::default()).into_iter().unzip();
        let made: Vec<Vec<MethodId>> =
            closures.iter().map(|own| own.iter().map(|(id, _)| *id).collect()).collect();
        for (id, code) in closures.into_iter().flatten() {
            translated[id.0 as usize] = code;
        }
        let uses = roles::analyse(&index, &translated);
        // Which first uses can be noticed is known only once all code is translated. So the methods
        // that have one are translated a second time.
        let noticeable = first_use::noticeable(&index, &translated, &uses.roles);
        let is_noticed = |id: &MethodId| {
            let mut used = translated[id.0 as usize].used_classes.iter();
            used.any(|used| noticeable.contains(&index.class(*used).name))
        };
        let is_stale = |id: &MethodId| {
            !index.is_closure(*id) && made[id.0 as usize].iter().chain([id]).any(is_noticed)
        };
        let stale: Vec<MethodId> = all.clone().filter(is_stale).collect();
        for (id, (code, closures)) in stale.clone().into_iter().zip(translate(stale, &noticeable)) {
            for (id, code) in closures.into_iter().chain([(id, code)]) {
                translated[id.0 as usize] = code;
            }
        }
        let (methods, notes): (_, Vec<Notes>) =
            translated.into_iter().map(|code| (Arc::new(code.method), code.notes)).unzip();
        let mut folded_into: FxHashMap<FieldId, Vec<MethodId>> = FxHashMap::default();
        for (method, notes) in (0..).map(MethodId).zip(&notes) {
            notes
                .folded
                .iter()
                .for_each(|field| folded_into.entry(*field).or_default().push(method));
        }
        let declarations = Declarations {
            classes: classes(&index).map(|class| (class.name.clone(), class)).collect(),
            fields: fields(&index, &uses),
            methods,
            overriders: index.overriders.clone(),
            hidden_uses: uses.hidden_methods,
            closures: all.filter(|id| index.is_closure(*id)).collect(),
            compiled: index.compiled.clone(),
        };
        let program = Program { declarations: Arc::new(declarations), replaced: Vec::new() };
        Workspace { index, program, notes, folded_into, noticeable, outputs: None }
    }

    pub fn program(&self) -> &Program {
        &self.program
    }

    /// A `file` parameter of another method is a position in this list.
    pub fn files(&self) -> &[Arc<File>] {
        &self.index.files
    }

    /// The statements that javac would reject too. Each is `Unsupported` in the program.
    pub fn errors(&self) -> Vec<Diagnostic> {
        let methods = self.index.methods.iter().zip(&self.notes);
        let errors = methods.flat_map(|(method, notes)| {
            let source = self.index.source(method.class);
            notes.errors.iter().map(|(span, message)| Diagnostic::new(source, *span, message))
        });
        // Each constructor repeats the errors of the initialisers.
        let mut errors: Vec<_> = errors.collect();
        errors.sort_by(|one, other| (&one.path, one.span).cmp(&(&other.path, other.span)));
        errors.dedup();
        errors
    }

    pub fn class_path(&self) -> &ClassPath {
        &self.index.compiled.class_path
    }

    /// The jars and class files that were needed, and could not be read.
    pub fn unreadable(&self) -> Vec<Unreadable> {
        self.index.compiled.unreadable()
    }

    /// The types in a member of a top-level or nested class.
    pub fn facts(&self, file: usize, member: &ast::Member) -> Facts {
        let id = self.index.member_at(file, member.span);
        id.map(|id| View::of(&self.index).facts(id)).unwrap_or_default()
    }

    /// A boolean method with the receiver and the parameters of `entry`.
    pub fn assumption(&self, entry: MethodId, text: &str) -> Result<Method, Diagnostic> {
        let source = SourceFile::new("--assume", text);
        let (condition, _) = java::parse_expression(&source)?;
        let body = View::of(&self.index).condition(entry, &source, &condition);
        if let Some((span, message)) = body.notes.errors.first() {
            return Err(Diagnostic::new(&source, *span, message));
        }
        let code = translate::method(&self.index, entry, body, &FxHashSet::default());
        let kind =
            if code.method.has_receiver() { MethodKind::Instance } else { MethodKind::Static };
        Ok(Method {
            name: "<assumption>".into(),
            kind,
            returns: Some(Type::Boolean),
            ..code.method
        })
    }

    /// One file, `Test.java`, which must be valid.
    #[cfg(test)]
    pub fn of_text(text: &str) -> Workspace {
        Workspace::of_text_with(text, ClassPath::default())
    }

    #[cfg(test)]
    pub fn of_text_with(text: &str, class_path: ClassPath) -> Workspace {
        let source = SourceFile::new("Test.java", text);
        let (workspace, rejected) = Workspace::load_with(vec![source], class_path);
        assert_eq!([rejected, workspace.errors()].concat(), []);
        assert!(workspace.files()[0].unit.skipped().is_empty(), "a member does not parse");
        workspace
    }
}

/// The code of a method, and that of each closure in it.
type Translation = (Translated, Vec<(MethodId, Translated)>);

fn translate_with_closures(
    index: &Index,
    id: MethodId,
    mut body: Body,
    noticeable: &FxHashSet<ClassName>,
) -> Translation {
    let closures = std::mem::take(&mut body.closures).into_iter().map(|closure| {
        let mut code = translate::method(index, closure.id, closure.body, noticeable);
        code.method.returns = closure.returns;
        code.method.body.get_or_insert_default();
        (closure.id, code)
    });
    let closures = closures.collect();
    (translate::method(index, id, body, noticeable), closures)
}

fn classes(index: &Index) -> impl Iterator<Item = Class> {
    index.class_ids().map(|id| {
        let (class, modifiers) = (index.class(id), &index.syntax(id).modifiers);
        let superclass = class.superclass.as_ref().and_then(|ty| ty.class_name()).cloned();
        Class {
            name: class.name.clone(),
            superclass,
            interfaces: class.interfaces.iter().filter_map(|ty| ty.class_name()).cloned().collect(),
            is_abstract: index.is_interface(id) || modifiers.has(ast::Modifier::Abstract),
            is_interface: index.is_interface(id),
            is_final: index.is_final(id),
            is_private: modifiers.has(ast::Modifier::Private),
            fields: class.fields.clone(),
            methods: class.methods.clone(),
            enum_constants: index.enum_constants(id),
        }
    })
}

fn fields(index: &Index, uses: &roles::Uses) -> Vec<Field> {
    let field = |(id, field): (FieldId, &super::typing::FieldInfo)| Field {
        class: index.class(field.class).name.clone(),
        name: field.name.to_string(),
        ty: field.ty.erased.clone(),
        is_static: field.is_static,
        is_final: field.is_final,
        is_private: field.access == Access::Private,
        is_volatile: index.is_volatile(field),
        is_outer: field.origin == FieldOrigin::Outer,
        is_injected: uses.injected.contains(&id),
        has_hidden_uses: uses.hidden_fields.contains(&id),
        role: uses.roles.get(&id).copied().unwrap_or(FieldRole::Input),
    };
    (0..).map(FieldId).zip(&index.fields).map(field).collect()
}
