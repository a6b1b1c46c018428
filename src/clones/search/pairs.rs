//! Chooses which occurrences of a seed to compare.
//!
//! All pairs of a thousand copies would be half a million comparisons. Sorted by what follows the seed, each need
//! only be compared with its neighbour: any two that match over the least length are then joined by a chain of
//! neighbours that match there too.

use rayon::prelude::*;

use super::Corpus;
use super::matching::{common_prefix, order};
use super::seeds::Seed;
use crate::clones::token::{Token, spelling_hash};

/// Two occurrences of a seed, the earlier first. The order of the fields is the order of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub files: (u32, u32),
    diagonal: i32,
    at: u32,
}

impl Pair {
    fn new(one: Seed, other: Seed) -> Self {
        let (a, b) = (one.min(other), one.max(other));
        Self { files: (a.file, b.file), diagonal: b.at as i32 - a.at as i32, at: a.at }
    }

    pub fn starts(self) -> (usize, usize) {
        (self.at as usize, self.at.wrapping_add_signed(self.diagonal) as usize)
    }
}

pub fn choose(corpus: &Corpus) -> Vec<Pair> {
    let gather = |mut pairs: Vec<Pair>, bucket: &[Seed]| {
        match bucket {
            _ if corpus.focus.as_ref().is_some_and(|focus| !bucket.iter().any(|seed| focus.holds(seed))) => {}
            &[one, other] => pairs.push(Pair::new(one, other)),
            _ => neighbours(corpus, bucket, &mut pairs),
        }
        pairs
    };
    let parts: Vec<_> = corpus.index.buckets().fold(Vec::new, gather).collect();
    let mut pairs = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    parts.into_iter().for_each(|part| pairs.extend(part));
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

fn neighbours(corpus: &Corpus, bucket: &[Seed], pairs: &mut Vec<Pair>) {
    let (min_tokens, sampling) = (corpus.min_tokens, corpus.sampling);
    // Up to `length` tokens from `lead` before the seed; none if the file begins later than that.
    let stretch = |seed: Seed, lead: usize, length: usize| -> &[Token] {
        let tokens = corpus.tokens(seed.file);
        (seed.at as usize)
            .checked_sub(lead)
            .map_or(&[], |start| &tokens[start..tokens.len().min(start + length)])
    };
    let sorted = |seeds: &mut dyn Iterator<Item = Seed>, lead: usize, length: usize| {
        let mut entries: Vec<_> = seeds.map(|seed| (stretch(seed, lead, length), seed)).collect();
        entries.sort_unstable_by(|a, b| order(a.0, b.0).then(a.1.cmp(&b.1)));
        entries
    };
    let by_sequel = sorted(&mut bucket.iter().copied(), 0, 2 * min_tokens);
    pairs.extend(by_sequel.windows(2).map(|two| Pair::new(two[0].1, two[1].1)));

    // A match of just the least length may begin a little before its first seed, where the order above is blind.
    let most_lead = sampling.window - 1;
    for alike in by_sequel.chunk_by(|a, b| common_prefix(a.0, b.0) >= min_tokens - most_lead) {
        if alike.len() < 3 {
            continue;
        }
        let mut distinct: Vec<_> = alike.iter().map(|entry| entry.1).collect();
        let whole = most_lead + min_tokens;
        distinct.dedup_by(|a, b| {
            common_prefix(stretch(*a, most_lead, whole), stretch(*b, most_lead, whole)) == whole
        });
        for lead in (1..=most_lead).filter(|_| distinct.len() > 2) {
            let by_window = sorted(&mut distinct.iter().copied(), lead, min_tokens);
            let matching = by_window.windows(2).filter(|two| common_prefix(two[0].0, two[1].0) == min_tokens);
            pairs.extend(matching.map(|two| Pair::new(two[0].1, two[1].1)));
        }
    }

    // The halves of an edited copy may be lost among code of the same shape, but they have the same names.
    let mut by_spelling: Vec<_> =
        by_sequel.iter().map(|&(tokens, seed)| (spelling_hash(&tokens[..sampling.length]), seed)).collect();
    by_spelling.sort_by_key(|entry| entry.0);
    if by_spelling[0].0 != by_spelling[bucket.len() - 1].0 {
        let equal = by_spelling.windows(2).filter(|two| two[0].0 == two[1].0);
        pairs.extend(equal.map(|two| Pair::new(two[0].1, two[1].1)));
    }
}
