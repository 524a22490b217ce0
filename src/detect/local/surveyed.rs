//! A surveyed method: where guesses may be assumed in it, and where they must be shown.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::scope::ProofScope;
use crate::detect::induction::candidates;
use crate::detect::invariants::guesses::Topic;
use crate::detect::invariants::privacy;
use crate::ir::{MethodId, MethodKind, StmtKind};
use crate::symbolic::{Context, Focus, LoopPlan, Point, Sharing, Survey, SurveyNote};
use crate::term::Term;

/// How far from a point of interest a survey follows the code, in statements.
pub const REACH: usize = 250;
/// Facts about fields are assumed for this many objects besides `this`.
const MOST_OBJECTS: usize = 8;

/// Something that may be true of the original program.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Guess {
    /// An invariant of a loop of the survey with this index, named by a term.
    Loop { survey: usize, line: u32, head: Term },
    /// The one with this index among a topic's.
    Listed(Topic, usize),
    /// Such a guess about fields holds also where calls of a small method are followed. It need
    /// not, since the caller may be halfway through an update.
    Intact(Topic, usize, MethodId),
}

/// Why a method is surveyed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Changed,
    /// It must give the right arguments to this private method.
    CallerOf(MethodId),
    /// It must return the right result.
    Callee,
    /// It must establish or preserve these invariants of a class.
    FieldWriter(Topic),
}

pub struct SurveyedMethod<'p> {
    pub method: MethodId,
    pub role: Role,
    pub cx: Context<'p>,
    pub survey: Survey,
    /// Where guesses may be assumed.
    pub sources: Vec<GuessSite>,
    pub obligations: Vec<Obligation>,
}

pub struct Obligation {
    pub site: GuessSite,
    /// Obligations with one tag share a model.
    pub tag: String,
    pub title: String,
}

/// A place where some guesses should hold.
pub struct GuessSite {
    /// An obligation may rest only on the sources at lower positions.
    pub position: usize,
    pub reached: Term,
    pub content: Content,
}

pub enum Content {
    /// A loop's guesses, each with what it says here.
    Loop(Vec<(Guess, Term)>),
    Listed {
        topic: Topic,
        /// The guesses are those about this small method.
        intact: Option<MethodId>,
        /// The values of the guesses' locals. `None` where no guess can hold.
        locals: Option<Vec<Term>>,
        at: Point,
    },
}

impl<'p> SurveyedMethod<'p> {
    /// `index` tells its loops from those of the other surveys of one proof.
    pub fn new(
        scope: &ProofScope<'p>,
        index: usize,
        method: MethodId,
        role: Role,
        foci: &[Focus],
    ) -> Option<Self> {
        let calls = match role {
            Role::CallerOf(callee) => privacy::calls_of(scope.program, callee),
            _ => Vec::new(),
        };
        let calls = calls.into_iter().filter(|&(caller, _)| caller == method);
        let foci: Vec<Focus> =
            foci.iter().copied().chain(calls.map(|(_, call)| Focus::Before(call))).collect();
        let mut cx = scope.context(method, role == Role::Changed);
        let reach = if role == Role::Changed { scope.reach } else { REACH };
        let survey = cx.survey(&scope.summaries, &foci, reach, scope.task.deadline)?;
        let mut builder = Builder {
            scope,
            index,
            method,
            role: &role,
            cx: &mut cx,
            survey: &survey,
            position: 0,
            sources: Vec::new(),
            obligations: Vec::new(),
            loops: BTreeMap::new(),
            resumptions: Vec::new(),
            known_objects: Vec::new(),
            written_objects: BTreeMap::new(),
        };
        if scope.reach > 0 {
            builder.start();
            survey.notes.iter().try_for_each(|note| builder.note(note, &foci))?;
        }
        let Builder { sources, obligations, .. } = builder;
        Some(SurveyedMethod { method, role, cx, survey, sources, obligations })
    }

    /// The points of a focus, each with its position.
    pub fn points(&self, focus: usize) -> Vec<(usize, Point)> {
        let points = (1..).zip(&self.survey.notes).filter_map(|(position, note)| match note {
            SurveyNote::Focus(own, at) if *own == focus => Some((position, at.clone())),
            _ => None,
        });
        points.collect()
    }

    /// What Java's types say of the values before a position.
    pub fn type_facts(&self, position: usize) -> impl Iterator<Item = Term> {
        self.survey.notes.iter().take(position).filter_map(|note| match note {
            SurveyNote::Fact(fact) => Some(*fact),
            _ => None,
        })
    }
}

struct Builder<'a, 'p> {
    scope: &'a ProofScope<'p>,
    index: usize,
    method: MethodId,
    role: &'a Role,
    cx: &'a mut Context<'p>,
    survey: &'a Survey,
    position: usize,
    sources: Vec<GuessSite>,
    obligations: Vec<Obligation>,
    /// What each loop's guesses say after an iteration.
    loops: BTreeMap<usize, Vec<(Guess, Term)>>,
    /// The points so far at which every object that is ready meets its class's invariants.
    resumptions: Vec<&'a Point>,
    /// Each with its invariants, and the condition that it is a real object of their class. Null
    /// stands for the static fields.
    known_objects: Vec<(Term, Topic, Term)>,
    /// The objects whose invariants may have been broken, each with the condition for that.
    written_objects: BTreeMap<Term, Term>,
}

impl<'a> Builder<'a, '_> {
    fn start(&mut self) {
        let (survey, method) = (self.survey, self.scope.program.method(self.method));
        if self.scope.has_only_seen_calls(self.method) {
            let topic = Topic::Arguments(self.method);
            let site = self.site(topic, survey.arguments.clone(), &survey.start);
            self.sources.push(site);
        }
        self.resumptions.push(&survey.start);
        let (null, always) = (self.cx.terms.int(0), self.cx.terms.bool(true));
        self.know(null, &Topic::Statics(method.class.clone()), always);
        if method.has_receiver() {
            let (this, topic) = (survey.arguments[0], Topic::Fields(method.class.clone()));
            self.know(this, &topic, always);
            if method.kind == MethodKind::Constructor && self.keeps(&topic) {
                self.written_objects.insert(this, always);
            }
        }
    }

    fn note(&mut self, note: &'a SurveyNote, foci: &[Focus]) -> Option<()> {
        self.position += 1;
        match note {
            &SurveyNote::LoopStarts(index) => self.loop_starts(index),
            SurveyNote::LoopRepeats(index) => {
                let (cut, _) = &self.survey.loops[*index];
                let site = Content::Loop(self.loops.remove(index)?);
                let site =
                    GuessSite { position: self.position, reached: cut.repeats, content: site };
                let title =
                    format!("an iteration of the loop at line {} keeps its invariants", cut.line);
                self.obligations.push(Obligation {
                    site,
                    tag: format!("loop{}.step", cut.line),
                    title,
                });
            }
            SurveyNote::Focus(focus, at) => {
                if let Role::CallerOf(callee) = *self.role
                    && let StmtKind::Call { args, .. } = &foci[*focus].statement().kind
                {
                    let args = self.cx.arguments_at(args, at)?;
                    let site = self.site(Topic::Arguments(callee), args, at);
                    self.oblige(
                        site,
                        "calls",
                        "its calls pass the arguments that the proof relies on",
                    );
                }
            }
            SurveyNote::Gets { method, args, result, at } => {
                let site = self.site(Topic::Result(*method), [args, &[*result][..]].concat(), at);
                self.sources.push(site);
            }
            SurveyNote::Returns { result, at } if *self.role == Role::Callee => {
                let locals = [&self.survey.arguments, &[*result][..]].concat();
                let site = self.site(Topic::Result(self.method), locals, at);
                self.oblige(site, "result", "it returns what the proof relies on");
            }
            SurveyNote::Enters { method, args, at } => {
                self.demand_invariants(at, Some((*method, args)))
            }
            SurveyNote::Yields(at) => self.demand_invariants(at, None),
            SurveyNote::Resumes(at) => {
                self.resumptions.push(at);
                for (object, topic, exists) in self.known_objects.clone() {
                    self.assume_invariants(object, topic, exists, at);
                }
            }
            &SurveyNote::Touches { object, field, writes, ref at } => {
                let topic = Topic::of(self.scope.program.field(field));
                let is_ready = self.is_ready(object, at);
                let exists = match topic {
                    Topic::Statics(_) => self.cx.terms.bool(true),
                    _ => self.cx.terms.and(at.reached, is_ready),
                };
                self.know(object, &topic, exists);
                if writes && self.keeps(&topic) {
                    let written = self.written_objects.entry(object).or_insert(at.reached);
                    *written = self.cx.terms.or(*written, at.reached);
                }
            }
            SurveyNote::Returns { .. } | SurveyNote::Fact(_) => {}
        }
        Some(())
    }

    fn loop_starts(&mut self, index: usize) {
        let (cut, earlier_terms) = &self.survey.loops[index];
        let carried = cut.changes.iter().map(|slot| (slot.clone(), Sharing::Shared)).collect();
        let plan = LoopPlan { carried: [(cut.key.clone(), carried)].into(), ..LoopPlan::default() };
        // A bound must be the same in every iteration, so it may hold no unknown made since.
        let values = candidates::variables(self.cx, cut, &plan);
        let roots = values.iter().flat_map(|(value, _)| [value.head, value.next]);
        let mut changing = FxHashSet::from_iter(self.cx.terms.cone(roots.chain([cut.repeats])));
        changing.retain(|&term| self.cx.is_unknown_since(term, *earlier_terms));
        let guesses = candidates::invariants(self.cx, &[cut], &plan, &changing);
        let (survey, line) = (self.index, cut.line);
        let saying = |term_of: fn(&candidates::Guess) -> Term| {
            let named = |guess: &candidates::Guess| Guess::Loop { survey, line, head: guess.head };
            guesses.iter().map(|guess| (named(guess), term_of(guess))).collect::<Vec<_>>()
        };
        let (position, reached) = (self.position, cut.enters);
        let site = |content| GuessSite { position, reached, content: Content::Loop(content) };
        let title = format!("the invariants of the loop at line {line} hold when it starts");
        let (start, tag) = (site(saying(|guess| guess.entry)), format!("loop{line}.start"));
        self.obligations.push(Obligation { site: start, tag, title });
        self.sources.push(site(saying(|guess| guess.head)));
        self.loops.insert(index, saying(|guess| guess.next));
    }

    fn site(&self, topic: Topic, locals: Vec<Term>, at: &Point) -> GuessSite {
        self.guarded_site(topic, None, Some(locals), at.reached, at)
    }

    fn guarded_site(
        &self,
        topic: Topic,
        intact: Option<MethodId>,
        locals: Option<Vec<Term>>,
        reached: Term,
        at: &Point,
    ) -> GuessSite {
        let content = Content::Listed { topic, intact, locals, at: at.clone() };
        GuessSite { position: self.position, reached, content }
    }

    fn oblige(&mut self, site: GuessSite, tag: &str, title: &str) {
        self.obligations.push(Obligation { site, tag: tag.to_owned(), title: title.to_owned() });
    }

    fn keeps(&self, topic: &Topic) -> bool {
        matches!(self.role, Role::FieldWriter(kept) if kept == topic)
    }

    fn is_ready(&mut self, object: Term, at: &Point) -> Term {
        let terms = &mut self.cx.terms;
        let is_another: Vec<Term> = at.unready.iter().map(|&it| terms.differ(object, it)).collect();
        terms.all(is_another)
    }

    /// From here on the invariants of an object may be assumed, also for earlier points.
    fn know(&mut self, object: Term, topic: &Topic, exists: Term) {
        let is_covered = self.known_objects.iter().any(|(known, own, condition)| {
            (*known, own) == (object, topic)
                && (*condition == exists || self.cx.terms.is_true(*condition))
        });
        if is_covered
            || self.known_objects.len() > MOST_OBJECTS
            || self.scope.task.settings().reflection
        {
            return;
        }
        self.known_objects.push((object, topic.clone(), exists));
        for at in self.resumptions.clone() {
            self.assume_invariants(object, topic.clone(), exists, at);
        }
    }

    fn assume_invariants(&mut self, object: Term, topic: Topic, exists: Term, at: &Point) {
        // A writer of the fields must show the invariants at the calls that are not followed; at
        // the others its callers must.
        let may_be_followed = self.scope.summaries.is_small(self.method) && !self.keeps(&topic);
        let is_ready = self.is_ready(object, at);
        let reached = self.cx.terms.all([at.reached, exists, is_ready]);
        if !self.cx.terms.is_false(reached) {
            let intact = may_be_followed.then_some(self.method);
            let site = self.guarded_site(topic, intact, Some(vec![object]), reached, at);
            self.sources.push(site);
        }
    }

    /// Other code runs from here, or a small method with these arguments.
    fn demand_invariants(&mut self, at: &Point, followed: Option<(MethodId, &[Term])>) {
        let Role::FieldWriter(topic) = self.role else { return };
        let intact = followed.map(|(method, _)| method);
        let mut demands = Vec::new();
        for (object, written) in self.written_objects.clone() {
            let is_ready = self.is_ready(object, at);
            demands.push((Some(vec![object]), self.cx.terms.all([at.reached, written, is_ready])));
        }
        // Only a receiver is handed on before it is ready.
        if followed.is_some_and(|(_, args)| args.first().is_some_and(|it| at.unready.contains(it)))
        {
            demands.push((None, at.reached));
        }
        for (locals, reached) in demands {
            if !self.cx.terms.is_false(reached) {
                let site = self.guarded_site(topic.clone(), intact, locals, reached, at);
                self.oblige(site, "invariant", "it keeps the invariants of the private fields");
            }
        }
    }
}
