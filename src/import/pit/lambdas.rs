//! Which lambda of the source a method such as `lambda$run$2` was compiled from.

use rustc_hash::FxHashMap;

use super::bytecode::CompiledMethod;
use super::instruction::Instruction;
use super::placing::{Method, clusters};
use super::report::Mutant;
use crate::import::groups;
use crate::import::order::narrow;
use crate::java::Span;

const PREFIX: &str = "lambda$";

/// The lambdas that each such method of a class may be: those that have its instructions. Where
/// that leaves a choice, the methods' numbers follow the source, unless lambdas are nested.
pub fn assign<'a>(
    mutants: &[&'a Mutant],
    compiled: &'a [CompiledMethod],
    instructions: &[Instruction],
) -> FxHashMap<&'a str, Vec<Span>> {
    let mutants: Vec<_> = mutants.iter().filter(|it| it.entry.method.starts_with(PREFIX)).collect();
    let mut methods = Vec::new();
    for own in groups(mutants.iter().map(|mutant| &mutant.entry.method)) {
        let own: Vec<&Mutant> = own.into_iter().map(|at| *mutants[at]).collect();
        methods.push((&*own[0].entry.method, Method::of(&own, compiled)));
    }
    if !methods.is_empty() && methods.iter().all(|(_, method)| method.compiled.is_some()) {
        for other in compiled.iter().filter(|method| method.name.starts_with(PREFIX)) {
            if methods.iter().all(|(name, _)| *name != other.name) {
                methods.push((&other.name, Method::new(Vec::new(), Some(other))));
            }
        }
    }
    methods.sort_by_key(|(name, _)| number(name));

    let fitting: Vec<_> = methods.iter().map(|(_, it)| it.fitting_lambdas(instructions)).collect();
    let mut lambdas = fitting.concat();
    lambdas.sort();
    lambdas.dedup();
    let positions = |own: &Vec<Span>| own.iter().flat_map(|it| lambdas.binary_search(it)).collect();
    let mut places: Vec<Vec<usize>> = fitting.iter().map(positions).collect();
    for cluster in clusters(&places) {
        let own: Vec<_> = cluster.iter().flat_map(|&at| &fitting[at]).collect();
        let is_nested = own.iter().any(|a| own.iter().any(|b| a != b && a.contains(**b)));
        if !is_nested && cluster.iter().all(|&at| number(methods[at].0).is_some()) {
            narrow(&mut places, &cluster);
        }
    }
    let spans = |places: Vec<usize>| places.into_iter().map(|at| lambdas[at]).collect();
    methods.iter().map(|(name, _)| *name).zip(places.into_iter().map(spans)).collect()
}

/// A serialisable lambda has one more part in its name, and is counted apart.
fn number(name: &str) -> Option<u32> {
    name.rsplit('$').next().filter(|_| name.matches('$').count() <= 2)?.parse().ok()
}
