//! The program after an edit inside one member, at a cost that depends on that member alone.

use super::*;
use crate::ir::{Stmt, StmtKind};
use crate::java::{Edit, Span};
use crate::typing::{Edited, MemberId};

impl Workspace {
    /// An error if the edited code does not parse, or has a type error that the original lacks.
    pub fn mutant(&self, file: usize, edit: &Edit) -> Result<Program, Diagnostic> {
        match self.edited(file, edit)? {
            Some(edited) => self.with_member(&edited),
            None => self.reloaded(file, self.files()[file].source.edited(edit)),
        }
    }

    /// The member around an edit of its code, parsed and typed anew.
    pub fn edited_facts(
        &self,
        file: usize,
        edit: &Edit,
    ) -> Result<(ast::Member, Facts), Diagnostic> {
        let Some(edited) = self.edited(file, edit)? else {
            let message = "this change is not inside the code of one member";
            return Err(Diagnostic::new(&self.files()[file].source, edit.span, message));
        };
        let facts = View { index: &self.index, edited: Some(&edited) }.facts(edited.id);
        Ok((edited.member, facts))
    }

    /// `None` if the edit may change a declaration.
    pub(super) fn edited(&self, file: usize, edit: &Edit) -> Result<Option<Edited>, Diagnostic> {
        let Some(id) = self.index.member_at(file, edit.span) else { return Ok(None) };
        let old = self.index.member(id);
        if self.outputs.is_none() && !is_inside_code(old, edit.span) {
            return Ok(None);
        }
        let source = self.files()[file].source.edited_lines(edit, old.span);
        let member = match self.outputs {
            Some(_) => fragment::with_statements(old, &source)?,
            None => {
                java::parse_member(&source, edit.resized(old.span), self.index.syntax(id.class))?
            }
        };
        let declares_the_same = match (&old.kind, &member.kind) {
            (_, ast::MemberKind::Skipped(skipped)) => return Err(skipped.diagnostic.clone()),
            (ast::MemberKind::Field(old), ast::MemberKind::Field(new)) => {
                let name = |field: &ast::Declarator| field.name.name.clone();
                old.declarators.iter().map(name).eq(new.declarators.iter().map(name))
            }
            (old, new) => std::mem::discriminant(old) == std::mem::discriminant(new),
        };
        Ok(declares_the_same.then(|| Edited::new(id, source, member)))
    }

    pub(super) fn with_member(&self, edited: &Edited) -> Result<Program, Diagnostic> {
        let view = View { index: &self.index, edited: Some(edited) };
        let mut replaced = Vec::new();
        for id in self.affected(view, edited.id) {
            let translation = self.translate(view, id)?;
            let class = self.index.method(id).class;
            let is_edited = self.methods_with(edited.id).contains(&id);
            let source = if is_edited { &edited.source } else { self.index.source(class) };
            self.add_changed(id, translation, source, &mut replaced)?;
        }
        Ok(Program { declarations: self.program.declarations.clone(), replaced })
    }

    /// The methods that include the edited member, or a constant whose value it changes.
    fn affected(&self, view: View, member: MemberId) -> Vec<MethodId> {
        let mut methods = self.methods_with(member);
        if !matches!(self.index.member(member).kind, ast::MemberKind::Field(_)) {
            return methods;
        }
        let (mut classes, mut next) = (vec![member.class], 0);
        while let Some(class) = classes.get(next) {
            let differs = |field: &&FieldId| {
                view.constant(**field) != View::of(&self.index).constant(**field)
            };
            let changed = self.index.class(*class).fields.iter().filter(differs);
            for &reader in changed.flat_map(|field| self.folded_into.get(field)).flatten() {
                methods.push(reader);
                // The reader may be the initialiser of another constant.
                let class = self.index.method(reader).class;
                if !classes.contains(&class) {
                    classes.push(class);
                }
            }
            next += 1;
        }
        methods.sort();
        methods.dedup();
        methods
    }

    pub(super) fn translate(&self, view: View, id: MethodId) -> Result<Translation, Diagnostic> {
        let body = view.body(id);
        let source = view.edited.map_or(&self.files()[0].source, |edited| &edited.source);
        let outputs = self
            .outputs
            .as_ref()
            .map(|names| fragment::outputs(&body, names, source))
            .transpose()?;
        let (mut code, closures) = translate_with_closures(view.index, id, body, &self.noticeable);
        if let Some(outputs) = outputs {
            code.method.kind = MethodKind::Fragment { outputs };
        }
        Ok((code, closures))
    }

    /// Adds those of a method and its closures whose code is not the old. `source` is their file.
    pub(super) fn add_changed(
        &self,
        id: MethodId,
        (code, closures): Translation,
        source: &SourceFile,
        replaced: &mut Vec<(MethodId, Arc<Method>)>,
    ) -> Result<(), Diagnostic> {
        // A closure with another header is made by another statement, so its maker has changed.
        let keeps_header = |(id, code): &(MethodId, Translated)| {
            !self.program.declares(*id) || same_header(self.program.method(*id), &code.method)
        };
        for (id, code) in [(id, code)].into_iter().chain(closures.into_iter().filter(keeps_header))
        {
            // Each constructor has the closures of the initialisers.
            if replaced.iter().all(|(known, _)| *known != id) {
                replaced.extend(
                    self.if_changed(id, code, source)?.map(|method| (id, Arc::new(method))),
                );
            }
        }
        Ok(())
    }

    /// The new code of a method, unless it is the old.
    fn if_changed(
        &self,
        id: MethodId,
        code: Translated,
        source: &SourceFile,
    ) -> Result<Option<Method>, Diagnostic> {
        let Translated { method, notes, .. } = code;
        let known = self.notes.get(id.0 as usize);
        let known_errors = known.map_or(&[][..], |known| &known.errors);
        let is_new =
            |(_, message): &&(Span, String)| known_errors.iter().all(|(_, known)| known != message);
        if let Some((span, message)) = notes.errors.iter().find(is_new) {
            return Err(Diagnostic::new(source, *span, message));
        }
        let Some(known) = known.filter(|_| same_code(self.program.method(id), &method)) else {
            return Ok(Some(method));
        };
        // The translations agree, so a difference lies in what they leave out.
        let (old, new) = (&known.left_out, &notes.left_out);
        let differing = (0..old.len().max(new.len())).find(|at| old.get(*at) != new.get(*at));
        let construct = differing.and_then(|at| new.get(at).or(old.get(at)));
        Ok(construct.map(|(construct, _)| unsupported(&method, format!("a change of {construct}"))))
    }
}

/// A method with the same header, about which nothing can be said.
pub(super) fn unsupported(method: &Method, construct: String) -> Method {
    let body = vec![Stmt { kind: StmtKind::Unsupported { construct }, at: method.at }];
    Method { body: Some(body), ..method.clone() }
}

fn same_header(old: &Method, new: &Method) -> bool {
    let header = |method: &Method| {
        let parameters =
            method.locals[..method.parameter_count].iter().map(|local| local.ty.clone());
        (
            method.kind.clone(),
            parameters.collect::<Vec<_>>(),
            method.returns.clone(),
            method.body.is_some(),
        )
    };
    header(old) == header(new)
}

/// The names of locals do not matter.
pub(super) fn same_code(one: &Method, other: &Method) -> bool {
    let types =
        |method: &Method| method.locals.iter().map(|local| local.ty.clone()).collect::<Vec<_>>();
    one.kind == other.kind && one.body == other.body && types(one) == types(other)
}

fn is_inside_code(member: &ast::Member, edit: Span) -> bool {
    let inside = |block: &ast::Block| block.span.start < edit.start && edit.end < block.span.end;
    match &member.kind {
        ast::MemberKind::Method(method) => method.body.as_ref().is_some_and(inside),
        ast::MemberKind::Initializer { body, .. } => inside(body),
        ast::MemberKind::Field(fields) => fields
            .declarators
            .iter()
            .flat_map(|field| &field.value)
            .any(|value| value.span.contains(edit)),
        ast::MemberKind::EnumConstant(constant) => {
            constant.arguments.iter().any(|arg| arg.span.contains(edit))
        }
        ast::MemberKind::Class(_) | ast::MemberKind::Skipped(_) => false,
    }
}
