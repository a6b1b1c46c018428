//! Works out what merging each group would save, as if the groups were merged in turn.
//!
//! A group is credited only with code that no earlier group has removed, so a copied file does not rank again for
//! each of its functions.

use super::corpus::Corpus;
use super::family::Member;

/// Tokens of tables and of text that is not code count for this many times less.
const DATA_DISCOUNT: usize = 8;

/// What the groups so far have done with a token.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    #[default]
    Untouched,
    /// It is in the copy that a group keeps.
    Kept,
    Removed,
}

/// The tokens of one member that no group has removed.
#[derive(Clone, Copy, Default)]
struct Rest {
    tokens: usize,
    untouched: usize,
    /// In tokens of data.
    weight: usize,
}

pub struct Ledger<'a> {
    corpus: &'a Corpus<'a>,
    /// By file and token; empty for a file that no group has touched.
    fates: Vec<Vec<Fate>>,
}

impl<'a> Ledger<'a> {
    pub fn new(corpus: &'a Corpus<'a>) -> Self {
        Self { corpus, fates: vec![Vec::new(); corpus.sources.len()] }
    }

    fn rest(&self, member: &Member) -> Rest {
        let source = &self.corpus.sources[member.file as usize];
        let fates = &self.fates[member.file as usize];
        let mut rest = Rest::default();
        for (_, at) in member.chain.pairs() {
            let fate = fates.get(at).copied().unwrap_or_default();
            if fate != Fate::Removed {
                rest.tokens += 1;
                rest.untouched += usize::from(fate == Fate::Untouched);
                rest.weight +=
                    if source.is_code && !source.tokens[at].in_table() { DATA_DISCOUNT } else { 1 };
            }
        }
        rest
    }

    /// The member that the others are merged into, unless earlier groups have left nothing to merge.
    fn keeper(&self, rests: &[Rest]) -> Option<usize> {
        let is_slight = |tokens: usize| tokens * 2 < self.corpus.min_tokens;
        let fullest = (0..rests.len()).rev().max_by_key(|&index| rests[index].tokens)?;
        let mut others = (0..rests.len()).filter(|&index| index != fullest);
        if others.clone().any(|index| !is_slight(rests[index].tokens)) {
            return Some(fullest);
        }
        // The others live on in a copy that an earlier group kept, and the fullest can join them there.
        let Rest { tokens, untouched, .. } = rests[fullest];
        let is_mostly_new = untouched * 2 > tokens && !is_slight(untouched);
        if is_mostly_new { others.next() } else { None }
    }

    fn record(&mut self, member: &Member, fate: Fate) {
        let fates = &mut self.fates[member.file as usize];
        fates.resize(self.corpus.tokens(member.file).len(), Fate::Untouched);
        for (_, at) in member.chain.pairs() {
            fates[at] = fates[at].max(fate);
        }
    }

    /// Removes every member but one, and returns the tokens saved, unless earlier groups have left nothing to save.
    pub fn credit(&mut self, members: &[Member]) -> Option<usize> {
        let rests: Vec<Rest> = members.iter().map(|member| self.rest(member)).collect();
        let keeper = self.keeper(&rests)?;
        let mut worth = 0;
        for (index, member) in members.iter().enumerate() {
            if index == keeper {
                self.record(member, Fate::Kept);
                continue;
            }
            self.record(member, Fate::Removed);
            // The model has no likeness of its own, so the keeper's stands for it.
            let likeness = if index == 0 { members[keeper].likeness } else { member.likeness };
            worth += likeness.worth(rests[index].weight);
        }
        Some(worth.div_ceil(DATA_DISCOUNT))
    }
}
