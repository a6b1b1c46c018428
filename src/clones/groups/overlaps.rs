//! Tells overlapping groups once.
//!
//! The search gathers the copies of one model at a time, and can miss those that differ from it in many small ways.
//! They then form a second group, which shares a copy with the first. Such a group is folded into the first if all of
//! its copies fit there.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use super::cluster::{Cluster, Placed};
use crate::clones::search::LEAST_SIMILARITY;

/// So many earlier groups are tried for each group.
const MOST_TRIED: usize = 3;

/// A copy of a group that is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    file: u32,
    start: usize,
    end: usize,
    cluster: usize,
}

/// Whether each holds four fifths of the other.
fn are_same_place(a: &Range<usize>, b: &Range<usize>) -> bool {
    let shared = a.end.min(b.end).saturating_sub(a.start.max(b.start));
    shared * 5 >= a.len().max(b.len()) * 4
}

#[derive(Default)]
struct Kept<'a> {
    clusters: Vec<Cluster<'a>>,
    entries: BTreeSet<Entry>,
}

pub(super) fn fold(mut clusters: Vec<Cluster>) -> Vec<Cluster> {
    clusters.sort_by_key(|cluster| (cluster.category, Reverse(cluster.saves)));
    let mut kept = Kept::default();
    for cluster in clusters {
        let mut overlapping: Vec<_> = cluster.copies.iter().flat_map(|copy| kept.clusters_at(copy)).collect();
        overlapping.sort_unstable();
        overlapping.dedup();
        let fit = overlapping
            .iter()
            .take(MOST_TRIED)
            .find_map(|&earlier| Some((earlier, kept.additions(earlier, &cluster)?)));
        match fit {
            Some((earlier, additions)) => kept.absorb(earlier, cluster, additions),
            None => kept.add(cluster),
        }
    }
    kept.clusters
}

impl<'a> Kept<'a> {
    /// The clusters that have a copy at about the same place.
    fn clusters_at(&self, copy: &Placed) -> impl Iterator<Item = usize> {
        let slack = copy.tokens.len() / 4;
        let from =
            Entry { file: copy.file, start: copy.tokens.start.saturating_sub(slack), end: 0, cluster: 0 };
        let near = self.entries.range(from..Entry { start: copy.tokens.start + slack + 1, ..from });
        near.filter(|entry| are_same_place(&(entry.start..entry.end), &copy.tokens))
            .map(|entry| entry.cluster)
    }

    /// The copies of `later` that the earlier group lacks, compared with its first. Nothing unless they all fit.
    fn additions(&self, earlier: usize, later: &Cluster<'a>) -> Option<Vec<Placed<'a>>> {
        let Cluster { copies, category, .. } = &self.clusters[earlier];
        let mut additions = Vec::new();
        for copy in &later.copies {
            if self.clusters_at(copy).any(|cluster| cluster == earlier) {
                // The earlier group's copy stands for this one, and must not hide that it is new.
                let stands_for_it =
                    |other: &Placed| other.file == copy.file && are_same_place(&other.tokens, &copy.tokens);
                if copy.is_new && !copies.iter().any(|other| other.is_new && stands_for_it(other)) {
                    return None;
                }
                continue;
            }
            if *category != later.category || overlaps_any(copy, copies) {
                return None;
            }
            let similarity = copy.similarity_to(&copies[0]);
            if similarity < LEAST_SIMILARITY {
                return None;
            }
            additions.push(Placed { similarity, ..copy.clone() });
        }
        Some(additions)
    }

    fn enter(&mut self, cluster: usize, copies: &[Placed]) {
        for copy in copies {
            self.entries.insert(Entry {
                file: copy.file,
                start: copy.tokens.start,
                end: copy.tokens.end,
                cluster,
            });
        }
    }

    fn add(&mut self, cluster: Cluster<'a>) {
        self.enter(self.clusters.len(), &cluster.copies);
        self.clusters.push(cluster);
    }

    fn absorb(&mut self, earlier: usize, later: Cluster<'a>, additions: Vec<Placed<'a>>) {
        self.enter(earlier, &additions);
        let earlier = &mut self.clusters[earlier];
        earlier.saves += additions.iter().map(|copy| copy.worth).sum::<usize>();
        earlier.suspects.extend(later.suspects);
        earlier.copies.extend(additions);
        earlier.copies[1..].sort_by_key(|copy| (copy.file, copy.tokens.start));
    }
}

/// All of `copies` but the first must be in order of place.
fn overlaps_any(copy: &Placed, copies: &[Placed]) -> bool {
    let (first, others) = (&copies[0], &copies[1..]);
    let begun =
        others.partition_point(|other| (other.file, other.tokens.start) < (copy.file, copy.tokens.end));
    let overlaps = |other: &Placed| {
        other.file == copy.file
            && other.tokens.start < copy.tokens.end
            && copy.tokens.start < other.tokens.end
    };
    overlaps(first) || others[..begun].last().is_some_and(overlaps)
}
