//! Builds an input's values in a world.

use super::heap::{self, Fault, Identity, Kind, NULL, UNKNOWN, Word};
use super::world::World;
use super::{Datum, Executable, Input, Root, initialise};
use crate::ir::{FieldId, Method, Type, arith};

/// Sets the input's fields, and lists the entry's arguments in `args`, after its receiver.
pub fn load(
    executable: &Executable,
    entry: &Method,
    this: Word,
    input: &Input,
    world: &mut World,
    args: &mut Vec<Word>,
) -> Result<(), Fault> {
    if input.args.len() != entry.arguments().len() {
        return Err(misfit());
    }
    let mut loader = Loader { executable, world };
    args.clear();
    if entry.has_receiver() {
        args.push(known(this)?);
        loader.add_root(this, Root::This);
    }
    for (index, (datum, parameter)) in input.args.iter().zip(entry.arguments()).enumerate() {
        args.push(loader.root(Root::Arg(index), datum, &parameter.ty)?);
    }
    for (id, datum) in &input.fields {
        let field = executable.program().field(*id);
        let value = loader.root(Root::Field(*id), datum, &field.ty)?;
        if field.is_static {
            let cell = initialise::static_cell(executable, *id, loader.world)?;
            loader.world.heap.cells[cell] = value;
        } else {
            loader.set(this, *id, value)?;
        }
    }
    Ok(())
}

struct Loader<'a> {
    executable: &'a Executable,
    world: &'a mut World,
}

impl Loader<'_> {
    fn root(&mut self, root: Root, datum: &Datum, ty: &Type) -> Result<Word, Fault> {
        let value = self.value(datum, ty)?;
        if !ty.is_primitive() {
            self.add_root(value, root);
        }
        Ok(value)
    }

    /// Records an object that the caller holds, so that an alias of it shows. Immutable values are
    /// left out, since they are compared by value.
    fn add_root(&mut self, object: Word, root: Root) {
        let has_identity = match self.world.heap.kind(object) {
            Kind::Instance(layout) => !layout.is_enum,
            Kind::Array(_) | Kind::Builder(..) | Kind::Mock(_) => true,
            Kind::Null | Kind::String(..) | Kind::Boxed(..) | Kind::Class(_) => false,
        };
        if has_identity {
            self.world.roots.push((object, root));
        }
    }

    fn value(&mut self, datum: &Datum, ty: &Type) -> Result<Word, Fault> {
        match (datum, ty) {
            (Datum::Integer(value), _) if ty.range().is_some() => Ok(arith::narrow(*value, ty)),
            (Datum::Boolean(value), Type::Boolean) => Ok((*value).into()),
            (Datum::Real(value), Type::Double) => Ok(heap::word(*value)),
            (Datum::Real(value), Type::Float) => Ok(heap::word((*value as f32).into())),
            _ if ty.is_primitive() => Err(misfit()),
            (Datum::Integer(_) | Datum::Boolean(_) | Datum::Real(_), _) => {
                let primitive = ty.unboxed().ok_or_else(misfit)?;
                let value = self.value(datum, &primitive)?;
                self.world.heap.boxed(primitive, value)
            }
            (Datum::Null, _) => Ok(NULL),
            (Datum::Text(text), Type::Class(class)) if is_builder(ty) => {
                self.world.heap.builder(class.clone(), text.clone())
            }
            (Datum::Text(text), _) => self.world.heap.string(&text[..], Identity::Untracked),
            (Datum::Array(elements), Type::Array(element)) => {
                let array =
                    self.world.heap.allocate(Kind::Array(element.clone()), elements.len())?;
                for (index, datum) in elements.iter().enumerate() {
                    let value = self.value(datum, element)?;
                    self.world.heap.store(array, index, value);
                }
                Ok(array)
            }
            (Datum::Array(_) | Datum::Exception(_), _) => Err(misfit()),
            (Datum::Object { class, fields }, _) => {
                let object = initialise::any_object(self.executable, class, self.world)?;
                for (id, datum) in fields {
                    let value = self.value(datum, &self.executable.program().field(*id).ty)?;
                    self.set(object, *id, value)?;
                }
                Ok(object)
            }
            (Datum::Enum { class, ordinal }, _) => {
                let class = self.executable.program().class(class);
                let constant = class.and_then(|it| it.enum_constants.as_ref()?.get(*ordinal));
                let id = *constant.ok_or_else(misfit)?;
                let cell = initialise::static_cell(self.executable, id, self.world)?;
                known(self.world.heap.cells[cell])
            }
            (Datum::Typed(own, datum), _) => self.value(datum, own),
            (Datum::Mock, _) => self.world.heap.allocate(Kind::Mock(ty.clone()), 0),
            (Datum::Alias(root), _) => {
                let found = self.world.roots.iter().find(|(_, earlier)| earlier == root);
                found.map(|(object, _)| *object).ok_or_else(misfit)
            }
        }
    }

    fn set(&mut self, object: Word, field: FieldId, value: Word) -> Result<(), Fault> {
        let Kind::Instance(layout) = self.world.heap.kind(object) else { return Err(misfit()) };
        let cell = layout.cell(field).ok_or_else(misfit)?;
        self.world.heap.store(object, cell, value);
        Ok(())
    }
}

pub fn is_builder(ty: &Type) -> bool {
    ty.is_class("java.lang.StringBuilder") || ty.is_class("java.lang.StringBuffer")
}

fn known(object: Word) -> Result<Word, Fault> {
    match object {
        UNKNOWN => Err(Fault::Stuck("an object whose initialisation cannot be run".into())),
        _ => Ok(object),
    }
}

fn misfit() -> Fault {
    Fault::Stuck("an input that does not fit the method".into())
}
