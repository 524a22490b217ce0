//! How far one run may go. Past a size limit the run is stuck, and its reason names the limit.

/// The 8-byte words that a run may allocate: 64 MB. Nothing is ever collected.
pub const ALLOCATION: usize = 1 << 23;

/// The characters that a run may print.
pub const OUTPUT: usize = 1 << 24;

/// The calls to mocks that a run may make.
pub const MOCK_CALLS: usize = 10_000;

/// The 8-byte words of call stack that are kept: 64 MB, a million frames of a small method. A
/// deeper run drops its oldest frames, and cannot return to them.
pub const STACK: usize = 1 << 23;

/// The steps of one static initialiser or constructor, run before the entry.
pub const INITIALISER_STEPS: u64 = 4_000_000;

/// The array elements or characters that count as one step when they are allocated or scanned.
pub const ELEMENTS_PER_STEP: usize = 16;
