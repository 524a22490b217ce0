//! Results as text, JSON, CSV, HTML and JUnit.

mod agenda;
mod briefing;
pub mod correction;
pub mod cover;
pub mod csv;
pub mod html;
pub mod json;
pub mod junit;
pub mod record;
pub mod sources;
pub mod stryker;
pub mod text;
