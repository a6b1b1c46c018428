//! Works out what merging each group would save, as if the groups were merged in turn.
//!
//! A group is credited only with code that no earlier group has removed, so a copied file does not rank again for
//! each of its functions.

use std::ops::Range;

use super::corpus::Corpus;
use super::family::Member;
use super::links::Link;
use crate::clones::kind::Kind;
use crate::clones::source::category::Category;

/// Tokens of tables and of text that is not code count for this many times less.
const DATA_DISCOUNT: usize = 8;

/// What the groups so far have done with a token.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    #[default]
    Untouched,
    /// It is in the copy that a group keeps.
    Kept,
    /// It is in a near copy that a group removes. A twin of its whole definition is still worth telling of.
    Resembled,
    Removed,
}

/// The tokens of one member that no group has removed.
#[derive(Clone, Copy, Default)]
struct Rest {
    tokens: usize,
    untouched: usize,
    /// How many it has in all.
    of: usize,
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

    /// Empty if no group has touched the file.
    fn fates(&self, file: u32, tokens: Range<usize>) -> &[Fate] {
        self.fates[file as usize].get(tokens).unwrap_or_default()
    }

    /// How many of `tokens` have at least that fate.
    fn count(&self, file: u32, tokens: Range<usize>, fate: Fate) -> usize {
        self.fates(file, tokens).iter().filter(|&&other| other >= fate).count()
    }

    pub fn is_removed(&self, file: u32, at: usize) -> bool {
        self.count(file, at..at + 1, Fate::Resembled) > 0
    }

    /// The least fate of a token that a group founded by `link` cannot save again.
    fn gone_for(&self, link: &Link) -> Fate {
        let tokens = link.chain.in_a();
        let is_definition = || {
            let mut around = self.corpus.sources[link.files.a as usize].outline.around(tokens.end - 1);
            around.any(|definition| {
                definition.end == tokens.end
                    && tokens.len() * 10 >= definition.len() * 9
                    && definition.start <= tokens.start
            })
        };
        if link.chain.runs().len() == 1 && is_definition() { Fate::Removed } else { Fate::Resembled }
    }

    /// Whether so few tokens of a copy `of` so many are not worth another group.
    fn is_slight(&self, tokens: usize, of: usize) -> bool {
        let min_tokens = self.corpus.min_tokens;
        tokens * 2 < min_tokens || tokens < min_tokens && tokens * 4 < of
    }

    /// Whether a group of just the link's two sides would save anything.
    pub fn could_credit(&self, link: &Link) -> bool {
        let sides = [(link.files.a, link.chain.in_a()), (link.files.b, link.chain.in_b())];
        let gone = self.gone_for(link);
        self.keeper(&sides.map(|(file, tokens)| self.rest(file, tokens, gone))).is_some()
    }

    fn rest(&self, file: u32, tokens: Range<usize>, gone: Fate) -> Rest {
        let of = tokens.len();
        Rest {
            of,
            tokens: of - self.count(file, tokens.clone(), gone),
            untouched: of - self.count(file, tokens, Fate::Kept),
        }
    }

    /// The matched tokens of `member` that no group has removed, in tokens of data.
    fn weight(&self, member: &Member, gone: Fate) -> usize {
        let source = &self.corpus.sources[member.file as usize];
        let mut weight = 0;
        for run in member.chain.runs() {
            let fates = self.fates(member.file, run.in_b());
            for (offset, token) in source.tokens[run.in_b()].iter().enumerate() {
                if fates.get(offset).is_none_or(|&fate| fate < gone) {
                    weight +=
                        if source.category == Category::Data || token.is_data() { 1 } else { DATA_DISCOUNT };
                }
            }
        }
        weight
    }

    /// The member that the others are merged into, unless earlier groups have left nothing to merge.
    fn keeper(&self, rests: &[Rest]) -> Option<usize> {
        let fullest = (0..rests.len()).rev().max_by_key(|&index| rests[index].tokens)?;
        let mut others = (0..rests.len()).filter(|&index| index != fullest);
        if others.clone().any(|index| !self.is_slight(rests[index].tokens, rests[index].of)) {
            return Some(fullest);
        }
        // The others live on in a copy that an earlier group kept, and the fullest can join them there.
        let Rest { tokens, untouched, of } = rests[fullest];
        let is_mostly_new = untouched * 2 > tokens && !self.is_slight(untouched, of);
        if is_mostly_new { others.next() } else { None }
    }

    fn record(&mut self, member: &Member, fate: Fate) {
        let fates = &mut self.fates[member.file as usize];
        fates.resize(self.corpus.tokens(member.file).len(), Fate::Untouched);
        for old in &mut fates[member.tokens()] {
            *old = fate.max(*old);
        }
    }

    /// Removes every member but one, and returns the tokens saved, unless earlier groups have left nothing to save.
    pub fn credit(&mut self, founder: &Link, members: &[Member]) -> Option<usize> {
        let gone = self.gone_for(founder);
        let rests: Vec<Rest> =
            members.iter().map(|member| self.rest(member.file, member.tokens(), gone)).collect();
        let keeper = self.keeper(&rests)?;
        // The model has no likeness of its own, so the keeper's stands for it.
        let likeness = |index: usize| members[if index == 0 { keeper } else { index }].likeness;
        let mut worth = 0;
        for (index, member) in members.iter().enumerate().filter(|&(index, _)| index != keeper) {
            worth += likeness(index).worth(self.weight(member, gone));
        }
        if worth == 0 {
            return None;
        }
        for (index, member) in members.iter().enumerate() {
            let fate = match likeness(index).kind() {
                _ if index == keeper => Fate::Kept,
                Kind::Near => Fate::Resembled,
                _ => Fate::Removed,
            };
            self.record(member, fate);
        }
        Some(worth.div_ceil(DATA_DISCOUNT))
    }
}
