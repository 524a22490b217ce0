//! The encodings against the interpreter's arithmetic, on the real MINION and the real Z3.

use std::path::PathBuf;
use std::process::{Command, Output};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::flat::BitEncoder;
use super::presolve::{self, Budget};
use super::*;
use crate::ir::{BinaryOp, Comparison};
use crate::term::random_terms::{COMPARISONS, Generator, OPERATORS};
use crate::term::{Evaluator, Op, Range, Sort};

/// The executable that `cargo test` builds beside this one.
fn eqmut() -> PathBuf {
    let tests = std::env::current_exe().unwrap();
    let path = tests.parent().unwrap().with_file_name("eqmut");
    assert!(
        path.exists(),
        "these tests need {}: run `cargo build` with the same profile",
        path.display()
    );
    path
}

fn minion() -> Solver {
    Solver::Minion(Minion::bundled(Some(&eqmut())).unwrap())
}

fn query(goals: &[Term]) -> Query {
    let query = Query::new("a test", Effort::Normal, Instant::now() + Duration::from_secs(120));
    goals.iter().fold(query, |query, &goal| query.with("goal", goal))
}

/// Runs the bundled MINION on a model's text.
pub fn run_minion(model: &str, options: &[&str]) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, model).unwrap();
    Command::new(eqmut()).arg("minion").args(options).arg(file.path()).output().unwrap()
}

/// Whether a model has a solution, with no lemmas and no candidate to help.
fn has_solution(model: &str) -> bool {
    let output = run_minion(model, &[]);
    let text = String::from_utf8_lossy(&output.stdout);
    match minion::read::read(&text, output.status.success(), None) {
        minion::read::Result::Solution(_) => true,
        minion::read::Result::NoSolution => false,
        other => panic!("{other:?}: {text}{}\n{model}", String::from_utf8_lossy(&output.stderr)),
    }
}

/// As an eqmut of an earlier release would, this one refuses to be a server.
#[test]
fn a_model_gets_its_own_process_if_the_server_fails() {
    let folder = tempfile::tempdir().unwrap();
    let (program, calls) = (folder.path().join("eqmut"), folder.path().join("calls"));
    let script =
        format!("#!/bin/sh\necho $2 >> {calls:?}\n[ $# -gt 2 ] && exec {:?} \"$@\"\n", eqmut());
    // Written by a child, since a file that any thread here has open for writing cannot be run.
    let write = ["-c", "printf %s \"$1\" > \"$2\" && chmod +x \"$2\"", "sh", &script];
    assert!(Command::new("sh").args(write).arg(&program).status().unwrap().success());
    let (solver, mut terms) = (Minion::bundled(Some(&program)).unwrap(), Terms::default());
    let never = query(&[terms.bool(false)]);
    for _ in 0..2 {
        assert!(matches!(solver.solve(&mut terms, &never, None).answer, Answer::NoSolution));
    }
    // The second answer is remembered.
    assert_eq!(std::fs::read_to_string(calls).unwrap(), "--serve-eqmut\n-noresume\n");
}

fn is_shift(op: &Op) -> bool {
    matches!(op, Op::Binary(BinaryOp::Shl | BinaryOp::Shr | BinaryOp::Ushr))
}

/// Each model holds many uses of one operator, on variables over the whole type that are then set
/// to negative, zero and extreme values, and on constants. The right results must be a solution,
/// and the only one.
#[test]
fn every_operator_has_javas_meaning_in_minion() {
    const USES: usize = 36;
    let casts = [(8, true), (16, true), (16, false), (32, true)]
        .map(|(bits, signed)| Op::Cast { bits, signed });
    let signs =
        [0, -1].map(|constant| Op::Sum { coefficients: [-1].into_iter().collect(), constant });
    let operators =
        [&OPERATORS.map(Op::Binary)[..], &COMPARISONS.map(Op::Compare), &casts, &signs].concat();
    for (seed, (op, sort)) in
        (0..).zip(operators.iter().flat_map(|op| [(op, Sort::Int), (op, Sort::Long)]))
    {
        let sorts = [sort, if is_shift(op) { Sort::Int } else { sort }];
        let mut generator =
            Generator::new(seed, &sorts.map(|sort| (sort, sort.range())).repeat(USES));
        let (mut given, mut right) = (Vec::new(), Vec::new());
        for n in 0..USES {
            let mut values = sorts.map(|sort| generator.value_in(sort.range()));
            if n < 16 {
                let edges = |sort: Sort| [sort.range().lo, -1, 0, sort.range().hi];
                values = [edges(sorts[0])[n % 4], edges(sorts[1])[n / 4]];
            }
            let (terms, mut args) =
                (&mut generator.terms, [0, 1].map(|k| generator.inputs[2 * n + k].1));
            given.extend([0, 1].map(|k| terms.compare_with(Comparison::Eq, args[k], values[k])));
            if n >= 24 {
                args[1] = terms.constant(sorts[1], values[1]);
            }
            let (result_sort, arity) = match op {
                Op::Compare(_) => (Sort::Bool, 2),
                Op::Cast { .. } => (Sort::Int, 1),
                Op::Sum { .. } => (sort, 1),
                _ => (sort, 2),
            };
            let result = terms.verbatim(op.clone(), result_sort, &args[..arity]);
            let expected = terms.constant(result_sort, op.compute(result_sort, &values).unwrap());
            right.push(terms.verbatim(
                Op::Compare(Comparison::Eq),
                Sort::Bool,
                &[result, expected],
            ));
        }
        let terms = &mut generator.terms;
        let all_right = terms.all(right);
        // Unaided, MINION needs minutes to find a quotient of 64 bits, so it is told them.
        if sort == Sort::Long && matches!(op, Op::Binary(BinaryOp::Div | BinaryOp::Rem)) {
            let answer =
                minion().solve(terms, &query(&[&given[..], &[all_right]].concat()), None).answer;
            assert!(matches!(answer, Answer::Solution(_)), "{op:?}: {answer}");
            continue;
        }
        for (claim, is_possible) in [(all_right, true), (terms.not(all_right), false)] {
            let query = query(&[&given[..], &[claim]].concat());
            assert_eq!(
                has_solution(&minion_model(terms, &query).unwrap()),
                is_possible,
                "{op:?} on {sort:?}"
            );
        }
    }
}

/// Whether any values of the inputs make the goal true.
fn brute_force(generator: &Generator, goal: Term) -> bool {
    let ranges: Vec<Range> =
        generator.inputs.iter().map(|&(_, term)| generator.terms[term].range).collect();
    let count: i64 = ranges.iter().map(|range| range.hi - range.lo + 1).product();
    (0..count).any(|mut rest| {
        let mut valuation = Valuation::default();
        for (&(symbol, _), range) in generator.inputs.iter().zip(&ranges) {
            let size = range.hi - range.lo + 1;
            valuation.set(symbol, &[], range.lo + rest % size);
            rest /= size;
        }
        Evaluator::new(&generator.terms, &valuation).holds(goal)
    })
}

/// A random goal over inputs with few values, some at the ends of their types.
fn small_problem(seed: u64) -> (Generator, Term) {
    let (least, greatest) = (i64::from(i32::MIN), i64::from(i32::MAX));
    let edge =
        [Range::new(least, least + 3), Range::new(greatest - 3, greatest), Range::new(29, 33)]
            [seed as usize % 3];
    let long = [Range::new(i64::MIN, i64::MIN + 2), Range::new(-1, 1)][seed as usize % 2];
    let ints = [Range::new(-3, 3), Range::new(-1, 4), edge].map(|range| (Sort::Int, range));
    let mut generator = Generator::new(
        seed,
        &[&ints[..], &[(Sort::Long, long), (Sort::Bool, Sort::Bool.range())]].concat(),
    );
    let parts: Vec<Term> = (0..2).map(|_| generator.term(Sort::Bool, 4)).collect();
    let goal = generator.terms.verbatim(Op::And, Sort::Bool, &parts);
    let goal = if seed % 5 < 2 {
        goal
    } else {
        generator.terms.normalise(goal, &mut FxHashMap::default())
    };
    (generator, goal)
}

#[test]
fn cuts_and_bits_agree_with_trying_every_input() {
    let (mut closed, rounds) =
        (0, std::env::var("EQMUT_FUZZ_ROUNDS").map_or(1200, |n| n.parse().unwrap()));
    for seed in 0..rounds {
        let (mut generator, goal) = small_problem(seed);
        let (is_possible, deadline) = (brute_force(&generator, goal), query(&[]).deadline);
        let terms = &mut generator.terms;
        let bits = BitEncoder::encode(terms, &[goal], 20_000);
        let budget = Budget { conflicts: 2000, work: usize::MAX, deadline };
        let by_bits = bits.map(|bits| presolve::analyse_bits(&bits, terms, budget).presolved);
        for presolved in by_bits.into_iter().chain([presolve(terms, &[goal], deadline).0]) {
            match presolved {
                Presolved::Unsat => {
                    assert!(!is_possible, "seed {seed}: {}", terms.show(goal, 9));
                    closed += 1;
                }
                Presolved::Candidate(valuation) => {
                    assert!(
                        Evaluator::new(terms, &valuation).holds(goal),
                        "seed {seed}: {}",
                        terms.show(goal, 9)
                    );
                }
                Presolved::Unknown => {}
            }
        }
    }
    assert!(closed > rounds / 4, "only {closed} proofs were tested");
}

#[test]
fn minion_and_z3_agree_with_trying_every_input() {
    let solvers = [minion(), Solver::Z3(Z3::find().unwrap())];
    for seed in 0..150 {
        let (mut generator, goal) = small_problem(seed);
        let is_possible = brute_force(&generator, goal);
        let terms = &mut generator.terms;
        assert_eq!(
            has_solution(&minion_model(terms, &query(&[goal])).unwrap()),
            is_possible,
            "seed {seed}"
        );
        for solver in &solvers {
            match solver.solve(terms, &query(&[goal]), None).answer {
                Answer::NoSolution => assert!(!is_possible, "seed {seed}"),
                Answer::Solution(found) => {
                    assert!(Evaluator::new(terms, &found).holds(goal), "seed {seed}")
                }
                other => panic!("seed {seed}: {other}"),
            }
        }
    }
}

/// Over whole types no input can be tried, but a goal that one input meets must never be closed.
#[test]
fn cuts_never_rule_out_a_known_solution() {
    for seed in 0..std::env::var("EQMUT_FUZZ_ROUNDS").map_or(500, |n| n.parse().unwrap()) {
        let mut generator = Generator::new(seed, &crate::term::random_terms::mixed_inputs());
        let known = generator.valuation();
        let goals = (0..4).map(|_| {
            let term = generator.term(Sort::Bool, 3);
            let term = generator.terms.normalise(term, &mut FxHashMap::default());
            let holds = Evaluator::new(&generator.terms, &known).holds(term);
            if holds { term } else { generator.terms.not(term) }
        });
        let goals: Vec<Term> = goals.collect();
        match presolve(&mut generator.terms, &goals, query(&[]).deadline).0 {
            Presolved::Unsat => panic!("seed {seed} lost {known:?}"),
            Presolved::Candidate(found) => {
                let mut evaluator = Evaluator::new(&generator.terms, &found);
                assert!(goals.iter().all(|&goal| evaluator.holds(goal)), "seed {seed}");
            }
            Presolved::Unknown => {}
        }
    }
}

#[test]
fn an_order_cycle_over_all_of_int_is_refuted() {
    let mut generator = Generator::new(0, &[(Sort::Int, Sort::Int.range()); 6]);
    let (terms, inputs) = (&mut generator.terms, &generator.inputs);
    let cycle: Vec<Term> =
        (0..6).map(|n| terms.compare(Comparison::Lt, inputs[n].1, inputs[(n + 1) % 6].1)).collect();
    assert!(matches!(minion().solve(terms, &query(&cycle), None).answer, Answer::NoSolution));
}
