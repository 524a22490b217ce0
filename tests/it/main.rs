//! Tests of the `eqmut` program, a module a topic. One binary, since each links MINION.

mod bad_input;
mod commands;
mod out_folder;
mod shards;
mod support;
