//! Judges many mutants: loading a project, parallel batches, shards and the `--out` folder.

mod accepted;
mod access;
mod candidate;
mod dependencies;
mod diff;
mod digest;
mod error;
mod finding;
mod folder;
#[cfg(test)]
mod fuzzed;
mod groups;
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
mod searching;
mod selection;
mod shard;
mod sources;
mod target;
mod worker;
mod workers;

pub use accepted::{ACCEPTED_FILE, Accepted};
pub use candidate::{Candidate, Mutation, place};
pub use diff::Diff;
pub use error::Error;
pub use folder::Folder;
pub use names::{ClassFolders, file_name};
pub use project::{Project, Variables};
pub use remake::{Remade, add_recipe, remaker};
pub use run::{Finished, Plan, Progress};
pub use selection::Selection;
pub use shard::{Shard, merge};
pub use sources::guessed_code;
pub use target::{ResolvedTarget, Target};
pub use workers::{contain, on_workers};
