//! Damaged files of accepted mutants, and damaged diffs, are read or refused.

use super::{Accepted, Diff, Project};
use crate::fuzz::fuzz;
use crate::java::SourceFile;

const TILL: &str = "package shop;\nclass Till {\n  int sales;\n  void sell(int count) {\n    sales += count;\n  }\n}\n";

fn till() -> Project {
    Project::of_file(SourceFile::new("src/Till.java", TILL), &[], None).unwrap()
}

#[test]
fn a_file_of_accepted_mutants_is_read_or_named() {
    let sample = "# A comment.\n[shop.Till.sell(int)] #2\n- sales += count;\n+ sales -= count;\nreason: logged\n";
    let (project, folder) = (till(), tempfile::tempdir().unwrap());
    let path = folder.path().join("accepted.txt");
    let words = ["[", "]", "#", "\n", "\r", "-", "+", "reason:", ".", "(", "é", "\u{feff}", "9"];
    fuzz(&[sample], &words, |bytes| {
        std::fs::write(&path, bytes).unwrap();
        let messages = match Accepted::read(&path, false) {
            Ok(accepted) => accepted.stale(&project),
            Err(error) => vec![error.to_string()],
        };
        assert!(messages.iter().all(|it| it.contains("accepted.txt")), "{messages:?}");
    });
}

#[test]
fn a_diff_is_read_or_refused() {
    let sample = "--- a/src/Till.java\n+++ b/src/Till.java\n@@ -4,2 +4,2 @@\n   void sell(int count) {\n-    sales++;\n+    sales += count;\n";
    let words = ["@@ ", "+++ ", "\n", "+", "-", ",", "\"", "\\3", "0", "4294967295", "é"];
    fuzz(&[sample], &words, |bytes| {
        if let Ok(diff) = Diff::parse(&String::from_utf8_lossy(bytes)) {
            let _ = diff.changed_lines(&mut till());
        }
    });
}
