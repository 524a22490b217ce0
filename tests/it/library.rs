//! The crate's public functions.

use eqmut::{Error, Options, Solver, Verdict};

use crate::support::EQMUT;

const MAX: &str = "class Max { static int max(int a, int b) { return a > b ? a : b; } }";

fn options() -> Options {
    Options::new(Solver::in_eqmut(EQMUT))
}

#[test]
fn compare_judges_a_pair_under_an_assumption() {
    let (mutant, mut options) = (MAX.replace("a > b", "a != b"), options());
    let kill = eqmut::compare(MAX, &mutant, &options).unwrap().finding.witness.unwrap();
    assert!(kill.args[0].as_i64() < kill.args[1].as_i64());
    options.assume = Some("a >= b".into());
    let assumed = eqmut::compare(MAX, &mutant, &options).unwrap();
    assert_eq!(assumed.finding.verdict, Verdict::Equivalent);
}

#[test]
fn check_judges_every_mutant() {
    let results = eqmut::check(MAX, &options()).unwrap();
    let verdict =
        |text| results.iter().find(|r| r.change.replacement == text).unwrap().finding.verdict;
    assert_eq!([verdict("a >= b"), verdict("a < b")], [Verdict::Equivalent, Verdict::Killable]);
}

#[test]
fn errors_say_what_kind_they_are() {
    let broken = eqmut::check("class A {\n int f() { return +; } }", &options());
    assert!(matches!(broken, Err(Error::Source(diagnostic)) if diagnostic.line == 2));
    let absent = eqmut::check(MAX, &Options::new(Solver::minion("./absent")));
    assert!(matches!(absent, Err(Error::SolverUnavailable(_))));
}
