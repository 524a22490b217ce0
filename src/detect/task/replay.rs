//! Checks inputs on the interpreter, and remembers those that a later search may start from.

use super::Task;
use crate::detect::Judgement;
use crate::detect::evidence::{Evidence, Inconclusive};
use crate::interpreter::{self, Input, Replay};
use crate::ir::MethodId;
use crate::solver::Query;
use crate::symbolic::Context;
use crate::term::{Meaning, Op, Term, Terms, Valuation};
use crate::trials;

impl Task<'_> {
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
    ) -> Result<Judgement, Inconclusive> {
        let Some(input) = cx.input_from(solution) else {
            return Err(Inconclusive::Unknown(
                "the solver's input is too large to replay".to_owned(),
            ));
        };
        let replay = self.replay(cx.entry, &input);
        self.note_hint(&input);
        let inconclusive = match (&replay, opaque_construct(&cx.terms, &query.goals())) {
            (Replay::Stuck(construct), _) => Inconclusive::Unsupported(construct.clone()),
            (_, Some(construct)) => Inconclusive::Unsupported(construct),
            (Replay::TooLong, _) => {
                Inconclusive::Unknown("the solver's input runs too long to replay".to_owned())
            }
            _ => Inconclusive::Unknown(
                "the solver's input shows no difference when it is replayed".to_owned(),
            ),
        };
        evidence.for_witness(replay).ok_or(inconclusive)
    }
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
