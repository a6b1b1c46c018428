//! Tells overlapping groups once.
//!
//! The search gathers the copies of one model at a time, and can miss those that differ from it in many small ways.
//! They then form a second group, which shares a copy with the first. Such a group is folded into the first if all of
//! its copies fit there.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use super::draft::{DraftCopy, DraftGroup};
use crate::clones::search::LEAST_SIMILARITY;

/// So many earlier groups are tried for each group.
const MOST_TRIED: usize = 3;

/// A copy of a group that is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    file: u32,
    start: usize,
    end: usize,
    draft: usize,
}

/// Whether each holds four fifths of the other.
fn are_same_place(a: &Range<usize>, b: &Range<usize>) -> bool {
    let shared = a.end.min(b.end).saturating_sub(a.start.max(b.start));
    shared * 5 >= a.len().max(b.len()) * 4
}

#[derive(Default)]
struct Kept<'a> {
    drafts: Vec<DraftGroup<'a>>,
    entries: BTreeSet<Entry>,
}

pub(super) fn fold(mut drafts: Vec<DraftGroup>) -> Vec<DraftGroup> {
    drafts.sort_by_key(|draft| (draft.category, Reverse(draft.saves)));
    let mut kept = Kept::default();
    for draft in drafts {
        let mut overlapping: Vec<_> = draft.copies.iter().flat_map(|copy| kept.drafts_at(copy)).collect();
        overlapping.sort_unstable();
        overlapping.dedup();
        let fit = overlapping
            .iter()
            .take(MOST_TRIED)
            .find_map(|&earlier| Some((earlier, kept.additions(earlier, &draft)?)));
        match fit {
            Some((earlier, additions)) => kept.absorb(earlier, draft, additions),
            None => kept.add(draft),
        }
    }
    kept.drafts
}

impl<'a> Kept<'a> {
    /// The groups that have a copy at about the same place.
    fn drafts_at(&self, copy: &DraftCopy) -> impl Iterator<Item = usize> {
        let slack = copy.tokens.len() / 4;
        let from =
            Entry { file: copy.file, start: copy.tokens.start.saturating_sub(slack), end: 0, draft: 0 };
        let near = self.entries.range(from..Entry { start: copy.tokens.start + slack + 1, ..from });
        near.filter(|entry| are_same_place(&(entry.start..entry.end), &copy.tokens)).map(|entry| entry.draft)
    }

    /// The copies of `later` that the earlier group lacks, compared with its first. Nothing unless they all fit.
    fn additions(&self, earlier: usize, later: &DraftGroup<'a>) -> Option<Vec<DraftCopy<'a>>> {
        let DraftGroup { copies, category, .. } = &self.drafts[earlier];
        let mut additions = Vec::new();
        for copy in &later.copies {
            if self.drafts_at(copy).any(|draft| draft == earlier) {
                // The earlier group's copy stands for this one, and must not hide that it is new.
                let stands_for_it = |other: &DraftCopy| {
                    other.file == copy.file && are_same_place(&other.tokens, &copy.tokens)
                };
                if copy.is_new && !copies.iter().any(|other| other.is_new && stands_for_it(other)) {
                    return None;
                }
                continue;
            }
            if *category != later.category || overlaps_any(copy, copies) {
                return None;
            }
            let similarity = copy.similarity_to(&copies[0]);
            if similarity < LEAST_SIMILARITY {
                return None;
            }
            additions.push(DraftCopy { similarity, ..copy.clone() });
        }
        Some(additions)
    }

    fn enter(&mut self, draft: usize, copies: &[DraftCopy]) {
        for copy in copies {
            self.entries.insert(Entry {
                file: copy.file,
                start: copy.tokens.start,
                end: copy.tokens.end,
                draft,
            });
        }
    }

    fn add(&mut self, draft: DraftGroup<'a>) {
        self.enter(self.drafts.len(), &draft.copies);
        self.drafts.push(draft);
    }

    fn absorb(&mut self, earlier: usize, later: DraftGroup<'a>, additions: Vec<DraftCopy<'a>>) {
        self.enter(earlier, &additions);
        let earlier = &mut self.drafts[earlier];
        earlier.saves += additions.iter().map(|copy| copy.worth).sum::<usize>();
        earlier.suspects.extend(later.suspects);
        earlier.copies.extend(additions);
        earlier.copies[1..].sort_by_key(|copy| (copy.file, copy.tokens.start));
    }
}

/// All of `copies` but the first must be in order of place.
fn overlaps_any(copy: &DraftCopy, copies: &[DraftCopy]) -> bool {
    let (first, others) = (&copies[0], &copies[1..]);
    let begun =
        others.partition_point(|other| (other.file, other.tokens.start) < (copy.file, copy.tokens.end));
    let overlaps = |other: &DraftCopy| {
        other.file == copy.file
            && other.tokens.start < copy.tokens.end
            && copy.tokens.start < other.tokens.end
    };
    overlaps(first) || others[..begun].last().is_some_and(overlaps)
}
