//! Puts the groups in the order in which a maintainer wants to read them.
//!
//! The search credits the longest copies first, but the report begins with those that save most. So a group is
//! weighed again here, and code that a group above it has shown counts for little.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::cluster::{Cluster, Placed};

/// A token that a higher group has shown counts for this many times less.
const SHOWN_DISCOUNT: usize = 8;

/// For each file, which of its tokens are in the groups so far.
#[derive(Default)]
struct Shown(HashMap<u32, Vec<bool>>);

impl Shown {
    fn add(&mut self, copy: &Placed) {
        let tokens = self.0.entry(copy.file).or_insert_with(|| vec![false; copy.source.tokens.len()]);
        tokens[copy.tokens.clone()].fill(true);
    }

    fn worth(&self, copy: &Placed) -> usize {
        let Some(tokens) = self.0.get(&copy.file) else { return copy.worth };
        let shown = tokens[copy.tokens.clone()].iter().filter(|&&is_shown| is_shown).count();
        let weight = copy.tokens.len() - shown + shown / SHOWN_DISCOUNT;
        copy.worth * weight / copy.tokens.len()
    }

    /// Merging keeps one copy, and can save no more than the others are worth.
    fn limit_saves(&self, cluster: &mut Cluster) {
        let worths: Vec<_> = cluster.copies.iter().map(|copy| self.worth(copy)).collect();
        let kept = worths.iter().min().unwrap_or(&0);
        cluster.saves = cluster.saves.min(worths.iter().sum::<usize>() - kept).max(1);
    }
}

pub(crate) fn sort(clusters: &mut [Cluster]) {
    clusters.sort_by_key(|cluster| (cluster.category, Reverse(cluster.saves)));
}

/// Settles what each group saves, and sorts by that.
pub(crate) fn rank(clusters: &mut [Cluster]) {
    let mut shown = Shown::default();
    for cluster in clusters.iter_mut() {
        shown.limit_saves(cluster);
    }
    sort(clusters);
    for cluster in clusters.iter_mut() {
        shown.limit_saves(cluster);
        for copy in &cluster.copies {
            shown.add(copy);
        }
    }
    sort(clusters);
}
