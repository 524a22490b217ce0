//! How a run's mutants are divided up.
//!
//! A batch is mutants of one source line: they share the solver's witnesses, and are kept together
//! in the journal. A group is batches of one file: they share a JVM's compilation and its search.
//! Neither shares anything with another, and shards take whole groups, so no result depends on how
//! a run was split up.

use crate::import;
use crate::report::record::Change;

const LARGEST_BATCH: usize = 32;
/// A larger group saves little more, and makes for a large class.
const LARGEST_GROUP: usize = 192;
/// A small run has small groups, so that all workers and shards get some.
const FEWEST_GROUPS: usize = 16;

/// The positions of each batch's mutants. A line with very many is split evenly.
pub fn batches<'a>(changes: impl Iterator<Item = &'a Change>) -> Vec<Vec<usize>> {
    let split = |line: &Vec<usize>| {
        let size = line.len().div_ceil(line.len().div_ceil(LARGEST_BATCH));
        line.chunks(size).map(<[_]>::to_vec).collect::<Vec<_>>()
    };
    let lines = changes.map(|change| (&change.file, change.line));
    import::groups(lines).iter().flat_map(split).collect()
}

/// The positions of each group's mutants. A method is split only if it is too large for one.
pub fn groups(changes: &[&Change]) -> Vec<Vec<usize>> {
    let limit = (changes.len() / FEWEST_GROUPS).min(LARGEST_GROUP);
    let method = |batch: &Vec<usize>| {
        let Change { file, class, method, .. } = changes[batch[0]];
        (file, class, method)
    };
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for own in batches(changes.iter().copied()).chunk_by(|a, b| method(a) == method(b)) {
        let size: usize = own.iter().map(Vec::len).sum();
        for (number, batch) in own.iter().enumerate() {
            let needed = if number == 0 { size } else { batch.len() };
            match groups.last_mut() {
                Some(group)
                    if method(group).0 == method(batch).0 && group.len() + needed <= limit =>
                {
                    group.extend(batch)
                }
                _ => groups.push(batch.clone()),
            }
        }
    }
    groups
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_holds_whole_lines_of_one_file_and_whole_methods_that_fit() {
        let mut changes = Vec::new();
        let methods = [("A", "f", 2), ("A", "g", 2), ("A", "h", 2), ("B", "f", 1), ("B", "g", 73)];
        for (file, method, lines) in methods {
            for _ in 0..lines {
                let (file, method, line) = (file.into(), method.into(), changes.len() as u32);
                changes.extend(vec![Change { file, method, line, ..Change::default() }; 4]);
            }
        }
        let groups = groups(&changes.iter().collect::<Vec<_>>());
        assert_eq!(groups.concat(), Vec::from_iter(0..320));
        assert_eq!(Vec::from_iter(groups[..5].iter().map(Vec::len)), [16, 8, 4, 20, 20]);
    }
}
