//! Runs both sides, and says when the two runs differ in what a test can see.

use std::collections::BTreeSet;

use super::context::{Context, NULL, Side};
use super::executor::{Loops, Run, RunOptions, Slot, TooLarge};
use super::heap::Cell;
use crate::ir::{Comparison, Method, Type};
use crate::term::{Term, real};

impl Context<'_> {
    /// Repeats `runs` until the set of written places stops growing. An event takes those places as
    /// its arguments, so it must know the later writes of both sides too.
    pub fn settle(
        &mut self,
        mut runs: impl FnMut(&mut Self) -> Result<[Run; 2], TooLarge>,
    ) -> Result<[Run; 2], TooLarge> {
        loop {
            let version = self.heaps.version;
            self.tracks_escapes = true;
            let pair = runs(self);
            self.tracks_escapes = false;
            let pair = pair?;
            if self.heaps.version == version || !pair.iter().any(|run| run.has_events) {
                return Ok(pair);
            }
        }
    }

    /// Runs the original and the mutant alike.
    pub fn run_both(&mut self, options: RunOptions<'_>) -> Result<[Run; 2], TooLarge> {
        self.settle(|cx| {
            let original = cx.run(RunOptions { side: Side::Original, ..options })?;
            Ok([original, cx.run(RunOptions { side: Side::Mutant, watch: None, ..options })?])
        })
    }

    /// The inputs that Java allows and for which a boolean method returns true, and the inputs for
    /// which that cannot be told. Call it after the runs, since each adds facts about the inputs.
    pub fn allowed(
        &mut self,
        test: Option<&Method>,
        options: RunOptions<'_>,
    ) -> Result<[Term; 2], TooLarge> {
        let loops = match options.loops {
            Loops::Paper { nd } => Loops::Unroll { nd, free: 0 },
            loops => loops,
        };
        let options = RunOptions { side: Side::Original, watch: None, loops, ..options };
        let run = test.map(|test| self.run_method(test, options)).transpose()?;
        let facts = self.input_facts();
        let Some(run) = run else { return Ok([facts, self.terms.bool(false)]) };
        let returned = self.terms.compare_with(Comparison::Eq, run.thrown, 0);
        let value = run.results.first().map_or(run.finished, |&(value, _)| value);
        Ok([self.terms.all([facts, run.finished, returned, value]), self.dropped(&run)])
    }

    /// What Java says of the inputs, classes and conversions that have been used so far.
    pub fn input_facts(&mut self) -> Term {
        let mut facts = self.class_facts();
        facts.extend(real::order_facts(&mut self.terms, &self.compared_reals));
        self.terms.all(self.facts.iter().copied().chain(facts))
    }

    /// The run leaves the model: it needs more iterations, or reaches what has no model.
    pub fn dropped(&mut self, run: &Run) -> Term {
        let blocked = run.blocked.iter().map(|&(condition, _)| condition);
        self.terms.any(blocked.chain([run.exceeded]))
    }

    /// Some output differs, given that both runs finish.
    pub fn outputs_differ(&mut self, [original, mutant]: &[Run; 2]) -> Term {
        let mut differences = vec![
            self.terms.differ(original.thrown, mutant.thrown),
            self.terms.differ(original.message, mutant.message),
            self.terms.differ(original.exception, mutant.exception),
            self.terms.differ(original.world, mutant.world),
        ];
        let returned = self.terms.compare_with(Comparison::Eq, original.thrown, 0);
        for (&(a, _), &(b, _)) in original.results.iter().zip(&mutant.results) {
            let differ = self.terms.differ(a, b);
            differences.push(self.terms.and(returned, differ));
        }
        let [original, mutant] = [original, mutant].map(|run| self.observed(run));
        for ((is_seen, a), (_, b)) in original.into_iter().zip(mutant) {
            let differ = self.terms.differ(a, b);
            differences.push(self.terms.and(is_seen, differ));
        }
        self.terms.any(differences)
    }

    /// Each place that may have changed: whether a caller can see it, and its final value.
    /// Of the objects that the run allocates, it can see those that escape, are returned or are thrown.
    fn observed(&mut self, run: &Run) -> Vec<(Term, Term)> {
        let cells: BTreeSet<Cell> = self.heaps.written_cells().collect();
        let holds_reference = |cell: &Cell| {
            let ty = self.cell_type(*cell);
            !ty.is_primitive() && !ty.is_string()
        };
        let returns_object = run.results.iter().any(|(_, ty)| {
            let is_flat = ty.element().is_some_and(Type::is_primitive) || ty.unboxed().is_some();
            !ty.is_primitive() && !ty.is_string() && !is_flat
        });
        let may_store = returns_object || cells.iter().any(holds_reference);
        let (mut observed, has_objects) = (Vec::new(), cells.contains(&Cell::Class));
        let results = run.results.iter().filter(|(_, ty)| !ty.is_primitive());
        let (returns, always) =
            (self.terms.compare_with(Comparison::Eq, run.thrown, 0), self.terms.bool(true));
        let handed = results.map(|&(result, _)| (returns, result)).chain([(always, run.exception)]);
        let handed: Vec<(Term, Term)> =
            handed.map(|(when, it)| (when, self.own_part(it, &mut Default::default()))).collect();
        // `Detail` holds the JDK's messages, which are no output, and builders' capacities, which
        // are.
        let shows_detail = may_store || self.shows_exceptions;
        for cell in cells.into_iter().filter(|&cell| cell != Cell::Detail || shows_detail) {
            for at in self.places_to_compare(cell) {
                let is_own = match has_objects {
                    true => self.is_own(run.heap, at.object),
                    // Neither side has made an object, so there is none at such an id.
                    false => self.terms.compare_with(Comparison::Lt, at.object, NULL),
                };
                let mut seen = vec![self.terms.not(is_own)];
                for &(when, object) in &handed {
                    let is_it = self.terms.equal(at.object, object);
                    seen.push(self.terms.and(when, is_it));
                }
                observed.push((self.terms.any(seen), self.read(run.heap, at)));
            }
        }
        observed
    }

    /// Terms that determine all that a run does, its loops included. Duplicates have equal ones.
    pub fn signature(&mut self, run: &Run) -> Vec<Term> {
        let mut terms = vec![run.finished, run.thrown, run.message, run.exception, run.world];
        terms.extend(run.results.iter().map(|&(value, _)| value));
        let observed = self.observed(run);
        for (is_seen, value) in observed {
            let zero = self.terms.constant(self.terms[value].sort, 0);
            terms.extend([is_seen, self.terms.ite(is_seen, value, zero)]);
        }
        for cut in &run.cuts {
            terms.extend([cut.enters, cut.repeats]);
            let slots: Vec<&Slot> = cut.changes.iter().collect();
            for slot in slots {
                for state in [&cut.entry, &cut.head, &cut.next] {
                    terms.extend(self.slot_values(cut, state, slot).into_iter().flatten());
                }
            }
        }
        terms
    }

    /// Which places `signature` and `outputs_differ` look at.
    pub fn describe_places(&self) -> String {
        self.heaps.describe_written()
    }
}
