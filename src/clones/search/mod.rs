//! The matcher: tokens in, groups of copies out.
//!
//! The stages run in turn: [`seeds`] indexes short stretches, [`pairs`] picks occurrences to compare, [`links`] grows
//! them into pairs of copies, and [`groups`] gathers those. None compares all pairs of anything.

mod chain;
mod fragments;
mod groups;
mod likeness;
mod links;
mod matching;
mod pairs;
mod renaming;
mod savings;
mod seeds;
mod slips;
mod tables;
#[cfg(test)]
mod tests;
mod trim;

use std::ops::Range;

pub(crate) use fragments::{Match, matches_between};
pub(crate) use groups::Family;
pub(crate) use matching::Run;
use rayon::prelude::*;
pub(crate) use seeds::winnow;
use seeds::{Index, Sampling, Seed};
pub(crate) use slips::{Role, Suspect, role};

use super::progress::Progress;
use super::source::Source;
use super::token::Token;

/// Narrows a search to the copies of some tokens of one file.
#[derive(Clone)]
pub(crate) struct Focus {
    pub file: u32,
    pub tokens: Range<usize>,
}

impl Focus {
    /// The seeds of a copy may lie well to one side of the place asked about.
    fn holds(&self, seed: &Seed) -> bool {
        const REACH: usize = 500;
        seed.file == self.file
            && (self.tokens.start.saturating_sub(REACH)..self.tokens.end + REACH)
                .contains(&(seed.at as usize))
    }

    fn touches(&self, link: &links::Link) -> bool {
        self.overlaps(link.files.0, link.chain.in_a()) || self.overlaps(link.files.1, link.chain.in_b())
    }

    pub fn overlaps(&self, file: u32, tokens: Range<usize>) -> bool {
        file == self.file && tokens.start < self.tokens.end && self.tokens.start < tokens.end
    }
}

struct Corpus<'a> {
    sources: &'a [Source],
    min_tokens: usize,
    sampling: Sampling,
    index: Index,
    focus: Option<Focus>,
    progress: &'a Progress,
}

impl<'a> Corpus<'a> {
    fn new(sources: &'a [Source], min_tokens: usize, focus: Option<Focus>, progress: &'a Progress) -> Self {
        let sampling = Sampling::for_copies_of(min_tokens);
        Self { sources, min_tokens, sampling, index: Index::new(sources, sampling), focus, progress }
    }

    fn tokens(&self, file: u32) -> &'a [Token] {
        &self.sources[file as usize].tokens
    }
}

pub(crate) fn families(
    sources: &mut [Source],
    min_tokens: usize,
    focus: Option<Focus>,
    progress: &Progress,
) -> Vec<(Family, Vec<Suspect>)> {
    sources.par_iter_mut().for_each(|source| tables::mark(&mut source.tokens, min_tokens));
    let corpus = Corpus::new(sources, min_tokens, focus, progress);
    let links = links::find(&corpus, &pairs::choose(&corpus));
    let with_slips = |family: Family| {
        let suspects = slips::find(&corpus, &family.members);
        (family, suspects)
    };
    groups::gather(&corpus, links).into_par_iter().map(with_slips).collect()
}
