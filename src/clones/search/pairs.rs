//! Chooses which occurrences of a seed to compare.
//!
//! All pairs of a thousand copies would be half a million comparisons. Sorted by what follows the seed, each need
//! only be compared with its neighbour: any two that match over the least length are then joined by a chain of
//! neighbours that match there too.

use rayon::prelude::*;

use super::corpus::Corpus;
use super::matching::{common_prefix, order, renaming_hash};
use super::seeds::Seed;
use crate::clones::source::token::{Token, quick_hash};

/// A seed with more occurrences than this, names and all, is taken for an idiom.
const MOST_SPELT_ALIKE: usize = 12;

/// The files of the two sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FilePair {
    pub a: u32,
    pub b: u32,
}

impl FilePair {
    pub fn are_same(self) -> bool {
        self.a == self.b
    }
}

/// Two occurrences of a seed, the earlier first. The order of the fields is the order of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SeedPair {
    pub files: FilePair,
    diagonal: i32,
    at: u32,
    /// The seed occurs at most three times, so even a short match through it is unlikely to be chance.
    pub is_rare: bool,
}

impl SeedPair {
    fn new(one: Seed, other: Seed) -> Self {
        let (a, b) = (one.min(other), one.max(other));
        let files = FilePair { a: a.file, b: b.file };
        Self { files, diagonal: b.at as i32 - a.at as i32, at: a.at, is_rare: false }
    }

    fn rare(one: Seed, other: Seed) -> Self {
        Self { is_rare: true, ..Self::new(one, other) }
    }

    pub fn start_in_a(self) -> usize {
        self.at as usize
    }

    pub fn start_in_b(self) -> usize {
        self.at.wrapping_add_signed(self.diagonal) as usize
    }
}

pub fn choose(corpus: &Corpus) -> Vec<SeedPair> {
    let new_chooser = || Chooser { corpus, pairs: Vec::new() };
    let buckets = corpus.index.buckets().filter(|bucket| corpus.scope.admits_bucket(bucket));
    let choosers = buckets.fold(new_chooser, |mut chooser, bucket| {
        chooser.add_bucket(bucket);
        chooser
    });
    let parts: Vec<_> = choosers.map(|chooser| chooser.pairs).collect();
    let mut pairs = Vec::with_capacity(parts.iter().map(Vec::len).sum());
    for part in parts {
        pairs.extend(part);
    }
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

/// A seed with a hash of some tokens around it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Keyed {
    key: u64,
    seed: Seed,
}

fn have_same_key(one: &Keyed, other: &Keyed) -> bool {
    one.key == other.key
}

fn spelling_hash(tokens: &[Token]) -> u64 {
    quick_hash(tokens.iter().map(|token| token.symbol.into()))
}

struct Chooser<'a> {
    corpus: &'a Corpus<'a>,
    pairs: Vec<SeedPair>,
}

impl<'a> Chooser<'a> {
    fn add_bucket(&mut self, bucket: &[Seed]) {
        match *bucket {
            [one, two] => self.pairs.push(SeedPair::rare(one, two)),
            [one, two, three] => {
                let all = [SeedPair::rare(one, two), SeedPair::rare(one, three), SeedPair::rare(two, three)];
                self.pairs.extend(all);
            }
            _ => {
                self.warm_cache(bucket);
                self.add_by_shape(bucket);
                self.add_by_spelling(bucket);
            }
        }
    }

    /// A bucket's tokens lie all over memory. Touched in one loop, they are fetched together and not in turn.
    /// With [`quick_hash`], that takes two fifths off this stage and 3% off a search.
    fn warm_cache(&self, bucket: &[Seed]) {
        const TOKENS_IN_CACHE_LINE: usize = 8;
        let mut sum = 0u8;
        for &seed in bucket {
            for token in self.stretch(seed, 0, self.sure_length()).iter().step_by(TOKENS_IN_CACHE_LINE) {
                sum ^= token.shape;
            }
        }
        std::hint::black_box(sum);
    }

    /// How far before its first seed a match may begin.
    fn most_lead(&self) -> usize {
        self.corpus.sampling.window - 1
    }

    /// How many tokens from its first seed on a match of the least length is sure to have.
    fn sure_length(&self) -> usize {
        self.corpus.min_tokens - self.most_lead()
    }

    /// Up to `length` tokens from `lead` before the seed; none if the file begins later than that.
    fn stretch(&self, seed: Seed, lead: usize, length: usize) -> &'a [Token] {
        let tokens = self.corpus.tokens(seed.file);
        match (seed.at as usize).checked_sub(lead) {
            Some(start) => &tokens[start..tokens.len().min(start + length)],
            None => &[],
        }
    }

    /// The seeds that have such a stretch, sorted so that those whose stretches match are together.
    fn by_stretch(&self, seeds: impl Iterator<Item = Seed>, lead: usize, length: usize) -> Vec<Keyed> {
        let mut keyed = Vec::with_capacity(seeds.size_hint().1.unwrap_or(0));
        for seed in seeds {
            let tokens = self.stretch(seed, lead, length);
            if tokens.len() == length {
                keyed.push(Keyed { key: renaming_hash(tokens), seed });
            }
        }
        keyed.sort_unstable();
        keyed
    }

    fn add_neighbours_with_same_key(&mut self, keyed: &[Keyed]) {
        for [one, next] in keyed.array_windows() {
            if one.key == next.key {
                self.pairs.push(SeedPair::new(one.seed, next.seed));
            }
        }
    }

    fn add_by_shape(&mut self, bucket: &[Seed]) {
        // Every row of a table is a renamed copy of every other, so those are compared only if spelt alike.
        let length = self.corpus.sampling.length;
        let is_code = |&seed: &Seed| !self.stretch(seed, 0, length).iter().all(|token| token.in_table());
        let keyed = self.by_stretch(bucket.iter().copied().filter(is_code), 0, self.sure_length());
        for alike in keyed.chunk_by(have_same_key) {
            match alike {
                [_] => {}
                [one, other] => self.pairs.push(SeedPair::new(one.seed, other.seed)),
                _ => self.add_by_context(alike.iter().map(|keyed| keyed.seed).collect()),
            }
        }
    }

    /// Pairs each of many seeds whose sequels begin alike with those that it matches furthest.
    fn add_by_context(&mut self, mut seeds: Vec<Seed>) {
        let min_tokens = self.corpus.min_tokens;
        let sequel = |seed| self.stretch(seed, 0, 2 * min_tokens);
        seeds.sort_by(|&a, &b| order(sequel(a), sequel(b), self.sure_length()));
        for &[one, next] in seeds.array_windows() {
            self.pairs.push(SeedPair::new(one, next));
        }

        // A match of just the least length may begin a little before its first seed, where that order is blind.
        // Of seeds that match wherever it might begin, one can stand for all.
        let most_lead = self.most_lead();
        let whole = most_lead + min_tokens;
        let context = |seed| self.stretch(seed, most_lead, whole);
        seeds.dedup_by(|a, b| common_prefix(context(*a), context(*b)) == whole);
        if seeds.len() > 2 {
            for lead in 1..=most_lead {
                let keyed = self.by_stretch(seeds.iter().copied(), lead, min_tokens);
                self.add_neighbours_with_same_key(&keyed);
            }
        }
    }

    /// The halves of an edited copy may be lost among code of the same shape, but they have the same names.
    fn add_by_spelling(&mut self, bucket: &[Seed]) {
        let length = self.corpus.sampling.length;
        let spelt = |&seed: &Seed| Keyed { key: spelling_hash(self.stretch(seed, 0, length)), seed };
        let mut keyed: Vec<_> = bucket.iter().map(spelt).collect();
        keyed.sort_unstable();
        for alike in keyed.chunk_by_mut(have_same_key) {
            if alike.len() > 2 {
                for entry in alike.iter_mut() {
                    entry.key = spelling_hash(self.stretch(entry.seed, 0, self.sure_length()));
                }
                alike.sort_unstable();
            }
            if alike.len() > MOST_SPELT_ALIKE {
                self.add_neighbours_with_same_key(alike);
            } else {
                self.pairs
                    .extend(alike.array_windows().map(|[one, next]| SeedPair::new(one.seed, next.seed)));
            }
        }
    }
}
