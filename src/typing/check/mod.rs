//! Checks the code of one method, and builds its typed tree.

mod arguments;
mod assertions;
mod assignments;
mod bodies;
mod calls;
mod closures;
mod conditionals;
mod constants;
mod conversions;
mod creation;
mod expressions;
mod fields;
mod generated;
mod generics;
mod inference;
mod instances;
mod lambdas;
mod library_calls;
mod local_classes;
mod locks;
mod members;
mod names;
mod operators;
mod overloads;
mod patterns;
mod statements;
mod switches;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use closures::tokens;

use super::scope::Scope;
use super::tree::*;
use super::{ClassId, Fact, Index, MemberId, Ty, View};
use crate::ir::{FieldId, Label, Literal, LocalId, Type};
use crate::java::ast::{self, Name};
use crate::java::{SourceFile, Span};
use closures::CurrentMember;
use expressions::unerased;

struct Checker<'a> {
    view: View<'a>,
    index: &'a Index,
    scope: Scope<'a>,
    /// The text of the member being checked.
    source: &'a SourceFile,
    member: Option<Rc<CurrentMember<'a>>>,
    /// Whether there is a `this`, which is then the first local.
    has_this: bool,
    /// Unknown in a lambda whose target leaves it open.
    returns: Ty,
    /// The types of the values that a lambda has returned so far.
    results: Vec<Ty>,
    locals: Vec<LocalInfo>,
    visible: Vec<LocalId>,
    /// The variable of each pattern, by the span of its name.
    patterns: FxHashMap<Span, LocalId>,
    /// The conditions of loops that are the constant `true`.
    always_true: FxHashSet<Span>,
    targets: Vec<Target>,
    label_count: u32,
    /// Inside a local class with members that are not known. Its code is checked only for facts.
    may_misread_names: bool,
    closures: Vec<Closure<'a>>,
    /// By the span of each lambda and method reference.
    functions: FxHashMap<Span, lambdas::FunctionShape>,
    /// By the span of a call, what a class file says of its method.
    compiled_calls: FxHashMap<Span, library_calls::CompiledCall>,
    /// The reads of fields that a class file shows to be no constants.
    compiled_variables: FxHashSet<Span>,
    /// The constants whose initialisers led here.
    evaluating: Vec<FieldId>,
    /// Present if they were asked for.
    facts: Option<Vec<Option<Fact>>>,
    notes: Notes,
}

#[derive(Clone)]
struct LocalInfo {
    name: Name,
    ty: Ty,
    declaration: Span,
    is_final: bool,
    constant: Option<Literal>,
    /// It may be a constant for javac, whose value is not known here.
    may_be_constant: bool,
    /// For the object of a local or anonymous class, inside that class.
    class: Option<Rc<local_classes::LocalClass>>,
}

/// A statement that a jump can leave.
struct Target {
    kind: TargetKind,
    exit: Label,
    /// Where `continue` goes.
    next: Option<Label>,
}

enum TargetKind {
    Loop,
    Switch,
    Labelled(Name),
    /// With the types of the values yielded so far.
    SwitchExpression {
        result: LocalId,
        yielded: Vec<Ty>,
    },
}

/// Why a statement has no tree.
struct Problem {
    span: Span,
    message: String,
    /// javac would reject it too.
    is_error: bool,
}

type Checked<T> = Result<T, Problem>;

const TYPE_ARGUMENT: &str = "a type argument";

fn error<T>(span: Span, message: impl Into<String>) -> Checked<T> {
    Err(Problem { span, message: message.into(), is_error: true })
}

fn unsupported<T>(span: Span, construct: &str) -> Checked<T> {
    Err(Problem { span, message: construct.into(), is_error: false })
}

impl<'a> Checker<'a> {
    fn new(view: View<'a>, class: ClassId, has_this: bool) -> Checker<'a> {
        let index = view.index;
        let mut checker = Checker {
            view,
            index,
            scope: Scope::new(index, class),
            source: index.source(class),
            member: None,
            has_this,
            returns: Ty::void(),
            results: Vec::new(),
            locals: Vec::new(),
            visible: Vec::new(),
            patterns: FxHashMap::default(),
            always_true: FxHashSet::default(),
            targets: Vec::new(),
            label_count: 0,
            may_misread_names: false,
            closures: Vec::new(),
            functions: FxHashMap::default(),
            compiled_calls: FxHashMap::default(),
            compiled_variables: FxHashSet::default(),
            evaluating: Vec::new(),
            facts: None,
            notes: Notes::default(),
        };
        if has_this {
            checker.new_local("this".into(), index.own_type(class));
        }
        checker
    }

    /// A type that the code names. Its arguments are erased, but may type a lambda or pick an overload.
    fn resolve(&mut self, written: &ast::TypeRef) -> Ty {
        if self.source.slice(written.span).contains('<') {
            self.notes.left_out.push((TYPE_ARGUMENT, tokens(self.source, written.span)));
        }
        self.scope.resolve_local(written)
    }

    /// The explicit type arguments of a call.
    fn type_arguments(&mut self, written: &[ast::TypeRef]) -> Vec<Ty> {
        let resolved: Vec<Ty> = written.iter().map(|ty| self.scope.resolve(ty)).collect();
        self.notes.left_out.extend(resolved.iter().map(|ty| (TYPE_ARGUMENT, ty.spelling())));
        resolved
    }

    /// A local that the source cannot name.
    fn new_local(&mut self, name: Name, ty: Ty) -> LocalId {
        self.locals.push(LocalInfo {
            name,
            ty,
            declaration: Span::default(),
            is_final: false,
            constant: None,
            may_be_constant: false,
            class: None,
        });
        LocalId(self.locals.len() as u32 - 1)
    }

    fn declare(&mut self, name: &ast::Ident, ty: Ty, is_final: bool) -> LocalId {
        let id = self.new_local(name.name.clone(), ty);
        (self.local_mut(id).declaration, self.local_mut(id).is_final) = (name.span, is_final);
        self.visible.push(id);
        id
    }

    fn declare_parameter(&mut self, parameter: &ast::Parameter, ty: Ty) -> LocalId {
        self.declare(&parameter.name, ty, parameter.modifiers.has(ast::Modifier::Final))
    }

    fn local(&self, id: LocalId) -> &LocalInfo {
        &self.locals[id.0 as usize]
    }

    fn local_mut(&mut self, id: LocalId) -> &mut LocalInfo {
        &mut self.locals[id.0 as usize]
    }

    fn find_local(&self, name: &str) -> Option<LocalId> {
        self.visible.iter().copied().rfind(|id| &*self.local(*id).name == name)
    }

    fn read(&self, local: LocalId, span: Span) -> Expr {
        Expr::new(self.local(local).ty.clone(), ExprKind::Read(Variable::Local(local)), span)
    }

    fn this(&self, span: Span) -> Checked<Expr> {
        if !self.has_this {
            return error(span, "there is no `this` in a static context");
        }
        Ok(self.read(LocalId(0), span))
    }

    fn new_label(&mut self) -> Label {
        self.label_count += 1;
        Label(self.label_count)
    }

    /// What `inside` declares can be named only there.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, types) = (self.visible.len(), self.scope.local.len());
        let result = inside(self);
        self.visible.truncate(locals);
        self.scope.local.truncate(types);
        result
    }

    /// The statements that `check` gives, or one `Unsupported` in place of `node`.
    fn attempt(
        &mut self,
        node: ast::Node,
        check: impl FnOnce(&mut Self) -> Checked<Vec<Stmt>>,
    ) -> Vec<Stmt> {
        check(self).unwrap_or_else(|Problem { span, message, is_error }| {
            self.hide(node);
            let construct =
                if is_error { format!("invalid Java ({message})") } else { message.clone() };
            if is_error && !self.may_misread_names {
                self.notes.errors.push((span, message));
            }
            let tokens = self.spelling(node);
            vec![Stmt { kind: StmtKind::Unsupported { construct, tokens }, span }]
        })
    }
}
