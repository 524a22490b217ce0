//! The program with another version of one whole file.

use super::mutant::unsupported;
use super::*;
use crate::ir::{Place, Stmt, StmtKind};
use crate::java::{Edit, Span};
use crate::typing::{FieldOrigin, MethodOrigin};

impl Workspace {
    /// The classes may have other names and another package, and private methods and constants
    /// may come and go. After any other change of a declaration, each method of the file is
    /// `Unsupported`.
    pub fn replace_file(&self, file: usize, source: SourceFile) -> Result<Program, Diagnostic> {
        let edit = match self.outputs {
            Some(_) => {
                Edit { span: self.files()[file].source.span(), replacement: source.text().into() }
            }
            None => smallest_edit(self.files()[file].source.text(), source.text()),
        };
        match self.edited(file, &edit) {
            Ok(Some(mut edited)) => {
                edited.source = source;
                self.with_member(&edited)
            }
            Err(error) if self.outputs.is_some() => {
                Err(Diagnostic::new(&source, error.span, error.message))
            }
            Ok(None) | Err(_) => self.reloaded(file, source),
        }
    }

    pub(super) fn reloaded(&self, file: usize, source: SourceFile) -> Result<Program, Diagnostic> {
        let old = &self.files()[file];
        let new = Arc::new(renamed(source, old)?);
        let known: Vec<_> =
            old.unit.skipped().iter().map(|member| &member.diagnostic.message).collect();
        if let Some(broken) =
            new.unit.skipped().iter().find(|member| !known.contains(&&member.diagnostic.message))
        {
            return Err(broken.diagnostic.clone());
        }
        let mut files = self.files().to_vec();
        files[file] = new;
        let index = Index::new(files, self.index.compiled.clone(), Some(&self.index));
        let declarations = self.program.declarations.clone();
        let is_here =
            |index: &Index, id: MethodId| index.class(index.method(id).class).file == file;
        if let Some(declaration) = self.changed_declaration(&index, file) {
            let construct = format!("a change of {declaration}");
            let methods = self
                .program
                .methods()
                .filter(|(id, method)| method.body.is_some() && is_here(&self.index, *id));
            let replaced =
                methods.map(|(id, method)| (id, Arc::new(unsupported(method, construct.clone()))));
            return Ok(Program { declarations, replaced: replaced.collect() });
        }
        // Other files see no difference but in the constants that they fold.
        let is_changed = |field: FieldId| {
            index.field(field).origin != FieldOrigin::Removed
                && View::of(&index).constant(field) != View::of(&self.index).constant(field)
        };
        let is_affected = |id: MethodId| {
            is_here(&index, id)
                || self
                    .notes
                    .get(id.0 as usize)
                    .is_none_or(|notes| notes.folded.iter().any(|field| is_changed(*field)))
        };
        let mut replaced = Vec::new();
        for (id, method) in (0..).map(MethodId).zip(&index.methods) {
            if matches!(method.origin, MethodOrigin::Removed | MethodOrigin::Closure { .. })
                || !is_affected(id)
            {
                continue;
            }
            let (mut code, closures) = self.translate(View::of(&index), id)?;
            if method.kind == MethodKind::StaticInitializer {
                self.align_constants(&index, id, &mut code.method);
            }
            self.add_changed(id, (code, closures), index.source(method.class), &mut replaced)?;
        }
        Ok(Program { declarations, replaced })
    }

    /// Makes a new `<clinit>` set the original's constants, and no others.
    fn align_constants(&self, index: &Index, id: MethodId, method: &mut Method) {
        let assigned = |stmt: &Stmt| match stmt.kind {
            StmtKind::Assign { place: Place::Static(field), .. } => Some(field),
            _ => None,
        };
        let body = method.body.get_or_insert_default();
        body.retain(|stmt| {
            assigned(stmt).is_none_or(|field| (field.0 as usize) < self.index.fields.len())
        });
        for (position, stmt) in self.program.method(id).body.iter().flatten().enumerate() {
            if assigned(stmt).is_some_and(|field| index.field(field).origin == FieldOrigin::Removed)
            {
                body.insert(position.min(body.len()), stmt.clone());
            }
        }
    }
}

/// The new file with the names of the old one's classes, and its package.
fn renamed(source: SourceFile, old: &File) -> Result<File, Diagnostic> {
    let unit = java::parse(&source)?;
    let only_in = |one: &ast::Unit, other: &ast::Unit| -> Vec<ast::Name> {
        let is_shared =
            |name: &ast::Name| other.classes.iter().any(|class| class.name.name == *name);
        one.classes
            .iter()
            .map(|class| class.name.name.clone())
            .filter(|name| !is_shared(name))
            .collect()
    };
    let names: Vec<_> =
        only_in(&unit, &old.unit).into_iter().zip(only_in(&old.unit, &unit)).collect();
    let mut file = File { source, unit };
    // A compact source file's class has the name of its file, and so is in no token.
    if let ([new], [old]) = (&mut file.unit.classes[..], &old.unit.classes[..])
        && new.name.span.start == new.name.span.end
    {
        new.name.name = old.name.name.clone();
    } else if !names.is_empty() {
        let (mut text, mut copied) = (String::new(), 0);
        for token in java::tokens(&file.source, file.source.span()) {
            if let Some((_, name)) =
                names.iter().find(|(new, _)| **new == *file.source.slice(token))
            {
                text.extend([file.source.slice(Span { start: copied, end: token.start }), name]);
                copied = token.end;
            }
        }
        text.push_str(file.source.slice(Span { start: copied, end: file.source.span().end }));
        file.source = SourceFile::new(file.source.path, text);
        file.unit = java::parse(&file.source)?;
    }
    file.unit.package = old.unit.package.clone();
    Ok(file)
}

fn smallest_edit(old: &str, new: &str) -> Edit {
    let shared = |pairs: &mut dyn Iterator<Item = (char, char)>| -> usize {
        pairs.take_while(|(old, new)| old == new).map(|(same, _)| same.len_utf8()).sum()
    };
    let start = shared(&mut old.chars().zip(new.chars()));
    let end = shared(&mut old[start..].chars().rev().zip(new[start..].chars().rev()));
    Edit { span: Span::of(start..old.len() - end), replacement: new[start..new.len() - end].into() }
}
