//! Tests of the interpreter and the trials, on Java source.

mod agreement;
#[path = "../../tests/jvm/mod.rs"]
mod jvm;
mod runs;
mod witnesses;
