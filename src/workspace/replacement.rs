//! The program with another version of one whole file.

use std::collections::{BTreeMap, BTreeSet};

use super::mutant::unsupported;
use super::*;
use crate::ir::{Place, Stmt, StmtKind};
use crate::java::{Edit, Span};
use crate::typing::tree::Hidden;
use crate::typing::{ClassId, FieldOrigin, MemberId, MethodOrigin, tokens};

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

    /// The first declaration whose change the translation of the methods would not show.
    fn changed_declaration(&self, index: &Index, file: usize) -> Option<String> {
        let mut hidden = Hidden::default();
        for (method, notes) in self.index.methods.iter().zip(&self.notes) {
            if self.index.class(method.class).file == file {
                hidden.extend(&notes.hidden);
            }
        }
        let [mut old, mut new] = [&self.index, index].map(|index| outline(index, file, &hidden));
        // Imports matter for the names in code that is known by its tokens alone. And a class
        // that comes from `a.*` has no package here, so it must not come from `b.*` instead.
        let [before, after] = [&self.index, index].map(|index| imports_on_demand(index, file));
        let keeps_packages = before.is_subset(&after) || after.is_subset(&before);
        if hidden.called.is_empty() && hidden.read.is_empty() && keeps_packages {
            old.remove(IMPORTS);
            new.remove(IMPORTS);
        }
        let differs = |name: &&String| match (old.get(*name), new.get(*name)) {
            (Some(old), Some(new)) => old.form != new.form,
            (Some(only), None) | (None, Some(only)) => !only.is_optional,
            (None, None) => false,
        };
        old.keys().chain(new.keys()).find(differs).cloned()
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

const IMPORTS: &str = "the imports";

fn imports_on_demand(index: &Index, file: usize) -> BTreeSet<String> {
    let ast::Unit { imports, modules, .. } = &index.files[file].unit;
    imports.iter().filter(|import| import.on_demand).map(imported).chain(modules.clone()).collect()
}

fn imported(import: &ast::Import) -> String {
    let path: Vec<&str> = import.path.iter().map(|part| &*part.name).collect();
    format!("{path:?} {} {}", import.is_static, import.on_demand)
}

/// All that a declaration says besides its code.
struct Declaration {
    form: String,
    /// Only translated code in its own file can tell whether it is there.
    is_optional: bool,
}

/// The declarations of a file, by their descriptions.
fn outline(index: &Index, file: usize, hidden: &Hidden) -> BTreeMap<String, Declaration> {
    let mut outline = BTreeMap::new();
    let mut add = |name, form, is_optional| outline.insert(name, Declaration { form, is_optional });

    add(
        IMPORTS.into(),
        format!(
            "{:?} {:?}",
            index.files[file].unit.imports.iter().map(imported).collect::<BTreeSet<_>>(),
            BTreeSet::from_iter(&index.files[file].unit.modules)
        ),
        false,
    );
    for id in index.class_ids().filter(|id| index.class(*id).file == file) {
        let (class, syntax) = (index.class(id), index.syntax(id));
        let name = Type::Class(class.name.clone());
        let parents: Vec<_> =
            class.superclass.iter().chain(&class.interfaces).map(|ty| ty.spelling()).collect();
        let bounds = bounds(index, id, &syntax.type_parameters);
        let mut modifiers = syntax.modifiers.clone();
        // A class in a file of another name cannot be public.
        modifiers
            .keywords
            .retain(|keyword| class.outer.is_some() || *keyword != ast::Modifier::Public);
        let head = Span { start: syntax.span.start, end: syntax.name.span.start };
        let (modifiers, constants) =
            (describe(index, id, &modifiers, head), index.enum_constants(id));
        let skipped = syntax.members.iter().filter(|member| {
            syntax.kind == ast::ClassKind::Annotation
                || matches!(member.kind, ast::MemberKind::Skipped(_))
        });
        let skipped: Vec<_> = skipped.map(|member| tokens(index.source(id), member.span)).collect();
        add(format!("the members of `{name}` that are not translated"), skipped.join(" "), false);
        // Their order shows in a record's `toString` and `hashCode`.
        let fields = class.fields.iter().map(|id| index.field(*id));
        let components =
            fields.filter(|field| syntax.kind == ast::ClassKind::Record && !field.is_static);
        let components: Vec<_> = components.map(|field| &field.name).collect();
        add(
            format!("the declaration of `{name}`"),
            format!(
                "{modifiers} {:?} {bounds} {parents:?} {constants:?} {components:?}",
                syntax.kind
            ),
            false,
        );
        let modifiers_of = |position| {
            let member = index.member(MemberId { class: id, position });
            let (modifiers, end) = match &member.kind {
                ast::MemberKind::Field(fields) => {
                    (&fields.modifiers, fields.declarators.first()?.name.span.start)
                }
                ast::MemberKind::Method(method) => (&method.modifiers, method.name.span.start),
                _ => return None,
            };
            let mut form = describe(index, id, modifiers, Span { start: member.span.start, end });
            if let ast::MemberKind::Method(method) = &member.kind {
                form += &self::bounds(index, id, &method.type_parameters);
            }
            if let ast::MemberKind::Method(method) = &member.kind
                && method
                    .parameters
                    .iter()
                    .any(|parameter| roles::has_meaningful_annotation(&parameter.modifiers))
            {
                let end = method.body.as_ref().map_or(member.span.end, |body| body.span.start);
                form += &tokens(index.source(id), Span { start: method.name.span.end, end });
            }
            Some(form)
        };
        for &field_id in &class.fields {
            let field = index.field(field_id);
            let modifiers = match field.origin {
                FieldOrigin::Declared { member, .. } => modifiers_of(member),
                _ => None,
            };
            let is_optional = field.access == Access::Private
                && field.is_static
                && !hidden.read.contains(&field.name)
                && &*field.name != "serialVersionUID"
                && View::of(index).constant(field_id).is_some();
            add(
                format!("the declaration of `{name}.{}`", field.name),
                format!("{modifiers:?} {}", field.ty.spelling()),
                is_optional,
            );
        }
        for method in class.methods.iter().map(|id| index.method(*id)) {
            let modifiers = match method.origin {
                MethodOrigin::Declared { member } => modifiers_of(member),
                _ => None,
            };
            let types: Vec<_> =
                method.parameters.iter().map(|(_, ty)| ty.erased.qualified()).collect();
            let description =
                format!("the declaration of `{name}.{}({})`", method.name, types.join(","));
            let is_optional = method.access == Access::Private
                && !roles::has_hidden_caller(index, method, |name| hidden.called.contains(name));
            let types = method.parameters.iter().map(|(_, ty)| ty).chain([&method.returns]);
            let types: Vec<_> = types.map(|ty| ty.spelling()).collect();
            add(
                description,
                format!("{modifiers:?} {types:?} {}", method.is_variadic),
                is_optional,
            );
        }
    }
    outline
}

fn bounds(index: &Index, class: ClassId, parameters: &[ast::TypeParameter]) -> String {
    let written = |parameter: &ast::TypeParameter| -> Vec<_> {
        parameter.bounds.iter().map(|bound| tokens(index.source(class), bound.span)).collect()
    };
    format!("{:?}", parameters.iter().map(written).collect::<Vec<_>>())
}

/// The keywords in any order, or with annotations, the tokens of the span that holds them.
fn describe(index: &Index, class: ClassId, modifiers: &ast::Modifiers, head: Span) -> String {
    let mut keywords: Vec<_> =
        modifiers.keywords.iter().map(|keyword| format!("{keyword:?}")).collect();
    keywords.sort();
    if roles::has_meaningful_annotation(modifiers) {
        tokens(index.source(class), head)
    } else {
        keywords.join(" ")
    }
}
