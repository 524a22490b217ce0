//! Programs to terms: unrolling, SSA, shared terms, ranges and rewriting.
