//! Says in one line what a proof near the change has shown, and what it rests on.

use std::collections::BTreeSet;

use super::inference::{Goal, Inference};
use super::regions::Region;
use super::scope::ProofScope;
use super::surveyed::Guess;
use crate::detect::explain::{self, LocalFact};
use crate::detect::invariants::guesses::Topic;
use crate::ir::{FieldId, Local, Method, Type, print};
use crate::solver::Presolved;

/// What the model of a region shows, for its header.
pub fn title(region: &Region) -> String {
    let line = region.last_line();
    match region.is_expression() && !region.is_in_caller {
        true => format!("the changed expression at line {line} has the original's value"),
        false => format!("after line {line} nothing that is still read differs"),
    }
}

pub fn of(
    inference: &mut Inference,
    region: &Region,
    focus: usize,
    grounds: &BTreeSet<Guess>,
    hidden: &[FieldId],
) -> String {
    let (scope, method) = (inference.scope, inference.surveys[0].method);
    let fact = match region.passages.each_ref().map(|passage| &passage.operands[..]) {
        _ if is_unreached(inference, focus, grounds) => LocalFact::Unreached(region.first_line()),
        [&[own], &[other]] => LocalFact::Agree([own, other]),
        _ => LocalFact::GoneBy(region.last_line()),
    };
    let names: Vec<String> =
        hidden.iter().map(|&id| format!("`{}`", scope.program.field(id).name)).collect();
    let mut reason = match names.len() {
        0 => explain::near_change(
            scope.task,
            method,
            region.passages.each_ref().map(|it| it.method),
            fact,
        ),
        1 => format!("only the private field {} differs, and its value never shows", names[0]),
        _ => format!(
            "only the private fields {} differ, and their values never show",
            names.join(", ")
        ),
    };
    let facts: BTreeSet<String> =
        grounds.iter().filter_map(|guess| describe(scope, guess)).collect();
    if !facts.is_empty() {
        reason += &format!(", since {}", Vec::from_iter(facts).join(" and "));
    }
    let lines = grounds.iter().filter_map(|guess| match guess {
        Guess::Loop { line, .. } => Some(*line),
        _ => None,
    });
    match Vec::from_iter(lines.collect::<BTreeSet<u32>>())[..] {
        [] => reason,
        [line] => format!("{reason} (by induction over the loop at line {line})"),
        _ => format!("{reason} (by induction over the loops)"),
    }
}

fn is_unreached(inference: &mut Inference, focus: usize, grounds: &BTreeSet<Guess>) -> bool {
    inference.surveys[0].points(focus).into_iter().all(|(position, at)| {
        let goal = Goal { survey: 0, position, broken: at.reached };
        let given = inference.given(goal, Some(grounds));
        matches!(inference.presolve(goal, given), Ok(Presolved::Unsat))
    })
}

/// A guess as Java, with what it is about.
fn describe(scope: &ProofScope, guess: &Guess) -> Option<String> {
    let (Guess::Listed(topic, index) | Guess::Intact(topic, index, _)) = guess else { return None };
    let program = scope.program;
    let show =
        |method: &Method| print::expression(program, method, &scope.guesses(topic).list[*index]);
    Some(match topic {
        &Topic::Arguments(id) => {
            let method = program.method(id);
            format!("`{}` holds at every call of `{}`", show(method), program.signature(id))
        }
        &Topic::Result(id) => {
            let mut method = Method { body: None, ..program.method(id).clone() };
            method.locals.truncate(method.parameter_count);
            method.locals.push(Local { name: "result".to_owned(), ty: method.returns.clone()? });
            format!("`{}` holds when `{}` returns", show(&method), program.signature(id))
        }
        Topic::Fields(class) | Topic::Statics(class) => {
            let this = Local { name: "this".to_owned(), ty: Type::Class(class.clone()) };
            let any = program.method(*program.class(class)?.methods.first()?);
            let text = show(&Method { locals: vec![this], ..any.clone() }).replace("this.", "");
            format!("`{text}` is an invariant of `{}`", Type::Class(class.clone()))
        }
    })
}
