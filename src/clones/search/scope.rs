//! Which copies a search is asked for.

use std::ops::Range;

use super::seeds::Seed;

/// Narrows a search to the copies of some tokens of one file.
#[derive(Clone)]
pub(crate) struct Focus {
    pub file: u32,
    pub tokens: Range<usize>,
}

impl Focus {
    /// Whether a copy that touches the focus could have this seed.
    fn is_near(&self, seed: &Seed) -> bool {
        /// The seeds of a copy may lie this many tokens to one side of the place asked about.
        const REACH: usize = 500;
        let near = self.tokens.start.saturating_sub(REACH)..self.tokens.end + REACH;
        seed.file == self.file && near.contains(&(seed.at as usize))
    }
}

/// By default, all copies. A group must meet each condition that is set.
#[derive(Default)]
pub(crate) struct Scope {
    /// A copy touches these tokens.
    pub focus: Option<Focus>,
    /// By file: a copy is in one for which this is true.
    pub wanted: Option<Vec<bool>>,
    /// By file: two copies are in files for which this differs.
    pub trees: Option<Vec<usize>>,
}

impl Scope {
    pub fn is_focus(&self, file: u32, tokens: &Range<usize>) -> bool {
        let Some(focus) = &self.focus else { return false };
        file == focus.file && tokens.start < focus.tokens.end && focus.tokens.start < tokens.end
    }

    pub fn is_wanted(&self, file: u32) -> bool {
        self.wanted.as_ref().is_some_and(|wanted| wanted[file as usize])
    }

    fn admits_files(&self, mut files: impl Iterator<Item = u32> + Clone) -> bool {
        if self.wanted.is_some() && !files.clone().any(|file| self.is_wanted(file)) {
            return false;
        }
        let Some(trees) = &self.trees else { return true };
        let Some(first) = files.next() else { return false };
        files.any(|file| trees[file as usize] != trees[first as usize])
    }

    /// Whether copies in these files and at these tokens make a group that was asked for.
    pub fn admits(&self, mut copies: impl Iterator<Item = (u32, Range<usize>)> + Clone) -> bool {
        self.admits_files(copies.clone().map(|(file, _)| file))
            && (self.focus.is_none() || copies.any(|(file, tokens)| self.is_focus(file, &tokens)))
    }

    /// Whether the occurrences of a seed could lead to such a group.
    pub(super) fn admits_bucket(&self, bucket: &[Seed]) -> bool {
        self.admits_files(bucket.iter().map(|seed| seed.file))
            && self.focus.as_ref().is_none_or(|focus| bucket.iter().any(|seed| focus.is_near(seed)))
    }
}
