//! Chooses which occurrences of a seed to compare.
//!
//! All pairs of a thousand copies would be half a million comparisons. Sorted by what follows the seed, each need
//! only be compared with its neighbour: any two that match over the least length are then joined by a chain of
//! neighbours that match there too.

use rayon::prelude::*;

use super::Corpus;
use super::matching::{common_prefix, order, renaming_hash};
use super::seeds::Seed;
use crate::clones::token::{Token, spelling_hash};

/// A seed with more occurrences than this, names and all, is taken for an idiom.
const MOST_SPELT_ALIKE: usize = 12;

/// Two occurrences of a seed, the earlier first. The order of the fields is the order of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pair {
    pub files: (u32, u32),
    diagonal: i32,
    at: u32,
    /// The seed occurs at most three times, so even a short match through it is unlikely to be chance.
    pub is_rare: bool,
}

impl Pair {
    fn new(one: Seed, other: Seed) -> Self {
        let (a, b) = (one.min(other), one.max(other));
        Self { files: (a.file, b.file), diagonal: b.at as i32 - a.at as i32, at: a.at, is_rare: false }
    }

    fn rare(one: Seed, other: Seed) -> Self {
        Self { is_rare: true, ..Self::new(one, other) }
    }

    pub fn starts(self) -> (usize, usize) {
        (self.at as usize, self.at.wrapping_add_signed(self.diagonal) as usize)
    }
}

pub fn choose(corpus: &Corpus) -> Vec<Pair> {
    let gather = |mut pairs: Vec<Pair>, bucket: &[Seed]| {
        match *bucket {
            _ if corpus.focus.as_ref().is_some_and(|focus| !bucket.iter().any(|seed| focus.holds(seed))) => {}
            [one, other] => pairs.push(Pair::rare(one, other)),
            [one, two, three] => {
                pairs.extend([Pair::rare(one, two), Pair::rare(one, three), Pair::rare(two, three)])
            }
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

    let keyed = |seeds: &mut dyn Iterator<Item = Seed>, lead: usize, length: usize| {
        let whole =
            seeds.map(|seed| (stretch(seed, lead, length), seed)).filter(|entry| entry.0.len() == length);
        let mut entries: Vec<_> = whole.map(|(tokens, seed)| (renaming_hash(tokens), seed)).collect();
        entries.sort_unstable();
        entries
    };
    // Every row of a table is a renamed copy of every other, so those are compared only if spelt alike.
    let is_code = |&seed: &Seed| !stretch(seed, 0, sampling.length).iter().all(|token| token.in_table());
    let most_lead = sampling.window - 1;
    let by_start = keyed(&mut bucket.iter().copied().filter(is_code), 0, min_tokens - most_lead);

    for alike in by_start.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1) {
        let mut seeds: Vec<_> = alike.iter().map(|entry| entry.1).collect();
        if seeds.len() > 2 {
            let sequel = |seed| stretch(seed, 0, 2 * min_tokens);
            seeds.sort_by(|&a, &b| order(sequel(a), sequel(b)));
        }
        pairs.extend(seeds.windows(2).map(|two| Pair::new(two[0], two[1])));
        // A match of just the least length may begin a little before its first seed, where that order is blind.
        let whole = most_lead + min_tokens;
        if seeds.len() > 2 {
            seeds.dedup_by(|a, b| {
                common_prefix(stretch(*a, most_lead, whole), stretch(*b, most_lead, whole)) == whole
            });
        }
        for lead in (1..=most_lead).filter(|_| seeds.len() > 2) {
            let by_window = keyed(&mut seeds.iter().copied(), lead, min_tokens);
            pairs.extend(
                by_window
                    .windows(2)
                    .filter(|two| two[0].0 == two[1].0)
                    .map(|two| Pair::new(two[0].1, two[1].1)),
            );
        }
    }

    // The halves of an edited copy may be lost among code of the same shape, but they have the same names.
    let spelt = bucket.iter().map(|&seed| (spelling_hash(stretch(seed, 0, sampling.length)), seed));
    let mut by_spelling: Vec<_> = spelt.collect();
    by_spelling.sort_unstable();
    for alike in by_spelling.chunk_by_mut(|a, b| a.0 == b.0) {
        if alike.len() > 2 {
            alike
                .iter_mut()
                .for_each(|entry| entry.0 = spelling_hash(stretch(entry.1, 0, min_tokens - most_lead)));
            alike.sort_unstable();
        }
        let is_idiom = alike.len() > MOST_SPELT_ALIKE;
        let worthwhile = alike.windows(2).filter(|two| !is_idiom || two[0].0 == two[1].0);
        pairs.extend(worthwhile.map(|two| Pair::new(two[0].1, two[1].1)));
    }
}
