//! What every stage of a search shares: the files' tokens, their index, and what was asked for.

use super::scope::Scope;
use super::seeds::{Index, Sampling};
use crate::clones::source::Source;
use crate::clones::source::outline::Outline;
use crate::clones::source::token::Token;
use crate::text::Progress;

pub struct Corpus<'a> {
    pub sources: &'a [Source],
    pub min_tokens: usize,
    pub sampling: Sampling,
    pub index: Index,
    pub scope: &'a Scope,
    pub progress: &'a Progress,
}

impl<'a> Corpus<'a> {
    pub fn new(sources: &'a [Source], min_tokens: usize, scope: &'a Scope, progress: &'a Progress) -> Self {
        let sampling = Sampling::for_copies_of(min_tokens);
        let index = Index::new(sources, sampling, scope.focus.as_ref().map(|focus| focus.file));
        Self { sources, min_tokens, sampling, index, scope, progress }
    }

    pub fn tokens(&self, file: u32) -> &'a [Token] {
        &self.sources[file as usize].tokens
    }

    pub fn outlines(&self, files: [u32; 2]) -> [&'a Outline; 2] {
        files.map(|file| &self.sources[file as usize].outline)
    }

    /// How much of a region of `length` tokens may be missing from another that still counts as a copy of it.
    pub fn tolerance(&self, length: usize) -> usize {
        // What is missing must be too short to be a copy in its own right.
        (length / 6).min(self.min_tokens - 1)
    }
}
