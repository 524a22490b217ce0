//! Runs register code on an explicit call stack. A run can pause after any step and go on.

mod actions;
mod calls;
mod statics;
mod unseen;

use std::cmp::Ordering;

use super::Executable;
use super::bytecode::{Address, Code, Op};
use super::heap::{self, Fault, NULL, UNKNOWN, Word};
use super::native;
use super::world::World;
use crate::ir::{BinaryOp, ClassName, Literal, MethodId, arith};

/// Why a run that reads `UNKNOWN` is stuck.
const UNKNOWN_FIELD: &str =
    "a field of unknown value (it comes from unseen code or a constructor's argument)";

pub struct Machine<'a> {
    executable: &'a Executable,
    purpose: Purpose,
    /// The registers of every frame.
    stack: Vec<Word>,
    /// The running frame is last.
    frames: Vec<Frame<'a>>,
    /// How many older frames were dropped to stay within the stack's limit.
    forgotten: usize,
    /// Loop iterations and calls so far.
    pub steps: u64,
    /// The most frames that there have been.
    pub depth: usize,
    /// The fewest frames since the latest checkpoint.
    shallowest: usize,
}

/// Why code is run. Initialisation goes on past unseen code that cannot reach any given object,
/// and takes its result as unknown.
#[derive(Clone, Debug, PartialEq)]
pub enum Purpose {
    Entry,
    /// A static initialiser, to which other classes' changing fields are unknown.
    Class(ClassName),
    /// A constructor at no particular time, to which all changing static fields are unknown.
    AnyObject,
    /// The first constructor that a new JVM runs.
    FirstObject,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    code: &'a Code,
    /// The next operation.
    next: Address,
    base: u32,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Halt {
    Returned(Word),
    Threw(Word),
    Exited(i32),
    /// The construct and its position.
    Stuck(String),
}

/// Watches a run. `site` identifies an operation in the whole program.
pub trait Probe {
    fn compare(&mut self, _site: u32, _a: Word, _b: Word) {}
    fn compare_reals(&mut self, _site: u32, _a: f64, _b: f64) {}
    fn compare_texts(&mut self, _site: u32, _a: &[u16], _b: &[u16]) {}
    fn enter(&mut self, _method: MethodId) {}
}

impl Probe for () {}

/// The running frame of a paused machine, to compare a later one with.
pub struct Checkpoint {
    place: Option<(Option<MethodId>, Address)>,
    depth: usize,
    registers: Vec<Word>,
}

/// Why the inner loop stopped.
enum Exit {
    OutOfSteps,
    /// The operation before the frame's `next` needs more than the inner loop does.
    Other(Op),
}

impl<'a> Machine<'a> {
    pub fn new(executable: &'a Executable, purpose: Purpose) -> Self {
        let (stack, frames) = (Vec::new(), Vec::new());
        Machine {
            executable,
            purpose,
            stack,
            frames,
            forgotten: 0,
            steps: 0,
            depth: 0,
            shallowest: 0,
        }
    }

    /// Forgets any earlier run, and gets ready to call `code`.
    pub fn start(&mut self, code: &'a Code, args: &[Word]) {
        self.stack.clear();
        self.stack.extend(args);
        self.frames.clear();
        (self.forgotten, self.steps, self.depth) = (0, 0, 0);
        self.push(code, 0);
    }

    /// Runs until the end, or else until `limit` steps have been taken in all.
    pub fn resume(
        &mut self,
        world: &mut World,
        limit: u64,
        probe: &mut impl Probe,
    ) -> Option<Halt> {
        loop {
            let Exit::Other(op) = self.run_frame(world, limit, probe) else { return None };
            match self.perform(op, world, limit, probe) {
                Ok(Flow::Continue) => {}
                Ok(Flow::Pause) => return None,
                Ok(Flow::Finish(result)) => return Some(Halt::Returned(result)),
                Err(fault) => {
                    if let Some(halt) = self.recover(fault, world) {
                        return Some(halt);
                    }
                }
            }
        }
    }

    /// The inner loop: everything that stays in one frame and cannot fail.
    fn run_frame(&mut self, world: &mut World, limit: u64, probe: &mut impl Probe) -> Exit {
        let Some(frame) = self.frames.last_mut() else { return Exit::OutOfSteps };
        let (code, mut next, mut steps) = (frame.code, frame.next, self.steps);
        let registers = &mut self.stack[frame.base as usize..];
        let sees_statics = self.purpose == Purpose::Entry;
        macro_rules! at {
            ($register:expr) => {
                registers[$register as usize]
            };
        }
        let int = |op, a: Word, b: Word| Word::from(arith::int(op, a as i32, b as i32));
        let exit = loop {
            let op = &code.ops[next as usize];
            next = next.wrapping_add(1);
            let mut order = |a: Word, b: Word| -> Option<Ordering> {
                probe.compare(site(code, next), a, b);
                Some(a.cmp(&b))
            };
            match *op {
                Op::Const { to, value } => at!(to) = value,
                Op::Move { to, from } => at!(to) = at!(from),
                Op::Int { op, to, a, b } => at!(to) = int(op, at!(a), at!(b)),
                Op::IntConst { op, to, a, value } => at!(to) = int(op, at!(a), value.into()),
                Op::AddConst { to, a, value } => at!(to) = int(BinaryOp::Add, at!(a), value.into()),
                Op::Long { op, to, a, b } => at!(to) = arith::long(op, at!(a), at!(b)),
                Op::Float { op, to, a, b } => {
                    let (a, b) = (heap::real(at!(a)) as f32, heap::real(at!(b)) as f32);
                    at!(to) = heap::word(arith::float(op, a, b).into());
                }
                Op::Double { op, to, a, b } => {
                    at!(to) = heap::word(arith::double(op, heap::real(at!(a)), heap::real(at!(b))));
                }
                Op::Convert { is_real, to, from, ty } => {
                    let value = match is_real {
                        true => Literal::Double(heap::real(at!(from))),
                        false => Literal::Long(at!(from)),
                    };
                    at!(to) = heap::scalar(&arith::convert(&value, &code.types[ty as usize]));
                }
                Op::Branch { when, a, b, target } => {
                    if when.contains(order(at!(a), at!(b))) {
                        next = target;
                    }
                }
                Op::BranchConst { when, a, value, target } => {
                    if when.contains(order(at!(a), value.into())) {
                        next = target;
                    }
                }
                Op::BranchReal { when, a, b, target } => {
                    let (a, b) = (heap::real(at!(a)), heap::real(at!(b)));
                    probe.compare_reals(site(code, next), a, b);
                    if when.contains(a.partial_cmp(&b)) {
                        next = target;
                    }
                }
                Op::Jump { target } => next = target,
                Op::Repeat { target } => {
                    (next, steps) = (target, steps.wrapping_add(1));
                    if steps >= limit {
                        break Exit::OutOfSteps;
                    }
                }
                Op::Enter { link, target } => (at!(link), next) = (next.into(), target),
                Op::Leave { link } => next = at!(link) as Address,
                Op::Length { to, array } => at!(to) = world.heap.span(at!(array)).len() as Word,
                Op::Load { to, array, index } => {
                    at!(to) = world.heap.load(at!(array), at!(index) as usize);
                }
                Op::Store { array, index, from } => {
                    world.heap.store(at!(array), at!(index) as usize, at!(from));
                }
                Op::LoadField { to, object, cell } => {
                    at!(to) = world.heap.load(at!(object), cell as usize);
                }
                Op::StoreField { object, cell, from } => {
                    world.heap.store(at!(object), cell as usize, at!(from));
                }
                Op::LoadStatic { to, field } => match world.statics.get(&field) {
                    Some(cell) if sees_statics => at!(to) = world.heap.cells[*cell],
                    _ => break Exit::Other(*op),
                },
                Op::StoreStatic { field, from } => match world.statics.get(&field) {
                    Some(cell) if sees_statics => world.heap.cells[*cell] = at!(from),
                    _ => break Exit::Other(*op),
                },
                Op::CheckKnown(value) if at!(value) != UNKNOWN => {}
                Op::CheckNonNull(value) if at!(value) > NULL => {}
                Op::CheckNonZero(value) if order(at!(value), 0) != Some(Ordering::Equal) => {}
                Op::CheckSize(value) if at!(value) >= 0 => {}
                Op::CheckIndex { array, index } => {
                    let length = world.heap.span(at!(array)).len() as Word;
                    if order(at!(index), length) != Some(Ordering::Less) || at!(index) < 0 {
                        break Exit::Other(*op);
                    }
                }
                Op::CheckKnown(_)
                | Op::CheckNonNull(_)
                | Op::CheckNonZero(_)
                | Op::CheckSize(_)
                | Op::Call { .. }
                | Op::Return(_)
                | Op::Act(_) => break Exit::Other(*op),
            }
        };
        (frame.next, self.steps) = (next, steps);
        exit
    }

    /// An operation that the inner loop gave up: a failed check, or one that is not its own.
    fn perform(
        &mut self,
        op: Op,
        world: &mut World,
        limit: u64,
        probe: &mut impl Probe,
    ) -> Result<Flow, Fault> {
        let Some(&frame) = self.frames.last() else { return Ok(Flow::Pause) };
        let place = |register| frame.base as usize + register as usize;
        match op {
            Op::Call { method, dispatch, args } => {
                return self.call(method, dispatch, place(args), world, limit, probe);
            }
            Op::Return(result) => {
                return self.give_back(result.map_or(0, |result| self.stack[place(result)]));
            }
            Op::Act(action) => {
                return self.act(&frame.code.actions[action as usize], frame, world, limit, probe);
            }
            Op::LoadStatic { to, field } => {
                self.stack[place(to)] = self.load_static(field, world)?
            }
            Op::StoreStatic { field, from } => {
                self.store_static(field, self.stack[place(from)], world)?;
            }
            Op::CheckNonNull(value) if self.stack[place(value)] == NULL => {
                return Err(native::null_pointer());
            }
            Op::CheckNonNull(_) if self.skips_unseen_code() => {}
            Op::CheckNonZero(_) => return Err(native::division_by_zero()),
            Op::CheckSize(_) => return Err(native::negative_size()),
            Op::CheckIndex { .. } => return Err(native::array_index()),
            _ => return Err(Fault::Stuck(UNKNOWN_FIELD.into())),
        }
        Ok(Flow::Continue)
    }

    /// A local of the first frame, which is still there after the run.
    pub fn local(&self, index: u32) -> Word {
        self.stack[index as usize]
    }

    /// The statement of the first frame's outermost block that the machine stopped in.
    pub fn outermost_statement(&self) -> usize {
        let frame = self.frames.first().filter(|_| self.forgotten == 0);
        let begun = frame.map(|f| f.code.statements.partition_point(|start| *start < f.next));
        begun.unwrap_or(0).saturating_sub(1)
    }

    pub fn checkpoint(&mut self) -> Checkpoint {
        self.shallowest = self.frames.len() + self.forgotten;
        let (place, registers) = self.running_frame();
        Checkpoint { place, depth: self.shallowest, registers: registers.to_vec() }
    }

    /// Whether the frame of the latest checkpoint has returned.
    pub fn has_left(&self, checkpoint: &Checkpoint) -> bool {
        self.shallowest < checkpoint.depth
    }

    /// Whether the running frame, be it the checkpoint's or a deeper one, is in the same state.
    pub fn is_at(&self, checkpoint: &Checkpoint) -> bool {
        self.running_frame() == (checkpoint.place, &checkpoint.registers[..])
    }

    fn running_frame(&self) -> (Option<(Option<MethodId>, Address)>, &[Word]) {
        let Some(Frame { code, next, base }) = self.frames.last() else { return (None, &[]) };
        (Some((code.method, *next)), &self.stack[*base as usize..][..code.registers])
    }
}

/// What the machine does after an operation.
enum Flow {
    Continue,
    Pause,
    Finish(Word),
}

#[inline]
fn site(code: &Code, next: Address) -> u32 {
    code.method.map_or(0, |method| method.0.wrapping_mul(0x9E37_79B1)).wrapping_add(next)
}
