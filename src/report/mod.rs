//! Results as text, JSON, CSV, HTML and JUnit.

pub mod csv;
pub mod json;
pub mod record;
pub mod text;
