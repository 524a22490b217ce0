//! Z3: the same queries as SMT-LIB bit-vectors. It is the benchmark's peer and a second opinion.

mod print;

use std::path::Path;

use super::kept::KeptModel;
use super::process::Program;
use super::{Answer, Query, Reply, SolverUnavailable};
use crate::term::{Term, Terms, Valuation};

pub use print::smtlib;

pub struct Z3(Program);

impl Z3 {
    pub fn find() -> Result<Z3, SolverUnavailable> {
        Program::find("Z3", Path::new("z3"), "install it, or leave it out of --solver").map(Z3)
    }

    pub fn solve(&self, terms: &Terms, query: &Query, keep: Option<&Path>) -> Reply {
        let options = ["-smt2".to_owned()];
        self.0.ask(&smtlib(terms, query), ".smt2", keep, &options, query.deadline, |output| {
            match output.text.split_once('\n') {
                // The request for values then fails, as it must.
                Some(("unsat", _)) => Answer::NoSolution,
                Some(("sat", values)) => read_values(terms, &print::calls(terms, query), values)
                    .map_or_else(|| output.failure("Z3"), Answer::Solution),
                Some(("unknown", _)) => Answer::GaveUp("Z3 answered `unknown`".to_owned()),
                _ => output.failure("Z3"),
            }
        })
    }
}

/// Keeps a query and MINION's answer to it, for any SMT solver to check. That covers the lemmas and
/// the encoding, which MINION takes on trust.
pub fn keep_for_checking(terms: &Terms, query: &Query, reply: Reply, stem: &Path) -> Reply {
    let query = reply.function_facts.iter().fold(query.clone(), |query, &fact| {
        query.with("A fact about floating point or a JDK function, to be taken on trust", fact)
    });
    let script = print::smtlib_to_check(terms, &query, &reply.answer);
    match KeptModel::write(stem, ".smt2", &script) {
        Ok(_) => reply,
        Err(error) => Answer::Failed(error.to_string()).into(),
    }
}

/// The answer to `get-value` has a name and a value for each call, in order.
fn read_values(terms: &Terms, calls: &[Term], text: &str) -> Option<Valuation> {
    let words = text.split(|c: char| c.is_whitespace() || c == '(' || c == ')');
    let mut values = words.filter_map(|word| match word {
        "true" | "false" => Some((word == "true").into()),
        _ => u64::from_str_radix(word.strip_prefix("#x")?, 16).ok(),
    });
    let mut valuation = Valuation::default();
    for &call in calls {
        valuation.set_use(terms, call, terms[call].sort.wrap(values.next()? as i64))?;
    }
    Some(valuation)
}
