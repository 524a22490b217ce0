//! Tests of the `eqmut` program, a module a topic. One binary, since each links MINION.

mod bad_input;
mod behaviour;
mod commands;
mod html;
mod inputs;
mod junit;
mod jvm_faults;
mod jvm_stage;
mod library;
mod limits;
mod make;
mod near_the_change;
mod out_folder;
mod passes;
mod score;
mod shards;
mod solver_faults;
mod soundness;
mod stages;
mod support;
mod triage;
mod types;
mod verdicts;

#[path = "../jvm/mod.rs"]
mod jvm;
#[path = "../junit/verify.rs"]
#[allow(dead_code, reason = "the tests and the experiments each read a part of its results")]
mod verify;
