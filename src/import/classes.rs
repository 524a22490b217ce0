//! Finds the code that a report names by class, method and line.

use rustc_hash::FxHashMap;

use super::{Entry, Mapping};
use crate::java::ast::*;
use crate::java::{SourceFile, Span};
use crate::mutate::site::{self, Code, Declared, Site};
use crate::typing::Facts;
use crate::workspace::Workspace;

/// The given classes, by their binary names.
pub struct Classes<'a> {
    by_name: FxHashMap<String, Vec<ClassSource<'a>>>,
}

pub struct ClassSource<'a> {
    /// The position of its file  in the workspace.
    pub file: usize,
    pub source: &'a SourceFile,
    pub workspace: &'a Workspace,
    pub members: Vec<Declared<'a>>,
}

/// The JVM's method that a piece of code is compiled into.
pub enum Owner<'a> {
    Method(&'a Method),
    Lambda,
    Initializer { is_static: bool },
}

impl<'a> Classes<'a> {
    pub fn of(workspace: &'a Workspace) -> Classes<'a> {
        let mut by_name: FxHashMap<String, Vec<ClassSource>> = FxHashMap::default();
        for (file, parsed) in workspace.files().iter().enumerate() {
            for declared in site::members(&parsed.unit) {
                let classes = by_name.entry(declared.class_name.clone()).or_default();
                match classes.last_mut().filter(|class| class.file == file) {
                    Some(class) => class.members.push(declared),
                    None => classes.push(ClassSource {
                        file,
                        source: &parsed.source,
                        workspace,
                        members: vec![declared],
                    }),
                }
            }
        }
        Classes { by_name }
    }

    /// The class of this name, or the one that a local or anonymous class such as `A$1` stands in.
    pub(super) fn find(&self, name: &str) -> Result<&ClassSource<'a>, Mapping> {
        let is_local =
            |&(at, _): &(usize, &str)| name[at + 1..].starts_with(|c: char| c.is_ascii_digit());
        let around = name.match_indices('$').find(is_local).map(|(at, _)| &name[..at]);
        let found = self.by_name.get(name).or_else(|| self.by_name.get(around?));
        let reason = match found.map_or(&[][..], Vec::as_slice) {
            [only] => return Ok(only),
            [] => format!("no given file declares the class {name}"),
            [first, second, ..] => format!(
                "both {} and {} declare the class {name}",
                first.source.path.display(),
                second.source.path.display()
            ),
        };
        Err(Mapping::Unmatched { file: None, reason })
    }
}

impl ClassSource<'_> {
    /// Visits, each after its parts, the nodes of the members that are on any of the entries' lines.
    pub fn visit<'e>(
        &self,
        entries: impl Iterator<Item = &'e Entry> + Clone,
        visit: &mut dyn FnMut(Site),
    ) {
        for (member, facts) in self.typed_members(entries) {
            self.code(member, &facts).visit(visit);
        }
    }

    /// The members that are on any of the entries' lines, with their types.
    pub fn typed_members<'e>(
        &self,
        entries: impl Iterator<Item = &'e Entry> + Clone,
    ) -> Vec<(&Member, Facts)> {
        let members = self.members.iter().map(|declared| declared.member);
        members
            .filter(|member| entries.clone().any(|entry| self.is_on(member.span, entry.line)))
            .map(|member| (member, self.workspace.facts(self.file, member)))
            .collect()
    }

    pub fn code<'c>(&'c self, member: &'c Member, facts: &'c Facts) -> Code<'c> {
        Code { source: self.source, member, facts }
    }

    pub fn is_on(&self, span: Span, line: u32) -> bool {
        (self.source.line(span.start)..=self.source.line(span.end)).contains(&line)
    }

    /// The mapping of an entry that fits no code. `wanted` says what was looked for.
    pub fn unmatched(&self, entry: &Entry, wanted: &str) -> Mapping {
        let skipped = self.members.iter().find_map(|Declared { member, .. }| match &member.kind {
            MemberKind::Skipped(skipped) if self.is_on(member.span, entry.line) => {
                Some(&skipped.diagnostic)
            }
            _ => None,
        });
        if let Some(diagnostic) = skipped {
            let reason = format!("its member could not be parsed: {diagnostic}");
            return Mapping::Inexpressible { file: self.file, span: diagnostic.span, reason };
        }
        let Entry { line, method, .. } = entry;
        Mapping::Unmatched {
            file: Some(self.file),
            reason: format!("{method} has no {wanted} on line {line}"),
        }
    }
}

impl<'a> Owner<'a> {
    /// The owner of a site's code. `sees_lambdas` says whether a lambda counts as a method.
    pub fn of(site: Site<'a, '_>, sees_lambdas: bool) -> Owner<'a> {
        let owner = site.ancestors.iter().rev().find_map(|ancestor| match ancestor {
            Node::Expr(Expr { kind: ExprKind::Lambda { .. }, .. }) if sees_lambdas => {
                Some(Owner::Lambda)
            }
            Node::Member(member) => Some(match &member.kind {
                MemberKind::Method(method) => Owner::Method(method),
                MemberKind::Field(field) => {
                    Owner::Initializer { is_static: field.modifiers.has(Modifier::Static) }
                }
                MemberKind::Initializer { is_static, .. } => {
                    Owner::Initializer { is_static: *is_static }
                }
                MemberKind::EnumConstant(_) | MemberKind::Class(_) | MemberKind::Skipped(_) => {
                    Owner::Initializer { is_static: true }
                }
            }),
            _ => None,
        });
        owner.unwrap_or(Owner::Initializer { is_static: true })
    }

    pub fn is_named(&self, name: &str) -> bool {
        match self {
            Owner::Method(Method { result: None, .. }) => name == "<init>",
            Owner::Method(method) => *method.name.name == *name,
            Owner::Lambda => name.starts_with("lambda$"),
            // An interface's fields are static without saying so.
            Owner::Initializer { is_static } => {
                name == "<clinit>" || name == "<init>" && !is_static
            }
        }
    }
}
