//! What may be true of the original whatever the mutant: candidate invariants, and which private
//! state is hidden. It is worked out once, and shared by all mutants of a program.

pub mod guesses;
pub mod memo;
pub mod privacy;
