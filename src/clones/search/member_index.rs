//! Remembers where the members of the groups so far lie, to tell whether a link says anything new.

use std::ops::Range;

use foldhash::HashMap;

use super::corpus::Corpus;
use super::links::Link;
use super::token_group::Member;

/// Members are filed under each block of this many tokens that they touch.
const BLOCK: usize = 256;

/// Where a member lies.
#[derive(Clone, Copy)]
struct Extent {
    token_group: u32,
    start: u32,
    end: u32,
    /// By how much its tokens may be shifted against the model's.
    slack: u32,
}

pub struct MemberIndex<'a> {
    corpus: &'a Corpus<'a>,
    /// By file and block, in order of group.
    by_block: HashMap<(u32, u32), Vec<Extent>>,
    token_groups: u32,
}

impl<'a> MemberIndex<'a> {
    pub fn new(corpus: &'a Corpus<'a>) -> Self {
        Self { corpus, by_block: HashMap::default(), token_groups: 0 }
    }

    pub fn add(&mut self, members: &[Member]) {
        let model_len = members[0].tokens().len();
        for member in members {
            let tokens = member.tokens();
            let unmatched = model_len + tokens.len() - 2 * member.chain.matched();
            let extent = Extent {
                token_group: self.token_groups,
                start: tokens.start as u32,
                end: tokens.end as u32,
                slack: (unmatched + self.corpus.min_tokens / 4) as u32,
            };
            for block in tokens.start / BLOCK..=tokens.end / BLOCK {
                self.by_block.entry((member.file, block as u32)).or_default().push(extent);
            }
        }
        self.token_groups += 1;
    }

    /// The members at the middle of `tokens`, which include all that hold them.
    fn near(&self, file: u32, tokens: &Range<usize>) -> &[Extent] {
        let block = tokens.start.midpoint(tokens.end) / BLOCK;
        self.by_block.get(&(file, block as u32)).map_or(&[], Vec::as_slice)
    }

    /// How far into the member `tokens` begin, if it holds nearly all of them.
    fn offset_in(&self, extent: &Extent, tokens: &Range<usize>) -> Option<i64> {
        let before = (extent.start as usize).saturating_sub(tokens.start);
        let after = tokens.end.saturating_sub(extent.end as usize);
        let is_held = before + after <= self.corpus.tolerance(tokens.len());
        is_held.then_some(tokens.start as i64 - i64::from(extent.start))
    }

    /// Whether the link joins corresponding parts of two members of one group.
    pub fn explain(&self, link: &Link) -> bool {
        let (in_a, in_b) = (link.chain.in_a(), link.chain.in_b());
        let near_b = self.near(link.files.b, &in_b);
        for a in self.near(link.files.a, &in_a) {
            let Some(offset_a) = self.offset_in(a, &in_a) else { continue };
            let from = near_b.partition_point(|b| b.token_group < a.token_group);
            for b in near_b[from..].iter().take_while(|b| b.token_group == a.token_group) {
                let Some(offset_b) = self.offset_in(b, &in_b) else { continue };
                let is_other_member = !link.files.are_same() || a.start != b.start;
                if is_other_member && offset_a.abs_diff(offset_b) <= u64::from(a.slack + b.slack) {
                    return true;
                }
            }
        }
        false
    }
}
