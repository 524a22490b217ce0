//! PIT's `mutations.xml`. An entry names a line and a kind of bytecode instruction, so this finds
//! the source that javac compiles to such instructions, and the edit that behaves as the mutant.

mod arithmetic;
mod calls;
mod descriptor;
mod effects;
mod instruction;
mod jumps;
pub mod locate;
mod report;
mod returns;
#[cfg(test)]
mod tests;

use super::classes::{ClassSource, Owner};
use super::order::narrow;
use super::{Classes, Mapping, groups, map_by_method};
use crate::java::Edit;
use crate::mutate::site::Site;
use instruction::{Instruction, is_folded};
pub use report::{Mutant, mark_equivalent, parse};

/// For each instruction of a site that an entry could mean: the edit, or why there is none.
type Changes = Vec<Result<Edit, &'static str>>;

/// Finds the changes that an entry could mean at a site.
type Finder = fn(Site, &Mutant) -> Changes;

const GENERATED: &str = "it may change code that the compiler generates, which has no source text";

/// What each mutant is in the source, in the same order. Give it all of a report's mutants: the
/// killed ones help to place the others.
pub fn map(mutants: &[Mutant], classes: &Classes) -> Vec<Mapping> {
    let method = |mutant: &Mutant| {
        (mutant.entry.class.clone(), mutant.entry.method.clone(), mutant.descriptor.clone())
    };
    let mut mappings =
        map_by_method(mutants, method, |mutants| match classes.find(&mutants[0].entry.class) {
            Ok(class) => map_method(mutants, class),
            Err(missing) => vec![missing; mutants.len()],
        });
    for (Mutant { source_file, .. }, mapping) in mutants.iter().zip(&mut mappings) {
        if source_file.split(['/', '\\']).any(|part| part == "..")
            || source_file.starts_with(['/', '\\'])
        {
            let reason = format!(
                "the file name {source_file} leads out of the source folder, and is refused"
            );
            *mapping = Mapping::Unmatched { file: None, reason };
        }
    }
    mappings
}

fn map_method(mutants: &[&Mutant], class: &ClassSource) -> Vec<Mapping> {
    // The entries of one kind look for the same instructions, so each kind is looked for once.
    let kinds =
        groups(mutants.iter().map(|mutant| (&mutant.entry.operator, &mutant.entry.description)));
    let mut found: Vec<Vec<Instruction>> = kinds.iter().map(|_| Vec::new()).collect();
    class.visit(mutants.iter().map(|mutant| &mutant.entry), &mut |site| {
        let owner = Owner::of(site, true);
        if !descriptor::is_method_of(&owner, mutants[0]) || is_folded(site) {
            return;
        }
        for (kind, found) in kinds.iter().zip(&mut found) {
            let mutant = mutants[kind[0]];
            found.extend(Instruction::closing(site, &mutant.entry));
            for change in
                finder(&mutant.entry.operator).map_or(Vec::new(), |find| find(site, mutant))
            {
                found.push(Instruction::at(site, &owner, class, change));
            }
        }
    });
    let mut mappings = Vec::new();
    for (kind, mut found) in kinds.iter().zip(found) {
        found.sort_by_key(|instruction| instruction.position);
        let of_kind: Vec<_> = kind.iter().map(|&at| mutants[at]).collect();
        mappings.extend(kind.iter().zip(map_kind(&of_kind, &found, class)));
    }
    mappings.sort_by_key(|&(at, _)| at);
    mappings.into_iter().map(|(_, mapping)| mapping).collect()
}

/// Maps the entries of one mutator and description to its instructions, which are in javac's order.
fn map_kind(
    mutants: &[&Mutant],
    instructions: &[Instruction],
    class: &ClassSource,
) -> Vec<Mapping> {
    let on_line = |mutant: &&Mutant| {
        let is_filtered = |instruction: &Instruction| {
            let others = || {
                instructions.iter().filter(|other| {
                    !other.is_loop_control && class.is_on(other.lines, mutant.entry.line)
                })
            };
            let entries = || mutants.iter().filter(|other| other.entry.line == mutant.entry.line);
            instruction.is_loop_control
                && mutant.lists_indexes
                && entries().count() <= others().count()
        };
        let fits = |&at: &usize| {
            class.is_on(instructions[at].lines, mutant.entry.line)
                && !is_filtered(&instructions[at])
        };
        (0..instructions.len()).filter(fits).collect()
    };
    let mut places: Vec<Vec<usize>> = mutants.iter().map(on_line).collect();
    let is_in_order = |&at: &usize| {
        !mutants[at].indexes.is_empty()
            && places[at]
                .iter()
                .all(|&place| !instructions[place].is_copied && !instructions[place].is_moved)
    };
    let mut order: Vec<usize> = (0..mutants.len()).filter(is_in_order).collect();
    order.sort_by_key(|&at| mutants[at].indexes[0]);
    if order.windows(2).all(|pair| mutants[pair[0]].indexes[0] != mutants[pair[1]].indexes[0]) {
        narrow(&mut places, &order);
    }
    let candidates =
        |places: &[usize]| places.iter().map(|&place| &instructions[place]).collect::<Vec<_>>();
    mutants
        .iter()
        .zip(&places)
        .map(|(mutant, places)| mapping(mutant, &candidates(places), class))
        .collect()
}

fn mapping(mutant: &Mutant, candidates: &[&Instruction], class: &ClassSource) -> Mapping {
    let (file, entry) = (class.file, &mutant.entry);
    if finder(&entry.operator).is_none() {
        let span = class.source.code_span(entry.line).unwrap_or_default();
        return Mapping::Inexpressible {
            file,
            span,
            reason: format!("the mutator {} is not one of PIT's defaults", entry.operator),
        };
    }
    if candidates.is_empty() {
        return class.unmatched(entry, &format!("code for \"{}\"", entry.description));
    }
    let mut edits = Vec::new();
    for Instruction { span, change, is_copied, .. } in candidates {
        let one_copy = "it may change only one of the compiler's copies of a `finally` block";
        match if *is_copied && mutant.indexes.len() < 2 { Err(&one_copy) } else { change.as_ref() }
        {
            Ok(edit) => edits.push(edit.clone()),
            Err(reason) => {
                return Mapping::Inexpressible { file, span: *span, reason: reason.to_string() };
            }
        }
    }
    Mapping::OneOf { file, edits }
}

fn finder(mutator: &str) -> Option<Finder> {
    Some(match mutator {
        "ConditionalsBoundary" => jumps::move_boundary,
        "NegateConditionals" => jumps::negate,
        "Math" => arithmetic::replace_operator,
        "Increments" => arithmetic::invert_increment,
        "InvertNegs" => arithmetic::remove_negation,
        "VoidMethodCall" => calls::remove,
        "ReturnVals" => returns::alter,
        "PrimitiveReturns"
        | "BooleanTrueReturnVals"
        | "BooleanFalseReturnVals"
        | "NullReturnVals"
        | "EmptyObjectReturnVals" => returns::replace,
        _ if mutator.starts_with("RemoveConditional") => jumps::remove,
        _ => return None,
    })
}
