//! PIT's `mutations.xml`. An entry names a line and a kind of bytecode instruction, so this finds
//! the source that compiles to such instructions, and the edit that behaves as the mutant.
//!
//! Each family of instructions has a file with two halves: `predict` says which of them a node of
//! the source compiles to, and `change` makes the edit.

mod arithmetic;
mod boxing;
mod bytecode;
mod calls;
mod class;
mod concatenation;
mod constants;
mod descriptor;
mod effects;
mod generated;
mod instruction;
mod jumps;
mod lambdas;
pub mod locate;
mod mutator;
mod operation;
mod placing;
mod reads;
mod report;
mod returns;
mod signatures;
mod switches;
#[cfg(test)]
mod tests;
mod update;
mod writes;

use rayon::prelude::*;

use super::{Classes, Mapping, groups};
use crate::java::Edit;
use crate::mutate::site::Site;
use bytecode::Compiled;
use class::Mapped;
use instruction::{Compiler, Role};
use mutator::Mutator;
pub use report::{Mutant, mark_equivalent, parse};
use signatures::Signatures;

/// The edits that an entry may be, if it means a certain instruction; or why there is no such edit.
/// There is none at all if, on a closer look, it cannot mean that instruction.
type Changes = Result<Vec<Edit>, &'static str>;

/// An entry, taken to mean one instruction of the source.
#[derive(Clone, Copy)]
struct Target<'a, 'p> {
    site: Site<'a, 'p>,
    role: Role,
    mutant: &'p Mutant,
    compiled: Option<&'p Compiled>,
    /// Which compilers may have made the class.
    compilers: &'p [Compiler],
    signatures: &'p Signatures<'p>,
}

const GENERATED: &str = "it changes code that the compiler generates, which has no source text";

/// What each mutant is in the source, in the same order. Give it all of a report's mutants: the
/// killed ones help to place the others. So do the mutated classes, if they are on the class path.
pub fn map(mutants: &[Mutant], classes: &Classes) -> Vec<Mapping> {
    let map_class = |positions: &[usize], compilers: &[Compiler]| {
        let own: Vec<_> = positions.iter().map(|&at| &mutants[at]).collect();
        match classes.find(&own[0].entry.class) {
            Ok(class) => class::map(&own, class, compilers),
            Err(missing) => Mapped { mappings: vec![missing; own.len()], compilers: Vec::new() },
        }
    };
    let by_class = groups(mutants.iter().map(|mutant| &mutant.entry.class));
    let mut mapped: Vec<_> =
        by_class.par_iter().map(|own| map_class(own, &Compiler::ALL)).collect();
    // One build made all the classes, so signs of only one compiler settle it for the rest.
    let is_seen = |compiler: &Compiler| mapped.iter().any(|it| it.compilers.contains(compiler));
    if let [only] = Compiler::ALL.into_iter().filter(is_seen).collect::<Vec<_>>()[..] {
        let is_in_doubt =
            |it: &Mapping| matches!(it, Mapping::OneOf { edits, .. } if edits.len() > 1);
        (mapped.par_iter_mut().zip(&by_class))
            .filter(|(mapped, _)| mapped.mappings.iter().any(is_in_doubt))
            .for_each(|(mapped, own)| *mapped = map_class(own, &[only]));
    }
    let in_order = mapped.into_iter().flat_map(|mapped| mapped.mappings);
    let mut mappings: Vec<_> = by_class.into_iter().flatten().zip(in_order).collect();
    mappings.sort_by_key(|&(at, _)| at);
    let checked = |(Mutant { source_file, .. }, (_, mapping)): (&Mutant, _)| {
        let leaves = source_file.split(['/', '\\']).any(|part| part == "..")
            || source_file.starts_with(['/', '\\']);
        if !leaves {
            return mapping;
        }
        let reason =
            format!("the file name {source_file} leads out of the source folder, and is refused");
        Mapping::Unmatched { file: None, reason }
    };
    mutants.iter().zip(mappings).map(checked).collect()
}

fn change(target: Target, mutator: &Mutator) -> Changes {
    match (target.role, mutator) {
        (Role::Generated(reason), _) => Err(reason),
        (Role::Boxing | Role::Unboxing, Mutator::Call(change)) => boxing::change(target, change),
        (Role::Concatenation(number), Mutator::Call(change)) => {
            concatenation::change(target, number, change)
        }
        (Role::Stringifying(operand), _) => {
            concatenation::remove_stringifying(target.site, operand)
        }
        (_, Mutator::Call(change)) => calls::change(target, change),
        (_, Mutator::Jump(change)) => jumps::change(target, *change),
        (_, Mutator::Arithmetic(change)) => arithmetic::change(target, *change),
        (_, Mutator::RemoveNegation) => arithmetic::remove_negation(target.site),
        (_, Mutator::InvertIncrement) => arithmetic::invert_increment(target.site),
        (_, Mutator::RemoveIncrement) => arithmetic::remove_increment(target),
        (_, Mutator::Constant { old, new }) => constants::change(target, old, new),
        (_, Mutator::Read(change)) => reads::change(target, *change),
        (_, Mutator::RemoveWrite) => writes::remove(target),
        (_, Mutator::Switch(change)) => switches::change(target, *change),
        (_, Mutator::ReplaceReturn) => returns::replace(target.site, target.mutant),
        (_, Mutator::AlterReturn) => returns::alter(target.site, target.mutant),
    }
}
