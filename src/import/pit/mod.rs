//! PIT's `mutations.xml`. An entry names a line and a kind of bytecode instruction, so this finds
//! the source that compiles to such instructions, and the edit that behaves as the mutant.
//!
//! Each family of instructions has a file with two halves: `predict` says which of them a node of
//! the source compiles to, and `change` makes the edit.

mod arithmetic;
mod boxing;
mod bytecode;
mod calls;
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

use rayon::iter::{IntoParallelIterator, ParallelIterator};

use super::classes::{ClassSource, Owner};
use super::{Classes, Mapping, groups, map_by_method};
use crate::java::ast::*;
use crate::java::{Edit, Span};
use crate::mutate::site::Site;
use bytecode::{Compiled, CompiledMethod, Detail};
use instruction::{Compiler, Instruction, Role};
use mutator::Mutator;
use placing::{Method, Sought};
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
    let map_class = |positions: Vec<usize>| {
        let own: Vec<_> = positions.iter().map(|&at| &mutants[at]).collect();
        let mappings = match classes.find(&own[0].entry.class) {
            Ok(class) => map_class(&own, class),
            Err(missing) => vec![missing; own.len()],
        };
        positions.into_iter().zip(mappings)
    };
    let by_class = groups(mutants.iter().map(|mutant| &mutant.entry.class));
    let mut mappings: Vec<_> = by_class.into_par_iter().flat_map_iter(map_class).collect();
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

fn map_class(mutants: &[&Mutant], class: &ClassSource) -> Vec<Mapping> {
    let class_path = class.workspace.class_path();
    let compiled = signatures::class_file(class_path, &mutants[0].entry.class);
    let compiled = compiled.and_then(|bytes| bytecode::methods(&bytes)).unwrap_or_default();
    let members = class.typed_members(mutants.iter().map(|mutant| &mutant.entry));
    let mut instructions = Vec::new();
    for (member, facts) in &members {
        class.code(member, facts).visit(&mut |site| instructions.extend(Instruction::all_at(site)));
    }
    let lambdas = lambdas::assign(mutants, &compiled, &instructions);
    let signatures = Signatures::new(class.workspace.program(), class_path);
    let key = |mutant: &&Mutant| (mutant.entry.method.clone(), mutant.descriptor.clone());
    map_by_method(mutants, key, |mutants| {
        let mutants: Vec<&Mutant> = mutants.iter().map(|mutant| **mutant).collect();
        let lambdas = lambdas.get(&*mutants[0].entry.method);
        let is_own = |instruction: &&Instruction| match instruction.lambda {
            Some(lambda) => lambdas.is_some_and(|own| own.contains(&lambda)),
            None => descriptor::is_method_of(&Owner::of(instruction.site(), true), mutants[0]),
        };
        let own: Vec<_> = instructions.iter().filter(is_own).collect();
        let mut found =
            map_method(&method(&mutants, &compiled), &own, class, &signatures).into_iter();
        let mapping = |mutant: &&Mutant| match mutator::parse(&mutant.entry) {
            Ok(_) => found.next(),
            Err(reason) => Some(on_its_line(mutant, class, reason)),
        };
        mutants.iter().filter_map(mapping).collect()
    })
}

/// The entries of one method, but for those of an unknown mutator.
fn method<'a>(mutants: &[&'a Mutant], compiled: &'a [CompiledMethod]) -> Method<'a> {
    let sought = |&mutant: &&'a Mutant| {
        let (mutator, operation) = mutator::parse(&mutant.entry).ok()?;
        Some(Sought { mutant, mutator, operation })
    };
    let is_named = |method: &&CompiledMethod| {
        method.name == mutants[0].entry.method && method.descriptor == mutants[0].descriptor
    };
    Method::new(mutants.iter().filter_map(sought).collect(), compiled.iter().find(is_named))
}

/// An entry may be any change that it is in some lambda and under some compiler.
fn map_method(
    method: &Method,
    instructions: &[&Instruction],
    class: &ClassSource,
    signatures: &Signatures,
) -> Vec<Mapping> {
    let mut readings: Vec<Vec<(Span, Changes)>> = vec![Vec::new(); method.entries.len()];
    for unit in groups(instructions.iter().map(|instruction| instruction.lambda)) {
        let unit: Vec<_> = unit.into_iter().map(|at| instructions[at]).collect();
        for compiler in method.compilers(&unit) {
            let mut ordered = unit.clone();
            ordered.sort_by_cached_key(|instruction| instruction.position(compiler));
            // A class file with no loop has javac's order, whichever compiler made it.
            let compilers = match (method.compiled, compiler) {
                (Some(_), Compiler::Javac) => vec![Compiler::Javac, Compiler::Eclipse],
                _ => vec![compiler],
            };
            let placed = method.entries.iter().zip(method.place(&ordered));
            for ((entry, places), readings) in placed.zip(&mut readings) {
                let (mutant, compiled) = (entry.mutant, method.instruction(entry));
                let Some(places) = places else {
                    let span = class.source.code_span(mutant.entry.line).unwrap_or_default();
                    readings.push((span, Err(generated::UNPLACED)));
                    continue;
                };
                for instruction in places.into_iter().map(|at| ordered[at]) {
                    let (site, role) = (instruction.site(), instruction.prediction.role);
                    let target =
                        Target { site, role, mutant, compiled, compilers: &compilers, signatures };
                    let changes = match partial_change(instruction, method, mutant, class) {
                        Some(reason) => Err(reason),
                        None => change(target, &entry.mutator),
                    };
                    readings.push((site.node.span(), changes));
                }
            }
        }
    }
    let mapping = |(entry, readings)| mapping(method, entry, readings, class);
    method.entries.iter().zip(readings).map(mapping).collect()
}

/// Why an entry changes only one of several places that the compiler makes of its source.
fn partial_change(
    instruction: &Instruction,
    method: &Method,
    mutant: &Mutant,
    class: &ClassSource,
) -> Option<&'static str> {
    let runs_initializers = |member: &Member| {
        let MemberKind::Method(crate::java::ast::Method { result: None, body, .. }) = &member.kind
        else {
            return false;
        };
        let mut statements = body.iter().flat_map(|body| &body.statements);
        statements.all(|statement| statement.constructor_call() != Some(ConstructorCall::This))
    };
    let is_shared = instruction.is_initializer
        && mutant.entry.method == "<init>"
        && class.members.iter().filter(|it| runs_initializers(it.member)).count() > 1;
    if is_shared {
        Some("it changes an initialiser for only one of several constructors")
    } else if instruction.is_copied && !method.changes_all_copies(mutant) {
        Some("it changes only one of the compiler's copies of a `finally` block")
    } else {
        None
    }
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

fn mapping(
    method: &Method,
    entry: &Sought,
    readings: Vec<(Span, Changes)>,
    class: &ClassSource,
) -> Mapping {
    let (file, mutant, mut edits) = (class.file, entry.mutant, Vec::new());
    for (span, changes) in readings {
        for edit in match changes {
            Ok(changes) => changes,
            Err(reason) => return Mapping::Inexpressible { file, span, reason: reason.into() },
        } {
            if !edits.contains(&edit) {
                edits.push(edit);
            }
        }
    }
    if !edits.is_empty() {
        return Mapping::OneOf { file, edits };
    }
    let is_array_part =
        method.instruction(entry).is_some_and(|it| matches!(it.detail, Detail::ArrayPart));
    match generated::reason(entry, method.compiled.is_some(), class) {
        _ if is_array_part => on_its_line(mutant, class, generated::ARRAY.into()),
        Some(reason) => on_its_line(mutant, class, reason.into()),
        None => {
            class.unmatched(&mutant.entry, &format!("code for \"{}\"", mutant.entry.description))
        }
    }
}

fn on_its_line(mutant: &Mutant, class: &ClassSource, reason: String) -> Mapping {
    let span = class.source.code_span(mutant.entry.line).unwrap_or_default();
    Mapping::Inexpressible { file: class.file, span, reason }
}
