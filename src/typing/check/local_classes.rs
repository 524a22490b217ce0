//! Anonymous and local classes, and the bodies of enum constants (JLS 14.3, 15.9.5).
//!
//! Their methods are translated as a lambda's body is, with the object as one more parameter. That
//! object is unseen: its own fields, and the calls of its own methods, are opaque.

use super::calls::agreed;
use super::closures::ClosureIdentity;
use super::names::Found;
use super::*;
use crate::ir::{ClosureForm, MethodId, Type};
use crate::java::ast::{MemberKind, Modifier, Node};
use crate::typing::ty::Generic;
use crate::typing::{Access, Origin, jdk};

pub(super) struct LocalClass {
    /// Absent if it is anonymous.
    pub name: Option<Name>,
    /// The superclass, or the one interface of an anonymous class, is first.
    pub supertypes: Vec<Ty>,
    fields: Vec<(Name, Ty, Origin)>,
    /// With the number of parameters, and the result.
    methods: Vec<(Name, usize, Ty)>,
}

/// A method that an unqualified call finds in a local class around it.
pub(super) struct LocalMethod {
    pub this: LocalId,
    /// Absent if the class declares a method of this name.
    pub inherited_from: Option<Ty>,
    pub result: Ty,
}

impl Checker<'_> {
    pub(super) fn anonymous_object(
        &mut self,
        node: Node,
        members: &[ast::Member],
        args: Vec<Expr>,
        ty: Ty,
    ) -> Expr {
        if let Some(class) = self.index.class_of(&ty) {
            self.notes.hidden.called.push(self.index.syntax(class).name.name.clone());
        }
        // It may declare more members than its supertype has.
        let own = Ty { generic: Generic::Intersection, ..ty.clone() };
        let class = LocalClass::extending(None, vec![ty]);
        let mut made = self.scoped(|checker| checker.class_body(node, class, &own, members));
        if matches!(node, Node::Member(_)) {
            made.form = ClosureForm::EnumConstant;
        }
        self.closure(made, node, args.into_iter().map(conversions::unchecked).collect(), own)
    }

    pub(super) fn local_class(&mut self, stmt: &ast::Stmt, syntax: &ast::Class) -> Expr {
        let name = &syntax.name.name;
        let outer = &self.index.class(self.scope.class).name;
        let own = Ty::from(Type::class(&format!("{outer}${}{name}", self.number_of(syntax))));
        self.scope.local.push((name.clone(), own.clone()));
        self.notes
            .hidden
            .called
            .extend(syntax.superclass.as_ref().and_then(ast::TypeRef::simple_name));
        let made = self.scoped(|checker| {
            checker.scope.declare(&syntax.type_parameters);
            let superclass = syntax.superclass.as_ref().map(|ty| checker.scope.resolve(ty));
            let interfaces = syntax.interfaces.iter().map(|ty| checker.scope.resolve(ty));
            let mut supertypes = vec![superclass.unwrap_or_else(Ty::object)];
            supertypes.extend(interfaces);
            // The members that javac adds to a record or an enum are not known here.
            supertypes.extend((syntax.kind != ast::ClassKind::Class).then_some(Ty::UNKNOWN));
            let class = LocalClass::extending(Some(name.clone()), supertypes);
            checker.class_body(Node::Stmt(stmt), class, &own, &syntax.members)
        });
        self.closure(
            ClosureIdentity { form: ClosureForm::LocalClass, ..made },
            Node::Stmt(stmt),
            Vec::new(),
            Ty::void(),
        )
    }

    /// As javac counts the local classes of one name in a class.
    fn number_of(&self, class: &ast::Class) -> usize {
        let Some(current) = &self.member else { return 1 };
        let count = |member: &ast::Member, end: u32| {
            let mut count = 0;
            Node::Member(member).walk(&mut |node| {
                if let Node::Stmt(ast::Stmt { kind: ast::StmtKind::Class(other), .. }) = node {
                    count +=
                        usize::from(other.name.name == class.name.name && other.span.start <= end);
                }
                true
            });
            count
        };
        let earlier = self.index.syntax(current.id.class).members[..current.id.position].iter();
        let earlier = earlier.filter(|member| !matches!(member.kind, MemberKind::Class(_)));
        earlier.map(|member| count(member, u32::MAX)).sum::<usize>()
            + count(current.syntax, class.span.start)
    }

    fn class_body(
        &mut self,
        node: Node,
        mut class: LocalClass,
        own: &Ty,
        members: &[ast::Member],
    ) -> ClosureIdentity {
        let has_classes = members.iter().any(|member| matches!(member.kind, MemberKind::Class(_)));
        let is_known = !has_classes && class.supertypes.iter().all(|ty| self.has_known_members(ty));
        for ty in &class.supertypes {
            self.inherit_member_classes(ty);
        }
        members.iter().for_each(|member| class.declare(member, &self.scope));
        let class = Rc::new(class);
        let (mut methods, mut bodies, mut outline) = (Vec::new(), Vec::new(), String::new());
        for member in members {
            let MemberKind::Method(method @ ast::Method { body: Some(body), .. }) = &member.kind
            else {
                self.hide(Node::Member(member));
                continue;
            };
            let mut inner = self.enter(node);
            // A constructor also runs the initialisers, which are known by their tokens.
            inner.may_misread_names |= !is_known || method.result.is_none();
            let this = inner.new_local("#this".into(), own.clone());
            inner.local_mut(this).class = Some(class.clone());
            inner.visible.push(this);
            let (parameter_count, statements) = inner.local_method(method, body);
            let parameters =
                inner.locals[..parameter_count].iter().map(|local| local.ty.spelling());
            let header = format!("({})", parameters.collect::<Vec<_>>().join(","));
            let code = (parameter_count, inner.returns.value(), statements);
            let translated: Option<MethodId> = self.leave(inner, member.span, Some(code));
            if translated.is_none() {
                self.hide(Node::Member(member));
            }
            outline += translated.map_or("", |_| &header);
            bodies.extend(translated.map(|_| body.span));
            methods.extend(translated);
        }
        let tokens = crate::java::tokens(self.source, node.span()).into_iter();
        let arguments = written_arguments(node);
        let is_elsewhere =
            |token: &Span| bodies.iter().chain(&arguments).any(|part| part.contains(*token));
        let words = tokens.filter(|token| !is_elsewhere(token));
        let words = words.map(|token| self.source.slice(token).to_owned()).collect();
        ClosureIdentity { form: ClosureForm::AnonymousClass, methods, words, outline }
    }

    /// The number of parameters, and the statements.
    fn local_method(&mut self, method: &ast::Method, body: &ast::Block) -> (usize, Vec<Stmt>) {
        self.scope.declare(&method.type_parameters);
        self.returns = method.result.as_ref().map_or_else(Ty::void, |ty| self.scope.resolve(ty));
        let mut statements = Vec::new();
        let parameters = method.parameters.iter();
        let locals: Vec<_> =
            parameters.map(|it| self.declare_parameter(it, self.scope.resolve(&it.ty))).collect();
        let parameter_count = self.locals.len();
        for (parameter, local) in method.parameters.iter().zip(locals) {
            statements.extend(self.generated_null_check(parameter, local));
        }
        statements.extend(self.block(body));
        (parameter_count, statements)
    }

    fn has_known_members(&self, ty: &Ty) -> bool {
        let is_whole = |id: ClassId| {
            let class = self.index.class(id);
            class.skipped.is_empty() && !class.generated.has_members()
        };
        ty.class_name().is_some()
            && self.index.lineage(ty).unknown.is_empty()
            && self.ancestors(ty).all(is_whole)
    }

    fn inherit_member_classes(&mut self, supertype: &Ty) {
        let (index, lineage) = (self.index, self.index.lineage(supertype));
        let given = self.ancestors(supertype).flat_map(|id| index.class(id).nested.keys());
        let mut names: Vec<&Name> =
            given.chain(lineage.compiled.iter().flat_map(|owner| &owner.class.nested)).collect();
        names.sort();
        for name in names {
            let member = self.scope.known_member(supertype, name);
            self.scope.local.extend(member.map(|ty| (name.clone(), ty)));
        }
    }

    /// The local classes around the code, innermost first, each with the local that holds its object.
    pub(super) fn local_classes(&self) -> impl Iterator<Item = (LocalId, &LocalClass)> {
        self.visible.iter().rev().filter_map(|id| Some((*id, self.local(*id).class.as_deref()?)))
    }

    /// A field that the class of the object in `this` declares or inherits.
    pub(super) fn field_of_local_class(
        &mut self,
        this: LocalId,
        name: &Name,
        is_read: bool,
        span: Span,
    ) -> Checked<Option<Found>> {
        let Some(class) = self.local(this).class.clone() else { return Ok(None) };
        let object = self.read(this, span);
        if let Some((_, ty, origin)) = class.fields.iter().find(|(own, ..)| own == name) {
            let read = ExprKind::Read(Variable::Unseen(format!("the field {name}"), vec![object]));
            return Ok(Some((Expr::new(ty.clone(), read, span), Some(*origin))));
        }
        let Some(owner) = class.supertypes.iter().find(|ty| self.hands_down_field(ty, name)) else {
            return Ok(None);
        };
        let is_usable = |id| self.index.find_field(id, name, self.scope.class).is_some();
        if self.index.class_of(owner).is_some_and(|id| !is_usable(id) && !self.index.is_open(id)) {
            return Ok(Some(fields::unseen_field(format!("the field {name}"), vec![object], span)));
        }
        self.member_field(object.converted(Conversion::Widen, owner.clone()), name, is_read, span)
            .map(Some)
    }

    /// Whether a class inside the current member declares a field of this name.
    pub(super) fn may_be_hidden_by_local_class(&self, name: &Name) -> bool {
        let mut is_declared = false;
        let members = self.member.iter().map(|member| Node::Member(member.syntax));
        members.for_each(|member| {
            member.walk(&mut |node| {
                if let Node::Member(ast::Member { kind: MemberKind::Field(fields), .. }) = node {
                    is_declared |= fields.declarators.iter().any(|field| field.name.name == *name);
                }
                true
            });
        });
        is_declared
    }

    fn hands_down_field(&self, supertype: &Ty, name: &str) -> bool {
        let index = self.index;
        let mut given =
            self.ancestors(supertype).filter_map(|id| index.class(id).fields_by_name.get(name));
        given
            .next()
            .is_some_and(|id| self.is_handed_down(index.field(*id).access, index.field(*id).class))
            || index.lineage(supertype).field(name).is_some_and(|(owner, field)| {
                self.can_use_compiled(field.access, &owner.class.name)
            })
    }

    pub(super) fn method_of_local_class(&self, name: &Name, arity: usize) -> Option<LocalMethod> {
        self.local_classes().find_map(|(this, class)| {
            let mut owners = class.supertypes.iter().filter(|ty| self.hands_down_method(ty, name));
            let (first, second) = (owners.next(), owners.next());
            let mut own = class.methods.iter().filter(|(own, ..)| own == name).peekable();
            let is_declared = own.peek().is_some();
            let results = own.filter(|(_, count, _)| *count == arity).map(|(_, _, result)| result);
            let is_sole = first.is_none() && !jdk::is_object_method(name);
            let result = agreed(results).filter(|ty| is_sole && !ty.is_bare()).cloned();
            let inherited_from = match first {
                _ if is_declared || second.is_some() => None,
                Some(only) => Some(only.clone()),
                None if jdk::is_object_method(name) => Some(Ty::object()),
                None => return None,
            };
            Some(LocalMethod { this, inherited_from, result: result.unwrap_or(Ty::UNKNOWN) })
        })
    }

    fn hands_down_method(&self, supertype: &Ty, name: &str) -> bool {
        let index = self.index;
        let is_inherited = |id: &MethodId| {
            let method = index.method(*id);
            self.is_handed_down(method.access, method.class)
                && !(method.kind == crate::ir::MethodKind::Static
                    && index.is_interface(method.class))
        };
        self.ancestors(supertype).flat_map(|id| index.methods_named(id, name)).any(is_inherited)
            || index.lineage(supertype).has_method(name)
    }

    fn is_handed_down(&self, access: Access, owner: ClassId) -> bool {
        access != Access::Private
            && (access != Access::Package || self.index.are_in_one_package(owner, self.scope.class))
    }

    /// The given classes among a type and its supertypes.
    pub(super) fn ancestors(&self, ty: &Ty) -> impl Iterator<Item = ClassId> {
        self.index
            .class_of(ty)
            .into_iter()
            .flat_map(|id| self.index.class(id).ancestors.iter().copied())
    }
}

impl LocalClass {
    fn extending(name: Option<Name>, supertypes: Vec<Ty>) -> LocalClass {
        LocalClass { name, supertypes, fields: Vec::new(), methods: Vec::new() }
    }

    fn declare(&mut self, member: &ast::Member, scope: &Scope) {
        match &member.kind {
            MemberKind::Field(ast::Variables { modifiers, declarators }) => {
                let (is_final, is_static) =
                    (modifiers.has(Modifier::Final), modifiers.has(Modifier::Static));
                let origin = Origin::Field { is_final, is_static };
                let field =
                    |it: &ast::Declarator| (it.name.name.clone(), scope.resolve(&it.ty), origin);
                self.fields.extend(declarators.iter().map(field));
            }
            MemberKind::Method(method @ ast::Method { result: Some(result), .. }) => {
                let is_plain = method.type_parameters.is_empty()
                    && method.parameters.iter().all(|parameter| !parameter.is_variadic);
                let result = if is_plain { scope.resolve(result) } else { Ty::UNKNOWN };
                self.methods.push((method.name.name.clone(), method.parameters.len(), result));
            }
            _ => {}
        }
    }
}

/// The arguments for the superclass's constructor. The code around the class evaluates them.
fn written_arguments(node: Node) -> Option<Span> {
    let arguments = match node {
        Node::Expr(ast::Expr { kind: ast::ExprKind::New(new), .. }) => &new.arguments,
        Node::Member(ast::Member { kind: MemberKind::EnumConstant(constant), .. }) => {
            &constant.arguments
        }
        _ => return None,
    };
    Some(arguments.first()?.span.to(arguments.last()?.span))
}
