//! Judges many mutants: loading a project, parallel batches, shards and the `--out` folder.

mod accepted;
mod candidate;
mod dependencies;
mod diff;
mod digest;
mod error;
mod finding;
mod folder;
#[cfg(test)]
mod fuzzed;
pub mod imported;
pub mod interrupt;
mod journal;
mod models;
pub mod mujava;
mod names;
mod project;
mod remake;
mod reuse;
mod run;
mod selection;
mod shard;
mod sources;
mod target;
mod tester;
mod workers;

pub use accepted::{ACCEPTED_FILE, Accepted};
pub use candidate::{Candidate, Mutation, place};
pub use diff::Diff;
pub use error::Error;
pub use folder::Folder;
pub use names::{ClassFolders, file_name};
pub use project::{Project, Variables};
pub use remake::remaker;
pub use run::{Finished, Plan};
pub use selection::Selection;
pub use shard::{Shard, merge};
pub use sources::guessed_code;
pub use target::{ResolvedTarget, Target};
pub use workers::{contain, on_workers};
