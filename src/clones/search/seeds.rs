//! Samples short stretches of tokens so that any two copies share a sample.
//!
//! A stretch is hashed in Baker's encoding, where a name stands for the distance to its last use within the stretch,
//! so renaming does not change the hash. Winnowing (Schleimer, Wilkerson and Aiken) keeps the least hash of every few
//! neighbours. That takes a tenth of the memory of a parameterized suffix tree, and misses no match of
//! [`Sampling::shortest_match`] tokens.

use std::hint::select_unpredictable;

use foldhash::HashSet;
use rayon::prelude::*;

use crate::clones::source::Source;
use crate::clones::source::token::{MIX, NAME, Token};

/// The base of the rolling hash.
const BASE: u64 = MIX;
/// Any other large odd number: it keeps a distance from cancelling a token in the hash.
const BACK_WEIGHT: u64 = 0xD6E8_FEB8_6659_FD93;
/// One less than a power of two, for the ring in [`parameterized_hashes`].
const LONGEST_STRETCH: usize = 31;
/// A wider window would save little memory, and [`super::pairs`] works in proportion to it.
const WIDEST_WINDOW: usize = 16;
/// Matches shorter than this are too common to index unless the user asks for copies as short.
const SHORTEST_HALF: usize = 12;
/// At four bytes a slot, 16 MiB.
const MOST_DIRECTORY_BITS: u32 = 22;
/// The seeds of this many files are gathered at a time, so that they are never all in memory twice.
const BATCH: usize = 128;

#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    /// The tokens in a seed.
    pub length: usize,
    /// One of every so many neighbouring stretches is a seed.
    pub window: usize,
}

impl Sampling {
    /// Finds matches of half the least length, since an edit in the middle of a near copy leaves two such.
    pub fn for_copies_of(min_tokens: usize) -> Self {
        Self::for_matches_of((min_tokens / 2).max(min_tokens.min(SHORTEST_HALF)))
    }

    pub fn for_matches_of(shortest: usize) -> Self {
        // Long seeds are seldom shared by chance; the fifth that is left pays for sampling.
        let length = (shortest * 4 / 5).clamp(1, LONGEST_STRETCH);
        Self { length, window: (shortest + 1 - length).min(WIDEST_WINDOW) }
    }

    pub fn shortest_match(self) -> usize {
        self.length + self.window - 1
    }

    /// Calls `found` with the start and hash of each seed, in order.
    pub fn seeds(self, tokens: &[Token], mut found: impl FnMut(usize, u32)) {
        winnow(&parameterized_hashes(tokens, self.length), self.window, |at, hash| {
            let is_data = |token: &Token| token.in_table() && token.shape != NAME;
            if !tokens[at..at + self.length].iter().all(is_data) {
                found(at, hash);
            }
        });
    }
}

/// The hash of every stretch of `length` tokens, in constant time each.
fn parameterized_hashes(tokens: &[Token], length: usize) -> Vec<u32> {
    let mut powers = [1u64; LONGEST_STRETCH + 1];
    for exponent in 1..powers.len() {
        powers[exponent] = powers[exponent - 1].wrapping_mul(BASE);
    }
    // What to take out of the hash when a token leaves the stretch: itself, and the next use's link back to it.
    let mut leaving = [0u64; LONGEST_STRETCH + 1];
    let mut hashes = Vec::with_capacity(tokens.len());
    let mut hash = 0u64;
    for (at, token) in tokens.iter().enumerate() {
        // Adding 1 keeps a run of names, whose shape is 0, from hashing as nothing.
        let own = 1 + u64::from(select_unpredictable(token.is_parameter(), token.shape.into(), token.symbol));
        let back = usize::from(token.back);
        let back = select_unpredictable(back < length.min(at + 1), back, 0);
        let link = (back as u64).wrapping_mul(BACK_WEIGHT);
        hash = hash.wrapping_mul(BASE).wrapping_add(own).wrapping_add(link);
        leaving[at % leaving.len()] = own.wrapping_mul(powers[length - 1]);
        let earlier = &mut leaving[(at - back) % leaving.len()];
        *earlier = earlier.wrapping_add(link.wrapping_mul(powers[length - 1 - back]));
        if at + 1 >= length {
            // The low bits of a polynomial hash are weak, so the high ones are mixed in and kept.
            hashes.push(((hash ^ hash >> 29).wrapping_mul(BACK_WEIGHT) >> 32) as u32);
            hash = hash.wrapping_sub(leaving[(at + 1 - length) % leaving.len()]);
        }
    }
    hashes
}

/// Calls `found` once for each position that is the last least of some `window` neighbours.
pub fn winnow(hashes: &[u32], window: usize, mut found: impl FnMut(usize, u32)) {
    let mut least = None::<usize>;
    for end in window..=hashes.len() {
        let start = end - window;
        least = match least {
            Some(at) if at >= start && hashes[at] < hashes[end - 1] => continue,
            Some(at) if at >= start => Some(end - 1),
            // The least has left the window.
            _ => (start..end).rev().min_by_key(|&at| hashes[at]),
        };
        least.inspect(|&at| found(at, hashes[at]));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Seed {
    pub hash: u32,
    pub file: u32,
    pub at: u32,
}

/// The seeds that occur more than once, in buckets of equal hash.
pub struct Index {
    seeds: Vec<Seed>,
    /// Where the seeds of each slot begin. With a binary search in its place, a whole search takes 5% longer.
    directory: Vec<u32>,
    /// The directory has two to the power of this many slots.
    bits: u32,
}

/// The high bits of a least hash are far from even, so the seeds are sorted by this, which mixes in the low ones.
fn spread(hash: u32) -> u32 {
    hash.wrapping_mul(MIX as u32)
}

fn slot_of(hash: u32, bits: u32) -> usize {
    (spread(hash) >> (u32::BITS - bits)) as usize
}

impl Index {
    /// With a `focus` file, only the seeds that it has too. Sorting the others took a sixth of such a search.
    pub fn new(sources: &[Source], sampling: Sampling, focus: Option<u32>) -> Self {
        let wanted = focus.map(|file| {
            let mut hashes = HashSet::default();
            sampling.seeds(&sources[file as usize].tokens, |_, hash| _ = hashes.insert(hash));
            hashes
        });
        let mut seeds = all_seeds(sources, sampling, wanted.as_ref());
        seeds.par_sort_unstable_by_key(|seed| spread(seed.hash));
        drop_unshared(&mut seeds);
        // A few seeds to a slot, so that a look-up in a large tree misses the cache no more often than in a small one.
        let bits = (seeds.len() / 4).max(2).ilog2().min(MOST_DIRECTORY_BITS);
        let mut directory = vec![0; (1 << bits) + 1];
        for seed in &seeds {
            directory[slot_of(seed.hash, bits) + 1] += 1;
        }
        for slot in 1..directory.len() {
            directory[slot] += directory[slot - 1];
        }
        Self { seeds, directory, bits }
    }

    pub fn buckets(&self) -> impl ParallelIterator<Item = &[Seed]> {
        self.seeds.par_chunk_by(|a, b| a.hash == b.hash)
    }

    pub fn bucket(&self, hash: u32) -> &[Seed] {
        let slot = slot_of(hash, self.bits);
        let near = &self.seeds[self.directory[slot] as usize..self.directory[slot + 1] as usize];
        // A large bucket mostly has its slot to itself.
        if [near.first(), near.last()].iter().flatten().all(|seed| seed.hash == hash) {
            return near;
        }
        let from = &near[near.partition_point(|seed| spread(seed.hash) < spread(hash))..];
        &from[..from.partition_point(|seed| seed.hash == hash)]
    }
}

fn all_seeds(sources: &[Source], sampling: Sampling, wanted: Option<&HashSet<u32>>) -> Vec<Seed> {
    let seeds_of = |file: usize| {
        let mut seeds = Vec::new();
        let add = |at: usize, hash| seeds.push(Seed { hash, file: file as u32, at: at as u32 });
        sampling.seeds(&sources[file].tokens, add);
        if let Some(wanted) = wanted {
            seeds.retain(|seed| wanted.contains(&seed.hash));
        }
        seeds
    };
    let mut seeds = Vec::new();
    for first in (0..sources.len()).step_by(BATCH) {
        let batch = first..sources.len().min(first + BATCH);
        for part in batch.into_par_iter().map(seeds_of).collect::<Vec<_>>() {
            seeds.extend(part);
        }
    }
    seeds
}

/// Seeds of one hash must be together.
fn drop_unshared(seeds: &mut Vec<Seed>) {
    let mut kept = 0;
    for at in 0..seeds.len() {
        let shares = |other: Option<&Seed>| other.is_some_and(|other| other.hash == seeds[at].hash);
        if shares(seeds[..kept].last()) || shares(seeds.get(at + 1)) {
            seeds[kept] = seeds[at];
            kept += 1;
        }
    }
    seeds.truncate(kept);
    seeds.shrink_to_fit();
}
