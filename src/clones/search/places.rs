//! Asks the index where a model's seeds recur, which is where its copies are likely to be.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::HashMap;

use super::corpus::Corpus;
use super::matching::Run;
use super::seeds::Seed;

/// At most this many of a model's seeds vote on where its copies are.
const SEEDS_ASKED: usize = 24;
/// A bucket of fewer seeds may be scanned any number of times.
const LARGE_BUCKET: usize = 64;
/// A large bucket may be scanned this often, and then again until [`SPARE_SEEDS`] of it have been read.
const FREE_SCANS: usize = 4;
const SPARE_SEEDS: usize = 4096;

/// One of a model's seeds, and all its occurrences.
#[derive(Clone, Copy)]
pub struct ModelSeed<'a> {
    at: usize,
    bucket: &'a [Seed],
}

impl ModelSeed<'_> {
    pub fn hash(&self) -> u32 {
        self.bucket[0].hash
    }
}

/// Some seeds from all over the model, the rarest first.
pub fn model_seeds<'a>(corpus: &'a Corpus, file: u32, model: &Range<usize>) -> Vec<ModelSeed<'a>> {
    let mut seeds = Vec::new();
    corpus
        .sampling
        .seeds(&corpus.tokens(file)[model.clone()], |at, hash| seeds.push((model.start + at, hash)));
    let spread = seeds.iter().step_by(seeds.len() / SEEDS_ASKED + 1);
    let mut model_seeds: Vec<_> =
        spread.map(|&(at, hash)| ModelSeed { at, bucket: corpus.index.bucket(hash) }).collect();
    model_seeds.retain(|sample| !sample.bucket.is_empty());
    model_seeds.sort_by_key(|sample| sample.bucket.len());
    // A seed far commoner than the others is an idiom, and says little about where the copies are.
    const SLACK_FOR_RARE_SEEDS: usize = 16;
    let usual = model_seeds.get(model_seeds.len() / 3).map_or(0, |sample| sample.bucket.len());
    model_seeds.retain(|sample| sample.bucket.len() <= 2 * usual + SLACK_FOR_RARE_SEEDS);
    model_seeds
}

/// How often each large bucket has been scanned, by hash. Without a limit, each of many groups would pay for all of it.
#[derive(Default)]
pub struct Scans(HashMap<u32, usize>);

impl Scans {
    pub fn allow(&mut self, sample: &ModelSeed) -> bool {
        if sample.bucket.len() < LARGE_BUCKET {
            return true;
        }
        let scans = self.0.entry(sample.hash()).or_default();
        *scans += 1;
        *scans <= FREE_SCANS + SPARE_SEEDS / sample.bucket.len()
    }
}

/// Another occurrence of one of the model's seeds.
#[derive(Clone, Copy)]
struct Hit {
    /// The file above the diagonal, so that one comparison tells whether two hits are near each other.
    place: u64,
    in_model: u32,
}

impl Hit {
    /// Keeps a diagonal, which has 30 bits and a sign, far from those of the next file.
    const MIDDLE: i64 = 1 << 31;

    fn new(in_model: usize, seed: &Seed) -> Self {
        let diagonal = i64::from(seed.at) - in_model as i64;
        Self {
            place: u64::from(seed.file) << 32 | (diagonal + Self::MIDDLE) as u64,
            in_model: in_model as u32,
        }
    }

    fn file(self) -> u32 {
        (self.place >> 32) as u32
    }

    fn run(self, len: usize) -> Run {
        let diagonal = i64::from(self.place as u32) - Self::MIDDLE;
        Run::new(self.in_model as usize, (i64::from(self.in_model) + diagonal) as usize, len)
    }
}

pub struct LikelyPlace {
    pub file: u32,
    /// The first side is the model's.
    pub seed: Run,
    /// How many of the model's seeds are on the seed's own diagonal.
    pub on_diagonal: usize,
}

/// A seed on each diagonal near which a third of the seeds occur. Those with most come first: where lines resemble
/// their neighbours, a copy also matches a line off, and that must not take its place.
pub fn likely(model_seeds: &[ModelSeed], model_len: usize, seed_len: usize) -> Vec<LikelyPlace> {
    let mut hits = Vec::with_capacity(model_seeds.iter().map(|sample| sample.bucket.len()).sum());
    for sample in model_seeds {
        hits.extend(sample.bucket.iter().map(|seed| Hit::new(sample.at, seed)));
    }
    hits.sort_unstable_by_key(|hit| hit.place);

    // Each gap in a near copy moves the rest of it to another diagonal.
    let drift = model_len as u64 / 4;
    let mut near = 0..0;
    let mut places = Vec::new();
    for on_diagonal in hits.chunk_by(|one, other| one.place == other.place) {
        let place = on_diagonal[0].place;
        near.start += hits[near.start..].iter().take_while(|hit| hit.place + drift < place).count();
        near.end += hits[near.end..].iter().take_while(|hit| hit.place <= place + drift).count();
        if near.len() * 3 >= model_seeds.len() {
            // The sort leaves the hits of one diagonal in no particular order.
            let centre =
                on_diagonal.iter().map(|hit| u64::from(hit.in_model)).sum::<u64>() / on_diagonal.len() as u64;
            let distance = |hit: &&Hit| (u64::from(hit.in_model).abs_diff(centre), hit.in_model);
            let middle = on_diagonal.iter().min_by_key(distance).unwrap_or(&on_diagonal[0]);
            places.push(LikelyPlace {
                file: middle.file(),
                seed: middle.run(seed_len),
                on_diagonal: on_diagonal.len(),
            });
        }
    }
    places.sort_by_key(|place| Reverse(place.on_diagonal));
    places
}
