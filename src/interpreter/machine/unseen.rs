//! Calls of unseen code: recorded, passed over, or the point at which the run is stuck.

use super::{Machine, Purpose};
use crate::interpreter::heap::{Fault, Kind, Word};
use crate::interpreter::snapshot::Snapshot;
use crate::interpreter::world::World;
use crate::interpreter::{UnseenCall, limits};
use crate::ir::{Member, Type, Unseen, UnseenKind, library};

impl Machine<'_> {
    /// What a class literal or `getClass` gives. Initialisation passes over them, as over the
    /// calls that they are usually for.
    pub(super) fn named_class(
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
    pub(super) fn unseen(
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
                world.has_skipped_fallible_code |=
                    self.purpose == Purpose::FirstObject && !never_throws(code, types);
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
}

fn never_throws(code: &Unseen, arguments: &[Type]) -> bool {
    arguments.is_empty()
        && matches!(&code.kind, UnseenKind::New(class) if library::is_always_made(class))
}

/// Whether a class is known not to be the JDK's, whose effects no test watches.
fn is_foreign(name: &str) -> bool {
    name.starts_with(char::is_lowercase) && name.contains('.') && !library::is_of_the_jdk(name)
}
