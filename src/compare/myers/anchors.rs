//! A skeleton for a comparison that ran out of budget: symbols that occur once on each side.
//!
//! Such a pair is nearly always a true match, and the longest chain of them in order takes O(n log n) to
//! find, however far text has moved.

use foldhash::HashMap;

use super::region::{Region, Slices};

/// The parts of `region` that lie between anchors, in order.
pub(super) fn gaps(sequences: &Slices<'_, u32>, region: &Region) -> Vec<Region> {
    let mut gaps = Vec::new();
    let (mut old, mut new) = (region.old.start, region.new.start);
    let end = (region.old.end, region.new.end);
    for (x, y) in longest_chain(&unique_pairs(sequences, region)).into_iter().chain([end]) {
        if (x, y) != (old, new) {
            gaps.push(Region { old: old..x, new: new..y });
        }
        (old, new) = (x + 1, y + 1);
    }
    gaps
}

/// The old and new positions of the symbols that occur once on each side, by old position.
fn unique_pairs(sequences: &Slices<'_, u32>, region: &Region) -> Vec<(usize, usize)> {
    let only_places = |symbols: &[u32], range: std::ops::Range<usize>| {
        let mut places: HashMap<u32, Option<usize>> = HashMap::default();
        for at in range {
            places.entry(symbols[at]).and_modify(|place| *place = None).or_insert(Some(at));
        }
        places
    };
    let old = only_places(sequences.old, region.old.clone());
    let new = only_places(sequences.new, region.new.clone());
    let symbols = &sequences.old[region.old.clone()];
    symbols.iter().filter_map(|symbol| Some((old[symbol]?, (*new.get(symbol)?)?))).collect()
}

/// A longest subsequence of `pairs` whose new positions increase, by patience sorting.
fn longest_chain(pairs: &[(usize, usize)]) -> Vec<(usize, usize)> {
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, &(_, y)) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].1 < y);
        previous.push(length.checked_sub(1).map(|shorter| ends[shorter]));
        match ends.get_mut(length) {
            Some(end) => *end = index,
            None => ends.push(index),
        }
    }
    let links = std::iter::successors(ends.last().copied(), |&index| previous[index]);
    let mut chain: Vec<_> = links.map(|index| pairs[index]).collect();
    chain.reverse();
    chain
}
