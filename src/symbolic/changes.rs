//! Where a mutant's code starts to differ from its original's.

use crate::ir::{Program, Stmt};

/// For each changed method, the first statement that differs: the original's, if it has one there.
pub fn first_changes([original, mutant]: [&Program; 2]) -> Vec<&Stmt> {
    let shared = mutant.changed().filter(|&id| original.declares(id));
    let bodies = |id| Some((original.method(id).body.as_ref()?, mutant.method(id).body.as_ref()?));
    shared.filter_map(bodies).filter_map(|(ours, theirs)| first_change(ours, theirs)).collect()
}

fn first_change<'p>(ours: &'p [Stmt], theirs: &'p [Stmt]) -> Option<&'p Stmt> {
    let at = ours.iter().zip(theirs).take_while(|(a, b)| a == b).count();
    let (Some(a), Some(b)) = (ours.get(at), theirs.get(at)) else {
        return ours.get(at).or(theirs.get(at));
    };
    let has_same_head = std::mem::discriminant(&a.kind) == std::mem::discriminant(&b.kind)
        && a.expressions() == b.expressions();
    let mut blocks = a.blocks().into_iter().zip(b.blocks()).filter(|_| has_same_head);
    blocks.find_map(|(ours, theirs)| first_change(ours, theirs)).or(Some(a))
}
