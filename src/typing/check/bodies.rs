//! Whole methods, with the code that javac writes for them.

use super::*;
use crate::ir::{Dispatch, Local, MethodId, MethodKind, Openness};
use crate::java::ast::{ClassKind, MemberKind, Node};
use crate::java::limits::MAX_NESTING;
use crate::typing::{Facts, FieldOrigin, MethodInfo, MethodOrigin, OUTER_FIELD};

impl<'a> View<'a> {
    /// The code of a method. One without a body has parameters and no parts.
    pub fn body(self, id: MethodId) -> Body<'a> {
        let mut checker = Checker::for_method(self, self.index.method(id));
        let parameter_count = checker.locals.len();
        let parts = checker.method(self.index.method(id));
        checker.finish(parameter_count, parts)
    }

    /// `return condition;`, with the parameters of `entry`.
    pub fn condition(self, entry: MethodId, source: &'a SourceFile, text: &ast::Expr) -> Body<'a> {
        let mut checker = Checker::for_method(self, self.index.method(entry));
        let (parameter_count, span) = (checker.locals.len(), text.span);
        checker.source = source;
        let statements = checker.attempt(Node::Expr(text), |checker| {
            Ok(vec![Stmt { kind: StmtKind::Return(Some(checker.condition(text)?)), span }])
        });
        let part = Part { source, span, statements, is_initializer: false };
        checker.finish(parameter_count, vec![part])
    }

    pub fn facts(self, id: MemberId) -> Facts {
        let (_, member) = self.member(id);
        let method = self.index.method_of(id).map(|method| self.index.method(method));
        let mut checker = match method {
            Some(method) => Checker::for_method(self, method),
            None => Checker::new(self, id.class, !self.is_static_initializer(id)),
        };
        checker.facts = Some(vec![None; member.expression_count as usize]);
        match (method, &member.kind) {
            (Some(_), MemberKind::Method(ast::Method { body: Some(body), .. })) => {
                checker.statements(&body.statements);
            }
            _ => _ = checker.initializer(id),
        }
        Facts { expressions: checker.facts.unwrap_or_default(), errors: checker.notes.errors }
    }

    /// The value of a field, if it is a compile-time constant.
    pub fn constant(self, field: FieldId) -> Option<Literal> {
        self.constant_within(field, &[])
    }

    pub(super) fn constant_within(self, id: FieldId, evaluating: &[FieldId]) -> Option<Literal> {
        let field = self.index.field(id);
        let FieldOrigin::Declared { member, declarator } = field.origin else { return None };
        // Past the limit the field is read when the program runs, which gives the same value.
        let is_too_deep = evaluating.len() > MAX_NESTING as usize;
        if !field.is_final
            || !field.ty.erased.is_primitive_or_string()
            || is_too_deep
            || evaluating.contains(&id)
        {
            return None;
        }
        self.cached_constant(id, || {
            let (source, member) = self.member(MemberId { class: field.class, position: member });
            let MemberKind::Field(variables) = &member.kind else { return None };
            let value = variables.declarators.get(declarator)?.value.as_ref()?;
            let mut checker = Checker::new(self, field.class, !field.is_static);
            (checker.source, checker.evaluating) = (source, [evaluating, &[id]].concat());
            checker.assigned(value, &field.ty).ok()?.constant().cloned()
        })
    }

    /// Whether `<clinit>` runs this member, and not the constructors.
    pub fn is_static_initializer(self, id: MemberId) -> bool {
        match &self.member(id).1.kind {
            MemberKind::Field(variables) => {
                let fields = &self.index.class(id.class).fields_by_name;
                let first =
                    variables.declarators.first().and_then(|first| fields.get(&first.name.name));
                first.is_some_and(|field| self.index.field(*field).is_static)
            }
            MemberKind::Initializer { is_static, .. } => *is_static,
            MemberKind::EnumConstant(_) => true,
            MemberKind::Method(_) | MemberKind::Class(_) | MemberKind::Skipped(_) => false,
        }
    }
}

impl<'a> Checker<'a> {
    /// With the method's parameters as its first locals.
    fn for_method(view: View<'a>, method: &MethodInfo) -> Checker<'a> {
        let has_this = matches!(method.kind, MethodKind::Instance | MethodKind::Constructor);
        let mut checker = Checker::new(view, method.class, has_this);
        checker.scope.local = method.variables.clone();
        checker.returns = method.returns.clone();
        if let Some(outer) =
            checker.outer_field().filter(|_| method.kind == MethodKind::Constructor)
        {
            checker.new_local(OUTER_FIELD.into(), view.index.field(outer).ty.clone());
        }
        let written = checker.syntax(method).map_or(&[][..], |(_, syntax)| &syntax.parameters);
        for (position, (name, ty)) in method.parameters.iter().enumerate() {
            match written.get(position) {
                Some(parameter) => checker.declare_parameter(parameter, ty.clone()),
                None => {
                    let name = ast::Ident { name: name.clone(), span: Span::default() };
                    checker.declare(&name, ty.clone(), false)
                }
            };
        }
        checker
    }

    /// The declaration of a method that has one, whose text becomes the current source.
    fn syntax(&mut self, method: &MethodInfo) -> Option<(Span, &'a ast::Method)> {
        let MethodOrigin::Declared { member } = method.origin else { return None };
        let member = self.move_to(MemberId { class: method.class, position: member });
        match &member.kind {
            MemberKind::Method(syntax) => Some((member.span, syntax)),
            _ => None,
        }
    }

    fn move_to(&mut self, id: MemberId) -> &'a ast::Member {
        let (source, member) = self.view.member(id);
        (self.source, self.member) = (source, Some(CurrentMember::new(id, member)));
        member
    }

    pub(super) fn finish(self, parameter_count: usize, parts: Vec<Part<'a>>) -> Body<'a> {
        let local = |local: LocalInfo| Local { name: local.name.to_string(), ty: local.ty.erased };
        let locals = self.locals.into_iter().map(local).collect();
        let Checker { visible, notes, closures, .. } = self;
        Body { locals, parameter_count, parts, visible, notes, closures }
    }

    pub(super) fn part(&self, span: Span, statements: Vec<Stmt>) -> Part<'a> {
        Part { source: self.source, span, statements, is_initializer: false }
    }

    fn method(&mut self, method: &MethodInfo) -> Vec<Part<'a>> {
        let syntax = self.syntax(method);
        let span = syntax.map_or(self.index.syntax(method.class).name.span, |(span, _)| span);
        let written = syntax.and_then(|(_, syntax)| syntax.body.as_ref());
        let written = written.map_or(&[][..], |body| &body.statements);
        let parameters = syntax.map_or(&[][..], |(_, syntax)| &syntax.parameters);
        let check =
            |it: &ast::Parameter| self.generated_null_check(it, self.find_local(&it.name.name)?);
        let mut checks: Vec<Stmt> = parameters.iter().filter_map(check).collect();
        let statements = match method.origin {
            _ if method.kind == MethodKind::Constructor => {
                let is_compact = syntax.is_none_or(|(_, syntax)| syntax.is_compact);
                return self.constructor(span, written, checks, is_compact);
            }
            MethodOrigin::StaticInitializer => {
                return [self.part(span, Vec::from_iter(self.unseen_superclass_initializer(span)))]
                    .into_iter()
                    .chain(self.initializers())
                    .collect();
            }
            MethodOrigin::Accessor(field) => {
                let value =
                    Expr::new(method.returns.clone(), ExprKind::Read(self.own(field, span)), span);
                vec![Stmt { kind: StmtKind::Return(Some(value)), span }]
            }
            MethodOrigin::Bridge(code) => vec![self.bridge(code, span)],
            _ if syntax.is_some_and(|(_, it)| it.modifiers.has(ast::Modifier::Synchronized)) => {
                self.synchronized_method(written, span)
            }
            _ => self.statements(written),
        };
        checks.extend(statements);
        vec![self.part(span, checks)]
    }

    /// The initialiser of an unseen superclass, which runs before this class's own and may already
    /// use the class (JLS 12.4.2).
    fn unseen_superclass_initializer(&self, span: Span) -> Option<Stmt> {
        let class = self.index.class(self.scope.class);
        let superclass =
            class.superclass.as_ref().filter(|ty| self.index.class_of(ty).is_none())?;
        let name = format!("the initialisation of {}", superclass.erased);
        let initializer = Expr::opaque(&name, Vec::new(), Ty::void(), span).statement();
        class.lineage.may_have_initialiser().then_some(initializer)
    }

    fn bridge(&self, code: MethodId, span: Span) -> Stmt {
        let callee = self.index.method(code);
        let arguments = (1..).map(LocalId).zip(&callee.parameters);
        let casts = arguments.map(|(id, (_, ty))| self.checked_cast(self.read(id, span), ty));
        let args = [self.read(LocalId(0), span)].into_iter().chain(casts).collect();
        let call = ExprKind::Call(self.callee(code, true), args);
        match Expr::new(callee.returns.clone(), call, span) {
            call if call.ty.is_void() => call.statement(),
            call => Stmt { kind: StmtKind::Return(Some(call)), span },
        }
    }

    /// JLS 12.5. A compact constructor ends by storing a record's components.
    fn constructor(
        &mut self,
        span: Span,
        written: &[ast::Stmt],
        checks: Vec<Stmt>,
        is_compact: bool,
    ) -> Vec<Part<'a>> {
        let class = self.scope.class;
        let explicit =
            written.iter().zip(1..).find_map(|(stmt, end)| Some((stmt.constructor_call()?, end)));
        let delegates = explicit.is_some_and(|(call, _)| call == ast::ConstructorCall::This);
        let (call, rest) = written.split_at(explicit.map_or(0, |(_, end)| end));
        let outer = self.outer_field();
        let keep_outer =
            outer.map(|field| self.read(LocalId(1), span).stored_in(self.own(field, span)));
        let mut prologue = Vec::from_iter(keep_outer);
        prologue.extend(match call {
            [] => self.implicit_super_call(span),
            _ => self.statements(call),
        });
        let mut parts = vec![self.part(span, prologue)];
        if !delegates {
            parts.extend(self.initializers());
        }
        let mut statements = checks;
        statements.extend(self.statements(rest));
        if is_compact && self.index.syntax(class).kind == ClassKind::Record {
            let is_component =
                |id: &&FieldId| self.index.field(**id).origin == FieldOrigin::Component;
            let components = self.index.class(class).fields.iter().filter(is_component);
            statements.extend((1..).map(LocalId).zip(components).map(|(parameter, field)| {
                self.read(parameter, span).stored_in(self.own(*field, span))
            }));
        }
        parts.push(self.part(span, statements));
        parts
    }

    fn outer_field(&self) -> Option<FieldId> {
        let class = self.index.class(self.scope.class);
        class.fields_by_name.get(OUTER_FIELD).copied().filter(|_| class.is_inner)
    }

    /// A field of this class, or of `this`.
    fn own(&self, field: FieldId, span: Span) -> Variable {
        if self.index.field(field).is_static {
            return Variable::Static(field);
        }
        Variable::Field(Box::new(self.read(LocalId(0), span)), field)
    }

    /// The instance initialisers if there is a `this`, else the static ones. They see neither
    /// the constructor's parameters nor its type variables.
    fn initializers(&mut self) -> Vec<Part<'a>> {
        let (class, source, member) = (self.scope.class, self.source, self.member.clone());
        let outer = (std::mem::take(&mut self.visible), std::mem::take(&mut self.scope.local));
        let mut parts = Vec::new();
        for &position in &self.index.class(class).initializers {
            let id = MemberId { class, position };
            let (_, member) = self.view.member(id);
            let statements = match &member.kind {
                MemberKind::Skipped(skipped) => self.skipped(skipped, member.span),
                _ if self.view.is_static_initializer(id) == self.has_this => continue,
                _ => self.initializer(id),
            };
            if !statements.is_empty() {
                parts.push(Part { is_initializer: true, ..self.part(member.span, statements) });
            }
        }
        (self.source, self.member) = (source, member);
        (self.visible, self.scope.local) = outer;
        parts
    }

    /// A member that could not be parsed may do anything with the names in it.
    fn skipped(&mut self, skipped: &ast::Skipped, span: Span) -> Vec<Stmt> {
        let Hidden { called, read, written } = &mut self.notes.hidden;
        [called, read, written]
            .into_iter()
            .for_each(|list| list.extend_from_slice(&skipped.mentions));
        self.source = self.index.source(self.scope.class);
        let after_name =
            skipped.name.as_ref().map(|name| Span { start: name.span.end, end: span.end });
        if after_name.is_some_and(|rest| self.source.slice(rest).trim_start().starts_with('(')) {
            return Vec::new();
        }
        let construct = "an initialiser that could not be parsed".into();
        vec![Stmt {
            kind: StmtKind::Unsupported { construct, tokens: tokens(self.source, span) },
            span,
        }]
    }

    fn initializer(&mut self, id: MemberId) -> Vec<Stmt> {
        let member = self.move_to(id);
        if let MemberKind::Field(variables) = &member.kind
            && self.is_initialized_elsewhere(&variables.modifiers)
        {
            let refuse =
                |_: &mut Self| unsupported(member.span, "an initialiser that Lombok moves");
            return self.attempt(Node::Member(member), refuse);
        }
        let fields = &self.index.class(id.class).fields_by_name;
        let mut initialize =
            |name: &ast::Ident, node, value: &dyn Fn(&mut Self, &Ty) -> Checked<Expr>| {
                let Some(&field) = fields.get(&name.name) else { return Vec::new() };
                self.attempt(node, |checker| {
                    let value = value(checker, &checker.index.field(field).ty)?;
                    Ok(vec![value.stored_in(checker.own(field, name.span))])
                })
            };
        match &member.kind {
            MemberKind::Field(variables) => (variables.declarators.iter())
                .filter_map(|field| Some((&field.name, field.value.as_ref()?)))
                .flat_map(|(name, value)| {
                    initialize(name, Node::Expr(value), &|checker, ty| checker.assigned(value, ty))
                })
                .collect(),
            MemberKind::EnumConstant(constant) => {
                initialize(&constant.name, Node::Member(member), &|checker, ty| {
                    checker.enum_constant(member, constant, ty)
                })
            }
            MemberKind::Initializer { body, .. } => self.block(body),
            MemberKind::Method(_) | MemberKind::Class(_) | MemberKind::Skipped(_) => Vec::new(),
        }
    }

    /// How to call a given method that has been chosen.
    pub(super) fn callee(&self, method: MethodId, may_dispatch: bool) -> Callee {
        let is_virtual = may_dispatch
            && (self.index.overriders.contains_key(&method)
                || self.index.openness(method) == Openness::Hook);
        Callee::Given(method, if is_virtual { Dispatch::Virtual } else { Dispatch::Direct })
    }

    /// The exceptions that a given method declares.
    pub(super) fn throws(&self, method: MethodId) -> Vec<Type> {
        let method = self.index.method(method);
        let MethodOrigin::Declared { member } = method.origin else { return Vec::new() };
        let member = self.index.member(MemberId { class: method.class, position: member });
        let MemberKind::Method(syntax) = &member.kind else { return Vec::new() };
        let scope =
            Scope { local: method.variables.clone(), ..Scope::new(self.index, method.class) };
        syntax.throws.iter().map(|ty| scope.resolve(ty).erased).collect()
    }
}
