//! Tests of the `eqmut` program, a module a topic. One binary, since each links MINION.

mod support;
