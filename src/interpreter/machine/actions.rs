//! The operations that the inner loop does not do itself, such as allocation and tests of types.

use std::sync::Arc;

use super::{Flow, Frame, Machine, Probe, Purpose, site};
use crate::interpreter::bytecode::Action;
use crate::interpreter::heap::{Fault, Heap, Kind, NULL, UNKNOWN, Word};
use crate::interpreter::world::World;
use crate::interpreter::{limits, native};
use crate::ir::Type;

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
