//! The reports of PIT, Major and muJava, as source changes.
