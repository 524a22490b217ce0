//! Pushes and pops frames: calls, returns and exceptions.

use super::{Flow, Frame, Halt, Machine, Probe, Purpose};
use crate::interpreter::bytecode::{Code, Handler};
use crate::interpreter::heap::{self, Fault, Identity, Kind, Layout, UNKNOWN, Word};
use crate::interpreter::limits;
use crate::interpreter::world::World;
use crate::ir::{Dispatch, MethodId, Type};

/// A frame's own size in words, besides its registers.
const FRAME_WORDS: usize = size_of::<Frame>() / size_of::<Word>();

impl<'a> Machine<'a> {
    #[inline]
    pub(super) fn call(
        &mut self,
        mut method: MethodId,
        dispatch: Dispatch,
        args: usize,
        world: &mut World,
        limit: u64,
        probe: &mut impl Probe,
    ) -> Result<Flow, Fault> {
        if dispatch == Dispatch::Virtual {
            match self.select(method, args, world)? {
                Some(selected) => method = selected,
                None => return Ok(Flow::Continue),
            }
        }
        probe.enter(method);
        self.push(self.executable.code(method), args);
        Ok(self.spend(1, limit))
    }

    /// The code that a virtual call runs. `None` if the call went to a mock, and is over.
    fn select(
        &mut self,
        method: MethodId,
        args: usize,
        world: &mut World,
    ) -> Result<Option<MethodId>, Fault> {
        let program = self.executable.program();
        let called = program.method(method);
        let name = || format!("{}.{}", called.class, called.name);
        let selected = match world.heap.kind(self.stack[args]) {
            // The object may be of any subclass, so the target of a virtual call is not known.
            _ if self.purpose == Purpose::AnyObject => None,
            Kind::Instance(layout) => program.dispatch(method, &layout.class),
            Kind::Mock(_) => {
                let parameters = &called.locals[..called.parameter_count];
                let types: Vec<Type> = parameters.iter().map(|local| local.ty.clone()).collect();
                self.record_call(name(), &called.name, args, &types, world)?;
                if called.returns.is_none() {
                    return Ok(None);
                }
                None
            }
            _ => None,
        };
        selected.map(Some).ok_or_else(|| Fault::Stuck(format!("a call of {}", name())))
    }

    #[inline]
    pub(super) fn push(&mut self, code: &'a Code, mut base: usize) {
        if base + self.frames.len() * FRAME_WORDS > limits::STACK {
            base -= self.forget_older_frames();
        }
        if self.stack.len() < base + code.registers {
            self.stack.resize(base + code.registers, 0);
        }
        for local in &mut self.stack[base + code.parameters..base + code.locals] {
            *local = 0;
        }
        self.frames.push(Frame { code, next: 0, base: base as u32 });
        self.depth = self.depth.max(self.frames.len() + self.forgotten);
    }

    /// Lets endless recursion use up its steps in bounded memory. Gives the registers dropped.
    #[cold]
    fn forget_older_frames(&mut self) -> usize {
        let count = self.frames.len() / 2;
        let shift = self.frames[count].base;
        self.frames.drain(..count);
        self.frames.iter_mut().for_each(|frame| frame.base -= shift);
        self.stack.drain(..shift as usize);
        self.forgotten += count;
        shift as usize
    }

    #[inline]
    pub(super) fn give_back(&mut self, result: Word) -> Result<Flow, Fault> {
        if self.frames.len() == 1 {
            return if self.forgotten == 0 { Ok(Flow::Finish(result)) } else { Err(too_deep()) };
        }
        if let Some(frame) = self.frames.pop() {
            self.stack[frame.base as usize] = result;
        }
        self.shallowest = self.shallowest.min(self.frames.len() + self.forgotten);
        Ok(Flow::Continue)
    }

    #[inline]
    pub(super) fn spend(&mut self, steps: u64, limit: u64) -> Flow {
        self.steps += steps;
        if self.steps >= limit { Flow::Pause } else { Flow::Continue }
    }

    /// Moves to the handler of a fault, or gives the end of the run.
    pub(super) fn recover(&mut self, mut fault: Fault, world: &mut World) -> Option<Halt> {
        loop {
            fault = match fault {
                Fault::Raise(class, message) => {
                    self.raise(class, message, world).map_or_else(|fault| fault, Fault::Throw)
                }
                Fault::RaiseWith(class, message) => {
                    self.new_exception(class, message, world).map_or_else(|it| it, Fault::Throw)
                }
                Fault::Throw(exception) => match self.unwind(exception, world) {
                    Ok(true) => return None,
                    Ok(false) => return Some(Halt::Threw(exception)),
                    Err(fault) => fault,
                },
                Fault::Exit(status) => return Some(Halt::Exited(status)),
                Fault::Stuck(construct) => return Some(Halt::Stuck(self.locate(construct))),
            };
        }
    }

    fn raise(&self, class: &str, text: Option<String>, world: &mut World) -> Result<Word, Fault> {
        let message = match text {
            Some(text) => world.heap.string(heap::utf16(&text), Identity::Untracked)?,
            None => UNKNOWN,
        };
        let exception = self.new_exception(class, message, world)?;
        world.heap.store(exception, Layout::IS_RAISED, 1);
        Ok(exception)
    }

    fn new_exception(&self, class: &str, message: Word, world: &mut World) -> Result<Word, Fault> {
        let exception = world.heap.instance(self.executable.layout(class))?;
        world.heap.store(exception, Layout::MESSAGE, message);
        Ok(exception)
    }

    /// Whether a handler took the exception.
    fn unwind(&mut self, exception: Word, world: &World) -> Result<bool, Fault> {
        while let Some(&frame) = self.frames.last() {
            for handler in frame.handlers() {
                if self.catches(handler, exception, world)? {
                    self.stack[(frame.base + handler.exception) as usize] = exception;
                    self.frames.pop();
                    self.frames.push(Frame { next: handler.target, ..frame });
                    return Ok(true);
                }
            }
            if let Flow::Finish(_) = self.give_back(0)? {
                break;
            }
        }
        Ok(false)
    }

    fn catches(&self, handler: &Handler, exception: Word, world: &World) -> Result<bool, Fault> {
        let Some(classes) = &handler.classes else { return Ok(true) };
        for class in classes {
            if self.is_instance(exception, &Type::Class(class.clone()), world)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether unseen code can be taken to return. In initialisation it can, unless something would
    /// catch its exception: had it thrown, the entry could not be called at all.
    pub(super) fn skips_unseen_code(&self) -> bool {
        self.purpose != Purpose::Entry
            && self.frames.iter().all(|frame| frame.handlers().next().is_none())
    }

    fn locate(&self, construct: String) -> String {
        let Some(Frame { code, next, .. }) = self.frames.last() else { return construct };
        let Some(method) = code.method else { return construct };
        let at = code.positions[next.saturating_sub(1) as usize];
        let path = &self.executable.program().method(method).source.path;
        format!("{construct} at {path}:{}:{}", at.line, at.column)
    }
}

impl<'a> Frame<'a> {
    /// Those that cover the operation just done.
    fn handlers(self) -> impl Iterator<Item = &'a Handler> {
        let done = self.next.wrapping_sub(1);
        self.code.handlers.iter().filter(move |handler| handler.covers.contains(&done))
    }
}

fn too_deep() -> Fault {
    let megabytes = (limits::STACK * size_of::<Word>()) >> 20;
    Fault::Stuck(format!("calls nested past the stack limit of {megabytes} MB"))
}
