//! What a file declares, apart from its code, so that two versions of it can be compared.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::java::Span;
use crate::typing::tree::Hidden;
use crate::typing::{ClassId, FieldOrigin, MemberId, MethodOrigin, tokens};

impl Workspace {
    /// The first declaration whose change the translation of the methods would not show.
    pub(super) fn changed_declaration(&self, index: &Index, file: usize) -> Option<String> {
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
                    .any(|parameter| file_code::has_meaningful_annotation(&parameter.modifiers))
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
                && !file_code::has_hidden_caller(index, method, |name| {
                    hidden.called.contains(name)
                });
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
    if file_code::has_meaningful_annotation(modifiers) {
        tokens(index.source(class), head)
    } else {
        keywords.join(" ")
    }
}
