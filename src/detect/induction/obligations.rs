//! What must be shown for a proof by induction, and what may be assumed for each part.

use rustc_hash::FxHashSet;

use super::candidates::{self, Guess};
use super::unpaired::{self, IterationLimit};
use crate::symbolic::{Context, CutLoop, LoopBoundary, LoopPlan, Run, Sharing, Slot};
use crate::term::{Term, Terms};

pub struct Obligations {
    /// In the order in which a run meets them.
    pub list: Vec<Obligation>,
    /// Each holds from some point of a run on, wherever its first term does.
    assumptions: Vec<(Term, Vec<(Claim, Term)>)>,
    /// For each loop that runs alone, guesses of which any one shows that it ends in time.
    measures: Vec<Vec<Term>>,
}

pub struct Obligation {
    pub title: String,
    pub tag: String,
    /// Each claim, and the condition that it is broken.
    pub claims: Vec<(Claim, Term)>,
    /// How many assumptions come before it. To use a later one would be circular.
    assumptions: usize,
}

#[derive(Clone)]
pub enum Claim {
    Essential,
    /// Both sides agree in this part of this loop's state.
    Equal(String, Slot),
    /// An invariant or a measure that may be dropped, named by a term.
    Guess(Term),
}

struct Builder<'a, 'p> {
    cx: &'a mut Context<'p>,
    plan: &'a LoopPlan,
    infers: bool,
    iteration_limit: IterationLimit,
    result: Obligations,
    /// The unknowns of the loops that have not been entered yet.
    later_symbols: FxHashSet<Term>,
    /// The guesses of the loops that are open.
    open: Vec<Vec<Guess>>,
}

impl Obligations {
    /// `None` if the two sides meet their loops in different orders.
    pub fn of(
        cx: &mut Context,
        runs: &[Run; 2],
        plan: &LoopPlan,
        allowed: Term,
        infers: bool,
        iteration_limit: IterationLimit,
    ) -> Option<Obligations> {
        let assumptions = vec![(cx.terms.bool(true), vec![(Claim::Essential, allowed)])];
        let later_symbols =
            runs.iter().flat_map(|run| &run.cuts).flat_map(|cut| cut.symbols.clone()).collect();
        let result = Obligations { list: Vec::new(), assumptions, measures: Vec::new() };
        let mut builder =
            Builder { cx, plan, infers, iteration_limit, result, later_symbols, open: Vec::new() };
        let mut sides = runs.each_ref().map(|run| {
            let loop_boundaries = run.loop_boundaries.iter().map(|&boundary| match boundary {
                LoopBoundary::Enter(index) => (true, &run.cuts[index]),
                LoopBoundary::Leave(index) => (false, &run.cuts[index]),
            });
            loop_boundaries.peekable()
        });
        loop {
            for side in &mut sides {
                while let Some((enters, cut)) =
                    side.next_if(|(_, cut)| plan.unpaired.contains(&cut.key))
                {
                    builder.pass(enters, &[cut]);
                }
            }
            match (sides[0].next(), sides[1].next()) {
                (None, None) => break,
                (Some((enters, a)), Some((other, b))) if enters == other && a.key == b.key => {
                    builder.pass(enters, &[a, b])
                }
                _ => return None,
            }
        }
        builder.finish(runs);
        Some(builder.result)
    }

    pub fn given(&self, terms: &mut Terms, obligation: &Obligation) -> Term {
        let parts = self.assumptions[..obligation.assumptions].iter().map(|(guard, facts)| {
            let facts = terms.all(facts.iter().map(|&(_, fact)| fact));
            terms.implies(*guard, facts)
        });
        let parts: Vec<Term> = parts.collect();
        terms.all(parts)
    }

    /// Neither assumes nor claims these guesses any more.
    pub fn forget(&mut self, refuted: &FxHashSet<Term>) {
        let claims = self.list.iter_mut().map(|obligation| &mut obligation.claims);
        for claims in claims.chain(self.assumptions.iter_mut().map(|(_, facts)| facts)) {
            claims.retain(
                |(claim, _)| !matches!(claim, Claim::Guess(name) if refuted.contains(name)),
            );
        }
        self.measures
            .iter_mut()
            .for_each(|measures| measures.retain(|name| !refuted.contains(name)));
    }

    pub fn has_measures(&self) -> bool {
        self.measures.iter().all(|measures| !measures.is_empty())
    }
}

impl Builder<'_, '_> {
    /// A loop of both sides, or of one alone, is entered or left.
    fn pass(&mut self, enters: bool, cuts: &[&CutLoop]) {
        if enters { self.enter(cuts) } else { self.leave(cuts) }
    }

    fn enter(&mut self, cuts: &[&CutLoop]) {
        let guesses = match self.infers {
            true => candidates::invariants(self.cx, cuts, self.plan, &self.later_symbols),
            false => Vec::new(),
        };
        let (enters, mut claims) = self.together(cuts, false);
        let terms = &mut self.cx.terms;
        claims.extend(
            guesses
                .iter()
                .map(|guess| (Claim::Guess(guess.head), terms.and_not(enters, guess.entry))),
        );
        let mut facts: Vec<_> = cuts.iter().map(|cut| (Claim::Essential, cut.condition)).collect();
        facts.extend(guesses.iter().map(|guess| (Claim::Guess(guess.head), guess.head)));
        let line = cuts[0].line;
        self.oblige(
            format!("the loop at line {line} starts alike, and its invariants hold"),
            format!("loop{line}.start"),
            claims,
        );
        self.result.assumptions.push((enters, facts));
        self.later_symbols.retain(|symbol| cuts.iter().all(|cut| !cut.symbols.contains(symbol)));
        self.open.push(guesses);
    }

    fn leave(&mut self, cuts: &[&CutLoop]) {
        let (repeats, mut claims) = self.together(cuts, true);
        let (guesses, terms) = (self.open.pop().unwrap_or_default(), &mut self.cx.terms);
        claims.extend(
            guesses
                .iter()
                .map(|guess| (Claim::Guess(guess.head), terms.and_not(repeats, guess.next))),
        );
        if let [alone] = cuts {
            let progress = unpaired::measures(self.cx, alone, self.plan, self.iteration_limit);
            let broken: Vec<Term> =
                progress.into_iter().map(|holds| self.cx.terms.and_not(repeats, holds)).collect();
            claims.extend(broken.iter().map(|&broken| (Claim::Guess(broken), broken)));
            self.result.measures.push(broken);
        }
        let line = cuts[0].line;
        self.oblige(format!("one iteration of the loop at line {line} keeps both sides alike, and keeps its invariants"), format!("loop{line}.step"), claims);
        if cuts.len() == 1 {
            // The loop ends, so from here on its one iteration is the last.
            let (always, is_last) = (self.cx.terms.bool(true), self.cx.terms.not(repeats));
            self.result.assumptions.push((always, vec![(Claim::Essential, is_last)]));
        }
    }

    /// Where the loop starts an iteration, the first or the next, and the claims that both sides
    /// do so together and in equal states.
    fn together(&mut self, cuts: &[&CutLoop], is_next: bool) -> (Term, Vec<(Claim, Term)>) {
        let starts = |cut: &CutLoop| if is_next { cut.repeats } else { cut.enters };
        let &[a, b] = cuts else { return (starts(cuts[0]), Vec::new()) };
        let both = self.cx.terms.and(starts(a), starts(b));
        let mut claims = vec![(Claim::Essential, self.cx.terms.differ(starts(a), starts(b)))];
        if !is_next {
            // The loop may never end, and then no later claim sees what was printed before it.
            let differ = self.cx.terms.differ(a.world_before(), b.world_before());
            claims.push((Claim::Essential, self.cx.terms.and(both, differ)));
        }
        let carried = self.plan.carried.get(&a.key).into_iter().flatten();
        for (slot, _) in carried.filter(|(_, sharing)| **sharing == Sharing::Shared) {
            let values = [a, b].map(|cut| {
                self.cx.slot_values(cut, if is_next { &cut.next } else { &cut.entry }, slot)
            });
            let [Some(left), Some(right)] = values else { continue };
            let terms = &mut self.cx.terms;
            let differences: Vec<Term> =
                left.into_iter().zip(right).map(|(x, y)| terms.differ(x, y)).collect();
            let differ = terms.any(differences);
            claims.push((Claim::Equal(a.key.clone(), slot.clone()), terms.and(both, differ)));
        }
        (both, claims)
    }

    fn finish(&mut self, runs: &[Run; 2]) {
        let differ = self.cx.outputs_differ(runs);
        let differ = self.cx.terms.all([runs[0].finished, runs[1].finished, differ]);
        let broken = [differ, self.cx.dropped(&runs[0]), self.cx.dropped(&runs[1])];
        let title = "after their last iterations both sides give the same outputs";
        self.oblige(
            title.to_owned(),
            "end".to_owned(),
            broken.map(|broken| (Claim::Essential, broken)).to_vec(),
        );
    }

    fn oblige(&mut self, title: String, tag: String, mut claims: Vec<(Claim, Term)>) {
        claims.retain(|&(_, broken)| !self.cx.terms.is_false(broken));
        self.result.list.push(Obligation {
            title,
            tag,
            claims,
            assumptions: self.result.assumptions.len(),
        });
    }
}
