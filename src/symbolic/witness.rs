//! A solver's solution as the input of a call.

use rustc_hash::FxHashMap;

use super::context::{
    ARRAY_LENGTH, Context, NULL, STRING_CHAR, STRING_LENGTH, Side, THIS, UNBOXED,
};
use super::heap::Cell;
use crate::interpreter::{Datum, Input, Root, is_builder};
use crate::ir::{FieldId, FieldRole, Literal, MethodKind, Type};
use crate::term::{Evaluator, Valuation, real};

/// No witness holds more values than this.
const MOST_VALUES: usize = 1 << 16;
/// Objects that refer to each other in a cycle are cut off this deep.
const DEEPEST: u32 = 6;

struct Reader<'a, 'p> {
    cx: &'a mut Context<'p>,
    valuation: &'a Valuation,
    /// The argument or field that first held each array or object.
    roots: FxHashMap<(i64, Type), Root>,
    budget: usize,
}

impl Context<'_> {
    /// `None` if it would be too large to run.
    pub fn input_from(&mut self, valuation: &Valuation) -> Option<Input> {
        let (program, mut evaluator) =
            (self.declarations(), Evaluator::new(&self.terms, valuation));
        let values: Vec<i64> = self.parameters.iter().map(|&term| evaluator.value(term)).collect();
        let method = self.program(Side::Original).method(self.entry);
        let mut reader =
            Reader { cx: self, valuation, roots: FxHashMap::default(), budget: MOST_VALUES };
        let mut fields: Vec<(FieldId, i64)> = Vec::new();
        if method.kind == MethodKind::Instance {
            reader.roots.insert((THIS, Type::Class(method.class.clone())), Root::This);
            fields.extend(program.instance_fields(&method.class).into_iter().map(|id| (id, THIS)));
        }
        let statics = reader.cx.heaps.fields_read().filter(|&id| program.field(id).is_static);
        fields.extend(statics.map(|id| (id, NULL)));
        let mut input = Input::default();
        let arguments = method.arguments();
        for (n, (local, &value)) in
            arguments.iter().zip(&values[values.len() - arguments.len()..]).enumerate()
        {
            input.args.push(reader.root(Root::Arg(n), value, &local.ty)?);
        }
        for (id, object) in fields {
            if let Some(value) = reader.field(id, object) {
                input
                    .fields
                    .push((id, reader.root(Root::Field(id), value, &program.field(id).ty)?));
            }
        }
        Some(input)
    }
}

impl Reader<'_, '_> {
    fn root(&mut self, root: Root, value: i64, ty: &Type) -> Option<Datum> {
        let datum = self.datum(value, ty, 0)?;
        if matches!(datum, Datum::Array(_) | Datum::Object { .. }) {
            self.roots.insert((value, ty.clone()), root);
        }
        Some(datum)
    }

    /// `None` for a field that keeps its initial value, or that neither program reads.
    fn field(&self, id: FieldId, object: i64) -> Option<i64> {
        let key = Cell::Field(id).key();
        let is_settable = match self.cx.declarations().field(id).role {
            FieldRole::Input => true,
            FieldRole::FixedReference | FieldRole::Constant => false,
        };
        (is_settable && self.cx.terms.declared(&key).is_some())
            .then(|| self.lookup(&key, &[object]))
    }

    fn lookup(&self, key: &str, args: &[i64]) -> i64 {
        self.cx.terms.declared(key).map_or(0, |symbol| {
            let default = self.cx.terms.symbol(symbol).range.nearest_zero();
            self.valuation.get(symbol, args).unwrap_or(default)
        })
    }

    fn datum(&mut self, value: i64, ty: &Type, depth: u32) -> Option<Datum> {
        self.budget = self.budget.checked_sub(1)?;
        if let Some(&root) = self.roots.get(&(value, ty.clone())) {
            return Some(Datum::Alias(root));
        }
        Some(match ty {
            _ if ty.is_primitive() => primitive(value, ty),
            _ if value == NULL || depth == DEEPEST => Datum::Null,
            _ if ty.is_string() => Datum::Text(self.text(value)?),
            Type::Array(element) => {
                let (length, key) =
                    (self.lookup(ARRAY_LENGTH, &[value]), Cell::elements_of(ty).key());
                let elements = (0..length)
                    .map(|n| self.datum(self.lookup(&key, &[value, n]), element, depth + 1));
                Datum::Array(elements.collect::<Option<_>>()?)
            }
            Type::Class(class) => match (ty.unboxed(), self.cx.enum_ids(ty)) {
                (Some(inner), _) => {
                    primitive(self.lookup(&format!("{UNBOXED} {inner}"), &[value]), &inner)
                }
                (_, Some(ids)) => {
                    let ordinal = if ids.contains(value) { (value - ids.lo) as usize } else { 0 };
                    Datum::Enum { class: class.clone(), ordinal }
                }
                _ => self.object(value, ty, depth)?,
            },
            _ => Datum::Null,
        })
    }

    fn text(&mut self, string: i64) -> Option<Vec<u16>> {
        if let Some(constant) = self.cx.string_with_id(string) {
            return Some(constant.to_vec());
        }
        let length = self.lookup(STRING_LENGTH, &[string]);
        self.budget = self.budget.checked_sub(length as usize)?;
        let known = self.cx.terms.declared(STRING_CHAR);
        let unit = |n| known.and_then(|symbol| self.valuation.get(symbol, &[string, n]));
        Some((0..length).map(|n| unit(n).map_or(b'a'.into(), |unit| unit as u16)).collect())
    }

    /// The narrowest of the types that the object passes a test for, if a test can make one of it.
    fn narrower_type(&mut self, object: i64, declared: &Type) -> Option<Type> {
        let program = self.cx.declarations();
        let is_within = |sub: &Type, sup: &Type| program.is_subtype(sub, sup) == Some(true);
        if object == THIS {
            let own = self.roots.keys().find(|(id, _)| *id == THIS).map(|(_, own)| own.clone());
            return own.filter(|own| own != declared && is_within(own, declared));
        }
        let can_be_made = |ty: &&Type| match ty {
            Type::Class(name) => {
                ty.is_value()
                    || is_builder(ty)
                    || program.class(name).is_some_and(|it| !it.is_abstract)
            }
            _ => ty.element().is_some(),
        };
        let tested = self.cx.tested_types().filter(|ty| *ty != declared && is_within(ty, declared));
        let tested: Vec<Type> = tested.filter(can_be_made).cloned().collect();
        let (object, heap) = (self.cx.terms.int(object), self.cx.initial_heap(Side::Original));
        let at = self.cx.location(Cell::Class, object);
        let class = self.cx.read(heap, at);
        let passed = tested.into_iter().filter(|ty| {
            let (fits, exact) = (self.cx.is_subclass(class, ty), self.cx.class_id(ty));
            let is_exact = self.cx.terms.equal(class, exact);
            let mut evaluator = Evaluator::new(&self.cx.terms, self.valuation);
            evaluator.holds(fits) || evaluator.holds(is_exact)
        });
        passed.reduce(|best, other| if is_within(&other, &best) { other } else { best })
    }

    fn object(&mut self, object: i64, ty: &Type, depth: u32) -> Option<Datum> {
        let program = self.cx.declarations();
        if let Some(own) = self.narrower_type(object, ty) {
            let datum = self.datum(object, &own, depth)?;
            let says_its_class = own.is_string()
                || matches!(datum, Datum::Object { .. } | Datum::Enum { .. } | Datum::Alias(_));
            return Some(if says_its_class { datum } else { Datum::Typed(own, Box::new(datum)) });
        }
        let Type::Class(name) = ty else { return None };
        if is_builder(ty) {
            return Some(Datum::Text(self.text(self.lookup(&Cell::Text.key(), &[object]))?));
        }
        if program.class(name).is_none_or(|class| class.is_abstract) {
            return Some(Datum::Mock);
        }
        let mut fields = Vec::new();
        for id in program.instance_fields(name) {
            if let Some(value) = self.field(id, object) {
                fields.push((id, self.datum(value, &program.field(id).ty, depth + 1)?));
            }
        }
        Some(Datum::Object { class: name.clone(), fields })
    }
}

fn primitive(value: i64, ty: &Type) -> Datum {
    match real::decode(value, ty) {
        Literal::Boolean(value) => Datum::Boolean(value),
        Literal::Float(value) => Datum::Real(value.into()),
        Literal::Double(value) => Datum::Real(value),
        _ => Datum::Integer(value),
    }
}
