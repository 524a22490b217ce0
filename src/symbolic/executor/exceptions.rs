//! Throwing, and what a caller sees of an exception: its class, its cause, its fields, and any
//! message that the program wrote. The JDK's own messages count only where given code may read them.

use super::objects::MADE;
use super::{Executor, State, Target};
use crate::ir::library::{self, Function};
use crate::ir::{Comparison, Expr, ExprKind, Place, Stmt, StmtKind, Type, print, walk};
use crate::symbolic::context::NULL;
use crate::symbolic::heap::Cell;
use crate::term::{Op, Term};

/// How deep a choice among exceptions is followed.
const CHOICE_DEPTH: u32 = 12;

impl Executor<'_, '_> {
    /// Throws a new exception unless `holds`. Its message depends on `site` and `operands` alone.
    pub(super) fn require(
        &mut self,
        holds: Term,
        exception: &str,
        site: &str,
        operands: &[Term],
        state: State,
    ) -> Option<State> {
        let (passed, failed) = self.fork(state, holds);
        if let Some(failed) = failed {
            let (class, key) =
                (self.cx.class_id(&Type::class(exception)), format!("{exception} {site}"));
            self.raise(class, failed, |executor| {
                executor.cx.opaque(&key, "message", MADE, operands)
            });
        }
        passed
    }

    /// The same, with a message that the program wrote.
    pub(super) fn require_saying(
        &mut self,
        holds: Term,
        exception: &str,
        message: Term,
        state: State,
    ) -> Option<State> {
        let (passed, failed) = self.fork(state, holds);
        if let Some(mut failed) = failed {
            let (object, null) = (self.new_object(&mut failed, exception), self.cx.terms.int(NULL));
            self.describe_exception(object, [message, null, null], &mut failed);
            self.throw(object, failed);
        }
        passed
    }

    /// Throws a new exception like `model`, unless that is null. Two equal calls of a function
    /// throw equal exceptions, but not the same object.
    pub(super) fn throw_copy_if_any(&mut self, model: Term, state: State) -> Option<State> {
        let is_none = self.cx.terms.compare_with(Comparison::Eq, model, NULL);
        let (passed, failed) = self.fork(state, is_none);
        if let Some(failed) = failed {
            let class = self.attribute(Cell::Class, model, &failed);
            self.raise(class, failed, |_| model);
        }
        passed
    }

    /// Throws an exception of the JDK's own. If no handler uses the object, none is allocated, and
    /// null stands for it.
    fn raise(&mut self, class: Term, mut state: State, message: impl FnOnce(&mut Self) -> Term) {
        let null = self.cx.terms.int(NULL);
        let mut object = null;
        if self.try_depth > 0 {
            object = self.allocate_with_class(&mut state, class);
            let message = message(self);
            self.describe_exception(object, [null, null, message], &mut state);
        }
        self.cx.drops_jdk_messages |= !self.cx.shows_exceptions;
        self.jump(Target::Throw, State { value: Some(object), thrown: class, ..state });
    }

    pub(super) fn throw(&mut self, exception: Term, state: State) {
        let thrown = self.attribute(Cell::Class, exception, &state);
        self.jump(Target::Throw, State { value: Some(exception), thrown, ..state });
    }

    /// Throws the exception unless it is null.
    pub(super) fn throw_if_any(&mut self, exception: Term, state: State) -> Option<State> {
        let is_none = self.cx.terms.compare_with(Comparison::Eq, exception, NULL);
        let (passed, failed) = self.fork(state, is_none);
        if let Some(failed) = failed {
            self.throw(exception, failed);
        }
        passed
    }

    /// A constructor of the JDK's that takes a message, a message and a cause, or a primitive.
    pub(super) fn construct_exception(
        &mut self,
        function: &Function,
        key: &str,
        args: &[Term],
        state: &mut State,
    ) {
        let null = self.cx.terms.int(NULL);
        let message = match (args.get(1), function.parameters().first()) {
            (Some(&text), Some(ty)) if ty.is_string() => text,
            (Some(&value), _) => self.cx.construct(key, "the text of a message", MADE, &[value]),
            (None, _) => null,
        };
        // Once a cause is given, even null, `initCause` throws.
        let has_cause = self.cx.terms.int((args.len() > 2).into());
        let cause = args.get(2).copied().unwrap_or(null);
        state.heap = self.cx.release(state.heap, cause);
        self.describe_exception(args[0], [message, cause, has_cause], state);
    }

    fn describe_exception(&mut self, object: Term, values: [Term; 3], state: &mut State) {
        for (cell, value) in [Cell::Message, Cell::Cause, Cell::Detail].into_iter().zip(values) {
            self.set_attribute(cell, object, value, state);
        }
    }

    /// Moves what these paths throw out of their `value`, where it would count as a result, and
    /// into the run's `message` and `exception`.
    pub(super) fn show_exceptions(&mut self, ends: &mut [State]) {
        let null = self.cx.terms.int(NULL);
        let mut shown = Vec::new();
        for end in ends {
            let exception = end.value.take_if(|_| !self.cx.terms.is_false(end.thrown));
            let parts = [0, 1].map(|part| {
                self.for_each_choice(
                    exception.unwrap_or(null),
                    CHOICE_DEPTH,
                    &mut |executor, one| executor.message_and_rest(one, end)[part],
                )
            });
            shown.push((end.path, parts));
        }
        if shown.iter().any(|(_, parts)| *parts != [null; 2])
            && let Some([message, exception]) = self.merge_values(shown)
        {
            (self.run.message, self.run.exception) = (message, exception);
        }
    }

    /// A new exception with no cause and no fields is known by its class and its message, however
    /// many objects were made before it. Any other is an output itself, with all that it holds.
    fn message_and_rest(&mut self, exception: Term, state: &State) -> [Term; 2] {
        let null = self.cx.terms.int(NULL);
        let is_given = matches!(self.cx.terms[exception].op, Op::Apply(_));
        if exception == null || is_given || self.cx.shows_exceptions {
            return [null, exception];
        }
        let [class, message, cause] = [Cell::Class, Cell::Message, Cell::Cause]
            .map(|it| self.attribute(it, exception, state));
        let is_bare = self.for_each_choice(class, CHOICE_DEPTH, &mut |executor, class| {
            let own = executor.cx.terms.value(class).and_then(|id| executor.cx.class_with_id(id));
            let is_bare = matches!(own, Some(Type::Class(name)) if executor.has_no_fields(name));
            executor.cx.terms.bool(is_bare)
        });
        let terms = &mut self.cx.terms;
        let is_new = terms.compare_with(Comparison::Lt, exception, NULL);
        let has_no_cause = terms.equal(cause, null);
        let is_plain = terms.all([is_new, is_bare, has_no_cause]);
        [terms.ite(is_plain, message, null), terms.ite(is_plain, null, exception)]
    }

    fn has_no_fields(&self, class: &str) -> bool {
        let top = self.program.superclasses(class).last();
        let root = top.map_or(Some(class), |top| top.superclass.as_deref());
        root.is_some_and(library::is_throwable) && self.program.instance_fields(class).is_empty()
    }

    /// A key that determines the message of a `NullPointerException`: what was null, and what it
    /// was used for.
    pub(super) fn null_site(&self, check: &Stmt, value: &Expr) -> String {
        let method = self.method();
        let (mut is_past, mut usage) = (false, None);
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            if is_past && usage.is_none() {
                usage = usage_of(value, stmt);
            }
            is_past |= std::ptr::eq(stmt, check);
        });
        // For a temporary the message names the call that gave its value, so the key takes the
        // whole line.
        let mut has_temporary = false;
        value.walk(&mut |part| {
            has_temporary |= matches!(part.kind, ExprKind::Read(Place::Local(id))
                if method.local(id).is_temporary());
        });
        let what = print::expression(self.program, method, value);
        match usage.filter(|usage| !has_temporary && !matches!(usage, Usage::Copied)) {
            Some(Usage::Dereferenced(how)) => format!("{what} {how}"),
            _ => format!("{what} {}", method.source.line(self.at.line).unwrap_or_default().trim()),
        }
    }
}

enum Usage {
    /// It is assigned to another variable.
    Copied,
    /// With a key for the instruction.
    Dereferenced(String),
}

fn usage_of(value: &Expr, stmt: &Stmt) -> Option<Usage> {
    let of_place = |place: &Place, verb| match place {
        Place::Field(object, field) if **object == *value => Some(format!("{verb} {field:?}")),
        Place::Element { array, .. } if **array == *value => Some(format!("{verb} element")),
        _ => None,
    };
    let mut how = None;
    stmt.walk_expressions(&mut |expr| {
        how = how.take().or_else(|| match &expr.kind {
            ExprKind::Read(place) => of_place(place, "read"),
            ExprKind::Length(only) | ExprKind::Unbox(only) | ExprKind::Ordinal(only) => {
                (**only == *value).then(|| format!("{:?}", std::mem::discriminant(&expr.kind)))
            }
            _ => None,
        });
    });
    let is_first = |args: &[Expr]| args.first() == Some(value);
    let how = how.or_else(|| match &stmt.kind {
        StmtKind::Assign { place, .. } => of_place(place, "write"),
        StmtKind::Call { method, args, .. } if is_first(args) => Some(format!("{method:?}")),
        StmtKind::Library { function, args, .. } if is_first(args) => Some(format!("{function:?}")),
        StmtKind::Unseen { code, args, .. } if is_first(args) => Some(format!("{code:?}")),
        _ => None,
    });
    let is_copied = stmt.expressions().contains(&value) && !matches!(stmt.kind, StmtKind::Check(_));
    how.map(Usage::Dereferenced).or(is_copied.then_some(Usage::Copied))
}
