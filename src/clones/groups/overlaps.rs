//! Tells overlapping groups once.
//!
//! The search gathers the copies of one model at a time, and can miss those that differ from it in many small ways.
//! They then form a second group, which shares a copy with the first. Such a group is folded into the first if all of
//! its copies fit there.

use std::collections::BTreeSet;
use std::ops::Range;

use super::cluster::{Cluster, Placed};
use crate::clones::search::LEAST_SIMILARITY;

/// So many earlier groups are tried for each group.
const MOST_HOSTS: usize = 3;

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

/// `clusters` must be in order of rank, and may have to be ranked again afterwards.
pub(crate) fn fold(clusters: Vec<Cluster>) -> Vec<Cluster> {
    let mut kept = Kept::default();
    for cluster in clusters {
        let mut hosts: Vec<_> = cluster.copies.iter().flat_map(|copy| kept.clusters_at(copy)).collect();
        hosts.sort_unstable();
        hosts.dedup();
        let fit =
            hosts.iter().take(MOST_HOSTS).find_map(|&host| Some((host, kept.newcomers(host, &cluster)?)));
        match fit {
            Some((host, newcomers)) => kept.absorb(host, cluster, newcomers),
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

    /// The copies of `guest` that the host lacks, compared with its first. Nothing unless they all fit.
    fn newcomers(&self, host: usize, guest: &Cluster<'a>) -> Option<Vec<Placed<'a>>> {
        let Cluster { copies, category, .. } = &self.clusters[host];
        let mut newcomers = Vec::new();
        for copy in &guest.copies {
            if self.clusters_at(copy).any(|cluster| cluster == host) {
                // The host's copy stands for this one, and must not hide that it is new.
                let stands_for_it =
                    |other: &Placed| other.file == copy.file && are_same_place(&other.tokens, &copy.tokens);
                if copy.is_new && !copies.iter().any(|other| other.is_new && stands_for_it(other)) {
                    return None;
                }
                continue;
            }
            if *category != guest.category || overlaps_any(copy, copies) {
                return None;
            }
            let similarity = copy.similarity_to(&copies[0]);
            if similarity < LEAST_SIMILARITY {
                return None;
            }
            newcomers.push(Placed { similarity, ..copy.clone() });
        }
        Some(newcomers)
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

    fn absorb(&mut self, host: usize, guest: Cluster<'a>, newcomers: Vec<Placed<'a>>) {
        self.enter(host, &newcomers);
        let host = &mut self.clusters[host];
        host.saves += guest.saves;
        host.suspects.extend(guest.suspects);
        host.copies.extend(newcomers);
        host.copies[1..].sort_by_key(|copy| (copy.file, copy.tokens.start));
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
