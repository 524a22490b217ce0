//! Z3's opinion of the queries that `--keep-smtlib` keeps.

use crate::support::{Ran, Sandbox};

const MILLISECONDS: u32 = 500;

/// For each script, whether Z3 gives the status that it states; `None` if Z3 runs out of time.
/// One process takes them all, since starting Z3 costs more than most queries.
pub fn check(scripts: &[String]) -> Vec<Option<bool>> {
    let sandbox = Sandbox::new();
    let unlabelled = scripts.iter().map(|script| {
        // Z3 would stop at the first status that it disagrees with.
        let script = script.replace("(set-info :status", "; (set-info :status");
        format!("(set-option :timeout {MILLISECONDS})\n{script}(reset)\n")
    });
    sandbox.write("all.smt2", unlabelled.collect::<String>());
    let output = Ran::of(sandbox.command("z3").arg("all.smt2")).ok().stdout;
    assert_eq!(output.lines().count(), scripts.len(), "{output}");
    let opinions = output.lines().zip(scripts).map(|(answer, script)| {
        (answer != "unknown").then(|| script.contains(&format!("(set-info :status {answer})")))
    });
    opinions.collect()
}

/// Whether MINION answered this query.
pub fn has_status(script: &str) -> bool {
    !script.contains("(set-info :status unknown)")
}
