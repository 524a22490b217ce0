//! The paper's algorithm, equalMutantDetection, step for step.

use log::info;
use rustc_hash::FxHashMap;

use super::evidence::Inconclusive;
use super::settings::Settings;
use super::task::{SIZE_LIMIT, Site, Task};
use super::unrolled::{Bound, Unrolled, vacuous};
use super::{Judgement, Verdict, models};
use crate::ir::{Comparison, MethodId};
use crate::solver::{Answer, Effort, Presolved, Query};
use crate::symbolic::{ANY_PLACE, Loops, Run};
use crate::term::{Evaluator, Op, Sort, Term, Terms, Valuation};

pub fn judge(task: &Task) -> Judgement {
    let entries = task.subject.judged_at(task.mutant.program());
    let mut results = Vec::new();
    for &entry in &entries.methods {
        let result = detect(task, entry).unwrap_or_else(Judgement::from);
        if result.witness.is_some() {
            return result;
        }
        results.push(result);
    }
    if task.mutant.program().changed().next().is_none() && results.is_empty() {
        return Judgement::new(Verdict::Equivalent, Some(super::explain::SAME_CODE.to_owned()));
    }
    models::unsettled(task, &entries, results.into_iter())
}

/// `killable` is the paper's `false`, and `bounded` its `true`.
fn detect(task: &Task, entry: MethodId) -> Result<Judgement, Inconclusive> {
    let (mut nd, nd_max) = task.settings().depths();
    loop {
        info!(
            "steps 1 to 3: convert the program, and the mutant with _M on its variables, at nd={nd}"
        );
        let (bound, options) = (
            Bound { has_domain: true, ..Bound::whole(nd) },
            task.options(Loops::Paper { nd }, SIZE_LIMIT),
        );
        let mut pair = Unrolled::with(task, Site::Entry(entry), bound, options)
            .map_err(|_| task.too_large(nd))?;
        info!(
            "steps 4 to 6: join both sets of constraints, with equal inputs and some output different"
        );
        let mut query = distinguishing_test(task, &mut pair);
        let flags = query.printed.clone();
        let any_flag = pair.cx.terms.any(flags.iter().copied());
        let feasible = pair.cx.terms.not(any_flag);
        let mut round = 0;
        let evidence = loop {
            if round == task.settings().blocking_rounds && !flags.is_empty() {
                info!(
                    "step 9: require every loop flag to be false, which blocks all infeasible inputs at once"
                );
                query = query.with(
                    "Step 9, for all infeasible inputs at once: no loop flag is true",
                    feasible,
                );
            }
            info!("step 7: call the solver");
            let (solution, evidence) = match task.ask(&mut pair.cx.terms, &query) {
                (Answer::NoSolution, evidence) => break evidence,
                (Answer::Solution(solution), evidence) => (solution, evidence),
                (answer, evidence) => {
                    return Ok(Judgement {
                        model: evidence.model,
                        ..task.inconclusive(answer).into()
                    });
                }
            };
            let mut evaluator = Evaluator::new(&pair.cx.terms, &solution);
            let Some(&flag) = flags.iter().find(|&&flag| evaluator.holds(flag)) else {
                info!("step 9: no loop flag is true, so the test is feasible: return false");
                return task.confirm(&mut pair.cx, &query, &solution, evidence);
            };
            info!(
                "step 9: {} is true, so the test is infeasible: block its input",
                pair.cx.terms.show(flag, 0)
            );
            let other_input = another_input(&mut pair.cx.terms, &query, &solution);
            query = query.with("Step 9: inputs that turned out to be infeasible", other_input);
            round += 1;
        };
        // With no loop and no recursion, every depth gives this same model.
        if nd >= nd_max || flags.is_empty() {
            info!("step 8a: no solution, and no deeper model to try: return true");
            if let Some(construct) = pair.reachable_construct(task) {
                return Err(Inconclusive::Unsupported(construct));
            }
            let some_run = [pair.allowed(), feasible, pair.runs[0].finished, pair.runs[1].finished];
            let mut done = FxHashMap::default();
            let some_run = some_run.map(|part| pair.cx.terms.normalise(part, &mut done));
            if matches!(task.presolve(&mut pair.cx.terms, &some_run), Presolved::Unsat) {
                return Err(vacuous(nd));
            }
            let bounds = super::Bounds { nd: nd_max, ..pair.bounds() };
            return Ok(Judgement {
                bounds: Some(bounds),
                ..evidence.for_verdict(Verdict::Bounded, None)
            });
        }
        nd += 1;
        info!("step 8b: no solution: increase nd to {nd}");
    }
}

fn distinguishing_test(task: &Task, pair: &mut Unrolled) -> Query {
    let mut query = pair.differ(task, Effort::Paper);
    query.meaning +=
        "\nThe mutant's variables end in _M. The test is feasible only if no loop flag is true.";
    if let Some((heading, _)) = query.conditions.last_mut() {
        *heading = "Step 6: some output differs".to_owned();
    }
    let [original, mutant] = &pair.runs;
    query.listed = [variables(original), mutant.named_inputs.clone(), variables(mutant)].concat();
    query.printed = [&original.flags[..], &mutant.flags].concat();
    query.effort = effort(task.settings());
    if query.effort == Effort::Plain {
        return query;
    }
    let implied = equal_variables(&mut pair.cx.terms, &pair.runs);
    implied.into_iter().fold(query, |query, equal| {
        query.with("Implied: values that the mutation does not change", equal)
    })
}

pub fn effort(settings: &Settings) -> Effort {
    if settings.plain { Effort::Plain } else { Effort::Paper }
}

pub fn variables(run: &Run) -> Vec<Term> {
    run.definitions.iter().map(|definition| definition.variable).collect()
}

/// `v = v_M` wherever the two have the same normal form. These change no solution, and MINION
/// could not work them out.
fn equal_variables(terms: &mut Terms, [original, mutant]: &[Run; 2]) -> Vec<Term> {
    let mut done = FxHashMap::default();
    let (mut by_form, mut by_name) = (FxHashMap::default(), FxHashMap::default());
    for variable in variables(original) {
        let form = terms.normalise(variable, &mut done);
        by_form.entry(form).or_insert(variable);
        by_name.insert((form, terms.show(variable, 0)), variable);
    }
    let pairs = variables(mutant).into_iter().filter_map(|variable| {
        let (form, name) = (terms.normalise(variable, &mut done), terms.show(variable, 0));
        let namesake = name
            .rsplit_once("_M_")
            .and_then(|(stem, n)| by_name.get(&(form, format!("{stem}_{n}"))));
        let twin = *namesake
            .or(by_form.get(&form))
            .filter(|_| terms.value(terms[variable].args[0]).is_none())?;
        Some(terms.verbatim(Op::Compare(Comparison::Eq), Sort::Bool, &[twin, variable]))
    });
    pairs.collect()
}

/// Some input differs from the solution's.
fn another_input(terms: &mut Terms, query: &Query, solution: &Valuation) -> Term {
    let is_input = |&term: &Term| matches!(terms[term].op, Op::Apply(symbol) if !ANY_PLACE.contains(&terms.symbol(symbol).name.as_str()));
    let inputs =
        terms.cone([query.goals(), query.printed.clone()].concat()).into_iter().filter(is_input);
    let mut evaluator = Evaluator::new(terms, solution);
    let values: Vec<(Term, i64)> = inputs.map(|input| (input, evaluator.value(input))).collect();
    let differences =
        values.into_iter().map(|(input, value)| terms.compare_with(Comparison::Ne, input, value));
    let differences: Vec<Term> = differences.collect();
    terms.any(differences)
}
