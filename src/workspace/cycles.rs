//! Static fields that can be read before they are set, because initialisers need each other. Which
//! of them starts first depends on what a test uses first (JLS 12.4.2).

use super::*;
use crate::ir::{Dispatch, ExprKind, Place, StmtKind, walk};
use crate::typing::{ClassId, STATIC_INITIALIZER};

/// `code` is by `MethodId`.
pub fn read_in_a_cycle(index: &Index, code: &[Translated]) -> FxHashSet<FieldId> {
    let initialiser =
        |class: ClassId| index.methods_named(class, STATIC_INITIALIZER).first().map(position);
    let reads: Vec<Vec<FieldId>> = code.par_iter().map(|code| statics_read(index, code)).collect();
    let successors = |(at, code): (usize, &Translated)| {
        let info = &index.methods[at];
        let mut classes: Vec<ClassId> = reads[at].iter().map(|id| index.field(*id).class).collect();
        classes.extend(&code.used_classes);
        if info.kind == MethodKind::StaticInitializer {
            classes.extend(index.initialized_with(info.class));
        }
        let mut next: Vec<usize> = classes.into_iter().filter_map(initialiser).collect();
        walk(code.method.body.as_deref().unwrap_or_default(), &mut |stmt| {
            if let StmtKind::Call { method, dispatch, .. } = &stmt.kind {
                let overriders =
                    index.overriders.get(method).filter(|_| *dispatch == Dispatch::Virtual);
                next.extend(overriders.into_iter().flatten().chain([method]).map(position));
            }
        });
        next
    };
    let component = components(&code.par_iter().enumerate().map(successors).collect::<Vec<_>>());
    // A cycle with only one initialiser that does real work runs in the same order wherever it is
    // entered, so only cycles with several count.
    let mut working_initialisers: FxHashMap<usize, usize> = FxHashMap::default();
    for at in index.class_ids().filter_map(initialiser).filter(|at| does_real_work(&code[*at])) {
        *working_initialisers.entry(component[at]).or_default() += 1;
    }
    let is_early = |reader: usize, field: &FieldId| {
        initialiser(index.field(*field).class).is_some_and(|writer| {
            writer != reader
                && component[writer] == component[reader]
                && working_initialisers.get(&component[writer]).is_some_and(|count| *count > 1)
        })
    };
    let early = reads
        .iter()
        .enumerate()
        .flat_map(|(at, all)| all.iter().filter(move |id| is_early(at, id)));
    early.copied().collect()
}

fn position(id: &MethodId) -> usize {
    id.0 as usize
}

/// Whether an initialiser does more than store literals.
fn does_real_work(code: &Translated) -> bool {
    code.method.body.iter().flatten().any(|stmt| {
        !matches!(&stmt.kind, StmtKind::Assign { value, .. } if matches!(value.kind, ExprKind::Literal(_)))
    })
}

fn statics_read(index: &Index, code: &Translated) -> Vec<FieldId> {
    let mut fields = Vec::new();
    walk(code.method.body.as_deref().unwrap_or_default(), &mut |stmt| {
        stmt.walk_expressions(&mut |expr| {
            if let ExprKind::Read(Place::Static(field)) = expr.kind {
                fields.push(field);
            }
        });
    });
    fields.retain(|id| index.field(*id).origin != FieldOrigin::EnumConstant);
    fields
}

/// For each node, the first node of its strongly connected component, by Kosaraju's two passes.
fn components(successors: &[Vec<usize>]) -> Vec<usize> {
    let count = successors.len();
    let (mut finished, mut is_seen) = (Vec::new(), vec![false; count]);
    let mut predecessors = vec![Vec::new(); count];
    for root in 0..count {
        let is_new = !std::mem::replace(&mut is_seen[root], true);
        let mut path = Vec::from_iter(is_new.then(|| (root, successors[root].iter())));
        while let Some((node, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                finished.extend(path.pop().map(|(node, _)| node));
                continue;
            };
            predecessors[next].push(*node);
            if !std::mem::replace(&mut is_seen[next], true) {
                path.push((next, successors[next].iter()));
            }
        }
    }
    let mut component = vec![None; count];
    for root in finished.into_iter().rev() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if component[node].is_none() {
                component[node] = Some(root);
                pending.extend(&predecessors[node]);
            }
        }
    }
    component.into_iter().flatten().collect()
}
