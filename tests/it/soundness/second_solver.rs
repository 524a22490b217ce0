//! Z3's opinion of the queries that `--keep-smtlib` keeps.

use crate::support::{Ran, Sandbox};

const MILLISECONDS_EACH: u32 = 250;
/// Z3 does not look at its time limit while it reads a query.
const SECONDS_IN_ALL: u32 = 120;

/// For each script, whether Z3 gives the status that it states; `None` if Z3 runs out of time.
/// One process takes them all, since starting Z3 costs more than most queries.
pub fn check(scripts: &[String]) -> Vec<Option<bool>> {
    let sandbox = Sandbox::new();
    let all = scripts.iter().map(|script| {
        // Z3 would stop at the first status that it disagrees with.
        let lines = script.lines().filter(|line| !line.starts_with("(set-info :status"));
        let script: String = lines.map(|line| as_equation(line) + "\n").collect();
        format!("(set-option :timeout {MILLISECONDS_EACH})\n{script}(reset)\n")
    });
    sandbox.write("all.smt2", all.collect::<String>());
    let ran = Ran::of(sandbox.command("z3").arg(format!("-T:{SECONDS_IN_ALL}")).arg("all.smt2"));
    let mut answers = ran.stdout.lines();
    let mut is_over = false;
    let opinions = scripts.iter().map(|script| {
        let answer = if is_over { None } else { answers.next() };
        is_over |= answer == Some("timeout");
        match answer {
            Some(status @ ("sat" | "unsat")) => {
                Some(script.contains(&format!("(set-info :status {status})")))
            }
            Some("unknown") => None,
            _ if is_over => None,
            _ => panic!("Z3 has failed: {ran:?}"),
        }
    });
    opinions.collect()
}

/// Z3 4.8 can take hours to read a chain of some thousand definitions, but not of equations.
fn as_equation(line: &str) -> String {
    let equation = || {
        let (name, rest) = line.strip_prefix("(define-fun ")?.split_once(" () ")?;
        let sort_end = if rest.starts_with('(') { rest.find(')')? + 1 } else { rest.find(' ')? };
        let (sort, value) = rest.split_at(sort_end);
        Some(format!("(declare-fun {name} () {sort}) (assert (= {name}{value})"))
    };
    equation().unwrap_or_else(|| line.to_owned())
}

/// Whether MINION answered this query.
pub fn has_status(script: &str) -> bool {
    !script.contains("(set-info :status unknown)")
}
