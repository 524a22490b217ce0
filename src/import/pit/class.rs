//! Maps the entries of one class: lists its instructions, places each entry, and makes its edits.

use std::cell::RefCell;

use super::bytecode::{self, Detail};
use super::instruction::{Compiler, Instruction, Predictor};
use super::placing::{Method, ParsedEntry};
use super::signatures::{self, Signatures};
use super::{Changes, Mutant, Target, change, descriptor, generated, lambdas, mutator};
use super::{arithmetic, boxing, calls, concatenation, constants, jumps, reads};
use super::{returns, switches, writes};
use crate::import::classes::{ClassSource, Owner};
use crate::import::{Mapping, groups, map_by_method};
use crate::java::Span;
use crate::java::ast::{ConstructorCall, Member, MemberKind};

/// Each gives its instructions in their order. Of two at the same place in the source, the one
/// whose predictor is listed first comes first.
const PREDICTORS: [Predictor; 12] = [
    reads::predict,
    constants::predict,
    arithmetic::predict,
    writes::predict,
    calls::predict,
    concatenation::predict,
    boxing::predict,
    jumps::predict,
    constants::predict_outcomes,
    switches::predict,
    generated::predict,
    returns::predict,
];

pub struct Mapped {
    pub mappings: Vec<Mapping>,
    /// The compilers that its methods show signs of.
    pub compilers: Vec<Compiler>,
}

/// `compilers` are those that may have made a method which shows no sign of its own.
pub fn map(mutants: &[&Mutant], class: &ClassSource, compilers: &[Compiler]) -> Mapped {
    let class_path = class.workspace.class_path();
    let compiled = signatures::class_file(class_path, &mutants[0].entry.class);
    let compiled = compiled.and_then(|bytes| bytecode::methods(&bytes)).unwrap_or_default();
    let members = class.typed_members(mutants.iter().map(|mutant| &mutant.entry));
    let mut instructions = Vec::new();
    for (member, facts) in &members {
        class
            .code(member, facts)
            .visit(&mut |site| instructions.extend(Instruction::all_at(site, &PREDICTORS)));
    }
    let lambdas = lambdas::assign(mutants, &compiled, &instructions);
    let signatures = Signatures::new(class.workspace.program(), class_path);
    let key = |mutant: &&Mutant| (mutant.entry.method.clone(), mutant.descriptor.clone());
    let seen = RefCell::new(Vec::new());
    let mappings = map_by_method(mutants, key, |mutants| {
        let mutants: Vec<&Mutant> = mutants.iter().map(|mutant| **mutant).collect();
        let lambdas = lambdas.get(&*mutants[0].entry.method);
        let is_own = |instruction: &&Instruction| match instruction.lambda {
            Some(lambda) => lambdas.is_some_and(|own| own.contains(&lambda)),
            None => descriptor::is_method_of(&Owner::of(instruction.site(), true), mutants[0]),
        };
        let own: Vec<_> = instructions.iter().filter(is_own).collect();
        let method = Method::of(&mutants, &compiled);
        let signs = method.signs_of_compilers(&own);
        let compilers = if signs.is_empty() { compilers } else { &signs };
        let mut found = map_method(&method, &own, class, &signatures, compilers).into_iter();
        seen.borrow_mut().extend(signs);
        let mapping = |mutant: &&Mutant| match mutator::parse(&mutant.entry) {
            Ok(_) => found.next(),
            Err(reason) => Some(on_its_line(mutant, class, reason)),
        };
        mutants.iter().filter_map(mapping).collect()
    });
    Mapped { mappings, compilers: seen.into_inner() }
}

/// An entry may be any change that it is in some lambda and under some compiler.
fn map_method(
    method: &Method,
    instructions: &[&Instruction],
    class: &ClassSource,
    signatures: &Signatures,
    compilers: &[Compiler],
) -> Vec<Mapping> {
    let mut readings: Vec<Vec<(Span, Changes)>> = vec![Vec::new(); method.entries.len()];
    for unit in groups(instructions.iter().map(|instruction| instruction.lambda)) {
        let unit: Vec<_> = unit.into_iter().map(|at| instructions[at]).collect();
        for compiler in method.orders(compilers) {
            let mut ordered = unit.clone();
            ordered.sort_by_cached_key(|instruction| instruction.position(compiler));
            // A class file with no loop has javac's order, whichever compiler made it.
            let compilers = match (method.compiled, compiler) {
                (Some(_), Compiler::Javac) => Compiler::ALL.to_vec(),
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

fn mapping(
    method: &Method,
    entry: &ParsedEntry,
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
    let is_array_part = method
        .instruction(entry)
        .is_some_and(|it| matches!(it.detail, Detail::ArrayPart | Detail::ArrayLength));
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
