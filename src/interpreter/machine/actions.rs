//! The operations that allocate, test types, initialise classes or leave the given code.

use std::sync::Arc;

use super::{Flow, Frame, Machine, Probe, Purpose, site};
use crate::interpreter::bytecode::Action;
use crate::interpreter::heap::{self, Fault, Heap, Identity, Kind, Layout, NULL, UNKNOWN, Word};
use crate::interpreter::snapshot::Snapshot;
use crate::interpreter::world::{Initialised, World};
use crate::interpreter::{UnseenCall, initialise, limits, native};
use crate::ir::{ClassName, FieldId, FieldRole, Member, Type, Unseen, UnseenKind, library};

impl<'a> Machine<'a> {
    pub(super) fn act(
        &mut self,
        action: &Action,
        frame: Frame<'a>,
        world: &mut World,
        limit: u64,
        probe: &mut impl Probe,
    ) -> Result<Flow, Fault> {
        macro_rules! at {
            ($register:expr) => {
                self.stack[(frame.base + $register) as usize]
            };
        }
        match action {
            Action::Literal { to, text } => at!(to) = world.heap.literal(text)?,
            Action::Box { to, from, primitive } => {
                at!(to) = world.heap.boxed(primitive.clone(), at!(from))?;
            }
            Action::Same { to, a, b } => at!(to) = world.heap.same(at!(a), at!(b))?.into(),
            Action::InstanceOf { to, value, ty } => {
                at!(to) = (at!(value) != NULL && self.is_instance(at!(value), ty, world)?).into();
            }
            Action::CheckCast { value, ty } => {
                if !self.is_instance(at!(value), ty, world)? {
                    return Err(native::class_cast());
                }
            }
            Action::CheckStore { array, value } => {
                if let Kind::Array(element) = world.heap.kind(at!(array))
                    && !self.is_instance(at!(value), element, world)?
                {
                    return Err(native::array_store());
                }
            }
            Action::Switch { value, targets, otherwise } => {
                let value = at!(value);
                let nearest = targets.partition_point(|(key, _)| Word::from(*key) < value);
                // The probe sees the keys on either side, each as a comparison of its own.
                let around = targets.iter().enumerate().take(nearest + 2);
                for (index, (key, _)) in around.skip(nearest.saturating_sub(1)) {
                    let site = site(frame.code, frame.next) ^ (index as u32).wrapping_mul(0x1_0041);
                    probe.compare(site, value, (*key).into());
                }
                let found = targets.get(nearest).filter(|(key, _)| Word::from(*key) == value);
                self.jump(found.map_or(*otherwise, |(_, target)| *target));
            }
            Action::Throw(exception) => return Err(Fault::Throw(at!(exception))),
            Action::NewArray { args, dimensions, ty } => {
                let lengths = &self.stack[(frame.base + args) as usize..][..*dimensions];
                let cells = cells_of(lengths);
                world.heap.has_room(cells)?;
                let cost = (cells / limits::ELEMENTS_PER_STEP) as u64;
                if cost > 0 && self.steps + cost > limit {
                    self.jump(frame.next - 1);
                    return Ok(Flow::Pause);
                }
                at!(args) = new_array(&mut world.heap, ty, lengths)?;
                self.steps += cost;
            }
            Action::NewObject { to, layout } => at!(to) = world.heap.instance(layout.clone())?,
            Action::Library { args, native } => {
                let values = &self.stack[(frame.base + args) as usize..];
                if self.purpose == Purpose::AnyObject {
                    self.require_no_object(native.operands(values), &world.heap)?;
                }
                if native.tests_equality()
                    && let [a, b, ..] = *values
                    && let Some((a, b)) = world.heap.text(a).zip(world.heap.text(b))
                {
                    probe.compare_texts(site(frame.code, frame.next), a, b);
                }
                let mut work = 0;
                let result = native.call(values, Some(self.executable.program()), world, &mut work);
                let flow = self.spend(1 + (work / limits::ELEMENTS_PER_STEP) as u64, limit);
                at!(args) = result?;
                return Ok(flow);
            }
            Action::Unseen { args, types, code, has_result } => {
                if let Some(ty) = self.named_class(code, types, at!(args), world) {
                    at!(args) = world.heap.allocate(Kind::Class(ty), 0)?;
                    return Ok(Flow::Continue);
                }
                self.unseen(code, (frame.base + args) as usize, types, *has_result, world)?;
                at!(args) = UNKNOWN;
                return Ok(self.spend(1, limit));
            }
            Action::FirstUse(class) => self.first_use(class, world)?,
            Action::Unsupported(construct) => return Err(Fault::Stuck(construct.clone())),
        }
        Ok(Flow::Continue)
    }

    fn jump(&mut self, target: u32) {
        if let Some(frame) = self.frames.last_mut() {
            frame.next = target;
        }
    }

    pub(super) fn is_instance(&self, value: Word, ty: &Type, world: &World) -> Result<bool, Fault> {
        let fits = native::is_instance(self.executable.program(), &world.heap, value, ty)?;
        if !fits {
            self.require_exact_class(value)?;
        }
        Ok(fits)
    }

    /// Stuck on the `this` of a constructor that stands for any object, since its class may be a
    /// subclass.
    fn require_exact_class(&self, object: Word) -> Result<(), Fault> {
        match self.purpose == Purpose::AnyObject && self.stack.first() == Some(&object) {
            true => Err(Fault::Stuck("the class of an object under construction".to_owned())),
            false => Ok(()),
        }
    }

    /// What the JDK makes of an object may depend on its class, and any object or array of objects
    /// may lead to the one under construction.
    fn require_no_object<'t>(
        &self,
        operands: impl Iterator<Item = (Word, &'t Type)>,
        heap: &Heap,
    ) -> Result<(), Fault> {
        for (value, _) in operands.filter(|(_, ty)| !ty.is_primitive()) {
            self.require_exact_class(value)?;
            let may_lead_to_this = match heap.kind(value) {
                Kind::Instance(layout) => !layout.is_enum,
                Kind::Array(element) => std::iter::successors(Some(&**element), |ty| ty.element())
                    .last()
                    .is_some_and(|innermost| !innermost.is_primitive_or_string()),
                _ => false,
            };
            if may_lead_to_this {
                return Err(Fault::Stuck("an object that may be under construction".to_owned()));
            }
        }
        Ok(())
    }

    /// If a class's initialiser has an effect, the entry's run is stuck: a test may or may not have
    /// used the class before.
    fn first_use(&self, class: &ClassName, world: &mut World) -> Result<(), Fault> {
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

    /// What a class literal or `getClass` gives. Initialisation passes over them, as over the
    /// calls that they are usually for.
    fn named_class(
        &self,
        code: &Unseen,
        types: &[Type],
        first: Word,
        world: &World,
    ) -> Option<Type> {
        let ty = match &code.kind {
            _ if self.purpose != Purpose::Entry => return None,
            UnseenKind::ClassLiteral(ty) => ty.clone(),
            UnseenKind::InstanceCall(member) if &*member.name == "getClass" && types.len() == 1 => {
                match world.heap.kind(first) {
                    _ if !types[0].is_reference() => return None,
                    Kind::Null | Kind::Mock(_) => return None,
                    _ => world.heap.type_of(first),
                }
            }
            _ => return None,
        };
        (ty != Type::Unknown).then_some(ty)
    }

    /// Runs unseen code if its outcome is known. Otherwise the run is stuck.
    fn unseen(
        &mut self,
        code: &Unseen,
        args: usize,
        types: &[Type],
        has_result: bool,
        world: &mut World,
    ) -> Result<(), Fault> {
        let values = &self.stack[args..][..types.len()];
        if self.purpose == Purpose::Entry {
            let on_mock = match values.first().map(|on| world.heap.kind(*on)) {
                Some(Kind::Mock(ty)) => Some(ty),
                _ => None,
            };
            let (method, is_on_mock) = match &code.kind {
                UnseenKind::InstanceCall(Member { name, .. })
                    if on_mock.is_some_and(|ty| library::can_be_overridden(ty, name)) =>
                {
                    (Some(&**name), true)
                }
                UnseenKind::StaticCall(Member { class: Some(class), name })
                    if is_foreign(class) =>
                {
                    (Some(&**name), false)
                }
                UnseenKind::New(class) if is_foreign(class) => (Some(&**class), false),
                _ => (None, false),
            };
            if let Some(method) = method {
                self.record_call(code.name.clone(), method, args, types, world)?;
            }
            if is_on_mock && !has_result {
                return Ok(());
            }
        } else {
            let is_inert = |(value, ty): (&Word, &Type)| {
                ty.is_primitive()
                    || matches!(
                        world.heap.kind(*value),
                        Kind::Null | Kind::String(..) | Kind::Boxed(..)
                    )
            };
            if self.skips_unseen_code() && values.iter().zip(types).all(is_inert) {
                world.is_incomplete = true;
                world.may_be_called_back |= code.may_lead_back(self.executable.program());
                return Ok(());
            }
        }
        Err(Fault::Stuck(format!("unseen code ({})", code.name)))
    }

    pub(super) fn record_call(
        &self,
        name: String,
        method: &str,
        args: usize,
        types: &[Type],
        world: &mut World,
    ) -> Result<(), Fault> {
        if world.calls.len() >= limits::MOCK_CALLS {
            let limit = limits::MOCK_CALLS;
            return Err(Fault::Stuck(format!("calls to mocks past the limit of {limit}")));
        }
        let mut snapshot = Snapshot::new(self.executable.program(), &world.heap, &world.roots);
        let args = self.stack[args..].iter().zip(types).map(|(v, ty)| snapshot.value(*v, ty));
        let args = args.collect();
        world.calls.push(UnseenCall { name, method: method.into(), args });
        Ok(())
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

/// Whether a class is known not to be the JDK's, whose effects no test watches.
fn is_foreign(name: &str) -> bool {
    name.starts_with(char::is_lowercase) && name.contains('.') && !library::is_of_the_jdk(name)
}

/// The cells of an array with these dimensions, counting each row as a few.
fn cells_of(lengths: &[Word]) -> usize {
    const ROW: usize = 6;
    lengths
        .iter()
        .rev()
        .fold(None, |inner: Option<usize>, length| {
            Some((*length as usize).saturating_mul(inner.map_or(1, |row| row.saturating_add(ROW))))
        })
        .unwrap_or(0)
}

fn new_array(heap: &mut Heap, ty: &Type, lengths: &[Word]) -> Result<Word, Fault> {
    let (Type::Array(element), [length, inner @ ..]) = (ty, lengths) else { return Ok(NULL) };
    let array = heap.allocate(Kind::Array(Arc::clone(element)), *length as usize)?;
    if !inner.is_empty() {
        for index in 0..*length as usize {
            let row = new_array(heap, element, inner)?;
            heap.store(array, index, row);
        }
    }
    Ok(array)
}
