//! One run as several parts that need no coordination, and their joining.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::path::PathBuf;
use std::str::FromStr;

use super::Error;
use crate::report::record::{Report, Run, ShardRecord};

/// Part `index` of `count`, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Its own batches, in their order. Each, the largest first, goes to the shard that has the
    /// fewest mutants so far, which also spreads a slow method over all shards.
    pub fn share(self, batches: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
        let shards = 0..self.count.min(batches.len());
        let mut loads: BinaryHeap<_> = shards.map(|shard| Reverse((0, shard))).collect();
        let mut own = batches;
        own.sort_by_key(|batch| Reverse(batch.len()));
        own.retain(|batch| {
            loads.peek_mut().is_some_and(|mut lightest| {
                let Reverse((load, shard)) = &mut *lightest;
                *load += batch.len();
                *shard == self.index
            })
        });
        own.sort();
        own
    }

    pub fn is_first(self) -> bool {
        self.index == 0
    }

    pub fn record(self, positions: Vec<usize>) -> ShardRecord {
        ShardRecord { index: self.index, count: self.count, positions, recipe: None }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((index, count)) if index < count => Ok(Shard { index, count }),
            _ => Err("expected K/N with K from 0 to N-1, such as 0/4".into()),
        }
    }
}

/// Joins all shards of one run, given in any order, into the report of the whole run.
pub fn merge(parts: Vec<(PathBuf, Report)>) -> Result<Report, Error> {
    check_complete(&parts).map_err(Error::Input)?;
    let (mut run, mut warnings, mut placed) = (Run::default(), Vec::new(), Vec::new());
    for (_, mut part) in parts {
        let positions = match part.run.shard.take() {
            Some(shard) => shard.positions,
            None => (0..part.results.len()).collect(),
        };
        placed.extend(positions.into_iter().zip(part.results));
        (run, warnings) = (part.run, part.warnings);
    }
    placed.sort_by_key(|&(position, _)| position);
    if !placed.iter().map(|&(position, _)| position).eq(0..run.mutants) {
        let message = format!("the shards do not hold each of the run's {} results", run.mutants);
        return Err(Error::Input(message));
    }
    Ok(Report::new(run, placed.into_iter().map(|(_, record)| record).collect(), warnings))
}

fn check_complete(parts: &[(PathBuf, Report)]) -> Result<(), String> {
    // A whole run is its own only shard.
    let place = |report: &Report| report.run.shard.as_ref().map_or((0, 1), |s| (s.index, s.count));
    let (first_path, first) = parts.first().ok_or("there are no results to merge")?;
    let (_, count) = place(first);
    let mut seen = rustc_hash::FxHashMap::default();
    for (path, report) in parts {
        let (index, own_count) = place(report);
        let (first_path, path) = (first_path.display(), path.display());
        if report.run.id != first.run.id {
            return Err(format!(
                "{first_path} and {path} are from different runs: \
                 their sources, flags or eqmut versions differ"
            ));
        }
        if own_count != count {
            return Err(format!(
                "{first_path} is one of {count} shards, but {path} of {own_count}"
            ));
        }
        if report.run.shard.as_ref().is_some_and(|s| s.positions.len() != report.results.len()) {
            return Err(format!("{path} does not hold the results that its shard lists"));
        }
        if let Some(earlier) = seen.insert(index, path.to_string()) {
            return Err(format!("shard {index}/{count} is repeated, in {earlier} and {path}"));
        }
    }
    match (0..count).find(|index| !seen.contains_key(index)) {
        Some(index) => {
            Err(format!("shard {index}/{count} is missing: {} of {count} are given", parts.len()))
        }
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uneven_batches_give_even_shards_that_hold_each_once() {
        for sizes in [&[1, 30, 1, 30, 1, 30, 1, 30][..], &[32, 1, 2, 3, 5, 8, 13]] {
            let mut positions = 0..;
            let batches: Vec<Vec<_>> =
                sizes.iter().map(|&size| positions.by_ref().take(size).collect()).collect();
            let [one, other] = [0, 1].map(|index| Shard { index, count: 2 }.share(batches.clone()));
            assert_eq!(one.concat().len(), other.concat().len());
            let mut all = [one, other].concat();
            all.sort();
            assert_eq!(all, batches);
        }
    }
}
