//! Puts the groups in the order in which a maintainer wants to read them.
//!
//! Groups overlap, and each piece of code should count for one of them. Two rules decide which:
//!
//! 1. A definition counts for the group that has most copies of it, and not for a longer run that happens to hold it.
//! 2. Of the rest, the group that saves most comes first, and a group counts for little once its code has been shown.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::draft::{DraftCopy, DraftGroup};

/// A group whose code has all been shown counts for this many times less.
const SHOWN_DISCOUNT: u64 = 16;

/// A set of tokens: for each file that has any, whether each of its tokens is in it.
#[derive(Default)]
struct TokenSet(HashMap<u32, Vec<bool>>);

impl TokenSet {
    fn add(&mut self, draft: &DraftGroup) {
        for copy in &draft.copies {
            let tokens = self.0.entry(copy.file).or_insert_with(|| vec![false; copy.source.tokens.len()]);
            tokens[copy.tokens.clone()].fill(true);
        }
    }

    /// Empty if the set has nothing of the copy's file.
    fn within(&self, copy: &DraftCopy) -> &[bool] {
        self.0.get(&copy.file).map_or(&[], |tokens| &tokens[copy.tokens.clone()])
    }

    /// How many of the group's tokens are outside the set, and how many it has in all.
    fn share_outside(&self, draft: &DraftGroup) -> (u64, u64) {
        let inside = |copy| self.within(copy).iter().filter(|&&is_inside| is_inside).count();
        let all: usize = draft.copies.iter().map(|copy| copy.tokens.len()).sum();
        ((all - draft.copies.iter().map(inside).sum::<usize>()) as u64, all as u64)
    }

    /// Whether what the set leaves of `copy` is all too short to be a copy.
    fn leaves_only_scraps(&self, copy: &DraftCopy, min_tokens: usize) -> bool {
        let tokens = self.within(copy);
        !tokens.is_empty() && tokens.split(|&is_inside| is_inside).all(|rest| rest.len() < min_tokens)
    }
}

/// Settles what each group saves, and sorts by that.
pub(super) fn rank(drafts: Vec<DraftGroup>, min_tokens: usize) -> Vec<DraftGroup> {
    in_order_of_news(without_commoner_definitions(drafts, min_tokens))
}

/// The first rule. A run of definitions that then has nothing of its own is dropped.
fn without_commoner_definitions(mut drafts: Vec<DraftGroup>, min_tokens: usize) -> Vec<DraftGroup> {
    drafts.sort_by_key(|draft| Reverse(draft.copies.len()));
    let mut commoner = TokenSet::default();
    let mut is_kept = Vec::new();
    for same_count in drafts.chunk_by_mut(|a, b| a.copies.len() == b.copies.len()) {
        for draft in same_count.iter_mut() {
            let (own, all) = commoner.share_outside(draft);
            draft.saves = (draft.saves as u64 * own / all) as usize;
            let is_told = |copy: &DraftCopy| copy.is_run() && commoner.leaves_only_scraps(copy, min_tokens);
            is_kept.push(own == all || !draft.suspects.is_empty() || !draft.copies.iter().all(is_told));
        }
        same_count.iter().filter(|draft| draft.has_whole_definitions()).for_each(|draft| commoner.add(draft));
    }
    drafts.into_iter().zip(is_kept).filter_map(|(draft, is_kept)| is_kept.then_some(draft)).collect()
}

/// The second rule. A group's figure only falls as others are shown, so it is brought up to date only when the group
/// reaches the head of the queue.
fn in_order_of_news(drafts: Vec<DraftGroup>) -> Vec<DraftGroup> {
    let key = |index: usize, saves: usize| (Reverse(drafts[index].category), saves.max(1), Reverse(index));
    let mut queue: BinaryHeap<_> = (0..drafts.len()).map(|index| key(index, drafts[index].saves)).collect();
    let mut shown = TokenSet::default();
    let mut order = Vec::new();
    while let Some((_, _, Reverse(index))) = queue.pop() {
        // The share counts twice over, as a reader takes a group that is half known for a repetition.
        let (new, all) = shown.share_outside(&drafts[index]);
        let saves = drafts[index].saves as u64;
        let now @ (_, saves, _) =
            key(index, (saves * new / all * new / all).max(saves / SHOWN_DISCOUNT) as usize);
        if queue.peek().is_some_and(|&next| next > now) {
            queue.push(now);
        } else {
            shown.add(&drafts[index]);
            order.push((index, saves));
        }
    }
    let mut drafts: Vec<_> = drafts.into_iter().map(Some).collect();
    order
        .into_iter()
        .filter_map(|(index, saves)| Some(DraftGroup { saves, ..drafts[index].take()? }))
        .collect()
}
