//! What the order of a report's entries settles about which place each one means.

/// `places` holds the ascending places that each entry could mean, and `order` some entries in
/// the tool's order. Since they mean different places, in that same order, this removes each
/// place that no such assignment uses. If there is no such assignment at all, the order is not to
/// be trusted: nothing is removed, and the result is false. Entries with no place are passed over.
pub fn narrow(places: &mut [Vec<usize>], order: &[usize]) -> bool {
    let order: Vec<usize> =
        order.iter().copied().filter(|&entry| !places[entry].is_empty()).collect();
    let earliest = order.iter().scan(None, |taken, &entry| {
        *taken = places[entry].iter().copied().find(|&place| Some(place) > *taken);
        *taken
    });
    let earliest: Vec<usize> = earliest.collect();
    if earliest.len() < order.len() {
        return false;
    }
    let mut next = usize::MAX;
    for (&entry, earliest) in order.iter().zip(earliest).rev() {
        places[entry].retain(|place| (earliest..next).contains(place));
        next = places[entry].last().copied().unwrap_or(earliest);
    }
    true
}

#[cfg(test)]
mod tests {
    fn narrowed(places: &[&[usize]]) -> Vec<Vec<usize>> {
        let mut places: Vec<_> = places.iter().map(|places| places.to_vec()).collect();
        let order = Vec::from_iter(0..places.len());
        super::narrow(&mut places, &order);
        places
    }

    #[test]
    fn as_many_entries_as_places_are_settled() {
        assert_eq!(narrowed(&[&[1, 4], &[1, 4], &[7]]), [[1], [4], [7]]);
    }

    #[test]
    fn a_filtered_entry_leaves_the_others_in_doubt() {
        assert_eq!(narrowed(&[&[1, 2, 3], &[1, 2, 3]]), [[1, 2], [2, 3]]);
    }

    #[test]
    fn more_entries_than_places_settle_nothing() {
        assert_eq!(narrowed(&[&[1, 2], &[1, 2], &[1, 2]]), [[1, 2]; 3]);
    }
}
