//! Reduces a proof to the guesses that it needs, and has the solver confirm each obligation.

use std::collections::{BTreeMap, BTreeSet};

use super::inference::{Goal, Inference};
use super::surveyed::{Guess, Role};
use crate::detect::evidence::Evidence;
use crate::detect::invariants::guesses::Topic;
use crate::detect::task::Site;
use crate::ir::Openness;
use crate::solver::{Answer, Effort, Presolved};
use crate::symbolic::{Assumption, Assumptions};
use crate::term::Term;

pub struct Certificate {
    pub evidence: Evidence,
    /// The guesses on which the goals themselves rest.
    pub grounds: BTreeSet<Guess>,
    pub assumptions: Assumptions,
}

/// The goals of one model, each with what it may assume.
struct Model {
    title: String,
    goals: Vec<(Goal, BTreeSet<Guess>)>,
}

impl Inference<'_, '_> {
    /// The goals are of the first survey, and `title` says what they show.
    pub fn certify(&mut self, goals: &[Goal], title: &str, effort: Effort) -> Option<Certificate> {
        let goals: Vec<_> = goals.iter().map(|&goal| (goal, self.needs(goal))).collect();
        let grounds: BTreeSet<Guess> = goals.iter().flat_map(|(_, needs)| needs.clone()).collect();
        let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(grounds.clone()));
        let mut models: BTreeMap<(usize, String), Model> = BTreeMap::new();
        while let Some(guess) = pending.pop() {
            if needed.insert(guess.clone()) {
                self.has_obligations_of(&guess).then_some(())?;
                pending.extend(guess.premise());
                pending.extend(self.add_obligations(&guess, &mut models));
            }
        }
        let mut evidence = Evidence::REWRITING;
        for ((survey, tag), model) in &models {
            evidence = evidence.and(self.confirm(*survey, tag, model, Effort::Normal)?);
        }
        let last = Model { title: title.to_owned(), goals };
        evidence = evidence.and(self.confirm(0, "local", &last, effort)?);
        Some(Certificate { evidence, assumptions: self.assumptions(&needed), grounds })
    }

    /// Gives the guesses on which the obligations rest.
    fn add_obligations(
        &mut self,
        guess: &Guess,
        models: &mut BTreeMap<(usize, String), Model>,
    ) -> Vec<Guess> {
        let mut all = Vec::new();
        for survey in 0..self.surveys.len() {
            for index in 0..self.surveys[survey].obligations.len() {
                let Some(goal) = self.claim(survey, index, guess) else { continue };
                if self.surveys[survey].cx.terms.is_false(goal.broken) {
                    continue;
                }
                let (needs, obligation) =
                    (self.needs(goal), &self.surveys[survey].obligations[index]);
                all.extend(needs.iter().cloned());
                let new = || Model { title: obligation.title.clone(), goals: Vec::new() };
                models
                    .entry((survey, obligation.tag.clone()))
                    .or_insert_with(new)
                    .goals
                    .push((goal, needs));
            }
        }
        all
    }

    /// Some guesses from which a goal follows: as few as the presolver can tell.
    fn needs(&mut self, goal: Goal) -> BTreeSet<Guess> {
        let mut needs = self.available(goal);
        let mut rows = vec![Vec::from_iter(needs.iter().cloned())];
        while let Some(row) = rows.pop().filter(|row| !row.is_empty()) {
            let fewer = needs.iter().filter(|guess| !row.contains(guess)).cloned().collect();
            let given = self.given(goal, Some(&fewer));
            match self.presolve(goal, given) {
                Ok(Presolved::Unsat) => needs = fewer,
                Ok(_) if row.len() > 1 => {
                    rows.extend(row.chunks(row.len().div_ceil(2)).map(Vec::from))
                }
                Ok(_) => {}
                Err(_) => break,
            }
        }
        needs
    }

    fn confirm(
        &mut self,
        survey: usize,
        tag: &str,
        model: &Model,
        effort: Effort,
    ) -> Option<Evidence> {
        let given =
            model.goals.iter().map(|(goal, needs)| (self.given(*goal, Some(needs)), goal.broken));
        let given: Vec<(Term, Term)> = given.collect();
        let (task, own) = (self.scope.task, &mut self.surveys[survey]);
        let name = &self.scope.program.method(own.method).name;
        let tag = match own.role {
            Role::Changed => tag.to_owned(),
            _ => format!("{}.{tag}", name.replace(|c: char| !c.is_alphanumeric(), "")),
        };
        let meaning = format!(
            "One obligation of a proof near the change: {}.\nA solution is a state in which it fails.",
            model.title
        );
        let query = task.query(Site::Anywhere(own.method), tag, &meaning, effort);
        let terms = &mut own.cx.terms;
        let query = match given[..] {
            [(given, broken)] => {
                query.with("What is known so far holds", given).with("The obligation fails", broken)
            }
            _ => {
                let each: Vec<Term> = given.iter().map(|&(a, b)| terms.and(a, b)).collect();
                query.with(
                    "At some point what is known so far holds, and the obligation fails",
                    terms.any(each),
                )
            }
        };
        let (answer, evidence) = task.decide(terms, &query);
        matches!(answer, Answer::NoSolution).then_some(evidence)
    }

    fn assumptions(&mut self, needed: &BTreeSet<Guess>) -> Assumptions {
        let (program, mut used) =
            (self.scope.program, vec![(self.surveys[0].method, Role::Changed)]);
        let topics: BTreeSet<&Topic> = needed.iter().filter_map(Guess::topic).collect();
        let mut all = Assumptions::new();
        for topic in topics {
            used.extend(self.scope.responsible(topic));
            match topic {
                &Topic::Result(id) if program.method(id).openness == Openness::Trusted => {
                    self.surveys[0].cx.trust(id);
                }
                Topic::Fields(class) => {
                    all.insert(Assumption::no_reflection(class));
                    all.extend(Assumption::not_deserialised(program, class));
                }
                Topic::Statics(class) => drop(all.insert(Assumption::no_reflection(class))),
                Topic::Result(_) | Topic::Arguments(_) => {}
            }
        }
        let surveys = self.surveys.iter().filter(|it| used.contains(&(it.method, it.role.clone())));
        all.extend(surveys.flat_map(|survey| survey.cx.assumptions.iter().cloned()));
        all
    }
}
