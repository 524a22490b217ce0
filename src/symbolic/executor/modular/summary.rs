//! Mod sets: what code that is not followed may write, from its text alone.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::library::{Effect, Function};
use crate::ir::{
    Dispatch, Expr, MethodId, MethodKind, Openness, Place, Program, Stmt, StmtKind, Type, walk,
};
use crate::symbolic::executor::library::runs_no_code;
use crate::symbolic::heap::Cell;

/// A callee is followed if it has at most this many statements, with those that it follows itself.
const SMALL: usize = 60;
/// Code that leads to more methods than this may do anything.
const MOST_CALLEES: usize = 48;

/// The summaries of one program's methods.
pub struct Summaries<'p> {
    program: &'p Program,
    trust: Trust,
    has_lacked_trust: std::cell::Cell<bool>,
    overrides_fill_in: OnceCell<bool>,
    /// `None` for a method that is not followed.
    sizes: RefCell<FxHashMap<MethodId, Option<usize>>>,
}

/// Whether a call runs the given code, where a class outside the given files could override it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Trust {
    Nothing,
    PublicMethods,
}

/// What some code may write.
#[derive(Default)]
pub(super) struct Effects {
    pub cells: BTreeSet<Cell>,
    /// It may also do whatever unseen code can.
    pub is_unbounded: bool,
    /// The methods that were taken not to be overridden.
    pub trusted: BTreeSet<MethodId>,
}

impl<'p> Summaries<'p> {
    pub fn new(program: &'p Program, trust: Trust) -> Self {
        let (has_lacked_trust, overrides_fill_in, sizes) = Default::default();
        Summaries { program, trust, has_lacked_trust, overrides_fill_in, sizes }
    }

    pub fn trust(&self) -> Trust {
        self.trust
    }

    /// Whether more would have been known of some call if public methods were trusted.
    pub fn has_lacked_trust(&self) -> bool {
        self.has_lacked_trust.get()
    }

    /// Whether a call is known to run this very method's code.
    pub fn knows_target(&self, method: MethodId, dispatch: Dispatch) -> bool {
        let callee = self.program.method(method);
        if dispatch != Dispatch::Direct || callee.body.is_none() {
            return false;
        }
        match (callee.openness, self.trust) {
            (Openness::Closed, _) | (Openness::Trusted, Trust::PublicMethods) => true,
            (Openness::Trusted, Trust::Nothing) => {
                self.has_lacked_trust.set(true);
                false
            }
            (Openness::Hook, _) => false,
        }
    }

    /// Whether such a call is run statement by statement. That depends on the callee alone.
    pub fn follows(&self, method: MethodId, dispatch: Dispatch) -> bool {
        self.knows_target(method, dispatch) && self.is_small(method)
    }

    /// A small method is no constructor, and every chain of followed calls from it is short.
    pub fn is_small(&self, method: MethodId) -> bool {
        if let Some(size) = self.sizes.borrow().get(&method) {
            return size.is_some();
        }
        let size = self.size(method);
        self.sizes.borrow_mut().insert(method, size);
        size.is_some()
    }

    /// The statements of a method and of all that it calls, once for each call. Recursion makes
    /// them too many.
    fn size(&self, method: MethodId) -> Option<usize> {
        if self.program.method(method).kind == MethodKind::Constructor {
            return None;
        }
        let (mut pending, mut size) = (vec![method], 0);
        while let Some(id) = pending.pop().filter(|_| size <= SMALL) {
            walk(self.program.method(id).body.as_deref()?, &mut |stmt| {
                size += 1;
                match stmt.kind {
                    StmtKind::Call { method, dispatch, .. }
                        if self.knows_target(method, dispatch)
                            && self.program.method(method).kind != MethodKind::Constructor =>
                    {
                        pending.push(method);
                    }
                    StmtKind::Unsupported { .. } => size += SMALL,
                    _ => {}
                }
            });
        }
        (size <= SMALL).then_some(size)
    }

    pub(super) fn effects(&self, block: &[Stmt]) -> Effects {
        self.effects_of(&[block])
    }

    pub(super) fn effects_of(&self, blocks: &[&[Stmt]]) -> Effects {
        let (mut effects, mut pending) = (Effects::default(), Vec::new());
        blocks.iter().for_each(|block| self.add(block, &mut effects, &mut pending));
        let mut seen = FxHashSet::default();
        while let Some(id) = pending.pop().filter(|_| !effects.is_unbounded) {
            if seen.insert(id) {
                let callee = self.program.method(id);
                effects.is_unbounded = seen.len() > MOST_CALLEES;
                effects.trusted.extend((callee.openness == Openness::Trusted).then_some(id));
                self.add(callee.body.as_deref().unwrap_or_default(), &mut effects, &mut pending);
            }
        }
        if effects.is_unbounded {
            effects = Effects { is_unbounded: true, ..Effects::default() };
            blocks.iter().for_each(|block| self.add_final_fields(block, &mut effects));
        }
        effects
    }

    fn add(&self, block: &[Stmt], effects: &mut Effects, callees: &mut Vec<MethodId>) {
        walk(block, &mut |stmt| match &stmt.kind {
            StmtKind::Assign { place: Place::Element { array, .. }, .. } => {
                effects.cells.insert(Cell::elements_of(&array.ty));
            }
            StmtKind::Assign { place, .. } => effects.cells.extend(place.field().map(Cell::Field)),
            StmtKind::NewArray { ty, lengths, .. } if lengths.len() > 1 => {
                effects.cells.insert(Cell::elements_of(ty));
            }
            &StmtKind::Call { method, dispatch, .. } if self.knows_target(method, dispatch) => {
                callees.push(method);
            }
            StmtKind::Library { function, .. } if self.calls_back(function) => {
                effects.is_unbounded = true;
            }
            StmtKind::Library { function, args, .. } => match library_writes(function, args) {
                Some(cells) => effects.cells.extend(cells),
                None => effects.is_unbounded = true,
            },
            StmtKind::Call { .. } | StmtKind::Unseen { .. } | StmtKind::Unsupported { .. } => {
                effects.is_unbounded = true;
            }
            StmtKind::Check(_)
            | StmtKind::If { .. }
            | StmtKind::Switch { .. }
            | StmtKind::Loop(_)
            | StmtKind::Labelled { .. }
            | StmtKind::Break(_)
            | StmtKind::Return(_)
            | StmtKind::Throw(_)
            | StmtKind::Try { .. }
            | StmtKind::NewArray { .. }
            | StmtKind::NewObject { .. } => {}
        });
    }

    /// A constructor of `Throwable` calls `fillInStackTrace`, which given code may override.
    fn calls_back(&self, function: &Function) -> bool {
        let is_overridden = || self.program.has_method_named("fillInStackTrace");
        function.name == "<init>"
            && function.has_receiver
            && *self.overrides_fill_in.get_or_init(is_overridden)
    }

    /// Unseen code leaves final fields alone, but initialisers and constructors do not.
    fn add_final_fields(&self, block: &[Stmt], effects: &mut Effects) {
        walk(block, &mut |stmt| {
            let fields = match &stmt.kind {
                StmtKind::Assign { place, .. } => Vec::from_iter(place.field()),
                &StmtKind::Call { method, .. } => match self.program.method(method) {
                    callee if callee.kind == MethodKind::Constructor => {
                        self.program.instance_fields(&callee.class)
                    }
                    _ => return,
                },
                _ => return,
            };
            let finals = fields.into_iter().filter(|&field| self.program.field(field).is_final);
            effects.cells.extend(finals.map(Cell::Field));
        });
    }
}

/// The cells that a JDK function may write. `None` if it may run other code.
fn library_writes(function: &Function, args: &[Expr]) -> Option<Vec<Cell>> {
    let only_moves_references =
        matches!(function.name, "arraycopy" | "copyOf" | "copyOfRange" | "clone" | "fill");
    let is_harmless =
        |ty: &Type| runs_no_code(ty) || only_moves_references && ty.element().is_some();
    let mut cells = match function.effect {
        Effect::InitThrowable => return Some(vec![Cell::Message, Cell::Cause, Cell::Detail]),
        _ if !args.iter().all(|arg| is_harmless(&arg.ty)) => return None,
        Effect::Total | Effect::MayThrow | Effect::ReadsBuilder | Effect::AssertionStatus => vec![],
        Effect::Prints | Effect::Exits => vec![],
        Effect::NewBuilder | Effect::WritesBuilder | Effect::Heap => {
            vec![Cell::Text, Cell::Detail]
        }
        _ => return None,
    };
    let arrays = args.iter().filter(|arg| arg.ty.element().is_some());
    cells.extend(arrays.map(|array| Cell::elements_of(&array.ty)));
    Some(cells)
}
