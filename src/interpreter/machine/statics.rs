//! Static fields, and the first use of a class.

use super::{Machine, Purpose};
use crate::interpreter::heap::{self, Fault, Identity, Kind, Layout, UNKNOWN, Word};
use crate::interpreter::initialise;
use crate::interpreter::world::{Initialised, World};
use crate::ir::{ClassName, FieldId, FieldRole, Type};

impl Machine<'_> {
    /// If a class's initialiser has an effect, the entry's run is stuck: a test may or may not have
    /// used the class before.
    pub(super) fn first_use(&self, class: &ClassName, world: &mut World) -> Result<(), Fault> {
        if initialise::class(self.executable, class, world)? == Initialised::Unnoticed {
            return Ok(());
        }
        world.is_disturbed = true;
        match self.purpose {
            Purpose::Entry => Err(Fault::Stuck(format!(
                "the first use of {}, whose initialiser has an effect,",
                Type::Class(class.clone())
            ))),
            Purpose::Class(_) | Purpose::AnyObject | Purpose::FirstObject => Ok(()),
        }
    }

    pub(super) fn load_static(&self, id: FieldId, world: &mut World) -> Result<Word, Fault> {
        let cell = initialise::static_cell(self.executable, id, world)?;
        let value = world.heap.cells[cell];
        let field = self.executable.program().field(id);
        let is_ready = !world.initialising.contains(&field.class);
        let is_known = match &self.purpose {
            Purpose::Entry | Purpose::FirstObject => true,
            Purpose::Class(class) if *class == field.class => {
                world.has_read_stale_field |= world.may_be_called_back
                    && value != UNKNOWN
                    && !self.never_changes(id, value, world);
                true
            }
            Purpose::Class(_) | Purpose::AnyObject => {
                is_ready && self.never_changes(id, value, world)
            }
        };
        world.is_incomplete |= !is_known;
        Ok(if is_known { value } else { UNKNOWN })
    }

    fn never_changes(&self, id: FieldId, value: Word, world: &World) -> bool {
        let program = self.executable.program();
        let field = program.field(id);
        let innermost = std::iter::successors(Some(&field.ty), |ty| ty.element()).last();
        let holds_values = innermost.is_some_and(Type::is_primitive_or_string);
        match (field.role, world.heap.kind(value)) {
            (FieldRole::Input, _) => false,
            _ if field.ty.is_primitive() => true,
            (_, Kind::Null | Kind::String(..) | Kind::Boxed(..)) => true,
            (role, Kind::Array(_)) => role == FieldRole::Constant && holds_values,
            (_, Kind::Instance(layout)) => layout.fields.iter().all(|id| {
                let field = program.field(*id);
                field.is_final && field.ty.is_primitive_or_string()
            }),
            (_, Kind::Builder(..) | Kind::Mock(_) | Kind::Class(_)) => false,
        }
    }

    pub(super) fn store_static(
        &self,
        id: FieldId,
        value: Word,
        world: &mut World,
    ) -> Result<(), Fault> {
        let cell = initialise::static_cell(self.executable, id, world)?;
        let program = self.executable.program();
        let field = program.field(id);
        world.heap.cells[cell] = match &self.purpose {
            Purpose::AnyObject => return Ok(()),
            // A write to another class happens only when a JVM first needs this one, so the value
            // is unknown.
            Purpose::Class(class) if *class != field.class => {
                world.is_disturbed = true;
                UNKNOWN
            }
            Purpose::Entry | Purpose::FirstObject | Purpose::Class(_) => value,
        };
        let constants = program.class(&field.class).and_then(|class| class.enum_constants.as_ref());
        if let Some(ordinal) = constants.and_then(|all| all.iter().position(|one| *one == id)) {
            let name = world.heap.string(heap::utf16(&field.name), Identity::Untracked)?;
            world.heap.store(value, Layout::NAME, name);
            world.heap.store(value, Layout::ORDINAL, ordinal as Word);
        }
        Ok(())
    }
}
