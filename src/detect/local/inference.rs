//! Infers invariants that prove a goal, by a lazy form of the Houdini algorithm.
//!
//! A guess is activated only when a counterexample breaks it, and is dropped for good when one of
//! its own obligations has a counterexample that no other guess rules out.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::ProofScope;
use super::surveyed::{Content, Guess, GuessSite, REACH, SurveyedMethod};
use crate::detect::invariants::guesses::Topic;
use crate::detect::invariants::memo::Hint;
use crate::ir::MethodId;
use crate::solver::{Minion, Presolved};
use crate::symbolic::Context;
use crate::term::{Evaluator, Op, Term, Terms, Valuation};

/// The most methods that one inference surveys.
const MOST_SURVEYS: usize = 64;

pub struct Inference<'a, 'p> {
    pub scope: &'a ProofScope<'p>,
    pub surveys: Vec<SurveyedMethod<'p>>,
    /// For each survey, what the active guesses say in it.
    facts: Vec<Vec<Fact>>,
    pub active: BTreeSet<Guess>,
    refuted: FxHashSet<Guess>,
    /// The topics whose responsible methods have been surveyed.
    loaded: FxHashSet<Topic>,
    /// Without hints, every guess is tried.
    takes_hints: bool,
    pub lacks_trust: bool,
    pub patience: Patience,
    work: usize,
}

/// How long an inference may go on. Nineteen proofs in twenty need only the short one, and an
/// attempt that fails often takes all that it gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patience {
    Short,
    Long,
}

impl Patience {
    /// The work of one call of the presolver, and of all its calls.
    fn limits(self) -> (usize, usize) {
        match self {
            Patience::Short => (20_000, 35_000),
            Patience::Long => (100_000, 500_000),
        }
    }
}

/// What a guess says at one source.
#[derive(Clone, PartialEq)]
struct Fact {
    guess: Guess,
    position: usize,
    holds: Term,
}

/// A condition that must never hold, at a position of a survey.
#[derive(Clone, Copy)]
pub struct Goal {
    pub survey: usize,
    pub position: usize,
    pub broken: Term,
}

pub enum Outcome {
    Holds,
    Fails(Valuation),
    /// Too hard for the presolver.
    Open,
}

/// The work or the time has run out.
pub struct Exhausted;

impl<'a, 'p> Inference<'a, 'p> {
    pub fn new(scope: &'a ProofScope<'p>, takes_hints: bool) -> Self {
        let (surveys, facts, active, refuted, loaded) = Default::default();
        Inference {
            scope,
            surveys,
            facts,
            active,
            refuted,
            loaded,
            takes_hints,
            lacks_trust: false,
            patience: Patience::Long,
            work: 0,
        }
    }

    pub fn add(&mut self, survey: SurveyedMethod<'p>) {
        self.surveys.push(survey);
        self.facts.push(Vec::new());
    }

    /// Whether a goal follows from guesses that prove each other.
    pub fn establish(&mut self, goal: Goal) -> Result<Outcome, Exhausted> {
        loop {
            let outcome = self.check(goal)?;
            if !matches!(outcome, Outcome::Holds) || !self.drop_unprovable()? {
                return Ok(outcome);
            }
        }
    }

    /// Activates guesses until a goal follows, or no more of them help.
    fn check(&mut self, goal: Goal) -> Result<Outcome, Exhausted> {
        loop {
            let given = self.given(goal, None);
            match self.presolve(goal, given)? {
                Presolved::Unsat => return Ok(Outcome::Holds),
                Presolved::Unknown => return Ok(Outcome::Open),
                Presolved::Candidate(state) if !self.activate(goal, given, &state)? => {
                    return Ok(Outcome::Fails(state));
                }
                Presolved::Candidate(_) => {}
            }
        }
    }

    pub fn presolve(&mut self, goal: Goal, given: Term) -> Result<Presolved, Exhausted> {
        let (terms, task) = (&mut self.surveys[goal.survey].cx.terms, self.scope.task);
        let both = terms.and(given, goal.broken);
        if terms.is_false(both) {
            return Ok(Presolved::Unsat);
        }
        let (work_per_call, most_work) = self.patience.limits();
        if self.work > most_work || task.is_late() {
            return Err(Exhausted);
        }
        let (presolved, work) =
            Minion::presolve_within(terms, &[given, goal.broken], work_per_call, task.deadline);
        log::trace!("presolving near the change took {work} steps");
        self.work += work;
        Ok(presolved)
    }

    /// What may be assumed for a goal: all the active facts before it, or those of some guesses.
    pub fn given(&mut self, goal: Goal, only: Option<&BTreeSet<Guess>>) -> Term {
        let survey = &mut self.surveys[goal.survey];
        let facts = self.facts[goal.survey].iter().filter(|fact| {
            fact.position < goal.position && only.is_none_or(|only| only.contains(&fact.guess))
        });
        let facts = survey.type_facts(goal.position).chain(facts.map(|fact| fact.holds));
        let mut facts: Vec<Term> = facts.collect();
        facts.push(survey.cx.input_facts());
        survey.cx.terms.all(facts)
    }

    /// The guesses with a fact that a goal may rest on.
    pub fn available(&self, goal: Goal) -> BTreeSet<Guess> {
        let facts = self.facts[goal.survey].iter().filter(|fact| fact.position < goal.position);
        facts.map(|fact| fact.guess.clone()).collect()
    }

    /// Activates facts that a counterexample breaks, and says whether there were any. Those about
    /// loops come first, since they need no other method.
    fn activate(&mut self, goal: Goal, given: Term, state: &Valuation) -> Result<bool, Exhausted> {
        let survey = &self.surveys[goal.survey];
        let cone = FxHashSet::from_iter(survey.cx.terms.cone([given, goal.broken]));
        let mut evaluator = Evaluator::new(&survey.cx.terms, state);
        let sources = survey.sources.iter().enumerate();
        let sources =
            sources.filter(|(_, it)| it.position < goal.position && evaluator.holds(it.reached));
        let (loops, others): (Vec<_>, Vec<_>) =
            sources.partition(|(_, it)| matches!(it.content, Content::Loop(_)));
        let [loops, others] =
            [loops, others].map(|all| Vec::from_iter(all.iter().map(|&(n, _)| n)));
        for sources in [loops, others] {
            let mut found = false;
            for source in sources {
                for guess in self.worth_trying(goal.survey, source, &cone)? {
                    found |= self.activate_one(goal.survey, source, guess, &cone, state);
                }
            }
            if found {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn activate_one(
        &mut self,
        survey: usize,
        source: usize,
        guess: Guess,
        cone: &FxHashSet<Term>,
        state: &Valuation,
    ) -> bool {
        let SurveyedMethod { cx, sources, .. } = &mut self.surveys[survey];
        let site = &sources[source];
        let Some(says) = statement(self.scope, cx, site, &guess) else { return false };
        if Evaluator::new(&cx.terms, state).holds(says)
            || !unknowns(&cx.terms, says).iter().all(|unknown| cone.contains(unknown))
        {
            return false;
        }
        let holds = cx.terms.implies(site.reached, says);
        let fact = Fact { guess: guess.clone(), position: site.position, holds };
        if self.facts[survey].contains(&fact) {
            return false;
        }
        self.facts[survey].push(fact);
        self.active.extend(guess.premise());
        self.active.insert(guess);
        true
    }

    /// A source's guesses that still stand, if the query is about any of their variables.
    fn worth_trying(
        &mut self,
        survey: usize,
        source: usize,
        cone: &FxHashSet<Term>,
    ) -> Result<Vec<Guess>, Exhausted> {
        let SurveyedMethod { cx, sources, .. } = &mut self.surveys[survey];
        let mut guesses: Vec<Guess> = match &sources[source].content {
            Content::Loop(guesses) => guesses.iter().map(|(guess, _)| guess.clone()).collect(),
            Content::Listed { topic, intact, locals, at } => {
                let is_queried = self.scope.guesses(topic).variables.iter().any(|variable| {
                    let value =
                        locals.as_ref().and_then(|locals| cx.value_at(variable, locals, at));
                    value.is_some_and(|it| {
                        unknowns(&cx.terms, it).iter().any(|it| cone.contains(it))
                    })
                });
                let (topic, intact) = (topic.clone(), *intact);
                let indices = if is_queried { self.promising(&topic)? } else { Vec::new() };
                indices.into_iter().map(|index| Guess::about(&topic, index, intact)).collect()
            }
        };
        guesses.retain(|guess| !self.is_refuted(guess));
        Ok(guesses)
    }

    fn promising(&mut self, topic: &Topic) -> Result<Vec<usize>, Exhausted> {
        let scope = self.scope;
        if !self.takes_hints {
            return Ok((0..scope.guesses(topic).list.len()).collect());
        }
        let key = (topic.clone(), scope.summaries.trust());
        let hint = scope.memo().hints.get_or_try(&key, || find_hint(scope, topic))?;
        self.lacks_trust |= hint.lacks_trust;
        Ok(hint.provable.clone())
    }

    fn is_refuted(&self, guess: &Guess) -> bool {
        self.refuted.contains(guess) || guess.premise().is_some_and(|it| self.refuted.contains(&it))
    }

    fn refute(&mut self, guesses: Vec<Guess>) {
        self.refuted.extend(guesses);
        let active = std::mem::take(&mut self.active);
        self.active = active.into_iter().filter(|guess| !self.is_refuted(guess)).collect();
        self.facts.iter_mut().for_each(|facts| facts.retain(|it| self.active.contains(&it.guess)));
    }

    /// Drops guesses until the rest prove each other, and says whether it dropped any.
    fn drop_unprovable(&mut self) -> Result<bool, Exhausted> {
        let known = self.refuted.len();
        // What has been shown of each obligation, since the last guess was dropped.
        let mut shown: FxHashMap<(usize, usize), usize> = FxHashMap::default();
        loop {
            let before = (self.refuted.len(), self.active.len());
            self.load();
            for survey in 0..self.surveys.len() {
                for obligation in 0..self.surveys[survey].obligations.len() {
                    let mut claims = self.claims(survey, obligation);
                    while shown.get(&(survey, obligation)).copied().unwrap_or(0) < claims.len() {
                        let failing = self.failing(&claims)?;
                        if failing.is_empty() {
                            shown.insert((survey, obligation), claims.len());
                        } else {
                            self.refute(failing);
                            shown.clear();
                            claims = self.claims(survey, obligation);
                        }
                    }
                }
            }
            if before == (self.refuted.len(), self.active.len()) {
                return Ok(self.refuted.len() > known);
            }
        }
    }

    /// Surveys the methods that must show the active guesses.
    fn load(&mut self) {
        for topic in Vec::from_iter(self.active.iter().filter_map(Guess::topic).cloned()) {
            if self.loaded.insert(topic.clone()) && self.load_topic(&topic).is_none() {
                let all = 0..self.scope.guesses(&topic).list.len();
                self.refute(all.map(|index| Guess::Listed(topic.clone(), index)).collect());
            }
        }
    }

    fn load_topic(&mut self, topic: &Topic) -> Option<()> {
        let responsible = self.scope.responsible(topic);
        if responsible.is_empty() || self.surveys.len() + responsible.len() > MOST_SURVEYS {
            return None;
        }
        for (method, role) in responsible {
            self.add(SurveyedMethod::new(self.scope, self.surveys.len(), method, role, &[])?);
        }
        Some(())
    }

    /// The active guesses that an obligation must show, each as a goal.
    fn claims(&mut self, survey: usize, obligation: usize) -> Vec<(Guess, Goal)> {
        let guesses = self.active.clone().into_iter();
        guesses
            .filter_map(|it| self.claim(survey, obligation, &it).map(|goal| (it, goal)))
            .collect()
    }

    pub fn claim(&mut self, survey: usize, obligation: usize, guess: &Guess) -> Option<Goal> {
        let SurveyedMethod { cx, obligations, .. } = &mut self.surveys[survey];
        let site = &obligations[obligation].site;
        if !site.content.is_about(guess) {
            return None;
        }
        let says = statement(self.scope, cx, site, guess).unwrap_or(cx.terms.bool(false));
        Some(Goal { survey, position: site.position, broken: cx.terms.and_not(site.reached, says) })
    }

    /// Whether every obligation of a guess is in some survey.
    pub fn has_obligations_of(&self, guess: &Guess) -> bool {
        self.active.contains(guess) && guess.topic().is_none_or(|topic| self.loaded.contains(topic))
    }

    /// Some of an obligation's claims that cannot be shown; none only if all can.
    fn failing(&mut self, claims: &[(Guess, Goal)]) -> Result<Vec<Guess>, Exhausted> {
        let Some(&(_, first)) = claims.first() else { return Ok(Vec::new()) };
        let broken =
            self.surveys[first.survey].cx.terms.any(claims.iter().map(|(_, it)| it.broken));
        let mut failing = Vec::new();
        match self.check(Goal { broken, ..first })? {
            Outcome::Holds => return Ok(failing),
            Outcome::Fails(state) => {
                let mut evaluator = Evaluator::new(&self.surveys[first.survey].cx.terms, &state);
                let broken = claims.iter().filter(|(_, goal)| evaluator.holds(goal.broken));
                failing.extend(broken.map(|(guess, _)| guess.clone()));
            }
            Outcome::Open => {}
        }
        if failing.is_empty() {
            // Too hard at once.
            for (guess, goal) in claims {
                if !matches!(self.check(*goal)?, Outcome::Holds) {
                    failing.push(guess.clone());
                }
            }
        }
        Ok(failing)
    }
}

/// Nothing here depends on the mutant, or on the hints found before.
fn find_hint(outer: &ProofScope, topic: &Topic) -> Result<Hint, Exhausted> {
    let scope = ProofScope::new(outer.task, REACH, outer.summaries.trust());
    let mut inference = Inference::new(&scope, false);
    let all = 0..scope.guesses(topic).list.len();
    inference.active.extend(all.clone().map(|index| Guess::Listed(topic.clone(), index)));
    let is_settled = inference.drop_unprovable().is_ok();
    let holds = |&index: &usize| inference.active.contains(&Guess::Listed(topic.clone(), index));
    let provable = all.filter(holds).filter(|_| is_settled).collect();
    let hint = Hint { provable, lacks_trust: scope.summaries.has_lacked_trust() };
    (!scope.task.is_late()).then_some(hint).ok_or(Exhausted)
}

impl Guess {
    fn about(topic: &Topic, index: usize, intact: Option<MethodId>) -> Guess {
        match intact {
            Some(method) => Guess::Intact(topic.clone(), index, method),
            None => Guess::Listed(topic.clone(), index),
        }
    }

    pub fn topic(&self) -> Option<&Topic> {
        match self {
            Guess::Loop { .. } => None,
            Guess::Listed(topic, _) | Guess::Intact(topic, ..) => Some(topic),
        }
    }

    /// A guess that must hold for this one to.
    pub fn premise(&self) -> Option<Guess> {
        let Guess::Intact(topic, index, _) = self else { return None };
        Some(Guess::Listed(topic.clone(), *index))
    }
}

impl Content {
    fn is_about(&self, guess: &Guess) -> bool {
        match (self, guess) {
            (Content::Loop(guesses), _) => guesses.iter().any(|(own, _)| own == guess),
            (Content::Listed { topic, intact, .. }, Guess::Listed(own, _)) => {
                topic == own && intact.is_none()
            }
            (Content::Listed { topic, intact, .. }, Guess::Intact(own, _, method)) => {
                topic == own && *intact == Some(*method)
            }
            (Content::Listed { .. }, Guess::Loop { .. }) => false,
        }
    }
}

/// What one of a site's guesses says there.
fn statement(
    scope: &ProofScope,
    cx: &mut Context,
    site: &GuessSite,
    guess: &Guess,
) -> Option<Term> {
    match (&site.content, guess) {
        (Content::Loop(guesses), _) => Some(guesses.iter().find(|(own, _)| own == guess)?.1),
        (
            Content::Listed { topic, locals, at, .. },
            Guess::Listed(_, n) | Guess::Intact(_, n, _),
        ) => cx.value_at(&scope.guesses(topic).list[*n], locals.as_ref()?, at),
        (Content::Listed { .. }, Guess::Loop { .. }) => None,
    }
}

/// The inputs and opaque values that a term is computed from.
fn unknowns(terms: &Terms, term: Term) -> Vec<Term> {
    let (mut pending, mut seen, mut unknowns) = (vec![term], FxHashSet::default(), Vec::new());
    while let Some(term) = pending.pop() {
        match terms[term].op {
            _ if !seen.insert(term) => {}
            Op::Apply(_) => unknowns.push(term),
            _ => pending.extend(&terms[term].args),
        }
    }
    unknowns
}
