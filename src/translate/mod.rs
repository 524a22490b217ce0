//! The typed tree to the core language: every effect becomes a statement, in Java's order.

mod expressions;
mod order;
mod statements;
mod variables;

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::ir::*;
use crate::java::{SourceFile, Span};
use crate::typing::tree::{Body, Notes, Part};
use crate::typing::{Access, ClassId, Index};

pub struct Translated {
    pub method: Method,
    /// The statements of the body that come from initialisers of fields and initialiser blocks.
    pub initializers: Range<usize>,
    /// The classes that the code may be the first to use.
    pub used_classes: Vec<ClassId>,
    pub notes: Notes,
}

/// `body` is the code of `id`, or other code with its parameters. What may be the first use of a
/// `noticeable` class becomes a statement.
pub fn method(
    index: &Index,
    id: MethodId,
    body: Body,
    noticeable: &FxHashSet<ClassName>,
) -> Translated {
    let info = index.method(id);
    let Body { locals, parameter_count, parts, notes, .. } = body;
    let has_this = matches!(info.kind, MethodKind::Instance | MethodKind::Constructor);
    // An inner object has an outer one, whose class is therefore initialised too.
    let outers = index.enclosing(info.class).take_while(|id| has_this && index.class(*id).is_inner);
    let running = outers.filter_map(|id| index.class(id).outer).chain([info.class]);
    let mut translator = Translator {
        index,
        noticeable,
        initialized: running.flat_map(|class| index.initialized_with(class)).collect(),
        used_classes: Vec::new(),
        source: index.source(info.class),
        last_position: None,
        declared_count: locals.len(),
        locals,
        out: Block::new(),
        currents: Vec::new(),
        used_labels: FxHashSet::default(),
        non_null: has_this.then_some(LocalId(0)).into_iter().collect(),
    };
    let mut initializers = None;
    for part in &parts {
        let start = translator.out.len();
        (translator.source, translator.last_position) = (part.source, None);
        translator.statements(&part.statements);
        if part.is_initializer {
            initializers.get_or_insert(start..start).end = translator.out.len();
        }
    }
    let (line, column) =
        parts.first().map_or((0, 0), |part| part.source.line_column(part.span.start));
    let method = Method {
        class: index.class(info.class).name.clone(),
        name: info.name.to_string(),
        kind: info.kind.clone(),
        is_private: info.access == Access::Private,
        openness: index.openness(id),
        locals: translator.locals,
        parameter_count,
        returns: info.returns.value(),
        body: (info.has_body || !translator.out.is_empty()).then_some(translator.out),
        at: Position { line, column },
        source: excerpt(&parts),
    };
    let (initializers, used_classes) = (initializers.unwrap_or_default(), translator.used_classes);
    Translated { method, initializers, used_classes, notes }
}

/// The longest line that an excerpt keeps whole, so that a file on one line is not copied for
/// each of its methods.
const MAX_EXCERPT_LINE: usize = 1_000;

/// The lines of all the parts. Those between them are left empty.
fn excerpt(parts: &[Part]) -> Excerpt {
    let lines = |part: &Part| part.source.line(part.span.start)..=part.source.line(part.span.end);
    let mut parts: Vec<&Part> = parts.iter().collect();
    parts.sort_by_key(|part| part.span.start);
    let Some(first) = parts.first() else { return Excerpt::default() };
    let first_line = *lines(first).start();
    let (mut text, mut next) = (String::new(), first_line);
    for part in &parts {
        for number in lines(part).skip_while({
            let written = next;
            move |number| *number < written
        }) {
            text.extend(std::iter::repeat_n('\n', (number - next) as usize));
            let line = part.source.line_text(number);
            let cut = line.char_indices().nth(MAX_EXCERPT_LINE).map_or(line.len(), |(at, _)| at);
            text.push_str(&line[..cut]);
            text.push('\n');
            next = number + 1;
        }
    }
    Excerpt::new(first.source.path.to_string_lossy().into(), first_line, &text)
}

struct Translator<'a> {
    index: &'a Index,
    noticeable: &'a FxHashSet<ClassName>,
    /// The classes that have been used on every path to here.
    initialized: Vec<ClassId>,
    used_classes: Vec<ClassId>,
    source: &'a SourceFile,
    /// The last offset whose position was needed, from which the next is counted.
    last_position: Option<(u32, Position)>,
    locals: Vec<Local>,
    /// The locals after these are temporaries.
    declared_count: usize,
    /// The block being filled.
    out: Block,
    /// What `Current` stands for, innermost last.
    currents: Vec<Expr>,
    used_labels: FxHashSet<Label>,
    /// `this`, and the temporaries that hold a new object.
    non_null: FxHashSet<LocalId>,
}

impl Translator<'_> {
    fn emit(&mut self, kind: StmtKind, span: Span) {
        let at = self.position(span.start);
        self.out.push(Stmt { kind, at });
    }

    fn position(&mut self, offset: u32) -> Position {
        let line = self.source.line(offset);
        let width = |start, end| self.source.slice(Span { start, end }).chars().count() as u32;
        let column = match self.last_position {
            Some((last, at)) if at.line == line => {
                at.column + width(last, offset) - width(offset, last)
            }
            _ => self.source.line_column(offset).1,
        };
        self.last_position = Some((offset, Position { line, column }));
        Position { line, column }
    }

    /// The statements that `inside` emits, apart from the current block.
    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let (outer, initialized) = (std::mem::take(&mut self.out), self.initialized.len());
        let result = inside(self);
        self.initialized.truncate(initialized);
        (std::mem::replace(&mut self.out, outer), result)
    }

    /// JLS 12.4.1: an object of the class is made, or one of its static members is used.
    fn use_class(&mut self, class: ClassId, span: Span) {
        if self.initialized.contains(&class) {
            return;
        }
        for id in self.index.initialized_with(class) {
            if self.initialized.contains(&id) {
                continue;
            }
            self.initialized.push(id);
            self.used_classes.push(id);
            let name = &self.index.class(id).name;
            if self.noticeable.contains(name) {
                let code = Unseen::of(UnseenKind::FirstUse(name.clone()), String::new());
                self.emit(StmtKind::Unseen { target: None, code, args: Vec::new() }, span);
            }
        }
    }

    fn new_local(&mut self, name: String, ty: Type) -> LocalId {
        self.locals.push(Local { name, ty });
        LocalId(self.locals.len() as u32 - 1)
    }

    fn temporary(&mut self, ty: Type) -> LocalId {
        self.new_local(format!("#{}", self.locals.len() - self.declared_count + 1), ty)
    }

    fn read(&self, local: LocalId) -> Expr {
        Expr {
            ty: self.locals[local.0 as usize].ty.clone(),
            kind: ExprKind::Read(Place::Local(local)),
        }
    }

    fn assign(&mut self, local: LocalId, value: Expr, declares: bool, span: Span) {
        self.emit(StmtKind::Assign { place: Place::Local(local), value, declares }, span);
    }

    /// A value that no later statement changes.
    fn saved(&mut self, value: Expr, span: Span) -> Expr {
        if matches!(value.kind, ExprKind::Literal(_)) {
            return value;
        }
        let temporary = self.temporary(value.ty.clone());
        self.assign(temporary, value, true, span);
        self.read(temporary)
    }

    fn check_non_null(&mut self, value: &Expr, span: Span) {
        if !self.is_non_null(value) {
            self.emit(StmtKind::Check(Check::NonNull(value.clone())), span);
        }
    }

    fn is_non_null(&self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Literal(literal) => *literal != Literal::Null,
            ExprKind::Box(_) => true,
            ExprKind::Read(Place::Local(local)) => self.non_null.contains(local),
            ExprKind::Read(Place::Field(_, field)) => {
                self.index.field(*field).origin == super::typing::FieldOrigin::Outer
            }
            _ => false,
        }
    }
}

fn int(value: i32) -> Expr {
    Expr { ty: Type::Int, kind: ExprKind::Literal(Literal::Int(value)) }
}

fn null() -> Expr {
    Expr { ty: Type::Null, kind: ExprKind::Literal(Literal::Null) }
}
