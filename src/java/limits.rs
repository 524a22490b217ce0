//! Limits on the input, far above real use. They bound the depth of every recursion over a tree.

/// The size of one file.
pub const MAX_FILE_BYTES: usize = 8 << 20;

/// Statements, expressions, types and classes written inside one another.
pub const MAX_NESTING: u32 = 1_000;

/// The depth of one expression's tree: `a + b + c` and `a.b().c()` grow by one a link.
pub const MAX_CHAIN: u32 = 4_000;
