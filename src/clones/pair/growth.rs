//! The similarity of two regions as either grows at either end, by the fully incremental LCS of Ishida et al.
//!
//! Similarity is the share of both regions' tokens in a longest common subsequence, with names read through the
//! renaming. A line more costs time in proportion to the regions, not to their product or to the files.

use std::ops::Range;

use super::blocks::Texts;
use super::text::{Regions, Text, quick_diff};
use crate::clones::groups::similarity::Similarity;
use crate::clones::source::token::Token;
use crate::compare::{Error, IncrementalLcs};

/// The structure grows with the square of the regions. Beyond this each step is a diff, which is quick for like texts.
const MOST_TOKENS: usize = 2000;
const MEMORY_LIMIT: usize = 128 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Head,
    Tail,
}

fn tokens(text: &Text, lines: Range<usize>) -> &[Token] {
    &text.source.tokens[text.source.tokens_on(lines)]
}

/// The figure that the list and the reports give for the same regions.
pub(super) fn similarity([left, right]: [&Text; 2], regions: &Regions) -> f64 {
    f64::from(Similarity::percent_of(tokens(left, regions[0].clone()), tokens(right, regions[1].clone())))
        / 100.0
}

/// An LCS with the lines that it has been given.
struct Table {
    lcs: IncrementalLcs<u64>,
    regions: Regions,
}

pub struct Growth {
    texts: Texts,
    /// As it was at the start, so that the figure moves only with the regions.
    renaming: Similarity,
    pub regions: Regions,
    pub similarity: f64,
    table: Option<Table>,
}

impl Growth {
    pub(super) fn new(texts: Texts, regions: Regions) -> Self {
        let renaming =
            Similarity::of(tokens(&texts[0], regions[0].clone()), tokens(&texts[1], regions[1].clone()));
        let mut growth = Self { texts, renaming, regions, similarity: 0.0, table: None };
        growth.measure_incrementally();
        growth
    }

    /// Adds a line, unless the text ends there.
    pub fn grow(&mut self, side: usize, end: End) {
        let region = &mut self.regions[side];
        match end {
            End::Head => region.start = region.start.saturating_sub(1),
            End::Tail => region.end = (region.end + 1).min(self.texts[side].line_count()),
        }
        self.measure_incrementally();
    }

    /// Takes a line away, unless it is the only one. The algorithm cannot delete, so this step is a diff.
    pub fn shrink(&mut self, side: usize, end: End) {
        let region = &mut self.regions[side];
        match end {
            _ if region.len() < 2 => return,
            End::Head => region.start += 1,
            End::Tail => region.end -= 1,
        }
        self.measure_by_diff();
    }

    fn symbols(&self, side: usize, lines: Range<usize>) -> Vec<u64> {
        tokens(&self.texts[side], lines).iter().map(|&token| self.renaming.key(side, token)).collect()
    }

    pub(super) fn similarity_by_diff(&self) -> f64 {
        let [a, b] = [0, 1].map(|side| self.symbols(side, self.regions[side].clone()));
        let differing: usize = quick_diff(&a, &b).hunks().map(|hunk| hunk.old.len() + hunk.new.len()).sum();
        1.0 - differing as f64 / (a.len() + b.len()).max(1) as f64
    }

    fn measure_by_diff(&mut self) {
        self.similarity = self.similarity_by_diff();
    }

    fn measure_incrementally(&mut self) {
        let token_count = |side: usize| self.texts[side].source.tokens_on(self.regions[side].clone()).len();
        if token_count(0).max(token_count(1)) > MOST_TOKENS {
            return self.measure_by_diff();
        }
        let holds =
            |outer: &Range<usize>, inner: &Range<usize>| outer.start <= inner.start && inner.end <= outer.end;
        let reusable = self
            .table
            .take()
            .filter(|table| (0..2).all(|side| holds(&self.regions[side], &table.regions[side])));
        let mut table = reusable.unwrap_or_else(|| Table {
            lcs: IncrementalLcs::with_memory_limit(MEMORY_LIMIT),
            regions: self.regions.clone().map(|region| region.start..region.start),
        });
        if (0..2).try_for_each(|side| self.extend(&mut table, side)).is_err() {
            return self.measure_by_diff();
        }
        self.similarity = table.lcs.similarity();
        self.table = Some(table);
    }

    /// Gives the table the lines of a side's region that it lacks.
    fn extend(&self, table: &mut Table, side: usize) -> Result<(), Error> {
        let wanted = self.regions[side].clone();
        let had = std::mem::replace(&mut table.regions[side], wanted.clone());
        let symbols_of = |lines| self.symbols(side, lines);
        for symbol in symbols_of(wanted.start..had.start).into_iter().rev() {
            if side == 0 { table.lcs.push_front_a(symbol)? } else { table.lcs.push_front_b(symbol)? }
        }
        for symbol in symbols_of(had.end..wanted.end) {
            if side == 0 { table.lcs.push_back_a(symbol)? } else { table.lcs.push_back_b(symbol)? }
        }
        Ok(())
    }
}
