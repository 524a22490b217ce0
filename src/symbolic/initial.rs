//! The heap when the entry starts: inputs, and the constants that initialisation leaves.

use rustc_hash::FxHashMap;

use super::Assumption;
use super::context::{ARRAY_LENGTH, Baselines, Context, LAST_INPUT, NULL, Side, THIS};
use super::heap::{Cell, Location};
use crate::interpreter::Datum;
use crate::ir::{Comparison, Field, FieldId, FieldRole, Literal, MethodKind, Type, arith};
use crate::term::{Range, Term, real};

/// The *tables* that have been read so far: the arrays that initialisation fills and nothing
/// changes.
#[derive(Default)]
pub(super) struct Tables {
    ids: FxHashMap<String, i64>,
    elements: FxHashMap<(Side, i64), Vec<Term>>,
}

impl Context<'_> {
    /// Whether a field keeps what initialisation gave it. Objects other than `this` may still be
    /// under construction.
    pub(super) fn is_fixed(&self, at: Location, field: FieldId) -> bool {
        self.baselines.is_some()
            && matches!(self.known_value(at.object), Some(NULL | THIS))
            && self.declarations().field(field).role != FieldRole::Input
    }

    /// Whether a reference may be a constant array, or a row of one.
    pub(super) fn may_be_table(&self, reference: Term) -> bool {
        (LAST_INPUT + 1..=2 * LAST_INPUT).contains(&self.terms[reference].range.hi)
    }

    /// Each row of a table has an id of its own, though two rows may be one array.
    pub(super) fn may_be_shared_row(&self, reference: Term) -> bool {
        let is_table = |field: &Field| field.role == FieldRole::Constant && has_rows(field);
        self.may_be_table(reference)
            && self.declarations().fields().any(|(_, field)| is_table(field))
    }

    pub(super) fn read_initial(&mut self, side: Side, at: Location) -> Term {
        let ty = self.cell_type(at.cell);
        let constant = self.known_value(at.object).map(|id| (side, id));
        let elements = constant.and_then(|key| self.tables.elements.get(&key)).cloned();
        let known = match (at.cell, elements) {
            (Cell::Length, Some(elements)) => Some(self.terms.int(elements.len() as i64)),
            (Cell::Elements(_), Some(elements)) => self.choose_by_index(&elements, at.index),
            (Cell::Field(field), _) => self.initial_constant(side, at, field),
            _ => None,
        };
        if let Some(value) = known {
            return value;
        }
        let symbol = match at.cell {
            Cell::Length => self.length_symbol(ARRAY_LENGTH),
            cell => {
                self.input_symbol(&cell.key(), self.cell_name(cell), &ty, self.number_sort(cell))
            }
        };
        let arity = if matches!(at.cell, Cell::Elements(_)) { 2 } else { 1 };
        let value = self.input(symbol, &[at.object, at.index][..arity], &ty);
        if let Cell::Field(field) = at.cell {
            self.note_initialised(side, at, field, value);
            return self.table_or(side, at, field, value).unwrap_or(value);
        }
        value
    }

    /// A field that holds a constant array in `this` holds that very array in an object that turns
    /// out to be `this`, or a clone of it. In any other object it holds `input`.
    fn table_or(&mut self, side: Side, at: Location, id: FieldId, input: Term) -> Option<Term> {
        let (program, field) = (self.declarations(), self.declarations().field(id));
        let entry = program.method(self.entry);
        let is_table = field.role == FieldRole::Constant && field.ty.element().is_some();
        if !is_table || field.is_static || entry.kind != MethodKind::Instance {
            return None;
        }
        let own = Location { object: self.terms.int(THIS), ..at };
        let table = self.initial_constant(side, own, id)?;
        let mut is_shared = self.terms.equal(at.object, own.object);
        let cloneable = Type::class("java.lang.Cloneable");
        if program.is_subtype(&Type::Class(entry.class.clone()), &cloneable) != Some(false) {
            let is_clone = self.opaque("clone of this", "is_clone", Range::new(0, 1), &[at.object]);
            let is_clone = self.typed(is_clone, &Type::Boolean);
            is_shared = self.terms.or(is_shared, is_clone);
        }
        Some(self.terms.ite(is_shared, table, input))
    }

    /// The last element stands also for an index out of range, which a check has ruled out.
    pub(super) fn choose_by_index(&mut self, elements: &[Term], index: Term) -> Option<Term> {
        let (&last, others) = elements.split_last()?;
        Some(others.iter().enumerate().rev().fold(last, |later, (n, &element)| {
            let is_here = self.terms.compare_with(Comparison::Eq, index, n as i64);
            self.terms.ite(is_here, element, later)
        }))
    }

    fn initial_constant(&mut self, side: Side, at: Location, id: FieldId) -> Option<Term> {
        let (program, field) = (self.declarations(), self.declarations().field(id));
        let entry = program.method(self.entry);
        if entry.kind == MethodKind::StaticInitializer
            && field.is_static
            && entry.class == field.class
            && (field.role != FieldRole::Input || !program.inherits_initialiser(&field.class))
        {
            return Some(self.terms.constant(self.number_sort(at.cell), 0));
        }
        let constants = program.class(&field.class)?.enum_constants.as_deref().unwrap_or_default();
        if let Some(ordinal) = constants.iter().position(|&constant| constant == id) {
            let first = self.enum_ids(&field.ty)?.lo;
            return self.baselines.map(|_| self.terms.int(first + ordinal as i64));
        }
        let baselines = self.baselines.filter(|_| self.is_fixed(at, id))?;
        let datum = baselines.values[side as usize].value(id)?;
        self.trust_initialisation(field, baselines);
        if matches!(datum, Datum::Array(_)) {
            if field.role == FieldRole::FixedReference {
                return None;
            }
            // A table has one id on both sides. So if its elements differ, an event or a read
            // through a variable reference would not show it; nor do the values say which rows are
            // one array. The flag makes a proof cover the changed initialiser too.
            let [original, mutant] = baselines.values;
            self.reads_unknown_constant |=
                baselines.may_differ && (has_rows(field) || !original.agrees_with(mutant, id));
        }
        self.constant(side, &datum, &field.ty, format!("{id:?}"))
    }

    /// A field that initialisation sets, but whose value is taken as an input after all.
    fn note_initialised(&mut self, side: Side, at: Location, id: FieldId, value: Term) {
        let field = self.declarations().field(id);
        self.reads_unknown_constant |= field.role != FieldRole::Input;
        let Some(baselines) = self.baselines.filter(|_| self.is_fixed(at, id)) else { return };
        let Some(datum) = baselines.values[0].value(id).filter(|_| !baselines.may_differ) else {
            return;
        };
        self.trust_initialisation(field, baselines);
        if field.ty.is_reference() && datum != Datum::Null {
            self.facts.push(self.terms.compare_with(Comparison::Ne, value, NULL));
        }
        if let (Datum::Array(elements), None) = (datum, self.limits) {
            let location = self.location(Cell::Length, value);
            let length = self.read_initial(side, location);
            let fact = self.terms.compare_with(Comparison::Eq, length, elements.len() as i64);
            self.facts.push(fact);
        }
    }

    /// Records the assumptions under which a field holds what initialisation gave it.
    fn trust_initialisation(&mut self, field: &Field, baselines: Baselines) {
        if !field.is_static {
            self.assumptions
                .extend(Assumption::not_deserialised(self.declarations(), &field.class));
        } else if !baselines.values[0].is_harmless(&field.class) {
            let class = Type::Class(field.class.clone()).to_string();
            self.assumptions.insert(Assumption::Initialised { class });
        }
    }

    /// `path` names an array, so that both sides give it one id.
    fn constant(&mut self, side: Side, datum: &Datum, ty: &Type, path: String) -> Option<Term> {
        let sort = real::number_sort_of(ty);
        let number = match datum {
            Datum::Null => NULL,
            Datum::Text(units) if ty.is_string() => return Some(self.string(units, false)),
            Datum::Boolean(value) if ty.is_primitive() => (*value).into(),
            Datum::Integer(value) if ty.is_primitive() => *value,
            Datum::Real(value) if ty.is_primitive() => {
                real::encode(&arith::convert(&Literal::Double(*value), ty))?
            }
            Datum::Enum { class, ordinal } => {
                self.enum_ids(&Type::Class(class.clone()))?.lo + *ordinal as i64
            }
            Datum::Array(elements) => {
                let elements = elements.iter().enumerate().map(|(n, element)| {
                    self.constant(side, element, ty.element()?, format!("{path}[{n}]"))
                });
                let elements = elements.collect::<Option<Vec<Term>>>()?;
                let next = LAST_INPUT + 1 + self.tables.ids.len() as i64;
                let id = *self.tables.ids.entry(path).or_insert(next);
                self.tables.elements.insert((side, id), elements);
                id
            }
            _ => return None,
        };
        Some(self.terms.constant(sort, number))
    }
}

fn has_rows(field: &Field) -> bool {
    field.ty.element().is_some_and(|element| element.element().is_some())
}
