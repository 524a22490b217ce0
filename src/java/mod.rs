//! Source text to a typed tree with spans. Knows nothing of mutants.
