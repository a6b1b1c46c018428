//! A skeleton for a comparison that ran out of budget: symbols that occur once on each side.
//!
//! Such a pair is nearly always a true match, and the longest chain of them in order takes O(n log n) to
//! find, however far text has moved.

use foldhash::HashMap;

use super::region::{Point, Region, Slices};

/// The parts of `region` that lie between anchors, in order.
pub(super) fn gaps(sequences: &Slices<'_, u32>, region: &Region) -> Vec<Region> {
    let mut gaps = Vec::new();
    let mut old = region.old.start;
    let mut new = region.new.start;
    let mut anchors = longest_chain(&unique_pairs(sequences, region));
    // The far corner ends the last gap as an anchor would.
    anchors.push(Point { x: region.old.end, y: region.new.end });
    for Point { x, y } in anchors {
        if x > old || y > new {
            gaps.push(Region { old: old..x, new: new..y });
        }
        old = x + 1;
        new = y + 1;
    }
    gaps
}

/// The old and new positions of the symbols that occur once on each side, by old position.
fn unique_pairs(sequences: &Slices<'_, u32>, region: &Region) -> Vec<Point> {
    let only_places = |symbols: &[u32], range: std::ops::Range<usize>| {
        let mut places: HashMap<u32, Option<usize>> = HashMap::default();
        for at in range {
            places.entry(symbols[at]).and_modify(|place| *place = None).or_insert(Some(at));
        }
        places
    };
    let old = only_places(sequences.old, region.old.clone());
    let new = only_places(sequences.new, region.new.clone());
    let mut pairs = Vec::new();
    for symbol in &sequences.old[region.old.clone()] {
        if let Some(x) = old[symbol]
            && let Some(&Some(y)) = new.get(symbol)
        {
            pairs.push(Point { x, y });
        }
    }
    pairs
}

/// A longest subsequence of `pairs` whose new positions increase, by patience sorting.
fn longest_chain(pairs: &[Point]) -> Vec<Point> {
    // For each length, the pair that ends a chain of that length soonest.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = Vec::with_capacity(pairs.len());
    for (index, pair) in pairs.iter().enumerate() {
        let length = ends.partition_point(|&end| pairs[end].y < pair.y);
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
