//! What one run does, as terms.

use super::{Abstracted, CutLoop, Definition, LoopBoundary};
use crate::ir::Type;
use crate::symbolic::context::{Context, Side};
use crate::symbolic::heap::Heap;
use crate::term::Term;

/// The result of executing one program symbolically.
#[derive(Clone)]
pub struct Run {
    /// The run returns or throws. The outputs mean something only then.
    pub finished: Term,
    /// It needs more iterations, or deeper recursion, than were unrolled.
    pub exceeded: Term,
    /// Each condition under which it reaches something with no model, and what that is.
    pub blocked: Vec<(Term, String)>,
    /// The class of the exception, or 0.
    pub thrown: Term,
    /// The message that the program gave the exception, or null.
    pub(in crate::symbolic) message: Term,
    /// The exception object; null if its class and its message describe it in full.
    pub(in crate::symbolic) exception: Term,
    /// What it returns, or a fragment's outputs.
    pub results: Vec<(Term, Type)>,
    pub(in crate::symbolic) heap: Heap,
    pub(in crate::symbolic) world: Term,
    pub abstracted: Abstracted,
    pub(in crate::symbolic) has_events: bool,
    /// In the paper's mode: the SSA form, the last version of each flag, and the `_M` inputs.
    pub definitions: Vec<Definition>,
    pub flags: Vec<Term>,
    pub named_inputs: Vec<Term>,
    /// Under induction: the loops, and the order in which the run enters and leaves them.
    pub cuts: Vec<CutLoop>,
    pub loop_boundaries: Vec<LoopBoundary>,
    /// Where the watched expression is evaluated, and where the other one then differs from it.
    pub watch_reached: Term,
    pub watch_differs: Term,
    /// Each condition under which it reaches the first changed statement of a method.
    pub reaches_change: Vec<Term>,
}

impl Run {
    /// A run with no paths, which the executor then fills in.
    pub(super) fn new(cx: &mut Context, side: Side) -> Run {
        let (never, zero) = (cx.terms.bool(false), cx.terms.int(0));
        Run {
            finished: never,
            exceeded: never,
            blocked: Vec::new(),
            thrown: zero,
            message: zero,
            exception: zero,
            results: Vec::new(),
            heap: cx.initial_heap(side),
            world: zero,
            abstracted: Abstracted::default(),
            has_events: false,
            definitions: Vec::new(),
            flags: Vec::new(),
            named_inputs: Vec::new(),
            cuts: Vec::new(),
            loop_boundaries: Vec::new(),
            watch_reached: never,
            watch_differs: never,
            reaches_change: Vec::new(),
        }
    }
}
