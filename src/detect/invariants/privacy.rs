//! What follows from a member being private: all the code that can use it is in one file.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::ir::{
    ClassName, Expr, ExprKind, FieldId, Literal, LocalId, Method, MethodId, Place, Program, Stmt,
    StmtKind, Type, UnseenKind, walk,
};

/// The JDK's ways to get at a private field.
const LOOKUPS: [&str; 5] =
    ["getDeclaredField", "getDeclaredFields", "newUpdater", "lookup", "objectFieldOffset"];

/// The methods that can use the private members of a class.
pub fn neighbours<'p>(
    program: &'p Program,
    class: &'p str,
) -> impl Iterator<Item = (MethodId, &'p Method)> {
    // A `$` in a class's own name can only add methods.
    let outermost = |name: &'p str| name.split('$').next();
    let nest = outermost(class).unwrap_or(class);
    let methods = program.methods().filter(move |(_, method)| method.class.starts_with(nest));
    methods.filter(move |(_, method)| outermost(&method.class) == Some(nest))
}

/// Each statement that calls a private method, with the method that it stands in.
pub fn calls_of(program: &Program, callee: MethodId) -> Vec<(MethodId, &Stmt)> {
    let mut calls = Vec::new();
    for (id, method) in neighbours(program, &program.method(callee).class) {
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            let is_call = matches!(stmt.kind, StmtKind::Call { method, .. } if method == callee);
            calls.extend(is_call.then_some((id, stmt)));
        });
    }
    calls
}

/// The fields of a class that only the statements of its neighbours use.
pub fn closed_fields(program: &Program, class: &ClassName) -> Vec<FieldId> {
    let (own, mut names, mut reflects) = (Type::Class(class.clone()), Vec::new(), false);
    for (_, method) in program.superclasses(class).flat_map(|it| neighbours(program, &it.name)) {
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            if let StmtKind::Unseen { code, .. } = &stmt.kind
                && let UnseenKind::InstanceCall(member) | UnseenKind::StaticCall(member) =
                    &code.kind
            {
                reflects |= LOOKUPS.contains(&&*member.name);
            }
            // A library that gets an object or its class, and a name, may look that name up.
            let args = stmt.expressions();
            if args.iter().any(|arg| arg.ty == own || arg.ty.is_class("java.lang.Class")) {
                names.extend(args.iter().filter_map(|arg| match &arg.kind {
                    ExprKind::Literal(Literal::String(units)) => String::from_utf16(units).ok(),
                    _ => None,
                }));
            }
        });
    }
    let fields = program.class(class).into_iter().flat_map(|class| &class.fields).copied();
    let is_closed = |id: &FieldId| {
        let field = program.field(*id);
        field.is_private
            && !(reflects
                || field.is_injected
                || field.has_hidden_uses
                || names.contains(&field.name))
    };
    fields.filter(is_closed).collect()
}

/// Those of a class's fields whose values go nowhere but into each other, in either program.
pub fn fields_that_never_show(programs: [&Program; 2], class: &ClassName) -> BTreeSet<FieldId> {
    let shows_objects = programs.iter().any(|program| shows_whole_objects(program, class));
    let [ours, theirs] = programs.map(|program| closed_fields(program, class));
    let hidden = ours.into_iter().filter(|field| theirs.contains(field));
    let hidden = hidden.filter(|&field| !shows_objects || programs[0].field(field).is_static);
    let mut flow = Flow { hidden: hidden.collect(), locals: FxHashSet::default() };
    loop {
        let known = flow.hidden.len();
        for (_, method) in programs.iter().flat_map(|program| neighbours(program, class)) {
            flow.method(method);
        }
        if flow.hidden.len() == known || flow.hidden.is_empty() {
            return flow.hidden;
        }
    }
}

/// Whether all fields of an object may be read at once: by serialisation, by the methods of a
/// record, or by a library that its own code hands it to, such as one that writes `toString`.
fn shows_whole_objects(program: &Program, class: &ClassName) -> bool {
    let own = Type::Class(class.clone());
    let may_be = |other| program.is_subtype(&own, &Type::class(other)) != Some(false);
    let is_own = |arg: &Expr| match &arg.ty {
        Type::Class(name) if program.class(name).is_some() => [[&arg.ty, &own], [&own, &arg.ty]]
            .iter()
            .any(|[a, b]| program.is_subtype(a, b) == Some(true)),
        _ => false,
    };
    let mut is_handed_out = false;
    for (_, method) in program.superclasses(class).flat_map(|it| neighbours(program, &it.name)) {
        walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            is_handed_out |= match &stmt.kind {
                StmtKind::Unseen { code, .. }
                    if matches!(code.kind, UnseenKind::Closure { .. }) =>
                {
                    false
                }
                StmtKind::Unseen { code, args, .. } => {
                    args[usize::from(code.has_receiver())..].iter().any(is_own)
                }
                StmtKind::Call { method, args, .. } => {
                    let mut passed = args.iter().zip(&program.method(*method).locals);
                    passed.any(|(arg, to)| is_own(arg) && to.ty.is_class("java.lang.Object"))
                }
                _ => false,
            };
        });
    }
    let superclass = program.class(class).and_then(|class| class.superclass.as_deref());
    is_handed_out || may_be("java.io.Serializable") || superclass == Some("java.lang.Record")
}

/// Follows values backwards from all that a test can see.
struct Flow {
    /// The fields that have not been reached.
    hidden: BTreeSet<FieldId>,
    /// The locals of the current method that have been.
    locals: FxHashSet<LocalId>,
}

impl Flow {
    fn method(&mut self, method: &Method) {
        self.locals.clear();
        loop {
            let known = self.locals.len();
            self.block(method.body.as_deref().unwrap_or_default());
            if self.locals.len() == known {
                return;
            }
        }
    }

    /// Whether any statement of a block matters.
    fn block(&mut self, block: &[Stmt]) -> bool {
        block.iter().rev().fold(false, |matters, stmt| self.statement(stmt) | matters)
    }

    fn statement(&mut self, stmt: &Stmt) -> bool {
        let inside = stmt.blocks().into_iter().fold(false, |any, block| self.block(block) | any);
        let matters = match &stmt.kind {
            StmtKind::Assign { place: Place::Local(local), .. } => self.locals.contains(local),
            StmtKind::Assign { place, .. } => {
                place.field().is_none_or(|id| !self.hidden.contains(&id))
            }
            StmtKind::If { .. } => inside,
            StmtKind::Unsupported { .. } => {
                self.hidden.clear();
                true
            }
            _ => true,
        };
        if matters {
            stmt.walk_expressions(&mut |expr| match &expr.kind {
                ExprKind::Read(Place::Local(local)) => drop(self.locals.insert(*local)),
                ExprKind::Read(place) => self.hidden.retain(|&id| Some(id) != place.field()),
                _ => {}
            });
        }
        matters
    }
}
