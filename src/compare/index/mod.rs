//! Slides in constant time: a suffix array of both sequences, and range minima over its common prefixes.
//!
//! Myers and Landau et al. ask for a suffix tree with lowest common ancestors. This answers the same question
//! in under 20 bytes a symbol.

mod suffix_array;

use super::intern::Interned;

/// Ranges of common prefixes shorter than two blocks are scanned; 16 values fill one cache line.
const BLOCK: usize = 16;

/// The sorted suffixes of A, a separator and B.
pub(super) struct SlideIndex {
    /// Where B starts.
    pub b_start: usize,
    /// The starts of the suffixes, in sorted order.
    pub suffixes: Vec<u32>,
    /// For each suffix in sorted order, the prefix it shares with the one before.
    pub shared: Vec<u32>,
    ranks: Vec<u32>,
    /// Level `l` holds the least of `shared` over each run of 2^l blocks.
    levels: Vec<Vec<u32>>,
}

impl SlideIndex {
    /// Takes O(N) time for the suffixes and O(N log N) at a sixteenth of the pace for the minima.
    pub fn new(Interned { a, b, alphabet }: &Interned) -> SlideIndex {
        let text = [a, &[*alphabet as u32][..], b].concat();
        let suffixes = suffix_array::sort(&text, alphabet + 1);
        let mut ranks = vec![0; text.len()];
        for (rank, &start) in suffixes.iter().enumerate() {
            ranks[start as usize] = rank as u32;
        }
        let shared = suffix_array::shared_prefixes(&text, &suffixes, &ranks);

        let mut levels = vec![shared.chunks(BLOCK).map(least).collect::<Vec<_>>()];
        let mut half = 1;
        while let Some(last) = levels.last()
            && last.len() > half
        {
            levels.push(last.iter().zip(&last[half..]).map(|(x, y)| *x.min(y)).collect());
            half *= 2;
        }
        SlideIndex { b_start: a.len() + 1, suffixes, shared, ranks, levels }
    }

    /// The length of the common prefix of A from `x` and B from `y`, both of which must exist.
    pub fn slide(&self, x: usize, y: usize) -> usize {
        let rank_in_a = self.ranks[x] as usize;
        let rank_in_b = self.ranks[self.b_start + y] as usize;
        // Two suffixes share as much as the least that any two neighbours between them do.
        let start = rank_in_a.min(rank_in_b) + 1;
        let end = rank_in_a.max(rank_in_b) + 1;
        let first = start.div_ceil(BLOCK);
        let last = end / BLOCK;
        if first >= last {
            return least(&self.shared[start..end]) as usize;
        }
        // Two runs that may overlap cover the whole blocks, and the edges are scanned.
        let level = (last - first).ilog2();
        let runs = &self.levels[level as usize];
        let edges = least(&self.shared[start..first * BLOCK]).min(least(&self.shared[last * BLOCK..end]));
        edges.min(runs[first]).min(runs[last - (1 << level)]) as usize
    }
}

fn least(values: &[u32]) -> u32 {
    values.iter().copied().fold(u32::MAX, u32::min)
}
