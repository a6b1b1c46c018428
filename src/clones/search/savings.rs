//! Works out what merging each group would save, as if the groups were merged in turn.
//!
//! A group is credited only with code that no earlier group has removed, so a copied file does not rank again for
//! each of its functions.

use super::Corpus;
use super::groups::Member;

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
        let (source, fates) = (&self.corpus.sources[member.file as usize], &self.fates[member.file as usize]);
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

    /// Removes every member but one, and returns the tokens saved, unless earlier groups have left nothing to save.
    pub fn credit(&mut self, members: &[Member]) -> Option<usize> {
        let rests: Vec<Rest> = members.iter().map(|member| self.rest(member)).collect();
        let is_slight = |tokens: usize| tokens * 2 < self.corpus.min_tokens;
        let fullest = (0..members.len()).rev().max_by_key(|&index| rests[index].tokens)?;
        let others = |keeper: usize| (0..members.len()).filter(move |&index| index != keeper);
        let keeper = match others(fullest).all(|index| is_slight(rests[index].tokens)) {
            false => fullest,
            // The others live on in a copy that an earlier group kept, and this one can join them there.
            true if rests[fullest].untouched * 2 > rests[fullest].tokens
                && !is_slight(rests[fullest].untouched) =>
            {
                others(fullest).next()?
            }
            true => return None,
        };
        for (index, Member { file, chain, .. }) in members.iter().enumerate() {
            let (fates, fate) =
                (&mut self.fates[*file as usize], if index == keeper { Fate::Kept } else { Fate::Removed });
            fates.resize(self.corpus.tokens(*file).len(), Fate::Untouched);
            chain.pairs().for_each(|(_, at)| fates[at] = fates[at].max(fate));
        }
        // The model has no likeness of its own, so the keeper's stands for it.
        let worth = |index: usize| {
            members[if index == 0 { keeper } else { index }].likeness.worth(rests[index].weight)
        };
        Some(others(keeper).map(worth).sum::<usize>().div_ceil(DATA_DISCOUNT))
    }
}
