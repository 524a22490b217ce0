//! Symbolic execution: turns a method of the core language into terms. No I/O happens here.
//!
//! A *side* is the original or the mutant. An *event* is a call that is not followed, and the
//! *world* is a term for the history of all events and output so far; see `executor/events.rs`.

mod assumption;
mod behaviour;
mod changes;
mod context;
mod executor;
mod heap;
mod initial;
mod listing;
mod witness;

pub use assumption::{Assumption, Assumptions};
pub use context::{Baselines, Context, InputLimits, Side};
pub use executor::{
    Abstracted, CompareOptions, CutLoop, Focus, LoopBoundary, LoopPlan, Loops, Overrun, Passage,
    Point, Run, RunOptions, Sharing, Slot, Summaries, Survey, SurveyNote, TooLarge, Trust, Watch,
    compares_identities, starts_zeroed,
};
pub use heap::{ANY_PLACE, Cell};
pub use listing::{Notation, ssa_listing, unrolled_listing};
