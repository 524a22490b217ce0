//! The tree to mutants, each a span and its replacement.
