//! Results as text, JSON, CSV, HTML and JUnit.
