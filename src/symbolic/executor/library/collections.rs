//! Lists, sets and maps that the program has made itself, and whose class is therefore known.
//!
//! A list has a size, and elements as an array has. A set or a map has a size, and a term that
//! lists all that was put in it. Every other method is an event, which sees all of this.

use super::key_of;
use crate::ir::library::{self, Capacity, Collection, Function};
use crate::ir::{
    BinaryOp, ClassName, Comparison, ExprKind, FieldId, FieldRole, OBJECT, Place, Program, Stmt,
    StmtKind, Type, UnseenKind,
};
use crate::symbolic::Assumption;
use crate::symbolic::context::{NULL, TOKENS};
use crate::symbolic::executor::calls::Returned;
use crate::symbolic::executor::{Executor, State};
use crate::symbolic::heap::{Cell, Location};
use crate::term::{Meaning, Op, Sort, Term};

const ITERATOR: &str = "java.util.ArrayList$Itr";
/// How many entries and choices a search for a key looks through.
const MOST_STEPS: u32 = 48;

impl Executor<'_, '_> {
    pub(super) fn on_collection(
        &mut self,
        function: &Function,
        operation: Collection,
        args: &[Term],
        types: &[Type],
        mut state: State,
    ) -> Returned {
        if operation == Collection::New {
            return self.new_collection(function, args.first().copied(), state);
        }
        let (this, zero) = (args[0], self.cx.terms.int(0));
        let size = self.attribute(Cell::Size, this, &state);
        let result = match operation {
            Collection::New | Collection::Size => size,
            Collection::IsEmpty => self.cx.terms.equal(size, zero),
            Collection::Clear => {
                self.set_attribute(Cell::Size, this, zero, &mut state);
                self.count_up(Cell::Version, this, &mut state);
                let old = self.attribute(Cell::Entries, this, &state);
                self.empty_entries("cleared", this, &[old], &mut state);
                return Some((None, state));
            }
            Collection::Append => {
                self.set_element(this, size, args[1], &mut state);
                self.count_up(Cell::Size, this, &mut state);
                self.count_up(Cell::Version, this, &mut state);
                self.cx.terms.bool(true)
            }
            Collection::Get | Collection::Set => {
                let (fits, site) = (self.is_index(args[1], size), key_of(function));
                let exception = "java.lang.IndexOutOfBoundsException";
                state = self.require(fits, exception, &site, &[args[1], size], state)?;
                let old = self.cx.read(state.heap, element(this, args[1]));
                args.get(2)
                    .into_iter()
                    .for_each(|&new| self.set_element(this, args[1], new, &mut state));
                old
            }
            Collection::Iterate => {
                let version = self.attribute(Cell::Version, this, &state);
                let iterator = self.new_object(&mut state, ITERATOR);
                state.heap = self.cx.release(state.heap, this);
                for (cell, value) in
                    [(Cell::Owner, this), (Cell::Cursor, zero), (Cell::Version, version)]
                {
                    self.set_attribute(cell, iterator, value, &mut state);
                }
                iterator
            }
            Collection::HasNext | Collection::Next => {
                return self.on_iterator(operation, this, state);
            }
            Collection::AddKey | Collection::HasKey | Collection::Put | Collection::Lookup => {
                self.on_key(operation, args, &types[1], &mut state)
            }
        };
        Some((Some(result), state))
    }

    fn new_collection(
        &mut self,
        function: &Function,
        capacity: Option<Term>,
        mut state: State,
    ) -> Returned {
        if let (Some(capacity), [exception]) = (capacity, function.contract.throws) {
            let is_size = self.cx.terms.compare_with(Comparison::Ge, capacity, 0);
            state = self.require(is_size, exception, function.class, &[capacity], state)?;
        }
        let (made, zero) = (self.new_object(&mut state, function.class), self.cx.terms.int(0));
        self.set_attribute(Cell::Size, made, zero, &mut state);
        self.set_attribute(Cell::Version, made, zero, &mut state);
        let telling = capacity.filter(|_| function.contract.capacity != Some(Capacity::Hidden));
        self.empty_entries("new", made, telling.as_slice(), &mut state);
        Some((Some(made), state))
    }

    fn empty_entries(&mut self, how: &str, owner: Term, history: &[Term], state: &mut State) {
        let key = format!("{how} entries");
        let entries = self.cx.function(Meaning::NoEntries, &key, "entries", TOKENS, history);
        self.set_attribute(Cell::Entries, owner, entries, state);
    }

    fn count_up(&mut self, cell: Cell, object: Term, state: &mut State) {
        let old = self.attribute(cell, object, state);
        let new = self.cx.terms.scale(old, 1, 1);
        self.set_attribute(cell, object, new, state);
    }

    fn set_element(&mut self, list: Term, index: Term, value: Term, state: &mut State) {
        let heap = self.cx.release(state.heap, value);
        state.heap = self.cx.write(heap, element(list, index), value);
    }

    fn on_iterator(&mut self, operation: Collection, iterator: Term, mut state: State) -> Returned {
        let [list, cursor, expected] = [Cell::Owner, Cell::Cursor, Cell::Version]
            .map(|it| self.attribute(it, iterator, &state));
        let [size, version] =
            [Cell::Size, Cell::Version].map(|it| self.attribute(it, list, &state));
        if operation == Collection::HasNext {
            return Some((Some(self.cx.terms.differ(cursor, size)), state));
        }
        let is_current = self.cx.terms.equal(version, expected);
        state =
            self.require(is_current, "java.util.ConcurrentModificationException", "", &[], state)?;
        let has_next = self.cx.terms.compare(Comparison::Lt, cursor, size);
        state = self.require(has_next, "java.util.NoSuchElementException", "", &[], state)?;
        self.count_up(Cell::Cursor, iterator, &mut state);
        Some((Some(self.cx.read(state.heap, element(list, cursor))), state))
    }

    /// A string, a box or a constant of a given enum, whose `equals` and `hashCode` are known.
    pub(super) fn is_plain_key(&mut self, ty: &Type) -> bool {
        ty.is_value() || self.cx.enum_ids(ty).is_some()
    }

    fn on_key(
        &mut self,
        operation: Collection,
        args: &[Term],
        ty: &Type,
        state: &mut State,
    ) -> Term {
        let (this, key) = (args[0], args[1]);
        let entries = self.attribute(Cell::Entries, this, state);
        let [has_key, old] = self.find(entries, key, ty, &mut MOST_STEPS.clone());
        let is_new = self.cx.terms.not(has_key);
        if matches!(operation, Collection::AddKey | Collection::Put) {
            let value = args.get(2).copied().unwrap_or(self.cx.terms.int(NULL));
            state.heap = self.cx.release(state.heap, value);
            let (meaning, name) = (Meaning::Entry(ty.clone()), format!("entry {ty:?}"));
            let entries =
                self.cx.function(meaning, &name, "entries", TOKENS, &[entries, key, value]);
            self.set_attribute(Cell::Entries, this, entries, state);
            let (size, more) =
                (self.attribute(Cell::Size, this, state), self.cx.terms.as_number(is_new));
            let size = self.cx.terms.binary(BinaryOp::Add, size, more);
            self.set_attribute(Cell::Size, this, size, state);
        }
        match operation {
            Collection::AddKey => is_new,
            Collection::HasKey => has_key,
            _ => old,
        }
    }

    /// Whether some entries have a key, and its value or else null.
    fn find(&mut self, entries: Term, key: Term, ty: &Type, steps: &mut u32) -> [Term; 2] {
        let (node, null) = (self.cx.terms[entries].args.clone(), self.cx.terms.int(NULL));
        *steps = steps.saturating_sub(1);
        let meaning = match self.cx.terms[entries].op {
            Op::Ite if *steps > 0 => {
                let [then, otherwise] = [node[1], node[2]].map(|it| self.find(it, key, ty, steps));
                return [0, 1].map(|part| self.cx.terms.ite(node[0], then[part], otherwise[part]));
            }
            Op::Apply(symbol) if *steps > 0 => Some(self.cx.terms.symbol(symbol).meaning.clone()),
            _ => None,
        };
        match meaning {
            Some(Meaning::NoEntries) => [self.cx.terms.bool(false), null],
            Some(Meaning::Entry(own)) => {
                let is_it = match own == *ty {
                    true => self.values_equal(key, node[1], ty),
                    false => {
                        let nulls = [key, node[1]].map(|it| self.cx.terms.equal(it, null));
                        self.cx.terms.all(nulls)
                    }
                };
                let [has_key, value] = self.find(node[0], key, ty, steps);
                [self.cx.terms.or(is_it, has_key), self.cx.terms.ite(is_it, node[2], value)]
            }
            _ => {
                let has_key =
                    self.predicate("has key", "the keys of a set or a map", &[entries, key]);
                let value =
                    self.outside("value of key", "value", Sort::Int.range(), &[entries, key]);
                [has_key, self.cx.terms.ite(has_key, value, null)]
            }
        }
    }

    /// The class of an object that the run has made, or has read from a field with one class.
    pub(super) fn exact_class(&mut self, object: Term, state: &State) -> Option<ClassName> {
        let class = self.attribute(Cell::Class, object, state);
        if let Some(Type::Class(name)) =
            self.cx.terms.value(class).and_then(|id| self.cx.class_with_id(id))
        {
            return Some(name.clone());
        }
        let field = self.cx.value_classes.get(&object)?;
        let class = self.cx.field_classes.get(field)?.clone()?;
        let (field, serializable) =
            (self.program.field(*field), Type::class("java.io.Serializable"));
        let owner = Type::Class(field.class.clone());
        if !field.is_static && self.program.is_subtype(&owner, &serializable) != Some(false) {
            self.cx.assumptions.insert(Assumption::NotDeserialised { class: owner.to_string() });
        }
        Some(class)
    }

    /// Remembers which field a value was read from, if that tells its class.
    pub(in crate::symbolic::executor) fn note_class(&mut self, field: FieldId, value: Term) {
        let is_of_the_jdk = matches!(&self.program.field(field).ty, Type::Class(name) if library::is_of_the_jdk(name));
        if !is_of_the_jdk {
            return;
        }
        let programs = self.cx.programs;
        let class = self.cx.field_classes.entry(field).or_insert_with(|| {
            let [ours, theirs] = programs.map(|program| only_class_in(program, field));
            ours.filter(|class| Some(class) == theirs.as_ref())
        });
        // Only for a symbol: on another path, a constant id or a choice could be another object.
        if class.is_some() && matches!(self.cx.terms[value].op, Op::Apply(_)) {
            self.cx.value_classes.insert(value, field);
        }
    }
}

fn element(list: Term, index: Term) -> Location {
    let cell = Cell::elements_of(&Type::Array(Type::class(OBJECT).into()));
    Location { cell, object: list, index }
}

/// The class of what a field holds, if all that writes it is `field = new Class(...)`.
fn only_class_in(program: &Program, id: FieldId) -> Option<ClassName> {
    let field = program.declares_field(id).then(|| program.field(id))?;
    let is_set_once = field.is_final || field.is_private && !field.has_hidden_uses;
    if !is_set_once || field.role == FieldRole::Input || field.is_injected {
        return None;
    }
    let methods = program.class(&field.class)?.methods.iter().copied().chain(program.changed());
    let mut blocks: Vec<&[Stmt]> =
        methods.filter_map(|id| program.method(id).body.as_deref()).collect();
    let mut classes = Vec::new();
    while let Some(block) = blocks.pop() {
        for (at, stmt) in block.iter().enumerate() {
            blocks.extend(stmt.blocks().into_iter().map(Vec::as_slice));
            match &stmt.kind {
                StmtKind::Assign { place, value, .. } if place.field() == Some(id) => {
                    let StmtKind::Unseen { target, code, args } = &block[..at].last()?.kind else {
                        return None;
                    };
                    let UnseenKind::New(class) = &code.kind else { return None };
                    // A constructor with no row may change what the methods do, as one of
                    // `LinkedHashMap` makes `get` reorder the entries.
                    let types = Vec::from_iter(args.iter().map(|arg| &arg.ty));
                    library::contract_of(program, code, &types)?;
                    (value.kind == ExprKind::Read(Place::Local((*target)?)))
                        .then(|| classes.push(class))?;
                }
                StmtKind::Unsupported { .. } => return None,
                _ => {}
            }
        }
    }
    classes.dedup();
    if let [only] = classes[..] { Some(only.clone()) } else { None }
}
