//! Finds a method by its name or by a place in its file.

use super::*;
use crate::java::Span;
use crate::typing::{CONSTRUCTOR, MemberId, MethodOrigin, STATIC_INITIALIZER};

/// How many methods an error message lists.
const MAX_LISTED: usize = 12;

impl Workspace {
    /// `f`, `C.f`, `p.C.f` or any of them with parameter types: `f(int[], String)`. A constructor
    /// has its class's name. The error lists the candidates.
    pub fn find_method(&self, wanted: &str) -> Result<MethodId, String> {
        let (path, parameters) =
            match wanted.trim().strip_suffix(')').and_then(|text| text.split_once('(')) {
                Some((path, parameters)) => (path.trim(), Some(parameter_types(parameters))),
                None => (wanted.trim(), None),
            };
        let path = format!(".{}", path.replace(['$', '#'], "."));
        let all: Vec<MethodId> =
            self.program.methods().map(|(id, _)| id).filter(|id| self.is_written(*id)).collect();
        let has_name = |id: &MethodId| {
            let Method { class, name, .. } = self.program.method(*id);
            let ends_path = |name: String| name.replace('$', ".").ends_with(&path);
            ends_path(format!(".{class}.{name}"))
                || name == CONSTRUCTOR && ends_path(format!(".{class}"))
        };
        let has_parameters = |id: &MethodId| {
            let declared = self.index.method(*id).parameters.iter();
            let declared = declared.map(|(_, ty)| last_name(&ty.erased.to_string()).to_string());
            parameters.as_ref().is_none_or(|wanted| declared.eq(wanted.iter().cloned()))
        };
        let named: Vec<MethodId> = all.iter().copied().filter(has_name).collect();
        let found: Vec<MethodId> = named.iter().copied().filter(has_parameters).collect();
        match (&found[..], &named[..]) {
            ([only], _) => Ok(*only),
            ([], []) => {
                Err(format!("there is no method `{wanted}`; there are {}", self.list(&all)))
            }
            ([], _) => {
                Err(format!("there is no method `{wanted}`; there are {}", self.list(&named)))
            }
            _ => Err(format!("`{wanted}` may be any of {}", self.list(&found))),
        }
    }

    /// The method around a place. For an initialiser it is `<clinit>` or the first constructor.
    pub fn method_at(&self, file: usize, offset: u32) -> Option<MethodId> {
        self.methods_with(self.index.member_at(file, Span::at(offset))?).into_iter().next()
    }

    /// The methods whose code includes that of a member.
    pub(super) fn methods_with(&self, id: MemberId) -> Vec<MethodId> {
        let named = |name| self.index.methods_named(id.class, name).to_vec();
        match &self.index.member(id).kind {
            ast::MemberKind::Method(_) => Vec::from_iter(self.index.method_of(id)),
            ast::MemberKind::Class(_) | ast::MemberKind::Skipped(_) => Vec::new(),
            _ if View::of(&self.index).is_static_initializer(id) => named(STATIC_INITIALIZER),
            _ => named(CONSTRUCTOR),
        }
    }

    fn is_written(&self, id: MethodId) -> bool {
        let method = self.index.method(id);
        method.has_body && matches!(method.origin, MethodOrigin::Declared { .. })
    }

    fn list(&self, methods: &[MethodId]) -> String {
        let name = |id: &MethodId| {
            let class = Type::Class(self.program.method(*id).class.clone());
            format!("`{class}.{}`", self.program.signature(*id))
        };
        let listed = methods.iter().take(MAX_LISTED).map(name).collect::<Vec<_>>().join(", ");
        match methods.len() {
            0 => "none".into(),
            1..=MAX_LISTED => listed,
            count => format!("{listed} and {} more", count - MAX_LISTED),
        }
    }
}

/// Each type by its last name, without type arguments or a parameter's name.
fn parameter_types(list: &str) -> Vec<String> {
    let mut depth = 0;
    let outside_arguments = |c: &char| {
        depth += i32::from(*c == '<') - i32::from(*c == '>');
        depth == 0 && *c != '>'
    };
    let list = list.chars().filter(outside_arguments).collect::<String>().replace("...", "[] ");
    let erased = |parameter: &str| {
        let name = parameter.split([' ', '[']).find(|word| !["", "final"].contains(word))?;
        Some(last_name(name).to_string() + &"[]".repeat(parameter.matches('[').count()))
    };
    list.split(',').filter_map(erased).collect()
}

fn last_name(name: &str) -> &str {
    name.rsplit(['.', '$']).next().unwrap_or(name)
}
