//! What every stage of a search shares: the files' tokens, their index, and what was asked for.

use std::ops::Range;

use super::seeds::{Index, Sampling, Seed};
use crate::clones::progress::Progress;
use crate::clones::source::Source;
use crate::clones::token::Token;

/// Narrows a search to the copies of some tokens of one file.
#[derive(Clone)]
pub(crate) struct Focus {
    pub file: u32,
    pub tokens: Range<usize>,
}

impl Focus {
    /// Whether a copy that touches the focus could have this seed.
    pub(super) fn is_near(&self, seed: &Seed) -> bool {
        /// The seeds of a copy may lie this many tokens to one side of the place asked about.
        const REACH: usize = 500;
        let near = self.tokens.start.saturating_sub(REACH)..self.tokens.end + REACH;
        seed.file == self.file && near.contains(&(seed.at as usize))
    }

    pub fn overlaps(&self, file: u32, tokens: Range<usize>) -> bool {
        file == self.file && tokens.start < self.tokens.end && self.tokens.start < tokens.end
    }
}

pub struct Corpus<'a> {
    pub sources: &'a [Source],
    pub min_tokens: usize,
    pub sampling: Sampling,
    pub index: Index,
    pub focus: Option<Focus>,
    pub progress: &'a Progress,
}

impl<'a> Corpus<'a> {
    pub fn new(
        sources: &'a [Source],
        min_tokens: usize,
        focus: Option<Focus>,
        progress: &'a Progress,
    ) -> Self {
        let sampling = Sampling::for_copies_of(min_tokens);
        let index = Index::new(sources, sampling);
        Self { sources, min_tokens, sampling, index, focus, progress }
    }

    pub fn tokens(&self, file: u32) -> &'a [Token] {
        &self.sources[file as usize].tokens
    }

    /// How much of a region of `length` tokens may be missing from another that still counts as a copy of it.
    pub fn tolerance(&self, length: usize) -> usize {
        // What is missing must be too short to be a copy in its own right.
        (length / 6).min(self.min_tokens - 1)
    }
}
