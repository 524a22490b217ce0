//! Tests of the interpreter, on Java source.

mod agreement;
#[path = "../../../tests/jvm/mod.rs"]
mod jvm;
mod runs;
