//! A flat model as a `.minion` file for people to read. It keeps to the constraints that MINION
//! had when the paper was written.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::names::Names;
use super::wide::is_wide;
use crate::solver::flat::{Constraint, Gate, IntId, Lit, Model, Relation};
use crate::solver::presolve::Advice;
use crate::solver::{Effort, Query, one_line};
use crate::term::{Origin, Terms};

pub struct Listing<'a> {
    pub model: &'a Model,
    pub terms: &'a Terms,
    pub query: &'a Query,
    pub advice: &'a Advice,
    /// Those of the advice that the model gets.
    pub learned: &'a [Vec<Lit>],
    pub part: ModelPart<'a>,
}

#[derive(Clone, Copy)]
pub enum ModelPart<'a> {
    /// Gates and lemmas; each comparison is a free boolean.
    Booleans,
    Whole {
        /// Sets the inputs to a candidate.
        start: Option<Lit>,
        /// MINION is to try all the inputs, one after another.
        inputs_first: bool,
        /// The integers to branch on, after the booleans.
        branches: &'a [IntId],
        /// What a solution prints, in this order.
        inputs: &'a [Lit],
        numbers: &'a [IntId],
        flags: &'a [Lit],
    },
}

struct Writer<'a> {
    listing: &'a Listing<'a>,
    names: Names,
    variables: Vec<String>,
    /// The constraints of each source line.
    groups: BTreeMap<Option<Origin>, Vec<String>>,
}

impl Listing<'_> {
    pub fn print(&self) -> String {
        let (start, is_whole) = match self.part {
            ModelPart::Booleans => (None, false),
            ModelPart::Whole { start, .. } => (start, true),
        };
        let names = Names::new(self.model, self.terms, start, is_whole);
        let mut writer =
            Writer { listing: self, names, variables: Vec::new(), groups: BTreeMap::new() };
        if is_whole {
            writer.integers(start);
        }
        writer.booleans(is_whole);
        let sections = [
            writer.header(),
            vec!["**VARIABLES**".to_owned()],
            std::mem::take(&mut writer.variables),
            writer.search(),
            writer.constraints(start),
        ];
        sections.concat().join("\n") + "\n"
    }
}

impl Writer<'_> {
    fn header(&self) -> Vec<String> {
        let mut lines = vec!["MINION 3".to_owned()];
        lines
            .extend(self.listing.query.meaning.lines().map(|line| format!("# {}", one_line(line))));
        if matches!(self.listing.part, ModelPart::Booleans) {
            lines.push(
                "# Each comparison is a free boolean here, and the lemmas say what arithmetic adds."
                    .into(),
            );
            lines.push("# That can only add solutions, so finding none is a proof.".into());
        }
        lines.extend(["# To run it: eqmut minion FILE".to_owned(), String::new()]);
        lines
    }

    fn integers(&mut self, start: Option<Lit>) {
        let model = self.listing.model;
        for (index, var) in model.ints.iter().enumerate() {
            if !is_wide(var) {
                let name = self.names.int(IntId(index as u32));
                self.variables.push(format!("BOUND {name} {{{}..{}}}", var.lo, var.hi));
            }
            for fact in var.facts.iter().filter(|fact| Some(fact.guard) != start) {
                let lines = self.guarded(&fact.constraint, fact.guard);
                self.groups.entry(var.origin).or_default().extend(lines);
            }
        }
        for &[a, b, product] in &model.products {
            let [x, y, z] = [a, b, product].map(|id| self.names.int(id));
            self.groups
                .entry(model.int(product).origin)
                .or_default()
                .push(format!("product({x}, {y}, {z})"));
        }
    }

    fn booleans(&mut self, is_whole: bool) {
        let Listing { model, terms, .. } = self.listing;
        for (index, var) in model.bools.iter().enumerate().skip(1) {
            let name = self.names.bool(index).to_owned();
            self.variables.push(format!("BOOL {name}"));
            let lit = |lit| self.names.lit(lit);
            let lines = match &var.gate {
                Gate::Free => continue,
                &Gate::And(Lit::TRUE, only) => vec![format!("eq({name}, {})", lit(only))],
                // `min` would say the same, but does not work out an operand from the rest.
                &Gate::And(a, b) => {
                    vec![format!("reify(sumgeq([{}, {}], 2), {name})", lit(a), lit(b))]
                }
                &Gate::Ite(condition, then, otherwise) => {
                    [(then, condition), (otherwise, !condition)]
                        .map(|(value, guard)| {
                            format!("reifyimply(eq({name}, {}), {})", lit(value), lit(guard))
                        })
                        .to_vec()
                }
                Gate::Atom(constraint) if is_whole => self.reified(constraint, &name),
                Gate::Atom(_) => {
                    let meaning = var
                        .term
                        .map_or("a helper comparison".to_owned(), |term| terms.show(term, 4));
                    vec![format!("#   {name} stands for {}", one_line(&meaning))]
                }
            };
            self.groups.entry(var.origin).or_default().extend(lines);
        }
    }

    /// One or two of MINION's constraints that together say this one.
    fn spelt(&self, constraint: &Constraint) -> Vec<String> {
        let (name, bound) = (|id| self.names.int(id), -constraint.linear.constant);
        let is_equation = constraint.relation == Relation::Zero;
        match constraint.linear.parts[..] {
            [] if is_equation => vec![format!("eq(0, {bound})")],
            [] => vec![format!("ineq(0, {bound}, 0)")],
            [(x, sign @ (1 | -1))] if is_equation => {
                vec![format!("eq({}, {})", name(x), sign * bound)]
            }
            [(x, 1)] => vec![format!("ineq({}, {bound}, 0)", name(x))],
            [(x, -1)] => vec![format!("ineq({}, {}, 0)", -bound, name(x))],
            [(x, 1), (y, -1)] | [(y, -1), (x, 1)] if !is_equation => {
                vec![format!("ineq({}, {}, {bound})", name(x), name(y))]
            }
            [(x, 1), (y, -1)] | [(y, -1), (x, 1)] if bound == 0 => {
                vec![format!("eq({}, {})", name(x), name(y))]
            }
            ref parts => {
                let factors: Vec<String> = parts.iter().map(|part| part.1.to_string()).collect();
                let names: Vec<&str> = parts.iter().map(|part| name(part.0)).collect();
                let kinds = &["leq", "geq"][..1 + usize::from(is_equation)];
                let sum = format!("[{}], [{}], {bound}", factors.join(","), names.join(", "));
                kinds.iter().map(|kind| format!("weightedsum{kind}({sum})")).collect()
            }
        }
    }

    fn guarded(&self, constraint: &Constraint, guard: Lit) -> Vec<String> {
        let under_guard = |line| match guard {
            Lit::TRUE => line,
            _ => format!("reifyimply({line}, {})", self.names.lit(guard)),
        };
        self.spelt(constraint).into_iter().map(under_guard).collect()
    }

    fn reified(&self, constraint: &Constraint, name: &str) -> Vec<String> {
        match &self.spelt(constraint)[..] {
            [only] => vec![format!("reify({only}, {name})")],
            both => vec![format!("reify(watched-and({{{}}}), {name})", both.join(", "))],
        }
    }

    fn search(&self) -> Vec<String> {
        let Listing { model, advice, learned, part, .. } = self.listing;
        // The opposite of each proved literal fails at once, which gives MINION that literal.
        let proved = learned.iter().filter(|clause| clause.len() == 1).map(|unit| !unit[0]);
        let busiest = advice.order.iter().map(|&var| Lit::new(var, false));
        let is_leaf = |&var: &usize| matches!(model.bools[var].gate, Gate::Free | Gate::Atom(_));
        let leaves = (1..model.bools.len()).filter(is_leaf).map(|var| Lit::new(var, false));
        let choice = |lit: Lit| (self.names.bool(lit.var()), lit.is_positive());
        let bools = proved.chain(busiest).chain(leaves).map(choice);
        let (order, printed): (Vec<(&str, bool)>, Vec<String>) = match *part {
            ModelPart::Booleans => (bools.collect(), Vec::new()),
            ModelPart::Whole { start, inputs_first, branches, inputs, numbers, flags } => {
                let ints = |ids: &[IntId]| {
                    ids.iter().map(|&id| (self.names.int(id), false)).collect::<Vec<_>>()
                };
                let lits =
                    |lits: &[Lit]| lits.iter().map(|&lit| self.names.lit(lit)).collect::<Vec<_>>();
                let order = match start {
                    Some(start) => [vec![choice(start)], ints(numbers), ints(branches)],
                    None if inputs_first => [
                        inputs.iter().map(|&lit| choice(!lit)).collect(),
                        ints(numbers),
                        ints(branches),
                    ],
                    None => [bools.collect(), ints(branches), ints(numbers)],
                };
                let numbers = numbers.iter().map(|&id| self.names.int(id).to_owned()).collect();
                (order.concat(), [lits(inputs), numbers, lits(flags)].concat())
            }
        };
        let mut seen = FxHashSet::default();
        let order = order.into_iter().filter(|(name, _)| seen.insert(*name));
        let (names, values): (Vec<&str>, Vec<&str>) =
            order.map(|(name, high)| (name, if high { "d" } else { "a" })).unzip();
        let mut lines = vec![String::new(), "**SEARCH**".to_owned()];
        if !names.is_empty() {
            lines.push(format!("VARORDER STATIC [{}]", wrapped(&names)));
            lines.push(format!("VALORDER [{}]", values.join(",")));
        }
        lines.push(if printed.is_empty() {
            "PRINT NONE".to_owned()
        } else {
            format!("PRINT [[{}]]", wrapped(&printed))
        });
        lines
    }

    fn constraints(&mut self, start: Option<Lit>) -> Vec<String> {
        let Listing { model, terms, query, advice, learned, .. } = self.listing;
        let unplaced = self.groups.remove(&None).unwrap_or_default();
        let mut lines = vec![String::new(), "**CONSTRAINTS**".to_owned()];
        let mut section = |heading: &str, body: Vec<String>| {
            if !body.is_empty() {
                lines.extend([String::new(), format!("# {}", one_line(heading))]);
                lines.extend(body);
            }
        };
        for (origin, body) in std::mem::take(&mut self.groups) {
            section(origin.map_or("", |origin| terms.describe(origin)), body);
        }
        section("The parts of the conditions below", unplaced);
        let required = |lits: &[Lit]| {
            lits.iter().filter(|&&lit| lit != Lit::TRUE).map(|&lit| self.clause(&[lit])).collect()
        };
        let (asked, others) = model.roots.split_at(query.conditions.len());
        let mut asked = query.conditions.iter().zip(asked).peekable();
        while let Some(((heading, _), &first)) = asked.next() {
            let mut lits = vec![first];
            lits.extend(std::iter::from_fn(|| {
                asked.next_if(|((next, _), _)| next == heading).map(|(_, &lit)| lit)
            }));
            section(heading, required(&lits));
        }
        let heading = match query.effort {
            Effort::Plain => "Equal places hold equal values, and equal calls give equal results",
            _ => "Implied: facts about functions and hard operations, or the above in normal form",
        };
        section(heading, required(others));
        let facts =
            model.ints.iter().flat_map(|var| &var.facts).filter(|fact| Some(fact.guard) == start);
        // One constraint, so that all are set before any propagates: between two, bounds can creep.
        let values: Vec<String> = facts.flat_map(|fact| self.spelt(&fact.constraint)).collect();
        let candidate = start.filter(|_| !values.is_empty()).map(|start| {
            format!("reifyimply(watched-and({{{}}}), {})", wrapped(&values), self.names.lit(start))
        });
        let candidate = Vec::from_iter(candidate);
        section(
            "Where the search starts; if this fails, it goes on with start_here false",
            candidate,
        );
        let lemmas = advice.lemmas.iter().filter(|_| start.is_none());
        section(
            "Lemmas: combinations of comparisons that no integers satisfy",
            lemmas.map(|lemma| self.clause(lemma)).collect(),
        );
        let derived =
            learned.iter().filter(|clause| clause.len() > 1).map(|clause| self.clause(clause));
        section("Implied by the constraints above", derived.collect());
        lines.push("**EOF**".to_owned());
        lines
    }

    fn clause(&self, lits: &[Lit]) -> String {
        let literal = |lit: &Lit| {
            format!("w-literal({}, {})", self.names.bool(lit.var()), u8::from(lit.is_positive()))
        };
        let open: Vec<String> =
            lits.iter().filter(|&&lit| lit != Lit::FALSE).map(literal).collect();
        match &open[..] {
            _ if lits.contains(&Lit::TRUE) => "eq(0, 0)".to_owned(),
            [] => "eq(0, 1)  # always false".to_owned(),
            [only] => only.clone(),
            _ => format!("watched-or({{{}}})", open.join(", ")),
        }
    }
}

fn wrapped(names: &[impl AsRef<str>]) -> String {
    let lines =
        names.chunks(6).map(|line| line.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(", "));
    lines.collect::<Vec<_>>().join(",\n    ")
}
