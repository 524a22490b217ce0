//! One mutant being judged: its clock, its solvers, and its witnesses' replay.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::{DecidedBy, Judge, Judgement, Settings, SolverKind, Subject, Verdict, obstacles};
use crate::interpreter::{self, Executable, Input, Replay};
use crate::ir::{CallGraph, Method, MethodId, MethodKind, Program};
use crate::solver::{self, Answer, Effort, Presolved, Query};
use crate::symbolic::{Baselines, Context, InputLimits, Loops, Options, Side};
use crate::term::{Meaning, Op, Term, Terms, Valuation};

/// The most terms in one model.
pub const SIZE_LIMIT: usize = 200_000;

pub struct Case<'a> {
    judge: &'a Judge,
    pub subject: &'a Subject,
    pub mutant: Executable,
    pub deadline: Instant,
    model_stem: Option<&'a Path>,
    log: RefCell<Log>,
}

#[derive(Default)]
struct Log {
    tags: Vec<String>,
    work: usize,
    timed_out: bool,
    failure: Option<String>,
    /// What first stopped a trial run.
    stuck: Option<String>,
    /// Inputs that came close to being a witness.
    hints: Vec<Input>,
}

/// A method at which the two programs are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Site {
    /// Where the mutant is judged, under the user's assumption.
    Entry(MethodId),
    /// For all inputs, so that the result holds for every caller.
    Anywhere(MethodId),
}

/// Who answered a question, and in which kept model.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub decided_by: DecidedBy,
    pub model: Option<PathBuf>,
}

/// Why a search has no verdict.
#[derive(Clone, Debug)]
pub enum Doubt {
    Unsupported(String),
    Unknown(String),
}

impl Site {
    pub fn method(self) -> MethodId {
        match self {
            Site::Entry(method) | Site::Anywhere(method) => method,
        }
    }
}

impl Evidence {
    pub const TRIAL: Evidence = Evidence { decided_by: DecidedBy::Trial, model: None };
    pub const REWRITING: Evidence = Evidence { decided_by: DecidedBy::Rewriting, model: None };

    /// For a result that rests on both.
    pub fn and(self, later: Evidence) -> Evidence {
        if later.decided_by == DecidedBy::Rewriting { self } else { later }
    }

    pub fn for_verdict(self, verdict: Verdict, reason: Option<String>) -> Judgement {
        Judgement {
            decided_by: Some(self.decided_by),
            model: self.model,
            ..Judgement::new(verdict, reason)
        }
    }

    /// `None` unless the replay shows a difference.
    pub fn for_witness(self, replay: Replay) -> Option<Judgement> {
        let (verdict, witness) = match replay {
            Replay::Killed(witness) => (Verdict::Killable, witness),
            Replay::Diverged(witness) => (Verdict::Diverges, witness),
            Replay::Same | Replay::Stuck(_) | Replay::TooLong => return None,
        };
        Some(Judgement { witness: Some(*witness), ..self.for_verdict(verdict, None) })
    }
}

impl From<Doubt> for Judgement {
    fn from(doubt: Doubt) -> Judgement {
        match doubt {
            Doubt::Unsupported(construct) => Judgement::new(Verdict::Unsupported, Some(construct)),
            Doubt::Unknown(reason) => Judgement::new(Verdict::Unknown, Some(reason)),
        }
    }
}

impl<'a> Case<'a> {
    pub fn new(
        judge: &'a Judge,
        subject: &'a Subject,
        mutant: Program,
        model_stem: Option<&'a Path>,
    ) -> Self {
        let (mutant, deadline) =
            (subject.original().mutant(mutant), Instant::now() + judge.settings.time_limit());
        Case { judge, subject, mutant, deadline, model_stem, log: RefCell::default() }
    }

    pub fn settings(&self) -> &Settings {
        &self.judge.settings
    }

    pub fn programs(&self) -> [&Program; 2] {
        [self.subject.original().program(), self.mutant.program()]
    }

    pub fn is_late(&self) -> bool {
        let is_late = solver::must_stop(self.deadline);
        self.log.borrow_mut().timed_out |= is_late;
        is_late
    }

    /// Most of the time is left, so more can be tried and what is known still be confirmed.
    pub fn has_time_to_spare(&self) -> bool {
        let has_time = !solver::must_stop(self.deadline - self.settings().time_limit() / 2);
        self.log.borrow_mut().timed_out |= !has_time;
        has_time
    }

    /// Why a solver broke down, if one did. Nothing more is asked of it about this mutant.
    pub fn failure(&self) -> Option<String> {
        self.log.borrow().failure.clone()
    }

    pub fn was_cut_short(&self, judgement: &Judgement) -> bool {
        let is_settled = matches!(
            judgement.verdict,
            Verdict::Killable | Verdict::Diverges | Verdict::Equivalent
        );
        self.failure().is_some() || !is_settled && (self.is_late() || self.log.borrow().timed_out)
    }

    pub fn out_of_time(&self) -> Doubt {
        let seconds = self.settings().time_limit().as_secs_f64();
        self.past_limit(&format!("no answer within the time limit of {seconds} s"))
    }

    pub fn note_stuck(&self, reason: Option<String>) {
        let stuck = &mut self.log.borrow_mut().stuck;
        *stuck = stuck.take().or(reason);
    }

    pub fn was_stuck(&self) -> bool {
        self.log.borrow().stuck.is_some()
    }

    pub fn note_hint(&self, input: &Input) {
        self.log.borrow_mut().hints.push(input.clone());
    }

    pub fn hints(&self) -> Vec<Input> {
        self.log.borrow().hints.clone()
    }

    /// A limit that was reached, with what lay behind it.
    fn past_limit(&self, limit: &str) -> Doubt {
        let entries = self.subject.entries(self.mutant.program());
        let stuck = self.log.borrow().stuck.clone();
        let causes = obstacles::describe(self.mutant.program(), &entries, stuck);
        Doubt::Unknown(causes.into_iter().fold(limit.to_owned(), |all, next| all + "; " + &next))
    }

    pub fn too_large(&self, nd: u32) -> Doubt {
        match self.is_late() {
            true => self.out_of_time(),
            false => self.past_limit(&format!(
                "at nd={nd} the model passes the size limit of {SIZE_LIMIT} terms"
            )),
        }
    }

    pub fn changes_initialisation(&self) -> bool {
        self.mutant.program().changed().any(|method| self.subject.is_run_by_initialisers(method))
    }

    pub fn reaches_change(&self, method: MethodId) -> bool {
        let mutant = self.mutant.program();
        let reached = CallGraph::reachable(mutant, method);
        mutant.changed().any(|changed| reached.contains(&changed))
    }

    /// Whether the change may show while a class is initialised, where a method's code has no sign
    /// of it: before the method starts, or at a first use that is harmless in the original.
    pub fn may_show_in_initialisation(&self, method: MethodId) -> bool {
        let program = self.mutant.program();
        if !program.changed().any(|changed| self.subject.is_run_by_static_initialisers(changed)) {
            return false;
        }
        let [original, mutant] = [self.subject.original().baseline(), self.mutant.baseline()];
        let shows_before = program
            .superclasses(&program.method(method).class)
            .any(|class| !original.is_harmless(&class.name) || !mutant.is_harmless(&class.name));
        let turns_harmful = |(id, method): (MethodId, &Method)| {
            method.kind == MethodKind::StaticInitializer
                && self.reaches_change(id)
                && original.is_harmless(&method.class)
                && !mutant.is_harmless(&method.class)
        };
        shows_before || self.subject.has_one_entry() && program.methods().any(turns_harmful)
    }

    pub fn context(&self, site: Site, limits: Option<InputLimits>) -> Context<'_> {
        let values = [self.subject.original().baseline(), self.mutant.baseline()];
        let baselines = Baselines { values, may_differ: self.changes_initialisation() };
        let may_run_early =
            matches!(site, Site::Anywhere(method) if self.subject.may_run_early(method));
        Context::new(self.programs(), (!may_run_early).then_some(baselines), site.method(), limits)
    }

    pub fn options<'o>(&self, loops: Loops<'o>, size_limit: usize) -> Options<'o> {
        Options { side: Side::Original, loops, size_limit, deadline: self.deadline, watch: None }
    }

    pub fn assumption(&self, site: Site) -> Option<&Method> {
        match site {
            Site::Entry(entry) => self.subject.assumption(entry),
            Site::Anywhere(_) => None,
        }
    }

    /// A question about a method, which `meaning` goes on to put.
    pub fn query(&self, site: Site, tag: String, meaning: &str, effort: Effort) -> Query {
        let (program, method) = (self.programs()[0], site.method());
        let name = format!("{}.{}", program.method(method).class, program.signature(method));
        Query {
            tag,
            ..Query::new(format!("{name}, original and mutant.\n{meaning}"), effort, self.deadline)
        }
    }

    /// Hands a query to each solver in turn, until one answers it.
    pub fn ask(&self, terms: &mut Terms, query: &Query) -> (Answer, Evidence) {
        if let Some(failure) = self.failure() {
            return (Answer::Failed(failure), Evidence::REWRITING);
        }
        let (tag, keep) = (&query.tag, self.model_path(&query.tag));
        let mut result = (Answer::GaveUp("no solver was chosen".to_owned()), Evidence::REWRITING);
        for (n, (kind, solver)) in self.judge.solvers.iter().enumerate() {
            let (now, waiting) = (Instant::now(), (self.judge.solvers.len() - n) as u32);
            let deadline = now + self.deadline.saturating_duration_since(now) / waiting;
            let reply = solver.solve(terms, &Query { deadline, ..query.clone() }, keep.as_deref());
            let decided_by =
                if *kind == SolverKind::Z3 { DecidedBy::Z3 } else { DecidedBy::Minion };
            log::debug!("{tag}: {decided_by:?} says {} after {:.1?}", reply.answer, now.elapsed());
            let reply = match &keep {
                Some(stem) if self.settings().keeps_smtlib && *kind == SolverKind::Minion => {
                    solver::keep_for_checking(terms, query, reply, stem)
                }
                _ => reply,
            };
            result = (reply.answer, Evidence { decided_by, model: reply.model });
            if matches!(result.0, Answer::NoSolution | Answer::Solution(_)) {
                break;
            }
        }
        let mut log = self.log.borrow_mut();
        match &result.0 {
            Answer::TimedOut => log.timed_out = true,
            Answer::Failed(failure) => log.failure = Some(failure.clone()),
            Answer::NoSolution | Answer::Solution(_) | Answer::GaveUp(_) | Answer::TooWide => {}
        }
        result
    }

    fn model_path(&self, tag: &str) -> Option<PathBuf> {
        let mut name = self.model_stem?.as_os_str().to_owned();
        let tags = &mut self.log.borrow_mut().tags;
        tags.push(tag.to_owned());
        match tags.iter().filter(|used| *used == tag).count() {
            1 => name.push(format!(".{tag}")),
            n => name.push(format!(".{tag}.{n}")),
        }
        Some(name.into())
    }

    /// As `ask`, but a query that rewriting has made false needs no solver, unless the user wants
    /// one asked about every mutant.
    pub fn decide(&self, terms: &mut Terms, query: &Query) -> (Answer, Evidence) {
        match !self.settings().solver_only && is_plainly_false(terms, query) {
            true => (Answer::NoSolution, Evidence::REWRITING),
            false => self.ask(terms, query),
        }
    }

    /// Shows that a query has no solution, if that can be done.
    pub fn refute(&self, terms: &mut Terms, query: &Query) -> Option<Evidence> {
        match self.presolve(terms, &query.goals()) {
            Presolved::Candidate(_) => None,
            Presolved::Unsat | Presolved::Unknown => self.refute_presolved(terms, query),
        }
    }

    /// The same, for a query for which the presolver has found no candidate.
    pub fn refute_presolved(&self, terms: &mut Terms, query: &Query) -> Option<Evidence> {
        if is_plainly_false(terms, query) {
            return Some(Evidence::REWRITING);
        }
        let (answer, evidence) = self.ask(terms, query);
        matches!(answer, Answer::NoSolution).then_some(evidence)
    }

    pub fn presolve(&self, terms: &mut Terms, goals: &[Term]) -> Presolved {
        if goals.iter().any(|&goal| terms.is_false(goal)) {
            return Presolved::Unsat;
        }
        let (presolved, work) = solver::presolve(terms, goals, self.deadline);
        self.log.borrow_mut().work += work;
        presolved
    }

    /// The presolver's work so far. Unlike time, it is the same on every run.
    pub fn spent(&self) -> usize {
        self.log.borrow().work
    }

    pub fn doubt(&self, answer: Answer) -> Doubt {
        match answer {
            Answer::Failed(_) | Answer::TooWide => Doubt::Unknown(answer.to_string()),
            Answer::GaveUp(_) => self.past_limit(&answer.to_string()),
            Answer::TimedOut if !self.is_late() => {
                self.past_limit("the solver ran out of time within its share of the time limit")
            }
            Answer::TimedOut | Answer::NoSolution | Answer::Solution(_) => self.out_of_time(),
        }
    }

    /// What an input shows, made as simple as it can be. One that breaks the assumption shows nothing.
    pub fn replay(&self, entry: MethodId, input: &Input) -> Replay {
        let (original, assumption) = (self.subject.original(), self.subject.assumption(entry));
        if !trials::is_possible(original.program(), input)
            || assumption.is_some_and(|test| !original.satisfies(test, entry, input))
        {
            return Replay::Same;
        }
        let replay = interpreter::replay(original, &self.mutant, entry, input);
        if self.settings().paper {
            replay
        } else {
            trials::shrink(original, &self.mutant, assumption, replay)
        }
    }

    /// Replays a solution of `query`. It counts only if the interpreter sees the difference too.
    pub fn confirm(
        &self,
        cx: &mut Context,
        query: &Query,
        solution: &Valuation,
        evidence: Evidence,
    ) -> Result<Judgement, Doubt> {
        let Some(input) = cx.input_from(solution) else {
            return Err(Doubt::Unknown("the solver's input is too large to replay".to_owned()));
        };
        let replay = self.replay(cx.entry, &input);
        self.note_hint(&input);
        let doubt = match (&replay, opaque_construct(&cx.terms, &query.goals())) {
            (Replay::Stuck(construct), _) => Doubt::Unsupported(construct.clone()),
            (_, Some(construct)) => Doubt::Unsupported(construct),
            (Replay::TooLong, _) => {
                Doubt::Unknown("the solver's input runs too long to replay".to_owned())
            }
            _ => Doubt::Unknown(
                "the solver's input shows no difference when it is replayed".to_owned(),
            ),
        };
        evidence.for_witness(replay).ok_or(doubt)
    }
}

fn is_plainly_false(terms: &mut Terms, query: &Query) -> bool {
    let all = terms.all(query.goals());
    terms.is_false(all)
}

/// The opaque function that the answer is likeliest to depend on: the first that only the mutant
/// uses, or else the last.
fn opaque_construct(terms: &Terms, goals: &[Term]) -> Option<String> {
    let uses = terms.cone(goals.iter().copied()).into_iter().filter_map(|term| {
        let Op::Apply(symbol) = terms[term].op else { return None };
        let (symbol, line) = (terms.symbol(symbol), terms.source_line(terms[term].origin?)?);
        let construct = match &symbol.meaning {
            // These stand for what a call leaves behind, and the call says it better.
            Meaning::Input
            | Meaning::Opaque
            | Meaning::Outside
            | Meaning::Boxed(_)
            | Meaning::NoEntries
            | Meaning::Entry(_) => return None,
            Meaning::RealOperator(op, ty) => format!("`{}` on `{ty}`", op.symbol()),
            Meaning::Conversion { from, to } => format!("the conversion from `{from}` to `{to}`"),
            Meaning::Construct | Meaning::Library(_) => format!("`{}`", symbol.name),
        };
        Some((construct, line))
    });
    let uses: Vec<_> = uses.collect();
    let (construct, line) = uses.iter().find(|(_, line)| line.is_mutant).or(uses.last())?;
    Some(format!("{construct} at {}:{}, which is opaque to proofs", line.file, line.number))
}
