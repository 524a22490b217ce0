//! A solver's solution as the input of a call.

use rustc_hash::FxHashMap;

use super::context::{
    ARRAY_LENGTH, Context, NULL, STRING_CHAR, STRING_LENGTH, Side, THIS, UNBOXED,
};
use super::heap::Cell;
use super::real;
use super::term::{Evaluator, Valuation};
use crate::exec::{Datum, Input, Root, is_builder};
use crate::ir::{FieldId, FieldRole, Literal, MethodKind, Type};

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

    fn object(&mut self, object: i64, ty: &Type, depth: u32) -> Option<Datum> {
        let program = self.cx.declarations();
        let Type::Class(name) = ty else { return None };
        if is_builder(ty) {
            return Some(Datum::Text(Vec::new()));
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
