//! Programs to terms: unrolling, SSA, shared terms, ranges and rewriting. No I/O happens here.

mod assumption;
mod behaviour;
mod changes;
mod context;
mod heap;
mod initial;
mod listing;
mod machine;
pub mod real;
mod rewrite;
pub mod term;
mod witness;

pub use assumption::{Assumption, Assumptions};
pub use behaviour::Run;
pub use context::{Baselines, Context, InputLimits, Side};
pub use heap::{ANY_PLACE, Cell};
pub use listing::{Notation, ssa_listing, unrolled_listing};
pub use machine::{
    Abstracted, Cut, Focus, Loops, Manner, Moment, Note, Options, Overrun, Passage, Plan, Point,
    Sharing, Slot, Summaries, Survey, TooLarge, Trust, Watch, compares_identities, starts_zeroed,
};
#[cfg(test)]
pub use rewrite::tests as random_terms;
