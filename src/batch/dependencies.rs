//! A hash of all the code and declarations that one mutant's verdict can depend on.
//!
//! It uses names, never ids or positions, so an edit elsewhere leaves it alone. It errs on the side
//! of covering too much: that only costs time, while too little would keep a stale verdict.

use std::ops::RangeInclusive;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::digest::{Digest, Hasher};
use crate::ir::{
    CallGraph, Check, Class, ClassName, Dispatch, ExprKind, Method, MethodId, MethodKind, Place,
    Program, Stmt, StmtKind, Type, UnseenKind, print, walk,
};

/// The methods that the JDK may call on an object that it is handed.
const CALLBACKS: [&str; 4] = ["toString", "equals", "hashCode", "compareTo"];

/// The dependencies within one original program. Each part is hashed once, when first needed.
pub struct Dependencies<'a> {
    program: &'a Program,
    calls: CallGraph,
    subclasses: FxHashMap<&'a str, Vec<&'a ClassName>>,
    nodes: FxHashMap<Node, Memo>,
}

/// What some code depends on.
#[derive(Clone, Debug, Default)]
pub struct Footprint {
    /// Changes whenever the code's meaning may.
    pub meaning: Digest,
    /// Changes whenever any of the code moves or is written differently.
    pub layout: Digest,
    /// From the first to the last line that any of the code is on, in whichever file.
    lines: Option<RangeInclusive<u32>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Method(MethodId),
    Class(ClassName),
}

#[derive(Default)]
struct Memo {
    own: OnceLock<Part>,
    with_all_it_uses: OnceLock<Footprint>,
}

struct Part {
    footprint: Footprint,
    uses: FxHashSet<Node>,
}

impl<'a> Dependencies<'a> {
    pub fn of(program: &'a Program) -> Dependencies<'a> {
        let mut subclasses: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for class in program.classes() {
            for parent in class.superclass.iter().chain(&class.interfaces) {
                subclasses.entry(&**parent).or_default().push(&class.name);
            }
        }
        let methods = program.methods().map(|(id, _)| Node::Method(id));
        let classes = program.classes().map(|class| Node::Class(class.name.clone()));
        let nodes = methods.chain(classes).map(|node| (node, Memo::default())).collect();
        Dependencies { program, calls: CallGraph::of(program), subclasses, nodes }
    }

    /// A mutant's changed methods, its entries with their assumptions, and all that these use. The
    /// mutant must have the original's declarations, as one made by an edit has.
    pub fn of_mutant<'m>(
        &self,
        mutant: &Program,
        entries: impl IntoIterator<Item = (MethodId, Option<&'m Method>)>,
    ) -> Footprint {
        let mut parts = Vec::new();
        let mut roots = FxHashSet::default();
        let mut roles = Hasher::default();
        for id in mutant.changed() {
            parts.push(method_part(mutant, mutant.method(id)));
            roots.insert(Node::Method(id));
            roles.add(self.calls.entries(id).complete);
        }
        for (entry, assumption) in entries {
            parts.extend(assumption.map(|assumption| method_part(self.program, assumption)));
            roots.insert(Node::Method(entry));
            roles.add(self.program.signature(entry));
        }
        let mut footprint = Footprint { meaning: roles.finish(), ..Footprint::default() };
        for part in parts {
            footprint.include(&part.footprint);
            roots.extend(part.uses);
        }
        roots.iter().filter_map(|root| self.closure(root)).for_each(|all| footprint.include(all));
        footprint
    }

    fn closure(&self, root: &Node) -> Option<&Footprint> {
        Some(self.nodes.get(root)?.with_all_it_uses.get_or_init(|| {
            let mut footprint = Footprint::default();
            let mut seen = FxHashSet::from_iter([root]);
            let mut pending = vec![root];
            while let Some(node) = pending.pop() {
                let Some(part) = self.part(node) else { continue };
                footprint.include(&part.footprint);
                pending.extend(part.uses.iter().filter(|used| seen.insert(used)));
            }
            footprint
        }))
    }

    /// `None` for a class that is not given.
    fn part(&self, node: &Node) -> Option<&Part> {
        let own = &self.nodes.get(node)?.own;
        Some(match node {
            Node::Method(id) => {
                own.get_or_init(|| method_part(self.program, self.program.method(*id)))
            }
            Node::Class(name) => {
                let class = self.program.class(name)?;
                own.get_or_init(|| self.class_part(class))
            }
        })
    }

    /// A class's place in the hierarchy, its fields with their roles, and its initialisers.
    fn class_part(&self, class: &Class) -> Part {
        let mut hasher = Hasher::default();
        hasher.add((&class.name, &class.superclass, &class.interfaces));
        hasher.add((
            class.is_abstract,
            class.is_private,
            class.enum_constants.as_ref().map(Vec::len),
        ));
        let subclasses = self.subclasses.get(&*class.name).into_iter().flatten().copied();
        let relatives = class.superclass.iter().chain(&class.interfaces).chain(subclasses);
        let mut uses: FxHashSet<_> = relatives.cloned().map(Node::Class).collect();
        for field in class.fields.iter().map(|&id| self.program.field(id)) {
            hasher.add(field);
            uses.extend(class_in(&field.ty));
        }
        let runs_implicitly = |&id: &MethodId| {
            let Method { kind, name, .. } = self.program.method(id);
            matches!(kind, MethodKind::Constructor | MethodKind::StaticInitializer)
                || CALLBACKS.contains(&name.as_str())
        };
        uses.extend(class.methods.iter().copied().filter(runs_implicitly).map(Node::Method));
        Part { footprint: Footprint { meaning: hasher.finish(), ..Footprint::default() }, uses }
    }
}

/// The method's printed code, and all that printing leaves out: types, overloads and owners.
fn method_part(program: &Program, method: &Method) -> Part {
    let mut hasher = Hasher::default();
    hasher.add((&method.class, &method.name, &method.kind, method.is_private, &method.returns));
    hasher.add((&method.locals, method.parameter_count, print::method(program, method)));
    let mut uses = FxHashSet::from_iter([Node::Class(method.class.clone())]);
    let types = method.locals.iter().map(|local| &local.ty).chain(&method.returns);
    uses.extend(types.filter_map(class_in));
    walk(method.body.as_deref().unwrap_or_default(), &mut |stmt| {
        add_statement(program, stmt, &mut hasher, &mut uses);
        for expr in stmt.expressions() {
            expr.walk(&mut |expr| {
                hasher.add(&expr.ty);
                uses.extend(class_in(&expr.ty));
                match &expr.kind {
                    ExprKind::Literal(literal) => _ = hasher.add(literal),
                    ExprKind::Read(place) => add_place(program, place, &mut hasher, &mut uses),
                    ExprKind::InstanceOf(_, ty) => add_type(ty, &mut hasher, &mut uses),
                    _ => {}
                }
            });
        }
    });
    let first = method.source.first_line;
    let footprint = Footprint {
        meaning: hasher.finish(),
        layout: Hasher::default().add((&method.source, method.at)).finish(),
        lines: Some(first..=first + method.source.text.lines().count() as u32),
    };
    Part { footprint, uses }
}

fn add_statement(program: &Program, stmt: &Stmt, hasher: &mut Hasher, uses: &mut FxHashSet<Node>) {
    match &stmt.kind {
        StmtKind::Call { method, dispatch, .. } => {
            let overriders = match dispatch {
                Dispatch::Direct => &[],
                Dispatch::Virtual => program.overriders(*method),
            };
            hasher.add((dispatch, &program.method(*method).class, program.signature(*method)));
            uses.extend(overriders.iter().chain([method]).copied().map(Node::Method));
        }
        StmtKind::Assign { place, .. } => add_place(program, place, hasher, uses),
        StmtKind::Check(Check::Cast(_, ty)) | StmtKind::NewArray { ty, .. } => {
            add_type(ty, hasher, uses);
        }
        StmtKind::NewObject { class, .. } => add_type(&Type::Class(class.clone()), hasher, uses),
        StmtKind::Try { catches, .. } => {
            for class in catches.iter().flat_map(|catch| &catch.classes) {
                add_type(&Type::Class(class.clone()), hasher, uses);
            }
        }
        StmtKind::Library { function, .. } => _ = hasher.add(function),
        StmtKind::Unseen { code, .. } => {
            match &code.kind {
                UnseenKind::Closure { form, methods, words } => {
                    let names: Vec<_> =
                        methods.iter().map(|id| &program.method(*id).name).collect();
                    hasher.add((form, names, words, &code.detail))
                }
                _ => hasher.add(code),
            };
            uses.extend(code.closure_methods().iter().copied().map(Node::Method));
        }
        StmtKind::Unsupported { construct } => _ = hasher.add(construct),
        StmtKind::Check(_)
        | StmtKind::If { .. }
        | StmtKind::Switch { .. }
        | StmtKind::Loop(_)
        | StmtKind::Labelled { .. }
        | StmtKind::Break(_)
        | StmtKind::Return(_)
        | StmtKind::Throw(_) => {}
    }
}

fn add_place(program: &Program, place: &Place, hasher: &mut Hasher, uses: &mut FxHashSet<Node>) {
    match place {
        Place::Local(id) => _ = hasher.add(id),
        Place::Static(id) | Place::Field(_, id) => {
            let field = program.field(*id);
            hasher.add(field);
            uses.insert(Node::Class(field.class.clone()));
        }
        Place::Element { .. } => {}
    }
}

fn add_type(ty: &Type, hasher: &mut Hasher, uses: &mut FxHashSet<Node>) {
    hasher.add(ty);
    uses.extend(class_in(ty));
}

fn class_in(ty: &Type) -> Option<Node> {
    match ty {
        Type::Class(name) => Some(Node::Class(name.clone())),
        Type::Array(element) => class_in(element),
        _ => None,
    }
}

impl Footprint {
    /// Sums, since the order in which parts are met means nothing.
    pub fn include(&mut self, other: &Footprint) {
        self.meaning = self.meaning.wrapping_add(other.meaning);
        self.layout = self.layout.wrapping_add(other.layout);
        self.lines = match (self.lines.take(), other.lines.clone()) {
            (Some(a), Some(b)) => Some(*a.start().min(b.start())..=*a.end().max(b.end())),
            (a, b) => a.or(b),
        };
    }

    /// Whether a text holds a number that could be one of the code's lines.
    pub fn may_be_cited_in(&self, text: &str) -> bool {
        let mut numbers = text.split(|c: char| !c.is_ascii_digit()).filter_map(|n| n.parse().ok());
        numbers.any(|number| self.lines.as_ref().is_some_and(|lines| lines.contains(&number)))
    }
}
