//! Remembers which code the groups so far have told of, as if they were merged in turn.
//!
//! A group is made only if it would remove code that no earlier group has, so a copied file is not told again for each
//! of its functions.

use std::ops::Range;

use super::corpus::Corpus;
use super::links::Link;
use super::token_group::Member;
use crate::clones::kind::Kind;

/// What the groups so far have done with a token.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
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
struct Remainder {
    tokens: usize,
    untouched: usize,
    /// How many it has in all.
    of: usize,
}

pub struct Coverage<'a> {
    corpus: &'a Corpus<'a>,
    /// By file and token; empty for a file that no group has touched.
    statuses: Vec<Vec<Status>>,
}

impl<'a> Coverage<'a> {
    pub fn new(corpus: &'a Corpus<'a>) -> Self {
        Self { corpus, statuses: vec![Vec::new(); corpus.sources.len()] }
    }

    /// Empty if no group has touched the file.
    fn statuses(&self, file: u32, tokens: Range<usize>) -> &[Status] {
        self.statuses[file as usize].get(tokens).unwrap_or_default()
    }

    /// How many of `tokens` have at least that status.
    fn count(&self, file: u32, tokens: Range<usize>, status: Status) -> usize {
        self.statuses(file, tokens).iter().filter(|&&other| other >= status).count()
    }

    pub fn is_removed(&self, file: u32, at: usize) -> bool {
        self.count(file, at..at + 1, Status::Resembled) > 0
    }

    /// The least status of a token that a group begun by `link` cannot save again.
    fn least_status_told(&self, link: &Link) -> Status {
        let tokens = link.chain.in_a();
        let is_definition = || {
            let mut around = self.corpus.sources[link.files.a as usize].outline.around(tokens.end - 1);
            around.any(|definition| {
                definition.end == tokens.end
                    && tokens.len() * 10 >= definition.len() * 9
                    && definition.start <= tokens.start
            })
        };
        if link.chain.runs().len() == 1 && is_definition() { Status::Removed } else { Status::Resembled }
    }

    /// Whether so few tokens of a copy `of` so many are not worth another group.
    fn is_slight(&self, tokens: usize, of: usize) -> bool {
        let min_tokens = self.corpus.min_tokens;
        tokens * 2 < min_tokens || tokens < min_tokens && tokens * 4 < of
    }

    /// Whether a group of just the link's two sides would save anything.
    pub fn would_remove_code(&self, link: &Link) -> bool {
        let sides = [(link.files.a, link.chain.in_a()), (link.files.b, link.chain.in_b())];
        let told = self.least_status_told(link);
        self.kept(&sides.map(|(file, tokens)| self.remainder(file, tokens, told))).is_some()
    }

    fn remainder(&self, file: u32, tokens: Range<usize>, told: Status) -> Remainder {
        let of = tokens.len();
        Remainder {
            of,
            tokens: of - self.count(file, tokens.clone(), told),
            untouched: of - self.count(file, tokens, Status::Kept),
        }
    }

    /// The member that the others are merged into, unless earlier groups have left nothing to merge.
    fn kept(&self, remainders: &[Remainder]) -> Option<usize> {
        let fullest = (0..remainders.len()).rev().max_by_key(|&index| remainders[index].tokens)?;
        let mut others = (0..remainders.len()).filter(|&index| index != fullest);
        if others.clone().any(|index| !self.is_slight(remainders[index].tokens, remainders[index].of)) {
            return Some(fullest);
        }
        // The others live on in a copy that an earlier group kept, and the fullest can join them there.
        let Remainder { tokens, untouched, of } = remainders[fullest];
        let is_mostly_new = untouched * 2 > tokens && !self.is_slight(untouched, of);
        if is_mostly_new { others.next() } else { None }
    }

    fn record(&mut self, member: &Member, status: Status) {
        let statuses = &mut self.statuses[member.file as usize];
        statuses.resize(self.corpus.tokens(member.file).len(), Status::Untouched);
        for old in &mut statuses[member.tokens()] {
            *old = status.max(*old);
        }
    }

    /// Removes every member but one, unless earlier groups have left nothing to remove.
    pub fn merge(&mut self, candidate: &Link, members: &[Member]) -> bool {
        let told = self.least_status_told(candidate);
        let remainders: Vec<Remainder> =
            members.iter().map(|member| self.remainder(member.file, member.tokens(), told)).collect();
        let Some(kept) = self.kept(&remainders) else { return false };
        // The model has no likeness of its own, so that of the one kept stands for it.
        let likeness = |index: usize| members[if index == 0 { kept } else { index }].likeness;
        for (index, member) in members.iter().enumerate() {
            let status = match likeness(index).kind() {
                _ if index == kept => Status::Kept,
                Kind::Near => Status::Resembled,
                _ => Status::Removed,
            };
            self.record(member, status);
        }
        true
    }
}
