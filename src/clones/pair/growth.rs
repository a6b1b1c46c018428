//! The similarity of two regions as either grows at either end, by the fully incremental LCS of Ishida et al.
//!
//! Similarity is the share of both regions' tokens in a longest common subsequence, with names read through the
//! renaming. A line more costs time in proportion to the regions, not to their product.

use std::ops::Range;
use std::sync::Arc;

use super::names::Names;
use super::text::{Text, quick_diff};
use super::{Alignment, Regions};
use crate::compare::IncrementalLcs;

/// The structure grows with the square of the regions. Beyond this each step is a diff, which is quick for like texts.
const MOST_TOKENS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Head,
    Tail,
}

fn symbols(text: &Text, side: usize, lines: Range<usize>, names: &Names) -> Vec<u64> {
    text.source.tokens_on(lines).map(|token| names.canonical(text, side, token)).collect()
}

pub(super) fn similarity(texts: [&Text; 2], regions: &Regions, names: &Names) -> f64 {
    let [a, b] = [0, 1].map(|side| symbols(texts[side], side, regions[side].clone(), names));
    let differing: usize = quick_diff(&a, &b).hunks().map(|hunk| hunk.old.len() + hunk.new.len()).sum();
    1.0 - differing as f64 / (a.len() + b.len()).max(1) as f64
}

pub struct Growth {
    texts: [Arc<Text>; 2],
    /// As it was at the start, so that the figure moves only with the regions.
    names: Names,
    pub regions: Regions,
    lcs: Option<IncrementalLcs<u64>>,
}

impl Growth {
    pub fn new(alignment: &Alignment, regions: Regions) -> Self {
        let mut growth = Self {
            texts: alignment.texts.clone(),
            names: alignment.focus_names().clone(),
            regions,
            lcs: None,
        };
        growth.start_afresh();
        growth
    }

    fn start_afresh(&mut self) {
        let is_small =
            |side: usize| self.texts[side].source.tokens_on(self.regions[side].clone()).len() <= MOST_TOKENS;
        self.lcs = (is_small(0) && is_small(1)).then(|| IncrementalLcs::with_memory_limit(128 << 20));
        (0..2).for_each(|side| self.add(side, self.regions[side].clone(), End::Tail));
    }

    fn add(&mut self, side: usize, lines: Range<usize>, end: End) {
        let Some(lcs) = &mut self.lcs else { return };
        let mut symbols = symbols(&self.texts[side], side, lines, &self.names).into_iter();
        let added = match (side, end) {
            (0, End::Head) => symbols.rev().try_for_each(|symbol| lcs.push_front_a(symbol)),
            (0, End::Tail) => symbols.try_for_each(|symbol| lcs.push_back_a(symbol)),
            (_, End::Head) => symbols.rev().try_for_each(|symbol| lcs.push_front_b(symbol)),
            (_, End::Tail) => symbols.try_for_each(|symbol| lcs.push_back_b(symbol)),
        };
        if added.is_err() {
            self.lcs = None;
        }
    }

    /// Adds a line, unless the text ends there.
    pub fn grow(&mut self, side: usize, end: End) {
        let region = &mut self.regions[side];
        let line = match end {
            End::Head => region.start.checked_sub(1),
            End::Tail => Some(region.end).filter(|&line| line < self.texts[side].line_count()),
        };
        let Some(line) = line else { return };
        *region = region.start.min(line)..region.end.max(line + 1);
        self.add(side, line..line + 1, end);
    }

    /// Takes a line away, unless it is the only one. The algorithm cannot delete, so this costs a fresh start.
    pub fn shrink(&mut self, side: usize, end: End) {
        let region = &mut self.regions[side];
        match end {
            _ if region.len() < 2 => return,
            End::Head => region.start += 1,
            End::Tail => region.end -= 1,
        }
        self.start_afresh();
    }

    pub fn similarity(&self) -> f64 {
        let by_diff = || similarity([&self.texts[0], &self.texts[1]], &self.regions, &self.names);
        self.lcs.as_ref().map_or_else(by_diff, IncrementalLcs::similarity)
    }
}
