//! Terms to solver input, and the solver's answer back. The only code that starts processes.

mod native;

pub use native::run_bundled_minion;

pub use crate::batch::provisional::interrupt;
