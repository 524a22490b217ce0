//! The statements that are too far from any point of interest to be run.

use std::ptr;

use rustc_hash::FxHashMap;

use crate::ir::Stmt;

/// The first of a row of distant statements maps to the whole row, and the others to an empty one.
pub(super) type Distant<'a> = FxHashMap<*const Stmt, &'a [Stmt]>;

/// The part of a method's body that leads to the targets, and which of its statements are more than
/// `reach` statements from every one. A statement around a target is never distant.
pub(super) fn around<'a>(
    body: &'a [Stmt],
    targets: &[&Stmt],
    reach: usize,
) -> (&'a [Stmt], Distant<'a>) {
    let mut extents = Extents::default();
    number(body, &mut 0, &mut extents);
    let places: Vec<usize> =
        targets.iter().filter_map(|&stmt| Some(extents.get(&ptr::from_ref(stmt))?.0)).collect();
    let is_within = |stmt: &Stmt, reach: usize| {
        let (first, last) = extents[&ptr::from_ref(stmt)];
        places.iter().any(|&place| first <= place + reach && place <= last + reach)
    };
    let length = body.iter().rposition(|stmt| is_within(stmt, 0)).map_or(0, |last| last + 1);
    let (mut distant, mut blocks) = (Distant::default(), vec![&body[..length]]);
    while let Some(block) = blocks.pop() {
        for row in block.chunk_by(|a, b| is_within(a, reach) == is_within(b, reach)) {
            if is_within(&row[0], reach) {
                blocks.extend(row.iter().flat_map(Stmt::blocks).map(Vec::as_slice));
            } else {
                distant.extend(row.iter().map(|stmt| (ptr::from_ref(stmt), &row[..0])));
                distant.insert(ptr::from_ref(&row[0]), row);
            }
        }
    }
    (&body[..length], distant)
}

/// The number of each statement, and that of the last one inside it.
type Extents = FxHashMap<*const Stmt, (usize, usize)>;

fn number(block: &[Stmt], count: &mut usize, extents: &mut Extents) {
    for stmt in block {
        *count += 1;
        let first = *count;
        stmt.blocks().into_iter().for_each(|inner| number(inner, count, extents));
        extents.insert(ptr::from_ref(stmt), (first, *count));
    }
}
