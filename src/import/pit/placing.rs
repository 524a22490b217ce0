//! Which of the source's instructions each entry of a method means.

use super::bytecode::{Compiled, CompiledMethod, Detail};
use super::instruction::{Compiler, Instruction, WhyAbsent, loop_parts};
use super::jumps::may_repeat;
use super::mutator::{self, Mutator};
use super::operation::Operation;
use super::report::Mutant;
use crate::import::groups;
use crate::import::order::narrow;
use crate::java::Span;
use crate::java::ast::{ExprKind, Node};

/// An entry whose mutator is known.
pub struct ParsedEntry<'a> {
    pub mutant: &'a Mutant,
    pub mutator: Mutator,
    pub operation: Operation,
}

/// A method of the report, and of the class file if that is the one which PIT saw.
pub struct Method<'a> {
    pub entries: Vec<ParsedEntry<'a>>,
    pub compiled: Option<&'a CompiledMethod>,
}

/// For each entry or compiled instruction, its possible positions in a list of instructions.
type Places = Vec<Vec<usize>>;

impl<'a> Method<'a> {
    /// The entries of one method, but for those of an unknown mutator.
    pub fn of(mutants: &[&'a Mutant], compiled: &'a [CompiledMethod]) -> Method<'a> {
        let parsed = |&mutant: &&'a Mutant| {
            let (mutator, operation) = mutator::parse(&mutant.entry).ok()?;
            Some(ParsedEntry { mutant, mutator, operation })
        };
        let is_named = |method: &&CompiledMethod| {
            method.name == mutants[0].entry.method && method.descriptor == mutants[0].descriptor
        };
        Method::new(mutants.iter().filter_map(parsed).collect(), compiled.iter().find(is_named))
    }

    /// A class file is passed over unless it has each entry's instruction at its index.
    pub fn new(entries: Vec<ParsedEntry<'a>>, compiled: Option<&'a CompiledMethod>) -> Method<'a> {
        let method = Method { entries, compiled };
        let fits = |entry: &ParsedEntry| {
            method.instruction(entry).is_some_and(|Compiled { line, operation, .. }| {
                *line == entry.mutant.entry.line && operation.agrees_with(&entry.operation)
            })
        };
        let is_current = method.entries.iter().all(fits);
        Method { compiled: compiled.filter(|_| is_current), ..method }
    }

    pub fn instruction(&self, entry: &ParsedEntry) -> Option<&'a Compiled> {
        Some(&self.compiled?.instructions[self.position(entry)?])
    }

    fn position(&self, entry: &ParsedEntry) -> Option<usize> {
        let (instructions, index) = (&self.compiled?.instructions, entry.mutant.indexes.first()?);
        instructions.binary_search_by_key(index, |instruction| instruction.index).ok()
    }

    /// The lambdas that this method may be compiled from: those that have every one of its
    /// instructions that any lambda has. If none does, those that have some.
    pub fn fitting_lambdas(&self, instructions: &[Instruction]) -> Vec<Span> {
        let entries = self.entries.iter().map(|entry| (&entry.operation, entry.mutant.entry.line));
        let compiled = self.compiled.iter().flat_map(|method| &method.instructions);
        let wanted = entries.chain(compiled.map(|it| (&it.operation, it.line)));
        let lambdas_with = |(operation, line)| -> Vec<Span> {
            let places = instructions.iter().filter(|it| it.may_be(operation, line));
            places.filter_map(|it| it.lambda).collect()
        };
        let each: Vec<_> = wanted.map(lambdas_with).filter(|found| !found.is_empty()).collect();
        let mut all = each.concat();
        all.sort();
        all.dedup();
        let fitting = all.iter().filter(|lambda| each.iter().all(|found| found.contains(lambda)));
        Some(fitting.copied().collect::<Vec<_>>()).filter(|it| !it.is_empty()).unwrap_or(all)
    }

    /// Those of some compilers whose order of instructions the method may have.
    pub fn orders(&self, compilers: &[Compiler]) -> Vec<Compiler> {
        match self.compiled {
            Some(compiled) if compiled.has_rotated_loop => vec![Compiler::Eclipse],
            Some(_) => vec![Compiler::Javac],
            None => compilers.to_vec(),
        }
    }

    /// The compilers that it shows signs of: how a lambda is named, and whether a loop's test
    /// comes before its body, which the indexes of the entries in them tell.
    pub fn signs_of_compilers(&self, instructions: &[&Instruction]) -> Vec<Compiler> {
        let places = self.places_of_entries(instructions);
        let index_inside = |part: Span| {
            let is_inside = |&at: &usize| part.contains(instructions[at].site().node.span());
            let inside = self.entries.iter().zip(&places);
            inside
                .filter(|(_, places)| !places.is_empty() && places.iter().all(is_inside))
                .find_map(|(entry, _)| entry.mutant.indexes.first())
        };
        let around = instructions.iter().flat_map(|it| it.site().ancestors);
        let mut loops: Vec<_> = (around.filter_map(|node| match node {
            Node::Stmt(statement) => loop_parts(&statement.kind)
                .filter(|(_, body)| may_repeat(body))
                .map(|(test, body)| (test, body.span)),

            _ => None,
        }))
        .collect();
        loops.sort();
        loops.dedup();
        let tests_first: Vec<bool> = (loops.into_iter())
            .filter_map(|(test, body)| Some(index_inside(test)? < index_inside(body)?))
            .collect();
        // javac's is `lambda$run$0`, and Eclipse's `lambda$0`.
        let name =
            self.entries.first().and_then(|it| it.mutant.entry.method.strip_prefix("lambda$"));
        let of_javac: Vec<_> =
            tests_first.into_iter().chain(name.map(|it| it.contains('$'))).collect();
        Compiler::ALL
            .into_iter()
            .filter(|&it| of_javac.contains(&(it == Compiler::Javac)))
            .collect()
    }

    /// For each entry, the instructions that it may be, out of a list in the compiler's order.
    /// `None` if the class file has more such instructions there than the source accounts for.
    pub fn place(&self, instructions: &[&Instruction]) -> Vec<Option<Vec<usize>>> {
        let Some(compiled) = self.compiled else {
            return self.place_by_order(instructions).into_iter().map(Some).collect();
        };
        let is_present = |instruction: &Instruction| match instruction.prediction.why_absent {
            Some(WhyAbsent::Concatenation) => !compiled.concatenates_dynamically,
            Some(WhyAbsent::ArrayPart) => false,
            Some(WhyAbsent::Filtered | WhyAbsent::Eclipse | WhyAbsent::UnknownType) | None => true,
        };
        let places_of = |Compiled { operation, line, detail, .. }: &Compiled| {
            let fits = |&at: &usize| {
                let is_in_new = || {
                    let mut around =
                        instructions[at].site().enclosing().map(|(outer, _)| &outer.kind);
                    around.any(|kind| matches!(kind, ExprKind::NewArray { elements: None, .. }))
                };
                !matches!(detail, Detail::ArrayPart)
                    && (!matches!(detail, Detail::ArrayLength) || is_in_new())
                    && is_present(instructions[at])
                    && instructions[at].may_be(operation, *line)
            };
            (0..instructions.len()).filter(fits).collect()
        };
        let mut places: Places = compiled.instructions.iter().map(places_of).collect();
        let mut is_placed = vec![true; places.len()];
        for cluster in clusters(&places) {
            if is_ordered(&cluster, &places, instructions) && !narrow(&mut places, &cluster) {
                cluster.iter().for_each(|&at| is_placed[at] = false);
            }
        }
        let of_entry = |entry| self.position(entry).filter(|&at| is_placed[at]);
        self.entries.iter().map(|entry| Some(places[of_entry(entry)?].clone())).collect()
    }

    /// PIT's filters drop mutants, so the indexes are of use only for their order.
    fn place_by_order(&self, instructions: &[&Instruction]) -> Places {
        let mut places = self.places_of_entries(instructions);
        for cluster in clusters(&places) {
            if !is_ordered(&cluster, &places, instructions) || self.settle(&cluster, &mut places) {
                continue;
            }
            for kind in groups(cluster.iter().map(|&at| self.kind(at))) {
                self.settle(&Vec::from_iter(kind.iter().map(|&at| cluster[at])), &mut places);
            }
        }
        places
    }

    /// Whether an entry in a `finally` block changes all of its copies. An old report has one index
    /// even then, but it would have an entry for each copy otherwise.
    pub fn changes_all_copies(&self, mutant: &Mutant) -> bool {
        let is_twin = |other: &&ParsedEntry| {
            let (one, other) = (&mutant.entry, &other.mutant.entry);
            (one.line, &one.operator, &one.description)
                == (other.line, &other.operator, &other.description)
        };
        mutant.indexes.len() > 1
            || !mutant.lists_indexes && self.entries.iter().filter(is_twin).count() == 1
    }

    fn kind(&self, entry: usize) -> (&str, &str) {
        let entry = &self.entries[entry].mutant.entry;
        (&entry.operator, &entry.description)
    }

    /// Entries with one index are one instruction. Changes nothing if their order cannot be right.
    fn settle(&self, entries: &[usize], places: &mut Places) -> bool {
        let index = |at: usize| self.entries[at].mutant.indexes.first();
        let mut entries: Vec<_> =
            entries.iter().copied().filter(|&at| index(at).is_some()).collect();
        entries.sort_by_key(|&at| index(at));
        let twins: Vec<_> = entries.chunk_by(|&one, &other| index(one) == index(other)).collect();
        let common = |twins: &&[usize]| {
            let in_all = |place: &usize| twins.iter().all(|&twin| places[twin].contains(place));
            places[twins[0]].iter().copied().filter(in_all).collect()
        };
        let mut shared: Places = twins.iter().map(common).collect();
        let is_repeated =
            |twins: &&[usize]| groups(twins.iter().map(|&at| self.kind(at))).len() < twins.len();
        let is_consistent = !twins.iter().any(is_repeated)
            && !shared.iter().any(Vec::is_empty)
            && narrow(&mut shared, &Vec::from_iter(0..twins.len()));
        if is_consistent {
            for (twins, shared) in twins.iter().zip(shared) {
                twins.iter().for_each(|&twin| places[twin].clone_from(&shared));
            }
        }
        is_consistent
    }

    /// An instruction that may be absent is left out, unless the line has more entries of its kind
    /// than certain instructions.
    fn places_of_entries(&self, instructions: &[&Instruction]) -> Places {
        let mut places = vec![Vec::new(); self.entries.len()];
        let line = |at: usize| self.entries[at].mutant.entry.line;
        for alike in groups((0..places.len()).map(|at| (self.kind(at), line(at)))) {
            let ParsedEntry { mutant, operation, .. } = &self.entries[alike[0]];
            let fits = |&at: &usize| instructions[at].may_be(operation, mutant.entry.line);
            let all: Vec<_> = (0..instructions.len()).filter(fits).collect();
            let is_likely = |&at: &usize| match instructions[at].prediction.why_absent {
                Some(WhyAbsent::Filtered) => !mutant.lists_indexes,
                why_absent => why_absent.is_none(),
            };
            let likely: Vec<_> = all.iter().copied().filter(is_likely).collect();
            let chosen = if alike.len() <= likely.len() { likely } else { all };
            alike.iter().for_each(|&at| places[at].clone_from(&chosen));
        }
        places
    }
}

/// The positions in `places` that compete, directly or through others, for a place. The order
/// counts only among these, which keeps the order of whole statements out of it.
pub fn clusters(places: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let count = places.iter().flatten().max().map_or(0, |last| last + 1);
    let mut parents: Vec<usize> = (0..count).collect();
    let root = |parents: &[usize], mut place: usize| {
        while parents[place] != place {
            place = parents[place];
        }
        place
    };
    for pair in places.iter().flat_map(|own| own.windows(2)) {
        let (one, other) = (root(&parents, pair[0]), root(&parents, pair[1]));
        parents[one.max(other)] = one.min(other);
    }
    let mut clusters = groups(places.iter().map(|own| Some(root(&parents, *own.first()?))));
    clusters.retain(|cluster| !places[cluster[0]].is_empty());
    clusters
}

fn is_ordered(cluster: &[usize], places: &Places, instructions: &[&Instruction]) -> bool {
    let mut all = cluster.iter().flat_map(|&at| &places[at]).map(|&place| instructions[place]);
    let is_initializer = all.clone().next().is_some_and(|first| first.is_initializer);
    all.all(|it| it.is_ordered() && it.is_initializer == is_initializer)
}
